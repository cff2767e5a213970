"""A ship whose parts agree with each other. Other packages import the parts from here too."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from stowline.domain.ship_checks import require_sound_ship
from stowline.domain.ship_parts import (
    GRAVITY,
    SEA_WATER,
    Area,
    Deck,
    Facing,
    Frame,
    Lane,
    Lashing,
    Lightship,
    Panel,
    Ramp,
    RampEnd,
    StabilityLimits,
    Sweep,
    UncheckedShip,
)

__all__ = [
    "GRAVITY",
    "SEA_WATER",
    "Area",
    "Deck",
    "Facing",
    "Frame",
    "Lane",
    "Lashing",
    "Lightship",
    "Panel",
    "Ramp",
    "RampEnd",
    "Ship",
    "StabilityLimits",
    "Sweep",
]


class Ship(UncheckedShip):
    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        require_sound_ship(self)
        return self
