"""Refuse a list in which a formula without a result may hide a row, or something that bears on safety."""

from __future__ import annotations

from stowline.domain.base import InputError
from stowline.sheets.grid import IN_ERROR, UNCOMPUTED, Grid, letters
from stowline.sheets.questions import Questions
from stowline.sheets.reader.columns import GOODS, MEASURES, Column
from stowline.sheets.reader.section import Section

_NAMING = {"id", "references", "category", *GOODS}
_HAZARD_TERMS = {"hazard", "adr", "un", "declared"}


def first_uncomputed(grid: Grid) -> tuple[int, int] | None:
    return next(((r, c) for r, row in grid.faults.items() for c, fault in row.items() if fault == UNCOMPUTED), None)


def require_computed_header(grids: list[Grid], name: str) -> None:
    """Of a file in which no header was found."""
    for grid in grids:
        if place := first_uncomputed(grid):
            sheet = f', sheet "{grid.sheet}"' if grid.sheet else ""
            raise InputError(f"{name}{sheet}, row {place[0] + 1}, column {letters(place[1])}: {UNCOMPUTED}.")


def require_computed(section: Section) -> None:
    """A row of such formulas looks empty, and a column of them looks harmless. A row of sums does not matter."""
    if not section.grid.faults or _NAMING.isdisjoint(section.fields):
        return
    lines, totals, questions = {section.row, *section.lines}, set(section.totals), Questions()
    columns = {column.index: column for column in section.columns}
    for r in sorted(r for r in section.grid.faults if section.row <= r < section.end and r not in totals):
        for c, fault in section.grid.faults[r].items():
            if (column := columns.get(c)) and not column.ignored and _matters(column, fault, is_line=r in lines):
                questions.add(section.error(r, column, fault))
                break
    questions.raise_any()


def _matters(column: Column, fault: str, *, is_line: bool) -> bool:
    terms = column.meaning.terms
    if fault != UNCOMPUTED and not fault.startswith(IN_ERROR):
        return False
    if not is_line:
        return column.field in _NAMING
    if fault != UNCOMPUTED:  # One in a column that is read is asked about with its row.
        return not column.field and bool(terms & _HAZARD_TERMS) and "other" not in terms
    is_harmless = terms & {"other", "model", "packages"} or terms == {"no"}
    return column.field in MEASURES or not is_harmless or bool(terms & {"declared", "remarks"})
