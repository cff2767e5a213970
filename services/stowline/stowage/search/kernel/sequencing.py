"""Find the order of work for a whole stow, with no ways known: for a previous plan, and for the crew's lists.

A unit that leaves blocks nothing, so taking whichever unit has a way never spoils the order. Cheap searches come
first, and dearer ones only when no unit can leave.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has, move_of, overlaps
from stowline.stowage.search.kernel.queueing import form_queue, give_turn, item_of, slides, waits_for_panels, way_out
from stowline.stowage.search.kernel.records import FREE, LATE, NONE
from stowline.stowage.search.kernel.state import QUICK, SLIDE, TIGHT, World

LOST_SINGLY = 3


def sequence_deck(w: World, operation: int, d: int, may_slide: bool) -> None:
    """Fill the queue with a turn for each waiting item. One that is stuck has no way, and is taken as gone."""
    if not _sequence(w, operation, d, may_slide, False) and may_slide:
        # If some must slide anyway, they do so before the panels are stowed, and so hold up nobody above them.
        _sequence(w, operation, d, may_slide, True)


def _sequence(w: World, operation: int, d: int, may_slide: bool, slide_early: bool) -> bool:
    """False if it had to wait for the panels, and a unit then slid or was stuck."""
    queue, now, clean, lost = w.queue, LATE, True, 0
    form_queue(w, operation, d)
    queue.clock = 0.0
    while queue.waiting_count:
        if _release_steered(w, now) or (slide_early and _release_one_sliding(w, now, may_slide)):
            lost = 0
            continue
        if now == LATE and waits_for_panels(w):
            now, queue.clock = 2 * LATE, LATE
            _wake(w, NONE)
            continue
        clean = now == LATE
        if not clean and may_slide and not slide_early:
            return False
        if not _release_one_sliding(w, now, may_slide):
            _take_turn(w, _least_loss(w, now), NONE)
            lost += 1 if may_slide or lost < LOST_SINGLY else 1 + _give_up_nearest(w, lost // 2)
    return clean


def _give_up_nearest(w: World, most: int) -> int:
    """A part of the deck seems cut off. To search again after each unit that is given up would take seconds."""
    queue = w.queue
    for count in range(most):
        chosen, least = NONE, math.inf
        for n in range(queue.waiting_count):
            entry = queue.entries[queue.waiting[n]]
            it = item_of(w, entry)
            if it.hold == FREE and not w.cargo.kinds[w.cargo.lots[it.lot].kind].must and entry.distance < least:
                chosen, least = n, entry.distance
        if chosen == NONE:
            return count
        _take_turn(w, chosen, NONE)
    return most


def _release_steered(w: World, now: float) -> bool:
    """All that can leave by a quick search, or else the first that can by a dearer one."""
    queue, before = w.queue, w.queue.waiting_count
    for effort in range(QUICK, TIGHT + 1 if w.rules.steered else TIGHT):
        n = 0
        while n < queue.waiting_count:
            if not _leaves(w, n, now, effort):
                n += 1
            elif effort > QUICK:
                return True
        if queue.waiting_count < before:
            return True
    return False


def _leaves(w: World, n: int, now: float, effort: int) -> bool:
    queue = w.queue
    entry = queue.entries[queue.waiting[n]]
    if entry.failed > effort:
        return False
    way = way_out(w, queue.waiting[n], now, effort)
    if way == NONE:
        entry.failed, entry.shut_in = effort + 1, w.scene.node_count <= 1 and w.scene.edge_count == 0
        return False
    _take_turn(w, n, way)
    return True


def _take_turn(w: World, n: int, way: int) -> None:
    e = w.queue.waiting[n]
    give_turn(w, n, way, w.queue.clock + 1)
    _wake(w, e)


def _wake(w: World, gone: int) -> None:
    """Entries may be tried again, but those that are shut in only if the one that has gone stood near them."""
    queue = w.queue
    for n in range(queue.waiting_count):
        entry = queue.entries[queue.waiting[n]]
        dx, dy = 2 * (entry.x1 - entry.x0) + 4000, 2 * (entry.y1 - entry.y0) + 1000
        asleep = entry.shut_in and gone != NONE
        if not asleep or overlaps(queue.entries[gone], entry.x0 - dx, entry.y0 - dy, entry.x1 + dx, entry.y1 + dy):
            entry.failed = QUICK


def _release_one_sliding(w: World, now: float, may_slide: bool) -> bool:
    queue = w.queue
    for last_try in (False, True):
        for n in range(queue.waiting_count if may_slide else 0):
            if _leaves(w, n, now, SLIDE):
                return True
        if not last_try:
            _wake(w, NONE)
            if _release_steered(w, now):
                return True
    return False


def _least_loss(w: World, now: float) -> int:
    """The waiting entry to give up: one that the plan placed, beside the free floor, with others behind it."""
    queue, chosen, best = w.queue, 0, -math.inf
    for n in range(queue.waiting_count):
        e = queue.waiting[n]
        it = item_of(w, queue.entries[e])
        beside_way = not slides(w, it, queue.operation) and it.hold == FREE and way_out(w, e, now, SLIDE) != NONE
        must = w.cargo.kinds[w.cargo.lots[it.lot].kind].must
        merit = 4.0 * beside_way - 8.0 * it.hold - must - queue.entries[e].distance / 1e9
        if merit > best:
            chosen, best = n, merit
        if beside_way and not must:
            break
    return chosen


def is_stuck(w: World, d: int, i: int, operation: int) -> bool:
    it = w.now.items[d, i]
    return has(it.moves, operation) and it.way[move_of(it, operation)] == NONE
