"""Events that wait for something, inside the transaction that takes a batch."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, select

from stowline.domain.cloudevents import Event
from stowline.domain.facts import Rank, Thing
from stowline.store.database import chunks
from stowline.store.facts import thing_text
from stowline.store.tables import waiting

CORRECTION = "correction"
"""Awaited by an event that was rejected, but that a schedule or ship still on its way may make good."""
ASIDE = "aside"
"""Not an event, but a note of one that was taken and that the present schedule or ship cannot take."""
IS_LISTED = waiting.c.awaits != CORRECTION
_OF_VOYAGE = waiting.c.voyage == bindparam("of")
_OF_THING = select(waiting.c.number, waiting.c.rank).where(_OF_VOYAGE, waiting.c.thing == bindparam("about"))


@dataclass(frozen=True)
class Held:
    event: Event
    received_at: float
    was_rejected: bool = False


@dataclass(frozen=True)
class Aside:
    thing: Thing
    rank: Rank
    type: str
    detail: str


class WaitingEvents:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._occupied: dict[str, bool] = {}
        self._count: int | None = None

    def count(self) -> int:
        if self._count is None:
            self._count = self._connection.scalar(select(func.count()).select_from(waiting)) or 0
        return self._count

    def hold(self, held: Held, thing: Thing, rank: Rank, awaits: str, detail: str) -> None:
        event, voyage = held.event, held.event.voyage or ""
        if awaits == CORRECTION:  # It is not marked as seen, so its copies come here too.
            self._delete(row.number for row in self._about(voyage, thing) if Rank(*json.loads(row.rank)) == rank)
        row = _row(voyage, awaits, Aside(thing, rank, event.type, detail), held.received_at)
        row |= {"event": event.to_text(), "plan_version": getattr(event.data, "plan_version", None)}
        self._connection.execute(insert(waiting), row)
        self._occupied[voyage] = True
        if self._count is not None:
            self._count += 1

    def release(self, voyage: str, awaits: str | None = None) -> list[Held]:
        """Take out the voyage's events that wait for this, or for anything."""
        if not self._is_occupied(voyage):
            return []
        need = waiting.c.awaits == awaits if awaits else waiting.c.awaits != ASIDE
        return self._take(select(waiting).where(waiting.c.voyage == voyage, need))

    def release_everywhere(self, awaits: Sequence[str]) -> list[Held]:
        return self._take(select(waiting).where(waiting.c.awaits.in_(awaits)))

    def drop_outranked(self, voyage: str, thing: Thing, rank: Rank) -> None:
        if self._is_occupied(voyage):
            self._delete(row.number for row in self._about(voyage, thing) if Rank(*json.loads(row.rank)) <= rank)

    def set_aside(self, voyage: str, notes: Sequence[Aside]) -> None:
        """Replace the voyage's notes."""
        if self._is_occupied(voyage):
            self._connection.execute(delete(waiting).where(waiting.c.voyage == voyage, waiting.c.awaits == ASIDE))
        if notes:
            self._connection.execute(insert(waiting), [_row(voyage, ASIDE, note, time.time()) for note in notes])
            self._occupied[voyage] = True

    def _is_occupied(self, voyage: str) -> bool:
        if voyage not in self._occupied:
            found = self._connection.execute(select(waiting.c.number).where(_OF_VOYAGE).limit(1), {"of": voyage})
            self._occupied[voyage] = found.first() is not None
        return self._occupied[voyage]

    def _about(self, voyage: str, thing: Thing) -> Sequence[Any]:
        return self._connection.execute(_OF_THING, {"of": voyage, "about": thing_text(thing)}).all()

    def _take(self, query: Any) -> list[Held]:
        rows = sorted(self._connection.execute(query), key=lambda row: row.number)
        self._delete(row.number for row in rows)
        return [Held(Event.from_text(row.event), row.received_at, row.awaits == CORRECTION) for row in rows]

    def _delete(self, numbers: Iterable[int]) -> None:
        for some in chunks(list(numbers)):
            self._connection.execute(delete(waiting).where(waiting.c.number.in_(some)))
            if self._count is not None:
                self._count -= len(some)


def _row(voyage: str, awaits: str, note: Aside, received_at: float) -> dict[str, Any]:
    about = {"thing": thing_text(note.thing), "rank": json.dumps(note.rank), "type": note.type, "detail": note.detail}
    return about | {"voyage": voyage, "awaits": awaits, "received_at": received_at}
