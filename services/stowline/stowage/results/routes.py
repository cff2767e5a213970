"""Write the kernel's ways out as the stretches of a route."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

from stowline.domain.ship import RampEnd
from stowline.domain.voyage import Cargo
from stowline.domain.work import Stretch
from stowline.stowage.search.encoding.arrays import Rows
from stowline.stowage.search.encoding.decks import Link

Pose = tuple[float, float, float]
SAME = 0.0005
"""Metres within which two poses are one."""


@dataclass(slots=True)
class Track:
    """A way from its start to its link, in metres: poses of the axle, or of the centre if it slides."""

    poses: list[Pose]
    link: int
    aft: int
    """1 if the nose points aft in the link's mouth."""
    sliding: int


def tracks(ways: Rows) -> list[Track]:
    heads = ways[["x", "y", "to_aft", "to_fore", "link", "aft", "sliding", "count", "u_turns"]].tolist()
    fields = ["x", "to_x", "to_y", "aft_radius", "fore_radius", "sin", "u_turn", "side", "first_cos", "second_cos"]
    changes = ways["changes"][fields][:, : ways["count"].max(initial=0)].tolist()
    found = []
    for (x, y, to_aft, to_fore, link, aft, sliding, count, turns), own in zip(heads, changes, strict=True):
        axle = 0.0 if sliding else (to_aft - to_fore) / 2000
        poses = [(x / 1000 + axle, y / 1000, 180.0 * (aft ^ turns % 2))]
        for start, end, to_y, aft_radius, fore_radius, sin, u_turn, *shape in own[:count]:
            _, y, heading = poses[-1]
            poses.append(begin := (start / 1000 + axle, y, heading))
            if u_turn:
                poses += _u_turn(begin, to_y / 1000, aft_radius / 1000, u_turn, *shape)
                axle = -axle
            elif sliding:
                poses.append((begin[0], to_y / 1000, heading))
            else:
                poses += _two_arcs(begin, end / 1000 + axle, to_y / 1000, aft_radius / 1000, fore_radius / 1000, sin)
        found.append(Track(poses, link, aft, sliding))
    return found


def _u_turn(begin: Pose, to_y: float, radius: float, ahead: int, side: int, first: float, second: float) -> list[Pose]:
    """`first` and `second` are the cosines of the angles turned after the first two arcs. See `kernel.turning`."""
    x, y, heading = begin
    first_sin, second_sin = math.sqrt(1 - first * first), math.sqrt(1 - second * second)
    end_x, sweep = x + 2 * ahead * radius * (first_sin - second_sin), ahead * side
    return [
        (x + ahead * radius * first_sin, y + side * radius * (1 - first), heading + sweep * _degrees(first)),
        (end_x + ahead * radius * second_sin, to_y - side * radius * (1 + second), heading + sweep * _degrees(second)),
        (end_x, to_y, 180 - heading),
    ]


def _degrees(cos: float) -> float:
    return math.degrees(math.acos(cos))


def _two_arcs(begin: Pose, to_x: float, to_y: float, aft_radius: float, fore_radius: float, sin: float) -> list[Pose]:
    x, y, heading = begin
    along, across = math.copysign(sin, to_x - x), math.copysign(1 - math.sqrt(1 - sin * sin), to_y - y)
    first, second = (aft_radius, fore_radius) if to_x > x else (fore_radius, aft_radius)
    slant = heading + math.copysign(math.degrees(math.asin(sin)), along * (to_y - y))
    return [
        (x + first * along, y + first * across, slant),
        (to_x - second * along, to_y - second * across, slant),
        (to_x, to_y, heading),
    ]


def stretch(track: Track, link: Link, cargo: Cargo, end: RampEnd | tuple[float, float] | None) -> tuple[Stretch, float]:
    """From the link's mouth along a track, and how long that is.

    It ends in the mouth of the ramp `end`, at the place `end`, or with None where the track starts.
    """
    to_centre = 0.0 if track.sliding else cargo.length / 2 - cargo.axle
    poses = []
    for x, y, heading in reversed(track.poses):
        turn = math.radians(heading)
        poses.append(
            (round(x + to_centre * math.cos(turn), 4), round(y + to_centre * math.sin(turn), 4), round(heading, 4))
        )
    poses.insert(0, (_mouth(link.far, cargo), *poses[0][1:]))
    if isinstance(end, RampEnd):
        poses[-1] = (_mouth(end, cargo), *poses[-1][1:])
    elif end:
        poses[-1] = (*end, poses[-1][2])
    kept = [a for a, b in pairwise(poses) if abs(a[0] - b[0]) + abs(a[1] - b[1]) > SAME or (a[2] - b[2]) % 360]
    kept.append(poses[-1])
    points = [pose[:2] for pose in kept]
    found = Stretch.model_construct(
        deck=link.far.deck, ramp=link.ramp.id, points=points, poses=[] if track.sliding else kept
    )
    return found, sum(map(math.dist, points, points[1:]))


def _mouth(end: RampEnd, cargo: Cargo) -> float:
    return round(end.x + (cargo.length / 2 if end.facing == "fore" else -cargo.length / 2), 4)
