"""Each voyage's latest offer of jobs."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, case, delete, func, insert, select

from stowline.domain.jobs import Delay, JobsOffered, Offer
from stowline.store import outbox
from stowline.store.cache import Cache
from stowline.store.conditions import Changed, Condition
from stowline.store.database import Database
from stowline.store.records import Passage
from stowline.store.tables import offers, voyages

_LATEST = (
    select(*voyages.c["state_version", "plan_version", "header", "passage"], offers.c.plan_version.label("offered"))
    .outerjoin(offers, offers.c.voyage == voyages.c.id)
    .where(voyages.c.id == bindparam("voyage"))
)


class Offered(NamedTuple):
    offer: Offer
    state_version: int
    """The voyage's state version, which may be ahead of the offer's."""
    holds: bool
    """Its jobs may be taken. Nothing has happened since but units coming in, and jobs ending as they were begun."""


class Offers:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._parsed: Cache[Offer] = Cache(16)

    def latest(self, voyage: str) -> Offered | None:
        """None if there is no such voyage."""
        with self._database.reading() as connection:
            return self.read(connection, voyage)

    def read(self, connection: Connection, voyage: str) -> Offered | None:
        if not (row := connection.execute(_LATEST, {"voyage": voyage}).first()):
            return None
        passage = Passage.model_validate_json(row.passage)
        if not (call := passage.next_call or passage.calls[-1]).work:
            undirected = Offer(state_version=row.state_version, call=call.id, waiting=Delay.not_directed(call.id))
            return Offered(undirected, row.state_version, True)
        if row.offered != row.plan_version:
            return Offered(Offer(call=call.id), row.state_version, False)
        offer = self._of_plan(connection, voyage, row.offered)
        return Offered(offer, row.state_version, offer.state_version >= json.loads(row.header).get("offers_from", 0))

    def last(self, voyage: str) -> Offer | None:
        """The voyage's last offer, even if events have overtaken it."""
        with self._database.reading() as connection:
            version = connection.scalar(select(offers.c.plan_version).where(offers.c.voyage == voyage))
            return self._of_plan(connection, voyage, version) if version else None

    def remember(self, voyage: str, offer: Offer) -> None:
        """Cache an offer that has just been stored, so that it need not be read back."""
        self._parsed.put((voyage, offer.plan_version), offer)

    def _of_plan(self, connection: Connection, voyage: str, version: int) -> Offer:
        """Callers share it, and must not change it."""

        def parsed() -> Offer:
            text = connection.scalar(select(offers.c.data).where(offers.c.voyage == voyage))
            return Offer.model_validate_json(text or "")

        return self._parsed.get((voyage, version), parsed)

    def still_holds(self, voyage: str, offer: Offer) -> Condition:
        def require(connection: Connection) -> None:
            now = self.read(connection, voyage)
            if not (now and now.holds and now.offer.plan_version == offer.plan_version):
                raise Changed(f"The state of voyage {voyage!r}", now.state_version if now else 0, offer.state_version)

        return require


def put(connection: Connection, voyage: str, offer: Offer, traceparent: str | None) -> None:
    """Store an offer in its plan's transaction. An earlier offer that is still unsent is dropped."""
    is_working = not (offer.waiting and offer.waiting.code in ("ship", "not_directed"))
    figures = {"yard": offer.yard, "minutes": (offer.minutes or 0.0) * is_working, "late": bool(offer.late)}
    versions = {"plan_version": offer.plan_version, "state_version": offer.state_version}
    connection.execute(delete(offers).where(offers.c.voyage == voyage))
    connection.execute(insert(offers), {"voyage": voyage, "data": offer.to_json()} | versions | figures)
    outbox.drop_offers(connection, voyage)
    event = JobsOffered.model_construct(voyage=voyage, **dict(offer.for_a_tug_on("quay")))
    outbox.post(connection, "jobs.offered", f"{voyage}/{offer.plan_version}", voyage, event, traceparent)


def totals(connection: Connection) -> dict[str, Any]:
    """Over all directed calls, for `metrics.record_backlog`."""
    figures = func.sum(offers.c.yard), func.max(offers.c.minutes), func.sum(case((offers.c.late, 1), else_=0))
    yard, minutes, late = connection.execute(select(*figures)).one()
    return {"yard_units": yard or 0, "minutes_left": minutes or 0.0, "late_calls": late or 0}
