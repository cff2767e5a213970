"""Weights, moments and GM."""

from __future__ import annotations

import math

import numpy as np

from stowline.stowage.geometry.runs import Floats
from stowline.stowage.linear import Terms
from stowline.stowage.paper.variables import Variables
from stowline.stowage.problem import Problem
from stowline.stowage.rules import limits
from stowline.stowage.rules.limits import Limit, Totals, linear_limits
from stowline.stowage.rules.totals import added_up, weighed_lots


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
        self.length = stays.length[at]
        self.held = held.loads(model.held_level)
        known = {id(model.problem.lots[lot].cargo) for lot in weighed_lots(model.problem)}
        self.weighed = np.array([id(c) in known for c, stay, _ in choices if model.live[stay]], dtype=float)
        self.held_weighed = np.isin(held.lot, weighed_lots(model.problem)).astype(float)

    def terms(self, values: Floats, where: np.ndarray) -> Terms:
        """`values` is by choice, and `where` by stay."""
        chosen = where[self.stay] & (values != 0)
        return dict(zip(self.variable[chosen].tolist(), values[chosen].tolist(), strict=True))

    def panels(self, leg: int) -> tuple[float, Terms]:
        """Their moment about the keel with no free panel lowered, and what lowering each adds."""
        model, ship = self.model, self.model.problem.ship
        moment, lowering = 0.0, {}
        for deck in ship.decks:
            for panel in deck.panels:
                floor = ship.floor(deck, model.problem.held[leg].get(panel.id))
                moment += panel.weight * floor
                for level in panel.levels:
                    if (variable := model.lowered.get((panel.id, level, leg))) is not None:
                        lowering[variable] = panel.weight * (ship.floor(deck, level) - floor)
        return moment, lowering

    def at(self, leg: int, values: list[float]) -> Totals:
        model = self.model
        moment, lowering = self.panels(leg)
        moment += sum(values[variable] * more for variable, more in lowering.items())
        taken = (np.array(values)[self.variable] > 0.5) & model.stays.during(leg)[self.stay]
        held = model.held.during(leg)
        loads = np.hstack([self.adds[:, taken], self.held[:, held]])
        length = np.r_[self.length[taken], model.held.length[held]]
        return added_up(model.problem, loads, length, np.r_[self.weighed[taken], self.held_weighed[held]], moment)


def deck_weight(model: Variables, loads: Loads) -> None:
    """Equation 8."""
    for deck in model.problem.ship.decks:
        for leg in model.problem.open_legs:
            if terms := loads.terms(loads.adds[0], model.stays.on(deck.id) & model.stays.during(leg)):
                held = model.held.weight[model.held.on(deck.id) & model.held.during(leg)].sum()
                _limit(model, terms, limits.deck_weight(model.problem, deck, leg) - held)


def stability(model: Variables, loads: Loads, problem: Problem) -> None:
    """Equations 13 to 16 and the total weight, from the rows of `stowage.rules.limits`, linearised about the start."""
    near = [loads.at(leg, model.programme.start) for leg in range(problem.legs)]
    for limit in linear_limits(problem, near):
        moment, lowering = loads.panels(limit.leg)
        terms = loads.terms(limit.each(loads.adds, loads.length), model.stays.during(limit.leg))
        terms |= {variable: limit.z * more for variable, more in lowering.items() if limit.z}
        held = limit.each(loads.held, model.held.length) @ model.held.during(limit.leg)
        most = limit.most - float(held) - limit.z * moment
        if math.isinf(limit.price):
            _limit(model, terms, most)
        elif terms:
            _priced(model, terms, most, limit)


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
