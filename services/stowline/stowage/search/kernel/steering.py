"""Get from one run of free floor to another: by two arcs or by sliding. The result is `scene.change`."""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import set_box
from stowline.stowage.search.kernel.records import ANY
from stowline.stowage.search.kernel.state import QUICK, Node, Run, Runs, Scene
from stowline.stowage.search.kernel.sweeps import cut_runs, extent, in_band, radius_for, start_runs, swing

UNLIMITED = 1e6
STYLES, QUICK_STYLES = 10, 6
FORWARD_STYLES, BACKING_STYLES = (0, 1, 2, 3, 4, 5, 10, 11, 7, 12), (4, 7, 2, 10, 5, 11, 12, 8, 0, 1)
"""Under a limit on driving astern. It is worth trying harder to go ahead, and the shortest curve backs least."""
STEEP, STEEPEST = 0.77, 0.26
"""Cosines of the greatest heading in a change of lane: 40 and 75 degrees."""
STANDOFF = 300.0
"""A change begins this far inside the interval in which it may, if that is long enough."""


def half_length(scene: Scene) -> float:
    return (scene.handling.rear + scene.handling.front) / 2


def overhangs(scene: Scene, turned: int) -> tuple[float, float]:
    """From the axle to the body's aft and fore ends."""
    body = scene.handling
    return (body.front, body.rear) if scene.aft != turned & 1 else (body.rear, body.front)


def lane_gap(scene: Scene) -> float:
    """The room beside a body that drives down an empty lane of its own kind."""
    return max(20.0, 2 * scene.handling.clearance - scene.handling.slack_y - 10)


def reversals(direction: int, x: float, to_x: float, then: int) -> int:
    """On the straight from x to `to_x`, and into the direction `then` after it."""
    straight = direction if abs(to_x - x) < 0.2 else 1 if to_x > x else -1
    return int(direction * straight < 0) + int(straight * then < 0)


def _style(scene: Scene, style: int, to_side: float) -> tuple[float, float, float]:
    """How far the longer and the shorter overhang may swing out, and the cosine of the greatest heading."""
    lane, wall = lane_gap(scene), max(10.0, scene.handling.clearance - 10)
    if style >= STYLES:
        return (max(10.0, to_side - 10), 2400.0, 1200.0)[style - STYLES], UNLIMITED, STEEPEST
    longer = (1200.0, lane, UNLIMITED, wall, UNLIMITED, 3000.0, 600.0, UNLIMITED, 2000.0, wall / 4)[style]
    shorter = (lane, lane, wall, wall, UNLIMITED, lane, wall, lane, UNLIMITED, wall / 4)[style]
    return longer, shorter, STEEPEST if style in (4, 7) else STEEP


def steer(
    scene: Scene, node: Node, to: Run, direction: int, most_reversals: int, end_near: float, longest: float
) -> bool:
    """Change lanes in one direction of travel, to end near an x. The usual curve comes first, then others.

    `longest` is ANY, unless the body is going astern under a limit.
    """
    body, change, h = scene.handling, scene.change, scene.handling.half_width
    if (to.high - node.low if direction > 0 else node.high - to.low) <= 0:
        return False
    to_aft, to_fore = overhangs(scene, node.turned)
    gathered, shift = False, abs(to.y - node.y)
    change.aft_radius = change.fore_radius = change.sin = 0.0
    limited = scene.most_astern < ANY
    # The long overhang swings out beyond the lane at the end of the change that it is nearer to.
    swings_to_port = (to.y > node.y) == ((to_fore > to_aft) == (direction > 0))
    to_side = scene.y1 - max(to.y, node.y) - h if swings_to_port else min(to.y, node.y) - h - scene.y0
    for n in range(QUICK_STYLES if scene.effort == QUICK and not limited else STYLES):
        style = n if not limited else FORWARD_STYLES[n] if longest == ANY else BACKING_STYLES[n]
        longer, shorter, cos = _style(scene, style, to_side)
        first = radius_for(to_aft, h, body.radius, longer if to_aft > to_fore else shorter)
        second = radius_for(to_fore, h, body.radius, shorter if to_aft > to_fore else longer)
        cos = max(cos, 1 - shift / (first + second))
        sin = math.sqrt(1 - cos * cos)
        if abs(first - change.aft_radius) + abs(second - change.fore_radius) + 1e4 * abs(sin - change.sin) < 1:
            continue
        change.aft_radius, change.fore_radius, change.sin = first, second, sin
        length = (first + second) * sin + (shift - (first + second) * (1 - cos)) * cos / sin
        if length > longest:
            continue
        start_runs(
            scene.starts, max(node.low, to.low - direction * length), min(node.high, to.high - direction * length)
        )
        at_aft, at_fore = h + swing(to_aft, first + h, sin, cos), h + swing(to_fore, second + h, sin, cos)
        here, there = (at_aft, at_fore) if direction > 0 else (at_fore, at_aft)
        y0, y1 = (node.y - here, to.y + there) if to.y > node.y else (to.y - there, node.y + here)
        if scene.starts.count == 0 or y0 < scene.y0 or y1 > scene.y1:
            continue
        if not gathered:
            gathered = _gather(scene, node, to)
        change.x, change.to_x, change.to_y, change.u_turn = 0.0, direction * length, to.y, 0
        change.y0, change.y1 = math.floor(y0), math.ceil(y1)
        _cut_starts(scene, node.y, to_aft, to_fore, min(0.0, direction * length))
        if _choose_start(scene.starts, scene, node, direction, most_reversals, end_near - direction * length):
            change.to_x = change.x + direction * length
            change.slide_x = _nearest_slide(scene, node, to, change.x + direction * length / 2)
            change.x0 = math.floor(min(change.x, change.to_x) - half_length(scene))
            change.x1 = math.ceil(max(change.x, change.to_x) + half_length(scene))
            return True
    return False


def _nearest_slide(scene: Scene, node: Node, to: Run, x: float) -> float:
    half, h, best = half_length(scene), scene.handling.half_width, to.x
    find_runs(
        scene, min(node.y, to.y) - h, max(node.y, to.y) + h, half, half, max(node.low, to.low), min(node.high, to.high)
    )
    for i in range(scene.runs.count):
        here = max(scene.runs.low[i], min(x, scene.runs.high[i]))
        best = here if abs(here - x) < abs(best - x) else best
    return best


def _gather(scene: Scene, node: Node, to: Run) -> bool:
    """Into `scene.near`, the obstacles that any change between two runs could touch."""
    body, half = scene.handling, half_length(scene)
    beside = body.half_width + swing(max(body.rear, body.front), body.half_width + body.radius, 1.0, 0.0) + 1
    x0, x1 = min(node.low, to.low) - half, max(node.high, to.high) + half
    y0, y1, count = min(node.y, to.y) - beside, max(node.y, to.y) + beside, 0
    for first, end in in_band(scene, y0, y1):
        for i in range(first, end):
            box = scene.obstacles[i]
            scene.near[count] = box
            count += (box.x0 < x1) & (x0 < box.x1) & (box.y0 < y1) & (y0 < box.y1)
    scene.near_count = count
    return True


def _cut_starts(scene: Scene, from_y: float, to_aft: float, to_fore: float, to_aft_end: float) -> None:
    change, starts, half = scene.change, scene.starts, half_length(scene)
    x0 = starts.low[0] + to_aft_end - half
    x1 = starts.high[0] + to_aft_end + abs(change.to_x) + half
    for i in range(scene.near_count):
        box = scene.near[i]
        if (box.y0 < change.y1) & (change.y0 < box.y1) & (box.x0 < x1) & (x0 < box.x1):
            least, greatest = extent(change, from_y, to_aft, to_fore, scene.handling.half_width, box.y0, box.y1)
            cut_runs(starts, box.x0 - greatest - to_aft_end, box.x1 - least - to_aft_end)
            if starts.count == 0:
                return


def _choose_start(starts: Runs, scene: Scene, node: Node, direction: int, most_reversals: int, aim: float) -> bool:
    """The start with the fewest reversals, and then the nearest to the aim without passing it."""
    best, aim = 1e18, aim if (aim - node.x) * direction > 0 else node.x
    for i in range(starts.count):
        off = min(STANDOFF if scene.most_astern == ANY else 20.0, (starts.high[i] - starts.low[i]) / 2)
        x = max(starts.low[i] + off, min(aim, starts.high[i] - off))
        if starts.low[i] <= node.x <= starts.high[i] and (x - node.x) * direction < 0:
            x = node.x
        count = reversals(node.direction, node.x, x, direction)
        cost = count * UNLIMITED + abs(x - aim) * (10 if (x - aim) * direction > 0 else 1)
        if node.reversals + count <= most_reversals and cost < best:
            best, scene.change.x = cost, x
    return best < 1e18


def find_runs(scene: Scene, y0: float, y1: float, to_aft: float, to_fore: float, low: float, high: float) -> None:
    """Into `scene.runs`, the x from `low` to `high` about which a box is free."""
    runs = scene.runs
    start_runs(runs, max(low, scene.x0 + to_aft), min(high, scene.x1 - to_fore))
    if y0 < scene.y0 or y1 > scene.y1:
        runs.count = 0
    if runs.count == 0:
        return
    x0, x1, above, under = math.floor(low - to_aft), math.ceil(high + to_fore), math.floor(y0), math.ceil(y1)
    for first, end in in_band(scene, y0, y1):
        for i in range(first, end):
            box = scene.obstacles[i]
            if (box.y0 < under) & (above < box.y1) & (box.x0 < x1) & (x0 < box.x1):
                cut_runs(runs, box.x0 - to_fore, box.x1 + to_aft)
                if runs.count == 0:
                    return


def slide(scene: Scene, node: Node, to: Run) -> None:
    change, half, h = scene.change, half_length(scene), scene.handling.half_width
    change.x = change.to_x = change.slide_x = to.x
    change.to_y, change.aft_radius, change.sin, change.u_turn = to.y, 0.0, 0.0, 0
    y0, y1 = min(node.y, to.y) - h, max(node.y, to.y) + h
    set_box(change, math.floor(to.x - half + 0.1), math.floor(y0), math.ceil(to.x + half - 0.1), math.ceil(y1))
