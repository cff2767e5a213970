"""One operation's list: every move with its way, turned round where that saves driving astern."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import call_of, has
from stowline.stowage.search.kernel.finder import find_way
from stowline.stowage.search.kernel.passages import STOWED, find_from_mouth, find_open, near_facing
from stowline.stowage.search.kernel.passages import set_scene as set_passage_scene
from stowline.stowage.search.kernel.queueing import commit, item_of, set_scene
from stowline.stowage.search.kernel.records import NONE
from stowline.stowage.search.kernel.sequencing import sequence_deck
from stowline.stowage.search.kernel.state import QUICK, World


def list_operation(w: World, operation: int) -> None:
    """The stow's items come with no ways. They get them for this operation, and so do the passages that they use."""
    for n in range(w.ship.deck_count):
        d = w.ship.sequence[call_of(operation), n]
        sequence_deck(w, operation, d, True)
        w.scene.most_nodes = w.tuning.turn_nodes
        for done in range(w.queue.done_count if w.rules.steered else 0):
            _turn_round(w, w.queue.done[done])
        w.scene.most_nodes = w.tuning.build_nodes
        commit(w)
        w.log.count = 0
    for vehicle in range(w.cargo.vehicle_count if w.rules.steered else 0):
        for stowed in (0, STOWED):
            if w.sums.used[operation, vehicle, stowed] | w.sums.used[operation, vehicle, stowed + 1]:
                _turn_passages_round(w, operation, vehicle, stowed)


def _forward(operation: int, aft: int) -> int:
    """The direction in which a way runs where it is driven nose first. A load drives it from its end."""
    return 1 if aft != operation & 1 else -1


def _astern(w: World, operation: int, index: int, aft: int) -> float:
    """How far a way is driven astern. Taking its ramp astern counts as much as a turn must save, twice over."""
    way = w.ways.pool[index]
    x, total = way.x * 1.0, 0.0
    for c in range(way.count):
        change = way.changes[c]
        total += max(0.0, (x - change.x) * _forward(operation, aft))
        if change.u_turn:
            aft = 1 - aft
        else:
            total += max(0.0, (change.x - change.to_x) * _forward(operation, aft))
        x = change.to_x * 1.0
    total += max(0.0, (x - way.end_x) * _forward(operation, aft))
    backs_on = w.ship.links[way.link].far.ahead == _forward(operation, aft)
    return total + (2000 * w.tuning.turn_to_save if backs_on else 0.0)


def _is_better(w: World, operation: int, new: int, old: int, aft: int) -> bool:
    return (
        new != NONE and _astern(w, operation, new, aft) < _astern(w, operation, old, aft) - 1000 * w.tuning.turn_to_save
    )


def _turn_round(w: World, e: int) -> None:
    entry, operation = w.queue.entries[e], w.queue.operation
    aft = item_of(w, entry).aft
    if entry.way == NONE or w.ways.pool[entry.way].sliding:
        return
    if _astern(w, operation, entry.way, aft) > 1000 * w.tuning.turn_to_save and set_scene(
        w, e, entry.turn, QUICK, True
    ):
        w.scene.must_turn = _forward(operation, aft)
        way = find_way(w, w.ways.pool[entry.way].x, w.ways.pool[entry.way].y)
        if _is_better(w, operation, way, entry.way, aft):
            entry.way = way


def _turn_passages_round(w: World, operation: int, vehicle: int, stowed: int) -> None:
    """Farthest first, so that each is asked for with the facing that the one before ends with."""
    fore, aft = w.sums.used[operation, vehicle, stowed], w.sums.used[operation, vehicle, stowed + 1]
    for n in range(w.ship.deck_count - 1, -1, -1):
        entries = w.ship.decks[w.ship.sequence[call_of(operation), n]].entries & ~w.ship.quay_links
        for r in range(w.ship.link_count):
            for facing in range(2):
                if has(entries & (aft if facing else fore), r):
                    way = _turn_passage_round(w, operation, vehicle, stowed | facing, r)
                    if way != NONE and w.ways.pool[way].aft:
                        aft |= 1 << w.ways.pool[way].link
                    elif way != NONE:
                        fore |= 1 << w.ways.pool[way].link


def _turn_passage_round(w: World, operation: int, vehicle: int, variant: int, r: int) -> int:
    link, passage = w.ship.links[r], w.ways.passages[operation, vehicle, variant, r]
    aft, entries = near_facing(link, variant), w.ship.decks[link.near.deck].entries
    if passage.way != NONE and _astern(w, operation, passage.way, aft) > 1000 * w.tuning.turn_to_save:
        find_open(w, operation, vehicle, variant & STOWED, entries, entries, QUICK)
        set_passage_scene(w, operation, vehicle, variant, r, QUICK)
        w.scene.goals[0], w.scene.goals[1] = w.ways.open[0] & entries, w.ways.open[1] & entries
        w.scene.must_turn = _forward(operation, aft)
        way = find_from_mouth(w, link)
        if _is_better(w, operation, way, passage.way, aft):
            passage.way = way
    return passage.way
