"""Move the outbox to the broker. Every process may run a relay; the one that holds the lock sends."""

from __future__ import annotations

import asyncio
import logging
import sqlite3
from collections.abc import Awaitable, Callable, Sequence
from typing import NoReturn

from sqlalchemy import Connection

from stowline.store.bell import Sleeper
from stowline.store.database import LOCK_SPACE, RELAY_LOCK, Database, cause
from stowline.store.outbox import Outbox, Outgoing
from stowline.telemetry.health import Pulse

log = logging.getLogger(__name__)

Send = Callable[[Sequence[Outgoing]], Awaitable[list[Outgoing]]]
"""Returns once all are acknowledged, but for those that are too large, which it gives back."""
CHECK_SECONDS = 0.25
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
            self._holder = self._database.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
            if not self._holder.exec_driver_sql(f"SELECT pg_try_advisory_lock({LOCK_SPACE}, {RELAY_LOCK})").scalar():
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


class Relay:
    def __init__(self, database: Database, send: Send, pulse: Pulse) -> None:
        self._database = database
        self._outbox = Outbox(database)
        self._lock = RelayLock(database)
        self._send = send
        self._pulse = pulse

    async def run(self) -> NoReturn:
        with self._database.bell.waking() as sleeper:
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
                if not await self._round():
                    await sleeper.sleep(1.0)
        finally:
            await asyncio.to_thread(self._lock.release)

    async def _round(self) -> bool:
        events = await asyncio.to_thread(self._outbox.next_round)
        await asyncio.to_thread(self._lock.require)
        if events:
            refused = await self._send_while_leading(events)
            for event in refused:
                await asyncio.to_thread(self._outbox.too_large, event)
            await asyncio.to_thread(self._outbox.sent, [event for event in events if event not in refused])
        self._pulse.beat()
        return bool(events)

    async def _send_while_leading(self, events: Sequence[Outgoing]) -> list[Outgoing]:
        sending = asyncio.ensure_future(self._send(events))
        try:
            while not (await asyncio.wait([sending], timeout=CHECK_SECONDS))[0]:
                await asyncio.to_thread(self._lock.require)
            return sending.result()
        finally:
            sending.cancel()
            await asyncio.wait([sending])
