"""A voyage's facts, sorted for the fold, which notes here what it cannot use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal, overload

from stowline.domain import fact_data as data
from stowline.domain.base import UnitKey
from stowline.domain.facts import Fact, Kind
from stowline.domain.plan import Finding

AtCall = tuple[str, int, str]
"""A booking, a unit of it and a call."""


class FactIndex:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self._kinds: defaultdict[str, dict[Any, Fact]] = defaultdict(dict)
        for fact in sorted(facts, key=lambda fact: fact.thing):
            if fact.data is not None:
                self.add(fact)
        self.schedule: Fact[data.ScheduleData] = self._kinds["schedule"][()]
        self.aside: list[tuple[Fact, str]] = []
        self.warnings: list[Finding] = []
        """Of what is in force, but not as its sender meant it."""

    def add(self, fact: Fact) -> None:
        """Unless the thing has a fact already."""
        thing = fact.thing
        self._kinds[thing[0]].setdefault(thing[1] if len(thing) == 2 else thing[1:], fact)

    @overload
    def of(self, kind: Literal["call"]) -> dict[str, Fact[data.CallData]]: ...
    @overload
    def of(self, kind: Literal["carried"]) -> dict[str, Fact[data.CarriedData]]: ...
    @overload
    def of(self, kind: Literal["departure", "assumed"]) -> dict[str, Fact[data.DepartureData]]: ...
    @overload
    def of(self, kind: Literal["gated"]) -> dict[AtCall, Fact[data.GatedData]]: ...
    @overload
    def of(self, kind: Literal["missed"]) -> dict[UnitKey, Fact[data.UnitData]]: ...
    @overload
    def of(self, kind: Literal["weight"]) -> dict[UnitKey, Fact[data.WeightData]]: ...
    @overload
    def of(self, kind: Literal["start"]) -> dict[AtCall, Fact[data.StartData]]: ...
    @overload
    def of(self, kind: Literal["load"]) -> dict[AtCall, Fact[data.LoadData]]: ...
    @overload
    def of(self, kind: Literal["discharge"]) -> dict[AtCall, Fact[data.DischargeData]]: ...
    @overload
    def of(self, kind: Literal["panel"]) -> dict[str, Fact[data.PanelData]]: ...
    @overload
    def of(self, kind: Literal["sounding"]) -> dict[tuple[str, str], Fact[float]]: ...
    @overload
    def of(self, kind: Literal["list"]) -> dict[tuple[()], Fact[list[str]]]: ...
    @overload
    def of(self, kind: Literal["former"]) -> dict[str, Fact[dict[str, int]]]: ...
    @overload
    def of(
        self, kind: Literal["booking", "listed", "category", "approval", "area"]
    ) -> dict[str, Fact[data.ModelData]]: ...
    @overload
    def of(self, kind: Literal["pin"]) -> dict[UnitKey, Fact[data.ModelData]]: ...
    @overload
    def of(self, kind: Kind) -> dict[Any, Fact]: ...
    def of(self, kind: Kind) -> dict[Any, Fact]:
        """By name, in the order of the names, and without what is undone."""
        return self._kinds[kind]

    def set_aside(self, fact: Fact, why: str) -> None:
        self.aside.append((fact, why))

    def warn(self, detail: str, booking: str, unit: int | None = None) -> None:
        self.warnings.append(Finding(code="booking", detail=detail, booking=booking, unit=unit))
