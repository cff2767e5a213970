"""Each voyage's events, in the order in which they were taken."""

from __future__ import annotations

import json
import time
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Row, insert, or_, select

from stowline.domain.cloudevents import Event
from stowline.domain.events import PREFIX, StoredEvent
from stowline.store.database import Database
from stowline.store.tables import history

SCHEDULE = "voyage.scheduled"
PAGE_BYTES = 16 * 2**20
"""A page ends early once it holds so much data. A schedule may have megabytes."""


@dataclass(frozen=True)
class About:
    """The booking or the unit that an event is about, as it was called then."""

    booking: str | None = None
    unit: int | None = None
    reference: str | None = None
    """Without case, spaces or dashes, as `references.plain` gives it."""


@dataclass(frozen=True)
class Entry:
    voyage: str
    event: Event
    about: About = About()
    outranked: bool = False


class HistoryEvent(StoredEvent):
    number: int
    outranked: bool | None = None
    """It lost to an event of a higher revision that had come before it."""
    booking: str | None = None
    unit: int | None = None


def append(connection: Connection, entries: Collection[Entry]) -> None:
    now = time.time()
    rows = [
        {
            **{"voyage": entry.voyage, "received_at": now, "outranked": entry.outranked, **vars(entry.about)},
            **{"type": event.type, "source": event.source, "id": event.id},
            "time": event.time and event.time.isoformat(),
            "data": zlib.compress(event.data.model_dump_json(exclude_unset=True).encode(), 1),
        }
        for entry in entries
        for event in [entry.event]
    ]
    if rows:
        connection.execute(insert(history), rows)


class History:
    def __init__(self, database: Database) -> None:
        self._database = database

    def page(
        self, voyage: str, before: int | None, limit: int, about: About, others: Collection[str] = ()
    ) -> tuple[list[HistoryEvent], bool]:
        """A page of events, newest first, and whether there are older ones.

        `others` has the references of the booking's other units.
        """
        query = select(history).where(history.c.voyage == voyage).order_by(history.c.number.desc())
        query = query.where(history.c.number < before) if before else query
        if about.booking is not None:
            by_reference = [history.c.reference == about.reference] if about.reference else []
            query = query.where(or_(history.c.booking == about.booking, history.c.type == SCHEDULE, *by_reference))
        found, size = [], 0
        with self._database.reading() as connection, connection.execute(query.execution_options(yield_per=50)) as rows:
            entries = _entries((row for row in rows if _is_of(row, about, others)), about.booking)
            for entry, length in islice(entries, limit):
                found.append(entry)
                if (size := size + length) > PAGE_BYTES:
                    break
            return found, next(entries, None) is not None


def _is_of(row: Row[Any], about: About, others: Collection[str]) -> bool:
    """A unit's reports stay with its reference when the booking's list changes."""
    if about.unit is None or row.unit is None or (about.reference and row.reference == about.reference):
        return True
    return row.unit == about.unit and row.reference not in others


def _entries(rows: Iterator[Row[Any]], booking: str | None) -> Iterator[tuple[HistoryEvent, int]]:
    """Each with its size. For one booking, a schedule has only what its list says of that."""
    for row in rows:
        data = json.loads(text := zlib.decompress(row.data))
        if booking is not None and row.type == SCHEDULE:
            if data.get("bookings") is None:
                continue
            listed = [each for each in data["bookings"] if each["id"] == booking]
            data, text = {"id": data["id"], "revision": data.get("revision", 1), "bookings": listed}, b""
        shown = {name: getattr(row, name) for name in ("number", "source", "id", "received_at", "booking", "unit")}
        when, outranked = row.time or row.received_at, row.outranked or None
        yield HistoryEvent(**shown, type=PREFIX + row.type, time=when, outranked=outranked, data=data), len(text)
