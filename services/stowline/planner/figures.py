"""The figures of `plan.measured`."""

from __future__ import annotations

from typing import Any

from stowline.domain.events import LegApproval, PlanMeasured
from stowline.domain.plan import Plan
from stowline.domain.voyage import Voyage


def measure(plan: Plan, voyage: Voyage, solve_seconds: float, event_to_plan_seconds: float | None) -> PlanMeasured:
    decks = [deck for leg in plan.legs for deck in leg.decks]
    floor = sum(deck.floor_area or 0.0 for deck in decks)
    gms = [leg.stability.gm for leg in plan.legs if leg.stability and leg.stability.gm is not None]
    sailed = len(voyage.actuals.legs) if voyage.actuals else 0
    approvals = [
        LegApproval(call=call.id, current=leg.approval.current, detail=leg.approval.detail)
        for call, leg in zip(voyage.calls[sailed:], plan.legs[sailed:], strict=False)
        if leg.approval
    ]
    return PlanMeasured(
        **plan.model_dump(include={"voyage", "version", "state_version", "status", "revenue", "bound", "gap"}),
        utilisation=round(sum(deck.floor_used for deck in decks) / floor, 4) if floor else 0.0,
        units=len({(place.booking, place.unit) for leg in plan.legs for place in leg.placements}),
        units_left=sum(left.count for left in plan.left_behind),
        units_moved=len(plan.changes.moved),
        units_shifted=sum(len(leg.shifted) for leg in plan.legs),
        **_reversing(plan),
        gm=min(gms, default=None),
        legs_sailed=sailed,
        approvals=approvals or None,
        cancelled=voyage.cancelled,
        **(
            plan.solve.model_dump(include={"method", "starts_accepted", "starts_rejected", "fell_back"})
            if plan.solve
            else {}
        ),
        solve_seconds=round(solve_seconds, 3),
        event_to_plan_seconds=event_to_plan_seconds and round(max(event_to_plan_seconds, 0.0), 3),
    )


def _reversing(plan: Plan) -> dict[str, Any]:
    if not plan.reversing:
        return {}
    return {
        "metres_astern": round(sum(row.astern for row in plan.reversing), 1),
        "awkward_moves": sum(row.awkward for row in plan.reversing),
        "awkward_driver_moves": sum(row.awkward for row in plan.reversing if row.moved_by == "driver"),
    }
