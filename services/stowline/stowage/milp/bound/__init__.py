"""The most that any valid plan can earn: on a grid or off it, at any heading, in every mode."""

from __future__ import annotations

import math

from stowline.stowage.milp.bound.relaxation import Relaxation
from stowline.stowage.problem import Hold, Problem

__all__ = ["bound"]

NODES = 200
"""A limit on work and not on time, so that the bound is the same on every run."""


def bound(problem: Problem) -> float:
    """With the fares of cargo that has sailed or is aboard."""
    offered = [lot for lot in problem.lots if lot.hold != Hold.ABOARD]
    everything = math.fsum(max(lot.cargo.revenue, 0) * len(lot.units) for lot in offered)
    most = _most_to_come(problem) if everything else 0.0
    if most >= everything * (1 - 1e-9):
        return _earned(problem) + everything
    if all(float(lot.cargo.revenue).is_integer() for lot in offered):
        most = math.floor(most * (1 + 1e-9) + 1e-6)
    return _earned(problem) + max(most, 0.0)


def _most_to_come(problem: Problem) -> float:
    for strict in (True, False):
        programme = Relaxation(problem, strict=strict).programme
        ceiling = programme.solve({"limits/totalnodes": NODES}, quick=True).ceiling
        if ceiling > -math.inf:
            return ceiling
    return math.inf


def _earned(problem: Problem) -> float:
    actuals = problem.voyage.actuals
    if actuals is None:
        return 0.0
    boarded = {p.key for leg in actuals.legs for p in leg.placements} | {p.key for p in actuals.taken}
    shifts = sum(len({unit.key for unit in leg.shifted}) for leg in actuals.legs)
    fares = math.fsum(problem.cargo[booking].revenue for booking, _ in boarded)
    return fares - shifts * problem.voyage.rules.shift_cost
