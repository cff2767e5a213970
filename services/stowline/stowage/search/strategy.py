"""The plan of the search: race several starts, anneal the best, and polish it with SCIP on patches.

Panel levels and walkways shape a whole stow, and small steps cannot change them. So they are raced: each trial asks the
master problem under other assumptions, and the field is cut as the budget is spent.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from stowline.stowage.kernel.state import LAX, NEARBY, WHOLE_DECK, Op
from stowline.stowage.limits import Limit
from stowline.stowage.search.pace import Budget, Pace
from stowline.stowage.search.panels import vary_levels
from stowline.stowage.search.patches import Starts, polish
from stowline.stowage.search.searcher import Guide, Score, Searcher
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


RACE_UNTIL = 0.3
TRIAL_STEPS_PER_UNIT = 3
MOST_STYLES, STYLED_UNITS = 12, 10_000
"""A deck that is filled badly at first stays shut off, so each is filled in several styles: fewer on a large ship."""
TRIAL_HEAT = (0.08, 0.02)
STAGES = (Stage(0.5, 4, 0.15, 0.04, LAX), Stage(0.74, 2, 0.1, 0.03, LAX), Stage(0.94, 1, 0.04, 0.005, NEARBY))
POLISH_UNTIL = 0.985
FIRST_ROUNDS, FIRST_UNTIL = 12, 0.5
REPAIR_STEPS, REPAIR_UNTIL = 1000, 0.4
REPAIR_FOCUS, FOCUS = 0.7, 0.2
TOLERABLE_LOSS = 0.002
"""If mending the order of work costs a greater share of the fares, every step is checked for an order from then on."""
Work = Callable[[int, Worker], list[Candidate]]


class Search:
    def __init__(self, start: Start, limits: list[Limit], budget: Budget, seed: int, threads: int) -> None:
        self.start, self.budget, self.starts = start, budget, Starts()
        self.workers = [
            Worker(start, limits, Searcher(start.tables, limits, f"{seed}/{n}"), Pace(budget)) for n in range(threads)
        ]
        self.units = start.tables.units
        self.best: Candidate
        self.opening: Candidate
        """The first stow with the master problem's mix. It has more promise than one that loads contracts first."""
        self.strict = LAX
        self.ceiling = float("inf")
        """The value at which nothing is left to gain."""
        self.done = threading.Event()
        for worker in self.workers:
            worker.searcher.set(free_walkways=not start.fixed_walkways, focus=FOCUS)
            worker.satisfied = self.satisfied

    def satisfied(self, score: Score) -> bool:
        # When only steps count, one thread's luck must not cut another's work short.
        overtaken = self.done.is_set() and self.budget.deadline is not None
        return overtaken or (score.sound == score.mended == 0 and score.value >= self.ceiling)

    def price_moves(self, price: float, most: int) -> None:
        self._set(move_price=price, move_budget=most)

    def _set(self, **values: float) -> None:
        for worker in self.workers:
            worker.searcher.set(**values)

    def _allow_shifts(self, allowed: bool) -> None:
        self._set(**{name: allowed and self.start.tables.scalars[name] for name in ("may_shift", "may_relocate")})

    def relimit(self, limits: list[Limit]) -> None:
        """Change the limits, and bring the best layout within them."""
        for worker in self.workers:
            worker.limits = limits
            worker.searcher.limit(limits)
        worker = self.workers[0]
        worker.resume(self.best)
        self.best = worker.settle(self.units)

    def first(self) -> None:
        """A valid stow, soon: with every contracted unit, unless that is hard. Its few steps ignore the clock."""
        lead = self.workers[0]
        guide = lead.consult(self.start.levels, usual=True)
        self._allow_shifts(self.start.levels is not None)
        openings = self._on_all(lambda n, worker: self._open(n, worker, guide))
        self.opening, self.best = openings[0], min(openings, key=_rank)
        self._allow_shifts(True)
        for turn in range(FIRST_ROUNDS):
            if self._is_whole() or (turn and lead.pace.progress() >= FIRST_UNTIL):
                break
            self._refine(min(self.units, REPAIR_STEPS) // 2, self._heat())
        if self.best.score.sound < 0:
            self.start.begin(lead.searcher, self.start.least_levels(), guide.quota, afresh=True)
            self.best = min(self.best, lead.settle(0), key=_rank)
        self._note(self.best)

    def _open(self, n: int, worker: Worker, guide: Guide) -> list[Candidate]:
        cold = self.start.levels is None
        worker.build(guide, afresh=cold, contracted_first=cold and n == 1 and self.start.tables.musts > 0)
        if cold:
            worker.balance(LAX, max(2 * self.units, REPAIR_STEPS))
        worker.mend()
        if not cold:
            worker.insert()
        worker.anneal(*self._heat(), min(self.units, REPAIR_STEPS) // 2, strict=NEARBY)
        return [worker.settle(self.units // 8)]

    def _heat(self) -> tuple[float, float]:
        return TRIAL_HEAT if self.start.levels is None else (FROZEN, FROZEN)

    def repair(self, after_stage: Callable[[], None]) -> None:
        """Look a little further for room for what changed. Only contracted cargo or a limit is worth more."""
        self._set(focus=REPAIR_FOCUS)
        self._refine(REPAIR_STEPS, (FROZEN, FROZEN), WHOLE_DECK)
        self._set(focus=FOCUS)
        if not self._is_mended():
            after_stage()
        while not self._is_mended() and self.workers[0].pace.progress() < REPAIR_UNTIL:
            self._refine(REPAIR_STEPS, TRIAL_HEAT)
        if not self._is_mended():
            self.improve(after_stage)

    def _is_whole(self) -> bool:
        """Whether the best stow keeps its limits, and has every unit that must go."""
        self.workers[0].resume(self.best)
        return self.best.score.sound == 0 and not self.workers[0].missing()

    def _is_mended(self) -> bool:
        return self.best.score.mended == 0 and self._is_whole()

    def _refine(self, steps: int, heat: tuple[float, float], strict: int = NEARBY) -> None:
        best = self.best

        def refine(_: int, worker: Worker) -> list[Candidate]:
            worker.resume(best)
            worker.anneal(*heat, steps, strict=strict)
            return [worker.settle(0)]

        self._each(refine)

    def improve(self, after_stage: Callable[[], None]) -> None:
        if not self.budget.has_time_for(0):
            return
        first = self.best
        self.budget.begin()
        # Shifts slow the search and gain little until the stow has its shape, unless contracted cargo needs them.
        self._allow_shifts(not self._is_mended())
        field = self._each(lambda n, worker: self._race(n, worker, first))
        for stage in STAGES:
            after_stage()
            if self.satisfied(self.best.score):
                break
            # The best so far stays in the field: it may be a previous plan that is hard to beat.
            field = sorted([*field, *([] if any(c is self.best for c in field) else [self.best])], key=_rank)
            chosen = field[: stage.field]
            if stage is STAGES[1]:
                self._allow_shifts(True)
            field = self._each(partial(self._stage, stage=stage, field=chosen))
            if (
                field
                and max(candidate.lost for candidate in field)
                > TOLERABLE_LOSS * self.start.tables.typical_fare * self.units
            ):
                self.strict = NEARBY
        after_stage()
        if not self.satisfied(self.best.score) or self.start.levels is not None:
            best = self.best
            self._each(lambda n, worker: self._finish(worker, best))

    def _race(self, n: int, worker: Worker, first: Candidate) -> list[Candidate]:
        found: list[Candidate] = []
        styles = max(2, min(MOST_STYLES, STYLED_UNITS // max(self.units, 1)))
        while worker.pace.progress() < RACE_UNTIL and not self.satisfied(first.score if not found else found[-1].score):
            if n == 0 and not found:
                worker.resume(self.opening if self.start.levels is None else first)
            else:
                afresh = self.start.levels is None or len(found) % 2 == 1
                worker.build(self._new_guide(worker, found, first), afresh=afresh, styles=styles)
                worker.balance(LAX, TRIAL_STEPS_PER_UNIT * self.units)
            worker.anneal(*TRIAL_HEAT, TRIAL_STEPS_PER_UNIT * self.units, until=RACE_UNTIL + 0.05)
            found.append(self._settled(worker))
        return found

    def _new_guide(self, worker: Worker, found: list[Candidate], first: Candidate) -> Guide:
        """The master problem cannot see that panels bar tall cargo's way, so half the trials vary the best levels."""
        if len(found) >= 2 and len(found) % 2 == 0:
            best, tried = min([first, *found], key=_rank).layout.levels, {c.layout.levels.tobytes() for c in found}
            for _ in range(10):
                levels = vary_levels(self.start.tables, best, self.start.choices, worker.searcher.rng)
                if levels.tobytes() not in tried:
                    return worker.consult(levels, usual=False)
        return worker.consult(None, usual=False)

    def _stage(self, n: int, worker: Worker, stage: Stage, field: list[Candidate]) -> list[Candidate]:
        own = field[n :: len(self.workers)] or field[:1]
        found = []
        for turn, candidate in enumerate(own):
            now = worker.pace.progress()
            if now < stage.until:
                worker.resume(candidate)
                until = now + (stage.until - now) / (len(own) - turn)
                worker.anneal_until(stage.hot, stage.cold, until, max(stage.strict, self.strict))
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
        worker.anneal_until(FROZEN, FROZEN, 1.0, WHOLE_DECK)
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

    def _each(self, work: Work) -> list[Candidate]:
        """Keep the best of what the workers find."""
        found = self._on_all(work)
        self.best = min([self.best, *found], key=_rank)
        return found

    def _on_all(self, work: Work) -> list[Candidate]:
        with ThreadPoolExecutor(len(self.workers)) as pool:
            try:
                return [c for own in pool.map(work, range(len(self.workers)), self.workers) for c in own]
            except BaseException:
                self.budget.should_stop = lambda: True
                raise


def _rank(candidate: Candidate) -> tuple[float, ...]:
    return tuple(-part for part in candidate.score)
