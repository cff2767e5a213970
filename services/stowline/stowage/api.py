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
from stowline.domain.work import CallWork
from stowline.stowage.checker import with_positions
from stowline.stowage.problem import pose
from stowline.stowage.problem.previous import changes, passages
from stowline.stowage.results.lists import lists_for
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import MOVE_PRICE, Options, Run

__all__ = ["MOVE_PRICE", "changes", "plan", "quote", "work_lists"]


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
    began = time.monotonic()
    options = Options(
        time_limit, previous, exact, seed, work_limit, move_price, repair_only, on_plan, should_stop, threads,
        fixed_walkways=walkway_spacing == "fixed",
    )  # fmt: skip
    require_consistent(ship, voyage)
    return Run(pose(ship, voyage, previous), options, began).solve()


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
    problem.lots = [replace(lot, asked=lot.booking == booking.id) for lot in problem.lots]
    options = Options(time_limit=time_limit, previous=plan, work_limit=work_limit, repair_only=True, any_size=True)
    answer = Run(problem, options, began).solve()

    booked = {(lot.booking, unit) for lot in problem.lots if not lot.asked for unit in lot.units}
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
    return with_positions(ship, voyage, plan, lists_for(encode(pose(ship, voyage, plan), Parameters()), plan))
