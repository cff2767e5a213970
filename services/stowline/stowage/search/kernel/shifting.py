"""Steps for the looser rules: continuing cargo is driven off and on again, to its place or to another."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import below, bit_count, chance, has, move_of, overlaps
from stowline.stowage.search.kernel.checking import all_have_ways
from stowline.stowage.search.kernel.edits import complete, forget_ways, has_room, replace, shiftable, undo
from stowline.stowage.search.kernel.placing import choose_place
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.records import MOVES, NONE, Item
from stowline.stowage.search.kernel.refill import any_call, any_kind, choose_lot, settle, window_level
from stowline.stowage.search.kernel.space import bears, find_spaces, open_window, spare_weight
from stowline.stowage.search.kernel.state import Neighbour, World


def reshift(w: World, hole: Neighbour) -> None:
    """At one call, shift all the continuing cargo in a box, or none of it."""
    d, call, shifting = hole.index, any_call(w, (1 << (w.rules.call_count - 1)) - 2), chance(w, 0.4)
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        wanted = it.shifted | (call & shiftable(it)) if shifting else it.shifted & ~call
        if wanted != it.shifted and overlaps(it, hole.x0, hole.y0, hole.x1, hole.y1):
            _set_shifts(w, d, i, wanted)


def unshift(w: World, calls: int) -> None:
    """Leave every unit that is shifted at one of these calls in its place, if it blocks nothing there."""
    for _ in range(2):  # A unit may be shifted only for the sake of another that need not be.
        for d in range(w.ship.deck_count):
            for i in range(w.now.count[d]):
                for call in range(w.rules.call_count):
                    if has(w.now.items[d, i].shifted & calls, call):
                        begin_step(w)
                        _set_shifts(w, d, i, w.now.items[d, i].shifted & ~(1 << call))
                        if not all_have_ways(w):
                            undo(w, 0)


def _set_shifts(w: World, d: int, i: int, calls: int) -> None:
    if has_room(w, d) and 2 + 2 * bit_count(calls) <= MOVES:
        it, old = w.window.spare, w.now.items[d, i]
        w.window.spare = old
        it.shifted = calls
        complete(w, it)
        _keep_ways(it, old)
        replace(w, i, it)


def _keep_ways(it: Item, old: Item) -> None:
    """Those of the operations that it still moves in."""
    forget_ways(it)
    operation = 0
    while it.moves >> operation:
        if has(it.moves & old.moves, operation):
            new, was = move_of(it, operation), move_of(old, operation)
            it.way[new], it.turn[new] = old.way[was], old.turn[was]
        operation += 1


def relocate(w: World, here: Neighbour, there: Neighbour) -> bool:
    """Give a unit one place up to a call and another, in `there`, after it. False if the step must be undone.

    It is a unit from ashore, which starts in `here`, or one that stands near it.
    """
    d = here.index
    open_hole(w, here)
    index = _new_head(w) if chance(w, 0.5) else _cut_head(w)
    if index == NONE:
        return False
    head = w.now.items[d, index]
    lot, twin, hold, legs = head.lot, head.twin, head.hold, w.window.tail_legs
    open_hole(w, there)
    level = window_level(w, legs)
    find_spaces(w, w.cargo.lots[lot].kind, legs, level)
    if not has_room(w, there.index) or not bears(w, there.index, legs, w.cargo.lots[lot].weight):
        return False
    if not choose_place(w, lot, legs, level):
        return False
    w.window.draft.twin, w.window.draft.tail, w.window.draft.hold = twin, 1, hold
    complete(w, w.window.draft)
    return settle(w, w.window.draft)


def _new_head(w: World) -> int:
    d, k = w.window.deck, any_kind(w, w.sums.missing > 0, 1 << w.window.deck)
    call = 0 if k == NONE else any_call(w, w.cargo.kinds[k].legs & (w.cargo.kinds[k].legs << 1))
    if call == 0 or not has_room(w, d):
        return NONE
    legs = w.cargo.kinds[k].legs & (call - 1)
    w.window.tail_legs = w.cargo.kinds[k].legs & ~legs
    level = window_level(w, legs)
    find_spaces(w, k, legs, level)
    lot = choose_lot(w, w.cargo.kinds[k], spare_weight(w, d, legs))
    if lot == NONE or not choose_place(w, lot, legs, level):
        return NONE
    w.task.twins += w.task.threads
    w.window.draft.twin = w.task.twins
    complete(w, w.window.draft)
    return w.now.count[d] - 1 if settle(w, w.window.draft) else NONE


def _cut_head(w: World) -> int:
    d = w.window.deck
    index = w.window.near[below(w, w.window.near_count)].index if w.window.near_count else NONE
    if index == NONE or not has_room(w, d):
        return NONE
    w.window.spare = w.now.items[d, index]
    it = w.window.spare
    call = any_call(w, shiftable(it))
    if call == 0 or it.twin or it.excused:
        return NONE
    w.task.twins += w.task.threads
    w.window.tail_legs = it.legs & ~(call - 1)
    it.twin, it.legs, it.shifted = w.task.twins, it.legs & (call - 1), it.shifted & (call - 1)
    complete(w, it)
    _keep_ways(it, w.now.items[d, index])
    replace(w, index, it)
    return index if not w.window.style.careful or all_have_ways(w) else NONE


def open_hole(w: World, hole: Neighbour) -> None:
    """Open a window on a hole and the slack around it."""
    dx, dy = 2500 + below(w, 4000), 1200 + below(w, 1500)
    open_window(w, hole.index, hole.x0 - dx, hole.y0 - dy, hole.x1 + dx, hole.y1 + dy)
