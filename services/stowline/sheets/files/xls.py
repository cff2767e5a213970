"""The sheets of an XLS workbook, as grids. Calamine would give an error cell as an empty one, so xlrd reads them."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from stowline.sheets.files.formats import number_format, page_text
from stowline.sheets.files.kinds import locked, require_no_other_parts
from stowline.sheets.files.markup import Markup, error_fault
from stowline.sheets.files.workbook import build
from stowline.sheets.grid import PARTLY_STRUCK, STRUCK, Budget, Grid, Place, tidy

# Kinds of record, by their numbers in the format.
_SHEET_START, _SHEET_END, _SHEET_NAME, _STRINGS, _MERGED, _PASSWORD = 0x809, 0x0A, 0x85, 0xFC, 0xE5, 0x2F
_FORMULA, _COMPUTED_BY, _OBJECT, _OBJECT_TEXT, _CONTINUED, _OTHER_PAGES = 0x06, 0x1C1, 0x5D, 0x1B6, 0x3C, 0x89C
_MARGINS = {0x14: "page header", 0x15: "page footer"}
_ONE_CELL = {_FORMULA, 0x206, 0x406, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_SEVERAL_CELLS = {0xBD, 0xBE}
_A_COMMENT = b"\x19\x00"


@dataclass(slots=True)
class _Unreported:
    """What xlrd does not tell of a sheet."""

    formulas: list[Place] = field(default_factory=list)
    outside: list[tuple[str, str]] = field(default_factory=list)


def read_xls(data: bytes, budget: Budget) -> list[Grid]:
    log = io.StringIO()
    container = CompDoc(data, logfile=log)
    if not (stream := container.get_named_stream("Workbook") or container.get_named_stream("Book")):
        require_no_other_parts((entry.name for entry in container.dirlist), budget.name)
    _count(stream, budget)
    book = xlrd.open_workbook_xls(file_contents=stream, logfile=log, formatting_info=True, ragged_rows=True)
    is_computed, starts = False, []
    for kind, record in _substream(stream, 0):
        is_computed |= kind == _COMPUTED_BY
        if kind == _SHEET_NAME and record[5] == 0:  # a sheet of cells, and not of a chart or a macro
            starts.append(int.from_bytes(record[:4], "little"))
    return [
        _grid(book, sheet, _unreported(stream, start, book), budget, is_computed=is_computed)
        for sheet, start in zip(book.sheets(), starts, strict=True)
    ]


def _records(stream: bytes, at: int = 0) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _substream(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet, with those of the charts on it."""
    depth = 0
    for kind, record in _records(stream, start):
        depth += (kind == _SHEET_START) - (kind == _SHEET_END)
        if depth <= 0:
            return
        yield kind, record


def _unreported(stream: bytes, start: int, book: Any) -> _Unreported:
    found, is_comment, awaited, text = _Unreported(), False, 0, ""
    for kind, record in _substream(stream, start):
        if kind == _FORMULA:
            found.formulas.append(struct.unpack_from("<HH", record))
        elif kind in _MARGINS and record:
            code = _characters(record[2:]) if book.biff_version >= 80 else record[1:].decode(book.encoding, "replace")
            found.outside.append((_MARGINS[kind], page_text(code)))
        elif kind == _OTHER_PAGES:
            found.outside += [("page header or footer", page_text(code)) for code in _strings(record[38:])]
        elif kind == _OBJECT:
            is_comment = record[4:6] == _A_COMMENT
        elif kind == _OBJECT_TEXT and not is_comment:
            awaited, text = int.from_bytes(record[10:12], "little"), ""
        elif kind == _CONTINUED and len(text) < awaited and len(text := text + _characters(record)) >= awaited:
            found.outside.append(("text box", " ".join(text.split())))
    return found


def _characters(flagged: bytes) -> str:
    """The first byte says whether each takes two."""
    return flagged[1:].decode("utf-16-le" if flagged[:1] == b"\x01" else "latin-1", "replace")


def _strings(record: bytes) -> Iterator[str]:
    while len(record) > 3:
        end = 3 + int.from_bytes(record[:2], "little") * (1 + (record[2] & 1))
        yield _characters(record[2:end])
        record = record[end:]


def _count(stream: bytes, budget: Budget) -> None:
    """Xlrd fills each row up to its last cell, and each sheet down to its last row."""
    height = 0
    widths: dict[int, int] = {}
    starts: set[bytes] = set()
    for kind, record in _records(stream):
        rows = 0
        if kind == _PASSWORD:
            raise locked(budget.name)
        if kind in _ONE_CELL or kind in _SEVERAL_CELLS:
            row, column = struct.unpack_from("<HH", record)
            rows, width = row + 1, 1 + (column if kind in _ONE_CELL else int.from_bytes(record[-2:], "little"))
            budget.spend(max(0, width - widths.get(row, 0)))
            widths[row] = max(width, widths.get(row, 0))
        elif kind == _MERGED:
            budget.spend(len(record))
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


def _grid(book: Any, sheet: Any, more: _Unreported, budget: Budget, *, is_computed: bool) -> Grid:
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
    for where, text in more.outside:
        budget.spend(text.count("\n"), len(text))
        markup.grid.add_outside(where, text)
    for r, c in () if is_computed else more.formulas:
        if r < len(rows) and c < len(rows[r]) and c not in markup.grid.faults.get(r, ()):
            markup.add_formula((r, c), is_empty=rows[r][c] in ("", 0), budget=budget)
    markup.doubt_empty_results()
    return build(markup, rows, budget)


def _value(book: Any, sheet: Any, markup: Markup, r: int, c: int, kind: int) -> Any:
    value, style = sheet.cell_value(r, c), book.xf_list[sheet.cell_xf_index(r, c)]
    if book.font_list[style.font_index].struck_out:
        markup.grid.spoil((r, c), STRUCK)
    elif any(book.font_list[font].struck_out for _, font in sheet.rich_text_runlist_map.get((r, c), ())):
        markup.grid.spoil((r, c), PARTLY_STRUCK)
    elif kind == xlrd.XL_CELL_ERROR:
        markup.grid.spoil((r, c), error_fault(value := xlrd.error_text_from_code.get(value, "")))
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_TEXT) and (shown := book.format_map.get(style.format_key)):
        if found := number_format(shown.format_str or ""):
            markup.formats[r, c] = found
    elif kind == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(value, book.datemode) if 0 <= value < 10**6 else date.max
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
