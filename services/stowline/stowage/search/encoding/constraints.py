"""Limits and distances between dangerous goods as the kernel's arrays, with room for units parked off their marks."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from stowline.domain import segregation
from stowline.stowage.geometry.boxes import mm_up
from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.kernel import records
from stowline.stowage.search.kernel.structs import dtype


def limit_rows(encoding: Encoding, limits: list[Limit]) -> tuple[Rows, Rows]:
    """The rows, and the stations that they refer to. `scale` turns a row's excess into tonnes that would mend it."""
    x0, y0, x1, y1 = shapely.total_bounds([Polygon(deck.outline) for deck in encoding.problem.ship.decks])
    stations = sorted({limit.station for limit in limits if limit.station is not None})
    rows = []
    for limit in [*limits, *_reserves(encoding, limits)][: records.LIMITS]:
        lever = (abs(limit.x) / 4 + abs(limit.aft_moment) / 8) * (x1 - x0) + abs(limit.y) * (y1 - y0) / 4
        lever += abs(limit.z) * 3 + abs(limit.aft_weight)
        station = records.NONE if limit.station is None else stations.index(limit.station)
        terms = limit.weight, limit.x, limit.y, limit.z, limit.aft_weight, limit.aft_moment
        price, scale = limit.price if math.isfinite(limit.price) else -1.0, lever or abs(limit.weight) or 1.0
        rows.append((limit.leg, station, 0, *terms, limit.most, price, scale, encoding.scalars["tonne_worth"]))
    return np.array(rows, dtype(records.Limit)), np.array(stations)


def _reserves(encoding: Encoding, limits: list[Limit]) -> list[Limit]:
    """Priced rows just inside the hard ones. Using up a reserve costs less than moving a unit while the crew loads."""
    params, heaviest = encoding.params, encoding.arrays["lots"]["weight"].max(initial=0.0)
    moment, found = params.parking_error * params.late_units * heaviest, []
    for limit in limits:
        if limit.price == math.inf and (reserve := moment * (abs(limit.x) + abs(limit.y))):
            price = params.loading_price / 2 * encoding.typical_fare / reserve
            found.append(replace(limit, most=limit.most - reserve, price=price))
    return found


def distances_apart(encoding: Encoding) -> Rows:
    """By hazard and deck of two units: the millimetres along or across that they keep between their bodies."""
    hazards, floors, ship = encoding.sorting.hazards, encoding.decks.floors, encoding.problem.ship
    apart = np.zeros((len(hazards) + 1, len(floors), len(hazards) + 1, len(floors), 2), np.int32)
    places = [(h, d, c.booking, floor.deck) for h, c in enumerate(hazards, 1) for d, floor in enumerate(floors)]
    # Once loading has begun, the marks that are left must outlast the parking of the first of a pair.
    slack = encoding.params.parking_error * (1 if encoding.problem.is_loading else 2)
    for h, d, booking, deck in places:
        for g, e, other, other_deck in places:
            if gaps := segregation.separation(ship, booking, deck, other, other_deck):
                apart[h, d, g, e] = [mm_up(min(gap and gap + slack, records.FAR / 4000)) for gap in gaps]
    return apart
