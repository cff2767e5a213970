"""Find a way over one deck: a best-first search over runs of free floor, joined by changes of lane.

The lanes that it tries come from the obstacles themselves: the openings beside whatever ends a run. So a door is found
however little wider than the body it is. Two runs are joined only where the body could also slide from one to the
other, which makes every steered way keep rule 8 as well.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.records import CHANGES, FAR, NONE, Link, Way
from stowline.stowage.search.kernel.state import EDGES, NODES, QUICK, TIGHT, WAYS, Node, Run, Scene, World
from stowline.stowage.search.kernel.steering import (
    find_runs,
    half_length,
    lane_gap,
    overhangs,
    reversals,
    slide,
    steer,
    u_turn,
)
from stowline.stowage.search.kernel.sweeps import find_bounds, in_band

TOUCH = 1.0
"""The moving body is this much smaller all round, since outlines and places are rounded to the millimetre."""
STEP_COST, REVERSAL_COST, GRID_COST = 2500.0, 4000.0, 4000.0
SWING_ROOM = 1500.0
APRON = 10_000
"""A tug may stand this far out on a ramp."""


def find_way(w: World, x: float, y: float) -> int:
    """From a centre to one of `scene.goals`. Returns the way's index in the pool, or NONE."""
    scene, root = w.scene, w.scene.nodes[0]
    scene.node_count, scene.edge_count = 1, 0
    root.x, root.y, root.parent, root.direction = x, y, NONE, scene.direction
    root.turned = root.reversals = root.depth = 0
    if w.ways.way_count == WAYS or not _measure_run(scene, root) or not has_tug_room(w, x, y):
        return NONE
    found = _arrive(w, 0)
    if found != NONE or _is_hemmed_in(scene, root):
        return found
    found = _follow_guide(w)
    if found != NONE:
        return found
    scene.node_count, scene.edge_count = 1, 0
    most = min(NODES - 1, scene.most_nodes if scene.effort == QUICK else w.tuning.thorough_nodes)
    while scene.node_count <= most:
        scene.spent += 1
        found = _expand(w, scene.node_count - 1)
        if found != NONE or not _take_best_edge(w):
            return found
        found = _arrive(w, scene.node_count - 1)
        if found != NONE:
            return found
    return NONE


def _follow_guide(w: World) -> int:
    """Get into the last of the guide's lanes that can be reached, and so on, changing lanes where it does."""
    scene, reached = w.scene, -1
    if scene.guide == NONE:
        return NONE
    guide = w.ways.pool[scene.guide]
    while reached < guide.count and scene.nodes[scene.node_count - 1].depth < CHANGES:
        n, lane = scene.node_count - 1, guide.count
        while lane > reached and not _join_lane(w, n, guide, lane):
            lane -= 1
        if lane == reached:
            return NONE
        found = _arrive(w, n + 1)
        if found != NONE:
            return found
        reached = lane
    return NONE


def _join_lane(w: World, n: int, guide: Way, lane: int) -> bool:
    """The guide's first lane is number 0."""
    scene = w.scene
    y = guide.y if lane == 0 else guide.changes[lane - 1].to_y
    leaves = guide.end_x if lane == guide.count else guide.changes[lane].x
    scene.edge_count = 0
    _add_edges(w, n, y, 0.0)
    for e in range(scene.edge_count):
        if scene.edges[e].low - 500 <= leaves <= scene.edges[e].high + 500 and _join(w, e, leaves):
            return True
    return False


def _measure_run(scene: Scene, run: Run) -> bool:
    """Set a run's ends from its x and y. False if the body does not fit there."""
    half, y0, y1 = half_length(scene), run.y - scene.handling.half_width, run.y + scene.handling.half_width
    low, high, middle = scene.x0, scene.x1, int(2 * run.x)
    above, under = math.floor(y0), math.ceil(y1)
    for first, end in in_band(scene, y0, y1):
        for i in range(first, end):
            box = scene.obstacles[i]
            inside, behind = (box.y0 < under) & (above < box.y1), box.x0 + box.x1 < middle
            low = max(low, box.x1 if inside & behind else -FAR)
            high = min(high, box.x0 if inside & (not behind) else FAR)
    run.low, run.high = low + half, high - half
    return run.low - 0.1 <= run.x <= run.high + 0.1 and scene.y0 <= y0 and y1 <= scene.y1


def has_tug_room(w: World, x: float, y: float) -> bool:
    scene, body = w.scene, w.scene.handling
    if body.tug == 0 or scene.sliding:
        return True
    way = -1 if scene.aft else 1
    nose, on_deck = x + way * half_length(scene), body.tug
    for r in range(w.ship.link_count):
        link = w.ship.links[r]
        for end in (link.near, link.far):
            to_sill = (end.x - nose) * way
            square = end.deck == scene.deck and end.ahead == -way and abs(y - end.y) <= link.width / 2 - body.half_width
            if square and max(0.0, body.tug - APRON) <= to_sill < on_deck:
                on_deck = to_sill
    if not scene.x0 <= nose + way * on_deck <= scene.x1:
        return False
    for i in range(scene.count):
        box, tip = scene.obstacles[i], nose + way * (on_deck if i < scene.fixed_count else body.tug)
        if (
            box.y0 < y + body.half_width
            and y - body.half_width < box.y1
            and box.x0 < max(nose, tip)
            and min(nose, tip) < box.x1
        ):
            return False
    return True


def _is_hemmed_in(scene: Scene, root: Node) -> bool:
    """Whether its run is too short to pull out of, as from between two parked cars."""
    body = scene.handling
    lead = max(body.front, body.rear)
    needed = math.sqrt(lead * lead + 4 * body.radius * body.half_width) - lead
    return scene.sliding == 0 and root.high - root.low < needed * (0.75 if scene.effort == QUICK else 0.5)


def mouth_x(scene: Scene, link: Link) -> float:
    return link.far.x + link.far.ahead * (half_length(scene) + TOUCH)


def _play(scene: Scene, link: Link) -> float:
    return link.width / 2 - scene.handling.half_width


def _goals(w: World, run: Run) -> int:
    scene = w.scene
    return scene.goals[scene.aft ^ run.turned] if run.turned == (scene.must_turn != 0) else 0


def _arrive(w: World, n: int) -> int:
    """The way, if a node's run leads straight into a mouth."""
    scene, node = w.scene, w.scene.nodes[n]
    goals, nearest, chosen = _goals(w, node), 1e18, NONE
    for r in range(w.ship.link_count):
        link = w.ship.links[r]
        x = mouth_x(scene, link)
        if has(goals, r) and node.low <= x <= node.high and abs(node.y - link.far.y) <= _play(scene, link):
            count = node.reversals + reversals(node.direction, node.x, x, -link.far.ahead)
            if (scene.sliding or count <= w.rules.max_reversals) and abs(x - node.x) < nearest:
                nearest, chosen = abs(x - node.x), r
    return NONE if chosen == NONE else _write_way(w, n, chosen)


def describe_body(scene: Scene, way: Way) -> None:
    body = scene.handling
    way.astern, way.ahead = overhangs(scene, 0)
    way.half_width, way.slack_x, way.slack_y = body.half_width, body.slack_x, body.slack_y
    way.tug = 0.0 if scene.sliding else -body.tug if scene.aft else body.tug


def _write_way(w: World, n: int, r: int) -> int:
    scene, way = w.scene, w.ways.pool[w.ways.way_count]
    way.x, way.y, way.end_x = scene.nodes[0].x, scene.nodes[0].y, mouth_x(scene, w.ship.links[r])
    describe_body(scene, way)
    way.link, way.aft, way.sliding, way.count = (
        r,
        scene.aft ^ scene.nodes[n].turned,
        scene.sliding,
        scene.nodes[n].depth,
    )
    for c in range(way.count - 1, -1, -1):
        way.changes[c] = scene.nodes[n].change
        n = scene.nodes[n].parent
    find_bounds(way)
    w.ways.way_count += 1
    return w.ways.way_count - 1


def _expand(w: World, n: int) -> int:
    """List the edges from a node. Those that lead to a mouth are tried at once, since most ways need no more."""
    scene, node = w.scene, w.scene.nodes[n]
    if node.depth == CHANGES:
        return NONE
    goals, margin = _goals(w, node), 0.0 if scene.sliding else lane_gap(scene)
    for r in range(w.ship.link_count):
        link = w.ship.links[r]
        for choice in range(3 if has(goals, r) else 0):
            play = max(0.0, _play(scene, link) - (margin, margin + SWING_ROOM, TOUCH)[choice])
            y = _to_half(max(link.far.y - play, min(node.y, link.far.y + play)))
            if choice == 0 or (scene.sliding == 0 and (choice == 1 or scene.effort != QUICK)):
                found = _try_mouth(w, n, y, mouth_x(scene, link))
                if found != NONE:
                    return found
    for end in (-1, 1):
        _add_openings(w, n, end, 1000.0)
        if scene.effort != QUICK:
            _add_openings(w, n, end, 5.0)
    pitch = max(300.0, math.floor(scene.handling.half_width * (1.0 if scene.effort == QUICK else 0.4)))
    lines = 2 if scene.effort == QUICK else 7
    if scene.effort == TIGHT and node.depth < 2:  # Pulling out of its place is what a step may have found by luck.
        pitch, lines = math.floor(pitch / 3), 40 - 10 * node.depth
    for k in range(1 - lines, lines + 1):
        _add_edges(w, n, (math.floor(node.y / pitch) + k) * pitch, GRID_COST)
    for side in (-1, 1):
        if scene.must_turn and not node.turned:
            _add_edge(w, n, node.y + side, node.x, 1, 0.0)
    return NONE


def _to_half(y: float) -> float:
    """Half millimetres are exact in a way's single precision."""
    return math.floor(2 * y + 0.5) / 2


def _try_mouth(w: World, n: int, y: float, x: float) -> int:
    scene, first = w.scene, w.scene.edge_count
    _add_edges(w, n, y, 0.0)
    for e in range(scene.edge_count - 1, first - 1, -1):
        if scene.edges[e].low <= x <= scene.edges[e].high and scene.node_count < NODES:
            joined = _join(w, e, x)
            scene.edges[e].priority = math.inf
            if joined:
                found = _arrive(w, scene.node_count - 1)
                scene.node_count -= found == NONE
                return found
    return NONE


def _add_openings(w: World, n: int, end: int, beyond: float) -> None:
    """Edges to the nearest lanes, on either side, in which the body gets `beyond` one end of its run."""
    scene, node, h = w.scene, w.scene.nodes[n], w.scene.handling.half_width
    x, half = node.high if end > 0 else node.low, half_length(scene)
    x0, x1, count = math.floor(x - half + min(0.0, end * beyond)), math.ceil(x + half + max(0.0, end * beyond)), 0
    if x0 < scene.x0 or x1 > scene.x1:
        return
    for i in range(scene.count):
        box = scene.obstacles[i]
        scene.near[count] = box
        count += (box.x0 < x1) & (x0 < box.x1)
    scene.near_count = count
    margin = 0.0 if scene.sliding else lane_gap(scene)
    for side in (-1, 1):
        y = node.y
        for _ in range(2 if scene.effort == QUICK else 6):
            y, play = _next_opening(scene, y, side)
            if play < 0:
                break
            _add_edges(w, n, _to_half(y + side * min(margin + TOUCH, play / 2)), 0.0)
            if scene.sliding == 0 and play > 2 * margin + h / 2:
                _add_edges(w, n, _to_half(y + side * min(margin + SWING_ROOM, play / 2)), STEP_COST / 2)
            y += side * (play + 1)


def _next_opening(scene: Scene, y: float, side: int) -> tuple[float, float]:
    """The first centre from y toward one side that is clear of `scene.near`, and how much farther it stays so."""
    h, pushed, limit = scene.handling.half_width, True, 0.0
    at, wall = side * y, scene.y1 if side > 0 else -scene.y0
    while pushed:
        pushed, limit = False, wall - h
        for i in range(scene.near_count):
            box = scene.near[i]
            low, high = (box.y0 - h, box.y1 + h) if side > 0 else (-box.y1 - h, -box.y0 + h)
            if low < at < high:
                at, pushed = high, True
            elif low >= at:
                limit = min(limit, low)
    return side * at, limit - at


def _add_edges(w: World, n: int, y: float, cost: float) -> None:
    """To each run on a line that the body could slide to from the node's."""
    scene, node, h = w.scene, w.scene.nodes[n], w.scene.handling.half_width
    if abs(y - node.y) < 0.4:
        return
    for e in range(scene.edge_count - 1, -1, -1):
        if scene.edges[e].parent != n:
            break
        if abs(scene.edges[e].y - y) < 0.4:
            return
    half, first = half_length(scene), scene.edge_count
    find_runs(scene, min(y, node.y) - h, max(y, node.y) + h, half, half, node.low, node.high)
    for i in range(scene.runs.count):
        x, known = max(scene.runs.low[i], min(node.x, scene.runs.high[i])), False
        for e in range(first, scene.edge_count):
            edge = scene.edges[e]
            if edge.low <= x <= edge.high:
                edge.x, known = x if abs(x - node.x) < abs(edge.x - node.x) else edge.x, True
        if not known:
            _add_edge(w, n, y, x, node.turned, cost)


def _add_edge(w: World, n: int, y: float, x: float, turned: int, cost: float) -> None:
    scene, node = w.scene, w.scene.nodes[n]
    if scene.edge_count == EDGES:
        return
    edge = scene.edges[scene.edge_count]
    edge.x, edge.y, edge.parent, edge.turned, edge.priority = x, y, n, turned, 0.0
    if turned != node.turned:
        edge.low, edge.high = math.inf, -math.inf
    elif _measure_run(scene, edge):
        edge.priority = cost + _distance_left(w, edge) + node.depth * STEP_COST + node.reversals * REVERSAL_COST
    else:
        return
    scene.edge_count += 1


def _distance_left(w: World, run: Run) -> float:
    scene, least = w.scene, 1e9
    for r in range(w.ship.link_count):
        if has(scene.goals[0] | scene.goals[1], r):
            link = w.ship.links[r]
            x = mouth_x(scene, link)
            across = max(0.0, abs(run.y - link.far.y) - _play(scene, link))
            least = min(least, max(0.0, run.low - x, x - run.high) + across * 0.7)
    return least + (3 * STEP_COST if scene.must_turn and not run.turned else 0.0)


def _take_best_edge(w: World) -> bool:
    """Add the node of the most promising edge that can be driven."""
    scene = w.scene
    while True:
        best, least = NONE, math.inf
        for e in range(scene.edge_count):
            if scene.edges[e].priority < least:
                best, least = e, scene.edges[e].priority
        if best == NONE:
            return False
        scene.edges[best].priority = math.inf
        if not _is_known(scene, scene.edges[best]) and _join(w, best, math.nan):
            return True


def _is_known(scene: Scene, run: Run) -> bool:
    near = scene.handling.half_width * (0.9 if scene.sliding else 0.2 if scene.effort == QUICK else 0.05)
    for n in range(scene.node_count):
        node = scene.nodes[n]
        within = node.low - 1 <= run.low <= run.high <= node.high + 1
        worse = scene.effort == TIGHT and node.reversals > scene.nodes[run.parent].reversals + 1
        if within and abs(node.y - run.y) < near and node.turned == run.turned and not worse:
            return True
    return False


def _join(w: World, e: int, leaves: float) -> bool:
    """If it is known where the way `leaves` the new run, it keeps to the old one for as long as it can.

    So it crosses few other lanes, and the units of a file can share it.
    """
    scene, edge = w.scene, w.scene.edges[e]
    node, new, most = scene.nodes[edge.parent], scene.nodes[scene.node_count], w.rules.max_reversals
    begins = ends = 0
    if scene.sliding:
        slide(scene, node, edge)
    elif edge.turned != node.turned:
        if not u_turn(scene, node, 1 if edge.y > node.y else -1, most):
            return False
        begins, ends = scene.must_turn, -scene.must_turn
        edge.x, edge.y = scene.change.to_x, scene.change.to_y
        _measure_run(scene, edge)
    else:
        known = not math.isnan(leaves)
        begins = (1 if leaves > node.x else -1) if known else _toward_goal(w, node.x)
        if not steer(scene, node, edge, begins, most, leaves if known else node.x):
            begins = -begins
            if not steer(scene, node, edge, begins, most, leaves if known else node.x):
                return False
        ends = begins
    new.x, new.y, new.low, new.high = scene.change.to_x, edge.y, edge.low, edge.high
    new.parent, new.turned, new.depth, new.direction = edge.parent, edge.turned, node.depth + 1, ends
    new.reversals = node.reversals + reversals(node.direction, node.x, scene.change.x, begins)
    new.change = scene.change
    scene.node_count += 1
    return True


def _toward_goal(w: World, x: float) -> int:
    scene, nearest = w.scene, 1e18
    for r in range(w.ship.link_count):
        if has(scene.goals[0] | scene.goals[1], r) and abs(mouth_x(scene, w.ship.links[r]) - x) < abs(nearest):
            nearest = mouth_x(scene, w.ship.links[r]) - x
    return 1 if nearest > 0 else -1
