"""Where a unit may park in the empty ship: which decks its ramps reach, and which part of each.

This is the solver's one statement of these rules: `fits_under`, `bears`, `lets_in`, `takes_goods` and `kept_ashore`.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import shapely
from shapely import Geometry, Polygon

from stowline.domain import segregation
from stowline.domain.ship import Area, Deck, Panel, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Problem

TOLERANCE = 0.002
"""Metres by which each side of a slot may be out, since plans are rounded to the millimetre."""
ROUNDING = 1e-9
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


def bears(max_pressure: float | None, cargo: Cargo) -> bool:
    """Equation 9."""
    return max_pressure is None or cargo.pressure <= max_pressure + ROUNDING


def lets_in(area: Area, cargo: Cargo) -> bool:
    """An exclusive area is for cargo with one of its tags."""
    return not area.exclusive or not cargo.tags.isdisjoint(area.for_)


def takes_goods(place: Deck | Area, cargo: Cargo) -> bool:
    """Whether a deck or an area is approved for the unit's dangerous goods, if it has any."""
    if isinstance(place, Deck):
        return segregation.refusal(place, cargo.booking) is None
    return not segregation.not_among(place.dangerous_classes, cargo.booking)


def kept_ashore(problem: Problem, cargo: Cargo) -> str | None:
    """The rule by which its dangerous goods may not sail, wherever they stand."""
    legs = range(max(cargo.load, problem.sailed), cargo.discharge)
    return segregation.forbidden(problem.ship, problem.voyage, cargo.booking, legs)


class Parking:
    """Those rules, applied to one voyage's decks and areas."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ship = problem, problem.ship
        self.areas = {deck.id: problem.areas(deck) for deck in self.ship.decks}
        self.decks = {deck.id: deck for deck in self.ship.decks}
        areas = [area for deck in self.ship.decks for area in deck.areas]
        self._heights = _steps(
            [part.clear_height for part in areas]
            + [ramp.clear_height for ramp in self.ship.ramps]
            + [self.ship.headroom(deck, level) for deck in self.ship.decks for level in (None, *levels_of(deck))]
            + [level for deck in self.ship.decks for level in levels_of(deck)]
        )
        self._pressures = _steps([a.max_pressure for a in areas] + [deck.max_pressure for deck in self.ship.decks])
        self._weights = _steps([r.max_weight for r in self.ship.ramps] + [deck.max_weight for deck in self.ship.decks])
        self._widths = _steps(
            [ramp.width for ramp in self.ship.ramps] + [lane.width for deck in self.ship.decks for lane in deck.lanes]
        )
        self._tags = {tag for area in areas for tag in area.for_} | set(problem.fire.designated)
        self._floors: dict[Ground, Geometry] = {}

    def need(self, cargo: Cargo) -> float:
        """The clear height that it needs."""
        return self.problem.needs(cargo.height) - ROUNDING

    def clears(self, clear_height: float | None, cargo: Cargo) -> bool:
        return fits_under(clear_height, self.problem.needs(cargo.height))

    def needs_more_height(self, cargo: Cargo, other: Cargo) -> bool:
        """Whether the ship has a clear height that the other passes under, and this one does not."""
        return bisect_left(self._heights, self.need(cargo)) > bisect_left(self._heights, self.need(other))

    def profile(self, cargo: Cargo) -> tuple[Hashable, ...]:
        """Units of one profile are on the same side of each of the ship's limits, whatever their lengths."""
        return (
            bisect_left(self._heights, self.need(cargo)),
            bisect_left(self._pressures, cargo.pressure - ROUNDING),
            bisect_left(self._weights, cargo.weight),
            bisect_left(self._widths, cargo.width),
            cargo.tags & self._tags,
            segregation.hazard(cargo.booking),
            kept_ashore(self.problem, cargo) is None,
        )

    def takes(self, deck: Deck, cargo: Cargo) -> bool:
        """Whether the deck itself does, whatever its areas."""
        return (
            self.clears(self.headroom(deck), cargo)
            and bears(deck.max_pressure, cargo)
            and takes_goods(deck, cargo)
            and not kept_ashore(self.problem, cargo)
            and all(self.areas_by_tag(deck, cargo))
        )

    def ground(self, deck: Deck, cargo: Cargo) -> Ground | None:
        """None if the deck itself refuses the unit."""
        if not self.takes(deck, cargo) or cargo.weight > deck.max_weight + 1e-3:
            return None
        barred = frozenset(index for index, area in enumerate(self.areas[deck.id]) if self.bars(area, cargo))
        return Ground(deck.id, barred, self.designated(deck, cargo))

    def headroom(self, deck: Deck) -> float:
        """The most that a deck has, at any level of its panels."""
        return self.ship.headroom(deck, min(levels_of(deck), default=None))

    def bars(self, area: Area, cargo: Cargo) -> str | None:
        """What keeps the unit from parking on an area, if anything."""
        if area.kind in ("obstacle", "keep_clear"):
            return area.kind
        if not self.clears(area.clear_height, cargo):
            return "height"
        if not bears(area.max_pressure, cargo):
            return "pressure"
        if not lets_in(area, cargo):
            return "exclusive"
        return None if takes_goods(area, cargo) else "dangerous_goods"

    def designated(self, deck: Deck, cargo: Cargo) -> frozenset[int] | None:
        """The areas for whichever of its designated tags has fewest. None if it may stand anywhere."""
        return min(self.areas_by_tag(deck, cargo), key=lambda areas: (len(areas), sorted(areas)), default=None)

    def areas_by_tag(self, deck: Deck, cargo: Cargo) -> list[frozenset[int]]:
        return [
            frozenset(index for index, area in enumerate(self.areas[deck.id]) if tag in area.for_)
            for tag in sorted(cargo.tags.intersection(self.problem.fire.designated))
        ]

    def ramp_takes(self, ramp: Ramp, cargo: Cargo) -> bool:
        strong = ramp.max_weight is None or cargo.weight <= ramp.max_weight
        return cargo.width <= ramp.width and strong and self.clears(ramp.clear_height, cargo)

    def ramps(self, cargo: Cargo, call: int) -> list[Ramp]:
        return [ramp for ramp in self.problem.ramps(call) if self.ramp_takes(ramp, cargo)]

    def reached(self, cargo: Cargo, call: int) -> set[str]:
        """The decks that its ramps lead to, through decks that are high enough."""
        high_enough = {deck.id for deck in self.ship.decks if self.clears(self.headroom(deck), cargo)}
        return joined(self.ramps(cargo, call), high_enough)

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
        if not self.clears(self.ship.headroom(deck, level), cargo):
            return shapely.MultiPolygon()
        areas = [a for a in self.areas[deck.id] if a.kind == "obstacle" or not self.clears(a.clear_height, cargo)]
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


def joined(ramps: Iterable[Ramp], decks: set[str]) -> set[str]:
    """Those of the decks that the ramps join to the quay."""
    links = [(ramp.from_.deck if ramp.from_ else None, ramp.to.deck) for ramp in ramps]
    links += [(there, here) for here, there in links if here is not None]
    found: set[str] = set()
    while more := {there for here, there in links if (here is None or here in found) and there in decks} - found:
        found |= more
    return found


def levels_of(deck: Deck) -> list[float]:
    return sorted({level for panel in deck.panels for level in panel.levels})


def _steps(limits: Iterable[float | None]) -> list[float]:
    return sorted({limit for limit in limits if limit is not None} | {math.inf})
