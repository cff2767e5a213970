"""The workers that answer the board's heavy requests. Each has a board of its own, on the same database."""

from __future__ import annotations

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from starlette.types import ASGIApp

from stowline.board.access import Access
from stowline.board.app import create_app
from stowline.board.backend import Backend
from stowline.board.heavy_queue import Answer, HeavyRequest, answered_by
from stowline.cli.serve_settings import Settings
from stowline.planner.child import Channel
from stowline.planner.quotes import Quotes
from stowline.planner.worker import TaskFailed, Worker
from stowline.store.store import Store
from stowline.telemetry import logs, metrics
from stowline.telemetry.health import Health
from stowline.voyages.service import Voyages

MEMORY_MIB = 1024
SECONDS = 300.0
"""For one request."""


class BoardWorker:
    """It takes one request at a time, and its process starts with the first."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process: Worker | None = None
        # Always the same thread: on Linux a worker ends with the thread that started it.
        self._thread = ThreadPoolExecutor(1, "board worker")
        self.app: ASGIApp | None = None
        """If this is set, the thread answers with it, and there is no process."""

    def warm_up(self) -> None:
        if not self.app:
            self._thread.submit(self._fit_process)

    async def answer(self, request: HeavyRequest) -> Answer:
        return await asyncio.wrap_future(self._thread.submit(self._answer, request))

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        if self._process:
            self._process.kill()

    def _answer(self, request: HeavyRequest) -> Answer:
        if self.app:
            return asyncio.run(answered_by(self.app, request))
        process = self._fit_process()
        process.start("answer", self._settings, request)
        try:
            ((answer, counts),) = process.results(SECONDS)
        except TaskFailed as failure:
            if failure.cause == "error":
                raise RuntimeError(failure.trace) from None
            raise TimeoutError(str(failure)) from None
        metrics.add_intake_counts(counts)
        return answer

    def _fit_process(self) -> Worker:
        if self._process and not self._process.is_fit:
            self._process.kill()
            self._process = None
        self._process = self._process or Worker(__name__, MEMORY_MIB)
        return self._process


def warm_up() -> None:
    """The worker's process has imported this module, which is all that takes time."""


def answer(channel: Channel, settings: Settings, request: HeavyRequest) -> None:
    """The task of the worker's process."""
    found = asyncio.run(answered_by(_board(settings), request))
    channel.send((found, metrics.take_intake_counts()))


@cache
def _board(settings: Settings) -> ASGIApp:
    logs.configure(settings.log_level, settings.log_format or "json")
    store = Store(settings.database)
    store.database.is_migrated = True
    voyages = Voyages(store, settings.max_waiting)
    quotes = Quotes(store, settings.planner)  # No heavy route asks for one, so its worker is never started.
    return create_app(Backend(store, Health(), voyages.state, voyages.submit, quotes, voyages.departure), Access())
