"""How much of a ship a figure shows, and the scales of metres and frames under it."""

from __future__ import annotations

import math

import numpy as np
from shapely import Polygon, union_all

from stowline.domain.ship import Deck, Ship
from stowline.drawing import palette as paint
from stowline.drawing.figure import INK, Label, Shape
from stowline.stowage.checker.positions import frame_numbers

END, ABOVE = 4.6, 1.5
"""Margins, in sizes of text."""
STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)


class Extent:
    """Of some decks, which then line up and have text of one size. `text` is the size of a remark, in metres."""

    def __init__(self, ship: Ship, decks: list[Deck], text: float | None = None) -> None:
        self.ship = ship
        self.hull = union_all([Polygon(deck.outline) for deck in decks]).convex_hull
        self.aft, self.starboard, self.fore, self.port = self.hull.bounds
        # About 10 pixels where the whole ship fills a screen.
        self.text = text or max(self.fore - self.aft, 2 * (self.port - self.starboard)) / 92
        self.left, self.right = self.aft - END * self.text, self.fore + END * self.text
        self.top, self.bottom = -self.port - ABOVE * self.text, -self.starboard + below(ship) * self.text

    def scales(self) -> list[Shape | Label]:
        metres = self._marks(self.aft, self.fore)
        found = self._scale(1.55, metres, metres, "{} m")
        if self.ship.frames:
            given = [self.aft, *(frame.x for frame in self.ship.frames if self.aft < frame.x < self.fore), self.fore]
            numbers = frame_numbers(self.ship, np.array(given))
            marks, order = self._marks(numbers.min(), numbers.max()), np.argsort(numbers)
            places = np.interp(marks, numbers[order], np.array(given)[order]).round(3).tolist()
            found += self._scale(3.1, marks, places, "Fr {}", every=True)
        return found

    def _marks(self, low: float, high: float) -> list[int]:
        """Round numbers, far enough apart to be read."""
        least = (high - low) * 4.5 * self.text / (self.fore - self.aft)
        step = next((step for step in STEPS if step >= least), STEPS[-1])
        return list(range(math.ceil(low / step) * step, math.floor(high) + 1, step))

    def _scale(
        self, down: float, marks: list[int], places: list[int] | list[float], form: str, *, every: bool = False
    ) -> list[Shape | Label]:
        size, y = self.text, -self.starboard + down * self.text
        lines = [[(self.aft, y), (self.fore, y)], *([(float(x), y), (x, y + 0.3 * size)] for x in places)]
        labels = [
            Label(x, y + 0.85 * size, form.format(mark) if every or mark == marks[0] else str(mark), 0.85 * size, INK)
            for mark, x in zip(marks, places, strict=True)
        ]
        return [Shape(lines, paint.RULE), *labels]


def below(ship: Ship) -> float:
    """The margin under a deck, in sizes of text."""
    return 4.65 if ship.frames else 3.1
