"""Turn units round where they stand: singly to match their files, and in blocks to spare their drivers."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import end_operation, first_operation, has, move_of
from stowline.stowage.search.kernel.checking import all_have_ways
from stowline.stowage.search.kernel.edits import (
    complete,
    forget_ways,
    has_log_room,
    replace,
    set_way,
    undo,
    update_blocks,
)
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.queueing import commit
from stowline.stowage.search.kernel.records import CALLS, DRIVER, FREE, MOVES, NONE, WAITING, Item
from stowline.stowage.search.kernel.score import energy
from stowline.stowage.search.kernel.sequencing import is_stuck, sequence_deck
from stowline.stowage.search.kernel.state import World

LEAST_AWKWARD = 3
"""Moves, in a block that is worth trying the other way round."""


def face(w: World) -> None:
    """On `task.deck`. A unit that is on its mark of the previous plan stays as it is."""
    d = w.task.deck
    begin_step(w)
    update_blocks(w)
    if w.task.spared:
        _try_block(w, d, 0, 0)
        for load in range(w.rules.first_call, w.rules.call_count):
            for discharge in range(load + 1, w.rules.call_count):
                for side in (-1, 1):
                    _try_block(w, d, load * CALLS + discharge, side)
    for i in range(w.now.count[d]):
        if _may_turn(w.now.items[d, i]):
            least = _begin(w)
            _turn(w, d, i, 1 - w.now.items[d, i].aft)
            _end(w, w.sums.tidiness.value > w.log.edits[0].tidiness.value + 1e-6, least)


def _may_turn(it: Item) -> bool:
    return it.hold == FREE and it.twin == 0 and it.mark == NONE and it.heading == 0


def _begin(w: World) -> float:
    begin_step(w)
    return energy(w)


def _end(w: World, promising: bool, least: float) -> None:
    if not (promising and all_have_ways(w) and energy(w) > least):
        undo(w, 0)
    w.log.uncounted_decks = 0


def _turn(w: World, d: int, i: int, aft: int) -> None:
    it = w.window.spare
    w.window.spare = w.now.items[d, i]
    it.aft = aft
    forget_ways(it)
    complete(w, it)
    replace(w, i, it)


def _is_in_block(w: World, it: Item, trade: int, side: int) -> bool:
    lot = w.cargo.lots[it.lot]
    if w.cargo.kinds[lot.kind].trade != trade or lot.moved_by != DRIVER or not _may_turn(it):
        return False
    return (it.x0 + it.x1 - 2 * w.ship.gates[trade // CALLS, it.deck].x) * side > 0


def _try_block(w: World, d: int, trade: int, side: int) -> None:
    """Turn one trade's drivers on one side of the gate, and find the order of work anew. Side 0 turns nobody."""
    units = aft = awkward = operations = 0
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if side == 0 or _is_in_block(w, it, trade, side):
            units, aft, operations = units + 1, aft + it.aft, operations | it.moves
            for move in range(MOVES):
                awkward += it.way[move] != NONE and w.ways.pool[it.way[move]].awkward == 1
    least = _begin(w)
    if (side and awkward < LEAST_AWKWARD) or not has_log_room(w, (1 + 2 * MOVES) * w.now.count[d]):
        return
    for i in range(w.now.count[d] if side else 0):
        it = w.now.items[d, i]
        if _is_in_block(w, it, trade, side) and it.aft == int(2 * aft > units):
            _turn(w, d, i, 1 - it.aft)
    sound = True
    for operation in range(first_operation(w), end_operation(w)):
        sound = sound and (not has(operations, operation) or _sequence_anew(w, operation, d))
    _end(w, sound, least)


def _sequence_anew(w: World, operation: int, d: int) -> bool:
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if has(it.moves, operation):
            set_way(w, d, i, operation, it.way[move_of(it, operation)], WAITING)
    sequence_deck(w, operation, d, False)
    commit(w)
    sound = True
    for i in range(w.now.count[d]):
        sound &= not is_stuck(w, d, i, operation)
    return sound
