"""The calls of a voyage, and how far along them the ship has got."""

from __future__ import annotations

from typing import NamedTuple

from stowline.domain.ship import Ship
from stowline.domain.voyage import Call
from stowline.voyages.record import Record


class Position(NamedTuple):
    sailed: int
    """Calls departed, which is also the index of the call that the ship is at or bound for."""
    arrived: bool


def rotation(record: Record) -> list[str]:
    """As scheduled, and with any call that the ship has made though the schedule no longer has it."""
    calls = list(record.schedule.data["calls"])
    made = {*record.of("arrival"), *record.of("departure"), *(call for *_, call in record.of("load"))}
    # Some terminals send only the calls that remain.
    made |= {
        call
        for call, fact in record.of("assumed").items()
        if fact.data["leg"]["placements"] and _leads(record, call, calls)
    }
    for call in sorted(made.difference(calls), key=lambda call: (len(earlier_calls(record, call)), call)):
        before = [calls.index(earlier) for earlier in earlier_calls(record, call) if earlier in calls]
        calls.insert(max(before, default=-1) + 1, call)
    return calls


def _leads(record: Record, call: str, calls: list[str]) -> bool:
    """Whether the call came before all that are scheduled now."""
    return calls[0] in later_calls(record, call) and not set(earlier_calls(record, call)) & set(calls)


def earlier_calls(record: Record, call: str) -> list[str]:
    """In the latest schedule that had this call."""
    order: list[str] = record.of("call")[call].data["rotation"]
    return order[: order.index(call)]


def later_calls(record: Record, call: str) -> list[str]:
    order: list[str] = record.of("call")[call].data["rotation"]
    return order[order.index(call) + 1 :]


def position(record: Record, calls: list[str]) -> Position:
    arrivals = [calls.index(call) for call in record.of("arrival")]
    departures = [calls.index(call) + 1 for call in record.of("departure")]
    sailed = max(arrivals + departures, default=0)
    if sailed == len(calls):
        return Position(sailed - 1, True)
    worked = any(call == calls[sailed] for *_, call in (*record.of("load"), *record.of("discharge")))
    return Position(sailed, sailed in arrivals or (worked and sailed > 0))


def call_for(ship: Ship, record: Record, call_id: str) -> Call:
    """Without any quay ramp that the ship has lost since."""
    fact = record.of("call")[call_id]
    call = Call.model_validate(fact.data["call"])
    ramps = [ramp.id for ramp in ship.ramps if ramp.from_ is None]
    if call.ramps and (lost := [ramp for ramp in call.ramps if ramp not in ramps]):
        record.set_aside(fact, f"call {call_id!r} uses the quay ramp {lost[0]!r}, which the ship no longer has.")
        call.ramps = [ramp for ramp in call.ramps if ramp in ramps]
    return call
