"""What leads from one version of a plan to a later one."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from stowline.domain.plan import Leg, Plan, UnitRef


class LegChanged(Leg):
    """A leg, whole but for its `placements`: only those that are new or differ."""

    removed: list[UnitRef] = []


class PlanChanged(Plan):
    """A plan, without the placements that are as an earlier version had them."""

    since: int = Field(description="The version that it applies to.")
    legs: list[LegChanged]  # type: ignore[assignment]


def plan_changed(old: Plan, new: Plan) -> PlanChanged:
    """Legs are matched by their number. One that the old plan lacks has all of its placements."""
    before = [*old.legs, *[Leg()] * len(new.legs)]
    legs = [_leg_changed(*pair) for pair in zip(before, new.legs, strict=False)]
    parts: dict[str, Any] = dict(new, since=old.version or 0, legs=legs)
    return PlanChanged.model_construct(**parts)


def _leg_changed(old: Leg, new: Leg) -> LegChanged:
    # Comparing the models themselves takes five times as long.
    gone = {place.key: vars(place) for place in old.placements}
    differing = [place for place in new.placements if gone.pop(place.key, None) != vars(place)]
    removed = [UnitRef(booking=booking, unit=unit) for booking, unit in gone]
    parts: dict[str, Any] = dict(new, placements=differing, removed=removed)
    return LegChanged.model_construct(**parts)
