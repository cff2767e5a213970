"""What a stow leaves of each limit on weight and stability, to try single units against."""

from __future__ import annotations

import math

import numpy as np

from stowline.stowage.geometry.footprints import Table
from stowline.stowage.girder import Floats
from stowline.stowage.problem import Problem, Stow, Stowed
from stowline.stowage.rules.limits import deck_weight, linear_limits
from stowline.stowage.rules.totals import added_up, panel_moment, weighed_lots


class Spare:
    def __init__(self, problem: Problem, stow: Stow) -> None:
        self._problem, self._levels = problem, stow.levels
        table = Table(problem, stow.units)
        loads, weighed = table.loads(table.levels(stow.levels)), np.isin(table.lot, weighed_lots(problem)).astype(float)
        near = [
            added_up(problem, loads[:, on], table.length[on], weighed[on], panel_moment(problem.ship, levels))
            for on, levels in zip(map(table.during, range(problem.legs)), stow.levels, strict=True)
        ]
        self._rows = [row for row in linear_limits(problem, near) if row.price == math.inf]
        self._decks = [(deck, leg) for deck in problem.ship.decks for leg in problem.open_legs]
        rows = [-row.excess(near[row.leg]) for row in self._rows]
        decks = [deck_weight(problem, deck, leg) for deck, leg in self._decks] - self._on_decks(table).sum(axis=1)
        self.left: Floats = np.concatenate([rows, decks])
        """Of each limit, and then of each deck's weight on each leg."""

    def taken_by(self, units: list[Stowed]) -> Floats:
        """By unit, what it takes of each figure of `left`."""
        table = Table(self._problem, units)
        loads = table.loads(table.levels(self._levels))
        rows = [row.each(loads, table.length) * table.during(row.leg) for row in self._rows]
        return np.vstack([*rows, self._on_decks(table)]).T

    def _on_decks(self, table: Table) -> Floats:
        return np.array([table.weight * table.on(deck.id) * table.during(leg) for deck, leg in self._decks])
