"""Every version of a voyage's plan, each with the state that it answered."""

from __future__ import annotations

import json
import time
import zlib
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from sqlalchemy import BigInteger, Connection, Row, bindparam, func, insert, select, update

from stowline.domain.events import PlanMeasured
from stowline.domain.jobs import Offer
from stowline.domain.plan import Plan
from stowline.domain.plan_changes import plan_changed
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import PackedWork
from stowline.store import offers, outbox
from stowline.store.cache import Cache
from stowline.store.database import Database
from stowline.store.records import Planned, PlanRow, State
from stowline.store.tables import plans, routes, states, voyages

HISTORY = 1000
_LATEST = select(voyages.c.plan_version).where(voyages.c.id == bindparam("voyage")).scalar_subquery()
_VERSION = select(plans.c.version).where(
    plans.c.voyage == bindparam("voyage"),
    plans.c.version == func.coalesce(bindparam("version", type_=BigInteger), _LATEST),
)


@dataclass(frozen=True)
class Publication:
    """`figures` names the voyage, the version, and the state that the plan answers."""

    state: State
    plan: Plan
    figures: PlanMeasured
    read_at: float
    """When the state was read: any change that the plan does not answer came later."""
    is_answer: bool
    """The first plan for this state, and not an improvement of it."""
    traceparent: str | None = None
    opening_ends: float | None = None
    work: PackedWork | None = None
    offer: Offer | None = None
    may_improve: bool = True


class VoyagePlans:
    """One voyage's plans inside a transaction."""

    def __init__(self, kept: Plans, connection: Connection, voyage: str) -> None:
        self.plan = cache(partial(kept.read, connection, voyage))
        self.planned = partial(kept.read_planned, connection, voyage)


class Plans:
    def __init__(self, database: Database, offered: offers.Offers) -> None:
        self._database, self._offers = database, offered
        self._parsed: Cache[Plan] = Cache(16)
        self._answered: Cache[Planned] = Cache(4)
        self._routes: Cache[bytes] = Cache(16)

    def publish(self, new: Publication) -> bool:
        """Store the plan and its events, unless it has been overtaken."""
        voyage, version = new.figures.voyage, new.figures.version
        keys = {"voyage": voyage, "state_version": new.figures.state_version}
        plan = {"version": version, "figures": new.figures.to_json(), "data": _packed(new.plan.to_json())}
        state = new.is_answer and {
            "ship": _packed(new.state.ship_json),
            "data": _packed(new.state.voyage_json),
            "digest": new.state.digest,
        }
        last = self.get(voyage, version - 1)
        changed = last and plan_changed(last, new.plan)
        versions = {"state_version": new.figures.state_version, "plan_version": version}
        offer = new.offer and new.offer.model_copy(update=versions)
        with self._database.writing([voyage]) as connection:
            now = time.time()
            if not _advance(connection, new, now):
                return False
            if state:
                connection.execute(self._database.insert(states).on_conflict_do_nothing(), keys | state)
            connection.execute(update(plans).where(*_is(voyage, version - 1)).values(superseded_at=now))
            connection.execute(insert(plans), keys | plan | {"published_at": now} | _keep(connection, voyage, new.work))
            if offer:
                offers.put(connection, voyage, offer, new.traceparent)
            outbox.drop_held_plans(connection, voyage)
            outbox.post(connection, "plan.published", f"{voyage}/{version}", voyage, None, new.traceparent, version)
            if changed:
                outbox.post(connection, "plan.changed", f"{voyage}/{version}", voyage, changed, new.traceparent)
            outbox.post(connection, "plan.measured", f"{voyage}/{version}", voyage, new.figures, new.traceparent)
        self._parsed.put((voyage, version), new.plan)
        if offer:
            self._offers.remember(voyage, offer)
        return True

    def text(self, voyage: str, version: int | None = None) -> bytes | None:
        """The plan as JSON; the latest if no version is given."""
        with self._database.reading() as connection:
            data = connection.scalar(select(plans.c.data).where(*_is(voyage, version)))
        return data and zlib.decompress(data)

    def get(self, voyage: str, version: int | None) -> Plan | None:
        with self._database.reading() as connection:
            return self.read(connection, voyage, version)

    def read(self, connection: Connection, voyage: str, version: int | None) -> Plan | None:
        if version == 0 or not (version := connection.scalar(_VERSION, {"voyage": voyage, "version": version})):
            return None

        def parsed() -> Plan:
            data = connection.execute(select(plans.c.data).where(*_is(voyage, version))).scalar_one()
            return Plan.model_validate_json(zlib.decompress(data))

        return self._parsed.get((voyage, version), parsed)

    def planned(self, voyage: str, version: int | None = None) -> Planned | None:
        with self._database.reading() as connection:
            return self.read_planned(connection, voyage, version)

    def read_planned(self, connection: Connection, voyage: str, version: int | None) -> Planned | None:
        if not (plan := self.read(connection, voyage, version)):
            return None
        return self._answered.get((voyage, plan.version), lambda: _with_state(connection, voyage, plan))

    def work(self, voyage: str, version: int) -> PackedWork | None:
        """None for a plan from a release that kept no lists."""
        with self._database.reading() as connection:
            row = connection.execute(select(plans.c.routes, plans.c.progress).where(*_is(voyage, version))).first()
            if not (row and row.routes):
                return None
            data = select(routes.c.data).where(routes.c.voyage == voyage, routes.c.digest == row.routes)
            return PackedWork(
                row.routes, self._routes.get(row.routes, lambda: connection.execute(data).scalar_one()), row.progress
            )

    def last_for(self, voyage: str, state: State) -> int | None:
        """The latest plan that was made for this same state, apart from weights that were not yet known.

        There is such a plan when a closure, a pin or a mistyped weight has been taken back.
        """
        same = (plans.c.voyage == states.c.voyage) & (plans.c.state_version == states.c.state_version)
        query = select(func.max(plans.c.version), states.c.state_version).join(states, same)
        query = query.where(states.c.voyage == voyage, states.c.digest == state.digest).group_by(states.c.state_version)
        known = _weights(state.voyage.actuals.model_dump(include={"units"}) if state.voyage.actuals else {})
        with self._database.reading() as connection:
            for version, answered in connection.execute(query.order_by(states.c.state_version.desc()).limit(20)).all():
                data = select(states.c.data).where(states.c.voyage == voyage, states.c.state_version == answered)
                if (
                    _weights(json.loads(zlib.decompress(connection.execute(data).scalar_one())).get("actuals", {}))
                    <= known
                ):
                    return int(version)
        return None

    def last_applying(self, voyage: str, legs_sailed: int) -> int | None:
        """The latest version from before any cancellation, arrival or departure that has since been taken back."""
        query = select(plans.c.version, plans.c.figures).where(plans.c.voyage == voyage)
        with self._database.reading() as connection:
            for limit in (1, HISTORY):
                for version, text in connection.execute(query.order_by(plans.c.version.desc()).limit(limit)).all():
                    figures = json.loads(text)
                    if figures.get("legs_sailed", 0) <= legs_sailed and not figures.get("cancelled"):
                        return int(version)
        return None

    def first_state_after(self, connection: Connection, voyage: str, call: str) -> State | None:
        """Of the states that are kept, the earliest in which she had left the call."""
        query = select(states.c.state_version).where(states.c.voyage == voyage).order_by(states.c.state_version)
        versions = connection.scalars(query).all()

        def has_left(version: int) -> bool:
            actuals = _state(connection, voyage, version).voyage.actuals
            return bool(actuals and any(leg.from_ == call for leg in actuals.legs))

        first = bisect_left(versions, True, key=has_left)
        return _state(connection, voyage, versions[first]) if versions[first:] else None

    def history(self, voyage: str) -> list[PlanRow]:
        query = select(plans.c.figures, plans.c.published_at).where(plans.c.voyage == voyage)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(plans.c.version.desc()).limit(HISTORY)).all()
        return [plan_row(row) for row in reversed(rows)]


def plan_row(row: Row[Any]) -> PlanRow:
    return PlanRow(**json.loads(row.figures), published_at=row.published_at)


def _weights(actuals: dict[str, Any]) -> set[tuple[str, int, float]]:
    return {(unit["booking"], unit["unit"], unit["weight"]) for unit in actuals.get("units", []) if unit.get("weight")}


def _keep(connection: Connection, voyage: str, work: PackedWork | None) -> dict[str, Any]:
    """Store the routes, unless an earlier plan has stored the same. Returns the columns for the plan's own row."""
    if work is None:
        return {}
    keys = {"voyage": voyage, "digest": work.digest}
    if not connection.execute(select(routes.c.digest).filter_by(**keys)).first():
        connection.execute(insert(routes), keys | {"data": work.routes})
    return {"routes": work.digest, "progress": work.progress}


def _advance(connection: Connection, new: Publication, now: float) -> bool:
    """Make the plan the voyage's latest, unless it has been overtaken.

    An answer may be a few events behind, or a steady stream of them would never get a plan. But it must know of the
    ship's last arrival or departure, and of every load that was started.
    """
    answered = new.figures.state_version
    mine = voyages.c.id == new.figures.voyage
    row = connection.execute(select(voyages).where(mine)).one()
    earliest = max(row.moved_version, row.planned_state) if new.is_answer else row.state_version
    if row.plan_version != new.figures.version - 1 or answered < earliest:
        return False
    values: dict[str, Any] = {
        "plan_version": new.figures.version,
        "planned_state": answered,
        "status": new.figures.status,
    }
    values |= {"owed_since": new.read_at if answered < row.state_version else None, "updated_at": now}
    values |= {"opening_ends": new.opening_ends} if new.opening_ends else {}
    values |= {"search_owed": True} if new.may_improve else {}
    connection.execute(update(voyages).where(mine).values(values))
    return True


def _with_state(connection: Connection, voyage: str, plan: Plan) -> Planned:
    state = _state(connection, voyage, plan.state_version)
    return Planned(state.ship, state.voyage, plan)


def _state(connection: Connection, voyage: str, state_version: int | None) -> State:
    row = connection.execute(select(states).filter_by(voyage=voyage, state_version=state_version)).one()
    ship, answered = zlib.decompress(row.ship), zlib.decompress(row.data)
    return State(Ship.model_validate_json(ship), Voyage.model_validate_json(answered))


def _is(voyage: str, version: int | None) -> tuple[Any, Any]:
    latest = select(voyages.c.plan_version).where(voyages.c.id == voyage).scalar_subquery()
    return plans.c.voyage == voyage, plans.c.version == (latest if version is None else version)


def _packed(text: str) -> bytes:
    return zlib.compress(text.encode(), 1)
