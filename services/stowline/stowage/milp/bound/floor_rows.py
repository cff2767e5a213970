"""Rows that no plan's use of a deck's floor can break."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import shapely
from shapely import Geometry, LineString, Polygon

from stowline.domain.ship import Deck, Lane
from stowline.stowage.linear import Programme, Terms
from stowline.stowage.milp.bound import measures
from stowline.stowage.milp.bound.groups import Group
from stowline.stowage.problem import footprint
from stowline.stowage.rules.parking import TOLERANCE, Ground, Parking, polygons
from stowline.stowage.rules.refusals import levels_of

Lowered = dict[tuple[str, float, int], int]
"""Variables by panel, level and leg."""
MOST_PAIRED = 12
"""With more kinds of ground on a deck than this, pairs of them get no rows of their own."""
MOST_ABREAST = 4
"""A deck that takes more slots abreast gains nothing from counting them."""


@dataclass(frozen=True, slots=True)
class Share:
    """A group's part of one deck. `count` is its floor in units of the group's smallest slot."""

    group: Group
    ground: Ground
    legs: range
    count: int
    area: float
    weight: Terms


@dataclass(frozen=True, slots=True)
class Zone:
    """A ground, for cargo that needs a clear height."""

    ground: Ground
    need: float

    def __or__(self, other: Zone) -> Zone:
        a, b = self.ground, other.ground
        within = None if a.within is None or b.within is None else a.within | b.within
        return Zone(Ground(a.deck, a.barred & b.barred, within), min(self.need, other.need))


class FloorRows:
    def __init__(self, programme: Programme, parking: Parking, deck: Deck, lowered: Lowered) -> None:
        self.programme, self.parking, self.deck, self.lowered = programme, parking, deck, lowered
        self.problem = problem = parking.problem
        self.overhead = [panel for d in problem.ship.decks if d.above == deck.id for panel in d.panels]
        self.outlines = {panel.id: Polygon(panel.outline) for panel in (*self.overhead, *deck.panels)}
        self.heights = sorted(
            {level for panel in self.overhead for level in panel.levels}
            | {problem.ship.headroom(deck, level) for level in levels_of(deck)}
        )
        self.taken = self._under_cargo_aboard()

    def add(self, shares: list[Share]) -> None:
        zones: dict[Zone, list[Share]] = defaultdict(list)
        for share in shares:
            lower = bisect_left(self.heights, self.parking.need(share.group.sample))
            zones[Zone(share.ground, self.heights[lower - 1] + 1e-6 if lower else 0.0)].append(share)
        for zone in _unions(list(zones)):
            inside = [share for part, members in zones.items() if part | zone == zone for share in members]
            narrowest = min(min(share.group.width, share.group.length) for share in inside)
            floor = polygons(measures.coverable(self.parking.floor(zone.ground), narrowest))
            self.area(floor, zone.need, inside)
            if not floor.is_empty:
                self.abreast(floor, [share for share in inside if not share.group.aboard])
        self.lanes([share for share in shares if not share.group.aboard])

    def area(self, floor: Geometry, need: float, shares: list[Share]) -> None:
        """Cargo that can only stand on this floor takes no more than there is of it, at the panels' levels."""
        walkways = self._walkways(floor)
        figures: dict[int, tuple[float, dict[str, float]]] = {}
        for leg in self.problem.open_legs:
            terms = {share.count: share.area for share in shares if leg in share.legs}
            if not terms:
                continue
            if (key := id(self.taken[leg])) not in figures:
                free = floor if self.taken[leg] is None else floor.difference(self.taken[leg])
                figures[key] = free.area, {name: free.intersection(o).area for name, o in self.outlines.items()}
            area, panels = figures[key]
            if walkways:
                self.programme.at_most(terms, max(area - walkways, 0.0))
            # A slot on a hoistable deck may reach over floor that has no panel.
            fixed = max(area - sum(panels[panel.id] for panel in self.deck.panels), 0.0)
            self.programme.at_most(terms | dict(self._panel_terms(panels, need, leg)), fixed)

    def _panel_terms(self, areas: dict[str, float], need: float, leg: int) -> Iterator[tuple[int, float]]:
        for panel in self.deck.panels:
            for level in panel.levels:
                if need <= self.problem.ship.headroom(self.deck, level):
                    yield self.lowered[panel.id, level, leg], -areas[panel.id]
        # Panels of two decks over one host may hang over the same floor.
        if sum(deck.above == self.deck.id for deck in self.problem.ship.decks) == 1:
            for panel in self.overhead:
                yield from ((self.lowered[panel.id, z, leg], areas[panel.id]) for z in panel.levels if z < need)

    def _walkways(self, floor: Geometry) -> float:
        fire = self.problem.fire
        if fire.walkway_every is None or not self.problem.fire_deck(self.deck) or floor.is_empty:
            return 0.0
        if any(unit.deck == self.deck.id for unit in self.problem.aboard):
            return 0.0  # They may stand on the walkways already.
        return measures.under_walkways(floor, fire.walkway_every, fire.walkway_width)

    def abreast(self, floor: Geometry, shares: list[Share]) -> None:
        """On a narrow deck, what is left beside the last whole slot is no use."""
        breadth = floor.bounds[3] - floor.bounds[1]
        steps = sorted({share.group.width for share in shares if share.group.width * MOST_ABREAST > breadth})
        for step in steps[:: 1 + len(steps) // 6]:
            lengths = {}
            for share in shares:
                length, width = share.group.length, share.group.width
                heading = measures.widest_heading(length, width, breadth) or 0.0
                lengths[share.count] = measures.length_abreast(length, width, heading, step) * _fewest(share)
            self._each_leg(shares, lengths, measures.room_abreast(floor, step))

    def lanes(self, shares: list[Share]) -> None:
        """Each unit that a painted lane is wide enough for covers a length of some such lane's centre line."""
        shares = [s for s in shares if any(lane.width >= s.group.sample.width for lane in self.deck.lanes)]
        if not shares:
            return
        floor = self.parking.floor(reduce(Zone.__or__, (Zone(share.ground, 0) for share in shares)).ground)
        x0, y0, x1, y1 = floor.bounds
        alike: dict[tuple[float, float], list[Lane]] = defaultdict(list)
        for lane in self.deck.lanes:
            room = 2 * (min(lane.y - y0, y1 - lane.y) + TOLERANCE)
            alike[lane.width, room if room < 2 * lane.width else math.inf].append(lane)
        parts: dict[int, Terms] = {share.count: {share.count: -1.0} for share in shares}
        for (lane_width, room), lanes in alike.items():
            lengths: dict[int, Terms] = {}
            for share in shares:
                group = share.group
                heading = measures.widest_heading(group.length, group.width, room)
                if heading is not None and group.sample.width <= lane_width:
                    high, whole = self.programme.high[share.count], self.programme.whole[share.count]
                    part = self.programme.variable(high=high, whole=whole)
                    parts[share.count][part] = 1.0
                    # A centre may be a little off the line.
                    length = measures.along_lane(group.length, group.width, heading) - 5 * TOLERANCE
                    lengths[share.count] = {part: length * _fewest(share)}
            line = sum(floor.intersection(LineString([(x0, lane.y), (x1, lane.y)])).length for lane in lanes)
            for leg in self.problem.open_legs:
                here = (lengths.get(share.count, {}) for share in shares if leg in share.legs)
                self.programme.at_most({part: length for terms in here for part, length in terms.items()}, line)
        for terms in parts.values():
            self.programme.equal(terms)

    def _each_leg(self, shares: list[Share], terms: Terms, most: float) -> None:
        for leg in self.problem.open_legs:
            self.programme.at_most({s.count: terms[s.count] for s in shares if leg in s.legs}, most)

    def _under_cargo_aboard(self) -> dict[int, Geometry | None]:
        problem = self.problem
        fixed = problem.voyage.rules.continuing_cargo == "fixed"
        here = [unit for unit in problem.aboard if fixed and unit.deck == self.deck.id]
        bodies = [footprint(unit, problem.lots[unit.lot].cargo, body=True) for unit in here]
        bodies = list(shapely.buffer(bodies, -TOLERANCE, join_style="mitre")) if bodies else []
        unions: dict[int, Geometry | None] = {0: None}
        taken = {}
        for leg in problem.open_legs:
            staying = [body for unit, body in zip(here, bodies, strict=True) if unit.end > leg]
            if len(staying) not in unions:
                unions[len(staying)] = shapely.disjoint_subset_union_all(staying)
            taken[leg] = unions[len(staying)]
        return taken


def _fewest(share: Share) -> float:
    """The fewest units that one of its `count` may stand for."""
    return share.area / share.group.areas[1]


def _unions(zones: list[Zone]) -> list[Zone]:
    pairs = [a | b for a, b in combinations(zones, 2)] if len(zones) <= MOST_PAIRED else []
    return list(dict.fromkeys([*zones, *pairs, reduce(Zone.__or__, zones)])) if zones else []
