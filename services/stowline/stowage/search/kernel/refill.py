"""Recreate: fill a window of a deck from the cargo ashore."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import (
    any_bit,
    below,
    bit_count,
    chance,
    end_operation,
    first_operation,
    has,
    lowest,
    move_of,
    overlaps,
    sign,
    uniform,
)
from stowline.stowage.search.kernel.checking import all_have_ways
from stowline.stowage.search.kernel.edits import add, complete, forget_turns, forget_ways, has_room, replace, undo
from stowline.stowage.search.kernel.passages import closes_passage
from stowline.stowage.search.kernel.placing import choose_place
from stowline.stowage.search.kernel.records import CALLS, MOVES, NONE, Item, Kind
from stowline.stowage.search.kernel.space import add_neighbour, carve, empty_on, find_spaces, fits, refuse, spare_weight
from stowline.stowage.search.kernel.state import World
from stowline.stowage.search.kernel.sweeps import hinders

ALL = 1 << 20


def draw_style(w: World) -> None:
    """No one way of filling suits every hole, so each step draws its own. The result hardly depends on the odds."""
    style, odds = w.window.style, w.tuning
    style.across, style.snug = 1e3 if chance(w, 0.5) else 1e-3, chance(w, odds.snug)
    style.toward_x, style.toward_y = sign(w), sign(w)
    style.in_line, style.on_advice = chance(w, odds.in_line), (1 + below(w, 2)) * int(chance(w, odds.on_advice))
    style.careful, style.local, style.by_quota = chance(w, odds.careful), chance(w, odds.local), 0
    style.noise, style.rent, style.tonne = odds.noise * uniform(w), uniform(w), 2 * uniform(w)
    style.turn_round, style.spare_ways = chance(w, odds.turn_round), chance(w, odds.spare_ways)
    style.failures, style.lane, style.end = odds.step_failures, NONE, 0
    style.stay = uniform(w) if chance(w, 0.3) else 0.0
    style.pause = uniform(w) * 0.3
    style.shifts = 0
    if w.rules.may_shift and chance(w, w.task.shift_odds):
        style.shifts = -1 if chance(w, 0.5) else 1 << below(w, w.rules.call_count)


def rank_kinds(w: World) -> int:
    """Sort the kinds that might go in the window into `w.window.ranked`, the most promising first. Returns how many."""
    d, style, count = w.window.deck, w.window.style, 0
    for k in range(w.cargo.kind_count):
        kind = w.cargo.kinds[k]
        if kind.stock == 0 or not has(kind.decks, d) or (style.by_quota and kind.quota[d] <= 0):
            continue
        # A trade that is new to the place is likely to block a way, unless it stays through no call.
        if (
            style.local
            and w.window.trade_seen[kind.trade] != w.task.tick
            and kind.legs & (kind.legs << 1)
            and not kind.must
        ):
            continue
        if not _might_fit(w, kind):
            continue
        rank = _promise(w, kind, d) + style.noise * uniform(w) + style.stay * _depth(w, kind)
        i = count
        while i and w.window.ranks[i - 1] < rank:
            w.window.ranks[i], w.window.ranked[i] = w.window.ranks[i - 1], w.window.ranked[i - 1]
            i -= 1
        w.window.ranks[i], w.window.ranked[i] = rank, k
        count += 1
    return count


def _depth(w: World, kind: Kind) -> int:
    """How deep in a deck a kind belongs. By the port, a first stow keeps each port's cargo together."""
    if w.window.style.by_quota and w.rules.steered:
        return CALLS * (kind.trade % CALLS) - kind.trade // CALLS
    return bit_count(kind.legs)


def _might_fit(w: World, kind: Kind) -> bool:
    empty, found = empty_on(w, kind.legs), False
    for i in range(empty.count):
        s = empty.boxes[i]
        found |= (s.x1 - s.x0 >= kind.length) & (s.y1 - s.y0 >= kind.width)
    return found


def _promise(w: World, kind: Kind, d: int) -> float:
    """About 1 for a kind that the master problem puts on the deck, and less for others."""
    if w.window.style.by_quota:
        return (
            w.rules.steered * kind.must
            + kind.width / 1000
            + kind.length / 20000
            + (2.0 if kind.bars[d].end > kind.bars[d].start else 0.0)
        )
    if kind.must:
        return 3.0 + kind.length * kind.width / 1e8
    i = kind.lots.start
    while w.cargo.lots[i].stock == 0:
        i += 1
    net = w.cargo.lots[i].fare - w.window.style.rent * (kind.rent + kind.toll[d])
    return min(2.5, net / kind.floor_price[d])


def refill(w: World) -> None:
    window, paused = w.window, 0
    for i in range(rank_kinds(w)):
        k, most = window.ranked[i], ALL
        if window.style.by_quota:
            most = quota_left(w, k)
        elif not w.cargo.kinds[k].must and chance(w, window.style.pause):
            most = below(w, 4)
        if fill(w, k, most) == most and not window.style.by_quota:
            window.ranked[paused] = k
            paused += 1
    for i in range(paused):
        fill(w, window.ranked[i], ALL)


def quota_left(w: World, k: int) -> int:
    count = w.cargo.kinds[k].quota[w.window.deck]
    for i in range(w.now.count[w.window.deck]):
        count -= w.cargo.lots[w.now.items[w.window.deck, i].lot].kind == k
    return count


def fill(w: World, k: int, most: int) -> int:
    """Place up to `most` units of a kind in the window, and return how many were placed."""
    kind, d = w.cargo.kinds[k], w.window.deck
    if most <= 0 or kind.stock == 0:
        return 0
    level = window_level(w, kind.legs)
    find_spaces(w, k, kind.legs, level)
    placed, style = 0, w.window.style
    style.failures = w.tuning.build_failures if style.by_quota else style.failures
    while placed < most and w.window.spaces.count and style.failures > 0 and has_room(w, d):
        lot = choose_lot(w, kind, spare_weight(w, d, kind.legs))
        if lot == NONE or not choose_place(w, lot, kind.legs, level):
            break
        it = w.window.draft
        it.shifted = w.window.style.shifts & kind.legs & (kind.legs << 1)
        it.shifted = it.shifted if 2 + 2 * bit_count(it.shifted) <= MOVES else 0
        complete(w, it)
        if it.value <= 0:
            break
        if not (style.spare_ways and _closes_a_way(w, it)) and settle(w, it):
            placed += 1
            style.failures = w.tuning.build_failures if style.by_quota else style.failures
        carve(w, w.window.spaces, it, kind.length, kind.width)
        if w.cargo.separation[kind.hazard, kind.hazard]:
            find_spaces(w, k, kind.legs, level)
    return placed


def _closes_a_way(w: World, it: Item) -> bool:
    """Other ways might be found for those that it closes, but that is slow and mostly fails."""
    d, x0, y0, x1, y1 = it.deck, it.x0 + it.inset_x, it.y0 + it.inset_y, it.x1 - it.inset_x, it.y1 - it.inset_y
    for operation in range(first_operation(w), end_operation(w)):
        if has(it.stays, operation) and closes_passage(w, it, operation):
            refuse(w, it, operation)
            return True
    for i in range(w.now.count[d] if it.stays else 0):
        other = w.now.items[d, i]
        shared = other.moves & it.stays
        while shared:
            operation = lowest(shared)
            way = other.way[move_of(other, operation)]
            if way != NONE and hinders(w, w.ways.pool[way], d, x0, y0, x1, y1, 1):
                refuse(w, it, operation)
                return True
            shared &= shared - 1
    return False


def settle(w: World, it: Item) -> bool:
    """Add an item in the window. A careful refill takes it back at once if it has no way or blocks one."""
    before = w.log.count
    add(w, it)
    index = w.now.count[it.deck] - 1
    if w.window.style.careful and not all_have_ways(w) and not (turn_culprit_round(w) and all_have_ways(w)):
        undo(w, before)
        refuse(w, it, w.log.failed_operation)
        w.window.style.failures -= 1
        return False
    if it.deck == w.window.deck:
        add_neighbour(w, it.x0, it.y0, it.x1, it.y1, it.legs, index)
    return True


def turn_culprit_round(w: World) -> bool:
    """Let the item that failed the last check face the other way, unless that has been tried."""
    d, i, it = w.queue.deck, w.queue.culprit, w.window.spare
    if i == NONE or not w.rules.steered or w.now.items[d, i].turned or not has_room(w, d):
        return False
    w.window.spare = w.now.items[d, i]
    it.aft, it.turned = 1 - it.aft, 1
    forget_ways(it)
    complete(w, it)
    replace(w, i, it)
    return True


def window_level(w: World, legs: int) -> int:
    """On a hoistable deck, the level of one of the window's lowered panels."""
    panels, window, leg = w.ship.decks[w.window.deck].panels, w.window, lowest(legs)
    level = seen = 0
    for p in range(panels.start, panels.end):
        if w.now.levels[leg, p] and overlaps(w.ship.panels[p], window.x0, window.y0, window.x1, window.y1):
            seen += 1
            if below(w, seen) == 0:
                level = w.now.levels[leg, p]
    return level


def choose_lot(w: World, kind: Kind, spare: float) -> int:
    """The kind's best lot ashore that is light and small enough, by fare less the price of its weight and length."""
    longest = 0
    for i in range(w.window.spaces.count):
        longest = max(longest, w.window.spaces.boxes[i].x1 - w.window.spaces.boxes[i].x0)
    d = w.window.deck
    tonne, millimetre = (
        w.window.style.tonne * kind.tonne_price[d],
        w.window.style.rent * kind.floor_price[d] / kind.length,
    )
    chosen, best = NONE, -1e18
    for i in range(kind.lots.start, kind.lots.end):
        lot = w.cargo.lots[i]
        if lot.stock and lot.weight <= spare and lot.length <= longest:
            net = lot.fare - tonne * lot.weight - millimetre * lot.length
            if net > best and (chosen == NONE or not chance(w, 0.1)):
                chosen, best = i, net
    return chosen


def put_back(w: World, odds: float, musts_only: bool) -> None:
    """Return units to their places in the previous plan, and then to those that this step took them from."""
    d, window = w.window.deck, w.window
    for h in range(w.ship.decks[d].marks.start, w.ship.decks[d].marks.end):
        if not w.marks.taken[h] and overlaps(w.marks.places[h], window.x0, window.y0, window.x1, window.y1):
            _put_back(w, w.marks.places[h], odds, musts_only)
    for i in range(w.window.ruined_count):
        if w.window.ruined[i].deck == d and w.window.ruined[i].mark < 0:
            _put_back(w, w.window.ruined[i], odds, musts_only)


def _put_back(w: World, it: Item, odds: float, musts_only: bool) -> None:
    if musts_only and not w.cargo.kinds[w.cargo.lots[it.lot].kind].must:
        return
    if it.twin == 0 and chance(w, odds) and has_room(w, it.deck) and fits(w, it, False):
        forget_turns(it)
        it.turned = 0
        complete(w, it)
        settle(w, it)


def any_kind(w: World, must: bool, decks: int) -> int:
    """A kind with units ashore that may go on one of the decks, or NONE."""
    chosen, seen = NONE, 0
    for k in range(w.cargo.kind_count):
        kind = w.cargo.kinds[k]
        if kind.stock and kind.decks & decks and (kind.must or not must):
            seen += 1
            if below(w, seen) == 0:
                chosen = k
    return chosen


def any_call(w: World, calls: int) -> int:
    """One of the open calls in a mask, as a mask; 0 if there is none."""
    return any_bit(w, calls & (-1 << w.rules.first_call))
