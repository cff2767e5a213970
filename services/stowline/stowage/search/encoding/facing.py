"""Which way cargo usually points on each deck. It follows from the ramps by which the cargo comes and goes."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from stowline.domain.ship import RampEnd
from stowline.domain.voyage import MovedBy
from stowline.stowage.geometry.boxes import mm
from stowline.stowage.search.encoding.decks import Decks
from stowline.stowage.search.kernel.records import FAR


class Gate(NamedTuple):
    """A ramp's mouth on a deck, and the U-turns that a unit makes between the quay and there if it never backs."""

    u_turns: int
    mouth: RampEnd


class UsualFacing(NamedTuple):
    """See `records.Kind`."""

    divide: int
    away: bool
    one_way: bool


def gates(decks: Decks, call: int, links: int) -> list[list[Gate]]:
    """By deck, those that a mask of links leads to at a call, with the fewest U-turns first."""
    found: list[list[Gate]] = [[] for _ in decks.floors]
    for d in decks.sequence[call]:
        for link in (decks.links[r] for r in decks.floors[d].entries if links >> r & 1):
            if link.near is None:
                found[d].append(Gate(0, link.far))
            elif before := found[decks.index[link.near.deck]]:
                found[d].append(Gate(min(g.u_turns + _u_turns(g.mouth, link.near) for g in before), link.far))
        found[d].sort(key=lambda gate: gate.u_turns)
    return found


def _u_turns(entered: RampEnd, left: RampEnd) -> int:
    """On a deck, between driving off one ramp and onto another, nose first."""
    if entered.facing == left.facing:
        return 1
    return 0 if (left.x > entered.x) == (entered.facing == "fore") else 2


def usual_facing(on: list[Gate], off: list[Gate], moved_by: MovedBy) -> UsualFacing:
    """On a deck, from its gates at a unit's two calls.

    Where a unit can drive straight through, it points that way. Otherwise an own driver parks as he drove in, and
    turns as he leaves: with the axle at the rear, that takes less reversing than turning first. All others point at
    the way out. A tug must pull its trailer out, and any vehicle leaves a tight place more easily nose first.
    """
    if not (on or off):
        return UsualFacing(0, False, False)
    way_in, way_out = min(
        product(on or off, off or on), key=lambda g: g[0].u_turns + g[1].u_turns + _u_turns(g[0].mouth, g[1].mouth)
    )
    if _u_turns(way_in.mouth, way_out.mouth) == 0:
        return UsualFacing(FAR if way_in.mouth.facing == "fore" else -FAR, False, True)
    if moved_by == "driver":
        return UsualFacing(mm(way_in.mouth.x), True, False)
    return UsualFacing(mm(way_out.mouth.x), False, moved_by == "tug")
