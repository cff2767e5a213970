"""The gaps in a floor that a slot of some width goes into, whatever its length."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from shapely import Geometry

from stowline.stowage.geometry.runs import GIVE, NO_BOXES, Floats, Mask, flush_rows, free_runs

MOST_ROWS = 64
"""Beside parked cargo, on which a gap is sought. That is several times the lanes of the widest deck."""
ROWS_IF_LADEN, ROWS_IF_EMPTY = 5, 41
"""Further rows, evenly spaced. An empty floor needs more, since it has no cargo to line up with."""


@dataclass(frozen=True, slots=True)
class Gaps:
    y: Floats
    aft: Floats
    fore: Floats
    longest: float

    def places(self, length: float) -> tuple[Floats, Floats]:
        """The centres of a slot at each end of each gap that takes it, and in the middle."""
        fits = self.fore - self.aft >= length - 1e-9
        aft, fore = self.aft[fits] + length / 2, self.fore[fits] - length / 2
        return np.concatenate([aft, fore, (aft + fore) / 2]), np.tile(self.y[fits], 3)

    def reached(self, length: float, boxes: Floats) -> Mask:
        """Which of them a slot can stand in, with its centre in one of the boxes."""
        aft, fore, y = self.aft[:, None] + length / 2, self.fore[:, None] - length / 2, self.y[:, None]
        meets = (aft <= boxes[:, 2]) & (fore >= boxes[:, 0]) & (boxes[:, 1] <= y) & (y <= boxes[:, 3])
        return np.any(meets & (aft <= fore + 1e-9), axis=1)


def gaps(floors: list[Geometry], width: float, lanes: list[float], boxes: Floats) -> Gaps:
    return _gaps_among(tuple(floors), width, tuple(lanes), boxes.tobytes())


@lru_cache(maxsize=256)
def _gaps_among(floors: tuple[Geometry, ...], width: float, lanes: tuple[float, ...], boxes: bytes) -> Gaps:
    """Many trades meet the same cargo on a deck, and a re-plan leaves most decks as they were."""
    return _gaps(floors, width, lanes, np.frombuffer(boxes).reshape(-1, 4))


def _gaps(floors: tuple[Geometry, ...], width: float, lanes: tuple[float, ...], boxes: Floats) -> Gaps:
    found = [np.empty((3, 0))]
    for floor in floors:
        ys = np.array(lanes) if lanes else _rows(floor, width, boxes)
        runs = free_runs(floor, 0.0, width, ys, boxes)
        found.append(np.array([ys[runs.row], runs.aft, runs.fore]))
    y, aft, fore = np.concatenate(found, axis=1)
    return Gaps(y, aft, fore, float(np.max(fore - aft - 2 * GIVE, initial=0.0)))


@lru_cache(maxsize=1024)
def gaps_when_empty(floors: tuple[Geometry, ...], width: float, lanes: tuple[float, ...]) -> Gaps:
    return _gaps(floors, width, lanes, NO_BOXES)


def _rows(floor: Geometry, width: float, boxes: Floats) -> Floats:
    """A slot that fits anywhere can slide to starboard until it touches something."""
    beside, counts = np.unique(boxes[:, 3].round(3), return_counts=True)
    beside = beside[np.argsort(-counts, kind="stable")[:MOST_ROWS]] + width / 2
    _, starboard, _, port = floor.bounds
    lattice = np.linspace(starboard + width / 2, port - width / 2, ROWS_IF_LADEN if len(boxes) else ROWS_IF_EMPTY)
    return np.unique(np.concatenate([flush_rows(floor, width), beside, lattice]))
