"""The voyage that a list is read against."""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property
from itertools import chain

from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.domain.references import in_latin
from stowline.domain.voyage import Actuals, Booking, Voyage
from stowline.sheets.questions import Notes
from stowline.sheets.reader.names import Calls, Categories

MOST = {"bookings": most.BOOKINGS, "references": 2 * most.UNITS, "tags": 2 * most.UNITS, "substances": 40_000}


def part_id(booking: str, reference: str) -> str:
    """A booking has one weight and size, so units that differ from its first become bookings of their own."""
    return f"{booking}/{reference}"


class Context:
    def __init__(self, voyage: Voyage, *, whole: bool) -> None:
        self.voyage = voyage
        self.whole = whole
        """The list names all the cargo that is to sail."""
        self.categories, self.calls, self.notes = Categories(voyage), Calls(voyage), Notes()
        self.bookings = {booking.id: booking for booking in voyage.bookings}
        self.parts: dict[str, list[Booking]] = {}
        """By a booking's id, those that an earlier list split from it."""
        self.owners: dict[str, str | None] = {}
        """By reference, the id under which a list has the unit. None if several have it."""
        for booking in voyage.bookings:
            owner = booking.id.removesuffix(part_id("", booking.references[0])) if booking.references else booking.id
            if owner != booking.id and owner in self.bookings:
                self.parts.setdefault(owner, []).append(booking)
            for reference in [] if booking.cancelled else booking.references or []:
                owner = owner if owner in self.bookings else booking.id
                self.owners[reference] = owner if self.owners.get(reference, owner) == owner else None
        actuals, pins = voyage.actuals or Actuals(), voyage.instructions.pins if voyage.instructions else []
        placed = chain(pins, actuals.loaded, actuals.units, *(leg.placements for leg in actuals.legs))
        self.numbered = {unit.booking for unit in placed}
        """The bookings whose units are already known by their numbers, and must keep them."""
        self.unlisted: dict[str, int] = {}
        fire = voyage.rules.fire
        self.tags = [tag for category in voyage.categories for tag in category.tags] + (fire.designated if fire else [])
        self.tags = list(dict.fromkeys(self.tags))
        self.used_tags = {*self.tags, *(tag for booking in voyage.bookings for tag in booking.tags or ())}
        self._listed: Counter[str] = Counter()

    def spelt(self, reference: str, *, or_part: bool) -> str:
        """As the voyage spells it. With `or_part`, one plate stands for a tractor's and a trailer's together."""
        if reference in self.owners or not self.owners:
            return reference
        whole, parts = self._spellings
        return (
            whole.get(looks := in_latin(reference))
            or (or_part and looks not in whole and parts.get(looks))
            or reference
        )

    def owner(self, reference: str) -> str | None:
        return self.owners.get(self.spelt(reference, or_part=True))

    @cached_property
    def _spellings(self) -> tuple[dict[str, str | None], dict[str, str | None]]:
        """By their Latin form: the references, and those of which it is a part. None where there are several."""
        found: tuple[dict[str, str | None], dict[str, str | None]] = {}, {}
        for reference in self.owners:
            parts = [part for part in re.split("[;,|/+]", reference) if len(part) > 4 and part != reference]
            for index, spellings in zip(found, ([reference], parts), strict=True):
                for looks in map(in_latin, spellings):
                    index[looks] = None if looks in index else reference
        return found

    def count(self, what: str, number: int) -> None:
        """One cell may list thousands, and each becomes an object."""
        self._listed[what] += number
        if self._listed[what] > MOST[what]:
            raise InputError(f"The list has more than {MOST[what]:,} {what}. Send it in parts.")
