"""The mappings that users have made for cargo lists, each under the key of a list's header."""

from __future__ import annotations

import time

from sqlalchemy import delete, select

from stowline.sheets.reader.mapping import Mapping
from stowline.store.database import Database
from stowline.store.tables import mappings


class Mappings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, key: str) -> Mapping | None:
        with self._database.reading() as connection:
            text = connection.scalar(select(mappings.c.data).where(mappings.c.key == key))
        return Mapping.model_validate_json(text) if text else None

    def put(self, key: str, mapping: Mapping) -> None:
        """An empty one removes what was saved."""
        row = {"data": mapping.to_json(), "saved_at": time.time()}
        insert = self._database.insert(mappings).values(key=key, **row)
        with self._database.writing(notify=False) as connection:
            if mapping.is_empty:
                connection.execute(delete(mappings).where(mappings.c.key == key))
            else:
                connection.execute(insert.on_conflict_do_update(index_elements=["key"], set_=row))
