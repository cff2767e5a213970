"""Take events from HTTP or Kafka, and give each voyage as it stands."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from sqlalchemy import Connection

from stowline.domain.cloudevents import Event, read_record
from stowline.domain.events import Refusal
from stowline.domain.inputs import VoyageScheduled
from stowline.store import seen
from stowline.store.cache import Cache
from stowline.store.conditions import Condition
from stowline.store.database import AWAY
from stowline.store.departures import Kept
from stowline.store.draft import drafted
from stowline.store.facts import VoyageFacts
from stowline.store.records import Accepted, State
from stowline.store.rejections import Delivery, Rejection
from stowline.store.store import Store
from stowline.telemetry import metrics
from stowline.voyages.fold import Folded, fold
from stowline.voyages.intake import Intake, NotLocked
from stowline.voyages.update import Unfoldable, VoyageUpdate

log = logging.getLogger(__name__)

MAX_WAITING = 100_000
LARGE = 1000
"""So many events and listed bookings are checked before the write lock is taken, which on SQLite is one for all."""


class Voyages:
    def __init__(self, store: Store, max_waiting: int = MAX_WAITING) -> None:
        self._store = store
        self._max_waiting = max_waiting
        self._states: Cache[State] = Cache(16)
        self._folds: Cache[Folded] = Cache(16)
        """Voyages that were worked out while a batch was checked. The planner asks for the same one a moment later."""

    def submit(self, events: Sequence[Event], require: Condition | None = None) -> Accepted:
        """All or nothing: a Refusal leaves the store as it was. A batch of repeats need not meet what is required."""
        try:
            return self._take(events, {}, [], require)
        except Unfoldable as error:
            raise Refusal("over_limit", str(error)) from None

    def consume(self, deliveries: Sequence[Delivery]) -> None:
        """A bad record is rejected, and the rest are taken. Raises only if the database is away."""
        try:
            self._consume(deliveries)
        except AWAY:
            raise
        except Exception as error:
            if len(deliveries) > 1:
                self.consume(deliveries[: len(deliveries) // 2])
                self.consume(deliveries[len(deliveries) // 2 :])
            elif isinstance(error, Unfoldable):
                self._take([], {}, [Rejection(Refusal("over_limit", str(error)), deliveries[0])])
            else:
                log.exception("an event could not be taken", extra=deliveries[0].origin.to_data())
                detail = f"Stowline failed on this event ({type(error).__name__}). Its log has the details."
                self._take([], {}, [Rejection(Refusal("internal", detail), deliveries[0])])

    def state(self, voyage: str) -> State | None:
        """Callers share it, and must not change it."""
        with self._store.database.reading() as connection:
            facts = VoyageFacts(self._store.database, connection, voyage)
            if not (ship := self._store.ships.read(connection, facts.header.ship)):
                return None

            def folded() -> State:
                found = self._folds.get((voyage, facts.state_version), lambda: fold(voyage, ship, facts.all()))
                now = found.voyage.model_copy(update={"state_version": facts.state_version})
                recorded = self._store.departures.figures(connection, voyage) if facts.header.sailed else {}
                return State(ship, now, warnings=found.warnings, violations=found.violations, recorded=recorded)

            return self._states.get((voyage, facts.state_version), folded)

    def departure(self, voyage: str, call: str) -> Kept | None:
        """None if she has not left that call. A record that is lacking is reconstructed."""
        store = self._store
        with store.database.reading() as connection:
            if call not in VoyageFacts(store.database, connection, voyage).header.sailed:
                return None
            if (kept := store.departures.read(connection, voyage, call)) and not kept.withdrawn:
                return kept
        with store.database.writing([voyage], notify=False) as connection:
            update = VoyageUpdate(store, connection, voyage, partial(store.ships.read, connection))
            if call in update.facts.header.sailed:
                update.recorder.record(call)
            kept = store.departures.read(connection, voyage, call)
        return kept if kept and not kept.withdrawn else None

    def _consume(self, deliveries: Sequence[Delivery]) -> None:
        events, unreadable = [], []
        came_as: dict[str, Delivery] = {}
        for delivery in deliveries:
            try:
                events.append(read_record(delivery.value, delivery.headers, delivery.origin))
                came_as.setdefault(events[-1].key, delivery)
            except Refusal as refusal:
                unreadable.append(Rejection(refusal, delivery))
        self._take(events, came_as, unreadable)

    def _take(
        self,
        events: Sequence[Event],
        came_as: dict[str, Delivery],
        unreadable: list[Rejection],
        require: Condition | None = None,
    ) -> Accepted:
        """Store a batch.

        A bad event that came by Kafka is in `came_as`, and is rejected. Any other raises to its sender.
        """
        if all(event.voyage for event in events):
            with suppress(NotLocked):
                return self._take_locked(events, came_as, unreadable, {event.voyage or "" for event in events}, require)
        return self._take_locked(events, came_as, unreadable, None, require)

    def _take_locked(
        self,
        events: Sequence[Event],
        came_as: dict[str, Delivery],
        unreadable: list[Rejection],
        named: set[str] | None,
        require: Condition | None,
    ) -> Accepted:
        def take(connection: Connection) -> tuple[Intake, list[Rejection], dict[tuple[str, int], Folded]]:
            if require and seen.unseen(connection, events):
                require(connection)
            intake = Intake(self._store, connection, self._max_waiting, named)
            intake.take(events)
            for event in intake.fresh:
                if event.key in intake.refused and event.key not in came_as:
                    refusal = intake.refused[event.key][1]
                    raise Refusal(refusal.code, f"the event ({event.type}, id {event.id!r}): {refusal}")
            refused = [
                Rejection(refusal, came_as.get(key) or Delivery.of(event), event)
                for key, (event, refusal) in intake.refused.items()
            ]
            rejected = [each for each in unreadable + refused if self._store.rejections.add(connection, each)]
            return intake, rejected, intake.folds()

        database = self._store.database
        if sum(map(_size, events)) >= LARGE:
            intake, rejected, folds = drafted(database, named or (), named is None, take)
        else:
            with database.writing(named or (), fleet=named is None) as connection:
                intake, rejected, folds = take(connection)
        for key, found in folds.items():
            self._folds.put(key, found)
        stored = [event for event in intake.fresh if event.key not in intake.refused]
        _tell(stored, len(events) - len(intake.fresh))
        tell_of(rejected)
        names = {(event.source, event.id) for event in stored}
        waiting, outranked = intake.notices.waiting_of(names), intake.notices.outranked_of(names)
        return Accepted(accepted=len(events), state_version=intake.state_version, waiting=waiting, outranked=outranked)


def _size(event: Event) -> int:
    return 1 + len(event.data.bookings) if isinstance(event.data, VoyageScheduled) else 1


def _tell(stored: Sequence[Event], duplicates: int) -> None:
    metrics.EVENTS.labels("stored").inc(len(stored))
    metrics.EVENTS.labels("duplicate").inc(duplicates)
    for event in stored:
        log.info("event stored", extra=_about(event))


def tell_of(rejections: Sequence[Rejection]) -> None:
    for each in rejections:
        metrics.REJECTIONS.labels(each.refusal.code).inc()
        about = {"code": each.refusal.code, "detail": str(each.refusal)[:500], **each.delivery.origin.to_data()}
        log.warning("event rejected", extra=about | (_about(each.event) if each.event else {}))


def _about(event: Event) -> dict[str, object]:
    names = {"voyage": event.voyage, "event_id": event.id, "source": event.source, "type": event.type}
    return {**names, "traceparent": event.traceparent}
