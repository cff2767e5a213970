"""What is carried, and what it earns."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from stowline.stowage.linear import Terms
from stowline.stowage.paper.offer import Kind, Stay
from stowline.stowage.paper.variables import Variables
from stowline.stowage.problem import CEU, Hold

PIN = 16
"""A pinned unit outranks this many contracted ones."""


def net_revenue(model: Variables, metres: dict[int, float]) -> None:
    """Equation 1: fares, less shifts and the routes driven. `metres` is by stay, in and out."""
    rules, gain = model.problem.voyage.rules, model.programme.gain
    for lot, variable in model.carried.items():
        gain[variable] += model.problem.lots[lot].cargo.revenue
    for kind, takes in model.takes.items():
        for stay, variable in takes.items():
            gain[variable] -= rules.shift_cost * (model.stays.units[stay].first > kind.legs.start)
            gain[variable] -= rules.route_cost * metres.get(stay, 0.0) * kind.cargo.slot_area / CEU


def contracted_cargo(model: Variables) -> None:
    """Equation 3, as a priority above any revenue, so that there is a plan even if not all of it can go."""
    programme, lots = model.programme, model.problem.lots
    above_revenue = 1 + _revenue_at_stake(model)
    must_go = 0
    for index, variable in model.carried.items():
        lot = lots[index]
        if lot.hold == Hold.ABOARD or (lot.pin and programme.start[variable]):
            programme.low[variable] = 1
        elif lot.must_go:
            rank = PIN if lot.pin else 1
            programme.gain[variable] += rank * above_revenue
            must_go += rank * int(programme.high[variable])
    for variable in model.breaches:
        programme.gain[variable] -= (must_go + 1) * above_revenue


def _revenue_at_stake(model: Variables) -> float:
    """No two solutions differ by more in what they earn."""
    programme = model.programme
    stake = sum(abs(programme.gain[v]) * programme.high[v] for v in (*model.carried.values(), *model.excesses))
    for kind, takes in model.takes.items():
        dearest = max((abs(programme.gain[variable]) for variable in takes.values()), default=0.0)
        stake += 2 * dearest * sum(kind.units.values()) * len(kind.legs)
    return stake


def booked_cargo(model: Variables) -> None:
    """Equation 4: a kind fills as many cells as it has units carried, and no lot more than are booked."""
    for kind in model.takes:
        model.programme.equal(_aboard(model, kind, kind.legs.start) | {model.carried[lot]: -1.0 for lot in kind.units})


def continuing_cargo(model: Variables) -> None:
    """Equation 5: at each call on its way, as many of a kind drive back on as drove off."""
    if model.offer.shifts:
        for kind, takes in model.takes.items():
            _balance(model, kind, takes)


def same_location(model: Variables) -> None:
    """Equation 6: unless cargo may relocate, each unit that drives off comes back to its cell."""
    if model.offer.shifts:
        relocates = model.problem.voyage.rules.continuing_cargo == "relocate"
        for kind, takes in model.takes.items():
            cells: dict[Stay, dict[int, int]] = defaultdict(dict)
            for stay, variable in takes.items() if not relocates or kind.hold == Hold.PINNED else ():
                cells[replace(model.stays.units[stay], first=0, end=0), model.level[stay]][stay] = variable
            for in_cell in cells.values():
                _balance(model, kind, in_cell)


def _aboard(model: Variables, kind: Kind, leg: int) -> Terms:
    cells = model.stays.units
    return {v: 1.0 for stay, v in model.takes[kind].items() if cells[stay].first <= leg < cells[stay].end}


def _balance(model: Variables, kind: Kind, takes: dict[int, int]) -> None:
    cells = model.stays.units
    for _, call in pairwise(kind.legs):
        on = {variable: 1.0 for stay, variable in takes.items() if cells[stay].first == call}
        model.programme.equal(on | {variable: -1.0 for stay, variable in takes.items() if cells[stay].end == call})
