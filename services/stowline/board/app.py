"""The web application."""

from __future__ import annotations

from functools import cache, partial
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.middleware.gzip import GZipMiddleware

from stowline.board import (
    cargo_list_routes,
    desk_routes,
    event_routes,
    job_routes,
    pages,
    record_routes,
    stream,
    voyage_routes,
)
from stowline.board.access import Access, Guard
from stowline.board.backend import Backend
from stowline.board.heavy_queue import HeavyQueue
from stowline.board.problems import RESPONSES, answer_errors
from stowline.domain.base import Model
from stowline.domain.event_schemas import input_event_schemas
from stowline.telemetry import metrics

probes = APIRouter(tags=["probes"])


class Readiness(Model):
    ready: bool
    problems: dict[str, str] = {}
    warnings: dict[str, str] = {}


@probes.get("/healthz")
async def healthz() -> dict[str, bool]:
    """The process is alive."""
    return {"alive": True}


@probes.get("/readyz", response_model=Readiness, responses={503: {"model": Readiness}})
async def readyz(request: Request) -> Response:
    """Every part of the process makes progress."""
    status, body = request.app.state.backend.health.readiness()
    return JSONResponse(body, status)


@probes.get("/metrics", response_class=PlainTextResponse)
async def get_metrics() -> Response:
    return Response(metrics.render(), media_type=metrics.CONTENT_TYPE)


def create_app(backend: Backend | None, access: Access, queue: HeavyQueue | None = None) -> FastAPI:
    """Without a backend it can only describe itself. Without a queue, it answers heavy requests itself."""
    app = FastAPI(
        title="Stowline",
        summary="Stowage planning for Ro-Ro ships.",
        version=version("stowline"),
        # These pages load their scripts from a CDN.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.backend, app.state.queue = backend, queue
    for routes in (
        event_routes,
        voyage_routes,
        desk_routes,
        record_routes,
        job_routes,
        cargo_list_routes,
        stream,
        pages,
    ):
        app.include_router(routes.router, responses=RESPONSES)
    app.include_router(probes)
    answer_errors(app)
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    app.add_middleware(Guard, access=access)
    app.openapi = cache(partial(_completed, app.openapi))  # type: ignore[method-assign]
    return app


def _completed(generate: Any) -> dict[str, Any]:
    """With what FastAPI cannot see: the bodies that the routes read themselves, and the guard's tokens."""
    document: dict[str, Any] = generate()
    components = document["components"]
    components["schemas"] = dict(sorted((input_event_schemas() | components["schemas"]).items()))
    components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            if path.startswith("/v1") or path == "/metrics":
                operation["security"] = [{"token": []}, {}]
            for status in RESPONSES.keys() if path.startswith("/v1") else ():
                schema = {"$ref": "#/components/schemas/Problem"}
                operation["responses"][str(status)]["content"] = {"application/json": {"schema": schema}}
    return document
