"""Events that wait for something, inside the transaction that takes a batch."""

from __future__ import annotations

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, select

from stowline.domain.cloudevents import Event
from stowline.domain.facts import Rank, Thing
from stowline.store.database import chunks
from stowline.store.facts import thing_text
from stowline.store.notices import Notices
from stowline.store.records import Waiting
from stowline.store.tables import waiting

CORRECTION = "correction"
"""Awaited by an event that was rejected, but that a schedule or ship still on its way may make good."""
ASIDE = "aside"
"""Not an event, but a note of one that was taken and that the present schedule or ship cannot take."""
IS_LISTED = waiting.c.awaits != CORRECTION
_OF_VOYAGE = waiting.c.voyage == bindparam("of")
_OF_THING = select(waiting).where(_OF_VOYAGE, waiting.c.thing == bindparam("about"))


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
    def __init__(self, connection: Connection, notices: Notices) -> None:
        self._connection = connection
        self._notices = notices
        self._occupied: dict[str, bool] = {}
        self._count: int | None = None

    def count(self) -> int:
        if self._count is None:
            self._count = self._connection.scalar(select(func.count()).select_from(waiting)) or 0
        return self._count

    def hold(self, held: Held, thing: Thing, rank: Rank, awaits: str, detail: str) -> None:
        event, voyage = held.event, held.event.voyage or ""
        if awaits == CORRECTION:  # It is not marked as seen, so its copies come here too.
            self._delete([row for row in self._about(voyage, thing) if Rank(*json.loads(row.rank)) == rank])
        row = _row(voyage, awaits, Aside(thing, rank, event.type, detail), held.received_at)
        row |= {"event": event.to_text(), "plan_version": getattr(event.data, "plan_version", None)}
        self._insert(voyage, [row])

    def release(self, voyage: str, awaits: Sequence[str] | None) -> list[Held]:
        """Take out the voyage's events that wait for one of these, or with None, for anything."""
        needs = [waiting.c.awaits != ASIDE] if awaits is None else list(map(waiting.c.awaits.in_, chunks(awaits)))
        if not needs or not self._is_occupied(voyage):
            return []
        return [held for need in needs for held in self._take(select(waiting).where(waiting.c.voyage == voyage, need))]

    def release_everywhere(self, awaits: Sequence[str]) -> list[Held]:
        return self._take(select(waiting).where(waiting.c.awaits.in_(awaits)))

    def drop_outranked(self, voyage: str, thing: Thing, rank: Rank) -> None:
        about = self._about(voyage, thing) if self._is_occupied(voyage) else []
        lost = [row for row in about if Rank(*json.loads(row.rank)) <= rank and row.awaits != ASIDE]
        self._delete(lost)
        for row in lost:
            if row.awaits != CORRECTION:
                self._notices.outranked(voyage, row.type, Rank(*json.loads(row.rank)), rank)

    def set_aside(self, voyage: str, notes: Sequence[Aside]) -> None:
        """Replace the voyage's notes."""
        if self._is_occupied(voyage):
            query = select(waiting).where(waiting.c.voyage == voyage, waiting.c.awaits == ASIDE)
            self._delete(self._connection.execute(query).all())
        if notes:
            self._insert(voyage, [_row(voyage, ASIDE, note, time.time()) for note in notes])

    def _is_occupied(self, voyage: str) -> bool:
        if voyage not in self._occupied:
            found = self._connection.execute(select(waiting.c.number).where(_OF_VOYAGE).limit(1), {"of": voyage})
            self._occupied[voyage] = found.first() is not None
        return self._occupied[voyage]

    def _about(self, voyage: str, thing: Thing) -> Sequence[Any]:
        return self._connection.execute(_OF_THING, {"of": voyage, "about": thing_text(thing)}).all()

    def _take(self, query: Any) -> list[Held]:
        rows = sorted(self._connection.execute(query), key=lambda row: row.number)
        self._delete(rows)
        return [Held(Event.from_text(row.event), row.received_at, row.awaits == CORRECTION) for row in rows]

    def _insert(self, voyage: str, rows: list[dict[str, Any]]) -> None:
        self._connection.execute(insert(waiting), rows)
        self._occupied[voyage] = True
        if self._count is not None:
            self._count += len(rows)
        for row in rows:
            if row["awaits"] != CORRECTION:
                self._notices.began(row["thing"], listed(row))

    def _delete(self, rows: Sequence[Any]) -> None:
        for row in rows:
            if row.awaits != CORRECTION:
                self._notices.ended(row.thing, listed(row._asdict()))
        for some in chunks([row.number for row in rows]):
            self._connection.execute(delete(waiting).where(waiting.c.number.in_(some)))
            if self._count is not None:
                self._count -= len(some)


def listed(row: dict[str, Any]) -> Waiting:
    rank = Rank(*json.loads(row["rank"]))
    shown = {name: row.get(name) for name in ("number", "type", "voyage", "detail", "received_at")}
    return Waiting(source=rank.source, id=rank.id, **shown)


def _row(voyage: str, awaits: str, note: Aside, received_at: float) -> dict[str, Any]:
    about = {"thing": thing_text(note.thing), "rank": json.dumps(note.rank), "type": note.type, "detail": note.detail}
    return about | {"voyage": voyage, "awaits": awaits, "received_at": received_at}
