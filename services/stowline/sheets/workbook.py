"""The visible sheets of an XLSX workbook, as grids."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from stowline.domain.base import InputError
from stowline.sheets.grid import MAX_COLUMNS, MAX_ROWS, SAVE_AGAIN, Cell, Grid, tidy

MAX_UNPACKED = 100 * 2**20


def read_workbook(data: bytes, name: str) -> list[Grid]:
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED:
            raise InputError(
                f"{name} unpacks to {unpacked:,} bytes; the limit is {MAX_UNPACKED:,}. Save the list alone."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which a list does not need
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_grid(sheet, name) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part makes its parsers raise
        raise InputError(f"{name} is damaged, or is not an XLSX workbook. {SAVE_AGAIN}") from error


def _grid(sheet: Any, name: str) -> Grid:
    grid = Grid([], sheet=sheet.title)
    sheet.reset_dimensions()  # some writers state them wrongly
    for r, row in enumerate(sheet.iter_rows()):
        if r >= MAX_ROWS:
            if any(cell.value is not None for cell in row):
                raise InputError(f"{name} has more than {MAX_ROWS:,} rows. Send the list in parts.")
            continue
        grid.rows.append([_value(cell) for cell in row[:MAX_COLUMNS]])
        for c, cell in enumerate(row[:MAX_COLUMNS]):
            if cell.data_type == "e":
                grid.faults[r, c] = f"its formula gives {cell.value}. Mend the formula"
            elif cell.value is not None and cell.is_date:
                grid.faults[r, c] = "the spreadsheet has made it a date. Format the column as text and type it again"
    _apply_markup(grid, sheet)
    return grid


def _value(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else tidy(str(value))
    if re.fullmatch("00+", cell.number_format or "") and value == int(value):
        return f"{int(value):0{len(cell.number_format)}d}"  # an id, shown with its leading zeros
    return str(value) if isinstance(value, int) and abs(value) >= 2**53 else float(value)


def _apply_markup(grid: Grid, sheet: Any) -> None:
    """What openpyxl's streaming reader leaves out: merged cells, and formulas that were never worked out."""
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "mergeCell":
                _fill_down(grid, element.get("ref", ""))
            elif tag == "c" and _uncomputed(element):
                for place in _places(grid, element.get("r", "A1")):
                    grid.faults[place] = "its formula has no saved result. Open the file in a spreadsheet and save it"
            elif tag == "row":
                element.clear()


def _uncomputed(cell: Any) -> bool:
    return cell.find("{*}f") is not None and not cell.findtext("{*}v") and cell.get("t") != "str"


def _places(grid: Grid, cells: str) -> Iterator[tuple[int, int]]:
    """The first column of a range."""
    column, top, _, bottom = range_boundaries(cells)
    if column <= MAX_COLUMNS:
        yield from ((row, column - 1) for row in range(top - 1, min(bottom, len(grid.rows))))


def _fill_down(grid: Grid, cells: str) -> None:
    """A port that is merged over several rows belongs to each."""
    first: Cell | None = None
    for r, c in _places(grid, cells):
        row = grid.rows[r]
        row.extend([""] * (c + 1 - len(row)))
        first = row[c] = row[c] if first is None else first
