"""The marks of a plan, and which units may take them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from stowline.domain import segregation
from stowline.domain.approval import ON_THE_MARK
from stowline.domain.base import UnitKey
from stowline.domain.plan import Placement
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Lot, Problem, Stowed, footprint
from stowline.stowage.rules.parking import TOLERANCE, Parking
from stowline.stowage.work.clock import Clock
from stowline.stowage.work.cycling import quickest_turns
from stowline.stowage.work.fitting import fits, fitted, reach
from stowline.stowage.work.record import Routes
from stowline.stowage.work.reversing import AWKWARD, Astern

Mark = UnitKey
"""A mark goes by the unit that the search put on it. It holds that unit's place and routes to its discharge call."""


class _Floor(NamedTuple):
    """One place of a mark, as far as the rules of parking can tell places apart. Areas go by their index."""

    deck: str
    touched: tuple[int, ...]
    inside: tuple[int, ...]
    lane_width: float
    """Of the widest painted lane that it is the centre of."""


class _Kind(NamedTuple):
    booking: str
    floors: frozenset[_Floor]
    ramps: frozenset[tuple[int, str]]
    """Each with the call at which it is taken."""
    crossed: frozenset[str]
    """The decks of its routes."""


class Marks:
    """All of this follows from the routes, so it is worked out once for them."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        self._problem, self._routes, self._parking = problem, routes, Parking(problem)
        legs = routes.origin.legs
        self.first_places = {at.key: at for at in legs[0].placements} if legs else {}
        """On the leg from the next call."""
        self.load_steps = {
            move.key: n
            for n, (kind, move, _) in enumerate(routes.steps[0])
            if move and kind == "load" and not move.shifted
        }
        """The marks that are filled at the next call, each with its step."""
        self.index = {mark: index for index, mark in enumerate(self.load_steps)}
        self._kinds_of_unit: dict[Hashable, int] = {}
        self._kind_of: dict[Hashable, int] = {}
        self._open_to: dict[int, NDArray[np.bool_]] = {}

    @classmethod
    def of(cls, problem: Problem, routes: Routes) -> Marks:
        if "marks" not in routes.memo:
            routes.memo["marks"] = cls(problem, routes)
        marks: Marks = routes.memo["marks"]
        return marks

    @cached_property
    def clock(self) -> Clock:
        """The clock of the next call, which must be a directed one."""
        problem, routes = self._problem, self._routes
        working = problem.voyage.calls[problem.sailed].work
        assert working is not None and routes.origin.waits is not None
        clock = Clock(problem.ship, problem.cargo, working, routes.steps[0], routes.origin.waits)
        clock.turns = quickest_turns(clock)
        return clock

    def under(self, at: Placement, likely: Mark) -> Mark | None:
        """The mark that a unit was reported on."""

        def distance(mark: Mark) -> float:
            place = self.first_places.get(mark)
            return math.hypot(place.x - at.x, place.y - at.y) if place and place.deck == at.deck else math.inf

        nearest = likely if distance(likely) <= ON_THE_MARK else min(self.load_steps, key=distance, default=likely)
        return nearest if distance(nearest) <= ON_THE_MARK else None

    def open_to(self, lot: Lot) -> NDArray[np.bool_]:
        """For each mark of `load_steps`, whether a unit of the lot keeps every rule on it and on its routes."""
        cargo, pin = lot.cargo, lot.pin
        # While these marks serve, no figure of a booking can change but a unit's weight.
        if (unit := (lot.booking, cargo.weight, cargo.margin, cargo.max_astern)) not in self._kind_of:
            kind = reach(cargo), self._parking.profile(cargo), cargo.tags, cargo.discharge, cargo.max_astern
            self._kind_of[unit] = self._kinds_of_unit.setdefault(kind, len(self._kinds_of_unit))
        key = self._kind_of[unit]
        if key not in self._open_to:
            kinds, of_mark = self._kinds
            self._open_to[key] = np.array(list(self._taking(kinds, cargo)), dtype=bool)[of_mark]
            for mark, index in self.index.items() if cargo.max_astern < math.inf else ():
                if self._open_to[key][index] and self._astern(mark, cargo) > cargo.max_astern + TOLERANCE:
                    self._open_to[key][index] = False
        if pin is None:
            return self._open_to[key]
        own = lot.booking, lot.units[0]
        obeys = [self.first_places[mark].deck == pin.deck and (pin.x is None or mark == own) for mark in self.index]
        if pin.x is not None and cargo.max_astern < math.inf:
            # The officer's place stands, with a warning, however far astern its way goes.
            return self.open_to(replace(lot, cargo=replace(cargo, max_astern=math.inf)))
        return self._open_to[key] & np.array(obeys, dtype=bool)

    @cached_property
    def not_for_drivers(self) -> NDArray[np.bool_]:
        """For each mark of `load_steps`, whether it was planned for a tug or a stevedore, and has an awkward move."""
        firsts = ((mark, self._problem.cargo[mark[0]]) for mark in self.index)
        return np.array([c.moved_by != "driver" and self._astern(mark, c) > AWKWARD for mark, c in firsts], dtype=bool)

    def _astern(self, mark: Mark, cargo: Cargo) -> float:
        """The most metres astern in any one move of a unit that fits the mark."""
        ship, first, astern = self._problem.ship, self._problem.cargo[mark[0]], Astern(self._problem.ship)
        steps = (self._routes.steps[call][n] for call, n in self._routes.steps_of_mark[mark])
        return max(astern.metres(kind, fitted(ship, move, first, mark, cargo)) for kind, move, _ in steps if move)

    def _taking(self, kinds: list[_Kind], cargo: Cargo) -> Iterator[bool]:
        """For each kind of mark, whether this cargo may take it.

        The search chose the mark's distances and ways for its first unit. So the cargo must have no other dangerous
        goods than that unit, and must be allowed on the same ramps and floor.
        """
        parking, hazard = self._parking, segregation.hazard(cargo.booking)
        calls = range(self._problem.sailed, self._problem.legs + 1)
        ramps = {(call, ramp.id) for call in calls for ramp in parking.ramps(cargo, call)}
        barred = {id: parking.barred(deck, cargo, crossing=True) for id, deck in parking.decks.items()}
        may_park = cache(partial(self._may_park, cargo=cargo))
        for kind in kinds:
            first = self._problem.cargo[kind.booking]
            areas = (parking.areas[deck][area] for deck in kind.crossed for area in barred[deck])
            yield (
                hazard in (None, segregation.hazard(first.booking))
                and cargo.discharge == first.discharge
                and fits(cargo, first)
                and not parking.refusals.is_taller(cargo, first)
                and kind.ramps <= ramps
                and all(map(may_park, kind.floors))
                and all(parking.refusals.refusal(area, first, crossing=True) for area in areas)
            )

    def _may_park(self, floor: _Floor, cargo: Cargo) -> bool:
        parking, deck = self._parking, self._parking.decks[floor.deck]
        return (
            parking.takes(deck, cargo)
            and not any(parking.refusal(parking.areas[deck.id][area], cargo) for area in floor.touched)
            and not any(areas.isdisjoint(floor.inside) for areas in parking.areas_by_tag(deck, cargo))
            and (floor.lane_width >= cargo.width or all(lane.width < cargo.width for lane in deck.lanes))
        )

    @cached_property
    def _kinds(self) -> tuple[list[_Kind], NDArray[np.int_]]:
        """The distinct kinds of mark, and the index of each mark's."""
        routes, floors = self._routes, {mark: set[_Floor]() for mark in self.index}
        places = {(at.key, at.deck, at.x, at.y): at for leg in routes.origin.legs for at in leg.placements}
        for deck in self._parking.decks:
            here = [at for at in places.values() if at.deck == deck and at.key in floors]
            for at, floor in zip(here, self._floors(deck, here), strict=True):
                floors[at.key].add(floor)
        kinds: dict[_Kind, int] = {}
        of_mark = []
        for mark, own in floors.items():
            moves = ((call, routes.steps[call][n].move) for call, n in routes.steps_of_mark[mark])
            stretches = [(self._problem.sailed + call, s) for call, move in moves if move for s in move.route]
            ramps = frozenset((call, stretch.ramp) for call, stretch in stretches)
            kind = _Kind(mark[0], frozenset(own), ramps, frozenset(stretch.deck for _, stretch in stretches))
            of_mark.append(kinds.setdefault(kind, len(kinds)))
        return list(kinds), np.array(of_mark, dtype=int)

    def _floors(self, deck: str, places: list[Placement]) -> list[_Floor]:
        slots = [
            footprint(Stowed(0, deck, at.x, at.y, 0, 0, at.heading), self._problem.cargo[at.booking]) for at in places
        ]
        shapes = shapely.buffer(np.array(slots, dtype=object), -TOLERANCE, join_style="mitre")[:, None]
        areas = np.array([shapely.Polygon(area.outline) for area in self._parking.areas[deck]], dtype=object)
        lanes = self._parking.decks[deck].lanes
        return [
            _Floor(
                deck,
                tuple(np.flatnonzero(touched).tolist()),
                tuple(np.flatnonzero(inside).tolist()),
                max((lane.width for lane in lanes if abs(lane.y - at.y) <= TOLERANCE), default=0.0),
            )
            for at, touched, inside in zip(
                places, shapely.intersects(areas, shapes), shapely.covers(areas, shapes), strict=True
            )
        ]
