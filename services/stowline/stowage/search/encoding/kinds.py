"""Group the lots into kinds, which may stand in the same places, and vehicle classes, which may drive the same ways."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from stowline.domain import segregation
from stowline.domain.base import InputError
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.rules.parking import Parking
from stowline.stowage.search.encoding.decks import Decks, Floor
from stowline.stowage.search.kernel import records
from stowline.stowage.search.kernel.state import PASSAGES, VARIANTS

Passes = tuple[tuple[int, ...], Hashable]
FEW_SHAPES = 6
"""Up to this many bodies each get a vehicle class of their own."""
MANY_SHAPES = 31
"""Each class has its own passages to check, so beyond this many the classes are made broader."""


@dataclass(slots=True)
class VehicleClass:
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
    vehicles: list[VehicleClass]
    hazards: list[Cargo]
    """One cargo for each hazard, which the kinds number from 1."""


class _Sorter:
    def __init__(self, parking: Parking, decks: Decks) -> None:
        self.problem, self.decks, self.parking = parking.problem, decks, parking
        self._links: dict[Hashable, tuple[int, ...]] = {}
        self.known: dict[Hashable, dict[int, Bars]] = {}

    def passes(self, cargo: Cargo) -> Passes:
        """The links that take a unit at each call, and what else limits its ways."""
        if (key := self.parking.passing(cargo)) not in self._links:
            calls = range(self.problem.legs + 1)
            self._links[key] = tuple(self.decks.taking(call, self.parking.ramps(cargo, call)) for call in calls)
        return self._links[key], (self.parking.refusals.crossing_class(cargo), cargo.max_astern)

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
    """Lots beyond what the kernel holds get no deck, and `problem.set_aside` says why."""
    problem, sorter, lots = parking.problem, _Sorter(parking, decks), parking.problem.lots
    # Every booking shapes the classes, carried or not: then a way found once is found again as the voyage goes on.
    cargoes = [lot.cargo for lot in lots] + list(problem.cargo.values())
    passes = [sorter.passes(cargo) for cargo in cargoes]
    classes, hazards = _vehicle_classes(cargoes, passes), [segregation.hazard(lot.cargo.booking) for lot in lots]
    standing = [sorter.standing(lot, passes[i]) for i, lot in enumerate(lots)]
    groups = _groups(lots, standing, classes)
    most = min(records.VEHICLES, PASSAGES // (2 * problem.legs * VARIANTS * max(1, len(decks.links))))
    problem.set_aside = {}
    known = _admit(problem, classes, most, "groups of cargo that differ in the ramps and heights that they pass")
    mixes = _admit(problem, hazards, records.HAZARDS - 1, "mixes of dangerous goods") - {None}
    _admit(problem, groups, records.KINDS - 1, "kinds of cargo that differ in size, ports or where they may stand")
    if len(set(classes)) <= most:
        known = set(classes)
    vehicles, vehicle_of = _vehicles(cargoes, passes, classes, known)
    examples = {hazard: lot.cargo for hazard, lot in zip(hazards, lots, strict=True) if hazard in mixes}
    numbers = {hazard: n for n, hazard in enumerate(examples, 1)}
    members: dict[Hashable, list[int]] = defaultdict(list)
    for i in range(len(lots)):
        members[None if i in problem.set_aside else groups[i]].append(i)
    kinds = []
    for group, own in members.items():
        own.sort(key=lambda i: -lots[i].cargo.revenue)
        lot, bars = lots[first := own[0]], {} if group is None else sorter.known[standing[own[0]]]
        vehicle, hazard = vehicle_of.get(classes[first], 0), numbers.get(hazards[first], 0)
        kinds.append(Kind(own, lot.cargo, vehicle, hazard, lot.must_go, lot.hold != Hold.FREE, bars))
    return Sorting(kinds, vehicles, list(examples.values()))


def _admit(problem: Problem, keys: Sequence[Hashable], most: int, what: str) -> set[Hashable]:
    """The first so many of the lots' keys: those of cargo aboard, then of what must go, and then by fare."""
    lots, known = problem.lots, set(keys[: len(problem.lots)])
    if len(known) <= most:
        return known
    order = sorted(range(len(lots)), key=lambda i: (-lots[i].hold, not lots[i].must_go, -lots[i].cargo.revenue))
    why, known = f"voyage has {len(known):,} {what}, and the planner takes {most:,}", set()
    for i in (i for i in order if i not in problem.set_aside):
        if len(known) < most:
            known.add(keys[i])
        elif keys[i] not in known and lots[i].hold != Hold.FREE:
            raise InputError(f"the {why}. Too many of them are aboard or pinned. Describe alike cargo alike.")
        elif keys[i] not in known:
            problem.set_aside[i] = f"The {why}. Give it the figures of a like booking, if they are true of it"
    return known


def _band(size: float, ratio: float) -> int:
    return math.floor(math.log(size) / math.log(ratio))


def _vehicle_classes(cargoes: list[Cargo], passes: list[Passes]) -> list[Hashable]:
    """Each cargo's."""
    bodies = [(p, c.length, c.width, c.axle, c.turning_radius) for c, p in zip(cargoes, passes, strict=True)]
    key_of: dict[Any, Hashable] = {body: body for body in bodies}
    for ratio, most in ((1.3, FEW_SHAPES), (1.7, MANY_SHAPES), (3.0, MANY_SHAPES), (1e3, 4 * MANY_SHAPES)):
        if len(set(key_of.values())) > most:
            key_of = {body: _size_class(ratio, *body) for body in key_of}
    return [key_of[body] for body in bodies]


def _vehicles(
    cargoes: list[Cargo], passes: list[Passes], classes: list[Hashable], known: set[Hashable]
) -> tuple[list[VehicleClass], dict[Hashable, int]]:
    """Of the known classes, the smallest body first, and each class's number."""
    found: dict[Hashable, VehicleClass] = {}
    for cargo, (links, _), key in zip(cargoes, passes, classes, strict=True):
        if key in known:
            found.setdefault(key, VehicleClass(links, [])).members.append(cargo)
    order = sorted(found, key=lambda key: max(cargo.length * cargo.width for cargo in found[key].members))
    return [found[key] for key in order], {key: n for n, key in enumerate(order)}


def _size_class(ratio: float, passes: Hashable, length: float, width: float, axle: float, radius: float) -> Hashable:
    steering = round(axle / length / (ratio - 1)), _band(max(radius, 4.0) / 4, ratio**2)
    return passes, _band(length, ratio), _band(width, ratio**0.7), steering


def _groups(lots: list[Lot], standing: list[Hashable], classes: list[Hashable]) -> list[Hashable]:
    """Each lot's. Sizes within a few percent make one kind, or within more if that gives too many to search quickly."""
    groups: list[Hashable] = []
    for ratio, most in ((1.04, 250), (1.12, 400), (1.3, math.inf)):
        groups = []
        for i, lot in enumerate(lots):
            cargo = lot.cargo
            size = _band(cargo.slot_length, ratio), _band(cargo.slot_width, ratio**0.5)
            gaps = segregation.hazard(cargo.booking) and (cargo.side_clearance, cargo.end_clearance)
            groups.append((standing[i], classes[i], size, gaps, lot.must_go, lot.hold, cargo.moved_by))
        if len(set(groups)) <= most:
            break
    return groups
