"""Each booking as it stands: from its own events, or else from the schedule's list."""

from __future__ import annotations

from typing import Any, NamedTuple

from stowline.domain.facts import Fact
from stowline.domain.voyage import Booking, Category
from stowline.domain.voyage_checks import require_sound_booking
from stowline.voyages.index import FactIndex
from stowline.voyages.rotation import earlier_calls, later_calls


class Standing(NamedTuple):
    booking: Booking
    spare: bool = False
    """It is off the list or does not fit the schedule, so it appears only for the sake of units that were loaded."""
    lost_call: str | None = None
    """Its discharge call, which the schedule has dropped since it loaded."""


def in_force(own: Fact | None, listed: Fact | None, cancellation: Fact | None) -> dict[str, Any] | None:
    fact = own or listed
    if fact and _is_cancelled(own, cancellation):
        return dict(fact.data, cancelled=True)
    return fact.data if fact else None


def _is_cancelled(own: Fact | None, cancellation: Fact | None) -> bool:
    return cancellation is not None and (own is None or cancellation.rank > own.rank)


def _booking(data: dict[str, Any], is_cancelled: bool) -> Booking:
    return Booking.model_validate(dict(data, cancelled=True) if is_cancelled else data)


def bookings(facts: FactIndex, calls: list[str], sailed: int, categories: dict[str, Category]) -> list[Standing]:
    """The list in its order, and then the others by id, so that the order of the events leaves no trace."""
    own, listed, cancellations = facts.of("booking"), facts.of("listed"), facts.of("cancellation")
    current = dict.fromkeys(facts.of("list")[()].data if facts.of("list") else [])
    indices = {call: index for index, call in enumerate(calls)}
    found = []
    for name in current | dict.fromkeys(sorted({*own, *listed})):
        fact, withdrawn = own.get(name) or listed[name], name not in own and name not in current
        booking = fact.read(_booking, withdrawn or _is_cancelled(own.get(name), cancellations.get(name)))
        booking = booking.model_copy() if booking.onward else booking  # The fold moves a rider's discharge.
        try:
            require_sound_booking(booking, indices, categories)
        except ValueError as error:
            if not booking.cancelled and booking.load not in calls[:sailed]:
                facts.set_aside(fact, f"{error}.")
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
