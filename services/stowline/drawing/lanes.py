"""Where to write the numbers of a deck's lanes."""

from __future__ import annotations

from stowline.domain.ship import Deck
from stowline.drawing.figure import Unit
from stowline.stowage.checker.positions import painted_lanes

NARROW_LANE = 1.4
"""Metres. Lanes that are closer than this lie one behind the other."""


def lane_marks(deck: Deck, units: list[Unit], x: float, apart: float) -> list[tuple[int, float]]:
    """Each lane's number and y, as the lanes lie nearest to `x`. One within `apart` of another is left out."""
    if deck.lanes:
        lanes = list(enumerate(painted_lanes(deck), 1))
    else:
        lanes = [(unit.lane, unit.y) for unit in sorted(units, key=lambda unit: abs(unit.x - x))]
    apart = max(apart, NARROW_LANE)
    kept: dict[int, float] = {}
    for number, y in lanes:
        if number not in kept and all((y - at) * (1 if number < n else -1) >= apart for n, at in kept.items()):
            kept[number] = y
    return sorted(kept.items())
