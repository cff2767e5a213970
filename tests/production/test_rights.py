"""The broker's ACLs. The account starts with the least rights that the manual lists, and then loses some."""

import asyncio
import json
import os
import subprocess
import sys

import pytest

from tests.plain_client import set_rights
from tests.production.traffic import SHIP, booked, event, registered, scheduled
from tests.servers import wait_for


def rights(terminal, operation, *topics, groups=(), allowed=True):
    broker = terminal.broker
    asyncio.run(set_rights(broker.address, broker.limited, operation, topics=topics, groups=groups, allowed=allowed))


def shown(service, topic, operation):
    answer = service.http.get("/readyz")
    named = answer.status_code == 503 and f"{operation} {topic}" in answer.json()["problems"]
    return named and service.metric("topic_blocked", topic=topic, operation=operation) == 1


@pytest.fixture(scope="module")
def limited(lasting_terminal):
    """It has the rights that the first release needed, and so none on the two topics that came later."""
    terminal = lasting_terminal()
    topics, prefix = terminal.topics, terminal.kafka.prefix
    terminal.create_topics()
    rights(terminal, "read", *topics.inputs, topics.changes, groups=[f"{prefix}.voyages", f"{prefix}.planner"])
    rights(terminal, "write", topics.changes, topics.plans, topics.metrics, topics.rejected)
    terminal.env |= terminal.broker.signing_in(terminal.broker.limited)
    terminal.start().wait_ready()
    terminal.send([registered()])
    return terminal


def test_write_denied_on_two_topics_is_named_and_holds_up_no_plan(limited):
    denied = limited.topics.metrics, limited.topics.rejected
    rights(limited, "write", *denied, allowed=False)
    limited.send([scheduled("V1"), booked("V1", count=-1)])
    for topic in denied:
        wait_for(lambda topic=topic: shown(limited.board, topic, "write"), limited.logs, seconds=30)
    for revision in (2, 3):
        limited.send([booked("V1", count=revision, revision=revision)])
        limited.settle("V1")
    versions = [plan["version"] for plan in limited.plans()["V1"]]
    assert versions == list(range(1, len(versions) + 1))

    rights(limited, "write", *denied)
    wait_for(lambda: [len(limited.records(topic)) for topic in denied] == [len(versions), 1], "what was held back")
    assert f"write {limited.topics.plan_changes}" in limited.board.wait_ready().get("/readyz")["warnings"]


@pytest.mark.parametrize("is_visible", [True, False])
def test_read_denied_on_an_input_is_named_and_holds_up_no_other(limited, is_visible):
    topic, voyage, service = limited.topics.port_calls, f"V-{is_visible}", limited.board
    rights(limited, "describe", topic, allowed=is_visible)
    rights(limited, "read", topic, allowed=False)
    if not is_visible:  # Nor does it keep a process from starting.
        wait_for(lambda: shown(service, topic, "read"), limited.logs, seconds=30)
        service.stop()
        service.start().wait_until(lambda: service.status("/healthz"), "it listened")
    wait_for(lambda: shown(service, topic, "read"), limited.logs, seconds=30)
    limited.send([event("port.arrived", {"voyage": voyage, "call": "A"}), scheduled(voyage), booked(voyage)])
    wait_for(lambda: any(plan["revenue"] for plan in limited.plans()[voyage]), limited.logs)
    assert limited.uncommitted() == 1

    rights(limited, "read", topic)
    limited.settle(voyage)
    assert service.wait_ready().get(f"/v1/voyages/{voyage}")["actuals"]["arrived"]


def test_send_needs_only_write_on_the_topic_that_it_sends_to(terminal, tmp_path):
    terminal.create_topics()
    (tmp_path / "ship.json").write_text(json.dumps(SHIP))
    env = os.environ | terminal.env | terminal.broker.signing_in(terminal.broker.limited)

    def send():
        command = [sys.executable, "-m", "stowline", "send", "ship.json"]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    refused = send()
    rights(terminal, "write", terminal.topics.schedule)
    assert (send().stderr, len(terminal.records(terminal.topics.schedule))) == ("", 1)
    assert refused.returncode == 2
    assert f"{terminal.topics.schedule}); create that topic, and allow Write" in refused.stderr
