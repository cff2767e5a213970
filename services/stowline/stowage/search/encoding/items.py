"""Translate between a stow and the kernel's items."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from stowline.domain.plan import Levels
from stowline.stowage.geometry.boxes import mm
from stowline.stowage.problem import Hold, Stow, Stowed, footprint
from stowline.stowage.search.encoding.arrays import Encoding, Rows, legs_mask
from stowline.stowage.search.kernel import records
from stowline.stowage.search.kernel.structs import dtype

TOUCH = 0.0015
"""Metres by which a slot that was rounded to the millimetre may seem to stick out."""


@dataclass(slots=True)
class Layout:
    """A stow in the kernel's terms: `records.Item` rows, panel levels by leg, and each deck's walkways."""

    items: Rows
    levels: Rows
    walkways: list[list[int]]
    ways: Rows = field(default_factory=lambda: np.zeros(0, dtype(records.Way)))
    """Those that the items and the passages refer to."""
    passages: Rows = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    """Each one's index in the kernel, and its way. A search might not find them again."""

    def by_files(self) -> Rows:
        """The items' indices, deck by deck and file by file. The kernel finds ways fastest in that order."""
        items = self.items
        return np.lexsort((items["x0"], (items["y0"] + items["y1"] + 50) // 100, items["legs"], items["deck"]))

    def in_order(self) -> Layout:
        """To be admitted again."""
        return Layout(in_order(self.items), self.levels, self.walkways)


def raw(rows: Rows) -> Rows:
    """Records as bytes. numpy copies those twenty times faster than it does field by field."""
    return rows.view((np.void, rows.itemsize))


def picked(rows: Rows, which: Rows) -> Rows:
    return raw(rows)[which].view(rows.dtype)


def joined(parts: list[Rows]) -> Rows:
    return np.concatenate([raw(part) for part in parts]).view(parts[0].dtype)


def to_levels(encoding: Encoding, levels: list[Levels]) -> Rows:
    """A level that its panel does not have counts as stowed, on the legs that are still open."""
    found = np.zeros((encoding.problem.legs + 1, len(encoding.decks.panels)), np.int32)
    for leg, given in enumerate(levels):
        for p, (_, panel, _) in enumerate(encoding.decks.panels):
            level = given.get(panel.id)
            if level is not None and (level in panel.levels or encoding.problem.held[leg].get(panel.id) == level):
                found[leg, p] = mm(level)
    return found


def from_levels(encoding: Encoding, levels: Rows) -> list[Levels]:
    return [
        {
            panel.id: next((level for level in panel.levels if mm(level) == levels[leg, p]), None)
            for p, (_, panel, _) in enumerate(encoding.decks.panels)
        }
        | held
        for leg, held in enumerate(encoding.problem.held)
    ]


def to_items(encoding: Encoding, units: list[Stowed], levels: Rows) -> Rows:
    """Units that relocate must have their numbers, and their two places must follow each other."""
    problem, items = encoding.problem, np.zeros(len(units), dtype(records.Item))
    if not units:
        return items
    items["lot"] = [encoding.lot_number[unit.lot] for unit in units]
    lots = encoding.arrays["lots"][items["lot"]]
    items["deck"] = [encoding.decks.index[unit.deck] for unit in units]
    items["x0"] = np.rint(np.array([unit.x for unit in units]) * 1000 - lots["length"] / 2)
    items["y0"] = np.rint(np.array([unit.y for unit in units]) * 1000 - lots["width"] / 2)
    items["x1"], items["y1"] = items["x0"] + lots["length"], items["y0"] + lots["width"]
    items["inset_x"], items["inset_y"] = lots["inset_x"], lots["inset_y"]
    items["legs"] = [legs_mask(unit.first, unit.end) for unit in units]
    items["shifted"] = [sum(1 << call for call in unit.shifted) for unit in units]
    items["aft"] = [unit.facing == "aft" for unit in units]
    items["hold"] = [problem.lots[unit.lot].hold for unit in units]
    items["mark"], items["way"], items["turn"] = records.NONE, records.NONE, records.WAITING
    places = Counter((unit.lot, unit.unit) for unit in units if unit.unit is not None)
    for i, unit in enumerate(units):
        if unit.heading:
            _angle(encoding, unit, items[i])
        if unit.unit is not None and places[unit.lot, unit.unit] > 1:
            tail = i > 0 and (units[i - 1].lot, units[i - 1].unit) == (unit.lot, unit.unit)
            items[i]["tail"], items[i]["twin"] = tail, -1 - (i - tail)
    loaded = (items["hold"] == Hold.ABOARD) & (items["tail"] == 0) & (items["legs"] % (1 << problem.sailed) == 0)
    items["settled"][loaded] = 1 << 2 * problem.sailed
    set_levels(encoding, items, levels)
    return items


def _angle(encoding: Encoding, unit: Stowed, item: np.void) -> None:
    cargo = encoding.problem.lots[unit.lot].cargo
    slot, body = footprint(unit, cargo).bounds, footprint(unit, cargo, body=True).bounds
    dx, dy = math.ceil((slot[2] - slot[0]) * 500), math.ceil((slot[3] - slot[1]) * 500)
    item["x0"], item["x1"], item["y0"], item["y1"] = mm(unit.x) - dx, mm(unit.x) + dx, mm(unit.y) - dy, mm(unit.y) + dy
    item["inset_x"], item["inset_y"] = int((body[0] - slot[0]) * 1000), int((body[1] - slot[1]) * 1000)
    item["heading"] = unit.heading


def set_levels(encoding: Encoding, items: Rows, levels: Rows) -> None:
    """Give each item on a hoistable deck the level of the panel under its centre, on its last leg."""
    x, y = (items["x0"] + items["x1"]) / 2000, (items["y0"] + items["y1"]) / 2000
    last = np.log2(np.maximum(items["legs"], 1)).astype(int)
    for p, (d, _, shape) in enumerate(encoding.decks.panels):
        on_it = (items["deck"] == d) & shapely.intersects_xy(shape, x, y)
        items["level"][on_it] = levels[last[on_it], p]


def on_floor(encoding: Encoding, units: list[Stowed]) -> list[bool]:
    """Whether each slot lies where cargo may park, and on a lane if it must. The kernel takes this on trust."""
    found = []
    for floor in encoding.decks.floors:
        shapely.prepare(floor.parking)
    for unit in units:
        cargo, floor = encoding.problem.lots[unit.lot].cargo, encoding.decks.floors[encoding.decks.index[unit.deck]]
        dx, dy = cargo.slot_length / 2 - TOUCH, cargo.slot_width / 2 - TOUCH
        slot = shapely.box(unit.x - dx, unit.y - dy, unit.x + dx, unit.y + dy)
        if unit.heading:
            slot = footprint(unit, cargo).buffer(-TOUCH)
        lanes = [abs(lane.y - unit.y) for lane in floor.deck.lanes if lane.width >= cargo.width]
        found.append(abs(unit.heading) <= 30 and min(lanes, default=0) <= TOUCH and floor.parking.covers(slot))
    return found


def in_order(items: Rows) -> Rows:
    """As the kernel admits them: cargo aboard, pins, second places of cargo aboard, and the rest by worth."""
    rank = np.where((items["hold"] == Hold.ABOARD) & (items["tail"] > 0), 0.5, items["hold"])
    worth = np.where(items["twin"] == 0, items["value"], 0)
    return picked(items, np.lexsort((items["tail"], items["twin"], -worth, -rank)))


def to_stow(encoding: Encoding, layout: Layout, marks: list[Stowed]) -> Stow:
    """A unit that kept its place keeps its number and its coordinates, to the last digit."""
    problem, items = encoding.problem, layout.items
    arriving = {unit.lot for unit in problem.arriving}
    given = {unit.lot: unit for unit in problem.aboard + problem.pinned()}
    units = []
    fields = ["lot", "deck", "x0", "y0", "x1", "y1", "legs", "shifted", "heading", "aft", "mark", "twin", "tail"]
    for n, d, x0, y0, x1, y1, legs, shifted, heading, aft, mark, twin, tail in items[fields].tolist():
        lot = encoding.lot_order[n]
        if lot in arriving:
            continue
        first, end = (legs & -legs).bit_length() - 1, legs.bit_length()
        calls = frozenset(call for call in range(shifted.bit_length()) if shifted >> call & 1)
        x, y, number = (x0 + x1) / 2000, (y0 + y1) / 2000, None
        if exact := marks[mark] if mark >= 0 else None if tail else given.get(lot):
            x, y, number = exact.x, exact.y, exact.unit
        deck = encoding.decks.floors[d].deck.id
        units.append(Stowed(lot, deck, x, y, first, end, heading, "aft" if aft else "fore", calls, number, twin))
    return Stow(units, from_levels(encoding, layout.levels))
