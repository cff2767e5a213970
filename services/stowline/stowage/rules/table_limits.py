"""The limits of a ship's own tables as linear rows in the cargo alone, with ballast allowed for and priced."""

from __future__ import annotations

import math
from dataclasses import replace

from shapely import Polygon

from stowline.domain.tanks import Tonnes, ballast_before
from stowline.stowage.hydrostatics import TOLERANCE, Hull, Mass, State
from stowline.stowage.problem import Problem
from stowline.stowage.rules.ballast import ballast_for, pumping
from stowline.stowage.rules.ballast_rows import Row, stability_rows, stiffness_row, strength_rows, upright_rows
from stowline.stowage.rules.breakable import breakable
from stowline.stowage.rules.linear_limit import Limit
from stowline.stowage.rules.totals import Totals, stations, totals

IN_HAND = 0.005
"""Metres or degrees kept in hand, because the rows are exact only at the weight about which they were made."""
CUTS = 3
"""Further rows for a limit that ballast helps to keep, where cargo and ballast compete for the draught."""
STRENGTH_ROWS = 320
"""For all legs together. Those that are nearest to their limits are kept."""


def table_limits(problem: Problem, near: list[Totals] | None) -> list[Limit]:
    hull, found = Hull(problem.ship), []
    before = _ballast_aboard(problem)
    for leg in problem.open_legs:
        before = {name: t for name, t in (before | problem.voyage.sounded(leg)).items() if name in hull.tanks}
        ballast, sound = (
            ballast_for(problem, hull, leg, near[leg], pumping(problem, before)) if near else (before, True)
        )
        cargo = (near[leg] if near else likely_load(problem, leg)).mass(hull)
        found += _of_leg(problem, hull, leg, cargo, before, ballast, sound=sound)
        before = ballast
    return found


def greatest_gm_by_tables(problem: Problem, near: list[Totals] | None) -> list[Limit]:
    """A ship that is too stiff with only the cargo aboard may stay so, but more cargo makes her no stiffer."""
    hull, found = Hull(problem.ship), []
    for leg in problem.open_legs:
        aboard = totals(problem, [unit for unit in problem.aboard if unit.end > leg], problem.held[leg]).mass(hull)
        weight = (near[leg] if near else likely_load(problem, leg)).weight
        for state in hull.states(problem.voyage, leg):
            row = stiffness_row(state, weight, max(problem.ship.stability.max_gm, state.gm(aboard)) + TOLERANCE)
            # The row is exact only at its own weight, and one that is made at a guess must not refuse the cargo aboard.
            most = row.most if near else max(row.most, row.load(aboard) + 1e-3)
            found.append(Limit("gm", leg, most, row.factors.weight, z=-1))
    return list(dict.fromkeys(found))


def upright_limits(problem: Problem, near: list[Totals], price: float) -> list[Limit]:
    """Her heel is within `target_heel` with no more pumping, at this price for each t m beyond it."""
    hull, rules = Hull(problem.ship), problem.voyage.rules
    water = hull.ballast(_ballast_aboard(problem) if rules.pump_price >= rules.ballast_cost else {})
    return [
        replace(_limit(problem, replace(row, most=row.most - row.load(water)), leg), price=price)
        for leg in problem.open_legs
        for state in hull.states(problem.voyage, leg)
        for row in upright_rows(hull, state, near[leg].weight + water.weight)
    ]


def _ballast_aboard(problem: Problem) -> Tonnes:
    return ballast_before(problem.ship, problem.voyage, [], problem.sailed)


def _of_leg(
    problem: Problem, hull: Hull, leg: int, cargo: Mass, before: Tonnes, ballast: Tonnes, *, sound: bool
) -> list[Limit]:
    """Each row allows for the tanks that help it most. But one set of tanks must serve all rows at once, so if that
    has failed for this cargo, the rows are those of one fixed ballast: any stow within them is sound."""
    states, water = hull.states(problem.voyage, leg), hull.ballast(ballast)
    load = cargo + water
    stability = [row for state in states for row in stability_rows(hull, state, load.weight)]
    strength = _tighter([row for state in states for row in strength_rows(hull, state, load.weight, load)], cargo)
    strength = strength[-max(STRENGTH_ROWS // len(problem.open_legs), 1) :]
    if sound:
        spare = min(_spare(state) for state in states)
        binding = spare < problem.ship.max_cargo_weight + sum(tank.capacity for tank in hull.tanks.values())
        hard = [cut for row in stability for cut in _with_help(hull, row, spare, CUTS * binding)]
        hard += [cut for row in strength for cut in _with_help(hull, row, spare, 0)]
    else:
        hard = [replace(row, most=row.most - row.load(water)) for row in stability + strength]
    limits = [_limit(problem, row, leg) for row in hard]
    limits += _priced(problem, hull, _tighter(stability, cargo) + strength, leg, before)
    limits = list(dict.fromkeys(limits))
    strength_limits = [row for row in limits if row.station is not None]
    return [row for row in limits if row.station is None] + breakable(problem, leg, strength_limits)


def likely_load(problem: Problem, leg: int) -> Totals:
    """What is booked, as far as weight and floor allow, at the middle of the ship."""
    ship = problem.ship
    lots = [lot for lot in problem.lots if lot.cargo.load <= leg < lot.cargo.discharge]
    booked, floor = (sum(getattr(lot.cargo, size) * len(lot.units) for lot in lots) for size in ("weight", "slot_area"))
    area = sum(Polygon(deck.outline).area for deck in ship.decks)
    weight = min(booked * min(1, area / floor) if floor else 0, ship.max_cargo_weight)
    return Totals(weight, weight * ship.lightship.lcg, 0, weight * ship.lightship.vcg)


def _spare(state: State) -> float:
    """The tonnes that cargo and ballast share."""
    return state.table.heaviest_at(state.max_draught) - state.mass.weight


def _helpers(hull: Hull, row: Row) -> list[tuple[float, float]]:
    """What a tonne does for the row in each tank that helps, with the tank's capacity. The best comes first."""
    effects = [(-row.load(hull.tonne_in[name]), tank.capacity) for name, tank in hull.tanks.items()]
    return sorted((tank for tank in effects if tank[0] > 1e-9), reverse=True)


def _with_help(hull: Hull, row: Row, spare: float, cuts: int) -> list[Row]:
    """The row with every helpful tank full. The cuts say that a tonne of cargo leaves a tonne less for ballast."""
    tanks = _helpers(hull, row)
    worths = list(dict.fromkeys(effect for effect, _ in tanks))
    found = []
    for worth in [0.0, *worths[:: math.ceil(len(worths) / cuts)]] if cuts and worths else [0.0]:
        more = worth * spare + sum(max(effect - worth, 0) * capacity for effect, capacity in tanks)
        found.append(replace(row, factors=row.factors + Mass(worth), most=row.most + more))
    return found


def _tighter(limits: list[Row], cargo: Mass) -> list[Row]:
    """Of each limit, the row at the end of the leg where it is tighter. The tightest of all comes last."""
    tighter: dict[tuple, Row] = {}
    for row in sorted(limits, key=lambda row: (row.most - row.load(cargo)) / row.metre):
        sides = (row.factors.x, row.factors.y) if row.station is None else (row.aft_weight, row.aft_moment)
        tighter.setdefault((row.code, row.station, sides), row)
    return list(tighter.values())[::-1]


def _priced(problem: Problem, hull: Hull, limits: list[Row], leg: int, before: Tonnes) -> list[Limit]:
    """The rows with no more ballast, at the price of taking in and carrying what makes them good.

    Ballast that is aboard helps for nothing, unless it is cheaper to pump it out than to carry it.
    """
    rules, found = problem.voyage.rules, []
    cost, kept = rules.ballast_cost + rules.pump_price, before if rules.pump_price >= rules.ballast_cost else {}
    for row in limits if cost else []:
        if tanks := _helpers(hull, row):
            aboard = sum(min(row.load(hull.tonne_in[name]), 0) * tonnes for name, tonnes in kept.items())
            found.append(replace(_limit(problem, replace(row, most=row.most - aboard), leg), price=cost / tanks[0][0]))
    return found


def _limit(problem: Problem, row: Row, leg: int) -> Limit:
    k = row.factors
    if row.station is None:
        in_hand = IN_HAND * row.metre if k.x or k.y or k.z else 1e-3
        return Limit(row.code, leg, row.most - in_hand, k.weight, k.x, k.y, k.z)
    aft = {"station": stations(problem.ship)[row.station], "aft_weight": row.aft_weight, "aft_moment": row.aft_moment}
    return Limit(row.code, leg, row.most - IN_HAND * row.metre, k.weight, k.x, **aft)
