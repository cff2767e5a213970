"""Simulated annealing over steps of ruin and recreate."""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.access import all_have_ways
from stowline.stowage.search.kernel.basics import below, chance, has, overlaps, set_box, sign, uniform
from stowline.stowage.search.kernel.ledger import WALKWAY, move_walkway, undo
from stowline.stowage.search.kernel.order import can_be_worked
from stowline.stowage.search.kernel.refill import NONE, any_kind, draw_style, fill, put_back, refill
from stowline.stowage.search.kernel.ruin import any_deck, clear, draw_hole, draw_hole_at_change, push
from stowline.stowage.search.kernel.score import better, energy, keep, press
from stowline.stowage.search.kernel.shifting import open_hole, relocate, reshift
from stowline.stowage.search.kernel.space import find_bars
from stowline.stowage.search.kernel.state import FREE, Record, World

STEPS_BETWEEN_PRESSES = 40
INSIST, TWO_HOLES, PUT_BACK, PUSH = 0.4, 0.2, 0.25, 0.65
"""The odds that a step is made for a unit that must go, trades cargo between two holes, changes only a few units in
its hole, and gathers the slack around it."""
RELOCATE = 0.1
AIMS = 12
PUSH_ALONG, PUSH_ACROSS = 60_000, 12_000


def anneal(w: World) -> None:
    current = energy(w)
    for _ in range(w.steps):
        _begin_step(w)
        if w.tick % STEPS_BETWEEN_PRESSES == 0:
            press(w)
            current = energy(w)
        least = current + w.temperature * math.log(uniform(w) + 1e-12) - 1e-7
        before = w.fingerprint
        # The cheap tests come first: most steps fail one of them.
        worthwhile = _step(w, INSIST) and energy(w) >= least and (w.fingerprint != before or w.log[0].what == WALKWAY)
        if not worthwhile or not all_have_ways(w) or (w.strict and not can_be_worked(w)):
            undo(w, 0)
            continue
        current = energy(w)
        if better(w.score, w.best_score):
            keep(w)


def insert(w: World) -> None:
    """Try many single steps that make room for a unit that must go, and keep the cheapest as the best layout.

    Annealing would take the first that works, since any of them earns far more than it costs.
    """
    least, missing = energy(w), w.missing
    for _ in range(w.steps):
        _begin_step(w)
        found = _step(w, 1.0) and w.missing < missing and energy(w) > least and better(w.score, w.best_score)
        if found and all_have_ways(w) and can_be_worked(w):
            least = energy(w)
            keep(w)
        undo(w, 0)


def _begin_step(w: World) -> None:
    w.tick += 1
    w.log_count = w.touched_calls = w.touched_decks = 0


def _step(w: World, insist: float) -> bool:
    """Change the layout at random. False if it must be undone whatever it earns."""
    draw_style(w)
    w.ruined_count = 0
    first, second = w.holes[0], w.holes[1]
    wanted = any_kind(w, True, -1) if w.missing and chance(w, insist) else NONE
    draw_hole(w, first, any_deck(w, -1 if wanted == NONE else w.kinds[wanted].decks))
    if wanted != NONE:
        _aim(w, first, wanted)
        _widen(w, first, w.kinds[wanted])
    elif w.home_count and chance(w, w.focus):
        draw_hole_at_change(w, first)
    elif w.free_walkways and w.now.walkway_count[first.index] and chance(w, 0.03):
        _shift_walkway(w, first)
    elif w.may_shift and chance(w, w.shift_odds * 0.3):
        reshift(w, first)
        draw_hole(w, first, first.index if chance(w, 0.7) else any_deck(w, -1))
    holes = 2 if chance(w, TWO_HOLES) else 1
    if holes == 2:
        draw_hole(w, second, any_deck(w, -1))
    keeping = chance(w, 0.8 if w.home_count else PUT_BACK)
    for h in range(holes):
        clear(w, w.holes[h])
    for h in range(holes):
        if not keeping and chance(w, PUSH):
            _push_around(w, w.holes[h])
    if w.style.careful and not all_have_ways(w):
        return False
    if w.may_relocate and chance(w, RELOCATE) and not relocate(w, first, w.holes[holes - 1]):
        return False
    for h in range(holes):
        open_hole(w, w.holes[h])
        if keeping or (h == 0 and wanted != NONE):
            _fill_one_kind(w, wanted if h == 0 else NONE)
        if keeping and wanted != NONE:
            _restore_musts(w)
        if keeping:
            put_back(w, 1.0 if chance(w, 0.5) else 0.75, False)
        # Now and then a hole is left empty: only that sheds cargo that breaks a limit.
        if not chance(w, 0.01):
            refill(w)
    return True


def _fill_one_kind(w: World, k: int) -> None:
    if k == NONE and w.ruined_count and chance(w, 0.3):
        k = w.lots[w.ruined[below(w, w.ruined_count)].lot].kind
    elif k == NONE:
        k = any_kind(w, False, 1 << w.window_deck)
    if k != NONE and has(w.kinds[k].decks, w.window_deck):
        fill(w, k, 1 + below(w, 2))


def _restore_musts(w: World) -> None:
    """Units that must go get their old places or new ones, before optional cargo takes the room."""
    put_back(w, 1.0, True)
    for i in range(w.ruined_count):
        k = w.lots[w.ruined[i].lot].kind
        if w.kinds[k].must and has(w.kinds[k].decks, w.window_deck):
            fill(w, k, 1)


def _aim(w: World, hole: Record, k: int) -> None:
    """Draw a hole again until the kind may stand in its middle. Tall cargo has little floor beside lowered panels."""
    for _ in range(AIMS if w.decks[hole.index].host < 0 else 0):
        find_bars(w, k, hole.index, w.kinds[k].legs, 0)
        x, y, barred = (hole.x0 + hole.x1) // 2, (hole.y0 + hole.y1) // 2, False
        for b in range(w.bar_count):
            barred |= overlaps(w.bars[b], x, y, x + 1, y + 1)
        if not barred:
            return
        draw_hole(w, hole, hole.index)


def _widen(w: World, hole: Record, kind: Record) -> None:
    """Make a hole large enough for a kind. Sometimes it runs to the deck's entry, to open a way too."""
    more = 1 + 2 * uniform(w) if chance(w, 0.3) else 1.0
    dx = max(0, int(kind.length * (1 + more) / 2) - hole.x1 + hole.x0) // 2
    dy = max(0, int(kind.width * more) - hole.y1 + hole.y0) // 2
    set_box(hole, hole.x0 - dx, hole.y0 - dy, hole.x1 + dx, hole.y1 + dy)
    hole.legs = kind.legs
    w.style.careful = chance(w, 0.5)
    if chance(w, 0.1):
        x = w.decks[hole.index].entry_x
        hole.x0, hole.x1 = min(hole.x0, x), max(hole.x1, x)


def _push_around(w: World, hole: Record) -> None:
    across_first = chance(w, 0.5)
    for turn in range(2):
        along = (turn == 0) != across_first
        for way in (-1, 1):
            if chance(w, 0.7):
                push(w, hole, along, way, int(uniform(w) * (PUSH_ALONG if along else PUSH_ACROSS)))


def _shift_walkway(w: World, hole: Record) -> None:
    """Move a walkway as far as its neighbours allow, and make the hole the strip that it now takes."""
    d = hole.index
    deck, count = w.decks[d], w.now.walkway_count[d]
    i, width = below(w, count), deck.walkway_width
    aft = w.now.walkways[d, i - 1] + width if i else deck.x0
    fore = w.now.walkways[d, i + 1] if i + 1 < count else deck.x1
    x = w.now.walkways[d, i] + sign(w) * int(uniform(w) ** 2 * min(deck.walkway_every / 4, 8000))
    x = max(aft, fore - deck.walkway_every - width, min(x, aft + deck.walkway_every, fore - width))
    for j in range(w.now.count[d]):
        it = w.now.items[d, j]
        if it.hold != FREE and it.x0 < x + width and x < it.x1:
            return
    old = w.now.walkways[d, i]
    move_walkway(w, d, i, x)
    set_box(hole, min(x, old), deck.y0, max(x, old) + width, deck.y1)
    hole.legs = -1
