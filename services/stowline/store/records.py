"""What the store hands to the services."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.events import Code, Origin, PlanMeasured
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Call, Voyage


@dataclass(frozen=True)
class State:
    ship: Ship
    voyage: Voyage


@dataclass(frozen=True)
class Planned(State):
    """A plan, with the ship and the voyage as it answered them."""

    plan: Plan


class Passage(Model):
    """Where a voyage has got to."""

    calls: list[Call]
    next_call: Call | None = Field(default=None, description="The call that the ship is at or bound for.")
    arrived: bool = False
    finished: bool = False


class PlanRow(PlanMeasured):
    published_at: datetime


class Summary(Passage):
    id: str
    ship: str
    ship_name: str | None = None
    state_version: int
    waiting: int = Field(description="Events that wait for something.")
    unanswered_seconds: float | None = Field(default=None, description="Present while the plan lags the voyage.")
    planning: bool = Field(description="A solve is running, or an improvement is still to come.")
    failure: str | None = Field(default=None, description="Why the last solve failed.")
    trouble: list[str] = Field(description="Any of unsafe, incomplete, failed and waiting, the worst first.")
    plan: PlanRow | None = None


class Waiting(Model):
    number: int | None = None
    source: str
    id: str
    type: str
    voyage: str
    detail: str
    received_at: datetime


class Rejected(Origin):
    number: int
    code: Code
    detail: str
    voyage: str | None = None
    source: str | None = None
    id: str | None = None
    type: str | None = None
    received_at: datetime


class Accepted(Model):
    accepted: int = Field(description="The events in the request, repeats too.")
    state_version: int | None = Field(default=None, description="Of the last voyage named, if it is known.")
    waiting: list[Waiting] = Field(default=[], description="Those that are stored, but wait for something.")


class Revisions(Model):
    """The highest revision so far of each thing, undone and waiting ones too."""

    schedule: int = 0
    bookings: dict[str, int] = {}
    pins: dict[str, dict[str, int]] = Field(default={}, description="By booking, then by unit.")
    areas: dict[str, int] = {}
    ramps: dict[str, int] = {}
    panels: dict[str, int] = {}
