"""A ship's tables as they are pasted from a spreadsheet: tabs between cells, with or without their headings."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from stowline.board.pasted_columns import COLUMNS, Column, Table, by_heading, in_order
from stowline.board.pasted_figures import Datum, Figure, Hull, measure_across, measure_along, read_figures
from stowline.board.pasted_headings import Heading
from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.domain.ship import SEA_WATER
from stowline.sheets.numbers import decimal_mark
from stowline.sheets.words.spelling import fold

Row = dict[str, Any]
Line = tuple[int, list[str]]
CHARACTERS = 2_000_000
ROWS: dict[Table, int] = {"lightship": most.BLOCKS, "buoyancy": 50_000}
"""For the tables that may be longer than `TABLE_ROWS`."""
HEADING_ROWS = 3
"""A name, a kind of water and a unit may each have a row."""
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d")
_USES = {
    "ballast": r"ballast|heel|\btrim|\b(s?wbt?|bw|sw)\b|\b(sea|salt)",
    "water": r"water|\b(fwt?|potable|drinking)\b",
    "fuel": r"fuel|oil\b|diesel|bunker|methanol|[fgd]ot?\b(?<!cargo)|\b(lng|lpg|hvo)\b",
}


@dataclass(frozen=True)
class Pasted:
    rows: list[Row]
    ignored: list[str]
    """The headings of the columns that were not read."""
    notes: list[str] = field(default_factory=list)
    """What was converted or chosen, for the user to check."""


def read_table(
    table: Table, text: str, hull: Hull | None = None, datum: Datum | None = None, density: float = SEA_WATER
) -> Pasted:
    """Rows in the ship's own form: in metres, and in tonnes of water of that density.

    Without a `datum`, the table itself must show it.
    """
    headings, lines = _headed(_lines(text, ROWS.get(table, most.TABLE_ROWS)))
    places = by_heading(COLUMNS[table], headings) if headings else in_order(COLUMNS[table], lines[0][1])
    rows: dict[int, Row] = {}
    figures, used = [], set()
    for number, cells in lines:
        row = rows[number] = {}
        for column, indices in places.items():
            try:
                index, cell = _cell(column, indices, cells, row.get("use"))
                used.add(index)
                if cell and column.measure:
                    figures.append(Figure(number, column, headings[index] if headings else Heading(), cell))
                elif cell:
                    row[column.field] = _use(cell) if column.field == "use" else cell
            except ValueError as error:
                raise InputError(f"Row {number}, {column.title}: {error}.") from None
    read_figures(figures, decimal_mark(cell for _, cells in lines for cell in cells))
    measure_across([figure for figure in figures if figure.column.axis == "y"])
    notes = measure_along([figure for figure in figures if figure.column.axis == "x"], hull, datum)
    notes += _in_her_water(figures, density) if table in ("hydrostatics", "buoyancy") else []
    for figure in figures:
        is_whole = figure.column.measure == "count" and figure.value.is_integer()
        rows[figure.row][figure.column.field] = int(figure.value) if is_whole else round(figure.value, 4) + 0.0
    ignored = [heading.text for index, heading in enumerate(headings) if heading.text and index not in used]
    return Pasted(_shaped(table, list(rows.values())), ignored, notes)


def _lines(text: str, most_rows: int) -> list[Line]:
    if len(text) > CHARACTERS:
        raise InputError(f"The text has {len(text):,} characters; the limit is {CHARACTERS:,}. Copy only the table.")
    delimiter = next((mark for mark in "\t;" if mark in text), ",")
    try:
        rows = [
            [cell.strip() for cell in row] for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
        ]
    except csv.Error:
        raise InputError("This is not a table. Copy the cells in the spreadsheet, and paste them here.") from None
    lines = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
    if not lines:
        raise InputError("There is nothing to read. Copy the cells in the spreadsheet, and paste them here.")
    if len(lines) > most_rows + HEADING_ROWS:
        raise InputError(f"The table has {len(lines):,} rows; the limit is {most_rows:,}. Leave some out.")
    return lines


def _headed(lines: list[Line]) -> tuple[list[Heading], list[Line]]:
    """The headings, and the rows of figures. A title above them is passed over."""
    while len(lines) > 1 and sum(map(bool, lines[0][1])) == 1 and not _NUMBER.match(max(lines[0][1])):
        lines = lines[1:]
    above: list[list[str]] = []
    for _, cells in lines[:HEADING_ROWS]:
        numbers = [cell for cell in cells if _NUMBER.match(cell)]
        are_densities = above and len(numbers) < len(cells) and all(Heading(cell).water for cell in numbers)
        if numbers and not are_densities:
            break
        above.append(cells)
    if len(above) == len(lines):
        raise InputError("There are headings, but no figures. Copy the rows below them too.")
    headings, last = [], ""
    for name, *below in zip_longest(*above, fillvalue=""):
        # A merged cell over the two kinds of water is pasted with its text in the first column only.
        last = name or (last if Heading(" ".join(below)).water else "")
        headings.append(Heading(" ".join([last, *(f"({part.strip('()[]')})" for part in below if part)]).strip()))
    return headings, lines[len(above) :]


def _cell(column: Column, indices: list[int], cells: list[str], use: str | None) -> tuple[int, str]:
    """Of a sea-water and a fresh-water column, a tank takes the one for its contents, and all else the first."""
    filled = [(index, cells[index]) for index in indices if index < len(cells) and cells[index].strip("-")]
    if not use:
        filled = [each for each in filled if each[0] == indices[0]]
    if not filled and not column.is_optional:
        raise ValueError("the cell is empty. Fill it in")
    if use == "fuel" and len({cell for _, cell in filled}) > 1:
        raise ValueError("a fuel tank has figures for sea water and fresh water. Give its tonnes of fuel in one only")
    return filled[-1 if use == "water" else 0] if filled else (indices[0], "")


def _use(cell: str) -> str:
    words = re.sub(r"\d", " ", fold(cell[: most.TEXT]).replace(".", ""))
    if use := next((use for use, pattern in _USES.items() if re.search(pattern, words)), None):
        return use
    raise ValueError(f'"{cell[: most.TEXT]}" is not ballast, fuel or water. Write one of those')


def _in_her_water(figures: list[Figure], density: float) -> list[str]:
    """At one draught she displaces the same volume, whatever the water weighs."""
    notes, hers = [], "sea water" if density == SEA_WATER else f"her water density of {density:g}"
    for water, factor in (("fresh", density), ("sea", density / SEA_WATER)):
        other = [f for f in figures if f.column.measure == "weight" and f.heading.water == water and factor != 1]
        for figure in other:
            figure.value *= factor
        titles = " and ".join(dict.fromkeys(figure.column.title for figure in other))
        notes += [f"{titles}: given for {water} water, and multiplied by {factor:.4g} for {hers}."] * bool(other)
    return notes


def _shaped(table: Table, rows: list[Row]) -> list[Row]:
    if table == "tanks":
        uses = [row.pop("use") for row in rows]
        kinds = [{"ballast": True} if use == "ballast" else {"contents": use} for use in uses]
        return [row | kind for row, kind in zip(rows, kinds, strict=True)]
    if table == "limits":  # Booklets give sagging, and shear to one side, a minus sign.
        return [{field: value if field == "x" else abs(value) for field, value in row.items()} for row in rows]
    if table == "buoyancy":
        blocks: dict[tuple[float, float], list[list[float]]] = {}
        for row in rows:
            blocks.setdefault((row["aft"], row["fore"]), []).append([row["draught"], row["tonnes"]])
        return [{"aft": aft, "fore": fore, "tonnes": sorted(tonnes)} for (aft, fore), tonnes in blocks.items()]
    return sorted(rows, key=lambda row: row[COLUMNS[table][0].field])
