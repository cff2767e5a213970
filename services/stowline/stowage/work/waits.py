"""Which job waits for which: a job waits for an earlier one if the way of either crosses the other's place.

Any order of a call's steps that keeps these waits can be driven, if the order that they were found from can.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np
import shapely

from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo
from stowline.domain.work import Move, Stretch
from stowline.stowage.checker.contact import Obstacles, Rectangles, Steps, Sweeps
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.work_rules.steering import GRAZE, axle_steps
from stowline.stowage.work.steps import Step

Waits = list[list[int]]
"""For each step, the earlier ones that it waits for. One that it waits for through another is left out."""


def find_waits(ship: Ship, cargo: Mapping[str, Cargo], steps: Sequence[Step]) -> Waits:
    driven = [(n, step.move) for n, step in enumerate(steps) if step.move]
    bound = np.zeros((len(steps), len(steps)), dtype=bool)
    for ways, places in chain(_crossings(ship, cargo, driven), _panels(ship, steps), _shifts(driven)):
        bound[ways, places] = bound[places, ways] = True
    return _reduced(bound)


def _reduced(bound: Array) -> Waits:
    """Sets of steps are integers here, with a bit for each: a car carrier has millions of crossings."""
    waits, reach = [], list[int]()
    for n, row in enumerate(np.packbits(bound, axis=1, bitorder="little") if len(bound) else []):
        left, own, earlier = int.from_bytes(row.tobytes(), "little") & ((1 << n) - 1), [], 1 << n
        while left:
            own.append(last := left.bit_length() - 1)
            earlier |= reach[last]
            left &= ~earlier
        waits.append(own)
        reach.append(earlier)
    return waits


def _crossings(ship: Ship, cargo: Mapping[str, Cargo], driven: list[tuple[int, Move]]) -> Iterator[tuple[Array, Array]]:
    """Indices into a table of steps by steps: those whose ways cross the places of others."""
    standing: defaultdict[str, list[tuple[int, Move]]] = defaultdict(list)
    users: defaultdict[tuple[int, float], list[int]] = defaultdict(list)
    crossing: defaultdict[str, dict[tuple[int, float], tuple[Stretch, Cargo]]] = defaultdict(dict)
    by_ramp: defaultdict[str, list[int]] = defaultdict(list)
    for n, move in driven:
        standing[move.deck].append((n, move))
        for stretch in move.route:
            # Hundreds of units cross a deck by one stretch.
            key = id(stretch), cargo[move.booking].width
            users[key].append(n)
            crossing[stretch.deck].setdefault(key, (stretch, cargo[move.booking]))
            by_ramp[stretch.ramp].append(n)
    for deck, here in standing.items():
        numbers, bodies = np.array([n for n, _ in here]), _bodies([move for _, move in here], cargo)
        way, place = _touching(*_sweeps(list(crossing[deck].values())), bodies)
        for index, key in enumerate(crossing[deck]):
            hit = place[slice(*np.searchsorted(way, (index, index + 1)))]
            yield np.array(users[key])[:, None], numbers[hit]
        tug, place = _touching(np.arange(len(here)), _tugs(bodies, [cargo[move.booking] for _, move in here]), bodies)
        yield numbers[tug], numbers[place]
        for ramp in ship.ramps:
            if ramp.sweeps and ramp.sweeps.deck == deck and by_ramp[ramp.id]:
                under = shapely.intersects(shapely.Polygon(ramp.sweeps.outline), shapely.envelope(bodies.diagonals()))
                yield np.array(by_ramp[ramp.id])[:, None], numbers[under]


def _bodies(moves: list[Move], cargo: Mapping[str, Cargo]) -> Rectangles:
    """A unit that slides may stand at any heading within its slot's length, so it counts as that square."""
    rows = []
    for move in moves:
        own, last = cargo[move.booking], move.route[-1]
        is_angled = not last.poses and last.points[-1] != (move.x, move.y)
        heading = last.poses[-1][2] if last.poses else 180.0 * (move.facing == "aft")
        rows.append((move.x, move.y, heading, own.length + own.width * is_angled, own.width + own.length * is_angled))
    x, y, heading, length, width = np.array(rows).T
    return Rectangles(x, y, np.cos(np.radians(heading)), np.sin(np.radians(heading)), length / 2, width / 2)


def _sweeps(stretches: list[tuple[Stretch, Cargo]]) -> tuple[Array, Steps]:
    """Each line or arc of the stretches, with the index of its stretch."""
    rows = []
    for index, (stretch, cargo) in enumerate(stretches):
        if poses := stretch.poses:
            body = cargo.length / 2 - cargo.axle, cargo.length, cargo.width
            rows += [(index, *start, *end, *body) for start, end in zip(poses, poses[1:] or poses, strict=False)]
        else:
            for (x, y), (to_x, to_y) in zip(stretch.points, stretch.points[1:] or stretch.points, strict=False):
                middle = (x + to_x) / 2, (y + to_y) / 2, 0.0
                rows.append((index, *middle, *middle, 0.0, cargo.length + abs(to_x - x), cargo.width + abs(to_y - y)))
    table = np.array(rows)
    steps, _, _ = axle_steps(table[:, 1:4], table[:, 4:7], *table[:, 7:].T)
    return table[:, 0].astype(int), steps


def _tugs(bodies: Rectangles, cargo: list[Cargo]) -> Steps:
    room, still = np.array([each.tug_room for each in cargo]), np.zeros(len(cargo))
    heading, lead = np.arctan2(bodies.sin, bodies.cos), bodies.half_length + room / 2
    return Steps(bodies.x, bodies.y, heading, still, still, lead, room / 2 - GRAZE, bodies.half_width - GRAZE)


def _touching(owner: Array, steps: Steps, bodies: Rectangles) -> tuple[Array, Array]:
    """Pairs of an owner, in rising order, and a body that one of its steps touches."""
    sweeps = Sweeps(steps)
    step, body = sweeps.near(np.arange(len(owner)), Obstacles(bodies))
    hit = sweeps.touch(step, bodies.take(body))
    return owner[step[hit]], body[hit]


def _panels(ship: Ship, steps: Sequence[Step]) -> Iterator[tuple[Array, Array]]:
    """A panel moves in its turn among all that drive on or under its deck."""
    for deck in ship.decks:
        own = {panel.id for panel in deck.panels}
        if moved := [n for n, step in enumerate(steps) if step.panel and step.panel.panel in own]:
            near = deck.id, deck.above
            passing = [n for n, step in enumerate(steps) if step.move and any(s.deck in near for s in step.move.route)]
            yield np.array(moved)[:, None], np.array(moved + passing)


def _shifts(driven: list[tuple[int, Move]]) -> Iterator[tuple[Array, Array]]:
    """A shifted unit goes ashore before it comes back."""
    turns = defaultdict(list)
    for n, move in driven:
        if move.shifted:
            turns[move.key].append(n)
    yield from ((np.array(own[:1]), np.array(own[1:])) for own in turns.values() if len(own) == 2)
