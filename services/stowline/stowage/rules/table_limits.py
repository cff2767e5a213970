"""The limits of a ship's own tables as linear rows in the cargo alone, with ballast allowed for and priced."""

from __future__ import annotations

import math
from dataclasses import astuple, replace

from shapely import Polygon

from stowline.stowage.hydrostatics import Hull, Mass, State, mass_at
from stowline.stowage.problem import Problem
from stowline.stowage.rules.ballast import Row, least_ballast, rows
from stowline.stowage.rules.limits import Limit, Totals

MARGIN = 0.005
"""Metres or degrees kept in hand, because the rows are exact only at the weight about which they were made."""
CUTS = 3


def table_limits(problem: Problem, near: list[Totals] | None) -> list[Limit]:
    hull = Hull(problem.ship)
    return [limit for leg in problem.open_legs for limit in _of_leg(problem, hull, leg, near[leg] if near else None)]


def _of_leg(problem: Problem, hull: Hull, leg: int, near: Totals | None) -> list[Limit]:
    """Each row allows for the tanks that help it most. But one set of tanks must serve all rows at once, so if that
    has failed for `near`, the rows are those of one fixed ballast: any stow within them is sound."""
    states = hull.states(problem.voyage, leg)
    cargo = Mass(*astuple(near)) if near else _guess(problem, leg)
    ballast, sound = least_ballast(hull, states, cargo) if near else ({}, True)
    departure, arrival = (list(rows(hull, state, cargo.weight + sum(ballast.values()))) for state in states)
    if sound:
        spare = min(_spare(hull, state) for state in states)
        binding = spare < problem.ship.max_cargo_weight + sum(tank.capacity for tank in hull.tanks.values())
        hard = [cut for row in departure + arrival for cut in _with_help(hull, row, spare, CUTS * binding)]
    else:
        hard = [replace(row, most=row.most - row.load(hull.ballast(ballast))) for row in departure + arrival]
    limits = [_limit(row, leg) for row in hard]
    limits += _priced(hull, departure + arrival, cargo, leg, problem.voyage.rules.ballast_cost)
    return list(dict.fromkeys(limits))


def _guess(problem: Problem, leg: int) -> Mass:
    """What is booked, as far as weight and floor allow, at the middle of the ship."""
    ship = problem.ship
    lots = [lot for lot in problem.lots if lot.cargo.load <= leg < lot.cargo.discharge]
    booked, floor = (sum(getattr(lot.cargo, size) * len(lot.units) for lot in lots) for size in ("weight", "slot_area"))
    room = sum(Polygon(deck.outline).area for deck in ship.decks)
    weight = min(booked * min(1, room / floor) if floor else 0, ship.max_cargo_weight)
    return Mass(weight, weight * ship.lightship.lcg, 0, weight * ship.lightship.vcg)


def _spare(hull: Hull, state: State) -> float:
    """The tonnes that cargo and ballast share."""
    return hull.heaviest_at(state.max_draught) - state.mass.weight


def _helpers(hull: Hull, row: Row) -> list[tuple[float, float]]:
    """What a tonne does for the row in each tank that helps, with the tank's capacity. The best comes first."""
    effects = [(-row.load(mass_at(tank, 1)), tank.capacity) for tank in hull.tanks.values()]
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


def _priced(hull: Hull, limits: list[Row], cargo: Mass, leg: int, cost: float) -> list[Limit]:
    """The rows with no ballast, at the price of the ballast that makes them good.

    One lot of ballast serves both ends of the leg, so only the tighter end is charged for.
    """
    tighter: dict[tuple, Row] = {}
    for row in sorted(limits, key=lambda row: (row.load(cargo) - row.most) / row.metre):
        tighter[row.code, row.factors.x, row.factors.y] = row
    helped = [(row, tanks[0][0]) for row in tighter.values() if cost and (tanks := _helpers(hull, row))]
    return [replace(_limit(row, leg), price=cost / effect) for row, effect in helped]


def _limit(row: Row, leg: int) -> Limit:
    factors = row.factors
    margin = MARGIN * row.metre if factors.x or factors.y or factors.z else 1e-3
    return Limit(row.code, leg, row.most - margin, factors.weight, factors.x, factors.y, factors.z)
