"""Quotes, on a worker of their own: a solver in the web server's process would stall every other request."""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor

from stowline.domain.base import InputError
from stowline.domain.quote import Quote
from stowline.domain.voyage import Booking
from stowline.planner.settings import Settings
from stowline.planner.worker import TaskFailed, Worker
from stowline.store.records import Planned

QUEUE = 8


class Quotes:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._worker: Worker | None = None
        self._places = threading.Semaphore(QUEUE)
        # One thread for all of them: on Linux a worker ends with the thread that started it.
        self._thread = ThreadPoolExecutor(1, "quotes")

    def warm_up(self) -> None:
        self._thread.submit(self._fit_worker)

    def quote(self, planned: Planned, booking: Booking) -> Quote:
        """Raises TimeoutError if there is no answer for now."""
        if not self._places.acquire(blocking=False):
            raise TimeoutError(f"{QUEUE} quotes are waiting already")
        try:
            return self._thread.submit(self._quote, planned, booking).result()
        except TaskFailed as failure:
            if failure.cause == "error":
                raise RuntimeError(failure.trace) from None
            raise TimeoutError(str(failure)) from None
        finally:
            self._places.release()

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        if self._worker:
            self._worker.kill()

    def _quote(self, planned: Planned, booking: Booking) -> Quote:
        worker = self._fit_worker()
        worker.start("quote", planned.ship, planned.voyage, planned.plan, booking)
        (answer,) = worker.results(self._settings.solve_timeout)
        if isinstance(answer, str):
            raise InputError(answer)
        return answer

    def _fit_worker(self) -> Worker:
        if self._worker and self._worker.is_fit:
            return self._worker
        if self._worker:
            self._worker.kill()
        self._worker = Worker(self._settings.tasks, self._settings.worker_memory)
        return self._worker
