"""Where a slot may stand: what bars it, and the largest empty boxes in a window of a deck."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has, overlaps, set_box
from stowline.stowage.search.kernel.state import ABOARD, BOXES, FAR, PER_DECK, SHELVES, SPACES, Op, Record, World

TOUCH = 2
"""Plans round to the millimetre, so slots read from one may seem to overlap by this much."""


def open_window(w: World, d: int, x0: int, y0: int, x1: int, y1: int) -> None:
    """Gather the items, walkways and edges that reach into a box."""
    deck = w.decks[d]
    x0, y0, x1, y1 = max(x0, deck.x0), max(y0, deck.y0), min(x1, deck.x1), min(y1, deck.y1)
    set_box(w.window, x0, y0, x1, y1)
    w.window_deck = d
    w.near_count = w.shelf_count = 0
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if overlaps(it, x0, y0, x1, y1):
            add_neighbour(w, it.x0, it.y0, it.x1, it.y1, it.legs, i)
    for i in range(w.now.walkway_count[d]):
        x = w.now.walkways[d, i]
        if x < x1 and x + deck.walkway_width > x0:
            add_neighbour(w, x, deck.y0, x + deck.walkway_width, deck.y1, -1, -1)
    for b in range(deck.edges.start, deck.edges.end):
        box = w.boxes[b]
        if overlaps(box, x0, y0, x1, y1):
            add_neighbour(w, box.x0, box.y0, box.x1, box.y1, -1, -1)


def add_neighbour(w: World, x0: int, y0: int, x1: int, y1: int, legs: int, index: int) -> None:
    if w.near_count == 2 * PER_DECK:
        set_box(w.window, 0, 0, 0, 0)  # An unseen neighbour could be overlapped, so nothing more may be placed.
        w.shelf_count = 0
        return
    near = w.near[w.near_count]
    near.x0, near.y0, near.x1, near.y1, near.legs, near.index = x0, y0, x1, y1, legs, index
    w.near_count += 1


def carve(w: World, spaces: Record, count: int, box: Record, length: int, width: int) -> int:
    """Take a box out of a list of largest empty boxes, keeping those that hold length by width. Returns the count."""
    kept = cut = 0
    for i in range(count):
        s = spaces[i]
        if not overlaps(s, box.x0, box.y0, box.x1, box.y1):
            spaces[kept] = s
            kept += 1
            continue
        if box.x0 - s.x0 >= length:
            set_box(w.pieces[cut], s.x0, s.y0, box.x0, s.y1)
            cut += 1
        if s.x1 - box.x1 >= length:
            set_box(w.pieces[cut], box.x1, s.y0, s.x1, s.y1)
            cut += 1
        if box.y0 - s.y0 >= width:
            set_box(w.pieces[cut], s.x0, s.y0, s.x1, box.y0)
            cut += 1
        if s.y1 - box.y1 >= width:
            set_box(w.pieces[cut], s.x0, box.y1, s.x1, s.y1)
            cut += 1
    for i in range(cut):
        piece, inside = w.pieces[i], False
        for j in range(i + 1, cut):
            inside |= _within(piece, w.pieces[j])
        for j in range(0 if inside else kept):
            inside |= _within(piece, spaces[j])
        if not inside and kept < SPACES:
            spaces[kept] = piece
            kept += 1
    return kept


def _within(a: Record, b: Record) -> bool:
    return (a.x0 >= b.x0) & (a.x1 <= b.x1) & (a.y0 >= b.y0) & (a.y1 <= b.y1)


def shelf_for(w: World, legs: int) -> int:
    """The index of an up-to-date shelf of the window's empty boxes on these legs."""
    s = 0
    while s < w.shelf_count and w.shelves[s].legs != legs:
        s += 1
    if s == w.shelf_count:
        s = min(s, SHELVES - 1)
        w.shelf_count = s + 1
        w.shelves[s].legs, w.shelves[s].count, w.shelves[s].seen = legs, 1, 0
        w.shelves[s].spaces[0] = w.window
    shelf = w.shelves[s]
    spaces, count = shelf.spaces, shelf.count
    for i in range(shelf.seen, w.near_count):
        if w.near[i].legs & legs and count:
            count = carve(w, spaces, count, w.near[i], w.least_length, w.least_width)
    shelf.count, shelf.seen = count, w.near_count
    return s


def find_spaces(w: World, k: int, legs: int, level: int) -> None:
    """Fill `w.spaces` with the window's empty boxes in which a kind may stand."""
    kind, shelf = w.kinds[k], w.shelves[shelf_for(w, legs)]
    count = 0
    for i in range(shelf.count):
        s = shelf.spaces[i]
        if s.x1 - s.x0 >= kind.length and s.y1 - s.y0 >= kind.width:
            w.spaces[count] = s
            count += 1
    if count:
        find_bars(w, k, w.window_deck, legs, level)
        for b in range(w.bar_count):
            count = carve(w, w.spaces, count, w.bars[b], kind.length, kind.width)
    w.space_count = count


def find_bars(w: World, k: int, d: int, legs: int, level: int) -> None:
    """Fill `w.bars` with what bars this kind alone: areas, panels, and dangerous goods to keep away from."""
    kind, deck = w.kinds[k], w.decks[d]
    w.bar_count = 0
    _bar_span(w, kind.bars[d])
    if kind.needs > deck.clear - level or not has(kind.decks, d):
        _bar(w, -FAR, -FAR, FAR, FAR)
    for p in range(deck.panels.start, deck.panels.end):
        wrong = level == 0
        for leg in range(w.call_count):
            wrong |= has(legs, leg) and w.now.levels[leg, p] != level
        if wrong:
            _bar_span(w, w.panels[p].boxes)
    for p in range(deck.overhead.start, deck.overhead.end):
        low = False
        for leg in range(w.first_call, w.call_count):
            low |= has(legs, leg) and 0 < w.now.levels[leg, p] < kind.needs
        if low:
            _bar_span(w, w.panels[p].boxes)
    if kind.hazard:
        _bar_hazards(w, kind, d, legs)


def _bar_hazards(w: World, kind: Record, d: int, legs: int) -> None:
    lot = w.lots[kind.lots.start]
    for other in range(w.deck_count):
        for i in range(w.now.count[other]):
            it = w.now.items[other, i]
            hazard = w.kinds[w.lots[it.lot].kind].hazard
            along, across = w.apart[kind.hazard, d, hazard, other, 0], w.apart[kind.hazard, d, hazard, other, 1]
            if it.legs & legs and along + across > 0:
                dx, dy = along - it.inset_x - lot.inset_x, across - it.inset_y - lot.inset_y
                _bar(w, it.x0 - dx, it.y0 - dy, it.x1 + dx, it.y1 + dy)


def _bar_span(w: World, span: Record) -> None:
    for b in range(span.start, span.end):
        _bar(w, w.boxes[b].x0, w.boxes[b].y0, w.boxes[b].x1, w.boxes[b].y1)


def _bar(w: World, x0: int, y0: int, x1: int, y1: int) -> None:
    if w.bar_count == BOXES:
        set_box(w.bars[0], -FAR, -FAR, FAR, FAR)
    else:
        set_box(w.bars[w.bar_count], x0, y0, x1, y1)
        w.bar_count += 1


def bears(w: World, d: int, legs: int, weight: float) -> bool:
    """Whether the deck and the ship take this much more."""
    return weight <= spare_weight(w, d, legs)


def spare_weight(w: World, d: int, legs: int) -> float:
    spare = 1e18
    for leg in range(w.first_call, w.call_count):
        if has(legs, leg):
            spare = min(spare, w.decks[d].max_weight - w.deck_weight[leg, d], w.max_cargo_weight - w.totals[leg, 0])
    return spare + 1e-7


def fits(w: World, it: Record) -> bool:
    """Whether an item that is known to lie on its deck's floor may be added. Angled slots are the checker's."""
    d, lot = it.deck, w.lots[it.lot]
    x0, y0, x1, y1 = it.x0 + TOUCH, it.y0 + TOUCH, it.x1 - TOUCH, it.y1 - TOUCH
    if (lot.stock < 1 and not it.tail) or not bears(w, d, it.legs, lot.weight):
        return False
    for i in range(w.now.count[d]):
        other = w.now.items[d, i]
        if other.legs & it.legs and overlaps(other, x0, y0, x1, y1) and not _excused(w, it, other):
            return False
    for i in range(w.now.walkway_count[d]):
        if x0 - w.decks[d].walkway_width < w.now.walkways[d, i] < x1:
            return False
    find_bars(w, lot.kind, d, it.legs, it.level)
    barred = False
    for b in range(w.bar_count):
        barred |= overlaps(w.bars[b], x0, y0, x1, y1)
    return not barred


def _excused(w: World, it: Record, other: Record) -> bool:
    """Whether two boxes that overlap may stand all the same. When room is tight, a unit aboard keeps only its body."""
    if other.hold == ABOARD and not other.tail:
        dx, dy = other.inset_x + TOUCH, other.inset_y + TOUCH
        return w.tight > 0 and not overlaps(other, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
    return w.op == Op.ADMIT.value and (it.heading != 0 or other.heading != 0)
