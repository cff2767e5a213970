"""Housekeeping between steps, when no edit can be undone: spent ways, and turns that have crowded together."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import end_operation, move_of, passage_at
from stowline.stowage.search.kernel.queueing import form_queue
from stowline.stowage.search.kernel.records import LATE, MOVES, NONE, WAITING, Stow
from stowline.stowage.search.kernel.state import World

SPARE_WAYS = 10_000


def begin_step(w: World) -> None:
    w.log.count = 0
    if w.ways.way_count > 2 * w.ways.alive + SPARE_WAYS:
        _sweep_pool(w)
    if w.ways.crowded_deck != NONE:
        _spread_turns(w, w.ways.crowded_operation, w.ways.crowded_deck)
        w.ways.crowded_deck = NONE


def _sweep_pool(w: World) -> None:
    ways = w.ways
    for i in range(ways.way_count):
        ways.moved_to[i] = NONE
    _visit(w, False)
    ways.alive = 0
    for i in range(ways.way_count):
        if ways.moved_to[i] != NONE:
            ways.moved_to[i] = ways.alive
            ways.pool[ways.alive] = ways.pool[i]
            ways.alive += 1
    _visit(w, True)
    ways.way_count = ways.alive


def _visit(w: World, moved: bool) -> None:
    """Mark the ways that are in use, or once they have moved, follow them."""
    _visit_stow(w, w.now, moved)
    _visit_stow(w, w.best, moved)
    for i in range(passage_at(w, end_operation(w), 0, 0, 0)):
        w.ways.passages[i].way = _follow(w, w.ways.passages[i].way, moved)


def _visit_stow(w: World, stow: Stow, moved: bool) -> None:
    for d in range(w.ship.deck_count):
        for i in range(stow.count[d]):
            for move in range(MOVES):
                stow.items[d, i].way[move] = _follow(w, stow.items[d, i].way[move], moved)


def _follow(w: World, way: int, moved: bool) -> int:
    if way != NONE and not moved:
        w.ways.moved_to[way] = way
    return NONE if way == NONE else w.ways.moved_to[way]


def _spread_turns(w: World, operation: int, d: int) -> None:
    queue = w.queue
    form_queue(w, operation, d)
    for e in range(queue.count):
        entry, before = queue.entries[e], 0
        if entry.turn < WAITING:
            for other in range(queue.count):
                before += queue.entries[other].turn < entry.turn
            it = w.now.items[d, entry.index]
            it.turn[move_of(it, operation)] = before + (LATE + 1 if entry.turn >= LATE else 0.0)
    w.log.changed_decks |= 1 << d
