"""A voyage: its calls, cargo and rules, the officer's instructions, and what has happened so far."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from stowline.domain.base import Model, Outline
from stowline.domain.plan import Leg, Levels, Placement, UnitRef
from stowline.domain.ship import Facing


class Call(Model):
    id: str
    port: str
    eta: datetime | None = None
    etd: datetime | None = None
    ramps: list[str] | None = None


class Category(Model):
    id: str
    length: float
    width: float
    height: float
    weight: float
    revenue: float
    side_clearance: float = 0.25
    end_clearance: float = 0.15
    vcg: float | None = None
    lcg: float | None = None
    pressure: float | None = None
    tags: list[str] = []


class DangerousGoods(Model):
    class_: str = Field(alias="class")
    un_number: str | None = None
    subsidiary: list[str] = []
    stowage: Literal["either", "on_deck", "under_deck"] = "either"


class Booking(Model):
    id: str
    category: str
    load: str
    discharge: str
    count: int = 1
    contracted: bool = False
    references: list[str] | None = None
    cancelled: bool = False
    length: float | None = None
    width: float | None = None
    height: float | None = None
    weight: float | None = None
    revenue: float | None = None
    side_clearance: float | None = None
    end_clearance: float | None = None
    vcg: float | None = None
    lcg: float | None = None
    pressure: float | None = None
    tags: list[str] | None = None
    dangerous_goods: list[DangerousGoods] = []
    closed: bool = True
    meta: dict[str, Any] | None = None


class FireRules(Model):
    decks: list[str] | None = None
    walkway_every: float | None = None
    walkway_width: float = 0.6
    min_average_headroom: float | None = None
    designated: list[str] = []


class Rules(Model):
    overhead_clearance: float = 0.1
    drive_clearance: float = 0.0
    continuing_cargo: Literal["fixed", "relocate"] = "fixed"
    access: Literal["clear", "penalty"] = "clear"
    shift_cost: float = 0.0
    route_cost: float = 0.0
    fire: FireRules | None = None

    @property
    def may_shift(self) -> bool:
        return self.continuing_cargo == "relocate" or self.access == "penalty"


class UnitReport(UnitRef):
    weight: float | None = None
    discharge: str | None = None


class Actuals(Model):
    legs: list[Leg] = []
    arrived: bool = False
    loaded: list[Placement] = []
    panels: Levels = {}
    units: list[UnitReport] = []


class Pin(UnitRef):
    """The unit goes on this deck, and with `x` and `y`, at this place."""

    deck: str
    x: float | None = None
    y: float | None = None
    heading: float = 0.0
    facing: Facing = "fore"


class ClosedArea(Model):
    """No more cargo parks here, and none drives through unless it is `drivable`."""

    id: str
    deck: str
    outline: Outline
    drivable: bool = False


class Instructions(Model):
    """What the officer has laid down. It binds the calls and legs still to come, but not cargo that is aboard."""

    pins: list[Pin] = []
    closed_areas: list[ClosedArea] = []
    closed_ramps: list[str] = []
    held_panels: Levels = {}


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

    @property
    def slot_length(self) -> float:
        return self.length + 2 * self.end_clearance

    @property
    def slot_width(self) -> float:
        return self.width + 2 * self.side_clearance

    @property
    def slot_area(self) -> float:
        return self.slot_length * self.slot_width

    def weighed(self, weight: float) -> Cargo:
        return replace(self, weight=weight, pressure=self.pressure * weight / self.weight)


_CATEGORY_FIELDS = [name for name in Category.model_fields if name != "id"]


class Voyage(Model):
    id: str
    ship: str
    calls: list[Call]
    categories: list[Category] = []
    bookings: list[Booking] = []
    rules: Rules = Rules()
    instructions: Instructions | None = None
    actuals: Actuals | None = None
    state_version: int | None = None
    meta: dict[str, Any] | None = None

    def cargo(self) -> dict[str, Cargo]:
        """By booking id, cancelled ones too. Weights are as booked."""
        categories = {category.id: category for category in self.categories}
        calls = {call.id: index for index, call in enumerate(self.calls)}
        found = {}
        for booking in self.bookings:
            category = categories[booking.category]
            given = {
                name: getattr(category, name) if (own := getattr(booking, name)) is None else own
                for name in _CATEGORY_FIELDS
            }
            defaults = {
                "vcg": given["height"] / 2,
                "lcg": given["length"] / 2,
                "pressure": given["weight"] / (given["length"] * given["width"]),
            }
            given |= {name: value for name, value in defaults.items() if given[name] is None}
            given["tags"] = frozenset(given["tags"])
            found[booking.id] = Cargo(booking, calls[booking.load], calls[booking.discharge], **given)
        return found
