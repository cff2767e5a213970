"""Events in, and those that wait or were rejected."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request
from fastapi.concurrency import run_in_threadpool

from stowline.board.backend import Backend, BackendOf, OneVoyage, found
from stowline.board.problems import Problem
from stowline.domain.base import InputError
from stowline.domain.cloudevents import BATCH, Event, read_record, read_request
from stowline.domain.inputs import ShipRegistered
from stowline.store.conditions import Condition, ship_at, voyage_at
from stowline.store.records import Accepted, Rejected, Waiting

router = APIRouter(prefix="/v1/events", tags=["events"])
Limit = Annotated[int, Query(ge=1, le=10_000)]
Cursor = Annotated[int | None, Query(ge=1, le=2**53, description="The last `number` of the page before.")]
StateVersion = Annotated[
    int | None, Query(ge=0, le=2**63 - 1, description="Store only if the voyage is still at this. 0: if it is new.")
]
ShipRevision = Annotated[
    int | None, Query(ge=0, le=2**63 - 1, description="Store only if the ship is still at this. 0: if she is new.")
]

_CHANGED: dict[int | str, dict[str, Any]] = {
    409: {"model": Problem, "description": "The voyage or the ship has changed since. Nothing is stored."}
}
_EVENT = {"$ref": "#/components/schemas/InputEvent"}
_EVENTS = {"type": "array", "items": _EVENT, "maxItems": BATCH}
# One media type: with several, openapi-python-client writes a function that cannot tell which to send.
_BODY: dict[str, Any] = {
    "required": True,
    "description": "It may also be sent as application/cloudevents+json or application/cloudevents-batch+json.",
    "content": {"application/json": {"schema": {"anyOf": [_EVENT, _EVENTS]}}},
}


@router.post("", status_code=202, responses=_CHANGED, openapi_extra={"requestBody": _BODY})
async def post_events(
    request: Request, backend: BackendOf, state_version: StateVersion = None, ship_revision: ShipRevision = None
) -> Accepted:
    """One CloudEvent or an array of them, stored all or not at all. With `ce-` headers, the body is the data alone."""
    body, headers = await request.body(), dict(request.headers)

    def take() -> Accepted:
        events = read_request(body, headers)
        return backend.take(events, _condition(backend, events, state_version, ship_revision))

    return await run_in_threadpool(take)


def _condition(
    backend: Backend, events: Sequence[Event], state_version: int | None, ship_revision: int | None
) -> Condition | None:
    def only(kind: str, names: set[str], parameter: str) -> str:
        if len(names) != 1:
            raise InputError(
                f"{parameter} is of one {kind}, and these events name {len(names)}. Send each one's apart."
            )
        return backend.store.fleet.stored_id(kind, names.pop())

    if state_version is not None and ship_revision is not None:
        raise InputError("Both state_version and ship_revision are given. Send the ship and the voyage apart.")
    if state_version is not None:
        voyages = {event.voyage for event in events if event.voyage}
        return voyage_at(only("voyage", voyages, "state_version"), state_version)
    if ship_revision is not None:
        ships = {event.data.id for event in events if isinstance(event.data, ShipRegistered)}
        return ship_at(backend.store.ships, only("ship", ships, "ship_revision"), ship_revision)
    return None


@router.get("/waiting", response_model_exclude_none=True)
def list_waiting(
    backend: BackendOf, voyage: OneVoyage = None, after: Cursor = None, limit: Limit = 200
) -> list[Waiting]:
    """The events that name something not yet known, oldest first."""
    return backend.store.fleet.waiting(voyage, after, limit)


@router.get("/rejected", response_model_exclude_none=True)
def list_rejected(
    backend: BackendOf, voyage: OneVoyage = None, before: Cursor = None, limit: Limit = 200
) -> list[Rejected]:
    """Kafka's bad records, and events that were found wrong after they had been accepted. Newest first."""
    return backend.store.rejections.newest(voyage, before, limit)


@router.post("/rejected/{number}/resend", status_code=202)
def resend(number: Annotated[int, Path(ge=1, le=2**53)], backend: BackendOf) -> Accepted:
    """Try a rejected event again. It leaves the list if it is accepted."""
    delivery = found(backend.store.rejections.delivery(number), f"There is no rejected event number {number}.")
    accepted = backend.take([read_record(delivery.value, delivery.headers, delivery.origin)])
    backend.store.rejections.remove(number)
    return accepted
