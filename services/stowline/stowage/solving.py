"""One run of the planner: search within the budget, and have every plan vetted before anyone sees it."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from stowline.domain.base import InputError
from stowline.domain.jobs import Offer
from stowline.domain.plan import Finding, Plan, SolveReport, Walkway
from stowline.stowage.directing.following import follow
from stowline.stowage.directing.offering import offer
from stowline.stowage.directing.solution import Solution, as_found
from stowline.stowage.milp.bound import bound
from stowline.stowage.objective import Worth, worth
from stowline.stowage.paper.whole import solve_whole
from stowline.stowage.problem import Problem, Stow
from stowline.stowage.problem.assemble import deal
from stowline.stowage.results.vetting import Vetter, leg_totals
from stowline.stowage.rules.limits import Totals, linear_limits
from stowline.stowage.search.encoding.arrays import Encoding, encode
from stowline.stowage.search.encoding.items import to_stow
from stowline.stowage.search.kernel.records import ITEMS
from stowline.stowage.search.opening import open_cold, open_warm
from stowline.stowage.search.pace import Budget
from stowline.stowage.search.params import Parameters
from stowline.stowage.search.repair import repair
from stowline.stowage.search.righting import right
from stowline.stowage.search.start import start_from
from stowline.stowage.search.strategy import improve
from stowline.stowage.search.team import Team
from stowline.stowage.search.worker import Candidate

MOVE_PRICE = 10.0
"""What a change to a planned unit's place must earn, in the fares' currency."""
HAND_OVER_SECONDS = 0.05
"""Kept back from every time limit, for the threads to stop and the plan to be handed over."""
EXACT_VETTING_SECONDS = 0.2
"""Kept back from the whole model, to end its process and vet its stow."""


@dataclass(frozen=True, slots=True)
class Options:
    """See `api.plan`."""

    time_limit: float = 10.0
    previous: Plan | None = None
    exact: bool = False
    seed: int = 0
    work_limit: int | None = None
    move_price: float = MOVE_PRICE
    repair_only: bool = False
    on_solution: Callable[[Solution], object] | None = None
    should_stop: Callable[[], bool] | None = None
    threads: int = 2
    fixed_walkways: bool = False
    any_size: bool = False
    """A repair may disturb any number of units."""
    assigns: bool = True
    """At a directed call, the search's marks go to the units in the yard."""
    offer: Offer | None = None
    """The one that came with `previous`."""
    parameters: Parameters = field(default_factory=Parameters)

    def __post_init__(self) -> None:
        for name, sound, wanted in (
            ("time_limit", 0 < self.time_limit < math.inf, "a number of seconds above 0"),
            ("work_limit", self.work_limit is None or self.work_limit > 0, "a number of steps above 0"),
            ("move_price", 0 <= self.move_price < math.inf, "a price of 0 or more"),
            ("threads", self.threads >= 1, "1 or more"),
        ):
            if not sound:
                raise InputError(f"the {name.replace('_', ' ')} is {getattr(self, name)}; give {wanted}.")


def price_of_a_move(encoding: Encoding, given: float) -> float:
    """It is dearer once loading has begun, since the crew is working to the marks."""
    return max(given, encoding.params.loading_price * encoding.typical_fare * encoding.problem.is_loading)


class Run:
    def __init__(self, problem: Problem, options: Options, began: float) -> None:
        self.problem, self.options, self.began = problem, options, began
        self.repairing = options.previous is not None and options.repair_only and not options.exact
        tuned = options.parameters.for_repairs() if self.repairing else options.parameters
        self.start = start_from(encode(problem, tuned), options.previous, options.fixed_walkways)
        self.params = params = self.start.encoding.params
        self.deadline = None if options.work_limit else began + options.time_limit
        steps = options.work_limit or max(params.least_steps, params.steps_per_unit * self.start.encoding.units)
        self.budget = Budget(self.deadline, steps, options.should_stop or (lambda: False))
        self.team = Team(self.start, linear_limits(problem), self.budget, options.seed, options.threads)
        self.vetter = Vetter(self.start.encoding, options.previous, bound(problem), self.budget.should_stop)
        self.report = SolveReport(method="exact" if options.exact else "repair" if self.repairing else "anytime")
        self.vetted: tuple[Candidate, Solution] | None = None
        self.assignments: list[SolveReport] = []
        self.righting_seconds = params.righting_share * options.time_limit * bool(problem.ship.hydrostatics)
        self.vetting_seconds = params.vetting_seconds_per_unit * self.start.encoding.units
        self.vetting_seconds *= max(1.0, len(problem.open_legs) / params.plain_legs)

    def solve(self) -> Solution:
        options, team = self.options, self.team
        price, most = price_of_a_move(self.start.encoding, options.move_price), ITEMS
        if self.repairing:
            price = max(price, self.params.repair_price * self.start.encoding.typical_fare)
            most = most if options.any_size else int(self.params.repair_share * len(self.start.marks))
        team.set(move_price=price, move_budget=most)
        team.goal.ceiling = self._ceiling() + price * len(self.start.marks)
        self._reserve()
        if self.repairing:
            team.set(focus=self.params.repair_focus)
        opening = open_warm(team, insert=not self.repairing) if options.previous else open_cold(team)
        if options.exact:
            return self._exactly()
        if not self.repairing:
            self._offer()
        if not self.repairing or not repair(team, self._offer_if_watched):
            improve(team, team.best if options.previous else opening, self._after_stage)
        return self._reported(self._offer(last=True))

    def fillings(self, lots: list[int]) -> Iterator[tuple[int, Stow]]:
        """The previous plan with its gaps filled from one lot at a time, under its own panels and under SCIP's.

        Every unit has its way. The limits on weight are not looked at, and nothing is vetted.
        """
        lead, start, encoding = self.team.lead, self.start, self.start.encoding
        choices = (start.levels, None) if encoding.decks.panels else (start.levels,)
        guides = [lead.consult(levels, usual=True) for levels in choices]
        for guide in {guide.levels.tobytes(): guide for guide in guides}.values():
            for lot in lots:
                quota = np.zeros_like(guide.quota)
                quota[encoding.arrays["lots"]["kind"][encoding.lot_number[lot]]] = encoding.units
                lead.build(replace(guide, quota=quota), afresh=False)
                if not lead.searcher.missing:
                    yield lot, to_stow(encoding, lead.searcher.layout("now"), start.marks)

    def _ceiling(self) -> float:
        """The search's value of a stow that meets the bound with every unit that must go."""
        problem, encoding = self.problem, self.start.encoding
        if encoding.scalars["spared"] and problem.voyage.rules.awkward_share > 1:
            return math.inf  # One awkward move outweighs a fare, so less cargo may be worth more.
        sailed = problem.voyage.actuals.legs if problem.voyage.actuals else []
        aboard = {(problem.lots[unit.lot].booking, unit.unit) for unit in problem.aboard + problem.arriving}
        landed = {placement.key for leg in sailed for placement in leg.placements} - aboard
        earned = sum(problem.cargo[booking].revenue for booking, _ in landed)
        earned -= problem.voyage.rules.shift_cost * sum(len(leg.shifted) for leg in sailed)
        lots, takeable = encoding.arrays["lots"], [bool(k.bars) for k in encoding.sorting.kinds for _ in k.lots]
        bonus = float(((lots["worth"] - lots["fare"]) * lots["units"]) @ takeable)
        return self.vetter.bound - earned + bonus - 1e-3

    def _reserve(self) -> None:
        """End the search early enough to vet its result. A tight stow has longer routes than the first one."""
        if self.deadline is not None:
            self.budget.deadline = (
                self.deadline - self.params.vetting_reserve * self.vetting_seconds - HAND_OVER_SECONDS
            )
            self.budget.deadline -= self.righting_seconds

    def _best_stow(self) -> Stow:
        return to_stow(self.start.encoding, self.team.best.layout, self.start.marks)

    def _best_totals(self) -> list[Totals]:
        return leg_totals(self.problem, self._best_stow())

    def _relinearise(self) -> None:
        """Limits from the ship's tables are linear only near a given load."""
        if self.problem.ship.hydrostatics:
            self.team.relimit(linear_limits(self.problem, self._best_totals()))

    def _right(self) -> None:
        """Bring the ship within her target heel.

        No planned unit is moved for this in a repair, or once loading has begun.
        """
        if not self.problem.ship.hydrostatics or self.options.any_size:
            return
        fares = [lot.cargo.revenue for lot in self.problem.lots if lot.cargo.revenue > 0]
        may_move = len(self.start.marks) and not (self.repairing or self.problem.is_loading)
        may_lose = min(self.options.move_price * len(self.start.marks), min(fares, default=0) / 2) if may_move else 0.0
        right(self.team, self._best_totals, may_lose, self._has_time_to_right)

    def _has_time_to_right(self) -> bool:
        """Past the end of the search, it may use its own share and part of what is kept for vetting."""
        return self.budget.has_time_for(-self.righting_seconds - self.params.righting_reserve * self.vetting_seconds)

    def _after_stage(self) -> None:
        """Vetting takes the search's time, so it waits for the end unless someone is watching and it is cheap."""
        if self.options.on_solution and self.deadline and self.budget.has_time_for(10 * self.vetting_seconds):
            self._offer()
        else:
            self._relinearise()

    def _offer_if_watched(self) -> None:
        if self.options.on_solution:
            self._offer()

    def _offer(self, *, last: bool = False) -> Solution:
        """The plan of the best stow so far."""
        if last or self.options.on_solution:
            self._right()
        if self.vetted and self.vetted[0] is self.team.best:
            return self.vetted[1]
        began = time.monotonic()
        self._relinearise()
        self.team.unshift()
        self.team.confirm_ways()
        found = self._vet(self._best_stow(), self.team.best.layout.walkways)
        self.vetting_seconds = time.monotonic() - began
        self._reserve()
        if self.vetted and self._worth(found.plan) < self._worth(self.vetted[1].plan):
            found = self.vetted[1]
        elif self.options.on_solution and not (last and self.vetted):
            self.options.on_solution(found)
        self.vetted = self.team.best, found
        return found

    def _worth(self, plan: Plan) -> Worth:
        """The vetted plan's worth. Vetting may drop units, so the search's own score cannot decide."""
        must = {lot.booking for lot in self.problem.lots if lot.must_go}
        return worth(self.problem.voyage, plan, self.options.move_price, must)

    def _exactly(self) -> Solution:
        """The paper's whole model, from the repaired previous plan or from cold."""
        quick, options, searcher = self._offer(), self.options, self.team.lead.searcher
        left = self.budget.seconds_left()
        outcome = solve_whole(
            self.problem,
            deal(self.problem, self._best_stow(), set()) if options.previous else None,
            seconds=left if left is None else left - EXACT_VETTING_SECONDS,
            nodes=options.work_limit,
            seed=options.seed,
            should_stop=options.should_stop,
            evenly_spaced=options.fixed_walkways,
        )
        self.team.lead.starts.count(outcome.start_accepted)
        if outcome.stow is not None:
            stow = deal(self.problem, outcome.stow, set())
            layout = self.start.adopt(searcher, stow, self.team.best.layout.walkways)
            searcher.admit(layout)
            whole = len(searcher.layout().items) == len(layout.items)
            found = self._vet(stow, layout.walkways if whole else [], may_slide=True)
            if self._worth(found.plan)[:2] >= self._worth(quick.plan)[:2]:
                return found
        detail = "The whole model found no plan as complete in the time. This is the default method's first plan."
        quick.plan.warnings = [*quick.plan.warnings, Finding(code="exact", leg=self.problem.legs, detail=detail)]
        return self._reported(quick)

    def _vet(self, stow: Stow, walkways: list[list[int]], *, may_slide: bool = False) -> Solution:
        floors, width = self.start.encoding.decks.floors, self.problem.fire.walkway_width
        drawn = [Walkway(deck=floors[d].deck.id, x=x / 1000, width=width) for d, xs in enumerate(walkways) for x in xs]
        problem, vetter, options = self.problem, self.vetter, self.options
        plan = vetter.plan(stow, drawn, may_slide=may_slide)
        found = Solution(
            plan, as_found(problem, plan, vetter.lists, vetter.excused, vetter.heel_warnings), options.offer
        )
        # The search knows nothing of the yard, so at a directed call its marks are then given to the units there.
        is_directed = options.assigns and problem.voyage.calls[problem.sailed].work is not None
        if is_directed and (assigned := follow(problem, found, options.previous, timed=self.deadline is not None)):
            self.assignments.append(assigned.plan.solve or SolveReport())
            return self._reported(replace(assigned, may_improve=True))
        return self._reported(replace(found, offer=offer(problem, plan, found.work, options.offer)))

    def _reported(self, found: Solution) -> Solution:
        seconds, starts = round(time.monotonic() - self.began, 3), [worker.starts for worker in self.team.workers]
        self.report.first_plan_seconds = self.report.first_plan_seconds or seconds
        update = {
            "seconds": seconds,
            "starts_accepted": sum(own.accepted for own in starts) + sum(a.starts_accepted for a in self.assignments),
            "starts_rejected": sum(own.rejected for own in starts) + sum(a.starts_rejected for a in self.assignments),
            "fell_back": self.assignments[-1].fell_back if self.assignments else None,
            "units_dropped": self.vetter.units_dropped,
            "bound_exceeded": self.vetter.bound_exceeded,
        }
        return replace(found, plan=found.plan.model_copy(update={"solve": self.report.model_copy(update=update)}))
