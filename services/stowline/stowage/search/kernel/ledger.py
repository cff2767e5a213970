"""Put items on a deck and take them off, keep the running totals, and undo."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import bit_count, body_on, has, rests_on, scramble, set_box
from stowline.stowage.search.kernel.state import FREE, LOG, PER_DECK, PINNED, Record, World

ADDED, REMOVED, REPLACED, PASSAGE, WALKWAY = 0, 1, 2, 3, 4
CEU = 7.4e6


def complete(w: World, it: Record) -> None:
    """Work out the rest of an item from its lot, place, legs and shifts."""
    lot, deck = w.lots[it.lot], w.decks[it.deck]
    it.reach = w.kinds[lot.kind].reach
    if it.heading == 0:
        it.inset_x, it.inset_y = lot.inset_x, lot.inset_y
    it.stays = ((it.legs & (it.legs << 1)) | it.settled) & ~it.shifted
    driven = (((it.legs ^ (it.legs << 1)) & ~it.settled) | it.shifted) & (-1 << w.first_call)
    it.moves = driven & ~it.excused
    it.z = deck.floor + it.level / 1000 + lot.vcg
    it.lcg = (it.x0 + it.x1) / 2000 + (-lot.lcg if it.aft else lot.lcg)
    it.room = (deck.clear - it.level) / 1000 - lot.height - deck.min_headroom
    it.value = -w.shift_cost * (bit_count(it.shifted) + it.tail)
    if not it.tail:
        it.value += lot.worth
    if it.home >= 0:
        it.value += w.move_price
    along, across = abs(it.x0 + it.x1 - 2 * deck.entry_x) / 2000, abs(it.y0 + it.y1 - 2 * deck.entry_y) / 2000
    size, drives = lot.length * lot.width / CEU, bit_count(driven) + bit_count(it.shifted)
    it.value -= w.route_cost * (deck.distance + along + across) * drives * size


def draft(w: World, lot: int, deck: int, x0: int, y0: int, legs: int, level: int) -> None:
    """Make `w.draft` a plain unit of the lot, with its slot's corner at x0, y0."""
    it = w.draft
    it.x0, it.y0, it.x1, it.y1 = x0, y0, x0 + w.lots[lot].length, y0 + w.lots[lot].width
    it.lot, it.deck, it.legs, it.level, it.home = lot, deck, legs, level, -1
    it.hold = it.twin = it.tail = it.aft = 0
    it.shifted = it.settled = it.excused = 0
    it.heading = 0.0


def account(w: World, it: Record, step: int) -> None:
    """Count an item in (step 1) or out (step -1)."""
    lot = w.lots[it.lot]
    kind = w.kinds[lot.kind]
    w.value += step * it.value
    w.fingerprint ^= mix(mix(mix(it.x0 * 4000037 + it.y0) ^ (it.lot * 64 + it.deck)) ^ it.stays ^ (it.legs << 31))
    w.fingerprint ^= it.home
    if not it.tail:
        lot.stock -= step
        if it.hold == FREE:
            kind.stock -= step
            w.missing -= step * kind.must
    if it.home >= 0:
        w.at_home[it.home] = step > 0
        w.homes_kept += step
    weight = step * lot.weight
    for call in range(w.first_call, w.call_count):
        if has(it.legs, call):
            w.totals[call, 0] += weight
            w.totals[call, 1] += weight * it.lcg
            w.totals[call, 2] += weight * (it.y0 + it.y1) / 2000
            w.totals[call, 3] += weight * it.z
            w.deck_weight[call, it.deck] += weight
            w.room[call, it.deck] += step * it.room
        if has(it.moves, call):
            _account_mover(w, it, call, step)
        if has(it.stays, call):
            _account_stayer(w, it, call, step)


def _account_mover(w: World, it: Record, call: int, step: int) -> None:
    w.movers[call, it.reach, it.deck] += step
    if w.movers[call, it.reach, it.deck]:
        w.moving[call, it.reach] |= 1 << it.deck
    else:
        w.moving[call, it.reach] &= ~(1 << it.deck)


def _account_stayer(w: World, it: Record, call: int, step: int) -> None:
    # A stamp names the set of bodies that stay on a deck, so a way found under the same stamp still holds.
    deck = w.decks[it.deck]
    stamp = mix(mix((it.x0 + it.inset_x) * 4000037 + it.y0 + it.inset_y) ^ (it.x1 * 4000037 + it.y1 - it.inset_y))
    w.stamps[call, it.deck] ^= stamp
    ramps, ramp = deck.sweeps, 0
    while ramps:
        if ramps & 1 and body_on(w, w.ramps[ramp].sweep, it):
            w.swept[call, ramp] += step
        ramps >>= 1
        ramp += 1
    for p in range(deck.panels.start, deck.panels.end):
        if rests_on(w, w.panels[p].boxes, it):
            w.burdened[call, p] += step
            if w.burdened[call, p] == (step > 0):
                w.stamps[call, deck.host] ^= mix(p + 1)


def mix(bits: int) -> int:
    """A hash that is not linear in the bits, so that stamps do not cancel."""
    bits = scramble(bits)
    return scramble(bits ^ ((bits & 0x7FFFFFFF) * ((bits >> 31) & 0x7FFFFFFF)))


def has_room(w: World, deck: int) -> bool:
    """The log keeps half its length for removals and passages, which cannot be refused."""
    return w.now.count[deck] < PER_DECK and w.log_count < LOG // 2


def add(w: World, it: Record) -> None:
    deck = it.deck
    w.now.items[deck, w.now.count[deck]] = it
    w.now.count[deck] += 1
    account(w, it, 1)
    change = w.log[w.log_count]
    change.what, change.index = ADDED, deck
    w.log_count += 1
    _note_unchecked(w, it)


def replace(w: World, index: int, it: Record) -> None:
    change = w.log[w.log_count]
    change.what, change.index = REPLACED, index
    change.item = w.now.items[it.deck, index]
    w.log_count += 1
    account(w, change.item, -1)
    w.now.items[it.deck, index] = it
    account(w, it, 1)
    _note_unchecked(w, it)


def move_walkway(w: World, deck: int, index: int, x: int) -> None:
    change = w.log[w.log_count]
    change.what, change.index, change.item.deck, change.item.x0 = WALKWAY, index, deck, w.now.walkways[deck, index]
    w.log_count += 1
    w.now.walkways[deck, index] = x


def _note_unchecked(w: World, it: Record) -> None:
    box = w.touched[it.deck]
    if has(w.touched_decks, it.deck):
        set_box(box, min(box.x0, it.x0), min(box.y0, it.y0), max(box.x1, it.x1), max(box.y1, it.y1))
    else:
        set_box(box, it.x0, it.y0, it.x1, it.y1)
    w.touched_decks |= 1 << it.deck
    w.touched_calls |= it.moves | it.stays
    w.dirty |= it.moves
    w.blocked |= it.stays
    for call in range(w.first_call, w.call_count):
        if has(it.moves, call):
            w.unchecked[call, it.deck] |= 1 << it.reach


def remove(w: World, deck: int, index: int) -> None:
    """The deck's last item takes the index."""
    change = w.log[w.log_count]
    change.what, change.index = REMOVED, index
    change.item = w.now.items[deck, index]
    w.log_count += 1
    account(w, change.item, -1)
    w.now.count[deck] -= 1
    w.now.items[deck, index] = w.now.items[deck, w.now.count[deck]]


def remove_unit(w: World, deck: int, index: int) -> None:
    """Remove an item and its twin. Indices on any deck may change."""
    twin = w.now.items[deck, index].twin
    remove(w, deck, index)
    for d in range(w.deck_count if twin else 0):
        for i in range(w.now.count[d] - 1, -1, -1):
            if w.now.items[d, i].twin == twin:
                remove(w, d, i)


def note_passage(w: World, call: int, reach: int, deck: int) -> bool:
    """Log a cached passage before it is overwritten. False if the log is too full for that."""
    if w.log_count >= LOG // 2:
        return False
    change = w.log[w.log_count]
    change.what, change.call, change.index, change.item.deck = PASSAGE, call, reach, deck
    change.passage = w.passages[call, reach, deck]
    w.log_count += 1
    return True


def undo(w: World, mark: int) -> None:
    """Go back to when the log was `mark` long. Every unit must have had its way then."""
    while w.log_count > mark:
        w.log_count -= 1
        change = w.log[w.log_count]
        if change.what == ADDED:
            w.now.count[change.index] -= 1
            account(w, w.now.items[change.index, w.now.count[change.index]], -1)
        elif change.what == REMOVED:
            deck = change.item.deck
            w.now.items[deck, w.now.count[deck]] = w.now.items[deck, change.index]
            w.now.items[deck, change.index] = change.item
            w.now.count[deck] += 1
            account(w, change.item, 1)
        elif change.what == REPLACED:
            account(w, w.now.items[change.item.deck, change.index], -1)
            w.now.items[change.item.deck, change.index] = change.item
            account(w, change.item, 1)
        elif change.what == WALKWAY:
            w.now.walkways[change.item.deck, change.index] = change.item.x0
        else:
            w.passages[change.call, change.index, change.item.deck] = change.passage
    forget_unchecked(w)


def forget_unchecked(w: World) -> None:
    for call in range(w.first_call, w.call_count):
        if has(w.dirty, call):
            for d in range(w.deck_count):
                w.unchecked[call, d] = 0
    w.dirty = w.blocked = 0


def recount(w: World) -> None:
    """Work out every running total from `w.now`, and forget the cached passages."""
    w.value = 0.0
    w.missing = w.homes_kept = w.log_count = 0
    w.dirty = w.blocked = 0
    for i in range(w.lot_count):
        w.lots[i].stock = w.lots[i].units
    for k in range(w.kind_count):
        kind = w.kinds[k]
        kind.stock = 0
        for i in range(kind.lots.start, kind.lots.end):
            kind.stock += w.lots[i].units
        w.missing += kind.stock * kind.must
    for h in range(w.home_count):
        w.at_home[h] = 0
    for call in range(w.call_count):
        _clear_call(w, call)
    for d in range(w.deck_count):
        for i in range(w.now.count[d]):
            complete(w, w.now.items[d, i])
            account(w, w.now.items[d, i], 1)


def _clear_call(w: World, call: int) -> None:
    for t in range(4):
        w.totals[call, t] = 0.0
    for ramp in range(w.swept.shape[1]):
        w.swept[call, ramp] = 0
    for p in range(w.panel_count):
        deck, level = w.decks[w.panels[p].deck], w.now.levels[call, p]
        w.totals[call, 3] += w.panels[p].weight * (deck.floor + level / 1000 if level else deck.ceiling / 1000)
        w.burdened[call, p] = 0
    for d in range(w.deck_count):
        w.deck_weight[call, d] = w.room[call, d] = 0.0
        w.stamps[call, d] = w.unchecked[call, d] = 0
        for reach in range(w.reach_count):
            w.movers[call, reach, d] = w.moving[call, reach] = 0
            w.passages[call, reach, d].entered = -1


def copy_layout(w: World, source: Record, target: Record) -> None:
    for d in range(w.deck_count):
        target.count[d], target.walkway_count[d] = source.count[d], source.walkway_count[d]
        for i in range(source.count[d]):
            target.items[d, i] = source.items[d, i]
        for i in range(source.walkway_count[d]):
            target.walkways[d, i] = source.walkways[d, i]
    for leg in range(w.call_count):
        for p in range(w.panel_count):
            target.levels[leg, p] = source.levels[leg, p]


def shiftable(it: Record) -> int:
    """The calls at which an item could be driven off and on again."""
    return it.legs & (it.legs << 1) & ~it.excused if it.hold != PINNED else 0
