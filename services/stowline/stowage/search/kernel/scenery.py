"""Set the scene for a search: what is in a body's way on a deck."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import forward_of, has, include, overlaps, set_box, span_overlaps
from stowline.stowage.search.kernel.records import ANY, NONE, Handling, Span, Way
from stowline.stowage.search.kernel.state import QUICK, TIGHT, Scene, World
from stowline.stowage.search.kernel.steering import half_length
from stowline.stowage.search.kernel.sweeps import in_band, touches

ONE_FILE = 20
"""Millimetres by which bodies may be out of line, and still be one obstacle to a quick search."""
APRON = 10_000
"""A tug may stand this far out on a ramp."""


def set_body(w: World, operation: int, handling: Handling, aft: int, sliding: int, effort: int) -> None:
    scene = w.scene
    scene.handling = handling
    scene.aft, scene.sliding, scene.effort, scene.direction = aft, sliding, effort, 0
    scene.guide, scene.forward = NONE, forward_of(operation, aft)
    if sliding or effort >= TIGHT:
        scene.handling.slack_x = scene.handling.slack_y = 0


def set_goals(w: World, links: int, most_astern: float) -> bool:
    """Those of the links that are open, by facing, and leave the move within a limit. False if there is none."""
    scene = w.scene
    scene.most_astern = most_astern
    for facing in range(2):
        scene.goals[facing], r = w.ways.open[facing] & links, 0
        while most_astern < ANY and scene.goals[facing] >> r:
            scene.goals[facing] &= ~(int(w.ways.astern[facing, r] > most_astern + 1) << r)
            r += 1
    return scene.goals[0] | scene.goals[1] != 0


def set_ship(w: World, operation: int, d: int, vehicle: int, level: int, late: bool) -> None:
    """The deck's edges and obstacles, what is too low for the vehicle, and panels at another level than `level`."""
    scene, deck, body, leg = w.scene, w.ship.decks[d], w.cargo.vehicles[vehicle], operation >> 1
    set_box(scene, deck.x0, deck.y0, deck.x1, deck.y1)
    scene.deck, scene.count, scene.step_count = d, 0, body.steps[d]
    _add_span(w, body.bars[d])
    for p in range(deck.panels.start, deck.panels.end):
        if w.now.levels[leg, p] != level:
            _add_span(w, w.ship.panels[p].boxes)
    for p in range(deck.overhead.start, deck.overhead.end):
        if 0 < w.now.levels[leg, p] < body.needs and (not late or w.sums.laden[operation, p]):
            _add_span(w, w.ship.panels[p].boxes)
    scene.fixed_count = scene.count


def add_body(scene: Scene, x0: int, y0: int, x1: int, y1: int) -> None:
    """A file becomes one obstacle if its units follow each other in the deck's list, which shortens every scan."""
    last, play = scene.obstacles[max(0, scene.count - 1)], ONE_FILE * int(scene.effort == QUICK)
    in_line = abs(last.y0 - y0) <= play and abs(last.y1 - y1) <= play
    if in_line and last.x0 <= x0 <= last.x1 + play and scene.count > scene.fixed_count:
        include(last, x0, y0, x1, y1)
    else:
        set_box(scene.obstacles[scene.count], x0, y0, x1, y1)
        scene.count += 1


def _add_span(w: World, span: Span) -> None:
    scene, first = w.scene, w.scene.count - span.start
    for b in range(span.start, span.end):
        scene.obstacles[first + b] = w.ship.boxes[b]
    scene.count = first + span.end


def has_tug_room(w: World, x: float, y: float) -> bool:
    scene, body = w.scene, w.scene.handling
    if body.tug == 0 or scene.sliding:
        return True
    ahead = -1 if scene.aft else 1
    nose, on_deck = x + ahead * half_length(scene), body.tug
    for s in range(w.ship.sill_count):
        sill = w.ship.sills[s]
        to_sill = (sill.x - nose) * ahead
        square = (
            sill.deck == scene.deck and sill.ahead == -ahead and abs(y - sill.y) <= sill.width / 2 - body.half_width
        )
        if square and max(0.0, body.tug - APRON) <= to_sill < on_deck:
            on_deck = to_sill
    if not scene.x0 <= nose + ahead * on_deck <= scene.x1:
        return False
    for i in range(scene.count):
        box, tip = scene.obstacles[i], nose + ahead * (on_deck if i < scene.fixed_count else body.tug)
        if (
            box.y0 < y + body.half_width
            and y - body.half_width < box.y1
            and box.x0 < max(nose, tip)
            and min(nose, tip) < box.x1
        ):
            return False
    return True


def drop_swept_goals(w: World, x0: int, y0: int, x1: int, y1: int) -> None:
    """A body on a ramp's sweep puts the ramp out of use."""
    scene = w.scene
    links = w.ship.decks[scene.deck].sweeps & (scene.goals[0] | scene.goals[1])
    for r in range(w.ship.link_count if links else 0):
        if has(links, r) and span_overlaps(w, w.ship.links[r].sweep, x0 + 1, y0 + 1, x1 - 1, y1 - 1):
            scene.goals[0] &= ~(1 << r)
            scene.goals[1] &= ~(1 << r)


def stays_on_deck(scene: Scene, way: Way) -> bool:
    half, inside = (way.to_aft + way.to_fore) / 2, True
    for c in range(way.count):
        change = way.changes[c]
        inside &= (
            scene.x0 <= min(change.x0, change.slide_x - half) and max(change.x1, change.slide_x + half) <= scene.x1
        )
        inside &= scene.y0 <= change.y0 and change.y1 <= scene.y1
    return inside and scene.x0 <= way.end_x - half and way.end_x + half <= scene.x1


def is_clear(w: World, way: Way) -> bool:
    """Whether a way still leads to a goal. A ramp's own end may stand in the tug's room, so that is left out."""
    scene, tug = w.scene, way.tug
    clear = has(scene.goals[way.aft], way.link)
    way.tug = 0.0
    for first, end in in_band(scene, way.y0, way.y1):
        for i in range(first, end if clear else 0):
            box = scene.obstacles[i]
            if overlaps(way, box.x0, box.y0, box.x1, box.y1) and touches(way, box.x0, box.y0, box.x1, box.y1):
                clear = False
                break
    way.tug = tug
    return clear
