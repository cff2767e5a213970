"""Move the outbox to the broker. Every process may run a relay; the one that holds the lock sends."""

from __future__ import annotations

import asyncio
import logging
import sqlite3
from collections.abc import Awaitable, Callable, Sequence
from typing import NoReturn

from sqlalchemy import Connection

from stowline.store.database import LOCK_SPACE, RELAY_LOCK, Database, cause
from stowline.store.notifications import Sleeper
from stowline.store.outbox import Outbox, Outgoing
from stowline.store.postgres import is_pooled
from stowline.telemetry.health import Pulse

log = logging.getLogger(__name__)

Send = Callable[[Sequence[Outgoing]], Awaitable[list[Outgoing]]]
"""Sends events to one topic, and waits until they are acknowledged. Returns those that are too large to send."""
Report = Callable[[str, Exception | None], None]
"""Is called with a topic and its fault, or with None once the fault has passed."""
CHECK_SECONDS = 0.25
RETRY_SECONDS = 1.0
TAKEOVER_SECONDS = 1.0
"""Longer than a relay that has lost the lock takes to notice, and to abandon what it is sending."""


class RelayLock:
    """Held for as long as a connection lasts, so it never expires under a relay that is merely slow or paused."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._holder: Connection | sqlite3.Connection | None = None

    def acquire(self) -> bool:
        if self._database.is_sqlite:
            # A lock on the database itself would stop every writer.
            file = f"{self._database.url.database}-relay"
            self._holder = sqlite3.connect(file, timeout=0, isolation_level=None, check_same_thread=False)
            try:
                self._holder.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                self.release()
        else:
            self._holder = self._database.engine.connect()
            if not _try_lock(self._holder):
                self._holder.close()
                self._holder = None
        return self._holder is not None

    def require(self) -> None:
        """Raises if the connection, and with it the lock, has gone."""
        if isinstance(self._holder, Connection):
            self._holder.exec_driver_sql("SELECT 1")

    def release(self) -> None:
        holder, self._holder = self._holder, None
        if isinstance(holder, Connection):
            holder.invalidate()
        if holder is not None:
            holder.close()


def _try_lock(connection: Connection) -> bool:
    """Try to take the relay's lock.

    A pooler lends a session to other clients between transactions, so a session lock would be lost. Behind one, the
    lock belongs to a transaction that stays open.
    """
    if is_pooled(connection):
        connection.execution_options(isolation_level="READ COMMITTED")  # Any other would keep old rows from vacuum.
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        function = "pg_try_advisory_xact_lock"
    else:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        function = "pg_try_advisory_lock"
    return bool(connection.exec_driver_sql(f"SELECT {function}({LOCK_SPACE}, {RELAY_LOCK})").scalar())


class Relay:
    """Each topic has at most one send under way, and none waits for another's."""

    def __init__(self, database: Database, send: Send, pulse: Pulse, report: Report = lambda *_: None) -> None:
        self._database = database
        self._outbox = Outbox(database)
        self._lock = RelayLock(database)
        self._send = send
        self._pulse = pulse
        self._report = report
        self._sending: dict[str, asyncio.Task[None]] = {}
        self._failing: set[str] = set()

    async def run(self) -> NoReturn:
        with self._database.notifier.waking() as sleeper:
            while True:
                try:
                    await self._lead_if_free(sleeper)
                except Exception as error:
                    self._pulse.fail(cause(error) or type(error).__name__)
                    log.warning("the outbox waits: %s", cause(error) or type(error).__name__)
                await asyncio.sleep(0.5)

    async def _lead_if_free(self, sleeper: Sleeper) -> None:
        try:
            if not await asyncio.to_thread(self._lock.acquire):
                self._pulse.beat()
                return
            if not self._database.is_sqlite:
                await asyncio.sleep(TAKEOVER_SECONDS)
            while True:
                await self._round(sleeper)
                await sleeper.sleep(CHECK_SECONDS if self._sending else 1.0)
        finally:
            await self._abandon()
            await asyncio.to_thread(self._lock.release)

    async def _round(self, sleeper: Sleeper) -> None:
        for topic in [topic for topic, task in self._sending.items() if task.done()]:
            self._sending.pop(topic).result()
        busy = set(self._sending)
        await asyncio.to_thread(self._lock.require)
        # The read may be slow, and meanwhile no send may go on without the lock.
        reading = asyncio.ensure_future(asyncio.to_thread(self._outbox.next_round, busy))
        try:
            while not (await asyncio.wait([reading], timeout=CHECK_SECONDS))[0]:
                await asyncio.to_thread(self._lock.require)
        finally:
            reading.cancel()
        events = reading.result()
        if events:
            await asyncio.to_thread(self._lock.require)
        for topic in {event.topic for event in events}:
            task = asyncio.create_task(self._deliver(topic, [event for event in events if event.topic == topic]))
            task.add_done_callback(lambda _: sleeper.wake())
            self._sending[topic] = task
        if not events:
            self._clear(self._failing - busy)
        self._pulse.beat()

    async def _deliver(self, topic: str, events: Sequence[Outgoing]) -> None:
        try:
            refused = await self._send(events)
        except Exception as error:
            if topic not in self._failing:
                log.warning("the outbox waits: %s", cause(error) or type(error).__name__, extra={"topic": topic})
            self._failing.add(topic)
            self._report(topic, error)
            await asyncio.sleep(RETRY_SECONDS)
            return
        self._clear({topic})
        for event in refused:
            await asyncio.to_thread(self._outbox.too_large, event)
        await asyncio.to_thread(self._outbox.sent, [event for event in events if event not in refused])

    async def _abandon(self) -> None:
        tasks, self._sending = list(self._sending.values()), {}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        self._clear(self._failing)

    def _clear(self, topics: set[str]) -> None:
        for topic in topics & self._failing:
            self._failing.remove(topic)
            self._report(topic, None)
