"""The model's variables, with their values in the start, and the stow that a solution stands for."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import count

import numpy as np

from stowline.domain.plan import Levels
from stowline.stowage.geometry.footprints import Table, same_place
from stowline.stowage.geometry.runs import Ints, Mask
from stowline.stowage.linear import Programme, Terms
from stowline.stowage.paper.offer import Kind, Offer
from stowline.stowage.problem import Hold, Stow, Stowed


class Variables:
    def __init__(self, offer: Offer) -> None:
        self.offer, self.problem, self.parking, self.held = offer, offer.problem, offer.parking, offer.held
        self.programme = programme = Programme()
        self.stays = Table(offer.problem, [cell for cell, _ in offer.stays])
        self.level = np.array([level for _, level in offer.stays], dtype=float)
        self.held_level = self.held.levels(offer.levels)
        self.takes = {
            kind: {stay: programme.variable(start=unit is not None) for stay, unit in kind.stays.items()}
            for kind in offer.kinds
        }
        """The paper's x: whether a kind takes a stay."""
        self.taken = self._taken()
        """By stay, whether any kind takes it."""
        self.in_start: Mask = np.array([programme.start[v] > 0 for v in self.taken], dtype=bool)
        self.live: Mask = np.ones(len(self.stays), dtype=bool)
        in_start = offer.carried_in_start()
        self.carried = {
            lot: programme.variable(high=units, start=in_start[lot])
            for kind in offer.kinds
            for lot, units in kind.units.items()
        }
        self.lowered = {
            (panel.id, level, leg): programme.variable(start=offer.levels[leg].get(panel.id) == level)
            for leg in self.problem.open_legs
            for deck in self.problem.ship.decks
            for panel in deck.panels
            for level in panel.levels
            if panel.id not in self.problem.held[leg]
        }
        self.excesses: list[int] = []
        """By how much each row that has a price is exceeded."""
        self.breaches: list[int] = []
        """For each row that the start breaks, whether it is still broken."""

    def _taken(self) -> list[int]:
        takers: list[list[int]] = [[] for _ in range(len(self.stays))]
        for takes in self.takes.values():
            for stay, variable in takes.items():
                takers[stay].append(variable)
        taken = []
        for variables in takers:
            if len(variables) == 1:
                taken.append(variables[0])
            else:
                taken.append(self.programme.variable(start=sum(self.programme.start[v] for v in variables)))
                self.programme.equal(dict.fromkeys(variables, 1.0) | {taken[-1]: -1.0})
        return taken

    def forbid(self, stays: Ints | list[int]) -> None:
        self.live[stays] = False
        for stay in stays:
            self.programme.high[self.taken[stay]] = 0.0

    def any_of(self, stays: list[int]) -> Terms:
        return {self.taken[stay]: 1.0 for stay in stays}

    @cached_property
    def _lattice_point(self) -> list[int]:
        """Stays with one number all cover the same point of a lattice, so no two can be taken on one leg."""
        stays = self.stays
        points: dict[tuple[float, ...], int] = {}
        along = np.round(stays.x / (0.9 * stays.slot_length.min(initial=100)))
        across = np.round(stays.y / (0.9 * stays.slot_width.min(initial=100)))
        odd = stays.actual | (stays.heading != 0)
        keys = [stays.deck, odd * (stays.lot + 1), np.where(odd, stays.x, along), np.where(odd, stays.y, across)]
        return [points.setdefault(key, len(points)) for key in zip(*(column.tolist() for column in keys), strict=True)]

    def rivals(self, stays: list[int]) -> list[Terms]:
        """Stays that share a leg, in sets of which at most one is taken. A row for each set is tighter than a big M."""
        sets: dict[int, Terms] = defaultdict(dict)
        for stay in stays:
            sets[self._lattice_point[stay]][self.taken[stay]] = 1.0
        return list(sets.values())

    def at_most_or_no_worse(self, terms: Terms, most: float) -> None:
        """For a limit that cargo aboard, or the empty ship, may break already."""
        excess = sum(self.programme.start[v] * value for v, value in terms.items()) - most
        if excess > 1e-2:
            self.breaches.append(self.programme.variable(start=1))
            self.programme.at_most(terms | {self.breaches[-1]: -excess - 1e-4}, most)
        else:
            self.programme.at_most(terms, most + max(excess, 0.0))

    def stow(self, values: list[float]) -> Stow:
        units = list(self.held.units)
        twins = count(1 + max((unit.twin for unit in units), default=0))
        for kind, takes in self.takes.items():
            stays = [stay for stay, variable in takes.items() if values[variable] > 0.5]
            counts = {lot: round(values[self.carried[lot]]) for lot in kind.units}
            for lot, number, path in self._chains(kind, stays, counts):
                places = self._places(lot, number, path)
                twin = next(twins) if len(places) > 1 else 0
                units += [replace(place, twin=twin) for place in places]
        panels = [panel.id for deck in self.problem.ship.decks for panel in deck.panels]
        levels: list[Levels] = [{panel: held.get(panel) for panel in panels} for held in self.problem.held]
        for (panel, level, leg), variable in self.lowered.items():
            if values[variable] > 0.5:
                levels[leg][panel] = level
        return Stow(units, levels)

    def _places(self, lot: int, number: int | None, path: list[int]) -> list[Stowed]:
        places: list[Stowed] = []
        for before, stay in zip([None, *path], path, strict=False):
            cell = self.stays.units[stay]
            if before is not None and self._returns(before, stay):
                places[-1] = replace(places[-1], end=cell.end, shifted=places[-1].shifted | {cell.first})
            else:
                places.append(replace(cell, lot=lot, unit=number))
        return places

    def _chains(self, kind: Kind, stays: list[int], counts: dict[int, int]) -> list[tuple[int, int | None, list[int]]]:
        """Each unit's lot, number and stays. One that keeps its place in the start keeps its lot and number too."""
        cells = self.stays.units
        paths = [[stay] for stay in stays if cells[stay].first == kind.legs.start]
        for call in kind.legs[1:]:
            waiting = [path for path in paths if cells[path[-1]].end == call]
            onward = [stay for stay in stays if cells[stay].first == call]
            for path in waiting:
                if (back := next((stay for stay in onward if self._returns(path[-1], stay)), None)) is not None:
                    path.append(back)
                    onward.remove(back)
            for path, stay in zip([p for p in waiting if cells[p[-1]].end == call], onward, strict=True):
                path.append(stay)
        kept, new = [], []
        for path in paths:
            if (was := kind.stays[path[0]]) and counts[was.lot]:
                counts[was.lot] -= 1
                kept.append((was.lot, was.unit, path))
            else:
                new.append(path)
        lots = [lot for lot, units in counts.items() for _ in range(units)]
        number = self.problem.lots[lots[0]].units[0] if lots and kind.hold == Hold.ABOARD else None
        return kept + [(lot, number, path) for lot, path in zip(lots, new, strict=True)]

    def _returns(self, before: int, stay: int) -> bool:
        return same_place(self.stays.units[before], self.stays.units[stay]) and self.level[before] == self.level[stay]
