"""The markup of an XLSX workbook."""

from __future__ import annotations

import posixpath
import re
from array import array
from functools import lru_cache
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
from stowline.sheets.grid import MAX_CELLS, PARTLY_STRUCK, STRUCK, Budget, Grid, Place, tidy

_DIGITS = "0123456789"


def xlsx_markup(archive: ZipFile, budget: Budget) -> list[Markup]:
    parts = _Parts(archive, budget)
    book = parts.find("xl/workbook.xml")
    styles, strings = _Styles(budget), _Strings(budget)
    for part, walker in (("xl/styles.xml", styles), ("xl/sharedstrings.xml", strings)):
        if parts.has(part):
            parts.walk(part, walker)
    sheets, targets = [], {link["Id"]: link["Target"] for link in parts.links("xl/workbook.xml")}
    for entry in book.elements.get("sheet", []):
        budget.add_sheet()
        markup = Markup(Grid(sheet=entry["name"], hidden=entry.get("state", "visible") != "visible"))
        parts.walk(targets[entry["id"]], _Sheet(markup, styles, strings, budget))
        for link in parts.links(targets[entry["id"]]):
            if link["Type"].endswith("/comments") and parts.has(link["Target"]):
                parts.walk(link["Target"], _Comments(markup.grid, budget))
        sheets.append(markup)
    return sheets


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


class _Elements(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.elements: dict[str, list[Attributes]] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.budget.spend(4 + len(attributes), sum(map(len, attributes.values())))
        self.elements.setdefault(tag, []).append(unprefixed(attributes))

    def text(self, text: str) -> None:
        self.budget.spend(0, len(text))


class _Parts:
    def __init__(self, archive: ZipFile, budget: Budget) -> None:
        self.archive, self.budget = archive, budget
        self.names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if len(self.names) < len(archive.namelist()):
            raise ValueError("two parts have one name")

    def has(self, part: str) -> bool:
        return part.lower() in self.names

    def walk(self, part: str, walker: Walker) -> None:
        walker.walk(self.archive.open(self.names[part.lower()]))

    def find(self, part: str) -> _Elements:
        self.walk(part, found := _Elements(self.budget))
        return found

    def links(self, part: str) -> list[Attributes]:
        folder, name = posixpath.split(part)
        if not self.has(listing := f"{folder}/_rels/{name}.rels"):
            return []
        links = self.find(listing).elements.get("Relationship", [])
        for link in links:
            target = link["Target"] if link["Target"].startswith("xl/") else posixpath.join(folder, link["Target"])
            link["Target"] = posixpath.normpath(target).lstrip("/")
        return links


class _Styles(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget, self.within, self.count = budget, "", 0
        self.fonts: list[bool] = []
        self.formats: dict[str, int] = {}
        self.struck: set[str] = set()
        self.digits: dict[str, int] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("fonts", "cellXfs", "numFmts"):
            self.within = tag
        elif tag == "numFmt":
            self.budget.spend(2, len(code := attributes.get("formatCode", "")))
            if self.within and re.fullmatch("0{2,30}", code):
                self.formats[attributes["numFmtId"]] = len(code)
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
            if digits := self.formats.get(attributes.get("numFmtId", "")):
                self.digits[str(self.count)] = digits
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
        marked = styles.struck | styles.digits.keys()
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
        if fault:
            self.budget.spend(1)
            self.markup.grid.spoil(place, fault)
        if style in self.styles.digits:
            self.budget.spend(1)
            self.markup.digits[place] = self.styles.digits[style]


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
