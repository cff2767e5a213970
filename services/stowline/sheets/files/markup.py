"""What calamine does not tell of a zipped workbook, found by walking its XML: its size, merges, errors and fonts."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from stowline.sheets.grid import IN_ERROR, MAX_COLUMNS, UNCOMPUTED, Budget, Grid, NumberFormat, Place

Attributes = dict[str, str]
_CHUNK = 2**16
_MOST_DEPTH, _MOST_NAMES, _LONGEST_TAG = 64, 2_000, 2**20


@dataclass(slots=True)
class Markup:
    grid: Grid
    """With its faults and comments, and no rows yet."""
    merged: list[tuple[Place, int]] = field(default_factory=list)
    """The first cell of each range, and the number of its rows."""
    formats: dict[Place, NumberFormat] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    """Of the cells that calamine misreads."""
    empty_results: list[Place] = field(default_factory=list)
    """The formulas whose saved result is 0 or blank."""
    computed: set[int] = field(default_factory=set)
    """The columns in which a formula has any other result."""
    height: int = 0
    width: int = 0

    def cover(self, height: int, width: int, budget: Budget) -> None:
        """Calamine builds the whole rectangle that holds a sheet's values."""
        if height > self.height or width > self.width:
            height, width = max(height, self.height), max(width, self.width)
            budget.require_rows(height)
            budget.spend(height * width - self.height * self.width)
            self.height, self.width = height, width

    def merge(self, first: Place, rows: int, budget: Budget) -> None:
        if rows > 1 and first[1] < MAX_COLUMNS:
            budget.spend(2)
            self.merged.append((first, rows))

    def add_format(self, place: Place, shown: NumberFormat | None, budget: Budget) -> None:
        if shown:
            budget.spend(1)
            self.formats[place] = shown

    def add_formula(self, place: Place, *, is_empty: bool, budget: Budget) -> None:
        if is_empty:
            budget.spend(1)
            self.empty_results.append(place)
        else:
            self.computed.add(place[1])

    def doubt_empty_results(self) -> None:
        """For a file that no spreadsheet has computed. Programs that cannot compute save 0 or a blank instead."""
        for place in self.empty_results:
            if place[1] not in self.computed:
                self.grid.spoil(place, UNCOMPUTED)


class Walker:
    """Calls `start` and `end` with names that have no prefix, and refuses XML that would itself fill the memory."""

    depth = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def skip_plain(self, chunk: bytes) -> bytes:
        """May count the plain cells by a pattern and take them out, which is far faster than a call for each tag."""
        return chunk

    def _opened(self, tag: str, attributes: Attributes) -> None:
        self.depth += 1
        self.start(tag.rpartition(":")[2], attributes)

    def _closed(self, tag: str) -> None:
        self.depth -= 1
        self.end(tag.rpartition(":")[2])

    def walk(self, part: IO[bytes]) -> None:
        names: dict[str, str] = {}
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse
        parser.StartElementHandler, parser.EndElementHandler = self._opened, self._closed
        parser.CharacterDataHandler = self.text
        size = 0
        with part:
            while chunk := part.read(_CHUNK):
                parser.Parse(chunk := self.skip_plain(chunk))
                size += len(chunk)
                is_long = size - parser.CurrentByteIndex > _LONGEST_TAG
                if is_long or self.depth > _MOST_DEPTH or len(names) > _MOST_NAMES:
                    _refuse()
        parser.Parse(b"", True)


def _refuse(*_: object) -> None:
    raise ValueError("no spreadsheet writes such XML")


def unprefixed(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def none_of(styles: set[str]) -> bytes:
    """A pattern for a style's name, up to its closing quotation mark, that is not one of these."""
    names = "|".join(map(re.escape, styles)) if len(styles) < 500 else '[^"]*'
    return rf'(?!(?:{names})")[\w.-]+"'.encode()


def natural(text: str) -> int:
    """A negative count would pay into the budget."""
    if (number := int(text)) < 0:
        _refuse()
    return number


def error_fault(shown: str) -> str:
    return f"{IN_ERROR} {shown[:20] or 'an error'}. Mend the formula"
