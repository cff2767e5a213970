"""The ids of the events that are taken, so that a copy is known for one."""

from __future__ import annotations

import time
from collections.abc import Collection, Sequence

from sqlalchemy import Connection, delete, select

from stowline.domain.cloudevents import Event
from stowline.store.database import Database, chunks
from stowline.store.tables import seen


def unseen(connection: Connection, events: Sequence[Event]) -> list[Event]:
    """In their order, and the first of any copies."""
    fresh: dict[str, Event] = {}
    for event in events:
        fresh.setdefault(event.key, event)
    for keys in chunks(list(fresh)):
        for key in connection.scalars(select(seen.c.key).where(seen.c.key.in_(keys))):
            del fresh[key]
    return list(fresh.values())


def remember(database: Database, connection: Connection, keys: Collection[str]) -> None:
    if keys:
        now = time.time()
        rows = [{"key": key, "received_at": now} for key in sorted(keys)]
        connection.execute(database.insert(seen).on_conflict_do_nothing(), rows)


def forget(connection: Connection, keys: Collection[str]) -> None:
    for some in chunks(list(keys)):
        connection.execute(delete(seen).where(seen.c.key.in_(some)))
