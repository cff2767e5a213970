"""One limit on a leg's cargo, as a linear row."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from stowline.stowage.girder import Floats, aft_of
from stowline.stowage.rules.totals import Totals


@dataclass(frozen=True, slots=True)
class Limit:
    """`weight`, `x`, `y` and `z` times the leg's Totals, with the terms of a station, is at most `most`."""

    code: str
    leg: int
    most: float
    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    price: float = math.inf
    """If finite, the row may be exceeded at this much revenue for each unit of excess."""
    station: float | None = None
    """An x. `aft_weight` multiplies the tonnes aft of it, and `aft_moment` their moment about it (t m, positive)."""
    aft_weight: float = 0.0
    aft_moment: float = 0.0

    def load(self, totals: Totals) -> float:
        tonnes, moment = (0.0, 0.0) if self.station is None else totals.aft.get(self.station, (0.0, 0.0))
        whole = self.weight * totals.weight + self.x * totals.x + self.y * totals.y + self.z * totals.z
        return whole + self.aft_weight * tonnes + self.aft_moment * moment

    def excess(self, totals: Totals) -> float:
        return self.load(totals) - self.most

    def each(self, loads: Floats, length: Floats) -> Floats:
        """What each unit adds. `loads` has four rows, of their weights and three moments."""
        adds = np.array([self.weight, self.x, self.y, self.z]) @ loads
        if self.station is None:
            return adds
        aft = aft_of([self.station], loads[1] / loads[0], length)[..., 0]
        return adds + loads[0] * (aft @ (self.aft_weight, self.aft_moment))
