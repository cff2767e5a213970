"""The cargo in groups of like units. Each of a group's figures is taken at its most favourable."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

import shapely

from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.milp.bound.measures import shortest_extent, widest_heading
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.rules.parking import TOLERANCE, Ground, Parking

FEW_LOTS = 80
"""Up to this many, only units of one size and weight share a group, and areas allow for rounding."""
SIZE_STEP = 1.15
"""Otherwise a group's lengths differ by up to this factor, and so do its widths."""


@dataclass(slots=True)
class Group:
    sample: Cargo
    legs: range
    units: Counter[tuple[float, float, float]]
    """Counted by slot area, weight and fare."""
    length: float
    width: float
    height: float
    vcg: tuple[float, float]
    offset: float
    """How far a centre of gravity may lie from the middle of its unit."""
    aboard: bool

    @property
    def areas(self) -> tuple[float, float]:
        return min(area for area, _, _ in self.units), max(area for area, _, _ in self.units)


def grouped(problem: Problem, parking: Parking) -> list[Group]:
    """Cargo that is aboard is in a group only where it may be relocated."""
    relocates = problem.voyage.rules.continuing_cargo == "relocate"
    alike: dict[Hashable, list[Lot]] = defaultdict(list)
    for lot in problem.lots:
        cargo = lot.cargo
        if lot.hold == Hold.ABOARD:
            if not relocates:
                continue
            cargo = replace(cargo, load=problem.sailed, side_clearance=0, end_clearance=0, revenue=0)
        size: Hashable = (cargo.slot_length, cargo.slot_width, cargo.weight, cargo.height)
        if len(problem.lots) > FEW_LOTS:
            size = (round(math.log(cargo.slot_length, SIZE_STEP)), round(math.log(cargo.slot_width, SIZE_STEP)))
        key = (cargo.load, cargo.discharge, lot.hold == Hold.ABOARD, size, parking.profile(cargo))
        alike[key].append(lot if cargo is lot.cargo else replace(lot, cargo=cargo))
    # Where single units count, a plan that needs the checker's tolerance to fit one more is covered too.
    give = 2 * TOLERANCE if len(problem.lots) <= FEW_LOTS else 1e-7
    return [_group(lots, give) for lots in alike.values()]


def _group(lots: list[Lot], give: float) -> Group:
    cargo = [lot.cargo for lot in lots]
    units: Counter[tuple[float, float, float]] = Counter()
    for lot, each in zip(lots, cargo, strict=True):
        area = (each.slot_length - give) * (each.slot_width - give)
        units[area, each.weight, each.revenue] += len(lot.units)
    return Group(
        sample=cargo[0],
        legs=range(cargo[0].load, cargo[0].discharge),
        units=units,
        length=min(each.slot_length for each in cargo) - 2 * TOLERANCE,
        width=min(each.slot_width for each in cargo) - 2 * TOLERANCE,
        height=min(each.height for each in cargo),
        vcg=(min(each.vcg for each in cargo), max(each.vcg for each in cargo)),
        offset=max(abs(each.lcg - each.length / 2) for each in cargo),
        aboard=lots[0].hold == Hold.ABOARD,
    )


class Grounds:
    """Where each group can be. Groups of one profile share the work."""

    def __init__(self, problem: Problem, parking: Parking) -> None:
        self.problem, self.parking = problem, parking
        self._grounds: dict[Hashable, list[Ground | None]] = {}
        self._reached: dict[Hashable, list[set[str]]] = {}
        self._parts: dict[Ground, list[tuple[float, float]]] = {}

    def of(self, group: Group) -> list[Ground]:
        decks = self.problem.ship.decks
        if group.aboard:
            return [Ground(deck.id, frozenset()) for deck in decks]
        profile = self.parking.profile(group.sample)
        if profile not in self._grounds:
            self._grounds[profile] = [self.parking.ground(deck, group.sample) for deck in decks]
            self._reached[profile] = [self.parking.reached(group.sample, c) for c in range(self.problem.legs + 1)]
        reached = self._reached[profile][group.legs.start : group.legs.stop + 1]
        if self.problem.voyage.rules.continuing_cargo == "relocate":
            served = set().union(*reached[:-1]) & set().union(*reached[1:]) if reached[0] and reached[-1] else set()
        else:
            served = reached[0] & reached[-1]
        return [
            ground
            for deck, ground in zip(decks, self._grounds[profile], strict=True)
            if ground and deck.id in served and self._holds(deck, ground, group)
        ]

    def _holds(self, deck: Deck, ground: Ground, group: Group) -> bool:
        if ground not in self._parts:
            parts = shapely.bounds(shapely.get_parts(self.parking.floor(ground)))
            self._parts[ground] = [(x1 - x0, y1 - y0) for x0, y0, x1, y1 in parts.tolist()]
        every = self.problem.fire.walkway_every if self.problem.fire_deck(deck) else None
        return any(
            (heading := widest_heading(group.length, group.width, breadth)) is not None
            and shortest_extent(group.length, group.width, heading) <= min(length, every or math.inf) + 1e-9
            for length, breadth in self._parts[ground]
        )
