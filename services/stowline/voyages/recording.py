"""Make the record of a departure in the transaction that takes it, and correct it for later reports about that call."""

from __future__ import annotations

import logging
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from stowline.domain import inputs
from stowline.domain.cloudevents import Event
from stowline.domain.events import PREFIX
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.store.departures import Kept
from stowline.store.facts import VoyageFacts
from stowline.store.store import Store
from stowline.stowage.results.departure import Correction, Departure, Leaving, departure, on_leaving
from stowline.voyages.corrections import corrected
from stowline.voyages.statements import rank_of
from stowline.voyages.validation import ever_booked

log = logging.getLogger(__name__)


class Recorder:
    """Late reports that follow each other are worked in together, so that a burst of them costs no more than one."""

    def __init__(
        self, store: Store, connection: Connection, facts: VoyageFacts, state: Callable[[], tuple[Ship, Voyage]]
    ) -> None:
        self._store, self._connection, self._facts, self._state = store, connection, facts, state
        self._before: tuple[str, Departure, Voyage] | None = None
        """The call that late reports are about, with its record and the voyage before the first of them."""
        self._reports: list[Event] = []

    def before(self, event: Event) -> None:
        """An event about a unit must name it by booking and number."""
        call = self._late_at(event)
        if self._before and self._before[0] != call:
            self.settle()
        if call is not None and not self._before and (record := self.record(call)):
            self._before = call, record, on_leaving(self._state()[1], call)

    def after(self, event: Event, sailed: list[str]) -> None:
        """`sailed` has the calls that she had left before the event."""
        self._reports += [event] * bool(self._before)
        if self._facts.header.sailed != sailed:
            self._follow_ship(event, sailed)

    def settle(self) -> None:
        """Before anything else changes the voyage, and at the end of the batch."""
        before, reports, self._before, self._reports = self._before, self._reports, None, []
        if not (before and reports and before[0] in self._facts.header.sailed):
            return
        call, record, was = before
        state, changes = corrected(record.ship, record.state, was, on_leaving(self._state()[1], call))
        if any(event.type == "port.departed" for event in reports):
            leaving = self._leaving(call)
            changes += [_how(leaving)] * any(getattr(record, name) != value for name, value in leaving.items())
            record = record.model_copy(update=leaving | {"time": leaving["time"] or record.time})
        if changes:
            record.corrections += [_correction(each, changes if each is reports[-1] else []) for each in reports]
            self._put(record.ship, state, record)

    def record(self, call: str) -> Departure | None:
        """Of a call that she has left. One that an earlier release saw her leave is reconstructed."""
        if (kept := self._read(call)) and not kept.withdrawn:
            return kept.record
        ship, now = self._state()
        state = now = on_leaving(now, call)
        if earliest := self._store.plans.first_state_after(self._connection, self._facts.voyage, call):
            ship, then = earliest.ship, on_leaving(earliest.voyage, call)
            state, _ = corrected(ship, then, then, now)
        return self._put(ship, state, Leaving(**self._leaving(call), reconstructed=True, recorded_at=datetime.now(UTC)))

    def _follow_ship(self, event: Event, sailed: list[str]) -> None:
        self.settle()
        now, (ship, voyage) = datetime.now(UTC), self._state()
        for call in set(sailed).difference(self._facts.header.sailed):
            if (kept := self._read(call)) and (record := kept.record):
                record.corrections.append(_correction(event, ["The departure is taken back."]))
                self._store.departures.put(self._connection, record, withdrawn=True)
        for call in (call for call in self._facts.header.sailed if call not in sailed):
            leaving = Leaving(**self._leaving(call), reconstructed=event.type == "voyage.scheduled", recorded_at=now)
            leaving.time = leaving.time or (now if leaving.source else None)
            # A record cannot be replaced without trace by taking the departure back and reporting it again.
            if (kept := self._read(call)) and (earlier := kept.record):
                leaving.corrections = [*earlier.corrections, _correction(event, ["The departure is recorded afresh."])]
            self._put(ship, on_leaving(voyage, call), leaving)

    def _late_at(self, event: Event) -> str | None:
        """The call that the event is about, if she has left it. A weighing is about it only if it was made in time."""
        data, facts, call = event.data, self._facts, None
        if isinstance(data, inputs.OfCall):
            call = data.call
        elif isinstance(data, inputs.UnitMissed | inputs.UnitWeighed) and facts.header.sailed:
            call = (ever_booked(facts, data.key[0]) or {}).get("load")
        if call not in facts.header.sailed:
            return None
        if isinstance(data, inputs.UnitWeighed):
            left = facts.get("departure", call)
            return call if left and "" < rank_of(event).time <= left.rank.time else None
        return call

    def _leaving(self, call: str) -> dict[str, Any]:
        fact = self._facts.get("departure", call)
        if not (fact and fact.data):
            assumed = self._facts.get("assumed", call)
            return {"time": None, "source": None, "loaded": "assumed", "plan_version": assumed and assumed.plan_version}
        rank = fact.rank
        return {
            "time": datetime.fromisoformat(rank.time) if rank.own and rank.time else None,
            "source": rank.source if rank.own else None,
            "loaded": "as_planned" if fact.data["as_planned"] else "as_reported",
            "plan_version": fact.plan_version,
        }

    def _read(self, call: str) -> Kept | None:
        return self._store.departures.read(self._connection, self._facts.voyage, call)

    def _put(self, ship: Ship, state: Voyage, leaving: Leaving) -> Departure | None:
        try:
            record = departure(ship, state, leaving)
        except Exception:  # The ship has left all the same, so the report must still be taken.
            log.exception("a departure could not be recorded", extra={"voyage": state.id})
            return None
        self._store.departures.put(self._connection, record)
        return record


def _how(leaving: dict[str, Any]) -> str:
    plan = f", with plan version {leaving['plan_version']}" * bool(leaving["plan_version"])
    how = (
        "not reported" if leaving["loaded"] == "assumed" else f"reported, loaded {leaving['loaded'].replace('_', ' ')}"
    )
    return f"The departure is {how}{plan}."


def _correction(event: Event, changes: list[str]) -> Correction:
    now = datetime.now(UTC)
    return Correction(
        type=PREFIX + event.type,
        source=event.source,
        id=event.id,
        time=event.time or now,
        received_at=now,
        # Only a schedule's own parts tell why it took a departure back.
        data=event.data.model_dump(mode="json", exclude_unset=True, exclude={"bookings", "actuals", "instructions"}),
        changes=changes,
    )
