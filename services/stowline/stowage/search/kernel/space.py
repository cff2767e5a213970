"""Where a slot may stand: what bars it, and the largest empty boxes in a window of a deck."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has, is_aboard, overlaps, set_box
from stowline.stowage.search.kernel.nearby import find_near
from stowline.stowage.search.kernel.records import BOXES, FAR, NONE, PER_DECK, Box, Item, Kind, Span
from stowline.stowage.search.kernel.state import REFUSALS, SPACE_LISTS, SPACES, Spaces, World

TOUCH = 2
"""Plans round to the millimetre, so slots read from one may seem to overlap by this much."""


def open_window(w: World, d: int, x0: int, y0: int, x1: int, y1: int) -> None:
    """Gather the items, walkways and edges that reach into a box."""
    deck = w.ship.decks[d]
    x0, y0, x1, y1 = max(x0, deck.x0), max(y0, deck.y0), min(x1, deck.x1), min(y1, deck.y1)
    set_box(w.window, x0, y0, x1, y1)
    w.window.deck = d
    w.window.refusal_count = w.window.near_count = w.window.list_count = 0
    for n in range(find_near(w, w.strips.found, d, x0, y0, x1, y1)):
        i = w.strips.found.indices[n]
        it = w.now.items[d, i]
        add_neighbour(w, it.x0, it.y0, it.x1, it.y1, it.legs, i)
    for i in range(w.now.walkway_count[d]):
        x = w.now.walkways[d, i]
        if x < x1 and x + deck.walkway_width > x0:
            add_neighbour(w, x, deck.y0, x + deck.walkway_width, deck.y1, -1, NONE)
    for b in range(deck.edges.start, deck.edges.end):
        box = w.ship.boxes[b]
        if overlaps(box, x0, y0, x1, y1):
            add_neighbour(w, box.x0, box.y0, box.x1, box.y1, -1, NONE)


def add_neighbour(w: World, x0: int, y0: int, x1: int, y1: int, legs: int, index: int) -> None:
    if w.window.near_count == 2 * PER_DECK:
        set_box(w.window, 0, 0, 0, 0)  # An unseen neighbour could be overlapped, so nothing more may be placed.
        w.window.list_count = 0
        return
    near = w.window.near[w.window.near_count]
    near.x0, near.y0, near.x1, near.y1, near.legs, near.index = x0, y0, x1, y1, legs, index
    w.window.near_count += 1


def carve(w: World, empty: Spaces, box: Box, length: int, width: int) -> None:
    """Take a box out of a list of largest empty boxes, keeping those that hold length by width."""
    spaces, kept, cut = empty.boxes, 0, 0
    for i in range(empty.count):
        s = spaces[i]
        if not overlaps(s, box.x0, box.y0, box.x1, box.y1):
            spaces[kept] = s
            kept += 1
            continue
        if box.x0 - s.x0 >= length:
            set_box(w.window.pieces[cut], s.x0, s.y0, box.x0, s.y1)
            cut += 1
        if s.x1 - box.x1 >= length:
            set_box(w.window.pieces[cut], box.x1, s.y0, s.x1, s.y1)
            cut += 1
        if box.y0 - s.y0 >= width:
            set_box(w.window.pieces[cut], s.x0, s.y0, s.x1, box.y0)
            cut += 1
        if s.y1 - box.y1 >= width:
            set_box(w.window.pieces[cut], s.x0, box.y1, s.x1, s.y1)
            cut += 1
    for i in range(cut):
        piece, inside = w.window.pieces[i], False
        for j in range(i + 1, cut):
            inside |= _within(piece, w.window.pieces[j])
        for j in range(0 if inside else kept):
            inside |= _within(piece, spaces[j])
        if not inside and kept < SPACES:
            spaces[kept] = piece
            kept += 1
    empty.count = kept


def _within(a: Box, b: Box) -> bool:
    return (a.x0 >= b.x0) & (a.x1 <= b.x1) & (a.y0 >= b.y0) & (a.y1 <= b.y1)


def empty_on(w: World, legs: int) -> Spaces:
    """The window's empty boxes on these legs, brought up to date."""
    window, s = w.window, 0
    while s < window.list_count and window.lists[s].legs != legs:
        s += 1
    if s == window.list_count:
        s = min(s, SPACE_LISTS - 1)
        window.list_count = s + 1
        window.lists[s].legs, window.lists[s].count, window.lists[s].seen = legs, 1, 0
        set_box(window.lists[s].boxes[0], window.x0, window.y0, window.x1, window.y1)
    empty = window.lists[s]
    for i in range(empty.seen, window.near_count):
        if window.near[i].legs & legs and empty.count:
            carve(w, empty, window.near[i], w.cargo.least_length, w.cargo.least_width)
    empty.seen = window.near_count
    return empty


def find_spaces(w: World, k: int, legs: int, level: int) -> None:
    """Fill `window.spaces` with the empty boxes in which a kind may stand."""
    kind, empty, spaces = w.cargo.kinds[k], empty_on(w, legs), w.window.spaces
    spaces.count = 0
    for i in range(empty.count):
        s = empty.boxes[i]
        if s.x1 - s.x0 >= kind.length and s.y1 - s.y0 >= kind.width:
            spaces.boxes[spaces.count] = s
            spaces.count += 1
    if spaces.count:
        find_bars(w, k, w.window.deck, legs, level)
        for b in range(w.window.bar_count):
            carve(w, spaces, w.window.bars[b], kind.length, kind.width)
    for r in range(w.window.refusal_count if spaces.count else 0):
        refusal = w.window.refusals[r]
        as_long = 5 * kind.length >= 4 * (refusal.x1 - refusal.x0)
        if refusal.stays & kind.stays or (refusal.moves & kind.moves and as_long):
            carve(w, spaces, refusal, kind.length, kind.width)


def refuse(w: World, it: Item, operation: int) -> None:
    if w.window.refusal_count < REFUSALS and it.deck == w.window.deck:
        refusal = w.window.refusals[w.window.refusal_count]
        set_box(refusal, it.x0, it.y0, it.x1, it.y1)
        refusal.stays, refusal.moves = it.stays & 1 << operation, it.moves & 1 << operation
        w.window.refusal_count += 1


def find_bars(w: World, k: int, d: int, legs: int, level: int) -> None:
    """Fill `w.window.bars` with what bars this kind alone: areas, panels, and dangerous goods to keep away from."""
    kind, deck = w.cargo.kinds[k], w.ship.decks[d]
    w.window.bar_count = 0
    _bar_span(w, kind.bars[d])
    if kind.needs > deck.clear - level or not has(kind.decks, d):
        _bar(w, -FAR, -FAR, FAR, FAR)
    for p in range(deck.panels.start, deck.panels.end):
        wrong = level == 0
        for leg in range(w.rules.call_count):
            wrong |= has(legs, leg) and w.now.levels[leg, p] != level
        if wrong:
            _bar_span(w, w.ship.panels[p].boxes)
    for p in range(deck.overhead.start, deck.overhead.end):
        low = False
        for leg in range(w.rules.first_call, w.rules.call_count):
            low |= has(legs, leg) and 0 < w.now.levels[leg, p] < kind.needs
        if low:
            _bar_span(w, w.ship.panels[p].boxes)
    if kind.hazard:
        _bar_hazards(w, kind, d, legs)


def _bar_hazards(w: World, kind: Kind, d: int, legs: int) -> None:
    lot = w.cargo.lots[kind.lots.start]
    for other in range(w.ship.deck_count):
        for i in range(w.now.count[other]):
            it = w.now.items[other, i]
            hazard = w.cargo.kinds[w.cargo.lots[it.lot].kind].hazard
            separation = w.cargo.separation[kind.hazard, hazard]
            along, across = w.cargo.apart[separation, d, other, 0], w.cargo.apart[separation, d, other, 1]
            if it.legs & legs and along + across > 0:
                dx, dy = along - it.inset_x - lot.inset_x, across - it.inset_y - lot.inset_y
                _bar(w, it.x0 - dx, it.y0 - dy, it.x1 + dx, it.y1 + dy)


def _bar_span(w: World, span: Span) -> None:
    for b in range(span.start, span.end):
        _bar(w, w.ship.boxes[b].x0, w.ship.boxes[b].y0, w.ship.boxes[b].x1, w.ship.boxes[b].y1)


def _bar(w: World, x0: int, y0: int, x1: int, y1: int) -> None:
    if w.window.bar_count == BOXES:
        set_box(w.window.bars[0], -FAR, -FAR, FAR, FAR)
    else:
        set_box(w.window.bars[w.window.bar_count], x0, y0, x1, y1)
        w.window.bar_count += 1


def bears(w: World, d: int, legs: int, weight: float) -> bool:
    """Whether the deck and the ship take this much more."""
    return weight <= spare_weight(w, d, legs)


def spare_weight(w: World, d: int, legs: int) -> float:
    spare = 1e18
    for leg in range(w.rules.first_call, w.rules.call_count):
        if has(legs, leg):
            spare = min(
                spare,
                w.ship.decks[d].max_weight - w.sums.deck_weight[leg, d],
                w.ship.max_cargo_weight - w.sums.totals[leg, 0] - w.sums.withheld[leg],
            )
    return spare + 1e-7


def fits(w: World, it: Item, given: bool) -> bool:
    """Whether an item that is known to lie on its deck's floor may be added. `given`: by a plan or a pin."""
    d, lot = it.deck, w.cargo.lots[it.lot]
    x0, y0, x1, y1 = it.x0 + TOUCH, it.y0 + TOUCH, it.x1 - TOUCH, it.y1 - TOUCH
    if (lot.stock < 1 and not it.tail) or not bears(w, d, it.legs, lot.weight):
        return False
    for n in range(find_near(w, w.strips.found, d, x0, y0, x1, y1)):
        other = w.now.items[d, w.strips.found.indices[n]]
        if other.legs & it.legs and not _may_overlap(it, other, given):
            return False
    for i in range(w.now.walkway_count[d]):
        if x0 - w.ship.decks[d].walkway_width < w.now.walkways[d, i] < x1:
            return False
    find_bars(w, lot.kind, d, it.legs, it.level)
    barred = False
    for b in range(w.window.bar_count):
        barred |= overlaps(w.window.bars[b], x0, y0, x1, y1)
    return not barred


def _may_overlap(it: Item, other: Item, given: bool) -> bool:
    """A unit keeps its mark if that clears the body of a neighbour aboard. Angled slots are the checker's to judge."""
    if is_aboard(other):
        dx, dy = other.inset_x + TOUCH, other.inset_y + TOUCH
        if (given or it.mark >= 0) and not overlaps(other, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy):
            return True
    return given and (it.heading != 0 or other.heading != 0)
