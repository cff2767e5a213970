"""Questions about voyages that the tables answer directly, without working a voyage out from its facts."""

from __future__ import annotations

import json
import time
from typing import Any

from sqlalchemy import Connection, Row, func, or_, select

from stowline.domain.facts import OF_UNIT, Rank
from stowline.domain.ids import as_stored, twins
from stowline.store import offers
from stowline.store.database import Database
from stowline.store.plans import plan_row
from stowline.store.records import Revisions, Summary, Waiting
from stowline.store.tables import facts, outbox, plans, ships, voyages, waiting
from stowline.store.waiting import IS_LISTED, listed

TROUBLES = ("unsafe", "incomplete", "failed", "lapsed", "waiting")
_REVISED = {"booking": "bookings", "cancellation": "bookings", "area": "areas", "ramp": "ramps", "panel": "panels"}
_REVISED |= dict.fromkeys(("arrival", "departure", "sounding", "unsounded", "gate"), "calls") | {
    "approval": "approvals"
}


class Fleet:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._padded: dict[str, list[str]] | None = None

    def padded_ids(self, connection: Connection) -> dict[str, list[str]]:
        """The ids of ships and voyages that were stored with spaces round them.

        No new id has any, so this is read once.
        """
        if self._padded is None:
            tables = {"ship": ships, "voyage": voyages}
            self._padded = {kind: twins(connection.scalars(select(tables[kind].c.id)).all()) for kind in tables}
        return self._padded

    def stored_id(self, kind: str, name: str) -> str:
        """The id as it is stored, with any spaces round it. `kind` is "ship" or "voyage"."""
        if (padded := self._padded) is None:
            with self._database.reading() as connection:
                padded = self.padded_ids(connection)
        return as_stored(name, padded[kind])

    def summaries(
        self, voyage: str | None = None, changed_since: float = 0.0, finished_since: float = 0.0
    ) -> list[Summary]:
        """Trouble first, and then the soonest to leave."""
        waits = select(func.count()).where(waiting.c.voyage == voyages.c.id, IS_LISTED).scalar_subquery()
        query = select(voyages, ships.c.name, plans.c.figures, plans.c.published_at, waits.label("waits"))
        query = query.join(ships, ships.c.id == voyages.c.ship).outerjoin(
            plans, (plans.c.voyage == voyages.c.id) & (plans.c.version == voyages.c.plan_version)
        )
        query = query.where(voyages.c.updated_at >= changed_since)
        query = query.where(or_(~voyages.c.finished, voyages.c.updated_at >= finished_since))
        query = query.where(voyages.c.id == voyage) if voyage else query
        query = query.order_by(voyages.c.finished, voyages.c.departs_at.nulls_last(), voyages.c.id)
        with self._database.reading() as connection:
            found = [_summary(row) for row in connection.execute(query)]
        return sorted(found, key=lambda summary: min(map(TROUBLES.index, summary.trouble), default=len(TROUBLES)))

    def voyages_of(self, connection: Connection, ship: str) -> list[str]:
        """The ship's voyages that have not finished."""
        return list(connection.scalars(select(voyages.c.id).where(voyages.c.ship == ship, ~voyages.c.finished)))

    def sailed_by(self, ship: str, limit: int) -> list[str]:
        """Her voyages that have left their first call, the latest first."""
        query = select(voyages.c.id, voyages.c.header).where(voyages.c.ship == ship)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(voyages.c.updated_at.desc()).limit(20 * limit)).all()
        return [row.id for row in rows if json.loads(row.header).get("sailed")][:limit]

    def waiting(self, voyage: str | None, after: int | None, limit: int) -> list[Waiting]:
        shown = [waiting.c[name] for name in ("number", "type", "voyage", "detail", "received_at")]
        query = select(waiting.c.rank, *shown).where(IS_LISTED, waiting.c.number > (after or 0))
        query = query.where(waiting.c.voyage == voyage) if voyage else query
        with self._database.reading() as connection:
            return [listed(row._asdict()) for row in connection.execute(query.order_by(waiting.c.number).limit(limit))]

    def revisions(self, voyage: str, booking: str | None = None) -> Revisions:
        """With `booking`, all that is not about that booking may be left out."""
        queries = [select(table.c.thing, table.c.rank).where(table.c.voyage == voyage) for table in (facts, waiting)]
        if booking is not None:
            name = json.dumps(booking, ensure_ascii=False)
            queries = [each.where(each.selected_columns.thing.contains(name, autoescape=True)) for each in queries]
        with self._database.reading() as connection:
            rows = connection.execute(queries[0].union_all(queries[1])).all()
        found = Revisions()
        ranked = [(Rank(*json.loads(row.rank)), json.loads(row.thing)) for row in rows]
        for rank, (kind, *names) in sorted(ranked, key=lambda each: each[0]):
            if kind in ("schedule", "cancelled"):
                found.schedule = rank.revision
            elif kind == "expected" and rank.own:
                found.expected = rank.revision
            elif kind in OF_UNIT and rank.own and None not in names:
                (found.pins if kind == "pin" else found.units).setdefault(names[0], {})[str(names[1])] = rank.revision
            elif kind in _REVISED and rank.own:
                getattr(found, _REVISED[kind])[names[0]] = rank.revision
        return found

    def backlog(self, is_relayed: bool) -> dict[str, Any]:
        """The arguments of `metrics.record_backlog`. Without a broker, a full outbox is no backlog."""
        by_status = select(voyages.c.status, func.count()).where(~voyages.c.finished).group_by(voyages.c.status)
        with self._database.reading() as connection:
            oldest = connection.scalar(select(func.min(voyages.c.owed_since)).where(~voyages.c.settled))
            return {
                "oldest_unanswered_seconds": max(time.time() - oldest, 0.0) if oldest else 0.0,
                "waiting_events": connection.scalar(select(func.count()).select_from(waiting).where(IS_LISTED)),
                "outbox": connection.scalar(select(func.count()).select_from(outbox)) if is_relayed else 0,
                "voyages_by_status": dict(connection.execute(by_status).all()),
            } | offers.totals(connection)


def _summary(row: Row[Any]) -> Summary:
    plan = plan_row(row) if row.figures else None
    signs = {row.status, "failed" if row.failure else None, "waiting" if row.waits else None}
    signs |= {"lapsed" for approval in (plan and not plan.cancelled and plan.approvals) or [] if not approval.current}
    return Summary(
        **json.loads(row.passage),
        id=row.id,
        ship=row.ship,
        ship_name=row.name,
        state_version=row.state_version,
        waiting=row.waits,
        unanswered_seconds=row.owed_since and round(max(time.time() - row.owed_since, 0.0), 3),
        planning=not row.settled,
        failure=row.failure,
        trouble=[trouble for trouble in TROUBLES if trouble in signs],
        plan=plan,
    )
