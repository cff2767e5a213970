"""A plan as the rules see it, and what they find. Legs and calls count from 0 here."""

from __future__ import annotations

from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding, Leg, Levels, Placement, Plan
from stowline.domain.progress import Progress, progress
from stowline.domain.ship import Ramp
from stowline.domain.tanks import Tonnes, ballast_sailed
from stowline.domain.voyage import Actuals, FireRules, Instructions, Voyage
from stowline.stowage.checker.height import height_needed
from stowline.stowage.checker.layout import Layout, Space
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units, gather, label

Spot = tuple[str, int, str, float, float]
_KEY, _PLACE = attrgetter("booking", "unit"), attrgetter("booking", "unit", "deck", "x", "y")


def spot(at: Placement) -> Spot:
    return at.booking, at.unit, at.deck, round(at.x, 3), round(at.y, 3)


def about(units: Units, index: int | None) -> dict[str, Any]:
    """The fields of a finding that name a unit."""
    if index is None:
        return {}
    at = units.placement[index]
    return {"booking": at.booking, "unit": at.unit, "deck": at.deck}


def naming(key: UnitKey) -> dict[str, Any]:
    return {"booking": key[0], "unit": key[1]}


def culprit(units: Units, share: Array) -> int | None:
    """The unit still to load that adds most to a breach. Optional cargo is named before contracted."""
    suspects = np.flatnonzero(~units.aboard & (share > 0)).tolist()
    return max(suspects, key=lambda i: (not units.cargo[i].booking.contracted, share[i]), default=None)


class Case:
    def __init__(self, layout: Layout, voyage: Voyage, plan: Plan) -> None:
        self.layout, self.ship, self.voyage, self.plan = layout, layout.ship, voyage, plan
        self.faults: list[Finding] = []
        self.violations: list[Finding] = []
        self.warnings: list[Finding] = []
        self.rules, self.fire = voyage.rules, voyage.rules.fire or FireRules()
        self.instructions = voyage.instructions or Instructions()
        self.actuals = voyage.actuals or Actuals()
        self.calls = [call.id for call in voyage.calls]
        self.sailed = len(self.actuals.legs)
        self.under_way = self.sailed if self.actuals.arrived else max(self.sailed - 1, 0)
        self.booked = voyage.cargo()
        self.weighed = {r.key: self.booked[r.booking].weighed(r.weight) for r in self.actuals.units if r.weight}
        happened = [at for leg in self.actuals.legs for at in leg.placements] + self.actuals.taken
        self.boarded = set(map(_KEY, happened))
        self.missed = {report.key for report in self.actuals.units if report.missed} - self.boarded
        self._places = set(map(_PLACE, happened))
        self.numbers: dict[UnitKey, int] = {}
        self.complete = len(plan.legs) == len(self.calls) - 1
        if not self.complete:
            detail = f"The plan has {len(plan.legs)} legs, and {len(self.calls)} calls make {len(self.calls) - 1}"
            self.fault("legs", None, detail, value=len(plan.legs), limit=len(self.calls) - 1)
        self.legs = [self._park(index, leg) for index, leg in enumerate(plan.legs)] if self.complete else []
        self.nobody = self._park(0, Leg())

    def fault(self, code: str, leg: int | None, detail: str, **more: Any) -> None:
        """The plan's own doing."""
        self.faults.append(_finding(code, leg, detail, more))

    def warn(self, code: str, leg: int | None, detail: str, **more: Any) -> None:
        self.warnings.append(_finding(code, leg, detail, more))

    def breach(self, remedy: str | None, code: str, leg: int, detail: str, **more: Any) -> None:
        """A violation if cargo aboard is the cause, for which `remedy` says what to do. With none, it is a fault."""
        if remedy is None:
            self.fault(code, leg, detail, **more)
        else:
            self.violations.append(_finding(code, leg, detail, more | {"suggestion": f"{remedy}."}))

    def misplaced(self, code: str, leg: int, units: Units, index: int, what: str, where: str, **more: Any) -> None:
        """One unit breaks a rule by standing where it does."""
        remedy = f"Move {units.name(index)} {where}, or land it" if units.aboard[index] else None
        self.breach(remedy, code, leg, f"{units.described(index)} {what}", **about(units, index), **more)

    def why_not_to_load(self, key: UnitKey) -> str | None:
        """Of a unit that has not boarded."""
        booking = self.booked[key[0]].booking
        if self.voyage.cancelled:
            return "the voyage is cancelled"
        if booking.cancelled:
            return "its booking is cancelled"
        if not 1 <= key[1] <= booking.count:
            return f"its booking has units 1 to {booking.count}"
        return "it is reported as missed" if key in self.missed else None

    @cached_property
    def progress(self) -> Progress | None:
        return progress(self.voyage, self.booked)

    def levels(self, leg: int) -> Levels:
        return self.plan.legs[leg].panels

    def ballast(self, leg: int) -> Tonnes:
        """A leg's ballast: for a sailed leg what she left with, whatever the plan says, and otherwise the plan's."""
        return ballast_sailed(self.ship, self.voyage, leg) if leg < self.sailed else self.plan.legs[leg].ballast

    def decks(self, leg: int) -> list[tuple[Space, Units]]:
        """Those with cargo."""
        return [(space, here) for space in self.layout.spaces if len(here := self.legs[leg].on(space.index))]

    def shifted(self, call: int) -> set[UnitKey]:
        return {unit.key for unit in self.plan.legs[call].shifted} if call < len(self.legs) else set()

    def among(self, units: Units, keys: set[UnitKey]) -> Array:
        wanted = np.zeros(len(self.numbers), dtype=bool)
        wanted[[self.numbers[key] for key in keys if key in self.numbers]] = True
        return wanted[units.number]

    def ramps(self, call: int, *, closures: bool = True) -> list[Ramp]:
        """Those in service at a call, as they lie there."""
        at, closed = self.voyage.calls[call], self.instructions.closed_ramps if closures else []
        ramps = (r for r in self.ship.ramps if r.from_ or at.ramps is None or r.id in at.ramps)
        return [at.with_tide(ramp) for ramp in ramps if ramp.id not in closed]

    def laden_panels(self, units: Units) -> set[str]:
        laden = set()
        for space in self.layout.spaces:
            if space.panels and len(here := units.on(space.index)):
                names = list(space.panels)
                laden |= {names[index] for index in np.unique(here.touching(space.panels.values())[0])}
        return laden

    def _park(self, index: int, leg: Leg) -> Units:
        placements, numbers, decks = (
            leg.placements,
            self.numbers,
            {space.id: space.index for space in self.layout.spaces},
        )
        keys = list(map(_KEY, placements))
        known = self.booked.keys() >= {key[0] for key in keys} and decks.keys() >= {at.deck for at in placements}
        if not known or len(set(keys)) < len(keys):
            placements = self._known(index, placements)
            keys = list(map(_KEY, placements))
        units = gather(
            placements,
            [self.weighed.get(key) or self.booked[key[0]] for key in keys],
            np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int),
            np.array([decks[at.deck] for at in placements], dtype=int),
            np.array(
                [key in self.boarded and self._stands(at) for key, at in zip(keys, placements, strict=True)], bool
            ),
        )
        units.height_needed = height_needed(units.height, self.rules)
        for space in self.layout.spaces:
            self._raise_to_deck(units, space, leg.panels)
        return units

    def _stands(self, at: Placement) -> bool:
        return _PLACE(at) in self._places or spot(at) in self._spots

    @cached_property
    def _spots(self) -> set[Spot]:
        """Rounding is slow, and most plans repeat a reported place exactly."""
        return {(*place[:3], round(place[3], 3), round(place[4], 3)) for place in self._places}

    def _known(self, leg: int, placements: list[Placement]) -> list[Placement]:
        kept: dict[UnitKey, Placement] = {}
        for at in placements:
            if at.key in kept or at.booking not in self.booked or at.deck not in self.layout.space:
                self._refuse(leg, at, twice=at.key in kept)
            else:
                kept[at.key] = at
        return list(kept.values())

    def _refuse(self, leg: int, at: Placement, *, twice: bool) -> None:
        if twice:
            code, what = "booking", "is placed twice on this leg"
        elif at.booking not in self.booked:
            code, what = "booking", "is of a booking that the voyage does not have"
        else:
            code, what = "deck", f"is on deck {at.deck!r}, which the ship does not have"
        self.fault(code, leg, f"{label(at.key)} {what}", **naming(at.key), deck=at.deck)

    def _raise_to_deck(self, units: Units, space: Space, levels: Levels) -> None:
        here = np.flatnonzero(units.deck == space.index)
        units.floor[here], units.headroom[here] = self.ship.floor(space.deck), self.ship.headroom(space.deck)
        if not space.panels or not len(here):
            return
        panel, unit = units[here].touching(space.panels.values())
        under = np.array([levels.get(name) or -np.inf for name in space.panels])[panel]
        lowest, highest = np.full(len(here), np.inf), np.full(len(here), -np.inf)
        np.minimum.at(lowest, unit, under)
        np.maximum.at(highest, unit, under)
        for level in np.unique(under[np.isfinite(under)]).tolist():
            on_it = here[(lowest == level) & (highest == level)]
            units.level[on_it] = level
            units.floor[on_it] = self.ship.floor(space.deck, level)
            units.headroom[on_it] = self.ship.headroom(space.deck, level)


def _finding(code: str, leg: int | None, detail: str, more: dict[str, Any]) -> Finding:
    figures = {name: round(float(more[name]), 4) for name in ("value", "limit") if more.get(name) is not None}
    return Finding(code=code, leg=None if leg is None else leg + 1, detail=f"{detail}.", **more | figures)
