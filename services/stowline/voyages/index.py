"""A voyage's facts, sorted for the fold, which notes here what it cannot use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from stowline.domain.facts import Fact, Kind


class FactIndex:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self._kinds: defaultdict[str, dict[Any, Fact]] = defaultdict(dict)
        for fact in sorted(facts, key=lambda fact: fact.thing):
            kind, *names = fact.thing
            if fact.data is not None:
                self._kinds[kind][names[0] if len(names) == 1 else tuple(names)] = fact
        self.schedule = self._kinds["schedule"][()]
        self.aside: list[tuple[Fact, str]] = []

    def of(self, kind: Kind) -> dict[Any, Fact]:
        """By name, in the order of the names, and without what is undone."""
        return self._kinds[kind]

    def set_aside(self, fact: Fact, why: str) -> None:
        self.aside.append((fact, why))
