"""The markup of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from zipfile import ZipFile

from stowline.sheets.files.markup import (
    UNCOMPUTED,
    Attributes,
    Markup,
    Walker,
    error_fault,
    natural,
    none_of,
    unprefixed,
)
from stowline.sheets.grid import PARTLY_STRUCK, STRUCK, Budget, Grid, tidy

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = {"value-type", "value", "string-value", "date-value", "time-value", "boolean-value", "formula"}


def ods_markup(archive: ZipFile, budget: Budget) -> list[Markup]:
    content = _Content(budget)
    for part in ("styles.xml", "content.xml"):
        if part in archive.namelist():
            content.walk(archive.open(part))
    return content.sheets


@dataclass(slots=True)
class _Cell:
    attributes: Attributes
    shown: str = ""
    length: int = 0
    struck: int = 0
    """The number of its characters that are in a struck span."""
    comment: list[str] = field(default_factory=list)


class _Content(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.sheets: list[Markup] = []
        self.style = ""
        self.struck: set[str] = set()
        self.hidden: set[str] = set()
        self.digits: dict[str, int] = {}
        self.row = self.column = self.rows = 0
        self.cell: _Cell | None = None
        self.spans: list[bool] = []
        self.in_comment = False
        self.plain: re.Pattern[bytes] | None = None

    def skip_plain(self, chunk: bytes) -> bytes:
        """A run of plain cells becomes one that is repeated. The styles are all known once a sheet has begun."""
        if not self.plain and self.sheets:
            style = none_of(self.struck | self.digits.keys())
            kinds = rb'(?: (?:office|calcext):value-type="(?:string|float)"| office:value="[^"<]{1,40}")'
            cell = rb'<table:table-cell(?: table:style-name="%s)?%s+><text:p>[^<]*</text:p></table:table-cell>'
            self.plain = re.compile(rb"(?:%s)+" % (cell % (style, kinds)))
        return self.plain.sub(self._as_one, chunk) if self.plain else chunk

    def _as_one(self, run: re.Match[bytes]) -> bytes:
        texts = re.findall(rb"<text:p>([^<]*)", run[0])
        cells, spaces = len(texts), sum(map(len, texts)) // len(texts) + 1  # as long as their text, on average
        return b'<table-cell value-type="string" number-columns-repeated="%d"><s c="%d"/></table-cell>' % (
            cells,
            spaces,
        )

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        if self.cell:
            self._start_inside(self.cell, tag, given)
        elif tag in _CELLS:
            self.cell = _Cell(given, length=sum(map(len, (given.get("formula", ""), given.get("string-value", "")))))
        elif tag == "table-row":
            self.column, self.rows = 0, natural(given.get("number-rows-repeated", "1"))
            self.budget.spend(1)
        elif tag == "table":
            self.budget.add_sheet()
            self.sheets.append(Markup(Grid(sheet=given.get("name"), hidden=given.get("style-name") in self.hidden)))
            self.row = 0
        else:
            self._start_style(tag, given)

    def _start_style(self, tag: str, given: Attributes) -> None:
        if tag in ("style", "number-style", "named-range", "named-expression"):
            self.budget.spend(3, sum(map(len, given.values())))
            self.style = given.get("name", "")
            if given.get("parent-style-name") in self.struck:
                self.struck.add(self.style)
            if given.get("data-style-name") in self.digits:
                self.digits[self.style] = self.digits[given["data-style-name"]]
        elif tag == "text-properties" and "text-line-through-style" in given:
            (self.struck.discard if given["text-line-through-style"] == "none" else self.struck.add)(self.style)
        elif tag == "table-properties" and given.get("display") == "false":
            self.hidden.add(self.style)
        elif tag == "number" and 1 < (digits := natural(given.get("min-integer-digits", "0"))) <= 30:
            self.digits[self.style] = digits

    def _start_inside(self, cell: _Cell, tag: str, given: Attributes) -> None:
        if tag == "annotation":
            self.in_comment = True
        elif tag == "span":
            self.spans.append(given.get("style-name") in self.struck)
        elif tag in ("s", "p"):
            cell.length += natural(given.get("c", "1")) if tag == "s" else 1
        elif tag in ("table", "table-row", *_CELLS):
            raise ValueError("a cell holds a table")

    def text(self, text: str) -> None:
        if self.cell and self.in_comment:
            self.budget.spend(3, len(text))
            self.cell.comment.append(text)
        elif self.cell:
            self.cell.length += len(text)
            self.cell.shown = text
            self.cell.struck += len(text) * any(self.spans)

    def end(self, tag: str) -> None:
        if tag in _CELLS and self.cell:
            self._end_cell(self.cell, self.sheets[-1])
            self.cell = None
        elif tag == "table-row":
            self.row += self.rows
        elif tag == "annotation":
            self.in_comment = False
        elif tag == "span" and self.spans:
            self.spans.pop()

    def _end_cell(self, cell: _Cell, markup: Markup) -> None:
        given, first = cell.attributes, (self.row, self.column)
        columns = max(1, natural(given.get("number-columns-repeated", "1")))
        self.column += columns
        if cell.comment:
            markup.grid.comments.setdefault(self.row, {})[first[1]] = tidy(" ".join(cell.comment))
        if not _VALUES & given.keys():
            return
        rows = max(1, self.rows)
        markup.cover(self.row + rows, self.column, self.budget)
        # Calamine holds each of an ODS file's cells twice.
        self.budget.spend(columns * rows // 2 + (not self.rows) * self.column, cell.length * columns * rows)
        markup.merge(first, natural(given.get("number-rows-spanned", "1")), self.budget)
        fault, digits = self._fault(cell), self.digits.get(given.get("style-name", ""))
        if not fault and not digits:
            return
        self.budget.spend(2 * columns * rows)
        for place in ((self.row + r, first[1] + c) for r in range(rows) for c in range(columns)):
            if fault:
                markup.grid.spoil(place, fault)
            if digits:
                markup.digits[place] = digits

    def _fault(self, cell: _Cell) -> str | None:
        given = cell.attributes
        if given.get("style-name") in self.struck:
            return STRUCK
        if cell.struck:
            return PARTLY_STRUCK
        if given.get("value-type") == "error" or ("formula" in given and cell.shown.startswith(("#", "Err:"))):
            return error_fault(cell.shown)
        return (
            UNCOMPUTED
            if "formula" in given and "value-type" not in given and cell.length == len(given["formula"])
            else None
        )
