"""Bid prices: what the bookings that are still expected would earn from the space that a sale takes.

Demand is drawn several times. For each draw, the linear programme gives the best that the voyage can earn with the
sale and without it. For one unit that difference is the sum of the duals of the floor and weight that it takes, on all
its legs. Unlike the duals, it also holds for a booking of a hundred.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import lru_cache

import numpy as np
from shapely import Polygon

from stowline.domain import input_limits
from stowline.domain.base import UnitKey
from stowline.domain.quote import open_calls
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Expected, Voyage
from stowline.stowage.problem import Hold, Lot, Problem, pose
from stowline.stowage.selling.floor import Counts, Floor
from stowline.stowage.selling.trials import Effort, carried

DRAWS = 32
"""Of the demand. Each row's draws are evenly spread over its Poisson distribution."""
OVERBOOKED = 1.2
"""Times the ship's floor: the cargo that is offered to see how tightly it packs."""
PACKING_STEPS = 400
"""Of that trial stow. Steps and not seconds, so that the prices are the same each time."""
PACKED_UNITS = 2500
"""A ship that takes more has long lanes of small cargo, and is not worth the wait."""
USUAL_SLACK = 1.1
"""Taken instead where no trial stow is made: about a tenth of the floor is lost between units."""


class BidPrices:
    def __init__(self, problem: Problem) -> None:
        """The problem has the lots that are for sale, too."""
        voyage, self._lots = problem.voyage, problem.lots
        calls = open_calls(voyage)
        rows = [row for row in voyage.expected or [] if row.load in calls]
        cargo = _voyage_of(voyage, rows, [1] * len(rows)).cargo().values()
        coming = [(each, row.count) for each, row in zip(cargo, rows, strict=True) if row.count and each.revenue > 0]
        self._draws: list[dict[int, float]] = []
        if not coming:
            return
        drawn = _drawn([mean for _, mean in coming])
        lots = [Lot(each, (1,) * max(int(most), 1)) for (each, _), most in zip(coming, drawn.max(axis=0), strict=True)]
        self._draws = [dict(enumerate(draw, len(problem.lots))) for draw in drawn.tolist()]
        self._floor = Floor(whole := replace(problem, lots=problem.lots + lots))
        self._fares = {index: lot.cargo.revenue for index, lot in enumerate(whole.lots)}
        self._slack = _packing(problem.ship.to_json(), _trades(voyage, rows).to_json())

    def beyond(self, known_cost: float, sold: Counts, aboard: set[UnitKey], offered: set[int]) -> float:
        """What the sale costs in expected bookings, beyond the fares that it is known to displace.

        `aboard` has the other units of a plan that carries the sale. `offered` has the optional lots that compete.
        """
        if not self._draws:
            return 0.0
        floor, lots = self._floor, self._lots
        planned = {
            index: sum((lot.booking, n) in aboard for n in lot.units)
            for index, lot in enumerate(lots)
            if lot.hold != Hold.ABOARD and index not in sold
        }
        firm = {index: count for index, count in planned.items() if lots[index].must_go}
        optional = {index: float(len(lots[index].units)) for index in offered}
        # A plan may have shown that more fits than usual.
        slack = floor.slack({**planned, **sold}, self._slack)

        def costs(demands: list[dict[int, float]]) -> float:
            without, with_it = (
                sum(floor.best(fixed, optional | demand, self._fares, slack) or 0.0 for demand in demands)
                for fixed in (firm, {**firm, **sold})
            )
            return (without - with_it) / len(demands)

        return max(costs(self._draws) - max(costs([{}]), known_cost), 0.0)


def _drawn(means: list[float]) -> np.ndarray:
    """Units by draw and row. The same means give the same draws."""
    rng, spread = np.random.default_rng(0), 64
    orders = [rng.permutation(DRAWS) for _ in means]
    quantiles = [np.sort(rng.poisson(mean, DRAWS * spread))[spread // 2 :: spread] for mean in means]
    return np.column_stack([own[order] for own, order in zip(quantiles, orders, strict=True)]).astype(float)


def _voyage_of(voyage: Voyage, rows: list[Expected], counts: list[int]) -> Voyage:
    bookings = [
        Booking(id=str(n), **row.model_dump(exclude={"count"}), count=count)
        for n, (row, count) in enumerate(zip(rows, counts, strict=True))
    ]
    return voyage.model_copy(update={"bookings": bookings})


def _trades(voyage: Voyage, rows: list[Expected]) -> Voyage:
    """The empty ship's voyage with one unit of each category and trade. It stays the same while a sale goes on."""
    trades = sorted({(row.category, row.load, row.discharge) for row in rows})
    rows = [Expected(category=category, load=load, discharge=off, count=1) for category, load, off in trades]
    calls = [call.model_copy(update={"eta": None, "etd": None, "work": None}) for call in voyage.calls]
    bare = Voyage(id="packing", ship=voyage.ship, calls=calls, categories=voyage.categories, rules=voyage.rules)
    return _voyage_of(bare, rows, [1] * len(rows))


@lru_cache(maxsize=32)
def _packing(ship_json: str, trades_json: str) -> float:
    """How many times its own room a unit takes in a real stow, with its share of aisles, corners and turning space.

    The search fills the empty ship with these trades, and the programme says how much it would have left over.
    """
    ship, voyage = Ship.model_validate_json(ship_json), Voyage.model_validate_json(trades_json)
    cargo = list(voyage.cargo().values())
    busiest = max(Counter(leg for each in cargo for leg in range(each.load, each.discharge)).values())
    share = OVERBOOKED * sum(Polygon(deck.outline).area for deck in ship.decks) / busiest
    for each in cargo:
        each.booking.count = min(int(share / each.slot_area) + 1, input_limits.UNITS // len(cargo))
        each.booking.revenue = each.slot_area * (each.discharge - each.load) * 10
    if sum(each.booking.count for each in cargo) * busiest / len(cargo) > PACKED_UNITS:
        return USUAL_SLACK
    problem = pose(ship, voyage)
    aboard = carried(Effort(1.0, PACKING_STEPS, 0.0).search(problem, None))
    units = {index: sum((lot.booking, n) in aboard for n in lot.units) for index, lot in enumerate(problem.lots)}
    return Floor(problem).slack(units)
