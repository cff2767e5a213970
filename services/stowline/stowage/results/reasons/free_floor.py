"""The floor that a stow leaves free."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator

import numpy as np
import shapely
from shapely import Geometry, Polygon

from stowline.domain.plan import Levels
from stowline.domain.ship import Deck, Panel
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import TOUCHING, Table
from stowline.stowage.geometry.runs import GIVE, Floats, Mask, painted_rows
from stowline.stowage.problem import Lot, Stowed
from stowline.stowage.results.reasons.gaps import Gaps, gaps
from stowline.stowage.rules.parking import Ground, Parking
from stowline.stowage.rules.refusals import levels_of

MOST_WIDTHS = 16
"""Beyond this many, widths are taken to the next decimetre so that they share the work."""


class FreeFloor:
    def __init__(self, parking: Parking, table: Table, levels: list[Levels]) -> None:
        self.parking, self.problem, self.table, self.levels = parking, table.problem, table, levels
        widths = {lot.cargo.slot_width for lot in self.problem.lots}
        self.coarse = len(widths) > MOST_WIDTHS
        self.narrowest = {math.floor(width / 2): width for width in sorted(widths, reverse=True)}
        """In each two metres of width."""
        self._known: dict[Hashable, list[tuple[float, Gaps]]] = {}
        self._longest: dict[str, dict[tuple[int, int, float], float]] = {}
        self._shares: dict[Hashable, float] = {}
        self._blocks: dict[Hashable, Floats] = {}
        self._hanging: dict[Hashable, list[float | None]] = {}

    def gaps(self, deck: Deck, lot: Lot) -> Iterator[tuple[float, Gaps]]:
        """The deck's gaps at each level where the unit could stand and one gap is long enough for its slot."""
        cargo = lot.cargo
        if (pin := lot.pin) and pin.x is not None and pin.y is not None:
            yield from self._at_pin(
                deck, cargo, Stowed(self.problem.lots.index(lot), deck.id, pin.x, pin.y, 0, 0, pin.heading)
            )
        elif cargo.slot_length <= self._longest_gap(deck, cargo) + 2 * GIVE:
            width = math.ceil(cargo.slot_width * 10 - 1e-6) / 10 if self.coarse else cargo.slot_width
            key = (deck.id, self.parking.profile(cargo), width, cargo.load, cargo.discharge)
            if key not in self._known:
                self._known[key] = self._gaps(deck, cargo, width, self.parking.floors(deck, cargo))
            yield from (found for found in self._known[key] if cargo.slot_length <= found[1].longest + 2 * GIVE)

    def outside_its_areas(self, deck: Deck, cargo: Cargo) -> bool:
        """Whether it would have a place but for the rule of designated areas."""
        ground = self.parking.ground(deck, cargo)
        if ground is None or cargo.slot_length > self._longest_gap(deck, cargo) + 2 * GIVE:
            return False
        if (key := (ground, cargo.slot_width, cargo.height, cargo.load, cargo.discharge)) not in self._known:
            floor = self.parking.floor(Ground(deck.id, ground.barred))
            self._known[key] = self._gaps(deck, cargo, cargo.slot_width, [floor])
        return any(cargo.slot_length <= found.longest + 2 * GIVE for _, found in self._known[key])

    def share_taken(self, decks: list[Deck], cargo: Cargo) -> float:
        """Of these decks' floor, on the fullest of its legs."""
        if (key := (cargo.load, cargo.discharge, *(deck.id for deck in decks))) not in self._shares:
            table = self.table
            areas = table.slot_length * table.slot_width * np.isin(table.deck, [table.decks[deck.id] for deck in decks])
            fullest = max(float(areas[table.during(leg)].sum()) for leg in range(cargo.load, cargo.discharge))
            self._shares[key] = min(fullest / sum(self._open_floor(deck).area for deck in decks), 1.0)
        return self._shares[key]

    def leaves_walkways(self, deck: Deck, cargo: Cargo, x: Floats) -> Mask:
        fire, fine = self.problem.fire, np.ones(len(x), dtype=bool)
        if fire.walkway_every is None or not self.problem.fire_deck(deck):
            return fine
        aft, fore = x - cargo.slot_length / 2 + TOUCHING, x + cargo.slot_length / 2 - TOUCHING
        for leg in range(cargo.load, cargo.discharge):
            starts, ends = self._between_walkways(deck, leg)
            joins = (starts < fore[:, None] + fire.walkway_width) & (ends > aft[:, None] - fire.walkway_width)
            first = np.minimum(aft, np.where(joins, starts, np.inf).min(axis=1, initial=np.inf))
            last = np.maximum(fore, np.where(joins, ends, -np.inf).max(axis=1, initial=-np.inf))
            fine &= last - first <= fire.walkway_every
        return fine

    def _between_walkways(self, deck: Deck, leg: int) -> Floats:
        """Two rows: where each block of slots starts and ends."""
        if (deck.id, leg) not in self._blocks:
            slots = self.table.claims[self.table.on(deck.id) & self.table.during(leg)]
            slots = slots[np.argsort(slots[:, 0])]
            ends = np.maximum.accumulate(slots[:, 2])
            breaks = slots[1:, 0] - ends[:-1] >= self.problem.fire.walkway_width
            first, last = np.r_[True, breaks][: len(slots)], np.r_[breaks, True][: len(slots)]
            self._blocks[deck.id, leg] = np.array([slots[first, 0], ends[last]])
        return self._blocks[deck.id, leg]

    def _with(self, cargo: Cargo) -> Mask:
        return (self.table.first < cargo.discharge) & (cargo.load < self.table.end)

    def _open_floor(self, deck: Deck) -> Geometry:
        areas = enumerate(self.parking.areas[deck.id])
        return self.parking.floor(
            Ground(deck.id, frozenset(i for i, a in areas if a.kind in ("obstacle", "keep_clear")))
        )

    def _longest_gap(self, deck: Deck, cargo: Cargo) -> float:
        """An upper bound on the longest gap that the deck has for this cargo.

        On a full deck, a figure that is already known for a narrower slot on fewer legs often shows that none is
        enough.
        """
        known = self._longest.setdefault(deck.id, {})
        width = self.narrowest[math.floor(cargo.slot_width / 2)]
        for (first, end, narrower), longest in known.items():
            easier = cargo.load <= first and end <= cargo.discharge and narrower <= width
            if easier and longest + 2 * GIVE < cargo.slot_length:
                return longest
        if (key := (cargo.load, cargo.discharge, width)) not in known:
            boxes = self.table.slots[self.table.on(deck.id) & self._with(cargo)]
            known[key] = gaps([self._open_floor(deck)], width, [], boxes).longest
        return known[key]

    def _gaps(self, deck: Deck, cargo: Cargo, width: float, floors: list[Geometry]) -> list[tuple[float, Gaps]]:
        slots, lanes = self.table.slots[self.table.on(deck.id) & self._with(cargo)], painted_rows(deck, cargo)
        return [
            (z, gaps(floors, width, lanes, np.concatenate([slots, panels]))) for z, panels in self._levels(deck, cargo)
        ]

    def _at_pin(self, deck: Deck, cargo: Cargo, unit: Stowed) -> Iterator[tuple[float, Gaps]]:
        shape = Table(self.problem, [unit]).shapes(np.array([0]))[0]
        others = self.table.shapes(np.flatnonzero(self.table.on(deck.id) & self._with(cargo)))
        inside = any(floor.covers(shape) for floor in self.parking.floors(deck, cargo))
        for level, panels in (
            self._levels(deck, cargo) if inside and not shapely.intersects(shape, others).any() else ()
        ):
            if not shapely.intersects(shape, shapely.box(*panels.T)).any():
                half = cargo.slot_length / 2 + GIVE
                yield level, Gaps(np.array([unit.y]), np.array([unit.x - half]), np.array([unit.x + half]), 2 * half)

    def _levels(self, deck: Deck, cargo: Cargo) -> Iterator[tuple[float, Floats]]:
        """Each level that it could stand at, with the bounds of the panels that it could be neither on nor under."""
        parking, ship = self.parking, self.problem.ship
        overhead = [
            panel
            for other in ship.decks
            for index, panel in enumerate(other.panels if other.above == deck.id else [])
            if not all(any(parking.clears(z, cargo) for z in zs) for zs in self._may_hang(other, index, cargo))
        ]
        for level in levels_of(deck) or [0.0]:
            if parking.clears(ship.headroom(deck, level), cargo):
                away = [
                    p
                    for i, p in enumerate(deck.panels)
                    if not all(level in zs for zs in self._may_hang(deck, i, cargo))
                ]
                yield level, _bounds(overhead + away)

    def _may_hang(self, deck: Deck, index: int, cargo: Cargo) -> list[list[float | None]]:
        """For each of its legs, the levels that a panel could have without disturbing the stow."""
        return [self._options(deck, index, leg) for leg in range(cargo.load, cargo.discharge)]

    def _options(self, deck: Deck, index: int, leg: int) -> list[float | None]:
        table, panel = self.table, deck.panels[index]
        if (key := (panel.id, leg)) not in self._hanging:
            pairs = table.touching(deck, deck.id), table.touching(deck, deck.above or "")
            on, under = (unit[(which == index) & table.during(leg)[unit]] for unit, which in pairs)
            need = self.parking.problem.needs(table.height[under].max(initial=-np.inf)) - 1e-9
            free = [z for z in self.parking.levels(panel, leg) if z is None or z >= need]
            self._hanging[key] = [self.levels[leg].get(panel.id)] if len(on) else free
        return self._hanging[key]


def _bounds(panels: list[Panel]) -> Floats:
    return np.array([Polygon(panel.outline).bounds for panel in panels]).reshape(-1, 4)
