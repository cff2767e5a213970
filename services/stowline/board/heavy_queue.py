"""The queue for requests that take much computing. Its workers are processes, since a thread would share the GIL."""

from __future__ import annotations

import asyncio
from collections import Counter, OrderedDict
from collections.abc import Awaitable, Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from starlette.types import ASGIApp, Message

from stowline.telemetry import metrics

Kind = Literal["view", "file"]
"""A view is what a live page shows of a plan. A file is a print, a spreadsheet, an upload or a ship's check."""
PLACES: dict[Kind, int] = {"view": 64, "file": 8}
"""For requests that are under way or waiting. Each kind has its own, so that no pile of prints stops the tally."""
KEPT_BYTES = 64 * 2**20
KEPT_ANSWERS = 1000
IN_WORKER = "stowline.in_worker"
"""In the scope of a request whose turn has come."""


@dataclass(frozen=True)
class HeavyRequest:
    scope: dict[str, Any]
    body: bytes


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict[str, str]
    body: bytes


Work = Callable[[HeavyRequest], Awaitable[Answer]]
"""Raises TimeoutError if there is no answer for now."""


class QueueFull(Exception):
    pass


class HeavyQueue:
    """For use on the event loop, where a request that waits holds no thread."""

    def __init__(self, workers: Mapping[Kind, Work]) -> None:
        self._workers = workers
        self._taken: Counter[Kind] = Counter()
        self._under_way: dict[Hashable, asyncio.Task[Answer]] = {}
        self._kept: OrderedDict[Hashable, Answer] = OrderedDict()
        self._kept_bytes = 0

    async def answer(self, kind: Kind, key: Hashable | None, read: Callable[[], Awaitable[HeavyRequest]]) -> Answer:
        """Requests with the same key share one answer. `read` is called only for one that has a place."""
        if key in self._kept:
            metrics.HEAVY_REQUESTS.labels("shared").inc()
            self._kept.move_to_end(key)
            return self._kept[key]
        if task := self._under_way.get(key):
            metrics.HEAVY_REQUESTS.labels("shared").inc()
        elif self._taken[kind] >= PLACES[kind]:
            metrics.HEAVY_REQUESTS.labels("refused").inc()
            raise QueueFull
        else:
            self._count(kind, 1)
            task = asyncio.create_task(self._make(kind, key, read))
            if key is not None:
                self._under_way[key] = task
        return await asyncio.shield(task)

    async def _make(self, kind: Kind, key: Hashable | None, read: Callable[[], Awaitable[HeavyRequest]]) -> Answer:
        try:
            answer = await self._workers[kind](await read())
        except TimeoutError:
            metrics.HEAVY_REQUESTS.labels("failed").inc()
            raise
        finally:
            self._count(kind, -1)
            self._under_way.pop(key, None)
        metrics.HEAVY_REQUESTS.labels("made").inc()
        if key is not None and answer.status == 200:
            self._keep(key, answer)
        return answer

    def _count(self, kind: Kind, change: int) -> None:
        self._taken[kind] += change
        metrics.HEAVY_QUEUE.labels(kind).inc(change)

    def _keep(self, key: Hashable, answer: Answer) -> None:
        self._kept[key] = answer
        self._kept_bytes += len(answer.body)
        while self._kept_bytes > KEPT_BYTES or len(self._kept) > KEPT_ANSWERS:
            self._kept_bytes -= len(self._kept.popitem(last=False)[1].body)


async def answered_by(app: ASGIApp, request: HeavyRequest) -> Answer:
    """What a worker does: it runs the route, with the error handlers and the compression of any other request."""
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request", "body": request.body}

    async def send(message: Message) -> None:
        sent.append(message)

    await app(request.scope | {IN_WORKER: True}, receive, send)
    start, *parts = sent
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in start["headers"]}
    return Answer(start["status"], headers, b"".join(part.get("body", b"") for part in parts))
