"""One thread of the search: it builds starts and anneals them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.advice import Adviser, Starts
from stowline.stowage.search.encoding.arrays import Rows
from stowline.stowage.search.encoding.items import Layout
from stowline.stowage.search.kernel.state import Command
from stowline.stowage.search.pace import Goal, Pace
from stowline.stowage.search.searcher import Guide, Score, Searcher
from stowline.stowage.search.start import Start

SLICES = 32
"""A cooling looks at the clock so often."""


@dataclass(frozen=True, slots=True)
class Candidate:
    score: Score
    layout: Layout
    guide: Guide

    def promise(self, order: float) -> tuple[float, float, float]:
        """Its score, with only a share of what is for files and blocks."""
        score = self.score
        return score.sound, score.mended, score.earned + order * (score.value - score.earned)


class Worker:
    def __init__(self, start: Start, limits: list[Limit], searcher: Searcher, pace: Pace, goal: Goal) -> None:
        self.start, self.limits, self.searcher, self.pace, self.goal = start, limits, searcher, pace, goal
        self.params, self.starts = start.encoding.params, Starts()
        self.guide: Guide

    def consult(self, levels: Rows | None, *, usual: bool, lanes: bool = False) -> Guide:
        """SCIP's advice under some panel levels, or under those that it chooses."""
        left = self.pace.budget.seconds_left()
        seconds = left and max(0.05, left / 10)
        adviser = Adviser(self.start, self.searcher.rng, self.starts)
        return adviser.advise(self.limits, levels, seconds, usual=usual, lanes=lanes)

    def build(
        self,
        guide: Guide,
        *,
        afresh: bool,
        styles: int = 1,
        contracted_first: bool = False,
        confined_first: bool = False,
    ) -> None:
        """Fill the decks to the guide's quotas, each in the best of some styles."""
        searcher, start, self.guide = self.searcher, self.start, guide
        start.begin(searcher, guide.levels, guide.quota, afresh=afresh)
        kept = searcher.world["now"]["count"].sum() > len(start.held) and guide.levels is start.levels
        if contracted_first or confined_first:
            self._load_confined()
        if contracted_first:
            self._load_contracted()
        self._fill(guide.quota, styles)
        # A new stow may be over a limit until it is annealed. A previous plan is not given up for such a one.
        searcher.run(Command.OFFER if kept or contracted_first else Command.KEEP)

    def face(self) -> None:
        """Turn the best stow's units round where that spares drivers or evens a file."""
        self.searcher.run(Command.REVERT)
        for d in range(len(self.start.walkways) if self.start.encoding.problem.is_steered else 0):
            # With drivers to spare it finds a deck's whole order of work again, which is too slow for overtime.
            if not self.searcher.world["task"]["spared"] or self.pace.budget.has_time_for(0):
                self.searcher.run(Command.FACE, deck=d)

    def _fill(self, quota: Rows, styles: int) -> None:
        """The farthest deck comes first, so that ways to it stay open."""
        searcher, arrays, quota = self.searcher, self.start.encoding.arrays, quota.copy()
        for d in reversed(range(len(self.start.walkways))):
            searcher.follow(replace(self.guide, quota=quota))
            searcher.run(Command.BUILD, deck=d, steps=styles)
            if d:  # What must go and found no place is owed by the next deck.
                lots = searcher.world["now"]["items"][d, : searcher.world["now"]["count"][d]]["lot"]
                short = quota[:, d] - np.bincount(arrays["lots"]["kind"][lots], minlength=len(quota))
                quota[:, d - 1] += short.clip(0) * arrays["kinds"]["must"]

    def _load_confined(self) -> None:
        """Contracted cargo that must stand in a designated area. Cargo for a later port would otherwise fill those."""
        kinds = self.start.encoding.sorting.kinds
        confined = np.array([kind.must and any(bars.tags for bars in kind.bars.values()) for kind in kinds], bool)
        if confined.any():
            self._fill_on_any_deck(confined)

    def _load_contracted(self) -> None:
        """Into the empty ship, on any deck. That packs worse, but seldom leaves one of them ashore."""
        self._fill_on_any_deck(self.start.encoding.arrays["kinds"]["must"])
        self.searcher.run(Command.KEEP)

    def _fill_on_any_deck(self, kinds: Rows) -> None:
        """The flagged kinds, where the guide has them, and then wherever they fit. The guide counts only floor area."""
        flagged = np.broadcast_to(kinds[:, None], self.guide.quota.shape)
        self._fill(self.guide.quota * flagged, 1)
        self._fill(flagged * self.start.encoding.units, 1)

    def resume(self, candidate: Candidate) -> None:
        self.guide = candidate.guide
        self.searcher.follow(candidate.guide)
        self.searcher.set_marks(self.start.marks_at(candidate.layout.levels))
        self.searcher.resume(candidate.layout)

    def candidate(self) -> Candidate:
        return Candidate(self.searcher.score, self.searcher.layout(), self.guide)

    def anneal(self, hot: float, cold: float, steps: int, *, until: float = math.inf, to_goal: bool = True) -> None:
        """Cool from `hot` to `cold` typical fares in so many steps, unless progress reaches `until` first.

        The clock changes no step, so runs with one seed try the same starts.
        """
        for n in range(SLICES):
            if self.pace.progress() >= until or (to_goal and self.is_done()):
                break
            count = steps * (n + 1) // SLICES - steps * n // SLICES
            self.searcher.anneal(count, hot * (cold / hot) ** (n / SLICES))
            self.pace.steps += count

    def anneal_until(self, hot: float, cold: float, until: float) -> None:
        """The same, over as many steps as there is time for."""
        pace, began = self.pace, self.pace.progress()
        while (now := pace.progress()) < until and not self.is_done():
            pace.take(
                partial(self.searcher.anneal, heat=hot * (cold / hot) ** ((now - began) / (until - began))), until
            )

    def is_done(self) -> bool:
        return self.goal.is_met(self.searcher.score)

    def insert(self) -> None:
        """Make room for the units that must go, one at a time."""
        searcher, encoding, params, tries = self.searcher, self.start.encoding, self.params, 0
        searcher.run(Command.REVERT)
        while searcher.missing and tries < params.insert_tries:
            cheap = searcher.score.value + encoding.must_worth - params.cheap_insertion * encoding.typical_fare
            for _ in range(max(1, params.insert_tries // 2 // searcher.missing)):
                searcher.run(Command.INSERT, steps=params.insert_steps)
                tries += 1
                if searcher.score.value >= cheap:
                    break
            searcher.run(Command.REVERT)

    def balance(self, until: float = 1.0) -> None:
        """Anneal until the stow is within its limits. Once progress has passed `until`, shed optional cargo instead."""
        steps = max(self.params.balance_steps, 2 * self.start.encoding.units) // SLICES
        for n in range(SLICES):
            if self.searcher.world["score"]["breach"] == 0:
                return
            is_late = self.pace.budget.deadline is not None and self.pace.progress() >= until
            if is_late and n * steps >= self.params.opening_steps:
                break
            self.searcher.anneal(steps, self.params.frozen)
            self.pace.steps += steps
        self.searcher.run(Command.SHED)

    def settle(self) -> Candidate:
        """The best stow, within its limits if any can be."""
        if self.searcher.score.sound < 0:
            self.searcher.run(Command.REVERT)
            self.balance()
        return self.candidate()
