"""Whether the officer's pin can be obeyed."""

from __future__ import annotations

from collections.abc import Iterator

from stowline.domain.base import UnitKey
from stowline.domain.naming import require_known
from stowline.domain.plan import Placement
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Instructions, Pin, Voyage
from stowline.stowage.checker.trial import obstacle_to


def refusal(ship: Ship, voyage: Voyage, pin: Pin) -> str | None:
    """Why no plan can put the unit there, or None. The pin takes the place of any earlier one of that unit."""
    try:
        require_known("The pin names", "booking", pin.booking, [booking.id for booking in voyage.bookings])
        require_known("The pin names", "deck", pin.deck, [deck.id for deck in ship.decks])
    except ValueError as error:
        return f"{error}."
    if cause := _not_to_load(voyage, [pin.key]).get(pin.key):
        return f"{pin.booking}#{pin.unit} {cause}."
    return obstacle_to(ship, voyage, pin, list(_other_places(voyage, pin)))


def _other_places(voyage: Voyage, pin: Pin) -> Iterator[Placement]:
    others = [other for other in (voyage.instructions or Instructions()).pins if other.key != pin.key]
    void = _not_to_load(voyage, [other.key for other in others])
    return (Placement(**dict(other)) for other in others if other.x is not None and other.key not in void)


def _not_to_load(voyage: Voyage, units: list[UnitKey]) -> dict[UnitKey, str]:
    """Those of the units that are not the planner's to place, each with the reason."""
    actuals, cargo, found = voyage.actuals or Actuals(), voyage.cargo(), {}
    boarded = {at.key for leg in actuals.legs for at in leg.placements} | {at.key for at in actuals.taken}
    missed = {report.key for report in actuals.units if report.missed}
    for key in units:
        booking = cargo[key[0]].booking
        if key in boarded:
            found[key] = "has been loaded already. If it was moved, report it loaded at its new place"
        elif voyage.cancelled:
            found[key] = "is booked on a voyage that is cancelled"
        elif key in missed:
            found[key] = "is reported as missed. If it has come after all, report it loaded"
        elif booking.cancelled:
            found[key] = "is of a booking that is cancelled"
        elif not 1 <= key[1] <= booking.count:
            found[key] = f"does not exist: the booking has {booking.count} unit{'s' * (booking.count != 1)}"
        elif cargo[key[0]].load < len(actuals.legs):
            found[key] = f"was to load at {booking.load}, which the ship has left"
    return found
