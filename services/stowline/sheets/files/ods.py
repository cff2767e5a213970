"""The markup of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from zipfile import ZipFile

from stowline.sheets.files.formats import worded
from stowline.sheets.files.markup import Attributes, Markup, Walker, error_fault, natural, none_of, unprefixed
from stowline.sheets.files.ods_styles import Styles
from stowline.sheets.grid import MAX_COLUMNS, PARTLY_STRUCK, STRUCK, UNCOMPUTED, Budget, Grid, NumberFormat, tidy

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = {"value-type", "value", "string-value", "date-value", "time-value", "boolean-value", "formula"}
_SHAPES = {"frame", "custom-shape", "rect", "ellipse", "circle", "line", "connector", "caption", "polygon"}
_SHAPES |= {"polyline", "path", "g"}
_SPREADSHEETS = re.compile("office|gnumeric|calligra|kspread|excel|google", re.IGNORECASE)
_SHOWN = re.compile(r"(\D{0,20}?)[-+\u2212]?(\d[\d.,' \u00a0\u202f]{0,20})(\D{0,20})")


def ods_markup(archive: ZipFile, budget: Budget) -> list[Markup]:
    content = _Content(budget)
    for part in ("meta.xml", "styles.xml", "content.xml"):
        if part in archive.namelist():
            content.walk(archive.open(part))
    for markup in () if content.is_computed else content.sheets:
        markup.doubt_empty_results()
    return content.sheets


@dataclass(slots=True)
class _Cell:
    attributes: Attributes
    length: int
    said: list[str] = field(default_factory=list)
    struck: set[bool] = field(default_factory=set)
    """Of each piece of its text."""
    comment: list[str] = field(default_factory=list)
    has_shape: bool = False


class _Content(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget, self.styles = budget, Styles(budget)
        self.sheets: list[Markup] = []
        self.formats: dict[str, NumberFormat] = {}
        self.row = self.column = self.rows = 0
        self.row_style = ""
        self.column_styles: list[str] = []
        """These two are for the cells that have no style of their own."""
        self.cell: _Cell | None = None
        self.spans: list[bool] = []
        self.in_comment = self.in_generator = self.is_computed = False
        self.shape_depth = 0
        self.shape: list[str] = []
        self.plain: re.Pattern[bytes] | None = None

    def skip_plain(self, chunk: bytes) -> bytes:
        """A run of plain cells becomes one that is repeated. The styles are all known once a sheet has begun."""
        if not self.plain and self.sheets:
            kind = rb' (?:office|calcext):value-type="%s"'
            text = rb"(?:%s)+><text:p>[^<]*" % (kind % b"string")
            number = rb'(?:%s| office:value="[^"<]{1,40}")+><text:p>[-\d.,]*' % (kind % b"float")
            cell = rb"(?:<table:table-cell%%s(?:%s|%s)</text:p></table:table-cell>)+" % (text, number)
            style = b' table:style-name="%s' % none_of(self.styles.struck | self.formats.keys())
            self.plain = re.compile(b"(%s)|%s" % (cell % style, cell % b""))
        return self.plain.sub(self._as_one, chunk) if self.plain else chunk

    def _as_one(self, run: re.Match[bytes]) -> bytes:
        texts = re.findall(rb"<text:p>([^<]*)", run[0])
        cells, spaces = len(texts), sum(map(len, texts)) // len(texts) + 1  # as long as their text, on average
        cell = b'<table-cell value-type="string" number-columns-repeated="%d"%s><s c="%d"/></table-cell>'
        return cell % (cells, b' style-name=" "' if run[1] else b"", spaces)

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        self.in_generator = tag == "generator"
        if self.shape_depth:
            self.text(" " if tag in ("p", "s", "tab", "line-break") else "")
        elif tag in _SHAPES and self.sheets and not self.in_comment:
            self.shape_depth = self.depth
        elif self.cell:
            self._start_inside(self.cell, tag, given)
        elif tag in _CELLS:
            self.cell = _Cell(given, sum(map(len, (given.get("formula", ""), given.get("string-value", "")))))
        elif tag == "table-row":
            self.column, self.rows = 0, natural(given.get("number-rows-repeated", "1"))
            self.row_style = self._default_style(given)
            self.budget.spend(1)
        elif tag == "table-column":
            columns = min(natural(given.get("number-columns-repeated", "1")), MAX_COLUMNS - len(self.column_styles))
            self.column_styles += [self._default_style(given)] * columns
        elif tag == "table":
            self._start_sheet(given)
        else:
            self.styles.start(tag, given)

    def _default_style(self, given: Attributes) -> str:
        own = given.get("style-name", "")
        return own if own in self.styles.struck else given.get("default-cell-style-name", "")

    def _start_sheet(self, given: Attributes) -> None:
        self.budget.add_sheet()
        styles, style = self.styles, given.get("style-name", "")
        self.formats = self.formats if self.sheets else styles.formats()
        self.sheets.append(Markup(grid := Grid(sheet=given.get("name"), hidden=style in styles.hidden)))
        self.row, self.column_styles = 0, []
        for page in [styles.pages[style]] if style in styles.pages else styles.margins:
            for where, pieces in styles.margins.get(page, ()):
                self.budget.spend(len(pieces), sum(map(len, pieces)))
                grid.add_outside(where, "".join(pieces))

    def _start_inside(self, cell: _Cell, tag: str, given: Attributes) -> None:
        if tag == "annotation":
            self.in_comment = True
        elif tag in ("span", "p"):
            self.spans.append(given.get("style-name") in self.styles.struck)
        elif tag in ("table", "table-row", *_CELLS):
            raise ValueError("a cell holds a table")
        if tag in ("s", "p"):
            cell.length += natural(given.get("c", "1")) if tag == "s" else 1
            (cell.comment if self.in_comment else cell.said).append(" ")

    def text(self, text: str) -> None:
        if self.shape_depth:
            self.budget.spend(1, len(text))
            self.shape.append(text)
        elif self.cell and self.in_comment:
            self.budget.spend(3, len(text))
            self.cell.comment += [text] if self.spans else []  # and not its author and date
        elif self.cell:
            self.cell.length += len(text)
            self.cell.said.append(text)
            self.cell.struck |= {any(self.spans)} if text.strip() else set()
        elif self.in_generator:
            self.is_computed = bool(_SPREADSHEETS.search(text))
            self.in_generator = False
        else:
            self.styles.text(text)

    def end(self, tag: str) -> None:
        if self.shape_depth:
            self._end_in_shape()
        elif tag in _CELLS and self.cell:
            self._end_cell(self.cell, self.sheets[-1])
            self.cell = None
        elif tag == "table-row":
            self.row += self.rows
        elif tag == "annotation":
            self.in_comment = False
        elif tag in ("span", "p") and self.spans:
            self.spans.pop()
        else:
            self.styles.end(tag)

    def _end_in_shape(self) -> None:
        if self.depth < self.shape_depth:
            self.sheets[-1].grid.add_outside("text box", " ".join("".join(self.shape).split()))
            self.shape, self.shape_depth = [], 0
            if self.cell:
                self.cell.has_shape = True

    def _end_cell(self, cell: _Cell, markup: Markup) -> None:
        given, first = cell.attributes, (self.row, self.column)
        columns = max(1, natural(given.get("number-columns-repeated", "1")))
        self.column += columns
        if cell.comment:
            markup.grid.comments.setdefault(self.row, {})[first[1]] = tidy("".join(cell.comment))
        if not _VALUES & given.keys():
            return
        rows, shown = max(1, self.rows), "".join(cell.said).strip()
        markup.cover(self.row + rows, self.column, self.budget)
        # Calamine holds each of an ODS file's cells twice.
        self.budget.spend(columns * rows // 2 + (not self.rows) * self.column, cell.length * columns * rows)
        markup.merge(first, natural(given.get("number-rows-spanned", "1")), self.budget)
        if cell.has_shape and given.get("value-type") == "string":  # Calamine adds the shape's text to the cell's.
            markup.texts[first] = given.get("string-value", shown)
        own_fault, own_format = _fault(cell, shown), _as_shown(given, shown)
        is_empty = given.get("string-value", given.get("value", shown)) in ("", "0", "0.0")
        for column in range(first[1], min(self.column, MAX_COLUMNS)):
            style = given.get("style-name") or self.row_style or "".join(self.column_styles[column : column + 1])
            fault = STRUCK if style in self.styles.struck else own_fault
            number_format = self.formats.get(style, own_format)
            for row in range(self.row, self.row + rows) if fault or number_format or "formula" in given else ():
                markup.add_format((row, column), number_format, self.budget)
                if fault:
                    self.budget.spend(2)
                    markup.grid.spoil((row, column), fault)
                elif "formula" in given:
                    markup.add_formula((row, column), is_empty=is_empty, budget=self.budget)


def _fault(cell: _Cell, shown: str) -> str | None:
    given = cell.attributes
    if True in cell.struck:
        return PARTLY_STRUCK if False in cell.struck else STRUCK
    if given.get("value-type") == "error" or ("formula" in given and shown.startswith(("#", "Err:"))):
        return error_fault(shown)
    return UNCOMPUTED if "formula" in given and "value-type" not in given and not cell.said else None


def _as_shown(given: Attributes, shown: str) -> NumberFormat | None:
    """A number's format as far as its text tells, for a file that lacks the style."""
    parts = _SHOWN.fullmatch(shown) if given.get("value-type") == "float" else None
    return worded(parts[1], parts[3]) if parts else None
