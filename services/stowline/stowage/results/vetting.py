"""From a stow to a plan that the checker has passed. What it faults is left ashore; nothing unchecked gets out."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace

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


def _troubles(assessment: Assessment) -> set[tuple[str, int | None]]:
    return {(found.code, found.leg) for found in assessment.violations + assessment.warnings}


@dataclass(slots=True)
class Vetter:
    encoding: Encoding
    previous: Plan | None
    bound: float
    between_steps: Callable[[], object]
    """It may raise, if the plan is no longer wanted."""
    units_dropped: int = 0
    bound_exceeded: bool = False
    """Both are faults of the solver. They cost revenue and not safety, so they are counted and the run goes on."""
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
        for rounds in itertools.count():
            plan, assessment, faults = self._judge(stow, walkways, may_slide)
            if not faults:
                break
            mended = self._without_faults(stow, faults, rounds >= PATIENT_ROUNDS)
            # A pin that breaks a limit is not the solver's doing, and gets a warning of its own.
            unpinned = {self._key(unit) for unit in stow.units if not problem.lots[unit.lot].pin}
            if dropped := len(unpinned - {*map(self._key, mended.units)}):
                log.warning("voyage %s: the checker leaves %d units ashore: %s", plan.voyage, dropped, faults[0].detail)
            stow, self.units_dropped = mended, self.units_dropped + dropped
        if tidier := without_idle_panels(problem, stow, self.lists):
            found = self.lists, self.excused, self.heel_warnings
            other, verdict, faults = self._judge(tidier, walkways, may_slide)
            # A lowered panel may be there to bring the ship's centre of gravity down.
            if not faults and _troubles(verdict) <= _troubles(assessment):
                return self._complete(other, tidier, verdict)
            self.lists, self.excused, self.heel_warnings = found
        return self._complete(plan, stow, assessment)

    def unchanged(self, stow: Stow, walkways: list[Walkway]) -> Plan | None:
        """The plan of this very stow, whose units have their numbers. None if the checker faults it."""
        stow = deal(self.problem, stow, set())
        plan, assessment, faults = self._judge(stow, walkways, may_slide=False)
        return None if faults else self._complete(plan, stow, assessment)

    def _judge(self, stow: Stow, walkways: list[Walkway], may_slide: bool) -> tuple[Plan, Assessment, list[Finding]]:
        plan = self._draft(stow, walkways)
        assessment = assess(self.problem.ship, self.problem.voyage, plan)
        self.between_steps()
        self.lists = [] if assessment.faults else lists_for(self.encoding, plan)
        self.between_steps()
        return plan, assessment, assessment.faults or self._work_faults(assessment, self.lists, may_slide)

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

    def _work_faults(self, assessment: Assessment, work: list[CallWork], may_slide: bool) -> list[Finding]:
        """Only what the plan can mend counts: a unit that is aboard and cannot be dug out is the crew's to get out."""
        problem = self.problem
        holds = {(lot.booking, n): lot.hold for lot in problem.lots for n in lot.units}
        self.excused, self.heel_warnings = review_work(assessment.case, work)
        faults = [f for f in self.excused if holds.get((f.booking or "", f.unit or 0), Hold.ABOARD) != Hold.ABOARD]
        if faults or may_slide or not problem.is_steered:
            return faults
        moves = (move for call in work for move in call.discharge.moves + call.load.moves)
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
        """The search may dig out a unit for which the checker sees a way. Leaving cargo ashore would not mend that."""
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

    def _complete(self, plan: Plan, stow: Stow, assessment: Assessment) -> Plan:
        plan.bound, plan.left_behind = self.bound, left_behind(self.problem, stow)
        plan.changes = changes(self.previous, plan)
        complete(self.problem, plan, assessment, self.lists, self.heel_warnings)
        if plan.revenue > self.bound + 0.01 + 1e-6 * abs(self.bound):
            log.error("voyage %s: the plan earns %s, more than its bound of %s", plan.voyage, plan.revenue, self.bound)
            self.bound_exceeded = True
        return plan
