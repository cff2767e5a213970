"""Where a unit may park in the empty ship: which decks its ramps reach, and which part of each."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

import shapely
from shapely import Geometry, Polygon

from stowline.domain import segregation
from stowline.domain.ship import Deck, Panel, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Problem
from stowline.stowage.rules.reach import joined
from stowline.stowage.rules.refusals import ROUNDING, Part, Refusals, Refused

TOLERANCE = 0.002
"""Metres by which each side of a slot may be out, since plans are rounded to the millimetre."""
Corners = tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True)
class Ground:
    """Part of a deck. Areas go by their index in `Problem.areas`."""

    deck: str
    barred: frozenset[int]
    within: frozenset[int] | None = None
    """The designated areas, one of which must hold the slot."""


def fits_under(clear_height: float | None, needs: float) -> bool:
    """Equation 10. `needs` is from `Problem.needs`."""
    return clear_height is None or needs <= clear_height + ROUNDING


def kept_ashore(problem: Problem, cargo: Cargo) -> str | None:
    """The rule by which its dangerous goods may not sail, wherever they stand."""
    return segregation.forbidden(problem.ship, problem.voyage, cargo.booking, _legs_ahead(problem, cargo))


def _legs_ahead(problem: Problem, cargo: Cargo) -> range:
    return range(max(cargo.load, problem.sailed), cargo.discharge)


class Parking:
    """The refusals, applied to one voyage's decks, areas and calls."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ship = problem, problem.ship
        self.areas = {deck.id: problem.areas(deck) for deck in self.ship.decks}
        self.decks = {deck.id: deck for deck in self.ship.decks}
        calls = enumerate(problem.voyage.calls)
        self._ramps = [[call.with_tide(ramp) for ramp in problem.ramps(n)] for n, call in calls]
        all_ramps = [ramp for ramps in self._ramps for ramp in ramps]
        self.refusals = Refusals(self.ship, problem.voyage.rules.overhead_clearance, all_ramps)
        self._lane_widths = sorted({lane.width for deck in self.ship.decks for lane in deck.lanes})
        self._tags = {tag for deck in self.ship.decks for area in deck.areas for tag in area.for_}
        self._tags |= set(problem.fire.designated)
        self._floors: dict[Ground, Geometry] = {}

    def need(self, cargo: Cargo) -> float:
        """The clear height that it needs."""
        return self.problem.needs(cargo.height) - ROUNDING

    def clears(self, clear_height: float | None, cargo: Cargo) -> bool:
        return fits_under(clear_height, self.problem.needs(cargo.height))

    def refusal(self, part: Part, cargo: Cargo, *, crossing: bool = False) -> Refused | None:
        return self.refusals.refusal(part, cargo, crossing=crossing, passengers=self.passengers(cargo))

    def passengers(self, cargo: Cargo) -> int:
        """The most that sail with its dangerous goods, if it has any."""
        legs = _legs_ahead(self.problem, cargo) if cargo.booking.dangerous_goods else ()
        return max(map(self.problem.voyage.passengers, legs), default=0)

    def passing(self, cargo: Cargo) -> Hashable:
        """Units that agree in this may take the same ramps and cross the same floor."""
        return self.refusals.crossing_class(cargo), self.refusals.ramp_class(cargo)

    def standing(self, cargo: Cargo) -> Hashable:
        """Units that may cross the same floor, and agree in this, may stand on the same floor."""
        hazard = segregation.hazard(cargo.booking)
        among_passengers = hazard and segregation.needs_weather_deck(cargo.booking, self.passengers(cargo)) is None
        sails = kept_ashore(self.problem, cargo) is None
        return self.refusals.standing_class(cargo), cargo.tags & self._tags, hazard, among_passengers, sails

    def profile(self, cargo: Cargo) -> Hashable:
        """Units of one profile are on the same side of each of the ship's limits, whatever their lengths."""
        return self.passing(cargo), self.standing(cargo), bisect_left(self._lane_widths, cargo.width)

    def takes(self, deck: Deck, cargo: Cargo) -> bool:
        """Whether the deck itself takes the unit, whatever its limit areas allow."""
        refused = self.refusal(deck, cargo) or kept_ashore(self.problem, cargo)
        return not refused and all(self.areas_by_tag(deck, cargo))

    def ground(self, deck: Deck, cargo: Cargo) -> Ground | None:
        """None if the deck itself refuses the unit."""
        return (
            Ground(deck.id, self.barred(deck, cargo), self.designated(deck, cargo)) if self.takes(deck, cargo) else None
        )

    def barred(self, deck: Deck, cargo: Cargo, *, crossing: bool = False) -> frozenset[int]:
        """The deck's areas that refuse the unit."""
        areas = enumerate(self.areas[deck.id])
        return frozenset(index for index, area in areas if self.refusals.refusal(area, cargo, crossing=crossing))

    def designated(self, deck: Deck, cargo: Cargo) -> frozenset[int] | None:
        """The areas for whichever of its designated tags has fewest. None if it may stand anywhere."""
        return min(self.areas_by_tag(deck, cargo), key=lambda areas: (len(areas), sorted(areas)), default=None)

    def areas_by_tag(self, deck: Deck, cargo: Cargo) -> list[frozenset[int]]:
        return [
            frozenset(index for index, area in enumerate(self.areas[deck.id]) if tag in area.for_)
            for tag in sorted(cargo.tags.intersection(self.problem.fire.designated))
        ]

    def ramps_at(self, call: int) -> list[Ramp]:
        """The ramps that are in service at a call, with the gradients that the tide gives them there."""
        return self._ramps[call]

    def ramps(self, cargo: Cargo, call: int) -> list[Ramp]:
        """Those that take the unit, between decks that it may cross."""
        shut = {deck.id for deck in self.ship.decks if self.refusal(deck, cargo, crossing=True)}
        return [
            ramp
            for ramp in self._ramps[call]
            if not self.refusal(ramp, cargo) and shut.isdisjoint(end.deck for end in (ramp.to, ramp.from_) if end)
        ]

    def reached(self, cargo: Cargo, call: int) -> set[str]:
        """The decks that its ramps lead to."""
        return joined(self.ramps(cargo, call), self.decks)

    def levels(self, panel: Panel, leg: int) -> list[float | None]:
        held = self.problem.held[leg]
        return [held[panel.id]] if panel.id in held else [None, *panel.levels]

    def floor(self, ground: Ground) -> Geometry:
        if ground not in self._floors:
            areas = self.areas[ground.deck]
            within = None if ground.within is None else tuple(tuple(areas[i].outline) for i in sorted(ground.within))
            barred = tuple(tuple(areas[index].outline) for index in sorted(ground.barred))
            self._floors[ground] = cut_out(tuple(self.decks[ground.deck].outline), barred, within)
        return self._floors[ground]

    def floors(self, deck: Deck, cargo: Cargo) -> list[Geometry]:
        """Floors that may each hold its whole slot: one, or for designated cargo one in each of its areas."""
        ground = self.ground(deck, cargo)
        if ground is None:
            return []
        floors = [self.floor(Ground(deck.id, ground.barred))]
        for areas in self.areas_by_tag(deck, cargo):
            inside = [self.floor(Ground(deck.id, frozenset(), frozenset({index}))) for index in sorted(areas)]
            floors = [polygons(floor.intersection(part)) for floor in floors for part in inside]
        return [floor for floor in floors if not floor.is_empty]

    def driving(self, deck: Deck, cargo: Cargo, level: float | None, on: list[Panel], under: list[Panel]) -> Geometry:
        """The floor that it may cross: on a hoistable deck only the panels `on`, and nowhere those `under`."""
        if not self.clears(self.ship.headroom(deck, level), cargo) or self.refusal(deck, cargo, crossing=True):
            return shapely.MultiPolygon()
        areas = [self.areas[deck.id][index] for index in sorted(self.barred(deck, cargo, crossing=True))]
        barred = [tuple(area.outline) for area in areas] + [tuple(panel.outline) for panel in under]
        within = tuple(tuple(panel.outline) for panel in on) if deck.panels else None
        return cut_out(tuple(deck.outline), tuple(barred), within)


@lru_cache(maxsize=1024)
def cut_out(outline: Corners, barred: tuple[Corners, ...], within: tuple[Corners, ...] | None = None) -> Geometry:
    """What is left of an outline without the barred parts, and inside the others if any are given."""
    floor = Polygon(outline)
    if within is not None:
        floor = floor.intersection(shapely.union_all([Polygon(part) for part in within]))
    return polygons(floor.difference(shapely.union_all([Polygon(part) for part in barred])) if barred else floor)


def polygons(shape: Geometry) -> Geometry:
    """Without the lines and points that are left where outlines only touch."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0])
