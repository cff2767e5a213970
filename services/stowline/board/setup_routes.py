"""What the page needs before there is a plan: an example, and help with describing a ship and a voyage.

None of these stores anything. The page sends the result as ordinary events. They are left out of the schema, since
their form may change with the page.
"""

from __future__ import annotations

import unicodedata
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import ValidationError

from stowline.board.backend import BackendOf, Body, Name
from stowline.board.example import Example, example
from stowline.board.heavy import Route, heavy
from stowline.board.pasted_columns import Table
from stowline.board.pasted_figures import Datum, Hull
from stowline.board.pasted_tables import Pasted, read_table
from stowline.board.ship_faults import Fault, ship_faults
from stowline.board.templates import Kind, Template
from stowline.domain import input_limits as most
from stowline.domain.allowance import decode_body
from stowline.domain.base import InputError, Model
from stowline.domain.explaining import explain
from stowline.domain.reading import parse
from stowline.domain.ship import SEA_WATER, Ship
from stowline.sheets.words.ports import find_ports, port_names

router = APIRouter(prefix="/v1/setup", include_in_schema=False, route_class=Route)
_MENDABLE = ("greater_than", "less_than", "value_error", "string_too", "missing")
_FRAMEWORK = {"decks", "ramps", "lightship", "stability", "outline", "to", "kind", "levels", "id", "x", "y", "deck"}


Metres = Annotated[float | None, Query(allow_inf_nan=False)]


class Port(Model):
    code: str
    name: str
    is_exact: bool


class ListedShip(Model):
    id: str
    name: str | None = None
    retired: bool | None = None


class Review(Model):
    refusal: str | None = None
    """Why the ship cannot be registered: a line for each cause."""
    faults: list[Fault] = []


@router.get("/example", response_model_exclude_none=True)
def get_example(backend: BackendOf) -> Example:
    taken = {summary.id for summary in backend.store.fleet.summaries()}
    return example(taken, backend.store.ships.get, datetime.now(UTC))


@router.get("/ports")
def ports(text: Annotated[str, Query(max_length=most.TEXT)]) -> list[Port]:
    """`is_exact`: the text is its code or one of its names."""
    spellings, wanted = port_names(), _plain(text)
    return [
        Port(code=code, name=name, is_exact=wanted in map(_plain, (code, *spellings[code])))
        for code, name in find_ports(text)
    ]


def _plain(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name.casefold()) if letter.isalnum())


@router.get("/template", response_model_exclude_none=True)
def template(
    kind: Kind,
    length: Annotated[float, Query(ge=30, le=400)],
    beam: Annotated[float, Query(ge=8, le=60)],
    draught: Annotated[float, Query(ge=1.5, le=15)],
    decks: Annotated[int, Query(ge=1, le=16)],
) -> Ship:
    return Template(kind, length, beam, draught, decks).ship()


@router.post("/ship-file")
@heavy("file")
def open_ship_file(data: Body, name: Annotated[str, Query(max_length=255)]) -> Any:
    """A file's ship, also with wrong or missing figures, as long as the editor can show her."""
    ship = decode_body(Ship, data, name)
    try:
        return Ship.model_validate(ship, by_name=False).to_data()
    except ValidationError as error:
        faults = error.errors()
        lacking = {fault["loc"][-1] for fault in faults if fault["type"] == "missing"}
        if lacking & _FRAMEWORK or not all(fault["type"].startswith(_MENDABLE) for fault in faults):
            parse(Ship, ship, name)
    return ship


@router.post("/ship-review", response_model_exclude_none=True)
@heavy("file")
def review_ship(data: Body) -> Review:
    ship = decode_body(Ship, data, "the ship")
    try:
        return Review(faults=ship_faults(Ship.model_validate(ship, by_name=False)))
    except ValidationError as error:
        return Review(refusal=explain(error, Ship, ship))


@router.get("/ships", response_model_exclude_none=True)
def list_ships(backend: BackendOf) -> list[ListedShip]:
    ships = map(backend.ship, backend.store.ships.names())
    return [ListedShip(id=ship.id, name=ship.name, retired=ship.retired) for ship in ships]


@router.get("/ships/{id}/revision")
def ship_revision(id: Name, backend: BackendOf) -> int:
    return backend.store.ships.revision(id)


@router.post("/tables/{table}")
@heavy("file")
def pasted_table(
    table: Table,
    data: Body,
    aft: Metres = None,
    fore: Metres = None,
    has_perpendiculars: bool = True,
    datum: Datum | None = None,
    density: Annotated[float, Query(ge=0.95, le=1.3)] = SEA_WATER,
) -> Pasted:
    hull = None if aft is None or fore is None else Hull(aft, fore, has_perpendiculars)
    try:
        return read_table(table, data.decode(), hull, datum, density)
    except UnicodeDecodeError:
        raise InputError("This is not text. Copy the cells in the spreadsheet, and paste them here.") from None
