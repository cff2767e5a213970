"""The sheets of an XLS workbook, as grids. Calamine would give an error cell as an empty one, so xlrd reads them."""

from __future__ import annotations

import io
import re
import struct
from datetime import date
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from stowline.sheets.files.markup import Markup, error_fault
from stowline.sheets.files.workbook import build
from stowline.sheets.grid import PARTLY_STRUCK, STRUCK, Budget, Grid, tidy

# Kinds of record, by their numbers in the format.
_SHEET_START, _SHEET_NAME, _STRINGS, _MERGED = 0x809, 0x85, 0xFC, 0xE5
_ONE_CELL = {0x06, 0x206, 0x406, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_SEVERAL_CELLS = {0xBD, 0xBE}


def read_xls(data: bytes, budget: Budget) -> list[Grid]:
    log = io.StringIO()
    container = CompDoc(data, logfile=log)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    _count(stream, budget)
    book = xlrd.open_workbook_xls(file_contents=stream, logfile=log, formatting_info=True, ragged_rows=True)
    return [_grid(book, sheet, budget) for sheet in book.sheets()]


def _count(stream: bytes, budget: Budget) -> None:
    """Xlrd fills each row up to its last cell, and each sheet down to its last row."""
    at, height = 0, 0
    widths: dict[int, int] = {}
    starts: set[bytes] = set()
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        record = stream[at + 4 : at + 4 + size]
        at += 4 + size
        rows = 0
        if kind in _ONE_CELL or kind in _SEVERAL_CELLS:
            row, column = struct.unpack_from("<HH", record)
            rows, width = row + 1, 1 + (column if kind in _ONE_CELL else int.from_bytes(record[-2:], "little"))
            budget.spend(max(0, width - widths.get(row, 0)))
            widths[row] = max(width, widths.get(row, 0))
        elif kind == _MERGED:
            budget.spend(size)
            rows = max((last + 1 for _, last, _, _ in struct.iter_unpack("<4H", record[2:])), default=0)
        elif kind == _STRINGS:
            budget.spend(struct.unpack_from("<II", record)[1] // 2)
        elif kind == _SHEET_START:
            widths, height = {}, 0
        elif kind == _SHEET_NAME:
            budget.add_sheet()
            if record[:4] in starts:
                raise ValueError("two sheets have the same cells")
            starts.add(record[:4])
        elif kind:
            budget.spend(3)  # a style, a name or a row's format: each becomes an object
        budget.spend(3 * max(0, rows - height))
        height = max(height, rows)


def _grid(book: Any, sheet: Any, budget: Budget) -> Grid:
    markup = Markup(Grid(sheet=sheet.name, hidden=bool(sheet.visibility)))
    rows = [sheet.row_values(r) for r in range(sheet.nrows)]
    for r, row in enumerate(rows):
        for c, kind in enumerate(sheet.row_types(r)):
            if row[c] != "":
                row[c] = _value(book, sheet, markup, r, c, kind)
                budget.spend(c in markup.grid.faults.get(r, ()), len(row[c]) if isinstance(row[c], str) else 0)
    for top, bottom, left, _ in sheet.merged_cells:
        markup.merge((top, left), bottom - top, budget)
    for (r, c), note in sheet.cell_note_map.items():
        markup.grid.comments.setdefault(r, {})[c] = tidy(note.text)
    return build(markup, rows, budget)


def _value(book: Any, sheet: Any, markup: Markup, r: int, c: int, kind: int) -> Any:
    value, style = sheet.cell_value(r, c), book.xf_list[sheet.cell_xf_index(r, c)]
    if book.font_list[style.font_index].struck_out:
        markup.grid.spoil((r, c), STRUCK)
    elif any(book.font_list[font].struck_out for _, font in sheet.rich_text_runlist_map.get((r, c), ())):
        markup.grid.spoil((r, c), PARTLY_STRUCK)
    elif kind == xlrd.XL_CELL_ERROR:
        markup.grid.spoil((r, c), error_fault(value := xlrd.error_text_from_code.get(value, "")))
    if kind == xlrd.XL_CELL_NUMBER and (shown := book.format_map.get(style.format_key)):
        if re.fullmatch("0{2,30}", shown.format_str or ""):
            markup.digits[r, c] = len(shown.format_str)
    elif kind == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(value, book.datemode) if 0 <= value < 10**6 else date.max
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
