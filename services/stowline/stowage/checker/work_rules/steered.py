"""Rules 12 and 13: drive each move of a list along its poses, past the bodies that are aboard at its turn."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from stowline.stowage.checker.contact import Obstacles, Rectangles, Steps, Sweeps
from stowline.stowage.checker.layout import Layout, Surface
from stowline.stowage.checker.shapes import TOLERANCE, Array, distinct_rows
from stowline.stowage.checker.work_rules.steering import GRAZE, PLAY, Cause, Paths, Routes
from stowline.stowage.checker.work_rules.turns import OFF_FLOOR, Turns


def steered_faults(turns: Turns, movers: Array) -> Iterator[Cause]:
    """Of the moves with these indices, all of which have poses. A move's first cause is the one to report."""
    routes = Routes(turns.case.layout, [turns.moves[index] for index in movers.tolist()], turns.units[movers])
    sound = np.ones(len(movers), dtype=bool)
    for index, cause in routes.broken_links():
        sound[index] = False
        yield movers[index], cause
    if not len(rows := np.flatnonzero(sound[routes.move])):
        return
    limits = np.array([cargo.max_astern for cargo in routes.units.cargo])
    if np.isfinite(limits).any():
        astern = routes.astern(turns.loading)
        for index in np.flatnonzero(sound & (astern > limits + PLAY)).tolist():
            turns.too_far_astern(turns.moves[movers[index]], astern[index], limits[index])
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

    def contacts(
        self, steps: Steps, deck: Array, floors: list[Surface], floor: Array, rank: Array, clearance: float
    ) -> tuple[Array, Array]:
        """For each step: whether it leaves its floor, and the last unit of higher rank that it touches, or -1."""
        units, layout = self.units, self.turns.case.layout
        heading, half_width = np.radians(units.heading), units.width / 2 - TOLERANCE + clearance * self._stays
        bodies = Rectangles(
            units.x, units.y, np.cos(heading), np.sin(heading), units.length / 2 - TOLERANCE, half_width
        )
        off_floor, blocker = np.zeros(len(deck), dtype=bool), np.full(len(deck), -1)
        for index in np.unique(deck).tolist():
            rows, here = np.flatnonzero(deck == index), np.flatnonzero(units.deck == index)
            # In the deck's own numbering, so that a change on another deck leaves the key as it was.
            used, own_floor = np.unique(floor[rows], return_inverse=True)
            own_floors = tuple(floors[number] if number >= 0 else None for number in used.tolist())
            first_parked = np.searchsorted(self._rank[here], rank[rows], side="right")
            own_steps, own_bodies = steps.take(rows), bodies.take(here)
            off_floor[rows], last = layout.remembered(
                ("contacts", own_floors),
                [np.stack(own_steps), own_floor, np.stack(own_bodies), first_parked],
                partial(_on_deck, layout, own_steps, own_floors, own_floor, own_bodies, first_parked),
            )
            blocker[rows] = np.r_[here, -1][last]
        return off_floor, blocker


def _on_deck(
    layout: Layout, steps: Steps, floors: Sequence[Surface | None], floor: Array, bodies: Rectangles, first: Array
) -> tuple[Array, Array]:
    """As `_Parked.contacts`. During each step, the bodies from its `first` on are parked."""
    sweeps, off_floor = Sweeps(steps), np.ones(len(floor), dtype=bool)
    step, body = sweeps.near(np.flatnonzero(first < len(bodies.x)), Obstacles(bodies))
    step, body = step[body >= first[step]], body[body >= first[step]]
    rows, shapes = [step], [bodies.take(body)]
    for number, surface in enumerate(floors):
        if surface is not None:
            on_it, edges = np.flatnonzero(floor == number), layout.edges(surface)
            inside = on_it[shapely.intersects_xy(layout.floor(surface).shape, *sweeps.covers.take(on_it)[:2])]
            off_floor[inside] = False
            near, edge = sweeps.near(inside, edges)
            rows.append(near)
            shapes.append(edges.shapes.take(edge))
    pairs = np.concatenate(rows)
    hits_body, hits_edge = np.split(sweeps.touch(pairs, Rectangles(*np.hstack(shapes))), [len(step)])
    off_floor[pairs[len(step) :][hits_edge]] = True
    last = np.full(len(floor), -1, dtype=np.int32)
    np.maximum.at(last, step[hits_body], body[hits_body])
    return off_floor, last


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
    deck, floor, clearance = (
        paths.deck[path[sample]],
        paths.floor[path[sample]],
        parked.turns.case.rules.drive_clearance,
    )
    leaves, touched = parked.contacts(steps.take(sample), deck, floors, floor, first_user, clearance)
    off_floor[path[leaves[alike]]] = True
    np.maximum.at(blocker, path, touched[alike])
    return off_floor, blocker


def _tug_faults(parked: _Parked, movers: Array, poses: Array) -> Iterator[Cause]:
    """A tug needs floor and no other body, but it is lower than what it tows."""
    turns = parked.turns
    units, layout, still = turns.units[movers], turns.case.layout, np.zeros(len(movers))
    lead, half = (units.length + units.tug_room) / 2, (units.tug_room / 2 - GRAZE, units.width / 2 - GRAZE)
    tugs = Steps(poses[:, 0], poses[:, 1], np.radians(poses[:, 2]), still, still, lead, *half)
    floors, floor = turns.floors(movers, units.deck)
    floors = [
        each._replace(barred_areas=layout.spaces[each.deck].barred_areas(0), barred_panels=(), with_ramps=True)
        for each in floors
    ]
    off_floor, blocker = parked.contacts(tugs, units.deck, floors, floor, turns.rank[movers], 0)
    for row in np.flatnonzero(off_floor | (blocker >= 0)).tolist():
        thing = parked.units.name(blocker[row]) if blocker[row] >= 0 else "the deck's edge or an obstacle"
        yield movers[row], f"needs {units.tug_room[row]:g} m ahead of its nose for a tug, and {thing} is in the way"
