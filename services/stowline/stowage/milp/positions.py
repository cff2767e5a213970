"""Cells off the plain grid, for a patch: flush with what is held, and staggered so that sizes can follow each other."""

from __future__ import annotations

import random
from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import Floats, flush_rows, painted_rows
from stowline.stowage.milp import grids
from stowline.stowage.milp.grids import Cell, Side
from stowline.stowage.milp.offer import Kind, Offer
from stowline.stowage.problem import Stowed

FAR = 1e4
MOST_ROWS = 8


@dataclass(frozen=True, slots=True)
class Patch:
    deck: Deck
    bounds: tuple[float, float, float, float]
    side: Side | None = None
    """Along which cells are angled."""


class Positions:
    def __init__(self, offer: Offer, patch: Patch, freed: list[Stowed], rng: random.Random) -> None:
        self.offer, self.patch, self.rng = offer, patch, rng
        self.freed = Table(offer.problem, freed)
        corners = np.concatenate([self.freed.slots.reshape(-1, 2), np.reshape(patch.bounds, (2, 2))])
        longest = max(kind.cargo.slot_length for kind in offer.kinds)
        margin = np.array([longest / 2, max(kind.cargo.slot_width for kind in offer.kinds) / 2])
        self.low, self.high = corners.min(axis=0) - margin, corners.max(axis=0) + margin
        slots = offer.held.slots
        inside = (slots[:, :2] < self.high).all(axis=1) & (slots[:, 2:] > self.low).all(axis=1)
        self.near = offer.held.on(patch.deck.id) & inside
        self.lengths = [kind.cargo.slot_length for kind in offer.kinds]
        self.widths = [kind.cargo.slot_width for kind in offer.kinds]
        self.from_port = rng.random() < 0.5

    def cells(self, kind: Kind, enough: int) -> list[Cell]:
        """The likeliest first. It stops looking once it has enough."""
        held, cargo = self.offer.held, kind.cargo
        boxes = held.slots[self.near & (held.first < kind.legs.stop) & (held.end > kind.legs.start)]
        (x0, y0), (x1, y1) = self.low, self.high
        fence = np.array([(x0 - 1, -FAR, x0, FAR), (x1, -FAR, x1 + 1, FAR), (x0, -FAR, x1, y0), (x0, y1, x1, FAR)])
        first: list[Cell] = []
        rest: list[Cell] = []
        for floor in self.offer.parking.floors(self.patch.deck, cargo):
            first += self._angled(floor, cargo, boxes)
            likely, others = self._rows(floor, cargo, boxes)
            likely = self._some(likely)
            offsets = grids.sums(self.lengths, (x1 - x0) / 2, 5)
            ends = np.concatenate([boxes, fence])
            first += grids.regular_grid(floor, cargo, likely, ends, from_fore=[0.0])
            if len(first) < 2 * enough:
                rest += grids.regular_grid(floor, cargo, likely, ends, from_aft=offsets, from_fore=offsets)
                rest += grids.regular_grid(floor, cargo, self._some(others), ends, from_fore=[0.0])
        self.rng.shuffle(first)
        self.rng.shuffle(rest)
        return [cell for cell in dict.fromkeys(first + rest) if x0 < cell.x < x1 and y0 < cell.y < y1]

    def _some(self, rows: list[float]) -> list[float]:
        rows = sorted({y for y in rows if self.low[1] < y < self.high[1]})
        return self.rng.sample(rows, min(len(rows), MOST_ROWS))

    def _rows(self, floor: Geometry, cargo: Cargo, boxes: Floats) -> tuple[list[float], list[float]]:
        """Rows that keep to one side of the freed units' own, and rows flush with anything else."""
        if lanes := painted_rows(self.patch.deck, cargo):
            return lanes, []
        width, straight = cargo.slot_width, self.freed.slots[self.freed.heading == 0]
        likely = straight[:, 3] - width / 2 if self.from_port else straight[:, 1] + width / 2
        flush = np.concatenate([flush_rows(floor, width), boxes[:, 1] - width / 2, boxes[:, 3] + width / 2])
        flush = np.unique(flush[(self.low[1] < flush) & (flush < self.high[1])].round(3))
        if not len(likely):
            return [*flush, *grids.regular_rows(self.patch.deck, floor, cargo)], []
        side, way = (likely.max(), -1) if self.from_port else (likely.min(), 1)
        stacked = [side + way * offset for offset in grids.sums(self.widths, self.high[1] - self.low[1], 6)]
        return likely.tolist(), [*flush, *stacked]

    def _angled(self, floor: Geometry, cargo: Cargo, boxes: Floats) -> list[Cell]:
        if (side := self.patch.side) is None:
            return []
        offsets = [0.0, self.rng.uniform(0, cargo.slot_length), self.rng.choice(self.lengths)]
        cells = grids.irregular_grid(floor, cargo, side, offsets, depth=self.rng.choice((1, 1, 2)))
        cells = [cell for cell in cells if self.low[0] < cell.x < self.high[0]]
        # Those that are plainly taken would use up the patch's share of cells.
        centres = np.array([cell[:2] for cell in cells]).reshape(-1, 1, 2)
        margin = np.array([cargo.slot_length, cargo.slot_width]) / 3
        taken = ((boxes[:, :2] - margin < centres) & (centres < boxes[:, 2:] + margin)).all(axis=2).any(axis=1)
        return [cell for cell, no in zip(cells, taken.tolist(), strict=True) if not no]
