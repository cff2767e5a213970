"""The voyages that need a solve, and which planner has taken each.

A lease only keeps two planners from doing the same work. The order of plans is kept by `plans._advance`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import bindparam, case, or_, select, update

from stowline.store.database import Database
from stowline.store.tables import facts, voyages

LEASE_SECONDS = 6.0
LARGE = 5_000
"""A voyage with more bookings and reports than this takes seconds merely to read and pose."""


@dataclass(frozen=True)
class Owed:
    """A voyage that needs a plan, or may get a better one. `tables.voyages` explains its fields."""

    id: str
    ship: str
    state_version: int
    planned_state: int
    plan_version: int
    finished: bool
    search_owed: bool | None
    departs_at: float | None
    owed_since: float | None
    opening_ends: float | None
    opening_left: float | None
    failures: int
    retry_at: float
    event_id: str | None
    traceparent: str | None

    @property
    def leaves(self) -> float:
        """When the ship next departs. A voyage that has no times sorts last."""
        return math.inf if self.departs_at is None else self.departs_at

    @property
    def is_unanswered(self) -> bool:
        return self.planned_state < self.state_version


_OWED = [voyages.c[field.name] for field in fields(Owed)]


class Leases:
    def __init__(self, database: Database) -> None:
        self._database = database

    def owed(self, planner: str) -> list[Owed]:
        """The voyages that need a solve, except those that another planner holds."""
        with self._database.reading() as connection:
            return [Owed(*row) for row in connection.execute(_OPEN, {"asking": planner, "now": time.time()})]

    def is_large(self, voyage: str) -> bool:
        with self._database.reading() as connection:
            beyond = select(facts.c.voyage).where(facts.c.voyage == voyage).offset(LARGE).limit(1)
            return connection.execute(beyond).first() is not None

    def take(self, planner: str, voyage: str) -> Owed | None:
        lease = update(voyages).where(voyages.c.id == voyage, *_open_to(planner, time.time()))
        lease = lease.values(planner=planner, lease_ends=time.time() + LEASE_SECONDS)
        with self._database.writing([voyage], notify=False) as connection:
            row = connection.execute(lease.returning(*_OWED)).first()
        return Owed(*row) if row else None

    def renew(self, planner: str, held: Collection[str]) -> None:
        self._update(planner, held, {"lease_ends": time.time() + LEASE_SECONDS}, notify=False)

    def set_opening(self, planner: str, voyage: str, ends: float | None, left: float | None = None) -> None:
        self._update(planner, [voyage], {"opening_ends": ends, "opening_left": left}, notify=False)

    def release(self, planner: str, held: Collection[str]) -> None:
        self._update(planner, held, {"planner": None})

    def succeed(self, planner: str, voyage: str, settles: int | None, rests: tuple[int, float] | None = None) -> None:
        """Release the voyage after a solve that has ended well.

        `settles` is a state version that needs no further solve. `rests` is a state version and a number of seconds: if
        the voyage is still at that version, its next search waits so long.
        """
        values: dict[str, Any] = {"settled": voyages.c.state_version == (settles or 0), "failures": 0, "failure": None}
        values |= {"search_owed": False} if settles else {}
        if rests:
            values["retry_at"] = case((voyages.c.state_version == rests[0], time.time() + rests[1]), else_=0)
        self._update(planner, [voyage], values | {"planner": None, "updated_at": time.time()})

    def fail(self, planner: str, voyage: str, state_version: int, why: str, retry_in: float | None) -> None:
        """Record a failed solve. Without `retry_in`, this state is not tried again. A later state is tried at once."""
        now, unchanged = time.time(), voyages.c.state_version == state_version
        values = {"planner": None, "failures": voyages.c.failures + 1, "failure": why, "updated_at": now}
        later = {"settled": unchanged} if retry_in is None else {"retry_at": case((unchanged, now + retry_in), else_=0)}
        self._update(planner, [voyage], values | later)

    def _update(self, planner: str, held: Collection[str], values: dict[str, Any], notify: bool = True) -> None:
        if held:
            with self._database.writing(held, notify=notify) as connection:
                mine = update(voyages).where(voyages.c.id.in_(held), voyages.c.planner == planner)
                connection.execute(mine.values(values))


def _open_to(planner: Any, now: Any) -> tuple[Any, Any]:
    holder = voyages.c.planner
    return ~voyages.c.settled, or_(holder.is_(None), holder == planner, voyages.c.lease_ends < now)


_OPEN = select(*_OWED).where(*_open_to(bindparam("asking"), bindparam("now")))
"""Built once, since it is asked several times for each report."""
