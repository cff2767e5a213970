"""One voyage's facts inside a transaction: read as they are needed, and written together at the end."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, cast

from sqlalchemy import Connection, bindparam, delete, func, insert, or_, select, update

from stowline.domain.cloudevents import Event
from stowline.domain.events import VoyageChanged
from stowline.domain.facts import Fact, Header, Rank, Thing
from stowline.store import outbox
from stowline.store.cache import Cache
from stowline.store.database import Database, chunks
from stowline.store.records import Passage
from stowline.store.tables import facts, voyages
from stowline.telemetry import tracing

_FACTS = select(facts).where(facts.c.voyage == bindparam("voyage"))
_SOME_FACTS = _FACTS.where(facts.c.thing.in_(bindparam("things", expanding=True)))
_IS_VOYAGE = voyages.c.id == bindparam("voyage")
_VOYAGE = select(voyages.c.header, voyages.c.state_version, voyages.c.finished).where(_IS_VOYAGE)
_PLAN_VERSION = select(voyages.c.plan_version).where(_IS_VOYAGE)
_UPDATE = update(voyages).where(_IS_VOYAGE)
_UPDATE_AND_OWE = _UPDATE.values(owed_since=func.coalesce(voyages.c.owed_since, bindparam("now")))
_Rows = dict[tuple[Any, ...], Fact]
_last_read: Cache[_Rows] = Cache(16)
"""By voyage. A report changes one row of thousands, and the others need not be decoded again."""
_as_written = json.JSONEncoder(ensure_ascii=False).encode


def thing_text(thing: Thing) -> str:
    return _as_written(thing)


class VoyageFacts:
    def __init__(self, database: Database, connection: Connection, voyage: str) -> None:
        self._database = database
        self._connection = connection
        self.voyage = voyage
        row = connection.execute(_VOYAGE, {"voyage": voyage}).first()
        self._stored = row
        self.header = Header(**json.loads(row.header)) if row else Header()
        self.state_version: int = row.state_version if row else 0
        self.passage: Passage | None = None
        """Set when it may have changed."""
        self.is_over: bool = bool(row and row.finished)
        """She has made her last call, or the voyage was cancelled with nothing loaded."""
        self.moved = False
        self.cause: Event | None = None
        """The last event that changed the voyage."""
        self.puts = 0
        """How often a fact has been changed."""
        self._facts: dict[Thing, Fact | None] = {}
        self._complete = row is None
        self._complete_kinds: set[str] = set()
        self._written: set[Thing] = set()

    @cached_property
    def plan_version(self) -> int:
        """Read only if it is needed, so that a new plan does not spoil the draft of a long list of bookings."""
        return self._connection.scalar(_PLAN_VERSION, {"voyage": self.voyage}) or 0

    @property
    def is_scheduled(self) -> bool:
        return bool(self.header.rotation)

    def fetch(self, things: Iterable[Thing]) -> None:
        """One query for many later calls of `get`."""
        wanted = [] if self._complete else [thing for thing in set(things) if thing not in self._facts]
        self._facts |= dict.fromkeys(wanted)
        for some in chunks(wanted):
            rows = self._connection.execute(_SOME_FACTS, {"voyage": self.voyage, "things": list(map(thing_text, some))})
            self._facts |= _decoded(rows)

    def get(self, *thing: Any) -> Fact | None:
        if thing not in self._facts and not self._complete and thing[0] not in self._complete_kinds:
            self.fetch([thing])
        return self._facts.get(thing)

    def all(self) -> list[Fact]:
        if not self._complete:
            rows = list(map(tuple, self._connection.execute(_FACTS, {"voyage": self.voyage}).all()))
            known = _last_read.get(self.voyage, dict)
            found = dict(zip(rows, map(known.get, rows), strict=True))
            new = [row for row, fact in found.items() if fact is None]
            read = _last_read.put(self.voyage, cast(_Rows, found | dict(zip(new, _decoded(new).values(), strict=True))))
            self._facts = {fact.thing: fact for fact in read.values()} | {t: self._facts[t] for t in self._written}
            self._complete = True
        return [fact for fact in self._facts.values() if fact]

    def of_kinds(self, kinds: Sequence[str]) -> list[Fact]:
        if not self._complete:
            query = _FACTS.where(or_(*(facts.c.thing.startswith(thing_text((kind,))[:-1]) for kind in kinds)))
            self._facts = _decoded(self._connection.execute(query, {"voyage": self.voyage})) | self._facts
            self._complete_kinds |= set(kinds)
        return [fact for thing, fact in self._facts.items() if fact and thing[0] in kinds]

    def put(self, thing: Thing, fact: Fact | None) -> None:
        self._facts[thing] = fact
        self.puts += 1
        self._written.add(thing)

    def save(self) -> None:
        if not self.is_scheduled:
            return
        self._save_facts()
        now = time.time()
        row: dict[str, Any] = {"ship": self.header.ship, "header": json.dumps(vars(self.header))}
        row |= {"state_version": self.state_version, "updated_at": now}
        if self.passage:
            call = self.passage.next_call
            leaves = call and (call.etd or call.eta)
            row |= {"passage": self.passage.to_json(), "finished": self.is_over}
            row["departs_at"] = leaves.timestamp() if leaves else None
        if is_news := self.state_version > (self._stored.state_version if self._stored else 0):
            row |= self._announce()
        if not self._stored:
            self._connection.execute(insert(voyages), row | {"id": self.voyage, "owed_since": now if is_news else None})
        elif is_news:
            self._connection.execute(_UPDATE_AND_OWE, row | {"voyage": self.voyage, "now": now})
        else:
            self._connection.execute(_UPDATE, row | {"voyage": self.voyage})

    def _announce(self) -> dict[str, Any]:
        trace = tracing.valid(self.cause and self.cause.traceparent)
        change = VoyageChanged(voyage=self.voyage, state_version=self.state_version)
        outbox.post(
            self._connection, "voyage.changed", f"{self.voyage}/{self.state_version}", self.voyage, change, trace
        )
        row: dict[str, Any] = {
            "settled": False,
            "retry_at": 0.0,
            "event_id": self.cause and self.cause.id,
            "traceparent": trace,
        }
        return row | ({"moved_version": self.state_version} if self.moved else {})

    def _save_facts(self) -> None:
        rows = [_row(self.voyage, fact) for thing in self._written if (fact := self._facts[thing])]
        if rows:
            self._connection.execute(_upsert(self._database), rows)
        for gone in chunks([thing_text(thing) for thing in self._written if not self._facts[thing]]):
            self._connection.execute(delete(facts).where(facts.c.voyage == self.voyage, facts.c.thing.in_(gone)))


@lru_cache(4)
def _upsert(database: Database) -> Any:
    """Building a statement takes longer than running it."""
    upsert = database.insert(facts)
    changed = {name: upsert.excluded[name] for name in ("rank", "data", "plan_version", "event")}
    return upsert.on_conflict_do_update(index_elements=["voyage", "thing"], set_=changed)


def _decoded(result: Iterable[Sequence[Any]]) -> dict[Thing, Fact | None]:
    """As one JSON text: a voyage may have thousands of small facts."""
    rows = list(result)
    parts = json.loads("[" + ",".join(f"[{thing},{rank},{data}]" for _, thing, rank, data, _, _ in rows) + "]")
    found = (
        Fact(tuple(thing), Rank(*rank), data, *row[4:]) for (thing, rank, data), row in zip(parts, rows, strict=True)
    )
    return {fact.thing: fact for fact in found}


def _row(voyage: str, fact: Fact) -> dict[str, Any]:
    texts = {"thing": thing_text(fact.thing), "rank": json.dumps(fact.rank), "data": json.dumps(fact.data)}
    return texts | {"voyage": voyage, "plan_version": fact.plan_version, "event": fact.event}
