"""Events that wait for something, inside the transaction that takes a batch."""

from __future__ import annotations

import json
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, func, insert, select

from stowline.domain.cloudevents import Event
from stowline.domain.facts import Rank, Thing
from stowline.store.database import chunks
from stowline.store.facts import thing_text
from stowline.store.notices import Notices
from stowline.store.records import Waiting
from stowline.store.tables import waiting

CORRECTION = "correction"
"""What a rejected event waits for, if a schedule, ship or booking that is still on its way may make it valid."""
ASIDE = "aside"
"""Marks a row that only notes a stored event which does not fit the present schedule or ship."""
IS_LISTED = waiting.c.awaits != CORRECTION
_ALL = select(waiting).where(waiting.c.voyage == bindparam("of"))
_ANY = _ALL.with_only_columns(waiting.c.number).limit(1)
_OF_THING = _ALL.where(waiting.c.thing == bindparam("about"))
_OF_NEEDS = _ALL.where(waiting.c.awaits.in_(bindparam("needs", expanding=True)))
_FEW_QUERIES = 100
_AFTER_ALL_STORED = 2**63
_Rows = dict[int, dict[str, Any]]
"""By place in the order of arrival, which for a stored row is its number."""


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
    """Rows are read as they are needed, and changed in memory until `save`."""

    def __init__(self, connection: Connection, notices: Notices) -> None:
        self._connection = connection
        self._notices = notices
        self._stored_count: int | None = None
        self._queries: Counter[str] = Counter()
        self._whole: set[str] = set()
        """The voyages whose rows have all been read."""
        self._read: set[int] = set()
        self._gone: list[int] = []
        self._new: _Rows = {}
        self._places = count(_AFTER_ALL_STORED)
        self._by_thing: defaultdict[tuple[str, str], _Rows] = defaultdict(dict)
        self._by_need: defaultdict[str, defaultdict[str, _Rows]] = defaultdict(lambda: defaultdict(dict))

    def count(self) -> int:
        if self._stored_count is None:
            self._stored_count = self._connection.scalar(select(func.count()).select_from(waiting)) or 0
        return self._stored_count + len(self._new) - len(self._gone)

    def hold(self, held: Held, thing: Thing, rank: Rank, awaits: str, detail: str) -> None:
        event, voyage = held.event, held.event.voyage or ""
        if awaits == CORRECTION:  # It is not marked as seen, so its copies come here too.
            self._delete({place: row for place, row in self._about(voyage, thing).items() if _rank(row) == rank})
        row = _row(voyage, awaits, Aside(thing, rank, event.type, detail), held.received_at)
        self._insert(row | {"event": event.to_text(), "plan_version": getattr(event.data, "plan_version", None)})

    def release(self, voyage: str, awaits: Sequence[str] | None) -> list[Held]:
        """Take out the voyage's events that wait for one of these, or with None, for anything."""
        if awaits is None:
            self._fetch(voyage, _ALL)
            awaits = [need for need in self._by_need[voyage] if need != ASIDE]
        for some in chunks(awaits):
            self._fetch(voyage, _OF_NEEDS, needs=some)
        return self._take([voyage], awaits)

    def release_everywhere(self, awaits: Sequence[str]) -> list[Held]:
        self._note(self._connection.execute(select(waiting).where(waiting.c.awaits.in_(awaits))))
        return self._take(self._by_need, awaits)

    def drop_outranked(self, voyage: str, thing: Thing, rank: Rank) -> None:
        about = self._about(voyage, thing).items()
        lost = {place: row for place, row in about if _rank(row) <= rank and row["awaits"] != ASIDE}
        self._delete(lost)
        for row in lost.values():
            if row["awaits"] != CORRECTION:
                self._notices.outranked(voyage, row["type"], _rank(row), rank)

    def set_aside(self, voyage: str, notes: Sequence[Aside]) -> None:
        """Replace the voyage's notes."""
        self._fetch(voyage, _OF_NEEDS, needs=[ASIDE])
        self._delete(dict(self._by_need[voyage][ASIDE]))
        for note in notes:
            self._insert(_row(voyage, ASIDE, note, time.time()) | {"event": None, "plan_version": None})

    def save(self) -> None:
        for some in chunks(self._gone):
            self._connection.execute(delete(waiting).where(waiting.c.number.in_(some)))
        if self._new:
            self._connection.execute(insert(waiting), list(self._new.values()))

    def _fetch(self, voyage: str, query: Any, **values: Any) -> None:
        """A single event reads only its own rows, however many wait. A long batch reads them all, once."""
        if voyage in self._whole:
            return
        self._queries[voyage] += 1
        if self._queries[voyage] == 1 and not self._connection.execute(_ANY, {"of": voyage}).first():
            self._whole.add(voyage)
            return
        if self._queries[voyage] > _FEW_QUERIES or query is _ALL:
            self._whole.add(voyage)
            query, values = _ALL, {}
        self._note(self._connection.execute(query, {"of": voyage, **values}))

    def _note(self, stored: Iterable[Row[Any]]) -> None:
        for row in stored:
            if row.number not in self._read:
                self._read.add(row.number)
                self._index(row.number, row._asdict())

    def _index(self, place: int, row: dict[str, Any]) -> None:
        self._by_thing[row["voyage"], row["thing"]][place] = self._by_need[row["voyage"]][row["awaits"]][place] = row

    def _about(self, voyage: str, thing: Thing) -> _Rows:
        self._fetch(voyage, _OF_THING, about=(text := thing_text(thing)))
        return self._by_thing.get((voyage, text), {})

    def _take(self, voyages: Iterable[str], awaits: Sequence[str]) -> list[Held]:
        found = (self._by_need[voyage].get(need, {}) for voyage in voyages for need in awaits)
        rows = dict(sorted({place: row for some in found for place, row in some.items()}.items()))
        self._delete(rows)
        return [
            Held(Event.from_text(row["event"]), row["received_at"], row["awaits"] == CORRECTION)
            for row in rows.values()
        ]

    def _insert(self, row: dict[str, Any]) -> None:
        self._new[place := next(self._places)] = row
        self._index(place, row)
        if row["awaits"] != CORRECTION:
            self._notices.began(row["thing"], listed(row))

    def _delete(self, rows: _Rows) -> None:
        for place, row in rows.items():
            del self._by_thing[row["voyage"], row["thing"]][place], self._by_need[row["voyage"]][row["awaits"]][place]
            if not self._new.pop(place, None):
                self._gone.append(place)
            if row["awaits"] != CORRECTION:
                self._notices.ended(row["thing"], listed(row))


def _rank(row: dict[str, Any]) -> Rank:
    return Rank(*json.loads(row["rank"]))


def listed(row: dict[str, Any]) -> Waiting:
    rank = _rank(row)
    shown = {name: row.get(name) for name in ("number", "type", "voyage", "detail", "received_at")}
    return Waiting(source=rank.source, id=rank.id, **shown)


def _row(voyage: str, awaits: str, note: Aside, received_at: float) -> dict[str, Any]:
    about = {"thing": thing_text(note.thing), "rank": json.dumps(note.rank), "type": note.type, "detail": note.detail}
    return about | {"voyage": voyage, "awaits": awaits, "received_at": received_at}
