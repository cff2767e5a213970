"""The types of event, the refusal of one, and the data of those that Stowline sends."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal
from uuid import uuid4

from pydantic import Field

from stowline.domain import inputs
from stowline.domain.base import InputError, Model
from stowline.domain.jobs import JobsOffered
from stowline.domain.plan import Plan, Status
from stowline.domain.plan_changes import PlanChanged

PREFIX = "stowline."
Code = Literal[
    "unreadable",
    "tombstone",
    "not_an_event",
    "unknown_type",
    "invalid_data",
    "inconsistent",
    "unknown_plan",
    "impossible_pin",
    "cargo_aboard",
    "over_limit",
    "expired",
    "internal",
]


class Refusal(InputError):
    """An event that is not taken."""

    def __init__(self, code: Code, detail: str) -> None:
        super().__init__(detail)
        self.code: Code = code


class LegApproval(Model):
    """The approval of the leg from a call that the ship has not left."""

    call: str
    current: bool
    detail: str


class PlanMeasured(Model):
    """The figures of one plan."""

    voyage: str
    version: int
    state_version: int
    status: Status
    revenue: float
    bound: float | None = None
    gap: float | None = None
    utilisation: float = Field(description="The share of the floor that is under slots, over all legs.")
    units: int
    units_left: int
    units_moved: int
    units_shifted: int
    metres_astern: float | None = Field(default=None, description="Of the moves still to be made, like the next two.")
    awkward_moves: int | None = None
    awkward_driver_moves: int | None = Field(default=None, description="Those of units that have their own drivers.")
    gm: float | None = Field(default=None, description="The least of any leg, in metres.")
    legs_sailed: int | None = Field(default=None, description="In the state that it answers.")
    cancelled: bool | None = None
    approvals: list[LegApproval] | None = None
    method: str | None = Field(default=None, description="As in the plan's `solve`, like the next three.")
    starts_accepted: int | None = None
    starts_rejected: int | None = None
    fell_back: bool | None = None
    solve_seconds: float
    event_to_plan_seconds: float | None = Field(default=None, description="Absent from an improvement.")


class Origin(Model):
    """Where a record stands on Kafka. An event that came by HTTP has none of these."""

    topic: str | None = None
    partition: int | None = None
    offset: int | None = None


class EventRejected(Origin):
    """An input that was not taken, and why."""

    code: Code
    detail: str
    record: str = Field(description="Its first 64 KiB, in base64.")
    truncated: bool = False
    voyage: str | None = None
    event_source: str | None = None
    event_id: str | None = None


class EventNotice(Model):
    """News of an input that was accepted: it waits, it waits no longer, or it lost to another."""

    voyage: str | None = None
    event_source: str
    event_id: str
    event_type: str
    detail: str


class StoredEvent(Model):
    """An input, as a voyage's history or a record tells of it."""

    type: str
    source: str
    id: str
    time: datetime = Field(description="The event's own, or else when it was received.")
    received_at: datetime
    data: dict[str, Any]


class VoyageChanged(Model):
    """Internal: it wakes a planner."""

    voyage: str
    state_version: int


@dataclass(frozen=True)
class EventType:
    data: type[Model]
    topic: str
    """The topic's role. Its name is a setting."""


INPUTS = {
    "ship.registered": EventType(inputs.ShipRegistered, "schedule"),
    "voyage.scheduled": EventType(inputs.VoyageScheduled, "schedule"),
    "voyage.cancelled": EventType(inputs.VoyageCancelled, "schedule"),
    "booking.updated": EventType(inputs.BookingUpdated, "bookings"),
    "booking.cancelled": EventType(inputs.BookingCancelled, "bookings"),
    "demand.expected": EventType(inputs.DemandExpected, "bookings"),
    "cargo.carried": EventType(inputs.CargoCarried, "bookings"),
    "port.arrived": EventType(inputs.PortArrived, "port_calls"),
    "port.departed": EventType(inputs.PortDeparted, "port_calls"),
    "plan.approved": EventType(inputs.PlanApproved, "port_calls"),
    "tanks.sounded": EventType(inputs.TanksSounded, "port_calls"),
    "gate.closed": EventType(inputs.GateClosed, "port_calls"),
    "unit.gated": EventType(inputs.UnitGated, "port_calls"),
    "unit.started": EventType(inputs.UnitStarted, "port_calls"),
    "unit.missed": EventType(inputs.UnitMissed, "port_calls"),
    "unit.weighed": EventType(inputs.UnitWeighed, "port_calls"),
    "unit.loaded": EventType(inputs.UnitLoaded, "port_calls"),
    "unit.discharged": EventType(inputs.UnitDischarged, "port_calls"),
    "unit.pinned": EventType(inputs.UnitPinned, "port_calls"),
    "unit.unpinned": EventType(inputs.UnitUnpinned, "port_calls"),
    "area.closed": EventType(inputs.AreaClosed, "port_calls"),
    "area.opened": EventType(inputs.AreaOpened, "port_calls"),
    "ramp.closed": EventType(inputs.RampClosed, "port_calls"),
    "ramp.opened": EventType(inputs.RampOpened, "port_calls"),
    "panel.held": EventType(inputs.PanelHeld, "port_calls"),
    "panel.released": EventType(inputs.PanelReleased, "port_calls"),
}
OUTPUTS = {
    "plan.published": EventType(Plan, "plans"),
    "plan.changed": EventType(PlanChanged, "plan_changes"),
    "jobs.offered": EventType(JobsOffered, "jobs"),
    "plan.measured": EventType(PlanMeasured, "metrics"),
    "event.rejected": EventType(EventRejected, "rejected"),
    "event.waiting": EventType(EventNotice, "notices"),
    "event.resumed": EventType(EventNotice, "notices"),
    "event.outranked": EventType(EventNotice, "notices"),
    "voyage.changed": EventType(VoyageChanged, "changes"),
}


def new_event(type: str, data: Any, source: str, id: str | None = None) -> dict[str, Any]:
    """A structured CloudEvent, timed now. `type` comes without the prefix."""
    return {
        "specversion": "1.0",
        "id": id or str(uuid4()),
        "source": source,
        "type": PREFIX + type,
        "time": datetime.now(UTC).isoformat(),
        "datacontenttype": "application/json",
        "data": data,
    }
