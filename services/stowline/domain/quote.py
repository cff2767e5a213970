"""The answers to "can we still take this?" and "how much room is left?"."""

from __future__ import annotations

from dataclasses import dataclass

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.plan import LeftBehind, Plan, UnitRef
from stowline.domain.voyage import Actuals, Booking, Voyage

_OF_THE_SALE = {"id", "count", "contracted", "cancelled", "revenue", "queued", "rolled", "references", "meta", "weight"}


class Costs(Model):
    """The best plan without the booking, less the best plan with it. The parts add up to `lost_revenue`."""

    displaced: float = Field(default=0.0, description="The fares of the units in `displaced`.")
    gained: float = Field(default=0.0, description="Negative: the fares of the units in `gained`.")
    standby: float = Field(default=0.0, description="What cargo that is ashore could earn instead of the booking.")
    handling: float = Field(default=0.0, description="Shifts, driving, awkward moves and ballast.")
    moves: float = Field(default=0.0, description="The move price of the planned units that are disturbed.")
    expected: float = Field(default=0.0, description="What more the space would earn from expected bookings.")

    @property
    def total(self) -> float:
        return sum(vars(self).values())


class Quote(Model):
    booking: str
    asked: int
    fit: int
    displaced: list[UnitRef] = []
    """Optional units that would be left ashore to make room."""
    gained: list[UnitRef] = []
    """Units that would sail only in the floor that the displaced ones leave over."""
    moved: int = 0
    costs: Costs = Field(default_factory=Costs)
    lost_revenue: float = 0.0
    """The sum of `costs`, and never below 0."""
    least_fare: float | None = None
    """For each unit that fits: the fare at which taking them earns what it costs. Absent if none fits."""
    left_behind: list[LeftBehind] = []
    replaces: int | None = None
    """The count of the live booking that has this id. Booking it would replace that one."""
    plan_version: int | None = None
    state_version: int | None = None


class Room(Model):
    """What is left for one category between two calls. Rows compete for the same floor, so they do not add up."""

    category: str
    load: str
    discharge: str
    fit: int = Field(description="How many more go without displacing any.")
    least_fare: float | None = Field(default=None, description="Of the next one. Absent if no fare gets it aboard.")
    estimated: bool | None = Field(default=None, description="The fare is worked out from floor area. Ask for a quote.")


@dataclass(frozen=True)
class QuotedStow:
    """The plan that a quote found, from which the planner can start once the booking is made."""

    booking: str
    """The id under which the plan has the units."""
    plan: Plan
    least_fare: float


def shape(booking: Booking) -> str:
    """A booking can take the places that were found for another of the same shape."""
    return booking.model_dump_json(exclude=_OF_THE_SALE, exclude_none=True)


def open_calls(voyage: Voyage) -> list[str]:
    """Those at which more cargo can still come."""
    actuals = voyage.actuals or Actuals()
    ahead = [] if voyage.cancelled else voyage.calls[len(actuals.legs) : -1]
    return [call.id for call in ahead if call.id not in (actuals.closed_gates or [])]
