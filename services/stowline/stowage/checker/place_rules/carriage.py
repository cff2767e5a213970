"""Rules 1, 9 and 10: which units are aboard on which legs."""

from __future__ import annotations

from operator import attrgetter

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.plan import Levels, Placement
from stowline.domain.references import booked_twice
from stowline.stowage.checker.case import Case, Spot, naming, spot
from stowline.stowage.checker.units import label

_STAND = attrgetter("booking", "unit", "deck", "x", "y", "heading", "facing")


def sailed_legs(case: Case) -> None:
    for index, (sailed, planned) in enumerate(zip(case.actuals.legs, case.plan.legs, strict=False)):
        for key in sorted(
            _absent(sailed.placements, planned.placements) | _absent(planned.placements, sailed.placements)
        ):
            case.fault("history", index, f"{label(key)} is not as this leg was sailed", **naming(key))
        if _lowered(sailed.panels) != _lowered(planned.panels):
            case.fault("history", index, "The panels are not as this leg was sailed")


def shared_references(case: Case) -> None:
    for reference, earlier, booking, unit, leg in booked_twice(case.voyage):
        detail = f"The reference {reference!r} is under both {earlier} and {booking}, which share a leg"
        remedy = "Cancel one of the bookings, or correct its reference."
        case.warn("reference", leg, detail, booking=booking, unit=unit, suggestion=remedy)


def reported_units(case: Case) -> None:
    if not case.actuals.taken:
        return
    leg, ends = case.sailed, _discharges(case)
    due = [at for at in case.actuals.taken if ends[at.key] > leg]
    for key in sorted(_absent(due, case.plan.legs[leg].placements)):
        case.fault("history", leg, f"{label(key)} is not where it was reported loaded", **naming(key))
    units = case.legs[leg]
    continuing = case.laden_panels(units[units.aboard & ~case.among(units, {at.key for at in due})])
    for panel in sorted(case.laden_panels(units[units.aboard]) - continuing):
        level = case.actuals.panels.get(panel)
        if level is not None and case.levels(leg).get(panel) != level:
            case.fault("history", leg, f"Panel {panel} was reported at {level:g} m under cargo", limit=level)


def whole_passages(case: Case) -> None:
    """A set of legs is a bit for each."""
    aboard = np.zeros(len(case.numbers), dtype=np.int64)
    for index, units in enumerate(case.legs):
        aboard[units.number] |= 1 << index
    ends, open_legs = _discharges(case), -1 << case.sailed
    last = case.actuals.legs[-1].placements if case.sailed else []
    still_aboard = {at.key for at in (*last, *case.actuals.taken)}
    for key, legs in zip(case.numbers, aboard.tolist(), strict=True):
        cargo = case.booked[key[0]]
        if key in case.boarded:
            legs, due = legs & open_legs, ((1 << ends[key]) - 1) & open_legs if key in still_aboard else 0
        elif why := case.why_not_to_load(key):
            case.fault("booking", _first(legs), f"{label(key)} is carried, but {why}", **naming(key))
            continue
        else:
            due = (1 << cargo.discharge) - (1 << cargo.load)
        if legs != due:
            detail = f"{label(key)} is aboard on {_listed(legs)}, and belongs on {_listed(due)}"
            case.fault("booking", _first(legs ^ due), detail, **naming(key))


def _discharges(case: Case) -> dict[UnitKey, int]:
    """The call at which each unit that has boarded leaves."""
    early = {report.key: case.calls.index(report.discharge) for report in case.actuals.units if report.discharge}
    return {key: early.get(key, case.booked[key[0]].discharge) for key in case.boarded}


def _absent(placements: list[Placement], others: list[Placement]) -> set[UnitKey]:
    """The units that do not stand so among the others. Rounding is slow, and is seldom needed."""
    exact = set(map(_STAND, others))
    doubtful = [at for at in placements if _STAND(at) not in exact]
    return {place[0][:2] for place in _stands(doubtful) - _stands(others)} if doubtful else set()


def _stands(placements: list[Placement]) -> set[tuple[Spot, float, str]]:
    return {(spot(at), round(at.heading, 2), at.facing) for at in placements}


def _lowered(levels: Levels) -> Levels:
    return {panel: level for panel, level in levels.items() if level is not None}


def _first(legs: int) -> int:
    return (legs & -legs).bit_length() - 1


def _listed(legs: int) -> str:
    numbers = [str(leg + 1) for leg in range(legs.bit_length()) if legs >> leg & 1]
    return f"leg{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if numbers else "no leg to come"
