"""A problem as the kernel's tables. They are made once, and copied into each searcher."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import median
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from stowline.domain import segregation
from stowline.domain.base import InputError
from stowline.domain.ship import RampEnd
from stowline.stowage.geometry.boxes import NO_BOXES, Boxes, cover, join, mm, mm_down, mm_up, outside
from stowline.stowage.problem import Hold, Lot, Problem, footprint
from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.decks import Decks, Floor, survey
from stowline.stowage.search.encoding.kinds import Bars, Kind, Sorting, sort_cargo, too_low
from stowline.stowage.search.kernel import state

Table = NDArray[Any]


@dataclass(slots=True)
class Tables:
    problem: Problem
    decks: Decks
    sorting: Sorting
    lot_order: list[int]
    """The kernel keeps a kind's lots together: its lot n is the problem's lot `lot_order[n]`."""
    lot_number: dict[int, int]
    typical_fare: float
    must_worth: float
    """More than any one unit can displace, so that contracted cargo comes before all revenue."""
    arrays: dict[str, Table] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)
    parts: list[Boxes] = field(default_factory=list)
    spans: dict[bytes, tuple[int, int]] = field(default_factory=dict)
    box_count: int = 0
    panel_neighbours: dict[int, dict[int, list[int]]] = field(default_factory=dict)

    def musts_ashore(self, items: Table) -> Table:
        """For each kind, the units that must go and have a deck that takes them, but are not among the items."""
        lots, count = self.arrays["lots"], len(self.sorting.kinds)
        booked = np.bincount(lots["kind"], lots["units"], count)
        placed = np.bincount(lots["kind"][items["lot"][items["tail"] == 0]], minlength=count)
        return (booked - placed) * [kind.must and bool(kind.bars) and not kind.held for kind in self.sorting.kinds]

    @property
    def units(self) -> int:
        """Roughly how many units a plan will hold, which is the size of the search."""
        counts = [len(lot.units) for lot in self.problem.lots]
        area = sum(lot.cargo.slot_area * count for lot, count in zip(self.problem.lots, counts, strict=True))
        room = self.arrays["decks"]["share"].sum() * len(self.problem.open_legs) ** 0.5
        return int(sum(counts) * min(1.0, room / max(area, 1.0))) + 10

    def span(self, boxes: Boxes) -> tuple[int, int]:
        key = boxes.tobytes()
        if key not in self.spans:
            self.spans[key] = self.box_count, self.box_count + len(boxes)
            self.box_count += len(boxes)
            self.parts.append(boxes)
        return self.spans[key]


def tabulate(problem: Problem) -> Tables:
    decks = survey(problem)
    sorting = sort_cargo(problem, decks)
    order = [lot for kind in sorting.kinds for lot in kind.lots]
    free = [lot for lot in problem.lots if lot.hold == Hold.FREE] or problem.lots
    typical = _typical_fare(free)
    must_worth = 1000 * max([typical, *(abs(lot.cargo.revenue) for lot in free)])
    must_worth += 100 * (problem.voyage.rules.shift_cost + 1000 * problem.voyage.rules.route_cost)
    tables = Tables(problem, decks, sorting, order, {lot: n for n, lot in enumerate(order)}, typical, must_worth)
    tables.arrays = {
        "decks": _decks(tables),
        "ramps": _ramps(tables),
        "panels": _panels(tables),
        "reaches": _reaches(tables),
        "lots": _lots(tables),
        "usable": np.array(decks.usable),
        "sequence": np.array(decks.sequence),
    }
    tables.arrays["kinds"] = _kinds(tables)
    if tables.box_count > state.BOXES:
        raise InputError(f"ship {problem.ship.id}: its outlines are too intricate to plan on. Simplify them.")
    tables.arrays["boxes"] = join(tables.parts).view(state.BOX).reshape(-1)
    tables.scalars = _scalars(tables, free)
    return tables


def _typical_fare(lots: list[Lot]) -> float:
    """The median unit's, which sets the scale of the search's temperatures and prices."""
    paying = [lot for lot in lots if lot.cargo.revenue > 0]
    fares = np.repeat([lot.cargo.revenue for lot in paying], [len(lot.units) for lot in paying]) if paying else [1.0]
    return float(np.median(fares))


def _scalars(tables: Tables, free: list[Lot]) -> dict[str, float]:
    problem, rules, lots = tables.problem, tables.problem.voyage.rules, tables.arrays["lots"]
    least_clearance = min((lot.cargo.side_clearance for lot in problem.lots), default=0.0)
    # Shifting is tried often when it is cheap, and seldom when it costs as much as a fare.
    shift_odds = min(0.6, max(0.02, 0.05 * tables.typical_fare / (rules.shift_cost + 1e-9)))
    return {
        "deck_count": len(tables.decks.floors),
        "call_count": problem.legs + 1,
        "first_call": problem.sailed,
        "panel_count": len(tables.decks.panels),
        "kind_count": len(tables.sorting.kinds),
        "lot_count": len(lots),
        "reach_count": len(tables.sorting.reaches),
        "quay_ramps": sum((link.near is None) << r for r, link in enumerate(tables.decks.links)),
        "max_cargo_weight": problem.ship.max_cargo_weight,
        "drive_clearance": mm_up(rules.drive_clearance),
        "drive_shortfall": max(0, mm_up(rules.drive_clearance - least_clearance)),
        "least_length": lots["length"].min(initial=20_000),
        "least_width": lots["width"].min(initial=5_000),
        "may_shift": rules.may_shift,
        "may_relocate": rules.continuing_cargo == "relocate",
        "shift_cost": rules.shift_cost + tables.typical_fare * 1e-3,  # even a free shift is work
        "shift_odds": shift_odds,
        "route_cost": rules.route_cost,
        "must_worth": tables.must_worth,
        "tonne_worth": tables.typical_fare / median([lot.cargo.weight for lot in free] or [1.0]),
    }


def _run(indices: list[int]) -> tuple[int, int]:
    return (indices[0], indices[-1] + 1) if indices else (0, 0)


def _mask(bits: list[int]) -> int:
    return sum(1 << bit for bit in bits)


def _decks(tables: Tables) -> Table:
    decks = tables.decks
    rows = np.zeros(len(decks.floors), state.DECK)
    for d, (floor, row) in enumerate(zip(decks.floors, rows, strict=True)):
        _describe_floor(tables, floor, row)
        row["host"] = decks.host(d)
        row["panels"], row["overhead"] = _run(decks.panels_of(d)), _run(decks.panels_over(d))
        row["entries"], row["exits"] = _mask(floor.entries), _mask(floor.exits)
        sweeps = [link.ramp.sweeps for link in decks.links]
        row["sweeps"] = _mask([r for r, sweep in enumerate(sweeps) if sweep and sweep.deck == floor.deck.id])
        if floor.entries:
            link = decks.links[floor.entries[0]]
            row["entry_x"], row["entry_y"] = mm(link.far.x), mm(link.far.y)
            if link.near:
                before = rows[decks.index[link.near.deck]]
                across = abs(link.near.x - before["entry_x"] / 1000) + abs(link.near.y - before["entry_y"] / 1000)
                row["distance"] = before["distance"] + across + abs(link.far.x - link.near.x)
        used = any(d in kind.bars for kind in tables.sorting.kinds)
        row["share"] = floor.parking.area if used else 0
    hosts = [d if decks.host(d) < 0 else decks.host(d) for d in range(len(rows))]
    rows["storeys"] = [_mask([d for d, other in enumerate(hosts) if other == host]) for host in hosts]
    rows["beyond"] = [_mask(_beyond(decks, d)) for d in range(len(rows))]
    return rows


def _beyond(decks: Decks, d: int) -> list[int]:
    found = [d]
    for here in found:
        found += {decks.index[decks.links[r].far.deck] for r in decks.floors[here].exits} - set(found)
    return found


def _describe_floor(tables: Tables, floor: Floor, row: Any) -> None:
    problem, deck = tables.problem, floor.deck
    outline = Polygon(deck.outline)
    row["x0"], row["y0"], row["x1"], row["y1"] = map(mm, outline.bounds)
    length = int(row["x1"] - row["x0"])
    row["step"] = max(min(1000, max(100, length // 100)), length // (state.COLUMNS - 2) + 1)
    row["edges"] = tables.span(outside(floor.parking, outline))
    # A hoistable deck's floor and clear height are given for a level of 0, so that the kernel can add the level.
    row["floor"], row["clear"] = problem.ship.floor(deck, 0.0), mm_down(problem.ship.headroom(deck, 0.0))
    row["ceiling"], row["max_weight"] = mm(problem.ship.floor(deck)), deck.max_weight
    lanes = deck.lanes[: state.LANES]
    row["lane_count"] = len(lanes)
    row["lane_y"][: len(lanes)] = [mm(lane.y) for lane in lanes]
    row["lane_width"][: len(lanes)] = [mm(lane.width) for lane in lanes]
    if problem.fire_deck(deck):
        row["min_headroom"] = problem.fire.min_average_headroom or 0.0
        row["walkway_every"] = min(state.FAR, mm_down(problem.fire.walkway_every or 0.0))
        row["walkway_width"] = mm_up(problem.fire.walkway_width)


def _mouth(end: RampEnd | None) -> tuple[int, int, int]:
    return (mm(end.x), mm(end.y), 1 if end.facing == "fore" else -1) if end else (0, 0, 0)


def _ramps(tables: Tables) -> Table:
    rows = np.zeros(len(tables.decks.links), state.RAMP)
    for link, row in zip(tables.decks.links, rows, strict=True):
        row["width"], row["near"], row["far"] = mm(link.ramp.width), _mouth(link.near), _mouth(link.far)
        row["sweep"] = tables.span(cover(Polygon(link.ramp.sweeps.outline)) if link.ramp.sweeps else NO_BOXES)
    return rows


def _panels(tables: Tables) -> Table:
    rows = np.zeros(len(tables.decks.panels), state.PANEL)
    for (d, panel, shape), row in zip(tables.decks.panels, rows, strict=True):
        row["x0"], row["y0"], row["x1"], row["y1"] = map(mm, shape.bounds)
        row["deck"], row["weight"], row["boxes"] = d, panel.weight, tables.span(cover(shape))
    return rows


def _reaches(tables: Tables) -> Table:
    rows = np.zeros(len(tables.sorting.reaches), state.REACH)
    for reach, row in zip(tables.sorting.reaches, rows, strict=True):
        row["half_length"], row["half_width"] = mm_up(reach.length / 2), mm_up(reach.width / 2)
        row["needs"], row["ramps"] = mm_up(reach.needs), reach.ramps
    for d, floor in enumerate(tables.decks.floors):
        edges = outside(floor.outline, Polygon(floor.deck.outline))
        covers = [(area, cover(shape)) for area, shape in floor.areas if area.kind == "obstacle" or area.clear_height]
        for reach, row in zip(tables.sorting.reaches, rows, strict=True):
            barred = [boxes for area, boxes in covers if area.kind == "obstacle" or too_low(area, reach.needs)]
            row["bars"][d] = tables.span(join([edges, *barred]))
    return rows


def _lots(tables: Tables) -> Table:
    problem = tables.problem
    crowded = _crowded(problem)
    rows = []
    for k, kind in enumerate(tables.sorting.kinds):
        for i in kind.lots:
            lot = problem.lots[i]
            cargo = lot.cargo
            must = (cargo.booking.contracted + 2 * (lot.pin is not None) + 0.1 * lot.asked) * (lot.hold != Hold.ABOARD)
            # A unit that pays nothing still goes if there is room.
            worth = (cargo.revenue or max(0.01, tables.typical_fare * 1e-4)) + must * tables.must_worth
            slot = mm_up(cargo.slot_length), mm_up(cargo.slot_width)
            insets = mm_down(cargo.end_clearance), mm_down(cargo.side_clearance)
            counts = mm(cargo.width), len(lot.units), 0, i in crowded
            masses = cargo.weight, cargo.height, cargo.vcg, cargo.lcg - cargo.length / 2
            rows.append((k, *slot, *insets, *counts, cargo.revenue, worth, *masses))
    return np.array(rows, state.LOT)


def _crowded(problem: Problem) -> set[int]:
    """The lots aboard that have another body in their slot."""
    crowded = set()
    for deck in {unit.deck for unit in problem.aboard}:
        here = [unit for unit in problem.aboard if unit.deck == deck]
        slots = [footprint(unit, problem.lots[unit.lot].cargo) for unit in here]
        bodies = [footprint(unit, problem.lots[unit.lot].cargo, body=True) for unit in here]
        pairs = shapely.STRtree(bodies).query(shapely.buffer(slots, -0.003, join_style="mitre"), "intersects")
        crowded |= {here[i].lot for i, j in pairs.T if i != j}
    return crowded


def _kinds(tables: Tables) -> Table:
    kinds, lots, overhead = tables.sorting.kinds, tables.arrays["lots"], tables.problem.voyage.rules.overhead_clearance
    rows = np.zeros(len(kinds), state.KIND)
    spans: dict[tuple[int, Bars], tuple[int, int]] = {}
    start = 0
    for kind, row in zip(kinds, rows, strict=True):
        own, cargo = lots[start : start + len(kind.lots)], kind.cargo
        # Held lots are never ashore, so the kernel must not see them as stock.
        row["lots"] = start, start + (0 if kind.held else len(own))
        start += len(own)
        row["length"], row["width"] = own["length"].min(), own["width"].min()
        row["reach"], row["hazard"], row["must"] = kind.reach, kind.hazard, kind.must and bool(kind.bars)
        row["needs"] = mm_up(own["height"].max() + overhead)
        row["trade"], row["legs"] = cargo.load * state.CALLS + cargo.discharge, legs_mask(cargo.load, cargo.discharge)
        row["decks"], row["floor_price"] = _mask(list(kind.bars)), _plain_price(tables, kind)
        for d, bars in kind.bars.items():
            if (d, bars) not in spans:
                spans[d, bars] = tables.span(_barred(tables.decks.floors[d], bars))
            row["bars"][d] = spans[d, bars]
    return rows


def _plain_price(tables: Tables, kind: Kind) -> float:
    """Until the master problem says better: a typical fare for ten square metres on each leg."""
    return tables.typical_fare * kind.cargo.slot_area / 10 * max(1, kind.cargo.discharge - kind.cargo.load)


def legs_mask(first: int, end: int) -> int:
    return max(0, (1 << end) - (1 << first))


def _barred(floor: Floor, bars: Bars) -> Boxes:
    parts = [cover(floor.areas[i][1]) for i in sorted(bars.areas)]
    for tag in sorted(bars.tags):
        # A unit lies inside one area, so a hairline parts those that touch.
        allowed = shapely.Polygon()
        for shape in sorted((s for area, s in floor.areas if tag in area.for_), key=lambda s: -s.area):
            allowed = allowed.union(shape.difference(allowed.buffer(0.001, join_style="mitre")))
        parts.append(outside(allowed, Polygon(floor.deck.outline)))
    return join(parts)


def limit_rows(tables: Tables, limits: list[Limit]) -> Table:
    """`scale` turns a row's excess into tonnes of cargo that would mend it."""
    x0, y0, x1, y1 = shapely.total_bounds([Polygon(deck.outline) for deck in tables.problem.ship.decks])
    rows = np.zeros(len(limits), state.LIMIT)
    for i, limit in enumerate(Limit("", k.leg, 1.0) if k.station is not None else k for k in limits):
        lever = abs(limit.x) * (x1 - x0) / 4 + abs(limit.y) * (y1 - y0) / 4 + abs(limit.z) * 3
        price = limit.price if math.isfinite(limit.price) else -1.0
        scale, pressure = lever or abs(limit.weight) or 1.0, tables.scalars["tonne_worth"]
        rows[i] = (limit.leg, 0, limit.weight, limit.x, limit.y, limit.z, limit.most, price, scale, pressure)
    return rows


def distances_apart(tables: Tables) -> Table:
    """By hazard and deck of two units: the millimetres along or across that they keep between their bodies."""
    hazards, floors, ship = tables.sorting.hazards, tables.decks.floors, tables.problem.ship
    apart = np.zeros((len(hazards) + 1, len(floors), len(hazards) + 1, len(floors), 2), np.int32)
    places = [(h, d, c.booking, floor.deck) for h, c in enumerate(hazards, 1) for d, floor in enumerate(floors)]
    for h, d, booking, deck in places:
        for g, e, other, other_deck in places:
            if gaps := segregation.separation(ship, booking, deck, other, other_deck):
                apart[h, d, g, e] = [mm_up(min(gap, state.FAR / 4000)) for gap in gaps]
    return apart
