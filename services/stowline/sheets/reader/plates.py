"""The plates, trailer numbers and VINs of a row, and those that a list has too often."""

from __future__ import annotations

import re
from collections import Counter

from stowline.domain.references import booked_twice, in_latin
from stowline.domain.voyage import Booking
from stowline.sheets.questions import Notes
from stowline.sheets.reader.columns import Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.section import Row, short
from stowline.sheets.reader.tags import split
from stowline.sheets.words.spelling import key

_VIN_LENGTH = 17
_CUSTOMERS_OWN = 4
"""The rank of a "Ref no"."""
_SEVERAL = re.compile("[;,|]")


def unit_key(reference: str) -> str:
    return in_latin(key(reference))


def unit_keys(row: Row) -> set[str]:
    """Every plate, number and VIN in the row: another sheet may name the unit by any of them."""
    return {unit_key(part) for _, text in row.all("references") for part in (text, *split(text))}


def read_references(row: Row, count: int | None, context: Context) -> list[str]:
    """A customer's "Ref no" does not stand in for a missing plate."""
    said = row.all("references") if "references" in row.fields else []
    if not said or (said[0][0].rank == _CUSTOMERS_OWN and said[0][0] is not row.fields["references"][0]):
        return []
    booking = context.bookings.get(row.text(row.fields["id"][0])) if "id" in row.fields else None
    if is_looked_up := "id" not in row.fields or row.section.of_substances:
        # The voyage may know the trailer, and not its tractor.
        said.sort(key=lambda one: not context.owner(one[1]))
    column, text = said[0]
    if booking and booking.references and text == "; ".join(booking.references) and count in (None, booking.count):
        return list(booking.references)
    is_one = text in context.owners or (len(text) < 12 and not _SEVERAL.search(text))
    found = [text] if is_one else _for_units(row, column, text, count, context.notes)
    # Only a row that names a booking of one unit can correct how its plate is spelt.
    is_corrected = booking and booking.count == 1 and booking.id not in context.parts and not is_looked_up
    return found if is_corrected else [context.spelt(each, or_part=is_looked_up) for each in found]


def _for_units(row: Row, column: Column, text: str, count: int | None, notes: Notes) -> list[str]:
    found = _parts(text, count)
    if count is None and len(found) == 1 and len(several := _run_on(text)) > 2:
        found, count = several, 1
    if count == 1 and len(found) == 2 and any(len(part) != _VIN_LENGTH for part in found):
        notes.add("Two plates for a count of 1 are taken as a tractor's and its trailer's", short(text))
        return [text]
    if count and len(found) > count:
        cause = f'there are {len(found)} references for a count of {count}: "{short(text)}"'
        raise row.error(column, f'{cause}. Correct the count, or give one for each unit, parted by ";"')
    for plate, times in Counter(map(in_latin, found)).items():
        if times > 1 and re.search(r"\d", plate):
            notes.add("One plate is given for several units of a booking", f"{plate.upper()} (row {row.index + 1})")
    return found


def _parts(text: str, count: int | None) -> list[str]:
    if len(parts := split(text)) > 1:
        return parts
    # VINs on the lines of one cell. Plates have spaces too, but their parts are short.
    words = text.split()
    on_lines = len(words) == count or (count is None and all(len(word) == _VIN_LENGTH for word in words))
    if on_lines and parts == [text] and min(map(len, words)) > 5:
        return words
    several = _run_on(text)
    return several if count and len(several) >= max(count, 2) else [text] if count == 1 else parts


def _run_on(text: str) -> list[str]:
    """Plates that a slash parts, or only the lines of their cell: those all have one pattern."""

    def are_plates(parts: list[str]) -> bool:
        is_each = (4 < len(part) < 20 and re.search(r"\d.*[^\W\d]|[^\W\d].*\d", part) for part in parts)
        return len(parts) > 1 and all(is_each)

    if len(text) < 11:
        return [text]
    if are_plates(parts := [part.strip() for part in re.split("[/+&]", text[:2000])]):
        return parts
    words = text[:2000].split()
    for size in (size for size in (1, 2, 3) if len(words) % size == 0):
        parts = [" ".join(words[at : at + size]) for at in range(0, len(words), size)]
        if are_plates(parts) and len({re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", part)) for part in parts}) == 1:
            return parts
    return [text]


def further_plates(rows: list[Row], booking: Booking) -> list[str]:
    """Those of its rows that are not its references: a trailer's beside its tractor's."""
    said = (text for row in rows for column, text in row.all("references") if column.rank != _CUSTOMERS_OWN)
    own = set(booking.references or ())
    further = (text for text in said if len(text) > 10 or text not in own)
    return [each for text in further for part in split(text) for each in _run_on(part) if each not in own]


def note_booked_twice(bookings: list[Booking], further: dict[str, list[str]], context: Context) -> None:
    """A note, as the plan gives a warning: the other booking may be about to be cancelled."""
    listed = {booking.id: booking for booking in bookings}
    after = ({} if context.whole else context.bookings) | listed
    for name, plates in further.items():
        references = (after[name].references or [])[: after[name].count] + plates
        after[name] = after[name].model_copy(update={"references": references, "count": len(references)})
    for twice in booked_twice(context.voyage.model_copy(update={"bookings": list(after.values())})):
        if twice.booking in listed or twice.earlier in listed:
            said = f"{twice.reference} ({twice.earlier} and {twice.booking})"
            context.notes.add("One plate is under two bookings that share a leg", said)
