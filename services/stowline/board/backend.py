"""What the routes work with. The other services' parts are wired in as functions, so none is imported here."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Protocol, TypeVar

from fastapi import Depends, HTTPException, Path, Query, Request

from stowline.board.access import SLASH
from stowline.board.problems import RETRY
from stowline.domain.cloudevents import Event, read_events
from stowline.domain.explaining import shown
from stowline.domain.inputs import LAST_VERSION
from stowline.domain.plan import Plan
from stowline.domain.quote import Quote, Room
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking
from stowline.domain.work import CallWork
from stowline.store.cache import Cache
from stowline.store.conditions import Condition
from stowline.store.departures import Kept
from stowline.store.offers import Offered
from stowline.store.records import Accepted, Planned, Revisions, State, Summary
from stowline.store.store import Store
from stowline.stowage.api import kept_lists, work_lists
from stowline.telemetry.health import Health

T = TypeVar("T")


class Take(Protocol):
    def __call__(self, events: Sequence[Event], require: Condition | None = None) -> Accepted: ...


class Desk(Protocol):
    """Each raises TimeoutError if there is no answer for now."""

    def quote(self, planned: Planned, booking: Booking) -> Quote: ...
    def capacity(self, planned: Planned, category: str, thorough: bool) -> list[Room]: ...


@dataclass
class Backend:
    """Each question raises a 404 for what is not there."""

    store: Store
    health: Health
    read_state: Callable[[str], State | None]
    take: Take
    desk: Desk
    read_departure: Callable[[str, str], Kept | None]
    closing: threading.Event = field(default_factory=threading.Event)
    _work: Cache[list[CallWork]] = field(default_factory=lambda: Cache(4))
    _one_list_at_a_time: threading.Lock = field(default_factory=threading.Lock)

    def ship(self, ship_id: str) -> Ship:
        return found(self.store.ships.get(ship_id), f"There is no ship {shown(ship_id)}.")

    def state(self, voyage: str) -> State:
        return found(self.read_state(voyage), _no_voyage(voyage))

    def summary(self, voyage: str) -> Summary:
        return found(self.store.fleet.summaries(voyage) or None, _no_voyage(voyage))[0]

    def planned(self, voyage: str, version: int | None = None) -> Planned:
        return self.store.plans.planned(voyage, version) or self._no_plan(voyage, version)

    def latest(self, voyage: str) -> Planned:
        """The latest plan, with the ship and the voyage as they stand. It may not have answered them yet."""
        plan, state = self.plan(voyage, None), self.state(voyage)
        return Planned(state.ship, state.voyage, plan)

    def plan(self, voyage: str, version: int | None) -> Plan:
        return self.store.plans.get(voyage, version) or self._no_plan(voyage, version)

    def plan_text(self, voyage: str, version: int | None) -> bytes:
        return self.store.plans.text(voyage, version) or self._no_plan(voyage, version)

    def work(self, voyage: str, version: int | None = None) -> list[CallWork]:
        planned = self.planned(voyage, version)

        def lists() -> list[CallWork]:
            ship, answered, plan = planned.ship, planned.voyage, planned.plan
            kept = self.store.plans.work(voyage, plan.version or 0)
            # An earlier release kept no lists with its plans.
            return kept_lists(ship, answered, plan, kept) if kept else work_lists(ship, answered, plan)

        # A page asks for the same lists several times at once.
        with self._one_list_at_a_time:
            return self._work.get((voyage, planned.plan.version), lists)

    def offered(self, voyage: str) -> Offered:
        return found(self.store.offers.latest(voyage), _no_voyage(voyage))

    def revisions(self, voyage: str) -> Revisions:
        self.summary(voyage)
        return self.store.fleet.revisions(voyage)

    def submit(self, events: list[dict[str, Any]]) -> Accepted:
        """Structured CloudEvents, all or nothing."""
        return self.take(read_events(events))

    def _no_plan(self, voyage: str, version: int | None) -> Any:
        latest = self.summary(voyage).plan
        if latest is None or version is None:
            raise HTTPException(404, f"Voyage {shown(voyage)} has no plan yet.")
        cause = "is no longer kept" if version < latest.version else "does not exist"
        raise HTTPException(404, f"Plan version {version} of {shown(voyage)} {cause}. The latest is {latest.version}.")


def found(thing: T | None, otherwise: str) -> T:
    if thing is None:
        raise HTTPException(404, otherwise)
    return thing


def _no_voyage(voyage: str) -> str:
    return f"There is no voyage {shown(voyage)}."


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    if not backend.store.database.is_migrated:
        raise HTTPException(503, "The service is waiting for its database.", RETRY)
    return backend


def from_path(name: str) -> str:
    """PostgreSQL refuses a zero byte even in a query, and no id has one."""
    return name.replace(SLASH, "/").replace("\0", "\x01")


async def _body(request: Request) -> bytes:
    return await request.body()


BackendOf = Annotated[Backend, Depends(_backend)]
Body = Annotated[bytes, Depends(_body)]


def _name(id: Annotated[str, Path(description="An id, percent-encoded.")], request: Request, backend: BackendOf) -> str:
    kind = "ship" if request.scope["route"].path.startswith("/v1/ships") else "voyage"
    return backend.store.fleet.stored_id(kind, from_path(id))


def _one_voyage(
    backend: BackendOf, voyage: Annotated[str | None, Query(description="Only this voyage's.")] = None
) -> str | None:
    return voyage and backend.store.fleet.stored_id("voyage", from_path(voyage))


Name = Annotated[str, Depends(_name)]
"""The path's `{id}`."""
Version = Annotated[int | None, Query(ge=1, le=LAST_VERSION, description="A plan's version. By default, the latest.")]
OneVoyage = Annotated[str | None, Depends(_one_voyage)]
