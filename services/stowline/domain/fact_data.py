"""The data of each kind of fact, as it is stored. It is plain JSON, so that a fold validates nothing twice."""

from typing import Any, NotRequired, TypedDict

ModelData = dict[str, Any]
"""A model of `domain` as JSON, such as a `Booking`. The fold reads it with that model."""


class ScheduleData(TypedDict):
    """Its calls and categories are ids here, and each is a fact of its own."""

    ship: str
    calls: list[str]
    categories: list[str]
    rules: ModelData
    meta: NotRequired[dict[str, Any]]
    cancelled: NotRequired[bool]


class CallData(TypedDict):
    call: ModelData
    rotation: list[str]
    """The calls of the latest schedule that had this one."""


class CarriedData(TypedDict):
    """A booking that rides on from the ship's last voyage."""

    id: str
    ship: str
    booking: ModelData
    category: ModelData
    units: list[ModelData]
    withdrawn: NotRequired[bool]


class DepartureData(TypedDict):
    as_planned: bool
    leg: NotRequired[ModelData]
    """A copy of the plan's leg. It and `arriving` are absent if no plan is taken for what sailed."""
    arriving: NotRequired[list[list[Any]]]
    """The booking and number of each unit that the plan had on the leg before."""


class Read(TypedDict):
    by_reference: NotRequired[bool]
    """Somebody has read the unit's reference off it."""


class UnitData(Read):
    booking: str
    unit: int


class GatedData(UnitData):
    call: NotRequired[str]
    weight: NotRequired[float]
    time: NotRequired[str]


class WeightData(UnitData):
    weight: float
    time: NotRequired[str]


class StartData(UnitData):
    """A job under way. A load has a `mark`, and a discharge has none."""

    by: NotRequired[str]
    time: NotRequired[str]
    mark: NotRequired[ModelData]
    level: float | None


class LoadData(Read):
    place: ModelData
    level: float | None
    """Of the panel under the unit, as far as a plan tells."""


class DischargeData(UnitData):
    call: str
    shifted: NotRequired[bool]
    """It is to come back aboard at the same call."""


class PanelData(TypedDict):
    panel: str
    level: NotRequired[float]
    """Absent for a panel that is held stowed."""
