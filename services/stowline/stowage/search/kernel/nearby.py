"""Find the items that reach into a box, without looking at the rest of the deck.

A deck is cut into strips along it and across it. Each strip has a bit for each of the deck's items that touches it.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import lowest, overlaps
from stowline.stowage.search.kernel.records import Box
from stowline.stowage.search.kernel.state import X_STRIPS, Y_STRIPS, Found, World


def _strips(w: World, d: int, x0: int, y0: int, x1: int, y1: int) -> tuple[int, int, int, int]:
    """The first and the last along the deck, and then across it."""
    deck, x, y = w.ship.decks[d], w.strips.x_shift[d], w.strips.y_shift[d]
    return (
        max(0, min(X_STRIPS - 1, (x0 - deck.x0) >> x)),
        max(0, min(X_STRIPS - 1, (x1 - deck.x0) >> x)),
        X_STRIPS + max(0, min(Y_STRIPS - 1, (y0 - deck.y0) >> y)),
        X_STRIPS + max(0, min(Y_STRIPS - 1, (y1 - deck.y0) >> y)),
    )


def clear_strips(w: World, d: int) -> None:
    strips, deck = w.strips, w.ship.decks[d]
    strips.x_shift[d] = strips.y_shift[d] = 0
    while (deck.x1 - deck.x0) >> strips.x_shift[d] >= X_STRIPS:
        strips.x_shift[d] += 1
    while (deck.y1 - deck.y0) >> strips.y_shift[d] >= Y_STRIPS:
        strips.y_shift[d] += 1
    for word in range(strips.words[d]):
        for s in range(X_STRIPS + Y_STRIPS):
            strips.bits[d, word, s] = 0
    strips.words[d] = 0


def toggle(w: World, d: int, index: int, box: Box) -> None:
    """Enter the item at an index, or take it out again."""
    first, last, low, high = _strips(w, d, box.x0, box.y0, box.x1, box.y1)
    word, bit = index >> 6, 1 << (index & 63)
    w.strips.words[d] = max(w.strips.words[d], word + 1)
    for s in range(first, last + 1):
        w.strips.bits[d, word, s] ^= bit
    for s in range(low, high + 1):
        w.strips.bits[d, word, s] ^= bit


def find_near(w: World, found: Found, d: int, x0: int, y0: int, x1: int, y1: int) -> int:
    """Into `found`, in rising order, the indices of the items that overlap a box. Returns how many."""
    first, last, low, high = _strips(w, d, x0, y0, x1, y1)
    count = 0
    for word in range((w.now.count[d] + 63) >> 6):
        along = across = 0
        for s in range(first, last + 1):
            along |= w.strips.bits[d, word, s]
        for s in range(low, high + 1):
            across |= w.strips.bits[d, word, s]
        both = along & across
        while both:
            found.indices[count] = i = 64 * word + lowest(both)
            count += overlaps(w.now.items[d, i], x0, y0, x1, y1)
            both &= both - 1
    return count
