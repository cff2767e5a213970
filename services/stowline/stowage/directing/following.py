"""The plan that follows from the last one and the reports since, on the same marks and routes.

The checker judges it like any other plan, but replays only the calls whose work the reports have touched.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Leg, Placement, Plan, SolveReport, UnitRef
from stowline.domain.work import CallWork, Move
from stowline.stowage.checker import Assessment, assess, review_work
from stowline.stowage.directing.assigning import assignment, without_absent_optional_units
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.offering import minutes_left, offer
from stowline.stowage.directing.quay import Holders, MarksDoNotServe, Quay
from stowline.stowage.directing.rerouting import reroute
from stowline.stowage.directing.solution import Solution, basis, reports
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import Problem, Stow
from stowline.stowage.problem.previous import changes, levels_of, places_in
from stowline.stowage.results.completing import complete
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.rules.ballast import add_ballast
from stowline.stowage.search.params import DIRECTING
from stowline.stowage.work.levelling import Scales, levelled
from stowline.stowage.work.record import Work
from stowline.stowage.work.steps import Step
from stowline.stowage.work.waits import find_waits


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
        self._reports = reports(quay.problem.voyage)
        self._is_reweighed = self._reports != last.work.progressed.reports
        first = quay.marks.first_places
        self._off_marks = {mark: at for mark, at in quay.taken.items() if not _stands_on(at, first[mark])}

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
        problem, before = self._problem, self._last.plan
        plan = Plan(voyage=problem.voyage.id, legs=[], state_version=problem.voyage.state_version, solve=report)
        plan.legs = self._legs(holders)
        plan.ballast_cost = add_ballast(problem, plan.legs)
        assessment = assess(problem.ship, problem.voyage, plan)
        if assessment.faults or _kinds(assessment.violations) != _kinds(before.violations):
            raise MarksDoNotServe(assessment.faults[0].detail if assessment.faults else "the violations differ")
        work, lists = self._worked(plan, assessment, holders)
        plan.changes = changes(before, plan)
        plan.bound, plan.left_behind = bound(problem) if self._is_reweighed else before.bound, before.left_behind
        if self._is_reweighed or plan.changes.added or plan.changes.removed:
            stow = Stow(places_in(problem, plan, any_shifts=True), levels_of(problem, plan))
            plan.left_behind = left_behind(problem, stow)
        if self._owed(plan) > self._owed(before):
            raise MarksDoNotServe("a unit that must go has no mark")
        may_improve = self._is_reweighed and plan.left_behind != before.left_behind
        may_improve |= bool(plan.changes.removed) or self._has_new_standby(holders) or not self._quay.working
        plan.changes = plan.changes if self._previous is before else changes(self._previous, plan)
        complete(problem, plan, assessment, lists, work.progressed.heel_warnings)
        return Solution(plan, work, offer(problem, plan, work, self._last.offer), may_improve)

    def _owed(self, plan: Plan) -> int:
        must = {lot.booking for lot in self._problem.lots if lot.must_go}
        return sum(left.count for left in plan.left_behind if left.booking in must and left.reason != "not_loaded")

    def _has_new_standby(self, holders: Holders) -> bool:
        """A unit has come in that no mark takes, and a search might find it a place."""
        quay, marked = self._quay, set(holders.values())
        here = [unit for unit in quay.lots if quay.is_here(unit)]
        return bool(self._last.offer and len(here) > self._last.offer.yard and not marked.issuperset(here))

    def _takers(self, holders: Holders) -> dict[Mark, UnitKey | None]:
        """Of the marks that are not their first unit's. A no-show leaves its mark at a later call empty too."""
        absent = self._quay.missed & self._routes.steps_of_mark.keys()
        return {mark: unit for mark, unit in (dict.fromkeys(sorted(absent)) | holders).items() if unit != mark}

    def _legs(self, holders: Holders) -> list[Leg]:
        problem, takers = self._problem, self._takers(holders)
        sailed = self._quay.actuals.legs
        legs = [
            leg.model_copy(update={"from_": was.from_, "to": was.to})
            for leg, was in zip(sailed, self._last.plan.legs, strict=False)
        ]

        @cache
        def standing(mark: Mark) -> Placement:
            report = self._off_marks[mark]
            return report.model_copy(
                update={"reference": problem.cargo[report.booking].booking.reference_of(report.unit)}
            )

        def placed(at: Placement) -> Placement | None:
            if (mark := (at.booking, at.unit)) in self._off_marks and _stands_on(
                at, self._quay.marks.first_places[mark]
            ):
                return standing(mark)
            if mark not in takers:
                return at
            return at.model_copy(update=_naming(problem, unit)) if (unit := takers[mark]) else None

        for marked, was in zip(self._routes.origin.legs, self._last.plan.legs[len(sailed) :], strict=True):
            shifted = [UnitRef(booking=u[0], unit=u[1]) for at in marked.shifted if (u := takers.get(at.key, at.key))]
            places = [at for at in map(placed, marked.placements) if at]
            kept = {name: getattr(was, name) for name in ("from_", "to", "panels", "walkways")}
            legs.append(Leg.model_construct(placements=places, shifted=shifted, **kept))
        return legs

    def _worked(self, plan: Plan, assessment: Assessment, holders: Holders) -> tuple[Work, list[CallWork]]:
        """The lists of the plan, which the checker has replayed."""
        problem, last, takers = self._problem, self._last.work, self._takers(holders)
        retaken = {
            mark for mark in takers.keys() | last.takers.keys() if takers.get(mark, mark) != last.takers.get(mark, mark)
        }
        orders = [self._order_left(), *last.progressed.orders[1:]]
        reweighed = set(range(len(orders))) if self._is_reweighed else self._calls_of(retaken)
        progressed = last.progressed.model_copy(
            update={"orders": orders, "takers": list(takers.items()), "reports": self._reports}
        )
        for call in sorted(reweighed | ({0} if self._quay.working else set())):
            orders[call] = self._levelled(plan, Work(self._routes, progressed), call)
        moved = self._moved(plan) - retaken | retaken & self._off_marks.keys()
        touched = {0} | reweighed | set(range(max(self._calls_of(moved), default=0) + 1))
        refound = {step: move for step, move in last.refound.items() if self._mark_at(*step) not in moved | retaken}
        due = [
            (call, n)
            for mark in moved & self._off_marks.keys()
            for call, n in self._routes.steps_of_mark.get(mark, [])
            if call
        ]
        for _ in range(DIRECTING.reroute_rounds):
            work = Work(self._routes, progressed.model_copy(update={"refound": [(*s, m) for s, m in refound.items()]}))
            if due:
                refound |= self._rerouted(plan, work, due)
                work = Work(
                    self._routes, progressed.model_copy(update={"refound": [(*s, m) for s, m in refound.items()]})
                )
            lists = work.lists(problem.ship, problem.cargo)
            calls = {lists[call].call for call in touched}
            faults, heel = review_work(assessment.case, lists, calls)
            if not (due := self._blocked(work, lists, faults)):
                work.progressed.heel_warnings = [w for w in progressed.heel_warnings if w.call not in calls] + heel
                if self._quay.working:
                    lists[0].minutes = minutes_left(self._quay, holders)
                    work.progressed.minutes = [lists[0].minutes, *progressed.minutes[1:]]
                return work, lists
        raise MarksDoNotServe("a unit has lost its way")

    def _order_left(self) -> list[int]:
        """The next call's steps that are not started, in the order that they had."""
        unstarted = self._quay.unstarted
        order = [n for n in self._last.work.progressed.orders[0] if n in unstarted]
        if len(order) < len(unstarted) and not self._quay.working:
            raise MarksDoNotServe("a load was taken back")
        return order if len(order) == len(unstarted) else sorted(unstarted)

    def _levelled(self, plan: Plan, work: Work, call: int) -> list[int]:
        problem, order, steps = self._problem, work.progressed.orders[call], self._routes.steps[call]
        marks = ((n, move.key) for n in order if (move := steps[n].move))
        units = {n: unit for n, mark in marks if (unit := work.takers.get(mark, mark))}
        roll = Scales(problem, plan.legs).roll(problem.sailed + call, steps, units)
        if call == 0 and self._quay.working:
            is_steady = roll.peak(order) <= DIRECTING.relevel_roll
            return (
                order
                if is_steady
                else levelled(order, steps, roll, lambda: self._quay.marks.clock.waits, DIRECTING.directed_roll)
            )

        @cache
        def waits() -> list[list[int]]:
            """Found anew, since a way that was found again may cross other places."""
            driven = [Step(steps[n].kind, work.refound.get((call, n), steps[n].move), steps[n].panel) for n in order]
            found: list[list[int]] = [[] for _ in steps]
            for n, own in zip(order, find_waits(problem.ship, problem.cargo, driven), strict=True):
                found[n] = [order[first] for first in own]
            return found

        return (
            order
            if roll.peak(order) <= DIRECTING.list_roll
            else levelled(order, steps, roll, waits, DIRECTING.directed_roll)
        )

    def _moved(self, plan: Plan) -> set[Mark]:
        """The marks whose units do not stand where the last plan had them, or were off them and are ashore again."""
        if self._problem.sailed == self._problem.legs:
            return set()
        before = {(at.booking, at.unit): at for at in self._last.plan.legs[self._problem.sailed].placements}
        takers, places = self._last.work.takers, self._quay.marks.first_places | self._off_marks
        was = (
            (mark, before.get(takers.get(mark, mark) or mark))
            for mark in self._off_marks.keys() | self._rerouted_marks()
        )
        return {mark for mark, at in was if mark in places and not (at and _stands_on(at, places[mark]))}

    def _rerouted_marks(self) -> set[Mark]:
        return {self._mark_at(*step) for step in self._last.work.refound}

    def _calls_of(self, marks: Iterable[Mark]) -> set[int]:
        return {call for mark in marks for call, _ in self._routes.steps_of_mark.get(mark, [])}

    def _mark_at(self, call: int, n: int) -> Mark:
        move = self._routes.steps[call][n].move
        assert move is not None
        return move.key

    def _blocked(self, work: Work, lists: list[CallWork], faults: list[Finding]) -> list[tuple[int, int]]:
        """The steps of the units that the checker has faulted, unless it did so when the routes were found."""
        calls, marks = [each.call for each in lists], {unit: mark for mark, unit in work.takers.items()}
        found = []
        for fault in faults:
            if (unit := (fault.booking or "", fault.unit or 0)) not in self._routes.origin.faulted:
                own = self._routes.steps_of_mark.get(marks.get(unit, unit), [])
                steps = [
                    (call, n) for call, n in own if calls[call] == fault.call and n in work.progressed.orders[call]
                ]
                if fault.code != "order" or not steps:
                    raise MarksDoNotServe(fault.detail)
                found += steps
        return found

    def _rerouted(self, plan: Plan, work: Work, steps: list[tuple[int, int]]) -> dict[tuple[int, int], Move]:
        problem, found = self._problem, {}
        if len(steps) > DIRECTING.reroutes or len(work.refound) > DIRECTING.refound:
            raise MarksDoNotServe("too many ways must be found again")
        listed = cache(partial(work.call, problem.ship, problem.cargo))
        for call, n in steps:
            mark, kind = self._mark_at(call, n), self._routes.steps[call][n].kind
            # The waits of a directed call hold only for the routes that they were found from.
            is_fixed = call == 0 and (self._quay.working is not None or kind == "discharge")
            move = (
                None
                if is_fixed
                else reroute(problem, self._routes, plan, listed(call), kind, work.takers.get(mark) or mark)
            )
            if move is None:
                raise MarksDoNotServe("a unit has lost its way")
            found[call, n] = move
        return found


def _stands_on(at: Placement, other: Placement) -> bool:
    return at.stands_as(other) and at.facing == other.facing


def _naming(problem: Problem, unit: UnitKey) -> dict[str, object]:
    return {"booking": unit[0], "unit": unit[1], "reference": problem.cargo[unit[0]].booking.reference_of(unit[1])}


def _kinds(violations: list[Finding]) -> set[tuple[str, int | None]]:
    return {(violation.code, violation.leg) for violation in violations}
