"""The mouths that a way may end in, and how far a run is from one."""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.records import ANY, NONE, Link
from stowline.stowage.search.kernel.state import Run, Scene, World
from stowline.stowage.search.kernel.steering import half_length
from stowline.stowage.search.kernel.turning import backing, forward

TOUCH = 1.0
"""The moving body is this much smaller all round, since outlines and places are rounded to the millimetre."""
U_TURN_COST = 20_000.0
MOST_U_TURNS = 2


def mouth_x(scene: Scene, link: Link) -> float:
    return link.far.x + link.far.ahead * (half_length(scene) + TOUCH)


def play(scene: Scene, link: Link) -> float:
    """How far to either side of a ramp's middle the body may be."""
    return link.width / 2 - scene.handling.half_width


def facing_on(scene: Scene, run: Run) -> int:
    return scene.aft ^ (run.turned & 1)


def is_within_limit(w: World, run: Run, facing: int, r: int, more: float) -> bool:
    """Whether the move keeps its limit if it goes so much more astern, and then takes a link."""
    return run.astern + more + w.ways.astern[facing, r] <= w.scene.most_astern + 1


def direct_goals(w: World, run: Run) -> int:
    """The links that a body could drive into from a run with no U-turn."""
    scene, facing = w.scene, facing_on(w.scene, run)
    goals, r = scene.goals[facing], 0
    while scene.most_astern < ANY and goals >> r:
        more = backing(run.x, mouth_x(scene, w.ship.links[r]), forward(scene, run.turned))
        goals &= ~(int(not is_within_limit(w, run, facing, r, more)) << r)
        r += 1
    return goals


def nearest_goal(w: World, run: Run) -> tuple[float, int, int]:
    """A guess at what is left to drive from a run, the link that it is for, and the U-turns that it takes."""
    scene, least, chosen, needed = w.scene, math.inf, NONE, 0
    direct, own, ahead = direct_goals(w, run), facing_on(scene, run), forward(scene, run.turned)
    for facing in range(2):
        r = 0
        while scene.goals[facing] >> r:
            turns = 1 if facing != own else 0 if has(direct, r) else 2
            may_turn = scene.most_astern < ANY and run.turned + turns <= MOST_U_TURNS
            if has(scene.goals[facing], r) and (turns == 0 or (may_turn and is_within_limit(w, run, facing, r, 0.0))):
                link = w.ship.links[r]
                x, across = mouth_x(scene, link), max(0.0, abs(run.y - link.far.y) - play(scene, link))
                along = abs(x - run.x) if turns and (x - run.x) * ahead < 0 else max(0.0, run.low - x, x - run.high)
                left = along + turns * U_TURN_COST + across * (0.7, 0.3, 0.0)[turns]
                if left < least:
                    least, chosen, needed = left, r, turns
            r += 1
    return least, chosen, needed
