"""The jobs that a directed call offers to its tugs and drivers."""

from __future__ import annotations

from datetime import datetime
from typing import Literal

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.plan import UnitRef
from stowline.domain.work import Move, PanelMove

JobKind = Literal["load", "discharge"]
Side = Literal["quay", "ship"]
"""Where a tug is when it asks."""


class Job(Move):
    """A move of the lists. One that was started without an offer may have no route."""

    kind: JobKind
    call: str
    heading: float = 0.0
    panel_moves: list[PanelMove] | None = Field(default=None, description="These panels must be moved first.")
    by: str | None = Field(default=None, description="Who has it, once it is under way.")
    time: datetime | None = Field(default=None, description="When it was started.")


class Delay(Model):
    """What the work is waiting for."""

    code: Literal["not_directed", "ship", "planner", "unsafe", "units", "jobs", "heel", "stuck", "done"]
    detail: str
    units: list[UnitRef] | None = Field(default=None, description="The first few that it waits for.")

    @classmethod
    def not_directed(cls, call: str) -> Delay:
        return cls(code="not_directed", detail=f"The call {call} is not directed. Give it `work` in the schedule.")


class Offer(Model):
    """The jobs that may start now, and how far the call has got."""

    state_version: int = Field(default=0, description="The state of the voyage that it answers.")
    plan_version: int | None = None
    call: str | None = None
    moves: list[Job] = Field(default=[], description="The best first. Any one may be taken.")
    waiting: Delay | None = Field(default=None, description="Present when there are no moves.")
    under_way: list[Job] = []
    done: int = Field(default=0, description="Jobs.")
    left: int = Field(default=0, description="Jobs that are not started.")
    yard: int = Field(default=0, description="Units that are there to load, with a mark or without.")
    on_the_road: int = Field(default=0, description="Units that are booked to load here and have not come.")
    minutes: float | None = Field(default=None, description="For the work that is left, if no unit is late.")
    finish: datetime | None = None
    late: bool | None = Field(default=None, description="`finish` is after the call's etd.")

    def for_a_tug_on(self, side: Side) -> Offer:
        """A tug that is aboard takes a unit ashore if it can, and one on the quay brings a unit aboard."""
        first = "discharge" if side == "ship" else "load"
        return self.model_copy(update={"moves": sorted(self.moves, key=lambda job: job.kind != first)})


class JobsOffered(Offer):
    """The offer, as a tug on the quay gets it."""

    voyage: str
