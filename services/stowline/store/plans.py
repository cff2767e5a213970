"""Every version of a voyage's plan, each with the state that it answered."""

from __future__ import annotations

import json
import time
import zlib
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, insert, select, update

from stowline.domain.events import PlanMeasured
from stowline.domain.plan import Plan
from stowline.domain.plan_changes import plan_changed
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.store import outbox
from stowline.store.cache import Cache
from stowline.store.database import Database
from stowline.store.records import Planned, PlanRow, State
from stowline.store.tables import plans, states, voyages

HISTORY = 1000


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


class Plans:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._parsed: Cache[Plan] = Cache(16)
        self._answered: Cache[Planned] = Cache(4)

    def publish(self, new: Publication) -> bool:
        """Store the plan and its events, unless it has been overtaken."""
        voyage, version = new.figures.voyage, new.figures.version
        keys = {"voyage": voyage, "state_version": new.figures.state_version}
        plan = {"version": version, "figures": new.figures.to_json(), "data": _packed(new.plan.to_json())}
        state = new.is_answer and {
            "ship": _packed(new.state.ship.to_json()),
            "data": _packed(new.state.voyage.to_json()),
        }
        last = self.get(voyage, version - 1)
        changed = last and plan_changed(last, new.plan)
        with self._database.writing([voyage]) as connection:
            now = time.time()
            if not _advance(connection, new, now):
                return False
            if state:
                connection.execute(self._database.insert(states).on_conflict_do_nothing(), keys | state)
            connection.execute(update(plans).where(*_is(voyage, version - 1)).values(superseded_at=now))
            connection.execute(insert(plans), keys | plan | {"published_at": now})
            outbox.drop_held_plans(connection, voyage)
            outbox.post(connection, "plan.published", f"{voyage}/{version}", voyage, None, new.traceparent, version)
            if changed:
                outbox.post(connection, "plan.changed", f"{voyage}/{version}", voyage, changed, new.traceparent)
            outbox.post(connection, "plan.measured", f"{voyage}/{version}", voyage, new.figures, new.traceparent)
        self._parsed.put((voyage, version), new.plan)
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
        if not (version := connection.scalar(select(plans.c.version).where(*_is(voyage, version)))):
            return None
        data = select(plans.c.data).where(*_is(voyage, version))
        return self._parsed.get(
            (voyage, version), lambda: Plan.model_validate_json(zlib.decompress(connection.execute(data).scalar_one()))
        )

    def planned(self, voyage: str, version: int | None = None) -> Planned | None:
        with self._database.reading() as connection:
            if not (plan := self.read(connection, voyage, version)):
                return None
            return self._answered.get((voyage, plan.version), lambda: _with_state(connection, voyage, plan))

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

    def history(self, voyage: str) -> list[PlanRow]:
        query = select(plans.c.figures, plans.c.published_at).where(plans.c.voyage == voyage)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(plans.c.version.desc()).limit(HISTORY)).all()
        return [plan_row(row) for row in reversed(rows)]


def plan_row(row: Row[Any]) -> PlanRow:
    return PlanRow(**json.loads(row.figures), published_at=row.published_at)


def _advance(connection: Connection, new: Publication, now: float) -> bool:
    """The fence. An answer may lag, or a steady stream would starve it; but not behind the ship herself."""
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
    connection.execute(update(voyages).where(mine).values(values))
    return True


def _with_state(connection: Connection, voyage: str, plan: Plan) -> Planned:
    query = select(states).where(states.c.voyage == voyage, states.c.state_version == plan.state_version)
    row = connection.execute(query).one()
    ship, answered = zlib.decompress(row.ship), zlib.decompress(row.data)
    return Planned(Ship.model_validate_json(ship), Voyage.model_validate_json(answered), plan)


def _is(voyage: str, version: int | None) -> tuple[Any, Any]:
    latest = select(voyages.c.plan_version).where(voyages.c.id == voyage).scalar_subquery()
    return plans.c.voyage == voyage, plans.c.version == (latest if version is None else version)


def _packed(text: str) -> bytes:
    return zlib.compress(text.encode(), 1)
