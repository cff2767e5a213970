import base64
import json

import pytest

from stowline.domain.cloudevents import BATCH, Event, read_record, read_request
from stowline.domain.events import Origin, Refusal
from tests.builders import booking
from tests.services.terminal import event

DATA = booking(voyage="V1", revision=1, meta={"agent": None})
STRUCTURED = event("booking.updated", DATA, "e 1", "2026-05-01T10:00:00+02:00")
ATTRIBUTES = {name: STRUCTURED[name] for name in ("specversion", "id", "source", "type", "time")}
TRACE = "00-" + "a" * 32 + "-" + "b" * 16 + "-01"


def body(content):
    return json.dumps(content).encode()


def test_every_mode_gives_the_same_event():
    http = {f"ce-{name}": value.replace(" ", "%20") for name, value in ATTRIBUTES.items()}
    kafka = {f"ce_{name}": value for name, value in ATTRIBUTES.items()}
    packed = STRUCTURED | {"data": None, "data_base64": base64.b64encode(body(DATA)).decode()}
    events = [
        *read_request(body(STRUCTURED), {"content-type": "application/json"}),
        *read_request(body(STRUCTURED), http | {"content-type": "application/cloudevents+json"}),
        *read_request(body([STRUCTURED | {"extension": 1}, packed]), {}),
        *read_request(body(DATA), http),
        read_record(body(DATA), kafka, Origin()),
        read_record(json.dumps(STRUCTURED).encode("utf-16"), {}, Origin()),
    ]
    assert [each.structured() for each in events] == [ATTRIBUTES | {"data": DATA}] * 7


def test_an_event_that_waits_is_kept_whole():
    read = read_record(body(STRUCTURED), {"traceparent": TRACE}, Origin(topic="t", partition=1, offset=2))
    assert read.traceparent == TRACE
    assert Event.from_text(read.to_text()) == read


@pytest.mark.parametrize(
    ("value", "code", "words"),
    [
        (None, "tombstone", "booking.cancelled"),
        (b"\xff\xfe\xfd", "unreadable", "not text"),
        (b'{"a": NaN}', "unreadable", "NaN"),
        (b"[" * 5000, "unreadable", "nested"),
        (body(DATA), "not_an_event", "no CloudEvent"),
        (body([STRUCTURED]), "not_an_event", "is a list"),
        (body(STRUCTURED | {"specversion": "0.3"}), "not_an_event", "'0.3'"),
        (body(STRUCTURED | {"id": "a\0"}), "not_an_event", "control character"),
        (body(STRUCTURED | {"time": "soon"}), "not_an_event", "'soon'"),
        (body(STRUCTURED | {"data": None}), "not_an_event", "data is required"),
        (body(STRUCTURED | {"data": None, "data_base64": "?"}), "unreadable", "base64"),
        (body(STRUCTURED | {"type": "stowline.booking.update"}), "unknown_type", "'stowline.booking.updated'"),
        (body(STRUCTURED | {"data": DATA | {"revision": None}}), "invalid_data", "revision: is required"),
        (body(STRUCTURED | {"data": DATA | {"wieght": 3}}), "invalid_data", "'weight'"),
        (body(STRUCTURED | {"data": DATA | {"weight": 27000}}), "invalid_data", "kilograms"),
        (body(event("port.departed", {"voyage": "V", "call": "A"})), "invalid_data", "needs plan_version"),
        (
            body(event("unit.loaded", {"voyage": "V", "call": "A", "booking": "B", "unit": 1, "deck": "3", "x": 1})),
            "invalid_data",
            "lacks y",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_record_is_refused_with_its_cause(value, code, words):
    with pytest.raises(Refusal, match=words) as refused:
        read_record(value, {}, Origin())
    assert refused.value.code == code


def test_a_fault_in_an_array_names_its_place():
    with pytest.raises(Refusal, match=r"event \[1\] .*count"):
        read_request(body([STRUCTURED, STRUCTURED | {"data": DATA | {"count": -1}}]), {})
    with pytest.raises(Refusal, match="the limit is 25,000"):
        read_request(body([{}] * (BATCH + 1)), {})
