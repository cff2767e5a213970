"""What a voyage can show afterwards: the record of each departure, and its events."""

from __future__ import annotations

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response

from stowline.board.backend import Backend, BackendOf, Name, found, from_path
from stowline.board.event_routes import Cursor
from stowline.board.heavy import Route, heavy
from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.domain.explaining import shown
from stowline.domain.ids import as_stored
from stowline.domain.references import numbered
from stowline.store.history import About, HistoryEvent
from stowline.stowage.results.departure import Departure

router = APIRouter(prefix="/v1/voyages/{id}", tags=["the record"], route_class=Route)


def _record(id: Name, call: Annotated[str, Path(description="The call that she left.")], backend: BackendOf) -> bytes:
    calls = [each.id for each in backend.summary(id).calls]
    call = as_stored(from_path(call), calls)
    if call not in calls:
        raise HTTPException(404, f"Voyage {shown(id)} has no call {shown(call)}. Its calls are {', '.join(calls)}.")
    kept = found(backend.read_departure(id, call), f"No leg from {shown(call)} has been sailed, so it has no record.")
    return found(kept.text, f"The record of the departure from {shown(call)} is no longer kept.")


Record = Annotated[bytes, Depends(_record)]


@router.get("/departures/{call}", response_model=Departure)
def get_departure(record: Record) -> Response:
    """The ship as she left. Only a later report about that call changes it, and is listed under `corrections`."""
    return Response(record, media_type="application/json")


@router.get("/history", response_model_exclude_none=True)
@heavy("view")
def get_history(
    id: Name,
    request: Request,
    response: Response,
    backend: BackendOf,
    before: Cursor = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 200,
    booking: Annotated[str | None, Query(description="Only the events about this booking and its units.")] = None,
    unit: Annotated[int | None, Query(ge=1, le=most.UNITS, description="Of its units, only this one.")] = None,
) -> list[HistoryEvent]:
    """The voyage's events, newest first. If there are older ones, the header `Link` leads to the next page."""
    events, has_more = backend.store.history.page(id, before, limit, *_subject(backend, id, booking, unit))
    if has_more:
        response.headers["Link"] = f'<?{urlencode({**request.query_params, "before": events[-1].number})}>; rel="next"'
    return events


def _subject(backend: Backend, voyage: str, booking: str | None, unit: int | None) -> tuple[About, set[str]]:
    """With the references of the booking's other units."""
    if booking is None:
        if unit is not None:
            raise InputError(f"unit is {unit}, but of no booking. Give booking too.")
        backend.summary(voyage)
        return About(), set()
    lists = {each.id: each.references for each in backend.state(voyage).voyage.bookings}
    booking = as_stored(from_path(booking), lists)
    numbers = numbered(lists.get(booking))
    own = next((reference for reference, number in numbers.items() if number == unit), None)
    return About(booking, unit, own), numbers.keys() - {own}
