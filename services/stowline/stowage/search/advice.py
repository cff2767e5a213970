"""Ask SCIP for a start: the panels' levels, the mix on each deck, and the lanes. SCIP starts from a previous plan."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from stowline.stowage.milp.master import Options, WarmStart, choose, price
from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.arrays import Rows
from stowline.stowage.search.lanes import lane_choices
from stowline.stowage.search.master import Master
from stowline.stowage.search.nesting import price_crossings
from stowline.stowage.search.panels import lowering_order
from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.start import Start


@dataclass(slots=True)
class Starts:
    """How many starts SCIP took, and how many it refused."""

    accepted: int = 0
    rejected: int = 0

    def count(self, accepted: bool | None) -> None:
        self.accepted += accepted is True
        self.rejected += accepted is False


@dataclass(slots=True)
class Adviser:
    start: Start
    rng: random.Random
    starts: Starts

    def advise(
        self, limits: list[Limit], levels: Rows | None, seconds: float | None, *, usual: bool, lanes: bool
    ) -> Guide:
        """Under some panel levels, or under those that SCIP chooses."""
        start, params = self.start, self.start.encoding.params
        fill = params.fill if usual else self.rng.uniform(*params.other_fills)
        sorting = 1.0 if usual else self.rng.uniform(*params.other_sortings)
        master = Master(start.encoding, limits, start.choices, fill, sorting)
        if levels is None:
            levels = self._choose_levels(master, usual or self.rng.random() < params.lengthwise, seconds)
        master.mix.made = {(*key, int(levels[key])) for key in start.choices}
        amounts, duals = price(master.mix)
        if params.crossing_price and price_crossings(master, amounts, self.rng):
            amounts, duals = price(master.mix)
        guide = master.guide(levels, amounts, duals)
        guide = self._with_lanes(master, guide, seconds) if lanes else guide
        guide.by_ends = params.by_ends if usual or self.rng.random() < params.trials_by_ends else 0.0
        return guide

    def _choose_levels(self, master: Master, lengthwise: bool, seconds: float | None) -> Rows:
        """A panel is lowered only with all before it, so that ways lead to it and continuing cargo keeps its floor."""
        encoding, choices, planned = self.start.encoding, self.start.choices, self.start.levels
        levels = np.zeros((encoding.problem.legs + 1, len(encoding.decks.panels)), np.int32)
        for key, allowed in choices.items():
            levels[key] = allowed[0]
        master.mix.made = {(*key, allowed[0]) for key, allowed in choices.items() if len(allowed) == 1}
        were: set[Hashable] = set() if planned is None else {(*key, int(planned[key])) for key in choices}
        options = Options(cost=encoding.params.panel_price * encoding.typical_fare)
        for d in dict.fromkeys(d for d, _, _ in encoding.decks.panels):
            order = lowering_order(encoding, d, choices, self.rng, lengthwise)
            for leg in encoding.problem.open_legs:
                usable = [p for p in order if any(choices[leg, p])]
                for before, p in zip([None, *usable], usable, strict=False):
                    own = [(leg, p, level) for level in choices[leg, p] if level and len(choices[leg, p]) > 1]
                    options.groups += [list(own)] if own else []
                    needs = [(key, (leg, before, key[2])) for key in own if before is not None]
                    # The previous plan has shown that its own panels can be reached.
                    options.needs += [(key, other) for key, other in needs if key not in were or other in were]
        made = self._choose(master, options, were, seconds)
        for leg, p, level in (
            key for group in options.groups for key in group if key in made and isinstance(key, tuple)
        ):
            levels[leg, p] = level
        return levels

    def _with_lanes(self, master: Master, guide: Guide, seconds: float | None) -> Guide:
        """The mix by floor area says which widths each deck needs. SCIP then chooses lanes and mix together."""
        plans = lane_choices(master, guide, self.start.mark_items, self.rng)
        options = Options([[(d, n) for n in range(len(own))] for d, own in plans.items()])
        made = self._choose(master, options, {(d, 0) for d in plans}, seconds)
        chosen = {d: next((n for n in range(len(own)) if (d, n) in made), 0) for d, own in plans.items()}
        master.mix.made |= set(chosen.items())
        guide = master.guide(guide.levels, *price(master.mix))
        guide.lanes = {d: plans[d][n].lanes for d, n in chosen.items()}
        return guide

    def _choose(self, master: Master, options: Options, were: set[Hashable], seconds: float | None) -> set[Hashable]:
        if not options.groups:
            return set()
        start = None if self.start.levels is None else WarmStart(were, self._planned_amounts(master))
        made, accepted = choose(master.mix, options, start, seconds)
        self.starts.count(accepted)
        return made

    def _planned_amounts(self, master: Master) -> list[float]:
        """The previous plan's units, shared out over their kinds' tiers."""
        encoding, marks = self.start.encoding, self.start.marks_at(self.start.levels)
        kinds = encoding.arrays["lots"]["kind"]
        planned = Counter(
            zip(kinds[marks["lot"]].tolist(), marks["deck"].tolist(), marks["level"].tolist(), strict=True)
        )
        units = np.bincount(kinds, encoding.arrays["lots"]["units"])
        return [planned[c.tier.kind, c.deck, c.level] * c.tier.units / units[c.tier.kind] for c in master.columns]
