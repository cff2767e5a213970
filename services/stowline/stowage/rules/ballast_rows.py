"""The limits of a ship's own tables as rows that are linear in the mass of cargo and ballast."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from stowline.stowage.hydrostatics import Hull, Mass, State
from stowline.stowage.waterlines import Waterline

STEP = 0.005
"""Of the displacement, to either side: the span over which the tables' slope is taken."""
STRENGTH_METRE = 0.4
"""The share of a strength limit that counts as much as a metre of GM or of trim."""


@dataclass(frozen=True, slots=True)
class Row:
    """`factors` times the mass of cargo and ballast is at most `most`. `metre` of it is a metre, or a degree."""

    code: str
    factors: Mass
    most: float
    metre: float
    station: int | None = None
    """An index of the ship's strength limits. The tonnes aft of it, and their moment about it, count by these:"""
    aft_weight: float = 0.0
    aft_moment: float = 0.0

    def load(self, mass: Mass) -> float:
        k = self.factors
        load = k.weight * mass.weight + k.x * mass.x + k.y * mass.y + k.z * (mass.z + mass.slack)
        if self.station is None or isinstance(mass.aft, float):
            return load
        return float(load + self.aft_weight * mass.aft[0, self.station] + self.aft_moment * mass.aft[1, self.station])


def rows(hull: Hull, state: State, weight: float, about: Mass) -> list[Row]:
    """The true limits, made linear about this weight of cargo and ballast, and for strength at the trim of `about`."""
    return [*stability_rows(hull, state, weight), *strength_rows(hull, state, weight, about)]


class _Tangent:
    """Written in moments, each limit is linear but for one term that depends on the displacement alone."""

    def __init__(self, state: State, weight: float) -> None:
        self._mass, table = state.mass, state.table
        self.heaviest = table.heaviest_at(state.max_draught)
        self.near = min(max(state.mass.weight + weight, table.lightest), self.heaviest)
        self._low, self._high = table.within(self.near * (1 - STEP)), table.within(self.near * (1 + STEP))
        self._below, self.line, self._above = map(table.at, (self._low, self.near, self._high))

    def row(self, code: str, metre: float, limit: Callable[[float, Waterline], float], factors: Mass) -> Row:
        slope = (limit(self._high, self._above) - limit(self._low, self._below)) / (self._high - self._low)
        factors += Mass(-slope)
        most = limit(self.near, self.line) - slope * self.near - Row(code, factors, 0, 0).load(self._mass)
        return Row(code, factors, most, metre)

    def heel(self, code: str, degrees: float, sign: int) -> Row:
        lean, metre = math.tan(math.radians(degrees)), self.near * math.radians(1)
        return self.row(code, metre, lambda tonnes, at: lean * tonnes * at.km, Mass(y=sign, z=lean))


def stability_rows(hull: Hull, state: State, weight: float) -> Iterator[Row]:
    tangent, table, length = _Tangent(state, weight), state.table, hull.fore - hull.aft
    row, near, line, heaviest = tangent.row, tangent.near, tangent.line, tangent.heaviest

    def trim(sign: int, most: Callable[[Waterline], float]) -> Callable[[float, Waterline], float]:
        return lambda tonnes, at: 100 * at.mct * most(at) + sign * tonnes * at.lcb

    def to_the_marks(end: float, deepest: float) -> Callable[[Waterline], float]:
        """The trim at which that end is at the greatest draught."""
        return lambda at: (deepest - at.draught) * length / abs(end - at.lcf)

    yield row("gm", near, lambda tonnes, at: tonnes * (at.km - at.min_gm), Mass(z=1))
    for sign, end in ((1, hull.fore), (-1, hull.aft)):
        yield tangent.heel("heel", hull.ship.stability.max_heel, sign)
        yield row("trim", 100 * line.mct, trim(sign, lambda _: hull.max_trim), Mass(x=sign))
        if state.max_draught is not None:
            metre = 100 * line.mct * length / abs(end - line.lcf)
            yield row("draught", metre, trim(sign, to_the_marks(end, state.max_draught)), Mass(x=sign))
    immersion = near / (line.draught or 1.0)
    yield Row("displacement", Mass(-1), state.mass.weight - table.lightest, immersion)
    yield Row(
        "draught" if heaviest < table.heaviest else "displacement", Mass(1), heaviest - state.mass.weight, immersion
    )


def upright_rows(hull: Hull, state: State, weight: float) -> list[Row]:
    """Her heel is within `target_heel`. That is an aim and not a limit."""
    tangent = _Tangent(state, weight)
    return [tangent.heel("target_heel", hull.ship.stability.target_heel, sign) for sign in (1, -1)]


def stiffness_row(state: State, weight: float, most_gm: float) -> Row:
    tangent = _Tangent(state, weight)
    return tangent.row("gm", tangent.near, lambda tonnes, at: tonnes * (most_gm - at.km), Mass(z=-1))


def strength_rows(hull: Hull, state: State, weight: float, about: Mass) -> Iterator[Row]:
    """Only the buoyancy is not linear. Its slopes are those at `about`, so rows of any weight have the same factors."""
    if hull.girder is None:
        return
    total, table = state.mass + about, state.table
    per_tonne, per_moment = hull.buoyancy_slopes(table, total)
    near = table.within(state.mass.weight + weight)
    moment = hull.at_same_trim(table, total, near)
    rest = (
        state.mass.aft
        - hull.buoyancy(table, near, moment)
        - per_tonne * (state.mass.weight - near)
        - per_moment * (state.mass.x - moment)
    )
    by_tonne, by_moment, fixed = per_tonne.tolist(), per_moment.tolist(), rest.tolist()
    for at, limits in enumerate(hull.girder.limits):
        sides = (0, 1, limits.shear), (0, -1, limits.shear), (1, 1, limits.hogging), (1, -1, limits.sagging)
        for force, side, most in sides:
            factors = Mass(-side * by_tonne[force][at], -side * by_moment[force][at])
            left = most - side * fixed[force][at]
            yield Row("strength", factors, left, STRENGTH_METRE * most, at, side * (1 - force), side * force)
