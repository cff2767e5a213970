"""The events that bring a voyage into line with a cargo list."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from stowline.domain.events import new_event
from stowline.domain.voyage import Booking, Voyage

SOURCE = "stowline/file"


def file_event(type: str, data: dict[str, Any], saved: int | None, content: Any = None) -> dict[str, Any]:
    """`saved` is when the file was last saved, in milliseconds. `content` is by default the data.

    The id comes from that and the content. The same file is then the same events however often it is sent, and cannot
    undo what has happened since, while a file that is edited back to an earlier state still takes effect.
    """
    text = json.dumps([type, saved, content or data | {"revision": None}], sort_keys=True)
    return new_event(type, data, SOURCE, None if saved is None else hashlib.sha256(text.encode()).hexdigest()[:32])


@dataclass(frozen=True, slots=True)
class Update:
    """What a list changes, by booking id."""

    voyage: str
    added: list[Booking] = field(default_factory=list)
    changed: list[Booking] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    unchanged: int = 0
    overtaken: list[str] = field(default_factory=list)
    """Not applied: the file was sent before, and these have changed since."""

    @property
    def ids(self) -> list[str]:
        return [booking.id for booking in self.added + self.changed] + self.cancelled

    def as_applied(self, left: Update) -> Update:
        """`left` is the same comparison, made again after the events were taken."""
        overtaken = set(left.ids)
        added, changed = ([b for b in part if b.id not in overtaken] for part in (self.added, self.changed))
        cancelled = [name for name in self.cancelled if name not in overtaken]
        return Update(self.voyage, added, changed, cancelled, self.unchanged, left.ids)

    def events(
        self, revisions: Mapping[str, int], saved: int | None, digest: str, least: int = 1
    ) -> list[dict[str, Any]]:
        """Each outranks its booking's revision in `revisions`, and has at least the revision `least`.

        Their ids rest on the list's `digest`, since their data also holds what the voyage had for the absent columns.
        """
        data = chain(
            (("booking.updated", booking.to_data()) for booking in self.added + self.changed),
            (("booking.cancelled", {"id": name}) for name in self.cancelled),
        )
        events = []
        for type, own in data:
            revision = max(revisions.get(own["id"], 0) + 1, least)
            content = [self.voyage, own["id"], digest]
            events.append(file_event(type, own | {"voyage": self.voyage, "revision": revision}, saved, content))
        return events


def for_service(voyage: Voyage) -> Voyage:
    """The voyage to read a list against, if its bookings go to the service.

    There a pin or a report follows its unit into a new booking, so neither stands in the way of a split.
    """
    return voyage.model_copy(update={"actuals": None, "instructions": None})


def _with_meta(booking: Booking, meta: dict[str, Any] | None) -> Booking:
    return booking if booking.meta == meta else booking.model_copy(update={"meta": meta})


def compare(voyage: Voyage, listed: list[Booking], *, cancel_missing: bool = False) -> Update:
    """A booking keeps the `meta` that its own system gave it, since a list has no column for that."""
    known = {booking.id: booking for booking in voyage.bookings}
    again = [_with_meta(booking, known[booking.id].meta) for booking in listed if booking.id in known]
    changed = [booking for booking in again if booking.to_data() != known[booking.id].to_data()]
    named = {booking.id for booking in listed}
    missing = [booking.id for booking in voyage.bookings if booking.id not in named and not booking.cancelled]
    added = [booking for booking in listed if booking.id not in known]
    return Update(voyage.id, added, changed, missing if cancel_missing else [], len(again) - len(changed))
