"""What a crew prefers: long files, and the cargo for one port and of one booking together."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import bit_count, overlaps
from stowline.stowage.search.kernel.records import Item
from stowline.stowage.search.kernel.state import World

TOGETHER = 1400
"""Slots within this of each other stand together."""
IN_LINE = 45


def tidiness(w: World, it: Item, but: int) -> float:
    """What an item adds among those of its deck, less the one at the index `but`.

    Each item pays for a file of its own, and gets that back by standing nose to tail with another.
    """
    lot, d = w.cargo.lots[it.lot], it.deck
    if lot.file_price == 0:
        return 0.0
    total = -lot.file_price * bit_count(it.legs)
    x0, y0, x1, y1 = it.x0 - TOGETHER, it.y0 - TOGETHER, it.x1 + TOGETHER, it.y1 + TOGETHER
    for i in range(w.now.count[d]):
        other = w.now.items[d, i]
        if overlaps(other, x0, y0, x1, y1) and other.legs & it.legs and i != but:
            theirs, legs = w.cargo.lots[other.lot], bit_count(other.legs & it.legs)
            price = legs * min(lot.file_price, theirs.file_price)
            if abs(other.y0 + other.y1 - it.y0 - it.y1) <= 2 * IN_LINE:
                total += price * (1 + w.tuning.booking_bonus * (int(lot.booking == theirs.booking) - 1))
            if other.discharge != it.discharge:
                total -= price * w.tuning.mixing_price
    return total
