"""One operation's list: every move with its way, turned round where that saves driving astern."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import call_of
from stowline.stowage.search.kernel.finder import whole_astern
from stowline.stowage.search.kernel.queueing import commit, way_out
from stowline.stowage.search.kernel.records import AWKWARD, NONE
from stowline.stowage.search.kernel.sequencing import sequence_deck
from stowline.stowage.search.kernel.state import QUICK, World


def list_operation(w: World, operation: int) -> None:
    """The stow's items come with no ways. They get them for this operation, and so do the passages that they use."""
    for n in range(w.ship.deck_count):
        sequence_deck(w, operation, w.ship.sequence[call_of(operation), n], True)
        w.scene.most_nodes = w.tuning.quick_nodes
        for done in range(w.queue.done_count if w.task.spared else 0):
            _go_less_astern(w, w.queue.done[done])
        w.scene.most_nodes = w.tuning.build_nodes
        commit(w)
        w.log.count = 0


def _go_less_astern(w: World, e: int) -> None:
    """At its own turn, an awkward move takes a way that is not awkward, or else one that saves enough."""
    entry = w.queue.entries[e]
    if entry.way == NONE or not w.ways.pool[entry.way].awkward:
        return
    way = way_out(w, e, entry.turn, QUICK, AWKWARD)
    if way == NONE:
        most = whole_astern(w, w.ways.pool[entry.way]) - 1000 * w.tuning.turn_to_save
        way = way_out(w, e, entry.turn, QUICK, most / 2) if most > 2 * AWKWARD else NONE
    entry.way = entry.way if way == NONE else way
