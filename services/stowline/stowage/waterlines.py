"""A ship's hydrostatic table, read for the water that she floats in."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from stowline.domain.ship import Ship
from stowline.stowage.girder import Floats


class Waterline(NamedTuple):
    draught: float
    km: float
    lcb: float
    lcf: float
    mct: float
    min_gm: float


class Waterlines:
    """At one draught she displaces the same volume in any water, so only the tonnes and the MCT follow its density."""

    def __init__(self, ship: Ship, density: float) -> None:
        self.density, k = density, density / ship.water_density
        self._rows = [(k * r.displacement, r.draught, r.km, r.lcb, r.lcf, k * r.mct) for r in ship.hydrostatics or []]
        self._by_draught = [(row[1], row[0]) for row in self._rows]
        self._curve = [(row.draught, row.min_gm) for row in ship.gm_curve or []] or [(0.0, 0.0)]
        self._min_gm = ship.stability.min_gm
        self.lightest, self.heaviest = self._rows[0][0], self._rows[-1][0]

    def reaches(self, displacement: float) -> bool:
        return self.lightest <= displacement <= self.heaviest

    def within(self, displacement: float) -> float:
        return min(max(displacement, self.lightest), self.heaviest)

    def at(self, displacement: float) -> Waterline:
        """Beyond the table, the nearest row holds."""
        draught, km, lcb, lcf, mct = _between(self._rows, displacement)
        return Waterline(draught, km, lcb, lcf, mct, max(self._min_gm, _between(self._curve, draught)[0]))

    def km(self, displacements: Floats) -> Floats:
        table, _, km, *_ = np.array(self._rows).T
        return np.interp(displacements, table, km)

    def heaviest_at(self, draught: float | None) -> float:
        """The greatest displacement that is in the table and no deeper than that."""
        return self.heaviest if draught is None else _between(self._by_draught, draught)[0]


def _between(rows: Sequence[tuple[float, ...]], key: float) -> Sequence[float]:
    """The other columns, interpolated at a value of the first. Beyond the ends, the nearest row holds."""
    above = bisect_right(rows, key, key=itemgetter(0))
    if above in (0, len(rows)):
        return rows[max(above - 1, 0)][1:]
    low, high = rows[above - 1], rows[above]
    share = (key - low[0]) / (high[0] - low[0])
    return [a + share * (b - a) for a, b in zip(low[1:], high[1:], strict=True)]
