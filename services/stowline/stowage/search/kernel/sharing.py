"""Two threads work on one stow, each on its own decks, so that their results can be put together."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import end_operation, first_operation, has
from stowline.stowage.search.kernel.records import FREE, Item
from stowline.stowage.search.kernel.score import excess
from stowline.stowage.search.kernel.state import World


def take_share(w: World) -> None:
    """Use an equal share of what each limit has to spare. If every thread does, the stow that they make keeps it."""
    others = 1 - 1 / w.task.threads
    for i in range(w.rules.limit_count):
        limit = w.rules.limits[i]
        limit.withheld = 0.0
        limit.withheld = -excess(w, limit) * others
    for leg in range(w.rules.call_count):
        w.sums.withheld[leg] = (w.ship.max_cargo_weight - w.sums.totals[leg, 0]) * others
    w.task.others_stamp = _others_stamp(w)


def keeps_to_own_decks(w: World) -> bool:
    """Cargo that stays on a panel keeps it down, which may close ways on another thread's deck."""
    return w.task.threads == 1 or _others_stamp(w) == w.task.others_stamp


def is_own(w: World, it: Item) -> bool:
    """Whether this thread may take an item off. A kind has no decks while another thread has the dangerous goods."""
    own = it.hold == FREE and w.cargo.kinds[w.cargo.lots[it.lot].kind].decks != 0
    for d in range(w.ship.deck_count if it.twin else 0):
        for i in range(0 if has(w.task.own_decks, d) else w.now.count[d]):
            own &= w.now.items[d, i].twin != it.twin
    return own


def _others_stamp(w: World) -> int:
    stamp = 0
    for d in range(w.ship.deck_count):
        for operation in range(first_operation(w), 0 if has(w.task.own_decks, d) else end_operation(w)):
            stamp = 31 * stamp + w.sums.stamps[operation, d]
    return stamp
