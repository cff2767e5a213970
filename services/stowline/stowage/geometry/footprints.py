"""Stowed units as columns of numbers, so that thousands can be compared at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from stowline.domain.plan import Levels
from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.runs import Floats, Ints, Mask
from stowline.stowage.problem import Problem, Stowed

TOUCHING = 0.0019
"""Shapes are taken in by this much on each side, so that those which only touch do not meet."""
Shapes = NDArray[np.object_]


class Table:
    def __init__(self, problem: Problem, units: Sequence[Stowed]) -> None:
        self.problem, self.units = problem, units
        self.decks = {deck.id: index for index, deck in enumerate(problem.ship.decks)}
        places: Floats = np.array([(u.x, u.y, u.heading) for u in units], dtype=float).reshape(-1, 3)
        self.x, self.y, self.heading = places.T
        numbers = [(u.lot, self.decks[u.deck], u.first, u.end, u.facing == "fore") for u in units]
        self.lot, self.deck, self.first, self.end, self.ahead = np.array(numbers, dtype=np.intp).reshape(-1, 5).T
        lots, of_lot = np.unique(self.lot, return_inverse=True)
        cargo = [problem.lots[lot].cargo for lot in lots.tolist()]
        sizes = [(c.length, c.width, c.slot_length, c.slot_width, c.height, c.weight, c.lcg, c.vcg) for c in cargo]
        columns: Floats = np.array(sizes, dtype=float).reshape(-1, 8)[of_lot].T
        self.length, self.width, self.slot_length, self.slot_width = columns[:4]
        self.height, self.weight, self.lcg, self.vcg = columns[4:]
        reported = {unit.lot: unit for unit in problem.aboard}
        self.actual = np.zeros(len(units), dtype=bool)
        """Aboard, and at the place that was reported."""
        self._loaded_now = np.isin(self.lot, [unit.lot for unit in problem.aboard if unit.first == problem.sailed])
        for i in np.flatnonzero(np.isin(self.lot, list(reported))).tolist():
            self.actual[i] = same_place(units[i], reported[units[i].lot])
        self._shifted = [(i, unit.shifted) for i, unit in enumerate(units) if unit.shifted]
        self._touching: dict[tuple[str, str], tuple[Ints, Ints]] = {}

    def __len__(self) -> int:
        return len(self.units)

    def cargo(self, i: int) -> Cargo:
        return self.problem.lots[self.units[i].lot].cargo

    def on(self, deck: str) -> Mask:
        return self.deck == self.decks[deck]

    def during(self, leg: int) -> Mask:
        return (self.first <= leg) & (leg < self.end)

    def shifted(self, call: int) -> Mask:
        found = np.zeros(len(self), dtype=bool)
        found[[i for i, calls in self._shifted if call in calls]] = True
        return found

    def reported_at(self, call: int) -> Mask:
        """Loaded already at this call, and so in the way of what loads next."""
        return self._loaded_now & (self.first == call) & (call == self.problem.sailed)

    def standing(self, call: int, *, loading: bool) -> Mask:
        through = (self.first < call) & (call < self.end) & ~self.shifted(call)
        return through | self.reported_at(call) if loading else through

    def moving(self, call: int, *, loading: bool) -> Mask:
        own = (self.first == call) & ~self.reported_at(call) if loading else self.end == call
        return own | self.shifted(call)

    @cached_property
    def _claims(self) -> tuple[Floats, Floats]:
        """A unit that is aboard claims only its body."""
        return np.where(self.actual, self.length, self.slot_length), np.where(self.actual, self.width, self.slot_width)

    def claimed(self, i: int) -> tuple[float, float]:
        return float(self._claims[0][i]), float(self._claims[1][i])

    @cached_property
    def claims(self) -> Floats:
        """The bounds of the floor that each takes."""
        return self._bounds(self._claims[0] - 2 * TOUCHING, self._claims[1] - 2 * TOUCHING)

    @cached_property
    def slots(self) -> Floats:
        return self._bounds(self.slot_length, self.slot_width)

    @cached_property
    def bodies(self) -> Floats:
        return self._bounds(self.length, self.width)

    def _bounds(self, length: Floats, width: Floats) -> Floats:
        cos, sin = np.abs(np.cos(np.radians(self.heading))), np.abs(np.sin(np.radians(self.heading)))
        dx, dy = (length * cos + width * sin) / 2, (length * sin + width * cos) / 2
        return np.column_stack([self.x - dx, self.y - dy, self.x + dx, self.y + dy])

    def shapes(self, which: Ints, *, body: bool = False) -> Shapes:
        """The floor that each claims, or its body."""
        length, width = (self.length, self.width) if body else self._claims
        along = (length[which, None] / 2 - TOUCHING) * np.array([-1, 1, 1, -1])
        across = (width[which, None] / 2 - TOUCHING) * np.array([-1, -1, 1, 1])
        cos, sin = np.cos(np.radians(self.heading[which, None])), np.sin(np.radians(self.heading[which, None]))
        x, y = self.x[which, None] + along * cos - across * sin, self.y[which, None] + along * sin + across * cos
        return shapely.polygons(np.stack([x, y], axis=-1))

    def touching(self, panelled: Deck, deck: str) -> tuple[Ints, Ints]:
        """Pairs of a unit on `deck` and a panel of the hoistable deck that it is on or under."""
        if (panelled.id, deck) not in self._touching:
            here = np.flatnonzero(self.on(deck))
            panels = shapely.STRtree([shapely.Polygon(panel.outline) for panel in panelled.panels])
            unit, panel = panels.query(self.shapes(here), predicate="intersects")
            self._touching[panelled.id, deck] = here[unit], panel
        return self._touching[panelled.id, deck]

    def levels(self, levels: list[Levels]) -> Floats:
        """The level of the panels that each stands on; 0 on a fixed deck."""
        found = np.zeros(len(self))
        for deck in self.problem.ship.decks:
            if deck.panels:
                for i, panel in zip(*self.touching(deck, deck.id), strict=True):
                    found[i] = levels[self.first[i]].get(deck.panels[panel].id) or found[i]
        return found

    def loads(self, levels: Floats) -> Floats:
        """Four rows: each unit's weight, and its moments about x = 0, y = 0 and the keel."""
        x = self.x + (self.lcg - self.length / 2) * (2 * self.ahead - 1)
        return self.weight * np.array([np.ones(len(self)), x, self.y, self.floors(levels)[0] + self.vcg])

    def floors(self, levels: Floats) -> tuple[Floats, Floats]:
        """The floor above the keel, and the clear height over it, for each unit at these levels."""
        ship = self.problem.ship
        floor = np.array([ship.floor(deck, 0.0) for deck in ship.decks])[self.deck]
        return floor + levels, np.array([ship.headroom(deck) for deck in ship.decks])[self.deck] - levels


def same_place(one: Stowed, other: Stowed) -> bool:
    return (one.deck, one.heading) == (other.deck, other.heading) and abs(one.x - other.x) + abs(one.y - other.y) < 1e-6
