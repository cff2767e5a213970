"""A leg's weight and stability limits as linear rows, which the search and the SCIP models share."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from shapely import Polygon

from stowline.domain.plan import Levels
from stowline.stowage.problem import Problem, Stowed, footprint


@dataclass(frozen=True, slots=True)
class Totals:
    """The cargo's weight (t) and its moments (t m) about x = 0, y = 0 and the keel. `z` counts the panels too."""

    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0


@dataclass(frozen=True, slots=True)
class Limit:
    """`weight`, `x`, `y` and `z` times the leg's Totals is at most `most`."""

    code: str
    leg: int
    most: float
    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    price: float = math.inf
    """If finite, the row may be exceeded at this much revenue for each unit of excess."""

    def excess(self, totals: Totals) -> float:
        return self.weight * totals.weight + self.x * totals.x + self.y * totals.y + self.z * totals.z - self.most


def linear_limits(problem: Problem, near: list[Totals] | None = None) -> list[Limit]:
    """The rows of every open leg. `near` has, for each leg of the voyage, the Totals to linearise about."""
    rules = (cargo_weight, roll, trim, least_gm, greatest_gm)
    found = [row for leg in problem.open_legs for rule in rules for row in rule(problem, leg)]
    if problem.ship.hydrostatics:
        from stowline.stowage.rules.table_limits import table_limits  # It builds on this module.

        found += table_limits(problem, near)
    return found


def cargo_weight(problem: Problem, leg: int) -> list[Limit]:
    return [Limit("cargo_weight", leg, problem.ship.max_cargo_weight, weight=1)]


def roll(problem: Problem, leg: int) -> list[Limit]:
    """Equations 13 and 18."""
    return [Limit("roll", leg, problem.ship.stability.max_roll_moment, y=side) for side in (1, -1)]


def trim(problem: Problem, leg: int) -> list[Limit]:
    """Equations 14 and 19."""
    most, lcg = problem.ship.stability.max_trim_moment, problem.ship.lightship.lcg
    return [Limit("trim", leg, most, weight=-end * lcg, x=end) for end in (1, -1)]


def least_gm(problem: Problem, leg: int) -> list[Limit]:
    """Equations 15 and 20 to 22."""
    highest = problem.ship.stability.km - problem.ship.stability.min_gm
    weight, moment = _empty_ship(problem)
    return [Limit("gm", leg, highest * weight - moment, weight=-highest, z=1)]


def greatest_gm(problem: Problem, leg: int) -> list[Limit]:
    """Equations 16 and 23. A ship that is too stiff with the cargo aboard may stay so, but get no stiffer."""
    lowest = problem.ship.stability.km - problem.ship.stability.max_gm
    weight, moment = _empty_ship(problem)
    if aboard := [unit for unit in problem.aboard if unit.end > leg]:
        loaded = totals(problem, aboard, problem.held[leg])
        lowest = min(lowest, (moment + loaded.z) / (weight + loaded.weight))
    return [Limit("gm", leg, moment - lowest * weight, weight=lowest, z=-1)]


def _empty_ship(problem: Problem) -> tuple[float, float]:
    """Its weight with the panels, and its moment about the keel without them."""
    ship = problem.ship
    panels = sum(panel.weight for deck in ship.decks for panel in deck.panels)
    return ship.lightship.weight + panels, ship.lightship.weight * ship.lightship.vcg


def level_under(problem: Problem, unit: Stowed, levels: Levels) -> float | None:
    """The level of the panels that a unit stands on; None on a fixed deck."""
    panels = problem.ship.deck(unit.deck).panels
    if not panels:
        return None
    body = footprint(unit, problem.lots[unit.lot].cargo, body=True).buffer(-0.002)
    return next((levels.get(panel.id) for panel in panels if Polygon(panel.outline).intersects(body)), None)


def totals(problem: Problem, units: Iterable[Stowed], levels: Levels) -> Totals:
    """Of the units of one leg."""
    ship = problem.ship
    weight = x = y = 0.0
    z = sum(panel.weight * ship.floor(deck, levels.get(panel.id)) for deck in ship.decks for panel in deck.panels)
    for unit in units:
        cargo = problem.lots[unit.lot].cargo
        weight += cargo.weight
        x += cargo.weight * (unit.x + (cargo.lcg - cargo.length / 2) * (1 if unit.facing == "fore" else -1))
        y += cargo.weight * unit.y
        z += cargo.weight * (ship.floor(ship.deck(unit.deck), level_under(problem, unit, levels)) + cargo.vcg)
    return Totals(weight, x, y, z)
