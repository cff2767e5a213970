"""The booking desk's questions: quotes, room, expected demand, and rolling cargo to another voyage."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from pydantic import Field
from sqlalchemy import Connection

from stowline.board.backend import Backend, BackendOf, Name, from_path
from stowline.board.forecast import forecast
from stowline.board.heavy import Route, heavy
from stowline.board.problems import RETRY, Problem
from stowline.board.rolling import Change, Roll, Rolled, Sailing, ashore
from stowline.domain import input_limits as most
from stowline.domain.allowance import Allowance
from stowline.domain.base import InputError, Model
from stowline.domain.cloudevents import read_events
from stowline.domain.events import new_event
from stowline.domain.explaining import shown
from stowline.domain.fields import Id
from stowline.domain.ids import as_stored, booking_as_stored
from stowline.domain.inputs import PlanVersion
from stowline.domain.naming import listed, require_known
from stowline.domain.quote import Quote, Room
from stowline.domain.reading import decode_json, parse
from stowline.domain.voyage import Booking, Expected
from stowline.domain.voyage_checks import require_sound_booking
from stowline.store.conditions import voyage_at

router = APIRouter(prefix="/v1/voyages/{id}", tags=["voyages"], route_class=Route)
T = TypeVar("T")
SOURCE = "stowline/roll"
EARLIER_VOYAGES = 8
MOST_CATEGORIES = 20
"""Whose room is counted in one request."""
_CHANGED: dict[int | str, dict[str, Any]] = {
    409: {"model": Problem, "description": "What is ashore has changed, or is about to. Nothing is stored."}
}


class Forecast(Model):
    voyages: list[str] = Field(description="The earlier voyages that it is from.")
    expected: list[Expected]


class RollAsked(Model):
    to: Id
    plan_version: PlanVersion = Field(description="The plan in which you saw the units ashore.")
    bookings: Annotated[list[Id], Field(min_length=1, max_length=most.BOOKINGS)] | None = Field(
        default=None, description="Absent: all that have units ashore."
    )


class RollPreview(Model):
    plan_version: int
    rows: list[Rolled]


class RollUndo(Model):
    to: Id
    changes: list[Change]


class RollDone(Model):
    rolled: list[Rolled]
    undo: dict[str, Any] = Field(description="For the board.")


def _taking(model: type[Model]) -> dict[str, Any]:
    """The routes read their bodies themselves, to refuse them in the words that events are refused in."""
    schema = {"$ref": "#/components/schemas/Booking"} if model is Booking else model.model_json_schema()
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


async def _body(request: Request) -> bytes:
    return await request.body()


Body = Annotated[bytes, Depends(_body)]


def _object(body: bytes, what: str) -> dict[str, Any]:
    Allowance().take(body, "the body")
    if not isinstance(data := decode_json(body, "the body"), dict):
        raise InputError(f"the body is not a JSON object. Send {what}.")
    return data


def _answered(ask: Callable[[], T]) -> T:
    try:
        return ask()
    except TimeoutError as error:
        raise HTTPException(503, f"There is no answer for now: {error}.", RETRY) from None


@router.post("/quote", response_model_exclude_none=True, openapi_extra=_taking(Booking))
def post_quote(id: Name, backend: BackendOf, body: Body) -> Quote:
    """How much of a booking still fits the voyage as it stands, and at what fare it pays. It books nothing."""
    # The data of a booking.updated will do too.
    data = {name: value for name, value in _object(body, "one booking").items() if name not in ("voyage", "revision")}
    latest = backend.latest(id)
    booking = parse(Booking, booking_as_stored(data, latest.voyage), "the booking")
    calls = {call.id: index for index, call in enumerate(latest.voyage.calls)}
    try:
        require_sound_booking(booking, calls, {category.id: category for category in latest.voyage.categories})
    except ValueError as error:
        raise InputError(f"{error}.") from None
    return _answered(lambda: backend.desk.quote(latest, booking))


@router.get("/capacity", response_model_exclude_none=True)
def get_capacity(
    id: Name,
    backend: BackendOf,
    category: Annotated[str | None, Query(description="Absent: each of the voyage's, in turn.")] = None,
    thorough: Annotated[bool, Query(description="Also search for a tighter stow, which takes seconds.")] = False,
) -> list[Room]:
    """For each two calls that are still open: how many more fit without displacing any, and the next one's fare."""
    latest = backend.latest(id)
    names = [each.id for each in latest.voyage.categories]
    try:
        if category is not None:
            require_known("room is asked for", "category", category := as_stored(category, names), names)
        elif len(names) > MOST_CATEGORIES or (thorough and len(names) > 1):
            raise ValueError(f"the voyage has {len(names)} categories, too many to count at once. Give a category")
    except ValueError as error:
        raise InputError(f"{error}.") from None
    names = names if category is None else [category]
    return _answered(lambda: [room for name in names for room in backend.desk.capacity(latest, name, thorough)])


@router.get("/forecast", response_model_exclude_none=True)
@heavy("view")
def get_forecast(id: Name, backend: BackendOf) -> Forecast:
    """A list for `demand.expected`, from the same ship's earlier voyages. It changes nothing."""
    voyage = backend.state(id).voyage
    names = backend.store.fleet.sailed_by(voyage.ship, EARLIER_VOYAGES + 1)
    earlier = [backend.state(name).voyage for name in names if name != id][:EARLIER_VOYAGES]
    return Forecast(voyages=[each.id for each in earlier], expected=forecast(voyage, earlier))


@router.get("/roll", response_model_exclude_none=True, responses=_CHANGED)
def preview_roll(id: Name, backend: BackendOf, to: Annotated[str, Query(description="A voyage.")]) -> RollPreview:
    """The bookings that have units ashore, and whether each could go on the other voyage."""
    roll, version = _roll(backend, *_sailings(backend, id, to))
    return RollPreview(plan_version=version, rows=roll.rows)


@router.post("/roll", response_model_exclude_none=True, responses=_CHANGED, openapi_extra=_taking(RollAsked))
def post_roll(id: Name, backend: BackendOf, body: Body) -> RollDone:
    """Move units that are ashore to another voyage, with their references and their place in the queue: all or none."""
    asked = parse(RollAsked, _object(body, "`to` and `plan_version`"), "the roll")
    source, target = _sailings(backend, id, asked.to)
    then = backend.planned(id, asked.plan_version)
    seen, roll = ashore(then.voyage, then.plan), _roll(backend, source, target)[0]
    names = {as_stored(name, seen) for name in asked.bookings} if asked.bookings else set(seen)
    if absent := sorted(names - seen.keys()):
        raise InputError(f"plan {asked.plan_version} leaves nothing of {listed(absent)} ashore. Nothing is rolled.")
    rows = [row for row in roll.rows if row.booking in names and len(row.units) == len(seen[row.booking])]
    if changed := sorted(names - {row.booking for row in rows}):
        raise HTTPException(409, f"What is ashore of {listed(changed)} has changed, or has been rolled. Look again.")
    if stuck := next((row for row in rows if row.cause), None):
        raise InputError(f"booking {shown(stuck.booking)} cannot be rolled, so nothing is. {stuck.cause}")
    changes = roll.changes(names)
    _store(backend, changes.forward, source, target)
    return RollDone(rolled=rows, undo={"to": target.voyage.id, "changes": changes.back[::-1]})


@router.post("/roll/undo", include_in_schema=False)
def undo_roll(id: Name, backend: BackendOf, body: Body) -> dict[str, int]:
    """All or none, and only while nobody has changed the bookings since."""
    undo = parse(RollUndo, _object(body, "the `undo` of a roll"), "the undo")
    sailings = {each.voyage.id: each for each in _sailings(backend, id, undo.to)}
    for event in read_events([new_event(type, data, SOURCE) for type, data in undo.changes]):
        data, sailing = vars(event.data), sailings.get(event.voyage or "")
        if sailing is None or event.type not in ("booking.updated", "unit.missed", "unit.weighed"):
            raise InputError("this is not the `undo` of a roll between these voyages.")
        name, revisions = data.get("id") or data["booking"], sailing.revisions
        now = revisions.bookings.get(name) if "id" in data else revisions.units.get(name, {}).get(str(data["unit"]))
        if now != data["revision"] - 1:
            raise HTTPException(409, f"Booking {shown(name)} has been changed since, so the roll is not undone.")
    _store(backend, undo.changes, *sailings.values())
    return {"accepted": len(undo.changes)}


def _sailings(backend: Backend, source: str, target: str) -> tuple[Sailing, Sailing]:
    target = backend.store.fleet.stored_id("voyage", from_path(target))
    if source == target:
        raise InputError(f"{shown(source)} is the voyage that the cargo is on. Roll it to another.")
    first, second = (Sailing(backend.state(name).voyage, backend.revisions(name)) for name in (source, target))
    return first, second


def _roll(backend: Backend, source: Sailing, target: Sailing) -> tuple[Roll, int]:
    plan = backend.plan(source.voyage.id, None)
    if plan.state_version != source.voyage.state_version:
        raise HTTPException(409, "The plan does not answer the latest change yet. Try again in a moment.", RETRY)
    return Roll(source, target, plan), plan.version or 0


def _store(backend: Backend, changes: list[Change], *sailings: Sailing) -> None:
    def unchanged(connection: Connection) -> None:
        for each in sailings:
            voyage_at(each.voyage.id, each.voyage.state_version or 0)(connection)

    if changes:
        backend.take(read_events([new_event(type, data, SOURCE) for type, data in changes]), unchanged)
