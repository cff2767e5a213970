"""Keep a quote: once its booking is made, the planner also starts from the stow that the quote found."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

from stowline.domain.plan import Plan
from stowline.domain.quote import QuotedStow
from stowline.stowage import holding
from stowline.stowage.directing.solution import Solution
from stowline.stowage.objective import worth
from stowline.stowage.problem import Problem
from stowline.stowage.selling.trials import REPAIR_SECONDS, against, carried, counted, planners_price, with_lots
from stowline.stowage.solving import Options


def solve(problem: Problem, options: Options, quoted: Sequence[tuple[str, QuotedStow]], began: float) -> Solution:
    """The best repair, of the last plan or of a quoted stow. Each comes with the id that was booked in the end."""
    previous = options.previous
    quick = replace(options, time_limit=min(options.time_limit, REPAIR_SECONDS), on_solution=None)
    # The least fare is a mean, so the dearest unit of a booking that pays it might not pay for itself.
    promised = {name for name, stow in quoted if problem.cargo[name].revenue >= stow.least_fare}
    found = []
    for name, stow in quoted:
        cargo = problem.cargo[name]
        # No fare changes an approved leg.
        if cargo.booking.contracted or not problem.approved_leg(cargo):
            start = _renamed(stow.plan, stow.booking, name)
            lots = [replace(lot, asked=lot.booking == name and name in promised) for lot in problem.lots]
            asked = replace(problem, lots=lots) if counted(carried(start))[name] >= cargo.booking.count else problem
            solution = holding.solve(asked, replace(quick, previous=start), time.monotonic())
            found.append(replace(solution, plan=against(previous, solution.plan), may_improve=True))
    found.append(holding.solve(problem, quick if found else options, time.monotonic()))
    sold = {name for name, _ in quoted}
    bare = with_lots(problem, lambda lot: replace(lot, units=()) if lot.booking in sold else lot)
    price = planners_price(bare, options.move_price)
    # On a tie the quote wins, so that its least fare is enough.
    best = max(found, key=lambda each: worth(problem.voyage, each.plan, price, promised))
    if report := best.plan.solve:
        report.seconds = report.first_plan_seconds = round(time.monotonic() - began, 3)
    return best


def _renamed(plan: Plan, old: str, new: str) -> Plan:
    """The quote's units take the place of any that the plan has under the new id."""
    if old == new:
        return plan
    legs = []
    for leg in plan.legs:
        lists = {
            field: [
                unit.model_copy(update={"booking": new}) if unit.booking == old else unit
                for unit in getattr(leg, field)
                if unit.booking != new
            ]
            for field in ("placements", "shifted")
        }
        legs.append(leg.model_copy(update=lists))
    return plan.model_copy(update={"legs": legs})
