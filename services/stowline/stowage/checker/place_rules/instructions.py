"""The officer's instructions: pins, closed areas and held panels. Closed ramps are a matter of access."""

from __future__ import annotations

import math

import numpy as np

from stowline.domain.plan import Placement
from stowline.domain.voyage import Pin
from stowline.stowage.checker.case import Case, about, naming
from stowline.stowage.checker.height import too_tall
from stowline.stowage.checker.shapes import TOLERANCE, prepared
from stowline.stowage.checker.units import label
from stowline.stowage.checker.way_rules.calls import DEGREES


def instructions(case: Case, leg: int) -> None:
    if leg >= case.sailed:
        pins(case, leg)
        closed_areas(case, leg)
        held_panels(case, leg)


def pins(case: Case, leg: int) -> None:
    pinned = {pin.key: pin for pin in case.instructions.pins}
    units = case.legs[leg][case.among(case.legs[leg], set(pinned))]
    for index, at in enumerate(units.placement):
        if not _obeys(at, pin := pinned.pop(at.key)):
            place = f"deck {pin.deck}" + ("" if pin.x is None else f", x {pin.x:.2f}, y {pin.y:.2f}")
            report = case.warn if at.key in case.boarded else case.fault
            report("pin", leg, f"{units.described(index)} is not as it is pinned, on {place}", **about(units, index))
    for key in pinned:
        if case.booked[key[0]].load == leg and not case.why_not_to_load(key):
            case.warn("pin", leg, f"{label(key)} is pinned, but left ashore", **naming(key))


def _obeys(at: Placement, pin: Pin) -> bool:
    if pin.x is None or pin.y is None:
        return at.deck == pin.deck
    near = math.hypot(at.x - pin.x, at.y - pin.y) <= TOLERANCE and abs(at.heading - pin.heading) < DEGREES
    return near and (at.deck, at.facing) == (pin.deck, pin.facing)


def closed_areas(case: Case, leg: int) -> None:
    for area in case.instructions.closed_areas:
        units = case.legs[leg].on(case.layout.space[area.deck].index)
        for index in np.sort(units.touching([prepared(area.outline)])[1]):
            detail = f"{units.described(index)} stands on area {area.id!r}, which is closed"
            (case.warn if units.aboard[index] else case.fault)("area", leg, detail, **about(units, index))


def held_panels(case: Case, leg: int) -> None:
    for panel, held in case.instructions.held_panels.items():
        if case.levels(leg).get(panel) != held:
            cause = _in_the_way(case, leg, panel, held)
            detail = f"Panel {panel} is not {'stowed' if held is None else f'at {held:g} m'}, where it is held{cause}"
            (case.warn if cause else case.fault)("panel", leg, detail, value=case.levels(leg).get(panel), limit=held)


def _in_the_way(case: Case, leg: int, panel: str, level: float | None) -> str:
    """How cargo aboard keeps the panel from that level, if it does."""
    aboard = case.legs[leg][case.legs[leg].aboard]
    if panel in case.laden_panels(aboard):
        return ", because cargo stands on it"
    under = aboard.on(next(space.index for space in case.layout.spaces if panel in space.overhead))
    tallest = under.height_needed[under.touching([case.layout.panels[panel]])[1]].max(initial=-np.inf)
    return ", because taller cargo stands under it" if too_tall(tallest, level) else ""
