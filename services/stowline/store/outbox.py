"""Output events, stored with the change that they tell of until the relay has sent them."""

from __future__ import annotations

import json
import time
import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select, update

from stowline.domain.base import Model
from stowline.domain.events import OUTPUTS, new_event
from stowline.store.database import Database
from stowline.store.tables import outbox, plans

PLANS = OUTPUTS["plan.published"].topic
ROUND_EVENTS, ROUND_PLANS = 500, 16
HOLD_SECONDS = 60.0
_INSERT = insert(outbox)


@dataclass(frozen=True)
class Outgoing:
    number: int
    topic: str
    key: str | None
    value: bytes
    traceparent: str | None


def post(
    connection: Connection,
    type: str,
    id: str,
    key: str | None,
    data: Model | None,
    traceparent: str | None = None,
    plan_version: int | None = None,
) -> None:
    topic = OUTPUTS[type].topic
    # A source for each topic, since a plan and its figures share their id.
    event = new_event(type, None, f"/stowline/{topic}", id)
    event |= {name: value for name, value in {"subject": key, "traceparent": traceparent}.items() if value}
    text = _with_data(event, data.to_json().encode()).decode() if data else json.dumps(event)
    row = {"topic": topic, "key": key, "plan_version": plan_version, "event": text}
    connection.execute(_INSERT, row | {"created_at": time.time()})


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def next_round(self, but: Collection[str] = ()) -> list[Outgoing]:
        """The events to send next, from all topics except those in `but`.

        A round has only the oldest unsent plan of each voyage. So no version falls, even if the round is sent twice.
        """
        now = time.time()
        others = select(outbox).where(outbox.c.topic.not_in([PLANS, *but]), outbox.c.held_until <= now)
        first = func.min(outbox.c.number)
        heads = select(first).where(outbox.c.topic == PLANS).group_by(outbox.c.key)
        due = select(outbox, plans.c.data).where(outbox.c.number.in_(heads), outbox.c.held_until <= now)
        due = due.join(plans, (plans.c.voyage == outbox.c.key) & (plans.c.version == outbox.c.plan_version))
        with self._database.reading() as connection:
            rows = [
                *(() if PLANS in but else connection.execute(due.order_by(outbox.c.number).limit(ROUND_PLANS))),
                *connection.execute(others.order_by(outbox.c.number).limit(ROUND_EVENTS)),
            ]
        return [_outgoing(row.number, row.topic, row.key, row.event, getattr(row, "data", None)) for row in rows]

    def sent(self, events: Sequence[Outgoing]) -> None:
        with self._database.writing(notify=False) as connection:
            connection.execute(delete(outbox).where(outbox.c.number.in_([event.number for event in events])))

    def too_large(self, event: Outgoing) -> None:
        """Deal with an event that the broker has refused as too large.

        It is offered again now and then, until the broker's limit is raised or a newer plan takes its place. A
        `plan.changed` is dropped instead: its reader sees the gap in versions, and fetches the plan.
        """
        row = outbox.c.number == event.number
        with self._database.writing([event.key or ""], notify=False) as connection:
            newer = select(outbox.c.number).where(
                outbox.c.topic == PLANS, outbox.c.key == event.key, outbox.c.number > event.number
            )
            if event.topic == "plan_changes" or (event.topic == PLANS and connection.execute(newer.limit(1)).first()):
                connection.execute(delete(outbox).where(row))
            else:
                connection.execute(update(outbox).where(row).values(held_until=time.time() + HOLD_SECONDS))


def drop_held_plans(connection: Connection, voyage: str) -> None:
    connection.execute(delete(outbox).where(outbox.c.topic == PLANS, outbox.c.key == voyage, outbox.c.held_until > 0))


def drop_offers(connection: Connection, voyage: str) -> None:
    connection.execute(delete(outbox).where(outbox.c.topic == OUTPUTS["jobs.offered"].topic, outbox.c.key == voyage))


def _outgoing(number: int, topic: str, key: str | None, text: str, plan: bytes | None) -> Outgoing:
    event = json.loads(text)
    value = text.encode() if plan is None else _with_data(event, zlib.decompress(plan))
    return Outgoing(number, topic, key, value, event.get("traceparent"))


def _with_data(event: dict[str, Any], data: bytes) -> bytes:
    """The data is JSON already, and slow to read and write again."""
    envelope = json.dumps({name: value for name, value in event.items() if name != "data"})
    return b'%s, "data": %s}' % (envelope.encode()[:-1], data)
