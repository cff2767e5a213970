"""Events in, and those that wait or were rejected."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request
from fastapi.concurrency import run_in_threadpool

from stowline.board.backend import BackendOf, OneVoyage, found
from stowline.domain.cloudevents import BATCH, read_record, read_request
from stowline.store.records import Accepted, Rejected, Waiting

router = APIRouter(prefix="/v1/events", tags=["events"])
Limit = Annotated[int, Query(ge=1, le=10_000)]
Cursor = Annotated[int | None, Query(ge=1, le=2**53, description="The last `number` of the page before.")]

_EVENT = {"$ref": "#/components/schemas/InputEvent"}
_EVENTS = {"type": "array", "items": _EVENT, "maxItems": BATCH}
_BODY: dict[str, Any] = {
    "required": True,
    "content": {
        "application/json": {"schema": {"anyOf": [_EVENT, _EVENTS]}},
        "application/cloudevents+json": {"schema": _EVENT},
        "application/cloudevents-batch+json": {"schema": _EVENTS},
    },
}


@router.post("", status_code=202, openapi_extra={"requestBody": _BODY})
async def post_events(request: Request, backend: BackendOf) -> Accepted:
    """One CloudEvent or an array of them, stored all or not at all. With `ce-` headers, the body is the data alone."""
    body, headers = await request.body(), dict(request.headers)
    return await run_in_threadpool(lambda: backend.take(read_request(body, headers)))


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
