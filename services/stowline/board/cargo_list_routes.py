"""Cargo lists that are uploaded, and the mappings that are saved for them."""

# No postponed annotations here: older FastAPIs cannot resolve them on a class.
import hashlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Response
from pydantic import Field

from stowline.board.backend import Backend, BackendOf, Body, Name, found
from stowline.board.heavy import Route, heavy
from stowline.board.problems import RETRY
from stowline.domain.allowance import decode_body
from stowline.domain.base import Model
from stowline.domain.cloudevents import Event, read_events
from stowline.domain.reading import parse
from stowline.domain.voyage import Voyage
from stowline.sheets.cargo_list import CargoList, try_cargo_list
from stowline.sheets.preview import Preview, Reading, preview, reading, totals
from stowline.sheets.questions import Question, Unclear
from stowline.sheets.reader.mapping import Mapping, meanings
from stowline.sheets.update import Update, compare, for_service
from stowline.store.conditions import BookingsAsRead, Changed

router = APIRouter(prefix="/v1", tags=["drawings and spreadsheets"], route_class=Route)
Key = Annotated[str, Path(pattern="^[0-9a-f]{32}$", description="The `mapping_key` of an upload's answer.")]
ATTEMPTS = 3
CHANGES_SHOWN = 1_000
STEP = 500
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_MAPPING = {"application/json": {"schema": {"$ref": "#/components/schemas/Mapping"}}}


class Upload(Preview):
    """What a cargo list changed, or would change, by booking id."""

    added: list[str]
    changed: list[str]
    cancelled: list[str]
    unchanged: int
    overtaken: list[str] = Field(description="Not applied: the file was sent before, and these have changed since.")
    ignored: list[str] = Field(description="The headers of the columns that were not read.")
    mapping_key: str | None = Field(None, description="The same for every list with these headers.")
    fingerprint: str = Field(description="Of these changes, and of the bookings that they replace.")


class Attempt(Model):
    """For the page, which also shows how far a list that is refused was read."""

    reading: Upload | Reading
    fault: str | None = None
    questions: list[Question] = []
    sheets: list[str]
    meanings: list[str]


def _mapping(text: bytes) -> Mapping:
    return parse(Mapping, decode_body(Mapping, text, "the mapping"), "the mapping")


@dataclass
class Sent:
    data: Body
    name: Annotated[str, Query(max_length=255, description="The file's name, for messages.")] = "the cargo list"
    mapping: Annotated[str | None, Query(description="A Mapping as JSON. It is saved when the list is taken.")] = None
    new_mapping: Annotated[bool, Query(description="Replace the saved mapping, and do not add to it.")] = False
    cancel_missing: bool = False

    def read(self, backend: Backend, voyage: Voyage) -> CargoList:
        given = _mapping(self.mapping.encode(errors="replace")) if self.mapping else None
        saved = None if self.new_mapping else backend.store.mappings.get
        return try_cargo_list(self.data, self.name, for_service(voyage), given, saved, whole=self.cancel_missing)


def _required(content: dict[str, Any]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": content}}


@router.post(
    "/voyages/{id}/cargo-list",
    summary="Upload a cargo list",
    response_model_exclude_none=True,
    openapi_extra=_required(_FILE),
)
@heavy("file")
def upload(
    id: Name,
    backend: BackendOf,
    sent: Annotated[Sent, Depends()],
    saved: Annotated[int | None, Query(description="When it was saved, in ms: a file is applied only once.")] = None,
    dry_run: bool = False,
    previewed: Annotated[str | None, Query(description="A dry run's `fingerprint`. Other changes give a 409.")] = None,
) -> Upload:
    """The body is a CSV, XLSX, XLS or ODS file. Each booking that differs from the voyage's becomes an event."""
    for _ in range(ATTEMPTS):
        with suppress(Changed):
            return _apply(backend, id, sent, saved, dry_run, previewed)
    raise HTTPException(503, "The list's bookings keep changing while it is read. Send it again.", RETRY)


def _apply(backend: Backend, id: str, sent: Sent, saved: int | None, dry_run: bool, previewed: str | None) -> Upload:
    """Read the list against the voyage, and store what differs.

    Each event repeats the stored fields that the list lacks. So if one of those bookings changes meanwhile, this raises
    Changed and stores nothing.
    """
    as_read = BookingsAsRead(backend.store.database, id)
    revisions, voyage = backend.revisions(id).bookings, backend.state(id).voyage
    listed = sent.read(backend, voyage)
    if listed.fault:
        raise listed.fault
    update = compare(voyage, listed.bookings, cancel_missing=sent.cancel_missing)
    answer = _upload(listed, voyage, update)
    if dry_run:
        return answer
    if previewed not in (None, answer.fingerprint):
        raise HTTPException(409, "The voyage's bookings have changed since the preview, so nothing was applied.")
    ids, digest = update.ids, listed.digest
    del listed, voyage
    if ids:
        backend.take(_drained(update, revisions, saved, digest), as_read.unchanged(ids))
        now = backend.revisions(id).bookings
        if overtaken := [name for name in ids if now.get(name, 0) <= revisions.get(name, 0)]:
            answer = _without(answer, overtaken, backend.state(id).voyage)
    if answer.mapping_key and (sent.mapping or sent.new_mapping):
        backend.store.mappings.put(answer.mapping_key, answer.mapping)
    return answer


def _drained(update: Update, revisions: dict[str, int], saved: int | None, digest: str) -> list[Event]:
    """Empties the update as it goes: an event holds its booking again, and both would take too much memory."""
    events = []
    while any(parts := (update.added[:STEP], update.changed[:STEP], update.cancelled[:STEP])):
        del update.added[:STEP], update.changed[:STEP], update.cancelled[:STEP]
        events += read_events(Update(update.voyage, *parts).events(revisions, saved, digest))
    return events


def _without(answer: Upload, overtaken: list[str], now: Voyage) -> Upload:
    late = set(overtaken)
    left: dict[str, Any] = {"overtaken": overtaken, "voyage_after": totals(now.bookings, now)}
    left |= {
        kind: [name for name in getattr(answer, kind) if name not in late] for kind in ("added", "changed", "cancelled")
    }
    left |= {kind: [each for each in getattr(answer, kind) if each.id not in late] for kind in ("changes", "losses")}
    return answer.model_copy(update=left)


def _upload(listed: CargoList, voyage: Voyage, update: Update) -> Upload:
    return Upload(
        **dict(preview(listed, voyage, update, CHANGES_SHOWN)),
        added=[booking.id for booking in update.added],
        changed=[booking.id for booking in update.changed],
        cancelled=list(update.cancelled),
        unchanged=update.unchanged,
        overtaken=update.overtaken,
        ignored=listed.ignored,
        mapping_key=listed.key,
        fingerprint=_fingerprint(voyage, update),
    )


def _fingerprint(voyage: Voyage, update: Update) -> str:
    digest, touched = hashlib.sha256(), set(update.ids)
    for bookings in ([each for each in voyage.bookings if each.id in touched], update.added, update.changed):
        for booking in bookings:
            digest.update(booking.to_json().encode())
        digest.update(b"\n")
    return digest.hexdigest()[:32]


@router.post("/voyages/{id}/cargo-list/preview", include_in_schema=False, response_model_exclude_none=True)
@heavy("file")
def preview_list(id: Name, backend: BackendOf, sent: Annotated[Sent, Depends()]) -> Attempt:
    voyage = backend.state(id).voyage
    listed = sent.read(backend, voyage)
    if listed.fault:
        questions = listed.fault.questions if isinstance(listed.fault, Unclear) else []
        refusal: dict[str, Any] = {"reading": reading(listed), "fault": str(listed.fault), "questions": questions}
        return Attempt(**refusal, sheets=listed.sheets, meanings=meanings())
    update = compare(voyage, listed.bookings, cancel_missing=sent.cancel_missing)
    return Attempt(reading=_upload(listed, voyage, update), sheets=listed.sheets, meanings=meanings())


@router.get("/mappings/{key}", summary="Get a saved mapping", response_model_exclude_none=True)
def get_mapping(key: Key, backend: BackendOf) -> Mapping:
    return found(backend.store.mappings.get(key), "No mapping is saved for these headers.")


@router.put("/mappings/{key}", summary="Save a mapping", response_model=Mapping, openapi_extra=_required(_MAPPING))
def put_mapping(key: Key, backend: BackendOf, body: Body) -> Response:
    """An empty one removes what was saved."""
    backend.store.mappings.put(key, mapping := _mapping(body))
    return Response(mapping.to_json(), media_type="application/json")
