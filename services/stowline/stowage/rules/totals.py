"""A leg's cargo, added up: all that the limits on weight, stability and strength need to know of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from shapely import Point, Polygon

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Levels, Placement
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo
from stowline.stowage.girder import Floats, aft_of
from stowline.stowage.hydrostatics import Hull, Mass
from stowline.stowage.problem import Problem, Stowed, footprint, reported_cargo


@dataclass(frozen=True, slots=True)
class Totals:
    """The cargo's weight (t) and its moments (t m) about x = 0, y = 0 and the keel. `z` counts the panels too."""

    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    aft: dict[float, tuple[float, float]] = field(default_factory=dict)
    """By the x of each strength station: the tonnes aft of it, and their moment about it.

    A unit's weight is spread evenly over its body's length, about its centre of gravity.
    """
    known: Totals | None = None
    """Under a weight margin, the part that cannot turn out heavier: the units that were weighed, and the panels."""

    def mass(self, hull: Hull) -> Mass:
        """Cargo whose stations are not given is taken to lie along the whole ship."""
        if hull.girder and self.aft:
            return Mass(self.weight, self.x, self.y, self.z, aft=np.array(list(self.aft.values())).T)
        along = hull.spread(self.weight, self.x / (self.weight or 1), hull.fore - hull.aft)
        return Mass(self.weight, self.x, self.y, self.z, aft=along)


def stations(ship: Ship) -> list[float]:
    return [station.x for station in ship.strength.limits] if ship.strength else []


def weighed_units(problem: Problem) -> set[UnitKey]:
    actuals = problem.voyage.actuals
    return {report.key for report in actuals.units if report.weight is not None} if actuals else set()


def weighed_lots(problem: Problem) -> list[int]:
    weighed = weighed_units(problem)
    return [index for index, lot in enumerate(problem.lots) if (lot.booking, lot.units[0]) in weighed]


def level_under(problem: Problem, unit: Stowed, levels: Levels) -> float | None:
    """The level of the panels that a unit stands on; None on a fixed deck."""
    panels = problem.ship.deck(unit.deck).panels
    if not panels:
        return None
    body = footprint(unit, problem.lots[unit.lot].cargo, body=True).buffer(-0.002)
    return next((levels.get(panel.id) for panel in panels if Polygon(panel.outline).intersects(body)), None)


def totals(problem: Problem, units: Iterable[Stowed], levels: Levels) -> Totals:
    """Of the units of one leg."""
    weighed = set(weighed_lots(problem)) if problem.voyage.rules.weight_margin else set()
    return _of_units(
        problem,
        [(problem.lots[u.lot].cargo, u, level_under(problem, u, levels), u.lot in weighed) for u in units],
        levels,
    )


def leg_totals(problem: Problem, leg: Leg) -> Totals:
    """Of a plan's leg, which may have sailed."""
    reported, weighed = reported_cargo(problem.voyage, problem.cargo), weighed_units(problem)
    panels = {d.id: [(Polygon(p.outline), leg.panels.get(p.id)) for p in d.panels] for d in problem.ship.decks}
    units = []
    for at in leg.placements:
        level = min(panels[at.deck], key=lambda panel: panel[0].distance(Point(at.x, at.y)), default=(None, None))[1]
        units.append((reported.get(at.key) or problem.cargo[at.booking], at, level, at.key in weighed))
    return _of_units(problem, units, leg.panels)


def _of_units(
    problem: Problem, units: Iterable[tuple[Cargo, Stowed | Placement, float | None, bool]], levels: Levels
) -> Totals:
    ship, rows = problem.ship, []
    for cargo, at, level, weighed in units:
        x = at.x + (cargo.lcg - cargo.length / 2) * (1 if at.facing == "fore" else -1)
        rows.append(
            (1, x, at.y, ship.floor(ship.deck(at.deck), level) + cargo.vcg, cargo.weight, cargo.length, weighed)
        )
    columns = np.array(rows, dtype=float).reshape(-1, 7).T
    return added_up(problem, columns[:4] * columns[4], columns[5], columns[6], panel_moment(ship, levels))


def panel_moment(ship: Ship, levels: Levels) -> float:
    """About the keel."""
    return sum(panel.weight * ship.floor(deck, levels.get(panel.id)) for deck in ship.decks for panel in deck.panels)


def added_up(problem: Problem, loads: Floats, length: Floats, weighed: Floats, panels: float) -> Totals:
    """`loads` has four rows, of each unit's weight and three moments. `weighed` is 1 for a unit that was, or else 0."""
    at = stations(problem.ship)
    each = aft_of(at, loads[1] / np.maximum(loads[0], 1e-12), length)

    def part(shares: Floats) -> Totals:
        weight, x, y, z = (loads @ shares).tolist()
        aft = np.einsum("u,urs->sr", loads[0] * shares, each).tolist()
        return Totals(weight, x, y, z + panels, {x: (t, moment) for x, (t, moment) in zip(at, aft, strict=True)})

    whole = part(np.ones(len(length)))
    return replace(whole, known=part(weighed)) if problem.voyage.rules.weight_margin else whole
