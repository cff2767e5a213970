"""Ships, voyages, their plans, and the questions that a plan answers."""

from __future__ import annotations

import time
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from stowline.board.desk import Desk, DeskOf, Name, Version
from stowline.board.problems import RETRY
from stowline.domain.allowance import Allowance
from stowline.domain.base import InputError, Model
from stowline.domain.inputs import LAST_VERSION
from stowline.domain.plan import Plan
from stowline.domain.plan_changes import PlanChanged, plan_changed
from stowline.domain.quote import Quote
from stowline.domain.reading import decode_json, parse
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Voyage
from stowline.domain.voyage_checks import require_sound_booking
from stowline.domain.work import CallWork
from stowline.store.records import PlanRow, Revisions, Summary
from stowline.stowage.results.manifest import ManifestRow, manifest

router = APIRouter(prefix="/v1", tags=["voyages"])
FINISHED_SHOWN_SECONDS = 2 * 86_400
JSON = "application/json"
_BOOKING: dict[str, Any] = {"required": True, "content": {JSON: {"schema": {"$ref": "#/components/schemas/Booking"}}}}


class ShipName(Model):
    id: str
    name: str | None = None


@router.get("/ships", response_model_exclude_none=True)
def list_ships(desk: DeskOf) -> list[ShipName]:
    return [ShipName(id=ship, name=name) for ship, name in desk.store.ships.names().items()]


@router.get("/ships/{id}", response_model=Ship)
def get_ship(id: Name, desk: DeskOf) -> Response:
    return Response(desk.ship(id).to_json(), media_type=JSON)


@router.get("/voyages", response_model_exclude_none=True)
def list_voyages(
    desk: DeskOf, all: Annotated[bool, Query(description="Also those that finished over two days ago.")] = False
) -> list[Summary]:
    """The fleet: trouble first, and then the soonest to leave."""
    return desk.store.fleet.summaries(finished_since=0.0 if all else time.time() - FINISHED_SHOWN_SECONDS)


@router.get("/voyages/{id}", response_model=Voyage)
def get_voyage(
    id: Name,
    desk: DeskOf,
    plan_version: Annotated[int | None, Query(ge=1, le=LAST_VERSION, description="As this plan answered it.")] = None,
) -> Response:
    """The voyage as it stands, with its `actuals`: a file for `stowline plan` and `stowline check`."""
    state = desk.planned(id, plan_version) if plan_version else desk.state(id)
    return Response(state.voyage.to_json(), media_type=JSON)


@router.get("/voyages/{id}/summary", response_model_exclude_none=True)
def get_summary(id: Name, desk: DeskOf) -> Summary:
    return desk.summary(id)


@router.get("/voyages/{id}/revisions")
def get_revisions(id: Name, desk: DeskOf) -> Revisions:
    """To change a thing, send one more than its revision here."""
    return desk.revisions(id)


@router.get("/voyages/{id}/plan", response_model=Plan)
def get_plan(id: Name, desk: DeskOf, version: Version = None) -> Response:
    return Response(desk.plan_text(id, version), media_type=JSON)


@router.get("/voyages/{id}/plan/changes", response_model=PlanChanged)
def get_plan_changes(
    id: Name,
    desk: DeskOf,
    since: Annotated[int, Query(ge=0, le=LAST_VERSION, description="The version that you hold, or 0 for none.")],
    version: Version = None,
) -> Response:
    """The plan, without the placements that are as version `since` had them."""
    new = desk.plan(id, version)
    old = desk.plan(id, since) if since else Plan(legs=[])
    return Response(plan_changed(old, new).to_json(), media_type=JSON)


@router.get("/voyages/{id}/plans", response_model_exclude_none=True)
def list_plans(id: Name, desk: DeskOf) -> list[PlanRow]:
    """The figures of the last thousand plans that are kept, oldest first."""
    desk.summary(id)
    return desk.store.plans.history(id)


@router.get("/voyages/{id}/work", response_model_exclude_none=True)
def get_work(id: Name, desk: DeskOf, version: Version = None) -> list[CallWork]:
    """For each call still to be worked, the order of discharge and of loading."""
    return desk.work(id, version)


@router.get("/voyages/{id}/manifest", response_model_exclude_none=True)
def get_manifest(id: Name, desk: DeskOf, version: Version = None) -> list[ManifestRow]:
    """The dangerous goods, each with its place."""
    planned = desk.planned(id, version)
    return manifest(planned.ship, planned.voyage, planned.plan)


@router.post("/voyages/{id}/quote", response_model_exclude_none=True, openapi_extra={"requestBody": _BOOKING})
async def post_quote(id: Name, request: Request, desk: DeskOf) -> Quote:
    """How much of a booking still fits the latest plan, and at what fare it pays. It changes nothing."""
    return await run_in_threadpool(_quote, desk, id, await request.body())


def _quote(desk: Desk, voyage_id: str, body: bytes) -> Quote:
    Allowance().take(body, "the body")
    data = decode_json(body, "the body")
    if isinstance(data, dict):  # The data of a booking.updated will do too.
        data = {name: value for name, value in data.items() if name not in ("voyage", "revision")}
    booking, planned = parse(Booking, data, "the booking"), desk.planned(voyage_id)
    calls = {call.id: index for index, call in enumerate(planned.voyage.calls)}
    try:
        require_sound_booking(booking, calls, {category.id: category for category in planned.voyage.categories})
    except ValueError as error:
        raise InputError(f"{error}.") from None
    try:
        return desk.quote(planned, booking).model_copy(update={"plan_version": planned.plan.version})
    except TimeoutError as error:
        raise HTTPException(503, f"There is no quote for now: {error}.", RETRY) from None
