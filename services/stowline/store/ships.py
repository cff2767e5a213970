"""The ships."""

from __future__ import annotations

import hashlib
import json

from sqlalchemy import Connection, select

from stowline.domain.facts import Rank
from stowline.domain.ship import Ship
from stowline.store.cache import Cache
from stowline.store.database import Database
from stowline.store.tables import ships


class Ships:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._parsed: Cache[Ship] = Cache(128)

    def names(self) -> dict[str, str | None]:
        with self._database.reading() as connection:
            return {row.id: row.name for row in connection.execute(select(ships.c.id, ships.c.name).order_by("id"))}

    def get(self, ship_id: str) -> Ship | None:
        with self._database.reading() as connection:
            return self.read(connection, ship_id)

    def revision(self, ship_id: str) -> int:
        """0 if she is not known."""
        with self._database.reading() as connection:
            rank = self.rank(connection, ship_id)
        return rank.revision if rank else 0

    def rank(self, connection: Connection, ship_id: str) -> Rank | None:
        rank = connection.scalar(select(ships.c.rank).where(ships.c.id == ship_id))
        return Rank(*json.loads(rank)) if rank else None

    def read(self, connection: Connection, ship_id: str) -> Ship | None:
        digest = connection.scalar(select(ships.c.digest).where(ships.c.id == ship_id))
        text = select(ships.c.data).where(ships.c.id == ship_id)
        return digest and self._parsed.get(digest, lambda: Ship.model_validate_json(connection.scalar(text)))

    def put(self, connection: Connection, ship: Ship, rank: Rank) -> None:
        text = ship.to_json()
        digest = hashlib.sha256(text.encode()).hexdigest()
        row = {"name": ship.name, "digest": digest, "rank": json.dumps(rank), "data": text}
        insert = self._database.insert(ships).values(id=ship.id, **row)
        connection.execute(insert.on_conflict_do_update(index_elements=["id"], set_=row))
