"""A workbook in one XML file, as Excel 2003 saves it. Many booking systems export one under the name .xls."""

from __future__ import annotations

import io
from datetime import date
from typing import Any

from stowline.sheets.files.formats import PERCENT, number_format, page_text
from stowline.sheets.files.markup import Attributes, Markup, Walker, error_fault, natural, unprefixed
from stowline.sheets.files.workbook import build
from stowline.sheets.grid import PARTLY_STRUCK, STRUCK, Budget, Grid, NumberFormat, tidy


def read_xml_workbook(data: bytes, budget: Budget) -> list[Grid]:
    book = _Workbook(budget)
    book.walk(io.BytesIO(data))
    for markup, _ in book.sheets:
        markup.doubt_empty_results()
    return [build(markup, rows, budget) for markup, rows in book.sheets]


class _Workbook(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.sheets: list[tuple[Markup, list[list[Any]]]] = []
        self.style = self.row_style = ""
        self.struck: set[str] = set()
        self.formats: dict[str, NumberFormat | None] = {}
        self.column_styles: dict[int, str] = {}
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.said: dict[str, list[str]] = {}
        """The text of the cell's "Data" and "Comment", and of a sheet's "Visible"."""
        self.within = self.kind = ""
        self.partly_struck = False

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        if self.within:
            self.partly_struck |= tag == "S" and self.within == "Data"
        elif tag in ("Data", "Comment", "Visible"):
            self.within, self.kind, self.said[tag] = tag, given.get("Type", self.kind), []
        elif tag in ("Cell", "Column"):
            self.column = natural(given["Index"]) - 1 if "Index" in given else self.column + 1
            self.cell, self.said, self.kind, self.partly_struck = given, {}, "", False
        elif tag == "Row":
            self.row, self.column = natural(given["Index"]) - 1 if "Index" in given else self.row + 1, -1
            self.row_style = given.get("StyleID", "")
        elif tag == "Worksheet":
            self.budget.add_sheet()
            self.sheets.append((Markup(Grid(sheet=given.get("Name"))), []))
            self.row, self.column, self.column_styles = -1, -1, {}
        elif tag in ("Header", "Footer") and self.sheets:
            self.sheets[-1][0].grid.add_outside(f"page {tag.lower()}", page_text(given.get("Data", "")))
        else:
            self._start_style(tag, given)

    def _start_style(self, tag: str, given: Attributes) -> None:
        if tag == "Style":
            self.budget.spend(3)
            self.style = given.get("ID", "")
            self.formats[self.style] = self.formats.get(given.get("Parent", ""))
            self.struck |= {self.style} if given.get("Parent") in self.struck else set()
        elif tag == "Font":
            (self.struck.add if given.get("StrikeThrough") == "1" else self.struck.discard)(self.style)
        elif tag == "NumberFormat":
            code = given.get("Format", "")
            is_named = code.replace(" ", "").replace("/", "").isalpha()  # "Fixed", "Yes/No"
            self.formats[self.style] = PERCENT if code == "Percent" else None if is_named else number_format(code)

    def text(self, text: str) -> None:
        if self.within:
            self.budget.spend(0, len(text))
            self.said[self.within].append(text)

    def end(self, tag: str) -> None:
        if tag == self.within:
            self.within = ""
            if tag == "Visible" and self.sheets:
                self.sheets[-1][0].grid.hidden = "Hidden" in "".join(self.said[tag])
        elif tag == "Column":
            first, self.column = self.column, self.column + natural(self.cell.get("Span", "0"))
            self.budget.spend(1 + self.column - first)
            self.column_styles |= dict.fromkeys(range(first, self.column + 1), self.cell.get("StyleID", ""))
        elif tag == "Cell":
            self._end_cell(*self.sheets[-1])
            self.column += natural(self.cell.get("MergeAcross", "0"))

    def _end_cell(self, markup: Markup, rows: list[list[Any]]) -> None:
        place, text = (natural(str(self.row)), natural(str(self.column))), "".join(self.said.get("Data", ()))
        if "Comment" in self.said:
            markup.grid.comments.setdefault(self.row, {})[self.column] = tidy("".join(self.said["Comment"]))
        if not text and "Formula" not in self.cell:
            return
        markup.cover(self.row + 1, self.column + 1, self.budget)
        markup.merge(place, 1 + natural(self.cell.get("MergeDown", "0")), self.budget)
        rows += [[] for _ in range(self.row + 1 - len(rows))]
        rows[self.row] += [""] * (self.column + 1 - len(rows[self.row]))
        rows[self.row][self.column] = value = _value(self.kind, text)
        style = self.cell.get("StyleID") or self.row_style or self.column_styles.get(self.column, "")
        if style in self.struck or self.partly_struck:
            markup.grid.spoil(place, STRUCK if style in self.struck else PARTLY_STRUCK)
        elif self.kind == "Error":
            markup.grid.spoil(place, error_fault(text))
        elif "Formula" in self.cell:
            markup.add_formula(place, is_empty=value in ("", 0), budget=self.budget)
        markup.add_format(place, self.formats.get(style), self.budget)


def _value(kind: str, text: str) -> Any:
    """Programs that write this format often call any text a number."""
    try:
        if kind == "DateTime":
            return date.fromisoformat(text[:10])
        if kind == "Number" and abs(number := float(text)) < 1e15 and "_" not in text:
            return number
    except ValueError:
        pass
    return text == "1" if kind == "Boolean" else text
