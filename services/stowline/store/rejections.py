"""Input that was not taken, kept whole so that it can be sent again."""

from __future__ import annotations

import base64
import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy import Connection, delete, select

from stowline.domain.cloudevents import Event
from stowline.domain.events import EventRejected, Origin, Refusal
from stowline.store import outbox
from stowline.store.database import Database
from stowline.store.records import Rejected
from stowline.store.tables import rejections
from stowline.telemetry import tracing

SHOWN_BYTES = 64 * 2**10
DETAIL_CHARACTERS = 4000


@dataclass(frozen=True)
class Delivery:
    """An input as it came. A `value` of None is a tombstone."""

    value: bytes | None
    headers: Mapping[str, str] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)

    @staticmethod
    def of(event: Event) -> Delivery:
        return Delivery(json.dumps(event.structured()).encode(), {}, event.origin or Origin())


@dataclass(frozen=True)
class Rejection:
    refusal: Refusal
    delivery: Delivery
    event: Event | None = None
    """Absent if the record could not be read."""


class Rejections:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, connection: Connection, rejection: Rejection) -> bool:
        """False if it is here already: Kafka may hand over a record twice."""
        delivery, event, code = rejection.delivery, rejection.event, rejection.refusal.code
        origin, value = delivery.origin.to_json(), delivery.value or b""
        key = hashlib.sha256(f"{origin}{code}".encode() + value).hexdigest()[:32]
        detail = str(rejection.refusal)[:DETAIL_CHARACTERS].encode(errors="replace").decode().replace("\0", "")
        # Other headers may hold a sender's credentials, and play no part in reading the record.
        headers = {name: text for name, text in delivery.headers.items() if name.startswith(("ce_", "content-type"))}
        row = {"key": key, "code": code, "detail": detail, "origin": origin, "headers": json.dumps(headers)}
        names = {"voyage": event.voyage, "source": event.source, "id": event.id, "type": event.type} if event else {}
        insert = self._database.insert(rejections).values(
            **row, **names, record=delivery.value, received_at=time.time()
        )
        number = connection.scalar(insert.on_conflict_do_nothing().returning(rejections.c.number))
        if number is None:
            return False
        data = EventRejected(
            **delivery.origin.to_data(),
            code=code,
            detail=detail,
            record=base64.b64encode(value[:SHOWN_BYTES]).decode(),
            truncated=len(value) > SHOWN_BYTES,
            voyage=names.get("voyage"),
            event_source=names.get("source"),
            event_id=names.get("id"),
        )
        trace = tracing.valid(event and event.traceparent)
        outbox.post(connection, "event.rejected", f"{key}/{number}", data.voyage, data, trace)
        return True

    def newest(self, voyage: str | None, before: int | None, limit: int) -> list[Rejected]:
        shown = [column for column in rejections.c if column.name in Rejected.model_fields]
        query = select(rejections.c.origin, *shown).order_by(rejections.c.number.desc()).limit(limit)
        query = query.where(rejections.c.voyage == voyage) if voyage else query
        query = query.where(rejections.c.number < before) if before else query
        with self._database.reading() as connection:
            rows = [row._asdict() for row in connection.execute(query)]
        return [Rejected(**json.loads(row.pop("origin")), **row) for row in rows]

    def delivery(self, number: int) -> Delivery | None:
        with self._database.reading() as connection:
            row = connection.execute(select(rejections).where(rejections.c.number == number)).first()
        return Delivery(row.record, json.loads(row.headers), Origin(**json.loads(row.origin))) if row else None

    def remove(self, number: int) -> None:
        with self._database.writing(notify=False) as connection:
            connection.execute(delete(rejections).where(rejections.c.number == number))
