"""A trial of pins before they are sent. Left out of the schema, since its form may change with the page."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated
from uuid import uuid4

from fastapi import APIRouter, Depends, HTTPException, Request
from pydantic import Field

from stowline.board.backend import BackendOf, Name
from stowline.board.problems import RETRY
from stowline.domain import input_limits as most
from stowline.domain.allowance import Allowance
from stowline.domain.base import Model
from stowline.domain.plan import UnitRef
from stowline.domain.reading import decode_json, parse
from stowline.domain.voyage import Booking, Instructions, Pin, Voyage
from stowline.stowage.checker.pins import refusal

router = APIRouter(prefix="/v1", include_in_schema=False)


class Asked(Model):
    pins: Annotated[list[Pin], Field(min_length=1, max_length=most.UNITS)]


class Tried(Model):
    unplaced: list[UnitRef]
    """The pinned units that lose their place in the plan."""
    displaced: list[UnitRef]
    """The other units that do."""
    cause: str | None = None
    """Why the first of `unplaced` could not stand there, even if nothing else were loaded."""


async def _asked(request: Request) -> Asked:
    Allowance().take(body := await request.body(), "the body")
    return parse(Asked, decode_json(body, "the body"), "the pins")


@router.post("/voyages/{id}/pins/trial", response_model_exclude_none=True)
def try_pins(id: Name, backend: BackendOf, asked: Annotated[Asked, Depends(_asked)]) -> Tried:
    """The service judges pins one by one. Only a plan shows whether they can all be obeyed together."""
    state = backend.latest(id)
    told, new = state.voyage.instructions or Instructions(), {pin.key: pin for pin in asked.pins}
    pins = [*(pin for pin in told.pins if pin.key not in new), *new.values()]
    voyage = parse(Voyage, dict(state.voyage) | {"instructions": told.model_copy(update={"pins": pins})}, "the pins")
    # A quote for no units is the plan repaired, in a worker, with nothing stored.
    like = voyage.cargo()[asked.pins[0].booking].booking
    nothing = Booking(id=uuid4().hex, category=like.category, load=like.load, discharge=like.discharge, count=0)
    try:
        lost = backend.desk.quote(replace(state, voyage=voyage), nothing).displaced
    except TimeoutError as error:
        raise HTTPException(503, f"The move cannot be tried for now: {error}.", RETRY) from None
    unplaced = [unit for unit in lost if unit.key in new]
    cause = refusal(state.ship, voyage, new[unplaced[0].key]) if unplaced else None
    return Tried(unplaced=unplaced, displaced=[unit for unit in lost if unit.key not in new], cause=cause)
