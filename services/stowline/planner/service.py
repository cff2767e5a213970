"""Hand the voyages that are owed a plan to the workers. What is owed is in the store, so it outlives any planner."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from uuid import uuid4
from weakref import WeakKeyDictionary, WeakSet

from stowline.planner.settings import Settings
from stowline.planner.solve import Context, Solve
from stowline.planner.turns import Turns
from stowline.planner.worker import Worker
from stowline.store.database import AWAY, cause
from stowline.store.leases import LEASE_SECONDS, Owed
from stowline.store.records import State
from stowline.store.store import Store
from stowline.telemetry.health import Pulse

log = logging.getLogger(__name__)

LOOK_SECONDS = 0.5
"""How often to look without being woken: for a lease that has run out, or a retry that is due."""
REST_SECONDS = 0.01
"""Between two looks, so that a burst of changes does not keep a core busy with looking."""
WARM_WAIT_SECONDS = 0.3
"""How long a change waits for a stopping worker that knows its ship, before it takes one that does not."""
STOP_PATIENCE = 1.0
"""Seconds for which a search that was told to stop counts as about to free its worker."""
RESPAWN_SECONDS = 1.0
"""An unfit worker is not replaced before this age, so that one that cannot start is not restarted without pause."""
STUCK_SECONDS = 1.5
"""When every worker has spent this long on a solve that cannot be interrupted, a spare one is started."""
SPARE_SECONDS = 60.0
"""How long the spare is kept once it is no longer needed."""


class Planner:
    def __init__(
        self, store: Store, read_state: Callable[[str], State | None], settings: Settings, pulse: Pulse
    ) -> None:
        self._context = Context(uuid4().hex, store, read_state, settings)
        self._leases = store.leases
        self._pulse = pulse
        self._woken = threading.Event()
        self._closing = False
        self._workers: list[Worker] = []
        self._solves: dict[Solve, threading.Thread] = {}
        self._turns = Turns()
        self._renewed_at = 0.0
        self._began: WeakKeyDictionary[Solve, float] = WeakKeyDictionary()
        self._large: WeakSet[Solve] = WeakSet()
        self._spare_until = 0.0
        self._thread = threading.Thread(target=self._run, name="planner", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self, seconds: float = 3.0) -> None:
        self._closing = True
        self.wake()
        self._thread.join(seconds)

    def _run(self) -> None:
        with self._context.store.database.notifier.calling(self.wake):
            while not self._closing:
                self._woken.clear()
                try:
                    self._step()
                    self._pulse.beat()
                except Exception as error:
                    self._pulse.fail(cause(error))
                    log.warning("the planner waits: %s", cause(error), exc_info=not isinstance(error, AWAY))
                    time.sleep(LOOK_SECONDS)
                time.sleep(REST_SECONDS)
                is_handing_over = any(solve.stopped_at for solve in self._solves)
                self._woken.wait(WARM_WAIT_SECONDS / 4 if is_handing_over else LOOK_SECONDS)
        self._close()

    def _close(self) -> None:
        held = self._held()
        for solve in self._solves:
            solve.abandon()
        for worker in self._workers:
            worker.kill()
        for thread in self._solves.values():
            thread.join(1.0)
        with suppress(*AWAY):
            self._leases.release(self._context.name, held)

    def _step(self) -> None:
        self._solves = {solve: thread for solve, thread in self._solves.items() if not solve.ended}
        self._keep_workers()
        owed = {each.id: each for each in self._leases.owed(self._context.name)}
        for solve in self._solves:
            latest = owed.get(solve.owed.id)
            if solve.answered and latest and latest.state_version > solve.state_version:
                solve.abandon()
        now, held = time.time(), self._held()
        due = [each for each in owed.values() if each.id not in held and each.retry_at <= now]
        self._dispatch(self._turns.ranked(due, now))
        if now - self._renewed_at > LEASE_SECONDS / 4:
            self._leases.renew(self._context.name, self._held())
            self._renewed_at = now

    def _held(self) -> set[str]:
        return {solve.owed.id for solve in self._solves if not solve.abandoned}

    def _idle(self) -> list[Worker]:
        return [worker for worker in self._workers if all(worker is not solve.worker for solve in self._solves)]

    def _keep_workers(self) -> None:
        """Workers are started by this thread alone, since on Linux they end with the thread that started them."""
        settings = self._context.settings
        wanted = settings.workers + (time.monotonic() < self._spare_until)
        for worker in reversed(self._idle()):
            if len(self._workers) > wanted or (not worker.is_fit and time.monotonic() - worker.born > RESPAWN_SECONDS):
                worker.kill()
                self._workers.remove(worker)
        while len(self._workers) < wanted:
            self._workers.append(Worker(settings.tasks, settings.worker_memory))

    def _dispatch(self, queue: list[Owed]) -> None:
        """Start solves on idle workers, in the queue's order.

        Improvements never take the last worker, and nor do large or failing voyages, so that a new change finds one.
        """
        share = max(self._context.settings.workers - 1, 1)
        idle = [worker for worker in self._idle() if worker.is_fit]
        unserved = 0
        for owed in queue:
            hard = [solve for solve in self._solves if solve.owed.failures or solve in self._large]
            if len(hard) >= share and (owed.failures or self._leases.is_large(owed.id)):
                if owed.is_unanswered and not owed.failures:
                    self._free_workers(1, among=hard)
                continue
            searches = sum(solve.answered for solve in self._solves)
            if not owed.is_unanswered and (unserved or not idle or searches >= share):
                if not unserved and searches == share:
                    self._free_workers(1, among=[solve for solve in self._solves if solve.owed.leaves > owed.leaves])
                break
            if not idle:
                unserved += 1
            elif (worker := self._choose(owed, idle)) and self._begin(owed, worker):
                idle.remove(worker)
        self._free_workers(unserved, among=list(self._solves))
        if unserved and self._is_stuck():
            self._spare_until = time.monotonic() + SPARE_SECONDS

    def _is_stuck(self) -> bool:
        now = time.monotonic()
        since = [solve.stopped_at if solve.answered else self._began[solve] for solve in self._solves]
        return sum(now - (at or now) > STUCK_SECONDS for at in since) >= self._context.settings.workers

    def _choose(self, owed: Owed, idle: list[Worker]) -> Worker | None:
        """A change goes to a worker that knows the ship, and an improvement to one that has yet to learn it."""
        if not owed.is_unanswered:
            return min(idle, key=lambda worker: owed.ship in worker.ships)
        worker = max(idle, key=lambda worker: owed.ship in worker.ships)
        stopping = (solve.stopped_at or 0.0 for solve in self._solves if owed.ship in solve.worker.ships)
        is_worth_waiting = time.monotonic() - max(stopping, default=0.0) < WARM_WAIT_SECONDS
        return None if owed.ship not in worker.ships and is_worth_waiting else worker

    def _free_workers(self, wanted: int, among: list[Solve]) -> None:
        """Interrupt searches to free workers, starting with the voyage whose ship leaves last."""
        stopping = sum(
            time.monotonic() - solve.stopped_at < STOP_PATIENCE for solve in self._solves if solve.stopped_at
        )
        searches = [each for each in among if each.answered and not each.stopped_at]
        for solve in sorted(searches, key=lambda solve: -solve.owed.leaves)[: max(wanted - stopping, 0)]:
            solve.interrupt()

    def _begin(self, owed: Owed, worker: Worker) -> bool:
        is_large = self._leases.is_large(owed.id)
        if not (taken := self._leases.take(self._context.name, owed.id)):
            return False
        solve = Solve(self._context, taken, worker)
        self._began[solve] = time.monotonic()
        if is_large:
            self._large.add(solve)
        self._solves[solve] = threading.Thread(target=solve.run, args=(self.wake,), name="solve", daemon=True)
        self._solves[solve].start()
        self._turns.serve(taken, time.time())
        return True
