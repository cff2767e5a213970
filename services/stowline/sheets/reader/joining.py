"""Join the rows of one booking: a row for each unit, for each substance, or on another sheet."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from stowline.domain.references import in_latin
from stowline.domain.voyage import Booking
from stowline.sheets.reader.columns import GOODS, OF_SUBSTANCE, SIZES, label
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.entry import Entry, read_count, read_entry
from stowline.sheets.reader.goods import Hazard, read_hazard
from stowline.sheets.reader.plates import read_references, unit_keys
from stowline.sheets.reader.section import Row, short

_OWN_ID = "Remove one row, or give each its own id"


def without_replaced(rows: list[Row]) -> list[Row]:
    """A struck-out row that was typed again, corrected, is passed over."""
    if len(rows) == 1 or not any(row.struck for row in rows):
        return rows
    named = set().union(*(unit_keys(row) for row in rows if not row.struck))
    kept = [row for row in rows if not row.struck or (named and (own := unit_keys(row)) and not own & named)]
    return kept or rows[-1:]


class Joiner:
    def __init__(self, name: str, earlier: Callable[[list[str]], Booking | None], context: Context) -> None:
        """`earlier` finds the booking that has these references now."""
        self.name, self.earlier, self.context = name, earlier, context

    def entries(self, rows: list[Row]) -> list[Entry]:
        """One for each unit or set of units. A further row for the same ones adds a substance."""
        units = len({said[1] for row in rows if (said := row.first("references"))}) if len(rows) > 1 else 1
        found: dict[tuple[str, ...], Entry] = {}
        last = None
        for row in rows:
            hazard = read_hazard(row, self.context.notes) if last and _only_adds_goods(row, last.row) else None
            if last and hazard and _is_further(hazard, last):
                last.hazard.add(hazard)
                last.rows.append(row)
                continue
            earlier = self.earlier([]) and self.earlier(read_references(row, read_count(row), self.context))
            if last and not earlier and not any(map(row.first, ("category", "length", "sizes"))):
                earlier = self._as_booking(last, None)  # What is the same is often not written again.
            entry = read_entry(row, earlier, max(units, 1), self.context)
            if (last := found.setdefault(tuple(entry.references), entry)) is not entry:
                self._add_substance(last, entry)
        if len(entries := list(found.values())) > 1:
            self._require_distinct_units(entries)
        return entries

    def annex(self, rows: list[Row], entries: list[Entry]) -> None:
        """Rows of another sheet. One that names no unit of the booking is about all of them."""
        named = {unit: entry for entry in entries for unit in unit_keys(entry.row)}
        for row in rows:
            own = {id(named[unit]): named[unit] for unit in unit_keys(row) if unit in named}
            for entry in own.values() or entries:
                added = read_entry(row, self._as_booking(entry, self.earlier(entry.references)), 1, self.context)
                if added.given.get("tags") is not None:  # They were added to the entry's own.
                    entry.given.pop("tags", None)
                if added.weighed and not entry.weighed:
                    entry.given.pop("weight", None)
                    entry.weighed = True
                self._complete(entry, added)

    def _as_booking(self, entry: Entry, earlier: Booking | None) -> Booking:
        count = entry.count or len(entry.references) or (earlier.count if earlier else 1)
        data: dict[str, Any] = (dict(earlier) if earlier else {}) | entry.given | {"id": self.name, "count": count}
        return Booking.model_construct(**data)

    def _again(self, first: Entry, row: Row) -> str:
        sheet = first.row.section.grid.sheet
        where = f' of sheet "{sheet}"' if sheet != row.section.grid.sheet else ""
        return f'booking "{self.name}" is also on row {first.row.index + 1}{where}'

    def _require_distinct_units(self, entries: list[Entry]) -> None:
        first, seen = entries[0], dict.fromkeys(map(in_latin, entries[0].references), entries[0])
        self._require_enough_units(entries)
        for entry in entries[1:]:
            row, again = entry.row, self._again(first, entry.row)
            if not all(one.references and one.count in (None, len(one.references)) for one in (first, entry)):
                raise row.error("id", f"{again}. {_OWN_ID}")
            for reference in entry.references:
                if seen.setdefault(in_latin(reference), entry) is not entry:
                    cause = f'{self._again(seen[in_latin(reference)], row)}, with the same unit "{reference}"'
                    raise row.error("references", f"{cause}. Remove one row")
            for name in ("load", "discharge"):
                if entry.given[name] != first.given[name]:
                    raise row.error(name, f"{again}, with another {name}. Give units that differ their own booking ids")

    def _require_enough_units(self, entries: list[Entry]) -> None:
        """A count that is written once, or merged over the rows, is that of them all."""
        first, *others = (entry.row for entry in entries)
        if (said := first.first("count")) and all(entry.references for entry in entries):
            is_once = all(
                not row.first("count") or row.section.grid.repeated.get(row.index, 0) >> said[0].index & 1
                for row in others
            )
            if is_once and 0 < (count := read_count(first) or 0) < len(entries):
                plates = short(", ".join(entry.references[0] for entry in entries))
                cause = f"there are {len(entries)} references for a count of {count}: {plates}"
                raise first.error(said[0], f"{cause}. Correct the count, or give it in each row")

    def _add_substance(self, first: Entry, entry: Entry) -> None:
        row, again = entry.row, self._again(first, entry.row)
        if not first.hazard.goods or not _is_further(entry.hazard, first):
            if entry.references:
                raise row.error("references", f'{again}, with the same unit "{entry.references[0]}". Remove one row')
            raise row.error("id", f"{again}. {_OWN_ID}")
        if entry.count not in (None, first.count):
            raise row.error("count", f"{again}, with another count. Correct one of them")
        self._complete(first, entry)

    def _complete(self, first: Entry, further: Entry) -> None:
        """Takes what `first` leaves blank from a further row."""
        row = further.row
        for name, value in further.given.items():
            # A blank yes-or-no cell has a value too, which says nothing here.
            is_said = row.first(name) or row.first("status") if name == "cancelled" else row.first(name)
            if value is not None and (is_said or name in ("weight", "revenue", "tags", *SIZES)):
                if first.given.get(name) not in (None, value):
                    cause = f"{self._again(first, row)}, with another {label(name)}"
                    raise row.error(name, f"{cause}. Correct one of them")
                first.given[name] = value
        first.hazard.add(further.hazard)
        first.rows.append(row)


def _is_further(hazard: Hazard, first: Entry) -> bool:
    """The same substance again may be a second unit, unless a plate shows that it is the same one."""
    is_same_unit = first.references or first.row.section.of_substances
    return any(is_same_unit or goods not in first.hazard.goods for goods in hazard.goods)


def _only_adds_goods(row: Row, first: Row) -> bool:
    """Its other cells are blank or the same. Without a tare, a net weight is only the substance's."""
    if row.section is not first.section or not any(map(row.first, GOODS)):
        return False
    own = (*OF_SUBSTANCE, "id") if "tare" in row.fields else (*OF_SUBSTANCE, "id", "net weight")
    others = (column for name, columns in row.fields.items() if name not in own for column in columns)
    return all(row.cell(column) in ("", first.cell(column)) for column in others)
