"""One line for each log record, as JSON or text, with its context and without secrets."""

from __future__ import annotations

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any
from urllib.parse import quote, quote_plus

from stowline.domain.base import InputError
from stowline.telemetry.tracing import trace_id

MASK = "***"
LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
REPEAT_SECONDS = 10.0
# Below WARNING these print whole requests and statements, credentials included.
_QUIET_LIBRARIES = ("aiokafka", "faststream", "sqlalchemy", "alembic", "psycopg", "httpx", "httpcore", "numba")
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_CREDENTIALS = re.compile(
    r"""
      (://[^\s:/@]*:) [^\s/]+ (?=@)
    | (\bBearer\s+) [\w.~+/=-]{8,}
    | ((?:password|token)=) [^\s&"']+
    """,
    re.IGNORECASE | re.VERBOSE,
)

_secrets: list[str] = []
_context: ContextVar[Mapping[str, Any] | None] = ContextVar("log_context", default=None)


def configure(level: str = "INFO", format: str = "json") -> None:
    """Send every logger's records, and Python's warnings, to standard error."""
    if level.upper() not in LEVELS:
        raise InputError(f"the log level is {level!r}; use one of {', '.join(LEVELS)}")
    if format not in ("json", "text"):
        raise InputError(f"the log format is {format!r}; use json or text")
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter() if format == "json" else TextFormatter())
    handler.addFilter(_Repeats())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _QUIET_LIBRARIES:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


def hide(secret: str | None) -> None:
    """Mask this text in every later line, also as it would stand in a URL or a traceback."""
    if secret:
        forms = {*_secrets, secret, quote(secret, safe=""), quote_plus(secret), repr(secret)[1:-1]}
        # The longest first, in case one holds another.
        _secrets[:] = sorted(forms, key=len, reverse=True)


def masked(text: str) -> str:
    for secret in _secrets:
        text = text.replace(secret, MASK)
    return _CREDENTIALS.sub(lambda found: (found[1] or found[2] or found[3]) + MASK, text)


@contextmanager
def context(**fields: Any) -> Iterator[None]:
    """Add these fields to every line logged inside, in this task and the threads that it awaits."""
    token = _context.set({**(_context.get() or {}), **fields})
    try:
        yield
    finally:
        _context.reset(token)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record))

    def fields(self, record: logging.LogRecord) -> dict[str, Any]:
        extra = {**(_context.get() or {}), **{k: v for k, v in vars(record).items() if k not in _STANDARD_FIELDS}}
        extra.setdefault("trace_id", trace_id(extra.pop("traceparent", None)))
        if record.exc_info:
            extra["exception"] = self.formatException(record.exc_info)
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": masked(record.getMessage()),
        }
        return line | {name: _plain(value) for name, value in extra.items() if value is not None and name not in line}


class TextFormatter(JsonFormatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        time, level, _, message = (fields.pop(name) for name in ("time", "level", "logger", "message"))
        exception = fields.pop("exception", None)
        # Escaped, so that a line break in a sender's text cannot forge a line.
        words = [time, f"{level:<7}", json.dumps(message, ensure_ascii=False)[1:-1]]
        words += [f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in fields.items()]
        return " ".join(words) + (f"\n{exception}" if exception else "")


def _plain(value: Any) -> Any:
    """A value that strict JSON can hold, with its secrets masked."""
    if isinstance(value, str):
        return masked(value)
    if value is None or isinstance(value, int) or (isinstance(value, float) and value - value == 0):
        return value
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return masked(str(value))


class _Repeats(logging.Filter):
    """The Kafka client reports a lost broker many times a second; let each kind of line through now and then."""

    def __init__(self) -> None:
        super().__init__()
        self._last: dict[tuple[str, int], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if not record.name.startswith("aiokafka"):
            return True
        origin = (record.pathname, record.lineno)
        if record.created - self._last.get(origin, 0.0) < REPEAT_SECONDS:
            return False
        self._last[origin] = record.created
        return True
