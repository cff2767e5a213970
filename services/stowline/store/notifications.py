"""Wakes whoever listens when the store changes, in this process or another. It says only: look again."""

from __future__ import annotations

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Engine

from stowline.store.postgres import is_pooled

log = logging.getLogger(__name__)

CHANNEL = "stowline"
SQLITE_POLL_SECONDS = 0.03
POOLED_POLL_SECONDS = 0.1


class Notifier:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._listeners: list[Callable[[], object]] = []
        self._closed = threading.Event()
        self._watcher: threading.Thread | None = None
        self._guard = threading.Lock()

    def notify(self) -> None:
        for listener in list(self._listeners):
            listener()

    @contextmanager
    def calling(self, listener: Callable[[], object]) -> Iterator[None]:
        """`listener` is called from any thread, and must not block."""
        with self._guard:
            self._listeners.append(listener)
            if self._watcher is None:
                self._watcher = threading.Thread(target=self._watch, name="notifier", daemon=True)
                self._watcher.start()
        try:
            yield
        finally:
            self._listeners.remove(listener)

    @contextmanager
    def waking(self) -> Iterator[Sleeper]:
        sleeper = Sleeper()
        with self.calling(sleeper.wake):
            yield sleeper

    def close(self) -> None:
        self._closed.set()
        if self._watcher:
            self._watcher.join(0.5)

    def _watch(self) -> None:
        while not self._closed.is_set():
            try:
                connection = self._engine.raw_connection()
                try:
                    self._follow(connection.driver_connection, is_pooled(connection))
                finally:
                    connection.invalidate()
            except Exception as error:  # Listeners also look by the clock, so a lost notification costs only time.
                log.debug("not hearing of changes: %s", type(error).__name__)
                self._closed.wait(1.0)

    def _follow(self, connection: Any, pooled: bool) -> None:
        if self._engine.dialect.name == "sqlite":
            self._poll(connection, "PRAGMA data_version", SQLITE_POLL_SECONDS)
            return
        connection.autocommit = True
        if pooled:  # The snapshot changes whenever a transaction that wrote has ended.
            self._poll(connection, "SELECT CAST(txid_current_snapshot() AS text)", POOLED_POLL_SECONDS)
        else:
            self._listen(connection)

    def _poll(self, connection: Any, query: str, seconds: float) -> None:
        last = None
        while not self._closed.wait(seconds):
            if (now := connection.execute(query).fetchall()) != last:
                last = now
                self.notify()

    def _listen(self, connection: Any) -> None:
        connection.execute(f"LISTEN {CHANNEL}")
        self.notify()
        while not self._closed.is_set():
            for _ in connection.notifies(timeout=0.25):
                self.notify()


class Sleeper:
    """The notifier, for a coroutine."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._woken = asyncio.Event()

    def wake(self) -> None:
        with suppress(RuntimeError):  # The loop has ended.
            self._loop.call_soon_threadsafe(self._woken.set)

    async def sleep(self, seconds: float) -> None:
        """Returns at once if it was woken since the last sleep."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._woken.wait()
        self._woken.clear()
