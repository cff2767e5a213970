"""The dangerous goods manifest."""

from __future__ import annotations

from pydantic import Field

from stowline.domain.base import InputError, Model, UnitKey
from stowline.domain.plan import Leg, Placement, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

CAUTION = (
    "Segregation is by class only, and nothing is looked up by UN number. "
    "This replaces neither the IMDG Code nor the officer."
)


class ManifestRow(Model):
    """One of a unit's goods, at one place. A unit that is relocated has rows for each of its places."""

    booking: str
    unit: int
    reference: str | None = None
    un_number: str | None = None
    class_: str = Field(alias="class")
    subsidiary: list[str]
    closed: bool
    weight: float
    """Of the whole unit, as weighed if it was."""
    load: str
    discharge: str
    """This and `load` are the calls between which it stands here."""
    deck: str
    on_deck: bool
    x: float
    y: float
    stowage_category: str | None = None
    """This and the rest repeat the substance's declaration."""
    name: str | None = None
    packing_group: str | None = None
    packages: str | None = None
    net_kg: float | None = None
    flashpoint: float | None = None
    marine_pollutant: bool | None = None
    ems: str | None = None


def manifest(ship: Ship, voyage: Voyage, plan: Plan) -> list[ManifestRow]:
    """By load call, then deck, from aft."""
    require_consistent(ship, voyage)
    cargo, decks = voyage.cargo(), {deck.id: deck for deck in ship.decks}
    _require_known(plan, voyage, set(cargo), set(decks))
    weighed = voyage.weighed()
    stays = _stays(plan, {booking.id for booking in voyage.bookings if booking.dangerous_goods})
    rows = []
    for at, first, end in sorted(stays, key=lambda stay: (stay[1], list(decks).index(stay[0].deck), stay[0].x)):
        booking = cargo[at.booking].booking
        unit = {
            "booking": at.booking,
            "unit": at.unit,
            "reference": at.reference or dict(enumerate(booking.references or [], 1)).get(at.unit),
            "closed": booking.closed,
            "weight": weighed.get(at.key) or cargo[at.booking].weight,
            "load": voyage.calls[first].id,
            "discharge": voyage.calls[end].id,
        }
        place = {"deck": at.deck, "on_deck": decks[at.deck].weather, "x": at.x, "y": at.y}
        rows += [
            ManifestRow(**goods.model_dump(exclude={"stowage"}), **unit, **place) for goods in booking.dangerous_goods
        ]
    return rows


def _require_known(plan: Plan, voyage: Voyage, bookings: set[str], decks: set[str]) -> None:
    """A unit that cannot be looked up might be dangerous, so it is never passed over."""
    strays = [at for leg in plan.legs for at in leg.placements if at.booking not in bookings or at.deck not in decks]
    if strays or len(plan.legs) != len(voyage.calls) - 1:
        cause = f"{strays[0].booking}#{strays[0].unit} on deck {strays[0].deck}" if strays else f"{len(plan.legs)} legs"
        raise InputError(f"The plan has {cause}, and does not fit voyage {voyage.id!r}. Run `stowline check` on it.")


def _stays(plan: Plan, bookings: set[str]) -> list[tuple[Placement, int, int]]:
    """Each place that a unit takes, with the calls at which it comes and goes."""
    stays = []
    since: dict[tuple[UnitKey, str, float, float], tuple[Placement, int]] = {}
    for call, leg in enumerate([*plan.legs, Leg()]):
        now = {(at.key, at.deck, at.x, at.y): at for at in leg.placements if at.booking in bookings}
        stays += [(at, first, call) for place, (at, first) in since.items() if place not in now]
        since = {place: since.get(place, (at, call)) for place, at in now.items()}
    return stays
