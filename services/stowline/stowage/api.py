"""The way into the library: plan a voyage, quote a booking, and list the work at each call."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from stowline.domain.plan import Plan
from stowline.domain.quote import Quote
from stowline.domain.reading import parse, require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Voyage
from stowline.domain.work import CallWork, PackedWork
from stowline.stowage import holding
from stowline.stowage.directing.following import follow
from stowline.stowage.directing.solution import Solution
from stowline.stowage.problem import pose
from stowline.stowage.problem.previous import changes, passages
from stowline.stowage.results.directions import described
from stowline.stowage.results.lists import lists_for
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import MOVE_PRICE, Options
from stowline.stowage.work.record import Work

__all__ = ["MOVE_PRICE", "Options", "Solution", "Work", "changes", "kept_lists", "plan", "quote", "solve", "work_lists"]


def plan(
    ship: Ship,
    voyage: Voyage,
    *,
    time_limit: float = 10.0,
    previous: Plan | None = None,
    exact: bool = False,
    seed: int = 0,
    work_limit: int | None = None,
    move_price: float = MOVE_PRICE,
    repair_only: bool = False,
    on_plan: Callable[[Plan], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int = 2,
    walkway_spacing: Literal["free", "fixed"] = "free",
) -> Plan:
    """The best plan found in `time_limit` seconds. The checker has passed it.

    `work_limit` counts search steps instead of seconds, and then the same seed gives the same plan. With `previous`, a
    planned unit is moved only if that earns more than `move_price`, and `repair_only` asks for the smallest repair.
    `on_plan` is given the first plan and some better ones. When `should_stop` says so, the best so far is returned.
    """
    on_solution = (lambda found: on_plan(found.plan)) if on_plan else None
    options = Options(
        time_limit, previous, exact, seed, work_limit, move_price, repair_only, on_solution, should_stop, threads,
        fixed_walkways=walkway_spacing == "fixed",
    )  # fmt: skip
    return solve(ship, voyage, options).plan


def solve(ship: Ship, voyage: Voyage, options: Options, work: Work | None = None) -> Solution:
    """As `plan`, with the plan's lists and its offer of jobs. `work` has the lists of `options.previous`.

    A repair keeps those lists and the marks for as long as they serve, and then needs no search.
    """
    began = time.monotonic()
    require_consistent(ship, voyage)
    problem = pose(ship, voyage, previous := options.previous)
    problem.move_price = options.move_price or MOVE_PRICE  # Moves are free only in a voyage's first seconds.
    last = Solution(previous, work, options.offer) if previous and work and options.repair_only else None
    if last and (found := follow(problem, last, previous, timed=options.work_limit is None)):
        assert found.plan.solve is not None
        found.plan.solve.seconds = found.plan.solve.first_plan_seconds = round(time.monotonic() - began, 3)
        return found
    return holding.solve(problem, options, began)


def quote(
    ship: Ship, voyage: Voyage, plan: Plan, booking: Booking, *, time_limit: float = 1.0, work_limit: int | None = None
) -> Quote:
    """Can we still take this booking, and at what fare does it pay?

    The plan is repaired with the booking put before all optional cargo, and after all contracted cargo.

    A booking that the voyage has already is quoted as its replacement. Nothing that is passed in is changed.
    """
    began = time.monotonic()
    asked = booking.model_copy(update={"contracted": False, "cancelled": False})
    others = [other for other in voyage.bookings if other.id != booking.id]
    trial = parse(Voyage, dict(voyage) | {"bookings": [*others, asked]}, "the quote")
    require_consistent(ship, trial)
    problem = pose(ship, trial, plan)
    # Only a contract gets a place on an approved leg.
    is_heard = booking.contracted or not problem.approved_leg(problem.cargo[booking.id])
    problem.lots = [replace(lot, asked=is_heard and lot.booking == booking.id) for lot in problem.lots]
    options = Options(
        time_limit=time_limit, previous=plan, work_limit=work_limit, repair_only=True, any_size=True, assigns=False
    )
    answer = holding.solve(problem, options, began).plan

    booked = {(lot.booking, unit) for lot in problem.lots if lot.booking != booking.id for unit in lot.units}
    displaced = [unit for unit in answer.changes.removed if unit.key in booked]
    # Cargo that was ashore may fill what the displaced units leave over.
    ashore = {left.booking for left in plan.left_behind} - {booking.id}
    fillers = [unit for unit in answer.changes.added if unit.booking in ashore]
    lost = sum(problem.cargo[unit.booking].revenue for unit in displaced)
    lost = max(0.0, lost - sum(problem.cargo[unit.booking].revenue for unit in fillers))
    shifts = sum(len(leg.shifted) for leg in answer.legs) - sum(len(leg.shifted) for leg in plan.legs)
    lost += max(0.0, voyage.rules.shift_cost * shifts + answer.handling_cost - plan.handling_cost)
    fit = sum(key[0] == booking.id for key in passages(answer))
    return Quote(
        booking=booking.id,
        asked=booking.count,
        fit=fit,
        displaced=displaced,
        moved=sum(unit.booking != booking.id for unit in answer.changes.moved),
        lost_revenue=round(lost, 2),
        least_fare=round(lost / fit, 2) if fit else None,
        left_behind=[left for left in answer.left_behind if left.booking == booking.id],
        plan_version=plan.version,
    )


def work_lists(ship: Ship, voyage: Voyage, plan: Plan) -> list[CallWork]:
    """The discharge and load lists of each call that the ship has not yet left."""
    require_consistent(ship, voyage)
    return described(ship, voyage, plan, lists_for(encode(pose(ship, voyage, plan), Parameters()), plan))


def kept_lists(ship: Ship, voyage: Voyage, plan: Plan, work: PackedWork) -> list[CallWork]:
    """The lists that the checker replayed for a solution's plan. No route is searched for."""
    return described(ship, voyage, plan, Work.unpack(work).lists(ship, voyage.cargo()))
