"""The plan of the search: race several starts, anneal the best, and polish it with SCIP on patches.

Panel levels and walkways shape a whole stow, and small steps cannot change them. So they are raced: each trial asks the
master problem under other assumptions, and the field is cut as the budget is spent.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from stowline.stowage.kernel.state import LAX, NEARBY, WHOLE_DECK, Op
from stowline.stowage.limits import Limit
from stowline.stowage.search.pace import Budget, Pace
from stowline.stowage.search.patches import Starts, polish
from stowline.stowage.search.searcher import Score, Searcher
from stowline.stowage.search.start import Start
from stowline.stowage.search.worker import FROZEN, Candidate, Worker


@dataclass(frozen=True, slots=True)
class Stage:
    until: float
    """Share of the budget."""
    field: int
    """How many candidates go into it."""
    hot: float
    cold: float
    """Temperatures, in typical fares."""
    strict: int


RACE_UNTIL = 0.2
TRIAL_STEPS_PER_UNIT = 6
TRIAL_HEAT = (0.08, 0.02)
STAGES = (Stage(0.4, 4, 0.15, 0.04, LAX), Stage(0.7, 2, 0.1, 0.03, LAX), Stage(0.93, 1, 0.04, 0.005, NEARBY))
POLISH_UNTIL = 0.98
REPAIR_STEPS = 1500


class Search:
    def __init__(self, start: Start, limits: list[Limit], budget: Budget, seed: int, threads: int) -> None:
        self.start, self.budget, self.starts = start, budget, Starts()
        self.workers = [
            Worker(start, limits, Searcher(start.tables, limits, f"{seed}/{n}"), Pace(budget)) for n in range(threads)
        ]
        self.units = start.tables.units
        self.best: Candidate
        self.ceiling = float("inf")
        """The value at which nothing is left to gain."""
        self.done = threading.Event()
        for worker in self.workers:
            worker.searcher.set(free_walkways=not start.fixed_walkways)
            worker.satisfied = self.satisfied

    def satisfied(self, score: Score) -> bool:
        # When only steps count, one thread's luck must not cut another's work short.
        overtaken = self.done.is_set() and self.budget.deadline is not None
        return overtaken or (score.sound == score.mended == 0 and score.value >= self.ceiling)

    def price_moves(self, price: float, most: int) -> None:
        for worker in self.workers:
            worker.searcher.set(move_price=price, move_budget=most)

    def relimit(self, limits: list[Limit]) -> None:
        """Change the limits, and bring the best layout within them."""
        for worker in self.workers:
            worker.limits = limits
            worker.searcher.limit(limits)
        worker = self.workers[0]
        worker.resume(self.best)
        self.best = worker.settle(self.units)

    def first(self) -> None:
        """A valid stow, soon: with every contracted unit, unless that is hard."""
        worker, warm = self.workers[0], self.start.levels is not None
        worker.build(usual=True, choose_levels=not warm, afresh=not warm)
        worker.mend()
        heat = (FROZEN, FROZEN) if warm else TRIAL_HEAT
        for _ in range(12):
            worker.anneal(*heat, until=0.5, steps=min(self.units, REPAIR_STEPS), strict=NEARBY)
            if worker.searcher.score.sound == 0 and not worker.missing():
                break
        self.best = worker.settle(self.units // 4)
        if self.best.score.sound < 0:
            self.start.begin(worker.searcher, self.start.least_levels(), worker.guide.quota, afresh=True)
            self.best = min(self.best, worker.settle(0), key=_rank)
        self._note(self.best)

    def repair(self, after_stage: Callable[[], None]) -> None:
        """Look a little further for room for what changed. Only contracted cargo is worth a longer search."""
        self._each(lambda _, worker: self._improve(worker, self.best, REPAIR_STEPS))
        if self.best.score.sound < 0 or self.best.score.mended < 0 or self._missing():
            after_stage()
            self.improve(after_stage)

    def _missing(self) -> bool:
        self.workers[0].resume(self.best)
        return self.workers[0].missing()

    def _improve(self, worker: Worker, candidate: Candidate, steps: int) -> list[Candidate]:
        worker.resume(candidate)
        worker.anneal(FROZEN, FROZEN, steps=steps, strict=WHOLE_DECK)
        return [worker.settle(0)]

    def improve(self, after_stage: Callable[[], None]) -> None:
        first = self.best
        field = self._each(lambda n, worker: self._race(n, worker, first))
        for stage in STAGES:
            after_stage()
            if self.satisfied(self.best.score):
                break
            # The best so far stays in the field: it may be a previous plan that is hard to beat.
            field = sorted([*field, *([] if any(c is self.best for c in field) else [self.best])], key=_rank)
            chosen = field[: stage.field]
            field = self._each(lambda n, worker, stage=stage, chosen=chosen: self._stage(n, worker, stage, chosen))  # type: ignore[misc]
        after_stage()
        if not self.satisfied(self.best.score) or self.start.levels is not None:
            best = self.best
            self._each(lambda n, worker: self._finish(worker, best))

    def _race(self, n: int, worker: Worker, first: Candidate) -> list[Candidate]:
        found: list[Candidate] = []
        while worker.pace.progress() < RACE_UNTIL and not self.satisfied(first.score if not found else found[-1].score):
            if n == 0 and not found:
                worker.resume(first)
            else:
                afresh = self.start.levels is None or len(found) % 2 == 1
                worker.build(usual=False, choose_levels=True, afresh=afresh)
            worker.anneal(*TRIAL_HEAT, until=RACE_UNTIL + 0.05, steps=TRIAL_STEPS_PER_UNIT * self.units)
            found.append(self._settled(worker))
        return found

    def _stage(self, n: int, worker: Worker, stage: Stage, field: list[Candidate]) -> list[Candidate]:
        own = field[n :: len(self.workers)] or field[:1]
        found = []
        for turn, candidate in enumerate(own):
            now = worker.pace.progress()
            if now < stage.until:
                worker.resume(candidate)
                until = now + (stage.until - now) / (len(own) - turn)
                worker.anneal(stage.hot, stage.cold, until=until, strict=stage.strict)
                found.append(self._settled(worker))
        return found

    def _settled(self, worker: Worker) -> Candidate:
        candidate = worker.settle(self.units // 2)
        self._note(candidate)
        return candidate

    def _note(self, candidate: Candidate) -> None:
        if self.satisfied(candidate.score):
            self.done.set()

    def _finish(self, worker: Worker, candidate: Candidate) -> list[Candidate]:
        worker.resume(candidate)
        polish(worker, self.starts, POLISH_UNTIL)
        worker.anneal(FROZEN, FROZEN, strict=WHOLE_DECK)
        return [worker.settle(0)]

    def tidy(self) -> None:
        """Shift no unit that is in nobody's way, and leave none ashore for the clearance of one that is aboard."""
        worker, problem = self.workers[0], self.start.tables.problem
        worker.resume(self.best)
        if problem.voyage.rules.may_shift:
            worker.searcher.run(Op.TIDY, strict=NEARBY)
            self.best = min(self.best, worker.settle(0), key=_rank)
        if problem.aboard and self.start.homes:
            worker.squeeze_in(self.best.layout)
            self.best = min(self.best, worker.settle(0), key=_rank)

    def _each(self, work: Callable[[int, Worker], list[Candidate]]) -> list[Candidate]:
        """Run every worker on its own thread, and keep the best of what they find."""
        with ThreadPoolExecutor(len(self.workers)) as pool:
            try:
                found = [c for own in pool.map(work, range(len(self.workers)), self.workers) for c in own]
            except BaseException:
                self.budget.should_stop = lambda: True
                raise
        self.best = min([self.best, *found], key=_rank)
        return found


def _rank(candidate: Candidate) -> tuple[float, ...]:
    return tuple(-part for part in candidate.score)
