"""Take up a given stow, as far as it still holds."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import (
    bit_count,
    call_of,
    end_operation,
    first_operation,
    has,
    is_aboard,
    move_of,
)
from stowline.stowage.search.kernel.checking import all_have_ways
from stowline.stowage.search.kernel.edits import (
    account,
    add,
    complete,
    forget_unchecked,
    forget_ways,
    has_room,
    recount,
    remove_unit,
    shiftable,
    undo,
)
from stowline.stowage.search.kernel.passages import all_are_open, find_open
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.queueing import commit
from stowline.stowage.search.kernel.records import ABOARD, FREE, LATE, MOVES, PINNED, Item
from stowline.stowage.search.kernel.score import note_given
from stowline.stowage.search.kernel.sequencing import is_stuck, sequence_deck
from stowline.stowage.search.kernel.shifting import unshift
from stowline.stowage.search.kernel.space import fits
from stowline.stowage.search.kernel.state import TIGHT, World


def admit(w: World) -> None:
    """Start over with the staged items: cargo aboard, then pins, and in order each other one that may stay."""
    task, rest = w.task, _admit_held(w)
    if rest == task.staged_count:
        return
    for i in range(rest, task.staged_count):
        _admit(w, task.staged[i], False)
    _drop_lone_twins(w)
    if _sequence_all(w, False):
        return
    # What was planned has shut in cargo aboard or a pin. So each unit is added only if it does not.
    _admit_one_by_one(w, _admit_held(w), task.staged_count)
    _drop_lone_twins(w)


def _admit_held(w: World) -> int:
    """Returns how many of the staged items those are."""
    task, aboard = w.task, 0
    while aboard < task.staged_count and is_aboard(task.staged[aboard]):
        aboard += 1
    _admit_aboard(w, aboard)
    held = aboard
    while held < task.staged_count and task.staged[held].hold == PINNED:
        _admit(w, task.staged[held], False)
        held += 1
    if held > aboard and not _sequence_all(w, True):
        _admit_aboard(w, aboard)
        _admit_one_by_one(w, aboard, held)
    return held


def _admit_one_by_one(w: World, start: int, end: int) -> None:
    for i in range(start, end):
        _admit(w, w.task.staged[i], False)
        if not all_have_ways(w):
            undo(w, 0)


def _admit(w: World, it: Item, regardless: bool) -> None:
    begin_step(w)
    complete(w, it)
    forget_ways(it)
    if has_room(w, it.deck) and (regardless or fits(w, it, True)):
        add(w, it)


def _admit_aboard(w: World, count: int) -> None:
    """With only this cargo in the stow: what has no steered way now, or no way at all, is not the plan's doing."""
    for d in range(w.ship.deck_count):
        w.now.count[d] = 0
    recount(w)
    for i in range(count):
        _admit(w, w.task.staged[i], True)
    if not _sequence_all(w, True):
        _dig_out(w)
    note_given(w)


def _dig_out(w: World) -> None:
    """Where a unit that is due off is shut in, shift all continuing cargo, and then leave what is in nobody's way."""
    calls = 0
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d]):
            for operation in range(first_operation(w) | 1, end_operation(w), 2):
                calls |= int(is_stuck(w, d, i, operation)) << call_of(operation)
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d]):
            it = w.now.items[d, i]
            wanted = it.shifted | (calls & shiftable(it))
            it.shifted, it.sliding = wanted if 2 + 2 * bit_count(wanted) <= MOVES else it.shifted, 0
    _sequence_all(w, True)
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d]):
            for operation in range(first_operation(w), end_operation(w)):
                w.now.items[d, i].excused |= int(is_stuck(w, d, i, operation)) << operation
    recount(w)
    unshift(w, calls)


def _sequence_all(w: World, may_slide: bool) -> bool:
    """Give every item its ways anew, and leave ashore those that get none. False if one that is aboard gets none."""
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d]):
            forget_ways(w.now.items[d, i])
    recount(w)
    sound = True
    for operation in range(first_operation(w), end_operation(w)):
        for n in range(w.ship.deck_count):
            d = w.ship.sequence[call_of(operation), n]
            begin_step(w)
            sequence_deck(w, operation, d, may_slide)
            commit(w)
            sound &= _note_outcome(w, operation, d, may_slide)
    forget_unchecked(w)
    return sound


def _note_outcome(w: World, operation: int, d: int, may_slide: bool) -> bool:
    sound, i = True, w.now.count[d] - 1
    while i >= 0:
        it = w.now.items[d, i]
        if is_stuck(w, d, i, operation):
            sound &= it.hold == FREE or (it.hold == PINNED and may_slide)
            if it.hold != ABOARD:
                remove_unit(w, d, i)
        elif has(it.moves, operation) and w.ways.pool[it.way[move_of(it, operation)]].sliding and w.rules.steered:
            it.sliding |= 1 << operation
        i = min(i, w.now.count[d]) - 1
    return sound


def _drop_lone_twins(w: World) -> None:
    """The caller sees to those that are aboard."""
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d] - 1, -1, -1):
            it, count = w.now.items[d, i], 0
            for other in range(w.ship.deck_count if it.twin and it.hold != ABOARD else 0):
                for j in range(w.now.count[other]):
                    count += w.now.items[other, j].twin == it.twin
            if count == 1:
                w.log.count = 0
                remove_unit(w, d, i)


def resume(w: World) -> None:
    """Take up a stow whose items have their ways. The passages are found again, and an item goes if its own is not."""
    recount(w)
    for operation in range(first_operation(w), end_operation(w)):
        for d in range(0 if all_are_open(w, operation, TIGHT) else w.ship.deck_count):
            i = w.now.count[d] - 1
            while i >= 0:
                if has(w.now.items[d, i].moves, operation) and not _reaches_quay(w, w.now.items[d, i], operation):
                    _give_up(w, d, i, operation)
                i = min(i, w.now.count[d]) - 1
    begin_step(w)


def _reaches_quay(w: World, it: Item, operation: int) -> bool:
    move = move_of(it, operation)
    way = w.ways.pool[it.way[move]]
    link, variant = 1 << way.link, 2 * int(it.turn[move] >= LATE) + 4 * way.sliding
    find_open(w, operation, it.vehicle, variant, link * (1 - way.aft), link * way.aft, TIGHT)
    return w.ways.open[way.aft] & link != 0


def _give_up(w: World, d: int, i: int, operation: int) -> None:
    it, w.log.count = w.now.items[d, i], 0
    if it.hold != ABOARD:
        remove_unit(w, d, i)
        return
    account(w, it, -1)
    it.excused |= 1 << operation
    complete(w, it)
    account(w, it, 1)
