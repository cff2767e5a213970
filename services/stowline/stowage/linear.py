"""A mixed-integer linear programme that is written down in plain lists and then handed to SCIP."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Expr, ExprCons, Model
from pyscipopt.scip import Term

Terms = dict[int, float]
"""Coefficients by variable."""


@dataclass(frozen=True, slots=True)
class Solved:
    values: list[float] | None
    ceiling: float
    """No solution gains more. It is minus infinity if there is none."""
    proved: bool
    start_accepted: bool
    timed_out: bool = False


@dataclass(slots=True)
class Programme:
    """Variables are numbered as they are made, and each has its value in the start. The gain is maximised."""

    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)
    gain: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    start: list[float] = field(default_factory=list)
    rows: list[tuple[Terms, float | None, float | None]] = field(default_factory=list)

    def variable(
        self, *, low: float = 0.0, high: float = 1.0, gain: float = 0.0, whole: bool = True, start: float = 0.0
    ) -> int:
        self.low.append(low)
        self.high.append(high)
        self.gain.append(gain)
        self.whole.append(whole)
        self.start.append(start)
        return len(self.low) - 1

    def at_most(self, terms: Terms, most: float) -> None:
        if terms:
            self.rows.append((terms, None, most))

    def equal(self, terms: Terms, value: float = 0.0) -> None:
        if terms:
            self.rows.append((terms, value, value))

    def gained(self, values: list[float]) -> float:
        return math.fsum(gain * value for gain, value in zip(self.gain, values, strict=True))

    def solve(
        self,
        settings: Mapping[str, Any],
        *,
        quick: bool = False,
        warm: bool = False,
        on_start: Callable[[bool], None] | None = None,
        on_better: Callable[[list[float]], None] | None = None,
    ) -> Solved:
        """`settings` are SCIP's. `quick` leaves out what pays only in a long solve.

        With `warm` the start is offered, and `on_start` is told at once whether SCIP took it.
        """
        model, variables = self._model()
        if quick:
            model.setPresolve(SCIP_PARAMSETTING.FAST if any(self.whole) else SCIP_PARAMSETTING.OFF)
            model.setHeuristics(SCIP_PARAMSETTING.FAST if any(self.whole) else SCIP_PARAMSETTING.OFF)
            model.setSeparating(SCIP_PARAMSETTING.OFF)
            model.setParams({"misc/usesymmetry": 0, "presolving/maxrestarts": 0})
        model.setParams({"misc/catchctrlc": False, **settings})
        accepted = warm and self._offer_start(model, variables)
        if on_start is not None:
            on_start(accepted)

        def best() -> list[float]:
            solution = model.getBestSol()
            return [model.getSolVal(solution, variable) for variable in variables]

        if on_better is not None:
            model.attachEventHandlerCallback(lambda *_: on_better(best()), [SCIP_EVENTTYPE.BESTSOLFOUND])
        model.optimizeNogil()
        status = model.getStatus()
        ceiling = -math.inf if status == "infeasible" else model.getDualbound()
        values = best() if model.getNSols() else None
        solved = Solved(values, ceiling, status == "optimal", accepted, status == "timelimit")
        # A model and its variables refer to each other, so the collector would free its memory late.
        model.freeProb()
        return solved

    def _model(self) -> tuple[Model, list[Any]]:
        model = Model()
        model.hideOutput()
        model.setMaximize()
        variables = [
            model.addVar(vtype="C" if not whole else "B" if high <= 1 else "I", lb=low, ub=high, obj=gain)
            for low, high, gain, whole in zip(self.low, self.high, self.gain, self.whole, strict=True)
        ]
        # Operators on variables would make an expression for every term.
        term = [Term(variable) for variable in variables]
        for terms, least, most in self.rows:
            model.addCons(ExprCons(Expr({term[i]: value for i, value in terms.items()}), lhs=least, rhs=most))
        return model, variables

    def _offer_start(self, model: Model, variables: list[Any]) -> bool:
        """`addSol` takes an infeasible start without complaint, so it is checked first."""
        solution = model.createOrigSol()
        for variable, value in zip(variables, self.start, strict=True):
            if value:
                model.setSolVal(solution, variable, value)
        if model.checkSol(solution, printreason=False, original=True):
            return bool(model.addSol(solution))
        model.freeSol(solution)
        return False
