"""A voyage whose parts agree with each other. Other packages import the parts from here too."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from stowline.domain.dangerous import DangerousGoods
from stowline.domain.plan import MovedBy
from stowline.domain.voyage_checks import require_sound_voyage
from stowline.domain.voyage_parts import (
    AWKWARD_PRICE,
    Actuals,
    ApprovedLeg,
    Booking,
    Bookings,
    Call,
    Cargo,
    Category,
    ClosedArea,
    Demand,
    Expected,
    FireRules,
    Instructions,
    Onward,
    Pin,
    Rules,
    Started,
    UncheckedVoyage,
    UnitReport,
    Units,
    Working,
)

__all__ = [
    "AWKWARD_PRICE",
    "Actuals",
    "ApprovedLeg",
    "Booking",
    "Bookings",
    "Call",
    "Cargo",
    "Category",
    "ClosedArea",
    "DangerousGoods",
    "Demand",
    "Expected",
    "FireRules",
    "Instructions",
    "MovedBy",
    "Onward",
    "Pin",
    "Rules",
    "Started",
    "UnitReport",
    "Units",
    "Voyage",
    "Working",
]


class Voyage(UncheckedVoyage):
    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        require_sound_voyage(self)
        return self
