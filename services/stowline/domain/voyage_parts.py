"""The parts of a voyage: its calls, cargo and rules, the officer's instructions, and what has happened so far."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import MAY_BE_ABSENT, Model, UnitKey
from stowline.domain.dangerous import DangerousGoods
from stowline.domain.fields import (
    Clearance,
    Coordinate,
    Cost,
    Count,
    Flag,
    Gradient,
    Heading,
    Id,
    Moment,
    Money,
    NotNegative,
    Outline,
    Positive,
    Seconds,
    Size,
    SizeOrZero,
    Speed,
    Tags,
    Text,
    UnitHeight,
    UnitLcg,
    UnitLength,
    UnitMetres,
    UnitVcg,
    UnitWeight,
    UnitWidth,
    WaterDensity,
)
from stowline.domain.hydrostatics import Sounding, Supplies
from stowline.domain.plan import Leg, Levels, MovedBy, Place, Placement, UnitRef, Walkway
from stowline.domain.ship import Facing, Ramp
from stowline.domain.unit_checks import (
    require_axle_within,
    require_likely_unit,
    require_two_calls,
)

AWKWARD_PRICE = 0.6
"""See `Rules.awkward_price`. The benchmark has what it gains and costs."""


class Working(Model):
    """How a directed call is worked. The speeds and times are the terminal's own, for the estimate of `minutes`."""

    tugs: Annotated[Count, Field(ge=1, le=most.TUGS)]
    """How many units can be moved at once."""
    gate: Flag = False
    """A unit is in the yard only once it is reported gated."""
    speed: Speed = 3.0
    astern_speed: Speed | None = None
    """Of a laden tug. Absent: half its `speed`."""
    reversal_seconds: Seconds = 15.0
    hitch_seconds: Seconds = 45.0
    """To hitch a unit, or to unhitch it."""
    yard_seconds: Seconds = 60.0
    """Between the yard and the ramp."""
    following_seconds: Seconds = 45.0
    """Between two jobs, where the way of one crosses the place of the other."""


class Call(Model):
    id: Id
    port: Id
    names: Tags | None = None
    """What cargo lists may call the port, besides its code."""
    eta: Moment | None = None
    etd: Moment | None = None
    ramps: Annotated[list[Id], Field(max_length=most.RAMPS)] | None = None
    ramp_gradients: Annotated[dict[Id, Gradient], Field(max_length=most.RAMPS)] | None = None
    """Degrees by ramp id: each one's steepest there, with the tide. Absent: the ramp's own `gradient`."""
    water_density: WaterDensity | None = None
    """Tonnes a cubic metre. Absent: that of the ship's tables."""
    arrival: Supplies | None = None
    departure: Supplies | None = None
    max_draught: Size | None = None
    work: Working | None = None
    """With this, the call is directed: each tug is given its next job."""

    @model_validator(mode="after")
    def _arrives_before_it_leaves(self) -> Self:
        if self.eta and self.etd and self.etd < self.eta:
            raise ValueError(f"etd {self.etd.isoformat()} is before eta {self.eta.isoformat()}. Correct one of them")
        return self

    def with_tide(self, ramp: Ramp) -> Ramp:
        """The ramp as it lies at this call."""
        gradient = (self.ramp_gradients or {}).get(ramp.id)
        return ramp if gradient is None else ramp.model_copy(update={"gradient": gradient})


class Category(Model):
    id: Id
    length: UnitLength
    width: UnitWidth
    height: UnitHeight
    weight: UnitWeight
    revenue: Money
    side_clearance: Clearance = 0.25
    end_clearance: Clearance = 0.15
    vcg: UnitVcg | None = None
    lcg: UnitLcg | None = None
    pressure: NotNegative | None = None
    tags: Tags = []
    axle: UnitMetres | None = None
    """From its rear to the point that it pivots about. Absent: a quarter of its length."""
    turning_radius: UnitMetres | None = None
    """Of the axle. Absent: the lesser of 0.8 times its length and 4 m."""
    tug_room: UnitMetres | None = None
    """Metres that must be free ahead of its nose at its turn. Absent: 0."""
    moved_by: MovedBy | None = None
    """Who drives it on and off: `driver` is its own. Absent: a tug if it has `tug_room`, or else a stevedore."""
    max_astern: NotNegative | None = None
    """The most metres that it goes astern in one move. A ramp taken astern counts as 25 m. Absent: any."""
    axle_load: UnitWeight | None = None
    """Tonnes on its heaviest axle or bogie. Absent: half its weight."""
    max_gradient: Gradient | None = None
    """Degrees: the steepest ramp that it can take. Absent: any."""

    @model_validator(mode="after")
    def _is_likely(self) -> Self:
        require_likely_unit(self.length, self.width, self.height, self.weight)
        require_axle_within(self.axle, self.length)
        return self


class Onward(Model):
    """Where cargo that stays aboard at the voyage's end goes ashore."""

    voyage: Id
    call: Id


class Booking(Model):
    __slots__ = ("_last_cargo",)  # For `Voyage.cargo`. Unlike a private attribute, it is not copied or compared.

    id: Id
    category: Id
    load: Id
    discharge: Id
    count: Count = 1
    contracted: Flag = False
    references: Annotated[list[Text], Field(max_length=most.UNITS)] | None = None
    cancelled: Flag = False
    queued: Moment | None = None
    """When it was asked for. Of like optional units at one fare, the one that was queued first goes."""
    rolled: Annotated[list[Count], Field(max_length=most.UNITS)] | None = None
    """The numbers of missed units that were rolled to another voyage, so that they are not rolled twice."""
    length: UnitLength | None = None
    width: UnitWidth | None = None
    height: UnitHeight | None = None
    weight: UnitWeight | None = None
    revenue: Money | None = None
    side_clearance: Clearance | None = None
    end_clearance: Clearance | None = None
    vcg: UnitVcg | None = None
    lcg: UnitLcg | None = None
    pressure: NotNegative | None = None
    tags: Tags | None = None
    axle: UnitMetres | None = None
    turning_radius: UnitMetres | None = None
    tug_room: UnitMetres | None = None
    moved_by: MovedBy | None = None
    max_astern: NotNegative | None = None
    axle_load: UnitWeight | None = None
    max_gradient: Gradient | None = None
    dangerous_goods: Annotated[list[DangerousGoods], Field(max_length=most.DANGEROUS_GOODS)] = []
    closed: Flag = True
    onward: Onward | None = None
    """It rides on into the ship's next voyage. Only the service reads this."""
    meta: dict[str, Any] | None = None

    def reference_of(self, unit: int) -> str | None:
        return self.references[unit - 1] if self.references and 0 < unit <= len(self.references) else None

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        require_two_calls(self.load, self.discharge)
        return self


class Expected(Model):
    """Bookings that are still to come. Quotes count them, and plans do not."""

    category: Id
    load: Id
    discharge: Id
    count: Annotated[NotNegative, Field(le=most.UNITS)]
    """The mean number of units."""
    revenue: Money | None = None
    """The fare of each. Absent: the category's."""

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        require_two_calls(self.load, self.discharge)
        return self


Demand = Annotated[list[Expected], Field(max_length=most.EXPECTED)]


class FireRules(Model):
    decks: Annotated[list[Id], Field(max_length=most.DECKS)] | None = None
    walkway_every: Positive | None = None
    walkway_width: Clearance = 0.6
    min_average_headroom: SizeOrZero | None = None
    designated: Tags = []


class Rules(Model):
    overhead_clearance: Annotated[Clearance, Field(le=3)] = 0.1
    drive_clearance: Clearance = 0.0
    continuing_cargo: Literal["fixed", "relocate"] = "fixed"
    access: Literal["clear", "penalty"] = "clear"
    driving: Literal["steered", "sliding"] = "steered"
    max_reversals: Annotated[Count, Field(le=100)] = 4
    """Changes between ahead and astern, for one unit on one deck."""
    awkward_price: Annotated[NotNegative, Field(le=100)] | None = None
    """The share of a unit's fare that the planner gives up to spare its own driver one awkward move. Absent: 0.6."""
    shift_cost: Cost = 0.0
    route_cost: Cost = 0.0
    ballast_cost: Cost = 1.0
    """For each tonne of ballast on each leg."""
    pump_cost: Cost | None = None
    """For each tonne of ballast pumped in or out. Absent: as `ballast_cost`."""
    weight_margin: Annotated[NotNegative, Field(le=100)] | None = None
    """Per cent. The limits must hold even if every unit that has not been weighed is this much heavier."""
    fire: FireRules | None = None

    @property
    def pump_price(self) -> float:
        return self.ballast_cost if self.pump_cost is None else self.pump_cost

    @property
    def awkward_share(self) -> float:
        return AWKWARD_PRICE if self.awkward_price is None else self.awkward_price

    @property
    def may_shift(self) -> bool:
        return self.continuing_cargo == "relocate" or self.access == "penalty"


class UnitReport(UnitRef):
    weight: UnitWeight | None = None
    discharge: Id | None = None
    missed: Flag | None = None
    """It will not come."""


class Started(UnitRef):
    """A job that is under way. A load has the `mark` that its unit is bound for, and a discharge has none."""

    by: Id | None = None
    time: Moment | None = None
    mark: Place | None = None

    @property
    def placement(self) -> Placement | None:
        return Placement(booking=self.booking, unit=self.unit, **vars(self.mark)) if self.mark else None


Units = Annotated[list[UnitRef], Field(max_length=most.UNITS)]


class Actuals(Model):
    legs: Annotated[list[Leg], Field(max_length=most.CALLS)] = []
    arrived: Flag = False
    loaded: Annotated[list[Placement], Field(max_length=most.UNITS)] = []
    panels: Levels = {}
    units: Annotated[list[UnitReport], Field(max_length=most.UNITS)] = []
    soundings: Annotated[list[Sounding], Field(max_length=most.CALLS)] | None = None
    yard: Units | None = None
    """The units that are gated in and still to load."""
    closed_gates: Annotated[list[Id], Field(max_length=most.CALLS)] | None = None
    """Calls."""
    started: Annotated[list[Started], Field(max_length=most.UNITS)] | None = None
    discharged: Units | None = None
    """The units that were reported off at the call where the ship is, shifted ones too."""
    returned: Units | None = None
    """The shifted units among them that were reported back aboard."""
    time: Moment | None = None
    """At a directed call, the time of its latest arrival, gate or start event."""

    @property
    def taken(self) -> list[Placement]:
        """The places that no plan may change at the next call: of the units loaded there, and of those on their way.

        A shifted unit on its way back to its own place is not among them, just as it is not in `loaded` once back.
        """
        bound = [at for job in self.started or [] if (at := job.placement)]
        stands = {at.key: at for at in self.legs[-1].placements} if bound and self.legs else {}
        return [*self.loaded, *(at for at in bound if not at.stands_as(stands.get(at.key)))]


class Pin(UnitRef):
    """The unit goes on this deck, and with `x` and `y`, at this place."""

    deck: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    heading: Heading = 0.0
    facing: Facing = "fore"

    @model_validator(mode="after")
    def _is_a_place_or_a_deck(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError("a pin has only one of x and y. Give both for a place, or neither for a deck")
        return self


class ClosedArea(Model):
    """No more cargo parks here, and none drives through unless it is `drivable`."""

    id: Id
    deck: Id
    outline: Outline
    drivable: Flag = False


class ApprovedLeg(Model):
    """The leg from a call, as the officer approved it. Plans hold its marks."""

    call: Id
    plan_version: int
    by: Id
    time: Moment
    placements: Annotated[list[Placement], Field(max_length=most.UNITS)]
    panels: Levels = {}
    walkways: list[Walkway] = []
    ship: Id | None = None
    to: Id | None = None
    weight: NotNegative | None = None
    """Of its cargo."""
    dangerous_goods: dict[str, list[str]] = {}
    """By booking, the classes that it had."""
    violations: list[str] = []
    """The codes of those that the officer saw."""


class Instructions(Model):
    """What the officer has laid down. It binds the calls and legs still to come, but not cargo that is aboard."""

    pins: Annotated[list[Pin], Field(max_length=most.UNITS)] = []
    closed_areas: Annotated[list[ClosedArea], Field(max_length=most.CLOSED_AREAS)] = []
    closed_ramps: Annotated[list[Id], Field(max_length=most.RAMPS)] = []
    held_panels: Levels = {}
    approvals: Annotated[list[ApprovedLeg], Field(max_length=most.CALLS)] | None = None


@dataclass(frozen=True, slots=True)
class Cargo:
    """One unit of a booking, with its category's figures and every default filled in."""

    booking: Booking
    load: int
    """Calls by their index: the unit is aboard on legs `load` to `discharge - 1`."""
    discharge: int
    length: float
    width: float
    height: float
    weight: float
    revenue: float
    side_clearance: float
    end_clearance: float
    vcg: float
    lcg: float
    pressure: float
    tags: frozenset[str]
    axle: float
    turning_radius: float
    tug_room: float
    axle_load: float = 0.0
    max_gradient: float = math.inf
    margin: float = 0.0
    """The share by which it may turn out heavier, under `rules.weight_margin`. Its floor and ramps must take that."""
    moved_by: MovedBy = "stevedore"
    max_astern: float = math.inf

    @property
    def slot_length(self) -> float:
        return self.length + 2 * self.end_clearance

    @property
    def slot_width(self) -> float:
        return self.width + 2 * self.side_clearance

    @property
    def slot_area(self) -> float:
        return self.slot_length * self.slot_width

    @property
    def size_and_calls(self) -> tuple[float, ...]:
        """Units that agree in this are alike, for the standby queue."""
        return self.length, self.width, self.height, self.load, self.discharge

    @property
    def turn(self) -> float:
        """Its place in the standby queue: the lower, the sooner. A booking that was never queued comes first."""
        return self.booking.queued.timestamp() if self.booking.queued else -math.inf

    def weighed(self, weight: float) -> Cargo:
        return replace(
            self,
            weight=weight,
            margin=0.0,
            pressure=self.pressure * weight / self.weight,
            axle_load=self.axle_load * weight / self.weight,
        )


Bookings = Annotated[list[Booking], Field(max_length=most.BOOKINGS), MAY_BE_ABSENT]
_FIGURE_NAMES = [name for name in Category.model_fields if name not in ("id", "tags")]
_FIGURES = itemgetter(*_FIGURE_NAMES)
_Figures = tuple[tuple[Any, ...], Any]
"""Of a category or a booking: the values of those names, and its tags."""


class UncheckedVoyage(Model):
    """Each part is sound by itself. `voyage.Voyage` also requires that they agree with each other."""

    id: Id
    ship: Id
    calls: Annotated[list[Call], Field(min_length=2, max_length=most.CALLS)]
    categories: Annotated[list[Category], Field(max_length=most.CATEGORIES)] = []
    bookings: Bookings = []
    expected: Demand | None = None
    rules: Rules = Field(default_factory=Rules)
    instructions: Instructions | None = None
    actuals: Actuals | None = None
    cancelled: Flag | None = None
    state_version: int | None = None
    meta: dict[str, Any] | None = None

    def supplies(self, leg: int) -> tuple[Supplies, Supplies]:
        """On a leg's departure and arrival. What a call does not give is as last given, or else as first given."""
        given = [supplies for call in self.calls for supplies in (call.arrival, call.departure)]
        last = next(filter(None, given), Supplies())
        found = []
        for moment, own in enumerate(given[: 2 * leg + 3]):
            stay = (last.passengers or 0) if moment % 2 == 0 else 0
            last = last if own is None else own
            if last.passengers is None:
                last = last.model_copy(update={"passengers": stay})
            found.append(last)
        return found[-2], found[-1]

    def weighed(self) -> dict[UnitKey, float]:
        """Tonnes, of each unit that has been weighed."""
        return {unit.key: unit.weight for unit in (self.actuals.units if self.actuals else []) if unit.weight}

    def passengers(self, leg: int) -> int:
        """The most that are aboard on a leg."""
        return max(end.passengers or 0 for end in self.supplies(leg))

    def sounded(self, call: int) -> dict[str, float]:
        """Tonnes by tank id, of the tanks that were sounded at a call."""
        soundings = (self.actuals.soundings or []) if self.actuals else []
        return next((found.tonnes for found in soundings if found.call == self.calls[call].id), {})

    def cargo(self) -> dict[str, Cargo]:
        """By booking id, cancelled ones too. Weights are as booked."""
        categories = {each.id: (_FIGURES(vars(each)), tuple(each.tags)) for each in self.categories}
        calls = {call.id: index for index, call in enumerate(self.calls)}
        margin, found = (self.rules.weight_margin or 0) / 100, {}
        for booking in self.bookings:
            own = vars(booking)
            trip = calls[own["load"]], calls[own["discharge"]], margin
            given = categories[own["category"]], (_FIGURES(own), own["tags"] and tuple(own["tags"])), trip
            # Each report asks several times, of bookings that are nearly all as they were.
            if (last := getattr(booking, "_last_cargo", None)) is None or last[0] != given:
                object.__setattr__(booking, "_last_cargo", last := (given, _cargo(booking, *given)))
            found[own["id"]] = last[1]
        return found


def _cargo(booking: Booking, usual: _Figures, booked: _Figures, trip: tuple[int, int, float]) -> Cargo:
    category, own = (dict(zip(_FIGURE_NAMES, values, strict=True), tags=tags) for values, tags in (usual, booked))
    given = category | {name: own[name] for name in category if own[name] is not None}
    defaults = {
        "vcg": given["height"] / 2,
        "lcg": given["length"] / 2,
        "pressure": given["weight"] / (given["length"] * given["width"]),
        "axle": given["length"] / 4,
        "turning_radius": min(0.8 * given["length"], 4.0),
        "tug_room": 0.0,
        "moved_by": "tug" if given["tug_room"] else "stevedore",
        "max_astern": math.inf,
        "axle_load": given["weight"] / 2,
        "max_gradient": math.inf,
    }
    given |= {name: value for name, value in defaults.items() if given[name] is None}
    for name in ("pressure", "axle_load"):
        if own[name] is None and category[name] is not None:
            given[name] *= given["weight"] / category["weight"]
    given["axle"] = min(given["axle"], given["length"])  # A booking may be shorter than its category.
    given["tags"] = frozenset(given["tags"])
    return Cargo(booking, trip[0], trip[1], margin=trip[2], **given)
