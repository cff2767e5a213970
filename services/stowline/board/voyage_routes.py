"""Ships, voyages, their plans, and the questions that a plan answers."""

from __future__ import annotations

import time
from typing import Annotated

from fastapi import APIRouter, Query, Response

from stowline.board.backend import BackendOf, Name, Version
from stowline.board.heavy import Route, heavy
from stowline.domain.base import Model
from stowline.domain.inputs import LAST_VERSION
from stowline.domain.plan import Plan
from stowline.domain.plan_changes import PlanChanged, plan_changed
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.store.records import PlanRow, Revisions, Summary
from stowline.stowage.results.manifest import ManifestRow, manifest

router = APIRouter(prefix="/v1", tags=["voyages"], route_class=Route)
FINISHED_SHOWN_SECONDS = 2 * 86_400
JSON = "application/json"


class ShipName(Model):
    id: str
    name: str | None = None


@router.get("/ships", response_model_exclude_none=True)
def list_ships(backend: BackendOf) -> list[ShipName]:
    return [ShipName(id=ship, name=name) for ship, name in backend.store.ships.names().items()]


@router.get("/ships/{id}", response_model=Ship)
def get_ship(id: Name, backend: BackendOf) -> Response:
    return Response(backend.ship(id).to_json(), media_type=JSON)


@router.get("/voyages", response_model_exclude_none=True)
def list_voyages(
    backend: BackendOf, all: Annotated[bool, Query(description="Also those that finished over two days ago.")] = False
) -> list[Summary]:
    """The fleet: trouble first, and then the soonest to leave."""
    return backend.store.fleet.summaries(finished_since=0.0 if all else time.time() - FINISHED_SHOWN_SECONDS)


@router.get("/voyages/{id}", response_model=Voyage)
def get_voyage(
    id: Name,
    backend: BackendOf,
    plan_version: Annotated[int | None, Query(ge=1, le=LAST_VERSION, description="As this plan answered it.")] = None,
) -> Response:
    """The voyage as it stands, with its `actuals`: a file for `stowline plan` and `stowline check`."""
    state = backend.planned(id, plan_version) if plan_version else backend.state(id)
    return Response(state.voyage.to_json(), media_type=JSON)


@router.get("/voyages/{id}/summary", response_model_exclude_none=True)
def get_summary(id: Name, backend: BackendOf) -> Summary:
    return backend.summary(id)


@router.get("/voyages/{id}/revisions")
def get_revisions(id: Name, backend: BackendOf) -> Revisions:
    """To change a thing, send one more than its revision here."""
    return backend.revisions(id)


@router.get("/voyages/{id}/plan", response_model=Plan)
def get_plan(id: Name, backend: BackendOf, version: Version = None) -> Response:
    return Response(backend.plan_text(id, version), media_type=JSON)


@router.get("/voyages/{id}/plan/changes", response_model=PlanChanged)
def get_plan_changes(
    id: Name,
    backend: BackendOf,
    since: Annotated[int, Query(ge=0, le=LAST_VERSION, description="The version that you hold, or 0 for none.")],
    version: Version = None,
) -> Response:
    """The plan, without the placements that are as version `since` had them."""
    new = backend.plan(id, version)
    old = backend.plan(id, since) if since else Plan(legs=[])
    return Response(plan_changed(old, new).to_json(), media_type=JSON)


@router.get("/voyages/{id}/plans", response_model_exclude_none=True)
def list_plans(id: Name, backend: BackendOf) -> list[PlanRow]:
    """The figures of the last thousand plans that are kept, oldest first."""
    backend.summary(id)
    return backend.store.plans.history(id)


@router.get("/voyages/{id}/work", response_model_exclude_none=True)
@heavy("view", "plan")
def get_work(id: Name, backend: BackendOf, version: Version = None) -> list[CallWork]:
    """For each call still to be worked, the order of discharge and of loading."""
    return backend.work(id, version)


@router.get("/voyages/{id}/manifest", response_model_exclude_none=True)
@heavy("view", "plan")
def get_manifest(id: Name, backend: BackendOf, version: Version = None) -> list[ManifestRow]:
    """The dangerous goods, each with its place."""
    planned = backend.planned(id, version)
    return manifest(planned.ship, planned.voyage, planned.plan)
