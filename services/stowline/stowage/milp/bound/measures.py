"""How much floor a slot must take and how much there is, at any heading up to 30 degrees."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from stowline.stowage.geometry.runs import edges

MOST_HEADING = math.radians(30)


def widest_heading(length: float, width: float, breadth: float) -> float | None:
    """In radians, for a slot between two sides that are `breadth` apart. None if it does not go between them."""
    if length * math.sin(MOST_HEADING) + width * math.cos(MOST_HEADING) <= breadth:
        return MOST_HEADING
    if width > breadth:
        return None
    return max(math.asin(min(breadth / math.hypot(length, width), 1.0)) - math.atan2(width, length), 0.0)


def shortest_extent(length: float, width: float, heading: float) -> float:
    """The least that a slot measures fore-and-aft, at any heading up to this one."""
    return min(length, length * math.cos(heading) + width * math.sin(heading))


def along_lane(length: float, width: float, heading: float) -> float:
    """The least of a lane's centre line that a slot covers, at any heading up to this one."""
    return min(length, width / math.sin(heading)) if heading > 0 else length


def length_abreast(length: float, width: float, heading: float, step: float) -> float:
    """The least length over which a slot covers `step` of the deck's breadth, times the steps in its width."""
    steps = math.floor(width / step + 1e-9)
    if length < width / 2:
        return 0.0
    corners = max(2 * steps * step - width, 0.0) * math.sin(heading)
    return steps * max(length * math.cos(heading) - corners, 0.0)


@lru_cache(maxsize=1024)
def coverable(floor: Geometry, width: float) -> Geometry:
    """At least all of the floor that squares of this side can cover, which leaves out arms that are narrower."""
    # The margins allow for arcs that are drawn as chords.
    centres = floor.buffer(-0.49 * width, quad_segs=4)
    return floor.intersection(centres.buffer(0.73 * width, quad_segs=4))


@lru_cache(maxsize=1024)
def breadths(floor: Geometry) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """The x of its corners, and its least and greatest breadth between each two."""
    x0, y0, x1, y1 = edges(shapely.orient_polygons(floor))
    xs = np.unique(x0)
    first, end = np.searchsorted(xs, np.minimum(x0, x1)), np.searchsorted(xs, np.maximum(x0, x1))
    aft, fore = np.zeros(len(xs) - 1), np.zeros(len(xs) - 1)
    for i in np.flatnonzero(first < end):
        y = y0[i] + (xs[first[i] : end[i] + 1] - x0[i]) * (y1[i] - y0[i]) / (x1[i] - x0[i])
        side = np.sign(x0[i] - x1[i])
        aft[first[i] : end[i]] += side * y[:-1]
        fore[first[i] : end[i]] += side * y[1:]
    return xs, np.minimum(aft, fore), np.maximum(aft, fore)


def room_abreast(floor: Geometry, step: float) -> float:
    """The floor's length times the whole steps in its breadth."""
    xs, _, most = breadths(floor)
    return float(np.diff(xs) @ np.floor(most / step + 1e-9))


def under_walkways(floor: Geometry, every: float, width: float) -> float:
    """The least floor that walkways take: each stretch of `every` and `width` has `width` of its length free."""
    xs, least, _ = breadths(floor)
    period = every + width
    lost = []
    for offset in np.linspace(0, period, 8, endpoint=False):
        starts = np.arange(xs[0] + offset, xs[-1] - period + 1e-9, max(period, 1.0))
        first, end = np.searchsorted(xs, starts, side="right") - 1, np.searchsorted(xs, starts + period)
        lost.append(width * sum(least[a:b].min() for a, b in zip(first, end, strict=True)))
    return float(max(lost))
