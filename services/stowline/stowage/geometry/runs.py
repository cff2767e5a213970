"""Where a rectangle that points ahead can be, row by row: the runs of free floor along a deck."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from stowline.domain.ship import Deck, Ramp, RampEnd
from stowline.domain.voyage import Cargo

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
NO_BOXES: Floats = np.empty((0, 4))
GIVE = 0.0006
"""Metres by which each side is taken in, so that an exact fit between rounded positions is found."""
ROW = 0.25
"""Metres between the rows on which a way is sought among parked cargo."""
SHORTEST_SIDE = 0.3
"""Metres. A shorter fore-and-aft edge is a notch in the outline, and nobody parks flush with it."""
APART = 8192.0
"""Longer than any deck. Rows are laid end to end this far apart, so that one sort serves them all."""


@dataclass(frozen=True, slots=True)
class Runs:
    """Ranges of x for the rectangle's centre, by row and then from aft."""

    row: Ints
    aft: Floats
    fore: Floats

    def find(self, row: Ints, x: Floats) -> Ints:
        """The run that holds each point, or -1."""
        if not len(self.row):
            return np.full(len(row), -1)
        run = np.searchsorted(self.row * APART + self.aft, row * APART + x + 1e-7) - 1
        return np.where((run >= 0) & (self.row[run] == row) & (x <= self.fore[run] + 1e-7), run, -1)


@lru_cache(maxsize=1024)
def edges(floor: Geometry) -> Floats:
    """Four rows: the x and y at which each edge starts, and those at which it ends."""
    rings = shapely.get_rings(shapely.get_parts(floor))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    same = ring[:-1] == ring[1:]
    return np.vstack([corners[:-1][same].T, corners[1:][same].T])


def free_runs(
    floor: Geometry, length: float, width: float, ys: Floats, boxes: Floats = NO_BOXES, up_to: Floats | None = None
) -> Runs:
    """On the floor and clear of the boxes, with its centre at each y or, given `up_to`, anywhere from y to that."""
    low, high = ys - width / 2 + GIVE, (ys if up_to is None else up_to) + width / 2 - GIVE
    x0, y0, x1, y1 = edges(floor)
    row, edge = np.nonzero((np.minimum(y0, y1) < high[:, None]) & (np.maximum(y0, y1) > low[:, None]))
    x0, y0, x1, y1 = x0[edge], y0[edge], x1[edge], y1[edge]
    slope = np.divide(x1 - x0, y1 - y0, out=np.zeros(len(edge)), where=y0 != y1)
    enters = x0 + (np.clip(y0, low[row], high[row]) - y0) * slope
    leaves = x1 + (np.clip(y1, low[row], high[row]) - y1) * slope
    box_row, box = np.nonzero((boxes[:, 1] < high[:, None]) & (boxes[:, 3] > low[:, None]))
    row = np.concatenate([row, box_row])
    aft = np.concatenate([np.minimum(enters, leaves), boxes[box, 0]]) - length / 2 + GIVE + row * APART
    fore = np.concatenate([np.maximum(enters, leaves), boxes[box, 2]]) + length / 2 - GIVE + row * APART
    order = np.argsort(aft)
    row, aft, reach = row[order], aft[order], np.maximum.accumulate(fore[order])
    gap = np.flatnonzero((aft[1:] >= reach[:-1]) & (row[1:] == row[:-1]))
    row = row[gap]
    aft, fore = reach[gap] - row * APART, aft[gap + 1] - row * APART
    inside = shapely.contains_xy(floor, (aft + fore) / 2, (low[row] + high[row]) / 2)
    return Runs(row[inside], aft[inside], fore[inside])


@lru_cache(maxsize=1024)
def flush_rows(floor: Geometry, width: float) -> Floats:
    """The y at which a rectangle lies flush with each fore-and-aft edge of the floor, and with its two extremes."""
    x0, y0, x1, y1 = edges(floor)
    sides = (
        np.concatenate([y0[(y0 == y1) & (np.abs(x1 - x0) > SHORTEST_SIDE)], [y0.min(), y0.max()]]) if len(y0) else y0
    )
    return np.unique(np.round(np.concatenate([sides - width / 2, sides + width / 2]), 4))


def painted_rows(deck: Deck, cargo: Cargo) -> list[float]:
    """The lanes that the unit must stand on, if any."""
    return sorted({lane.y for lane in deck.lanes if lane.width >= cargo.width})


def mouth(ramp: Ramp, end: RampEnd, length: float, width: float) -> tuple[float, float, float]:
    """The x of a body's centre as it leaves the ramp, and the least and greatest y."""
    play = (ramp.width - width) / 2
    return end.x + length / 2 * (1 if end.facing == "fore" else -1), end.y - play, end.y + play


class Crossings:
    """A deck's runs for one body, and the places at which it can slide from one row to the next."""

    def __init__(self, floor: Geometry, length: float, width: float, ys: Floats, boxes: Floats = NO_BOXES) -> None:
        """`ys` are rows that it must have. It adds enough others to get round what is in the way."""
        _, y0, _, y1 = (0, 0, 0, 0) if floor.is_empty else floor.bounds
        step = ROW if len(boxes) else 2 * ROW
        lattice = np.arange(np.ceil(y0 / step), y1 / step) * step
        self.ys = np.unique(np.round(np.concatenate([ys, lattice, flush_rows(floor, width)]), 4))
        self.runs = free_runs(floor, length, width, self.ys, boxes)
        self.bands = free_runs(floor, length, width, self.ys[:-1], boxes, up_to=self.ys[1:])
        middle = (self.bands.aft + self.bands.fore) / 2
        self.starboard = self.runs.find(self.bands.row, middle)
        self.port = self.runs.find(self.bands.row + 1, middle)

    def at(self, x: Floats, y: Floats) -> Ints:
        """The run that holds each point on one of its rows, or -1."""
        return self.runs.find(np.searchsorted(self.ys, np.round(y, 4) - 1e-9), x)

    def across(self, x: float, least: float, most: float) -> list[int]:
        """The runs that cross a line athwartships."""
        rows = np.flatnonzero((self.ys >= least - 1e-4) & (self.ys <= most + 1e-4))
        found = self.runs.find(rows, np.full(len(rows), x))
        return found[found >= 0].tolist()
