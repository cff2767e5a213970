"""One process with every safeguard on: SASL over TLS, tokens, and the most talkative log level."""

import base64
import json
import sys

import psycopg
import pytest

from stowline.telemetry.tracing import trace_id
from tests.production.traffic import Traffic, as_record, booked, event, registered, scheduled
from tests.servers import ROOT, Server, wait_for

TOKENS = {"read_token": "read-9f2c41d7e8a05b63", "write_token": "write-6b1e80c3a97d24f5"}
TRACEPARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"


@pytest.fixture(scope="module")
def live(lasting_terminal):
    terminal = lasting_terminal(**TOKENS, log_level="debug", kafka_stall_after=2)
    terminal.env |= terminal.broker.signing_in(terminal.broker.username)
    terminal.start().wait_ready()
    terminal.send([registered()])
    return terminal


def places(plan, leg, booking):
    placements = plan["legs"][leg]["placements"]
    return {p["unit"]: (p["deck"], p["x"], p["y"]) for p in placements if p["booking"] == booking}


def test_bookings_and_arrivals_alone_give_valid_plans_in_which_cargo_aboard_stays_put(live):
    live.send(
        [
            scheduled("V1", calls="ABCD"),
            booked("V1", "through", "car", "A", "D", count=6),
            booked("V1", "short", "car", "A", "B", count=9),
            event("port.arrived", {"voyage": "V1", "call": "A"}),
        ]
    )
    sailed = live.settle("V1")["V1"]
    assert len(places(sailed, 0, "through")) == 6

    live.send([event("port.arrived", {"voyage": "V1", "call": "B"})])
    live.settle("V1")
    # These would earn more than the cars aboard, if the planner could land those.
    live.send([booked("V1", "late", "truck", "B", "C", count=6, revenue=5000)])
    at_b = live.settle("V1")["V1"]
    live.send([event("port.arrived", {"voyage": "V1", "call": "C"}), booked("V1", "last", "car", "C", "D", count=3)])
    at_c = live.settle("V1")["V1"]

    assert 0 < len(places(at_b, 1, "late")) < 6
    assert len(places(at_c, 2, "last")) == 3
    for plan in (at_b, at_c):
        assert places(plan, 0, "short") == places(sailed, 0, "short")
        assert [places(plan, leg, "through") for leg in range(3)] == [places(sailed, 0, "through")] * 3
    assert [fault for plan in live.plans()["V1"] for fault in live.faults(plan)] == []
    measured = [json.loads(record.value)["data"] for record in live.records(live.topics.metrics)]
    assert ("V1", at_c["version"]) in {(figures["voyage"], figures["version"]) for figures in measured}


def test_every_event_sent_twice_and_shuffled_leaves_the_same_state(live):
    traffic = Traffic(seed=1, voyages=3, events=200, name="shuffled")
    live.send(traffic.twice_and_shuffled())
    live.assert_nothing_lost(traffic)
    assert live.board.get("/v1/events/waiting") == []


def test_a_bad_record_is_rejected_with_its_cause_and_the_next_is_handled(live):
    good = as_record(live.topics, booked("V2", count=2))
    bad = [
        None,
        b"\xff\xfe\x00\x80",
        b"{not json",
        good["value"].replace(b'"count": 2', b'"count": NaN'),
        b"[" * 200_000,
    ]
    live.send([scheduled("V2")])
    live.produce(
        [good | {"value": value, "headers": [("junk", b"\xff"), ("null", None)]} for value in [*bad, good["value"]]]
    )

    assert len(places(live.settle("V2")["V2"], 0, "B1")) == 2
    wait_for(lambda: len(live.records(live.topics.rejected)) >= len(bad), "the rejections")
    rejections = [json.loads(record.value)["data"] for record in live.records(live.topics.rejected)]
    rejections.sort(key=lambda rejection: rejection["offset"])
    assert [base64.b64decode(r.get("record", "")) for r in rejections] == [(value or b"")[: 2**16] for value in bad]
    assert len({rejection["detail"] for rejection in rejections}) == len(bad)


def test_a_binary_mode_events_trace_reaches_its_plan_and_the_logs(live):
    live.send([scheduled("V3")])
    live.settle("V3")
    booking = booked("V3") | {"traceparent": TRACEPARENT}
    headers = [(f"ce_{name}", value.encode()) for name, value in booking.items() if name != "data"]
    live.produce([{"topic": live.topics.bookings, "value": json.dumps(booking["data"]).encode(), "headers": headers}])
    live.settle("V3")

    record = [record for record in live.records(live.topics.plans) if record.key == b"V3"][-1]
    carried = json.loads(record.value)["traceparent"], dict(record.headers)["traceparent"].decode()
    assert [trace_id(traceparent) for traceparent in carried] == [trace_id(TRACEPARENT)] * 2
    lines = [line for line in live.board.lines() if line.get("trace_id") == trace_id(TRACEPARENT)]
    assert {line["voyage"] for line in lines} == {"V3"}
    assert booking["id"] in {line.get("event_id") for line in lines}
    assert "plan published" in {line["message"] for line in lines}


def test_readiness_fails_while_a_consumer_is_stalled_and_liveness_does_not(live):
    with psycopg.connect(live.database) as blocker:
        blocker.execute("LOCK TABLE seen IN EXCLUSIVE MODE")
        live.send([scheduled("V4")])
        wait_for(lambda: "voyages consumer" in live.board.http.get("/readyz").text, "the stall to show")
        assert (live.board.status("/readyz"), live.board.status("/healthz")) == (503, 200)
        wait_for(lambda: live.board.metric("consumer_lag_records", group="voyages") == 1, "the lag to show")
        assert live.uncommitted() == 1
    live.board.wait_ready()
    live.settle("V4")


def test_the_guides_producer_and_consumer_exchange_a_booking_for_a_plan(live, tmp_path):
    producer, consumer = Server(tmp_path / "producer.log"), Server(tmp_path / "consumer.log")
    for program, name in ((producer, "producer.py"), (consumer, "consumer.py")):
        program.launch([sys.executable, ROOT / "docs" / "examples" / name, live.broker.address, live.kafka.prefix])
    try:
        assert producer.process.wait(120) == 0, producer.log()
        consumer.wait_for_line("optimal, 4 units, revenue 2,400")
    finally:
        consumer.stop()


def test_no_secret_reaches_the_log_even_when_the_database_fails(live):
    live.board.http.get("/v1/voyages", headers={"Authorization": "Bearer mistyped-0a1b2c3d"})
    live.board.http.get("/v1/voyages", params={"key": TOKENS["read_token"]})
    live.postgres.stop()
    live.send([scheduled("V5")])
    refusal = live.board.http.post("/v1/events", json=scheduled("V6"))
    live.board.wait_for_line("batch will be retried")
    shown = refusal.text + live.board.http.get("/readyz").text + live.board.http.get("/metrics").text
    live.postgres.start()
    live.settle("V5")

    assert refusal.status_code == 503
    assert all({"time", "level", "message"} <= line.keys() for line in live.board.lines())
    for secret in (*TOKENS.values(), "mistyped-0a1b2c3d", live.broker.password, live.postgres.password):
        assert secret not in live.board.log() + shown


def test_a_sender_on_kafka_hears_what_waits_what_lost_and_what_changed(live):
    def told(topic):
        return [json.loads(record.value) for record in live.records(topic) if record.key == b"told"]

    weighed = event("unit.weighed", {"voyage": "told", "reference": "AB 1", "weight": 2.0})
    live.send([scheduled("told")])
    live.settle("told")
    live.send([weighed])
    wait_for(lambda: told(live.topics.notices), "the notice of the wait")
    live.send([booked("told", references=["AB 1"], revision=2), late := booked("told", count=5)])
    plan = live.settle("told")["told"]
    wait_for(lambda: len(told(live.topics.notices)) == 3 and told(live.topics.plan_changes), "the other events")
    notices = {each["type"].rpartition(".")[2]: each["data"]["event_id"] for each in told(live.topics.notices)}
    assert notices == {"waiting": weighed["id"], "resumed": weighed["id"], "outranked": late["id"]}
    changed = [at for each in told(live.topics.plan_changes) for at in each["data"]["legs"][0]["placements"]]
    assert {at["reference"] for at in changed} == {at["reference"] for at in plan["legs"][0]["placements"]} == {"AB 1"}
