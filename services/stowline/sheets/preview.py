"""How a list was read and what it would change, so that a wrong reading stands out."""

from __future__ import annotations

from itertools import chain, islice
from typing import Any, Literal

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.voyage import Booking, Category, Voyage
from stowline.sheets.cargo_list import CargoList
from stowline.sheets.reader.column_reading import ColumnReading
from stowline.sheets.reader.columns import MEASURES, SIZES
from stowline.sheets.reader.mapping import Mapping
from stowline.sheets.units import BASE_UNITS
from stowline.sheets.update import Update

_NEW = ("category", "count", "load", "discharge", "weight", *SIZES)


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
    changes: list[Change] = Field(description="Over HTTP, the first thousand.")
    listed: Totals
    voyage_before: Totals
    voyage_after: Totals


def reading(found: CargoList) -> Reading:
    return Reading(columns=found.columns, notes=found.notes, mapping=found.mapping)


def preview(found: CargoList, voyage: Voyage, update: Update, most: int | None = None) -> Preview:
    """At `most` this many changes. Those to bookings that exist come first, since a wrong one loses something."""
    usual = {category.id: category for category in voyage.categories}
    before = {booking.id: booking for booking in voyage.bookings}
    after = before | {booking.id: booking for booking in update.added + update.changed}
    changes = chain(
        (_changed(before[booking.id], booking, usual) for booking in update.changed),
        (Change(id=name, kind="cancelled") for name in update.cancelled),
        (_new(booking, usual) for booking in update.added),
    )
    for name in update.cancelled:
        del after[name]
    return Preview(
        **dict(reading(found)),
        changes=list(islice(changes, most)),
        listed=totals(found.bookings, voyage),
        voyage_before=totals(voyage.bookings, voyage),
        voyage_after=totals(list(after.values()), voyage),
    )


def totals(bookings: list[Booking], voyage: Voyage) -> Totals:
    usual = {category.id: category for category in voyage.categories}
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
    return Change(id=after.id, kind="changed", fields=fields)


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
        return f"{round(value, 3):.12g} {BASE_UNITS.get(MEASURES.get(name, ''), '')}".strip()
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
