"""From all the rows of one booking, and the booking as it stands, to the booking as it is to be."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from stowline.domain.explaining import explain
from stowline.domain.unit_checks import require_likely_unit
from stowline.domain.voyage import Booking
from stowline.sheets.questions import Unclear
from stowline.sheets.reader.context import MOST, Context, part_id
from stowline.sheets.reader.entry import Entry, read_entry
from stowline.sheets.reader.joining import Joiner, without_replaced
from stowline.sheets.reader.section import Row
from stowline.sheets.reader.status import is_cancelled

Data = dict[str, Any]
_USUAL: Data = {"contracted": False, "cancelled": False, "closed": True, "dangerous_goods": []}
_BY_PART = ("category", "tags", "moved_by")
"""What a row says of these depends on the booking as it stands."""
_IN_KILOGRAMS = ', or name the column "Weight (kg)" or "Weight (lb)"'


@dataclass(slots=True)
class Units:
    """Units of a booking that are alike, and the rows that speak of them."""

    data: Data
    count: int
    references: list[str]
    rows: list[Row]
    unlisted: int = 0
    """How many of them the list does not name."""


class Merger:
    def __init__(self, name: str, family: list[Booking], context: Context) -> None:
        """`family` is the booking as it stands, and the parts that were split from it."""
        self.name, self.family, self.context = name, family, context
        self.live = [booking for booking in family if not booking.cancelled] or family[:1]
        self.holders: dict[str, Booking] = {}
        self._fields: dict[str, Data] = {}
        for booking in family + self.live:  # A live one outranks one that had the unit before it.
            self.holders |= dict.fromkeys(booking.references or (), booking)
            if booking.id not in self._fields:
                self._fields[booking.id] = _fields(booking)

    def bookings(self, rows: list[Row]) -> list[tuple[Booking, list[Row]]]:
        main = [row for row in rows if not row.section.annex]
        annexed = [row for row in rows if row.section.annex and not row.struck] if main else []
        main, joiner = without_replaced(main or rows), Joiner(self.name, self._earlier, self.context)
        try:
            entries = joiner.entries(main)
            if annexed:
                joiner.annex(annexed, entries)
            parts = self._named(self._units(entries))
            del entries
            self._require_same_numbers(parts, main[0])
            self.context.count("bookings", len(parts))
            self.context.unlisted |= {name: units.unlisted for name, units in parts.items() if units.unlisted}
            found = [(self._booking(name, units, main[0]), units.rows) for name, units in parts.items()]
        except Unclear:
            if not all(map(is_cancelled, main)) or (len(self.holders) > 1 and main[0].first("references")):
                raise
            # Cargo that was rolled may already name the ports of another voyage.
            self.context.notes.add("Cancelled, and not read further", self.name)
            found, parts = [], {}
        gone = [part for part in self.family if part.id not in parts and not part.cancelled]
        return found + [(part.model_copy(update={"cancelled": True}), []) for part in gone]

    def _earlier(self, references: list[str]) -> Booking | None:
        return (references and self.holders.get(references[0])) or (self.live[0] if self.live else None)

    def _units(self, entries: list[Entry]) -> list[Units]:
        first = entries[0]
        if not first.references and len(self.live) > 1:
            return self._each_part(first)
        found = []
        for entry in entries:
            earlier = self._earlier(entry.references)
            references = entry.references
            if "references" not in entry.row.fields and earlier:
                references = (earlier.references or [])[: entry.count]
            unstated = len(entry.references) or (earlier.count if earlier else 1)
            count = unstated if entry.count is None else entry.count
            found.append(Units(self._data(entry, earlier), count, references, entry.rows))
        is_counted = first.count is not None and "id" in first.row.fields
        if self.live and first.references and not is_counted and not self.context.whole:
            return self._with_the_rest(found)
        return found

    def _each_part(self, entry: Entry) -> list[Units]:
        """A row that names no unit is about all the parts."""
        total = sum(part.count for part in self.live)
        if entry.count not in (None, total):
            cause = f'booking "{self.name}" has {total} units that differ, and this row counts {entry.count}'
            raise entry.row.error("count", f"{cause}. Give a row for each unit")
        found = []
        for part in self.live:
            own = read_entry(entry.row, part.model_copy(update={"count": total}), 1, self.context)
            own.given = entry.given | {name: own.given[name] for name in _BY_PART if name in own.given}
            own.hazard = entry.hazard
            found.append(Units(self._data(own, part), part.count, list(part.references or []), list(entry.rows)))
        return found

    def _with_the_rest(self, listed: list[Units]) -> list[Units]:
        """Without a count, a list that names some of a booking's units does not remove the others."""
        aboard = {reference: booking for booking in self.live for reference in booking.references or []}
        named = {reference for units in listed for reference in units.references}
        counted = sum(
            units.count for units in listed if units.references[0] in aboard or units.references[0] not in self.holders
        )
        if (left := sum(booking.count for booking in self.live) - counted) <= 0:
            return listed
        self.context.notes.add("The list names only some of their units, and the others stay", self.name)
        rest = [reference for reference in aboard if reference not in named][-left:]
        units = listed + [Units(self._fields[aboard[reference].id], 1, [reference], [], 1) for reference in rest]
        order = {reference: at for at, reference in enumerate(aboard)}
        units.sort(key=lambda one: order.get(one.references[0], len(order)))
        if left > len(rest):  # Units without a reference cannot be told from those that are named.
            kept = next((one.data for one in listed if not one.data.get("cancelled")), self._fields[self.live[0].id])
            units.append(Units(kept, left - len(rest), [], [], left - len(rest)))
        return units

    def _data(self, entry: Entry, earlier: Booking | None) -> Data:
        data = (self._fields[earlier.id] if earlier else {}) | entry.given
        if "cancelled" not in entry.given and data.get("cancelled"):
            data["cancelled"] = not self.context.whole
            if data["cancelled"]:
                self.context.notes.add('Cancelled earlier, and staying so until a "status" confirms them', self.name)
        data["dangerous_goods"] = entry.hazard.applied_to(data.get("dangerous_goods", []))
        return _said(data)

    def _named(self, found: list[Units]) -> dict[str, Units]:
        """Units that are alike become one booking. The first that sail keep the booking's id."""
        if len(found) == 1:
            return {self.name: found[0]}
        alike: dict[str, Units] = {}
        for units in found:
            same = alike.setdefault(json.dumps(units.data, sort_keys=True, default=str), units)
            if len(alike) > MOST["bookings"]:
                break
            if same is not units:
                same.count += units.count
                same.unlisted += units.unlisted
                same.references += units.references
                same.rows += units.rows
        # Units without a reference have nothing to be named after.
        first, *others = sorted(alike.values(), key=lambda one: (bool(one.references), "cancelled" in one.data))
        if others:
            self.context.notes.add("Split, because their units differ", self.name)
        return {self.name: first} | {part_id(self.name, units.references[0]): units for units in others}

    def _require_same_numbers(self, parts: dict[str, Units], row: Row) -> None:
        """A unit that is aboard would be loaded again under its new booking."""
        if max(len(parts), len(self.live)) == 1 or self.context.numbered.isdisjoint(self._fields):
            return
        before = {booking.id: booking.references or [] for booking in self.live}
        if before != {name: units.references for name, units in parts.items()}:
            cause = f'the units of "{self.name}" would change bookings, but some are already loaded, weighed or pinned'
            raise row.error("id", f"{cause}. Give its rows the figures that they had, and report each unit's weight")

    def _booking(self, name: str, units: Units, first: Row) -> Booking:
        data: Data = units.data | {"id": name, "count": units.count}
        if units.references:
            data["references"] = units.references
        row = units.rows[0] if units.rows else first
        try:
            booking = Booking.model_validate(data)
        except ValidationError as error:
            field = str(next(iter(error.errors()[0]["loc"]), ""))
            cause = explain(error, Booking, data).splitlines()[0].partition(": ")[2].rstrip(".")
            cause += _IN_KILOGRAMS if field == "weight" and data[field] > 0 else ""
            raise row.error("class" if field == "dangerous_goods" else field, cause) from None
        usual = self.context.categories.by_id[booking.category]
        try:
            sizes = booking.length or usual.length, booking.width or usual.width, booking.height or usual.height
            require_likely_unit(*sizes, booking.weight or usual.weight)
        except ValueError as error:
            raise row.error("weight", f"{error}{_IN_KILOGRAMS}") from None
        return booking


def _said(data: Data) -> Data:
    """Without the defaults, so that units which are alike have equal data."""
    return {name: value for name, value in data.items() if value is not None and value != _USUAL.get(name)}


def _fields(booking: Booking) -> Data:
    data = _said(booking.model_dump(exclude={"id", "count", "references", "meta"}, exclude_none=True))
    for goods in data.get("dangerous_goods", ()):
        goods.setdefault("un_number", None)
    return data
