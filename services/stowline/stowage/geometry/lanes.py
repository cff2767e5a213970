"""Ways to divide a deck into lanes, for the master problem to choose among. Lengths are in millimetres."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stowline.stowage.geometry.boxes import Boxes

ACROSS, ALONG = 25, 500
"""Millimetres: the raster on which lanes are measured. A lane is tight across, and has room to spare along."""
DEMAND_SPREAD = 0.4
"""A trial layout gives each cargo its share of the breadth, give or take this much, so that the trials differ."""
WITH_GAP = 0.4
"""The share of trial layouts that leave a strip free, for a line of pillars."""
MIRRORED, SHUFFLED = 0.3, 0.3
"""The shares whose lanes are mirrored about the middle, or in any order. The rest have like lanes side by side."""


class Lane(NamedTuple):
    y: int
    width: int


@dataclass(frozen=True, slots=True)
class Demand:
    """The slots of about one width that a deck is to take."""

    width: int
    length: int
    """Of a typical slot."""
    metres: float
    worth: float
    """Of a metre."""
    barred: Boxes


@dataclass(frozen=True, slots=True)
class LanePlan:
    lanes: list[Lane]
    metres: tuple[float, ...]
    """For each demand, what it can use of the lanes that are wide enough."""
    middles: tuple[float, ...]
    """For each demand, the mean y of what it can use of the narrowest of them."""


class LaneDraws:
    def __init__(self, bounds: tuple[int, int, int, int], demands: list[Demand]) -> None:
        """The demands come narrowest first."""
        self.y0, self.rows, self.demands = bounds[1], (bounds[3] - bounds[1]) // ACROSS, demands
        self.spans = [-(-demand.width // ACROSS) for demand in demands]
        self.usable = [_usable_metres(bounds, demand, span) for demand, span in zip(demands, self.spans, strict=True)]

    def best(self, rng: random.Random, draws: int, count: int) -> list[LanePlan]:
        """The most promising of some random sequences of lanes, and their mirrors, each placed at its best."""
        placed = {sequence: self._place(sequence) for sequence in dict.fromkeys(self._draw(rng) for _ in range(draws))}
        unlike = {plan.metres: sequence for sequence, plan in placed.items()}.values()
        best = sorted(unlike, key=lambda sequence: self._worth(placed[sequence]), reverse=True)[:count]
        return [self._place(sequence) for sequence in dict.fromkeys(best + [sequence[::-1] for sequence in best])]

    def measure(self, lanes: list[Lane]) -> LanePlan:
        metres, middles = [], []
        for demand, span, usable in zip(self.demands, self.spans, self.usable, strict=True):
            wide = [lane for lane in lanes if lane.width >= demand.width]
            rows = [round((lane.y - self.y0) / ACROSS - span / 2) for lane in wide]
            runs = [float(usable[max(0, row - 1) : row + 2].max(initial=0.0)) for row in rows]
            narrowest = min((lane.width for lane in wide), default=0)
            own = [(lane.y, run) for lane, run in zip(wide, runs, strict=True) if lane.width == narrowest]
            metres.append(sum(runs))
            middles.append(sum(y * run for y, run in own) / max(1.0, sum(run for _, run in own)))
        return LanePlan(lanes, tuple(metres), tuple(middles))

    def _draw(self, rng: random.Random) -> tuple[int, ...]:
        """Demands by index, from starboard. Each has about its share of the breadth."""
        wanted = [
            demand.metres * span * rng.uniform(1 - DEMAND_SPREAD, 1 + DEMAND_SPREAD)
            for demand, span in zip(self.demands, self.spans, strict=True)
        ]
        left = self.rows - (rng.randrange(self.spans[0]) if rng.random() < WITH_GAP else 0)
        owed, found = [self.rows * share / sum(wanted) for share in wanted], []
        while fitting := [c for c, span in enumerate(self.spans) if span <= left]:
            found.append(c := max(fitting, key=lambda c: owed[c] - self.spans[c] * rng.random()))
            owed[c], left = owed[c] - self.spans[c], left - self.spans[c]
        found.sort(reverse=rng.random() < 0.5)
        if (shape := rng.random()) < MIRRORED:
            found = found[::2] + found[1::2][::-1]
        elif shape < MIRRORED + SHUFFLED:
            rng.shuffle(found)
        return tuple(found)

    def _place(self, sequence: tuple[int, ...]) -> LanePlan:
        """By dynamic programming across the deck."""
        best, gains = np.zeros(self.rows + 1), []
        for c in sequence:
            gain = np.full(self.rows + 1, -np.inf)
            gain[self.spans[c] :] = best[: self.rows + 1 - self.spans[c]] + self.usable[c] * self.demands[c].worth
            gains.append(gain)
            best = np.maximum.accumulate(gain)
        lanes, end = [], self.rows
        for c, gain in zip(sequence[::-1], gains[::-1], strict=True):
            end = int(gain[: end + 1].argmax()) - self.spans[c]
            lanes.append(Lane(self.y0 + end * ACROSS + self.spans[c] * ACROSS // 2, self.demands[c].width))
        return self.measure(lanes)

    def _worth(self, plan: LanePlan) -> float:
        """The widest cargo is served first. Metres beyond the demand count half, since other cargo may want them."""
        worth = used = 0.0
        for demand, metres in zip(self.demands[::-1], plan.metres[::-1], strict=True):
            served = min(demand.metres, max(0.0, metres - used))
            worth, used = worth + served * demand.worth, used + served
        return worth + max(0.0, plan.metres[0] - used) * self.demands[0].worth / 2


def _usable_metres(bounds: tuple[int, int, int, int], demand: Demand, span: int) -> NDArray[np.float64]:
    """For a lane with its starboard side at each row: its free runs, less half a slot for the end of each."""
    x0, y0, x1, y1 = bounds
    barred = np.zeros(((y1 - y0) // ACROSS + 1, (x1 - x0) // ALONG + 2), np.int16)
    for left, low, right, high in (demand.barred - np.array([x0, y0, x0, y0])).clip(0).tolist():
        barred[low // ACROSS + 1 : -(-high // ACROSS) + 1, left // ALONG + 1 : -(-right // ALONG) + 1] = 1
    barred[:, [0, -1]] = 1
    counts = barred.cumsum(axis=0, dtype=np.int16)
    free = counts[span:] == counts[:-span]
    rows, edges = np.nonzero(free[:, 1:] != free[:, :-1])
    runs = (edges[1::2] - edges[::2]) * ALONG
    metres = np.where(runs >= demand.length - ALONG, np.maximum(demand.length, runs - demand.length / 2), 0) / 1000
    return np.bincount(rows[::2], metres, len(free)).astype(float)
