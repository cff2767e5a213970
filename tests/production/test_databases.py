"""PostgreSQL as others run it: behind PgBouncer, and with a standby."""

import sqlite3
import threading

import psycopg
import pytest
from sqlalchemy import text

from stowline.domain.base import InputError
from stowline.store.database import AWAY, Database
from stowline.store.relay import RelayLock
from tests.production.faults import away, flowing
from tests.production.traffic import Traffic
from tests.servers import Standby, free_port, wait_for


@pytest.fixture
def connect():
    opened = []
    yield lambda url: opened.append(Database(url)) or opened[-1]
    for database in opened:
        database.close()


def test_behind_pgbouncer_nothing_is_lost_and_no_version_falls_when_it_or_a_process_dies(terminal, pooler):
    for _ in range(2):
        terminal.start(database=pooler.before(terminal.database))
    terminal.wait_ready()
    traffic = Traffic(seed=6, voyages=3, events=300, name="pooled")
    with flowing(terminal, traffic):
        wait_for(terminal.plans, terminal.logs)
        with away(pooler):
            pass
        terminal.wait_ready()
        terminal.services[0].stop()
    terminal.assert_nothing_lost(traffic)


def test_behind_pgbouncer_one_relay_holds_the_lock_and_knows_when_it_has_lost_it(postgres_url, pooler, connect):
    first, second = (RelayLock(connect(pooler.before(postgres_url))) for _ in range(2))
    assert first.acquire()
    for _ in range(12):  # Often enough to come to every server connection, and for psycopg to prepare the statement.
        first.require()
        assert not second.acquire()
    assert not RelayLock(connect(postgres_url)).acquire()
    with psycopg.connect(postgres_url, autocommit=True) as operator:
        holder = """FROM pg_locks JOIN pg_stat_activity USING (pid)
                    WHERE locktype = 'advisory' AND datname = current_database()"""
        assert operator.execute(f"SELECT backend_xid {holder}").fetchall() == [(None,)]
        wait_for(lambda: operator.execute(f"SELECT backend_xmin {holder}").fetchall() == [(None,)], "vacuum's way", 5)
        operator.execute(f"SELECT pg_terminate_backend(pid) {holder}")
    wait_for(second.acquire, "the lock to be free")
    with pytest.raises(AWAY):
        first.require()
    first.release()
    second.release()
    wait_for(first.acquire, "the lock to be free again")
    first.release()


def test_behind_pgbouncer_a_commit_wakes_other_processes_and_leaves_no_setting(postgres_url, pooler, connect):
    listener, writer = connect(pooler.before(postgres_url)), connect(pooler.before(postgres_url))
    woken, setting = threading.Event(), text("SHOW idle_in_transaction_session_timeout")
    with listener.notifier.calling(woken.set):
        assert woken.wait(30)
        for table in "abc":
            woken.clear()
            with writer.writing() as connection:
                connection.exec_driver_sql(f"CREATE TABLE {table} (n integer)")
                assert connection.scalar(setting) == "1min"
            assert woken.wait(30)
    with writer.reading() as pooled, connect(postgres_url).reading() as direct:
        assert (pooled.scalar(setting), direct.scalar(setting)) == ("0", "1min")


def test_of_several_hosts_the_primary_is_used_before_and_after_a_failover(postgres, postgres_url, connect):
    standby = Standby(postgres)
    try:
        ports = free_port(), standby.up().port, postgres.port
        database = connect(
            postgres_url.replace(f"127.0.0.1:{postgres.port}", ",".join(f"127.0.0.1:{p}" for p in ports))
        )

        def port():
            with database.writing() as connection:
                return connection.scalar(text("SELECT inet_server_port()"))

        assert port() == postgres.port
        postgres.stop()
        standby.run("pg_ctl", "promote", "-D", "data")
        assert port() == standby.port
        assert postgres.password not in str(database)
    finally:
        standby.remove()


@pytest.mark.parametrize(
    ("hosts", "names", "ports"),
    [
        ("127.0.0.1,[::1]:5433", "127.0.0.1,::1", "5432,5433"),
        ("localhost:1, localhost:2", "localhost,localhost", "1,2"),
    ],
)
def test_several_hosts_are_read_as_libpq_reads_them(connect, hosts, names, ports):
    url = connect(f"postgres://me:a,b%40c@{hosts}/stowline?sslmode=require").url
    assert (url.password, url.database) == ("a,b@c", "stowline")
    assert url.query == {"host": names, "port": ports, "sslmode": "require"}
    assert connect("postgresql://me:a,b@127.0.0.1/stowline").url.host == "127.0.0.1"


def test_a_sqlite_without_returning_is_named_with_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(InputError, match=r"SQLite 3\.34\.1, and Stowline needs 3\.35"):
        Database(f"sqlite:///{tmp_path}/stowline.db")
