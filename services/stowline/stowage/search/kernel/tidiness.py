"""What a crew prefers: long files, and the cargo for one port and of one booking together."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import below, bit_count, has
from stowline.stowage.search.kernel.nearby import find_near
from stowline.stowage.search.kernel.records import NONE, Item
from stowline.stowage.search.kernel.state import PAIRS, STRIPS, World

TOGETHER = 1400
"""Slots within this of each other stand together."""
IN_LINE = 45
WHOLE_PORT = 6
"""A port with fewer units on a deck counts as part of one. A stray unit must not excuse another port's blocks."""


def usual_facing(w: World, it: Item) -> int:
    kind = w.cargo.kinds[w.cargo.lots[it.lot].kind]
    return int(it.x0 + it.x1 > 2 * kind.divide[it.deck]) ^ int(has(kind.away, it.deck))


def faces_wrong_way(w: World, it: Item) -> bool:
    return has(w.cargo.kinds[w.cargo.lots[it.lot].kind].one_way, it.deck) and it.aft != usual_facing(w, it)


def account_files(w: World, it: Item, but: int, step: int) -> None:
    """Count an item in (step 1) or out (step -1) among those of its deck, less the one at the index `but`.

    Each item pays for a file of its own, and gets that back by standing nose to tail with another.
    """
    lot, d, sums = w.cargo.lots[it.lot], it.deck, w.sums.tidiness
    if lot.file_price == 0:
        return
    files = bit_count(it.legs)
    sums.units += step * files
    total = -lot.file_price * files * (1 + w.tuning.wrong_way_price * int(faces_wrong_way(w, it)))
    x0, y0, x1, y1 = it.x0 - TOGETHER, it.y0 - TOGETHER, it.x1 + TOGETHER, it.y1 + TOGETHER
    for n in range(find_near(w, w.strips.found, d, x0, y0, x1, y1)):
        other = w.now.items[d, w.strips.found.indices[n]]
        if other.legs & it.legs and w.strips.found.indices[n] != but:
            theirs, legs = w.cargo.lots[other.lot], bit_count(other.legs & it.legs)
            price = legs * min(lot.file_price, theirs.file_price)
            if abs(other.y0 + other.y1 - it.y0 - it.y1) <= 2 * IN_LINE:
                total += price * (1 + w.tuning.booking_bonus * (int(lot.booking == theirs.booking) - 1))
                total -= price * w.tuning.opposed_price * int(it.aft != other.aft)
                files -= legs
            if other.discharge != it.discharge:
                total -= price * w.tuning.mixing_price
    sums.value += step * total
    sums.files += step * files


def files_too_many(w: World) -> float:
    """For the standard of order."""
    sums, legs = w.sums.tidiness, w.rules.call_count - 1 - w.rules.first_call
    return max(0.0, sums.files - sums.units / w.tuning.least_file - w.tuning.spare_files * legs)


def blocks_too_many(w: World) -> float:
    over = -w.tuning.spare_blocks * (w.rules.call_count - 1 - w.rules.first_call)
    for d in range(w.ship.deck_count):
        over += w.sums.extra_blocks[d] - (w.tuning.most_blocks - 1) * w.sums.ports[d] / WHOLE_PORT
    return max(0.0, over)


def count_blocks(w: World, d: int) -> tuple[int, int]:
    """Over all legs: the blocks of one port's cargo on a deck beyond each port's first, and `sums.ports`.

    The cargo for a port only grows from leg to leg, so one union-find serves all legs in turn.
    """
    blocks, total, ports, pairs = w.blocks, 0, 0, _find_pairs(w, d)
    for leg in range(w.rules.call_count):
        for call in range(w.rules.call_count):
            blocks.units[leg, call] = 0
    for i in range(w.now.count[d]):
        blocks.root[i], it = i, w.now.items[d, i]
        for leg in range(it.discharge):
            blocks.units[leg, it.discharge] += has(it.legs, leg)
    for leg in range(w.rules.call_count):
        for call in range(leg + 1, w.rules.call_count):
            total += max(0, blocks.units[leg, call] - 1)
            ports += min(WHOLE_PORT, blocks.units[leg, call])
        for p in range(pairs):
            legs = blocks.pairs[p, 2]
            if legs & -legs == 1 << leg:
                a, b = _root(w, blocks.pairs[p, 0]), _root(w, blocks.pairs[p, 1])
                blocks.root[a] = b
                total -= bit_count(legs) if a != b else 0
    return total, ports


def small_block(w: World, d: int, draws: int) -> int:
    """The smallest of some blocks, drawn at random on a deck that has cargo. It is the `blocks.root` of its items."""
    blocks, count, roots = w.blocks, w.now.count[d], 0
    count_blocks(w, d)
    for i in range(count):
        blocks.size[i] = 0
    for i in range(count):
        blocks.root[i] = _root(w, i)
        blocks.size[blocks.root[i]] += 1
        if blocks.root[i] == i:
            blocks.next[roots] = i
            roots += 1
    chosen = blocks.next[below(w, roots)]
    for _ in range(draws - 1):
        other = blocks.next[below(w, roots)]
        chosen = other if blocks.size[other] < blocks.size[chosen] else chosen
    return chosen


def _root(w: World, i: int) -> int:
    root = w.blocks.root
    while root[i] != i:
        root[i] = root[root[i]]
        i = root[i]
    return i


def _find_pairs(w: World, d: int) -> int:
    blocks, deck, count = w.blocks, w.ship.decks[d], 0
    strip = max(2000, (deck.x1 - deck.x0) // STRIPS + 1)
    last = min(STRIPS - 1, (deck.x1 - deck.x0) // strip)
    for s in range(last + 1):
        blocks.heads[s] = NONE
    for i in range(w.now.count[d]):
        s = max(0, min(last, (w.now.items[d, i].x0 - deck.x0) // strip))
        blocks.next[i], blocks.heads[s] = blocks.heads[s], i
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        first = max(0, min(last, (it.x0 - deck.x0) // strip))
        for s in range(first, min(last, (it.x1 + TOGETHER - deck.x0) // strip) + 1):
            j = blocks.next[i] if s == first else blocks.heads[s]
            while j != NONE:
                other = w.now.items[d, j]
                dx, dy = max(0, other.x0 - it.x1, it.x0 - other.x1), max(0, other.y0 - it.y1, it.y0 - other.y1)
                near = dx * dx + dy * dy <= TOGETHER * TOGETHER and other.legs & it.legs != 0
                if near and other.discharge == it.discharge and count < PAIRS:
                    blocks.pairs[count, 0], blocks.pairs[count, 1], blocks.pairs[count, 2] = i, j, other.legs & it.legs
                    count += 1
                j = blocks.next[j]
    return count
