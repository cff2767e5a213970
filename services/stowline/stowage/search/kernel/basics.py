"""Random numbers, bits and boxes."""

from __future__ import annotations

from stowline.stowage.search.kernel.records import ABOARD, MOVES, Box, Item, Span
from stowline.stowage.search.kernel.state import VARIANTS, World


def scramble(bits: int) -> int:
    """Marsaglia's xorshift. The mask makes the right shift logical."""
    bits ^= bits << 13
    bits ^= (bits >> 7) & 0x01FFFFFFFFFFFFFF
    return bits ^ (bits << 17)


def mix(bits: int) -> int:
    """A hash that is not linear in the bits, so that stamps do not cancel."""
    bits = scramble(bits)
    return scramble(bits ^ ((bits & 0x7FFFFFFF) * ((bits >> 31) & 0x7FFFFFFF)))


def uniform(w: World) -> float:
    w.task.random = scramble(w.task.random)
    return ((w.task.random >> 20) & 0xFFFFFFFF) / 4294967296.0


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
    """Of a mask that is not 0. The compiler makes one instruction of the count."""
    return bit_count((mask & -mask) - 1)


def any_bit(w: World, mask: int) -> int:
    """One of the mask's bits at random, as a mask."""
    for _ in range(below(w, bit_count(mask))):
        mask &= mask - 1
    return mask & -mask


def overlaps(box: Box, x0: int, y0: int, x1: int, y1: int) -> bool:
    return (box.x0 < x1) & (x0 < box.x1) & (box.y0 < y1) & (y0 < box.y1)


def set_box(box: Box, x0: int, y0: int, x1: int, y1: int) -> None:
    box.x0, box.y0, box.x1, box.y1 = x0, y0, x1, y1


def include(box: Box, x0: int, y0: int, x1: int, y1: int) -> None:
    set_box(box, min(box.x0, x0), min(box.y0, y0), max(box.x1, x1), max(box.y1, y1))


def span_overlaps(w: World, span: Span, x0: int, y0: int, x1: int, y1: int) -> bool:
    found = False
    for b in range(span.start, span.end):
        found |= overlaps(w.ship.boxes[b], x0, y0, x1, y1)
    return found


def is_aboard(it: Item) -> bool:
    """Whether its place is a fact."""
    return it.hold == ABOARD and it.tail == 0


def staying_insets(w: World, it: Item) -> tuple[int, int]:
    """From its slot to the box that ways keep out of while it stays. An angled body needs clearance all round."""
    return it.inset_x - w.rules.drive_clearance * int(it.heading != 0), it.inset_y - w.rules.drive_clearance


def body_on(w: World, span: Span, it: Item) -> bool:
    dx, dy = it.inset_x + 1, it.inset_y + 1
    return span_overlaps(w, span, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)


def rests_on(w: World, span: Span, it: Item) -> bool:
    """By its slot, or by its body if it is aboard."""
    if is_aboard(it):
        return body_on(w, span, it)
    return span_overlaps(w, span, it.x0 + 1, it.y0 + 1, it.x1 - 1, it.y1 - 1)


def call_of(operation: int) -> int:
    return (operation + 1) >> 1


def forward_of(operation: int, aft: int) -> int:
    """The direction in which a way runs where it is driven nose first. A load drives it from its end."""
    return 1 if aft != operation & 1 else -1


def first_operation(w: World) -> int:
    return max(0, 2 * w.rules.first_call - 1)


def end_operation(w: World) -> int:
    return 2 * w.rules.call_count - 2


def passage_at(w: World, operation: int, vehicle: int, variant: int, link: int) -> int:
    """Its index in `ways.passages` and `sums.users`."""
    return ((operation * w.cargo.vehicle_count + vehicle) * VARIANTS + variant) * w.ship.link_count + link


def note(w: World, trait: int, has_it: bool) -> bool:
    """For the tally of this step."""
    w.tally.traits |= int(has_it) << trait
    return has_it


def move_of(it: Item, operation: int) -> int:
    """Which of the item's ways and turns is for an operation. Lists need one operation at a time, so it may wrap."""
    return bit_count((it.moves | it.excused) & ((1 << operation) - 1)) % MOVES
