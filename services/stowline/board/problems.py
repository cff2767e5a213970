"""Every error leaves as the same small object."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from stowline.domain.base import InputError, Model
from stowline.domain.events import Refusal
from stowline.domain.explaining import shown
from stowline.store.conditions import Changed
from stowline.store.database import AWAY, cause
from stowline.store.unwritable import unwritable
from stowline.telemetry import metrics

log = logging.getLogger(__name__)

RETRY = {"Retry-After": "2"}
_MEANINGS = {
    400: "The request could not be read.",
    401: "No token, or a wrong one.",
    403: "The token only reads, or the request comes from another origin or for an unknown host.",
    404: "There is no such thing.",
    413: "The body is too large.",
    422: "The input is refused. Nothing has changed.",
    503: "The database is away, full or read-only, or no worker is free. Try again.",
}
_CODES = {413: "too_large", 422: "invalid_data", 503: "unavailable"}


class Problem(Model):
    code: str
    detail: str


RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {"model": Problem, "description": meaning} for status, meaning in _MEANINGS.items()
}


def problem(status: int, detail: str, code: str | None = None, headers: Mapping[str, str] | None = None) -> Response:
    code = code or _CODES.get(status) or HTTPStatus(status).name.lower()
    return Response(json.dumps({"code": code, "detail": detail}), status, headers, "application/json")


def answer_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, InputError, ClientDisconnect, *AWAY, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, headers=error.headers)
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        return problem(422, f"{fault['loc'][-1]} is {shown(fault.get('input'))}: {fault['msg']}.")
    if isinstance(error, Refusal):
        metrics.REJECTIONS.labels(error.code).inc()
        log.warning("request refused", extra={"code": error.code, "detail": str(error)[:500]})
        return problem(422, str(error), error.code)
    if isinstance(error, Changed):
        return problem(409, str(error), "changed")
    if isinstance(error, InputError):
        return problem(422, str(error))
    if isinstance(error, ClientDisconnect):
        return problem(400, "The request was cut short.")
    if why := unwritable(error):
        log.error("nothing can be stored: %s", cause(error))
        return problem(503, f"{why}, so nothing was stored. Tell its operator, and try again.", headers=RETRY)
    if isinstance(error, AWAY):
        log.warning("the database is away: %s", cause(error))
        return problem(503, "The database is away. Try again: a repeated event does no harm.", headers=RETRY)
    return problem(500, "Stowline failed on this request. Its log has the details.", "internal")
