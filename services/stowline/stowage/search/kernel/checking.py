"""Keep an order of work through a step: give the items that it added their ways and turns, and mend those it blocked.

A unit that leaves blocks nothing. So each waiting item is tried as late as it may go, just before the first unit in
whose way it stands. If it cannot leave by then, that unit waits too.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import call_of, chance, end_operation, first_operation, has, move_of
from stowline.stowage.search.kernel.edits import forget_unchecked, has_log_room
from stowline.stowage.search.kernel.passages import all_are_open
from stowline.stowage.search.kernel.queueing import (
    commit,
    enqueue,
    form_queue,
    give_turn,
    is_spared,
    item_of,
    points_the_way,
    waits_for_panels,
    way_out,
)
from stowline.stowage.search.kernel.records import ANY, AWKWARD, FAR, FREE, LATE, NONE, WAITING
from stowline.stowage.search.kernel.state import QUICK, World
from stowline.stowage.search.kernel.sweeps import hinders

CLOSEST = 1e-5
"""Between two turns."""
RETRY = 0.3
"""The odds that a better way is sought for a move that was awkward."""


def all_have_ways(w: World) -> bool:
    """Check what was added since the last check."""
    log = w.log
    w.scene.spent, w.queue.culprit = 0, NONE
    for operation in range(first_operation(w), end_operation(w)):
        log.failed_operation = operation
        if has(log.blocked, operation) and not all_are_open(w, operation, QUICK):
            return False
    log.blocked = 0
    for operation in range(first_operation(w), end_operation(w)):
        log.failed_operation = operation
        for n in range(w.ship.deck_count if has(log.operations, operation) else 0):
            d = w.ship.sequence[call_of(operation), n]
            if has(log.unchecked[operation], d) and not _check_deck(w, operation, d):
                return False
            log.unchecked[operation] &= ~(1 << d)
        if has(log.blocked, operation) and not all_are_open(w, operation, QUICK):
            w.queue.culprit = NONE
            return False
    forget_unchecked(w)
    return True


def _check_deck(w: World, operation: int, d: int) -> bool:
    queue = w.queue
    form_queue(w, operation, d)
    _enqueue_blocked(w)
    patience, deferrals, late = w.tuning.patience * w.scene.most_nodes + queue.waiting_count, 0, False
    patience = w.scene.spent + patience * (3 if w.task.spared else 1)
    while queue.waiting_count:
        due = _first_due(w)
        now = due if late else min(due, LATE)
        if _release(w, now, patience) or queue.waiting_count == 0:
            continue
        if now == LATE and (due < WAITING or waits_for_panels(w)):
            late, queue.clock = True, LATE
            continue
        _blame(w, due)
        if due == WAITING or deferrals == w.tuning.deferrals or w.scene.spent > patience:
            return False
        deferrals += 1
        _defer(w, due)
    if not has_log_room(w, queue.done_count):
        return False
    commit(w)
    return True


def _enqueue_blocked(w: World) -> None:
    """The entries whose ways a new blocker or a newly laden panel may have closed."""
    queue, log = w.queue, w.log
    x0, y0, x1, y1 = FAR, FAR, -FAR, -FAR
    for b in range(log.blocker_count):
        body = log.blockers[b]
        if body.deck == queue.deck and has(body.stays, queue.operation):
            x0, y0, x1, y1 = min(x0, body.x0), min(y0, body.y0), max(x1, body.x1), max(y1, body.y1)
    for e in range(queue.count if x0 < x1 else 0):
        entry = queue.entries[e]
        near = (
            entry.turn < WAITING
            and entry.way != NONE
            and hinders(w, w.ways.pool[entry.way], queue.deck, x0, y0, x1, y1, 1)
        )
        for b in range(log.blocker_count if near else 0):
            body = log.blockers[b]
            here = body.deck == queue.deck and has(body.stays, queue.operation)
            if here and hinders(
                w, w.ways.pool[entry.way], queue.deck, body.x0, body.y0, body.x1, body.y1, body.planned
            ):
                enqueue(w, e)
                break
    for e in range(queue.count if has(log.laden[queue.operation], queue.deck) else 0):
        if LATE <= queue.entries[e].turn < WAITING:
            enqueue(w, e)


def _first_due(w: World) -> float:
    """The first turn whose way a waiting entry stands in, or WAITING."""
    queue, first = w.queue, WAITING
    for n in range(queue.waiting_count):
        body = queue.entries[queue.waiting[n]]
        if body.due == -math.inf:
            body.due = WAITING
            for e in range(queue.count):
                entry = queue.entries[e]
                if queue.clock < entry.turn < body.due and entry.way != NONE:
                    way = w.ways.pool[entry.way]
                    if hinders(w, way, queue.deck, body.x0, body.y0, body.x1, body.y1, body.planned):
                        body.due = entry.turn
        first = min(first, body.due)
    return first


def _release(w: World, now: float, patience: int) -> bool:
    """Give turns before `now` to the entries that are due, and to others if need be. True if all due got one."""
    queue, left, others, resigned = w.queue, True, False, False
    for n in range(queue.waiting_count):
        queue.entries[queue.waiting[n]].failed = 0
    while left:
        left, n, before = False, 0, queue.waiting_count
        while n < queue.waiting_count and w.scene.spent <= patience:
            entry = queue.entries[queue.waiting[n]]
            due = entry.due <= now or now == LATE
            tried, way = entry.failed == queue.done_count + 1, NONE
            if resigned and due and is_spared(w, item_of(w, entry)):
                way = way_out(w, queue.waiting[n], now, QUICK, ANY)
            elif (due or others) and not tried:
                way = _best_way_out(w, queue.waiting[n], now)
            if way != NONE and _take_turn(w, n, way, now):
                resigned = False
                continue
            if due or others:
                entry.failed = queue.done_count + 1
            left |= due
            n += 1
        stalled = left and others and queue.waiting_count == before
        if w.scene.spent > patience or (stalled and (resigned or not w.task.spared)):
            return False
        others, resigned = others or queue.waiting_count == before, stalled
    return True


def _best_way_out(w: World, e: int, now: float) -> int:
    """A driver waits for a way that is not awkward, unless his last one was awkward too."""
    entry = w.queue.entries[e]
    way = way_out(w, e, now, QUICK, 0.0) if w.task.spared and points_the_way(w, item_of(w, entry)) else NONE
    if way != NONE:
        return way
    if not is_spared(w, item_of(w, entry)):
        return way_out(w, e, now, QUICK, ANY)
    was_awkward = entry.way != NONE and w.ways.pool[entry.way].awkward == 1
    way = way_out(w, e, now, QUICK, AWKWARD) if not was_awkward or chance(w, RETRY) else NONE
    return way_out(w, e, now, QUICK, ANY) if way == NONE and was_awkward else way


def _take_turn(w: World, n: int, way: int, now: float) -> bool:
    queue, last = w.queue, w.queue.clock
    for e in range(queue.count):
        if last < queue.entries[e].turn < now:
            last = queue.entries[e].turn
    if now - last < CLOSEST:
        w.ways.crowded_deck, w.ways.crowded_operation = queue.deck, queue.operation
        return False
    turn = min(last + 1, last + (now - last) / (queue.waiting_count + 1))
    give_turn(w, n, way, turn if last > -math.inf else min(0.0, now - queue.waiting_count))
    return True


def _blame(w: World, due: float) -> None:
    """Note the first new item that is stuck, so that the step can try it the other way round, or do without it."""
    queue = w.queue
    for n in range(queue.waiting_count):
        entry = queue.entries[queue.waiting[n]]
        it = item_of(w, entry)
        new = it.turn[move_of(it, queue.operation)] == WAITING and it.hold == FREE and it.twin == 0
        if queue.culprit == NONE and new and entry.due == due:
            queue.culprit = entry.index


def _defer(w: World, turn: float) -> None:
    queue = w.queue
    for n in range(queue.waiting_count):
        if queue.entries[queue.waiting[n]].due == turn:
            queue.entries[queue.waiting[n]].due = -math.inf
    for e in range(queue.count):
        if queue.entries[e].turn == turn:
            enqueue(w, e)
