"""Each unit's weight and centre of gravity, just as they count in a leg's stability."""

from __future__ import annotations

from typing import NamedTuple

from stowline.domain.base import InputError
from stowline.domain.plan import Placement, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo, Voyage
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.layout import layout_of


class UnitWeight(NamedTuple):
    at: Placement
    cargo: Cargo
    """As weighed, if it was."""
    is_weighed: bool
    lcg: float
    tcg: float
    vcg: float


def unit_weights(ship: Ship, voyage: Voyage, plan: Plan, leg: int) -> list[UnitWeight]:
    """`leg` counts from 0. A plan with a unit whose weight is not known is refused, since the sums would be short."""
    require_consistent(ship, voyage)
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
    if fault := next((fault for fault in case.faults if fault.leg in (None, leg + 1)), None):
        raise InputError(f"the plan does not fit the voyage. {fault.detail} Give the voyage that it was made for.")
    units = case.legs[leg]
    centres = zip(units.centre_of_gravity.tolist(), units.y.tolist(), (units.floor + units.vcg).tolist(), strict=True)
    return [
        UnitWeight(at, cargo, at.key in case.weighed, *centre)
        for at, cargo, centre in zip(units.placement, units.cargo, centres, strict=True)
    ]
