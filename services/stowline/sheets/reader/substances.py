"""What a row with dangerous goods is about: a unit, or a substance in a unit.

A declaration has a "gross mass" and a "quantity" too, but they are those of the packages.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from stowline.domain.voyage import Booking, Category
from stowline.sheets.grid import as_text
from stowline.sheets.numbers import has_unit, is_number
from stowline.sheets.questions import Notes, Unclear
from stowline.sheets.reader.columns import DETAILS, MEASURES, OF_SUBSTANCE, Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.declaration import read_declarations
from stowline.sheets.reader.details import kilograms
from stowline.sheets.reader.section import Row, Section, is_blank, short
from stowline.sheets.reader.titles import is_titled_dangerous
from stowline.sheets.units import FACTORS, LITRES, unit_key
from stowline.sheets.words.spelling import key, words
from stowline.sheets.words.vocabulary import meaning

_LEAST_TARE = 0.2
"""No empty unit weighs less than this share of what its category does."""
_LEAST_LIKELY = 0.45
_OF_THE_UNIT = {"vgm", "actual", "kerb", "unit", "vehicle", "trailer"}
_CLASSING = ("class", "un_number", "labels")


def is_package(text: str) -> bool:
    """ "Drums", "12 steel drums"."""
    return any(meaning("package", word) for word in words(text[:80]))


def settle_subject(section: Section, context: Context) -> None:
    """Takes from the unit the columns that are about its goods."""
    if section.fields.keys().isdisjoint(_CLASSING):
        return
    before = {column: column.field for column in section.columns}
    _Subject(section, context).settle()
    section.sort_columns()
    if moved := [c.name for c, field in before.items() if field != c.field and field not in (None, *DETAILS)]:
        context.notes.add("Taken to be about the goods inside a unit, and not the unit itself", *moved)
    for column in (column for name in ("net_kg", "goods weight") for column in section.fields.get(name, ())):
        if not (column.unit or column.units or "count" in column.meaning.terms):
            column.unit = "kg"
            if not all(map(has_unit, section.filled(column).values())):
                context.notes.add("No unit is given, and a substance's mass is taken in kilograms", column.name)


class _Subject:
    def __init__(self, section: Section, context: Context) -> None:
        self.section, self.context, fields = section, context, section.fields
        self.classing = [column for name in _CLASSING for column in fields.get(name, ())]
        self.first = min(column.index for column in self.classing + fields.get("name", []))
        self.has_category = "category" in fields or bool(section.category)
        self.is_titled = is_titled_dangerous(section)
        self.is_detailed = self.is_declared = False
        """It describes its goods as a declaration does; and it does so, or names substances and no categories."""
        self.weighing: list[Column] = []
        """The columns that are known to give the unit's weight."""

    def settle(self) -> None:
        section = self.section
        for column in section.columns:
            if column.field in ("packages", "net_kg", "goods weight") and not self._is_only_beside_goods(column):
                column.pass_over()
        section.sort_columns()
        fields = section.fields
        self.is_detailed = self.is_titled or not fields.keys().isdisjoint(DETAILS) or self._has_declarations()
        self.is_declared = self.is_detailed or (not self.has_category and "un_number" in fields)
        weights = [column for name in ("weight", "total weight", "overall weight") for column in fields.get(name, ())]
        has_gross = False
        for column in sorted(weights, key=lambda column: (self._is_open(column), column.index)):
            if self._is_open(column) and (section.annex or self._weighs_goods(column)):
                column.read_as("goods weight")
                has_gross = True
            else:
                self.weighing.append(column)
        self._settle_parts(has_gross=has_gross)
        for column in fields.get("count", ()):
            if self._is_open(column) and (section.annex or self._counts_goods(column, has_gross=has_gross)):
                self._take_quantity(column)
        for column in section.columns:
            is_quantity = not column.field and "count" in column.meaning.terms and self._is_suspect(column)
            is_figure = column.field in (*MEASURES, "category", "temperature") and column.field not in OF_SUBSTANCE
            if (is_quantity and self.is_declared and self._is_open(column)) or (
                section.annex and is_figure and column.basis != "mapping" and column not in self.weighing
            ):
                column.pass_over(harmless=True)
        section.of_substances = section.annex or (self.is_declared and not self.has_category and not self.weighing)

    def _has_declarations(self) -> bool:
        cells = (as_text(cell) for column in self.classing for cell in self.section.filled(column, 20).values())
        return any("name" in each.details for cell in cells for each in read_declarations(cell[:2000]) or ())

    def _settle_parts(self, *, has_gross: bool) -> None:
        """A tare and a net weight make a unit's weight, unless the net weight is that of one substance."""
        tares = self.section.fields.get("tare", [])
        for column in filter(self._is_open, self.section.fields.get("net weight", ())):
            is_suspect = self._is_suspect(column) or (self.is_declared and not self.has_category)
            if self.section.annex or has_gross or (is_suspect and not tares):
                is_of_goods = True
            else:
                is_of_goods = is_suspect and self.is_declared and not self.weighing and self._is_a_part(column, tares)
            if is_of_goods:
                column.read_as("net_kg" if "net" in column.meaning.terms else "goods weight")
                has_gross = True
        for column in tares if has_gross and not self.weighing else ():
            column.pass_over(harmless=True)

    def _is_a_part(self, net: Column, tares: list[Column]) -> bool:
        """With the tare, it falls far short of what the unit is booked at."""
        return self._differs_in_a_unit(net) or any(
            self._leaves_room(row, figure + (self._tonnes(row, tares[0]) or 0)) for row, figure in self._figures(net)
        )

    def _has_goods(self, line: int) -> bool:
        cells = (self.section.grid.cell(line, column.index) for column in self.classing)
        return any(not is_blank(cell) and meaning("answer", as_text(cell)) != "no" for cell in cells)

    @cached_property
    def _lines_without_goods(self) -> list[int]:
        return [line for line in self.section.lines if not self._has_goods(line)]

    def _is_only_beside_goods(self, column: Column) -> bool:
        cell = self.section.grid.cell
        return column.basis == "mapping" or all(
            is_blank(own := cell(line, column.index)) or own in (0, "0") for line in self._lines_without_goods
        )

    def _is_open(self, column: Column) -> bool:
        """Neither its header, a mapping nor a row without dangerous goods shows that it is about the unit."""
        is_said = column.basis == "mapping" or column.meaning.terms & _OF_THE_UNIT or key(column.header) == "count"
        is_filled = self.section.filled(column, 1) or self.section.annex or not self.has_category
        return not is_said and bool(is_filled) and (self.section.annex or self._is_only_beside_goods(column))

    def _is_behind(self, column: Column) -> bool:
        """Forms give the unit first, and then its goods."""
        return column.index > self.first or (self.is_titled and not self.has_category)

    def _is_suspect(self, column: Column) -> bool:
        return self._is_behind(column) or (self.is_detailed and not self.has_category)

    def _weighs_goods(self, column: Column) -> bool:
        is_suspect = self._is_suspect(column)
        if (is_suspect or not self.has_category) and self._differs_in_a_unit(column):
            return True
        figures = [(row, figure) for row, figure in self._figures(column) if figure != self._booked_weight(row)]
        is_light = (row for row, figure in figures if self._has_no_tare(row, figure))
        if any(is_suspect or not self.has_category or self._booked_weight(row) for row in is_light):
            return True
        if self.is_detailed and not self.has_category and self._is_behind(column):
            return True
        rooms = [self._leaves_room(row, figure) for row, figure in figures] if is_suspect else []
        if self.is_declared and rooms and all(rooms):
            return True
        for (row, figure), has_room in zip(figures, rooms, strict=False):
            if self.is_declared and (has_room or figure < _LEAST_LIKELY * self._usual(row)):
                cause = f'is "{short(row.text(column))}" the weight of the unit, or of its dangerous goods?'
                raise row.error(column, f'{cause} Name the column "Unit weight" or "DG weight", with its unit')
        if rooms and (self.is_declared or any(rooms)):
            self.context.notes.add("Taken to be the weight of the whole unit, and not of its goods", column.name)
        return False

    def _has_no_tare(self, row: Row, gross: float) -> bool:
        """It is too light for a unit, or too little above the net weight."""
        nets = self.section.fields.get("net weight", [])
        net = (nets and self._tonnes(row, nets[0])) or 0
        return gross - net < _LEAST_TARE * self._usual(row) and (net < gross or self.is_declared)

    def _booked_weight(self, row: Row) -> float | None:
        return booking.weight if (booking := self._booking(row)) else None

    def _leaves_room(self, row: Row, figure: float) -> bool:
        """The unit is known to weigh more than this and its own tare."""
        own = next(filter(None, (self._tonnes(row, column) for column in self.weighing)), self._booked_weight(row))
        return bool(own and figure + _LEAST_TARE * self._usual(row) <= own)

    def _counts_goods(self, column: Column, *, has_gross: bool) -> bool:
        section = self.section
        cells = [as_text(cell) for cell in section.filled(column).values()]
        beside = [c for c in section.columns if c.index == column.index + 1 and c.field != "weight unit"]
        if any(map(names_contents, cells)) or any(self._holds_kinds(other) for other in beside):
            return True
        if not self._is_suspect(column):
            return self.is_declared and not self.has_category and self._differs_in_a_unit(column)
        if self._differs_in_a_unit(column) or any(map(self._holds_kinds, section.fields.get("packages", ()))):
            return True
        rows = [Row(section, line) for line in section.filled(column, len(section.lines))]
        others = [row for row in rows if as_text(row.raw(column)) != str(getattr(self._booking(row), "count", 1))]
        if not others or not (self.is_declared or has_gross or "un_number" in section.fields):
            return False
        if has_gross or not self.has_category or all(self._booking(row) or self._has_one_plate(row) for row in others):
            return True
        if not self.is_declared:
            return False
        cause = f'is "{short(others[0].text(column))}" the number of units, or of packages?'
        raise others[0].error(column, f'{cause} Name the column "Vehicle count" or "Packages"')

    def _has_one_plate(self, row: Row) -> bool:
        """And its booking has no further rows, beside each of which a count may be repeated."""
        return bool(said := _raw(row, "references")) and len(said) < 12 and self._rows[_raw(row, "id")] == 1

    @cached_property
    def _rows(self) -> Counter[str]:
        return Counter(_raw(Row(self.section, line), "id") for line in self.section.lines)

    def _holds_kinds(self, column: Column) -> bool:
        """Of packages, or units of measure, with no numbers of their own."""
        cells = [as_text(cell) for cell in self.section.filled(column).values()]
        is_kind = (lambda cell: True) if column.field == "packages" else names_contents
        return bool(cells) and all(not cell.split()[0].isdecimal() and is_kind(cell) for cell in cells)

    def _take_quantity(self, column: Column) -> None:
        cells = [as_text(cell) for cell in self.section.filled(column).values()]
        kinds = self.section.fields.get("packages", [])
        measured = [c for c in self.section.unread if c.index == column.index + 1 and self._holds_kinds(c)]
        if any(unit_key(word) in FACTORS["weight"] for cell in cells for word in cell.split()[1:]):
            column.read_as("net_kg")
        elif any(map(is_package, cells)) or (
            kinds and all(map(self._holds_kinds, kinds)) and all(map(is_number, cells)) and not measured
        ):
            column.read_as("packages")
        else:
            column.pass_over(harmless=True)

    def _differs_in_a_unit(self, column: Column) -> bool:
        seen: dict[tuple[str, str], object] = {}
        unit = "", ""
        for row in (Row(self.section, line) for line in self.section.lines):
            name, plate = _raw(row, "id"), _raw(row, "references")
            unit = (name or unit[0], plate) if plate or name not in ("", unit[0]) else unit
            if not row.struck and not is_blank(cell := row.raw(column)) and seen.setdefault(unit, cell) != cell:
                return True
        return False

    def _figures(self, column: Column) -> Iterator[tuple[Row, float]]:
        rows = (Row(self.section, line) for line in self.section.filled(column, len(self.section.lines)))
        return ((row, figure) for row in rows if not row.struck and (figure := self._tonnes(row, column)))

    def _tonnes(self, row: Row, column: Column) -> float | None:
        with suppress(Unclear):  # It is asked about when the row is read.
            figure = row.number(column)
            is_bare = not (column.unit or column.units or has_unit(row.raw(column)))
            return figure / 1000 if figure and is_bare and figure > 5 * max(self._usual(row), 20) else figure
        return None

    def _booking(self, row: Row) -> Booking | None:
        plates = [as_text(row.raw(column)) for column in row.fields.get("references", ())]
        names = [_raw(row, "id")] if _raw(row, "id") else [self.context.owner(plate) or plate for plate in plates]
        return next(filter(None, map(self.context.bookings.get, names)), None)

    def _usual(self, row: Row) -> float:
        """The weight of its category, or of the lightest."""
        known, booking = self.context.categories, self._booking(row)
        names = known.named(_raw(row, "category"))[0] or ([booking.category] if booking else known.by_id)
        return min(known.by_id[name].weight for name in names)


def _raw(row: Row, field: str) -> str:
    return next((as_text(cell) for column in row.fields.get(field, ()) if not is_blank(cell := row.raw(column))), "")


def names_contents(text: str) -> bool:
    """ "200 L", "kg", "12 drums"."""
    unit = unit_key(text.lstrip("0123456789., "))
    return is_package(text) or unit in FACTORS["weight"] or unit in LITRES


def require_room(rows: list[Row], booking: Booking, usual: Category, notes: Notes) -> None:
    """Goods that outweigh their unit show that one of the two figures is wrong."""
    masses = {
        (kilograms(row, column) or 0) / 1000: (row, column)
        for row in rows
        for column in (row.fields.get("goods weight") or row.fields.get("net_kg", []))[:1]
    }
    if (goods := sum(masses)) > 1.02 * booking.count * (booking.weight or usual.weight):
        row, column = masses[max(masses)]
        if booking.weight:
            cause = f'the goods of "{booking.id}" weigh {goods:g} t, and the unit with them only {booking.weight:g} t'
            raise row.error(column, f'{cause}. Correct one of them; a column "Unit weight" gives the unit\'s')
        notes.add("Their goods alone outweigh the category's weight, which is planned with. Give their own", booking.id)
