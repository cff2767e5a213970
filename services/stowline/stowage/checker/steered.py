"""Rule 12: drive each move of a list along its poses, past the bodies that are aboard at its turn."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from stowline.stowage.checker.contact import Obstacles, Rectangles, Steps, Sweeps
from stowline.stowage.checker.layout import Surface
from stowline.stowage.checker.shapes import TOLERANCE, Array, distinct_rows
from stowline.stowage.checker.steering import GRAZE, Cause, Paths, Routes
from stowline.stowage.checker.turns import OFF_FLOOR, Turns


def steered_faults(turns: Turns, movers: Array) -> Iterator[Cause]:
    """Of the moves with these indices, all of which have poses. A move's first cause is the one to report."""
    routes = Routes(turns.case.layout, [turns.moves[index] for index in movers.tolist()], turns.units[movers])
    sound = np.ones(len(movers), dtype=bool)
    for index, cause in routes.broken_links():
        sound[index] = False
        yield movers[index], cause
    if not len(rows := np.flatnonzero(sound[routes.move])):
        return
    move = movers[routes.move[rows]]
    yield from turns.ramp_faults(move, routes.ramp[rows])
    floors, floor = turns.floors(move, routes.deck[rows])
    paths, parked = Paths(routes, rows, floor), _Parked(turns)
    unsteerable = paths.steering_faults(turns.case.rules.max_reversals)
    first_user = np.full(len(paths), np.inf)
    np.minimum.at(first_user, paths.of_row, turns.rank[move])
    drivable = ~np.isin(paths.path, list(unsteerable))
    off_floor, blocker = _drive(parked, paths, drivable, floors, first_user)
    off_floor[list(unsteerable)] = True
    blocked = parked.rank_of(blocker[paths.of_row]) > turns.rank[move]
    for row in np.flatnonzero(off_floor[paths.of_row] | blocked).tolist():
        path = paths.of_row[row]
        cause = f"is blocked by {parked.units.name(blocker[path])}" if blocked[row] else OFF_FLOOR
        yield move[row], f"{unsteerable.get(path, cause)} on deck {turns.case.layout.spaces[paths.deck[path]].id}"
    towed = np.flatnonzero(sound & (routes.units.tug_room > 2 * GRAZE))
    if len(towed):
        yield from _tug_faults(parked, movers[towed], routes.final[towed])


class _Parked:
    """A list's units, in order of rank. One that has no turn stands throughout."""

    def __init__(self, turns: Turns) -> None:
        self.turns, left = turns, len(turns.without_turn)
        rank = np.r_[turns.rank, np.full(left, np.inf)]
        order = np.argsort(rank, kind="stable")
        self.units, self._rank = (turns.units + turns.without_turn)[order], np.r_[rank[order], -np.inf]
        self._stays = np.r_[np.isinf(turns.rank), np.zeros(left, dtype=bool)][order]

    def rank_of(self, unit: Array) -> Array:
        """Of -1, which stands for no unit, the lowest."""
        return self._rank[unit]

    def last_touched(self, sweeps: Sweeps, deck: Array, rank: Array, clearance: float) -> Array:
        """For each step, the unit of highest rank that it touches, if that is above the step's own. Otherwise -1."""
        units, found = self.units, np.full(len(deck), -1)
        heading, half_width = np.radians(units.heading), units.width / 2 - TOLERANCE + clearance * self._stays
        bodies = Rectangles(
            units.x, units.y, np.cos(heading), np.sin(heading), units.length / 2 - TOLERANCE, half_width
        )
        pairs = []
        for index in np.unique(deck).tolist():
            rows = np.flatnonzero(deck == index)
            here = np.flatnonzero((units.deck == index) & (self._rank[:-1] > rank[rows].min()))
            step, unit = sweeps.near(rows, Obstacles(bodies.take(here)))
            standing = self._rank[here[unit]] > rank[step]
            pairs.append((step[standing], here[unit[standing]]))
        step, unit = np.hstack(pairs)
        hit = sweeps.touch(step, bodies.take(unit))
        np.maximum.at(found, step[hit], unit[hit])
        return found

    def off_floor(self, sweeps: Sweeps, floors: list[Surface], floor: Array) -> Array:
        """For each step: whether the body is outside its floor, or crosses an edge of it."""
        found, rows, edges = floor < 0, [], []
        for index in np.unique(floor[~found]).tolist():
            layout, on_it = self.turns.case.layout, np.flatnonzero(floor == index)
            inside = shapely.intersects_xy(layout.floor(floors[index]).shape, *sweeps.covers.take(on_it)[:2])
            found[on_it[~inside]] = True
            obstacles = layout.edges(floors[index])
            step, edge = sweeps.near(on_it[inside], obstacles)
            rows.append(step)
            edges.append(obstacles.shapes.take(edge))
        if rows:
            step = np.concatenate(rows)
            found[step[sweeps.touch(step, Rectangles(*np.hstack(edges)))]] = True
        return found


def _drive(parked: _Parked, paths: Paths, among: Array, floors: list[Surface], rank: Array) -> tuple[Array, Array]:
    """For each path: whether it leaves its floor, and the unit that blocks it longest (-1 for none)."""
    off_floor, blocker = np.zeros(len(paths), dtype=bool), np.full(len(paths), -1)
    if not among.any():
        return off_floor, blocker
    path, steps = paths.path[among], paths.steps.take(among)
    # All the units of a lane turn into it by the same arcs.
    sample, alike = distinct_rows(np.stack([*steps, paths.floor[path], paths.deck[path]], axis=1))
    first_user = np.full(len(sample), np.inf)
    np.minimum.at(first_user, alike, rank[path])
    sweeps, clearance = Sweeps(steps.take(sample)), parked.turns.case.rules.drive_clearance
    off_floor[path[parked.off_floor(sweeps, floors, paths.floor[path[sample]])[alike]]] = True
    np.maximum.at(blocker, path, parked.last_touched(sweeps, paths.deck[path[sample]], first_user, clearance)[alike])
    return off_floor, blocker


def _tug_faults(parked: _Parked, movers: Array, poses: Array) -> Iterator[Cause]:
    """A tug needs floor and no other body, but it is lower than what it tows."""
    turns = parked.turns
    units, layout, still = turns.units[movers], turns.case.layout, np.zeros(len(movers))
    lead, half = (units.length + units.tug_room) / 2, (units.tug_room / 2 - GRAZE, units.width / 2 - GRAZE)
    tugs = Sweeps(Steps(poses[:, 0], poses[:, 1], np.radians(poses[:, 2]), still, still, lead, *half))
    floors, floor = turns.floors(movers, units.deck)
    floors = [
        each._replace(barred_areas=layout.spaces[each.deck].barred_areas(0), barred_panels=(), with_ramps=True)
        for each in floors
    ]
    blocker = parked.last_touched(tugs, units.deck, turns.rank[movers], 0)
    for row in np.flatnonzero(parked.off_floor(tugs, floors, floor) | (blocker >= 0)).tolist():
        thing = parked.units.name(blocker[row]) if blocker[row] >= 0 else "the deck's edge or an obstacle"
        yield movers[row], f"needs {units.tug_room[row]:g} m ahead of its nose for a tug, and {thing} is in the way"
