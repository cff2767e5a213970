"""Dice, bits and boxes."""

from __future__ import annotations

from stowline.stowage.search.kernel.state import ABOARD, Record, World


def scramble(bits: int) -> int:
    """Marsaglia's xorshift. The mask makes the right shift logical."""
    bits ^= bits << 13
    bits ^= (bits >> 7) & 0x01FFFFFFFFFFFFFF
    return bits ^ (bits << 17)


def uniform(w: World) -> float:
    w.dice = scramble(w.dice)
    return ((w.dice >> 20) & 0xFFFFFFFF) / 4294967296.0


def chance(w: World, odds: float) -> bool:
    return uniform(w) < odds


def below(w: World, count: int) -> int:
    return int(uniform(w) * count)


def sign(w: World) -> int:
    return 1 if chance(w, 0.5) else -1


def has(mask: int, bit: int) -> bool:
    return (mask >> bit) & 1 == 1


def bit_count(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


def lowest(mask: int) -> int:
    bit = 0
    while bit < 63 and not has(mask, bit):
        bit += 1
    return bit


def any_bit(w: World, mask: int) -> int:
    """One of the mask's bits at random, as a mask."""
    for _ in range(below(w, bit_count(mask))):
        mask &= mask - 1
    return mask & -mask


def overlaps(box: Record, x0: int, y0: int, x1: int, y1: int) -> bool:
    return (box.x0 < x1) & (x0 < box.x1) & (box.y0 < y1) & (y0 < box.y1)


def set_box(box: Record, x0: int, y0: int, x1: int, y1: int) -> None:
    box.x0, box.y0, box.x1, box.y1 = x0, y0, x1, y1


def span_overlaps(w: World, span: Record, x0: int, y0: int, x1: int, y1: int) -> bool:
    found = False
    for b in range(span.start, span.end):
        found |= overlaps(w.boxes[b], x0, y0, x1, y1)
    return found


def body_on(w: World, span: Record, it: Record) -> bool:
    return span_overlaps(w, span, it.x0 + it.inset_x, it.y0 + it.inset_y, it.x1 - it.inset_x, it.y1 - it.inset_y)


def rests_on(w: World, span: Record, it: Record) -> bool:
    """By its slot, or by its body if it is aboard."""
    if it.hold == ABOARD and not it.tail:
        return body_on(w, span, it)
    return span_overlaps(w, span, it.x0 + 1, it.y0 + 1, it.x1 - 1, it.y1 - 1)
