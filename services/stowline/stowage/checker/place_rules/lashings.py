"""How many lashings each unit takes, read from the ship's own table. No force is calculated."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo, Voyage
from stowline.domain.work import Move
from stowline.stowage.checker.case import Case, about
from stowline.stowage.checker.units import Units


class Lashings:
    """Of a voyage's moves, with each unit as it was last weighed."""

    def __init__(self, ship: Ship, voyage: Voyage, cargo: Mapping[str, Cargo]) -> None:
        self._ship, self._cargo, self._weighed = ship, cargo, voyage.weighed()

    def fields(self, unit: UnitKey) -> dict[str, object]:
        """Those of the unit's move."""
        if not self._ship.lashing or unit[0] not in self._cargo:
            return {}
        lashings = self._ship.lashings(self._weighed.get(unit) or self._cargo[unit[0]].weight)
        return {"lashings": lashings, "beyond_lashing_table": lashings is None or None}

    def by_deck(self, moves: Iterable[Move]) -> dict[str, int] | None:
        totals: Counter[str] = Counter()
        for move in moves:
            totals[move.deck] += move.lashings or 0
        return dict(totals) if self._ship.lashing else None


def total(ship: Ship, units: Units) -> int | None:
    return sum(ship.lashings(weight) or 0 for weight in units.weight.tolist()) if ship.lashing else None


def beyond_the_table(case: Case, leg: int) -> None:
    if not case.ship.lashing:
        return
    units, last = case.legs[leg], case.ship.lashing[-1].up_to
    for index in np.flatnonzero([case.ship.lashings(weight) is None for weight in units.weight.tolist()]).tolist():
        weight = units.weight[index]
        detail = (
            f"{units.name(index)} weighs {weight:g} t, and the ship's lashing table ends at {last:g} t. "
            "Secure it by her cargo securing manual. The totals of lashings leave it out"
        )
        case.warn("lashing", leg, detail, **about(units, index), value=weight, limit=last)
