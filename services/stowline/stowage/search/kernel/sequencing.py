"""Find the order of work for a whole stow, with no ways known: for a previous plan, and for the crew's lists.

A unit that leaves blocks nothing, so taking whichever unit has a way never spoils the order. Cheap searches come
first, and dearer ones only when no unit can leave. A unit that is to be spared an awkward move waits until enough
others have left for it to turn. If all are waiting so, the one nearest to the ramp makes its awkward move.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has, move_of, overlaps
from stowline.stowage.search.kernel.queueing import (
    form_queue,
    give_turn,
    is_spared,
    item_of,
    points_the_way,
    slides,
    waits_for_panels,
    way_out,
)
from stowline.stowage.search.kernel.records import ANY, AWKWARD, FAR, FREE, LATE, NONE
from stowline.stowage.search.kernel.state import EASY, QUICK, SLIDE, SMOOTH, THOROUGH, TIGHT, Command, World

LOST_SINGLY, FORCED_SINGLY, SMOOTH_TRIES = 3, 12, 3
NEAR = 30_000
"""In `Entry.distance`: about three rows of cars."""


def sequence_deck(w: World, operation: int, d: int, may_slide: bool) -> None:
    """Fill the queue with a turn for each waiting item. One that is stuck has no way, and is taken as gone."""
    if not _sequence(w, operation, d, may_slide, False) and may_slide:
        # If some must slide anyway, they do so before the panels are stowed, and so hold up nobody above them.
        _sequence(w, operation, d, may_slide, True)


def _sequence(w: World, operation: int, d: int, may_slide: bool, slide_early: bool) -> bool:
    """False if it had to wait for the panels, and a unit then slid or was stuck."""
    queue, now, clean, lost = w.queue, LATE, True, 0
    form_queue(w, operation, d)
    _set_hopes(w)
    queue.clock, queue.forced = 0.0, 0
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


def _set_hopes(w: World) -> None:
    queue = w.queue
    for n in range(queue.waiting_count):
        entry = queue.entries[queue.waiting[n]]
        it = item_of(w, entry)
        entry.hope = entry.failed = SMOOTH if points_the_way(w, it) else EASY if is_spared(w, it) else QUICK
        entry.tries = entry.tested = 0


def _release_steered(w: World, now: float) -> bool:
    """All that can leave as they hope, or else the first few that can at all, by the least effort."""
    if _release_hoping(w, now):
        return True
    if w.task.spared and _give_up_hopes(w, now) and _release_hoping(w, now):
        return True
    return _release_forced(w, now)


def _release_hoping(w: World, now: float) -> bool:
    queue, before, n = w.queue, w.queue.waiting_count, 0
    while n < queue.waiting_count:
        entry = queue.entries[queue.waiting[n]]
        hope = entry.hope
        n += not _leaves(w, n, now, hope) and entry.hope == hope
    if queue.waiting_count < before or _release_first(w, now, EASY, True, FAR):
        queue.forced = 0
        return True
    return False


def _give_up_hopes(w: World, now: float) -> bool:
    """A unit whose move would be awkward even on an empty deck need not wait, and its leaving gives others room."""
    queue, found = w.queue, False
    for n in range(queue.waiting_count):
        entry = queue.entries[queue.waiting[n]]
        if entry.hope == EASY and not entry.shut_in and not entry.tested:
            queue.alone = entry.tested = 1
            if _way_out(w, queue.waiting[n], now, EASY) == NONE:
                entry.hope, found = QUICK, True
            queue.alone = 0
    return found


def _release_forced(w: World, now: float) -> bool:
    queue, before = w.queue, w.queue.waiting_count
    # Each search that fails is made again after each unit that leaves, so a long run of them takes larger strides.
    for _ in range(1 + queue.forced // FORCED_SINGLY if w.task.spared else 0):
        queue.forced += (
            _release_first(w, now, QUICK, False, FAR)
            or _release_first(w, now, QUICK, True, NEAR)
            or _release_first(w, now, THOROUGH, True, NEAR)
            or _release_first(w, now, QUICK, True, FAR)
        )
    for effort in range(THOROUGH, TIGHT + 1 if w.rules.steered else TIGHT):
        if queue.waiting_count == before and not _release_first(w, now, effort, False, FAR):
            _release_first(w, now, effort, True, FAR)
    return queue.waiting_count < before


def _release_first(w: World, now: float, effort: int, spared: bool, within: int) -> bool:
    """Of the entries that are spared awkward moves, or of the others, and at most so much farther than the nearest."""
    queue, nearest = w.queue, math.inf
    for n in range(queue.waiting_count if w.task.spared or not spared else 0):
        entry = queue.entries[queue.waiting[n]]
        if is_spared(w, item_of(w, entry)) == spared:
            nearest = min(nearest, entry.distance)
            if entry.distance <= nearest + within and _leaves(w, n, now, effort):
                return True
    return False


def _way_out(w: World, e: int, now: float, effort: int) -> int:
    most_astern, nodes = 0.0 if effort == SMOOTH else AWKWARD if effort == EASY else ANY, w.scene.most_nodes
    if effort < QUICK:
        w.scene.most_nodes = w.tuning.listing_nodes if w.task.command == Command.LIST.value else w.tuning.easy_nodes
    way = way_out(w, e, now, max(effort, QUICK), most_astern)
    w.scene.most_nodes = nodes
    return way


def _leaves(w: World, n: int, now: float, effort: int) -> bool:
    queue = w.queue
    entry = queue.entries[queue.waiting[n]]
    if entry.failed > effort:
        return False
    way = _way_out(w, queue.waiting[n], now, effort)
    if way != NONE:
        _take_turn(w, n, way)
        return True
    entry.failed, entry.shut_in = effort + 1, w.scene.node_count <= 1 and w.scene.edge_count == 0
    entry.tries += effort == SMOOTH and not entry.shut_in
    hopeless = effort < QUICK and not w.scene.goals[0] | w.scene.goals[1]
    if effort == entry.hope < QUICK and (hopeless or (effort == SMOOTH and entry.tries == SMOOTH_TRIES)):
        entry.hope = entry.failed = EASY if effort == SMOOTH and is_spared(w, item_of(w, entry)) else QUICK
    return False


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
            entry.failed = entry.hope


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
        beside_way = not slides(w, it, queue.operation) and it.hold == FREE and way_out(w, e, now, SLIDE, ANY) != NONE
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
