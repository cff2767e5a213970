"""Find a way over one deck: a best-first search over runs of free floor, joined by changes of lane.

The lanes that it tries come from the obstacles themselves: the openings beside whatever ends a run. So a door is found
however little wider than the body it is. Two runs are joined only where the body could also slide from one to the
other, which makes every steered way keep rule 8 as well.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.goals import (
    TOUCH,
    direct_goals,
    facing_on,
    mouth_x,
    nearest_goal,
    play,
)
from stowline.stowage.search.kernel.records import ANY, AWKWARD, CHANGES, FAR, NONE, Link, Way
from stowline.stowage.search.kernel.scenery import has_tug_room
from stowline.stowage.search.kernel.state import EDGES, NODES, QUICK, TIGHT, WAYS, Edge, Node, Run, Scene, World
from stowline.stowage.search.kernel.steering import (
    find_runs,
    half_length,
    lane_gap,
    overhangs,
    reversals,
    slide,
    steer,
)
from stowline.stowage.search.kernel.sweeps import find_bounds, in_band
from stowline.stowage.search.kernel.turning import (
    BEGINS_ASTERN,
    ENDS_ASTERN,
    EVEN,
    astern_to,
    forward,
    least_radius,
    measure_astern,
    turn_ends,
    u_turn,
)

STEP_COST, REVERSAL_COST, GRID_COST = 2500.0, 4000.0, 4000.0
SWING_ROOM = 1500.0
PLAIN_DECK = 60
"""Obstacles. On a deck with more, each node takes longer, so a way that only spares a driver gets fewer."""
ASTERN_COST = 1.5
"""Of each millimetre, in a search that has a limit on them."""


def find_way(w: World, x: float, y: float) -> int:
    """From a centre to one of `scene.goals`. Returns the way's index in the pool, or NONE."""
    scene, root = w.scene, w.scene.nodes[0]
    scene.node_count, scene.edge_count = 1, 0
    root.x, root.y, root.parent, root.direction = x, y, NONE, scene.direction
    root.turned = root.reversals = root.depth = 0
    root.astern = 0.0
    if w.ways.way_count == WAYS or not _measure_run(scene, root) or not has_tug_room(w, x, y):
        return NONE
    hemmed_in = _is_hemmed_in(scene, root)
    _cut_to_limit(scene, root)
    found = _arrive(w, 0)
    if found != NONE or hemmed_in:
        return found
    found = _follow_guide(w)
    if found != NONE:
        return found
    scene.node_count, scene.edge_count = 1, 0
    most = min(NODES - 1, scene.most_nodes if scene.effort == QUICK else w.tuning.thorough_nodes)
    if scene.most_astern <= AWKWARD and w.task.spared and scene.fixed_count > PLAIN_DECK:
        most = max(min(most, w.tuning.quick_nodes), most * PLAIN_DECK // scene.fixed_count)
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
    if scene.guide == NONE or w.ways.pool[scene.guide].u_turns or not direct_goals(w, scene.nodes[0]):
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


def _is_hemmed_in(scene: Scene, root: Node) -> bool:
    """Whether its run is too short to pull out of, as from between two parked cars."""
    body = scene.handling
    lead = max(body.front, body.rear)
    needed = math.sqrt(lead * lead + 4 * body.radius * body.half_width) - lead
    return scene.sliding == 0 and root.high - root.low < needed * (0.75 if scene.effort == QUICK else 0.5)


def _cut_to_limit(scene: Scene, node: Node) -> None:
    node.uncut_low, node.uncut_high, spare = node.low, node.high, max(0.0, scene.most_astern - node.astern)
    if forward(scene, node.turned) > 0:
        node.low = max(node.low, node.x - spare)
    else:
        node.high = min(node.high, node.x + spare)


def _arrive(w: World, n: int) -> int:
    """The way, if a node's run leads straight into a mouth."""
    scene, node = w.scene, w.scene.nodes[n]
    goals, nearest, chosen = direct_goals(w, node), 1e18, NONE
    for r in range(w.ship.link_count):
        link = w.ship.links[r]
        x = mouth_x(scene, link)
        if has(goals, r) and node.low <= x <= node.high and abs(node.y - link.far.y) <= play(scene, link):
            count = node.reversals + reversals(node.direction, node.x, x, -link.far.ahead)
            if (scene.sliding or count <= w.rules.max_reversals) and abs(x - node.x) < nearest:
                nearest, chosen = abs(x - node.x), r
    return NONE if chosen == NONE else _write_way(w, n, chosen)


def describe_body(scene: Scene, way: Way) -> None:
    body = scene.handling
    way.to_aft, way.to_fore = overhangs(scene, 0)
    way.half_width, way.slack_x, way.slack_y = body.half_width, body.slack_x, body.slack_y
    way.tug = 0.0 if scene.sliding else -body.tug if scene.aft else body.tug


def _write_way(w: World, n: int, r: int) -> int:
    scene, way = w.scene, w.ways.pool[w.ways.way_count]
    way.x, way.y, way.end_x = scene.nodes[0].x, scene.nodes[0].y, mouth_x(scene, w.ship.links[r])
    describe_body(scene, way)
    way.link, way.sliding = r, scene.sliding
    way.aft, way.count = facing_on(scene, scene.nodes[n]), scene.nodes[n].depth
    for c in range(way.count - 1, -1, -1):
        way.changes[c] = scene.nodes[n].change
        n = scene.nodes[n].parent
    find_bounds(way)
    rate(w, way)
    w.ways.way_count += 1
    return w.ways.way_count - 1


def rate(w: World, way: Way) -> None:
    measure_astern(way, w.scene.forward)
    way.awkward = whole_astern(w, way) > AWKWARD + 1


def whole_astern(w: World, way: Way) -> float:
    """From a way's start to the quay. `passages.find_open` has found its link open."""
    return way.astern + w.ways.astern[way.aft, way.link]


def _expand(w: World, n: int) -> int:
    """List the edges from a node. Those that lead to a mouth are tried at once, since most ways need no more."""
    scene, node = w.scene, w.scene.nodes[n]
    if node.depth == CHANGES:
        return NONE
    goals, margin = direct_goals(w, node), 0.0 if scene.sliding else lane_gap(scene)
    for r in range(w.ship.link_count):
        link = w.ship.links[r]
        for choice in range(3 if has(goals, r) else 0):
            aside = max(0.0, play(scene, link) - (margin, margin + SWING_ROOM, TOUCH)[choice])
            y = _to_half(max(link.far.y - aside, min(node.y, link.far.y + aside)))
            if choice == 0 or (
                scene.sliding == 0 and (choice == 1 or scene.effort != QUICK or scene.most_astern < ANY)
            ):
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
    if scene.most_astern < ANY:
        _, r, u_turns = nearest_goal(w, node)
        if u_turns:
            _add_u_turns(w, n, w.ship.links[r], u_turns)
        if r != NONE and u_turns < 2:
            _add_approaches(w, n, w.ship.links[r], u_turns)
    return NONE


def _add_approaches(w: World, n: int, link: Link, u_turns: int) -> None:
    """A nose that swings wide cannot drive into a lane by a wall. It comes in beside it, and backs or turns across."""
    node, aside = w.scene.nodes[n], play(w.scene, link)
    side = 1 if node.y > link.far.y else -1
    beside = 2 * w.scene.handling.half_width + 30
    for off in (beside, beside + 300, beside + 1000, beside + 2500) if u_turns else (200.0, 500.0, 1000.0, 2000.0):
        if aside + off < abs(node.y - link.far.y) - 100:
            _add_edges(w, n, _to_half(link.far.y + side * (aside + off)), 0.0)


def _add_u_turns(w: World, n: int, link: Link, needed: int) -> None:
    """To either side: the one that backs least, and near a mouth that it would lead to, those into the mouth's lane."""
    scene, node = w.scene, w.scene.nodes[n]
    ahead, radius, length = forward(scene, node.turned), least_radius(scene), half_length(scene)
    past, aside = (node.x - mouth_x(scene, link)) * ahead, max(0.0, play(scene, link) - 10)
    for side in (-1, 1):
        # After the last U-turn, the body needs some floor to line up with the mouth.
        aim = node.x + ahead * max(0.0, 6 * length - past) * (needed == 1)
        for width in (2.01, 1.6, 1.2, 0.8, 0.4, 0.0):
            if _add_u_turn(w, n, node.y + side * width * radius, side, EVEN, aim):
                if width > 2:
                    _add_u_turn(w, n, node.y + side * 3.2 * radius, side, EVEN, aim)
                break
        for width in (1.7, 1.3, 0.9, 0.5, 0.1):
            if _add_u_turn(w, n, node.y + side * width * radius, side, BEGINS_ASTERN, aim):
                break
        for off in (-aside, aside):
            for form in (EVEN, ENDS_ASTERN, BEGINS_ASTERN):
                aim = node.x + ahead * max(0.0, 2 * length - past)
                if needed > 1 or past > 8 * length or _add_u_turn(w, n, link.far.y + off, side, form, aim):
                    break


def _add_u_turn(w: World, n: int, y: float, side: int, form: int, aim: float) -> bool:
    scene, node = w.scene, w.scene.nodes[n]
    if scene.edge_count == EDGES:
        return False
    edge = scene.edges[scene.edge_count]
    edge.y, edge.parent, edge.turned, edge.side, edge.form, edge.aim = _to_half(y), n, node.turned + 1, side, form, aim
    if not u_turn(scene, node, edge, w.rules.max_reversals):
        return False
    edge.x = scene.change.to_x
    edge.astern = node.astern + astern_to(scene.change, node.x, forward(scene, node.turned))
    return _rank_edge(w, edge, 0.0)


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
            y, room = _next_opening(scene, y, side)
            if room < 0:
                break
            _add_edges(w, n, _to_half(y + side * min(margin + TOUCH, room / 2)), 0.0)
            if scene.sliding == 0 and room > 2 * margin + h / 2:
                _add_edges(w, n, _to_half(y + side * min(margin + SWING_ROOM, room / 2)), STEP_COST / 2)
            y += side * (room + 1)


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
        if abs(scene.edges[e].y - y) < 0.4 and scene.edges[e].turned == node.turned:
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
            _add_edge(w, n, y, x, cost)


def _add_edge(w: World, n: int, y: float, x: float, cost: float) -> None:
    scene, node = w.scene, w.scene.nodes[n]
    if scene.edge_count < EDGES:
        edge = scene.edges[scene.edge_count]
        edge.x, edge.y, edge.parent, edge.turned, edge.astern = x, y, n, node.turned, node.astern
        _rank_edge(w, edge, cost)


def _rank_edge(w: World, edge: Edge, cost: float) -> bool:
    """List the next edge, unless it leads nowhere."""
    scene, node = w.scene, w.scene.nodes[edge.parent]
    if not _measure_run(scene, edge):
        return False
    left, r, _ = nearest_goal(w, edge)
    edge.priority = cost + left + node.depth * STEP_COST + node.reversals * REVERSAL_COST + edge.astern * ASTERN_COST
    scene.edge_count += r != NONE
    return r != NONE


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
        within = node.uncut_low - 1 <= run.low <= run.high <= node.uncut_high + 1
        worse = scene.effort == TIGHT and node.reversals > scene.nodes[run.parent].reversals + 1
        worse |= node.astern > run.astern + 1000
        if within and abs(node.y - run.y) < near and node.turned == run.turned and not worse:
            return True
    return False


def _join(w: World, e: int, leaves: float) -> bool:
    """If it is known where the way `leaves` the new run, it keeps to the old one for as long as it can.

    So it crosses few other lanes, and the units of a file can share it.
    """
    scene, edge = w.scene, w.scene.edges[e]
    node, new, most = scene.nodes[edge.parent], scene.nodes[scene.node_count], w.rules.max_reversals
    begins = ends = within = 0
    ahead = forward(scene, node.turned)
    if scene.sliding:
        slide(scene, node, edge)
    elif edge.turned != node.turned:
        u_turn(scene, node, edge, most)
        begins, ends, within = turn_ends(scene.change)
    else:
        known = not math.isnan(leaves)
        begins = (1 if leaves > node.x else -1) if known else _toward_goal(w, node)
        if not _steer(w, node, edge, begins, leaves if known else node.x):
            begins = -begins
            if not _steer(w, node, edge, begins, leaves if known else node.x):
                return False
        ends = begins
    new.x, new.y, new.low, new.high = scene.change.to_x, edge.y, edge.low, edge.high
    new.parent, new.turned, new.depth, new.direction = edge.parent, edge.turned, node.depth + 1, ends
    new.reversals = node.reversals + within + reversals(node.direction, node.x, scene.change.x, begins)
    new.astern = node.astern + astern_to(scene.change, node.x, ahead) if scene.most_astern < ANY else 0.0
    new.change = scene.change
    _cut_to_limit(scene, new)
    scene.node_count += 1
    return True


def _steer(w: World, node: Node, edge: Edge, direction: int, end_near: float) -> bool:
    scene, ahead = w.scene, forward(w.scene, node.turned)
    spare = scene.most_astern + 1 - node.astern
    longest = ANY if direction == ahead or scene.most_astern == ANY else spare - abs(edge.y - node.y) / 4
    if longest < abs(edge.y - node.y):
        return False
    found = steer(scene, node, edge, direction, w.rules.max_reversals, end_near, longest)
    return found and (scene.most_astern == ANY or astern_to(scene.change, node.x, ahead) <= spare)


def _toward_goal(w: World, node: Node) -> int:
    scene, nearest, x = w.scene, 1e18, node.x
    if scene.most_astern <= AWKWARD or not direct_goals(w, node):
        return forward(scene, node.turned)
    for r in range(w.ship.link_count):
        if has(scene.goals[0] | scene.goals[1], r) and abs(mouth_x(scene, w.ship.links[r]) - x) < abs(nearest):
            nearest = mouth_x(scene, w.ship.links[r]) - x
    return 1 if nearest > 0 else -1
