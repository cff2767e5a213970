"""Whether a steered body touches anything on its way. Angles are in radians.

Everything is a rectangle: a parked body, an edge of the floor (with no width), and a cover of all that a moving body
sweeps in one step. Where a cover touches something and the body in the middle of the step does not, the step is halved.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, STRtree

from stowline.stowage.checker.shapes import Array

RESOLUTION = 0.002
"""Metres. A cover that is no larger than its body by more than this counts as the body."""
BATCH = 20_000
"""Pairs that are tested at once, which bounds the memory."""


class Rectangles(NamedTuple):
    x: Array
    y: Array
    cos: Array
    sin: Array
    half_length: Array
    half_width: Array

    def take(self, rows: Array) -> Rectangles:
        return Rectangles(*(column[rows] for column in self))

    def diagonals(self) -> Array:
        """Of their bounding boxes, which is all that a tree looks at."""
        dx = abs(self.cos) * self.half_length + abs(self.sin) * self.half_width
        dy = abs(self.sin) * self.half_length + abs(self.cos) * self.half_width
        return shapely.linestrings(np.stack([self.x - dx, self.y - dy, self.x + dx, self.y + dy], 1).reshape(-1, 2, 2))

    def meet(self, other: Rectangles) -> Array:
        """Row by row. Two rectangles are apart if their shadows on one of the four sides' directions are."""
        dx, dy = other.x - self.x, other.y - self.y
        cos, sin = abs(self.cos * other.cos + self.sin * other.sin), abs(self.cos * other.sin - self.sin * other.cos)
        found = np.ones(len(dx), dtype=bool)
        for a, b in ((self, other), (other, self)):
            found &= abs(dx * a.cos + dy * a.sin) <= a.half_length + b.half_length * cos + b.half_width * sin
            found &= abs(dy * a.cos - dx * a.sin) <= a.half_width + b.half_length * sin + b.half_width * cos
        return found


class Steps(NamedTuple):
    """Each is one line or arc of an axle, from where it starts."""

    x: Array
    y: Array
    heading: Array
    run: Array
    """Metres along the arc. Negative: astern."""
    turn: Array
    lead: Array
    """From the axle ahead to the body's centre."""
    half_length: Array
    half_width: Array

    def take(self, rows: Array) -> Steps:
        return Steps(*(column[rows] for column in self))

    def halfway(self) -> tuple[Array, Array, Array]:
        """The axle's place and heading."""
        chord, towards = self.run / 2 * np.sinc(self.turn / (4 * np.pi)), self.heading + self.turn / 4
        return self.x + chord * np.cos(towards), self.y + chord * np.sin(towards), self.heading + self.turn / 2

    def halves(self) -> Steps:
        """All first halves, then all second halves."""
        first = self._replace(run=self.run / 2, turn=self.turn / 2)
        return Steps(*map(np.concatenate, zip(first, (*self.halfway(), *first[3:]), strict=True)))

    def covers(self) -> Rectangles:
        """The body halfway, grown by the most that any point of it moves along and across it."""
        x, y, heading = self.halfway()
        cos, sin, run, turn = np.cos(heading), np.sin(heading), abs(self.run) / 2, abs(self.turn) / 2
        arm = abs(self.lead) + self.half_length
        along = run + turn * (self.half_width + arm * turn / 2)
        across = turn * (arm + run / 2)
        return Rectangles(
            x + self.lead * cos, y + self.lead * sin, cos, sin, self.half_length + along, self.half_width + across
        )


class Obstacles:
    def __init__(self, shapes: Rectangles) -> None:
        self.shapes, self.tree = shapes, STRtree(shapes.diagonals())

    @classmethod
    def edges(cls, floor: Geometry) -> Obstacles:
        points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(floor)), return_index=True)
        start, end = points[:-1][ring[:-1] == ring[1:]], points[1:][ring[:-1] == ring[1:]]
        (x, y), (dx, dy) = (start + end).T / 2, (end - start).T
        angle = np.arctan2(dy, dx)
        return cls(Rectangles(x, y, np.cos(angle), np.sin(angle), np.hypot(dx, dy) / 2, np.zeros(len(x))))


class Sweeps:
    """Many steps, to be held against several sets of obstacles."""

    def __init__(self, steps: Steps) -> None:
        self.steps, self.covers = steps, steps.covers()
        self._boxes = self.covers.diagonals()

    def near(self, rows: Array, obstacles: Obstacles) -> tuple[Array, Array]:
        """Pairs of one of these steps and an obstacle that it may touch."""
        row, obstacle = obstacles.tree.query(self._boxes[rows])
        return rows[row], obstacle

    def touch(self, rows: Array, shapes: Rectangles) -> Array:
        """For each pair of a step and a shape."""
        found = np.zeros(len(rows), dtype=bool)
        doubt = np.flatnonzero(self.covers.take(rows).meet(shapes))
        for start in range(0, len(doubt), BATCH):
            pairs = doubt[start : start + BATCH]
            found[pairs] = _touch(self.steps.take(rows[pairs]), shapes.take(pairs))
        return found


def _touch(steps: Steps, shapes: Rectangles) -> Array:
    found, pair = np.zeros(len(steps.x), dtype=bool), np.arange(len(steps.x))
    while len(pair):
        covers, others = steps.covers(), shapes.take(pair)
        near = covers.meet(others)
        bodies = covers._replace(half_length=steps.half_length, half_width=steps.half_width)
        # The cover of a straight step is exact.
        exact = (covers.half_width - steps.half_width < RESOLUTION) & (abs(steps.turn) * steps.half_width < RESOLUTION)
        found[pair[near & (exact | bodies.meet(others))]] = True
        again = np.flatnonzero(near & ~found[pair])
        steps, pair = steps.take(again).halves(), np.tile(pair[again], 2)
    return found
