"""What a model may choose from: kinds of cargo, and the stays in cells that each is offered."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import numpy as np
import shapely

from stowline.domain.plan import Levels
from stowline.domain.ship import Panel
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import Ints
from stowline.stowage.paper.grids import Cell
from stowline.stowage.problem import Hold, Problem, Stowed
from stowline.stowage.rules.parking import Parking
from stowline.stowage.rules.refusals import levels_of

Stay = tuple[Stowed, float]
"""A cell from the call at which a unit drives in to the one at which it drives out, and its panels' level or 0.
Its `lot` is any lot of the size."""


@dataclass(eq=False, slots=True)
class Kind:
    """Units that differ only in their fares and contracts. A unit that is aboard or pinned is a kind of its own."""

    cargo: Cargo
    size: int
    """A lot of this size, the same for all kinds that can share cells."""
    hold: Hold
    legs: range
    deck: str | None
    """The deck that it is pinned to."""
    units: dict[int, int] = field(default_factory=dict)
    """How many of each lot are on offer."""
    stays: dict[int, Stowed | None] = field(default_factory=dict)
    """The stays that it may take, each with the unit that has it in the start."""


class Offer:
    def __init__(self, problem: Problem, held: list[Stowed], levels: list[Levels], *, shifts: bool) -> None:
        """`held` stays as it is, and `levels` are the start's. With `shifts`, a unit may be driven off on the way."""
        self.problem, self.parking, self.levels, self.shifts = problem, Parking(problem), levels, shifts
        self.held = Table(problem, held)
        self.kinds: list[Kind] = []
        self.kind_of: dict[int, Kind] = {}
        self.stays: dict[Stay, int] = {}
        self.start: list[Stowed] = []
        self._sizes: dict[Hashable, int] = {}
        self._kinds: dict[Hashable, Kind] = {}
        self._first = {unit.lot: unit.first for unit in problem.aboard}

    def add_units(self, index: int, count: int) -> Kind:
        lot = self.problem.lots[index]
        cargo = lot.cargo
        body = (cargo.length, cargo.width, cargo.height, cargo.slot_length, cargo.slot_width)
        own = index if lot.hold == Hold.ABOARD else None
        size = self._sizes.setdefault((body, self.parking.profile(cargo), own), index)
        legs, deck = range(self._first.get(index, cargo.load), cargo.discharge), lot.pin.deck if lot.pin else None
        key = index if lot.hold != Hold.FREE else (size, legs, deck, cargo.weight, cargo.lcg, cargo.vcg)
        if key not in self._kinds:
            self._kinds[key] = Kind(cargo, size, lot.hold, legs, deck)
            self.kinds.append(self._kinds[key])
        kind = self.kind_of[index] = self._kinds[key]
        kind.units[index] = count
        return kind

    def add_start(self, units: list[Stowed]) -> None:
        """The start's own places become cells, wherever they are, so that it is a solution."""
        self.start = units
        for unit, level in zip(units, Table(self.problem, units).levels(self.levels).tolist(), strict=True):
            kind = self.kind_of[unit.lot]
            cell = replace(unit, lot=kind.size, shifted=frozenset(), unit=None, twin=0)
            for first, end in self._intervals(kind, reported=True):
                kind.stays.setdefault(self._stay(replace(cell, first=first, end=end), level), None)
            for first, end in pairwise([unit.first, *sorted(unit.shifted), unit.end]):
                kind.stays[self._stay(replace(cell, first=first, end=end), level)] = unit

    def add_cells(self, kinds: list[Kind], deck: str, cells: Iterable[Cell]) -> None:
        """For kinds of one size. The cells lie on floor that takes that size."""
        units = [Stowed(kinds[0].size, deck, x, y, 0, 0, heading, facing) for x, y, heading, facing in cells]
        if not units:
            return
        table = Table(self.problem, units)
        on, under = self._panels_touched(table, deck)
        cell_of, held_of = self._on_held(table, deck)
        sharing: dict[tuple[int, int], list[Kind]] = defaultdict(list)
        for kind in kinds:
            for interval in self._intervals(kind) if kind.deck in (None, deck) else []:
                sharing[interval].append(kind)
        for (first, end), takers in sharing.items():
            open_to = self._levels_open(takers[0].cargo, deck, range(first, end))
            taken = set(cell_of[(self.held.first[held_of] < end) & (first < self.held.end[held_of])].tolist())
            for (i, cell), (level, (may_stand, may_pass)) in product(enumerate(units), open_to.items()):
                if i not in taken and on[i] <= may_stand and under[i] <= may_pass and bool(on[i]) == bool(level):
                    stay = self._stay(replace(cell, first=first, end=end), level)
                    for kind in takers:
                        kind.stays.setdefault(stay, None)

    def carried_in_start(self) -> Counter[int]:
        return Counter(unit.lot for unit in self.start if unit.first == self.kind_of[unit.lot].legs.start)

    def _stay(self, cell: Stowed, level: float) -> int:
        return self.stays.setdefault((cell, level), len(self.stays))

    def _intervals(self, kind: Kind, *, reported: bool = False) -> list[tuple[int, int]]:
        """A unit that is aboard begins at its reported place, which only the start gives."""
        first, end = kind.legs.start, kind.legs.stop
        calls = range(max(first + 1, self.problem.sailed), end) if self.shifts else range(0)
        begins = [*calls] if kind.hold == Hold.ABOARD and not reported else [first, *calls]
        return [(a, b) for a in begins for b in (*calls, end) if a < b]

    def _on_held(self, cells: Table, deck: str) -> tuple[Ints, Ints]:
        """Pairs of a cell and a held unit that overlap."""
        bounds = self.held.claims
        low, high = cells.claims[:, :2].min(axis=0), cells.claims[:, 2:].max(axis=0)
        near = np.flatnonzero(
            self.held.on(deck) & (bounds[:, :2] < high).all(axis=1) & (bounds[:, 2:] > low).all(axis=1)
        )
        if not len(near):
            return near, near
        tree = shapely.STRtree(self.held.shapes(near))
        cell, unit = tree.query(cells.shapes(np.arange(len(cells))), predicate="intersects")
        return cell, near[unit]

    def _panels_touched(self, cells: Table, deck: str) -> tuple[list[set[str]], list[set[str]]]:
        """For each cell, the panels that it is on and those that it is under."""
        on: list[set[str]] = [set() for _ in cells.units]
        under: list[set[str]] = [set() for _ in cells.units]
        panelled = [other for other in self.problem.ship.decks if other.panels and deck in (other.id, other.above)]
        for other in panelled:
            for i, panel in np.transpose(cells.touching(other, deck)).tolist():
                (on if other.id == deck else under)[i].add(other.panels[panel].id)
        return on, under

    def _levels_open(self, cargo: Cargo, deck_id: str, legs: range) -> dict[float, tuple[set[str], set[str]]]:
        """By each level that it may stand at, the panels that can be there, and those that can be out of its way."""
        parking, ship = self.parking, self.problem.ship
        deck = parking.decks[deck_id]

        def can_clear(panel: Panel) -> bool:
            return all(any(parking.clears(z, cargo) for z in parking.levels(panel, leg)) for leg in legs)

        may_pass = {p.id for other in ship.decks if other.above == deck_id for p in other.panels if can_clear(p)}
        return {
            level: ({p.id for p in deck.panels if all(level in parking.levels(p, leg) for leg in legs)}, may_pass)
            for level in levels_of(deck) or [0.0]
            if parking.clears(ship.headroom(deck, level), cargo)
        }
