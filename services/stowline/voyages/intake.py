"""One batch of events in one transaction: the facts, the events' ids, what waits, and the outbox."""

from __future__ import annotations

import time
from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from functools import cache, partial

from sqlalchemy import Connection

from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.domain.facts import Rank, Thing
from stowline.domain.inputs import ShipRegistered, VoyageScheduled
from stowline.domain.ship import Ship
from stowline.store import history, seen
from stowline.store.notices import Notices
from stowline.store.store import Store
from stowline.store.waiting import CORRECTION, Held, WaitingEvents
from stowline.voyages.fold import Folded
from stowline.voyages.spelling import padded_in_ship, padded_in_voyage, with_stored_ids
from stowline.voyages.statements import rank_of, thing_of
from stowline.voyages.update import VoyageUpdate
from stowline.voyages.validation import Wait, things_read


class NotLocked(Exception):
    """The batch touches a voyage that it does not name, so it must be taken again with the whole fleet locked."""


class Intake:
    def __init__(self, store: Store, connection: Connection, max_waiting: int, locked: Collection[str] | None) -> None:
        """`locked` is the voyages that the transaction may change. None is all."""
        self._store = store
        self._connection = connection
        self._max_waiting = max_waiting
        self._locked = locked
        self.notices = Notices()
        self._held = WaitingEvents(connection, self.notices)
        self._stored_ship = cache(partial(store.ships.read, connection))
        self._registered: dict[str, tuple[Ship, Rank]] = {}
        self._padded = store.fleet.padded_ids(connection)
        self._updates: dict[str, VoyageUpdate] = {}
        self._queue: deque[Held] = deque()
        self._taken: set[str] = set()
        self._history: list[history.Entry] = []
        self.fresh: list[Event] = []
        self.state_version: int | None = None
        """Of the last voyage that the batch names."""
        self.refused: dict[str, tuple[Event, Refusal]] = {}
        """By the event's key. One may be from an earlier batch, and found wrong only now."""

    def take(self, events: Sequence[Event]) -> None:
        """Take a batch of events.

        Apart from a departure's record, nothing is written until all has been read. That lets a large batch run as a
        draft, without the write lock.
        """
        self.fresh = seen.unseen(self._connection, events)
        self._fetch(self.fresh)
        self._offer_all(self.fresh)
        while handed_over := self._review():
            self._offer_all(handed_over)
        updates = list(self._updates.values())
        for update in updates:
            update.recorder.settle()
        if last := next((event for event in reversed(events) if event.voyage), None):
            voyage = with_stored_ids(last, self._padded).voyage or ""
            self.state_version = self._update(voyage).facts.state_version or None
        for ship, rank in self._registered.values():
            self._store.ships.put(self._connection, ship, rank)
        for update in updates:
            update.facts.save()
        self._held.save()
        history.append(self._connection, [entry for entry in self._history if entry.event.key not in self.refused])
        self.notices.post(self._connection, {(event.source, event.id) for event, _ in self.refused.values()})
        seen.remember(self._store.database, self._connection, self._taken - self.refused.keys())
        seen.forget(self._connection, self.refused.keys())

    def _ship(self, name: str) -> Ship | None:
        return self._registered[name][0] if name in self._registered else self._stored_ship(name)

    def folds(self) -> dict[tuple[str, int], Folded]:
        """By voyage and state version, those that are known without further work."""
        updates = self._updates.items()
        return {(voyage, each.facts.state_version): found for voyage, each in updates if (found := each.folded)}

    def _fetch(self, events: Sequence[Event]) -> None:
        things: defaultdict[str, list[Thing]] = defaultdict(list)
        for event in events:
            if voyage := event.voyage:
                things[voyage] += [
                    thing_of(event),
                    *things_read(event.data, self._update(voyage).facts.header.rotation),
                ]
        for voyage, wanted in things.items():
            self._update(voyage).facts.fetch(wanted)

    def _update(self, voyage: str) -> VoyageUpdate:
        if voyage not in self._updates:
            if self._locked is not None and voyage not in self._locked:
                raise NotLocked
            self._updates[voyage] = VoyageUpdate(self._store, self._connection, voyage, self._ship)
        return self._updates[voyage]

    def _review(self) -> list[Event]:
        handed_over = []
        for voyage, update in self._updates.items():
            if reviewed := update.review():
                self.refused |= {event.key: (event, refusal) for event, refusal in reviewed.refused}
                self._held.set_aside(voyage, reviewed.aside)
                handed_over += reviewed.handed_over
        return handed_over

    def _offer_all(self, events: Sequence[Event]) -> None:
        now = time.time()
        for event in events:
            self._queue.append(Held(event, now))
            while self._queue:
                self._offer(self._queue.popleft())

    def _offer(self, held: Held) -> None:
        try:
            held = Held(self._with_stored_ids(held.event), held.received_at, held.was_rejected)
            self._apply(held.event)
        except Wait as wait:
            self._hold(held, wait)
        except Refusal as refusal:
            self._refuse(held, refusal)
        else:
            self._taken.add(held.event.key)
            self.refused.pop(held.event.key, None)

    def _with_stored_ids(self, event: Event) -> Event:
        named, sources = with_stored_ids(event, self._padded), []
        if isinstance(named.data, ShipRegistered):
            ship = named.data.id
        else:
            facts = self._update(named.voyage or "").facts
            ship = named.data.ship if isinstance(named.data, VoyageScheduled) else facts.header.ship
            sources.append(padded_in_voyage(facts))
        if known := self._ship(ship):
            sources.append(padded_in_ship(known))
        return with_stored_ids(event, self._padded, *sources) if any(sources) else named

    def _apply(self, event: Event) -> None:
        if isinstance(event.data, ShipRegistered):
            self._register(event, event.data)
            return
        voyage = event.voyage or ""
        taken = (update := self._update(voyage)).take(event)
        if event.type != "cargo.carried":  # Stowline's own, and it comes for every unit that is loaded.
            self._history.append(history.Entry(voyage, event, update.about(taken.thing), bool(taken.lost_to)))
        if taken.lost_to:
            self._outranked(event, taken.lost_to.rank)
        # A schedule that is outranked may still bring the latest list of bookings.
        if event.type != "voyage.scheduled":
            self._held.drop_outranked(voyage, taken.thing, rank_of(event))
        self._queue += self._held.release(voyage, taken.provides)

    def _outranked(self, event: Event, winner: Rank) -> None:
        self.notices.outranked(event.voyage, event.type, rank_of(event), winner)

    def _register(self, event: Event, data: ShipRegistered) -> None:
        earlier = self._registered.get(data.id)
        known = earlier[1] if earlier else self._store.ships.rank(self._connection, data.id)
        if known and known >= rank_of(event):
            self._outranked(event, known)
            return
        text = Ship.model_construct(**{name: getattr(data, name) for name in Ship.model_fields}).to_json()
        ship, before = Ship.model_validate_json(text), self._ship(data.id)
        for voyage in self._store.fleet.voyages_of(self._connection, ship.id):
            self._update(voyage)
        hers = [update for update in self._updates.values() if update.facts.header.ship == ship.id]
        for update in hers:
            update.recorder.settle()
            if not update.facts.is_over:
                update.require_decks(ship, "Keep the deck's id until the voyage has ended")
        self._registered[ship.id] = ship, rank_of(event)
        if before and before.to_json() == text:
            return
        for update in hers:
            update.ship_changed(event)
            self._history.append(history.Entry(update.facts.voyage, event))
        self._queue += self._held.release_everywhere([f"ship {ship.id}", CORRECTION])

    def _hold(self, held: Held, wait: Wait) -> None:
        event = held.event
        if event.type == "cargo.carried":  # Each tells all, and one may come for every unit that is loaded.
            self._held.drop_outranked(event.voyage or "", thing_of(event), rank_of(event))
        if self._held.count() >= self._max_waiting:
            limit = f"{self._max_waiting:,} events wait already, which is the limit. Send what they wait for"
            self._refuse(held, Refusal("over_limit", f"the event {wait} But {limit}."))
            return
        self._held.hold(held, thing_of(event), rank_of(event), wait.awaits, str(wait))
        self._taken.add(event.key)
        self.refused.pop(event.key, None)

    def _refuse(self, held: Held, refusal: Refusal) -> None:
        event = held.event
        if not held.was_rejected:
            self.refused[event.key] = event, refusal
        if refusal.code == "inconsistent" and self._held.count() < self._max_waiting:
            self._held.hold(held, thing_of(event), rank_of(event), CORRECTION, str(refusal))
