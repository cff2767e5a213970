"""The tables of a web page. Many booking systems export one under the name .xls."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from email import message_from_bytes
from html.parser import HTMLParser

from stowline.domain.base import InputError
from stowline.sheets.files.markup import Markup
from stowline.sheets.files.workbook import build
from stowline.sheets.grid import MAX_COLUMNS, MAX_ROWS, PARTLY_STRUCK, SAVE_AGAIN, STRUCK, Budget, Grid

_UNSEEN = ("script", "style", "title", "xml")
_BREAKS = ("br", "p", "div", "li", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_STRIKES = ("s", "strike", "del")
_NEVER_CLOSED = ("br", "hr", "img", "input", "meta", "link", "col", "wbr")
_MOST_DEPTH, _LONGEST_TAG = 200, 2**19
_END = "end-of-page"


def pages_in_mail(data: bytes) -> Iterator[tuple[bytes, str | None]]:
    """Of a "single file web page", which has one for each sheet: each that has a table, with its encoding."""
    for part in message_from_bytes(data).walk():
        page = part.get_payload(decode=True) if part.get_content_type() == "text/html" else None
        if isinstance(page, bytes) and b"<table" in page.lower():
            yield page, part.get_content_charset()


def read_web_page(text: str, budget: Budget) -> Grid:
    if re.search(rf"(?:\A|>)[^>]{{{_LONGEST_TAG}}}", text):
        raise ValueError("no program writes such a page")
    page = _Page(budget)
    # `close` would take time without end over a tag or a comment that is never closed, and that may hide rows.
    page.feed(f"{text}<{_END}>")
    if not page.has_ended:
        raise ValueError("the page is cut short")
    page.end_cell()
    if not page.has_cells:
        raise InputError(f"{budget.name} is a web page (HTML) that holds no table. {SAVE_AGAIN}")
    page.markup.grid.add_outside("text below the table", "".join(page.loose))
    return build(page.markup, page.rows, budget)


@dataclass(slots=True)
class _Cell:
    columns: int
    rows: int
    parts: list[str] = field(default_factory=list)
    struck: set[bool] = field(default_factory=set)
    """Of each part that is not blank."""


class _Page(HTMLParser):
    """All its tables stand in one grid, with an empty row between them and any text before them as titles."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.budget, self.markup, self.has_cells = budget, Markup(Grid()), False
        self.rows: list[list[str]] = []
        self.loose: list[str] = []
        self.cell: _Cell | None = None
        self.open: list[tuple[str, bool]] = []
        """The elements that are not yet closed, and whether each is struck out."""
        self.struck_classes: set[str] = set()
        self.covered: dict[int, int] = {}
        """By column, the first row below the cell that spans it."""
        self.in_row = self.has_ended = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.budget.spend(tag not in ("td", "th"))
        self.has_ended = tag == _END
        given = {name: value or "" for name, value in attrs}
        if tag == "table":
            self._start_table()
        elif tag in ("tr", "td", "th"):
            self._close("td", "th", *(("tr",) if tag == "tr" else ()))
            if tag == "tr" or not self.in_row:
                self._start_row()
            if tag != "tr":
                self.cell = _Cell(_span(given, "colspan", MAX_COLUMNS), _span(given, "rowspan", MAX_ROWS))
        elif tag in _BREAKS:
            self.handle_data("\n")
        if tag not in _NEVER_CLOSED and len(self.open) < _MOST_DEPTH:
            is_styled = "line-through" in given.get("style", "").lower()
            is_classed = not self.struck_classes.isdisjoint(given.get("class", "").split())
            self.open.append((tag, self._is_struck() or tag in _STRIKES or is_styled or is_classed))

    def handle_endtag(self, tag: str) -> None:
        self.budget.spend(tag not in ("td", "th") and len(self.open) // 10)
        if tag in _BREAKS:
            self.handle_data("\n")
        self._close(tag)
        self.in_row &= tag not in ("tr", "table")

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1][0] in _UNSEEN:
            for selectors, _, rule in (rule.rpartition("{") for rule in data.split("}")):
                if "line-through" in rule.lower():
                    self.struck_classes.update(re.findall(r"\.([\w-]+)", selectors))
        elif self.open and self.open[-1][0] == "comment":  # LibreOffice's
            self.markup.grid.add_outside("comment", data)
        elif self.cell:
            self.cell.parts.append(data)
            self.cell.struck |= {self._is_struck()} if data.strip() else set()
        else:
            self.loose.append(data)

    def _is_struck(self) -> bool:
        return bool(self.open) and self.open[-1][1]

    def _close(self, *tags: str) -> None:
        """The outermost of these within the present table, and all that is open inside it."""
        if not {"td", "th", "tr", "table"}.isdisjoint(tags):
            self.end_cell()
        for at in reversed(range(len(self.open))):
            name = self.open[at][0]
            if name in tags:
                del self.open[at:]
            if name == "table" or (name in tags and len(tags) == 1):
                break

    def _start_table(self) -> None:
        if self.cell:  # A table round others only lays the page out.
            self.loose += self.cell.parts
        self.cell, self.covered, self.in_row = None, {}, False
        titles = [[line] for line in "".join(self.loose).splitlines() if line.strip()]
        self.budget.spend(2 * len(titles))
        self.rows += [*([[]] if self.rows else []), *titles]
        self.loose = []

    def _start_row(self) -> None:
        self.rows += [[line] for line in "".join(self.loose).splitlines() if line.strip() and not self.covered]
        self.loose = self.loose if self.covered else []
        self.rows.append([])
        self.budget.require_rows(len(self.rows))
        self.in_row = True

    def end_cell(self) -> None:
        if not (cell := self.cell):
            return
        self.cell, self.has_cells = None, True
        r, row = len(self.rows) - 1, self.rows[-1]
        width = len(row)
        while self.covered.get(len(row), 0) > r:
            row.append("")
        place = r, len(row)
        row += ["".join(cell.parts), *[""] * (cell.columns - 1)]
        self.budget.spend(len(row) - width, len(row[place[1]]))
        if cell.rows > 1:
            self.covered |= dict.fromkeys(range(place[1], len(row)), r + cell.rows)
            self.markup.merge(place, cell.rows, self.budget)
        if True in cell.struck:
            self.markup.grid.spoil(place, PARTLY_STRUCK if False in cell.struck else STRUCK)


def _span(given: dict[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", given.get(name, ""))
    return max(1, min(int(digits[1]), most)) if digits else 1
