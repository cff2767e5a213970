"""The ship's room as a linear programme, which answers many small questions quickly.

Its rows are those of the bound: the floor that each kind of cargo may use under each set of panels, lanes, and weights.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from pyscipopt import LP

from stowline.stowage.milp.bound.relaxation import Relaxation
from stowline.stowage.problem import Hold, Problem

Counts = Mapping[int, float]
"""Units by lot."""
MOST_SLACK = 2.0
"""No stow wastes more than half of what the rows allow."""


class Floor:
    def __init__(self, problem: Problem) -> None:
        """No answer takes more of a lot than it has units."""
        self._lots = lots = {index: lot for index, lot in enumerate(problem.lots) if lot.hold != Hold.ABOARD}
        # Each lot gets a fare of its own, by which its variable is known afterwards.
        named = [
            replace(lot, cargo=replace(lot.cargo, revenue=index + 1), units=lot.units * math.ceil(MOST_SLACK))
            if index in lots
            else lot
            for index, lot in enumerate(problem.lots)
        ]
        rules = problem.voyage.rules.model_copy(update={"continuing_cargo": "fixed"})
        fixed = replace(problem, voyage=problem.voyage.model_copy(update={"rules": rules}), lots=named)
        programme = Relaxation(fixed, strict=False).programme
        self._column = {int(gain) - 1: column for column, gain in enumerate(programme.gain) if gain}
        self._lp = lp = LP(sense="maximize")
        lp.addCols([[] for _ in programme.low], lbs=programme.low, ubs=programme.high)
        lp.addRows(
            [list(terms.items()) for terms, _, _ in programme.rows],
            [-lp.infinity() if least is None else least for _, least, _ in programme.rows],
            [lp.infinity() if most is None else most for _, _, most in programme.rows],
        )
        self._set: dict[int, tuple[float, float, float]] = {}

    def most(self, lot: int, beside: Counts) -> int:
        """No plan carries more of a lot beside these."""
        found = self.best(beside, {lot: len(self._lots[lot].units)}, {lot: 1.0})
        return math.floor((found or 0.0) + 1e-6)

    def best(self, fixed: Counts, offered: Counts, fares: Counts, slack: float = 1.0) -> float | None:
        """What the offered units earn at most, if each takes `slack` times its room. None: `fixed` is too much."""
        for lot, column in self._column.items():
            least = fixed.get(lot, 0.0) * slack
            wanted = least, least + offered.get(lot, 0.0) * slack, fares.get(lot, 0.0) * (lot in offered)
            if self._set.get(lot) != wanted:
                self._lp.chgBound(column, *wanted[:2])
                self._lp.chgObj(column, wanted[2])
                self._set[lot] = wanted
        if not self._column:
            return 0.0
        self._lp.solve()
        return float(self._lp.getObjVal()) / slack if self._lp.isOptimal() else None

    def slack(self, units: Counts, most: float = MOST_SLACK) -> float:
        """The most times their room that these units could take, up to `most`, and still fit."""
        low, high = 0.5, most
        if self.best(units, {}, {}, most) is not None:
            return most
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (low, middle) if self.best(units, {}, {}, middle) is None else (middle, high)
        return low
