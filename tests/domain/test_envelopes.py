"""What other people's senders put round an event, and what a body may cost."""

import base64
import json
import re
import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain import allowance, cloudevents
from stowline.domain.base import InputError
from stowline.domain.cloudevents import read_record, read_request
from stowline.domain.events import Origin, Refusal
from stowline.domain.ship import Ship
from tests.production.traffic import booked, event, scheduled

EVENT = booked("V1")
HEADERS = {f"ce-{name}": value for name, value in EVENT.items() if name != "data"}


def encoded(value):
    return json.dumps(value).encode()


@pytest.mark.parametrize(
    ("header", "meant"),
    [
        ('"a b"', "a b"),
        (r'"say \"%41\" \\"', 'say "A" \\'),
        ("%22a%22", '"a"'),
        ('"half', '"half'),
        ("Euro%20%e2%82%AC+%2541", "Euro €+%41"),
        ("100%", "100%"),
    ],
)
def test_a_ce_header_is_unquoted_and_then_percent_decoded_once(header, meant):
    (read,) = read_request(encoded(EVENT["data"]), HEADERS | {"ce-id": header, "ce-specversion": '"1.0"'})
    assert read.id == meant


@pytest.mark.parametrize("header", ["%C0%A0", "%FF", "%E2%82", "%ED%A0%80"])
def test_escapes_that_are_not_utf8_are_refused_and_not_taken_for_one_id(header):
    with pytest.raises(Refusal, match=f"ce-id is '{header}'"):
        read_request(encoded(EVENT["data"]), HEADERS | {"ce-id": header})


@given(st.binary(min_size=4, max_size=4) | st.sampled_from([b"\0\0\0{", b'{\0"\0', b"\0\0\0\0"]), st.booleans())
def test_a_schema_registrys_framing_is_read_whatever_the_id(schema, is_binary):
    headers = {name.replace("-", "_"): value for name, value in HEADERS.items()} if is_binary else {}
    value = b"\0" + schema + encoded(EVENT["data"] if is_binary else EVENT)
    assert read_record(value, headers, Origin()).data.id == "B1"


@pytest.mark.parametrize("encoding", ["utf-16-be", "utf-32-be"])
def test_wide_text_is_not_taken_for_framing(encoding):
    assert read_record(json.dumps(EVENT).encode(encoding), {}, Origin()).data.id == "B1"


def test_avro_is_named():
    with pytest.raises(Refusal, match="not Avro's"):
        read_record(b"\0\0\0\0\1\x04B1\x02", {}, Origin())


def in_base64(sent):
    return sent | {"data": None, "data_base64": base64.b64encode(encoded(sent["data"])).decode()}


def schedule(**fields):
    return event("voyage.scheduled", scheduled("V1")["data"] | fields)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (lambda: b"[" + b"{}," * 3_000_000 + b"{}]", "100,000 JSON objects"),
        (lambda: ("[" + "{}," * 1_000_000 + "{}]").encode("utf-16"), "100,000 JSON objects"),
        (lambda: encoded(booked("V1", meta={"quote": '\\"\\', "a": [[]] * 1_000_000})), "750,000 JSON values"),
        (lambda: encoded(booked("V1", meta={"a": "x" * 2**24})), "bytes of text"),
        (lambda: encoded([in_base64(booked("V1", meta={"a": [{}] * 60_000}))] * 30), "100,000 JSON objects"),
        (lambda: encoded(booked("V1", **{f"k{n}": 0 for n in range(50_000)})), "keys; the limit is 10,000"),
        (lambda: encoded(schedule(actuals={"loaded": [{}] * 99_000})), r"loaded\[0\]\.booking"),
        (lambda: encoded(schedule(bookings=[{"references": [0] * 90_000}] * 3)), r"bookings\[0\]\.references\[0\]"),
    ],
)
def test_a_small_body_cannot_take_much_memory(body, cause):
    body = body()
    tracemalloc.start()
    try:
        with pytest.raises(Refusal, match=cause):
            read_request(body, {})
        assert tracemalloc.get_traced_memory()[1] < 30 * 2**20
    finally:
        tracemalloc.stop()


def test_a_large_body_is_read_as_a_small_one_is(monkeypatch):
    body = encoded(schedule(bookings=[EVENT["data"] | {"voyage": None, "revision": None}]))
    usual = read_request(body, {})
    monkeypatch.setattr(allowance, "FEW_VALUES", 0)
    assert read_request(body, {}) == usual


@pytest.mark.parametrize(("limit", "cause"), [("VOYAGES", "names 2 voyages"), ("LISTED", "list 2 bookings")])
def test_a_request_holds_only_so_many_voyages_and_listed_bookings(monkeypatch, limit, cause):
    listed = [EVENT["data"] | {"voyage": None, "revision": None}]
    monkeypatch.setattr(cloudevents, limit, 1)
    with pytest.raises(Refusal, match=cause):
        read_request(encoded([schedule(id=name, bookings=listed) for name in ("V1", "V2")]), {})


TEXT = st.text('{[,"\\aé', max_size=6)
VALUES = st.recursive(TEXT | st.none(), lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner), max_leaves=20)


def objects_in(value):
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return isinstance(value, dict) + sum(map(objects_in, inner))


@given(VALUES, st.integers(1, 9))
def test_objects_are_counted_exactly_whatever_the_text_holds(value, step):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(allowance, "_STEP", step)
        patch.setitem(allowance.LIMITS, "JSON objects", objects_in(value))
        allowance.Allowance().take(encoded(value), "it")
        with pytest.raises(Refusal, match="objects"):
            allowance.Allowance().take(encoded({"one more": value}), "it")


def test_another_routes_body_is_refused_at_its_first_fault_only_if_it_is_large():
    def ship(corners):
        return {"decks": [{"areas": [{"id": "A", "kind": "obstacle", "outline": [[]] * corners}] * 100}]}

    assert allowance.decode_body(Ship, encoded(ship(3)), "it") == ship(3)
    with pytest.raises(InputError, match="it:") as refusal:
        allowance.decode_body(Ship, encoded(ship(3000)), "it")
    assert not re.search(r"and [\d,]{3,} more", str(refusal.value))


def wrapped(payload, **schema):
    return {"schema": schema or None, "payload": payload}


@pytest.mark.parametrize(
    "sent",
    [
        wrapped(EVENT, type="struct", fields=[{"field": "id", "type": "string"}]),
        wrapped(EVENT),
        wrapped(json.dumps(EVENT), type="string"),
        wrapped(base64.b64encode(encoded(EVENT)).decode(), type="bytes"),
        EVENT | {"data": wrapped(EVENT["data"], type="struct")},
    ],
    ids=["struct", "no schema", "string", "bytes", "data"],
)
def test_kafka_connects_wrapper_is_taken_off_by_either_way_in(sent):
    (plain,) = read_request(encoded(EVENT), {})
    assert read_request(encoded(sent), {}) == read_request(encoded([sent]), {}) == [plain]
    assert read_record(encoded(sent), {}, Origin()).structured() == plain.structured()


def test_kafka_connects_wrapper_is_taken_off_a_binary_events_data():
    assert read_request(encoded(wrapped(EVENT["data"])), HEADERS) == read_request(encoded(EVENT), {})


def typed(time, weight, scale="2", clock="org.apache.kafka.connect.data.Timestamp"):
    decimal = {"field": "weight", "name": "org.apache.kafka.connect.data.Decimal", "parameters": {"scale": scale}}
    fields = [{"field": "time", "name": clock}, {"field": "data", "fields": [decimal]}]
    return encoded(wrapped(booked("V1", weight=weight) | {"time": time}, fields=fields))


@pytest.mark.parametrize(
    "sent",
    [
        typed(1_803_909_600_000, "DE4="),
        typed(1_803_909_600_000_000, "ATs=", "1", "io.debezium.time.MicroTimestamp"),
        typed("2027-03-01T14:00:00Z", 31.5),
    ],
    ids=["milliseconds", "microseconds", "plain"],
)
def test_connects_timestamps_and_decimals_are_read_by_its_schema(sent):
    read = read_record(sent, {}, Origin())
    assert (read.time.isoformat(), read.data.weight) == ("2027-03-01T14:00:00+00:00", 31.5)


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        (encoded(wrapped(None)), "tombstone"),
        (encoded(wrapped("B1,car")), "not JSON"),
        (encoded(wrapped({"booking": "B1"})), "no CloudEvent"),
        (typed(10**30, 31.5), "payload.time is 1000.*no Timestamp"),
        (typed(None, "31.5"), "payload.data.weight is '31.5', which is no Decimal"),
        (typed(None, "DE4=", scale="-999999999"), "no Decimal"),
    ],
    ids=range(6),
)
def test_a_wrapper_with_a_bad_payload_is_refused_with_the_cause(sent, cause):
    with pytest.raises(Refusal, match=cause):
        read_record(sent, {}, Origin())


SCHEMAS = st.recursive(
    st.none() | st.integers() | st.sampled_from(["id", "data", "count", "io.debezium.time.Timestamp"]),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["field", "fields", "name", "values"]), inner),
    max_leaves=12,
)


@given(SCHEMAS)
def test_no_schema_however_malformed_does_more_than_refuse_the_event(schema):
    with suppress(Refusal):
        assert read_record(encoded({"schema": schema, "payload": EVENT}), {}, Origin()).data.id == "B1"
