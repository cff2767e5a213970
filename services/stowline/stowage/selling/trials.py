"""Searches for a plan that is never published: with more cargo, or with less."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace

from stowline.domain.base import UnitKey
from stowline.domain.plan import Changes, Plan
from stowline.domain.voyage import Booking, Voyage
from stowline.stowage import holding
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.problem.assemble import revenue
from stowline.stowage.problem.previous import changes
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import Options, price_of_a_move

REPAIR_SECONDS = 1.0
"""The most that one trial repair takes. A quote needs several within the clerk's wait."""


@dataclass(frozen=True, slots=True)
class Effort:
    """For one answer. With `work_limit` each search takes so many steps, whatever the time."""

    time_limit: float
    work_limit: int | None
    move_price: float

    def __post_init__(self) -> None:
        Options(self.time_limit, work_limit=self.work_limit, move_price=self.move_price)

    def repair(self, problem: Problem, previous: Plan) -> Plan:
        """Repair the previous plan. The repair ends as soon as all the cargo that must go has a place."""
        return self._solve(problem, previous, min(self.time_limit, REPAIR_SECONDS), self.move_price, repair_only=True)

    def brought_up_to_date(self, problem: Problem, plan: Plan) -> Plan:
        """The plan itself, if it answers this state and has these very bookings and fares."""
        booked = {(lot.booking, n) for lot in problem.lots for n in lot.units}
        ahead = {at.key for leg in plan.legs[problem.sailed :] for at in leg.placements}
        unknown = counted(booked - carried(plan))
        for left in plan.left_behind:
            unknown[left.booking] -= left.count
        is_current = plan.state_version == problem.voyage.state_version and ahead <= booked and not +unknown
        is_current = is_current and abs(plan.revenue - revenue(problem, plan.legs)) < 0.01
        return plan if is_current else self.repair(problem, plan)

    def search(self, problem: Problem, previous: Plan | None, share: float = 1.0) -> Plan:
        """Moves are free, unless the crew or an officer already relies on the marks."""
        price = 0.0 if may_rearrange(problem) else self.move_price
        return self._solve(problem, previous, share * self.time_limit, price, repair_only=False)

    def _solve(self, problem: Problem, previous: Plan | None, seconds: float, price: float, repair_only: bool) -> Plan:
        options = Options(
            time_limit=seconds,
            previous=previous,
            work_limit=self.work_limit,
            move_price=price,
            repair_only=repair_only,
            any_size=True,
            assigns=False,
        )
        return holding.solve(replace(problem, move_price=self.move_price), options, time.monotonic()).plan


def planners_price(problem: Problem, given: float) -> float:
    """What the planner charges for a move. The problem is without the booking that is for sale."""
    return price_of_a_move(encode(problem, Parameters()), given) if problem.is_loading else given


def may_rearrange(problem: Problem) -> bool:
    return not (problem.is_loading or problem.approved)


def with_bookings(voyage: Voyage, *bookings: Booking) -> Voyage:
    """In place of any that have their ids. Nothing is checked."""
    ids = {booking.id for booking in bookings}
    return voyage.model_copy(update={"bookings": [*(b for b in voyage.bookings if b.id not in ids), *bookings]})


def carried(plan: Plan) -> set[UnitKey]:
    return {at.key for leg in plan.legs for at in leg.placements}


def on_standby(plan: Plan) -> set[str]:
    """The bookings with units ashore that more room could bring aboard."""
    hopeless = ("too_high", "too_large", "too_heavy", "no_access", "not_loaded")
    return {left.booking for left in plan.left_behind if left.reason not in hopeless}


def counted(units: Iterable[UnitKey]) -> Counter[str]:
    return Counter(booking for booking, _ in units)


def with_lots(problem: Problem, change: Callable[[Lot], Lot]) -> Problem:
    """A lot that is left with no units goes. Cargo aboard stays as it is, and its lots come first."""
    lots = (lot if lot.hold == Hold.ABOARD else change(lot) for lot in problem.lots)
    return replace(problem, lots=[lot for lot in lots if lot.units])


def only(lot: Lot, units: set[UnitKey]) -> Lot:
    """The lot with only these units, marked so that they go before optional cargo."""
    return replace(lot, units=tuple(n for n in lot.units if (lot.booking, n) in units), asked=True)


def against(previous: Plan | None, plan: Plan, counting: Container[UnitKey] | None = None) -> Plan:
    """The plan with its changes from another than the one it started from: all of them, or only of some units."""
    lists = {
        kind: [u for u in units if counting is None or u.key in counting] for kind, units in changes(previous, plan)
    }
    return plan.model_copy(update={"changes": Changes(**lists)})


def owed(problem: Problem, plan: Plan) -> int:
    """The units that must go and are not in the plan."""
    aboard = carried(plan)
    return sum((lot.booking, n) not in aboard for lot in problem.lots if lot.must_go for n in lot.units)
