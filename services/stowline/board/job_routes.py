"""The next job of a directed call. The planner makes the offer; these routes show it, and start one of its jobs."""

from __future__ import annotations

import time
from collections.abc import AsyncGenerator
from contextlib import aclosing, suppress
from typing import Annotated, Any, Self

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field, model_validator

from stowline.board.backend import Backend, BackendOf, Name
from stowline.board.problems import RETRY
from stowline.domain.allowance import Allowance
from stowline.domain.base import Model
from stowline.domain.cloudevents import read_events
from stowline.domain.events import new_event
from stowline.domain.fields import Id
from stowline.domain.inputs import UnitNumber
from stowline.domain.jobs import Delay, Job, Offer, Side
from stowline.domain.reading import decode_json, parse
from stowline.store.conditions import Changed
from stowline.store.offers import Offered

router = APIRouter(prefix="/v1", tags=["jobs"])
JSON = "application/json"
SOURCE = "/stowline/next"
LOOK_SECONDS, START_SECONDS = 2.0, 20.0
"""How long a GET and a POST wait for the planner to answer the latest reports."""
BEHIND = Delay(code="planner", detail="The planner has not yet answered the latest reports. Ask again.")


class Asking(Model):
    by: Id = Field(description="The tug or driver.")
    from_: Side = Field(default="quay", alias="from")
    booking: Id | None = Field(default=None, description="With `unit`: only that unit's job will do.")
    unit: UnitNumber | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not self.by.strip():
            raise ValueError("by is blank. Give the name of the tug or driver")
        if (self.booking is None) != (self.unit is None):
            raise ValueError("only one of booking and unit is given. Give both, or neither for the best job")
        self.by = self.by.strip()
        return self


class Given(Model):
    move: Job | None = Field(default=None, description="Null if there is no job for now.")
    waiting: Delay | None = None
    state_version: int
    plan_version: int | None = None


_ASKING: dict[str, Any] = {"required": True, "content": {JSON: {"schema": Asking.model_json_schema()}}}


@router.get("/voyages/{id}/next", response_model=Offer)
async def get_next(id: Name, backend: BackendOf, side: Annotated[Side, Query(alias="from")] = "quay") -> Response:
    """The jobs that may start now, best first for a tug on the quay or aboard. Any one may be taken."""
    wanted = None
    async with aclosing(_offers(backend, id, LOOK_SECONDS)) as offers:
        async for latest in offers:
            wanted = wanted or latest.state_version
            if latest.holds and latest.offer.state_version >= wanted:
                break
    offer = latest.offer if latest.holds else latest.offer.model_copy(update={"moves": [], "waiting": BEHIND})
    return Response(offer.for_a_tug_on(side).to_json(), media_type=JSON)


@router.post("/voyages/{id}/next", response_model=Given, openapi_extra={"requestBody": _ASKING})
async def post_next(id: Name, request: Request, backend: BackendOf) -> Response:
    """Start the best job. No two callers get one unit or one mark, and a caller whose job is not done gets it again."""
    Allowance().take(body := await request.body(), "the body")
    asking = parse(Asking, decode_json(body, "the body"), "the body")
    async with aclosing(_offers(backend, id, START_SECONDS)) as offers:
        async for latest in offers:
            with suppress(Changed):
                if given := await run_in_threadpool(_give, backend, id, asking, latest):
                    text = given.to_json()
                    return Response(text if given.move else '{"move":null,' + text[1:], media_type=JSON)
    raise HTTPException(503, BEHIND.detail, RETRY)


async def _offers(backend: Backend, voyage: str, seconds: float) -> AsyncGenerator[Offered]:
    """The offer now, and again after each change to the store, until the time is up."""
    deadline = time.monotonic() + seconds
    with backend.store.database.notifier.waking() as sleeper:
        yield await run_in_threadpool(backend.offered, voyage)
        while time.monotonic() < deadline and not backend.closing.is_set():
            await sleeper.sleep(0.25)
            yield await run_in_threadpool(backend.offered, voyage)


def _give(backend: Backend, voyage: str, asking: Asking, latest: Offered) -> Given | None:
    """The caller's job, or why there is none. None means that the answer must wait for the planner's next offer."""
    offer, state = latest.offer, backend.state(voyage).voyage
    versions = {"state_version": state.state_version or 0, "plan_version": offer.plan_version}
    started = (state.actuals.started or []) if state.actuals else []
    wanted = (asking.booking, asking.unit) if asking.booking else None
    if own := next((job for job in started if job.by == asking.by), None):
        kind = "load" if own.mark else "discharge"
        job = next((job for job in (*offer.under_way, *offer.moves) if (job.key, job.kind) == (own.key, kind)), None)
        is_its_job = job and (not own.mark or (job.deck, job.x, job.y) == (own.mark.deck, own.mark.x, own.mark.y))
        return (
            Given(move=job.model_copy(update={"by": own.by, "time": own.time}), **versions)
            if job and is_its_job
            else None
        )
    if not latest.holds:
        return None
    if job := next((job for job in offer.for_a_tug_on(asking.from_).moves if wanted in (None, job.key)), None):
        return _start(backend, voyage, job.model_copy(update={"by": asking.by}), offer)
    if offer.state_version < (state.state_version or 0):
        return None
    busy = next((job for job in started if job.key == wanted), None)
    why = (
        f"is under way already, with {busy.by or 'another driver'}"
        if busy
        else "is not among the jobs that may start now"
    )
    other = Delay(code="jobs", detail=f"{asking.booking}#{asking.unit} {why}.")
    return Given(move=None, waiting=other if busy or not offer.waiting else offer.waiting, **versions)


def _start(backend: Backend, voyage: str, job: Job, offer: Offer) -> Given:
    """Raises Changed if another caller was first."""
    revision = backend.store.fleet.revisions(voyage, job.booking).units.get(job.booking, {}).get(str(job.unit), 0) + 1
    mark = {"deck", "x", "y", "heading", "facing"} if job.kind == "load" else set()
    data = job.model_dump(include={"call", "booking", "unit", "by", *mark}) | {"voyage": voyage, "revision": revision}
    (event,) = read_events([new_event("unit.started", data, SOURCE)])
    accepted = backend.take([event], backend.store.offers.still_holds(voyage, offer))
    job.time = event.time
    return Given(move=job, state_version=accepted.state_version or 0, plan_version=offer.plan_version)
