"""A header with the rows below it, and one such row."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from stowline.sheets.grid import STRUCK, Cell, Grid, NumberFormat, as_text
from stowline.sheets.numbers import has_unit, is_number, read_number
from stowline.sheets.questions import Question, Unclear
from stowline.sheets.reader.columns import MEASURES, Column
from stowline.sheets.units import FACTORS, USUAL, unit_key
from stowline.sheets.words.vocabulary import meaning

_NOTHING = ("", "-", "--", "\u2013", "\u2014", "n/a", "n.a.", "none", "null")
NOTHING = frozenset(spelt for word in _NOTHING for spelt in (word, word.upper(), word.title(), word.capitalize()))
SAMPLE = 300


def is_blank(cell: Cell) -> bool:
    return cell in NOTHING


@dataclass(slots=True, eq=False)
class Section:
    grid: Grid
    place: str
    """The file and sheet, for messages."""
    row: int
    columns: list[Column]
    end: int = 0
    """The first row that is no longer its own."""
    lines: list[int] = field(default_factory=list)
    """The rows that hold cargo."""
    captions: list[int] = field(default_factory=list)
    """Titles and remarks above and below them."""
    totals: list[int] = field(default_factory=list)
    fields: dict[str, list[Column]] = field(default_factory=dict)
    """The columns of each field, by rank."""
    ports: dict[str, str] = field(default_factory=dict)
    """A load or discharge port that the title or the sheet's name gives for all rows."""
    category: str | None = None
    """Likewise."""
    remarks: list[Column] = field(default_factory=list)
    """The unread columns that may describe the cargo."""
    annex: bool = False
    """It adds to the bookings of another section."""
    of_substances: bool = False
    """Each row is about a substance, and only names the unit that it is in."""

    def sort_columns(self) -> None:
        self.fields = {}
        for column in sorted(self.columns, key=lambda column: column.rank):
            if column.field:
                self.fields.setdefault(column.field, []).append(column)
        self.remarks = [c for c in self.unread if not c.ignored and c.meaning.terms & {"other", "remarks"} != {"other"}]

    @property
    def unread(self) -> list[Column]:
        return [column for column in self.columns if not column.field]

    def filled(self, column: Column, most: int = SAMPLE) -> dict[int, Cell]:
        """By row, its first cells that hold something."""
        found, index = {}, column.index
        for line in self.lines:
            cells = self.grid.rows[line]
            if index < len(cells) and not is_blank(cells[index]):
                found[line] = cells[index]
                if len(found) == most:
                    break
        return found

    def shown(self, line: int, column: Column) -> NumberFormat | None:
        """The format that gives a size or a weight its unit. A currency is only a format that was pasted with it."""
        if not self.grid.formats or not (found := self.grid.formats.get(line, {}).get(column.index)):
            return None
        is_physical = MEASURES.get(column.field or "") in ("length", "weight", "pressure")
        is_money = unit_key(found.before + found.after) in FACTORS["money"]
        return found if is_physical and not is_money and is_number(self.grid.cell(line, column.index)) else None

    def error(
        self, row: int, column: Column | None, cause: str, value: str | None = None, choices: Sequence[str] = ()
    ) -> Unclear:
        text = f"{self.place}, row {row + 1}{f', {column}' if column else ''}: {cause}."
        return Unclear(Question(text=text, column=column and column.name, value=value, choices=list(choices)))


def short(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:77]}..."


class Row:
    __slots__ = ("cells", "faults", "fields", "index", "section", "struck")

    def __init__(self, section: Section, index: int) -> None:
        self.section, self.index, self.fields = section, index, section.fields
        self.cells = section.grid.rows[index]
        self.faults = section.grid.faults.get(index)
        self.struck = bool(self.faults) and self._is_struck()

    def _is_struck(self) -> bool:
        """A clerk who strikes a row out may type its new status beside it."""
        read = [c for c in self.section.columns if c.field not in (None, "status", "cancelled") and self.raw(c) != ""]
        merged = self.section.grid.repeated.get(self.index, 0) | self.section.grid.repeated.get(self.index + 1, 0)
        own = [column for column in read if not merged >> column.index & 1]
        return bool(own) and all((self.faults or {}).get(column.index) == STRUCK for column in own)

    def raw(self, column: Column) -> Cell:
        return self.cells[column.index] if column.index < len(self.cells) else ""

    def cell(self, column: Column) -> Cell:
        if self.faults and (fault := self.faults.get(column.index)) and not (self.struck and fault == STRUCK):
            raise self.error(column, fault)
        cell = self.cells[column.index] if column.index < len(self.cells) else ""
        return "" if cell in NOTHING else cell

    def text(self, column: Column) -> str:
        cell = self.cell(column)
        return cell if type(cell) is str else as_text(cell)

    def first(self, field: str) -> tuple[Column, str] | None:
        """The first of the field's columns that is not blank, with its text."""
        for column in self.fields.get(field, ()):
            if text := self.text(column):
                return column, text
        return None

    def all(self, field: str) -> list[tuple[Column, str]]:
        found = []
        for column in self.fields.get(field, ()):
            if text := self.text(column):
                found.append((column, text))
        return found

    def number(self, column: Column, cell: Cell | None = None) -> float | None:
        """`cell` is a part of the column's own."""
        shown = self.section.shown(self.index, column) if cell is None else None
        cell = self.cell(column) if cell is None else cell
        if cell == "":
            return None
        unit = self._unit(column, cell, is_shown=bool(shown)) if column.units else column.unit
        try:
            if shown:
                return self._as_shown(column, cell, shown, unit)
            return read_number(cell, MEASURES[column.field or ""], unit, column.mark)
        except Unclear:
            raise
        except ValueError as error:
            raise self.error(column, str(error), self.text(column)) from None

    def _as_shown(self, column: Column, cell: Cell, shown: NumberFormat, stated: str | None) -> float:
        measure, own = MEASURES[column.field or ""], unit_key(shown.before + shown.after)
        said = f'its number format or comment gives "{as_text(cell)}" the unit "{shown.before}{shown.after}"'
        if own not in FACTORS[measure]:
            raise self.error(column, f"{said}, which is not one of {measure}. Use {USUAL[measure]}")
        figure = round(read_number(cell, measure, own, column.mark) * shown.scale, 9)
        if stated and not math.isclose(figure, read_number(cell, measure, stated, column.mark), rel_tol=1e-6):
            raise self.error(column, f"{said}, and the column is in {stated}. Correct one of them")
        return figure

    def _unit(self, column: Column, cell: Cell, *, is_shown: bool) -> str | None:
        assert column.units
        measure, said = MEASURES[column.field or ""], self.text(column.units)
        factors, unit = FACTORS[measure], unit_key(said)
        if unit not in factors and (said or not (column.unit or is_shown or has_unit(cell))):
            cause = f'"{short(said)}" is not a unit of {measure}' if said else f"the unit of {column} is missing"
            raise self.error(column.units, f"{cause}. Write {USUAL[measure]}", said or None)
        if said and column.unit and factors[unit] != factors[column.unit]:
            raise self.error(column.units, f'"{said}" contradicts the unit of {column}. Correct one of them')
        return unit or column.unit

    def answer(self, column: Column, topic: str | None = None) -> bool | None:
        """Yes or no, also in the words of a topic."""
        if not (text := self.text(column).removesuffix(".0")):
            return None
        said = "yes" if text in "✓✔☑" else meaning("answer", text) or (topic and meaning(topic, text))
        if said not in ("yes", "no"):
            raise self.error(column, f'"{short(text)}" is neither yes nor no. Write one of those', text, ("yes", "no"))
        return said == "yes"

    def error(
        self, where: Column | str | None, cause: str, value: str | None = None, choices: Sequence[str] = ()
    ) -> Unclear:
        """`where` is a column, or a field."""
        if isinstance(where, str):
            columns = self.fields.get(where, [])
            where = next((column for column in columns if self.raw(column) != ""), columns[0] if columns else None)
        return self.section.error(self.index, where, cause, value, choices)

    def lacks(self, name: str) -> Unclear:
        unread = [column.header for column in self.section.unread if column.header]
        hint = f" (not understood: {short(', '.join(unread))})" if unread else ""
        return self.section.error(self.section.row, None, f'the header lacks "{name}"{hint}. Add or rename the column')
