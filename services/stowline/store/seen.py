"""The ids of the events that have been stored, by which a second copy is recognised."""

from __future__ import annotations

import secrets
import time
from collections.abc import Collection, Sequence

from sqlalchemy import Connection, delete, select

from stowline.domain.cloudevents import Event
from stowline.store.database import Database, chunks
from stowline.store.tables import seen

TRIAL_KEYS = 2000
"""For a trial after a fault, about 200 kB. A single one might fit into a gap in a database that is still full."""


def unseen(connection: Connection, events: Sequence[Event]) -> list[Event]:
    """The events that are not yet stored, in their order. Of several copies, only the first is returned."""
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


def try_writing(database: Database) -> None:
    """Store some ids that no event has, and delete them. Raises if an event could not be stored either."""
    had_fault, trial = bool(database.write_fault), secrets.token_hex(14)
    keys = [f"{trial}{number:04}" for number in range(TRIAL_KEYS if had_fault else 1)]
    with database.writing(notify=False) as connection:
        remember(database, connection, keys)
    with database.writing(notify=False) as connection:
        forget(connection, keys)
    if had_fault:
        database.write_fault = None


def forget(connection: Connection, keys: Collection[str]) -> None:
    for some in chunks(list(keys)):
        connection.execute(delete(seen).where(seen.c.key.in_(some)))
