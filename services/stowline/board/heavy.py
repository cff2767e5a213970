"""Routes that are marked `@heavy` are answered through the queue, and not beside events and jobs."""

from __future__ import annotations

import gzip
import logging
from collections.abc import Callable, Coroutine, Hashable
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import urlencode

from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute

from stowline.board.backend import Backend, from_path
from stowline.board.heavy_queue import IN_WORKER, Answer, HeavyQueue, HeavyRequest, Kind, QueueFull
from stowline.board.problems import RETRY, problem
from stowline.domain.inputs import LAST_VERSION
from stowline.store.stamps import Source, stamps

log = logging.getLogger(__name__)

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
MARKS: dict[Callable[..., Any], tuple[Kind, tuple[Source, ...]]] = {}
BUSY: dict[Kind, str] = {
    "view": "Stowline is busy drawing other plans and lists. Try again in a few seconds.",
    "file": "Stowline is busy with other prints and uploads, so nothing was done. Try again in a few seconds.",
}
_SCOPE = ("type", "http_version", "method", "scheme", "path", "raw_path", "root_path")
_HEADERS = [(b"accept-encoding", b"gzip")]
"""No heavy route reads a header. The worker compresses every answer, which is then kept in that form."""


def heavy(kind: Kind, *made_from: Source) -> Callable[[Endpoint], Endpoint]:
    """With `made_from`, the answer is made once, and kept until one of those changes. The router needs `Route`."""

    def mark(endpoint: Endpoint) -> Endpoint:
        MARKS[endpoint] = kind, made_from
        return endpoint

    return mark


class Route(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        direct, mark = super().get_route_handler(), MARKS.get(self.endpoint)
        if not mark:
            return direct

        async def queued(request: Request) -> Response:
            state = request.app.state
            if IN_WORKER in request.scope or not (state.queue and state.backend.store.database.is_migrated):
                return await direct(request)
            return await _through(state.queue, state.backend, request, *mark)

        return queued


async def _through(
    queue: HeavyQueue, backend: Backend, request: Request, kind: Kind, made_from: tuple[Source, ...]
) -> Response:
    key, query = None, request.scope["query_string"]
    if made_from:
        key, query = await run_in_threadpool(_identified, backend, request, made_from) or (key, query)
    scope = {name: request.scope.get(name) for name in _SCOPE} | {"query_string": query, "headers": _HEADERS}

    async def read() -> HeavyRequest:
        return HeavyRequest(scope, await request.body() if request.method == "POST" else b"")

    try:
        answer = await queue.answer(kind, key, read)
    except QueueFull:
        async for _ in request.stream():  # A client that is still sending would not get the answer.
            pass
        return problem(503, BUSY[kind], "busy", RETRY)
    except TimeoutError as error:
        log.error("a heavy request failed: %s", error, extra={"path": request.url.path})
        raise HTTPException(503, f"There is no answer for now: {error}. Try again.", RETRY) from None
    return await _response(answer, request)


def _identified(backend: Backend, request: Request, made_from: tuple[Source, ...]) -> tuple[Hashable, bytes] | None:
    """The answer's key, and the query with the plan's version filled in. None if the route will refuse the request."""
    query = dict(request.query_params)
    with suppress(ValueError):
        version = int(query["version"]) if "version" in query else None
        if version is not None and not 1 <= version <= LAST_VERSION:
            return None
        kind = "ship" if "ship" in made_from else "voyage"
        name = backend.store.fleet.stored_id(kind, from_path(request.path_params["id"]))
        if found := stamps(backend.store.database, name, version, made_from):
            text = urlencode(sorted((query | ({"version": str(found["plan"])} if "plan" in found else {})).items()))
            return (request.scope["path"], text, *found.values()), text.encode()
    return None


async def _response(answer: Answer, request: Request) -> Response:
    body, headers = answer.body, dict(answer.headers)
    if "content-encoding" in headers and "gzip" not in request.headers.get("accept-encoding", ""):
        body = await run_in_threadpool(gzip.decompress, body)
        del headers["content-encoding"], headers["content-length"]
    return Response(body, answer.status, headers)
