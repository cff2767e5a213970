"""How a list was read and what it would change, so that a wrong reading stands out."""

from __future__ import annotations

from itertools import chain, islice
from typing import Any, Literal

from pydantic import Field

from stowline.domain.base import Model
from stowline.domain.voyage import Booking, Category, DangerousGoods, Voyage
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


class Loss(Model):
    """A booking that is cancelled, or keeps fewer units."""

    id: str
    units: int = Field(description="How many it loses.")
    left: int
    contracted: bool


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
    losses: list[Loss] = Field(description="All of them. A unit that only changes its booking is not lost.")
    listed: Totals = Field(description="Of the units that the list names.")
    unlisted: Totals = Field(description="Of the other units that stay booked.")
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
    named = {booking.id: booking.count - found.unlisted.get(booking.id, 0) for booking in found.bookings}
    rest = {name: booking.count - named.get(name, 0) for name, booking in after.items()}
    return Preview(
        **dict(reading(found)),
        changes=list(islice(changes, most)),
        losses=_losses(voyage.bookings, after),
        listed=totals(found.bookings, voyage, named),
        unlisted=totals(list(after.values()), voyage, rest),
        voyage_before=totals(voyage.bookings, voyage),
        voyage_after=totals(list(after.values()), voyage),
    )


def totals(bookings: list[Booking], voyage: Voyage, counts: dict[str, int] | None = None) -> Totals:
    """`counts` has, by booking id, how many of its units to count. By default that is all of them."""
    usual = {category.id: category for category in voyage.categories}
    live = [(each, counts[each.id] if counts else each.count) for each in bookings if not each.cancelled]
    return Totals(
        units=sum(count for _, count in live),
        tonnes=round(sum(count * (booking.weight or usual[booking.category].weight) for booking, count in live), 3),
        dangerous_units=sum(count for booking, count in live if booking.dangerous_goods),
    )


def _losses(before: list[Booking], after: dict[str, Booking]) -> list[Loss]:
    live = {name: booking for name, booking in after.items() if not booking.cancelled}
    holders = {reference: name for name, booking in live.items() for reference in booking.references or []}
    found = []
    for booking in (booking for booking in before if not booking.cancelled):
        left = live[booking.id].count if booking.id in live else 0
        elsewhere = sum(holders.get(reference, booking.id) != booking.id for reference in booking.references or [])
        if (lost := booking.count - left - elsewhere) > 0 or (booking.id not in live and not elsewhere):
            found.append(Loss(id=booking.id, units=lost, left=left + elsewhere, contracted=booking.contracted))
    return found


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
        unit = "degrees" if name == "max_gradient" else BASE_UNITS.get(MEASURES.get(name, ""), "")
        return f"{round(value, 3):.12g} {unit}".strip()
    if name == "dangerous_goods":
        value = [
            f"class {goods.class_}"
            + "".join(f" ({other})" for other in goods.subsidiary)
            + (f" UN {goods.un_number}" if goods.un_number else "")
            + ("" if goods.stowage == "either" else f" {_name(goods.stowage)}")
            + "".join(f", {said}" for said in _details(goods))
            for goods in value
        ]
    if isinstance(value, list) or value is None:
        return "; ".join(value[:10] + ["..."] * (len(value) > 10)) if value else "none"
    return str(value)


def _details(goods: DangerousGoods) -> list[str]:
    said = [
        goods.name,
        goods.packing_group and f"packing group {goods.packing_group}",
        goods.stowage_category and f"stowage category {goods.stowage_category}",
        goods.packages,
        None if goods.net_kg is None else f"{goods.net_kg:.12g} kg net",
        None if goods.flashpoint is None else f"flashpoint {goods.flashpoint:g} °C",
        {True: "marine pollutant", False: "no marine pollutant", None: None}[goods.marine_pollutant],
        goods.ems and f"EmS {goods.ems}",
    ]
    return [part for part in said if part]
