"""The calls of a voyage, and how far along them the ship has got."""

from __future__ import annotations

from typing import NamedTuple

from stowline.domain.ship import Ship
from stowline.domain.voyage import Call
from stowline.voyages.index import FactIndex


class Position(NamedTuple):
    sailed: int
    """Calls departed, which is also the index of the call that the ship is at or bound for."""
    arrived: bool
    is_last: bool


def rotation(facts: FactIndex) -> list[str]:
    """As scheduled, and with any call that the ship has made though the schedule no longer has it."""
    calls = list(facts.schedule.data["calls"])
    made = {*facts.of("arrival"), *facts.of("departure"), *(call for *_, call in facts.of("load"))}
    # Some terminals send only the calls that remain.
    made |= {
        call
        for call, fact in facts.of("assumed").items()
        if fact.data["leg"]["placements"] and _leads(facts, call, calls)
    }
    for call in sorted(made.difference(calls), key=lambda call: (len(earlier_calls(facts, call)), call)):
        before = [calls.index(earlier) for earlier in earlier_calls(facts, call) if earlier in calls]
        calls.insert(max(before, default=-1) + 1, call)
    return calls


def _leads(facts: FactIndex, call: str, calls: list[str]) -> bool:
    """Whether the call came before all that are scheduled now."""
    return calls[0] in later_calls(facts, call) and not set(earlier_calls(facts, call)) & set(calls)


def earlier_calls(facts: FactIndex, call: str) -> list[str]:
    """In the latest schedule that had this call."""
    order: list[str] = facts.of("call")[call].data["rotation"]
    return order[: order.index(call)]


def later_calls(facts: FactIndex, call: str) -> list[str]:
    order: list[str] = facts.of("call")[call].data["rotation"]
    return order[order.index(call) + 1 :]


def position(facts: FactIndex, calls: list[str]) -> Position:
    arrivals = [calls.index(call) for call in facts.of("arrival")]
    departures = [calls.index(call) + 1 for call in facts.of("departure")]
    sailed = max(arrivals + departures, default=0)
    if sailed == len(calls):
        return Position(sailed - 1, True, True)
    worked = any(call == calls[sailed] for *_, call in (*facts.of("load"), *facts.of("discharge"), *facts.of("start")))
    return Position(sailed, sailed in arrivals or (worked and sailed > 0), sailed == len(calls) - 1)


def call_for(ship: Ship, facts: FactIndex, call_id: str) -> Call:
    """Without any ramp that the ship has lost since."""
    fact = facts.of("call")[call_id]
    call = Call.model_validate(fact.data["call"])
    ramps = [ramp.id for ramp in ship.ramps if ramp.from_ is None]
    if call.ramps and (lost := [ramp for ramp in call.ramps if ramp not in ramps]):
        facts.set_aside(fact, f"call {call_id!r} uses the quay ramp {lost[0]!r}, which the ship no longer has.")
        call.ramps = [ramp for ramp in call.ramps if ramp in ramps]
    for ramp in sorted(set(call.ramp_gradients or {}) - {ramp.id for ramp in ship.ramps}):
        facts.set_aside(fact, f"call {call_id!r} gives the gradient of ramp {ramp!r}, which the ship no longer has.")
        call.ramp_gradients = {id: gradient for id, gradient in (call.ramp_gradients or {}).items() if id != ramp}
    return call
