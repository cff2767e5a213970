"""The board's page, and the drawings and spreadsheets that it shows, takes and gives."""

from __future__ import annotations

from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Query, Request, Response

from stowline.board import pin_routes, setup_routes, tally_routes, view_routes
from stowline.board.backend import Backend, BackendOf, Name, Version
from stowline.board.heavy import Route, heavy
from stowline.board.record_routes import Record
from stowline.domain import input_limits as most
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.drawing.pdf import plan_pdf
from stowline.drawing.record_pdf import record_pdf
from stowline.drawing.sheet import current_leg, leg_sheet, ship_sheet
from stowline.drawing.svg import to_svg
from stowline.sheets.export import CSV_TYPE, XLSX_TYPE, Table, to_csv, to_xlsx
from stowline.sheets.fal7 import fal7_table
from stowline.sheets.lists import booking_table, manifest_table, work_table
from stowline.sheets.weights import Rows, weights_table
from stowline.store.records import Planned
from stowline.stowage.results.departure import Departure
from stowline.stowage.results.manifest import manifest

STATIC = Path(__file__).parent / "static"
FILES = {path.relative_to(STATIC).as_posix(): path for path in STATIC.rglob("*.*")}
# Python's own table of types comes from the system, and Windows often has .js wrong.
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
POLICY = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
SAFELY = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
SVG_TYPE, PDF_TYPE = TYPES[".svg"], "application/pdf"

Leg = Annotated[int | None, Query(ge=1, le=most.CALLS, description="From 1. By default, the current leg.")]
Format = Literal["csv", "xlsx"]
router = APIRouter(tags=["drawings and spreadsheets"], route_class=Route)
router.include_router(pin_routes.router)
router.include_router(setup_routes.router)
router.include_router(tally_routes.router)
router.include_router(view_routes.router)


def _gives(*types: str) -> dict[str, Any]:
    content: dict[str, Any] = {type.partition(";")[0]: {} for type in types}
    return {"response_class": Response, "responses": {200: {"description": "The file", "content": content}}}


@router.get("/", include_in_schema=False)
def page(request: Request) -> Response:
    return static("index.html", request)


@router.get("/static/{name:path}", include_in_schema=False)
def static(name: str, request: Request) -> Response:
    """A browser asks again each time, so that it never mixes the modules of two releases."""
    if name not in FILES:
        raise HTTPException(404, f"There is no file {name!r}.")
    content = FILES[name].read_bytes()
    headers = SAFELY | {"Cache-Control": "no-cache", "ETag": f'"{sha256(content).hexdigest()[:16]}"'}
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=TYPES.get(FILES[name].suffix), headers=headers)


@router.get("/v1/ships/{id}/drawing.svg", summary="Draw a ship", **_gives(SVG_TYPE))
@heavy("file", "ship")
def ship_svg(id: Name, backend: BackendOf) -> Response:
    return _file(to_svg(ship_sheet(backend.ship(id))), SVG_TYPE, f"{id}.svg")


@router.get("/v1/voyages/{id}/drawing.svg", summary="Draw a leg of a plan", **_gives(SVG_TYPE))
@heavy("file", "plan", "records")
def leg_svg(id: Name, backend: BackendOf, leg: Leg = None, version: Version = None) -> Response:
    found = backend.planned(id, version)
    leg = leg or current_leg(found.voyage)
    drawing = to_svg(leg_sheet(*_as_sailed(backend, found, leg), leg))
    return _file(drawing, SVG_TYPE, f"{id}-v{found.plan.version}-leg{leg}.svg")


@router.get("/v1/voyages/{id}/drawing.pdf", summary="Print a plan for the crew", **_gives(PDF_TYPE))
@heavy("file", "plan", "records")
def crew_pdf(id: Name, backend: BackendOf, leg: Leg = None, version: Version = None) -> Response:
    """Without `leg`, the current leg and all that follow."""
    found = backend.planned(id, version)
    sailed = found.voyage.actuals.legs if found.voyage.actuals else []
    if leg and leg < len(sailed):  # She has left its last port too, so it has no lists.
        paper = plan_pdf(*_as_sailed(backend, found, leg), [], leg)
    else:
        paper = plan_pdf(found.ship, found.voyage, found.plan, backend.work(id, found.plan.version), leg)
    return _file(paper, PDF_TYPE, f"{id}-v{found.plan.version}{f'-leg{leg}' if leg else ''}.pdf")


@router.get("/v1/voyages/{id}/departures/{call}/record.pdf", summary="Print a departure's record", **_gives(PDF_TYPE))
@heavy("file", "records")
def departure_pdf(record: Record) -> Response:
    departure = Departure.model_validate_json(record)
    return _file(record_pdf(departure), PDF_TYPE, f"{departure.voyage}-departure-{departure.call}.pdf")


@router.get(
    "/v1/voyages/{id}/lists.{format}", summary="Get the discharge and load lists", **_gives(CSV_TYPE, XLSX_TYPE)
)
@heavy("file", "plan")
def lists(id: Name, format: Format, backend: BackendOf, version: Version = None) -> Response:
    found = backend.planned(id, version)
    table = work_table(found.voyage, backend.work(id, found.plan.version), found.plan)
    return _spreadsheet(table, format, f"{id}-v{found.plan.version}-lists")


@router.get("/v1/voyages/{id}/manifest.{format}", summary="Get the manifest as a sheet", **_gives(CSV_TYPE, XLSX_TYPE))
@heavy("file", "plan")
def manifest_sheet(
    id: Name, format: Format, backend: BackendOf, version: Version = None, form: Literal["fal7"] | None = None
) -> Response:
    """With `form=fal7`, it has the columns of IMO FAL form 7, for a port."""
    found = backend.planned(id, version)
    planned = found.ship, found.voyage, found.plan
    table = fal7_table(manifest(*planned)) if form else manifest_table(*planned)
    return _spreadsheet(table, format, f"{id}-v{found.plan.version}-manifest")


@router.get("/v1/voyages/{id}/weights.{format}", summary="Get a leg's weights", **_gives(CSV_TYPE, XLSX_TYPE))
@heavy("file", "plan", "records")
def weights(
    id: Name, format: Format, backend: BackendOf, leg: Leg = None, version: Version = None, rows: Rows = "all"
) -> Response:
    """For the ship's loading computer: each unit's weight and centre of gravity, and the totals by deck."""
    found = backend.planned(id, version)
    leg = leg or current_leg(found.voyage)
    table = weights_table(*_as_sailed(backend, found, leg), leg, rows)
    return _spreadsheet(table, format, f"{id}-v{found.plan.version}-leg{leg}-weights")


@router.get("/v1/voyages/{id}/cargo-list.{format}", summary="Get the cargo list", **_gives(CSV_TYPE, XLSX_TYPE))
@heavy("file", "state")
def cargo_list(id: Name, format: Format, backend: BackendOf) -> Response:
    return _spreadsheet(booking_table(backend.state(id).voyage), format, f"{id}-cargo-list")


def _as_sailed(backend: Backend, found: Planned, leg: int) -> tuple[Ship, Voyage, Plan]:
    """A leg that is over is shown from its record, and not with today's ship and bookings."""
    actuals = found.voyage.actuals
    if actuals and leg < len(actuals.legs) + actuals.arrived:
        kept = backend.read_departure(found.voyage.id, found.voyage.calls[leg - 1].id)
        if kept and (record := kept.record) and record.number == leg:
            stamp = {"version": found.plan.version, "status": found.plan.status}
            return record.ship, record.state, record.as_plan().model_copy(update=stamp)
    return found.ship, found.voyage, found.plan


def _spreadsheet(table: Table, format: Format, name: str) -> Response:
    content, type = (to_csv(table), CSV_TYPE) if format == "csv" else (to_xlsx(table), XLSX_TYPE)
    return _file(content, type, f"{name}.{format}")


def _file(content: bytes, type: str, name: str) -> Response:
    disposition = f"inline; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, media_type=type, headers=SAFELY | {"Content-Disposition": disposition})
