"""Forget what is old, a little at a time so that no writer waits long."""

from __future__ import annotations

from typing import Any

from sqlalchemy import Table, delete, exists, select, update

from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.store import seen as seen_ids
from stowline.store.outbox import PLANS
from stowline.store.rejections import Delivery, Rejection
from stowline.store.store import Store
from stowline.store.tables import (
    departures,
    facts,
    history,
    outbox,
    plans,
    quotes,
    rejections,
    routes,
    seen,
    states,
    voyages,
    waiting,
)
from stowline.store.waiting import ASIDE, CORRECTION

STEP = 500


def prune_plans(store: Store, before: float) -> None:
    """Delete the plans that were superseded before that time, and the stows of quotes from before it.

    A plan stays if it is unsent, or is named by a waiting event or by a report of an unfinished voyage.
    """
    with store.database.writing(notify=False) as connection:
        connection.execute(delete(quotes).where(quotes.c.quoted_at < before))
    old = plans.c.superseded_at < before
    with store.database.reading() as connection:
        due = connection.scalars(select(plans.c.voyage).where(old).distinct()).all()
    for voyage in due:
        is_live = exists().where(voyages.c.id == voyage, ~voyages.c.finished)
        needs = (
            select(facts.c.plan_version).where(facts.c.voyage == voyage, facts.c.plan_version > 0, is_live),
            select(waiting.c.plan_version).where(waiting.c.voyage == voyage, waiting.c.plan_version > 0),
            select(outbox.c.plan_version).where(outbox.c.topic == PLANS, outbox.c.key == voyage),
        )
        unneeded = (plans.c.version.not_in(need) for need in needs)
        answered = select(plans.c.state_version).where(plans.c.voyage == voyage)
        with store.database.writing([voyage], notify=False) as connection:
            connection.execute(delete(plans).where(plans.c.voyage == voyage, old, *unneeded))
            connection.execute(delete(states).where(states.c.voyage == voyage, states.c.state_version.not_in(answered)))
            used = select(plans.c.routes).where(plans.c.voyage == voyage, plans.c.routes.is_not(None))
            connection.execute(delete(routes).where(routes.c.voyage == voyage, routes.c.digest.not_in(used)))


def prune_events(store: Store, before: float) -> list[Rejection]:
    """Delete the event ids, rejections and finished voyages' history from before that time.

    An event that has waited since then is rejected. Returns those rejections.
    """
    is_over = exists().where(voyages.c.id == history.c.voyage, voyages.c.finished).correlate(history)
    _prune(store, history, history.c.received_at < before, is_over)
    _prune(store, seen, seen.c.received_at < before)
    _prune(store, rejections, rejections.c.received_at < before)
    _prune(store, waiting, waiting.c.received_at < before, waiting.c.awaits.in_([ASIDE, CORRECTION]))
    expired: list[Rejection] = []
    while some := _expire(store, before):
        expired += some
    return expired


def prune_records(store: Store, before: float) -> None:
    """The departures of finished voyages that were recorded before then."""
    is_over = exists().where(voyages.c.id == departures.c.voyage, voyages.c.finished)
    due = departures.c.recorded_at < before, departures.c.figures.is_not(None), is_over
    with store.database.reading() as connection:
        keys = connection.execute(select(departures.c.voyage, departures.c.call).where(*due)).mappings().all()
    for key in keys:
        with store.database.writing([key["voyage"]], notify=False) as connection:
            connection.execute(update(departures).filter_by(**key).where(*due).values(figures=None, data=None))


def prune_outbox(store: Store, before: float) -> None:
    """For a service without a broker, whose outbox nobody empties. A voyage's latest plan stays."""
    latest = exists().where(voyages.c.id == outbox.c.key, voyages.c.plan_version == outbox.c.plan_version)
    _prune(store, outbox, outbox.c.created_at < before, ~latest)


def _prune(store: Store, table: Table, *old: Any) -> None:
    (key,) = table.primary_key
    step = delete(table).where(key.in_(select(key).where(*old).limit(STEP).correlate(None)))
    while True:
        with store.database.writing(notify=False) as connection:
            if connection.execute(step).rowcount < STEP:
                return


def _expire(store: Store, before: float) -> list[Rejection]:
    old = select(waiting).where(waiting.c.received_at < before, waiting.c.awaits.not_in([ASIDE, CORRECTION]))
    expired = []
    with store.database.writing(fleet=True, notify=False) as connection:
        for row in connection.execute(old.limit(STEP)).all():
            event = Event.from_text(row.event)
            refusal = Refusal("expired", f"it waited for as long as events are kept: {row.detail}")
            expired.append(Rejection(refusal, Delivery.of(event), event))
            store.rejections.add(connection, expired[-1])
            seen_ids.forget(connection, [event.key])
            connection.execute(delete(waiting).where(waiting.c.number == row.number))
    return expired
