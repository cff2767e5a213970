"""Which strength rows a leg's cargo could break at all. The others would only slow the search."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely

from stowline.stowage.girder import Floats
from stowline.stowage.problem import Problem
from stowline.stowage.rules.linear_limit import Limit
from stowline.stowage.rules.parking import Corners

SLICES = 40
"""Of the ship's length, to estimate where cargo can stand. Each is about a car long on a ship of 200 m."""


def breakable(problem: Problem, leg: int, rows: list[Limit]) -> list[Limit]:
    """The most that cargo can add to a row is that of its densest units, body to body, where a tonne counts most."""
    if not rows:
        return []
    edges, floor = _slices(tuple(tuple(deck.outline) for deck in problem.ship.decks))
    lots = [lot for lot in problem.lots if lot.cargo.load <= leg < lot.cargo.discharge]
    sizes = [(lot.cargo.length * lot.cargo.width, lot.cargo.weight, len(lot.units)) for lot in lots]
    area, weight, count = np.array(sorted(sizes, key=lambda size: size[0] / size[1])).reshape(-1, 3).T
    weight = weight * (1 + (problem.voyage.rules.weight_margin or 0) / 100)
    offset = max((abs(lot.cargo.lcg - lot.cargo.length / 2) for lot in lots), default=0.0)
    arms = _greatest_arms(rows, edges[:-1] - offset, edges[1:] + offset)
    worst = np.argsort(-arms)
    laid = np.interp(
        np.cumsum(floor[worst], axis=1), np.r_[0, np.cumsum(area * count)], np.r_[0, np.cumsum(weight * count)]
    )
    tonnes = np.diff(np.minimum(laid, problem.ship.max_cargo_weight), prepend=0)
    most = (tonnes * np.take_along_axis(arms, worst, axis=1).clip(0)).sum(axis=1)
    return [row for row, load in zip(rows, most.tolist(), strict=True) if load > row.most]


def _greatest_arms(rows: list[Limit], aft: Floats, fore: Floats) -> Floats:
    """By row and slice, the most that a tonne adds. It is linear in x on each side of the station."""
    columns = [(row.station, row.weight, row.x, row.aft_weight, row.aft_moment) for row in rows]
    station, weight, along, aft_weight, aft_moment = np.array(columns).T[..., None]
    places = aft, fore, np.clip(station - 1e-3, aft, fore), np.clip(station + 1e-3, aft, fore)
    return np.max([weight + along * x + (x < station) * (aft_weight + aft_moment * (station - x)) for x in places], 0)


@lru_cache(maxsize=16)
def _slices(outlines: tuple[Corners, ...]) -> tuple[Floats, Floats]:
    """The x of their edges, and the square metres of all decks in each."""
    decks = np.array([shapely.Polygon(outline) for outline in outlines])
    aft, starboard, fore, port = shapely.total_bounds(decks)
    edges = np.linspace(aft, fore, SLICES + 1)
    slices = shapely.box(edges[:-1], starboard, edges[1:], port)
    return edges, shapely.area(shapely.intersection(decks[:, None], slices)).sum(axis=0)
