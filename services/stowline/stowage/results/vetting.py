"""From a stow to a plan that the checker has passed. What it faults is left ashore; nothing unchecked gets out."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Plan, UnitRef, Walkway
from stowline.domain.progress import progress
from stowline.domain.work import CallWork
from stowline.stowage.checker import Assessment, assess, review_work
from stowline.stowage.problem import Hold, Problem, Stow, Stowed
from stowline.stowage.problem.assemble import deal, legs_of
from stowline.stowage.problem.previous import changes, passages
from stowline.stowage.results.completing import complete
from stowline.stowage.results.idle_panels import without_idle_panels
from stowline.stowage.results.lists import lists_for
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.results.standby import in_turn
from stowline.stowage.rules.ballast import add_ballast
from stowline.stowage.rules.limits import Totals, totals
from stowline.stowage.search.encoding.arrays import Encoding

log = logging.getLogger(__name__)
PATIENT_ROUNDS = 6
"""After so many rounds of dropping single units, whole decks are cleared."""


def leg_totals(problem: Problem, stow: Stow) -> list[Totals]:
    return [
        totals(problem, [unit for unit in stow.units if unit.first <= leg < unit.end], stow.levels[leg])
        for leg in range(problem.legs)
    ]


@dataclass(slots=True)
class _Judged:
    stow: Stow
    plan: Plan
    assessment: Assessment
    faults: list[Finding]
    lists: list[CallWork] = field(default_factory=list)
    excused: list[Finding] = field(default_factory=list)
    heel_warnings: list[Finding] = field(default_factory=list)

    def is_as_good_as(self, other: _Judged, *, but_for_warnings: bool = False) -> bool:
        own, theirs = (
            {(found.code, found.leg) for found in each.violations + ([] if but_for_warnings else each.warnings)}
            for each in (self.assessment, other.assessment)
        )
        return not self.faults and own <= theirs


@dataclass(slots=True)
class Vetter:
    encoding: Encoding
    previous: Plan | None
    bound: float
    between_steps: Callable[[], object]
    """It may raise, if the plan is no longer wanted."""
    units_dropped: int = 0
    bound_exceeded: bool = False
    """This and `units_dropped` are the solver's mistakes.

    They cost only revenue, so they are counted and the run goes on.
    """
    lists: list[CallWork] = field(default_factory=list)
    excused: list[Finding] = field(default_factory=list)
    heel_warnings: list[Finding] = field(default_factory=list)
    """Of the last plan: its lists, the faults in them that cargo aboard causes, and the warnings of rule 14."""

    @property
    def problem(self) -> Problem:
        return self.encoding.problem

    def plan(self, stow: Stow, walkways: list[Walkway], *, may_slide: bool = False) -> Plan:
        """With `may_slide`, a unit that has no steered way stays aboard, with a warning."""
        problem = self.problem
        stow = deal(problem, stow, set(passages(self.previous)) if self.previous else set())
        judge = partial(self._judged, walkways=walkways, may_slide=may_slide)
        exchanged = partial(in_turn, problem, outbids=self.previous is not None)
        hoped = exchanged(stow)
        found = judge(hoped)
        if found.faults or (hoped is not stow and found.assessment.violations):
            found = self._mended(found if hoped is stow else judge(stow), judge)

            def passes(other: Stow) -> bool:
                nonlocal found
                if is_sound := (judged := judge(other)).is_as_good_as(found, but_for_warnings=True):
                    found = judged
                return is_sound

            if (hoped := exchanged(found.stow)) is not found.stow and not passes(hoped):
                exchanged(found.stow, passes=passes)
        if tidier := without_idle_panels(problem, found.stow, found.lists):
            # A lowered panel may be there to bring the ship's centre of gravity down.
            found = other if (other := judge(tidier)).is_as_good_as(found) else found
        return self._complete(found)

    def _mended(self, found: _Judged, judge: Callable[[Stow], _Judged]) -> _Judged:
        for rounds in itertools.count():
            if not (faults := found.faults):
                break
            mended = self._without_faults(found.stow, faults, rounds >= PATIENT_ROUNDS)
            # A pin that breaks a limit is not the solver's doing, and gets a warning of its own.
            unpinned = {self._key(unit) for unit in found.stow.units if not self.problem.lots[unit.lot].pin}
            if dropped := len(unpinned - {*map(self._key, mended.units)}):
                voyage = found.plan.voyage
                log.warning("voyage %s: the checker leaves %d units ashore: %s", voyage, dropped, faults[0].detail)
            found, self.units_dropped = judge(mended), self.units_dropped + dropped
        return found

    def unchanged(self, stow: Stow, walkways: list[Walkway]) -> Plan | None:
        """The plan of this very stow, whose units have their numbers. None if the checker faults it."""
        found = self._judged(stow, walkways, may_slide=False)
        return None if found.faults else self._complete(found)

    def _judged(self, stow: Stow, walkways: list[Walkway], may_slide: bool) -> _Judged:
        stow = deal(self.problem, stow, set())
        plan = self._draft(stow, walkways)
        assessment = assess(self.problem.ship, self.problem.voyage, plan)
        self.between_steps()
        found = _Judged(stow, plan, assessment, assessment.faults)
        if not found.faults:
            found.lists = lists_for(self.encoding, plan)
            self.between_steps()
            found.excused, found.heel_warnings = review_work(assessment.case, found.lists)
            found.faults = self._work_faults(found, may_slide)
        return found

    def _draft(self, stow: Stow, walkways: list[Walkway]) -> Plan:
        problem = self.problem
        plan = Plan(voyage=problem.voyage.id, legs=[], state_version=problem.voyage.state_version)
        plan.legs = legs_of(problem, stow)
        for leg in problem.open_legs:
            plan.legs[leg].walkways = walkways
        if (done := progress(problem.voyage, problem.cargo)) and problem.open_legs:
            # The search may no longer need a shift that the crew has begun.
            leg_ahead = plan.legs[problem.sailed]
            begun = done.off & {at.key for at in leg_ahead.placements} - {unit.key for unit in leg_ahead.shifted}
            leg_ahead.shifted = [*leg_ahead.shifted, *(UnitRef(booking=b, unit=n) for b, n in sorted(begun))]
        plan.ballast_cost = add_ballast(problem, plan.legs)
        return plan

    def _work_faults(self, found: _Judged, may_slide: bool) -> list[Finding]:
        """The faults in the lists that the plan could mend.

        A unit that is aboard and has no way out is left to the crew.
        """
        problem = self.problem
        holds = {(lot.booking, n): lot.hold for lot in problem.lots for n in lot.units}
        faults = [f for f in found.excused if holds.get((f.booking or "", f.unit or 0), Hold.ABOARD) != Hold.ABOARD]
        if faults or may_slide or not problem.is_steered:
            return faults
        moves = (move for call in found.lists for move in call.discharge.moves + call.load.moves)
        slid = [move for move in moves if not move.is_steered and holds[move.key] == Hold.FREE]
        return [
            Finding(code="steering", booking=m.booking, unit=m.unit, detail=f"{m.booking}#{m.unit} has no steered way")
            for m in slid
        ]

    def _key(self, unit: Stowed) -> UnitKey:
        return self.problem.lots[unit.lot].booking, unit.unit or 0

    def _without_faults(self, stow: Stow, faults: list[Finding], impatient: bool) -> Stow:
        problem = self.problem
        if (unshifted := [self._unshifted(unit, faults) for unit in stow.units]) != stow.units:
            return Stow(unshifted, stow.levels)
        free = [unit for unit in stow.units if problem.lots[unit.lot].hold != Hold.ABOARD]
        named = {(fault.booking, fault.unit) for fault in faults}
        dropped = {self._key(unit) for unit in free} & named
        if not dropped or impatient:
            dropped |= {self._key(unit) for unit in self._suspects(free, faults[0])}
        if dropped:
            return Stow([unit for unit in stow.units if self._key(unit) not in dropped], stow.levels)
        bare = deal(problem, Stow(problem.aboard, problem.held), set())
        if (stow.units, stow.levels) == (bare.units, bare.levels):
            raise RuntimeError(f"voyage {problem.voyage.id}: even the cargo aboard has no plan: {faults[0].detail}")
        return bare

    def _unshifted(self, unit: Stowed, faults: list[Finding]) -> Stowed:
        """The unit without the shifts that the checker has faulted as needless.

        The search may shift cargo to free a unit for which the checker sees a way. Leaving cargo ashore would not mend
        that fault.
        """
        if not unit.shifted:
            return unit
        own = (fault for fault in faults if fault.code == "shifting" and (fault.booking, fault.unit) == self._key(unit))
        return replace(unit, shifted=unit.shifted - {(fault.leg or 0) - 1 for fault in own})

    def _suspects(self, free: list[Stowed], fault: Finding) -> list[Stowed]:
        """The narrowest group of units that could be the cause of a fault that names none of them."""
        calls = [call.id for call in self.problem.voyage.calls]
        if fault.call in calls:
            about = [unit for unit in free if unit.first < calls.index(fault.call) < unit.end]
        else:
            about = [unit for unit in free if fault.leg and unit.first < fault.leg <= unit.end]
        return [unit for unit in about if unit.deck == fault.deck] or about or free

    def _complete(self, found: _Judged) -> Plan:
        plan, stow, assessment = found.plan, found.stow, found.assessment
        self.lists, self.excused, self.heel_warnings = found.lists, found.excused, found.heel_warnings
        plan.bound, plan.left_behind = self.bound, left_behind(self.problem, stow)
        plan.changes = changes(self.previous, plan)
        complete(self.problem, plan, assessment, self.lists, self.heel_warnings)
        if plan.revenue > self.bound + 0.01 + 1e-6 * abs(self.bound):
            log.error("voyage %s: the plan earns %s, more than its bound of %s", plan.voyage, plan.revenue, self.bound)
            self.bound_exceeded = True
        return plan
