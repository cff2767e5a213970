"""The data of every event that Stowline takes."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, ValidationInfo, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import MAY_BE_ABSENT, Model, UnitKey
from stowline.domain.fields import WHOLE, Coordinate, Flag, Heading, Id, Size, UnitWeight
from stowline.domain.hydrostatics import Sounding, TankTonnes
from stowline.domain.ids import respelt
from stowline.domain.plan import Place
from stowline.domain.references import plain
from stowline.domain.ship import Facing, Ship
from stowline.domain.voyage import Booking, Bookings, Category, ClosedArea, Demand, Pin, Voyage

LAST_VERSION = 2**31 - 1
Revision = Annotated[int, Field(strict=True, ge=0, le=2**63 - 1), WHOLE]
PlanVersion = Annotated[int, Field(strict=True, ge=1, le=LAST_VERSION), WHOLE]
UnitNumber = Annotated[int, Field(strict=True, ge=1, le=most.UNITS), WHOLE]
AS_STORED = {"ids": "as stored"}
"""The context in which an event's ids keep their spaces."""


class Revised(Model):
    ID_NAMES: ClassVar[str] = ""
    """The kind of thing that its `id` names."""

    revision: Revision = 1
    _padded: dict[str, Any] | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _trim_ids(cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(data, dict) or info.context == AS_STORED:
            return handler(data)
        trimmed = respelt(data, cls.ID_NAMES, lambda _, name: name.strip())
        made = handler(trimmed)
        if trimmed != data:
            made._padded = data
        return made

    def as_sent(self) -> dict[str, Any]:
        """With any spaces round its ids."""
        return self._padded or self.model_dump(mode="json", exclude_unset=True)


class OfVoyage(Revised):
    voyage: Id


class OfCall(OfVoyage):
    call: Id


class OfUnit(OfVoyage):
    booking: Id | None = None
    unit: UnitNumber | None = None
    reference: Id | None = Field(default=None, description="In place of booking and unit. It outranks `unit`.")

    @model_validator(mode="after")
    def _names_its_unit(self) -> Self:
        if self.reference is not None and not plain(self.reference):
            raise ValueError(f"the reference {self.reference!r} is blank. Give a plate, a trailer number or a VIN")
        if self.reference is None and (lacking := [name for name in ("booking", "unit") if not getattr(self, name)]):
            raise ValueError(f"{' and '.join(lacking)} is required. Give booking and unit, or reference")
        return self

    @property
    def key(self) -> UnitKey:
        """Once any reference has been looked up."""
        assert self.booking is not None and self.unit is not None
        return self.booking, self.unit


class Report(OfVoyage):
    withdrawn: Flag | None = Field(default=None, description="It never happened. Give a higher revision.")


class ShipRegistered(Ship, Revised):
    """A ship, new or described afresh."""

    ID_NAMES = "ship"


class VoyageScheduled(Voyage, Revised):
    """A voyage, new or re-scheduled. `bookings`, if present, is the whole of its listed cargo."""

    ID_NAMES = "voyage"

    bookings: Bookings = Field(default=[], description="Absent or null keeps the list. An empty one erases it.")


class VoyageCancelled(OfVoyage):
    """The ship will not sail this voyage. A schedule of a higher revision brings it back."""


class BookingUpdated(Booking, OfVoyage):
    """A booking in full, new or changed."""

    ID_NAMES = "booking"

    revision: Revision


class BookingCancelled(OfVoyage):
    """No more of this booking is loaded. What is aboard stays."""

    ID_NAMES = "booking"

    id: Id
    revision: Revision


class DemandExpected(OfVoyage):
    """The bookings that are still to come. It replaces the voyage's list."""

    expected: Demand


class CarriedUnit(Model):
    unit: UnitNumber
    weight: UnitWeight | None = None
    place: Place | None = Field(default=None, description="Absent until it is aboard.")
    level: Size | None = Field(default=None, description="Of the panel under it.")


class CargoCarried(Report):
    """Internal: a booking of the ship's last voyage rides on into this one."""

    ID_NAMES = "booking"

    id: Id
    ship: Id | None = None
    booking: Booking | None = None
    category: Category | None = None
    units: Annotated[list[CarriedUnit], Field(max_length=most.UNITS)] = []

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not self.withdrawn and not (self.ship and self.booking and self.category):
            raise ValueError("ship, booking and category are required")
        if self.booking and self.category and self.booking.category != self.category.id:
            raise ValueError(f"the booking is of category {self.booking.category!r}, not {self.category.id!r}")
        return self


class PortArrived(OfCall, Report):
    """The ship is at this call."""


class PortDeparted(OfCall, Report):
    """The ship has left this call."""

    loaded: Literal["as_planned", "as_reported"] = "as_planned"
    plan_version: PlanVersion | None = None

    @model_validator(mode="after")
    def _names_its_plan(self) -> Self:
        if self.loaded == "as_planned" and self.plan_version is None and not self.withdrawn:
            raise ValueError("as_planned needs plan_version. Give the plan that the crew worked to, or say as_reported")
        return self


class PlanApproved(OfCall, Report):
    """The officer has approved the leg from this call, as this plan has it. Its marks are then held."""

    plan_version: PlanVersion | None = None
    by: Id | None = None

    @model_validator(mode="after")
    def _names_its_plan_and_officer(self) -> Self:
        if not self.withdrawn and (self.plan_version is None or not (self.by or "").strip()):
            raise ValueError("plan_version and by are required. Give the plan that was approved, and who approved it")
        return self


class TanksSounded(Sounding, OfCall, Report):
    """Tonnes by tank, as measured at this call. It says nothing of the tanks that it does not name.

    Withdrawn, it takes back the tanks that it names, or if it names none, every earlier sounding at the call.
    """

    tonnes: Annotated[TankTonnes, MAY_BE_ABSENT] = {}

    @model_validator(mode="after")
    def _has_tonnes(self) -> Self:
        if "tonnes" not in self.model_fields_set and not self.withdrawn:
            raise ValueError("tonnes is required")
        return self


class GateClosed(OfCall, Report):
    """No more units are expected at this call. Those that have not come are missed, unless they are gated later."""


class UnitGated(OfUnit, OfCall, Report):
    """A unit is in the yard of the call where it loads."""

    weight: UnitWeight | None = None


class UnitMissed(OfUnit, Report):
    """A unit will not come, and its place is free."""


class UnitWeighed(OfUnit, Report):
    """A unit's true weight, in tonnes."""

    weight: UnitWeight | None = None

    @model_validator(mode="after")
    def _has_a_weight(self) -> Self:
        if self.weight is None and not self.withdrawn:
            raise ValueError("weight is required")
        return self


class OfPlace(OfUnit, OfCall, Report):
    deck: Id | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    heading: Heading | None = None
    facing: Facing | None = None

    @property
    def lacking(self) -> list[str]:
        return [name for name in ("deck", "x", "y") if getattr(self, name) is None]


class UnitStarted(OfPlace):
    """A tug or driver has begun a job: a load if it gives the unit's mark, and otherwise a discharge."""

    by: Id | None = None

    @model_validator(mode="after")
    def _has_a_whole_mark_or_none(self) -> Self:
        if 0 < len(lacking := self.lacking) < 3 and not self.withdrawn:
            remedy = "Give deck, x and y for a load, and none of them for a discharge"
            raise ValueError(f"the unit's mark lacks {', '.join(lacking)}. {remedy}")
        return self


class UnitLoaded(OfPlace):
    """A unit is aboard: at the place given, or at its place in a plan."""

    plan_version: PlanVersion | None = None

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        lacking = self.lacking
        if lacking and not self.withdrawn and (len(lacking) < 3 or self.plan_version is None):
            raise ValueError(f"the unit's place lacks {', '.join(lacking)}. Give deck, x and y, or plan_version alone")
        return self


class UnitDischarged(OfUnit, OfCall, Report):
    """A unit has gone ashore: at its call or before it. At its load call, it was never loaded after all."""

    shifted: Flag | None = Field(
        default=None, description="It will be driven back aboard. Absent: as the plan of a directed call has it."
    )


class UnitPinned(OfUnit, Pin):  # type: ignore[misc]
    """A unit must go on this deck, and with `x` and `y`, at this place."""


class UnitUnpinned(OfUnit):
    """The planner may place this unit again."""


class AreaClosed(ClosedArea, OfVoyage):
    """No more cargo parks here, and none drives through unless it is `drivable`."""

    ID_NAMES = "area"


class AreaOpened(OfVoyage):
    """A closed area is in use again."""

    ID_NAMES = "area"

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
