"""What a unit's `max_astern` keeps it from, even in the empty ship."""

from __future__ import annotations

import math

from stowline.domain.ship import Deck, RampEnd
from stowline.domain.voyage import Cargo
from stowline.stowage.results.reasons.wording import Why, listed
from stowline.stowage.rules.parking import Parking
from stowline.stowage.rules.refusals import figure
from stowline.stowage.work.reversing import RAMP

Standing = tuple[str, int]
"""A deck, and 1 if the nose points forward there, or else -1."""


def within_max_astern(parking: Parking, cargo: Cargo, decks: list[Deck]) -> list[Deck] | Why:
    """Those of the decks that it can get on to and off again. Only the ramps that it must back along are counted."""
    if cargo.max_astern == math.inf or not parking.problem.is_steered:
        return decks
    on, off = _least_astern(parking, cargo, cargo.load, 1), _least_astern(parking, cargo, cargo.discharge, -1)
    least = {
        deck.id: min(max(each.get((deck.id, nose), math.inf) for each in (on, off)) for nose in (1, -1))
        for deck in decks
    }
    if found := [deck for deck in decks if least[deck.id] <= cargo.max_astern]:
        return found
    narrow = [deck for deck in parking.decks.values() if _breadth(deck) < _room(cargo)]
    widest = max(narrow, key=lambda deck: (deck.id in least, _breadth(deck)))
    return Why(
        "no_access",
        f"It may go {figure(cargo.max_astern)} m astern, and the way on or off {listed(decks)} takes at least "
        f"{figure(min(least.values()))} m astern, since it cannot turn round: that needs {_room(cargo):.1f} m across, "
        f"and deck {widest.id} is {figure(_breadth(widest))} m wide",
    )


def _least_astern(parking: Parking, cargo: Cargo, call: int, inward: int) -> dict[Standing, float]:
    """The metres between the quay and each standing. `inward` is 1 for a load and -1 for a discharge."""
    steps: list[tuple[Standing | None, Standing, float]] = [
        ((deck.id, nose), (deck.id, -nose), 0.0)
        for deck in parking.decks.values()
        if _breadth(deck) >= _room(cargo)
        for nose in (1, -1)
    ]
    for ramp in parking.ramps(cargo, call):
        for near, far in ((ramp.from_, ramp.to), (ramp.to, ramp.from_)):
            for gear in (1, -1) if far else ():
                assert far is not None
                start = (near.deck, -gear * _into_deck(near)) if near else None
                steps.append((start, (far.deck, gear * _into_deck(far)), RAMP * (gear != inward)))
    least: dict[Standing, float] = {}
    for _ in range(2 * len(parking.decks)):
        for start, end, metres in steps:
            before = least.get(start, math.inf) if start else 0.0
            least[end] = min(least.get(end, math.inf), before + metres)
    return least


def _into_deck(end: RampEnd) -> int:
    return 1 if end.facing == "fore" else -1


def _breadth(deck: Deck) -> float:
    return max(y for _, y in deck.outline) - min(y for _, y in deck.outline)


def _room(cargo: Cargo) -> float:
    """The least breadth for turning round. Each metre astern in a three-point turn saves two of a half circle's."""
    outer = cargo.turning_radius + cargo.width / 2
    half_circle = outer + math.hypot(outer, cargo.length - cargo.axle)
    return max(half_circle - 2 * cargo.max_astern, math.hypot(cargo.length, cargo.width))
