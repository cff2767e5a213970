"""The styles of an OpenDocument spreadsheet: what is struck out or hidden, number formats, page headers and footers."""

from __future__ import annotations

from dataclasses import dataclass, field

from stowline.sheets.files.formats import worded
from stowline.sheets.files.markup import Attributes, natural
from stowline.sheets.grid import Budget, NumberFormat

_NUMBER_STYLES = ("number-style", "percentage-style", "currency-style")


@dataclass(slots=True)
class _Number:
    scale: float
    digits: int = 0
    words: list[str] = field(default_factory=lambda: [""])
    """Before the number, and after it."""
    positive: str | None = None
    """Another style that shows the positive numbers."""


class Styles:
    def __init__(self, budget: Budget) -> None:
        self.budget, self.name, self.margin = budget, "", ""
        self.struck: set[str] = set()
        self.hidden: set[str] = set()
        self.pages: dict[str, str] = {}
        """By a table's style, that of its pages."""
        self.margins: dict[str, list[tuple[str, list[str]]]] = {}
        """By a page's style, its headers and footers, each with the pieces of its text."""
        self._numbers: dict[str, _Number] = {}
        self._data_styles: dict[str, str] = {}
        self._number: _Number | None = None
        self._in_words = False

    def formats(self) -> dict[str, NumberFormat]:
        """By a cell's style."""
        found = {}
        for style, name in self._data_styles.items():
            if number := self._numbers.get(name):
                number = self._numbers.get(number.positive or "", number)
                if shown := worded(number.words[0], "".join(number.words[1:]), number.scale, number.digits):
                    found[style] = shown
        return found

    def start(self, tag: str, given: Attributes) -> None:
        if tag in ("style", "master-page", "named-range", "named-expression", *_NUMBER_STYLES):
            self.budget.spend(3, sum(map(len, given.values())))
            self._start_style(tag, given)
        elif self._number:
            self._start_in_number(self._number, tag, given)
        elif self.margin and tag in ("p", "s", "tab", "line-break"):
            self.text("\n" if tag == "p" else " ")
        elif tag.partition("-")[0] in ("header", "footer") and tag.partition("-")[2] in ("", "left", "first"):
            self.budget.spend(3)
            if given.get("display") != "false":
                self.margin = tag
                self.margins.setdefault(self.name, []).append((f"page {tag.partition('-')[0]}", []))
        elif tag == "text-properties" and (
            line := given.get("text-line-through-style") or given.get("text-line-through-type")
        ):
            (self.struck.discard if line == "none" else self.struck.add)(self.name)
        elif tag == "table-properties" and given.get("display") == "false":
            self.hidden.add(self.name)

    def _start_style(self, tag: str, given: Attributes) -> None:
        self.name, parent = given.get("name", ""), given.get("parent-style-name", "")
        if tag in _NUMBER_STYLES:
            self._number = self._numbers[self.name] = _Number(100 if tag == "percentage-style" else 1)
        if parent in self.struck:
            self.struck.add(self.name)
        if data_style := given.get("data-style-name") or self._data_styles.get(parent):
            self._data_styles[self.name] = data_style
        if "master-page-name" in given:
            self.pages[self.name] = given["master-page-name"]

    def _start_in_number(self, number: _Number, tag: str, given: Attributes) -> None:
        self._in_words = tag in ("text", "currency-symbol")
        if tag in ("number", "fraction", "scientific-number") and len(number.words) == 1:
            number.words.append("")
            number.scale /= float(given.get("display-factor", 1)) or 1
            digits = natural(given.get("min-integer-digits", "0"))
            number.digits = digits if 1 < digits <= 30 else 0
        elif tag == "map" and given.get("condition", "").startswith("value()>"):
            number.positive = number.positive or given.get("apply-style-name")

    def text(self, text: str) -> None:
        if self._number and self._in_words:
            self._number.words[-1] = (self._number.words[-1] + text)[:100]
        elif self.margin:
            self.budget.spend(2 + text.count("\n"), len(text))
            self.margins[self.name][-1][1].append(text)

    def end(self, tag: str) -> None:
        self._in_words = False
        self._number = None if tag in _NUMBER_STYLES else self._number
        self.margin = "" if tag == self.margin else self.margin
