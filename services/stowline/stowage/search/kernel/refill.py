"""Recreate: fill a window of a deck from the cargo ashore."""

from __future__ import annotations

from stowline.stowage.search.kernel.access import all_have_ways
from stowline.stowage.search.kernel.basics import (
    any_bit,
    below,
    bit_count,
    chance,
    has,
    lowest,
    overlaps,
    sign,
    uniform,
)
from stowline.stowage.search.kernel.ledger import add, complete, draft, has_room, undo
from stowline.stowage.search.kernel.space import add_neighbour, carve, find_spaces, fits, shelf_for, spare_weight
from stowline.stowage.search.kernel.state import FAR, Record, World

NONE = -1
ALL = 1 << 20


def draw_style(w: World) -> None:
    """No one way of filling suits every hole, so each step draws its own. The result hardly depends on the odds."""
    style = w.style
    style.lanes_first, style.snug = chance(w, 0.5), chance(w, 0.35)
    style.toward_x, style.toward_y = sign(w), sign(w)
    style.careful, style.local, style.by_quota = chance(w, 0.1), chance(w, 0.6), 0
    style.noise, style.rent, style.tonne = 0.35 * uniform(w), uniform(w), 2 * uniform(w)
    style.stay = uniform(w) if chance(w, 0.3) else 0.0
    style.pause = uniform(w) * 0.3
    style.shifts = 0
    if w.may_shift and chance(w, w.shift_odds):
        style.shifts = -1 if chance(w, 0.5) else 1 << below(w, w.call_count)


def rank_kinds(w: World) -> int:
    """Sort the kinds that might go in the window into `w.ranked`, the most promising first. Returns how many."""
    d, style, count = w.window_deck, w.style, 0
    for k in range(w.kind_count):
        kind = w.kinds[k]
        if kind.stock == 0 or not has(kind.decks, d) or (style.by_quota and kind.quota[d] <= 0):
            continue
        # A trade that is new to the place is likely to block a way, unless it stays through no call.
        if style.local and w.trade_seen[kind.trade] != w.tick and kind.legs & (kind.legs << 1) and not kind.must:
            continue
        if not _might_fit(w, kind):
            continue
        rank = _promise(w, kind, d) + style.noise * uniform(w) + style.stay * bit_count(kind.legs)
        i = count
        while i and w.ranks[i - 1] < rank:
            w.ranks[i], w.ranked[i] = w.ranks[i - 1], w.ranked[i - 1]
            i -= 1
        w.ranks[i], w.ranked[i] = rank, k
        count += 1
    return count


def _might_fit(w: World, kind: Record) -> bool:
    shelf, found = w.shelves[shelf_for(w, kind.legs)], False
    for i in range(shelf.count):
        s = shelf.spaces[i]
        found |= (s.x1 - s.x0 >= kind.length) & (s.y1 - s.y0 >= kind.width)
    return found


def _promise(w: World, kind: Record, d: int) -> float:
    """About 1 for a kind that the master problem puts on the deck, and less for others."""
    if w.style.by_quota:
        return kind.width / 1000 + kind.length / 20000 + (2.0 if kind.bars[d].end > kind.bars[d].start else 0.0)
    if kind.must:
        return 3.0 + kind.length * kind.width / 1e8
    i = kind.lots.start
    while w.lots[i].stock == 0:
        i += 1
    net = w.lots[i].fare - w.style.rent * (kind.rent + kind.toll[d])
    return min(2.5, net / kind.floor_price[d])


def refill(w: World) -> None:
    count = rank_kinds(w)
    paused = 0
    for i in range(count):
        k = w.ranked[i]
        most = w.kinds[k].quota[w.window_deck] if w.style.by_quota else ALL
        if not w.style.by_quota and not w.kinds[k].must and chance(w, w.style.pause):
            most = below(w, 4)
        if fill(w, k, most) == most and not w.style.by_quota:
            w.ranked[paused] = k
            paused += 1
    for i in range(paused):
        fill(w, w.ranked[i], ALL)


def fill(w: World, k: int, most: int) -> int:
    """Place up to `most` units of a kind in the window, and return how many were placed."""
    kind, d = w.kinds[k], w.window_deck
    if most == 0 or kind.stock == 0:
        return 0
    level = window_level(w, kind.legs)
    find_spaces(w, k, kind.legs, level)
    placed, tries = 0, 300 if w.style.by_quota else 3
    while placed < most and w.space_count and tries and has_room(w, d):
        lot = choose_lot(w, kind, spare_weight(w, d, kind.legs))
        if lot == NONE or not choose_place(w, lot, kind.legs, level):
            break
        it = w.draft
        it.shifted = w.style.shifts & kind.legs & (kind.legs << 1)
        complete(w, it)
        if it.value > 0 and settle(w, it):
            placed += 1
        else:
            tries -= 1
        w.space_count = carve(w, w.spaces, w.space_count, it, kind.length, kind.width)
        if kind.hazard and w.apart[kind.hazard, d, kind.hazard, d, 0] > 0:
            find_spaces(w, k, kind.legs, level)
    return placed


def settle(w: World, it: Record) -> bool:
    """Add an item in the window. A careful refill takes it back at once if it has no way or blocks one."""
    mark = w.log_count
    add(w, it)
    if w.style.careful and not all_have_ways(w):
        undo(w, mark)
        return False
    if it.deck == w.window_deck:
        add_neighbour(w, it.x0, it.y0, it.x1, it.y1, it.legs, -1)
    return True


def window_level(w: World, legs: int) -> int:
    """On a hoistable deck, the level of one of the window's lowered panels."""
    panels, window, leg = w.decks[w.window_deck].panels, w.window, lowest(legs)
    level = seen = 0
    for p in range(panels.start, panels.end):
        if w.now.levels[leg, p] and overlaps(w.panels[p], window.x0, window.y0, window.x1, window.y1):
            seen += 1
            if below(w, seen) == 0:
                level = w.now.levels[leg, p]
    return level


def choose_lot(w: World, kind: Record, spare: float) -> int:
    """The kind's best lot ashore that is light and small enough, by fare less the price of its weight and length."""
    longest = 0
    for i in range(w.space_count):
        longest = max(longest, w.spaces[i].x1 - w.spaces[i].x0)
    d = w.window_deck
    tonne, millimetre = w.style.tonne * kind.tonne_price[d], w.style.rent * kind.floor_price[d] / kind.length
    chosen, best = NONE, -1e18
    for i in range(kind.lots.start, kind.lots.end):
        lot = w.lots[i]
        if lot.stock and lot.weight <= spare and lot.length <= longest:
            net = lot.fare - tonne * lot.weight - millimetre * lot.length
            if net > best and (chosen == NONE or not chance(w, 0.1)):
                chosen, best = i, net
    return chosen


def choose_place(w: World, lot: int, legs: int, level: int) -> bool:
    """Draft the lot into the corner of `w.spaces` that the style likes best."""
    style, deck = w.style, w.decks[w.window_deck]
    length, width = w.lots[lot].length, w.lots[lot].width
    best, best_x, best_y = -1e30, 0, 0
    for i in range(w.space_count):
        s = w.spaces[i]
        if s.x1 - s.x0 < length or s.y1 - s.y0 < width:
            continue
        y = _lane(deck, s, w.lots[lot], style.toward_y)
        if y == FAR:
            continue
        toward_x = style.toward_x
        if toward_x == 0:
            toward_x = 1 if s.x0 + s.x1 >= 2 * deck.entry_x else -1
        x = s.x1 - length if toward_x > 0 else s.x0
        along, across = toward_x * (x + length / 2 - deck.entry_x), style.toward_y * y
        merit = across * 1e3 + along if style.lanes_first else along * 1e3 + across
        if style.snug:
            merit -= min(s.y1 - s.y0 - width, (s.x1 - s.x0 - length) // 2) * 1e9
        if merit > best:
            best, best_x, best_y = merit, x, y
    if best > -1e30:
        draft(w, lot, w.window_deck, best_x, best_y, legs, level)
    return best > -1e30


def _lane(deck: Record, space: Record, lot: Record, toward: int) -> int:
    """The slot's starboard side in a space, on a painted lane if one is wide enough; FAR if none is in the space."""
    found, painted = FAR, False
    for i in range(deck.lane_count):
        if deck.lane_width[i] >= lot.body_width:
            painted = True
            y = deck.lane_y[i] - lot.width // 2
            if space.y0 <= y + 1 and y + lot.width - 1 <= space.y1 and (found == FAR or (y - found) * toward > 0):
                found = y
    if painted:
        return found
    return space.y1 - lot.width if toward > 0 else space.y0


def put_back(w: World, odds: float, musts_only: bool) -> None:
    """Return units to their places in the previous plan, and then to those that this step took them from."""
    d, window = w.window_deck, w.window
    for h in range(w.decks[d].homes.start, w.decks[d].homes.end):
        if not w.at_home[h] and overlaps(w.homes[h], window.x0, window.y0, window.x1, window.y1):
            _put_back(w, w.homes[h], odds, musts_only)
    for i in range(w.ruined_count):
        if w.ruined[i].deck == d and w.ruined[i].home < 0:
            _put_back(w, w.ruined[i], odds, musts_only)


def _put_back(w: World, it: Record, odds: float, musts_only: bool) -> None:
    if musts_only and not w.kinds[w.lots[it.lot].kind].must:
        return
    if it.twin == 0 and chance(w, odds) and has_room(w, it.deck) and fits(w, it):
        complete(w, it)
        settle(w, it)


def any_kind(w: World, must: bool, decks: int) -> int:
    """A kind with units ashore that may go on one of the decks, or NONE."""
    chosen, seen = NONE, 0
    for k in range(w.kind_count):
        kind = w.kinds[k]
        if kind.stock and kind.decks & decks and (kind.must or not must):
            seen += 1
            if below(w, seen) == 0:
                chosen = k
    return chosen


def any_call(w: World, calls: int) -> int:
    """One of the open calls in a mask, as a mask; 0 if there is none."""
    return any_bit(w, calls & (-1 << w.first_call))
