"""Room for error on the limits that bind one unit at a time: the floor under it, and the ramps and floor on its way."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from stowline.domain.base import UnitKey
from stowline.domain.work import CallWork, Stretch
from stowline.stowage.checker.case import Case, about
from stowline.stowage.checker.ratings import RATINGS, limits_of
from stowline.stowage.checker.shapes import TOLERANCE, Array, corners, polygons
from stowline.stowage.checker.units import Units
from stowline.stowage.checker.way_rules.access import Access
from stowline.stowage.checker.way_rules.calls import Exchange

BY_WEIGHT = np.array([bool(rating.name) for rating in RATINGS])


class Bound(NamedTuple):
    """A limit, the share of it that is used, and the share by which the unweighed units may be heavier within it."""

    code: str
    name: str
    used: float
    heavier: float
    adds: Array
    """What each unit adds towards it."""


class Met(NamedTuple):
    """A part of the ship in words, the indices of the units that meet it, and its figure for each rating."""

    part: str
    units: Array
    limits: Array


def floor_bounds(case: Case, leg: int, unweighed: Array) -> list[Bound]:
    units, met = case.legs[leg], []
    for space, here in case.decks(leg):
        rows = np.flatnonzero(units.deck == space.index)
        met.append(Met(f"deck {space.id}", rows, space.standing_limits[-1]))
        rated = np.flatnonzero(np.isfinite(space.standing_limits[:-1]).any(axis=1))
        area, unit = here.touching(space.areas[rated])
        for n in np.unique(area).tolist():
            name = f"area {space.deck.areas[rated[n]].id!r}"
            met.append(Met(name, rows[unit[area == n]], space.standing_limits[rated[n]]))
    return list(_bounds("pressure", units, unweighed, met))


class RouteLimits:
    """The ramps and the rated floor on each unit's routes, at all the calls still to be worked."""

    def __init__(self, case: Case, work: list[CallWork]) -> None:
        self._case, layout = case, case.layout
        self._limits = {f"ramp {ramp.id}": limits_of([ramp])[0] for ramp in case.ship.ramps}
        self._limits |= {f"deck {space.id}": space.crossing_limits[-1] for space in layout.spaces}
        self._users: defaultdict[str, list[int]] = defaultdict(list)
        """The numbers of the units that meet each part."""
        entering: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        rated = {s.id: np.flatnonzero(np.isfinite(s.crossing_limits[:-1]).any(axis=1)) for s in layout.spaces}
        crossing: dict[str, list[tuple[UnitKey, Stretch]]] = {deck: [] for deck, areas in rated.items() if len(areas)}
        for move in (move for call in work for move in (*call.discharge.moves, *call.load.moves)):
            number = case.numbers.get(key := (move.booking, move.unit), -1)
            for stretch in move.route:
                entering[deck := stretch.deck, stretch.ramp].append(number)
                if deck in crossing:
                    crossing[deck].append((key, stretch))
        for deck in dict.fromkeys(deck for deck, _ in entering):
            for ramp in (ramp for own, ramp in entering if own == deck):
                self._users[f"deck {deck}"] += entering[deck, ramp]
                self._users[f"ramp {ramp}"] += entering[deck, ramp]
            if deck in crossing:
                self._cross_areas(deck, rated[deck], crossing[deck])

    def bounds(self, leg: int, unweighed: Array) -> list[Bound]:
        units = self._case.legs[leg]
        met = [
            Met(part, np.flatnonzero(meets[units.number]), self._limits[part]) for part, meets in self._rated.items()
        ]
        return list(_bounds("access", units, unweighed, met))

    @cached_property
    def _rated(self) -> dict[str, Array]:
        """For each part that has a limit, by a unit's number whether it meets the part."""
        everyone, parts = np.arange(len(self._case.numbers)), self._users.items()
        return {part: np.isin(everyone, own) for part, own in parts if np.isfinite(self._limits[part][BY_WEIGHT]).any()}

    def _cross_areas(self, deck: str, rated: Array, stretches: list[tuple[UnitKey, Stretch]]) -> None:
        space = self._case.layout.space[deck]
        # The floor that a unit covers is taken as its body at each pose, and a band of its width between them.
        cargo = [self._case.booked[key[0]] for key, _ in stretches]
        paths = [stretch.poses or [(x, y, 0.0) for x, y in stretch.points] for _, stretch in stretches]
        owner = np.repeat(np.arange(len(paths)), list(map(len, paths)))
        x, y, heading = np.array([pose for path in paths for pose in path]).T
        length, width = np.array([(unit.length, unit.width) for unit in cargo]).T
        bodies = polygons(corners(x, y, length[owner], width[owner], heading))
        lines = shapely.linestrings(np.c_[x, y].repeat(2, axis=0), indices=owner.repeat(2))
        bands = shapely.buffer(lines, width / 2 - TOLERANCE, cap_style="flat")
        owner = np.r_[owner, np.arange(len(paths))]
        for area, shape in shapely.STRtree(np.r_[bodies, bands]).query(space.areas[rated], "intersects").T.tolist():
            part = f"area {space.deck.areas[rated[area]].id!r} on deck {deck}"
            self._limits[part] = space.crossing_limits[rated[area]]
            self._users[part].append(self._case.numbers.get(stretches[owner[shape]][0], -1))


def ways_keep_margin(case: Case, call: int, wanted: float) -> None:
    """A plan has no routes, so this asks only that each unit would still have a way if it were that much heavier."""
    exchange = Exchange(case, call)
    for leg, movers, parked in (
        (call - 1, exchange.leaving, exchange.staying),
        (call, exchange.boarding, exchange.staying + exchange.reported),
    ):
        if not len(movers := movers[~case.among(movers, set(case.weighed))]):
            continue
        access, levels = Access(case, call, parked), case.levels(leg)
        short = movers[access.cut_off(replace(movers, loads=movers.loads * (1 + wanted * BY_WEIGHT)), levels)]
        for index in np.flatnonzero(~access.cut_off(short, levels)).tolist() if len(short) else ():
            detail = (
                f"{short.described(index)} has not been weighed. If it were {wanted:.1%} heavier, as the rules allow "
                f"for, a ramp or the floor on its way at {case.calls[call]} would not take it"
            )
            report = case.warn if short.aboard[index] else case.fault
            report("margin", leg, detail, call=case.calls[call], **about(short, index))


def _bounds(code: str, units: Units, unweighed: Array, met: list[Met]) -> Iterator[Bound]:
    """Those of the unit that is nearest to a limit, of the nearest not weighed, and of the nearest still to load."""
    if not (met := [each for each in met if len(each.units)]):
        return
    unit = np.concatenate([each.units for each in met])
    part = np.repeat(np.arange(len(met)), [len(each.units) for each in met])
    limits = np.where(BY_WEIGHT, np.array([each.limits for each in met]), np.inf)[part]
    shares = np.where(BY_WEIGHT, units.loads[unit], 0) / np.maximum(limits, 1e-9)
    used, rating = shares.max(axis=1), shares.argmax(axis=1)
    groups = np.ones(len(unit), dtype=bool), unweighed[unit], (unweighed & ~units.aboard)[unit]
    for row in dict.fromkeys(int((used * group).argmax()) for group in groups):
        if used[row] > 0:
            index, share = int(unit[row]), float(used[row])
            name = f"the {RATINGS[rating[row]].name} limit of {met[part[row]].part} for {units.name(index)}"
            heavier = max(1 / share - 1, 0.0) if unweighed[index] or share > 1 + 1e-9 else math.inf
            yield Bound(code, name, min(share, 9.99), heavier, np.arange(len(units)) == index)
