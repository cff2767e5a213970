"""The answer to "can we still take this?"."""

from __future__ import annotations

from stowline.domain.base import Model
from stowline.domain.plan import LeftBehind, UnitRef


class Quote(Model):
    booking: str
    asked: int
    fit: int
    displaced: list[UnitRef] = []
    """Optional units that would be left ashore to make room."""
    moved: int = 0
    lost_revenue: float = 0.0
    least_fare: float | None = None
    """For each unit that fits: the fare at which taking them earns what it costs. Absent if none fits."""
    left_behind: list[LeftBehind] = []
    plan_version: int | None = None
