"""Plan a voyage that has an approved leg. Its marks stand if they can, and otherwise as few as possible give way."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from stowline.domain.plan import Plan, SolveReport
from stowline.stowage.directing.following import follow
from stowline.stowage.directing.offering import offer
from stowline.stowage.directing.solution import Solution, as_found
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import Hold, Problem, Stow
from stowline.stowage.problem.approved import HeldMarks
from stowline.stowage.problem.previous import changes, levels_of, passages, places_in
from stowline.stowage.results.completing import set_bound
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.results.vetting import Vetter
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.solving import Options, Run

Watcher = Callable[[Solution], object]


def solve(problem: Problem, options: Options, began: float) -> Solution:
    return (_Holding if problem.approved else Run)(problem, options, began).solve()


class _Holding:
    def __init__(self, problem: Problem, options: Options, began: float) -> None:
        self._problem, self._options, self._began = problem, options, began
        self._marks, self._bound = HeldMarks(problem, options.previous), bound(problem)
        # What the last plan could not mend either is left to an improvement, as in any repair.
        last = options.previous if options.repair_only else None
        self._excused = (len(last.violations), self._owed_by(last)) if last else (0, 0)

    def solve(self) -> Solution:
        marks = self._marks
        # A search round the marks would spend all its time on a new contract, which seldom finds free floor.
        must_yield = self._options.repair_only and marks.unmarked() > self._excused[1]
        held = None if must_yield else self._held()
        if held and self._is_enough(held.plan):
            return self._finished(held)
        yielded = self._yielding()
        if must_yield and self._ashore(yielded.plan).total() >= self._ashore(marks.plan).total():
            held = self._unchanged()
        return self._finished(held if held and self._troubles(held.plan) <= self._troubles(yielded.plan) else yielded)

    def _held(self) -> Solution | None:
        """None if the marks break a rule."""
        if not self._marks.is_all():
            limit = self._options.time_limit * self._options.parameters.approved_share
            on_solution = self._on_interim if self._options.on_solution else None
            found = self._search(self._marks.pinned(), replace(self._options, time_limit=limit), on_solution)
            if self._marks.are_kept_by(found.plan):
                return found
        return self._unchanged()

    def _unchanged(self) -> Solution | None:
        """The approved marks as they are, if the checker passes them.

        No search runs, so no mark is moved merely for the margins that a search keeps in hand.
        """
        problem, marks = self._problem, self._marks
        vetter = Vetter(encode(problem, self._options.parameters), marks.plan, self._bound, lambda: None)
        if not (plan := vetter.unchanged(marks.stow, marks.plan.legs[-1].walkways)):
            return None
        plan.solve = SolveReport(method="marks")
        return Solution(plan, as_found(problem, plan, vetter.lists, vetter.excused, vetter.heel_warnings))

    def _yielding(self) -> Solution:
        problem = self._marks.yielding()
        dearest = max((abs(lot.cargo.revenue) for lot in problem.lots if lot.hold == Hold.FREE), default=0.0)
        price = self._options.parameters.approved_price * max(dearest, 1.0)
        return self._search(problem, replace(self._options, move_price=price, any_size=True, exact=False))

    def _search(self, problem: Problem, options: Options, on_solution: Watcher | None = None) -> Solution:
        """Search from the held marks.

        The plan knows only this problem's cargo, so units are not given to marks until `_finished` has added the rest.
        """
        options = replace(options, previous=self._marks.plan, assigns=False, on_solution=on_solution)
        return Run(problem, options, self._began).solve()

    def _on_interim(self, found: Solution) -> None:
        if self._options.on_solution and self._marks.are_kept_by(found.plan) and self._is_enough(found.plan):
            self._options.on_solution(self._finished(found))

    def _is_enough(self, plan: Plan) -> bool:
        return all(now <= excused for now, excused in zip(self._troubles(plan), self._excused, strict=True))

    def _troubles(self, plan: Plan) -> tuple[int, int]:
        return len(plan.violations), self._ashore(plan).total()

    def _owed_by(self, earlier: Plan) -> int:
        """The units that must go, of those that an earlier plan knew of and left ashore."""
        known: Counter[str] = Counter()
        for left in earlier.left_behind if earlier.status in ("incomplete", "unsafe") else ():
            known[left.booking] += left.count
        return (self._ashore(earlier) & known).total()

    def _ashore(self, plan: Plan) -> Counter[str]:
        """By booking, the units that must go and are not in the plan."""
        problem, carried = self._problem, passages(plan)
        lots = (lot for lot in problem.lots if lot.must_go and lot.hold != Hold.ABOARD)
        # No approved mark gives way to a quote for another leg.
        lots = (lot for lot in lots if not lot.asked or problem.approved_leg(lot.cargo))
        return Counter(lot.booking for lot in lots for n in lot.units if (lot.booking, n) not in carried)

    def _finished(self, found: Solution) -> Solution:
        problem, options, plan = self._problem, self._options, found.plan.model_copy()
        stow = Stow(places_in(problem, plan, any_shifts=True), levels_of(problem, plan))
        plan.left_behind, plan.changes = left_behind(problem, stow), changes(options.previous, plan)
        set_bound(problem, plan, self._bound)
        found = Solution(plan, found.work, options.offer)
        is_directed = options.assigns and problem.voyage.calls[problem.sailed].work is not None
        assigned = is_directed and follow(problem, found, options.previous, timed=options.work_limit is None)
        found = assigned or replace(found, offer=offer(problem, plan, found.work, options.offer))
        seconds, report = round(time.monotonic() - self._began, 3), plan.solve or SolveReport()
        times = {"seconds": seconds, "first_plan_seconds": report.first_plan_seconds or seconds}
        found.plan.solve = report.model_copy(update=times)
        return replace(found, may_improve=not self._marks.is_all() or any(self._troubles(plan)))
