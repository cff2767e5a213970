"""Routes on which a body slides, pointing ahead: whether they hang together, and what they sweep."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from stowline.domain.ship import Ramp, RampEnd
from stowline.domain.work import Move, Stretch
from stowline.stowage.checker.layout import Layout, Surface, moving_half
from stowline.stowage.checker.shapes import TOLERANCE, Array, swept
from stowline.stowage.checker.units import Units
from stowline.stowage.checker.way_rules.access import Body, mouth
from stowline.stowage.checker.work_rules.steering import Cause
from stowline.stowage.checker.work_rules.turns import OFF_FLOOR, Turns

ROUNDING = 0.001


def sliding_faults(turns: Turns, movers: Array) -> Iterator[Cause]:
    """Of the moves with these indices. A move's first cause is the one to report."""
    layout, units, driven = turns.case.layout, turns.units, []
    for index in movers.tolist():
        body = turns.body(index)
        if cause := _broken_link(layout, turns.moves[index], body, units, index):
            yield index, cause
        else:
            driven += [(index, stretch, body) for stretch in turns.moves[index].route]
    if not driven:
        return
    ramps, tracks = {ramp: number for number, ramp in enumerate(layout.ramps)}, Tracks(layout)
    move, ramp, deck = np.array([(i, ramps[s.ramp], layout.space[s.deck].index) for i, s, _ in driven]).T
    yield from turns.ramp_faults(move, ramp)
    floors, floor = turns.floors(move, deck)
    open_floors = [floors[number] if number >= 0 else None for number in floor.tolist()]
    track = np.array([tracks.add(s, body, on) for (_, s, body), on in zip(driven, open_floors, strict=True)])
    beside = np.where(np.isinf(turns.rank), turns.case.rules.drive_clearance, 0)
    off_floor, blocker = tracks.sweep(units, beside, turns.rank)
    blocked = (blocker[track] >= 0) & (turns.rank[blocker[track]] > turns.rank[move])
    for row in np.flatnonzero(off_floor[track] | blocked).tolist():
        cause = f"is blocked by {units.name(blocker[track[row]])}" if blocked[row] else OFF_FLOOR
        yield move[row], f"{cause} on deck {driven[row][1].deck}"


def _broken_link(layout: Layout, move: Move, body: Body, units: Units, index: int) -> str | None:
    """Why the route does not lead from the quay, ramp by ramp, to the unit's place."""
    last = None
    for stretch in move.route:
        ramp = layout.ramps.get(stretch.ramp)
        if ramp is None or not stretch.points or not _joins(ramp, last, stretch, body):
            source = f"deck {last.deck}" if last else "the quay"
            return f"has a route that does not pass from {source} through ramp {stretch.ramp} to deck {stretch.deck}"
        last = stretch
    at = units.placement[index]
    if last is None or move.ramp != move.route[0].ramp:
        return f"has no route that starts at ramp {move.ramp}"
    if move.deck != at.deck or math.dist((move.x, move.y), (at.x, at.y)) > TOLERANCE:
        return "is listed for another place than the plan gives it"
    if at.heading:
        arrives = shapely.dwithin(units.slot[index], shapely.points(last.points[-1]), 2 * TOLERANCE)
    else:
        arrives = math.dist(last.points[-1], (at.x, at.y)) <= TOLERANCE
    return None if arrives and last.deck == at.deck else "has a route that does not end at its place"


def _joins(ramp: Ramp, before: Stretch | None, after: Stretch, body: Body) -> bool:
    def is_at(end: RampEnd, stretch: Stretch, point: int) -> bool:
        (x, y), (due, play) = stretch.points[point], mouth(ramp, end, body.length, body.width)
        return stretch.deck == end.deck and abs(x - due) <= TOLERANCE + ROUNDING and abs(y - end.y) <= play + ROUNDING

    if before is None or ramp.from_ is None:
        return before is None and ramp.from_ is None and is_at(ramp.to, after, 0)
    forward = is_at(ramp.from_, before, -1) and is_at(ramp.to, after, 0)
    return forward or (is_at(ramp.to, before, -1) and is_at(ramp.from_, after, 0))


class Tracks:
    """The distinct stretches of a list. Thousands of units cross a deck by the same few."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._numbers: dict[tuple, int] = {}
        self._decks: list[str] = []
        self._floors: list[Surface | None] = []
        self._segments: list[tuple[float, ...]] = []

    def add(self, stretch: Stretch, body: Body, floor: Surface | None) -> int:
        key = stretch.deck, tuple(stretch.points), body.length, body.width, floor
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = len(self._decks)
            self._decks.append(stretch.deck)
            self._floors.append(floor)
            points = stretch.points * 2 if len(stretch.points) == 1 else stretch.points
            self._segments += [(number, body.length, body.width, *start, *end) for start, end in pairwise(points)]
        return number

    def sweep(self, units: Units, beside: Array, rank: Array) -> tuple[Array, Array]:
        """For each track: whether it leaves its floor, and the unit of highest rank that it touches (-1 for none)."""
        segments = np.array(self._segments)
        track, ends = segments[:, 0].astype(int), segments[:, 3:].reshape(-1, 2, 2)
        half, slanted = moving_half(segments[:, 1:3]), (ends[:, 0] != ends[:, 1]).all(axis=1)
        shapes = shapely.box(*(ends.min(axis=1) - half).T, *(ends.max(axis=1) + half).T)
        if slanted.any():
            shapes[slanted] = swept(ends[slanted], *half[slanted].T)
        deck = np.array([self.layout.space[name].index for name in self._decks])[track]
        by_rank = np.argsort(rank, kind="stable")
        position, highest = np.argsort(by_rank), np.full(len(self._decks), -1)
        for index in np.unique(deck):
            rows, here = np.flatnonzero(deck == index), np.flatnonzero(units.deck == index)
            row, unit = _touches(shapes[rows], slanted[rows], units[here], beside[here])
            np.maximum.at(highest, track[rows[row]], position[here[unit]])
        return self._off_floor(track, shapes), np.where(highest < 0, -1, by_rank[highest])

    def _off_floor(self, track: Array, shapes: Array) -> Array:
        alike, found = defaultdict(list), np.zeros(len(self._decks), dtype=bool)
        for number, floor in enumerate(self._floors):
            alike[floor].append(number)
        for floor, numbers in alike.items():
            rows = np.flatnonzero(np.isin(track, numbers))
            if floor is not None:
                rows = rows[~shapely.covers(self.layout.floor(floor).shape, shapes[rows])]
            found[track[rows]] = True
        return found


def _touches(shapes: Array, slanted: Array, units: Units, beside: Array) -> tuple[Array, Array]:
    """Pairs of a swept shape and a parked unit that it comes too near."""
    angled = units.heading != 0
    low, high = units.body_corners.min(axis=1), units.body_corners.max(axis=1)
    parked = shapely.box(low[:, 0], low[:, 1] - beside, high[:, 0], high[:, 1] + beside)
    parked[angled] = shapely.buffer(units[angled].body, beside[angled])
    row, unit = shapely.STRtree(parked).query(shapes)
    # Between upright rectangles, the bounding boxes have decided it.
    unsure = slanted[row] | angled[unit]
    hit = ~unsure
    hit[unsure] = shapely.intersects(shapes[row[unsure]], parked[unit[unsure]])
    return row[hit], unit[hit]
