"""Cells before they have a meaning, and the limits on how many a file may hold."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from stowline.domain.base import InputError

MAX_BYTES = 20 * 2**20
MAX_ROWS = 100_000
MAX_COLUMNS = 256
MAX_CELLS = 1_200_000
MAX_SHEETS = 256
SAVE_AGAIN = "Save it as XLSX or as CSV UTF-8."

Cell = str | float
"""Text is trimmed, and "" if the cell is empty. Only a workbook has floats."""
Place = tuple[int, int]
"""A row and a column, from 0."""

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class NumberFormat:
    """What a spreadsheet shows of a number besides the number itself."""

    digits: int = 0
    """The least, with leading zeros."""
    before: str = ""
    after: str = ""
    scale: float = 1
    """What the number is multiplied by to be shown."""

    def shown(self, number: float) -> str:
        return f"{self.before} {as_text(round(number * self.scale, 9))} {self.after}".strip()


@dataclass(slots=True)
class Grid:
    """A sheet of a workbook, or a text file split at one separator."""

    rows: list[Sequence[Cell]] = field(default_factory=list)
    sheet: str | None = None
    hidden: bool = False
    separator: str | None = None
    guessed_encoding: str | None = None
    unclosed: bool = False
    """The row after the last one here opens a quotation that runs over the rows below it."""
    faults: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column, why a cell has no usable value. It matters only if the cell is read."""
    comments: dict[int, dict[int, str]] = field(default_factory=dict)
    repeated: dict[int, int] = field(default_factory=dict)
    """By row, a bit for each column whose cell is merged with the one above it."""
    formats: dict[int, dict[int, NumberFormat]] = field(default_factory=dict)
    """By row and column, of the numbers that are shown with words or a unit."""
    outside: list[tuple[str, str]] = field(default_factory=list)
    """Text that is in no cell, each line with where it stands: "text box", "page header"."""

    def add_outside(self, where: str, text: str) -> None:
        self.outside += [(where, line) for line in map(tidy, text.splitlines()) if line]

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def spoil(self, place: Place, fault: str) -> None:
        self.faults.setdefault(place[0], {})[place[1]] = fault


STRUCK = "it is struck out, and the rest of the row is not. Correct it, or strike out the whole row"
PARTLY_STRUCK = "a part of it is struck out. Delete that part"
UNCOMPUTED = "its formula has no saved result. Open the file in a spreadsheet, recalculate it and save it"
IN_ERROR = "its formula gives"
A_DATE = "the spreadsheet has made it a date. Format the column as text and type it again"


class Budget:
    """What a file may still cost. A few bytes of a workbook can stand for millions of cells, so count first."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._cells = self._characters = self._sheets = 0

    def spend(self, cells: int, characters: int = 0) -> None:
        self._cells += cells
        self._characters += characters
        if self._cells > MAX_CELLS:
            raise InputError(
                f"{self.name} has more than {MAX_CELLS:,} cells, counting empty and merged ones. "
                "Delete what lies far from the list, or send the list in parts."
            )
        if self._characters > MAX_BYTES:
            raise InputError(f"{self.name} has more than {MAX_BYTES:,} characters. Send the list in parts.")

    def add_sheet(self) -> None:
        self._sheets += 1
        if self._sheets > MAX_SHEETS:
            raise InputError(f"{self.name} has more than {MAX_SHEETS} sheets. Save the list alone.")

    def require_rows(self, rows: int) -> None:
        if rows > MAX_ROWS:
            raise InputError(f"{self.name} has more than {MAX_ROWS:,} rows. Send the list in parts.")


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents, single plain spaces, nothing invisible."""
    if text.isascii() and text.isprintable():
        return text if " " not in text else " ".join(text.split())
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}" if cell % 1 else f"{cell:.0f}"


def letters(column: int) -> str:
    high, low = divmod(column, 26)
    return (letters(high - 1) if high else "") + chr(65 + low)
