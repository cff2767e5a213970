"""The search's threads, and the best stow that any of them has found."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.kernel.state import NOBODY, Command
from stowline.stowage.search.pace import Budget, Goal, Pace
from stowline.stowage.search.searcher import Searcher
from stowline.stowage.search.start import Start
from stowline.stowage.search.worker import Candidate, Worker

Work = Callable[[int, Worker], list[Candidate]]


def ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The best first."""
    return sorted(candidates, key=lambda candidate: candidate.score, reverse=True)


class Team:
    def __init__(self, start: Start, limits: list[Limit], budget: Budget, seed: int, threads: int) -> None:
        self.start, self.budget, self.params = start, budget, start.encoding.params
        self.goal = Goal(shared=budget.deadline is not None)
        self.workers = [
            Worker(start, limits, Searcher(start.encoding, limits, f"{seed}/{n}"), Pace(budget), self.goal)
            for n in range(threads)
        ]
        self.lead, self.units = self.workers[0], start.encoding.units
        self.best: Candidate
        self.set(free_walkways=not start.fixed_walkways, focus=self.params.focus, spared=NOBODY)

    def meets_goal(self, candidate: Candidate) -> bool:
        return self.goal.is_met(candidate.score)

    def share_out_budget(self) -> None:
        """Progress counts from now, however long the first plan took."""
        self.budget.began = time.monotonic()
        for worker in self.workers:
            worker.pace.steps = 0

    def set(self, **values: float) -> None:
        for worker in self.workers:
            worker.searcher.set(**values)

    def allow_shifts(self, allowed: bool) -> None:
        self.set(**{name: allowed and self.start.encoding.scalars[name] for name in ("may_shift", "may_relocate")})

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
            judged.append(self.lead.settle())
        self.best = ranked(judged)[0]

    def missing(self) -> int:
        """How many units the best stow leaves ashore that must go, and have a deck that takes them."""
        return int(self.start.encoding.musts_ashore(self.best.layout.items).sum())

    def refine(
        self, steps: int, heat: tuple[float, float], *, until: float = float("inf"), to_goal: bool = True
    ) -> None:
        best = self.best

        def work(_: int, worker: Worker) -> list[Candidate]:
            worker.resume(best)
            worker.anneal(*heat, steps, until=until, to_goal=to_goal)
            return [worker.settle()]

        self.each(work)

    def spare(self, who: int, stow: Candidate) -> Candidate:
        """Price the awkward moves of DRIVERS or EVERYONE from now on. The stow gets ways to suit, and is the best."""
        lead = self.lead
        if lead.searcher.world["task"]["spared"] >= who:
            return stow
        lead.resume(stow)
        self.set(spared=who)
        lead.searcher.run(Command.KEEP)
        lead.face()
        self.best = lead.settle()
        return self.best

    def face(self) -> None:
        self.lead.resume(self.best)
        self.lead.face()
        self.keep([self.lead.settle()])

    def unshift(self) -> None:
        """Shift no unit that is in nobody's way."""
        if self.start.encoding.problem.voyage.rules.may_shift:
            self.lead.resume(self.best)
            self.lead.searcher.run(Command.TIDY)
            self.keep([self.lead.settle()])

    def confirm_ways(self) -> None:
        """Find every way anew, as the lists will from the plan alone, and make good what has none.

        A step may inherit a way from a neighbour that has since gone, and no search would find that again.
        """
        lead = self.lead
        for _ in range(self.params.confirm_rounds if self.start.encoding.problem.is_steered else 0):
            layout, missing = self.best.layout, self.missing()
            lead.resume(self.best)
            lead.searcher.admit(layout.in_order())
            if lead.searcher.world["now"]["count"].sum() == len(layout.items):
                return
            if lead.searcher.missing > missing:
                lead.insert()
            self.best = lead.settle()

    def keep(self, found: list[Candidate]) -> None:
        # A stow that has all there is to earn is not given up for a tidier one.
        self.best = max([self.best, *found], key=lambda c: (self.goal.is_reached_by(c.score), c.score))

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
