"""One thread of the search: it tries starts, anneals them, and keeps them fit to be worked in order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stowline.stowage.problem import Hold
from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.items import in_order
from stowline.stowage.search.encoding.tables import Table
from stowline.stowage.search.kernel.order import STUCK
from stowline.stowage.search.kernel.state import LAX, NEARBY, WHOLE_DECK, Op
from stowline.stowage.search.master import Master
from stowline.stowage.search.pace import Pace
from stowline.stowage.search.searcher import Guide, Layout, Score, Searcher
from stowline.stowage.search.start import Start

FILL = 0.9
"""The share of a floor that slots usually cover. Trials after the first vary it, for other panels and mixes."""
FROZEN, WARM = 1e-3, (0.08, 0.02)
"""Temperatures in typical fares: one that takes no loss, and the ends of a short cooling."""
SLICES = 32
BALANCE_STEPS = 100
INSERT_TRIES, INSERT_STEPS = 12, 150
GIVE_WAY_STEPS = 200


@dataclass(frozen=True, slots=True)
class Candidate:
    score: Score
    layout: Layout
    guide: Guide
    lost: float = 0.0
    """The value that it gave up for an order of work."""


class Worker:
    def __init__(self, start: Start, limits: list[Limit], searcher: Searcher, pace: Pace) -> None:
        self.start, self.limits, self.searcher, self.pace = start, limits, searcher, pace
        self.guide: Guide
        self.satisfied: Callable[[Score], bool] = lambda _: False

    def consult(self, levels: Table | None, *, usual: bool) -> Guide:
        """The master problem's advice under some panel levels, or under those that it chooses."""
        rng, start, left = self.searcher.rng, self.start, self.pace.budget.seconds_left()
        master = Master(start.tables, self.limits, start.choices, FILL if usual else rng.uniform(0.75, 1.0))
        if levels is None:
            levels = master.choose_levels(rng, usual or rng.random() < 0.6, left and max(0.05, left / 10))
        return master.advise(levels)

    def build(self, guide: Guide, *, afresh: bool, styles: int = 1, contracted_first: bool = False) -> None:
        """Fill the decks to the guide's quotas, each in the best of some styles."""
        searcher, start, self.guide = self.searcher, self.start, guide
        start.begin(searcher, guide.levels, guide.quota, afresh=afresh)
        kept = len(searcher.layout().items) > len(start.held) and guide.levels is start.levels
        if contracted_first:
            self._load_contracted()
        self._fill(guide.quota, styles)
        # A new stow may be over a limit until it is annealed. A previous plan is not given up for such a one.
        searcher.run(Op.OFFER if kept or contracted_first else Op.KEEP)

    def _fill(self, quota: Table, styles: int) -> None:
        """The farthest deck comes first, so that ways to it stay open."""
        searcher, items, left = self.searcher, self.searcher.layout("now").items, quota.copy()
        np.subtract.at(left, (self.start.tables.arrays["lots"]["kind"][items["lot"]], items["deck"]), 1)
        searcher.follow(replace(self.guide, quota=left))
        for d in reversed(range(len(self.start.walkways))):
            searcher.run(Op.BUILD, deck_arg=d, steps=styles)

    def _load_contracted(self) -> None:
        """Into the empty ship, on any deck. That packs worse, but seldom leaves one of them ashore."""
        kinds = self.start.tables.arrays["kinds"]
        must = np.broadcast_to(kinds["must"][:, None], self.guide.quota.shape)
        self._fill(self.guide.quota * must, 1)
        self._fill(must * self.start.tables.units, 1)
        self.searcher.run(Op.KEEP)

    def resume(self, candidate: Candidate) -> None:
        self.guide = candidate.guide
        self.searcher.follow(candidate.guide)
        self.start.house(self.searcher, candidate.layout.levels)
        self.searcher.load(candidate.layout)

    def candidate(self) -> Candidate:
        return Candidate(self.searcher.score, self.searcher.layout(), self.guide)

    def anneal(self, hot: float, cold: float, steps: int, *, until: float = math.inf, strict: int = LAX) -> None:
        """Cool from `hot` to `cold` typical fares in so many steps, unless progress reaches `until` first.

        The clock changes no step, so runs with one seed try the same starts.
        """
        self.searcher.set(strict=strict)
        for n in range(SLICES):
            if self.pace.progress() >= until or self.satisfied(self.searcher.score):
                break
            count = steps * (n + 1) // SLICES - steps * n // SLICES
            self.searcher.anneal(count, hot * (cold / hot) ** (n / SLICES))
            self.pace.steps += count

    def anneal_until(self, hot: float, cold: float, until: float, strict: int) -> None:
        """The same, over as many steps as there is time for."""
        pace, searcher, began = self.pace, self.searcher, self.pace.progress()
        searcher.set(strict=strict)
        while (now := pace.progress()) < until and not self.satisfied(searcher.score):
            pace.take(partial(searcher.anneal, heat=hot * (cold / hot) ** ((now - began) / (until - began))))

    def insert(self) -> None:
        """Make room for the units that must go, one at a time. A dear place is taken only after looking further."""
        searcher, tables, tries = self.searcher, self.start.tables, 0
        searcher.run(Op.REVERT)
        while searcher.world["missing"] and tries < INSERT_TRIES:
            cheap = searcher.score.value + tables.must_worth - 4 * tables.typical_fare
            for _ in range(max(1, INSERT_TRIES // 2 // int(searcher.world["missing"]))):
                searcher.run(Op.INSERT, steps=INSERT_STEPS, strict=NEARBY)
                tries += 1
                if searcher.score.value >= cheap:
                    break
            searcher.run(Op.REVERT)

    def give_way(self, crowded: Candidate) -> Candidate:
        """Move units out of the slots of cargo aboard, unless some of them then find no place."""
        before = crowded.layout
        self.resume(crowded)
        if self.searcher.admit(replace(before, items=in_order(before.items)), tight=False).all():
            return crowded
        self.anneal(FROZEN, FROZEN, GIVE_WAY_STEPS, strict=NEARBY)
        roomy = self.settle(0)
        all_go = Counter(roomy.layout.items["lot"].tolist()) >= Counter(before.items["lot"].tolist())
        return roomy if all_go and roomy.score[:2] >= crowded.score[:2] else crowded

    def mend(self) -> int:
        """Go back to the best layout, less the units that no order of work can take. Returns how many those are."""
        searcher, problem, world = self.searcher, self.start.tables.problem, self.searcher.world
        searcher.run(Op.REVERT)
        firsts = np.concatenate([[0], np.cumsum(world["now"]["count"])])
        layout = searcher.layout()
        stuck = np.zeros(len(layout.items), bool)
        for leg in problem.open_legs:
            for call in (leg, leg + 1):
                searcher.run(Op.ORDER, call_arg=call, leg_arg=leg, tracing=False)
                turns = world["turns"][: world["turn_count"]]
                turns = turns[turns["ramp"] == STUCK]
                stuck[firsts[turns["deck"]] + turns["index"]] = True
        stuck &= layout.items["hold"] != Hold.ABOARD
        if stuck.any():
            stuck |= np.isin(layout.items["twin"], layout.items["twin"][stuck]) & (layout.items["twin"] != 0)
            searcher.load(Layout(layout.items[~stuck], layout.levels, layout.walkways))
        return int(stuck.sum())

    def balance(self, strict: int, most: int) -> None:
        """Anneal until the layout is within its limits. That comes before the clock: the other answer is no cargo."""
        searcher = self.searcher
        searcher.set(strict=strict)
        for _ in range(-(-most // BALANCE_STEPS)):
            if searcher.world["score"]["breach"] == 0:
                break
            searcher.anneal(BALANCE_STEPS, FROZEN)
            self.pace.steps += BALANCE_STEPS

    def settle(self, steps: int) -> Candidate:
        """The best layout, with an order of work, and within its limits if any can be."""
        before = self.searcher.score.value
        # The quick check nearly always does. If it lets a deadlock through, the thorough one has a few steps.
        for strict, count, most in ((NEARBY, steps, 2000), (WHOLE_DECK, steps // 8, 400)):
            if not self.mend() and self.searcher.score.sound == 0:
                break
            self.balance(strict, most)
            self.anneal(FROZEN, FROZEN, count, until=1.0, strict=strict)
        return replace(self.candidate(), lost=before - self.searcher.score.value)
