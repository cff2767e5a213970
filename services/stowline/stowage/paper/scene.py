"""The ship at one call, as a unit that drives on or off finds it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon

from stowline.domain.ship import Panel, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import TOUCHING, Table
from stowline.stowage.geometry.runs import NO_BOXES, Floats, Ints, Mask
from stowline.stowage.paper.routes import Goal, Router, Routes
from stowline.stowage.paper.variables import Variables
from stowline.stowage.rules.parking import polygons


class Mover(NamedTuple):
    cargo: Cargo
    level: float
    """Of the panels that it parks on, on this `leg`; 0 on a fixed deck."""
    leg: int


@dataclass(frozen=True, slots=True)
class Standing:
    """Some units of a table, which stay where they are through the call."""

    table: Table
    levels: Floats
    which: Mask

    def under_ramp(self, ramp: Ramp) -> Ints:
        if ramp.sweeps is None:
            return np.empty(0, dtype=np.intp)
        swept = Polygon(ramp.sweeps.outline)
        (x0, y0, x1, y1), bodies = swept.bounds, self.table.bodies
        near = (bodies[:, 0] < x1) & (bodies[:, 2] > x0) & (bodies[:, 1] < y1) & (bodies[:, 3] > y0)
        here = np.flatnonzero(self.which & self.table.on(ramp.sweeps.deck) & near)
        return here[shapely.intersects(swept, self.table.shapes(here, body=True))] if len(here) else here

    def on_low_panels(self, host: str, need: float) -> list[tuple[Panel, Ints]]:
        """The panels over a deck that these units keep down below a height, each with those units."""
        found = []
        for deck in self.table.problem.ship.decks:
            if deck.above == host:
                unit, panel = self.table.touching(deck, deck.id)
                low = self.which[unit] & (self.levels[unit] < need) & (self.levels[unit] > 0)
                found += [(deck.panels[i], unit[low & (panel == i)]) for i in np.unique(panel[low]).tolist()]
        return found


class Scene:
    """Routes keep clear of what is `standing`."""

    def __init__(self, model: Variables, call: int, mover: Mover, standing: list[Standing]) -> None:
        self.model, self.call, self.mover, self.standing = model, call, mover, standing
        self.beside = model.problem.voyage.rules.drive_clearance

    def routes(self, goals: list[Goal], *, start_levels: bool) -> Routes:
        """With `start_levels` the panels hang as in the start, and otherwise at any level that they may."""
        cargo = self.mover.cargo
        ramps = self.model.parking.ramps(cargo, self.call)
        ramps = [ramp for ramp in ramps if not any(len(units.under_ramp(ramp)) for units in self.standing)]
        return Router(cargo.length, cargo.width, ramps, lambda deck: self._ground(deck, start_levels)).routes(goals)

    def _ground(self, deck_id: str, start_levels: bool) -> tuple[Geometry, Floats]:
        parking, (cargo, level, leg) = self.model.parking, self.mover
        deck = parking.decks[deck_id]
        in_start = self.model.offer.levels[leg]
        on = [p for p in deck.panels if level in parking.levels(p, leg)]
        on = [p for p in on if not start_levels or in_start.get(p.id) == level]
        under = [panel for units in self.standing for panel, _ in units.on_low_panels(deck_id, parking.need(cargo))]
        floor = parking.driving(deck, cargo, level, on, under)
        boxes = [NO_BOXES]
        for units in self.standing:
            here, table = units.which & units.table.on(deck_id), units.table
            margin = np.array([TOUCHING, TOUCHING - self.beside, -TOUCHING, self.beside - TOUCHING])
            boxes.append(table.bodies[here & (table.heading == 0)] + margin)
            if len(angled := np.flatnonzero(here & (table.heading != 0))):
                bodies = shapely.buffer(table.shapes(angled, body=True), self.beside, join_style="mitre")
                floor = polygons(floor.difference(shapely.union_all(bodies)))
        return floor, np.concatenate(boxes)

    def in_the_way(self, routes: Routes, units: Standing) -> list[set[int]]:
        """For each stretch, which of the units would block it."""
        found: list[set[int]] = [set() for _ in routes.stretches]
        ramps: dict[str, list[int]] = {}
        for i, stretch in enumerate(routes.stretches):
            if (ramp := stretch.ramp) and ramp.sweeps:
                if ramp.id not in ramps:
                    ramps[ramp.id] = units.under_ramp(ramp).tolist()
                found[i].update(ramps[ramp.id])
        for deck, stretches in self._by_deck(routes).items():
            here = np.flatnonzero(units.which & units.table.on(deck))
            if len(here):
                bodies = units.table.shapes(here, body=True)
                if self.beside and (angled := units.table.heading[here] != 0).any():
                    bodies[angled] = shapely.buffer(bodies[angled], self.beside, join_style="mitre")
                swept = self.swept(routes, stretches, self.beside)
                predicate = "intersects" if units.table.heading[here].any() else None
                stretch_of, unit_of = shapely.STRtree(bodies).query(swept, predicate=predicate)
                for i, unit in zip(stretch_of.tolist(), here[unit_of].tolist(), strict=True):
                    found[stretches[i]].add(unit)
            for panel, on_it in units.on_low_panels(deck, self.model.parking.need(self.mover.cargo)):
                for i in self._crossing(routes, stretches, panel):
                    found[i].update(on_it.tolist())
        return found

    def panels_crossed(self, routes: Routes) -> list[set[int]]:
        """For each stretch, the variables of the panels that must be at the mover's level."""
        found: list[set[int]] = [set() for _ in routes.stretches]
        for deck, stretches in self._by_deck(routes).items() if self.mover.level else ():
            for panel in self.model.parking.decks[deck].panels:
                if (lowered := self.model.lowered.get((panel.id, self.mover.level, self.mover.leg))) is not None:
                    for i in self._crossing(routes, stretches, panel):
                        found[i].add(lowered)
        return found

    def swept(self, routes: Routes, stretches: list[int], beside: float = 0.0) -> np.ndarray:
        dx, dy = self.mover.cargo.length / 2 - TOUCHING, self.mover.cargo.width / 2 - TOUCHING + beside
        x0, y0, x1, y1 = np.array([routes.stretches[i].bounds for i in stretches]).T
        return shapely.box(x0 - dx, y0 - dy, x1 + dx, y1 + dy)

    def _crossing(self, routes: Routes, stretches: list[int], panel: Panel) -> list[int]:
        crosses = shapely.intersects(Polygon(panel.outline), self.swept(routes, stretches))
        return np.array(stretches)[crosses].tolist()

    @staticmethod
    def _by_deck(routes: Routes) -> dict[str, list[int]]:
        stretches = defaultdict(list)
        for i, stretch in enumerate(routes.stretches):
            stretches[stretch.deck].append(i)
        return stretches
