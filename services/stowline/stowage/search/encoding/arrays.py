"""A problem as the kernel's arrays. They are made once, and copied into each searcher."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cache, partial
from statistics import median
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from stowline.domain.base import InputError
from stowline.domain.ship import RampEnd
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.boxes import NO_BOXES, Boxes, cover, join, mm, mm_down, mm_up, outside
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.rules.limits import deck_weight
from stowline.stowage.rules.parking import Parking
from stowline.stowage.search.encoding.decks import Decks, Floor, survey
from stowline.stowage.search.encoding.facing import gates, usual_facing
from stowline.stowage.search.encoding.kinds import Bars, Kind, Sorting, sort_cargo
from stowline.stowage.search.kernel import records
from stowline.stowage.search.kernel.goals import TOUCH
from stowline.stowage.search.kernel.state import DRIVERS, VARIANTS
from stowline.stowage.search.kernel.structs import dtype
from stowline.stowage.search.params import Parameters

Rows = NDArray[Any]
MOVERS = {"stevedore": records.STEVEDORE, "tug": records.TUG, "driver": records.DRIVER}


@dataclass(slots=True)
class Encoding:
    problem: Problem
    params: Parameters
    decks: Decks
    sorting: Sorting
    lot_order: list[int]
    """The kernel keeps a kind's lots together: its lot n is the problem's lot `lot_order[n]`."""
    lot_number: dict[int, int]
    typical_fare: float
    must_worth: float
    """More than any one unit can displace, so that contracted cargo comes before all revenue."""
    arrays: dict[str, Rows] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)
    parts: list[Boxes] = field(default_factory=list)
    spans: dict[bytes, tuple[int, int]] = field(default_factory=dict)
    box_count: int = 0
    panel_neighbours: dict[int, dict[int, list[int]]] = field(default_factory=dict)

    def musts_ashore(self, items: Rows) -> Rows:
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

    def passage_at(self, operation: int, vehicle: int = 0, variant: int = 0, link: int = 0) -> int:
        """As `kernel.basics.passage_at`."""
        return ((operation * len(self.sorting.vehicles) + vehicle) * VARIANTS + variant) * len(self.decks.links) + link

    def span(self, boxes: Boxes) -> tuple[int, int]:
        key = boxes.tobytes()
        if key not in self.spans:
            self.spans[key] = self.box_count, self.box_count + len(boxes)
            self.box_count += len(boxes)
            self.parts.append(boxes)
        return self.spans[key]


def encode(problem: Problem, params: Parameters) -> Encoding:
    params = params if problem.is_steered else params.for_sliding()
    decks, parking = survey(problem), Parking(problem)
    sorting = sort_cargo(parking, decks)
    order = [lot for kind in sorting.kinds for lot in kind.lots]
    free = [lot for lot in problem.lots if lot.hold == Hold.FREE] or problem.lots
    typical = _typical_fare(free)
    must_worth = 1000 * max([typical, *(abs(lot.cargo.revenue) for lot in free)])
    must_worth += 100 * (problem.voyage.rules.shift_cost + 1000 * problem.voyage.rules.route_cost)
    encoding = Encoding(
        problem, params, decks, sorting, order, {lot: n for n, lot in enumerate(order)}, typical, must_worth
    )
    encoding.arrays = {
        "decks": _decks(encoding),
        "links": _links(encoding),
        "panels": _panels(encoding),
        "vehicles": _vehicles(encoding, parking),
        "lots": _lots(encoding),
        "sequence": np.array(decks.sequence),
        "gates": _gates(decks),
        "sills": _sills(problem, decks),
    }
    encoding.arrays["kinds"] = _kinds(encoding)
    _require_room(encoding)
    if encoding.box_count > records.BOXES:
        raise InputError(f"ship {problem.ship.id}: its outlines are too intricate to plan on. Simplify them.")
    encoding.arrays["boxes"] = join(encoding.parts).view(dtype(records.Box)).reshape(-1)
    encoding.scalars = _scalars(encoding, free)
    return encoding


def _require_room(encoding: Encoding) -> None:
    """The kernel's arrays have fixed lengths, and what does not fit them must not be dropped in silence."""
    problem = encoding.problem
    held = Counter(unit.deck for unit in problem.aboard + problem.arriving + problem.pinned())
    if held.total() > records.ITEMS or max(held.values(), default=0) > records.PER_DECK:
        raise InputError(
            f"voyage {problem.voyage.id}: {held.total():,} units are aboard or pinned, and the planner takes "
            f"{records.ITEMS:,}, or {records.PER_DECK:,} on one deck over all legs. Split the voyage."
        )
    for floor, row in zip(encoding.decks.floors, encoding.arrays["decks"], strict=True):
        pitch = int(row["walkway_every"] + row["walkway_width"])
        if row["walkway_every"] and (count := int(row["x1"] - row["x0"]) // pitch) > records.WALKWAYS:
            raise InputError(
                f"rules.fire.walkway_every is {problem.fire.walkway_every:g} m, so deck {floor.deck.id} needs "
                f"{count:,} walkways, and the planner takes {records.WALKWAYS}. Give a longer distance."
            )


def _typical_fare(lots: list[Lot]) -> float:
    """The median unit's, which sets the scale of the search's temperatures and prices."""
    paying = [lot for lot in lots if lot.cargo.revenue > 0]
    fares = np.repeat([lot.cargo.revenue for lot in paying], [len(lot.units) for lot in paying]) if paying else [1.0]
    return float(np.median(fares))


def _scalars(encoding: Encoding, free: list[Lot]) -> dict[str, float]:
    problem, rules, lots = encoding.problem, encoding.problem.voyage.rules, encoding.arrays["lots"]
    # Shifting is tried often when it is cheap, and seldom when it costs as much as a fare.
    shift_odds = min(0.6, max(0.02, 0.05 * encoding.typical_fare / (rules.shift_cost + 1e-9)))
    return {
        "deck_count": len(encoding.decks.floors),
        "call_count": problem.legs + 1,
        "first_call": problem.sailed,
        "panel_count": len(encoding.decks.panels),
        "kind_count": len(encoding.sorting.kinds),
        "lot_count": len(lots),
        "link_count": len(encoding.decks.links),
        "sill_count": len(encoding.arrays["sills"]),
        "steered": problem.is_steered,
        "spared": DRIVERS * bool(lots["awkward_price"][lots["moved_by"] == records.DRIVER].any()),
        "max_reversals": rules.max_reversals,
        "vehicle_count": len(encoding.sorting.vehicles),
        "quay_links": sum((link.near is None) << r for r, link in enumerate(encoding.decks.links)),
        "max_cargo_weight": problem.ship.max_cargo_weight,
        "drive_clearance": mm_up(rules.drive_clearance),
        "least_length": lots["length"].min(initial=20_000),
        "least_width": lots["width"].min(initial=5_000),
        "may_shift": rules.may_shift,
        "may_relocate": rules.continuing_cargo == "relocate",
        "shift_cost": rules.shift_cost + encoding.typical_fare * 1e-3,  # even a free shift is work
        "shift_odds": shift_odds,
        "route_cost": rules.route_cost,
        "max_roll": problem.ship.stability.max_roll_moment,
        "must_worth": encoding.must_worth,
        "tonne_worth": encoding.typical_fare / median([lot.cargo.weight for lot in free] or [1.0]),
    }


def _run(indices: list[int]) -> tuple[int, int]:
    return (indices[0], indices[-1] + 1) if indices else (0, 0)


def _mask(bits: list[int]) -> int:
    return sum(1 << bit for bit in bits)


def _decks(encoding: Encoding) -> Rows:
    decks = encoding.decks
    rows = np.zeros(len(decks.floors), dtype(records.Deck))
    for d, (floor, row) in enumerate(zip(decks.floors, rows, strict=True)):
        _describe_floor(encoding, floor, row)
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
        used = any(d in kind.bars for kind in encoding.sorting.kinds)
        row["share"] = floor.parking.area if used else 0
    return rows


def _describe_floor(encoding: Encoding, floor: Floor, row: Any) -> None:
    problem, deck = encoding.problem, floor.deck
    outline = Polygon(deck.outline)
    row["x0"], row["y0"], row["x1"], row["y1"] = map(mm, outline.bounds)
    row["edges"] = encoding.span(outside(floor.parking, outline))
    # A hoistable deck's floor and clear height are given for a level of 0, so that the kernel can add the level.
    row["floor"], row["clear"] = problem.ship.floor(deck, 0.0), mm_down(problem.ship.headroom(deck, 0.0))
    row["ceiling"] = mm(problem.ship.floor(deck))
    row["max_weight"] = min((deck_weight(problem, deck, leg) for leg in problem.open_legs), default=deck.max_weight)
    painted, count = row["painted"], len(deck.lanes)
    painted["count"] = count
    painted["y"][:count] = [mm(lane.y) for lane in deck.lanes]
    painted["width"][:count] = [mm(lane.width) for lane in deck.lanes]
    if problem.fire_deck(deck):
        row["min_headroom"] = problem.fire.min_average_headroom or 0.0
        row["walkway_every"] = min(records.FAR, mm_down(problem.fire.walkway_every or 0.0))
        row["walkway_width"] = mm_up(problem.fire.walkway_width)


def _mouth(decks: Decks, end: RampEnd | None) -> tuple[int, int, int, int]:
    if end is None:
        return records.NONE, 0, 0, 0
    return decks.index[end.deck], mm(end.x), mm(end.y), 1 if end.facing == "fore" else -1


def _sills(problem: Problem, decks: Decks) -> Rows:
    ends = [(end, ramp) for ramp in problem.ship.ramps for end in (ramp.to, ramp.from_) if end]
    return np.array([(*_mouth(decks, end), mm(ramp.width)) for end, ramp in ends], dtype(records.Sill))


def _gates(decks: Decks) -> Rows:
    by_call = [gates(decks, call, links) for call, links in enumerate(decks.usable)]
    mouths = [[_mouth(decks, own[0].mouth if own else None) for own in by_deck] for by_deck in by_call]
    return np.array(mouths, dtype(records.Mouth))


def _links(encoding: Encoding) -> Rows:
    decks, rows = encoding.decks, []
    for link in decks.links:
        sweeps = link.ramp.sweeps
        sweep = encoding.span(cover(Polygon(sweeps.outline)) if sweeps else NO_BOXES)
        ends = _mouth(decks, link.near), _mouth(decks, link.far)
        rows.append((mm(link.ramp.width), *ends, decks.index[sweeps.deck] if sweeps else records.NONE, sweep))
    return np.array(rows, dtype(records.Link))


def _panels(encoding: Encoding) -> Rows:
    rows = np.zeros(len(encoding.decks.panels), dtype(records.Panel))
    for (d, panel, shape), row in zip(encoding.decks.panels, rows, strict=True):
        row["x0"], row["y0"], row["x1"], row["y1"] = map(mm, shape.bounds)
        row["deck"], row["weight"], row["boxes"] = d, panel.weight, encoding.span(cover(shape))
    return rows


def _handling(params: Parameters, bodies: list[Cargo]) -> tuple[float, ...]:
    """A `records.Handling` that holds for all of the bodies."""
    rear, front = max(c.axle for c in bodies), max(c.length - c.axle for c in bodies)
    sizes = [1000 * size - TOUCH for size in (rear, front, max(c.width for c in bodies) / 2)]
    side, end = min(c.side_clearance for c in bodies), min(c.end_clearance for c in bodies)
    slack = mm_down(min(params.parking_error, end)), mm_down(min(params.parking_error, params.slack_share * side))
    return (
        *sizes,
        1000 * max(c.turning_radius for c in bodies),
        1000 * max(c.tug_room for c in bodies),
        1000 * side,
        *slack,
    )


def _vehicles(encoding: Encoding, parking: Parking) -> Rows:
    vehicles = encoding.sorting.vehicles
    rows = np.zeros(len(vehicles), dtype(records.VehicleClass))
    for vehicle, row in zip(vehicles, rows, strict=True):
        row["handling"] = _handling(encoding.params, vehicle.members)
        row["needs"] = mm_up(encoding.problem.needs(max(cargo.height for cargo in vehicle.members)))
        row["has_drivers"] = any(cargo.moved_by == "driver" for cargo in vehicle.members)
        row["most_astern"] = min(records.ANY, *(1000 * cargo.max_astern for cargo in vehicle.members))
        row["links"][: len(vehicle.links)] = vehicle.links
    rows["handling"]["tug"] = 0  # It counts only at a unit's place.
    for d, floor in enumerate(encoding.decks.floors):
        edges = outside(floor.outline, Polygon(floor.deck.outline))
        areas = [sorted(parking.barred(floor.deck, vehicle.members[0], crossing=True)) for vehicle in vehicles]
        covers = {index: cover(floor.areas[index][1]) for index in set().union(*areas)}
        for own, row in zip(areas, rows, strict=True):
            barred = [covers[index] for index in own]
            bars = join([edges, *barred])
            thin = bars[:, 3] - bars[:, 1] <= records.STEP
            row["bars"][d], row["steps"][d] = encoding.span(bars[np.lexsort((bars[:, 1], ~thin))]), thin.sum()
    return rows


def _lots(encoding: Encoding) -> Rows:
    problem, params, rows = encoding.problem, encoding.params, []
    bookings = {booking: n for n, booking in enumerate(problem.cargo)}
    for k, kind in enumerate(encoding.sorting.kinds):
        for lot in (problem.lots[i] for i in kind.lots):
            cargo = lot.cargo
            must = (cargo.booking.contracted + 2 * (lot.pin is not None) + 0.1 * lot.asked) * (lot.hold != Hold.ABOARD)
            # A unit that pays nothing still goes if there is room.
            fare = cargo.revenue or max(0.01, encoding.typical_fare * 1e-4)
            file_price = params.file_price * abs(fare) / max(1, cargo.discharge - cargo.load)
            # Rounded down, so that slots which fit exactly do fit. The rules allow for the millimetre.
            slot = mm_down(cargo.slot_length), mm_down(cargo.slot_width)
            insets = mm_down(cargo.end_clearance), mm_down(cargo.side_clearance)
            counts = mm(cargo.width), len(lot.units), 0, bookings[lot.booking]
            share = problem.voyage.rules.awkward_share if cargo.moved_by == "driver" else params.crew_awkward_price
            awkward = share * abs(fare) * problem.is_steered
            prices = cargo.revenue, fare + must * encoding.must_worth, file_price, awkward, MOVERS[cargo.moved_by]
            masses = cargo.weight, cargo.height, cargo.vcg, cargo.lcg - cargo.length / 2
            rows.append((k, *slot, *insets, *counts, *prices, *masses, _handling(params, [cargo])))
    return np.array(rows, dtype(records.Lot))


def _kinds(encoding: Encoding) -> Rows:
    kinds, lots = encoding.sorting.kinds, encoding.arrays["lots"]
    rows = np.zeros(len(kinds), dtype(records.Kind))
    spans: dict[tuple[int, Bars], tuple[int, int]] = {}
    start, gates_at = 0, cache(partial(gates, encoding.decks))
    for kind, row in zip(kinds, rows, strict=True):
        own, cargo = lots[start : start + len(kind.lots)], kind.cargo
        # Held lots are never ashore, so the kernel must not see them as stock.
        row["lots"] = start, start + (0 if kind.held else len(own))
        start += len(own)
        row["length"], row["width"] = own["length"].min(), own["width"].min()
        row["vehicle"], row["hazard"], row["must"] = kind.vehicle, kind.hazard, kind.must and bool(kind.bars)
        row["needs"] = mm_up(encoding.problem.needs(own["height"].max()))
        row["trade"], row["legs"] = cargo.load * records.CALLS + cargo.discharge, legs_mask(cargo.load, cargo.discharge)
        row["stays"] = legs_mask(2 * cargo.load + 1, 2 * cargo.discharge - 1)
        row["moves"] = legs_mask(2 * cargo.load, 2 * cargo.discharge) & ~int(row["stays"])
        row["decks"], row["floor_price"] = _mask(list(kind.bars)), _plain_price(encoding, kind)
        links = encoding.sorting.vehicles[kind.vehicle].links
        on, off = (gates_at(call, links[call]) for call in (cargo.load, cargo.discharge))
        for d, bars in kind.bars.items():
            row["divide"][d], away, one_way = usual_facing(on[d], off[d], cargo.moved_by)
            row["away"], row["one_way"] = row["away"] | away << d, row["one_way"] | one_way << d
            if (d, bars) not in spans:
                spans[d, bars] = encoding.span(_barred(encoding.decks.floors[d], bars))
            row["bars"][d] = spans[d, bars]
    return rows


def _plain_price(encoding: Encoding, kind: Kind) -> float:
    """Until the master problem says better: a typical fare for ten square metres on each leg."""
    return encoding.typical_fare * kind.cargo.slot_area / 10 * max(1, kind.cargo.discharge - kind.cargo.load)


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
