"""A first stow: fill a deck up to the master problem's quotas."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import chance, has, uniform
from stowline.stowage.search.kernel.edits import undo, update_blocks
from stowline.stowage.search.kernel.pool import begin_step
from stowline.stowage.search.kernel.records import CALLS, LANES, NONE, Lanes
from stowline.stowage.search.kernel.refill import draw_style, fill, quota_left, rank_kinds, refill
from stowline.stowage.search.kernel.score import energy
from stowline.stowage.search.kernel.space import open_window
from stowline.stowage.search.kernel.state import World


def build(w: World) -> None:
    """Fill `task.deck` to its quotas, the longest stay deepest, in the best of `task.steps` styles."""
    best, best_random = -1e30, w.task.random
    for _ in range(w.task.steps if w.task.steps > 1 else 0):
        random = w.task.random
        _build_once(w)
        update_blocks(w)
        if energy(w) > best:
            best, best_random = energy(w), random
        undo(w, 0)
    w.task.random = best_random
    _build_once(w)


def _build_once(w: World) -> None:
    deck, style = w.ship.decks[w.task.deck], w.window.style
    begin_step(w)
    draw_style(w)
    style.by_quota, style.careful, style.local, style.snug, style.shifts, style.turn_round = 1, 1, 0, 0, 0, 0
    style.toward_x, style.tonne, style.noise, style.in_line = 0, 1.0, 2 * uniform(w), w.rules.steered
    style.stay = 10.0 if w.rules.steered or chance(w, 0.7) else uniform(w)
    style.spare_ways = 0
    open_window(w, w.task.deck, deck.x0, deck.y0, deck.x1, deck.y1)
    if w.rules.steered:
        style.toward_y, style.across = 0, 1e3
        _fill_lanes(w, deck.painted if deck.painted.count else deck.advised)
        style.spare_ways = 1
    style.lane, style.end, style.on_advice = NONE, 0, 0
    refill(w)


def _fill_lanes(w: World, lanes: Lanes) -> None:
    """Trade by trade, as a crew does: the lane farthest from the entry first, each from its ends."""
    window, first, count = w.window, 0, rank_kinds(w)
    ends = w.task.random if chance(w, w.tuning.by_ends) else 0
    own_lanes = chance(w, w.tuning.own_lanes)
    while first < count:
        trade, end = w.cargo.kinds[window.ranked[first]].trade, first
        while end < count and w.cargo.kinds[window.ranked[end]].trade == trade:
            end += 1
        # Trades that cross cannot share a dead-end lane, but each can have its own end of the deck.
        own = 1 if has(ends, trade % CALLS) else -1
        for sweep in range(0 if ends else 2, 4 if own_lanes else 3):
            window.style.end, window.style.on_advice = (own, -own, 0, 0)[sweep], 1 if own_lanes and sweep < 3 else 2
            window.style.lane = _next_lane(w, lanes, NONE)
            while window.style.lane != NONE:
                for i in range(first, end):
                    fill(w, window.ranked[i], quota_left(w, window.ranked[i]))
                window.style.lane = _next_lane(w, lanes, window.style.lane)
        first = end


def _next_lane(w: World, lanes: Lanes, after: int) -> int:
    """From the outside in, on both sides of the entry."""
    limit, chosen, best = 1 << 60 if after == NONE else _lane_rank(w, lanes, after), NONE, -1
    for i in range(lanes.count):
        if best < _lane_rank(w, lanes, i) < limit:
            chosen, best = i, _lane_rank(w, lanes, i)
    return chosen


def _lane_rank(w: World, lanes: Lanes, i: int) -> int:
    return abs(lanes.y[i] - w.ship.decks[w.window.deck].entry_y) * LANES + i
