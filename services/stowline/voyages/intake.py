"""One batch of events in one transaction: the facts, the events' ids, what waits, and the outbox."""

from __future__ import annotations

import time
from collections import defaultdict, deque
from collections.abc import Sequence
from functools import cache, partial

from sqlalchemy import Connection

from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal, ShipRegistered
from stowline.domain.facts import Thing
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.store import seen
from stowline.store.facts import VoyageFacts
from stowline.store.records import Waiting
from stowline.store.store import Store
from stowline.store.waiting import CORRECTION, Held, WaitingEvents
from stowline.voyages.statements import rank_of, thing_of
from stowline.voyages.update import VoyageUpdate
from stowline.voyages.validation import Wait, things_read


class Intake:
    def __init__(self, store: Store, connection: Connection, max_waiting: int) -> None:
        self._store = store
        self._connection = connection
        self._max_waiting = max_waiting
        self._held = WaitingEvents(connection)
        self._ship = cache(partial(store.ships.read, connection))
        self._updates: dict[str, VoyageUpdate] = {}
        self._queue: deque[Held] = deque()
        self._taken: set[str] = set()
        self.fresh: list[Event] = []
        self.waiting: dict[str, Waiting] = {}
        self.refused: dict[str, tuple[Event, Refusal]] = {}
        """By the event's key. One may be from an earlier batch, and found wrong only now."""

    def take(self, events: Sequence[Event]) -> None:
        self.fresh = seen.unseen(self._connection, events)
        self._fetch(self.fresh)
        now = time.time()
        for event in self.fresh:
            self._queue.append(Held(event, now))
            while self._queue:
                self._offer(self._queue.popleft())
        for voyage, update in self._updates.items():
            if reviewed := update.review():
                self.refused |= {event.key: (event, refusal) for event, refusal in reviewed[0]}
                self._held.set_aside(voyage, reviewed[1])
            update.facts.save()
        seen.remember(self._store.database, self._connection, self._taken - self.refused.keys())
        seen.forget(self._connection, self.refused.keys())

    def state_version(self, voyage: str) -> int | None:
        return self._update(voyage).facts.state_version or None

    def _fetch(self, events: Sequence[Event]) -> None:
        things: defaultdict[str, list[Thing]] = defaultdict(list)
        for event in events:
            if event.voyage:
                things[event.voyage] += [thing_of(event), *things_read(event.data)]
        for voyage, wanted in things.items():
            self._update(voyage).facts.fetch(wanted)

    def _update(self, voyage: str) -> VoyageUpdate:
        @cache
        def plan(version: int) -> Plan | None:
            return self._store.plans.read(self._connection, voyage, version)

        if voyage not in self._updates:
            self._updates[voyage] = VoyageUpdate(
                VoyageFacts(self._store.database, self._connection, voyage), self._ship, plan
            )
        return self._updates[voyage]

    def _offer(self, held: Held) -> None:
        event = held.event
        self.waiting.pop(event.key, None)
        try:
            self._apply(event)
        except Wait as wait:
            self._hold(held, wait)
        except Refusal as refusal:
            self._refuse(held, refusal)
        else:
            self._taken.add(event.key)
            self.refused.pop(event.key, None)

    def _apply(self, event: Event) -> None:
        if isinstance(event.data, ShipRegistered):
            self._register(event, event.data)
            return
        voyage = event.voyage or ""
        now_known = self._update(voyage).take(event)
        # A schedule that is outranked may still bring the latest list of bookings.
        if event.type != "voyage.scheduled":
            self._held.drop_outranked(voyage, thing_of(event), rank_of(event))
        if now_known is not None:
            self._queue += self._held.release(voyage, now_known)

    def _register(self, event: Event, data: ShipRegistered) -> None:
        ship = Ship.model_construct(**{name: getattr(data, name) for name in Ship.model_fields})
        if not self._store.ships.offer(self._connection, ship, rank_of(event)):
            return
        self._ship.cache_clear()
        for voyage in self._store.fleet.voyages_of(self._connection, ship.id):
            self._update(voyage)
        for update in self._updates.values():
            if update.facts.header.ship == ship.id:
                update.ship_changed(event)
        self._queue += self._held.release_everywhere([f"ship {ship.id}", CORRECTION])

    def _hold(self, held: Held, wait: Wait) -> None:
        event = held.event
        if self._held.count() >= self._max_waiting:
            limit = f"{self._max_waiting:,} events wait already, which is the limit. Send what they wait for"
            self._refuse(held, Refusal("over_limit", f"the event {wait} But {limit}."))
            return
        self._held.hold(held, thing_of(event), rank_of(event), wait.awaits, str(wait))
        self._taken.add(event.key)
        self.refused.pop(event.key, None)
        names = {"source": event.source, "id": event.id, "type": event.type, "voyage": event.voyage}
        self.waiting[event.key] = Waiting(**names, detail=str(wait), received_at=held.received_at)

    def _refuse(self, held: Held, refusal: Refusal) -> None:
        event = held.event
        if not held.was_rejected:
            self.refused[event.key] = event, refusal
        if refusal.code == "inconsistent" and self._held.count() < self._max_waiting:
            self._held.hold(held, thing_of(event), rank_of(event), CORRECTION, str(refusal))
