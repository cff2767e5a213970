"""The hull as a beam in still water.

At a station, the shear force is the weight aft of it less the buoyancy aft of it, and the bending moment is their
moment about it: hogging is positive. An `aft` array has those two rows, tonnes and t m, and a column for each station.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stowline.domain.ship import Ship
from stowline.domain.strength import Block, Strength

Floats = NDArray[np.float64]
CURVE_POINTS = 41
"""Of the curves of shear and bending: one every 5 m on a ship of 200 m, which draws smoothly."""
APART = 1024.0
"""Metres: more than the range of any table of draughts."""
POINT = 1e-6
"""Metres over which a point load is spread. One that is at a station is thus half aft of it."""


def aft_of(stations: ArrayLike, centre: ArrayLike, length: ArrayLike) -> Floats:
    """The `aft` array of a tonne spread evenly over a length about a centre. For many loads, one for each."""
    span = np.maximum(length, POINT)[..., None]
    past = np.asarray(stations) - np.asarray(centre)[..., None] + span / 2
    share = np.clip(past / span, 0, 1)
    return np.stack([share, share * (past - share * span / 2)], axis=-2)


class _Blocks:
    def __init__(self, blocks: Sequence[Block], stations: Floats) -> None:
        aft, fore = np.array([(block.aft, block.fore) for block in blocks]).T
        self.middle, self.length = (aft + fore) / 2, fore - aft
        self._even = aft_of(stations, self.middle, self.length)
        # The same for a load of no weight that rises along the block, by 1 / length for each metre.
        span, past = self.length[:, None], stations - aft[:, None]
        part = np.clip(past, 0, span)
        force = part * (part - span) / (2 * span)
        self._tilted = np.stack([force, past * force - part**2 * (part / 3 - span / 4) / span], axis=1)

    def balanced(self, tonnes: Floats, weight: float, moment: float) -> Floats:
        """The `aft` array of the tonnes, scaled by the linear function of x that gives them this weight and moment.

        A booklet's tables never agree to the tonne, and without this the curves would not close.
        """
        tonnes = tonnes if tonnes.any() else self.length
        centre = tonnes @ self.middle / tonnes.sum()
        arm = self.middle - centre
        tilt = (moment - weight * centre) / (tonnes @ (arm**2 + self.length**2 / 12))
        level = tonnes * (weight / tonnes.sum() + tilt * arm)
        return np.einsum("b,brs->rs", level, self._even) + np.einsum("b,brs->rs", tilt * tonnes, self._tilted)


class Girder:
    """With `curves`, points from end to end of the hull follow the stations that have limits."""

    def __init__(self, ship: Ship, strength: Strength, *, curves: bool = False) -> None:
        self.limits = strength.limits
        places = [x for block in (*strength.lightship, *strength.buoyancy) for x in (block.aft, block.fore)]
        places += [x for deck in ship.decks for x, _ in deck.outline]
        places += [tank.lcg + end * (tank.length or 0) / 2 for tank in ship.tanks for end in (-1, 1)]
        points = np.linspace(min(places), max(places), CURVE_POINTS if curves else 0)
        self.stations = np.r_[[station.x for station in self.limits], points]
        light, weights = ship.lightship, np.array([block.weight for block in strength.lightship])
        blocks = _Blocks(strength.lightship, self.stations)
        self.lightship = blocks.balanced(weights, light.weight, light.weight * light.lcg)
        self._blocks = _Blocks(strength.buoyancy, self.stations)
        counts = np.array([len(block.tonnes) for block in strength.buoyancy])
        rows = chain.from_iterable(chain.from_iterable(block.tonnes for block in strength.buoyancy))
        self._draughts, self._tonnes = np.fromiter(rows, float, 2 * counts.sum()).reshape(-1, 2).T
        self._last = np.cumsum(counts) - 1
        self._first = self._last - counts + 1
        # All blocks' rows stand in one rising list, so that one search finds the row of each.
        self._offset = APART * np.arange(len(counts))
        self._keys = self._draughts + np.repeat(self._offset, counts)

    def buoyancy(self, weight: float, moment: float, draught_at_0: float, slope: float) -> Floats:
        """The `aft` array of the buoyancy that floats this weight and its moment about x = 0, at this waterline."""
        draught = draught_at_0 + slope * self._blocks.middle
        above = np.clip(np.searchsorted(self._keys, draught + self._offset, "right"), self._first + 1, self._last)
        (low, high), (least, most) = self._draughts[[above - 1, above]], self._tonnes[[above - 1, above]]
        tonnes = np.maximum(least + (most - least) * (draught - low) / (high - low), 0)
        return self._blocks.balanced(tonnes, weight, moment)
