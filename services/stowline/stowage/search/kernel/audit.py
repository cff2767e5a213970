"""The kernel's invariants. Only the checked build holds them, after every step and every command."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import end_operation, first_operation, has, mix, overlaps
from stowline.stowage.search.kernel.edits import recount, update_blocks
from stowline.stowage.search.kernel.queueing import form_queue
from stowline.stowage.search.kernel.records import ABOARD, FREE, NONE, STAYING, WAITING
from stowline.stowage.search.kernel.score import energy
from stowline.stowage.search.kernel.space import TOUCH
from stowline.stowage.search.kernel.state import X_STRIPS, Y_STRIPS, World
from stowline.stowage.search.kernel.sweeps import touches

CHECKED = False
"""`build` sets this for the checked build."""


def audit(w: World, predicted: float) -> None:
    """`predicted` is the energy that the running sums gave. No edit can be undone after this."""
    if CHECKED:
        _audit_sums(w, predicted)
        for d in range(w.ship.deck_count):
            _audit_slots(w, d)
            for operation in range(first_operation(w), end_operation(w)):
                _audit_ways(w, operation, d)


def _audit_sums(w: World, predicted: float) -> None:
    missing, kept, files, sums = w.sums.missing, w.marks.kept, w.sums.tidiness.files, _hash_of_counts(w)
    recount(w)
    update_blocks(w)
    assert abs(energy(w) - predicted) <= 1e-3 + 1e-9 * abs(predicted), "a step's predicted cost is not the true one"
    assert missing == w.sums.missing, "the count of contracted units ashore is wrong"
    assert kept == w.marks.kept, "the count of marks kept is wrong"
    assert files == w.sums.tidiness.files, "the count of files is wrong"
    assert sums == _hash_of_counts(w), (
        "the stock, the strips, or the record of what is in the way of passages, is wrong"
    )
    for i in range(w.cargo.lot_count):
        assert w.cargo.lots[i].stock >= 0, "a lot has more units aboard than are booked"


def _hash_of_counts(w: World) -> int:
    total = 0
    for k in range(w.cargo.kind_count):
        total = 31 * total + w.cargo.kinds[k].stock
    for d in range(w.ship.deck_count):
        for word in range(w.strips.words[d]):
            for s in range(X_STRIPS + Y_STRIPS):
                total += mix(w.strips.bits[d, word, s] * (2 * (s + 128 * (word + 128 * d)) + 1))
    for operation in range(first_operation(w), end_operation(w)):
        for d in range(w.ship.deck_count):
            total = 31 * total + w.sums.stamps[operation, d]
        for r in range(w.ship.link_count):
            total = 31 * total + w.sums.swept[operation, 0, r] + 1024 * w.sums.swept[operation, 1, r]
        for p in range(w.ship.panel_count):
            total = 31 * total + w.sums.laden[operation, p]
    return total


def _audit_slots(w: World, d: int) -> None:
    deck = w.ship.decks[d]
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        assert it.deck == d, "an item is in another deck's list"
        if it.hold != FREE or it.heading != 0:
            continue
        x0, y0, x1, y1 = it.x0 + TOUCH, it.y0 + TOUCH, it.x1 - TOUCH, it.y1 - TOUCH
        assert deck.x0 <= x0 and x1 <= deck.x1 and deck.y0 <= y0 and y1 <= deck.y1, "a slot is off its deck"
        for j in range(w.now.count[d]):
            other = w.now.items[d, j]
            beside = j != i and other.legs & it.legs != 0 and other.hold != ABOARD and other.heading == 0
            assert not (beside and overlaps(other, x0, y0, x1, y1)), "two slots overlap"


def _audit_ways(w: World, operation: int, d: int) -> None:
    queue = w.queue
    form_queue(w, operation, d)
    for e in range(queue.count):
        entry = queue.entries[e]
        it = w.now.items[d, entry.index]
        if entry.turn == STAYING or (entry.way == NONE and it.hold == ABOARD):
            continue
        assert has(it.moves, operation) and entry.turn < WAITING, "a move has no turn"
        assert 0 <= entry.way < w.ways.way_count, "a move has no way"
        for o in range(queue.count):
            body = queue.entries[o]
            # A unit that is reported aboard may overlap its neighbours.
            if body.turn > entry.turn and body.planned and entry.planned:
                way = w.ways.pool[entry.way]
                dx, dy = way.slack_x - TOUCH, way.slack_y - TOUCH
                blocked = touches(way, body.x0 - dx, body.y0 - dy, body.x1 + dx, body.y1 + dy)
                assert not blocked, "a way runs through a unit that is still there"
