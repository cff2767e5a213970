"""One row of a cargo list, read as what it says of a booking."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from stowline.domain.voyage import Booking, Category
from stowline.sheets.reader.columns import MOVERS, PLAIN_FIGURES, SIZES, WEIGHTS, Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.driving import read_axle_load, read_gradient, read_mover
from stowline.sheets.reader.figures import (
    Figure,
    each_or_all,
    figure,
    lane_length,
    may_be_total,
    read_sizes,
    read_weight,
)
from stowline.sheets.reader.goods import Hazard, read_hazard
from stowline.sheets.reader.names import unknown, vehicle_kind
from stowline.sheets.reader.plates import read_references
from stowline.sheets.reader.remarks import find
from stowline.sheets.reader.section import Row, short
from stowline.sheets.reader.status import is_cancelled
from stowline.sheets.reader.tags import Said, implied_tags, merged_tags, voyage_tag
from stowline.sheets.reader.vehicles import pass_over_limits

_FAR_TOO_SMALL = {"weight": 50, "length": 6, "width": 6, "height": 9}


@dataclass(slots=True)
class Entry:
    rows: list[Row]
    """Its own, and then those that add to it."""
    given: dict[str, Any]
    """The fields that the list has columns for. None stands for the category's figure."""
    count: int | None
    references: list[str]
    hazard: Hazard
    weighed: bool
    """Its weight is a verified one, and outranks a booked one on another sheet."""

    @property
    def row(self) -> Row:
        return self.rows[0]


def read_count(row: Row) -> int | None:
    count = figure(row, "count")
    if count is not None and (not count.is_integer() or count < 0):
        raise row.error("count", f'"{count:g}" is not a whole number of units. Correct it')
    return None if count is None else int(count)


def read_entry(row: Row, earlier: Booking | None, rows: int, context: Context) -> Entry:
    """`earlier` is the booking as it stands, and `rows` the number of its rows in the list."""
    stated = read_count(row)
    references = read_references(row, stated, context)
    if rows > 1 and stated == rows and len(references) == 1:  # the booking's count, repeated beside each VIN
        stated = 1
    count = stated or len(references) or (earlier.count if earlier else 1) or 1
    sizes, tags = read_sizes(row), implied_tags(row)
    _tags_in_remarks(row, tags, context)
    usual = _category(row, sizes, tags, earlier, context)
    given: dict[str, Any] = {"category": usual.id}
    given["load"], given["discharge"] = context.calls.of_row(row, earlier)
    pass_over_limits(row, count, usual, context.notes)
    given |= _body(row, sizes, count, rows, usual, earlier)
    if "axle_load" in row.fields:
        weight = given.get("weight", earlier and earlier.weight) or usual.weight
        given["axle_load"] = read_axle_load(row, weight, earlier.axle_load if earlier else None)
    if "max_gradient" in row.fields:
        given["max_gradient"] = read_gradient(row, context.notes)
    for name in row.fields.keys() & PLAIN_FIGURES:
        given[name] = figure(row, name)
    if not row.fields.keys().isdisjoint(MOVERS):
        room = given.get("tug_room", earlier and earlier.tug_room)
        is_towed = bool(usual.tug_room or usual.moved_by == "tug") if room is None else room > 0
        given["moved_by"] = read_mover(row, "tug" if is_towed else "stevedore")
    if "revenue" in row.fields or "total revenue" in row.fields:
        each, total = figure(row, "revenue"), figure(row, "total revenue")
        given["revenue"] = round(total / count, 9) if each is None and total is not None else each
    for name, blank in (("contracted", False), ("closed", True)):
        if name in row.fields:
            said = row.first(name)
            given[name] = row.answer(said[0], name) if said else blank
    if (cancelled := is_cancelled(row)) is not None:
        given["cancelled"] = cancelled
    if tags or "tags" in row.fields:
        given["tags"] = merged_tags(row, tags, usual.tags, earlier.tags if earlier else None, context)
    weighed = bool((said := row.first("weight")) and said[0].field == "weight" and said[0].rank < 2)
    hazard = read_hazard(row, context.notes)
    for what, listed in (("references", references), ("tags", given.get("tags")), ("substances", hazard.goods)):
        if listed:
            context.count(what, len(listed))
    return Entry([row], given, stated, references, hazard, weighed)


def _tags_in_remarks(row: Row, tags: Said, context: Context) -> None:
    """A tag only ever sends a unit to a safer place, so a remark is enough for one."""
    for column in row.section.remarks:
        if isinstance(cell := row.raw(column), str) and cell:
            for finding in find(cell):
                kind = finding.kind
                if kind in ("reefer", "electric") and tags.get(kind, (None, None))[1] is None:
                    tags[kind] = column, True
                    context.notes.add(f'Tagged "{kind}" for the words in {column}', f"row {row.index + 1}")


def _category(row: Row, sizes: dict[str, Figure], tags: Said, earlier: Booking | None, context: Context) -> Category:
    known = context.categories
    said = row.first("category")
    if said or (row.section.category and not earlier):
        text = said[1] if said else row.section.category or ""
        names, tag = known.named(text)
        if len(names) > 1:
            raise row.error(
                "category", f'"{text}" may mean {" or ".join(names)}. Spell it as the voyage does', text, names
            )
        if names:
            tags |= {tag: (said and said[0], True)} if tag else {}
            return known.by_id[names[0]]
        if said and not (vehicle_kind(text) and len(sizes) == len(SIZES)):
            raise unknown(row, said[0], "category", text, list(known.by_id))
    elif earlier or len(known.by_id) == 1:
        return known.by_id[earlier.category] if earlier else next(iter(known.by_id.values()))
    if row.section.of_substances and not sizes and (said := row.first("id") or row.first("references")):
        cause = f'"{short(said[1])}" is not one booking of the voyage'
        raise row.error(said[0], f'{cause}. Correct it, book it first, or add a column "category"')
    if "length" not in sizes:
        columns = row.fields.get("category")
        raise unknown(row, columns[0], "category", "", list(known.by_id)) if columns else row.lacks("category")
    own = {voyage_tag(tag, context) or tag for tag, (_, has) in tags.items() if has}
    if not (found := known.smallest({name: size for name, (_, size) in sizes.items()}, own)):
        shown = " x ".join(f"{size:g}" for _, size in sizes.values())
        raise row.error(sizes["length"][0], f'no category holds {shown} m. Name one in a column "category"')
    context.notes.add("Rows without a category of the voyage took the smallest that holds them", found.id)
    return found


def _body(
    row: Row, sizes: dict[str, Figure], count: int, rows: int, usual: Category, earlier: Booking | None
) -> dict[str, float | None]:
    fields = row.fields
    found = dict(sizes)
    if "lane metres" in fields and (length := lane_length(row, sizes, count, usual)):
        found["length"] = length
    given: dict[str, float | None] = dict.fromkeys(fields.keys() & SIZES)
    for column in fields.get("sizes", ()):
        given |= dict.fromkeys(column.meaning.order)
    if not fields.keys().isdisjoint(WEIGHTS):
        given["weight"] = None
        if weight := read_weight(row, count, rows, usual):
            found["weight"] = weight
            if may_be_total(weight, count, usual) and weight[1] != (earlier and earlier.weight):
                raise each_or_all(row, weight[0], count)
    for name, (column, value) in found.items():
        if value != (earlier and getattr(earlier, name)):
            _require_enough(row, column, name, value, usual)
        given[name] = value
    return given


def _require_enough(row: Row, column: Column, name: str, value: float, usual: Category) -> None:
    """Catches a column whose header gives the wrong unit."""
    if (column.unit or column.units) and 0 < value < getattr(usual, name) / _FAR_TOO_SMALL[name]:
        unit = row.text(column.units) if column.units else column.unit
        said = f'"{short(row.text(column))}" in {unit} is far too little for category "{usual.id}"'
        raise row.error(column, f"{said}. Correct it, or its unit")
