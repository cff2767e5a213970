"""Expected demand, from what the same ship's earlier voyages were booked with."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from statistics import fmean

from stowline.domain import input_limits as most
from stowline.domain.quote import open_calls
from stowline.domain.voyage import Actuals, Expected, Voyage

BANDS = 3
"""Of fares, for one category and pair of ports. Space is held for the dear ones, so they need a row of their own."""
Trade = tuple[str, str, str]
"""A category, and two ports."""


def forecast(voyage: Voyage, earlier: list[Voyage]) -> list[Expected]:
    """The mean of the units booked, less those that this voyage has already. Only calls that were sailed count."""
    booked, past = _fares(voyage), [(_fares(each), _sailed(each)) for each in earlier]
    categories, calls, rows = {each.id for each in voyage.categories}, _passages(voyage, open_calls(voyage)), []
    for trade in sorted({trade for fares, _ in past for trade in fares}):
        sailings = [fares[trade] for fares, sailed in past if trade[1:] in sailed]
        fares = sorted(fare for own in sailings for fare in own)
        if not (fares and trade[0] in categories and trade[1:] in calls):
            continue
        distinct = sorted(set(fares))
        edges = distinct[1:] if len(distinct) <= BANDS else [fares[len(fares) * n // BANDS] for n in range(1, BANDS)]
        bands: dict[int, list[float]] = defaultdict(list)
        for fare in fares:
            bands[bisect_right(edges, fare)].append(fare)
        for band, own in bands.items():
            count = round(len(own) / len(sailings) - sum(bisect_right(edges, f) == band for f in booked[trade]), 1)
            load, off = calls[trade[1:]]
            if count > 0:
                rows.append(
                    Expected(category=trade[0], load=load, discharge=off, count=count, revenue=round(fmean(own), 2))
                )
    return rows[: most.EXPECTED]


def _fares(voyage: Voyage) -> dict[Trade, list[float]]:
    """One for each unit."""
    found: dict[Trade, list[float]] = defaultdict(list)
    for cargo in voyage.cargo().values():
        if not (booking := cargo.booking).cancelled:
            trade = booking.category, voyage.calls[cargo.load].port, voyage.calls[cargo.discharge].port
            found[trade] += [cargo.revenue] * booking.count
    return found


def _sailed(voyage: Voyage) -> dict[tuple[str, str], tuple[str, str]]:
    return _passages(voyage, [call.id for call in voyage.calls[: len((voyage.actuals or Actuals()).legs)]])


def _passages(voyage: Voyage, loading: list[str]) -> dict[tuple[str, str], tuple[str, str]]:
    """By pair of ports, the first two calls between which a unit could go."""
    found: dict[tuple[str, str], tuple[str, str]] = {}
    for index, load in enumerate(voyage.calls):
        for off in voyage.calls[index + 1 :] if load.id in loading else ():
            found.setdefault((load.port, off.port), (load.id, off.id))
    return found
