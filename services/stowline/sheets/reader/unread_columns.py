"""Refuse a list whose unread cells may hold something that bears on safety."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from stowline.domain.dangerous import division
from stowline.domain.voyage import Booking, Category
from stowline.sheets.grid import Cell, as_text, letters
from stowline.sheets.numbers import is_number, possible_numbers
from stowline.sheets.reader.columns import LONGEST_HEADER, SIZES, WEIGHTS, Column, tokens
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.figures import agree
from stowline.sheets.reader.notation import bare, classes_in, is_class, is_un_number
from stowline.sheets.reader.remarks import Finding, find
from stowline.sheets.reader.section import SAMPLE, Row, Section, is_blank, short
from stowline.sheets.reader.tags import split
from stowline.sheets.reader.vehicles import is_vehicle_table
from stowline.sheets.units import FACTORS, FOOT, INCH, POUND
from stowline.sheets.words.vocabulary import meaning

_WEIGHT_TERMS = {"weight", "vgm", "gross", "net", "tare", "kerb"}
_SIZE_TERMS = {*SIZES, "sizes", "lm", "oversize"}
_HAZARD_TERMS = {"hazard", "adr", "un"}
_WORDED = ("status", "load", "discharge", "route", "fuel", "tags", "id", "references")
"""The fields that are read even with other words round them."""
_OF_VEHICLES = {"9", "3166", "3171", "3556", "3557", "3558"}
"""The class and the UN numbers under which vehicles are declared."""
REMEDY = "Put it in a column of its own, or say in a mapping what it means"


@dataclass(frozen=True, slots=True)
class UnreadColumn:
    """What an unread column's header leaves open."""

    column: Column
    harmless: bool
    """It is about customers, models and the like, so only what is spelt out counts."""
    weight: bool
    size: bool
    hazard: bool
    limit: bool
    """A limit or a share, such as an axle load: of concern only where the figure itself is missing."""
    bare: bool
    """Even a bare number in it may be a weight or a size."""
    of_vehicle: bool
    """It is in a table of vehicles, where a figure below the vehicle's own is that of one of its parts."""


def unread_columns(section: Section) -> list[UnreadColumn]:
    """Also refuses a column that, as a whole, looks like classes, UN numbers or counts."""
    found, of_vehicles = [], is_vehicle_table(section)
    spare = [column for name in ("category", "references") for column in section.fields.get(name, [])[1:]]
    for column in section.unread + spare:
        if column.ignored or not (cells := list(section.filled(column).items())):
            continue
        terms, is_read = column.meaning.terms, bool(column.field)
        is_money = not FACTORS["money"].keys().isdisjoint(tokens(column.header[:LONGEST_HEADER]))
        harmless = (
            is_money or (bool(terms & {"other", "model"}) and "remarks" not in terms) or column.field == "references"
        )
        labels = bool(terms & {"no", "id", "ref", "axle"}) or _is_numbering([cell for _, cell in cells])
        weight = bool(terms & _WEIGHT_TERMS) or (column.unit in FACTORS["weight"] and not harmless)
        size = bool(terms & _SIZE_TERMS) or (column.unit in FACTORS["length"] and not harmless)
        warns = terms & _HAZARD_TERMS or any(f.kind == "hazard" for f in find(column.header[:LONGEST_HEADER]))
        hazard = (bool(warns) and not harmless) or "declared" in terms
        is_full = len(cells) == min(len(section.lines), SAMPLE)
        is_data = of_vehicles and is_full and not any(as_text(cell) in _OF_VEHICLES for _, cell in cells)
        if not (harmless or is_read or weight or size or is_data):
            _require_no_pattern(section, column, cells)
        # The figures of a substance, an engine or a boot are not the unit's.
        if section.of_substances or "part" in terms:
            harmless, weight, size = True, False, False
        if of_vehicles and not column.unit and (weight or size):  # It is in the unit of the vehicle's own figures.
            own = (c for c in section.columns if c.field in (WEIGHTS if weight else (*SIZES, "sizes")))
            column.unit = next((other.unit for other in own if other.unit), None)
        limit, is_bare = bool(terms & {"max", "axle"}), not (harmless or labels or is_read or is_data)
        found.append(UnreadColumn(column, harmless, weight, size, hazard, limit, is_bare, of_vehicles))
    return found


def _is_numbering(cells: list[Cell]) -> bool:
    texts = [as_text(cell).rstrip(".") for cell in cells]
    if not all(text.isascii() and text.isdecimal() and len(text) < 10 for text in texts):
        return False
    return (texts[0] == "1" or len(texts) > 2) and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _require_no_pattern(section: Section, column: Column, cells: list[tuple[int, Cell]]) -> None:
    texts = [as_text(cell) for _, cell in cells if meaning("answer", as_text(cell)) != "no"]
    if not texts or _is_numbering(list(texts)):
        return
    terms, is_sparse = column.meaning.terms, len(texts) < min(len(section.lines), SAMPLE)
    is_label = bool(terms & {"no", "id", "ref", "axle"}) and len(terms) > 1
    classes = [section.filled(other).keys() for other in section.fields.get("class", [])]
    beside_classes = any({line for line, _ in cells} <= lines for lines in classes)
    is_counted = "count" in section.fields or section.annex or section.of_substances
    divided = any(not text.isdecimal() for text in texts)
    if all(map(is_class, texts)) and (
        divided or (not (is_label or "axle" in terms) and (beside_classes or not classes))
    ):
        looks = "hazard classes"
    elif all(map(is_un_number, texts)) and (is_sparse or not is_label) and "un_number" not in section.fields:
        looks = "UN numbers or weights"
    elif (
        all(re.fullmatch(r"\d{1,3}", text) for text in texts) and terms <= {"?", "filler", "no"} and set(texts) != {"1"}
    ):
        looks = "counts, weights or sizes" if not is_counted else ""
    else:
        looks = ""
    if looks:
        cause = f'this column is not read, but "{short(texts[0])}" and the rest of it look like {looks}'
        raise section.error(cells[0][0], column, f"{cause}. Rename it, or say in a mapping what it holds")


def require_nothing_missed(row: Row, open_columns: list[UnreadColumn], booking: Booking, usual: Category) -> None:
    is_sized = booking.length or booking.width or booking.height
    if open_columns:
        booking, usual = _as_listed(row, booking, usual)
    for unread in open_columns:
        cell = row.raw(unread.column)
        if is_blank(cell) or (row.faults and "date" in row.faults.get(unread.column.index, "") and not unread.hazard):
            continue
        if looks := _looks_like(cell, unread, booking, usual):
            cause = f'"{short(as_text(cell))}" is not read, but looks like {looks}'
            raise row.error(unread.column, f"{cause}. {REMEDY}", as_text(cell), ("",))
    for index, text in row.section.grid.comments.get(row.index, {}).items():
        if looks := next(missed(find(text), booking, usual), None):
            cause = f'the comment "{short(text)}" in column {letters(index)} is not read, but looks like {looks}'
            raise row.error(None, f"{cause}. Put it in a column of its own, or delete it")
    for column in row.fields.get("oversize", ()):
        if row.answer(column) and not is_sized:
            raise row.error(column, "the unit is out of gauge, and has no sizes. Give its length, width and height")


def require_no_aside(row: Row, booking: Booking, context: Context) -> None:
    """ "Confirmed, ADR class 3" is read as a status, and the rest of it must not be lost."""
    usual = context.categories.by_id[booking.category]
    for field in _WORDED:
        for column in row.fields.get(field, ()):
            said = text = as_text(row.raw(column))
            if field in ("id", "references"):  # "UN 1203" may be a plate.
                said = text.partition("(")[2]
            if not said or not (found := find(said)):
                continue
            if field == "tags":
                found = tuple(f for tag in split(said) if tag not in context.used_tags for f in find(tag))
            elif text in context.calls.choices or text in context.bookings or text in context.owners:
                continue
            # A fuel of "2.0 T petrol" is an engine.
            found = tuple(
                f for f in found if f.kind != "cancellation" and (f.named or field != "fuel" or not f.figures)
            )
            if looks := next(missed(found, booking, usual), None):
                raise row.error(column, f'a part of "{short(text)}" looks like {looks}. {REMEDY}', text)


def _as_listed(row: Row, booking: Booking, usual: Category) -> tuple[Booking, Category]:
    """A figure that the booking had before is no more the row's own than the category's is."""
    sources: dict[str, tuple[str, ...]] = {
        "weight": WEIGHTS,
        "length": ("length", "sizes", "lane metres"),
        "width": ("width", "sizes"),
    }
    sources["height"] = ("height", "sizes")
    kept = {
        name: own for name in sources if (own := getattr(booking, name)) and row.fields.keys().isdisjoint(sources[name])
    }
    return (booking.model_copy(update=dict.fromkeys(kept)), usual.model_copy(update=kept)) if kept else (booking, usual)


def _looks_like(cell: Cell, unread: UnreadColumn, booking: Booking, usual: Category) -> str | None:
    text = as_text(cell)
    if unread.hazard and meaning("answer", text) != "no":
        known = {h for goods in booking.dangerous_goods for h in (goods.class_, goods.un_number, *goods.subsidiary)}
        is_goods = "declared" not in unread.column.meaning.terms and (is_class(text) or is_un_number(text))
        if not booking.dangerous_goods or (is_goods and text not in known):
            return "a mark of dangerous goods, which the row gives no class for"
    if not is_number(cell):
        findings = find(text)
        if not unread.harmless and re.fullmatch(r"\d(?:\.\d)?(?: ?[+(] ?\d(?:\.\d)?\)?)+", text) and is_class(text):
            findings += tuple(Finding("hazard class", name) for name in classes_in(bare(text)))
        if not findings and not unread.size:
            return None
        found = [finding for finding in findings if finding.named or not unread.harmless]
        if "part" in unread.column.meaning.terms or unread.of_vehicle:
            found = [finding for finding in found if not _is_of_a_part(finding, unread, booking)]
        if unread.limit:
            found = [finding for finding in found if not _has_own(finding.kind, booking)]
        if unread.size and meaning("answer", text) == "yes" and not _has_own("size", booking):
            return "a mark of a size, which the row does not give"
        return next(missed(found, booking, usual), None)
    numbers = possible_numbers(cell) - {0}
    if unread.weight or unread.size:
        return _in_named_column(numbers, unread, booking, usual)
    if unread.bare and is_class(text) and not text.isdecimal() and not booking.dangerous_goods:
        return "a hazard class"
    return _in_any_unit(numbers, booking, usual) if unread.bare else None


def _is_of_a_part(finding: Finding, unread: UnreadColumn, booking: Booking) -> bool:
    if finding.kind not in ("weight", "size") or "part" in unread.column.meaning.terms:
        return finding.kind in ("weight", "size")
    is_titled = unread.weight or unread.size or not (finding.named or "remarks" in unread.column.meaning.terms)
    return is_titled and _is_below_own(finding.kind, min(finding.figures, default=math.inf), unread, booking)


def _is_below_own(kind: str, figure: float, unread: UnreadColumn, booking: Booking) -> bool:
    """It is less than the row's own figure of the same name: "load length" beside "length"."""
    terms = unread.column.meaning.terms
    names = ["weight"] if kind == "weight" else [name for name in SIZES if name in terms] or ["length"]
    is_qualified = kind == "size" and terms & set(SIZES) and terms & {"?", "other", "load"}
    return bool(unread.of_vehicle or is_qualified) and all(figure < (getattr(booking, name) or 0) for name in names)


def _has_own(kind: str, booking: Booking) -> bool:
    return bool(booking.weight) if kind == "weight" else kind == "size" and any(getattr(booking, s) for s in SIZES)


def _known(kind: str, booking: Booking, usual: Category) -> list[float]:
    """The figures that will be planned with."""
    each = [getattr(booking, name) or getattr(usual, name) for name in (("weight",) if kind == "weight" else SIZES)]
    return [*each, each[0] * booking.count]


def missed(
    found: list[Finding] | tuple[Finding, ...], booking: Booking | None, usual: Category | None
) -> Iterator[str]:
    """What these findings look like, for each that the booking does not already hold."""
    goods = booking.dangerous_goods if booking else []
    for finding in found:
        if finding.kind in ("weight", "size") and booking and usual:
            known = _known(finding.kind, booking, usual)
            same = any(agree(figure, other) for figure in finding.figures for other in known)
            # "12 t of steel" is a part of the weight that the row gives.
            part = finding.kind == "weight" and not finding.named and min(finding.figures, default=0) < known[0]
            if not same and not (_has_own(finding.kind, booking) and (part or not finding.figures)):
                yield f"a {finding.kind} that differs from the one read"
        elif finding.kind == "UN number":
            if finding.text not in [entry.un_number for entry in goods]:
                yield "a UN number"
        elif finding.kind == "hazard class":
            hazards = [division(name) for entry in goods for name in (entry.class_, *entry.subsidiary)]
            if not any(name.startswith(division(finding.text)) for name in hazards):
                yield "a hazard class"
        elif finding.kind == "hazard":
            if not goods:
                yield "a mark of dangerous goods, which the row gives no class for"
        elif finding.kind not in ("reefer", "electric"):
            yield f"a {finding.kind}"


def _in_named_column(numbers: set[float], unread: UnreadColumn, booking: Booking, usual: Category) -> str | None:
    kind = "weight" if unread.weight else "size"
    factors = FACTORS["weight" if unread.weight else "length"]
    scales = [factors[unit]] if (unit := unread.column.unit or "") in factors else set(factors.values())
    figures, known = [number * scale for number in numbers for scale in scales], _known(kind, booking, usual)
    # In some unit or other, most figures agree with one of the category's.
    comparable = len(scales) == 1 or _has_own(kind, booking)
    if not numbers or (comparable and any(agree(figure, other) for figure in figures for other in known)):
        return None
    if _is_below_own(kind, max(figures), unread, booking):
        return None
    is_part = unread.weight and not any(known[0] / 2 <= figure <= 10 * known[0] for figure in figures)
    return None if _has_own(kind, booking) and (unread.limit or is_part) else f"a {kind} that differs from the one read"


def _in_any_unit(numbers: set[float], booking: Booking, usual: Category) -> str | None:
    """Where the row gives the figure, only a greater one is of concern."""
    numbers = {number for number in numbers if number >= 10 or not number.is_integer()}
    spans: list[tuple[str, tuple[float, ...], float, float]] = [("weight", (1, 0.001, POUND), 0.25, 3.0)]
    spans += [(name, (1, 0.01, 0.001), 0.6, 1.7) for name in SIZES]
    spans += [(name, (FOOT, INCH), 0.8, 1.3) for name in SIZES if not getattr(booking, name)]
    found = None
    for name, scales, least, greatest in spans:
        own = getattr(booking, name)
        for share in (number * scale / (own or getattr(usual, name)) for number in numbers for scale in scales):
            if own and (agree(share, 1) or agree(share, booking.count)):
                return None
            if (1 if own else least) <= share <= greatest:
                found = found or ("a weight" if name == "weight" else "a size")
    return found
