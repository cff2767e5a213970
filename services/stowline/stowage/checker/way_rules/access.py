"""Which units have a way to the quay past the cargo that stays.

A body that points ahead is free wherever its centre is in the floor shrunk by half its size. Those regions, joined by
ramps, are all that it can reach. To work them out for each of a thousand sizes would be slow, but a smaller body can
go wherever a larger one can. So one body that contains all of a group proves most of it, one that all of them
contain refutes most of the rest, and only what is left is split into closer groups.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from stowline.domain.plan import Levels
from stowline.domain.ship import Ramp, RampEnd
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.height import height_class, too_tall
from stowline.stowage.checker.layout import Space, Surface, moving_half
from stowline.stowage.checker.ratings import exceeds, limits_of, load_class, overloaded
from stowline.stowage.checker.shapes import SLACK, TOLERANCE, Array, joined_lengthwise, swept
from stowline.stowage.checker.units import Units

FEW_SIZES = 6
"""With more sizes in doubt, the smallest is tried first: where it has no way, none of them has."""


class Body(NamedTuple):
    length: float
    width: float
    height_needed: float
    loads: tuple[float, ...]
    """A figure for each rating."""
    level: float | None


class Setting(NamedTuple):
    levels: Levels
    smoothed: bool


def mouth(ramp: Ramp, end: RampEnd, length: float, width: float) -> tuple[float, float]:
    """The x of a body's centre when it has just left the ramp, and how far it may be to either side of the sill's."""
    return end.x + length / 2 * (1 if end.facing == "fore" else -1), (ramp.width - width) / 2 + TOLERANCE


def surface(case: Case, space: Space, body: Body, levels: Levels, hanging: Levels, *, closures: bool) -> Surface | None:
    """`hanging` has the panels that are in the way of taller cargo. None if the body cannot be on this deck at all."""
    lowered = tuple(panel for panel in space.panels if body.level and levels.get(panel) == body.level)
    if (space.panels and not lowered) or too_tall(body.height_needed, case.ship.headroom(space.deck, body.level)):
        return None
    if exceeds(body.loads, space.crossing_limits[-1]).any():
        return None
    low = tuple(panel for panel in space.overhead if too_tall(body.height_needed, hanging.get(panel) or None))
    closed = [
        area for area in case.instructions.closed_areas if closures and area.deck == space.id and not area.drivable
    ]
    barred = space.barred_areas(body.height_needed, body.loads)
    return Surface(space.index, lowered, barred, low, tuple(tuple(a.outline) for a in closed))


class Access:
    """The ship at one call, with these units parked throughout. `closures`: the officer's closed areas and ramps."""

    def __init__(self, case: Case, call: int, parked: Units, *, closures: bool = True) -> None:
        self.case, self.parked, self.closures = case, parked, closures
        self.ramps = [ramp for ramp in case.ramps(call, closures=closures) if not self._is_covered(ramp)]
        self._ramp_limits = limits_of(self.ramps)
        self.laden = case.laden_panels(parked)
        self._regions: dict[tuple[Surface, float, float], Array] = {}

    def cut_off(self, movers: Units, levels: Levels) -> Array:
        """For each, whether it has no way between the quay and its place."""
        found = np.ones(len(movers), dtype=bool)
        # A way over the smoothed floor is a way, and is much quicker to find.
        for smoothed in (True, False) if self.case.layout.is_traced else (False,):
            found[found] = self._cut_off(movers[found], Setting(levels, smoothed))
        return found

    def _cut_off(self, movers: Units, setting: Setting) -> Array:
        layout, found = self.case.layout, np.zeros(len(movers), dtype=bool)
        height = height_class(movers.height_needed, layout.heights)
        loads = load_class(movers.loads, np.vstack([layout.crossing_limits, self._ramp_limits]))
        level = np.unique(movers.level, return_inverse=True)[1]
        kind = (level * (len(layout.heights) + 1) + height) * len(movers) + loads
        groups = [np.flatnonzero(kind == each) for each in np.unique(kind)]
        while groups:
            group = groups.pop()
            stuck, open_ = self._settle(movers[group], setting)
            found[group[stuck]] = True
            groups += _halves(movers, group[open_])
        return found

    def _settle(self, group: Units, setting: Setting) -> tuple[Array, Array]:
        """Which of the group are cut off, and which are still in doubt."""
        height = float(group.height_needed.max())
        level = None if np.isnan(group.level[0]) else float(group.level[0])
        loads = tuple(group.loads.max(axis=0))
        largest = Body(float(group.length.max()), float(group.width.max()), height, loads, level)
        doubt = ~self._served(largest, group, setting)
        stuck = doubt & (group.length == largest.length) & (group.width == largest.width)
        rest = np.flatnonzero(doubt & ~stuck)
        if len(set(zip(group.length[rest], group.width[rest], strict=True))) > FEW_SIZES:
            smallest = largest._replace(length=float(group.length[rest].min()), width=float(group.width[rest].min()))
            stuck[rest] = ~self._served(smallest, group[rest], setting)
        return stuck, doubt & ~stuck

    def _served(self, body: Body, group: Units, setting: Setting) -> Array:
        """For each unit, whether this body can reach its place, or a place in which the body contains it."""
        served = np.zeros(len(group), dtype=bool)
        play_x, play_y = np.maximum([body.length - group.length, body.width - group.width], 0) / 2 + SLACK
        for deck, region in self._reachable(body, set(group.deck.tolist()), setting):
            rest = np.flatnonzero(~served & (group.deck == deck))
            served[rest] = shapely.intersects_xy(region, group.x[rest], group.y[rest])
            if len(rest := rest[~served[rest]]):
                x, y, dx, dy = group.x[rest], group.y[rest], play_x[rest], play_y[rest]
                goals, angled = shapely.box(x - dx, y - dy, x + dx, y + dy), group.heading[rest] != 0
                if angled.any():
                    goals[angled] = group[rest[angled]].claim
                served[rest] = shapely.intersects(region, goals)
        return served

    def _reachable(self, body: Body, goals: set[int], setting: Setting) -> list[tuple[int, Geometry]]:
        """The regions that the body can drive to from the quay, each with its deck."""
        waiting = self._leading_to(goals, self._taking(body))
        reached: dict[int, tuple[int, Geometry]] = {}
        decks: set[str] = set()
        mouths: dict[int, dict[int, tuple[int, Geometry]]] = {}

        def at(ramp: Ramp, end: RampEnd) -> dict[int, tuple[int, Geometry]]:
            if id(end) not in mouths:
                mouths[id(end)] = self._at_mouth(ramp, end, body, setting)
            return mouths[id(end)]

        def is_entered(ramp: Ramp) -> bool:
            ends = (ramp.to, ramp.from_) if ramp.from_ else ()
            return not ends or any(end.deck in decks and at(ramp, end).keys() & reached.keys() for end in ends)

        while entered := next(filter(is_entered, waiting), None):
            waiting = [ramp for ramp in waiting if ramp is not entered]
            ends = [end for end in (entered.to, entered.from_) if end]
            if all(at(entered, end) for end in ends):
                for end in ends:
                    reached |= at(entered, end)
                    decks.add(end.deck)
        return list(reached.values())

    def _taking(self, body: Body) -> list[Ramp]:
        return [
            ramp
            for ramp, refused in zip(self.ramps, overloaded(body.loads, self._ramp_limits), strict=True)
            if body.width <= ramp.width and not too_tall(body.height_needed, ramp.clear_height) and not refused
        ]

    def _leading_to(self, goals: set[int], ramps: list[Ramp]) -> list[Ramp]:
        """Without the ramps to dead ends where no unit is wanted."""
        while True:
            doors = Counter(end.deck for ramp in ramps for end in (ramp.to, ramp.from_) if end)
            dead = {
                deck for deck, count in doors.items() if count == 1 and self.case.layout.space[deck].index not in goals
            }
            if not dead:
                return ramps
            ramps = [
                ramp for ramp in ramps if ramp.to.deck not in dead and not (ramp.from_ and ramp.from_.deck in dead)
            ]

    def _at_mouth(self, ramp: Ramp, end: RampEnd, body: Body, setting: Setting) -> dict[int, tuple[int, Geometry]]:
        space = self.case.layout.space[end.deck]
        hanging = {panel: setting.levels.get(panel) for panel in self.laden}
        if (floor := surface(self.case, space, body, setting.levels, hanging, closures=self.closures)) is None:
            return {}
        key = floor._replace(smoothed=setting.smoothed), body.length, body.width
        if key not in self._regions:
            self._regions[key] = self._free(*key)
        x, play = mouth(ramp, end, body.length, body.width)
        line, regions = shapely.linestrings([(x, end.y - play), (x, end.y + play)]), self._regions[key]
        return {id(region): (space.index, region) for region in regions[shapely.intersects(regions, line)]}

    def _free(self, floor: Surface, length: float, width: float) -> Array:
        parked, key = self.parked.on(floor.deck), ("regions", floor, length, width, self.case.rules.drive_clearance)
        standing = parked.x, parked.y, parked.heading, parked.length, parked.width
        return self.case.layout.remembered(key, standing, lambda: self._free_beside(parked, floor, length, width))

    def _free_beside(self, parked: Units, floor: Surface, length: float, width: float) -> Array:
        free = self.case.layout.centres(floor, length, width)
        if len(parked) and not free.is_empty:
            free = free.difference(shapely.union_all(self._blocked(parked, moving_half(length), moving_half(width))))
        regions = shapely.get_parts(free)
        shapely.prepare(regions)
        return regions

    def _blocked(self, parked: Units, dx: float, dy: float) -> list[Geometry]:
        """The centres at which a moving body is too near a parked one."""
        beside, straight, blocked = self.case.rules.drive_clearance, parked.heading == 0, []
        if straight.any():
            boxes = parked.body_corners[straight][:, [0, 2]].reshape(-1, 4) + np.array(
                [-dx, -dy - beside, dx, dy + beside]
            )
            blocked += list(shapely.box(*joined_lengthwise(boxes).T))
        if not straight.all():
            angled = swept(parked.body_corners[~straight], dx, dy)
            blocked += list(shapely.buffer(angled, beside, quad_segs=16) if beside else angled)
        return blocked

    def _is_covered(self, ramp: Ramp) -> bool:
        if ramp.sweeps is None:
            return False
        shape, parked = self.case.layout.sweeps[ramp.id], self.parked.on(self.case.layout.space[ramp.sweeps.deck].index)
        return bool(shapely.intersects(shape, parked.body).any())


def _halves(movers: Units, group: Array) -> list[Array]:
    """Split by width or by length, whichever differs more for its size."""
    if not len(group):
        return []
    # Width decides far more often than length whether a unit gets through.
    width, length = movers.width[group], movers.length[group]
    size = width if 3 * np.ptp(width) / width.max() >= np.ptp(length) / length.max() else length
    values = np.unique(size)
    larger = size >= values[len(values) // 2]
    return [half for half in (group[larger], group[~larger]) if len(half)]
