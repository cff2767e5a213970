"""Lists that come from a maker's data on its vehicles, with many figures that are not the vehicle's own."""

from __future__ import annotations

import re

from stowline.domain.voyage import Category
from stowline.sheets.numbers import is_number
from stowline.sheets.questions import Notes
from stowline.sheets.reader.columns import SIZES, WEIGHTS, Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.remarks import find
from stowline.sheets.reader.section import Row, Section, short
from stowline.sheets.words.ports import is_port
from stowline.sheets.words.spelling import key
from stowline.sheets.words.vocabulary import meaning

_LIGHT = 3.5
"""Tonnes: the heaviest car or van."""
_A_CAR = 2.5
_PACKED = 1.1
"""A gross weight of no more than this many times the kerb weight is that of the vehicle as it is shipped."""
_KERB = 4
"""The rank of a kerb weight."""


def _names_vehicles(section: Section) -> bool:
    """By their model or VIN, as a maker does."""
    return any(
        column.meaning.terms & {"vin", "model"} or (column.field == "references" and column.basis == "content")
        for column in section.columns
    )


def is_vehicle_table(section: Section) -> bool:
    """It gives each vehicle's sizes and weight, so that its other figures are of engines, seats and the like."""
    fields = section.fields.keys()
    is_measured = ("sizes" in fields or fields >= set(SIZES)) and not fields.isdisjoint(WEIGHTS)
    return is_measured and (_names_vehicles(section) or any("part" in c.meaning.terms for c in section.columns))


def pass_over_specifications(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    """ "Drive type" over "4WD" is no fuel, "Class" over "compact" no hazard, and "Origin" over "Japan" no port."""
    for column, cells in ((column, cells) for column, cells in judged.items() if cells):
        terms = column.meaning.terms
        if column.field == "fuel":
            is_other = all(meaning("drive", c) or re.fullmatch(r"[\d.,]+ ?l?|[vil]-?\d\d?", c.lower()) for c in cells)
            is_other &= _names_vehicles(section) or not any(map(is_number, cells))
        elif column.field == "electric":  # a battery's capacity
            is_other = all(map(is_number, cells)) and not set(cells) <= {"0", "1"}
        elif column.field == "class" and terms == {"class"}:
            is_worded = not any(re.match(r"\W*\d", cell) or context.categories.named(cell)[0] for cell in cells)
            is_other = is_worded and is_vehicle_table(section) and not any(map(find, cells))
        elif column.field == "load" and terms == {"origin"}:
            is_other = is_vehicle_table(section) and not any(context.calls.knows(c) or is_port(key(c)) for c in cells)
        else:
            is_other = False
        if is_other:
            column.pass_over(harmless=True)


def _may_be_limit(column: Column, count: int) -> bool:
    """A gross weight, or a payload."""
    terms = column.meaning.terms
    if column.basis == "mapping" or terms & {"vgm", "actual", "booked", "cargo", "load"}:
        return False
    return "gross" in terms or column.field in ("overall weight", "net weight", *["total weight"] * (count == 1))


def pass_over_limits(row: Row, count: int, usual: Category, notes: Notes) -> None:
    """A car travels empty. Its gross vehicle weight and its payload are the most that it may weigh and carry."""
    columns = [column for name in WEIGHTS for column in row.fields.get(name, ())]
    if not (limits := [column for column in columns if _may_be_limit(column, count) and row.text(column)]):
        return
    rated = next((column for column in limits if column.meaning.terms >= {"gross", "vehicle"}), None)
    others = [column for column in columns if column not in limits and row.text(column)]
    empty = next((column for column in others if column.field == "tare" or column.rank == _KERB), None)
    if not (rated or empty):
        return
    is_new = _names_vehicles(row.section)
    own = row.number(empty or others[0]) if empty or others else None
    is_light = (own or usual.weight) <= _LIGHT and (usual.weight <= _A_CAR or (is_new and usual.length < 8))
    if own and is_light and any(not own <= (row.number(column) or 0) <= _PACKED * own for column in limits):
        row.fields = {name: [c for c in row.fields[name] if c not in limits] for name in row.fields}
        if empty and others == [empty]:
            row.fields |= {"tare": [], "weight": [empty]}
        notes.add("Taken as the most that a vehicle may weigh or carry, and not read", *(c.name for c in limits))
    elif rated and is_new and (not is_light if own else is_light) and others in ([], [empty]):
        cause = f'is "{short(row.text(rated))}" what the vehicle weighs, or the most that it may weigh?'
        raise row.error(rated, f'{cause} Name the column "Actual weight", or give the kerb weight and have it ignored')
