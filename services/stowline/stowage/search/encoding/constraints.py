"""Limits and distances between dangerous goods as the kernel's arrays, with room for units parked off their marks."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from stowline.domain import segregation
from stowline.domain.base import InputError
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
    if len(limits) > records.LIMITS or len(stations) > records.STATIONS:
        raise InputError(
            f"ship {encoding.problem.ship.id}: her tables give {len(limits):,} limits on this voyage, and the planner "
            f"takes {records.LIMITS:,}. Give `strength.limits` fewer stations, or the voyage fewer calls."
        )
    # The reserves are only a preference, so those that do not fit are left out.
    for limit in [*limits, *_reserves(encoding, limits)][: records.LIMITS]:
        lever = (abs(limit.x) / 4 + abs(limit.aft_moment) / 8) * (x1 - x0) + abs(limit.y) * (y1 - y0) / 4
        lever += abs(limit.z) * 3 + abs(limit.aft_weight)
        station = records.NONE if limit.station is None else stations.index(limit.station)
        terms = limit.weight, limit.x, limit.y, limit.z, limit.aft_weight, limit.aft_moment
        price, scale = limit.price if math.isfinite(limit.price) else -1.0, lever or abs(limit.weight) or 1.0
        rows.append((limit.leg, station, 0, *terms, limit.most, 0.0, price, scale, encoding.scalars["tonne_worth"]))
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


def separations(encoding: Encoding) -> Rows:
    """Between each two hazards: three times the level of segregation, plus how many of the two units are open."""
    hazards = [hazard for cargo in encoding.sorting.hazards if (hazard := segregation.hazard(cargo.booking))]
    risks = {risk: n for n, risk in enumerate(sorted({risk for hazard in hazards for risk in hazard.risks}))}
    between = np.array([[segregation.level_between(one, other) for other in risks] for one in risks], np.int8)
    rows = [[risks[risk] for risk in hazard.risks] for hazard in hazards]
    to_risks = np.array([between[own].max(axis=0) for own in rows])
    levels = np.array([to_risks[:, own].max(axis=1) for own in rows])
    opened = np.array([not hazard.closed for hazard in hazards], np.int8)
    return np.pad((3 * levels + opened + opened[:, None]) * (levels > 0), (1, 0))


def distances_apart(encoding: Encoding) -> Rows:
    """By separation and the decks of two units: the millimetres along or across that they keep between their bodies."""
    decks, ship = [floor.deck for floor in encoding.decks.floors], encoding.problem.ship
    apart = np.zeros((records.SEPARATIONS, len(decks), len(decks), 2), np.int32)
    # Once loading has begun, the marks that are left must outlast the parking of the first of a pair.
    slack = encoding.params.parking_error * (1 if encoding.problem.is_loading else 2)
    for n, (d, deck), (e, other) in product(range(3, records.SEPARATIONS), enumerate(decks), enumerate(decks)):
        if gaps := segregation.distances(ship, *divmod(n, 3), deck, other):
            apart[n, d, e] = [mm_up(min(gap and gap + slack, records.FAR / 4000)) for gap in gaps]
    return apart
