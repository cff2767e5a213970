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
    # Two plans from the planner share most of their placements, and comparing models is slow.
    shared = set(map(id, old.placements)).intersection(map(id, new.placements))
    gone = {at.key: vars(at) for at in old.placements if id(at) not in shared}
    differing = [at for at in new.placements if id(at) not in shared and gone.pop(at.key, None) != vars(at)]
    removed = [UnitRef(booking=booking, unit=unit) for booking, unit in gone]
    parts: dict[str, Any] = dict(new, placements=differing, removed=removed)
    return LegChanged.model_construct(**parts)
