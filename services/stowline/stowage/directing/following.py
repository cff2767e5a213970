"""The plan that follows from the last one and the reports since, on the same marks and routes."""

from __future__ import annotations

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Leg, Placement, Plan, SolveReport, UnitRef
from stowline.stowage.checker import Assessment, assess
from stowline.stowage.directing.assigning import assignment, without_absent_optional_units
from stowline.stowage.directing.crowding import crowded_marks, without_marks
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.offering import offer
from stowline.stowage.directing.quay import Holders, MarksDoNotServe, Quay, stands_on
from stowline.stowage.directing.relisting import Relisting
from stowline.stowage.directing.solution import Solution, basis, reports
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import Problem, Stow
from stowline.stowage.problem.previous import changes, levels_of, places_in
from stowline.stowage.results.completing import complete
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.rules.ballast import add_ballast


def follow(problem: Problem, last: Solution, previous: Plan | None, *, timed: bool = True) -> Solution | None:
    """None if the marks of `last` no longer serve. The plan's `changes` are against `previous`."""
    if last.work.routes.origin.basis != basis(problem.ship, problem.voyage):
        return None
    try:
        return _Follower(Quay(problem, last.work), last, previous).solution(timed)
    except MarksDoNotServe:
        return None


class _Follower:
    def __init__(self, quay: Quay, last: Solution, previous: Plan | None) -> None:
        self._quay, self._last, self._previous = quay, last, previous
        self._problem, self._routes = quay.problem, quay.routes
        self._is_reweighed = reports(quay.problem.voyage) != last.work.progressed.reports
        """Whether a unit's weight has changed since the last plan, or whether it is missed."""

    def solution(self, timed: bool) -> Solution:
        quay, report = self._quay, SolveReport(method="marks")
        if not (quay.working and quay.open_marks):
            return self._vetted(quay.holders, report)
        is_vetted = not self._is_reweighed and self._takers(quay.holders) == self._last.work.takers
        found = assignment(quay, self._legs, is_vetted=is_vetted, timed=timed)
        report.starts_accepted, report.starts_rejected = found.starts.count(True), found.starts.count(False)
        try:
            if found.holders is not None:
                holders = without_absent_optional_units(quay, found.holders)
                return self._vetted(holders, report.model_copy(update={"method": "assignment"}))
        except MarksDoNotServe:
            if holders == quay.holders:
                raise
        return self._vetted(quay.holders, report.model_copy(update={"fell_back": True}))

    def _vetted(self, holders: Holders, report: SolveReport) -> Solution:
        problem, quay, before = self._problem, self._quay, self._last.plan
        plan, assessment = self._assessed(holders, report)
        if assessment.faults and (lost := crowded_marks(quay, self._takers(holders), assessment.faults)):
            quay.given_up |= lost
            plan, assessment = self._assessed(holders := without_marks(quay, holders, lost), report)
        if assessment.faults or _kinds(assessment.violations) != _kinds(before.violations):
            raise MarksDoNotServe(assessment.faults[0].detail if assessment.faults else "the violations differ")
        work, lists = Relisting(self._quay, before, plan, self._takers(holders)).replayed(assessment)
        plan.changes = changes(before, plan)
        plan.bound, plan.left_behind = bound(problem) if self._is_reweighed else before.bound, before.left_behind
        if self._is_reweighed or plan.changes.added or plan.changes.removed:
            stow = Stow(places_in(problem, plan, any_shifts=True), levels_of(problem, plan))
            plan.left_behind = left_behind(problem, stow)
        if self._owed(plan) > self._owed(before):
            raise MarksDoNotServe("a unit that must go has no mark")
        may_improve = self._is_reweighed and plan.left_behind != before.left_behind
        may_improve |= bool(plan.changes.removed) or work.progressed.standby > self._last.work.progressed.standby
        may_improve |= not self._quay.working
        plan.changes = plan.changes if self._previous is before else changes(self._previous, plan)
        complete(problem, plan, assessment, lists, work.progressed.heel_warnings)
        return Solution(plan, work, offer(problem, plan, work, self._last.offer), may_improve)

    def _assessed(self, holders: Holders, report: SolveReport) -> tuple[Plan, Assessment]:
        problem = self._problem
        plan = Plan(voyage=problem.voyage.id, legs=[], state_version=problem.voyage.state_version, solve=report)
        plan.legs = self._legs(holders)
        plan.ballast_cost = add_ballast(problem, plan.legs)
        return plan, assess(problem.ship, problem.voyage, plan)

    def _owed(self, plan: Plan) -> int:
        must = {lot.booking for lot in self._problem.lots if lot.must_go}
        return sum(left.count for left in plan.left_behind if left.booking in must and left.reason != "not_loaded")

    def _takers(self, holders: Holders) -> dict[Mark, UnitKey | None]:
        """For each mark that its first unit no longer has, the unit that has it now, or None.

        A missed unit's mark is empty even if it is at a later call.
        """
        absent = self._quay.missed & self._routes.steps_of_mark.keys()
        held = dict.fromkeys(sorted(absent)) | holders | dict.fromkeys(sorted(self._quay.given_up))
        return {mark: unit for mark, unit in held.items() if unit != mark}

    def _legs(self, holders: Holders) -> list[Leg]:
        quay, takers, before = self._quay, self._takers(holders), self._last.plan.legs
        reported = {mark: _named(self._problem, at, at.key) for mark, at in quay.off_marks.items()}

        def placed(at: Placement) -> Placement | None:
            mark = at.booking, at.unit
            # A unit that is to relocate has a second place, which the report says nothing of.
            if mark in reported and stands_on(at, quay.marks.first_places[mark]):
                return reported[mark]
            if mark not in takers:
                return at
            return _named(self._problem, at, unit) if (unit := takers[mark]) else None

        legs = [leg.model_copy() for leg in quay.actuals.legs]
        for marked, was in zip(self._routes.origin.legs, before[len(legs) :], strict=True):
            shifted = [UnitRef(booking=u[0], unit=u[1]) for at in marked.shifted if (u := takers.get(at.key, at.key))]
            places = [at for at in map(placed, marked.placements) if at]
            legs.append(
                Leg.model_construct(placements=places, shifted=shifted, panels=was.panels, walkways=was.walkways)
            )
        for leg, was in zip(legs, before, strict=True):
            leg.from_, leg.to = was.from_, was.to
        return legs


def _named(problem: Problem, at: Placement, unit: UnitKey) -> Placement:
    reference = problem.cargo[unit[0]].booking.reference_of(unit[1])
    return at.model_copy(update={"booking": unit[0], "unit": unit[1], "reference": reference})


def _kinds(violations: list[Finding]) -> set[tuple[str, int | None]]:
    return {(violation.code, violation.leg) for violation in violations}
