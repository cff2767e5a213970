"""First layouts: a given stow as far as it still holds, or decks built up to the master problem's quotas."""

from __future__ import annotations

from stowline.stowage.search.kernel.access import all_have_ways, excuse_boxed_in
from stowline.stowage.search.kernel.basics import chance, uniform
from stowline.stowage.search.kernel.ledger import add, complete, has_room, recount, remove, undo
from stowline.stowage.search.kernel.refill import draw_style, refill
from stowline.stowage.search.kernel.score import note_given
from stowline.stowage.search.kernel.space import fits, open_window
from stowline.stowage.search.kernel.state import ABOARD, World


def admit(w: World) -> None:
    """Start over with the staged items: cargo aboard, which comes first, and in order each other one that may stay."""
    for careful in (False, True):
        for d in range(w.deck_count):
            w.now.count[d] = 0
        recount(w)
        aboard = 0
        while aboard < w.staged_count and w.staged[aboard].hold == ABOARD and not w.staged[aboard].tail:
            _admit(w, aboard, True)
            aboard += 1
        excuse_boxed_in(w)
        note_given(w)
        for i in range(aboard, w.staged_count):
            _admit(w, i, False)
            if careful and w.admitted[i] and not all_have_ways(w):
                undo(w, 0)
                w.admitted[i] = 0
        _drop_lone_twins(w)
        if all_have_ways(w):
            return


def _admit(w: World, i: int, regardless: bool) -> None:
    it = w.staged[i]
    w.log_count = 0
    complete(w, it)
    w.admitted[i] = has_room(w, it.deck) and (regardless or fits(w, it))
    if w.admitted[i]:
        add(w, it)


def _drop_lone_twins(w: World) -> None:
    """Twins are staged one after the other. The caller sees to those that are aboard."""
    for i in range(w.staged_count - 1):
        head, tail = w.staged[i], w.staged[i + 1]
        if head.twin and head.twin == tail.twin and head.hold != ABOARD and w.admitted[i] != w.admitted[i + 1]:
            d = head.deck if w.admitted[i] else tail.deck
            w.admitted[i] = w.admitted[i + 1] = w.log_count = 0
            for j in range(w.now.count[d] - 1, -1, -1):
                if w.now.items[d, j].twin == head.twin:
                    remove(w, d, j)


def build(w: World) -> None:
    """Fill the deck `w.deck_arg` to its quotas, the longest stay deepest, in the best of `w.steps` styles."""
    best, best_dice = -1e30, w.dice
    for _ in range(w.steps if w.steps > 1 else 0):
        dice, before = w.dice, w.value
        _build_once(w)
        if w.value - before > best:
            best, best_dice = w.value - before, dice
        undo(w, 0)
    w.dice = best_dice
    _build_once(w)


def _build_once(w: World) -> None:
    deck, style = w.decks[w.deck_arg], w.style
    w.log_count = 0
    draw_style(w)
    style.by_quota, style.careful, style.local, style.snug, style.shifts = 1, 1, 0, 0, 0
    style.toward_x, style.tonne, style.noise = 0, 1.0, 2 * uniform(w)
    style.stay = 10.0 if chance(w, 0.7) else uniform(w)
    open_window(w, w.deck_arg, deck.x0, deck.y0, deck.x1, deck.y1)
    refill(w)
