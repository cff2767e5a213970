"""The record of each departure."""

from __future__ import annotations

import json
import zlib
from dataclasses import dataclass

from sqlalchemy import Connection, select

from stowline.domain.plan import Leg
from stowline.store.database import Database
from stowline.store.tables import departures, voyages
from stowline.stowage.results.departure import Departure


@dataclass(frozen=True)
class Kept:
    text: bytes | None
    """The record as JSON. None once it is older than `--keep-records` and has been deleted."""
    withdrawn: bool

    @property
    def record(self) -> Departure | None:
        return Departure.model_validate_json(self.text) if self.text else None


class Departures:
    def __init__(self, database: Database) -> None:
        self._database = database

    def read(self, connection: Connection, voyage: str, call: str) -> Kept | None:
        row = connection.execute(select(departures).filter_by(voyage=voyage, call=call)).first()
        return Kept(row.data and zlib.decompress(row.data), row.withdrawn) if row else None

    def put(self, connection: Connection, record: Departure, *, withdrawn: bool = False) -> None:
        row = {
            "withdrawn": withdrawn,
            "recorded_at": record.recorded_at.timestamp(),
            "figures": record.leg.model_dump_json(include={"stability", "decks", "approval"}, exclude_none=True),
            "data": zlib.compress(record.to_json().encode()),
        }
        insert = self._database.insert(departures).values(voyage=record.voyage, call=record.call, **row)
        connection.execute(insert.on_conflict_do_update(index_elements=["voyage", "call"], set_=row))

    def figures(self, connection: Connection, voyage: str) -> dict[str, Leg]:
        """For each call that has a record, the leg from that call, with only its stability, decks and approval."""
        query = select(departures.c.call, departures.c.figures).filter_by(voyage=voyage, withdrawn=False)
        return {call: Leg.model_validate_json(text) for call, text in connection.execute(query) if text}

    def unrecorded(self) -> list[tuple[str, str]]:
        """The voyage and call of each departure that has never had a record."""
        with self._database.reading() as connection:
            known = set(map(tuple, connection.execute(select(departures.c.voyage, departures.c.call))))
            headers = connection.execute(select(voyages.c.id, voyages.c.header).execution_options(yield_per=500))
            sailed = ((voyage, call) for voyage, header in headers for call in json.loads(header).get("sailed", []))
            return [departure for departure in sailed if departure not in known]
