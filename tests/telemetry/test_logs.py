import asyncio
import json
import logging
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.telemetry import logs, tracing

PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"


def line(message, formatter=logs.JsonFormatter, **fields):
    return formatter().format(
        logging.makeLogRecord({"name": "stowline", "levelname": "INFO", "msg": message, **fields})
    )


def test_a_line_names_its_voyage_event_and_trace_even_from_a_thread():
    with logs.context(voyage="V1", traceparent=PARENT), logs.context(event_id="e7"):
        inside = json.loads(asyncio.run(asyncio.to_thread(line, "stored", version=3)))
    assert (inside["voyage"], inside["event_id"], inside["version"]) == ("V1", "e7", 3)
    assert inside["trace_id"] == "0af7651916cd43dd8448eb211c80319c"
    assert json.loads(line("later")).keys() == {"time", "level", "logger", "message"}


@pytest.mark.parametrize("formatter", [logs.JsonFormatter, logs.TextFormatter])
def test_a_secret_is_masked_in_messages_fields_and_tracebacks(formatter):
    secret = 'hunter"2\\ é@'
    logs.hide(secret)
    try:
        raise ValueError({"sent": secret})
    except ValueError:
        text = line("as %s", formatter, args=(secret,), nested={"list": [secret]}, exc_info=sys.exc_info())
    assert "hunter" not in text
    assert text.count(logs.MASK) == 3


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("postgresql://app:p@ss@db:5432/x", "postgresql://app:***@db:5432/x"),
        ("Authorization: Bearer abc.def-123", "Authorization: Bearer ***"),
        ("GET /v1/stream?access_token=abc&voyage=V1", "GET /v1/stream?access_token=***&voyage=V1"),
        ("host=db password=abc port=1", "host=db password=*** port=1"),
        ("http://127.0.0.1:8000/v1 needs a bearer token", "http://127.0.0.1:8000/v1 needs a bearer token"),
    ],
)
def test_credentials_that_nobody_declared_are_masked_by_their_shape(text, shown):
    assert logs.masked(text) == shown


@given(st.text(), st.floats() | st.text() | st.binary())
def test_whatever_a_sender_writes_a_record_is_one_line_of_strict_json(message, value):
    assert json.loads(line(message, booking=value), parse_constant=pytest.fail)["level"] == "info"
    assert "\n" not in line(message, booking=value) + line(message, logs.TextFormatter, booking=value)


def test_an_unknown_log_level_is_bad_input():
    with pytest.raises(InputError, match="'loud'; use one of DEBUG"):
        logs.configure("loud")


def test_a_child_span_keeps_its_parents_trace_and_sampling():
    version, trace, span, flags = tracing.child(PARENT).split("-")
    assert (version, trace, flags) == ("00", "0af7651916cd43dd8448eb211c80319c", "01")
    assert len(span) == 16
    assert span not in PARENT


@pytest.mark.parametrize(
    "text", [None, 7, "", PARENT.upper(), PARENT + "-more", "ff" + PARENT[2:], f"00-{'0' * 32}-{'1' * 16}-01"]
)
def test_a_malformed_traceparent_starts_a_new_trace(text):
    assert tracing.valid(text) is None
    assert tracing.trace_id(tracing.child(text)) not in (None, tracing.trace_id(PARENT))


def test_a_later_version_of_traceparent_is_read_for_the_fields_we_know():
    assert tracing.valid("01" + PARENT[2:] + "-more") == PARENT
