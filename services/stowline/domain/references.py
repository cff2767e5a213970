"""A unit is known by its reference, whatever number its booking's list gives it now."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Placement, UnitRef

Moves = Mapping[UnitKey, UnitKey]
"""From what a unit was called to what it is called now."""
U = TypeVar("U", bound=UnitRef)
_IGNORED = re.compile(r"[\s\-\u2010-\u2015\u2212]")


def plain(reference: str) -> str:
    """Case, spaces and dashes do not count."""
    return _IGNORED.sub("", reference).casefold()


def numbered(references: Sequence[str] | None) -> dict[str, int]:
    """Unit numbers by plain reference. One that is blank or repeated, such as "TBA", tells no unit from another."""
    names = [plain(reference) for reference in references or []]
    counts = Counter(names)
    return {name: number for number, name in enumerate(names, 1) if name and counts[name] == 1}


def renumbering(places: Iterable[Placement], find: Callable[[UnitKey, str], UnitKey | None]) -> Moves:
    """For a plan's units. `find` is given a unit and its plain reference, and says what it is called now."""
    references = {place.key: place.reference for place in places}
    sources = {}
    for key, reference in references.items():
        if reference and (now := find(key, plain(reference))) and (now[0] == key[0] or now not in references):
            sources[now] = key
    return with_exchanges({key: now for now, key in sources.items() if key != now})


def with_exchanges(moves: Moves) -> Moves:
    """A unit whose number another of its booking has taken gets one that was given up."""
    taken, found = set(moves.values()), dict(moves)
    given_up: dict[str, list[UnitKey]] = {}
    for key in sorted(moves.keys() - taken, reverse=True):
        given_up.setdefault(key[0], []).append(key)
    for key in sorted(taken - moves.keys()):
        if given_up.get(key[0]):
            found[key] = given_up[key[0]].pop()
    return found


def renumbered(leg: Leg, moves: Moves) -> Leg:
    def renamed(unit: U) -> U:
        now = moves.get(unit.key)
        return unit.model_copy(update={"booking": now[0], "unit": now[1]}) if now else unit

    parts = {"placements": list(map(renamed, leg.placements)), "shifted": list(map(renamed, leg.shifted))}
    return leg.model_copy(update=parts)
