"""Ruin: make a hole in a deck's cargo, and push the neighbours away so that their slack joins it."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import below, chance, has, include, lowest, note, overlaps, set_box, uniform
from stowline.stowage.search.kernel.edits import complete, forget_turns, has_room, remove, remove_unit, replace
from stowline.stowage.search.kernel.nearby import find_near
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.records import FAR, FREE, KINDS, NONE, PER_DECK, Box
from stowline.stowage.search.kernel.score import burden, energy
from stowline.stowage.search.kernel.sharing import is_own
from stowline.stowage.search.kernel.space import find_bars, open_window
from stowline.stowage.search.kernel.state import Neighbour, Trait, World
from stowline.stowage.search.kernel.tidiness import small_block

BURDEN_DRAWS, BLOCK_DRAWS, SMALL_BLOCK = 8, 2, 12


def any_deck(w: World, decks: int) -> int:
    """One of the decks that are this thread's, by its share of the floor."""
    chosen, total = lowest(w.task.own_decks), 0.0
    for d in range(w.ship.deck_count):
        if has(decks & w.task.own_decks, d) and w.ship.decks[d].share > 0:
            total += w.ship.decks[d].share
            if uniform(w) * total < w.ship.decks[d].share:
                chosen = d
    return chosen


def draw_hole(w: World, hole: Neighbour, d: int) -> None:
    """A box and some legs, about an item or a bare spot."""
    _draw_about(w, hole, d, below(w, w.now.count[d]) if w.now.count[d] and chance(w, 0.7) else -1)


def draw_hole_at_change(w: World, hole: Neighbour) -> None:
    """About an item that is new since the previous plan, if there is one. Moving that costs nothing more."""
    count = 0
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d] if has(w.task.own_decks, d) else 0):
            count += w.now.items[d, i].mark < 0 and w.now.items[d, i].hold == FREE
    left = below(w, count) if count else -1
    for d in range(w.ship.deck_count):
        for i in range(w.now.count[d] if has(w.task.own_decks, d) else 0):
            if w.now.items[d, i].mark < 0 and w.now.items[d, i].hold == FREE:
                if left == 0:
                    _draw_about(w, hole, d, i)
                    return
                left -= 1


def draw_hole_at_burden(w: World, hole: Neighbour) -> None:
    """About the one of some items that does most to break a limit. On a large ship, chance alone takes too long."""
    most = 0.0
    for _ in range(BURDEN_DRAWS):
        d = any_deck(w, -1)
        i = below(w, w.now.count[d])
        if w.now.count[d] and burden(w, w.now.items[d, i]) > most:
            most = burden(w, w.now.items[d, i])
            _draw_about(w, hole, d, i)


def shed(w: World) -> None:
    """Leave ashore the optional units that do most to break limits, one by one, until none is broken or none helps."""
    while True:
        begin_step(w)
        energy(w)
        deck, index, most = NONE, NONE, 0.0
        for d in range(w.ship.deck_count if w.score.breach > 0 else 0):
            for i in range(w.now.count[d] if has(w.task.own_decks, d) else 0):
                it = w.now.items[d, i]
                load = burden(w, it) if is_own(w, it) and not w.cargo.kinds[w.cargo.lots[it.lot].kind].must else 0.0
                if load > most:
                    deck, index, most = d, i, load
        if deck == NONE:
            return
        remove_unit(w, deck, index)


def clear_small_block(w: World, hole: Neighbour) -> bool:
    """Remove cargo that stands apart from its port's, and make its floor the hole. False if none was found."""
    d = hole.index
    root = small_block(w, d, BLOCK_DRAWS) if w.now.count[d] else NONE
    if root == NONE or w.blocks.size[root] > SMALL_BLOCK:
        return False
    set_box(hole, FAR, FAR, -FAR, -FAR)
    for i in range(w.now.count[d] - 1, -1, -1):
        it = w.now.items[d, i]
        if w.blocks.root[i] == root and is_own(w, it) and it.twin == 0:
            include(hole, it.x0, it.y0, it.x1, it.y1)
            remove(w, d, i)
    if hole.x0 == FAR:
        draw_hole(w, hole, d)
        return False
    return True


def _draw_about(w: World, hole: Neighbour, d: int, index: int) -> None:
    """A blob, a stretch of lane, or a cut across the deck. With no index, it is anywhere."""
    deck = w.ship.decks[d]
    x, y = deck.x0 + below(w, deck.x1 - deck.x0), deck.y0 + below(w, deck.y1 - deck.y0)
    length, width, legs = 2 * w.cargo.least_length, 2 * w.cargo.least_width, -1
    if index >= 0:
        it = w.now.items[d, index]
        length, width = it.x1 - it.x0, it.y1 - it.y0
        x, y = it.x0 + below(w, length), it.y0 + below(w, width)
        if chance(w, 0.5):
            legs = it.legs
    shape, size = uniform(w), w.tuning.hole_size * uniform(w)
    if note(w, Trait.BLOB.value, shape < w.tuning.blob_holes):
        dx, dy = int(length * size * uniform(w)), int(width * size * uniform(w) * 1.5)
    elif note(w, Trait.LANE.value, shape < w.tuning.blob_holes + w.tuning.lane_holes):
        size *= 4 if chance(w, w.tuning.long_holes) else 1
        dx, dy = int(length * size * 2), int(width * uniform(w) * 0.5)
    else:
        note(w, Trait.CUT.value, True)
        dx, dy = int(length * uniform(w) * 0.5), int(width * size * 3)
    set_box(hole, max(deck.x0, x - dx - 1), max(deck.y0, y - dy - 1), x + dx + 1, y + dy + 1)
    hole.index, hole.legs = d, legs


def clear(w: World, hole: Neighbour) -> None:
    """Remove the free items in a hole, and widen the hole to their slots."""
    d, x0, y0, x1, y1 = hole.index, hole.x0, hole.y0, hole.x1, hole.y1
    n = find_near(w, w.strips.doomed, d, x0, y0, x1, y1)
    while n > 0 and w.window.ruined_count < PER_DECK:
        n -= 1
        i = w.strips.doomed.indices[n]
        it = w.now.items[d, i]
        if it.legs & hole.legs and is_own(w, it):
            include(hole, it.x0, it.y0, it.x1, it.y1)
            w.window.trade_seen[w.cargo.kinds[w.cargo.lots[it.lot].kind].trade] = w.task.tick
            w.window.ruined[w.window.ruined_count] = it
            w.window.ruined_count += 1
            had_twin = it.twin != 0
            remove_unit(w, d, i)
            if had_twin:
                n = find_near(w, w.strips.doomed, d, x0, y0, x1, y1)


def push(w: World, hole: Neighbour, along: bool, toward: int, depth: int) -> None:
    """Slide the items within `depth` of one side of the hole as far from it as they go, the farthest first."""
    d = hole.index
    if along:
        x0, x1 = (
            ((hole.x0 + hole.x1) // 2, hole.x1 + depth) if toward > 0 else (hole.x0 - depth, (hole.x0 + hole.x1) // 2)
        )
        y0, y1 = hole.y0, hole.y1
    else:
        y0, y1 = (
            ((hole.y0 + hole.y1) // 2, hole.y1 + depth) if toward > 0 else (hole.y0 - depth, (hole.y0 + hole.y1) // 2)
        )
        x0, x1 = hole.x0, hole.x1
    deck = w.ship.decks[d]
    bound_x0, bound_y0, bound_x1, bound_y1 = x0, y0, x1, y1
    for n in range(find_near(w, w.strips.found, d, x0, y0, x1, y1)):
        it = w.now.items[d, w.strips.found.indices[n]]
        bound_x0, bound_y0 = min(bound_x0, it.x0), min(bound_y0, it.y0)
        bound_x1, bound_y1 = max(bound_x1, it.x1), max(bound_y1, it.y1)
    dx, dy = (2000, 0) if along else (0, 1000)
    open_window(w, d, bound_x0 - dx, bound_y0 - dy, bound_x1 + dx, bound_y1 + dy)
    if w.window.x1 <= w.window.x0 or (not along and deck.painted.count):
        return
    count = _queue(w, x0, y0, x1, y1, along, toward)
    for q in range(count):
        _slide(w, w.window.near[w.window.ranked[q]], along, toward)


def _queue(w: World, x0: int, y0: int, x1: int, y1: int, along: bool, toward: int) -> int:
    count = 0
    for n in range(w.window.near_count):
        near = w.window.near[n]
        if near.index < 0 or not overlaps(near, x0, y0, x1, y1) or count == KINDS:
            continue
        it = w.now.items[w.window.deck, near.index]
        if it.hold != FREE or it.heading != 0 or w.cargo.kinds[w.cargo.lots[it.lot].kind].hazard:
            continue
        rank, i = toward * (near.x0 + near.x1 if along else near.y0 + near.y1), count
        while i and w.window.ranks[i - 1] < rank:
            w.window.ranks[i], w.window.ranked[i] = w.window.ranks[i - 1], w.window.ranked[i - 1]
            i -= 1
        w.window.ranks[i], w.window.ranked[i] = rank, n
        count += 1
    return count


def _slide(w: World, near: Neighbour, along: bool, toward: int) -> None:
    d, window = w.window.deck, w.window
    if along:
        gap = window.x1 - near.x1 if toward > 0 else near.x0 - window.x0
    else:
        gap = window.y1 - near.y1 if toward > 0 else near.y0 - window.y0
    for n in range(w.window.near_count):
        if w.window.near[n].legs & near.legs and w.window.near[n].index != near.index:
            gap = _gap(near, w.window.near[n], along, toward, gap)
    if gap <= 0 or not has_room(w, d):
        return
    w.window.spare = w.now.items[d, near.index]
    it = w.window.spare
    find_bars(w, w.cargo.lots[it.lot].kind, d, it.legs, it.level)
    for b in range(w.window.bar_count):
        gap = _gap(near, w.window.bars[b], along, toward, gap)
    if gap <= 0:
        return
    dx, dy = (toward * gap, 0) if along else (0, toward * gap)
    set_box(near, it.x0 + dx, it.y0 + dy, it.x1 + dx, it.y1 + dy)
    set_box(it, near.x0, near.y0, near.x1, near.y1)
    it.mark = NONE
    forget_turns(it)
    complete(w, it)
    replace(w, near.index, it)


def _gap(box: Box, other: Box, along: bool, toward: int, gap: int) -> int:
    if along:
        if other.y0 < box.y1 and box.y0 < other.y1 and (other.x1 > box.x0 if toward > 0 else other.x0 < box.x1):
            return min(gap, other.x0 - box.x1 if toward > 0 else box.x0 - other.x1)
    elif other.x0 < box.x1 and box.x0 < other.x1 and (other.y1 > box.y0 if toward > 0 else other.y0 < box.y1):
        return min(gap, other.y0 - box.y1 if toward > 0 else box.y0 - other.y1)
    return gap
