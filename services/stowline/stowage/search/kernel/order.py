"""An order in which a call's units drive off one by one, each past all that is still parked.

Loading is the discharge of the next leg's stow, run backwards. A unit that leaves blocks nothing, so taking whichever
unit has a way never spoils the order.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import body_on, has, overlaps, rests_on, span_overlaps
from stowline.stowage.search.kernel.lattice import (
    NO_GATE,
    end_column,
    exit_gate,
    first_column,
    flood,
    gate,
    lay_out,
    paint_body,
    paint_span,
    rows_between,
)
from stowline.stowage.search.kernel.route import add_point, layer, trace_back, trace_item, trace_mouth
from stowline.stowage.search.kernel.state import ABOARD, ITEMS, NEARBY, RAMPS, Record, World

GONE, STAYING, WAITING, NEXT = 0, 1, 2, 3
"""A unit that is NEXT is waiting beside floor that a way leads to."""
NEAR_ALONG, NEAR_ACROSS = 7000, 3000
STUCK = -1
STOW_PANEL = -1
"""The `deck` of a turn that stows the panel `index`."""


def can_be_worked(w: World) -> bool:
    """Whether the calls that a step touched still have an order, for all units but those aboard.

    With `w.strict` at NEARBY, only the units near the change count. That finds most deadlocks, for far less work.
    """
    w.tracing = 0
    for call in range(w.first_call, w.call_count):
        for leg in range(max(call - 1, w.first_call), min(call + 1, w.call_count - 1)):
            if has(w.touched_calls, call) and not find_order(w, call, leg, True):
                return False
    return True


def find_order(w: World, call: int, leg: int, checking: bool) -> bool:
    """Fill `w.turns` with the discharge, at a call, of the stow on a leg. A check ends at the first stuck unit."""
    w.turn_count = w.point_count = w.waiting = 0
    for p in range(w.panel_count):
        w.hanging[p] = w.now.levels[leg, p]
    for reach in range(w.reach_count):
        w.way_open[reach] = w.quay_ramps
        w.waiting_on[reach] = 0
    for d in range(w.deck_count):
        for i in range(w.now.count[d]):
            it = w.now.items[d, i]
            w.parked[d, i] = STAYING if has(it.legs, leg) and has(it.stays, call) else GONE
            if has(it.legs, leg) and not has(it.stays, call) and (not checking or _concerned(w, it)):
                w.parked[d, i] = WAITING
                w.waiting += 1
                w.waiting_on[it.reach] |= 1 << d
    while w.waiting:
        before = w.waiting
        opened = False
        for d in range(w.deck_count):
            opened |= _clear_deck(w, call, d)
        if w.waiting == before and not opened and not _stow_idle_panels(w) and _give_up_one(w, call) and checking:
            return False
    return True


def _concerned(w: World, it: Record) -> bool:
    box = w.touched[it.deck]
    if w.strict == NEARBY:
        x0, y0, x1, y1 = box.x0 - NEAR_ALONG, box.y0 - NEAR_ACROSS, box.x1 + NEAR_ALONG, box.y1 + NEAR_ACROSS
        return has(w.touched_decks, it.deck) and overlaps(it, x0, y0, x1, y1)
    # Tall cargo waits for the panels above it to be cleared, and their cargo may wait for it.
    return w.touched_decks & w.decks[it.deck].storeys != 0


def _clear_deck(w: World, call: int, d: int) -> bool:
    """Drive off all that can leave a deck, then look for ways through it. True if a new one opened."""
    moved = True
    while moved:
        moved = (w.tracing > 0 and _wave(w, call, d, False)) or _wave(w, call, d, True)
        moved = moved or _back_out(w, call, d) or _manoeuvre(w, call, d)
    opened = False
    for reach in range(w.reach_count):
        closed = w.decks[d].exits & w.usable[call] & w.reaches[reach].ramps & ~w.way_open[reach]
        entered = _entered(w, call, reach, d, -1) if closed and w.waiting_on[reach] & w.decks[d].beyond else 0
        if entered:
            _survey(w, reach, d, 0, entered)
        for m in range(w.lattice.mouth_count if entered else 0):
            ramp = w.lattice.mouth_ramp[m]
            found = exit_gate(w, reach, m) if has(closed, ramp) else NO_GATE
            if found != NO_GATE:
                w.way_open[reach] |= 1 << ramp
                opened = True
                if w.tracing:
                    w.ways[reach, ramp].start = w.point_count
                    trace_mouth(w, reach, m, found % 64, True)
                    w.way_from[reach, ramp] = trace_back(w, reach, entered, found)
                    w.ways[reach, ramp].end = w.point_count
    return opened


def _wave(w: World, call: int, d: int, sideways: bool) -> bool:
    """Drive off the units that have a way now. When routes are wanted, sliding sideways is a last resort."""
    before = w.waiting
    for reach in range(w.reach_count):
        entered = _entered(w, call, reach, d, -1) if has(w.waiting_on[reach], d) else 0
        level, left = -1, False
        for i in range(w.now.count[d] if entered else 0):
            it = w.now.items[d, i]
            if it.reach != reach or w.parked[d, i] < WAITING:
                continue
            if it.level != level:
                level = it.level
                _survey(w, reach, d, level, entered)
            if it.heading != 0 or not _leaves(w, d, i, entered, gate(w, it, sideways, True)):
                left = True
                w.parked[d, i] = NEXT if sideways and _beside_way(w.lattice, it) else WAITING
            elif w.tracing and sideways:
                return True
        if entered and not left:
            w.waiting_on[reach] &= ~(1 << d)
    return w.waiting < before


def _beside_way(lattice: Record, it: Record) -> bool:
    dx, dy = lattice.half_length + 2 * lattice.step, lattice.half_width + 2 * lattice.pitch
    reached = 0
    for j in range(first_column(lattice, it.x0 - dx), end_column(lattice, it.x1 + dx)):
        reached |= lattice.reached[j]
    for m in range(lattice.mouth_count):
        if it.x0 - dx < lattice.mouth_x[m] < it.x1 + dx:
            return True
    return reached & rows_between(lattice, it.y0 - dy, it.y1 + dy) != 0


def _manoeuvre(w: World, call: int, d: int) -> bool:
    """Drive off units that need the floor that they stand on to get to a way. Each takes a survey of its own."""
    before = w.waiting
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if w.parked[d, i] == NEXT and not (w.tracing and w.waiting < before):
            w.parked[d, i] = GONE
            entered = _entered(w, call, it.reach, d, i)
            _survey(w, it.reach, d, it.level, entered)
            w.parked[d, i] = WAITING
            _leaves(w, d, i, entered, gate(w, it, True, False))
    return w.waiting < before


def _leaves(w: World, d: int, i: int, entered: int, found: int) -> bool:
    start = w.point_count
    if found == NO_GATE or not _slides_to(w, d, i, found):
        return False
    ramp = trace_back(w, w.now.items[d, i].reach, entered, found) if w.tracing else 0
    _take_turn(w, d, i, ramp, start)
    return True


def _entered(w: World, call: int, reach: int, d: int, but: int) -> int:
    """The ramps by which a class can leave a deck for the quay now. The item `but` on it does not count as parked."""
    entered = w.way_open[reach] & w.usable[call] & w.reaches[reach].ramps & w.decks[d].entries
    return entered & ~_swept(w, entered, d, but)


def _swept(w: World, ramps: int, d: int, but: int) -> int:
    swept = 0
    for other in range(w.deck_count):
        for ramp in range(RAMPS if w.decks[other].sweeps & ramps else 0):
            for i in range(w.now.count[other] if has(w.decks[other].sweeps & ramps, ramp) else 0):
                counts = w.parked[other, i] != GONE and (other != d or i != but)
                if counts and body_on(w, w.ramps[ramp].sweep, w.now.items[other, i]):
                    swept |= 1 << ramp
    return swept


def _survey(w: World, reach: int, d: int, level: int, entered: int) -> None:
    lay_out(w, reach, d)
    for i in range(w.now.count[d]):
        if w.parked[d, i] != GONE:
            paint_body(w.lattice, w.now.items[d, i], w.drive_clearance if w.parked[d, i] == STAYING else 0)
    for p in range(w.panel_count):
        if _panel_bars(w, p, reach, d, level):
            paint_span(w, w.panels[p].boxes)
    if w.tracing:
        layer(w, reach, entered)
    else:
        flood(w, reach, entered)


def _panel_bars(w: World, p: int, reach: int, d: int, level: int) -> bool:
    if w.panels[p].deck == d:
        return w.hanging[p] != level
    return w.decks[w.panels[p].deck].host == d and 0 < w.hanging[p] < w.reaches[reach].needs


def _take_turn(w: World, d: int, i: int, ramp: int, start: int) -> None:
    if d != STOW_PANEL:
        w.parked[d, i] = GONE
        w.waiting -= 1
    if w.turn_count < ITEMS:
        turn = w.turns[w.turn_count]
        turn.deck, turn.index, turn.ramp, turn.points.start, turn.points.end = d, i, ramp, start, w.point_count
        w.turn_count += 1


def _back_out(w: World, call: int, d: int) -> bool:
    """Drive off a unit that stands so near a mouth that the lattice has no point between them."""
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if w.parked[d, i] < WAITING or it.heading != 0:
            continue
        ramps = w.way_open[it.reach] & w.usable[call] & w.reaches[it.reach].ramps & w.decks[d].entries
        for ramp in range(RAMPS if ramps else 0):
            if has(ramps, ramp) and _backs_out(w, d, i, ramp):
                return True
    return False


def _backs_out(w: World, d: int, i: int, ramp: int) -> bool:
    it, mouth = w.now.items[d, i], w.ramps[ramp].far
    x, y, length = (it.x0 + it.x1) / 2, (it.y0 + it.y1) / 2, it.x1 - it.x0 - 2 * it.inset_x
    play = max(0.0, (w.ramps[ramp].width - (it.y1 - it.y0 - 2 * it.inset_y)) / 2)
    to_x, to_y = mouth.x + mouth.ahead * length / 2, max(mouth.y - play, min(y, mouth.y + play))
    if abs(to_x - x) > 3 * length + 3000:
        return False
    for turn in (x, to_x, x - it.inset_x, x + it.inset_x):
        if _slides(w, d, i, x, y, turn, y) and _slides(w, d, i, turn, y, turn, to_y):  # noqa: SIM102
            if _slides(w, d, i, turn, to_y, to_x, to_y) and not _swept(w, 1 << ramp, d, i):
                start = w.point_count
                add_point(w, x, y)
                add_point(w, turn, y)
                add_point(w, turn, to_y)
                _take_turn(w, d, i, ramp, start)
                return True
    return False


def _slides_to(w: World, d: int, i: int, found: int) -> bool:
    """Trace an item to its gate, if nothing is in between."""
    start, points = w.point_count, w.points
    trace_item(w, w.now.items[d, i], found)
    for n in range(start + 1, w.point_count):
        if not _slides(w, d, i, points[n - 1, 0] * 1.0, points[n - 1, 1] * 1.0, points[n, 0] * 1.0, points[n, 1] * 1.0):
            w.point_count = start
            return False
    return True


def _slides(w: World, d: int, i: int, from_x: float, from_y: float, to_x: float, to_y: float) -> bool:
    """Whether an item's body touches nothing between two centres on one line."""
    it, deck = w.now.items[d, i], w.decks[d]
    dx, dy = (it.x1 - it.x0) / 2 - it.inset_x - 2.5, (it.y1 - it.y0) / 2 - it.inset_y - 2.5
    x0, x1 = round(min(from_x, to_x) - dx), round(max(from_x, to_x) + dx)
    y0, y1 = round(min(from_y, to_y) - dy), round(max(from_y, to_y) + dy)
    if x0 < deck.x0 or x1 > deck.x1 or y0 < deck.y0 or y1 > deck.y1:
        return False
    for j in range(w.now.count[d]):
        if j != i and w.parked[d, j] != GONE and _body_within(w, d, j, x0, y0, x1, y1):
            return False
    for p in range(w.panel_count):
        if _panel_bars(w, p, it.reach, d, it.level) and span_overlaps(w, w.panels[p].boxes, x0, y0, x1, y1):
            return False
    return not span_overlaps(w, w.reaches[it.reach].bars[d], x0, y0, x1, y1)


def _body_within(w: World, d: int, i: int, x0: int, y0: int, x1: int, y1: int) -> bool:
    it = w.now.items[d, i]
    dy = it.inset_y - (w.drive_clearance if w.parked[d, i] == STAYING else 0)
    return overlaps(it, x0 + it.inset_x, y0 + dy, x1 - it.inset_x, y1 - dy)


def _stow_idle_panels(w: World) -> bool:
    """Stow the empty panels of each hoistable deck that has nothing more to discharge."""
    stowed = False
    for p in range(w.panel_count):
        d, idle = w.panels[p].deck, w.hanging[p] > 0
        for i in range(w.now.count[d] if idle else 0):
            on_it = w.parked[d, i] == STAYING and rests_on(w, w.panels[p].boxes, w.now.items[d, i])
            idle &= w.parked[d, i] < WAITING and not on_it
        if idle:
            w.hanging[p] = 0
            _take_turn(w, STOW_PANEL, p, 0, w.point_count)
            stowed = True
    return stowed


def _give_up_one(w: World, call: int) -> bool:
    """Mark as stuck the unit beside a way that is nearest to an open mouth. True unless it is aboard already."""
    best, best_deck, best_index = 1e30, 0, 0
    for d in range(w.deck_count):
        for i in range(w.now.count[d]):
            if w.parked[d, i] >= WAITING:
                far = _from_open_mouth(w, call, w.now.items[d, i]) + (0 if w.parked[d, i] == NEXT else 1e6)
                if far < best:
                    best, best_deck, best_index = far, d, i
    _take_turn(w, best_deck, best_index, STUCK, w.point_count)
    return w.now.items[best_deck, best_index].hold != ABOARD


def _from_open_mouth(w: World, call: int, it: Record) -> float:
    ramps = w.way_open[it.reach] & w.usable[call] & w.reaches[it.reach].ramps & w.decks[it.deck].entries
    nearest = 1e9 + it.deck
    for ramp in range(RAMPS if ramps else 0):
        mouth = w.ramps[ramp].far
        if has(ramps, ramp):
            along = (it.x0 + it.x1) / 2 - mouth.x - mouth.ahead * (it.x1 - it.x0) / 2
            nearest = min(nearest, abs(along) / 3 + abs((it.y0 + it.y1) / 2 - mouth.y))
    return nearest
