"""Translate between a stow and the kernel's items."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
import shapely

from stowline.domain.plan import Levels
from stowline.stowage.geometry.boxes import mm
from stowline.stowage.problem import Hold, Stow, Stowed, footprint
from stowline.stowage.search.encoding.tables import Table, Tables, legs_mask
from stowline.stowage.search.kernel import state
from stowline.stowage.search.searcher import Layout

TOUCH = 0.0015
"""Metres by which a slot that was rounded to the millimetre may seem to stick out."""


def to_levels(tables: Tables, levels: list[Levels]) -> Table:
    """A level that its panel does not have counts as stowed, on the legs that are still open."""
    found = np.zeros((tables.problem.legs + 1, len(tables.decks.panels)), np.int32)
    for leg, given in enumerate(levels):
        for p, (_, panel, _) in enumerate(tables.decks.panels):
            level = given.get(panel.id)
            if level is not None and (level in panel.levels or tables.problem.held[leg].get(panel.id) == level):
                found[leg, p] = mm(level)
    return found


def from_levels(tables: Tables, levels: Table) -> list[Levels]:
    return [
        {
            panel.id: next((level for level in panel.levels if mm(level) == levels[leg, p]), None)
            for p, (_, panel, _) in enumerate(tables.decks.panels)
        }
        | held
        for leg, held in enumerate(tables.problem.held)
    ]


def to_items(tables: Tables, units: list[Stowed], levels: Table) -> Table:
    """Units that relocate must have their numbers, and their two places must follow each other."""
    problem, items = tables.problem, np.zeros(len(units), state.ITEM)
    if not units:
        return items
    items["lot"] = [tables.lot_number[unit.lot] for unit in units]
    lots = tables.arrays["lots"][items["lot"]]
    items["deck"] = [tables.decks.index[unit.deck] for unit in units]
    items["x0"] = np.rint(np.array([unit.x for unit in units]) * 1000 - lots["length"] / 2)
    items["y0"] = np.rint(np.array([unit.y for unit in units]) * 1000 - lots["width"] / 2)
    items["x1"], items["y1"] = items["x0"] + lots["length"], items["y0"] + lots["width"]
    items["inset_x"], items["inset_y"] = lots["inset_x"], lots["inset_y"]
    items["legs"] = [legs_mask(unit.first, unit.end) for unit in units]
    items["shifted"] = [sum(1 << call for call in unit.shifted) for unit in units]
    items["aft"] = [unit.facing == "aft" for unit in units]
    items["hold"] = [problem.lots[unit.lot].hold for unit in units]
    items["home"] = -1
    places = Counter((unit.lot, unit.unit) for unit in units if unit.unit is not None)
    for i, unit in enumerate(units):
        if unit.heading:
            _angle(tables, unit, items[i])
        if unit.unit is not None and places[unit.lot, unit.unit] > 1:
            tail = i > 0 and (units[i - 1].lot, units[i - 1].unit) == (unit.lot, unit.unit)
            items[i]["tail"], items[i]["twin"] = tail, -1 - (i - tail)
    loaded = (items["hold"] == Hold.ABOARD) & (items["tail"] == 0) & (items["legs"] % (1 << problem.sailed) == 0)
    items["settled"][loaded] = 1 << problem.sailed
    set_levels(tables, items, levels)
    return items


def _angle(tables: Tables, unit: Stowed, item: np.void) -> None:
    cargo = tables.problem.lots[unit.lot].cargo
    slot, body = footprint(unit, cargo).bounds, footprint(unit, cargo, body=True).bounds
    dx, dy = math.ceil((slot[2] - slot[0]) * 500), math.ceil((slot[3] - slot[1]) * 500)
    item["x0"], item["x1"], item["y0"], item["y1"] = mm(unit.x) - dx, mm(unit.x) + dx, mm(unit.y) - dy, mm(unit.y) + dy
    item["inset_x"], item["inset_y"] = int((body[0] - slot[0]) * 1000), int((body[1] - slot[1]) * 1000)
    item["heading"] = unit.heading


def set_levels(tables: Tables, items: Table, levels: Table) -> None:
    """Give each item on a hoistable deck the level of the panel under its centre, on its last leg."""
    x, y = (items["x0"] + items["x1"]) / 2000, (items["y0"] + items["y1"]) / 2000
    last = np.log2(np.maximum(items["legs"], 1)).astype(int)
    for p, (d, _, shape) in enumerate(tables.decks.panels):
        on_it = (items["deck"] == d) & shapely.intersects_xy(shape, x, y)
        items["level"][on_it] = levels[last[on_it], p]


def on_floor(tables: Tables, units: list[Stowed]) -> list[bool]:
    """Whether each slot lies where cargo may park, and on a lane if it must. The kernel takes this on trust."""
    found = []
    for floor in tables.decks.floors:
        shapely.prepare(floor.parking)
    for unit in units:
        cargo, floor = tables.problem.lots[unit.lot].cargo, tables.decks.floors[tables.decks.index[unit.deck]]
        dx, dy = cargo.slot_length / 2 - TOUCH, cargo.slot_width / 2 - TOUCH
        slot = shapely.box(unit.x - dx, unit.y - dy, unit.x + dx, unit.y + dy)
        if unit.heading:
            slot = footprint(unit, cargo).buffer(-TOUCH)
        lanes = [abs(lane.y - unit.y) for lane in floor.deck.lanes if lane.width >= cargo.width]
        found.append(abs(unit.heading) <= 30 and min(lanes, default=0) <= TOUCH and floor.parking.covers(slot))
    return found


def in_order(items: Table) -> Table:
    """As the kernel admits them: cargo aboard, its second places, pins, and the rest by worth. Twins stay together."""
    aboard = items["hold"] == Hold.ABOARD
    worth = np.where(items["twin"] == 0, items["value"], 0)
    return items[np.lexsort((items["tail"], items["twin"], -worth, aboard & (items["tail"] > 0), -items["hold"]))]


def to_stow(tables: Tables, layout: Layout, homes: list[Stowed]) -> Stow:
    """A unit that kept its place keeps its number and its coordinates, to the last digit."""
    problem, items = tables.problem, layout.items
    given = {unit.lot: unit for unit in problem.aboard + problem.pinned()}
    units = []
    fields = ["lot", "deck", "x0", "y0", "x1", "y1", "legs", "shifted", "heading", "aft", "home", "twin", "tail"]
    for n, d, x0, y0, x1, y1, legs, shifted, heading, aft, home, twin, tail in items[fields].tolist():
        lot = tables.lot_order[n]
        first, end = (legs & -legs).bit_length() - 1, legs.bit_length()
        calls = frozenset(call for call in range(shifted.bit_length()) if shifted >> call & 1)
        x, y, number = (x0 + x1) / 2000, (y0 + y1) / 2000, None
        if exact := homes[home] if home >= 0 else None if tail else given.get(lot):
            x, y, number = exact.x, exact.y, exact.unit
        deck = tables.decks.floors[d].deck.id
        units.append(Stowed(lot, deck, x, y, first, end, heading, "aft" if aft else "fore", calls, number, twin))
    return Stow(units, from_levels(tables, layout.levels))
