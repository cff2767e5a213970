"""A row's weight and sizes, from whichever of its columns give them."""

from __future__ import annotations

import re
from itertools import pairwise

from stowline.domain.voyage import Category
from stowline.sheets.numbers import split_sizes
from stowline.sheets.reader.columns import SIZES, WEIGHTS, Column
from stowline.sheets.reader.section import Row, short
from stowline.sheets.units import FOOT
from stowline.sheets.words.vocabulary import meaning

Figure = tuple[Column, float]
_ROUNDING = 0.02
_LIKELY = (0.45, 2.5)
"""A unit's own weight or length, as a share of its category's."""
_ANOTHER_UNIT = 5
"""Weights this many times apart are not an estimate and its correction."""


def agree(one: float, other: float) -> bool:
    return abs(one - other) <= _ROUNDING * max(one, other) + 0.005


def _is_likely(figure: float, usual: float) -> bool:
    return _LIKELY[0] <= figure / usual <= _LIKELY[1]


def _contradiction(row: Row, column: Column, other: Column, how: str = "") -> Exception:
    cause = f'"{short(row.text(column))}" contradicts "{short(row.text(other))}" in {other}{how}'
    return row.error(column, f"{cause}. Correct one of them")


def figures(row: Row, field: str) -> list[Figure]:
    """By rank. Those of one rank must agree. A zero beside another figure stands for a blank."""
    columns = row.fields.get(field)
    if not columns:
        return []
    if len(columns) == 1:
        value = row.number(columns[0])
        return [] if value is None else [(columns[0], value)]
    # "TBA" under VGM leaves the booked weight.
    columns = [
        c for c in columns if (text := row.text(c)) and not (text[0].isalpha() and meaning("figure", text))
    ] or columns
    found = [(column, value) for column in columns if (value := row.number(column)) is not None]
    if len(found) == 2 and (found[0][0].unit, found[1][0].unit) == ("ft", "in") and found[1][1] < FOOT:
        return [(found[0][0], round(found[0][1] + found[1][1], 9))]  # feet in one column, and inches in the next
    if len(found) > 1:
        found = [figure for figure in found if figure[1]] or found
        # A van's "cargo length" is that of its inside. A load that is larger than its trailer is a contradiction.
        greatest = max(value for _, value in found)
        found = [
            one for one in found if one[1] == greatest or field not in SIZES or "cargo" not in one[0].meaning.terms
        ]
        found.sort(key=lambda figure: (figure[0].rank, (figure[0].unit or "")[:2] in ("lb", "po", "ft", "fe", "in")))
        for (column, value), (other, second) in pairwise(found):
            if other.rank == column.rank and not agree(value, second):
                raise _contradiction(row, other, column)
    return found


def figure(row: Row, field: str) -> float | None:
    found = figures(row, field)
    return found[0][1] if found else None


def read_sizes(row: Row) -> dict[str, Figure]:
    sizes = {name: found[0] for name in SIZES if name in row.fields and (found := figures(row, name))}
    for column, text in row.all("sizes"):
        for name, value in _split(row, column, text).items():
            if not agree(value, sizes.setdefault(name, (column, value))[1]):
                raise _contradiction(row, column, sizes[name][0])
    return sizes


def _split(row: Row, column: Column, text: str) -> dict[str, float]:
    parts, order = split_sizes(text[:100]), column.meaning.order
    initials = [re.match(r"([lwbh])[ :=.]*(?=\d)", part) for part in parts]
    if all(initials):  # "L 15.2 x H 4.4"
        order = tuple(SIZES["lwh".index(mark[1].replace("b", "w"))] for mark in initials if mark)
        parts = [part[mark.end() :] for part, mark in zip(parts, initials, strict=True) if mark]
    elif len(parts) == 1 and re.fullmatch(r"\d\d ?(ft|')", parts[0]):  # a size of 45 ft is a length
        order = ("length",)
    if len(parts) != len(set(order)) or not all(parts):
        raise row.error(column, f'"{short(text)}" is not {" x ".join(order)}. Write each, parted by "x"', text)
    sizes = {name: row.number(column, part) or 0.0 for name, part in zip(order, parts, strict=True)}
    if sizes.get("width", 0) > sizes.get("length", 1e9):
        raise row.error(column, f'"{short(text)}" is wider than it is long. Write it as {" x ".join(order)}', text)
    return sizes


def lane_length(row: Row, sizes: dict[str, Figure], count: int, usual: Category | None) -> Figure | None:
    """Lane metres are a unit's or the whole row's, rounded up, and doubled for a unit that takes two lanes."""
    found = figures(row, "lane metres")
    if not found or not found[0][1]:
        return None
    column, metres = found[0]
    terms = column.meaning.terms
    readings = (
        {metres / count} if "total" in terms else {metres} if terms & {"each", "unit"} else {metres, metres / count}
    )
    if "length" in sizes:
        length, is_wide = sizes["length"][1], "width" in sizes and sizes["width"][1] > 2.6
        if not is_wide and min(readings) > 1.1 * length + 1:
            raise _contradiction(row, column, sizes["length"][0])
        return None
    likely = [reading for reading in readings if usual is None or 0.55 <= reading / usual.length <= 1.8]
    if len(likely) != 1:
        choice = " or ".join(f"{reading:g}" for reading in sorted(readings))
        raise row.error(column, f'is a unit {choice} m long? Give its length in a column "Length (m)"')
    return column, round(likely[0], 9)


def read_weight(row: Row, count: int, rows: int, usual: Category) -> Figure | None:
    """Of one unit. `rows` is how many the booking has, over which a total may be repeated."""
    own = figures(row, "weight")
    if len(own) == 1 and row.fields.keys().isdisjoint(WEIGHTS[1:]):
        return own[0]
    for column, value in own[1:]:
        if column.rank < 4 and max(value, own[0][1]) > _ANOTHER_UNIT * min(value, own[0][1]):
            raise _contradiction(row, column, own[0][0])
    total, overall, parts = _first(row, "total weight"), _first(row, "overall weight"), _parts(row, usual, bool(own))
    if own and own[0][0].rank == 4 and (parts or overall):  # a kerb weight leaves out the load
        own = [] if parts or count == 1 else own
    if own and own[0][1]:
        _require_agreement(row, own, total or overall, count, rows)
        return own[0]
    if whole := total or overall:
        return whole[0], _share(row, whole, count, rows, usual)
    return parts or (own[0] if own else None)


def _first(row: Row, field: str) -> Figure | None:
    return next((found for found in figures(row, field) if found[1]), None)


def _parts(row: Row, usual: Category, has_gross: bool) -> Figure | None:
    """The tare and the load together."""
    tare, net = _first(row, "tare"), next(iter(figures(row, "net weight")), None)
    tare = tare or next((found for found in figures(row, "weight") if found[0].rank == 4 and net), None)
    if tare and net:
        return net[0], round(tare[1] + net[1], 9)
    if has_gross or _first(row, "total weight") or _first(row, "overall weight"):
        return None
    if tare and tare[1] >= 0.5 * usual.weight:  # a vehicle that travels empty
        return tare
    if alone := tare or net:
        cause = f'"{row.text(alone[0])}" is only the weight of the {"empty unit" if tare else "load"}'
        raise row.error(alone[0], f"{cause}. Give the gross weight, or both the tare and the load")
    return None


def _require_agreement(row: Row, own: list[Figure], whole: Figure | None, count: int, rows: int) -> None:
    column, weight = own[0]
    if whole and count:
        each = whole[0].field == "overall weight" and any(agree(value, whole[1]) for _, value in own)
        summed = rows > 1 and whole[1] > weight
        if not (each or summed or any(agree(value * count, whole[1]) for _, value in own)):
            raise _contradiction(row, whole[0], column, f", for {count} units" if count > 1 else "")
    tare, net = _first(row, "tare"), _first(row, "net weight")
    parts = sum(part[1] for part in (tare, net) if part)
    heaviest = max(value for _, value in own)
    if (part := net or tare) and parts > heaviest and not agree(parts, heaviest):
        raise _contradiction(row, part[0], column, ", which must include the tare and the load")


def _share(row: Row, whole: Figure, count: int, rows: int, usual: Category) -> float:
    """In several languages one word means both a unit's gross weight and a row's total."""
    column, weight = whole
    each = round(weight / max(count, 1), 9)
    if count == 1 and rows > 1 and not _is_likely(weight, usual.weight) and _is_likely(weight / rows, usual.weight):
        raise each_or_all(row, column, rows)
    if count <= 1 or column.basis == "mapping":
        return each
    likely = [value for value in (each, weight) if 0.45 <= value / usual.weight <= 2.2]
    if column.field == "overall weight" and len(likely) == 1:
        return likely[0]
    if column.field == "overall weight" or (likely == [weight] and each < usual.weight / 4):
        raise each_or_all(row, column, count)
    return each


def may_be_total(weight: Figure, count: int, usual: Category) -> bool:
    column, value = weight
    said = column.field != "weight" or column.basis == "mapping" or column.meaning.terms & {"each", "unit"}
    return count > 1 and not said and value > _LIKELY[1] * usual.weight and _is_likely(value / count, usual.weight)


def each_or_all(row: Row, column: Column, count: int) -> Exception:
    cause = f'is "{row.text(column)}" the weight of one unit, or of all {count}?'
    return row.error(column, f'{cause} Name the column "Unit weight" or "Total weight", with its unit')
