"""Plane geometry, many shapes at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

Array = np.ndarray
TOLERANCE = 0.002
"""Metres taken off each side of a body or slot, because plans may round to the millimetre."""
SLACK = 1e-9
"""By which a figure may pass its limit, for floating-point error."""
PARKING = 0.15
"""Metres from its mark within which a crew parks."""
CORNERS = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])


def corners(x: Array, y: Array, length: Array, width: Array, heading: Array) -> Array:
    """Of rectangles less the tolerance, as rectangle by corner by axis."""
    along = CORNERS[:, 0] * (length / 2 - TOLERANCE)[:, None]
    across = CORNERS[:, 1] * (width / 2 - TOLERANCE)[:, None]
    cos, sin = np.cos(np.radians(heading))[:, None], np.sin(np.radians(heading))[:, None]
    return np.stack([x[:, None] + along * cos - across * sin, y[:, None] + along * sin + across * cos], axis=2)


def polygons(points: Array) -> Array:
    return shapely.polygons(points) if len(points) else np.empty(0, dtype=object)


def prepared(outline: list[tuple[float, float]]) -> Geometry:
    shape = shapely.Polygon(outline)
    shapely.prepare(shape)
    return shape


def swept(points: Array, half_length: Array | float, half_width: Array | float) -> Array:
    """For each row of points, all that an upright rectangle covers while its centre stays in their hull."""
    half = np.stack(np.broadcast_arrays(half_length, half_width), axis=-1).reshape(-1, 1, 1, 2)
    spread = points[:, :, None, :] + CORNERS * half
    return shapely.convex_hull(shapely.linestrings(spread.reshape(len(points), -1, 2)))


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """As `np.unique` by rows, with its index and inverse, but ten times quicker. Rarely, a row is kept twice."""
    order = np.argsort((rows * np.sqrt(np.arange(rows.shape[1]) + np.pi)).sum(axis=1))
    rows, inverse = rows[order], np.empty(len(order), dtype=int)
    new = np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)]
    inverse[order] = np.cumsum(new) - 1
    return order[new], inverse


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Many ranges end to end: for each number, the index of its range, and the number."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def joined_lengthwise(boxes: Array) -> Array:
    """The same floor in fewer boxes (aft, starboard, fore, port): those that overlap along one lane become one."""
    boxes = boxes[np.lexsort((boxes[:, 0], boxes[:, 3], boxes[:, 1]))]
    new_lane = np.r_[True, (boxes[1:, [1, 3]] != boxes[:-1, [1, 3]]).any(axis=1)]
    # Lanes are laid end to end, so that one running maximum serves them all.
    offset = np.cumsum(new_lane) * (boxes[:, 2].max() - boxes[:, 0].min() + 1)
    foremost = np.maximum.accumulate(boxes[:, 2] + offset)
    starts = np.flatnonzero(np.r_[True, (boxes[:, 0] + offset)[1:] > foremost[:-1]])
    joined = boxes[starts]
    joined[:, 2] = np.maximum.reduceat(boxes[:, 2], starts)
    return joined


class Floor:
    """A surface to drive on, which can say where a rectangle's centre may be."""

    def __init__(self, shape: Geometry) -> None:
        parts = [part for part in shapely.get_parts(shape) if part.area > 0]
        self.shape = shapely.multipolygons(parts) if parts else shapely.MultiPolygon()
        shapely.prepare(self.shape)

    @cached_property
    def _edges(self) -> tuple[list[Array], list[Array]]:
        """A rectangle that follows a run of edges which never turns back covers one simple polygon, and so does one
        that goes round a convex hole. So hundreds of corners cost a union of a few pieces, not of one for each edge."""
        bands, holes = [], []
        for part in self.shape.geoms:
            for index, ring in enumerate(shapely.get_rings(part)):
                points = shapely.get_coordinates(ring)
                if index and ring.convex_hull.area <= shapely.Polygon(ring).area + 1e-9:
                    holes.append(np.hstack([np.repeat(points, 4, axis=0), np.tile(CORNERS, (len(points), 1))]))
                else:
                    bands += [_band(run) for run in _runs(points)]
        return bands, holes

    def centres(self, half_length: float, half_width: float) -> Geometry:
        def rings(outlines: list[Array]) -> Array:
            rows, index = np.concatenate(outlines), np.repeat(np.arange(len(outlines)), list(map(len, outlines)))
            return shapely.linearrings(rows[:, :2] + rows[:, 2:] * (half_length, half_width), indices=index)

        bands, holes = self._edges
        if not bands:
            return self.shape
        free = self.shape.difference(shapely.union_all(shapely.polygons(rings(bands))))
        return free.difference(shapely.union_all(shapely.convex_hull(rings(holes)))) if holes else free


def _runs(ring: Array) -> Iterator[Array]:
    """Split a ring where it turns back along either axis."""
    start, sign_x, sign_y = 0, 0.0, 0.0
    for index, (step_x, step_y) in enumerate(np.sign(np.diff(ring, axis=0)).tolist()):
        if step_x * sign_x < 0 or step_y * sign_y < 0:
            yield ring[start : index + 1]
            start, sign_x, sign_y = index, 0.0, 0.0
        sign_x, sign_y = sign_x or step_x, sign_y or step_y
    yield ring[start:]


def _band(run: Array) -> Array:
    """The outline of the run's sweep. Each row is a point of the run, and the rectangle's corner that goes with it."""
    direction = np.where(run[-1] >= run[0], 1.0, -1.0)
    side = direction * (1, -1)
    points = np.concatenate([run[:1], run, run[-1:], run[::-1]])
    offsets = np.repeat([-direction, side, direction, -side], [1, len(run), 1, len(run)], axis=0)
    return np.hstack([points, offsets])
