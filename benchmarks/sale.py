"""A sale of mixed cargo on the example ferry: with space held for expected bookings, and first come first served."""

import random
import time
from statistics import median

from benchmarks.cases import load
from stowline import Booking, capacity, plan, quote
from stowline.domain.voyage import Expected
from stowline.stowage import api

VOYAGE = "ropax-2leg"
# Category, load and discharge call, units in a booking, bookings, and the fare for one leg. Cheap ones ask first.
EARLY = [
    *(("car", *trade, 40, 3, 55) for trade in ((0, 1), (1, 2), (0, 2))),
    *(("trailer", *trade, 6, 2, 400) for trade in ((0, 1), (1, 2), (0, 2))),
]
LATE = [
    *(("car", *trade, 30, 2, 130) for trade in ((0, 1), (1, 2), (0, 2))),
    *(("trailer", *trade, 6, 1, 1000) for trade in ((0, 1), (1, 2), (0, 2))),
]
DEMAND = EARLY + LATE


def sale(seed=1, share=1.0, quote_seconds=1.0, plan_seconds=10):
    """`share` scales the demand, for a quick trial."""
    ship, voyage = load(VOYAGE)
    empty, asked = voyage.model_copy(update={"bookings": []}), _requests(voyage, seed, share)
    everything = empty.model_copy(update={"bookings": [booking for _, booking in asked]})
    hindsight = plan(ship, everything, time_limit=plan_seconds)
    yield "the desk", "units sold", "revenue", "of hindsight", "sold and left ashore", "a quote: median, most"
    for name, holds in (("first come, first served", False), ("holding space for `expected`", True)):
        sold, result, seconds = _sell(ship, empty, asked, share * holds, quote_seconds)
        yield (
            *(name, f"{sum(booking.count for booking in sold.bookings)}", f"{result.revenue:,.0f}"),
            *(f"{result.revenue / hindsight.revenue:.3f}", f"{sum(left.count for left in result.left_behind)}"),
            f"{median(seconds):.1f} s, {max(seconds):.1f} s",
        )
    units = len({at.key for leg in hindsight.legs for at in leg.placements})
    yield "hindsight: one plan for all who asked", f"{units}", f"{hindsight.revenue:,.0f}", "1.000", "", ""
    seconds = [_timed(capacity, ship, everything, hindsight, each.id)[1] for each in voyage.categories]
    yield (
        "counting the room for one category, in that plan",
        "",
        "",
        "",
        "",
        f"{median(seconds):.1f} s, {max(seconds):.1f} s",
    )


def _sell(ship, voyage, asked, expected_share, quote_seconds):
    """The desk contracts as many units as fit, if they pay their least fare."""
    result, seconds = plan(ship, voyage, work_limit=1), []
    for moment, booking in asked:
        voyage = voyage.model_copy(update={"expected": _to_come(voyage, moment, expected_share)})
        stows, firm = [], booking.model_copy(update={"contracted": True})
        answer, took = _timed(quote, ship, voyage, result, firm, time_limit=quote_seconds, on_stow=stows.append)
        seconds.append(took)
        if answer.fit and (not expected_share or booking.revenue >= answer.least_fare):
            voyage.bookings = [*voyage.bookings, firm.model_copy(update={"count": answer.fit})]
            options = api.Options(time_limit=quote_seconds, previous=result, repair_only=True)
            result = api.solve(ship, voyage, options, quoted=[(booking.id, stow) for stow in stows]).plan
    return voyage, result, seconds


def _requests(voyage, seed, share):
    """Each with its moment, from 0 to 1. Their number is fixed, or with so few bookings luck would decide."""
    rng, rows = random.Random(seed), [row for row in DEMAND for _ in range(round(row[4] * share))]
    found = [
        ((rng.random() + (row in LATE)) / 2, Booking(id=f"B{n}", **_trade(voyage, row), count=row[3]))
        for n, row in enumerate(rows, 1)
    ]
    return sorted(found, key=lambda each: each[0])


def _to_come(voyage, moment, share):
    left = ((row, min(1, max(0, 1 + (row in LATE) - 2 * moment))) for row in DEMAND)
    return [Expected(**_trade(voyage, row), count=row[3] * row[4] * part * share) for row, part in left]


def _trade(voyage, row):
    category, on, off, *_, fare = row
    calls = voyage.calls
    return {"category": category, "load": calls[on].id, "discharge": calls[off].id, "revenue": fare * (off - on)}


def _timed(ask, *arguments, **options):
    began = time.monotonic()
    return ask(*arguments, **options), time.monotonic() - began
