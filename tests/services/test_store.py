import asyncio
import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event as sql_event
from sqlalchemy import func, select

from stowline.domain.base import InputError
from stowline.domain.events import Origin, Refusal
from stowline.store import leases, retention, tables
from stowline.store.facts import VoyageFacts
from stowline.store.rejections import Delivery
from stowline.store.relay import Relay
from stowline.store.store import Store
from stowline.telemetry.health import Health
from tests.builders import booking, leg, place, plan_of
from tests.plain_client import eventually
from tests.services.terminal import Terminal, registered, schedule

LATER = float(2**40)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, database_url):
    return database_url if request.param == "sqlite" else request.getfixturevalue("postgres_url")


@pytest.fixture
def other_store(store, database_url):
    """As another process has it."""
    other = Store(database_url)
    yield other
    other.database.close()


def rows(store, table):
    with store.database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_processes_that_start_together_migrate_to_the_tables_that_the_code_uses(database_url):
    script = (
        "import sys, alembic.command; from stowline.store.database import Database; database = Database(sys.argv[1]);"
        "print(flush=True); input(); database.migrate()"
    )
    command, pipes = [sys.executable, "-c", script, database_url], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as two:
        for process in (one, two):
            process.stdout.readline()
        for process in (one, two):
            process.stdin.write(b"\n")
            process.stdin.flush()
    assert (one.returncode, two.returncode) == (0, 0)
    database = Store(database_url).database
    with database.writing() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="a later version of Stowline"):
        database.migrate()
    database.close()


def test_a_failure_at_the_last_moment_stores_nothing(terminal, monkeypatch):
    terminal.schedule()
    booked, save = terminal.event("booking.updated", **booking(), revision=1), VoyageFacts.save
    before = [rows(terminal.store, table) for table in tables.metadata.sorted_tables]
    with monkeypatch.context() as patch:
        patch.setattr(VoyageFacts, "save", lambda facts: (save(facts), 1 / 0))
        with pytest.raises(ZeroDivisionError):
            terminal.post(booked)
    assert [rows(terminal.store, table) for table in tables.metadata.sorted_tables] == before
    assert terminal.post(booked).state_version == 2


def test_writers_at_the_same_time_lose_nothing_and_leave_nothing_waiting(store, other_store):
    senders = [Terminal(store), Terminal(other_store)]
    events = [senders[0].event("booking.updated", **booking(f"B{n}"), revision=1) for n in range(24)]
    events[12:12] = [senders[0].event("voyage.scheduled", **schedule()), registered()]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: senders[n % 2].post(events[n // 2]), range(2 * len(events))))
    assert (len(senders[0].bookings), senders[0].voyage.state_version, senders[0].waiting()) == (24, 25, [])


def test_an_event_reads_no_more_from_a_long_voyage_than_from_a_short_one(terminal, monkeypatch):
    def statements_for(number):
        told = []
        listener = lambda connection, cursor, statement, *_: told.append(statement)  # noqa: E731
        sql_event.listen(terminal.store.database.engine, "before_cursor_execute", listener)
        terminal.book(f"new {number}")
        terminal.report("loaded", "A", f"new {number}", deck="main", x=5, y=0)
        terminal.send("booking.cancelled", id=f"new {number}", revision=2)
        sql_event.remove(terminal.store.database.engine, "before_cursor_execute", listener)
        return told

    terminal.schedule(booking())
    terminal.report("loaded", "A", deck="main", x=20, y=0)
    monkeypatch.delattr(VoyageFacts, "all")
    short = statements_for(1)
    terminal.post(*(terminal.event("booking.updated", **booking(f"B{n % 150}"), revision=n) for n in range(300)))
    assert statements_for(2) == short


def test_a_record_that_kafka_hands_over_twice_is_rejected_once(terminal):
    record = Delivery(b"\0\xff", {"authorization": "secret", "ce_id": "\0"}, Origin(topic="t", partition=0, offset=7))
    terminal.voyages.consume([record])
    terminal.voyages.consume([record])
    (rejected,) = terminal.rejected()
    assert len(terminal.published("rejected")) == 1
    assert terminal.store.rejections.delivery(rejected.number) == Delivery(record.value, {"ce_id": "\0"}, record.origin)


def test_a_plan_is_written_only_if_nothing_has_overtaken_it(terminal):
    def publish(state, version, is_answer):
        return terminal.publish(plan_of(leg(), leg(), leg(), status="feasible"), state, version, is_answer)

    terminal.schedule()
    first = terminal.voyages.state("V1")
    terminal.book("B1")
    second = terminal.voyages.state("V1")
    assert publish(first, 1, is_answer=True), "an answer may lag"
    assert not publish(second, 1, is_answer=True), "another planner was first"
    assert not publish(first, 2, is_answer=False), "an improvement may not lag"
    assert terminal.store.fleet.summaries("V1")[0].unanswered_seconds is not None
    assert publish(second, 2, is_answer=True)
    assert not publish(first, 3, is_answer=True), "state versions never fall"
    assert terminal.store.fleet.summaries("V1")[0].unanswered_seconds is None
    terminal.send("port.arrived", call="B")
    assert not publish(second, 3, is_answer=True), "the ship has sailed"
    assert [terminal.store.plans.planned("V1", version).voyage for version in (1, 2)] == [first.voyage, second.voyage]


def test_a_voyage_is_one_planners_until_its_lease_runs_out(terminal, monkeypatch):
    terminal.schedule()
    book = terminal.store.leases
    monkeypatch.setattr(leases, "LEASE_SECONDS", 3600)
    assert book.take("one", "V1")
    assert (book.take("two", "V1"), book.owed("two")) == (None, [])
    monkeypatch.setattr(leases, "LEASE_SECONDS", -1)
    book.renew("one", ["V1"])
    assert book.take("two", "V1")
    book.succeed("one", "V1", settles=1)
    assert [each.id for each in book.owed("two")] == ["V1"]


def test_a_change_rings_the_bell_in_other_processes(terminal, other_store):
    woken = threading.Event()
    with other_store.database.notifier.calling(woken.set):
        assert woken.wait(60), "it notifies once as it starts to listen"
        woken.clear()
        terminal.schedule()
        assert woken.wait(60)


def test_old_plans_go_but_for_the_latest_the_unsent_and_those_that_reports_name(terminal):
    terminal.schedule(booking())
    for revision in range(1, 6):
        terminal.book("B1", count=revision, revision=revision)
        terminal.plan(leg(place()))
    terminal.report("loaded", "A", plan_version=2)
    terminal.report("loaded", "A", "to come", plan_version=3)

    def kept_after_pruning(before):
        retention.prune_plans(terminal.store, before)
        return [row.version for row in terminal.store.plans.history("V1")]

    assert kept_after_pruning(LATER) == [1, 2, 3, 4, 5]
    terminal.published("plans")
    assert kept_after_pruning(time.time() - 3600) == [1, 2, 3, 4, 5]
    assert kept_after_pruning(LATER) == [2, 3, 5]
    assert (rows(terminal.store, tables.states), terminal.store.plans.planned("V1", 2).plan.version) == (3, 2)
    with pytest.raises(Refusal, match="no longer kept"):
        terminal.send("port.departed", call="A", plan_version=1)
    terminal.send("port.arrived", call="D")
    assert (kept_after_pruning(LATER), terminal.aboard()[0]) == ([3, 5], ["B1#1"])


def test_old_event_ids_go_without_harm_and_a_long_wait_ends_in_a_rejection(terminal, monkeypatch):
    monkeypatch.setattr(retention, "STEP", 2)
    terminal.schedule()
    events = [terminal.event("booking.updated", **booking(count=n), revision=n) for n in range(1, 5)]
    terminal.produce(*events, None, terminal.event("booking.cancelled", id="never", revision=1))
    terminal.plan()
    terminal.plan()
    retention.prune_events(terminal.store, LATER)
    assert [each.code for each in terminal.rejected()] == ["expired"]
    assert (rows(terminal.store, tables.seen), terminal.waiting()) == (0, [])
    assert terminal.post(*events).state_version == 5
    retention.prune_outbox(terminal.store, LATER)
    assert ([each["id"] for each in terminal.published("plans")], rows(terminal.store, tables.outbox)) == (["V1/2"], 0)


@asynccontextmanager
async def relaying(store, send):
    pulse = Health().watch("relay")
    task = asyncio.create_task(Relay(store.database, send, pulse).run())
    yield pulse
    task.cancel()
    await asyncio.wait([task])


def versions(events):
    return [json.loads(each.value)["data"]["version"] for each in events if each.topic == "plans"]


@pytest.mark.anyio
async def test_versions_never_fall_when_a_relay_stalls_and_another_takes_over(terminal, other_store):
    sent = []

    async def deliver(events):
        sent.extend(versions(events))
        return []

    async def deliver_and_stall(events):
        await deliver(events)
        await asyncio.Event().wait()

    terminal.schedule()
    for _ in range(3):
        terminal.plan()
    first = relaying(terminal.store, deliver_and_stall)
    await first.__aenter__()
    await eventually(lambda: sent)
    async with relaying(other_store, deliver) as second:
        await eventually(lambda: second.problem() is None)
        assert sent == [1]
        await first.__aexit__(None, None, None)
        await eventually(lambda: not rows(other_store, tables.outbox))
    assert sent == [1, 1, 2, 3]


@pytest.mark.anyio
async def test_a_plan_that_the_broker_refuses_holds_up_no_other(terminal):
    sent = []

    async def deliver(events):
        refused = [each for each in events if versions([each]) in ([1], [2])]
        sent.extend(versions(each for each in events if each not in refused))
        return refused

    terminal.schedule()
    terminal.plan()
    terminal.plan()
    async with relaying(terminal.store, deliver):
        await eventually(lambda: rows(terminal.store, tables.outbox) == 1)
        terminal.plan()
        await eventually(lambda: not rows(terminal.store, tables.outbox))
    assert sent == [3]
