"""The floor that a way sweeps.

A change of lane is the same shape whichever way it is driven. It is worked out from its aft end, as a move to port,
with the axle there as the origin: an arc, perhaps a straight, and an arc back.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import include, overlaps, set_box, span_overlaps
from stowline.stowage.search.kernel.records import STEP, Change, Way
from stowline.stowage.search.kernel.state import RUNS, Runs, Scene, World


def swing(overhang: float, outer: float, sin: float, cos: float) -> float:
    """How far an end swings out beyond the body's side, which turns on the radius `outer`."""
    if overhang * cos <= outer * sin:
        return math.sqrt(overhang * overhang + outer * outer) - outer
    return overhang * sin - outer * (1 - cos)


def radius_for(overhang: float, half_width: float, least: float, most_swing: float) -> float:
    """The least radius on which an end swings out no more than so much."""
    return max(least, half_width + 1, (overhang * overhang - most_swing * most_swing) / (2 * most_swing) - half_width)


def _farthest(
    y: float, lead: float, trail: float, h: float, r1: float, r2: float, sin: float, shift: float, length: float
) -> float:
    """The greatest x that is swept at `y` or to starboard of it. `h` is the half width."""
    if y > shift - h:
        return length + lead
    cos, outer, inner = math.sqrt(1 - sin * sin), r1 + h, r2 - h
    side_y = r1 - outer * cos
    if y <= -h:  # Only the trailing end swings out so far.
        return min(trail, outer * sin + (y - side_y) * cos / sin)
    dy = r1 - min(y, side_y + lead * sin, r1)
    corner = math.sqrt(lead * lead + outer * outer - dy * dy)
    if y >= shift - r2 + inner * cos:
        dy = y - shift + r2
        return max(corner, length - math.sqrt(max(0.0, inner * inner - dy * dy)))
    side = outer * sin + (y - side_y) * cos / sin
    if y < side_y:
        side = min(side, math.sqrt(trail * trail + outer * outer - (r1 - y) * (r1 - y)))
    return max(corner, side)


def extent(
    change: Change, from_y: float, to_aft: float, to_fore: float, h: float, y0: int, y1: int
) -> tuple[float, float]:
    """The least and greatest x that a change sweeps in a band which its box reaches into, from its aft centre."""
    aft_y, fore_y = (from_y, change.to_y * 1.0) if change.to_x > change.x else (change.to_y * 1.0, from_y)
    low, high = (y0 - aft_y, y1 - aft_y) if fore_y > aft_y else (aft_y - y1, aft_y - y0)
    shift, length, axle = abs(fore_y - aft_y), abs(change.to_x - change.x) * 1.0, (to_aft - to_fore) / 2
    first, second = change.aft_radius, change.fore_radius
    greatest = _farthest(high, to_fore, to_aft, h, first, second, change.sin, shift, length)
    least = length - _farthest(shift - low, to_aft, to_fore, h, second, first, change.sin, shift, length)
    return axle + least, axle + greatest


def touches(way: Way, x0: int, y0: int, x1: int, y1: int) -> bool:
    """Whether a box is in the way, or in the room for the tug."""
    if not overlaps(way, x0, y0, x1, y1):
        return False
    h, half = way.half_width, (way.to_aft + way.to_fore) / 2
    x, y, to_aft, to_fore = way.x * 1.0, way.y * 1.0, way.to_aft * 1.0, way.to_fore * 1.0
    if y0 < y + h and y - h < y1 and x0 < x + half + max(way.tug, 0) and x - half + min(way.tug, 0) < x1:
        return True
    for c in range(way.count):
        change = way.changes[c]
        if y0 < y + h and y - h < y1 and _along(x, change.x, change.slide_x, half, x0, x1):
            return True
        across = y0 < max(y, change.to_y) + h and min(y, change.to_y) - h < y1
        if across and x0 < change.slide_x + half - 0.1 and change.slide_x - half + 0.1 < x1:
            return True
        if (
            y0 < change.to_y + h
            and change.to_y - h < y1
            and _along(change.to_x, change.to_x, change.slide_x, half, x0, x1)
        ):
            return True
        if overlaps(change, x0, y0, x1, y1):
            if change.aft_radius == 0 or change.u_turn:
                return True
            least, greatest = extent(change, y, to_aft, to_fore, h, y0, y1)
            start = min(change.x, change.to_x)
            if x0 < start + greatest - 0.25 and start + least + 0.25 < x1:
                return True
        x, y = change.to_x * 1.0, change.to_y * 1.0
        if change.u_turn:
            to_aft, to_fore = to_fore, to_aft
    return y0 < y + h and y - h < y1 and _along(x, x, way.end_x, half, x0, x1)


def _along(a: float, b: float, c: float, half: float, x0: int, x1: int) -> bool:
    """Whether a body that drives between three centres reaches into a range of x."""
    return x0 < max(a, b, c) + half - 0.1 and min(a, b, c) - half + 0.1 < x1


def hinders(w: World, way: Way, d: int, x0: int, y0: int, x1: int, y1: int, planned: int) -> bool:
    """Whether a body on the way's deck is in it, or stands where its ramp sweeps."""
    link, dx, dy = w.ship.links[way.link], planned * way.slack_x, planned * way.slack_y
    if link.sweep_deck == d and span_overlaps(w, link.sweep, x0 + 1, y0 + 1, x1 - 1, y1 - 1):
        return True
    return touches(way, x0 - dx, y0 - dy, x1 + dx, y1 + dy)


def bound_change(way: Way, change: Change, from_y: float) -> None:
    """Set the box of a slide or of two arcs."""
    h, half, cos = (
        way.half_width * 1.0,
        (way.to_aft + way.to_fore) / 2 - 0.1,
        math.sqrt(1 - change.sin * change.sin * 1.0),
    )
    aft_y, fore_y = (from_y, change.to_y * 1.0) if change.to_x > change.x else (change.to_y * 1.0, from_y)
    at_aft = h if way.sliding else h + swing(way.to_aft, change.aft_radius + h, change.sin, cos)
    at_fore = h if way.sliding else h + swing(way.to_fore, change.fore_radius + h, change.sin, cos)
    y0, y1 = (aft_y - at_aft, fore_y + at_fore) if fore_y > aft_y else (fore_y - at_fore, aft_y + at_aft)
    x0, x1 = min(change.x, change.to_x) - half, max(change.x, change.to_x) + half
    set_box(change, math.floor(x0), math.floor(y0), math.ceil(x1), math.ceil(y1))


def find_bounds(way: Way) -> None:
    half, h = (way.to_aft + way.to_fore) / 2 + 1, way.half_width + 1
    aft, fore = way.x - half + min(way.tug, 0), way.x + half + max(way.tug, 0)
    set_box(way, int(aft), int(way.y - h), int(fore), int(way.y + h))
    for c in range(way.count):
        change = way.changes[c]
        include(way, change.x0, change.y0, change.x1, change.y1)
        include(way, int(change.slide_x - half), way.y0, int(change.slide_x + half), way.y1)
    include(way, int(way.end_x - half), way.y0, int(way.end_x + half), way.y1)


def in_band(scene: Scene, y0: float, y1: float) -> tuple[tuple[int, int], tuple[int, int]]:
    """Two ranges of obstacles, which hold all that reach into a band. A traced outline has hundreds of steps."""
    return (_first_step(scene, y0 - STEP), _first_step(scene, y1)), (scene.step_count + 0, scene.count + 0)


def _first_step(scene: Scene, y: float) -> int:
    low, high = 0, scene.step_count + 0
    while low < high:
        middle = (low + high) >> 1
        if scene.obstacles[middle].y0 < y:
            low = middle + 1
        else:
            high = middle
    return low


def start_runs(runs: Runs, low: float, high: float) -> None:
    runs.count = low <= high
    runs.low[0], runs.high[0] = low, high


def cut_runs(runs: Runs, low: float, high: float) -> None:
    """Take an open interval out."""
    for i in range(runs.count - 1, -1, -1):
        a, b = runs.low[i], runs.high[i]
        if low < b and a < high:
            if a <= low:
                runs.high[i] = low
                if high <= b and runs.count < RUNS:
                    runs.low[runs.count], runs.high[runs.count] = high, b
                    runs.count += 1
            elif high <= b:
                runs.low[i] = high
            else:
                runs.count -= 1
                runs.low[i], runs.high[i] = runs.low[runs.count], runs.high[runs.count]
