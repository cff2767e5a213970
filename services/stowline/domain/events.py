"""The data of every event that Stowline takes or sends."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self
from uuid import uuid4

from pydantic import Field, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import InputError, Model
from stowline.domain.fields import Coordinate, Heading, Id, Size, UnitWeight
from stowline.domain.plan import Plan, Status
from stowline.domain.plan_changes import PlanChanged
from stowline.domain.ship import Facing, Ship
from stowline.domain.voyage import Booking, ClosedArea, Pin, Voyage

PREFIX = "stowline."
LAST_VERSION = 2**31 - 1
Revision = Annotated[int, Field(strict=True, ge=0, le=2**63 - 1)]
PlanVersion = Annotated[int, Field(strict=True, ge=1, le=LAST_VERSION)]
UnitNumber = Annotated[int, Field(strict=True, ge=1, le=most.UNITS)]
Code = Literal[
    "unreadable",
    "tombstone",
    "not_an_event",
    "unknown_type",
    "invalid_data",
    "inconsistent",
    "unknown_plan",
    "impossible_pin",
    "over_limit",
    "expired",
    "internal",
]


class Refusal(InputError):
    """An event that is not taken."""

    def __init__(self, code: Code, detail: str) -> None:
        super().__init__(detail)
        self.code: Code = code


class Revised(Model):
    revision: Revision = 1


class OfVoyage(Revised):
    voyage: Id


class OfCall(OfVoyage):
    call: Id


class OfUnit(OfVoyage):
    booking: Id
    unit: UnitNumber


class ShipRegistered(Ship, Revised):
    """A ship, new or described afresh."""


class VoyageScheduled(Voyage, Revised):
    """A voyage, new or re-scheduled. `bookings`, if present, is the whole of its listed cargo."""


class BookingUpdated(Booking, OfVoyage):
    """A booking in full, new or changed."""

    revision: Revision


class BookingCancelled(OfVoyage):
    """No more of this booking is loaded. What is aboard stays."""

    id: Id
    revision: Revision


class PortArrived(OfCall):
    """The ship is at this call."""


class PortDeparted(OfCall):
    """The ship has left this call."""

    loaded: Literal["as_planned", "as_reported"] = "as_planned"
    plan_version: PlanVersion | None = None

    @model_validator(mode="after")
    def _names_its_plan(self) -> Self:
        if self.loaded == "as_planned" and self.plan_version is None:
            raise ValueError("as_planned needs plan_version. Give the plan that the crew worked to, or say as_reported")
        return self


class UnitWeighed(OfUnit):
    """A unit's true weight, in tonnes."""

    weight: UnitWeight


class UnitLoaded(OfUnit, OfCall):
    """A unit is aboard: at the place given, or at its place in a plan."""

    deck: Id | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    heading: Heading | None = None
    facing: Facing | None = None
    plan_version: PlanVersion | None = None

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        lacking = [name for name in ("deck", "x", "y") if getattr(self, name) is None]
        if lacking and (len(lacking) < 3 or self.plan_version is None):
            raise ValueError(f"the unit's place lacks {', '.join(lacking)}. Give deck, x and y, or plan_version alone")
        return self


class UnitDischarged(OfUnit, OfCall):
    """A unit has gone ashore before its call, or was never loaded after all."""


class UnitPinned(OfUnit, Pin):
    """A unit must go on this deck, and with `x` and `y`, at this place."""


class UnitUnpinned(OfUnit):
    """The planner may place this unit again."""


class AreaClosed(ClosedArea, OfVoyage):
    """No more cargo parks here, and none drives through unless it is `drivable`."""


class AreaOpened(OfVoyage):
    """A closed area is in use again."""

    id: Id


class RampClosed(OfVoyage):
    """No cargo uses this ramp."""

    ramp: Id


class RampOpened(OfVoyage):
    """A closed ramp is in use again."""

    ramp: Id


class PanelHeld(OfVoyage):
    """A panel stays at this level, or stowed if there is none."""

    panel: Id
    level: Size | None = None


class PanelReleased(OfVoyage):
    """The planner may move this panel again."""

    panel: Id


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
    gm: float | None = Field(default=None, description="The least of any leg, in metres.")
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
    "ship.registered": EventType(ShipRegistered, "schedule"),
    "voyage.scheduled": EventType(VoyageScheduled, "schedule"),
    "booking.updated": EventType(BookingUpdated, "bookings"),
    "booking.cancelled": EventType(BookingCancelled, "bookings"),
    "port.arrived": EventType(PortArrived, "port_calls"),
    "port.departed": EventType(PortDeparted, "port_calls"),
    "unit.weighed": EventType(UnitWeighed, "port_calls"),
    "unit.loaded": EventType(UnitLoaded, "port_calls"),
    "unit.discharged": EventType(UnitDischarged, "port_calls"),
    "unit.pinned": EventType(UnitPinned, "port_calls"),
    "unit.unpinned": EventType(UnitUnpinned, "port_calls"),
    "area.closed": EventType(AreaClosed, "port_calls"),
    "area.opened": EventType(AreaOpened, "port_calls"),
    "ramp.closed": EventType(RampClosed, "port_calls"),
    "ramp.opened": EventType(RampOpened, "port_calls"),
    "panel.held": EventType(PanelHeld, "port_calls"),
    "panel.released": EventType(PanelReleased, "port_calls"),
}
OUTPUTS = {
    "plan.published": EventType(Plan, "plans"),
    "plan.changed": EventType(PlanChanged, "plan_changes"),
    "plan.measured": EventType(PlanMeasured, "metrics"),
    "event.rejected": EventType(EventRejected, "rejected"),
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
