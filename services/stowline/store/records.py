"""What the store hands to the services."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from hashlib import blake2b

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.events import Code, Origin, PlanMeasured
from stowline.domain.plan import Finding, Leg, Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Call, Voyage

_PASSING = {"state_version", "actuals", "expected"}


@dataclass(frozen=True)
class State:
    ship: Ship
    voyage: Voyage
    warnings: list[Finding] = field(default_factory=list, kw_only=True)
    violations: list[Finding] = field(default_factory=list, kw_only=True)
    """These are of events that the voyage does not show. Its plans carry them."""
    recorded: dict[str, Leg] = field(default_factory=dict, kw_only=True)
    """By call, the figures and the approval with which she left it."""

    @cached_property
    def digest(self) -> str:
        """Of the ship and the voyage, but for expected demand, the units' weights and the latest report's time."""
        actuals = self.voyage.actuals or Actuals()
        reported = [(unit.key, unit.discharge, unit.missed) for unit in actuals.units if unit.discharge or unit.missed]
        parts = self.ship_json, self._as_booked, actuals.model_dump_json(exclude={"units", "time"}), str(reported)
        return blake2b("".join(parts).encode(), digest_size=16).hexdigest()

    @cached_property
    def ship_json(self) -> str:
        return self.ship.to_json()

    @property
    def voyage_json(self) -> str:
        """Most of it has been written already, for the digest."""
        rest = self.voyage.model_dump_json(include=_PASSING, exclude_none=True)
        return self._as_booked if rest == "{}" else f"{self._as_booked[:-1]},{rest[1:]}"

    @cached_property
    def _as_booked(self) -> str:
        return self.voyage.model_dump_json(exclude=_PASSING, exclude_none=True)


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
    cancelled: bool | None = None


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
    trouble: list[str] = Field(description="Any of unsafe, incomplete, failed, lapsed and waiting, the worst first.")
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


class Outranked(Model):
    source: str
    id: str
    type: str
    voyage: str | None = None
    revision: int = Field(description="Of the event that stands.")
    detail: str


class Accepted(Model):
    accepted: int = Field(description="The events in the request, repeats too.")
    state_version: int | None = Field(default=None, description="Of the last voyage named, if it is known.")
    waiting: list[Waiting] = Field(default=[], description="Those that are stored, but wait for something.")
    outranked: list[Outranked] = Field(default=[], description="Those that lost to a higher revision, or in a tie.")


class Revisions(Model):
    """The highest revision so far of each thing, undone and waiting ones too."""

    schedule: int = Field(default=0, description="Or of its cancellation.")
    bookings: dict[str, int] = {}
    expected: int = 0
    calls: dict[str, int] = Field(default={}, description="Of any arrival, departure, sounding or gate there.")
    approvals: dict[str, int] = Field(default={}, description="By the call that the leg is from.")
    units: dict[str, dict[str, int]] = Field(default={}, description="Of any report. By booking, then by unit.")
    pins: dict[str, dict[str, int]] = Field(default={}, description="By booking, then by unit.")
    areas: dict[str, int] = {}
    ramps: dict[str, int] = {}
    panels: dict[str, int] = {}
