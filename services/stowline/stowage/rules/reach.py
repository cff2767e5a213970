"""What ramps lead to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from typing import TypeVar

from stowline.domain.ship import Ramp

Node = TypeVar("Node", bound=Hashable)


def reached(start: Node, steps: Iterable[tuple[Node, Node]]) -> list[Node]:
    """The start, and all that steps lead to from it, the nearest first. A step leads one way."""
    onward: dict[Node, list[Node]] = defaultdict(list)
    for here, there in steps:
        onward[here].append(there)
    found, seen = [start], {start}
    for here in found:
        for there in onward[here]:
            if there not in seen:
                seen.add(there)
                found.append(there)
    return found


def both_ways(steps: Iterable[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    return [step for one, other in steps for step in ((one, other), (other, one))]


def joined(ramps: Iterable[Ramp], decks: Collection[str], start: str | None = None) -> set[str]:
    """Those of the decks that the ramps join to the quay, or to the deck `start`, by way of no other deck."""
    steps = both_ways((ramp.from_.deck if ramp.from_ else None, ramp.to.deck) for ramp in ramps)
    return {deck for deck in reached(start, (step for step in steps if step[1] in decks)) if deck is not None}
