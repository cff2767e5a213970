"""How a list was read and what it would change, so that a wrong reading stands out."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.voyage import Booking, Category, Voyage
from stowline.sheets.cargo_list import CargoList
from stowline.sheets.columns import MEASURES, SIZES, Column, label
from stowline.sheets.grid import as_text
from stowline.sheets.mapping import IGNORE, Mapping
from stowline.sheets.section import Section, short
from stowline.sheets.update import Update

_UNITS = {"length": "m", "weight": "t", "pressure": "t/m²"}
_NEW = ("category", "count", "load", "discharge", "weight", *SIZES)


class ColumnReading(Model):
    sheet: str | None = None
    header: str
    read_as: str | None = Field(None, description="Absent if the column is not read.")
    basis: Literal["header", "content", "mapping"]
    example: str


class FieldChange(Model):
    field: str
    before: str | None = Field(None, description="Absent in a new booking.")
    after: str


class Change(Model):
    id: str
    kind: Literal["new", "changed", "cancelled"]
    fields: list[FieldChange] = []


class Totals(Model):
    """Of the bookings that are not cancelled."""

    units: int
    tonnes: float
    dangerous_units: int


class Reading(Model):
    columns: list[ColumnReading]
    notes: list[str] = Field(description="What was assumed in reading.")
    mapping: Mapping = Field(description="The one given, over the one saved for these headers.")


class Preview(Reading):
    changes: list[Change]
    listed: Totals
    voyage_before: Totals
    voyage_after: Totals


def reading(found: CargoList) -> Reading:
    columns = [_column(section, column) for section in found.sections for column in section.columns]
    return Reading(columns=columns, notes=found.notes, mapping=found.mapping)


def preview(found: CargoList, voyage: Voyage, update: Update) -> Preview:
    usual = {category.id: category for category in voyage.categories}
    before = {booking.id: booking for booking in voyage.bookings}
    after = before | {booking.id: booking for booking in update.added + update.changed}
    changes = [_new(booking, usual) for booking in update.added]
    changes += [_changed(before[booking.id], booking, usual) for booking in update.changed]
    changes += [Change(id=name, kind="cancelled") for name in update.cancelled]
    for name in update.cancelled:
        del after[name]
    return Preview(
        **dict(reading(found)),
        changes=changes,
        listed=_totals(found.bookings, usual),
        voyage_before=_totals(voyage.bookings, usual),
        voyage_after=_totals(list(after.values()), usual),
    )


def _column(section: Section, column: Column) -> ColumnReading:
    read_as = IGNORE if column.ignored else column.field and label(column.field)
    read_as = "VGM" if (column.field, column.rank) == ("weight", 0) else read_as
    if unit := _UNITS.get(MEASURES.get(column.field or "", "")):
        read_as = f"{read_as} ({f'unit in {column.units.name}' if column.units else column.unit or unit})"
    example = short(as_text(next(iter(section.filled(column, 1).values()), "")))
    return ColumnReading(
        sheet=section.grid.sheet, header=column.name, read_as=read_as, basis=column.basis, example=example
    )


def _totals(bookings: list[Booking], usual: dict[str, Category]) -> Totals:
    live = [booking for booking in bookings if not booking.cancelled]
    return Totals(
        units=sum(booking.count for booking in live),
        tonnes=round(sum(booking.count * (booking.weight or usual[booking.category].weight) for booking in live), 3),
        dangerous_units=sum(booking.count for booking in live if booking.dangerous_goods),
    )


def _new(booking: Booking, usual: dict[str, Category]) -> Change:
    given = booking.model_fields_set - {"id"}
    names = [name for name in dict.fromkeys((*_NEW, *Booking.model_fields)) if name in given or name == "weight"]
    fields = [FieldChange(field=_name(name), after=_shown(booking, name, usual)) for name in names]
    return Change(id=booking.id, kind="new", fields=fields)


def _changed(before: Booking, after: Booking, usual: dict[str, Category]) -> Change:
    fields = [
        FieldChange(field=_name(name), before=_shown(before, name, usual), after=_shown(after, name, usual))
        for name in Booking.model_fields
        if getattr(before, name) != getattr(after, name)
    ]
    return Change(
        id=after.id, kind="cancelled" if after.cancelled and not before.cancelled else "changed", fields=fields
    )


def _name(field: str) -> str:
    return field.replace("_", " ")


def _shown(booking: Booking, name: str, usual: dict[str, Category]) -> str:
    value = getattr(booking, name)
    if value is None and (fallback := getattr(usual[booking.category], name, None)) is not None:
        return f"{_text(name, fallback)} (the category's)"
    return _text(name, value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 3):.12g} {_UNITS.get(MEASURES.get(name, ''), '')}".strip()
    if name == "dangerous_goods":
        value = [
            f"class {goods.class_}"
            + "".join(f" ({other})" for other in goods.subsidiary)
            + (f" UN {goods.un_number}" if goods.un_number else "")
            + ("" if goods.stowage == "either" else f" {_name(goods.stowage)}")
            for goods in value
        ]
    if isinstance(value, list) or value is None:
        return "; ".join(value[:10] + ["..."] * (len(value) > 10)) if value else "none"
    return str(value)
