"""Section 2.1: the cells that a size of cargo is offered on a deck."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, affinity

from stowline.domain.ship import Deck, Facing
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.runs import GIVE, NO_BOXES, Floats, edges, free_runs, painted_rows
from stowline.stowage.problem import Problem

HEADINGS = (2.0, 30.0)
"""Degrees: a side that slants less is as good as straight, and no unit may stand at more."""
TRACING = 0.15
"""Metres by which a traced side may wander and still count as one line."""


class Cell(NamedTuple):
    x: float
    y: float
    heading: float = 0.0
    facing: Facing = "fore"


class Side(NamedTuple):
    """A straight piece of a floor's edge, with the floor to its left."""

    x0: float
    y0: float
    x1: float
    y1: float

    @property
    def heading(self) -> float:
        return round(math.degrees(math.atan((self.y1 - self.y0) / (self.x1 - self.x0))), 2)

    @property
    def length(self) -> float:
        return math.hypot(self.x1 - self.x0, self.y1 - self.y0)


def regular_rows(deck: Deck, floor: Geometry, cargo: Cargo) -> list[float]:
    """The painted lanes, or else rows laid from both sides so that what is left over lies amidships."""
    if lanes := painted_rows(deck, cargo):
        return lanes
    rows = []
    for _, starboard, _, port in shapely.bounds(shapely.get_parts(floor)).tolist():
        count = math.floor((port - starboard + 2 * GIVE) / cargo.slot_width)
        rows += [starboard + (n + 0.5) * cargo.slot_width for n in range(count - count // 2)]
        rows += [port - (n + 0.5) * cargo.slot_width for n in range(count // 2)]
    return rows


def regular_grid(
    floor: Geometry,
    cargo: Cargo,
    rows: Iterable[float],
    boxes: Floats = NO_BOXES,
    *,
    from_aft: Sequence[float] = (0.0,),
    from_fore: Sequence[float] = (),
) -> list[Cell]:
    """Each free run of each row, filled bumper to bumper from each of the offsets."""
    ys = np.unique(np.round(list(rows), 3))
    runs = free_runs(floor, cargo.slot_length, cargo.slot_width, ys, boxes)
    cells: dict[Cell, None] = {}
    for y, aft, fore in zip(ys[runs.row].tolist(), runs.aft.tolist(), runs.fore.tolist(), strict=True):
        for offsets, origin, direction in ((from_aft, aft + GIVE, 1), (from_fore, fore - GIVE, -1)):
            for offset in offsets:
                for n in range(math.floor((fore - aft - offset) / cargo.slot_length) + 1):
                    cells[Cell(round(origin + direction * (offset + n * cargo.slot_length), 3), y)] = None
    return list(cells)


@lru_cache(maxsize=256)
def slanted_sides(floor: Geometry) -> list[Side]:
    sides = [Side(*edge) for edge in edges(shapely.orient_polygons(floor.simplify(TRACING))).T.tolist()]
    return [side for side in sides if side.x0 != side.x1 and HEADINGS[0] <= abs(side.heading) <= HEADINGS[1]]


def irregular_grid(floor: Geometry, cargo: Cargo, side: Side) -> list[Cell]:
    """A row of cells along a slanted side, filled from each end."""
    if side.length < cargo.slot_length / 2:
        return []
    origin, inward = (side.x0, side.y0), 1 if side.x1 > side.x0 else -1
    turned = affinity.rotate(floor, -side.heading, origin=origin)
    aft, fore = sorted((side.x0, side.x0 + inward * side.length))
    beyond = cargo.slot_length / 2
    ends = np.array([[aft - beyond - 1, -1e4, aft - beyond, 1e4], [fore + beyond, -1e4, fore + beyond + 1, 1e4]])
    cos, sin = math.cos(math.radians(side.heading)), math.sin(math.radians(side.heading))
    # The heading is rounded and the side may be traced, so the nearest row that fits is a little way off it.
    for off in (0.005, TRACING / 3, TRACING + 0.005):
        row = side.y0 + inward * (off + (cargo.slot_width + 0.002) / 2)
        cells = regular_grid(turned, cargo, [row], ends, from_aft=[0.0], from_fore=[0.0])
        local = [(x - side.x0, y - side.y0) for x, y, _, _ in cells if aft - beyond <= x <= fore + beyond]
        if any(abs(across) < cargo.slot_width for _, across in local):
            return [
                Cell(round(side.x0 + u * cos - v * sin, 3), round(side.y0 + u * sin + v * cos, 3), side.heading)
                for u, v in local
            ]
    return []


def fixed_walkways(problem: Problem, deck: Deck) -> list[float]:
    """Section 2.2: where each walkway starts when they are evenly spaced from the deck's aft end."""
    fire = problem.fire
    if fire.walkway_every is None or not problem.fire_deck(deck):
        return []
    aft, fore = min(x for x, _ in deck.outline), max(x for x, _ in deck.outline)
    period = fire.walkway_every + fire.walkway_width
    count = math.ceil((fore - aft) / period)
    return [aft + fire.walkway_every + n * period for n in range(min(count, 2000))]


def strips(starts: Iterable[float], width: float) -> Floats:
    """Boxes across any deck."""
    return np.array([(x, -1e4, x + width, 1e4) for x in starts]).reshape(-1, 4)


def sums(sizes: Iterable[float], below: float, most: int) -> list[float]:
    """Up to `most` lengths that a few of the sizes add up to, those of fewest first."""
    sizes = sorted(set(sizes))
    found = {0.0: None}

    def longer(lengths: list[float]) -> Iterator[float]:
        return (round(length + size, 3) for length in lengths for size in sizes if length + size < below)

    latest = [0.0]
    while latest and len(found) < most:
        latest = [length for length in dict.fromkeys(longer(latest)) if length not in found]
        found |= dict.fromkeys(latest)
    return list(found)[:most]
