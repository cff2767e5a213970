"""The markup of an XLSX workbook."""

from __future__ import annotations

import re
from array import array
from functools import lru_cache

from stowline.sheets.files.formats import PERCENT, number_format, page_text
from stowline.sheets.files.markup import Attributes, Markup, Walker, error_fault, natural, none_of
from stowline.sheets.files.package import Package
from stowline.sheets.grid import (
    MAX_CELLS,
    PARTLY_STRUCK,
    STRUCK,
    UNCOMPUTED,
    Budget,
    Grid,
    NumberFormat,
    Place,
    tidy,
)

_DIGITS = "0123456789"
_MARGINS = {f"{page}{end}": f"page {end.lower()}" for page in ("odd", "even", "first") for end in ("Header", "Footer")}


def xlsx_markup(package: Package, book: dict[str, list[Attributes]], budget: Budget) -> list[Markup]:
    """`book` has the elements of the package's main part."""
    styles, strings = _Styles(budget), _Strings(budget)
    for kind, walker in (("styles", styles), ("sharedStrings", strings)):
        if kind in package.main:
            package.walk(package.main[kind], walker)
    sheets, targets = [], {link["Id"]: link["Target"] for link in package.book_links}
    for entry in book.get("sheet", []):
        budget.add_sheet()
        markup = Markup(Grid(sheet=entry["name"], hidden=entry.get("state", "visible") != "visible"))
        package.walk(part := targets[entry["id"]], _Sheet(markup, styles, strings, budget))
        for comments in package.linked(part, "comments"):
            package.walk(comments, _Comments(markup.grid, budget))
        for drawing in package.linked(part, "drawing"):
            for shapes in (drawing, *package.linked(drawing, "diagramData")):
                package.walk(shapes, _Shapes(markup.grid, budget))
        if not _is_computed(book):
            markup.doubt_empty_results()
        sheets.append(markup)
    return sheets


def _is_computed(book: dict[str, list[Attributes]]) -> bool:
    """A spreadsheet says how it has computed. Other programs say nothing, or ask for it to be done on opening."""
    return any(
        said.get("fullCalcOnLoad", "0") in ("0", "false") and said.get("calcCompleted", "1") in ("1", "true")
        for said in book.get("calcPr", [])
    )


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r} is no column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _place(name: str) -> Place:
    letters = name.rstrip(_DIGITS)
    return natural(str(int(name[len(letters) :]) - 1)), _column(letters)


def _is_on(attributes: Attributes) -> bool:
    return attributes.get("val", "1") not in ("0", "false")


class _Styles(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget, self.within, self.count = budget, "", 0
        self.fonts: list[bool] = []
        self.by_number: dict[str, NumberFormat | None] = {"9": PERCENT, "10": PERCENT}
        self.struck: set[str] = set()
        self.formats: dict[str, NumberFormat] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("fonts", "cellXfs", "numFmts"):
            self.within = tag
        elif tag == "numFmt":
            self.budget.spend(2, len(code := attributes.get("formatCode", "")))
            if self.within:
                self.by_number[attributes.get("numFmtId", "")] = number_format(code)
        elif (self.within, tag) == ("fonts", "font"):
            self.budget.spend(1)
            self.fonts.append(False)
        elif (self.within, tag) == ("fonts", "strike"):
            self.fonts[-1] = _is_on(attributes)
        elif (self.within, tag) == ("cellXfs", "xf"):
            self.budget.spend(1)
            font = natural(attributes.get("fontId", "0"))
            if font < len(self.fonts) and self.fonts[font]:
                self.struck.add(str(self.count))
            if shown := self.by_number.get(attributes.get("numFmtId", "")):
                self.formats[str(self.count)] = shown
            self.count += 1

    def end(self, tag: str) -> None:
        if tag == self.within:
            self.within = ""


class _Strings(Walker):
    """Calamine copies a shared string into each cell that uses it."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.lengths = array("L")
        self.struck: set[int] = set()

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "si":
            self.lengths.append(0)
            self._require_few(len(self.lengths))
        elif tag == "strike" and _is_on(attributes):
            self.struck.add(len(self.lengths) - 1)
        elif tag == "sst":  # It also sets aside memory for as many as are announced.
            self._require_few(natural(attributes.get("uniqueCount", "0")))

    def text(self, text: str) -> None:
        if self.lengths:
            self.lengths[-1] += len(text)
            self.budget.spend(0, len(text))

    def _require_few(self, strings: int) -> None:
        if strings > MAX_CELLS:
            self.budget.spend(strings)


class _Sheet(Walker):
    def __init__(self, markup: Markup, styles: _Styles, strings: _Strings, budget: Budget) -> None:
        self.markup, self.styles, self.strings, self.budget = markup, styles, strings, budget
        self.row = self.column = -1
        self.cells = self.skipped = self.repeats = 0
        self.cell: Attributes = {}
        self.value = self.within = ""
        self.formula = self.partly_struck = False
        marked = styles.struck | styles.formats.keys()
        self.plain = re.compile(
            rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="%s)%s(?:%s(?: t="[nb]")?><v>[^<]{1,99}</v>'
            rb'| t="inlineStr"><is><t(?: xml:space="preserve")?>([^<]*)</t></is>)</c>'
            % (
                none_of(marked),
                b"" if "0" in marked else b"?",
                b"(?!)()|" if strings.struck else rb' t="s"><v>(\d+)</v>|',
            )
        )

    def skip_plain(self, chunk: bytes) -> bytes:
        parts = self.plain.split(chunk)
        if columns := parts[1::5]:
            self.skipped += len(columns)
            width = 1 + max(_column(letters.decode()) for letters in set(columns))
            shared = sum(self.strings.lengths[int(string)] for string in parts[3::5] if string)
            self._count(
                len(columns), max(map(int, parts[2::5])), width, shared + sum(map(len, filter(None, parts[4::5])))
            )
        return b"".join(parts[::5])

    def _count(self, cells: int, height: int, width: int, characters: int) -> None:
        self.markup.cover(height, width, self.budget)
        self.cells += cells
        repeats = max(self.repeats, self.cells - self.markup.height * self.markup.width)  # A cell may be given twice.
        self.budget.spend(repeats - self.repeats, characters)
        self.repeats = repeats

    def start(self, tag: str, attributes: Attributes) -> None:
        self.within = tag
        if tag == "c":
            self.cell, self.value, self.formula, self.partly_struck = attributes, "", False, False
            if "r" in attributes:
                self.row, self.column = _place(attributes["r"])
            else:  # It follows the cell before it, which may have been skipped.
                self.column = self.markup.width if self.skipped else self.column + 1
        elif tag == "row":
            self.row, self.column = natural(attributes["r"]) - 1 if "r" in attributes else self.row + 1, -1
        elif tag == "f":
            self.formula = True
        elif tag == "strike":
            self.partly_struck = _is_on(attributes)
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.markup.merge(_place(first), _place(last or first)[0] - _place(first)[0] + 1, self.budget)

    def text(self, text: str) -> None:
        if self.within in ("v", "t"):
            self.value = text
            self.budget.spend(0, len(text))
        elif self.within in _MARGINS:
            self.budget.spend(len(text))
            self.markup.grid.add_outside(_MARGINS[self.within], page_text(text))

    def end(self, tag: str) -> None:
        self.within, kind = "", self.cell.get("t", "n")
        if tag == "c" and (self.value or self.formula or kind != "n"):
            string = natural(self.value) if kind == "s" and self.value else None
            self.partly_struck |= string in self.strings.struck
            self._count(1, self.row + 1, self.column + 1, 0 if string is None else self.strings.lengths[string])
            self._note((self.row, self.column), kind, self.cell.get("s", "0"))

    def _note(self, place: Place, kind: str | None, style: str) -> None:
        fault = None
        if style in self.styles.struck:
            fault = STRUCK
        elif self.partly_struck:
            fault = PARTLY_STRUCK
        elif kind == "e":
            fault = error_fault(self.value)
        elif self.formula and not self.value and kind != "str":
            fault = UNCOMPUTED
        elif self.formula:
            self.markup.add_formula(place, is_empty=kind != "s" and self.value in ("", "0", "0.0"), budget=self.budget)
        if fault:
            self.budget.spend(1)
            self.markup.grid.spoil(place, fault)
        self.markup.add_format(place, self.styles.formats.get(style), self.budget)


class _Comments(Walker):
    def __init__(self, grid: Grid, budget: Budget) -> None:
        self.grid, self.budget = grid, budget
        self.place: Place = (0, 0)
        self.said: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "comment":
            self.place, self.said = _place(attributes["ref"]), []

    def text(self, text: str) -> None:
        self.budget.spend(3, len(text))
        self.said.append(text)

    def end(self, tag: str) -> None:
        if tag == "comment" and self.said:
            self.grid.comments.setdefault(self.place[0], {})[self.place[1]] = tidy("".join(self.said))


class _Shapes(Walker):
    """The text of a drawing's boxes, arrows and the like."""

    def __init__(self, grid: Grid, budget: Budget) -> None:
        self.grid, self.budget, self.in_text = grid, budget, False
        self.said: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.in_text = tag == "t"
        if tag in ("p", "br"):
            self.budget.spend(1)
            self.said.append(" ")

    def text(self, text: str) -> None:
        if self.in_text:
            self.budget.spend(3 + text.count("\n"), len(text))
            self.said.append(text)

    def end(self, tag: str) -> None:
        self.in_text = False
        if tag in ("txBody", "pt"):
            self.grid.add_outside("text box", "".join(self.said))
            self.said = []
