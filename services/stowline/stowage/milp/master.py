"""The master problem in SCIP: amounts of cargo, and choices of panel levels and lanes that make room for them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

NODES, GAP = 200, 0.002
"""Its answer is only advice, so it is not worth proving."""


@dataclass(slots=True)
class Row:
    """Columns and choices, each times its coefficient, add up to at most `most`."""

    sort: str
    """What its dual prices: "floor", "tonne" or "other"."""
    most: float
    columns: list[tuple[int, float]]
    choices: list[tuple[Hashable, float]] = field(default_factory=list)
    steps: list[tuple[float, float]] = field(default_factory=list)
    """If given, `most` is sold in these shares at these prices."""


@dataclass(slots=True)
class Mix:
    worths: list[float]
    """Of a unit in each column."""
    supplies: list[tuple[list[int], int]]
    """Columns that share so many units."""
    rows: list[Row]
    breach_price: float
    """Every row has a dear slack: cargo aboard may have broken it already."""
    made: set[Hashable] = field(default_factory=set)
    """The choices that are settled."""


@dataclass(slots=True)
class Options:
    groups: list[list[Hashable]] = field(default_factory=list)
    """At most one choice is made of each."""
    needs: list[tuple[Hashable, Hashable]] = field(default_factory=list)
    """The first is made only with the second."""
    cost: float = 0.0


@dataclass(slots=True)
class WarmStart:
    made: set[Hashable]
    amounts: list[float]


class _Statement:
    def __init__(self, mix: Mix, options: Options) -> None:
        self.mix, self.model = mix, Model()
        model = self.model
        model.hideOutput()
        model.setParam("misc/catchctrlc", False)
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setMaximize()
        self.open = {key: model.addVar(vtype="B", obj=-options.cost) for group in options.groups for key in group}
        chosen: dict[Hashable, Any] = dict.fromkeys(mix.made, 1) | self.open
        for group in options.groups:
            model.addCons(quicksum(chosen[key] for key in group) <= 1)
        for key, other in options.needs:
            model.addCons(chosen[key] <= chosen.get(other, 0))
        self.amounts = [model.addVar(obj=worth) for worth in mix.worths]
        for columns, units in mix.supplies:
            model.addCons(quicksum(self.amounts[c] for c in columns) <= units)
        self.slacks, self.constraints = [], []
        for row in mix.rows:
            slacks = [model.addVar(ub=row.most * share, obj=-price) for share, price in row.steps]
            slacks.append(model.addVar(obj=-mix.breach_price))
            load = quicksum(self.amounts[c] * share for c, share in row.columns) - quicksum(slacks)
            load += quicksum(chosen[key] * share for key, share in row.choices if key in chosen)
            self.slacks.append(slacks)
            self.constraints.append(model.addCons(load <= (0 if row.steps else row.most)))

    def start_from(self, start: WarmStart) -> bool:
        """SCIP takes an infeasible start without a word, so every variable is set and the whole is checked."""
        model, solution, made = self.model, self.model.createSol(), self.mix.made | (start.made & self.open.keys())
        for key, variable in self.open.items():
            solution[variable] = key in made
        for variable, amount in zip(self.amounts, start.amounts, strict=True):
            solution[variable] = amount
        for row, slacks in zip(self.mix.rows, self.slacks, strict=True):
            over = sum(start.amounts[c] * share for c, share in row.columns) - (0 if row.steps else row.most)
            over += sum(share for key, share in row.choices if key in made)
            for slack in slacks:
                solution[slack] = taken = min(max(0.0, over), slack.getUbOriginal())
                over -= taken
        return bool(model.checkSol(solution, printreason=False, original=True) and model.addSol(solution))


def choose(
    mix: Mix, options: Options, start: WarmStart | None, seconds: float | None
) -> tuple[set[Hashable], bool | None]:
    """The choices to make, and whether SCIP took the start."""
    statement = _Statement(mix, options)
    model = statement.model
    model.setHeuristics(SCIP_PARAMSETTING.FAST)
    model.setParams({"limits/nodes": NODES, "limits/gap": GAP, "branching/relpscost/priority": -1})
    if seconds is not None:
        model.setParam("limits/time", seconds)
    accepted = statement.start_from(start) if start else None
    model.optimizeNogil()
    return {key for key, made in statement.open.items() if model.getNSols() and model.getVal(made) > 0.5}, accepted


def price(mix: Mix) -> tuple[list[float], list[float]]:
    """With the choices made: the best amounts, and each row's dual."""
    statement = _Statement(mix, Options())
    model = statement.model
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.disablePropagation()
    model.optimizeNogil()
    if model.getStatus() != "optimal":
        return [0.0] * len(mix.worths), [0.0] * len(mix.rows)
    return [*map(model.getVal, statement.amounts)], [abs(model.getDualsolLinear(row)) for row in statement.constraints]
