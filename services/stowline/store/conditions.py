"""What a sender may require of the store before its events are taken. Each is checked under the batch's lock."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection

from sqlalchemy import Connection, or_, select

from stowline.domain.base import InputError
from stowline.domain.facts import OF_BOOKING
from stowline.store.database import Database
from stowline.store.ships import Ships
from stowline.store.tables import facts, voyages, waiting

Condition = Callable[[Connection], None]
"""Raises Changed."""


class Changed(InputError):
    """The thing is no longer as the sender read it."""

    def __init__(self, thing: str, now: int, expected: int) -> None:
        super().__init__(f"{thing} is {now}, and not {expected}. Nothing is stored. Read it again, and send anew.")


def voyage_at(voyage: str, state_version: int) -> Condition:
    """A voyage that is not scheduled is at 0."""

    def require(connection: Connection) -> None:
        now = connection.scalar(select(voyages.c.state_version).where(voyages.c.id == voyage)) or 0
        if now != state_version:
            raise Changed(f"The state version of voyage {voyage!r}", now, state_version)

    return require


def ship_at(ships: Ships, ship: str, revision: int) -> Condition:
    """A ship that is not registered is at 0."""

    def require(connection: Connection) -> None:
        rank = ships.rank(connection, ship)
        if (now := rank.revision if rank else 0) != revision:
            raise Changed(f"The revision of ship {ship!r}", now, revision)

    return require


class BookingsAsRead:
    """Made before a voyage's bookings are read. It notes which event stands for each, also among those that wait."""

    def __init__(self, database: Database, voyage: str) -> None:
        self._queries = [
            select(table.c.thing, table.c.rank).where(
                table.c.voyage == voyage, or_(*(table.c.thing.startswith(f'["{kind}",') for kind in OF_BOOKING))
            )
            for table in (facts, waiting)
        ]
        with database.reading() as connection:
            self._ranks = self._read(connection)

    def unchanged(self, bookings: Collection[str]) -> Condition:
        def require(connection: Connection) -> None:
            changed = {json.loads(thing)[1] for thing, _ in self._ranks ^ self._read(connection)}
            if count := len(changed.intersection(bookings)):
                raise Changed("The number of these bookings that have changed", count, 0)

        return require

    def _read(self, connection: Connection) -> set[tuple[str, str]]:
        return {(thing, rank) for query in self._queries for thing, rank in connection.execute(query)}
