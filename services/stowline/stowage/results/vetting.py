"""From a stow to a plan that the checker has passed. What it faults is left ashore; nothing unchecked gets out."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Plan, Status, Walkway
from stowline.stowage.checker import Assessment, assess, replay
from stowline.stowage.problem import Hold, Problem, Stow, Stowed
from stowline.stowage.problem.assemble import deal, legs_of, revenue
from stowline.stowage.problem.previous import changes, passages
from stowline.stowage.results.lists import handling_cost, lists_for
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.rules.ballast import add_ballast
from stowline.stowage.rules.limits import Totals, totals

log = logging.getLogger(__name__)
PATIENT_ROUNDS = 6
"""After so many rounds of dropping single units, whole decks are cleared."""


def leg_totals(problem: Problem, stow: Stow) -> list[Totals]:
    return [
        totals(problem, [unit for unit in stow.units if unit.first <= leg < unit.end], stow.levels[leg])
        for leg in range(problem.legs)
    ]


@dataclass(slots=True)
class Vetter:
    problem: Problem
    previous: Plan | None
    bound: float
    between_steps: Callable[[], object]
    """It may raise, if the plan is no longer wanted."""

    def plan(self, stow: Stow, walkways: list[Walkway]) -> Plan:
        problem = self.problem
        stow = deal(problem, stow, set(passages(self.previous)) if self.previous else set())
        rounds = 0
        while True:
            plan = self._draft(stow, walkways)
            assessment = assess(problem.ship, problem.voyage, plan)
            self.between_steps()
            faults = assessment.faults or self._work_faults(plan)
            if not faults:
                return self._complete(plan, stow, assessment)
            log.info("mending a draft of voyage %s: %s", problem.voyage.id, faults[0].detail)
            stow, rounds = self._without_faults(stow, faults, rounds >= PATIENT_ROUNDS), rounds + 1

    def _draft(self, stow: Stow, walkways: list[Walkway]) -> Plan:
        problem = self.problem
        plan = Plan(voyage=problem.voyage.id, legs=[], state_version=problem.voyage.state_version)
        plan.legs = legs_of(problem, stow)
        for leg in problem.open_legs:
            plan.legs[leg].walkways = walkways
        plan.ballast_cost = add_ballast(problem, plan.legs)
        return plan

    def _work_faults(self, plan: Plan) -> list[Finding]:
        """Only what the plan can mend counts: a unit that is aboard and boxed in is the crew's to get out."""
        problem = self.problem
        work = lists_for(problem, plan)
        self.between_steps()
        plan.handling_cost = round(handling_cost(problem, work), 2)
        free = {(lot.booking, n) for lot in problem.lots if lot.hold != Hold.ABOARD for n in lot.units}
        return [f for f in replay(problem.ship, problem.voyage, plan, work) if (f.booking, f.unit) in free]

    def _key(self, unit: Stowed) -> UnitKey:
        return self.problem.lots[unit.lot].booking, unit.unit or 0

    def _without_faults(self, stow: Stow, faults: list[Finding], impatient: bool) -> Stow:
        problem = self.problem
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

    def _suspects(self, free: list[Stowed], fault: Finding) -> list[Stowed]:
        """The narrowest group of units that could be the cause of a fault that names none of them."""
        calls = [call.id for call in self.problem.voyage.calls]
        if fault.call in calls:
            about = [unit for unit in free if unit.first < calls.index(fault.call) < unit.end]
        else:
            about = [unit for unit in free if fault.leg and unit.first < fault.leg <= unit.end]
        return [unit for unit in about if unit.deck == fault.deck] or about or free

    def _complete(self, plan: Plan, stow: Stow, assessment: Assessment) -> Plan:
        problem = self.problem
        for leg, stability, decks in zip(plan.legs, assessment.stability, assessment.decks, strict=True):
            leg.stability, leg.decks = stability, decks
        plan.violations, plan.warnings = assessment.violations, assessment.warnings
        plan.revenue = round(revenue(problem, plan.legs), 2)
        plan.bound = max(round(self.bound, 2), plan.revenue)
        plan.gap = round((plan.bound - plan.revenue) / plan.bound, 4) if plan.bound > 0 else 0.0
        plan.left_behind = left_behind(problem, stow)
        plan.changes = changes(self.previous, plan)
        plan.status = self._status(plan, plan.bound)
        return plan

    def _status(self, plan: Plan, bound: float) -> Status:
        owed = (self.problem.cargo[left.booking] for left in plan.left_behind)
        if plan.violations:
            return "unsafe"
        if any(cargo.booking.contracted and cargo.load >= self.problem.sailed for cargo in owed):
            return "incomplete"
        return "optimal" if plan.revenue >= bound - 1e-6 * abs(bound) - 0.005 else "feasible"
