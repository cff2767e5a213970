"""Write into a plan what the checker and its lists say of it."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta

from stowline.domain.approval import approval_of, lapse_warnings
from stowline.domain.plan import Finding, Plan, Status
from stowline.domain.voyage import Actuals, Voyage
from stowline.domain.work import CallWork
from stowline.stowage.checker import Assessment, grouped, pump_words, steering_warnings, stuck_warnings
from stowline.stowage.problem import Problem
from stowline.stowage.problem.assemble import revenue
from stowline.stowage.results.lists import handling_cost
from stowline.stowage.rules.ballast import pumping_at_sea
from stowline.stowage.work.reversing import reversing

BY_TABLES = {"gm", "heel", "trim", "draught", "strength"}


def complete(problem: Problem, plan: Plan, assessment: Assessment, work: list[CallWork], heel: list[Finding]) -> None:
    """The plan has its legs, `bound` and `left_behind`. `heel` has the warnings of rules 13 and 14."""
    figures = zip(plan.legs, assessment.stability, assessment.decks, assessment.margins_along(work), strict=True)
    for leg, stability, decks, margin in figures:
        leg.stability, leg.decks, leg.margin = stability, decks, margin
    plan.violations = _with_pumping_at_sea(problem, plan, assessment.violations)
    of_work = [
        *stuck_warnings(assessment.case, work),
        *steering_warnings(problem.voyage, work),
        *heel,
        *_late(problem, work),
    ]
    for index, leg in enumerate(plan.legs):
        leg.approval = approval_of(problem.voyage, index, leg, plan.violations)
    plan.warnings = [*lapse_warnings(plan.legs, problem.sailed), *grouped([*assessment.warnings, *of_work])]
    plan.handling_cost, plan.cancelled = round(handling_cost(problem, work), 2), problem.voyage.cancelled or None
    totals, awkward_fares = reversing(problem.ship, problem.cargo, work) if problem.is_steered else ([], 0.0)
    plan.reversing = totals or None
    plan.awkward_cost = round(awkward_fares * problem.voyage.rules.awkward_share, 2) or None
    plan.revenue = round(revenue(problem, plan.legs), 2)
    set_bound(problem, plan, plan.bound or 0.0)


def set_bound(problem: Problem, plan: Plan, bound: float) -> None:
    """With the gap and the status that follow from it."""
    plan.bound = max(round(bound, 2), plan.revenue)
    plan.gap = round((plan.bound - plan.revenue) / plan.bound, 4) if plan.bound > 0 else 0.0
    plan.status = _status(problem, plan, plan.bound)


def _with_pumping_at_sea(problem: Problem, plan: Plan, violations: list[Finding]) -> list[Finding]:
    """Once she has sailed, no cargo can be moved, but ballast can."""
    at_sea = [found for found in violations if found.leg == problem.sailed and found.code in BY_TABLES]
    if not (at_sea and problem.ship.hydrostatics and (pump := pumping_at_sea(problem, plan.legs[problem.sailed - 1]))):
        return violations
    remedy = f"Pump {pump_words(pump)}, and report new soundings for {problem.voyage.calls[problem.sailed - 1].id}."
    return [found.model_copy(update={"suggestion": remedy}) if found in at_sea else found for found in violations]


def finish(voyage: Voyage, call: int, minutes: float | None) -> datetime | None:
    """When a call's work should end. It runs from the latest report there, or from the eta until she has arrived."""
    actuals, begins = voyage.actuals or Actuals(), voyage.calls[call].eta
    if call == len(actuals.legs) and (actuals.arrived or actuals.taken):
        begins = actuals.time or max(filter(None, (begins, datetime.now(UTC))))
    return None if begins is None or minutes is None else (begins + timedelta(minutes=minutes)).replace(microsecond=0)


def _late(problem: Problem, work: list[CallWork]) -> list[Finding]:
    found = []
    for index, listed in enumerate(work, problem.sailed):
        etd, ends = problem.voyage.calls[index].etd, finish(problem.voyage, index, listed.minutes)
        if listed.minutes and etd and ends and (over := (ends - etd).total_seconds() / 60) > 0:
            found.append(
                Finding(
                    code="etd",
                    leg=min(index + 1, problem.legs),
                    call=listed.call,
                    detail=f"The work at {listed.call} needs {listed.minutes:.0f} more minutes, and should end "
                    f"{max(over, 1):.0f} minutes after the etd.",
                    value=listed.minutes,
                    limit=round(listed.minutes - over, 1),
                    suggestion="Put on more tugs, or move the etd.",
                )
            )
    return found


def _status(problem: Problem, plan: Plan, bound: float) -> Status:
    owed = (problem.cargo[left.booking] for left in plan.left_behind if left.reason != "not_loaded")
    if plan.violations:
        return "unsafe"
    if any(cargo.booking.contracted and cargo.load >= problem.sailed for cargo in owed):
        return "incomplete"
    return "optimal" if plan.revenue >= bound - 1e-6 * abs(bound) - 0.005 else "feasible"
