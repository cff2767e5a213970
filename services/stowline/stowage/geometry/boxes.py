"""Cover a shape with upright boxes in whole millimetres, which is all the geometry that the kernel knows."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

Boxes = NDArray[np.int32]
"""A row of x0, y0, x1, y1 for each box."""
NO_BOXES: Boxes = np.zeros((0, 4), np.int32)
STAIR = 0.1
"""Metres athwartships: the most that is lost along a slanted edge."""
MOST_STAIRS = 400
"""Across one floor. Only a floor over 40 m wide gets coarser stairs for it."""


def mm(metres: float) -> int:
    return round(metres * 1000)


def mm_up(metres: float) -> int:
    return math.ceil(metres * 1000 - 1e-6)


def mm_down(metres: float) -> int:
    return math.floor(metres * 1000 + 1e-6)


def join(parts: list[Boxes]) -> Boxes:
    return np.concatenate([NO_BOXES, *parts])


def outside(shape: shapely.Geometry, within: shapely.Geometry) -> Boxes:
    """What a shape leaves uncovered of another's bounds."""
    return cover(shapely.envelope(within).difference(shape))


@lru_cache(maxsize=8192)
def cover(shape: shapely.Geometry) -> Boxes:
    """Exact along upright edges, and a staircase outside slanted ones."""
    return join([_cover_part(part) for part in shapely.get_parts(shape) if part.area > 0])


def _cover_part(part: shapely.Polygon) -> Boxes:
    x0, y0, x1, y1 = part.bounds
    if part.area > (x1 - x0) * (y1 - y0) * (1 - 1e-9):
        return np.array([[mm(x0), mm(y0), mm(x1), mm(y1)]], np.int32)
    ys = _cuts(part)
    bands = shapely.intersection(part, shapely.box(x0 - 1, ys[:-1], x1 + 1, ys[1:]))
    pieces = shapely.get_parts(bands)
    boxes = np.rint(shapely.bounds(pieces[shapely.area(pieces) > 1e-10]) * 1000).astype(np.int32)
    return _stack(boxes)


def _cuts(part: shapely.Polygon) -> NDArray[np.float64]:
    """Where to cut a shape into bands: at its long edges' ends, and every STAIR between."""
    _, y0, _, y1 = part.bounds
    corners = {y0, y1}
    for ring in shapely.get_rings(part):
        points = shapely.get_coordinates(ring)
        steps = np.diff(points, axis=0)
        marked = (np.hypot(*steps.T) > 2) | (steps == 0).any(axis=1)
        corners |= {*points[:-1][marked, 1], *points[1:][marked, 1]}
    stair = max(STAIR, (y1 - y0) / MOST_STAIRS)
    cuts = [np.linspace(a, b, math.ceil((b - a) / stair) + 1) for a, b in pairwise(sorted(corners))]
    return np.unique(np.round(np.concatenate(cuts), 6))


def _stack(boxes: Boxes) -> Boxes:
    """Merge boxes of one length that lie side by side."""
    merged: list[list[int]] = []
    for x0, y0, x1, y1 in sorted(boxes.tolist(), key=lambda box: (box[0], box[2], box[1])):
        if merged and (merged[-1][0], merged[-1][2], merged[-1][3]) == (x0, x1, y0):
            merged[-1][3] = y1
        else:
            merged.append([x0, y0, x1, y1])
    # The large ones first: they cut a window down fastest.
    merged.sort(key=lambda box: (box[0] - box[2]) * (box[3] - box[1]))
    return np.array(merged, np.int32).reshape(-1, 4)
