"""What a sender may require of the store before its events are taken. Each is checked under the batch's lock."""

from __future__ import annotations

from collections.abc import Callable

from sqlalchemy import Connection, select

from stowline.domain.base import InputError
from stowline.store.ships import Ships
from stowline.store.tables import voyages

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
