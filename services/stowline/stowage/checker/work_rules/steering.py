"""Rule 12 without the ship's floor: how a unit steers, and how its stretches join at the ramps."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from stowline.domain.work import Move
from stowline.stowage.checker.contact import Steps
from stowline.stowage.checker.layout import Layout
from stowline.stowage.checker.shapes import Array, distinct_rows, ranges
from stowline.stowage.checker.units import Units

PLAY = 0.01
"""Metres by which a route may be off, for rounding: at a mouth, at its end, and in all its sliding and cut corners."""
GRAZE = 0.012
"""Metres taken off each side of a moving body."""
SILL = 0.5
"""Metres along the ship within which a body is just inside a sill."""
SQUARE = 0.5
"""Degrees."""
STANDSTILL = 0.0009
"""Metres. A shorter step is rounding, and neither ahead nor astern."""
RAMP = 25.0
"""Metres that a ramp taken astern counts for."""
Cause = tuple[int, str]
"""A move's index, and what is wrong with it."""


class Routes:
    """The steered routes of a list, with a row for each stretch of each move. `units` has the unit of each move."""

    def __init__(self, layout: Layout, moves: list[Move], units: Units) -> None:
        self.layout, self.moves, self.units = layout, moves, units
        every = [stretch for move in moves for stretch in move.route]
        counts = np.array([len(move.route) for move in moves])
        self.move, self.last = np.repeat(np.arange(len(moves)), counts), np.cumsum(counts) - 1
        self.first = self.last - counts + 1
        # Thousands of moves cross a deck by the same few objects.
        ids = np.fromiter(map(id, every), dtype=np.int64, count=len(every))
        _, sample, self.stretch = np.unique(ids, return_index=True, return_inverse=True)
        self._stretches = distinct = [every[row] for row in sample.tolist()]
        decks = {space.id: space.index for space in layout.spaces}
        ramps = {ramp: index for index, ramp in enumerate(layout.ramps)}
        self.deck = np.array([decks.get(stretch.deck, -1) for stretch in distinct])[self.stretch]
        self.ramp = np.array([ramps.get(stretch.ramp, -1) for stretch in distinct])[self.stretch]
        poses = [stretch.poses for stretch in distinct]
        self.poses = np.fromiter(chain.from_iterable(chain.from_iterable(poses)), dtype=float).reshape(-1, 3)
        sizes = np.array([len(each) for each in poses])
        self.size, self.start = sizes[self.stretch], (np.cumsum(sizes) - sizes)[self.stretch]
        self.final = self.poses[(self.start + self.size - 1)[self.last]]

    def broken_links(self) -> Iterator[Cause]:
        yield from self._ramp_joins()
        units, (x, y, heading) = self.units, self.final.T
        for index, (move, at) in enumerate(zip(self.moves, units.placement, strict=True)):
            if move.ramp != move.route[0].ramp:
                yield index, f"has no route that starts at ramp {move.ramp}"
            elif move.deck != at.deck or abs(move.x - at.x) > PLAY or abs(move.y - at.y) > PLAY:
                yield index, "is listed for another place than the plan gives it"
            elif move.facing != at.facing and "facing" in move.model_fields_set:
                yield index, f"is listed facing {move.facing}, and the plan has it facing {at.facing}"
        astray = (self.deck[self.last] != units.deck) | ~(np.hypot(x - units.x, y - units.y) <= PLAY)
        for index in np.flatnonzero(astray).tolist():
            yield index, "has a route that does not end at its place"
        askew = abs(_remainder(heading - units.heading - 90 * (1 - units.facing), 360))
        for index in np.flatnonzero(askew > SQUARE).tolist():
            yield index, "has a route that does not end facing as the plan says"

    def astern(self, loading: bool) -> Array:
        """Rule 13: the metres that each move goes astern. Routes run inward, so a discharge drives them backwards."""
        sign, heading = -1 if loading else 1, self.poses[:, 2]
        still = np.zeros(len(heading) - 1)
        ahead = sign * axle_steps(self.poses[:-1], self.poses[1:], still, still, still)[1]
        so_far = np.r_[0, np.cumsum(np.where(ahead > STANDSTILL, ahead, 0))]
        mouths = self.layout.mouths
        inward = mouths[self.ramp, (mouths[self.ramp, 0, 0] != self.deck).astype(int), 3]
        backs = sign * inward * np.cos(np.radians(heading[self.start])) > 0
        return np.bincount(self.move, so_far[self.start + self.size - 1] - so_far[self.start] + RAMP * backs)

    def _ramp_joins(self) -> Iterator[Cause]:
        """Each stretch starts in one mouth of its ramp, and the stretch before it ends in the other."""
        rows, mouths = np.arange(len(self.move)), self.layout.mouths
        from_quay = rows == self.first[self.move]
        side = (mouths[self.ramp, 0, 0] != self.deck).astype(int)
        near, far = mouths[self.ramp, 1 - side], mouths[self.ramp, side]
        leaves, nose_in = self._in_mouth(rows, self.start, far)
        enters, nose_out = self._in_mouth(rows - 1, (self.start + self.size - 1)[rows - 1], near)
        joined = leaves & np.where(from_quay, np.isnan(near[:, 0]), enters)
        for row in np.flatnonzero(~joined | (~from_quay & (nose_in == nose_out))).tolist():
            stretch = self._stretches[self.stretch[row]]
            if joined[row]:
                yield self.move[row], f"turns round on ramp {stretch.ramp}"
            else:
                source = "the quay" if from_quay[row] else f"deck {self._stretches[self.stretch[row - 1]].deck}"
                passage = f"from {source} through ramp {stretch.ramp} to deck {stretch.deck}"
                yield (
                    self.move[row],
                    f"has a route that does not pass {passage}, square to the ramp and within its width",
                )

    def _in_mouth(self, rows: Array, pose: Array, mouths: Array) -> tuple[Array, Array]:
        """Whether each pose is in its mouth, and whether the nose then points into the deck."""
        (x, y, heading), (deck, sill_x, sill_y, inward, width) = self.poses[pose].T, mouths.T
        along = abs(x - sill_x - inward * self.units.length[self.move[rows]] / 2) <= SILL
        across = abs(y - sill_y) <= (width - self.units.width[self.move[rows]]) / 2 + PLAY
        square = abs(_remainder(heading, 180)) <= SQUARE
        return (self.deck[rows] == deck) & along & across & square, inward * (90 - abs(_remainder(heading, 360))) > 0


class Paths:
    """The distinct stretches among some rows of `routes`, as steps of the axle. `floor` tells rows apart too."""

    def __init__(self, routes: Routes, rows: Array, floor: Array) -> None:
        units = routes.units
        build = distinct_rows(np.stack([units.length, units.width, units.axle, units.turning_radius], axis=1))[1]
        key = (routes.stretch[rows] * len(units) + build[routes.move[rows]]) * (floor.max() + 2) + floor + 1
        _, sample, self.of_row = np.unique(key, return_index=True, return_inverse=True)
        self.floor, rows = floor[sample], rows[sample]
        self.deck, self.move = routes.deck[rows], routes.move[rows]
        # A stretch of one pose has one step, of no length.
        self.path, pose = ranges(routes.start[rows], np.maximum(routes.size[rows] - 1, 1))
        unit = self.move[self.path]
        ends = routes.poses[pose], routes.poses[pose + (routes.size[rows] > 1)[self.path]]
        body = (units.length / 2 - units.axle)[unit], units.length[unit], units.width[unit]
        self.steps, self._ahead, self._aside = axle_steps(*ends, *body)
        self._radius = units.turning_radius[self.move]

    def __len__(self) -> int:
        return len(self.floor)

    def steering_faults(self, max_reversals: int) -> dict[int, str]:
        """By path."""
        ahead, least = abs(self._ahead), self._radius[self.path]
        slid = self._total(abs(self._aside) - 0.001 - 0.0001 * ahead)
        cut = self._total(2 * least * abs(np.sin(self.steps.turn / 2)) - 1.005 * ahead)
        path, astern = self.path[ahead > STANDSTILL], self._ahead[ahead > STANDSTILL] < 0
        reversals = np.bincount(path[1:][(path[1:] == path[:-1]) & (astern[1:] != astern[:-1])], minlength=len(self))
        found = {}
        for index in np.flatnonzero(reversals > max_reversals).tolist():
            found[index] = f"changes between ahead and astern {reversals[index]} times (the limit is {max_reversals})"
        for index in np.flatnonzero(cut > PLAY).tolist():
            found[index] = f"turns on less than its radius of {self._radius[index]:.3g} m"
        for index in np.flatnonzero(~(slid <= PLAY)).tolist():
            found[index] = f"slides {slid[index]:.2f} m sideways"
        return found

    def _total(self, excess: Array) -> Array:
        return np.bincount(self.path, np.maximum(excess, 0), len(self))


def axle_steps(start: Array, end: Array, lead: Array, length: Array, width: Array) -> tuple[Steps, Array, Array]:
    """From each pose to its next, with how far the axle goes ahead and sideways. `lead` is from it to the centre."""
    (x, y, heading), (to_x, to_y, to_heading) = _axle(start, lead), _axle(end, lead)
    turn = _remainder(to_heading - heading, 2 * np.pi)
    cos, sin = np.cos(heading + turn / 2), np.sin(heading + turn / 2)
    # The chord of an arc lies along the mean of its two headings.
    ahead, aside = (to_x - x) * cos + (to_y - y) * sin, (to_y - y) * cos - (to_x - x) * sin
    run = ahead / np.sinc(turn / (2 * np.pi))
    return Steps(x, y, heading, run, turn, lead, length / 2 - GRAZE, width / 2 - GRAZE), ahead, aside


def _axle(poses: Array, lead: Array) -> tuple[Array, Array, Array]:
    heading = np.radians(poses[:, 2])
    return poses[:, 0] - lead * np.cos(heading), poses[:, 1] - lead * np.sin(heading), heading


def _remainder(angle: Array, period: float) -> Array:
    return angle - period * np.round(angle / period)
