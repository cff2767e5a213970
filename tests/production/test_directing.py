"""A directed call on Kafka and PostgreSQL, with two board processes."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.production.directing import DirectedCall
from tests.servers import ROOT, Server, wait_for


@pytest.fixture(scope="module")
def live(lasting_terminal):
    terminal = lasting_terminal()
    terminal.start(), terminal.start("board")
    terminal.wait_ready()
    return terminal


def test_two_boards_give_no_job_twice_though_one_is_killed(live):
    call = DirectedCall(live, 9)
    call.tell("unit.gated", booking="B1", unit=1)
    first = call.take("tug 0")["move"]
    live.services[1].stop()
    assert {name: call.take("tug 0")["move"][name] for name in ("unit", "x", "route")}.items() <= first.items()
    live.services[1].start().wait_ready()
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(call.work)
        wait_for(lambda: len(call.jobs) >= 4, "some jobs")
        live.services[1].stop()
        working.result()
    assert not any(call.breaches().values())


def test_the_example_tug_works_a_call_on_kafka_alone(live, tmp_path):
    call, tug = DirectedCall(live, 3, name="by Kafka"), Server(tmp_path / "tug.log")
    tug.launch([sys.executable, ROOT / "docs/examples/tug.py", live.broker.address, live.kafka.prefix, "Tug 7", "0"])
    try:
        for unit in (3, 1, 2):
            call.tell("unit.gated", booking="B1", unit=unit)
        tug.wait_until(lambda: live.board.get("/v1/voyages/by Kafka/next")["done"] == 3, "it had loaded all")
    finally:
        tug.stop()
    assert tug.log().count("by Kafka: load B1#") == 3
    offer = live.board.get("/v1/voyages/by Kafka/next")

    def last_on_kafka():
        return [json.loads(each.value)["data"] for each in live.records(live.topics.jobs) if each.key == b"by Kafka"][
            -1
        ]

    wait_for(lambda: last_on_kafka() == offer | {"voyage": "by Kafka"}, "the same offer on Kafka")
