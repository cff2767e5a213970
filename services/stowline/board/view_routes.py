"""A plan as the page shows it. These routes are left out of the schema, since their form may change with the page."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from pydantic import TypeAdapter

from stowline.board.backend import BackendOf, Name, Version
from stowline.board.heavy import Route, heavy
from stowline.domain.base import Model, UnitKey
from stowline.domain.work import CallWork, Move, WorkList
from stowline.drawing.figure import Unit
from stowline.drawing.sheet import Sheet, leg_sheet, ship_sheet

router = APIRouter(prefix="/v1", include_in_schema=False, route_class=Route)
JSON = "application/json"


class Turn(Model):
    call: str
    turn: int
    of: int
    move: Move
    ashore: list[UnitKey]
    """The other units of its list that are not aboard at its turn."""


class Way(Model):
    """How a unit comes to its place on a leg, and leaves it. Calls that the ship has left have no lists."""

    load: Turn | None = None
    discharge: Turn | None = None


@dataclass(frozen=True)
class SheetChanges:
    sheet: Sheet
    """With only the units that are new or look different."""
    gone: list[tuple[str, int]] | None = None
    """The units of the earlier sheet that left their place or changed their look. None: `sheet` is whole."""


_changes = TypeAdapter(SheetChanges)


def sheet_changes(before: Sheet, after: Sheet) -> SheetChanges:
    # Symbols are numbered afresh in each sheet.
    numbers = {repr(symbol): number for number, symbol in enumerate(after.symbols)}
    renumbered = [numbers.get(repr(symbol), -1) for symbol in before.symbols]
    old: set[tuple[str, Unit]] = {
        (deck.id, replace(unit, symbol=renumbered[unit.symbol])) for deck in before.decks for unit in deck.units
    }
    new = {(deck.id, unit) for deck in after.decks for unit in deck.units}
    decks = [replace(deck, units=[unit for unit in deck.units if (deck.id, unit) not in old]) for deck in after.decks]
    return SheetChanges(replace(after, decks=decks), [(unit.booking, unit.unit) for _, unit in old - new])


@router.get("/ships/{id}/drawing")
@heavy("view", "ship")
def ship_figures(id: Name, backend: BackendOf) -> Response:
    return Response(_changes.dump_json(SheetChanges(ship_sheet(backend.ship(id)))), media_type=JSON)


@router.get("/voyages/{id}/drawing")
@heavy("view", "plan")
def leg_figures(id: Name, backend: BackendOf, leg: int = 1, version: Version = None, since: Version = None) -> Response:
    """`since` is a version whose drawing of this leg the page has."""
    found = backend.planned(id, version)
    changes = SheetChanges(leg_sheet(found.ship, found.voyage, found.plan, leg))
    earlier = backend.store.plans.planned(id, since) if since else None
    if earlier and leg <= len(earlier.plan.legs):
        changes = sheet_changes(leg_sheet(earlier.ship, earlier.voyage, earlier.plan, leg), changes.sheet)
    return Response(_changes.dump_json(changes), media_type=JSON)


@router.get("/voyages/{id}/moves", response_model_exclude_none=True)
@heavy("view", "plan")
def moves(
    id: Name,
    backend: BackendOf,
    call: str,
    kind: Literal["load", "discharge"],
    version: Version = None,
    routes: bool = True,
) -> WorkList:
    work = next((work for work in backend.work(id, version) if work.call == call), None)
    if work is None:
        raise HTTPException(404, "The ship has left this call, so it has no lists.")
    found = work.load if kind == "load" else work.discharge
    bare = found.model_copy(update={"moves": [move.model_copy(update={"route": []}) for move in found.moves]})
    return found if routes else bare


@router.get("/voyages/{id}/way", response_model_exclude_none=True)
@heavy("view", "plan")
def way(id: Name, backend: BackendOf, booking: str, unit: int, leg: int, version: Version = None) -> Way:
    found = backend.planned(id, version)
    calls = {call.id: index for index, call in enumerate(found.voyage.calls)}
    work = backend.work(id, found.plan.version)
    return Way(
        load=_turn([call for call in reversed(work) if calls[call.call] < leg], "load", booking, unit),
        discharge=_turn([call for call in work if calls[call.call] >= leg], "discharge", booking, unit),
    )


def _turn(calls: list[CallWork], kind: str, booking: str, unit: int) -> Turn | None:
    for call in calls:
        moves = call.load.moves if kind == "load" else call.discharge.moves
        for turn, move in enumerate(moves, 1):
            if move.key == (booking, unit):
                ashore = [other.key for other in (moves[turn:] if kind == "load" else moves[: turn - 1])]
                return Turn(call=call.call, turn=turn, of=len(moves), move=move, ashore=ashore)
    return None
