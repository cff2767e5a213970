"""The sheets of an XLSX or ODS workbook, as grids."""

from __future__ import annotations

import io
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from stowline.domain.base import InputError
from stowline.sheets.files.kinds import locked, require_no_other_parts, unreadable
from stowline.sheets.files.markup import Markup
from stowline.sheets.files.ods import ods_markup
from stowline.sheets.files.package import Package
from stowline.sheets.files.xlsx import xlsx_markup
from stowline.sheets.grid import A_DATE, MAX_COLUMNS, Budget, Cell, Grid, tidy

MAX_UNPACKED = 100 * 2**20
_MANIFEST = "META-INF/manifest.xml"


def read_workbook(data: bytes, budget: Budget) -> list[Grid]:
    archive = ZipFile(io.BytesIO(data))
    if (unpacked := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED:
        limit = f"the limit is {MAX_UNPACKED:,}"
        raise InputError(f"{budget.name} unpacks to {unpacked:,} bytes; {limit}. Save the list alone.")
    package = Package(archive, budget)
    if "officeDocument" in package.main and "content.xml" in archive.namelist():
        raise ValueError("calamine may take it for either format")
    if "content.xml" in archive.namelist():
        if b"encryption-data" in (archive.read(_MANIFEST) if _MANIFEST in archive.namelist() else b""):
            raise locked(budget.name)
        if b"opendocument.text" in (archive.read("mimetype") if "mimetype" in archive.namelist() else b""):
            raise unreadable(budget.name, "a text document")
        return _with_values(ods_markup(archive, budget), data, budget)
    book = package.find(package.book) if package.has(package.book) and not package.book.endswith(".bin") else {}
    if "workbook" not in book:
        require_no_other_parts(archive.namelist(), budget.name)
        raise ValueError("it has no workbook")
    sheets = xlsx_markup(package, book, budget)
    data = data if package.is_usual() else package.as_usual([sheet["id"] for sheet in book.get("sheet", [])])
    return _with_values(sheets, data, budget)


def read_flat_ods(content: bytes, budget: Budget) -> list[Grid]:
    """One XML file with all that an ODS has in its parts."""
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(_MANIFEST, "<manifest/>")
        archive.writestr("content.xml", content)
    return read_workbook(packed.getvalue(), budget)


def _with_values(sheets: list[Markup], data: bytes, budget: Budget) -> list[Grid]:
    if len({markup.grid.sheet for markup in sheets}) < len(sheets):
        raise ValueError("two sheets have one name")
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        of_cells = {sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet}
        sheets = [each for each in sheets if each.grid.sheet in of_cells and (each.height or each.grid.outside)]
        values = [
            book.get_sheet_by_name(each.grid.sheet or "").to_python(skip_empty_area=False) if each.height else []
            for each in sheets
        ]
    return [build(markup, rows, budget) for markup, rows in zip(sheets, values, strict=True)]


def build(markup: Markup, rows: list[list[Any]], budget: Budget) -> Grid:
    """Turns the values into cells where they stand, since a copy would double the memory."""
    grid = markup.grid
    rows += [[] for _ in range(len(rows), markup.height)]  # Calamine leaves out the last, if they have no values.
    for r, faults in grid.faults.items():
        rows[r] += [""] * (min(max(faults) + 1, MAX_COLUMNS) - len(rows[r]))
    for (r, c), text in markup.texts.items():
        if r < len(rows) and c < len(rows[r]):
            rows[r][c] = text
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
    for (r, c), shown in markup.formats.items():
        if isinstance(number := grid.cell(r, c), float) and shown.digits and number.is_integer():
            rows[r][c] = f"{int(number):0{shown.digits}d}"
        # A number that was pasted in as text is not shown with the unit, but is still meant in it.
        if (shown.before or shown.after) and (isinstance(number, float) or shown.scale == 1):
            grid.formats.setdefault(r, {})[c] = shown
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
            if shown := grid.formats.get(top, {}).get(c):
                grid.formats.setdefault(r, {})[c] = shown
