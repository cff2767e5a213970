"""The tables. A change here needs a migration. Times are seconds since 1970, and JSON is kept as text."""

from __future__ import annotations

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Double, Index, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData()
# SQLite counts up only a plain INTEGER key.
Serial = BigInteger().with_variant(Integer, "sqlite")


def _required(name: str, kind: Any, default: Any = None) -> Column[Any]:
    return Column(name, kind, nullable=False, default=default)


ships = Table(
    "ships",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text),
    _required("digest", Text),
    _required("rank", Text),
    _required("data", Text),
)

voyages = Table(
    "voyages",
    metadata,
    Column("id", Text, primary_key=True),
    _required("ship", Text),
    _required("state_version", Integer),
    _required("header", Text),
    _required("passage", Text),
    _required("finished", Boolean),
    Column("departs_at", Double),
    # The state in which the ship last arrived or left. No plan for an earlier one is published.
    _required("moved_version", Integer, 0),
    Column("owed_since", Double),
    Column("event_id", Text),
    Column("traceparent", Text),
    _required("plan_version", Integer, 0),
    _required("planned_state", Integer, 0),
    Column("status", Text),
    # No solve is owed, not even an improvement.
    _required("settled", Boolean, False),
    # An earlier answer left something for a search to gain, and no search has run to its end since.
    Column("search_owed", Boolean),
    # The first budget: when it ends, or while it is paused, the seconds that are left of it.
    Column("opening_ends", Double),
    Column("opening_left", Double),
    Column("planner", Text),
    _required("lease_ends", Double, 0.0),
    _required("failures", Integer, 0),
    Column("failure", Text),
    _required("retry_at", Double, 0.0),
    _required("updated_at", Double),
    Index("voyages_by_ship", "ship"),
    Index("voyages_unsettled", "settled"),
)

facts = Table(
    "facts",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("thing", Text, primary_key=True),
    _required("rank", Text),
    _required("data", Text),
    Column("plan_version", Integer),
    Column("event", Text),
)

seen = Table(
    "seen",
    metadata,
    Column("key", Text, primary_key=True),
    _required("received_at", Double),
    Index("seen_by_age", "received_at"),
)

waiting = Table(
    "waiting",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("voyage", Text),
    _required("awaits", Text),
    _required("thing", Text),
    _required("rank", Text),
    _required("type", Text),
    _required("detail", Text),
    Column("plan_version", Integer),
    Column("event", Text),
    _required("received_at", Double),
    Index("waiting_by_need", "awaits", "voyage"),
    Index("waiting_by_thing", "voyage", "thing"),
    sqlite_autoincrement=True,
)

rejections = Table(
    "rejections",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("key", Text),
    _required("code", Text),
    _required("detail", Text),
    Column("voyage", Text),
    Column("source", Text),
    Column("id", Text),
    Column("type", Text),
    _required("origin", Text),
    _required("headers", Text),
    Column("record", LargeBinary),
    _required("received_at", Double),
    Index("rejections_by_key", "key", unique=True),
    sqlite_autoincrement=True,
)

states = Table(
    "states",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("state_version", Integer, primary_key=True),
    _required("ship", LargeBinary),
    _required("data", LargeBinary),
    # A digest of the ship and the voyage, without the units' weights.
    Column("digest", Text),
)

plans = Table(
    "plans",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    _required("state_version", Integer),
    _required("published_at", Double),
    Column("superseded_at", Double),
    _required("figures", Text),
    _required("data", LargeBinary),
    # The plan's lists: the digest of a row in `routes`, and how the plan differs from those routes. Plans from before
    # migration 0003 have neither.
    Column("routes", Text),
    Column("progress", LargeBinary),
    Index("plans_by_age", "superseded_at"),
)

routes = Table(
    "routes",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("digest", Text, primary_key=True),
    _required("data", LargeBinary),
)

offers = Table(
    "offers",
    metadata,
    Column("voyage", Text, primary_key=True),
    _required("plan_version", Integer),
    _required("state_version", Integer),
    _required("yard", Integer),
    _required("minutes", Double),
    _required("late", Boolean),
    _required("data", Text),
)

departures = Table(
    "departures",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("call", Text, primary_key=True),
    _required("withdrawn", Boolean),
    _required("recorded_at", Double),
    # Both are cleared after `--keep-records`. The row stays, so that the record is not reconstructed.
    Column("figures", Text),
    Column("data", LargeBinary),
)

history = Table(
    "history",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("voyage", Text),
    _required("type", Text),
    _required("source", Text),
    _required("id", Text),
    Column("time", Text),
    _required("received_at", Double),
    _required("outranked", Boolean),
    Column("booking", Text),
    Column("unit", Integer),
    Column("reference", Text),
    _required("data", LargeBinary),
    Index("history_by_voyage", "voyage", "number"),
    Index("history_by_age", "received_at"),
    sqlite_autoincrement=True,
)

quotes = Table(
    "quotes",
    metadata,
    Column("voyage", Text, primary_key=True),
    Column("shape", Text, primary_key=True),
    _required("booking", Text),
    # Digests of the like bookings that the voyage had then.
    _required("known", Text),
    _required("least_fare", Double),
    _required("quoted_at", Double),
    _required("data", LargeBinary),
)

mappings = Table(
    "mappings",
    metadata,
    Column("key", Text, primary_key=True),
    _required("data", Text),
    _required("saved_at", Double),
)

outbox = Table(
    "outbox",
    metadata,
    Column("number", Serial, primary_key=True),
    _required("topic", Text),
    Column("key", Text),
    # A plan can be megabytes, so its event is stored without its data. This names the plan to send with it.
    Column("plan_version", Integer),
    _required("event", Text),
    _required("created_at", Double),
    _required("held_until", Double, 0.0),
    Index("outbox_by_key", "topic", "key", "number"),
    sqlite_autoincrement=True,
)
