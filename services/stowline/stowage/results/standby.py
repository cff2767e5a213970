"""Rule 15: standby sails in its turn. The search knows no queue, so like units take each other's places after it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

import shapely

from stowline.stowage.problem import Hold, Problem, Stow, Stowed
from stowline.stowage.results.reasons.remedies import Remedies
from stowline.stowage.results.spare import Spare
from stowline.stowage.rules.parking import Parking

Unit = tuple[int, int]
"""A lot, and a unit's number in its booking."""
Exchange = dict[Unit, Unit]
"""For each unit that gives up its places, the one that takes them."""
Passes = Callable[[Stow], bool]
MOST_REFUSALS = 8
"""Exchanges that the checker may refuse in one plan. The limits are tested first, so it seldom refuses any."""
MOST_PLACES = 60
"""That are tried for one unit, besides those of the queue behind it."""


def in_turn(problem: Problem, stow: Stow, *, outbids: bool, passes: Passes = lambda _: True) -> Stow:
    """The same stow if nothing is to change. Its units have their numbers, and `passes` is asked of each exchange.

    With `outbids`, a unit also wins the place that the reasons have promised it for its fare.
    """
    if not (outbids or any(lot.cargo.booking.queued for lot in problem.lots)):
        return stow
    queue = _Queue(problem, stow, passes)
    if outbids:
        queue.outbid()
    return queue.served()


class _Queue:
    def __init__(self, problem: Problem, stow: Stow, passes: Passes) -> None:
        self._problem, self._lots, self._stow, self._passes = problem, problem.lots, stow, passes
        self._refusals = 0
        self._places: dict[Unit, list[Stowed]] = defaultdict(list)
        for at in stow.units:
            self._places[at.lot, at.unit or 0].append(at)
        self._alike: dict[Hashable, list[Unit]] = defaultdict(list)
        for index, lot in enumerate(problem.lots):
            if lot.hold == Hold.FREE and lot.pin is None:
                self._alike[lot.cargo.size_and_calls] += [(index, n) for n in lot.units]

    def outbid(self) -> None:
        remedies, lots = Remedies(self._problem, Counter(lot for lot, _ in self._places)), self._lots
        ashore = (unit for alike in self._alike.values() for unit in alike if unit not in self._places)
        optional = (unit for unit in ashore if not lots[unit[0]].must_go)
        stuck = None
        for unit in sorted(optional, key=lambda unit: (-lots[unit[0]].cargo.revenue, self._turn(unit), unit)):
            cargo = lots[unit[0]].cargo
            rivals = remedies.rivals(cargo, cargo.revenue) if unit[0] != stuck else ()
            givers = ((lot, n) for lot in rivals for n in lots[lot].units[::-1] if (lot, n) in self._places)
            if not any(self._make({giver: unit}) for giver in islice(givers, MOST_PLACES)):
                stuck = unit[0]

    def served(self) -> Stow:
        for alike in self._alike.values():
            by_fare: dict[float, list[Unit]] = defaultdict(list)
            for unit in alike:
                if (lot := self._lots[unit[0]]).cargo.booking.queued and not lot.must_go:
                    by_fare[lot.cargo.revenue].append(unit)
            for queue in by_fare.values():
                self._serve(sorted(queue, key=self._turn), alike)
        return self._stow

    def _turn(self, unit: Unit) -> float:
        return self._lots[unit[0]].cargo.turn

    def _serve(self, queue: list[Unit], alike: list[Unit]) -> None:
        """Give each unit in the queue, in turn, the place of a unit that is behind it.

        The unit that loses its place comes later in the queue, so it gets its own try.
        """
        stuck = None
        for unit in queue:
            if unit in self._places or unit[0] == stuck:
                continue
            later = [other for other in queue[::-1] if other in self._places and self._turn(other) > self._turn(unit)]
            if not later:
                return
            if not any(map(self._make, self._exchanges(unit, later, alike))):
                stuck = unit[0]

    def _exchanges(self, unit: Unit, later: list[Unit], alike: list[Unit]) -> Iterator[Exchange]:
        """The exchanges that would give this unit a place, the simplest first.

        If it is too heavy for the place of the last unit in the queue, it may take a third unit's place, and that third
        unit takes the last one's.
        """
        yield {later[0]: unit}
        others = [other for other in alike if other in self._places and other != later[0]]
        for third in others[:: 1 + len(others) // MOST_PLACES]:
            yield {later[0]: third, third: unit}
        yield from ({other: unit} for other in later[1:])

    def _make(self, exchange: Exchange) -> bool:
        pairs = [
            (at, replace(at, lot=taker[0], unit=taker[1]))
            for giver, taker in exchange.items()
            for at in self._places[giver]
        ]
        if self._refusals >= MOST_REFUSALS or not all(self._may_stand(new) for _, new in pairs):
            return False
        before, after = (self._spare.taken_by(list(units)).sum(axis=0) for units in zip(*pairs, strict=True))
        if (after - before > self._spare.left.clip(0) + 1e-6).any():
            return False
        changed = dict(pairs)
        stow = Stow([changed.get(at, at) for at in self._stow.units], self._stow.levels)
        if not self._passes(stow):
            self._refusals += 1
            return False
        self._spare.left -= after - before
        self._stow = stow
        for giver in exchange:
            del self._places[giver]
        for _, new in pairs:
            self._places[new.lot, new.unit or 0].append(new)
        return True

    def _may_stand(self, at: Stowed) -> bool:
        parking, cargo = self._parking, self._lots[at.lot].cargo
        is_served = all(at.deck in parking.reached(cargo, call) for call in (at.first, at.end))
        floors = parking.floors(parking.decks[at.deck], cargo) if is_served else []
        return any(shapely.intersects_xy(floor, at.x, at.y) for floor in floors)

    @cached_property
    def _parking(self) -> Parking:
        return Parking(self._problem)

    @cached_property
    def _spare(self) -> Spare:
        return Spare(self._problem, self._stow)
