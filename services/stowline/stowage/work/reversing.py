"""Rule 13 for the solver: which parts of a move are driven astern."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from stowline.domain.jobs import JobKind
from stowline.domain.plan import MovedBy, Reversing
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo
from stowline.domain.work import CallWork, Move, Stretch
from stowline.stowage.work.fitting import inward
from stowline.stowage.work.steps import KINDS

RAMP = 25.0
"""Metres that a ramp counts for."""
AWKWARD = 10.0
"""A move is awkward if it goes more metres astern than this."""
STANDSTILL = 0.001
"""Metres. A shorter run comes from rounding, and is no change of gear."""


def runs(ship: Ship, stretch: Stretch) -> list[float]:
    """From the quay inward, the metres of its ramp and of each line and arc. Those driven astern are negative.

    A discharge drives them backwards, with the opposite signs.
    """
    if not (poses := stretch.poses):
        return [RAMP, *map(math.dist, stretch.points, stretch.points[1:])]
    found = [math.copysign(RAMP, inward(ship, stretch.ramp, stretch.deck) * math.cos(math.radians(poses[0][2])))]
    for (x, y, heading), (to_x, to_y, to_heading) in pairwise(poses):
        # Along the mean of two headings, the centre goes just as far as the axle.
        mean = math.radians(heading + math.remainder(to_heading - heading, 360) / 2)
        found.append((to_x - x) * math.cos(mean) + (to_y - y) * math.sin(mean))
    return found


class Astern:
    """Measures moves. Thousands of them share a few stretches, which outlast a report, so each is measured once."""

    def __init__(self, ship: Ship) -> None:
        self._ship = ship

    def metres(self, kind: JobKind, move: Move) -> float:
        """0 for a move that slides."""
        total, column = 0.0, int(kind == "load")
        for stretch in move.route:
            if not stretch.poses:
                return 0.0
            known = getattr(stretch, "_astern", None)
            total += (known if known and known[2] is stretch.poses else self._measure(stretch))[column]
        return total

    def _measure(self, stretch: Stretch) -> tuple[Any, ...]:
        """Its metres astern in a discharge and in a load, and the poses that those are of."""
        ahead = astern = 0.0
        for run in runs(self._ship, stretch):
            if run > STANDSTILL:
                ahead += run
            elif run < -STANDSTILL:
                astern -= run
        object.__setattr__(stretch, "_astern", known := (ahead, astern, stretch.poses))
        return known


def reversing(ship: Ship, cargo: Mapping[str, Cargo], work: list[CallWork]) -> tuple[list[Reversing], float]:
    """The totals of each list, by who moves the units, and the fares of own drivers, once for each awkward move."""
    astern, found, fares = Astern(ship), [], 0.0
    for call in work:
        for kind in KINDS:
            by_mover: defaultdict[MovedBy, list[float]] = defaultdict(list)
            for move in getattr(call, kind).moves:
                unit, backed = cargo[move.booking], astern.metres(kind, move)
                by_mover[unit.moved_by].append(backed)
                fares += abs(unit.revenue) * (backed > AWKWARD and unit.moved_by == "driver")
            found += [
                Reversing(
                    call=call.call,
                    kind=kind,
                    moved_by=who,
                    moves=len(metres),
                    astern=round(sum(metres), 1),
                    awkward=sum(each > AWKWARD for each in metres),
                )
                for who, metres in sorted(by_mover.items())
            ]
    return found, fares
