"""Ways through the decks that lie between a unit's own and the quay (equation 7).

Decks are discharged in order from the quay, so a passage has only to clear the cargo that stays, and until the idle
panels are stowed, the cargo that waits for that. All units of a vehicle class share it.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import (
    call_of,
    forward_of,
    has,
    is_aboard,
    mix,
    move_of,
    passage_at,
    staying_insets,
)
from stowline.stowage.search.kernel.edits import log_passage
from stowline.stowage.search.kernel.finder import find_way, whole_astern
from stowline.stowage.search.kernel.goals import TOUCH, play
from stowline.stowage.search.kernel.records import ANY, AWKWARD, LATE, NONE, RAMP, WAITING, Item, Link, VehicleClass
from stowline.stowage.search.kernel.scenery import add_body, is_clear, set_body, set_goals, set_ship
from stowline.stowage.search.kernel.state import DRIVERS, EVERYONE, QUICK, THOROUGH, TIGHT, VARIANTS, World
from stowline.stowage.search.kernel.steering import half_length
from stowline.stowage.search.kernel.sweeps import hinders

NOSE_AFT, STOWED, SLIDING = 1, 2, 4
"""The bits of a variant. A sliding body counts as facing fore."""
LESSENINGS = 5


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
        index = (
            NONE if has(w.ship.quay_links, r) else w.ways.passages[passage_at(w, operation, vehicle, variant, r)].way
        )
        if index == NONE or w.ship.links[r].near.deck == d:
            return index
        variant, r = variant & ~NOSE_AFT | w.ways.pool[index].aft, w.ways.pool[index].link
    return NONE


def near_facing(link: Link, variant: int) -> int:
    """The facing on the near deck, of a body that has the variant's on the far one."""
    return 0 if variant & SLIDING else (variant & NOSE_AFT) ^ int(link.near.ahead == link.far.ahead)


def _is_spared(w: World, body: VehicleClass, variant: int) -> bool:
    spared = w.task.spared == EVERYONE or (w.task.spared == DRIVERS and body.has_drivers == 1)
    return (spared or body.most_astern < ANY) and not variant & SLIDING


def find_open(w: World, operation: int, vehicle: int, variant: int, fore: int, aft: int, effort: int) -> None:
    """Set `ways.open`, `ways.easy` and `ways.astern`, for at least the links asked for with the nose fore and aft."""
    ways, call, body = w.ways, call_of(operation), w.cargo.vehicles[vehicle]
    usable, may_turn = body.links[call], _is_spared(w, body, variant)
    ways.wanted[0], ways.wanted[1] = fore & usable, aft & usable
    ways.open[0] = ways.open[1] = ways.easy[0] = ways.easy[1] = 0
    for n in range(w.ship.deck_count - 1, -1, -1):
        deck = w.ship.decks[w.ship.sequence[call, n]]
        for facing in range(2):
            links, r = deck.exits & ways.wanted[facing], 0
            while links >> r:
                if has(links, r):
                    near = near_facing(w.ship.links[r], variant | facing)
                    ways.wanted[near] |= deck.entries & usable
                    ways.wanted[1 - near] |= (deck.entries & usable) * int(may_turn)
                r += 1
    for n in range(w.ship.deck_count):
        deck = w.ship.decks[w.ship.sequence[call, n]]
        for facing in range(2):
            links, r = deck.entries & ways.wanted[facing], 0
            while links >> r:
                if has(links, r) and not w.sums.swept[operation, variant >> 1 & 1, r]:
                    _open_link(w, operation, vehicle, variant | facing, r, effort)
                r += 1


def _open_link(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int) -> None:
    ways, facing, most = w.ways, variant & NOSE_AFT, w.cargo.vehicles[vehicle].most_astern
    backs = w.ship.links[r].far.ahead == forward_of(operation, facing) and not variant & SLIDING
    astern = RAMP if backs else 0.0
    if astern <= most and not has(w.ship.quay_links, r):
        way = _passage(w, operation, vehicle, variant, r, effort, astern)
        if way == NONE:
            return
        astern += whole_astern(w, ways.pool[way])
    ways.astern[facing, r] = astern
    ways.open[facing] |= int(astern <= most + 1) << r
    ways.easy[facing] |= int(astern <= min(most, AWKWARD) + 1) << r


def _passage(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int, on_ramp: float) -> int:
    """The way from a link's near mouth to an open link, or NONE. `on_ramp` is how far the link is taken astern."""
    ways, body, link = w.ways, w.cargo.vehicles[vehicle], w.ship.links[r]
    passage, d, facing = (
        ways.passages[passage_at(w, operation, vehicle, variant, r)],
        link.near.deck,
        near_facing(link, variant),
    )
    entries, stamp, spared = w.ship.decks[d].entries, w.sums.stamps[operation, d], _is_spared(w, body, variant)
    goals = ways.open[facing] & entries
    if spared:
        goals = mix(mix(mix(goals) ^ (ways.open[1 - facing] & entries)) ^ (ways.easy[0] & entries))
        goals = mix(goals ^ (ways.easy[1] & entries)) & (1 << 62) - 1
    if not goals or body.needs > w.ship.decks[d].clear:
        return NONE
    if passage.stamp == stamp and passage.open == goals and (passage.way != NONE or passage.effort >= effort):
        return passage.way
    most = ANY if variant & SLIDING or body.most_astern == ANY else body.most_astern - on_ramp
    way, hope = passage.way, min(most, AWKWARD - on_ramp) if spared else -1.0
    if way != NONE:
        _set_scene(w, operation, vehicle, variant, r, QUICK if ways.pool[way].slack_y else TIGHT, most)
        way = way if is_clear(w, ways.pool[way]) and whole_astern(w, ways.pool[way]) <= most + 1 else NONE
    if hope >= 0 and (way == NONE or whole_astern(w, ways.pool[way]) > hope + 1):
        easy = _search_least_astern(w, operation, vehicle, variant, r, hope)
        if easy == NONE and ways.keeps_easy and passage.easy and passage.open > 0:
            return NONE
        way = way if easy == NONE else easy
    if way == NONE:
        way = _search(w, operation, vehicle, variant, r, min(effort, THOROUGH if variant & SLIDING else TIGHT), most)
    if log_passage(w, passage_at(w, operation, vehicle, variant, r)):
        passage.stamp, passage.open, passage.way, passage.effort = stamp, goals, way, effort
        passage.easy = way != NONE and whole_astern(w, ways.pool[way]) <= hope + 1 and hope >= 0
    return way


def _search_least_astern(w: World, operation: int, vehicle: int, variant: int, r: int, hope: float) -> int:
    """What a passage does not take of an easy move's metres astern is left for its users' own ways."""
    effort = w.scene.easy_effort
    way = _search(w, operation, vehicle, variant, r, QUICK, 0.0)
    if way != NONE:
        return way
    for _ in range(1 if effort == QUICK else LESSENINGS):
        less = _search(w, operation, vehicle, variant, r, effort, hope)
        if less == NONE:
            break
        way, hope = less, whole_astern(w, w.ways.pool[less]) * 0.7 - 100
        if hope < 0:
            break
    return way


def _search(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int, most_astern: float) -> int:
    for tried in range(effort + 1):
        if _set_scene(w, operation, vehicle, variant, r, tried, most_astern):
            w.scene.guide = w.ways.passages[passage_at(w, operation, vehicle, variant, r)].way
            way = _find_from_mouth(w, w.ship.links[r])
            if way != NONE:
                return way
    return NONE


def _set_scene(w: World, operation: int, vehicle: int, variant: int, r: int, effort: int, most_astern: float) -> bool:
    """False if no link leads on within the limit."""
    scene, link = w.scene, w.ship.links[r]
    d, late = link.near.deck, variant & STOWED != 0
    if not set_goals(w, w.ship.decks[d].entries, most_astern):
        return False
    set_body(w, operation, w.cargo.vehicles[vehicle].handling, near_facing(link, variant), variant >> 2, effort)
    set_ship(w, operation, d, vehicle, 0, late)
    scene.direction = link.near.ahead
    for i in range(w.now.count[d] if w.sums.stamps[operation, d] else 0):
        it = w.now.items[d, i]
        stays = has(it.stays, operation)
        if stays or (not late and has(it.moves, operation) and LATE <= it.turn[move_of(it, operation)] < WAITING):
            planned = 0 if is_aboard(it) else 1
            dx, dy = staying_insets(w, it) if stays else (it.inset_x + 0, it.inset_y + 0)
            dx, dy = dx - planned * scene.handling.slack_x, dy - planned * scene.handling.slack_y
            add_body(scene, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
    return True


def _find_from_mouth(w: World, link: Link) -> int:
    """From the middle of the near mouth, or else from either side of it."""
    scene = w.scene
    x, aside = link.near.x + link.near.ahead * (half_length(scene) + TOUCH), play(scene, link)
    sides = int(aside / 2000) + 1 if aside > 100 or scene.effort != QUICK else 0
    for n in range(2 * sides + 1):
        off = int((aside - 2 * TOUCH) * ((n + 1) // 2) / max(1, sides)) * (1 if n % 2 else -1)
        way = find_way(w, x, link.near.y + off)
        if way != NONE or (scene.node_count > 2 and scene.effort == QUICK):
            return way
    return NONE
