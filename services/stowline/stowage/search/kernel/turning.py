"""Turn a body round, and measure how far a way is driven astern.

A U-turn is worked out as if it set out ahead and turned to port. Its first arc is driven ahead, its second astern and
its third ahead, all on the least radius. With no second arc it is a plain U, which may have a straight across the deck
in its middle. With one it is a three-point turn, which needs less breadth. It needs all the floor in its box.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import set_box
from stowline.stowage.search.kernel.records import FAR, Change, Way
from stowline.stowage.search.kernel.state import Edge, Node, Scene
from stowline.stowage.search.kernel.steering import find_runs, overhangs, reversals

EVEN, ENDS_ASTERN, BEGINS_ASTERN = 0, 1, 2
"""Forms of a U-turn: with like first and third arcs, with no third, and with no first."""
LEAST_SAVING, MOST_SAVING = 0.1, 1.6
"""The breadth that a second arc may save, in turning circles."""
CLEAR = 10.0


def forward(scene: Scene, turned: int) -> int:
    return -scene.forward if turned & 1 else scene.forward


def least_radius(scene: Scene) -> float:
    return max(scene.handling.radius, scene.handling.half_width + 1)


def backing(x: float, to_x: float, ahead: int) -> float:
    """How much of a straight is driven astern."""
    return (x - to_x) * ahead if (x - to_x) * ahead > 0.2 else 0.0


def astern_to(change: Change, x: float, ahead: int) -> float:
    """How far a body goes astern from x to the end of a change."""
    total, along = backing(x, change.x, ahead), abs(change.to_x - change.x)
    if change.u_turn:
        return total + change.aft_radius * (math.acos(change.second_cos * 1.0) - math.acos(change.first_cos * 1.0))
    if (change.to_x - change.x) * ahead >= 0:
        return total
    radii, sin = change.aft_radius + change.fore_radius, change.sin * 1.0
    return total + radii * math.asin(sin) + (along - radii * sin) / math.sqrt(1 - sin * sin)


def measure_astern(way: Way, ahead: int) -> None:
    x, total, way.u_turns = way.x * 1.0, 0.0, 0
    for c in range(0 if way.sliding else way.count):
        total, x = total + astern_to(way.changes[c], x, ahead), way.changes[c].to_x * 1.0
        if way.changes[c].u_turn:
            ahead, way.u_turns = -ahead, way.u_turns + 1
    way.astern = 0.0 if way.sliding else total + backing(x, way.end_x, ahead)


def turn_ends(change: Change) -> tuple[int, int, int]:
    """The directions in which a U-turn begins and ends, and the reversals within it."""
    backs = change.first_cos > change.second_cos
    first, third = int(change.first_cos < 1), int(change.second_cos > -1)
    return change.u_turn * (2 * first - 1), change.u_turn * (1 - 2 * third), (first + third) * int(backs)


def u_turn(scene: Scene, node: Node, to: Edge, most_reversals: int) -> bool:
    """Into `scene.change`: from a node to the lane `to.y`, as near to `to.aim` as the floor and the limits allow."""
    change, ahead, radius = scene.change, forward(scene, node.turned), least_radius(scene)
    shift = (to.y - node.y) * to.side
    saving = max(0.0, 1 - shift / (2 * radius))
    if saving > MOST_SAVING or (saving < LEAST_SAVING and (saving > 0 or to.form != EVEN)):
        return False
    first = (saving / 2, saving - 1, 1.0)[to.form]
    change.u_turn, change.side, change.aft_radius, change.fore_radius = ahead, to.side, radius, radius
    change.first_cos, change.second_cos, change.x, change.to_y = first, first - saving, node.x, to.y
    spare = scene.most_astern + 1 - node.astern - astern_to(change, node.x, ahead)
    if spare < 0:
        return False
    to_aft, to_fore = overhangs(scene, node.turned)
    lead, trail = (to_fore, to_aft) if ahead > 0 else (to_aft, to_fore)
    gain = _sweep(change, lead, trail, scene.handling.half_width, max(0.0, shift - 2 * radius))
    axle = (to_aft - to_fore) / 2
    aft, fore = (-change.x0 - axle, change.x1 + axle) if ahead > 0 else (change.x1 - axle, -change.x0 + axle)
    y0, y1 = (node.y + change.y0, node.y + change.y1) if to.side > 0 else (node.y - change.y1, node.y - change.y0)
    low, high = (max(node.low, node.x - spare), node.high) if ahead > 0 else (node.low, min(node.high, node.x + spare))
    find_runs(scene, y0, y1, aft, fore, low, high)
    if not _choose_start(scene, node, to.aim, most_reversals):
        return False
    change.to_x, change.slide_x = change.x + 2 * axle + ahead * gain, change.x
    set_box(change, int(change.x - aft), int(y0), int(change.x + fore), int(y1))
    return True


def _choose_start(scene: Scene, node: Node, aim: float, most_reversals: int) -> bool:
    runs, change, best = scene.runs, scene.change, math.inf
    begins, _, within = turn_ends(change)
    for i in range(runs.count):
        off = min(CLEAR, (runs.high[i] - runs.low[i]) / 2)
        x = max(runs.low[i] + off, min(aim, runs.high[i] - off))
        if runs.low[i] <= node.x <= runs.high[i] and abs(x - node.x) <= 2 * CLEAR:
            x = node.x
        cost = abs(x - aim) + 10 * backing(node.x, x, change.u_turn)
        if node.reversals + within + reversals(node.direction, node.x, x, begins) <= most_reversals and cost < best:
            best, change.x = cost, x
    return best < math.inf


def _sweep(change: Change, lead: float, trail: float, h: float, across: float) -> float:
    """Set the box that a U-turn sweeps, with its axle's start as the origin. Returns how far ahead the axle ends."""
    r, cos, next_cos = change.aft_radius * 1.0, change.first_cos * 1.0, change.second_cos * 1.0
    gain = 2 * r * (math.sqrt(1 - cos * cos) - math.sqrt(1 - next_cos * next_cos))
    set_box(change, FAR, FAR, -FAR, -FAR)
    for along in (lead, -trail):
        for beside in (-h, h):
            _include_arc(change, 0.0, r, along, beside - r, 1.0, cos)
            _include_arc(change, 2 * r * math.sqrt(1 - cos * cos), r - 2 * r * cos, along, beside + r, cos, next_cos)
            _include_arc(change, gain, r + 2 * r * (next_cos - cos) + across, along, beside - r, next_cos, -1.0)
    return gain


def _include_arc(box: Change, x: float, y: float, along: float, beside: float, cos: float, to_cos: float) -> None:
    """Widen a box to a corner of the body, as the body turns about x, y from one heading to another."""
    sin, to_sin = math.sqrt(1 - cos * cos), math.sqrt(1 - to_cos * to_cos)
    reach = math.sqrt(along * along + beside * beside)
    u, v = along * cos - beside * sin, along * sin + beside * cos
    to_u, to_v = along * to_cos - beside * to_sin, along * to_sin + beside * to_cos
    box.x0 = min(box.x0, math.floor(x + (-reach if v > 0 > to_v else min(u, to_u))))
    box.x1 = max(box.x1, math.ceil(x + (reach if v < 0 < to_v else max(u, to_u))))
    box.y0 = min(box.y0, math.floor(y + (-reach if u < 0 < to_u else min(v, to_v))))
    box.y1 = max(box.y1, math.ceil(y + (reach if u > 0 > to_u else max(v, to_v))))
