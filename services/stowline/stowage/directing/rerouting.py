"""New ways for single units, when one is parked a little off its mark."""

from __future__ import annotations

from dataclasses import replace

from stowline.domain.base import UnitKey
from stowline.domain.jobs import JobKind
from stowline.domain.plan import Placement, Plan
from stowline.domain.work import CallWork, Move
from stowline.stowage.problem import Lot, Problem, Stowed
from stowline.stowage.results.lists import move_alone
from stowline.stowage.search.encoding.arrays import Encoding, encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.work.record import Routes


def reroute(problem: Problem, routes: Routes, plan: Plan, work: CallWork, kind: JobKind, unit: UnitKey) -> Move | None:
    """The unit's move at its turn in a call's list. None if it has no way there that the rules allow."""
    call = [each.id for each in problem.voyage.calls].index(work.call)
    leg = call - (kind == "discharge")
    turns = [(move.booking, move.unit) for move in getattr(work, kind).moves]
    ashore = set(turns[turns.index(unit) :] if kind == "load" else turns[: turns.index(unit) + 1])
    lots = {booking: index for index, booking in enumerate(problem.cargo)}

    def stowed(at: Placement) -> Stowed:
        return Stowed(lots[at.booking], at.deck, at.x, at.y, leg, leg + 1, at.heading, at.facing, unit=at.unit)

    places = {(at.booking, at.unit): at for at in plan.legs[leg].placements}
    parked = [stowed(at) for key, at in places.items() if key not in ashore]
    operation = 2 * call - (kind == "discharge")
    move = move_alone(_encoding(problem, routes), plan.legs[leg].panels, operation, stowed(places[unit]), parked)
    return move if move and (move.is_steered or not problem.is_steered) else None


def _encoding(problem: Problem, routes: Routes) -> Encoding:
    """A way depends only on the ship and on the units' sizes, so one lot for each booking will do."""
    if "encoding" not in routes.memo:
        lots = [Lot(cargo, (1,)) for cargo in problem.cargo.values()]
        routes.memo["encoding"] = encode(replace(problem, lots=lots, aboard=[], arriving=[]), Parameters())
    encoding: Encoding = routes.memo["encoding"]
    return encoding
