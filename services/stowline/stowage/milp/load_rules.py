"""Weights, moments and GM."""

from __future__ import annotations

import math

import numpy as np

from stowline.stowage.geometry.runs import Floats
from stowline.stowage.linear import Terms
from stowline.stowage.milp.variables import Variables
from stowline.stowage.problem import Problem
from stowline.stowage.rules.limits import Limit, Totals, linear_limits


class Loads:
    """The weight and the three moments that each choice adds, and those of the cargo that is held."""

    def __init__(self, model: Variables) -> None:
        self.model = model
        stays, held = model.stays, model.held
        choices = [(kind.cargo, stay, v) for kind, takes in model.takes.items() for stay, v in takes.items()]
        rows = [(stay, v, c.weight, c.lcg, c.vcg) for c, stay, v in choices if model.live[stay]]
        stay, variable, weight, lcg, vcg = np.array(rows, dtype=float).reshape(-1, 5).T
        self.stay, self.variable = stay.astype(np.intp), variable.astype(np.intp)
        at = self.stay
        x = stays.x[at] + (lcg - stays.length[at] / 2) * (2 * stays.ahead[at] - 1)
        self.adds = weight * np.array([np.ones(len(at)), x, stays.y[at], stays.floors(model.level)[0][at] + vcg])
        self.held = held.loads(model.held_level)

    def terms(self, values: Floats, where: np.ndarray) -> Terms:
        """`values` is by choice, and `where` by stay."""
        chosen = where[self.stay] & (values != 0)
        return dict(zip(self.variable[chosen].tolist(), values[chosen].tolist(), strict=True))

    def fixed(self, leg: int) -> tuple[Floats, Terms]:
        """A leg's totals with no cell taken and no free panel lowered, and what lowering each adds to the last."""
        model, ship = self.model, self.model.problem.ship
        sums, lowering = self.held[:, model.held.during(leg)].sum(axis=1), {}
        for deck in ship.decks:
            for panel in deck.panels:
                floor = ship.floor(deck, model.problem.held[leg].get(panel.id))
                sums[3] += panel.weight * floor
                for level in panel.levels:
                    if (variable := model.lowered.get((panel.id, level, leg))) is not None:
                        lowering[variable] = panel.weight * (ship.floor(deck, level) - floor)
        return sums, lowering

    def at(self, leg: int, values: list[float]) -> Totals:
        sums, lowering = self.fixed(leg)
        sums += self.adds @ (np.array(values)[self.variable] * self.model.stays.during(leg)[self.stay])
        sums[3] += sum(values[variable] * moment for variable, moment in lowering.items())
        return Totals(*sums.tolist())


def deck_weight(model: Variables, loads: Loads) -> None:
    """Equation 8."""
    for deck in model.problem.ship.decks:
        for leg in model.problem.open_legs:
            if terms := loads.terms(loads.adds[0], model.stays.on(deck.id) & model.stays.during(leg)):
                held = model.held.weight[model.held.on(deck.id) & model.held.during(leg)].sum()
                _limit(model, terms, deck.max_weight - held)


def stability(model: Variables, loads: Loads, problem: Problem) -> None:
    """Equations 13 to 16 and the total weight, from the rows of `stowage.rules.limits`, linearised about the start."""
    near = [loads.at(leg, model.programme.start) for leg in range(problem.legs)]
    for limit in linear_limits(problem, near):
        arms = np.array([limit.weight, limit.x, limit.y, limit.z])
        sums, lowering = loads.fixed(limit.leg)
        terms = loads.terms(arms @ loads.adds, model.stays.during(limit.leg))
        terms |= {variable: limit.z * moment for variable, moment in lowering.items() if limit.z}
        if math.isinf(limit.price):
            _limit(model, terms, limit.most - arms @ sums)
        elif terms:
            _priced(model, terms, limit.most - arms @ sums, limit)


def _limit(model: Variables, terms: Terms, most: float) -> None:
    if terms and _greatest(model, terms) > most:
        model.at_most_or_no_worse(terms, float(most))


def _priced(model: Variables, terms: Terms, most: float, limit: Limit) -> None:
    if (worst := _greatest(model, terms) - most) > 0:
        start = max(sum(model.programme.start[v] * value for v, value in terms.items()) - most, 0.0)
        model.excesses.append(model.programme.variable(high=worst + 1, gain=-limit.price, whole=False, start=start))
        model.programme.at_most(terms | {model.excesses[-1]: -1.0}, float(most))


def _greatest(model: Variables, terms: Terms) -> float:
    """At least the most that a row can come to: no more stays are taken than there are units."""
    values = np.sort(np.fromiter(terms.values(), dtype=float))[::-1]
    units = sum(count for kind in model.takes for count in kind.units.values())
    return float(np.maximum(values[: units + len(model.lowered)], 0).sum())
