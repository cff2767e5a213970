"""Two of each service as separate processes, while they and their servers fail."""

import random
import time

import psycopg
import pytest

from tests.production.faults import away, flowing, gone, stopped_cleanly, terminate
from tests.production.terminal import SERVICES
from tests.production.traffic import Traffic
from tests.servers import wait_for


@pytest.fixture(scope="module")
def _pairs(lasting_terminal):
    terminal = lasting_terminal()
    for name in SERVICES * 2:
        terminal.start(name)
    return terminal


@pytest.fixture
def pairs(_pairs):
    for server in (_pairs.broker, _pairs.postgres, *_pairs.services):
        server.up()
    _pairs.wait_ready()
    return _pairs


def test_when_one_of_each_service_is_killed_at_a_random_moment_the_other_takes_over(pairs):
    traffic, moments = Traffic(seed=2, voyages=6, events=600, name="killed"), random.Random(2)
    relay = wait_for(pairs.relay, "a relay")
    victims = [relay if name in relay.names else pairs.running(name)[0] for name in moments.sample(SERVICES, 3)]
    orphans = [worker for victim in victims for worker in victim.workers()]
    with flowing(pairs, traffic):
        for victim in victims:
            time.sleep(moments.uniform(0.3, 0.9))
            victim.stop()
    pairs.assert_nothing_lost(traffic)
    assert [len(pairs.running(name)) for name in SERVICES] == [1, 1, 1]
    assert orphans
    wait_for(lambda: gone(orphans), "the killed planner's workers to end")


def test_nothing_is_lost_when_the_database_crashes_and_comes_back(pairs):
    traffic = Traffic(seed=3, voyages=4, events=300, name="database")
    processes = [service.process for service in pairs.services]
    with flowing(pairs, traffic):
        time.sleep(0.5)
        with away(pairs.postgres):
            assert pairs.board.http.post("/v1/events", json=traffic.events[:1]).status_code == 503
            pairs.send(traffic.events[-10:])
            wait_for(lambda: sum(s.metric("consumer_retries_total") for s in pairs.running("voyages")), "a retry")
            assert pairs.uncommitted() >= 10
    pairs.assert_nothing_lost(traffic)
    assert [process.poll() for process in processes] == [None] * 6


def test_while_the_broker_is_away_plans_are_made_and_they_reach_the_topic_when_it_returns(pairs):
    traffic = Traffic(seed=4, voyages=4, events=300, name="broker")
    pairs.send(traffic.events[100:200])
    with away(pairs.broker):
        for start in range(0, 100, 25):
            pairs.board.post(traffic.events[start : start + 25])
        wait_for(lambda: pairs.board.status(f"/v1/voyages/{traffic.voyages[0]}/plan") == 200, "a plan without Kafka")
        wait_for(lambda: pairs.board.metric("outbox_messages") > 0, "the outbox to fill")
        leavers = [pairs.running(name)[1] for name in SERVICES]
        terminate(*leavers)
    pairs.send(traffic.events[200:])
    pairs.assert_nothing_lost(traffic)
    assert list(map(stopped_cleanly, leavers)) == [True] * 3, "SIGTERM must not wait for a lost broker"


def test_a_read_only_database_is_named_and_kafkas_records_wait_until_it_is_writable(pairs):
    traffic = Traffic(seed=5, voyages=2, events=60, name="read-only")

    def set_read_only(value):
        with psycopg.connect(pairs.database, autocommit=True) as operator:
            operator.execute("SET default_transaction_read_only = off")
            operator.execute(f"ALTER DATABASE {operator.info.dbname} SET default_transaction_read_only = {value}")
            others = "datname = current_database() AND pid <> pg_backend_pid()"
            # Afterwards the sessions are left as they are: the services must find out by themselves.
            operator.execute(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others} AND {value}")

    set_read_only(True)
    try:
        for service in pairs.services:
            wait_for(lambda s=service: "The database is read-only" in s.http.get("/readyz").text, "/readyz to say so")
            assert service.status("/readyz") == 503
        refusal = pairs.board.http.post("/v1/events", json=traffic.events[:1])
        assert (refusal.status_code, refusal.json()["detail"][:25]) == (503, "The database is read-only")
        pairs.send(traffic.events)
        wait_for(
            lambda: any("batch will be retried" in s.log() and "read-only" in s.log() for s in pairs.services),
            "a retry",
        )
        assert pairs.uncommitted() >= len(traffic.events)
    finally:
        set_read_only(False)
    pairs.wait_ready()
    pairs.assert_nothing_lost(traffic)
