"""Give each deck trades that nest, so that the last cargo in is the first out.

Two trades cross if one loads while the other is aboard, and leaves after it. On one deck each is then in the other's
way, unless an aisle is kept for it. A few units of one can so keep a whole block of the other ashore.
"""

from __future__ import annotations

import random
from collections import defaultdict

from stowline.stowage.search.master import Master

Trade = tuple[int, int]
"""The calls of loading and discharge."""


def crosses(one: Trade, other: Trade) -> bool:
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def price_crossings(master: Master, amounts: list[float], rng: random.Random) -> bool:
    """Keep each deck's largest trades in a mix, and charge for those that cross them. False if none does.

    A trade that one deck has turned away counts for more on the next.
    """
    params, floor = master.encoding.params, defaultdict[tuple[int, Trade], float](float)
    trades = [(master.kinds[c.tier.kind].cargo.load, master.kinds[c.tier.kind].cargo.discharge) for c in master.columns]
    for column, trade, amount in zip(master.columns, trades, amounts, strict=True):
        floor[column.deck, trade] += (amount + 1e-3) * column.tier.area * (trade[1] - trade[0])
    decks, turned_away, barred = sorted({d for d, _ in floor}), defaultdict[Trade, float](float), set()
    for d in rng.sample(decks, len(decks)):
        own = [trade for deck, trade in floor if deck == d]
        weights = {t: (floor[d, t] + params.turned_away * turned_away[t]) * rng.uniform(0.6, 1.4) for t in own}
        kept = [(cargo.load, cargo.discharge) for cargo in master.held_anywhere_on(d)]
        for trade in sorted(own, key=weights.__getitem__, reverse=True):
            if any(crosses(trade, other) for other in set(kept)):
                barred.add((d, trade))
                turned_away[trade] += floor[d, trade]
            else:
                kept.append(trade)
                turned_away[trade] /= 2
    for c, (column, trade) in enumerate(zip(master.columns, trades, strict=True)):
        master.mix.worths[c] -= ((column.deck, trade) in barred) * params.crossing_price * abs(column.tier.fare)
    return bool(barred)
