"""The floor that a unit can drive to from the quay, in the empty ship."""

from __future__ import annotations

import numpy as np

from stowline.domain.ship import Ramp, RampEnd
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.runs import NO_BOXES, Crossings, Floats, mouth
from stowline.stowage.rules.parking import Parking
from stowline.stowage.rules.reach import both_ways, reached
from stowline.stowage.rules.refusals import levels_of

Node = tuple[str, int] | None
"""A run of a deck, or the quay."""


def reachable(parking: Parking, cargo: Cargo, call: int) -> dict[str, Floats]:
    """By deck, boxes that cover the places which its centre can get to."""
    ramps = parking.ramps(cargo, call)
    decks = {deck: _crossings(parking, deck, cargo, ramps) for deck in parking.reached(cargo, call)}
    links: list[tuple[Node, Node]] = []

    def at(ramp: Ramp, end: RampEnd | None) -> list[Node]:
        if end is None or end.deck not in decks:
            return [] if end else [None]
        return [(end.deck, run) for run in decks[end.deck].across(*mouth(ramp, end, cargo.length, cargo.width))]

    for deck, crossings in decks.items():
        for starboard, port in zip(crossings.starboard.tolist(), crossings.port.tolist(), strict=True):
            if min(starboard, port) >= 0:
                links.append(((deck, starboard), (deck, port)))
    for ramp in ramps:
        if (feet := at(ramp, ramp.from_)) and (heads := at(ramp, ramp.to)):
            links += [(feet[0], node) for node in (*feet, *heads)]
    seen = reached(None, both_ways(links))
    return {deck: _boxes(found, [n[1] for n in seen if n and n[0] == deck]) for deck, found in decks.items()}


def _crossings(parking: Parking, deck_id: str, cargo: Cargo, ramps: list[Ramp]) -> Crossings:
    deck = parking.decks[deck_id]
    usable = [p for p in deck.panels if any(parking.levels(p, cargo.load))]
    floor = parking.driving(deck, cargo, min(levels_of(deck), default=None), usable, [])
    ends = [end.y for ramp in ramps for end in (ramp.to, ramp.from_) if end and end.deck == deck_id]
    return Crossings(floor, cargo.length, cargo.width, np.array(ends + [lane.y for lane in deck.lanes]))


def _boxes(crossings: Crossings, runs: list[int]) -> Floats:
    if not runs:
        return NO_BOXES
    y = crossings.ys[crossings.runs.row[runs]]
    return np.column_stack([crossings.runs.aft[runs], y - 0.26, crossings.runs.fore[runs], y + 0.26])
