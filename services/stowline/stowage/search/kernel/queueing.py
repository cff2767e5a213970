"""The cargo on one deck in one operation, and giving an item its way and its turn."""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import call_of, forward_of, has, is_aboard, move_of, set_box, staying_insets
from stowline.stowage.search.kernel.edits import set_way
from stowline.stowage.search.kernel.finder import describe_body, find_way, rate, whole_astern
from stowline.stowage.search.kernel.goals import mouth_x
from stowline.stowage.search.kernel.passages import SLIDING, STOWED, find_open
from stowline.stowage.search.kernel.records import (
    ANY,
    AWKWARD,
    DRIVER,
    FAR,
    LATE,
    NONE,
    STAYING,
    TUG,
    WAITING,
    Item,
    Way,
)
from stowline.stowage.search.kernel.scenery import (
    add_body,
    drop_swept_goals,
    has_tug_room,
    is_clear,
    set_body,
    set_goals,
    set_ship,
    stays_on_deck,
)
from stowline.stowage.search.kernel.state import DRIVERS, EVERYONE, QUICK, SLIDE, TIGHT, WAYS, Entry, World
from stowline.stowage.search.kernel.steering import reversals
from stowline.stowage.search.kernel.sweeps import bound_change, find_bounds

LANE_BY_LANE = 200
"""A millimetre across the deck counts for this many along it, so that a lane is emptied before the next is begun."""
BEHIND_THE_GATE = 3
"""Cargo behind a ramp's mouth has to turn in front of it, so it counts as this much farther."""


def form_queue(w: World, operation: int, d: int) -> None:
    queue, count = w.queue, 0
    queue.deck, queue.operation, queue.clock, queue.culprit = d, operation, -math.inf, NONE
    queue.waiting_count = queue.done_count = 0
    for i in range(w.now.count[d]):
        it = w.now.items[d, i]
        if has(it.stays | it.moves, operation):
            entry, dx, dy = queue.entries[count], it.inset_x + 0, it.inset_y + 0
            entry.index, entry.planned = i, not is_aboard(it)
            if has(it.stays, operation):
                entry.turn, entry.way = STAYING, NONE
                dx, dy = staying_insets(w, it)
            else:
                move = move_of(it, operation)
                entry.turn, entry.way = it.turn[move], it.way[move]
            set_box(entry, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
            if entry.turn == WAITING:
                enqueue(w, count)
            count += 1
    queue.count = count


def enqueue(w: World, e: int) -> None:
    """Those nearest to the deck's gate come first: lane by lane, or row by row if they may need floor to turn on."""
    queue, entry = w.queue, w.queue.entries[e]
    gate = w.ship.gates[call_of(queue.operation), queue.deck]
    entry.turn, entry.failed, entry.shut_in, entry.due = WAITING, QUICK, 0, -math.inf
    along, across = entry.x0 + entry.x1 - 2 * gate.x, (entry.y0 + entry.y1 - 2 * gate.y) // 400 * 400 + 100
    if is_spared(w, item_of(w, entry)):
        entry.distance = max(along * gate.ahead, -BEHIND_THE_GATE * along * gate.ahead) + abs(across)
    else:
        entry.distance = abs(along) + LANE_BY_LANE * abs(across)
    n = queue.waiting_count
    while n and queue.entries[queue.waiting[n - 1]].distance > entry.distance:
        queue.waiting[n] = queue.waiting[n - 1]
        n -= 1
    queue.waiting[n] = e
    queue.waiting_count += 1


def item_of(w: World, entry: Entry) -> Item:
    return w.now.items[w.queue.deck, entry.index]


def slides(w: World, it: Item, operation: int) -> bool:
    return w.rules.steered == 0 or it.heading != 0 or has(it.sliding, operation)


def is_spared(w: World, it: Item) -> bool:
    """Whether the queue's order is to spare an item an awkward move. A tug backs its trailer in, and pulls it out."""
    operation, mover = w.queue.operation, w.cargo.lots[it.lot].moved_by
    pulled = mover == TUG and operation & 1 == 1 and w.task.spared == EVERYONE
    return (pulled or (mover == DRIVER and w.task.spared >= DRIVERS)) and not slides(w, it, operation)


def points_the_way(w: World, it: Item) -> bool:
    """Whether an item is to go between its place and the gate with no reversing at all, since it faces that way."""
    operation, gate = w.queue.operation, w.ship.gates[call_of(w.queue.operation), w.queue.deck]
    straight = forward_of(operation, it.aft) == -gate.ahead and (it.x0 - gate.x) * gate.ahead >= 0
    return straight and (is_spared(w, it) or (w.task.spared == EVERYONE and not slides(w, it, operation)))


def set_scene(w: World, e: int, now: float, effort: int, most_astern: float) -> bool:
    """For an entry that leaves just before the turn `now`. False if no ramp takes it to the quay."""
    queue, scene, it = w.queue, w.scene, item_of(w, w.queue.entries[e])
    operation, entries = queue.operation, w.ship.decks[queue.deck].entries
    sliding, late = effort == SLIDE or slides(w, it, operation), now > LATE
    aft, most = (0, ANY) if sliding else (it.aft + 0, min(most_astern, w.cargo.vehicles[it.vehicle].most_astern))
    fore_links, aft_links = entries * int(most < ANY or aft == 0), entries * int(most < ANY or aft == 1)
    find_open(w, operation, it.vehicle, STOWED * int(late) + SLIDING * int(sliding), fore_links, aft_links, effort)
    scene.node_count = scene.edge_count = 0
    if not set_goals(w, entries, most):
        return False
    set_body(w, operation, w.cargo.lots[it.lot].handling, aft, int(sliding), effort)
    set_ship(w, operation, queue.deck, it.vehicle, it.level, late)
    dx, dy, now = scene.handling.slack_x, scene.handling.slack_y, STAYING if queue.alone else now
    for other in range(queue.count):
        body = queue.entries[other]
        if body.turn >= now and other != e:
            x, y = body.planned * dx, body.planned * dy
            add_body(scene, body.x0 - x, body.y0 - y, body.x1 + x, body.y1 + y)
    for other in range(queue.count if w.ship.decks[queue.deck].sweeps & entries else 0):
        body = queue.entries[other]
        if now <= body.turn < STAYING and other != e:
            drop_swept_goals(w, body.x0, body.y0, body.x1, body.y1)
    return scene.goals[0] | scene.goals[1] != 0


def way_out(w: World, e: int, now: float, effort: int, most_astern: float) -> int:
    """The way that an entry had, if that still holds within the limit, or a new one, or NONE."""
    entry, scene = w.queue.entries[e], w.scene
    it = item_of(w, entry)
    x, y = (it.x0 + it.x1) / 2, (it.y0 + it.y1) / 2
    own = entry.way != NONE and w.ways.pool[entry.way].y == y
    tight = own and w.rules.steered and w.ways.pool[entry.way].slack_y < w.cargo.lots[it.lot].handling.slack_y
    if not set_scene(w, e, now, TIGHT if tight else effort, most_astern) or not has_tug_room(w, x, y):
        return NONE
    if own:
        way = entry.way if w.ways.pool[entry.way].x == x else _adopt(w, w.ways.pool[entry.way], x)
        if _serves(w, way):
            return _rated(w, way)
    if tight and not set_scene(w, e, now, effort, most_astern):
        return NONE
    scene.guide = _nearest_way(w, e)
    if scene.guide != NONE and w.ways.pool[scene.guide].y == y and it.heading == 0:
        way = _adopt(w, w.ways.pool[scene.guide], x)
        if _serves(w, way):
            return way
    way = find_way(w, x, y)
    lot, turn = w.cargo.lots[it.lot], math.radians(it.heading)
    for n in range(15 if it.heading != 0 else 0):
        # An angled unit needs a way to any point of its slot.
        along, across = (n // 3 - 2) * (lot.length / 4 - 10), (n % 3 - 1) * (lot.width / 2 - 10)
        dx, dy = along * math.cos(turn) - across * math.sin(turn), along * math.sin(turn) + across * math.cos(turn)
        if way == NONE:
            way = find_way(w, x + int(dx), y + int(dy))
    return way


def _serves(w: World, way: int) -> bool:
    within = way != NONE and whole_astern(w, w.ways.pool[way]) <= w.scene.most_astern + 1
    return within and is_clear(w, w.ways.pool[way])


def _rated(w: World, way: int) -> int:
    """A way is never altered, so it is copied if its passages have made it awkward or easy since it was found."""
    ways = w.ways
    if ways.pool[way].awkward == (whole_astern(w, ways.pool[way]) > AWKWARD + 1) or ways.way_count == WAYS:
        return way
    ways.pool[ways.way_count] = ways.pool[way]
    rate(w, ways.pool[ways.way_count])
    ways.way_count += 1
    return ways.way_count - 1


def _nearest_way(w: World, e: int) -> int:
    """Of another entry that drives alike: in the same lane if there is one."""
    queue, scene, me, best, nearest = w.queue, w.scene, w.queue.entries[e], NONE, FAR
    for other in range(queue.count):
        entry = queue.entries[other]
        distance = abs(entry.x0 - me.x0) + 8 * abs(entry.y0 + entry.y1 - me.y0 - me.y1)
        if distance < nearest and entry.way != NONE and entry.turn < WAITING:
            way = w.ways.pool[entry.way]
            if way.sliding == scene.sliding and way.aft == scene.aft and way.u_turns == 0:
                best, nearest = entry.way, distance
    return best


def _adopt(w: World, old: Way, x: float) -> int:
    """A way on which the scene's body, from x in the same lane, moves its axle as on another. It may not be clear."""
    scene, body, link = w.scene, w.scene.handling, w.ship.links[old.link]
    if w.ways.way_count == WAYS or old.sliding != scene.sliding or old.aft != scene.aft or old.u_turns:
        return NONE
    w.ways.pool[w.ways.way_count] = old
    way = w.ways.pool[w.ways.way_count]
    way.x, way.end_x, count, direction, y = x, mouth_x(scene, link), 0, 0, old.y * 1.0
    describe_body(scene, way)
    off = 0.0 if way.sliding else (old.to_aft - old.to_fore - way.to_aft + way.to_fore) / 2
    for c in range(way.count):
        change = way.changes[c]
        change.x, change.to_x, change.slide_x = change.x + off, change.to_x + off, change.slide_x + off
        if not way.sliding and min(change.aft_radius, change.fore_radius) < max(body.radius, body.half_width) - 0.5:
            return NONE
        bound_change(way, change, y)
        then = 1 if change.to_x > change.x else -1
        count += reversals(direction, x, change.x, then)
        x, y, direction = change.to_x * 1.0, change.to_y * 1.0, then
    count += reversals(direction, x, way.end_x, -link.far.ahead)
    if abs(y - link.far.y) > link.width / 2 - body.half_width or (count > w.rules.max_reversals and not way.sliding):
        return NONE
    find_bounds(way)
    if not stays_on_deck(scene, way):
        return NONE
    rate(w, way)
    w.ways.way_count += 1
    return w.ways.way_count - 1


def give_turn(w: World, n: int, way: int, turn: float) -> None:
    """To the nth waiting entry."""
    queue = w.queue
    e = queue.waiting[n]
    queue.entries[e].way, queue.entries[e].turn, queue.clock = way, turn, turn
    queue.done[queue.done_count] = e
    queue.done_count += 1
    queue.waiting_count -= 1
    for m in range(n, queue.waiting_count):
        queue.waiting[m] = queue.waiting[m + 1]


def commit(w: World) -> None:
    queue = w.queue
    for n in range(queue.done_count):
        entry = queue.entries[queue.done[n]]
        set_way(w, queue.deck, entry.index, queue.operation, entry.way, entry.turn)


def waits_for_panels(w: World) -> bool:
    """Whether stowing the idle panels could help an entry that is waiting."""
    queue, lowest = w.queue, 1 << 30
    for p in range(w.ship.panel_count):
        level = w.now.levels[queue.operation >> 1, p]
        if level and not w.sums.laden[queue.operation, p]:
            lowest = min(lowest, level)
    found = False
    for n in range(queue.waiting_count if w.ship.decks[queue.deck].host < 0 else 0):
        found |= w.cargo.vehicles[item_of(w, queue.entries[queue.waiting[n]]).vehicle].needs > lowest
    return found
