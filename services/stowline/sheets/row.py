"""One row of a cargo list, read as a booking."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from stowline.domain.base import InputError
from stowline.domain.voyage import Voyage
from stowline.sheets.columns import MEASURES, Header, fold
from stowline.sheets.grid import Cell
from stowline.sheets.numbers import read_number

NOTHING = {"", "-", "\u2013", "\u2014", "n/a", "n.a.", "none", "null"}
_YES = {"yes", "y", "true", "t", "1", "x", "✓", "✔", "ja", "j", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "nein", "nee", "nej", "non", "falsch", "faux"}
_FLAGS = {
    "contracted": ({"contracted", "contract", "firm", "mandatory"}, {"optional", "spot"}),
    "cancelled": ({"cancelled", "canceled"}, {"active"}),
    "closed": ({"closed"}, {"open"}),
}
_FIGURES = [field for field in MEASURES if field != "count" and not field.startswith("total")]


@dataclass(frozen=True, slots=True)
class Row:
    header: Header
    index: int
    marks: dict[str, str | None]
    """By field, the decimal mark that its column or the rest of the file shows."""

    def cell(self, field: str) -> Cell:
        column, cells = self.header.columns.get(field), self.header.grid.rows[self.index]
        if column and (fault := self.header.grid.faults.get((self.index, column.index))):
            raise self.error(field, fault)
        return cells[column.index] if column and column.index < len(cells) else ""

    def text(self, field: str) -> str:
        cell = self.cell(field)
        text = cell if isinstance(cell, str) else f"{cell:.15g}" if cell % 1 else f"{cell:.0f}"
        return "" if fold(text) in NOTHING else text

    def number(self, field: str) -> float | None:
        if not self.text(field):
            return None
        cell = self.cell(field)
        try:
            return read_number(cell, MEASURES[field], self.header.columns[field].unit, self.marks[field])
        except ValueError as error:
            raise self.error(field, str(error)) from None

    def flag(self, field: str) -> bool | None:
        word = fold(self.text(field)).removesuffix(".0").rstrip(".")
        yes, no = _FLAGS[field]
        if word and word not in _YES | _NO | yes | no:
            raise self.error(field, f'"{self.text(field)}" is neither yes nor no. Write one of those')
        return word in _YES | yes if word else None

    def error(self, field: str | None, cause: str) -> InputError:
        return self.header.error(self.index, self.header.columns.get(field or ""), cause)


def booking_data(row: Row, voyage: Voyage) -> dict[str, Any]:
    """The fields of a booking, but for its dangerous goods."""
    count = _count(row)
    references = _references(row, count)
    data: dict[str, Any] = {"id": _id(row, references), "category": _category(row, voyage)}
    data["load"], data["discharge"] = _calls(row, voyage)
    data["count"] = max(len(references), 1) if count is None else count
    data["references"] = references or None
    tags = [_tag(tag, voyage) for tag in split(row.text("tags"))]
    data["tags"] = [] if fold(row.text("tags")) == "no tags" else tags or None
    data |= {field: row.flag(field) for field in _FLAGS} | {field: row.number(field) for field in _FIGURES}
    if re.match("cancel|cxl|void|delete", fold(row.text("status"))):
        data["cancelled"] = True
    for field in ("weight", "revenue"):
        if data[field] is None and data["count"] and (total := row.number(f"total {field}")) is not None:
            data[field] = round(total / data["count"], 9)
    return data


def split(text: str) -> list[str]:
    return [part.strip() for part in re.split("[;,|]", text) if part.strip()]


def _id(row: Row, references: list[str]) -> str:
    if "id" not in row.header.columns and len(references) == 1:
        return references[0]
    if not row.text("id"):
        raise row.error("id", "the booking has no id. Give it one, so that a later list can correct it")
    return row.text("id")


def _count(row: Row) -> int | None:
    count = row.number("count")
    if count is not None and not count.is_integer():
        raise row.error("count", f'"{row.text("count")}" is not a whole number of units. Correct it')
    return None if count is None else int(count)


def _references(row: Row, count: int | None) -> list[str]:
    text = row.text("references")
    if count == 1:
        return [text] if text else []
    words = text.split()
    # VINs on the lines of one cell. Plates have spaces too, but their parts are short.
    return words if len(words) == count and split(text) == [text] and min(map(len, words)) > 5 else split(text)


def _key(name: str) -> str:
    return re.sub(r"[\s_.-]", "", fold(name))


def _matches(text: str, names: Iterable[str]) -> list[str]:
    names = list(names)
    return [text] if text in names else [name for name in names if _key(name) == _key(text)]


def _unknown(row: Row, field: str, kind: str, names: list[str]) -> InputError:
    text = row.text(field)
    said = f'the voyage has no {kind} "{text}"' if text else f"the {kind} is missing"
    near = get_close_matches(text, names, n=1)
    known = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return row.error(field, f'{said}. Write "{near[0]}" if that is meant' if near else f"{said}. It has: {known}")


def _category(row: Row, voyage: Voyage) -> str:
    names = [category.id for category in voyage.categories]
    if "category" not in row.header.columns:
        return names[0]
    text = row.text("category")
    found = _matches(text, names) or _matches(re.sub("[sS]$", "", text), names)
    if len(found) > 1:
        raise row.error("category", f'"{text}" may mean {" or ".join(found)}. Spell it as the voyage does')
    if not found:
        raise _unknown(row, "category", "category", names)
    return found[0]


def _tag(tag: str, voyage: Voyage) -> str:
    """In the voyage's spelling, so that "Reefer" still gets a socket."""
    known = [name for category in voyage.categories for name in category.tags]
    return next(iter(_matches(tag, known + (voyage.rules.fire.designated if voyage.rules.fire else []))), tag)


def _calls(row: Row, voyage: Voyage) -> tuple[str, str]:
    """A port that is called twice means the one call that lets the cargo load before it is discharged."""
    (load_ids, load_ports), (discharge_ids, discharge_ports) = (_named(row, f, voyage) for f in ("load", "discharge"))
    ids = [call.id for call in voyage.calls]
    for loads, discharges in (
        (load_ids or load_ports, discharge_ids or discharge_ports),
        (load_ids + load_ports, discharge_ids + discharge_ports),
    ):
        pairs = sorted({(a, b) for a in loads for b in discharges if a < b})
        if len(pairs) == 1:
            return ids[pairs[0][0]], ids[pairs[0][1]]
        for side, field in enumerate(("load", "discharge")):
            if len(meant := sorted({pair[side] for pair in pairs})) > 1:
                choice = " or ".join(f'"{ids[index]}"' for index in meant)
                raise row.error(field, f"{row.text(field)} is called more than once. Write the call's id: {choice}")
    cause = f"{row.text('discharge')} does not come after {row.text('load')}. The calls are: {', '.join(ids)}"
    raise row.error("discharge", cause)


def _named(row: Row, field: str, voyage: Voyage) -> tuple[list[int], list[int]]:
    """The calls that a cell names by their id, and by their port."""
    if field not in row.header.columns:
        return [0 if field == "load" else 1], []
    text, ids = row.text(field), [call.id for call in voyage.calls]
    by_id = [ids.index(name) for name in _matches(text, ids)]
    by_port = [index for index, call in enumerate(voyage.calls) if _key(call.port) == _key(text)]
    if not by_id and not by_port:
        raise _unknown(row, field, "call or port", list(dict.fromkeys(ids + [call.port for call in voyage.calls])))
    return by_id, by_port
