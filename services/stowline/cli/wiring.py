"""The one place where the services meet each other, the store, Kafka and HTTP."""

from __future__ import annotations

import asyncio
import logging
import math
import os
import signal
import threading
import time
from collections.abc import Coroutine
from contextlib import AsyncExitStack, suppress
from typing import Any

from sqlalchemy.exc import DBAPIError

from stowline.cli.serve_settings import DAY, DEFAULT_PORT, Settings
from stowline.domain.base import InputError
from stowline.domain.events import Origin
from stowline.kafka.records import Record
from stowline.kafka.settings import KafkaSettings
from stowline.planner.compiling import compile_search
from stowline.planner.quotes import Quotes
from stowline.planner.service import Planner
from stowline.store import retention, seen
from stowline.store.database import AWAY, cause
from stowline.store.rejections import Delivery
from stowline.store.relay import Relay
from stowline.store.store import Store
from stowline.stowage.search.kernel import native
from stowline.telemetry import metrics
from stowline.telemetry.health import Health
from stowline.telemetry.probe import serve_probes
from stowline.voyages.service import Voyages, tell_of

log = logging.getLogger(__name__)

STOP_SECONDS = 8.0
QUOTE_WORKER_DELAY = 3.0
"""The planner's workers start first."""
PRUNE_SECONDS = 600.0
TRIAL_WRITE_SECONDS = 3.0
_WRONG_SETTING = (
    "authentication failed",
    "does not exist",
    "no such database",
    "no password supplied",
    "pg_hba.conf",
    "permission denied",
    "invalid ",
)


def stop_on_signals() -> asyncio.Event:
    """An event that is set on SIGTERM or Ctrl-C.

    A process that has not stopped after `STOP_SECONDS` exits at once. That is safe, because all that it has
    acknowledged is committed.
    """
    stop, loop = asyncio.Event(), asyncio.get_running_loop()

    def on_signal(*_: object) -> None:
        last_resort = threading.Timer(STOP_SECONDS, os._exit, [0])
        last_resort.daemon = True
        last_resort.start()
        with suppress(RuntimeError):  # The loop has ended.
            loop.call_soon_threadsafe(stop.set)

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, on_signal)
    return stop


class Services:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._kafka_settings = KafkaSettings.from_env(settings.kafka) if settings.kafka else None
        self.store = Store(settings.database)
        self._health = Health()
        self._database_pulse = self._health.watch("database", within=6.0)
        self._health.check("storage", lambda: self.store.database.write_fault)
        self._voyages = Voyages(self.store, settings.max_waiting)
        self._planner: Planner | None = None
        if "planner" in settings.services:
            self._planner = Planner(self.store, self._voyages.state, settings.planner, self._health.watch("planner"))
        for name in settings.services:
            metrics.SERVICE.labels(name).set(1)
        self._tasks: list[asyncio.Task[Any]] = []
        self._ending = AsyncExitStack()
        self._failed = asyncio.Event()
        self.url: str | None = None
        self.started = asyncio.Event()

    async def run(self, stop: asyncio.Event) -> None:
        self._ending.callback(self.store.database.close)
        async with self._ending:
            try:
                self._spawn(self._start())
                endings = [self._spawn(event.wait()) for event in (stop, self._failed)]
                await asyncio.wait(endings, return_when=asyncio.FIRST_COMPLETED)
                log.info("stopping")
            finally:
                for task in self._tasks:
                    task.cancel()
                await asyncio.wait(self._tasks, timeout=2.0)
        for task in self._tasks:
            if task.done() and not task.cancelled() and (error := task.exception()):
                raise error

    def _spawn(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        """If it fails, the process ends: a supervisor can mend that, but not a part that is silently dead."""
        task = asyncio.create_task(work)
        task.add_done_callback(self._note_failure)
        self._tasks.append(task)
        return task

    def _note_failure(self, task: asyncio.Task[Any]) -> None:
        if not task.cancelled() and task.exception():
            self._failed.set()

    async def _start(self) -> None:
        """A part that is not there yet, database or broker, makes the process unready but not dead."""
        if self._kafka_settings:
            self._health.watch("kafka")
        compiling = self._spawn(self._compile_search())
        if await self._migrate():
            self._spawn(self._start_planner(compiling))
            await self._listen()
        else:
            await self._listen()
            while not await self._migrate():
                await asyncio.sleep(1.0)
            self._spawn(self._start_planner(compiling))
        self._spawn(self._watch_database())
        self._spawn(self._watch_storage())
        self._spawn(self._prune())
        if self._kafka_settings:
            await self._connect(self._kafka_settings)
        await compiling
        self.started.set()

    async def _compile_search(self) -> None:
        """Compile the search if that is needed. A worker that had to do it would pass its deadline every time."""
        if self._settings.services != ("voyages",) and not native.find():
            pulse = self._health.watch("search", within=math.inf)
            pulse.fail("compiling, which takes a minute or two")
            await compile_search()
            pulse.beat()

    async def _migrate(self) -> bool:
        database = self.store.database
        try:
            await asyncio.to_thread(database.migrate)
        except DBAPIError as error:
            why = cause(error)
            if database.is_sqlite or not isinstance(error, AWAY) or any(sign in why for sign in _WRONG_SETTING):
                raise InputError(f"cannot use the database {database}: {why}.") from None
            self._database_pulse.fail(why)
            log.warning("waiting for the database: %s", why)
            return False
        self._database_pulse.beat()
        return True

    async def _start_planner(self, compiling: asyncio.Task[None]) -> None:
        await compiling
        if self._planner:
            self._planner.start()
            self._ending.push_async_callback(asyncio.to_thread, self._planner.stop)

    async def _listen(self) -> None:
        settings = self._settings
        if "board" in settings.services:
            port = await self._open_board()
        elif settings.port is not None:
            probes = serve_probes(self._health, settings.host, settings.port)
            self._ending.callback(probes.close)
            port = probes.port
        else:
            return
        self.url = f"http://[{settings.host}]:{port}" if ":" in settings.host else f"http://{settings.host}:{port}"
        log.info("listening", extra={"url": self.url, "services": settings.services})

    async def _open_board(self) -> int:
        from stowline.board.access import Access
        from stowline.board.app import create_app
        from stowline.board.backend import Backend
        from stowline.board.heavy_queue import HeavyQueue
        from stowline.board.server import serving
        from stowline.cli.board_workers import BoardWorker

        settings, quotes = self._settings, Quotes(self.store, self._settings.planner)
        self._ending.callback(quotes.close)
        self._ending.callback(asyncio.get_running_loop().call_later(QUOTE_WORKER_DELAY, quotes.warm_up).cancel)
        voyages = self._voyages
        backend = Backend(self.store, self._health, voyages.state, voyages.submit, quotes, voyages.departure)
        access = Access(settings.read_tokens, settings.write_tokens, settings.allowed_hosts, settings.is_local)
        port = DEFAULT_PORT if settings.port is None else settings.port
        views = BoardWorker(settings)
        files = views if settings.board_workers == 1 else BoardWorker(settings)
        app = create_app(backend, access, HeavyQueue({"view": views.answer, "file": files.answer}))
        for worker in {views, files}:
            worker.app = None if settings.board_workers else app
            self._ending.callback(worker.close)
        self._ending.callback(asyncio.get_running_loop().call_later(QUOTE_WORKER_DELAY, views.warm_up).cancel)
        port = await self._ending.enter_async_context(serving(app, settings.host, port))
        self._ending.callback(backend.closing.set)
        return port

    async def _connect(self, settings: KafkaSettings) -> None:
        from stowline.cli.publishing import Publisher
        from stowline.kafka.client import Kafka

        kafka = Kafka(settings, self._health)
        if "voyages" in self._settings.services:
            kafka.subscribe("voyages", settings.topics.inputs, self._consume)
        if self._planner:
            kafka.subscribe("planner", [settings.topics.changes], self._wake_planner)
        publisher = Publisher(kafka, self._health)
        relay = Relay(self.store.database, publisher.send, self._health.watch("relay"), publisher.report)
        self._ending.push_async_callback(kafka.stop)
        await kafka.start()
        self._spawn(relay.run())

    async def _consume(self, records: list[Record]) -> None:
        deliveries = [
            Delivery(each.value, each.headers, Origin(topic=each.topic, partition=each.partition, offset=each.offset))
            for each in records
        ]
        await asyncio.to_thread(self._voyages.consume, deliveries)

    async def _wake_planner(self, _: list[Record]) -> None:
        if self._planner:
            self._planner.wake()

    async def _watch_database(self) -> None:
        while True:
            try:
                backlog = await asyncio.to_thread(self.store.fleet.backlog, bool(self._kafka_settings))
            except AWAY as error:
                self._database_pulse.fail(cause(error))
            else:
                metrics.record_backlog(**backlog)
                self._database_pulse.beat()
            await asyncio.sleep(1.0)

    async def _watch_storage(self) -> None:
        """Reading goes on in a full database, so only a write shows that it is full, or that it no longer is."""
        database, logged = self.store.database, None
        while True:
            await asyncio.sleep(TRIAL_WRITE_SECONDS)
            with suppress(*AWAY):
                await asyncio.to_thread(seen.try_writing, database)
            if (fault := database.write_fault) and fault != logged:
                log.error("nothing can be stored: %s", fault)
            elif logged and not fault:
                log.info("the database stores events again")
            logged = fault

    async def _prune(self) -> None:
        plans, events = self._settings.keep_plans * DAY, self._settings.keep_events * DAY
        records = self._settings.keep_records * DAY
        await self._reconstruct_records()
        while True:
            await asyncio.sleep(max(min(PRUNE_SECONDS, plans / 2, events / 2, records / 2), 1.0))
            with suppress(*AWAY):
                if not self._kafka_settings:
                    await asyncio.to_thread(retention.prune_outbox, self.store, time.time() - plans)
                await asyncio.to_thread(retention.prune_plans, self.store, time.time() - plans)
                tell_of(await asyncio.to_thread(retention.prune_events, self.store, time.time() - events))
                await asyncio.to_thread(retention.prune_records, self.store, time.time() - records)

    async def _reconstruct_records(self) -> None:
        """Record the departures from an earlier release, before the states that this needs are pruned."""
        while True:
            with suppress(*AWAY):
                for voyage, call in await asyncio.to_thread(self.store.departures.unrecorded):
                    await asyncio.to_thread(self._voyages.departure, voyage, call)
                return
            await asyncio.sleep(1.0)
