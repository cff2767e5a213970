"""Put items on a deck and take them off, keep the sums, and undo."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import (
    bit_count,
    body_on,
    end_operation,
    first_operation,
    has,
    is_aboard,
    mix,
    move_of,
    passage_at,
    rests_on,
    set_box,
    staying_insets,
)
from stowline.stowage.search.kernel.nearby import clear_strips, toggle
from stowline.stowage.search.kernel.records import (
    DRIVER,
    FREE,
    LATE,
    MOVES,
    NONE,
    PER_DECK,
    PINNED,
    WAITING,
    Item,
    Stow,
)
from stowline.stowage.search.kernel.state import LOG, VARIANTS, Edit, World
from stowline.stowage.search.kernel.tidiness import account_files, count_blocks

ADDED, REMOVED, REPLACED, ROUTED, PASSAGE, WALKWAY, BLOCKS = 0, 1, 2, 3, 4, 5, 6
CEU = 7.4e6


def complete(w: World, it: Item) -> None:
    """Work out the rest of an item from its lot, place, legs and shifts."""
    lot, deck = w.cargo.lots[it.lot], w.ship.decks[it.deck]
    it.vehicle, it.discharge = w.cargo.kinds[lot.kind].vehicle, w.cargo.kinds[lot.kind].trade & 31
    if it.heading == 0:
        it.inset_x, it.inset_y = lot.inset_x, lot.inset_y
    aboard = driven = 0
    for leg in range(w.rules.call_count - 1):
        if has(it.legs, leg):
            aboard |= 3 << 2 * leg
            driven |= int(not has(it.legs << 1, leg) or has(it.shifted, leg)) << 2 * leg
            driven |= int(not has(it.legs, leg + 1) or has(it.shifted, leg + 1)) << 2 * leg + 1
    aboard &= -1 << first_operation(w)
    driven &= aboard & ~it.settled
    it.stays, it.moves = aboard & ~driven, driven & ~it.excused
    it.z = deck.floor + it.level / 1000 + lot.vcg
    it.lcg = (it.x0 + it.x1) / 2000 + (-lot.lcg if it.aft else lot.lcg)
    it.headroom = (deck.clear - it.level) / 1000 - lot.height - deck.min_headroom
    it.value = -w.rules.shift_cost * (bit_count(it.shifted) + it.tail)
    if not it.tail:
        it.value += lot.worth
    if it.mark >= 0:
        it.value += w.marks.move_price
    along, across = abs(it.x0 + it.x1 - 2 * deck.entry_x) / 2000, abs(it.y0 + it.y1 - 2 * deck.entry_y) / 2000
    it.value -= w.rules.route_cost * (deck.distance + along + across) * bit_count(driven) * lot.length * lot.width / CEU


def forget_ways(it: Item) -> None:
    for move in range(MOVES):
        it.way[move], it.turn[move] = NONE, WAITING


def forget_turns(it: Item) -> None:
    """Its ways remain, to be tried first."""
    for move in range(MOVES):
        it.turn[move] = WAITING


def draft(w: World, lot: int, deck: int, x0: int, y0: int, legs: int, level: int) -> None:
    """Make `window.draft` a plain unit of the lot, with its slot's corner at x0, y0."""
    it = w.window.draft
    set_box(it, x0, y0, x0 + w.cargo.lots[lot].length, y0 + w.cargo.lots[lot].width)
    it.lot, it.deck, it.legs, it.level, it.mark = lot, deck, legs, level, NONE
    it.hold = it.twin = it.tail = it.aft = it.turned = 0
    it.shifted = it.settled = it.excused = it.sliding = 0
    it.heading = 0.0
    forget_ways(it)


def account(w: World, it: Item, step: int) -> None:
    """Count an item in (step 1) or out (step -1)."""
    sums, lot = w.sums, w.cargo.lots[it.lot]
    kind = w.cargo.kinds[lot.kind]
    sums.value += step * it.value
    sums.fingerprint ^= mix(mix(mix(it.x0 * 4000037 + it.y0) ^ (it.lot * 64 + it.deck)) ^ it.stays ^ (it.legs << 31))
    sums.fingerprint ^= it.mark ^ (mix(_stamp(it)) * it.aft)
    w.log.changed_decks |= 1 << it.deck
    w.log.uncounted_decks |= 1 << it.deck
    if not it.tail:
        lot.stock -= step
        if it.hold == FREE:
            kind.stock -= step
            sums.missing -= step * kind.must
    if it.mark >= 0:
        w.marks.taken[it.mark] = step > 0
        w.marks.kept += step
    for leg in range(w.rules.first_call, w.rules.call_count - 1):
        if has(it.legs, leg):
            _account_weight(w, it, leg, step * lot.weight)
            sums.headroom[leg, it.deck] += step * it.headroom
    operation = first_operation(w)
    while (it.stays | it.moves) >> operation:
        if has(it.stays, operation):
            _account_stayer(w, it, operation, step)
        elif has(it.moves, operation):
            _account_mover(w, it, operation, step)
        operation += 1


def _account_weight(w: World, it: Item, leg: int, weight: float) -> None:
    sums = w.sums
    sums.totals[leg, 0] += weight
    sums.totals[leg, 1] += weight * it.lcg
    sums.totals[leg, 2] += weight * (it.y0 + it.y1) / 2000
    sums.totals[leg, 3] += weight * it.z
    if leg and has(it.stays, 2 * leg - 1):
        sums.staying_roll[leg] += weight * (it.y0 + it.y1) / 2000
    sums.deck_weight[leg, it.deck] += weight
    for s in range(w.rules.station_count):
        length = (it.x1 - it.x0 - 2 * it.inset_x) / 1000
        behind = w.rules.stations[s] - it.lcg + length / 2
        part = max(0.0, min(length, behind))
        sums.aft_of[leg, s, 0] += weight * part / length
        sums.aft_of[leg, s, 1] += weight * part / length * (behind - part / 2)


def _stamp(it: Item) -> int:
    return mix(mix((it.x0 + it.inset_x) * 4000037 + it.y0 + it.inset_y) ^ (it.x1 * 4000037 + it.y1 - it.inset_y))


def _account_stayer(w: World, it: Item, operation: int, step: int) -> None:
    sums, deck = w.sums, w.ship.decks[it.deck]
    sums.stamps[operation, it.deck] ^= _stamp(it)
    r = 0
    while deck.sweeps >> r:
        if has(deck.sweeps, r) and body_on(w, w.ship.links[r].sweep, it):
            sums.swept[operation, 0, r] += step
            sums.swept[operation, 1, r] += step
        r += 1
    for p in range(deck.panels.start, deck.panels.end):
        if rests_on(w, w.ship.panels[p].boxes, it):
            sums.laden[operation, p] += step
            if sums.laden[operation, p] == int(step > 0):
                sums.stamps[operation, deck.host] ^= mix(p + 1)


def _account_mover(w: World, it: Item, operation: int, step: int) -> None:
    sums, move, deck = w.sums, move_of(it, operation), w.ship.decks[it.deck]
    placed = it.turn[move] < WAITING
    late = placed and it.turn[move] >= LATE
    if placed and it.way[move] != NONE:
        way = w.ways.pool[it.way[move]]
        lot, backs = w.cargo.lots[it.lot], way.astern > 1 and way.u_turns == 0
        share = 1.0 if way.awkward else w.tuning.backing_price * int(backs)
        sums.awkward[int(lot.moved_by == DRIVER)] += step * share * lot.awkward_price
        variant = way.aft + 2 * int(late) + 4 * way.sliding
        sums.users[passage_at(w, operation, it.vehicle, variant, way.link)] += step
        if sums.users[passage_at(w, operation, it.vehicle, variant, way.link)] == int(step > 0):
            sums.used[operation, it.vehicle, variant] ^= 1 << way.link
    if late:
        sums.stamps[operation, it.deck] ^= mix(_stamp(it))
    r = 0
    while deck.sweeps >> r:
        # On the ramp's own decks the order of work clears the sweep. On a third deck nothing sees to that.
        third = not has(deck.entries | deck.exits, r)
        if has(deck.sweeps, r) and (late or third) and body_on(w, w.ship.links[r].sweep, it):
            sums.swept[operation, 0, r] += step
            sums.swept[operation, 1, r] += step * int(third)
        r += 1


def has_log_room(w: World, edits: int) -> bool:
    """The log keeps half its length for removals, which cannot be refused."""
    return w.log.count + edits < LOG // 2


def has_room(w: World, deck: int) -> bool:
    return w.now.count[deck] < PER_DECK and has_log_room(w, 1)


def _log(w: World, what: int, deck: int, index: int) -> Edit:
    edit = w.log.edits[w.log.count]
    edit.what, edit.deck, edit.index = what, deck, index
    edit.tidiness = w.sums.tidiness
    w.log.count += 1
    return edit


def _put(w: World, index: int, it: Item) -> None:
    w.now.items[it.deck, index] = it
    toggle(w, it.deck, index, it)


def _lift(w: World, deck: int, index: int) -> None:
    toggle(w, deck, index, w.now.items[deck, index])


def _move(w: World, deck: int, index: int, to: int) -> None:
    if index != to:
        _lift(w, deck, index)
        _put(w, to, w.now.items[deck, index])


def add(w: World, it: Item) -> None:
    d, index = it.deck, w.now.count[it.deck]
    _log(w, ADDED, d, index)
    account_files(w, it, NONE, 1)
    w.now.count[d] += 1
    _put(w, index, it)
    account(w, it, 1)
    _note_unchecked(w, it)


def replace(w: World, index: int, it: Item) -> None:
    edit = _log(w, REPLACED, it.deck, index)
    edit.item = w.now.items[it.deck, index]
    account_files(w, edit.item, index, -1)
    account_files(w, it, index, 1)
    account(w, edit.item, -1)
    _lift(w, it.deck, index)
    _put(w, index, it)
    account(w, it, 1)
    _note_unchecked(w, it)


def remove(w: World, deck: int, index: int) -> None:
    """The deck's last item takes the index."""
    edit = _log(w, REMOVED, deck, index)
    edit.item = w.now.items[deck, index]
    account_files(w, edit.item, index, -1)
    account(w, edit.item, -1)
    w.now.count[deck] -= 1
    _lift(w, deck, index)
    _move(w, deck, w.now.count[deck], index)


def remove_unit(w: World, deck: int, index: int) -> None:
    """Remove an item and its twin. Indices on any deck may change."""
    twin = w.now.items[deck, index].twin
    remove(w, deck, index)
    for d in range(w.ship.deck_count if twin else 0):
        for i in range(w.now.count[d] - 1, -1, -1):
            if w.now.items[d, i].twin == twin:
                remove(w, d, i)


def set_way(w: World, deck: int, index: int, operation: int, way: int, turn: float) -> None:
    it, edit = w.now.items[deck, index], _log(w, ROUTED, deck, index)
    move = move_of(it, operation)
    edit.operation, edit.way, edit.turn = operation, it.way[move], it.turn[move]
    _reroute(w, it, operation, way, turn)
    if turn >= LATE:
        w.log.blocked |= 1 << operation


def _reroute(w: World, it: Item, operation: int, way: int, turn: float) -> None:
    move = move_of(it, operation)
    _account_mover(w, it, operation, -1)
    it.way[move], it.turn[move] = way, turn
    _account_mover(w, it, operation, 1)
    w.log.changed_decks |= 1 << it.deck


def move_walkway(w: World, deck: int, index: int, x: int) -> None:
    _log(w, WALKWAY, deck, index).way = w.now.walkways[deck, index]
    w.now.walkways[deck, index] = x
    w.log.changed_decks |= 1 << deck


def update_blocks(w: World) -> None:
    """It takes longer than the rest of a step, so it waits until the step has promise."""
    for d in range(w.ship.deck_count if w.tuning.block_price > 0 else 0):
        if has(w.log.uncounted_decks, d):
            _log(w, BLOCKS, d, w.sums.extra_blocks[d]).way = w.sums.ports[d]
            count, ports = count_blocks(w, d)
            w.sums.tidiness.value -= (count - w.sums.extra_blocks[d]) * w.tuning.block_price
            w.sums.extra_blocks[d], w.sums.ports[d] = count, ports
    w.log.uncounted_decks = 0


def log_passage(w: World, index: int) -> bool:
    """Before it is overwritten. False if the log is too full for that."""
    if not has_log_room(w, 1):
        return False
    _log(w, PASSAGE, 0, index).passage = w.ways.passages[index]
    return True


def _note_unchecked(w: World, it: Item) -> None:
    log, deck = w.log, w.ship.decks[it.deck]
    log.operations |= it.moves | it.stays
    log.blocked |= it.stays | (it.moves if deck.sweeps & ~(deck.entries | deck.exits) else 0)
    operation = first_operation(w)
    while (it.stays | it.moves) >> operation:
        if has(it.stays | it.moves, operation):
            log.unchecked[operation] |= 1 << it.deck
        if has(it.stays, operation) and deck.host >= 0:
            log.unchecked[operation] |= 1 << deck.host
            log.laden[operation] |= 1 << deck.host
        operation += 1
    if it.stays and log.blocker_count < LOG:
        blocker = log.blockers[log.blocker_count]
        dx, dy = staying_insets(w, it)
        set_box(blocker, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
        blocker.stays, blocker.deck, blocker.planned = it.stays, it.deck, not is_aboard(it)
        log.blocker_count += 1


def undo(w: World, count: int) -> None:
    """Go back to when the log had so many edits. Every item must have had its ways then."""
    now = w.now
    while w.log.count > count:
        w.log.count -= 1
        edit = w.log.edits[w.log.count]
        d, i = edit.deck, edit.index
        if edit.what == ROUTED:
            _reroute(w, now.items[d, i], edit.operation, edit.way, edit.turn)
            continue
        w.sums.tidiness = edit.tidiness
        if edit.what == ADDED:
            now.count[d] -= 1
            _lift(w, d, i)
            account(w, now.items[d, i], -1)
        elif edit.what == REMOVED:
            _move(w, d, i, now.count[d])
            _put(w, i, edit.item)
            now.count[d] += 1
            account(w, edit.item, 1)
        elif edit.what == REPLACED:
            account(w, now.items[d, i], -1)
            _lift(w, d, i)
            _put(w, i, edit.item)
            account(w, edit.item, 1)
        elif edit.what == BLOCKS:
            w.sums.extra_blocks[d], w.sums.ports[d] = i, edit.way
        elif edit.what == WALKWAY:
            now.walkways[d, i] = edit.way
        else:
            w.ways.passages[i] = edit.passage
    forget_unchecked(w)


def forget_unchecked(w: World) -> None:
    log = w.log
    for operation in range(end_operation(w) if log.operations else 0):
        log.unchecked[operation] = log.laden[operation] = 0
    log.operations = log.blocked = log.blocker_count = 0


def recount(w: World) -> None:
    """Work out every sum from the stow. The passages are kept only to be tried first."""
    sums, cargo = w.sums, w.cargo
    sums.value = sums.tidiness.value = sums.awkward[0] = sums.awkward[1] = 0.0
    sums.tidiness.units = sums.tidiness.files = sums.missing = w.marks.kept = w.log.count = 0
    w.log.changed_decks = -1
    forget_unchecked(w)
    for i in range(cargo.lot_count):
        cargo.lots[i].stock = cargo.lots[i].units
    for k in range(cargo.kind_count):
        kind = cargo.kinds[k]
        kind.stock = 0
        for i in range(kind.lots.start, kind.lots.end):
            kind.stock += cargo.lots[i].units
        sums.missing += kind.stock * kind.must
    for m in range(w.marks.mark_count):
        w.marks.taken[m] = 0
    for leg in range(w.rules.call_count - 1):
        _clear_leg(w, leg)
        _clear_operation(w, 2 * leg)
        _clear_operation(w, 2 * leg + 1)
    for d in range(w.ship.deck_count):
        sums.extra_blocks[d] = sums.ports[d] = 0
        clear_strips(w, d)
        for i in range(w.now.count[d]):
            complete(w, w.now.items[d, i])
            account_files(w, w.now.items[d, i], NONE, 1)
            account(w, w.now.items[d, i], 1)
            toggle(w, d, i, w.now.items[d, i])


def _clear_leg(w: World, leg: int) -> None:
    sums = w.sums
    for t in range(4):
        sums.totals[leg, t] = 0.0
    sums.staying_roll[leg] = 0.0
    for s in range(w.rules.station_count):
        sums.aft_of[leg, s, 0] = sums.aft_of[leg, s, 1] = 0.0
    for p in range(w.ship.panel_count):
        panel, level = w.ship.panels[p], w.now.levels[leg, p]
        deck = w.ship.decks[panel.deck]
        sums.totals[leg, 3] += panel.weight * (deck.floor + level / 1000 if level else deck.ceiling / 1000)
    for d in range(w.ship.deck_count):
        sums.deck_weight[leg, d] = sums.headroom[leg, d] = 0.0


def _clear_operation(w: World, operation: int) -> None:
    sums = w.sums
    for p in range(w.ship.panel_count):
        sums.laden[operation, p] = 0
    for d in range(w.ship.deck_count):
        sums.stamps[operation, d] = 0
    for r in range(w.ship.link_count):
        sums.swept[operation, 0, r] = sums.swept[operation, 1, r] = 0
    for vehicle in range(w.cargo.vehicle_count):
        for variant in range(VARIANTS):
            sums.used[operation, vehicle, variant] = 0
            for r in range(w.ship.link_count):
                sums.users[passage_at(w, operation, vehicle, variant, r)] = 0
                passage = w.ways.passages[passage_at(w, operation, vehicle, variant, r)]
                passage.way, passage.open = passage.way if passage.open else NONE, -1


def copy_stow(w: World, source: Stow, target: Stow) -> None:
    """The decks that have changed since the last copy."""
    for d in range(w.ship.deck_count):
        if has(w.log.changed_decks, d):
            target.count[d], target.walkway_count[d] = source.count[d], source.walkway_count[d]
            for i in range(source.count[d]):
                target.items[d, i] = source.items[d, i]
            for i in range(source.walkway_count[d]):
                target.walkways[d, i] = source.walkways[d, i]
    for leg in range(w.rules.call_count):
        for p in range(w.ship.panel_count):
            target.levels[leg, p] = source.levels[leg, p]
    w.log.changed_decks = 0


def shiftable(it: Item) -> int:
    """The calls at which an item could be driven off and on again."""
    return it.legs & (it.legs << 1) if it.hold != PINNED and not it.excused else 0
