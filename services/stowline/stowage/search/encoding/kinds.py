"""Group the lots into kinds, which may stand in the same places, and vehicle classes, which may drive the same ways."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from stowline.domain import segregation
from stowline.domain.base import InputError
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Hold, Lot
from stowline.stowage.rules.parking import Parking
from stowline.stowage.search.encoding.decks import Decks, Floor
from stowline.stowage.search.kernel import records

Passes = tuple[tuple[int, ...], Hashable]
FEW_SHAPES = 6
"""Up to this many bodies each get a vehicle class of their own."""


@dataclass(slots=True)
class Vehicle:
    links: tuple[int, ...]
    """By call, a mask of those that take it."""
    members: list[Cargo]


@dataclass(frozen=True, slots=True)
class Bars:
    """What keeps a kind out of parts of a deck: areas by index, and tags that confine it to their areas."""

    areas: frozenset[int] = frozenset()
    tags: frozenset[str] = frozenset()

    def covers(self, other: Bars) -> bool:
        return self.areas >= other.areas and self.tags >= other.tags


@dataclass(slots=True)
class Kind:
    lots: list[int]
    """The best fare first."""
    cargo: Cargo
    vehicle: int
    hazard: int
    must: bool
    held: bool
    bars: dict[int, Bars]
    """For each deck that it may stand on."""


@dataclass(slots=True)
class Sorting:
    kinds: list[Kind]
    vehicles: list[Vehicle]
    hazards: list[Cargo]
    """One cargo for each hazard, which the kinds number from 1."""


class _Sorter:
    def __init__(self, parking: Parking, decks: Decks) -> None:
        self.problem, self.decks, self.parking = parking.problem, decks, parking
        self._links: dict[Hashable, tuple[int, ...]] = {}
        self.known: dict[Hashable, dict[int, Bars]] = {}

    def passes(self, cargo: Cargo) -> Passes:
        """The links that take a unit at each call, and the class of the floor that it may cross."""
        if (key := self.parking.passing(cargo)) not in self._links:
            calls = range(self.problem.legs + 1)
            self._links[key] = tuple(self.decks.taking(call, self.parking.ramps(cargo, call)) for call in calls)
        return self._links[key], self.parking.refusals.crossing_class(cargo)

    def standing(self, lot: Lot, passes: Passes) -> Hashable:
        """Lots that agree in this may stand in the same places."""
        cargo, links = lot.cargo, passes[0]
        key = (passes, self.parking.standing(cargo), cargo.tags, cargo.load, cargo.discharge, lot.pin and lot.pin.deck)
        if key not in self.known:
            decks = self.decks.reached(links[cargo.discharge])
            if cargo.load >= self.problem.sailed:
                decks &= self.decks.reached(links[cargo.load])
            floors = [(d, floor) for d, floor in enumerate(self.decks.floors) if floor.deck.id in decks]
            self.known[key] = {d: self._bars(cargo, floor) for d, floor in floors if self._allowed(lot, floor)}
        return key

    def _allowed(self, lot: Lot, floor: Floor) -> bool:
        return (lot.pin is None or lot.pin.deck == floor.deck.id) and self.parking.takes(floor.deck, lot.cargo)

    def _bars(self, cargo: Cargo, floor: Floor) -> Bars:
        """Obstacles and areas to keep clear are cut out of the floor already."""
        areas = [(i, area) for i, (area, _) in enumerate(floor.areas) if area.kind in ("limit", "designated")]
        barred = frozenset(i for i, area in areas if self.parking.refusal(area, cargo))
        return Bars(barred, cargo.tags & set(self.problem.fire.designated))


def sort_cargo(parking: Parking, decks: Decks) -> Sorting:
    problem, sorter = parking.problem, _Sorter(parking, decks)
    # Every booking shapes the classes, carried or not: then a way found once is found again as the voyage goes on.
    cargoes = [lot.cargo for lot in problem.lots] + list(problem.cargo.values())
    passes = [sorter.passes(cargo) for cargo in cargoes]
    vehicles, vehicle_of = _vehicle_classes(cargoes, passes)
    standing = [sorter.standing(lot, passes[i]) for i, lot in enumerate(problem.lots)]
    hazards = {h: lot.cargo for lot in problem.lots if (h := segregation.hazard(lot.cargo.booking)) is not None}
    _require(len(hazards), records.HAZARDS - 1, "mixes of dangerous goods")
    numbers: dict[Hashable, int] = {hazard: n for n, hazard in enumerate(hazards, 1)}
    kinds = []
    for members in _group(problem.lots, standing, vehicle_of):
        members.sort(key=lambda i: -problem.lots[i].cargo.revenue)
        first = members[0]
        lot = problem.lots[first]
        hazard = numbers.get(segregation.hazard(lot.cargo.booking), 0)
        bars = sorter.known[standing[first]]
        kinds.append(Kind(members, lot.cargo, vehicle_of[first], hazard, lot.must_go, lot.hold != Hold.FREE, bars))
    return Sorting(kinds, vehicles, list(hazards.values()))


def _band(size: float, ratio: float) -> int:
    return math.floor(math.log(size) / math.log(ratio))


def _vehicle_classes(cargoes: list[Cargo], passes: list[Passes]) -> tuple[list[Vehicle], list[int]]:
    """The classes, the smallest body first, and each cargo's."""
    bodies = [(p, c.length, c.width, c.axle, c.turning_radius) for c, p in zip(cargoes, passes, strict=True)]
    key_of: dict[Any, Hashable] = {body: body for body in bodies}
    most = FEW_SHAPES
    for ratio in (1.3, 1.7, 3.0, 1e3):
        if len(set(key_of.values())) > most:
            key_of = {body: _size_class(ratio, *body) for body in key_of}
        most = records.VEHICLES // 2
    _require(len(set(key_of.values())), records.VEHICLES, "groups that differ in the ramps and heights that they pass")
    classes: dict[Hashable, Vehicle] = {}
    for body, cargo in zip(bodies, cargoes, strict=True):
        classes.setdefault(key_of[body], Vehicle(body[0][0], [])).members.append(cargo)
    order = sorted(classes, key=lambda key: max(cargo.length * cargo.width for cargo in classes[key].members))
    number = {key: n for n, key in enumerate(order)}
    return [classes[key] for key in order], [number[key_of[body]] for body in bodies]


def _size_class(ratio: float, passes: Hashable, length: float, width: float, axle: float, radius: float) -> Hashable:
    steering = round(axle / length / (ratio - 1)), _band(max(radius, 4.0) / 4, ratio**2)
    return passes, _band(length, ratio), _band(width, ratio**0.7), steering


def _group(lots: list[Lot], standing: list[Hashable], vehicle_of: list[int]) -> list[list[int]]:
    """Sizes within a few percent make one kind, or within more if that gives too many to search quickly."""
    groups: dict[Hashable, list[int]] = {}
    for ratio, most in ((1.04, 250), (1.12, 400), (1.3, records.KINDS)):
        groups = defaultdict(list)
        for i, lot in enumerate(lots):
            cargo = lot.cargo
            size = _band(cargo.slot_length, ratio), _band(cargo.slot_width, ratio**0.5)
            gaps = segregation.hazard(cargo.booking) and (cargo.side_clearance, cargo.end_clearance)
            groups[standing[i], vehicle_of[i], size, gaps, lot.must_go, lot.hold].append(i)
        if len(groups) <= most:
            break
    _require(len(groups), records.KINDS, "kinds that differ in size, trade or where they may stand")
    return list(groups.values())


def _require(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"the bookings have {count} {what}; the planner takes {most}. Describe alike cargo alike.")
