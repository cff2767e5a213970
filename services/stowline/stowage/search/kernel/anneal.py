"""Simulated annealing over steps of ruin and recreate."""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.audit import audit
from stowline.stowage.search.kernel.basics import below, chance, has, note, overlaps, set_box, sign, uniform
from stowline.stowage.search.kernel.checking import all_have_ways
from stowline.stowage.search.kernel.edits import WALKWAY, move_walkway, remove, undo, update_blocks
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.records import FREE, NONE, Kind
from stowline.stowage.search.kernel.refill import any_kind, draw_style, fill, put_back, refill, turn_culprit_round
from stowline.stowage.search.kernel.ruin import (
    any_deck,
    clear,
    clear_small_block,
    draw_hole,
    draw_hole_at_burden,
    draw_hole_at_change,
    push,
)
from stowline.stowage.search.kernel.score import adjust_penalties, better, energy, keep
from stowline.stowage.search.kernel.sharing import keeps_to_own_decks
from stowline.stowage.search.kernel.shifting import open_hole, relocate, reshift
from stowline.stowage.search.kernel.space import find_bars
from stowline.stowage.search.kernel.state import NOBODY, TRAITS, Neighbour, Trait, World
from stowline.stowage.search.kernel.tidiness import blocks_too_many

AIMS = 12
PUSH_ALONG, PUSH_ACROSS = 60_000, 12_000


def anneal(w: World) -> None:
    current = energy(w)
    breached = w.score.breach > 0
    for _ in range(w.task.steps):
        begin_step(w)
        w.log.uncounted_decks = 0
        w.task.tick += 1
        w.tally.traits = 1
        w.ways.keeps_easy = w.sums.missing == 0 and not breached
        if w.task.tick % w.tuning.steps_between_penalties == 0:
            adjust_penalties(w)
            current = energy(w)
        least = current + w.task.temperature * math.log(uniform(w) + 1e-12) - 1e-7
        before = w.sums.fingerprint
        # The cheap tests come first: most steps fail one of them.
        scattered = blocks_too_many(w) > 0
        hope = (w.tuning.block_price + scattered * w.tuning.scatter_price) * (w.rules.call_count - 1)
        if note(w, Trait.JOINS_BLOCK.value, scattered and chance(w, w.tuning.mend_blocks)):
            worthwhile = _join_block(w) and energy(w) + 2 * hope >= least
        else:
            hope *= chance(w, w.tuning.hope_for_blocks)
            worthwhile = _step(w, w.tuning.insist, breached) and energy(w) + hope >= least
        changed = w.sums.fingerprint != before or (w.log.count > 0 and w.log.edits[0].what == WALKWAY)
        stands = worthwhile and changed and _can_be_worked(w, least) and keeps_to_own_decks(w)
        if not stands:
            undo(w, 0)
        gain = energy(w) - current if stands else 0.0
        _tally(w, worthwhile and changed, stands, gain)
        current += gain
        audit(w, current)
        if stands:
            breached = w.score.breach > 0
        if stands and better(w.score, w.best_score):
            keep(w)
    w.ways.keeps_easy = 0


def _tally(w: World, checked: bool, kept: bool, gain: float) -> None:
    tally, style = w.tally, w.window.style
    note(w, Trait.CAREFUL.value, style.careful != 0)
    note(w, Trait.SPARES_WAYS.value, style.spare_ways != 0)
    note(w, Trait.LOCAL.value, style.local != 0)
    note(w, Trait.SNUG.value, style.snug != 0)
    note(w, Trait.ON_ADVICE.value, style.on_advice != 0)
    note(w, Trait.TURNS_ROUND.value, style.turn_round != 0)
    for trait in range(TRAITS):
        if has(tally.traits, trait):
            tally.tried[trait] += 1
            tally.checked[trait] += checked
            tally.kept[trait] += kept
            tally.gain[trait] += gain if abs(gain) < w.cargo.must_worth / 2 else 0.0


def insert(w: World) -> None:
    """Try many single steps that make room for a unit that must go, and keep the cheapest as the best stow.

    Annealing would take the first that works, since any of them earns far more than it costs.
    """
    least, missing = energy(w), w.sums.missing
    for _ in range(w.task.steps):
        begin_step(w)
        w.log.uncounted_decks = 0
        w.task.tick += 1
        found = (
            _step(w, 1.0, False) and w.sums.missing < missing and energy(w) > least and better(w.score, w.best_score)
        )
        if found and _can_be_worked(w, least) and energy(w) > least and better(w.score, w.best_score):
            least = energy(w)
            keep(w)
        undo(w, 0)


def _can_be_worked(w: World, least: float) -> bool:
    """A new unit that has no way is turned round, or left ashore if the step is still worth `least` without it."""
    for _ in range(w.tuning.retries):
        update_blocks(w)
        if energy(w) < least:
            return False
        if all_have_ways(w):
            return w.task.spared == NOBODY or energy(w) >= least
        if w.queue.culprit == NONE:
            return False
        if not turn_culprit_round(w):
            remove(w, w.queue.deck, w.queue.culprit)
    return False


def _join_block(w: World) -> bool:
    """Take a small block out. Its floor may go to other cargo, and its units to a hole elsewhere."""
    draw_style(w)
    w.window.ruined_count = 0
    first, second = w.window.holes[0], w.window.holes[1]
    draw_hole(w, first, any_deck(w, -1))
    if not clear_small_block(w, first):
        return False
    if w.sums.missing or chance(w, 0.5):
        draw_hole(w, second, first.index if chance(w, 0.5) else any_deck(w, -1))
        clear(w, second)
        open_hole(w, second)
        refill(w)
    if chance(w, 0.5):
        open_hole(w, first)
        refill(w)
    return True


def _step(w: World, insist: float, breached: bool) -> bool:
    """Change the stow at random. False if it must be undone whatever it earns."""
    draw_style(w)
    w.window.ruined_count = 0
    first, second = w.window.holes[0], w.window.holes[1]
    wanted = any_kind(w, True, w.task.own_decks) if w.sums.missing and chance(w, insist) else NONE
    draw_hole(w, first, any_deck(w, -1 if wanted == NONE else w.cargo.kinds[wanted].decks))
    if note(w, Trait.MAKES_ROOM.value, wanted != NONE):
        _aim(w, first, wanted)
        _widen(w, first, w.cargo.kinds[wanted])
    elif note(w, Trait.MENDS_LIMIT.value, breached and chance(w, w.tuning.mend_limits)):
        draw_hole_at_burden(w, first)
    elif w.marks.mark_count and chance(w, w.task.focus):
        draw_hole_at_change(w, first)
    elif w.rules.free_walkways and w.now.walkway_count[first.index] and chance(w, w.tuning.move_walkway):
        note(w, Trait.MOVES_WALKWAY.value, True)
        _shift_walkway(w, first)
    elif note(w, Trait.SHIFTS.value, w.rules.may_shift != 0 and chance(w, w.task.shift_odds * 0.3)):
        reshift(w, first)
        draw_hole(w, first, first.index if chance(w, 0.7) else any_deck(w, -1))
    holes = 2 if note(w, Trait.TWO_HOLES.value, chance(w, w.tuning.two_holes)) else 1
    if holes == 2:
        draw_hole(w, second, any_deck(w, -1))
    keeping = note(w, Trait.PUTS_BACK.value, chance(w, 0.8 if w.marks.mark_count else w.tuning.put_back))
    for h in range(holes):
        clear(w, w.window.holes[h])
    for h in range(holes):
        if not keeping:
            _push_around(w, w.window.holes[h])
    if w.window.style.careful and not all_have_ways(w):
        return False
    relocates = note(w, Trait.RELOCATES.value, w.rules.may_relocate != 0 and chance(w, w.tuning.relocate))
    if relocates and not relocate(w, first, w.window.holes[holes - 1]):
        return False
    for h in range(holes):
        open_hole(w, w.window.holes[h])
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
    if k == NONE and w.window.ruined_count and chance(w, 0.3):
        k = w.cargo.lots[w.window.ruined[below(w, w.window.ruined_count)].lot].kind
    elif k == NONE:
        k = any_kind(w, False, 1 << w.window.deck)
    if k != NONE and has(w.cargo.kinds[k].decks, w.window.deck):
        fill(w, k, 1 + below(w, 2))


def _restore_musts(w: World) -> None:
    """Units that must go get their old places or new ones, before optional cargo takes the room."""
    put_back(w, 1.0, True)
    for i in range(w.window.ruined_count):
        k = w.cargo.lots[w.window.ruined[i].lot].kind
        if w.cargo.kinds[k].must and has(w.cargo.kinds[k].decks, w.window.deck):
            fill(w, k, 1)


def _aim(w: World, hole: Neighbour, k: int) -> None:
    """Draw a hole again until the kind may stand in its middle. Tall cargo has little floor beside lowered panels."""
    for _ in range(AIMS if w.ship.decks[hole.index].host < 0 else 0):
        find_bars(w, k, hole.index, w.cargo.kinds[k].legs, 0)
        x, y, barred = (hole.x0 + hole.x1) // 2, (hole.y0 + hole.y1) // 2, False
        for b in range(w.window.bar_count):
            barred |= overlaps(w.window.bars[b], x, y, x + 1, y + 1)
        if not barred:
            return
        draw_hole(w, hole, hole.index)


def _widen(w: World, hole: Neighbour, kind: Kind) -> None:
    """Make a hole large enough for a kind. Sometimes it runs to the deck's entry, to open a way too."""
    more = 1 + 2 * uniform(w) if chance(w, 0.3) else 1.0
    dx = max(0, int(kind.length * (1 + more) / 2) - hole.x1 + hole.x0) // 2
    dy = max(0, int(kind.width * more) - hole.y1 + hole.y0) // 2
    set_box(hole, hole.x0 - dx, hole.y0 - dy, hole.x1 + dx, hole.y1 + dy)
    hole.legs = kind.legs
    w.window.style.careful = chance(w, 0.5)
    if chance(w, 0.1):
        x = w.ship.decks[hole.index].entry_x
        hole.x0, hole.x1 = min(hole.x0, x), max(hole.x1, x)


def _push_around(w: World, hole: Neighbour) -> None:
    across_first, odds = chance(w, 0.5), uniform(w)
    for turn in range(2):
        along = (turn == 0) != across_first
        for toward in (-1, 1):
            if odds < (w.tuning.push_along if along else w.tuning.push_across) and chance(w, 0.7):
                note(w, Trait.PUSHES.value, True)
                push(w, hole, along, toward, int(uniform(w) * (PUSH_ALONG if along else PUSH_ACROSS)))


def _shift_walkway(w: World, hole: Neighbour) -> None:
    """Move a walkway as far as its neighbours allow, and make the hole the strip that it now takes."""
    d = hole.index
    deck, count = w.ship.decks[d], w.now.walkway_count[d]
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
