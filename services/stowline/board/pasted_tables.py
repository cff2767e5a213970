"""A ship's tables as they are pasted from a spreadsheet: tabs between cells, with or without their headings."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass
from typing import Any, Literal

from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.sheets.numbers import decimal_mark, read_number
from stowline.sheets.units import FACTORS, Measure

Row = dict[str, Any]
Table = Literal["hydrostatics", "tanks", "gm_curve", "frames", "lightship", "buoyancy", "limits"]
CHARACTERS = 500_000
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d")
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_FORCES = {"kn": 1 / 9.81, "knm": 1 / 9.81, "mn": 1000 / 9.81, "mnm": 1000 / 9.81}
_USES = {"ballast": "ballast|wb|heel", "water": "water|fw", "fuel": "fuel|oil|diesel|hfo|mgo|mdo|lng"}


@dataclass(frozen=True)
class Column:
    field: str
    title: str
    spellings: str
    """A pattern for its heading, in small letters and without its unit."""
    measure: Measure | None = "length"
    """None for text."""
    is_optional: bool = False


_DRAUGHT = Column("draught", "Draught", r"(mean |moulded )?(draught|draft).*|t|d")
_BLOCK = [
    Column("aft", "Aft end", r"(x )?(aft|from|start).*"),
    Column("fore", "Fore end", r"(x )?(for|fwd|to\b|end).*"),
]
COLUMNS: dict[Table, list[Column]] = {
    "hydrostatics": [
        _DRAUGHT,
        Column("displacement", "Displacement", r"disp.*|δ", "weight"),
        Column("km", "KM", r"kmt?|tkm"),
        Column("lcb", "LCB", r"lcb.*"),
        Column("lcf", "LCF", r"lcf.*"),
        Column("mct", "MCT", r"mct.*|mtc.*", "weight"),
    ],
    "tanks": [
        Column("id", "Tank", r"tank( name)?|name|id|compartment", None),
        Column("use", "Contents", r"contents?|use|type|kind", None),
        Column("capacity", "Capacity", r"capacity|weight|mass|tonnes", "weight"),
        Column("lcg", "LCG", r"lcg.*"),
        Column("tcg", "TCG", r"tcg.*", is_optional=True),
        Column("vcg", "VCG", r"vcg.*|kg"),
        Column("free_surface_moment", "Free surface moment", r"(max )?(fsm|free surf).*", "weight", is_optional=True),
        Column("length", "Length", r"length", is_optional=True),
    ],
    "gm_curve": [_DRAUGHT, Column("min_gm", "Least GM", r".*\bgm\b.*")],
    "frames": [
        Column("number", "Frame", r"frame.*|fr|no|number", "count"),
        Column("x", "x", r"x.*|position|distance.*"),
    ],
    "lightship": [*_BLOCK, Column("weight", "Weight", r"weight|mass|tonnes", "weight")],
    "buoyancy": [*_BLOCK, _DRAUGHT, Column("tonnes", "Buoyancy", r"buoyancy|tonnes|disp.*", "weight")],
    "limits": [
        Column("x", "x", r"x.*|position|distance.*"),
        Column("shear", "Shear", r".*(shear|\bsf\b).*", "weight"),
        Column("hogging", "Hogging", r".*hog.*", "weight"),
        Column("sagging", "Sagging", r".*sag.*", "weight"),
    ],
}


@dataclass(frozen=True)
class Pasted:
    rows: list[Row]
    ignored: list[str]
    """The headings of the columns that were not read."""


def read_table(table: Table, text: str) -> Pasted:
    """Rows in the ship's own form, in metres and tonnes."""
    columns, lines = COLUMNS[table], _lines(text)
    has_headings = not any(_NUMBER.match(cell) for cell in lines[0][1])
    headings = lines.pop(0)[1] if has_headings else []
    if headings and lines and not any(_NUMBER.match(cell) for cell in lines[0][1]):  # A row of units.
        units = lines.pop(0)[1] + [""] * len(headings)
        headings = [
            f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(headings, units, strict=False)
        ]
    if not lines:
        raise InputError("There are headings, but no figures. Copy the rows below them too.")
    places = _by_heading(columns, headings) if headings else _in_order(columns, lines[0][1])
    mark = decimal_mark(cell for _, cells in lines for cell in cells)
    rows = []
    for number, cells in lines:
        row = {}
        for column, index in places.items():
            try:
                row[column.field] = _value(
                    column, "".join(cells[index : index + 1]), "".join(headings[index : index + 1]), mark
                )
            except ValueError as error:
                raise InputError(f"Row {number}, {column.title}: {error}.") from None
        rows.append({field: value for field, value in row.items() if value is not None})
    ignored = [heading for index, heading in enumerate(headings) if heading and index not in places.values()]
    return Pasted(_shaped(table, rows), ignored)


def _lines(text: str) -> list[tuple[int, list[str]]]:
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
    if len(lines) > most.TABLE_ROWS + 2:
        raise InputError(f"The table has {len(lines):,} rows; the limit is {most.TABLE_ROWS:,}. Leave some out.")
    return lines


def _by_heading(columns: list[Column], headings: list[str]) -> dict[Column, int]:
    plain = [
        " ".join(_UNIT.sub("", heading[: most.TEXT]).lower().replace(".", "").replace("_", " ").split())
        for heading in headings
    ]
    places = {}
    for column in columns:
        found = [index for index, heading in enumerate(plain) if re.fullmatch(column.spellings, heading)]
        if len(found) > 1:
            first, second = (headings[index] for index in found[:2])
            raise InputError(f'Both "{first}" and "{second}" could be the {column.title}. Copy only one of them.')
        if found:
            places[column] = found[0]
        elif not column.is_optional:
            raise InputError(f"No column is headed {column.title}. The table needs {_titles(columns)}.")
    return places


def _in_order(columns: list[Column], cells: list[str]) -> dict[Column, int]:
    if columns[-1].is_optional and len(cells) == len(columns) - 1:
        columns = columns[:-1]
    if len(cells) != len(columns):
        raise InputError(
            f"The first row has {len(cells)} cells and there are no headings. Copy the headings too, or give "
            f"{_titles(columns)} in this order."
        )
    return {column: index for index, column in enumerate(columns)}


def _titles(columns: list[Column]) -> str:
    return ", ".join(column.title for column in columns)


def _value(column: Column, cell: str, heading: str, mark: str | None) -> str | float | None:
    if not cell:
        if column.is_optional:
            return None
        raise ValueError("the cell is empty. Fill it in")
    if column.field == "use":
        if use := next((use for use, words in _USES.items() if re.search(words, cell.lower())), None):
            return use
        raise ValueError(f'"{cell[: most.TEXT]}" is not ballast, fuel or water. Write one of those')
    if column.measure is None:
        return cell
    # A ship's weights are far beyond a unit's, so they are read as bare numbers, without a unit's likely range.
    value = read_number(cell[: most.TEXT], "money", None, mark) * _factor(column.measure, heading)
    return int(value) if column.measure == "count" and value.is_integer() else round(value, 4)


def _factor(measure: Measure, heading: str) -> float:
    written = "".join(_UNIT.findall(heading[: most.TEXT])[:1])
    unit = re.sub(r"[\s.·*-]|/cm$", "", written.lower())
    known = FACTORS[measure] | (_FORCES | {"tm": 1.0} if measure == "weight" else {})
    if unit and unit not in known and not unit.startswith(("mfrom", "from")):
        raise ValueError(f'the unit "{written}" is not known here. Give metres and tonnes')
    return known.get(unit, 1.0)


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
