"""Ways through the decks that lie between a unit's own and the quay (equation 7).

Decks are discharged in order from the quay, so a passage has only to clear the cargo that stays, and until the idle
panels are stowed, the cargo that waits for that. All units of a vehicle class share it.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import call_of, has, is_aboard, move_of, set_box
from stowline.stowage.search.kernel.edits import log_passage
from stowline.stowage.search.kernel.finder import TOUCH, find_way
from stowline.stowage.search.kernel.records import LATE, NONE, WAITING, Item, Link
from stowline.stowage.search.kernel.scenery import is_clear, set_body, set_ship
from stowline.stowage.search.kernel.state import QUICK, THOROUGH, TIGHT, VARIANTS, World
from stowline.stowage.search.kernel.steering import half_length
from stowline.stowage.search.kernel.sweeps import hinders

NOSE_AFT, STOWED, SLIDING = 1, 2, 4
"""The bits of a variant. A sliding body counts as facing fore."""


def all_are_open(w: World, operation: int, effort: int) -> bool:
    """Whether each link at which a way ends leads on to the quay."""
    for vehicle in range(w.cargo.vehicle_count - 1, -1, -1):
        for variant in range(0, VARIANTS, 2):
            fore, aft = w.sums.used[operation, vehicle, variant], w.sums.used[operation, vehicle, variant + 1]
            if fore | aft:
                find_open(w, operation, vehicle, variant, fore, aft, effort)
                if fore & ~w.ways.open[0] or aft & ~w.ways.open[1]:
                    return False
    return True


def closes_passage(w: World, it: Item, operation: int) -> bool:
    """Whether an item that stays through an operation would stand in a passage that is in use."""
    x0, y0, x1, y1 = it.x0 + it.inset_x, it.y0 + it.inset_y, it.x1 - it.inset_x, it.y1 - it.inset_y
    for vehicle in range(w.cargo.vehicle_count if w.ship.decks[it.deck].exits else 0):
        for variant in range(VARIANTS):
            links, r = w.sums.used[operation, vehicle, variant] & ~w.ship.quay_links, 0
            while links >> r:
                index = _passage_over(w, operation, vehicle, variant, r, it.deck) if has(links, r) else NONE
                if index != NONE and hinders(w, w.ways.pool[index], it.deck, x0, y0, x1, y1, 1):
                    return True
                r += 1
    return False


def _passage_over(w: World, operation: int, vehicle: int, variant: int, r: int, d: int) -> int:
    """The way over a deck, if the passages from a link to the quay cross it."""
    for _ in range(w.ship.deck_count):
        index = NONE if has(w.ship.quay_links, r) else w.ways.passages[operation, vehicle, variant, r].way
        if index == NONE or w.ship.links[r].near.deck == d:
            return index
        variant, r = variant & ~NOSE_AFT | w.ways.pool[index].aft, w.ways.pool[index].link
    return NONE


def near_facing(link: Link, variant: int) -> int:
    """The facing on the near deck, of a body that has the variant's on the far one."""
    return 0 if variant & SLIDING else (variant & NOSE_AFT) ^ int(link.near.ahead == link.far.ahead)


def find_open(w: World, operation: int, vehicle: int, variant: int, fore: int, aft: int, effort: int) -> None:
    """Set `ways.open`, for at least the links asked for with the nose fore and aft."""
    ways, call, body = w.ways, call_of(operation), w.cargo.vehicles[vehicle]
    usable = body.links[call]
    ways.wanted[0], ways.wanted[1] = fore & usable, aft & usable
    ways.open[0] = ways.open[1] = 0
    for n in range(w.ship.deck_count - 1, -1, -1):
        deck = w.ship.decks[w.ship.sequence[call, n]]
        for facing in range(2):
            links, r = deck.exits & ways.wanted[facing], 0
            while links >> r:
                if has(links, r):
                    ways.wanted[near_facing(w.ship.links[r], variant | facing)] |= deck.entries & usable
                r += 1
    for n in range(w.ship.deck_count):
        deck = w.ship.decks[w.ship.sequence[call, n]]
        for facing in range(2):
            links, r = deck.entries & ways.wanted[facing], 0
            while links >> r:
                free = has(links, r) and not w.sums.swept[operation, variant >> 1 & 1, r]
                if free and (
                    has(w.ship.quay_links, r) or _leads_on(w, operation, vehicle, variant | facing, r, effort)
                ):
                    ways.open[facing] |= 1 << r
                r += 1


def _leads_on(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int) -> bool:
    link, passage = w.ship.links[r], w.ways.passages[operation, vehicle, variant, r]
    d, facing = link.near.deck, near_facing(link, variant)
    goals, stamp = w.ways.open[facing] & w.ship.decks[d].entries, w.sums.stamps[operation, d]
    if not goals or w.cargo.vehicles[vehicle].needs > w.ship.decks[d].clear:
        return False
    if passage.stamp == stamp and passage.open == goals and (passage.way != NONE or passage.effort >= effort):
        return passage.way != NONE
    way = old = passage.way
    w.scene.goals[facing], w.scene.goals[1 - facing] = goals, 0
    if way != NONE:
        set_scene(w, operation, vehicle, variant, r, QUICK if w.ways.pool[way].slack_y else TIGHT)
        way = way if is_clear(w, w.ways.pool[way]) else NONE
    for tried in range(min(effort, THOROUGH if variant & SLIDING else TIGHT) + 1):
        if way == NONE:
            set_scene(w, operation, vehicle, variant, r, tried)
            w.scene.guide = old
            way = find_from_mouth(w, link)
    if log_passage(w, operation, vehicle, variant, r):
        passage.stamp, passage.open, passage.way, passage.effort = stamp, goals, way, effort
    return way != NONE


def set_scene(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int) -> None:
    scene, link = w.scene, w.ship.links[r]
    d, late = link.near.deck, variant & STOWED != 0
    set_body(w, w.cargo.vehicles[vehicle].handling, near_facing(link, variant), variant >> 2, effort)
    set_ship(w, operation, d, vehicle, 0, late)
    scene.direction = link.near.ahead
    for i in range(w.now.count[d] if w.sums.stamps[operation, d] else 0):
        it = w.now.items[d, i]
        stays = has(it.stays, operation)
        if stays or (not late and has(it.moves, operation) and LATE <= it.turn[move_of(it, operation)] < WAITING):
            planned = 0 if is_aboard(it) else 1
            dx = it.inset_x - planned * scene.handling.slack_x
            dy = it.inset_y - planned * scene.handling.slack_y - (w.rules.drive_clearance if stays else 0)
            set_box(scene.obstacles[scene.count], it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
            scene.count += 1


def find_from_mouth(w: World, link: Link) -> int:
    """From the middle of the near mouth, or else from either side of it."""
    scene = w.scene
    x, play = link.near.x + link.near.ahead * (half_length(scene) + TOUCH), link.width / 2 - scene.handling.half_width
    sides = int(play / 2000) + 1 if play > 100 or scene.effort != QUICK else 0
    for n in range(2 * sides + 1):
        off = int((play - 2 * TOUCH) * ((n + 1) // 2) / max(1, sides)) * (1 if n % 2 else -1)
        way = find_way(w, x, link.near.y + off)
        if way != NONE or (scene.node_count > 2 and scene.effort == QUICK):
            return way
    return NONE
