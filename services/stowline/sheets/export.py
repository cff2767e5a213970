"""Write tables as CSV and XLSX, in which users' text stays text."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass
from typing import Any

Value = str | int | float | None
CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Value]]

    @property
    def lines(self) -> list[list[Value]]:
        return [[*self.header], *self.rows]


def to_csv(table: Table) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for a Windows code page."""
    text = io.StringIO()
    csv.writer(text).writerows([_guard(value) for value in row] for row in table.lines)
    return text.getvalue().encode("utf-8-sig", "replace")


def _guard(value: Value) -> Value:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"'*\s*[=+\-@]|[\t\r]", value) else value


def to_xlsx(*tables: Table) -> bytes:
    """A sheet for each table."""
    from openpyxl import Workbook  # slow to import

    book = Workbook()
    book.remove(book.active)
    for table in tables:
        _fill(book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", table.title)[:31]), table)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Font

    for r, row in enumerate(table.lines, 1):
        for c, value in enumerate(row, 1):
            if isinstance(value, str):
                cell = sheet.cell(r, c, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", value))
                cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
                if _guard(value) != value:
                    cell.quotePrefix = True  # and this keeps it text when the cell is edited
            elif value is not None:
                sheet.cell(r, c, value)
    for c, cell in enumerate(sheet[1]):
        cell.font = Font(bold=True)
        longest = max(len(str(row[c] or "")) for row in table.lines)
        sheet.column_dimensions[cell.column_letter].width = min(longest + 4, 50)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
