"""Steps for the looser rules: continuing cargo is driven off and on again, to its place or to another."""

from __future__ import annotations

from stowline.stowage.search.kernel.access import all_have_ways
from stowline.stowage.search.kernel.basics import below, chance, overlaps
from stowline.stowage.search.kernel.ledger import complete, has_room, replace, shiftable, undo
from stowline.stowage.search.kernel.order import can_be_worked
from stowline.stowage.search.kernel.refill import (
    NONE,
    any_call,
    any_kind,
    choose_lot,
    choose_place,
    settle,
    window_level,
)
from stowline.stowage.search.kernel.space import bears, find_spaces, open_window, spare_weight
from stowline.stowage.search.kernel.state import Record, World


def reshift(w: World, hole: Record) -> None:
    """At one call, shift all the continuing cargo in a box, or none of it."""
    d, call, shifting = hole.index, any_call(w, (1 << (w.call_count - 1)) - 2), chance(w, 0.4)
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        wanted = it.shifted | (call & shiftable(it)) if shifting else it.shifted & ~call
        if wanted != it.shifted and overlaps(it, hole.x0, hole.y0, hole.x1, hole.y1):
            _set_shifts(w, d, i, wanted)


def unshift(w: World) -> None:
    """Leave every shifted unit in its place that blocks nothing there."""
    for d in range(w.deck_count):
        for i in range(w.now.count[d]):
            for call in range(w.call_count):
                if w.now.items[d, i].shifted >> call & 1:
                    w.log_count = w.touched_calls = w.touched_decks = 0
                    _set_shifts(w, d, i, w.now.items[d, i].shifted & ~(1 << call))
                    if not all_have_ways(w) or not can_be_worked(w):
                        undo(w, 0)


def _set_shifts(w: World, d: int, i: int, calls: int) -> None:
    if has_room(w, d):
        w.spare = w.now.items[d, i]
        w.spare.shifted = calls
        complete(w, w.spare)
        replace(w, i, w.spare)


def relocate(w: World, here: Record, there: Record) -> bool:
    """Give a unit one place up to a call and another, in `there`, after it. False if the step must be undone.

    It is a unit from ashore, which starts in `here`, or one that stands near it.
    """
    d = here.index
    open_hole(w, here)
    index = _new_head(w) if chance(w, 0.5) else _cut_head(w)
    if index == NONE:
        return False
    head = w.now.items[d, index]
    lot, twin, hold, legs = head.lot, head.twin, head.hold, w.tail_legs
    open_hole(w, there)
    level = window_level(w, legs)
    find_spaces(w, w.lots[lot].kind, legs, level)
    if not has_room(w, there.index) or not bears(w, there.index, legs, w.lots[lot].weight):
        return False
    if not choose_place(w, lot, legs, level):
        return False
    w.draft.twin, w.draft.tail, w.draft.hold = twin, 1, hold
    complete(w, w.draft)
    return settle(w, w.draft)


def _new_head(w: World) -> int:
    d, k = w.window_deck, any_kind(w, w.missing > 0, 1 << w.window_deck)
    call = 0 if k == NONE else any_call(w, w.kinds[k].legs & (w.kinds[k].legs << 1))
    if call == 0 or not has_room(w, d):
        return NONE
    legs = w.kinds[k].legs & (call - 1)
    w.tail_legs = w.kinds[k].legs & ~legs
    level = window_level(w, legs)
    find_spaces(w, k, legs, level)
    lot = choose_lot(w, w.kinds[k], spare_weight(w, d, legs))
    if lot == NONE or not choose_place(w, lot, legs, level):
        return NONE
    w.twins += 1
    w.draft.twin = w.twins
    complete(w, w.draft)
    return w.now.count[d] - 1 if settle(w, w.draft) else NONE


def _cut_head(w: World) -> int:
    d = w.window_deck
    index = w.near[below(w, w.near_count)].index if w.near_count else NONE
    if index == NONE or not has_room(w, d):
        return NONE
    w.spare = w.now.items[d, index]
    it = w.spare
    call = any_call(w, shiftable(it))
    if call == 0 or it.twin or it.excused:
        return NONE
    w.twins += 1
    w.tail_legs = it.legs & ~(call - 1)
    it.twin, it.legs, it.shifted = w.twins, it.legs & (call - 1), it.shifted & (call - 1)
    complete(w, it)
    replace(w, index, it)
    return index if not w.style.careful or all_have_ways(w) else NONE


def open_hole(w: World, hole: Record) -> None:
    """Open a window on a hole and the slack around it."""
    dx, dy = 2500 + below(w, 4000), 1200 + below(w, 1500)
    open_window(w, hole.index, hole.x0 - dx, hole.y0 - dy, hole.x1 + dx, hole.y1 + dy)
