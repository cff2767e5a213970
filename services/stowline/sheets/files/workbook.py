"""The sheets of an XLSX or ODS workbook, as grids."""

from __future__ import annotations

import io
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from stowline.domain.base import InputError
from stowline.sheets.files.markup import Markup
from stowline.sheets.files.ods import ods_markup
from stowline.sheets.files.xlsx import xlsx_markup
from stowline.sheets.grid import A_DATE, MAX_COLUMNS, Budget, Cell, Grid, tidy

MAX_UNPACKED = 100 * 2**20


def read_workbook(data: bytes, budget: Budget) -> list[Grid]:
    archive = ZipFile(io.BytesIO(data))
    if (unpacked := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED:
        limit = f"the limit is {MAX_UNPACKED:,}"
        raise InputError(f"{budget.name} unpacks to {unpacked:,} bytes; {limit}. Save the list alone.")
    is_xlsx = any(name.lower().startswith("xl") for name in archive.namelist())
    if is_xlsx and "content.xml" in archive.namelist():
        raise ValueError("calamine may take it for either format")
    sheets = (xlsx_markup if is_xlsx else ods_markup)(archive, budget)
    if len({markup.grid.sheet for markup in sheets}) < len(sheets):
        raise ValueError("two sheets have one name")
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        of_cells = {sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet}
        sheets = [markup for markup in sheets if markup.grid.sheet in of_cells and markup.height]
        values = [book.get_sheet_by_name(markup.grid.sheet or "").to_python(skip_empty_area=False) for markup in sheets]
    return [build(markup, rows, budget) for markup, rows in zip(sheets, values, strict=True)]


def build(markup: Markup, rows: list[list[Any]], budget: Budget) -> Grid:
    """Turns the values into cells where they stand, since a copy would double the memory."""
    grid = markup.grid
    for r, row in enumerate(rows):
        del row[MAX_COLUMNS:]
        for c, value in enumerate(row):
            if type(value) is str:
                row[c] = value and tidy(value)
            elif type(value) is not float:
                row[c] = _cell(value)
                if not isinstance(value, int):
                    budget.spend(1)
                    grid.faults.setdefault(r, {}).setdefault(c, A_DATE)
        grid.rows.append(row if any(row) or 0 in row else ())
    for (r, c), digits in markup.digits.items():
        if isinstance(number := grid.cell(r, c), float) and number.is_integer():
            rows[r][c] = f"{int(number):0{digits}d}"
    _fill_down(markup, rows, budget)
    return grid


def _cell(value: Any) -> Cell:
    return float(value) if type(value) is int and abs(value) < 2**53 else str(value)


def _fill_down(markup: Markup, rows: list[list[Any]], budget: Budget) -> None:
    """A port that is merged over several rows belongs to each of them that is not empty."""
    grid = markup.grid
    for (top, c), height in markup.merged:
        below = range(top + 1, min(top + height, len(rows))) if grid.cell(top, c) != "" else range(0)
        budget.spend(len(below), len(below) * len(str(grid.cell(top, c))))
        for r in (r for r in below if grid.rows[r]):
            budget.spend(max(0, c + 1 - len(rows[r])))
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = rows[top][c]
            grid.repeated[r] = grid.repeated.get(r, 0) | 1 << c
            if fault := grid.faults.get(top, {}).get(c):
                budget.spend(1)
                grid.spoil((r, c), fault)
