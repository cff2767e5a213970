"""A voyage's facts, sorted for the fold, which notes here what it cannot use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from stowline.domain.facts import Fact, Kind
from stowline.domain.plan import Finding


class FactIndex:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self._kinds: defaultdict[str, dict[Any, Fact]] = defaultdict(dict)
        for fact in sorted(facts, key=lambda fact: fact.thing):
            if fact.data is not None:
                self.add(fact)
        self.schedule = self._kinds["schedule"][()]
        self.aside: list[tuple[Fact, str]] = []
        self.warnings: list[Finding] = []
        """Of what is in force, but not as its sender meant it."""

    def add(self, fact: Fact) -> None:
        """Unless the thing has a fact already."""
        thing = fact.thing
        self._kinds[thing[0]].setdefault(thing[1] if len(thing) == 2 else thing[1:], fact)

    def of(self, kind: Kind) -> dict[Any, Fact]:
        """By name, in the order of the names, and without what is undone."""
        return self._kinds[kind]

    def set_aside(self, fact: Fact, why: str) -> None:
        self.aside.append((fact, why))

    def warn(self, detail: str, booking: str, unit: int | None = None) -> None:
        self.warnings.append(Finding(code="booking", detail=detail, booking=booking, unit=unit))
