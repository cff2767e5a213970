"""Rule 14: an order of a call's steps in which the ship stays upright."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import product

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg
from stowline.domain.progress import progress
from stowline.domain.tanks import ballast_before
from stowline.domain.voyage import Actuals, Cargo
from stowline.stowage.girder import Floats
from stowline.stowage.hydrostatics import Hull
from stowline.stowage.problem import Problem, reported_cargo
from stowline.stowage.rules.totals import panel_moment
from stowline.stowage.search.params import DIRECTING
from stowline.stowage.work.steps import Step
from stowline.stowage.work.waits import Waits

Range = Callable[[Floats], tuple[Floats, Floats]]
"""From loads, the middle of the roll moments that are allowed with each, and half their range."""


@dataclass(frozen=True, slots=True)
class Roll:
    """The cargo's roll moment over a call's steps, as shares of its limit. Within -1 and 1 the ship is upright.

    Loads have three rows: tonnes, and their moments about the centre line and the keel. With hydrostatics the limit
    depends on them, since a ship that is half empty is much stiffer than a full one.
    """

    start: Floats
    adds: Floats
    """A column for each step."""
    allowed: Range

    def share(self, loads: Floats) -> Floats:
        middle, most = self.allowed(loads)
        return (loads[1] - middle) / most

    def along(self, order: Sequence[int]) -> Floats:
        """The loads before the first of these steps, and after each."""
        return np.cumsum(np.column_stack([self.start, self.adds[:, list(order)]]), axis=1)

    def shares(self, order: Sequence[int]) -> Floats:
        return self.share(self.along(order))

    def peak(self, order: Sequence[int]) -> float:
        return float(abs(self.shares(order)[1:]).max(initial=0.0))

    def after(self, order: Sequence[int]) -> Roll:
        return Roll(self.start + self.adds[:, list(order)].sum(axis=1), self.adds, self.allowed)


class Scales:
    """Weighs the work of a plan's calls."""

    def __init__(self, problem: Problem, legs: Sequence[Leg]) -> None:
        self._problem, self._legs = problem, legs
        self._reported = reported_cargo(problem.voyage, problem.cargo)
        self._floors = {deck.id: problem.ship.floor(deck) for deck in problem.ship.decks}

    def roll(self, call: int, steps: Sequence[Step], units: Mapping[int, UnitKey]) -> Roll:
        """`units` has the unit of each step that is still to be driven."""
        rows = [(units[n], move.deck, move.y) for n, (_, move, _) in enumerate(steps) if move and n in units]
        sign, adds = np.array([1 if steps[n].kind == "load" else -1 for n in sorted(units)]), np.zeros((3, len(steps)))
        adds[:, sorted(units)] = self._weigh(rows) * sign
        start = self._weigh(self._aboard(call)).sum(axis=1)
        return Roll(start, adds, self._allowed(call, np.column_stack([start, start + adds.sum(axis=1)])))

    def _aboard(self, call: int) -> list[tuple[UnitKey, str, float]]:
        """Before the call's first step."""
        problem, arrived = self._problem, self._legs[call - 1].placements if call else []
        if call == problem.sailed:
            taken, done = (problem.voyage.actuals or Actuals()).taken, progress(problem.voyage, problem.cargo)
            gone = (done.off - done.back) | {at.key for at in taken} if done else frozenset()
            # Where the call is not directed, its whole discharge is still listed, so the loads are added to that.
            arrived = [*(at for at in arrived if at.key not in gone), *taken]
        return [((at.booking, at.unit), at.deck, at.y) for at in arrived]

    def _weigh(self, rows: list[tuple[UnitKey, str, float]]) -> Floats:
        booked = self._problem.cargo
        units: list[tuple[Cargo, str, float]] = [
            (self._reported.get(k) or booked[k[0]], deck, y) for k, deck, y in rows
        ]
        table = np.reshape([(c.weight, y, self._floors[deck] + c.vcg) for c, deck, y in units], (-1, 3)).T
        return table[0] * np.stack([np.ones(len(rows)), table[1], table[2]])

    def _allowed(self, call: int, ends: Floats) -> Range:
        """`ends` has the loads with which the work begins and ends."""
        ship, voyage = self._problem.ship, self._problem.voyage
        most = ship.stability.max_roll_moment
        if not ship.hydrostatics:
            return lambda loads: (np.zeros_like(loads[0]), np.full_like(loads[0], max(most, 1e-6)))
        hull, leg = Hull(ship), min(call, len(self._legs) - 1)
        tanks = {name: t for name, t in ballast_before(ship, voyage, self._legs, call).items() if name in hull.tanks}
        state, ballast = hull.states(voyage, leg)[leg < call], hull.ballast(tanks)
        own, panels = (state.mass + ballast).y, panel_moment(ship, {})

        def heeling(loads: Floats) -> Floats:
            stiffness = state.stiffness(ballast, loads[0], loads[2] + panels)
            return stiffness * math.tan(math.radians(ship.stability.max_work_heel))

        # The limit on the roll moment is kept too, unless the ship's own list leaves no room for that.
        cap = most if abs(own) < heeling(ends).min() / 2 and abs(ends[1]).max() <= most else math.inf

        def allowed(loads: Floats) -> tuple[Floats, Floats]:
            to_each_side = heeling(loads)
            low, high = np.maximum(-own - to_each_side, -cap), np.minimum(-own + to_each_side, cap)
            return (low + high) / 2, np.maximum((high - low) / 2, 1e-6)

        return allowed


def levelled(order: list[int], steps: Sequence[Step], roll: Roll, waits: Callable[[], Waits], aim: float) -> list[int]:
    """The order itself if its roll stays within `aim`, and else the nearest to it that does, or that rolls least.

    The discharge stays before the loading. `waits` is asked for only if the order must change.
    """
    found: list[int] = []
    for kind in ("discharge", "load"):
        own, part = [n for n in order if steps[n].kind == kind], roll.after(found)
        # No order can mend the roll that a list begins or ends with.
        enough = max(aim, *abs(part.shares(own)[[0, -1]])) + 1e-9
        best, pairs = own, [] if part.peak(own) <= enough else _pairs(own, waits())
        for band, backwards in product(DIRECTING.bands, (False, True)):
            if part.peak(best) > enough:
                best = min(best, _within(own, part, pairs, band * aim, backwards), key=part.peak)
        found += best
    return found


def _pairs(order: list[int], waits: Waits) -> list[tuple[int, int]]:
    """Pairs of turns in the order, of which the second must wait for the first.

    A step waits for another directly, or through steps that are not in the order.
    """
    turns, found = {n: turn for turn, n in enumerate(order)}, []
    through: dict[int, frozenset[int]] = {}
    for step in TopologicalSorter(dict(enumerate(waits))).static_order():
        through[step] = frozenset().union(*([turns[n]] if n in turns else through[n] for n in waits[step]))
        found += [(first, turns[step]) for first in through[step]] if step in turns else []
    return found


def _within(order: list[int], roll: Roll, pairs: list[tuple[int, int]], band: float, backwards: bool) -> list[int]:
    """Take the steps in their order, but put one off if it would roll her past the band and another would not."""
    loads = roll.along(order)[:, :: -1 if backwards else 1]
    # What is allowed at a turn hardly depends on which steps came before it.
    middle, most = (each.tolist() for each in roll.allowed(loads[:, 1:]))
    if backwards:
        order, pairs = order[::-1], [(len(order) - 1 - later, len(order) - 1 - first) for first, later in pairs]
    then: list[list[int]] = [[] for _ in order]
    blocked = [0] * len(order)
    for first, later in pairs:
        then[first].append(later)
        blocked[later] += 1
    adds = (roll.adds[1, order] * (-1 if backwards else 1)).tolist()
    now, found = float(loads[1, 0]), list[int]()
    sides: tuple[list[int], list[int]] = [], []
    for index in (index for index, count in enumerate(blocked) if not count):
        sides[adds[index] > 0].append(index)
    while ready := [side[0] for side in sides if side]:
        off, within = now - middle[len(found)], band * most[len(found)]
        index = min((max(abs(off + adds[index]), within), index) for index in ready)[1]
        found.append(order[heapq.heappop(sides[adds[index] > 0])])
        now += adds[index]
        for later in then[index]:
            blocked[later] -= 1
            if not blocked[later]:
                heapq.heappush(sides[adds[later] > 0], later)
    return found[::-1] if backwards else found
