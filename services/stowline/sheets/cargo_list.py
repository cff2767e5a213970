"""Read a cargo list, CSV or XLSX, as the bookings of a voyage."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from stowline.domain.base import InputError
from stowline.domain.explaining import explain
from stowline.domain.reading import parse
from stowline.domain.voyage import Booking, Category, Voyage
from stowline.domain.voyage_checks import require_likely_unit
from stowline.sheets.columns import MEASURES, Header, find_header, fold
from stowline.sheets.goods import dangerous_goods
from stowline.sheets.grid import Cell, read_grids
from stowline.sheets.numbers import decimal_mark
from stowline.sheets.row import Row, booking_data

FAULTS_SHOWN = 10
_BODY = ("length", "width", "height", "weight")
_FAR_TOO_SMALL = 50
_TOTAL = re.compile(r"(grand |sub[ -]?)?(totals?|sum|summe|gesamt|totaal|totale|totalt|summa|σύνολο)\b")


@dataclass(frozen=True, slots=True)
class CargoList:
    bookings: list[Booking]
    ignored: list[str]
    """The headers of the columns that were not read."""


def read_bookings(data: bytes, name: str, voyage: Voyage) -> list[Booking]:
    return read_cargo_list(data, name, voyage).bookings


def read_cargo_list(data: bytes, name: str, voyage: Voyage) -> CargoList:
    """All of the list or none: the InputError has a line for each of the first faulty rows."""
    header = find_header(read_grids(data, name), name, voyage.id)
    if header.grid.unclosed:
        raise header.error(len(header.grid.rows), None, "a quotation mark is never closed. Close or remove it")
    _require_columns(header, voyage)
    lines = _booking_lines(header)
    if not lines:
        raise header.error(header.row, None, "there are no bookings below this header. Export the list again")
    marks = _decimal_marks(header, lines)
    _require_one_voyage([Row(header, line, marks) for line in lines], voyage)
    found: dict[str, tuple[int, dict[str, Any]]] = {}
    faults = []
    for line in lines:
        try:
            _add(found, Row(header, line, marks), voyage)
        except InputError as error:
            faults.append(str(error))
    if faults:
        more = [f"... and {len(faults) - FAULTS_SHOWN} more rows."] if len(faults) > FAULTS_SHOWN else []
        raise InputError("\n".join(faults[:FAULTS_SHOWN] + more))
    return CargoList([_booking(Row(header, line, marks), data) for line, data in found.values()], header.ignored)


def with_bookings(voyage: Voyage, bookings: list[Booking]) -> Voyage:
    """The voyage with these bookings added, each in place of any that has its id."""
    merged = {booking.id: booking for booking in voyage.bookings + bookings}
    return parse(Voyage, dict(voyage) | {"bookings": list(merged.values())}, f"voyage {voyage.id!r} with the list")


def _require_columns(header: Header, voyage: Voyage) -> None:
    """A column may be left out where the voyage leaves no choice."""
    if not voyage.categories:
        raise InputError(f'Voyage "{voyage.id}" has no categories for a cargo list to name. Add them to the voyage.')
    needed = {
        "id": "references" not in header.columns,
        "category": len(voyage.categories) > 1,
        "load": len(voyage.calls) > 2,
        "discharge": len(voyage.calls) > 2,
    }
    if missing := [field for field, need in needed.items() if need and field not in header.columns]:
        names = " and ".join('"booking"' if field == "id" else f'"{field}"' for field in missing)
        unread = f" (not understood: {', '.join(header.ignored)})" if header.ignored else ""
        raise header.error(header.row, None, f"the header lacks {names}{unread}. Add or rename the column")


def _require_one_voyage(rows: list[Row], voyage: Voyage) -> None:
    """A desk may have its own name for the voyage, so under a plain "Voyage" only a mixture is refused."""
    column = rows[0].header.columns.get("voyage")
    named = {fold(row.text("voyage")): row for row in reversed(rows) if row.text("voyage")}
    others = [row for name, row in named.items() if name != fold(voyage.id)]
    if column and others and (len(named) > 1 or column.rank == 0):
        cause = f'this row is for voyage "{others[0].text("voyage")}", not "{voyage.id}"'
        raise others[0].error("voyage", f"{cause}. Keep one voyage in the list")


def _booking_lines(header: Header) -> list[int]:
    """Leaves out empty rows, totals, headers repeated at page breaks, and remarks below the table."""
    rows = header.grid.rows
    lines = [
        index
        for index in range(header.first_row, len(rows))
        if any(cell != "" for cell in rows[index]) and rows[index] != rows[header.row]
        if not _is_total(header, rows[index])
    ]
    while lines and _is_remark(header, rows[lines[-1]]):
        lines.pop()
    return lines


def _filled(header: Header, cells: list[Cell]) -> set[str]:
    return {f for f, column in header.columns.items() if column.index < len(cells) and cells[column.index] != ""}


def _is_total(header: Header, cells: list[Cell]) -> bool:
    """A booking may be called "Total 1", but then it names its category and ports."""
    naming = {"id", "category", "load", "discharge"} & header.columns.keys()
    labelled = any(isinstance(cell, str) and _TOTAL.match(fold(cell)) for cell in cells)
    return labelled and len(naming & _filled(header, cells)) <= min(2, max(1, len(naming) - 1))


def _is_remark(header: Header, cells: list[Cell]) -> bool:
    """Sums with no label, or a sentence in one cell."""
    said = [cell for cell in cells if cell != ""]
    sentence = len(said) == 1 and isinstance(said[0], str) and bool(re.search(r"\w{3}\S* \S|^[#`*]", said[0]))
    return (sentence and not re.search("[;,\t].*[;,\t]", str(said[0]))) or _filled(header, cells) <= MEASURES.keys()


def _decimal_marks(header: Header, lines: list[int]) -> dict[str, str | None]:
    rows = [header.grid.rows[line] for line in lines]
    cells = {
        field: [row[column.index] for row in rows if column.index < len(row)]
        for field, column in header.columns.items()
        if field in MEASURES
    }
    everywhere = decimal_mark(cell for column in cells.values() for cell in column)
    return {field: decimal_mark(column) or everywhere for field, column in cells.items()}


def _add(found: dict[str, tuple[int, dict[str, Any]]], row: Row, voyage: Voyage) -> None:
    _require_aligned(row)
    data: dict[str, Any] = booking_data(row, voyage) | {"dangerous_goods": dangerous_goods(row)}
    _require_likely(row, _booking(row, data), next(c for c in voyage.categories if c.id == data["category"]))
    line, first = found.setdefault(data["id"], (row.index, data))
    if first is data:
        return
    # A booking may have a row for each unit, told apart by plate or VIN.
    again = f'booking "{data["id"]}" is also on row {line + 1}'
    if not all(len(part["references"] or []) == part["count"] for part in (first, data)):
        raise row.error("id", f"{again}. Remove one row, or give each its own id")
    if twice := [reference for reference in data["references"] if reference in first["references"]]:
        raise row.error("references", f'{again}, with the same unit "{twice[0]}". Remove one row')
    if differs := [f for f in data if f not in ("count", "references") and data[f] != first[f]]:
        field = "class" if differs[0] == "dangerous_goods" else differs[0]
        raise row.error(field, f"{again}, with another {field}. Give units that differ their own booking ids")
    first["count"] += data["count"]
    first["references"] += data["references"]


def _require_aligned(row: Row) -> None:
    """An unquoted decimal comma moves the cells after it into the wrong columns."""
    grid = row.header.grid
    cells, width = grid.rows[row.index], len(grid.rows[row.header.row])
    trailing = not any(cells[width:]) and len(cells) == len(grid.rows[row.header.first_row])
    if grid.separator and len(cells) > width and not trailing:
        cause = f"it has {len(cells)} cells, and the header has {width}"
        raise row.error(None, f"{cause}. Put quotation marks round any value that holds {grid.separator!r}")


def _booking(row: Row, data: dict[str, Any]) -> Booking:
    try:
        return Booking.model_validate(data)
    except ValidationError as error:
        field = str(next(iter(error.errors()[0]["loc"]), ""))
        cause = explain(error, Booking, data).splitlines()[0].partition(": ")[2].rstrip(".")
        raise row.error("class" if field == "dangerous_goods" else field, cause) from None


def _require_likely(row: Row, booking: Booking, usual: Category) -> None:
    """Catches a column whose header gives the wrong unit, or none."""
    figures = {field: getattr(booking, field) or getattr(usual, field) for field in _BODY}
    for field, figure in figures.items():
        column = row.header.columns.get(field)
        if column and column.unit and figure < getattr(usual, field) / _FAR_TOO_SMALL:
            said = f'"{row.text(field)}" in {column.unit} is far too little for category "{usual.id}"'
            raise row.error(field, f"{said}. Correct it, or the unit in the header")
    try:
        require_likely_unit(**figures)
    except ValueError as error:
        raise row.error("weight", f'{error}, or name the column "Weight (kg)"') from None
