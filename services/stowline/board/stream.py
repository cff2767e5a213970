"""Server-sent events: a voyage's summary, each time that it changes."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from stowline.board.backend import Backend, BackendOf, OneVoyage
from stowline.board.voyage_routes import FINISHED_SHOWN_SECONDS
from stowline.store.database import AWAY

router = APIRouter(prefix="/v1", tags=["voyages"])
HEARTBEAT_SECONDS = 5.0
REST_SECONDS = 0.1
OVERLAP_SECONDS = 15.0
"""A change is stamped before it is committed, and perhaps by another machine's clock."""


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get("/stream", response_class=EventStream, status_code=200)
async def stream(backend: BackendOf, voyage: OneVoyage = None) -> EventStream:
    """An event named `voyage` with each voyage's summary: once at the start, and again whenever it changes."""
    return EventStream(_news(backend, voyage), headers={"X-Accel-Buffering": "no"})


async def _news(backend: Backend, voyage: str | None) -> AsyncIterator[str]:
    told: dict[str, str] = {}
    since = heartbeat = 0.0
    with backend.store.database.notifier.waking() as sleeper:
        while not backend.closing.is_set():
            now = time.time()
            try:
                fleet = await run_in_threadpool(
                    backend.store.fleet.summaries, voyage, since, now - FINISHED_SHOWN_SECONDS
                )
            except AWAY:  # The end of the stream tells the page that it is out of date.
                return
            for summary in fleet:
                news = summary.model_dump_json(exclude={"unanswered_seconds"})
                if told.get(summary.id) != news:
                    told[summary.id] = news
                    yield f"event: voyage\ndata: {summary.to_json()}\n\n"
            if now - heartbeat >= HEARTBEAT_SECONDS:
                heartbeat = now
                yield ": alive\n\n"
            since = now - OVERLAP_SECONDS
            await asyncio.sleep(max(REST_SECONDS, 2 * (time.time() - now)))
            await sleeper.sleep(1.0)
