"""Quotes, on a worker of their own: a solver in the web server's process would stall every other request."""

from __future__ import annotations

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from stowline.domain.base import InputError
from stowline.domain.quote import Quote, Room
from stowline.domain.voyage import Booking
from stowline.planner.amending import carried_over
from stowline.planner.settings import Settings
from stowline.planner.worker import TaskFailed, Worker
from stowline.store.cache import Cache
from stowline.store.database import AWAY, cause
from stowline.store.records import Planned
from stowline.store.store import Store

log = logging.getLogger(__name__)

QUEUE = 8
"""Questions that may wait. A clerk is better served by "ask again" than by a long silence."""
PATIENCE = 10.0
"""Seconds. A question that would wait longer for its turn is refused."""


class Quotes:
    """Each question raises TimeoutError if there is no answer for now."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings
        self._worker: Worker | None = None
        self._guard = threading.Lock()
        self._waiting = 0
        self._usual_seconds = 0.0
        self._rooms: Cache[list[Room]] = Cache(256)
        # One thread for all of them: on Linux a worker ends with the thread that started it.
        self._thread = ThreadPoolExecutor(1, "quotes")

    def warm_up(self) -> None:
        self._thread.submit(self._fit_worker)

    def quote(self, planned: Planned, booking: Booking) -> Quote:
        quote, stow = self._ask("quote", planned, booking)
        try:
            if stow:
                self._store.quotes.put(planned.voyage, booking, stow)
        except AWAY as error:  # The answer is still true, and the planner can search for itself.
            log.warning("a quote's stow was not stored: %s", cause(error))
        return quote

    def capacity(self, planned: Planned, category: str, thorough: bool) -> list[Room]:
        key = planned.voyage.id, planned.voyage.state_version, planned.plan.version, category, thorough
        return self._rooms.get(key, lambda: self._ask("capacity", planned, category, thorough))

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        if self._worker:
            self._worker.kill()

    def _ask(self, task: str, planned: Planned, *arguments: Any) -> Any:
        with self._guard:
            if self._waiting >= QUEUE or (self._waiting - 1) * self._usual_seconds > PATIENCE:
                raise TimeoutError(f"{self._waiting} other questions are waiting. Ask again in a few seconds")
            self._waiting += 1
        try:
            answer = self._thread.submit(self._answer, task, planned, arguments, time.monotonic()).result()
        except TaskFailed as failure:
            if failure.cause == "error":
                raise RuntimeError(failure.trace) from None
            raise TimeoutError(str(failure)) from None
        finally:
            with self._guard:
                self._waiting -= 1
        if isinstance(answer, str):
            raise InputError(answer)
        return answer

    def _answer(self, task: str, planned: Planned, arguments: tuple[Any, ...], asked_at: float) -> Any:
        began = time.monotonic()
        if began - asked_at > 2 * PATIENCE:
            raise TimeoutError(f"it has waited {began - asked_at:.0f} s behind other questions. Ask again")
        worker, plan = self._fit_worker(), carried_over(planned.plan, planned.voyage)
        worker.start(task, self._settings.move_price, planned.ship, planned.voyage, plan, *arguments)
        (answer,) = worker.results(self._settings.solve_timeout)
        self._usual_seconds += (time.monotonic() - began - self._usual_seconds) / 2
        return answer

    def _fit_worker(self) -> Worker:
        if self._worker and self._worker.is_fit:
            return self._worker
        if self._worker:
            self._worker.kill()
        self._worker = Worker(self._settings.tasks, self._settings.worker_memory)
        return self._worker
