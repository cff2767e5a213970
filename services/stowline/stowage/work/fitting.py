"""A route that was found for one unit serves any unit that is nowhere larger, since its axle can take the same path."""

from __future__ import annotations

import math
from itertools import pairwise

from stowline.domain.base import UnitKey
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo
from stowline.domain.work import Move, Stretch

Pose = tuple[float, float, float]
ROUNDING = 1e-6


def reach(cargo: Cargo) -> tuple[float, ...]:
    """A unit may take another's mark and routes only if none of these is greater than the other's."""
    body = cargo.width, cargo.axle, cargo.length - cargo.axle, cargo.length / 2 + cargo.tug_room
    return cargo.slot_length, cargo.slot_width, cargo.turning_radius, *body


def fits(cargo: Cargo, other: Cargo) -> bool:
    return all(own <= theirs + ROUNDING for own, theirs in zip(reach(cargo), reach(other), strict=True))


def inward(ship: Ship, ramp: str, deck: str) -> int:
    """1 if a unit drives forward in the ship as it comes off the ramp onto the deck, and -1 if it drives aft."""
    found = next(each for each in ship.ramps if each.id == ramp)
    end = found.to if found.to.deck == deck or found.from_ is None else found.from_
    return 1 if end.facing == "fore" else -1


def fitted(ship: Ship, move: Move, found_for: Cargo, unit: UnitKey, cargo: Cargo) -> Move:
    """The move, for a unit that `fits`. Its centre ends on the same mark."""
    route = move.route
    if (cargo.length, cargo.axle) != (found_for.length, found_for.axle):
        exits = [inward(ship, onward.ramp, stretch.deck) for stretch, onward in pairwise(route)]
        route = [
            _stretch(stretch, found_for, cargo, inward(ship, stretch.ramp, stretch.deck), leaves)
            for stretch, leaves in zip(route, [*exits, 0], strict=True)
        ]
    names = {"booking": unit[0], "unit": unit[1], "reference": cargo.booking.reference_of(unit[1])}
    return move.model_copy(update=names | {"route": route})


def _stretch(stretch: Stretch, found_for: Cargo, cargo: Cargo, enters: int, leaves: int) -> Stretch:
    """A shorter body stands nearer to the sill in each ramp's mouth. `leaves` is 0 where it ends at the mark."""
    old: list[Pose] = stretch.poses or [(x, y, 0.0) for x, y in stretch.points]
    shorter = (found_for.length - cargo.length) / 2
    ahead = found_for.axle - cargo.axle - shorter if stretch.poses else 0.0
    same_axle = [(x + ahead * math.cos(math.radians(h)), y + ahead * math.sin(math.radians(h)), h) for x, y, h in old]
    poses = [(old[0][0] - enters * shorter, *old[0][1:]), *same_axle, (old[-1][0] - leaves * shorter, *old[-1][1:])]
    # A pose in the middle of one straight line could only add a reversal.
    for middle in (1, -2):
        if len(poses) > 2 and len({(round(y, 3), h) for _, y, h in (poses[:3] if middle > 0 else poses[-3:])}) == 1:
            del poses[middle]
    poses = [(round(x, 4), round(y, 4), heading) for x, y, heading in poses]
    return stretch.model_copy(update={"points": [pose[:2] for pose in poses], "poses": poses if stretch.poses else []})
