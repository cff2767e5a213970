"""Write tables as CSV and XLSX, in which users' text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

Value = str | int | float | None
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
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


def joined_parts(parts: list[str]) -> str | None:
    """One for each substance, in one cell. "-" stands for a blank one, and one that holds ";" is quoted."""
    if len(parts) > 1:
        parts = ['"{}"'.format(part.replace('"', '""')) if re.search('^"|;', part) else part for part in parts]
    return "; ".join(part or "-" for part in parts) if any(parts) else None


def split_parts(text: str, blanks: Collection[str]) -> list[str]:
    parts = re.findall(r'(?:^|;) *(?:"((?:[^"]|"")*)" *(?=;|$)|([^;]*))', text)
    return [quoted.replace('""', '"') or ("" if part.strip() in blanks else part.strip()) for quoted, part in parts]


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
    from xlsxwriter import Workbook  # slow to import

    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as workbook:
        # A quote prefix keeps text from becoming a formula when its cell is edited.
        bold, quoted = workbook.add_format({"bold": True}), workbook.add_format({"quote_prefix": True})
        for table in tables:
            _fill(workbook.add_worksheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", table.title)[:31]), table, bold, quoted)
    return out.getvalue()


def _fill(sheet: Any, table: Table, bold: Any, quoted: Any) -> None:
    for c, (name, *values) in enumerate(zip(*table.lines, strict=True)):
        texts = {value: _NOT_XML.sub("\ufffd", value) for value in set(values) if isinstance(value, str)}
        formulas = {value for value in texts if _guard(value) != value}
        sheet.write_string(0, c, name, bold)
        for r, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(r, c, texts[value], quoted if value in formulas else None)
            elif value is not None:
                sheet.write_number(r, c, value)
        sheet.set_column(c, c, min(max(len(str(value or "")) for value in {name, *values}) + 4, 70))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.header) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
