"""The limits of a ship's own tables as rows that are linear in the mass of cargo and ballast."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from stowline.stowage.hydrostatics import Hull, Mass, State, Waterline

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


def stability_rows(hull: Hull, state: State, weight: float) -> Iterator[Row]:
    """Written in moments, each limit is linear but for one term that depends on the displacement alone."""
    heaviest = hull.heaviest_at(state.max_draught)
    near = min(max(state.mass.weight + weight, hull.lightest), heaviest)
    low, high = max(near * (1 - STEP), hull.lightest), min(near * (1 + STEP), hull.heaviest)
    below, line, above = map(hull.waterline, (low, near, high))
    length = hull.fore - hull.aft

    def row(code: str, metre: float, limit: Callable[[float, Waterline], float], factors: Mass) -> Row:
        slope = (limit(high, above) - limit(low, below)) / (high - low)
        factors += Mass(-slope)
        return Row(code, factors, limit(near, line) - slope * near - Row(code, factors, 0, 0).load(state.mass), metre)

    def trim(way: int, most: Callable[[Waterline], float]) -> Callable[[float, Waterline], float]:
        return lambda tonnes, at: 100 * at.mct * most(at) + way * tonnes * at.lcb

    def to_the_marks(end: float, deepest: float) -> Callable[[Waterline], float]:
        """The trim at which that end is at the greatest draught."""
        return lambda at: (deepest - at.draught) * length / abs(end - at.lcf)

    lean = math.tan(math.radians(hull.ship.stability.max_heel))
    yield row("gm", near, lambda tonnes, at: tonnes * (at.km - at.min_gm), Mass(z=1))
    for way, end in ((1, hull.fore), (-1, hull.aft)):
        yield row("heel", near * math.radians(1), lambda tonnes, at: lean * tonnes * at.km, Mass(y=way, z=lean))
        yield row("trim", 100 * line.mct, trim(way, lambda _: hull.max_trim), Mass(x=way))
        if state.max_draught is not None:
            metre = 100 * line.mct * length / abs(end - line.lcf)
            yield row("draught", metre, trim(way, to_the_marks(end, state.max_draught)), Mass(x=way))
    immersion = near / line.draught
    yield Row("displacement", Mass(-1), state.mass.weight - hull.lightest, immersion)
    yield Row(
        "draught" if heaviest < hull.heaviest else "displacement", Mass(1), heaviest - state.mass.weight, immersion
    )


def strength_rows(hull: Hull, state: State, weight: float, about: Mass) -> Iterator[Row]:
    """Only the buoyancy is not linear. Its slopes are those at `about`, so rows of any weight have the same factors."""
    if hull.girder is None:
        return
    total = state.mass + about
    per_tonne, per_moment = hull.buoyancy_slopes(total)
    near = hull.within_table(state.mass.weight + weight)
    moment = hull.at_same_trim(total, near)
    rest = (
        state.mass.aft
        - hull.buoyancy(near, moment)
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
