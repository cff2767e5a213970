"""The lists of a plan that keeps the last one's marks. The checker replays only the calls that the reports touch."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, partial

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Plan
from stowline.domain.work import CallWork, Move
from stowline.stowage.checker import Assessment, review_work
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.offering import minutes_left
from stowline.stowage.directing.quay import MarksDoNotServe, Quay, stands_on
from stowline.stowage.directing.rerouting import reroute
from stowline.stowage.directing.solution import reports
from stowline.stowage.search.params import DIRECTING
from stowline.stowage.work.levelling import Scales, levelled
from stowline.stowage.work.record import Work
from stowline.stowage.work.waits import Waits, find_waits

StepAt = tuple[int, int]
"""The index of a call among those to come, and of a step there."""


class Relisting:
    def __init__(self, quay: Quay, before: Plan, plan: Plan, takers: dict[Mark, UnitKey | None]) -> None:
        """`before` is the plan that the quay's lists are of. `takers` has the marks that are not their first unit's."""
        self._quay, self._problem, self._routes, self._plan, self._takers = (
            quay,
            quay.problem,
            quay.routes,
            plan,
            takers,
        )
        last = quay.work
        self._retaken = {m for m in takers.keys() | last.takers.keys() if takers.get(m, m) != last.takers.get(m, m)}
        self._moved = self._moved_since(before)
        stale = self._moved | self._retaken
        self._refound = {at: move for at, move in last.refound.items() if self._mark(at) not in stale}
        self._orders = [self._order_left(), *last.progressed.orders[1:]]
        self._reports = reports(quay.problem.voyage)

    def replayed(self, assessment: Assessment) -> tuple[Work, list[CallWork]]:
        """Raises MarksDoNotServe."""
        problem, is_reweighed = self._problem, self._reports != self._quay.work.progressed.reports
        reweighed = set(range(len(self._orders))) if is_reweighed else self._calls_of(self._retaken)
        for call in reweighed | ({0} if self._quay.working else set()):
            self._orders[call] = self._levelled(call)
        # A unit that has moved is in the way at every call until it leaves.
        touched = reweighed | set(range(max(self._calls_of(self._moved), default=0) + 1))
        off_marks = self._moved & self._quay.off_marks.keys()
        due = [at for mark in sorted(off_marks) for at in self._routes.steps_of_mark.get(mark, []) if at[0]]
        for _ in range(DIRECTING.reroute_rounds):
            self._refound |= self._rerouted(due)
            lists = self._work().lists(problem.ship, problem.cargo)
            calls = {lists[call].call for call in touched}
            faults, heel = review_work(assessment.case, lists, calls)
            if not (due := self._blocked([each.call for each in lists], faults)):
                return self._finished(lists, calls, heel), lists
        raise MarksDoNotServe("a unit has lost its way")

    def _work(self) -> Work:
        refound = [(*at, move) for at, move in self._refound.items()]
        fields = {
            "orders": self._orders,
            "takers": [*self._takers.items()],
            "given_up": sorted(self._quay.given_up),
            "refound": refound,
            "reports": self._reports,
        }
        return Work(self._routes, self._quay.work.progressed.model_copy(update=fields))

    def _finished(self, lists: list[CallWork], replayed: set[str], heel: list[Finding]) -> Work:
        quay, work = self._quay, self._work()
        found = work.progressed
        found.heel_warnings = [warning for warning in found.heel_warnings if warning.call not in replayed] + heel
        if quay.working:
            holders = {mark: self._takers.get(mark, mark) for mark in quay.holders}
            lists[0].minutes = minutes_left(quay, holders)
            found.minutes = [lists[0].minutes, *found.minutes[1:]]
            found.standby = sum(map(quay.is_here, quay.lots.keys() - set(holders.values())))
        return work

    def _moved_since(self, before: Plan) -> set[Mark]:
        """The marks whose units stand elsewhere than in that plan, or that another unit has parked off."""
        quay, leg = self._quay, self._problem.sailed
        if leg == self._problem.legs:
            return set()
        was, now = (
            {(at.booking, at.unit): at for at in before.legs[leg].placements},
            quay.marks.first_places | quay.off_marks,
        )
        found = self._retaken & quay.off_marks.keys()
        for mark in (quay.off_marks.keys() | set(map(self._mark, quay.work.refound))) & now.keys():
            at = was.get(quay.work.takers.get(mark) or mark)
            found |= set() if at and stands_on(at, now[mark]) else {mark}
        return found

    def _order_left(self) -> list[int]:
        """The next call's steps that are not started, in the order that they had."""
        unstarted = self._quay.unstarted
        order = [n for n in self._quay.work.progressed.orders[0] if n in unstarted]
        if len(order) < len(unstarted) and not self._quay.working:
            raise MarksDoNotServe("a load was taken back")
        return order if len(order) == len(unstarted) else sorted(unstarted)

    def _levelled(self, call: int) -> list[int]:
        order, steps = self._orders[call], self._routes.steps[call]
        marks = ((n, move.key) for n in order if (move := steps[n].move))
        units = {n: unit for n, mark in marks if (unit := self._takers.get(mark, mark))}
        roll = Scales(self._problem, self._plan.legs).roll(self._problem.sailed + call, steps, units)
        is_directed = call == 0 and self._quay.working is not None
        if roll.peak(order) <= (DIRECTING.relevel_roll if is_directed else DIRECTING.list_roll):
            return order
        waits = cache(lambda: self._quay.marks.clock.waits if is_directed else self._waits(call))
        return levelled(order, steps, roll, waits, DIRECTING.directed_roll)

    def _waits(self, call: int) -> Waits:
        """Which step of the call waits for which. This is worked out again, since a new way may cross other places."""
        order, steps = self._orders[call], self._routes.steps[call]
        driven = [steps[n]._replace(move=self._refound.get((call, n), steps[n].move)) for n in order]
        found: Waits = [[] for _ in steps]
        for n, own in zip(order, find_waits(self._problem.ship, self._problem.cargo, driven), strict=True):
            found[n] = [order[first] for first in own]
        return found

    def _blocked(self, calls: list[str], faults: list[Finding]) -> list[StepAt]:
        """The steps of the units that the checker has faulted, unless it did so when the routes were found."""
        marks, found = {unit: mark for mark, unit in self._takers.items()}, []
        for fault in faults:
            if (unit := (fault.booking or "", fault.unit or 0)) not in self._routes.origin.faulted:
                own = self._routes.steps_of_mark.get(marks.get(unit, unit), [])
                steps = [(call, n) for call, n in own if calls[call] == fault.call and n in self._orders[call]]
                if fault.code != "order" or not steps:
                    raise MarksDoNotServe(fault.detail)
                found += steps
        return found

    def _rerouted(self, steps: list[StepAt]) -> dict[StepAt, Move]:
        if steps and (len(steps) > DIRECTING.reroutes or len(self._refound) > DIRECTING.refound):
            raise MarksDoNotServe("too many ways must be found again")
        problem, found = self._problem, {}
        listed = cache(partial(self._work().call, problem.ship, problem.cargo))
        for call, n in steps:
            mark, kind = self._mark((call, n)), self._routes.steps[call][n].kind
            if call == 0 and (self._quay.working or kind == "discharge"):
                raise MarksDoNotServe("the waits of this call hold only for the routes that they were found from")
            unit = self._takers.get(mark) or mark
            if (move := reroute(problem, self._routes, self._plan, listed(call), kind, unit)) is None:
                raise MarksDoNotServe("a unit has lost its way")
            found[call, n] = move
        return found

    def _calls_of(self, marks: Iterable[Mark]) -> set[int]:
        return {call for mark in marks for call, _ in self._routes.steps_of_mark.get(mark, [])}

    def _mark(self, at: StepAt) -> Mark:
        move = self._routes.steps[at[0]][at[1]].move
        assert move is not None
        return move.key
