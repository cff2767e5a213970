"""Set the scene for a search: what is in a body's way on a deck."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has, overlaps, set_box, span_overlaps
from stowline.stowage.search.kernel.records import NONE, Handling, Span, Way
from stowline.stowage.search.kernel.state import TIGHT, Scene, World
from stowline.stowage.search.kernel.sweeps import in_band, touches


def set_body(w: World, handling: Handling, aft: int, sliding: int, effort: int) -> None:
    scene = w.scene
    scene.handling = handling
    scene.aft, scene.sliding, scene.effort, scene.direction, scene.must_turn = aft, sliding, effort, 0, 0
    scene.guide = NONE
    if sliding or effort >= TIGHT:
        scene.handling.slack_x = scene.handling.slack_y = 0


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


def _add_span(w: World, span: Span) -> None:
    scene, first = w.scene, w.scene.count - span.start
    for b in range(span.start, span.end):
        scene.obstacles[first + b] = w.ship.boxes[b]
    scene.count = first + span.end


def drop_swept_goals(w: World, x0: int, y0: int, x1: int, y1: int) -> None:
    """A body on a ramp's sweep puts the ramp out of use."""
    scene = w.scene
    links = w.ship.decks[scene.deck].sweeps & (scene.goals[0] | scene.goals[1])
    for r in range(w.ship.link_count if links else 0):
        if has(links, r) and span_overlaps(w, w.ship.links[r].sweep, x0 + 1, y0 + 1, x1 - 1, y1 - 1):
            scene.goals[0] &= ~(1 << r)
            scene.goals[1] &= ~(1 << r)


def stays_on_deck(scene: Scene, way: Way) -> bool:
    half, inside = (way.astern + way.ahead) / 2, True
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
