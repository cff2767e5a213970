"""The search's threads, and the best stow that any of them has found."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.kernel.state import NEARBY, Op
from stowline.stowage.search.pace import Budget, Pace
from stowline.stowage.search.patches import Starts
from stowline.stowage.search.searcher import Score, Searcher
from stowline.stowage.search.start import Start
from stowline.stowage.search.worker import Candidate, Worker

Work = Callable[[int, Worker], list[Candidate]]
FOCUS = 0.2
"""The share of the steps that are made where a previous plan has changed."""


def ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The best first."""
    return sorted(candidates, key=lambda candidate: candidate.score, reverse=True)


class Team:
    def __init__(self, start: Start, limits: list[Limit], budget: Budget, seed: int, threads: int) -> None:
        self.start, self.budget, self.starts = start, budget, Starts()
        self.workers = [
            Worker(start, limits, Searcher(start.tables, limits, f"{seed}/{n}"), Pace(budget)) for n in range(threads)
        ]
        self.lead, self.units = self.workers[0], start.tables.units
        self.best: Candidate
        self.ceiling = math.inf
        """The value at which nothing is left to gain."""
        self._done = threading.Event()
        self.set(free_walkways=not start.fixed_walkways, focus=FOCUS)
        for worker in self.workers:
            worker.satisfied = self.satisfied

    def satisfied(self, score: Score) -> bool:
        # When only steps count, one thread's luck must not cut another's work short.
        overtaken = self._done.is_set() and self.budget.deadline is not None
        return overtaken or (score.sound == score.mended == 0 and score.value >= self.ceiling)

    def note(self, candidate: Candidate) -> Candidate:
        """Tell the other threads if there is nothing left to gain."""
        if self.satisfied(candidate.score):
            self._done.set()
        return candidate

    def share_out_budget(self) -> None:
        """Progress counts from now, however long the first plan took."""
        self.budget.began = time.monotonic()
        for worker in self.workers:
            worker.pace.steps = 0

    def set(self, **values: float) -> None:
        for worker in self.workers:
            worker.searcher.set(**values)

    def allow_shifts(self, allowed: bool) -> None:
        self.set(**{name: allowed and self.start.tables.scalars[name] for name in ("may_shift", "may_relocate")})

    def relimit(self, limits: list[Limit]) -> None:
        for worker in self.workers:
            worker.limits = limits
            worker.searcher.limit(limits)
        self.rescore()

    def rescore(self, rivals: Iterable[Candidate] = ()) -> None:
        """Judge the best stow and its rivals by new limits or prices, and bring them within those limits."""
        judged = []
        for candidate in (self.best, *rivals):
            self.lead.resume(candidate)
            judged.append(self.lead.settle(self.units))
        self.best = ranked(judged)[0]

    def missing(self) -> int:
        """How many units the best stow leaves ashore that must go, and have a deck that takes them."""
        return int(self.start.tables.musts_ashore(self.best.layout.items).sum())

    def refine(self, steps: int, heat: tuple[float, float]) -> None:
        best = self.best

        def work(_: int, worker: Worker) -> list[Candidate]:
            worker.resume(best)
            worker.anneal(*heat, steps, strict=NEARBY)
            return [worker.settle(steps // 4)]

        self.each(work)

    def tidy(self) -> None:
        """Shift no unit that is in nobody's way, and leave cargo aboard its slots if that costs no cargo."""
        problem = self.start.tables.problem
        if problem.voyage.rules.may_shift:
            self.lead.resume(self.best)
            self.lead.searcher.run(Op.TIDY, strict=NEARBY)
            self.keep([self.lead.settle(0)])
        if problem.aboard and self.start.homes:
            self.best = self.lead.give_way(self.best)

    def keep(self, found: list[Candidate]) -> None:
        self.best = ranked([self.best, *found])[0]

    def each(self, work: Work) -> list[Candidate]:
        """Keep the best of what the workers find."""
        found = self.on_all(work)
        self.keep(found)
        return found

    def on_all(self, work: Work) -> list[Candidate]:
        with ThreadPoolExecutor(len(self.workers)) as pool:
            try:
                return [c for own in pool.map(work, range(len(self.workers)), self.workers) for c in own]
            except BaseException:
                self.budget.should_stop = lambda: True
                raise
