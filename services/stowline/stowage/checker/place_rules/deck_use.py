"""How much of each deck a leg uses."""

from __future__ import annotations

import numpy as np
import shapely

from stowline.domain.plan import DeckUse
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.height import height_needed, too_tall
from stowline.stowage.checker.layout import Layout, Space, Surface
from stowline.stowage.checker.place_rules import lashings
from stowline.stowage.checker.shapes import PARKING, TOLERANCE, Array, ranges
from stowline.stowage.checker.units import Units

SHORTEST_RUN = 4.0
"""Metres. Less of a lane than this takes no car, and is not free."""
SECTION = 0.5
"""Metres between the cross-sections at which free lanes are counted."""
TRAILER_LANE = 3.0
"""Metres: the usual lane, by which lane metres are counted on a deck that has none painted."""


def deck_use(case: Case, leg: int) -> list[DeckUse]:
    found = []
    for space in case.layout.spaces:
        units = case.legs[leg].on(space.index)
        found.append(
            DeckUse(
                deck=space.id,
                units=len(units),
                weight=round(units.weight.sum(), 3),
                max_weight=space.deck.max_weight,
                floor_used=round(units.slot_length @ units.slot_width, 2),
                floor_area=round(space.parking_area, 2),
                lane_metres_used=round(units.slot_length.sum(), 1),
                lane_metres_free=_free_metres(case, leg, space, units),
                lashings=lashings.total(case.ship, units),
            )
        )
    return found


def _free_metres(case: Case, leg: int, space: Space, units: Units) -> float:
    """Of the painted lanes, or else of lanes as wide as the deck's usual slot. A stowed panel has none."""
    lowered = tuple(panel for panel in space.panels if case.levels(leg).get(panel))
    barred = tuple(index for index, area in enumerate(space.deck.areas) if area.kind in ("obstacle", "keep_clear"))
    closed = tuple(tuple(area.outline) for area in case.instructions.closed_areas if area.deck == space.id)
    floor, pitch = Surface(space.index, lowered, barred, (), closed), _lane_width(case, space, units)
    slots = np.stack([units.x, units.y, units.slot_length, units.slot_width])
    return case.layout.remembered(
        ("lane metres", floor, pitch), [slots], lambda: _count(case.layout, floor, pitch, slots)
    )


def _lane_width(case: Case, space: Space, units: Units) -> float:
    if len(units):
        return float(np.sort(units.slot_width)[len(units) // 2])
    headroom, booked = case.ship.headroom(space.deck), case.booked.values()
    widths = sorted(c.slot_width for c in booked if not too_tall(height_needed(c.height, case.rules), headroom))
    return widths[len(widths) // 2] if widths else TRAILER_LANE


def _count(layout: Layout, floor: Surface, pitch: float, slots: Array) -> float:
    """Count the lanes in which a shortest run could have its middle, section by section, and add each run's ends."""
    section, y, step = layout.remembered(("sections", floor), [], lambda: _sections(layout, floor))
    if not len(section):
        return 0.0
    x, centre, length, width = slots
    unit, cut = _between(x - (length + SHORTEST_RUN) / 2, x + (length + SHORTEST_RUN) / 2)
    section, step = np.r_[section, cut, cut], np.r_[step, np.repeat([-1, 1], len(cut))]
    y = np.r_[y, (centre - width / 2)[unit], (centre + width / 2)[unit]]
    order = np.argsort(section * (np.ptp(y) + 1) + y)
    gaps = np.flatnonzero(np.cumsum(step[order]) == 1)
    at, starboard, port = section[order[gaps]], y[order[gaps]], y[order[gaps + 1]]
    lanes = np.bincount(at - section.min(), _lanes_between(layout.spaces[floor.deck], starboard, port, pitch))
    return float(round(lanes.sum() * SECTION + np.diff(lanes, prepend=0).clip(0).sum() * SHORTEST_RUN))


def _lanes_between(space: Space, starboard: Array, port: Array, pitch: float) -> Array:
    if not space.deck.lanes:
        return (port - starboard + 4 * TOLERANCE) // pitch
    count, taken = np.zeros(len(port)), -np.inf
    # A slot may be a little wider than its lane. Of lanes that are painted over each other, one counts.
    for lane in sorted(space.deck.lanes, key=lambda lane: lane.y + lane.width / 2):
        half = max(lane.width / 2 - 2 * PARKING, lane.width / 4)
        if lane.y - half >= taken:
            count += (starboard <= lane.y - half) & (lane.y + half <= port)
            taken = lane.y + half
    return count


def _sections(layout: Layout, floor: Surface) -> tuple[Array, Array, Array]:
    """Where the sections cross the edge of the floor: the section, y, and 1 where floor begins or -1 where it ends."""
    middles = layout.floor(floor).centres(SHORTEST_RUN / 2, TOLERANCE / 2)
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(middles)), return_index=True)
    (x0, y0), (x1, y1) = points[:-1][ring[:-1] == ring[1:]].T, points[1:][ring[:-1] == ring[1:]].T
    edge, section = _between(np.minimum(x0, x1), np.maximum(x0, x1))
    y = y0[edge] + ((section + 0.5) * SECTION - x0[edge]) * (y1 - y0)[edge] / (x1 - x0)[edge]
    order = np.lexsort((y, section))
    return section[order], y[order], 1 - 2 * (np.arange(len(y)) % 2)


def _between(aft: Array, fore: Array) -> tuple[Array, Array]:
    """Pairs of an interval's index and a section within it. Section n is at x = (n + 0.5) * SECTION."""
    first, end = (np.ceil(x / SECTION - 0.5).astype(int) for x in (aft, fore))
    return ranges(first, end - first)
