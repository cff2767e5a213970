"""Each booking as it stands: from its own events, or else from the schedule's list."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from stowline.domain.facts import Fact
from stowline.domain.voyage import Booking, Category
from stowline.domain.voyage_checks import require_sound_booking
from stowline.voyages.index import FactIndex
from stowline.voyages.rotation import earlier_calls, later_calls


@dataclass(frozen=True)
class Standing:
    booking: Booking
    spare: bool = False
    """It is off the list or does not fit the schedule, so it appears only for the sake of units that were loaded."""
    lost_call: str | None = None
    """Its discharge call, which the schedule has dropped since it loaded."""


def in_force(own: Fact | None, listed: Fact | None, cancellation: Fact | None) -> dict[str, Any] | None:
    fact = own or listed
    if fact and cancellation and (own is None or cancellation.rank > own.rank):
        return dict(fact.data, cancelled=True)
    return fact.data if fact else None


def bookings(facts: FactIndex, calls: list[str], sailed: int, categories: dict[str, Category]) -> list[Standing]:
    """The list in its order, and then the others by id, so that the order of the events leaves no trace."""
    own, listed = facts.of("booking"), facts.of("listed")
    current = dict.fromkeys(facts.of("list")[()].data if facts.of("list") else [])
    indices = {call: index for index, call in enumerate(calls)}
    found = []
    for name in current | dict.fromkeys(sorted({*own, *listed})):
        booking = Booking.model_validate(in_force(own.get(name), listed.get(name), facts.of("cancellation").get(name)))
        withdrawn = name not in own and name not in current
        booking.cancelled |= withdrawn
        try:
            require_sound_booking(booking, indices, categories)
        except ValueError as error:
            if not booking.cancelled and booking.load not in calls[:sailed]:
                facts.set_aside(own.get(name) or listed[name], f"{error}.")
            lost = booking.discharge if booking.discharge not in calls else None
            found.append(Standing(_mended(booking, facts, calls, sailed, categories), spare=True, lost_call=lost))
        else:
            found.append(Standing(booking, spare=withdrawn))
    return found


def _mended(
    booking: Booking, facts: FactIndex, calls: list[str], sailed: int, categories: dict[str, Category]
) -> Booking:
    """Cargo for a call that is dropped goes on to the next. No more of it is loaded."""
    on = (booking.load, *reversed(earlier_calls(facts, booking.load)), calls[0])
    off = (booking.discharge, *later_calls(facts, booking.discharge), calls[-1])
    discharge = next(call for call in off if call in calls[1:])
    load = next(call for call in on if call in calls[: calls.index(discharge)])
    cancelled = booking.cancelled or load != booking.load or load not in calls[:sailed]
    mended = booking.model_copy(update={"load": load, "discharge": discharge, "cancelled": cancelled})
    try:
        require_sound_booking(mended, {load: 0, discharge: 1}, categories)
    except ValueError:  # Its own figures no longer go with its category's.
        return mended.model_copy(update=dict.fromkeys(("length", "width", "height", "weight")))
    return mended
