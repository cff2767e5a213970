"""Connections, transactions and locks: all that differs between SQLite and PostgreSQL."""

from __future__ import annotations

import sqlite3
import threading
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, text
from sqlalchemy.dialects import postgresql, sqlite

from stowline.domain.base import InputError
from stowline.store.notifications import CHANNEL, Notifier
from stowline.store.postgres import IDLE_LIMIT, is_pooled, postgres_engine, read_url
from stowline.store.unwritable import NO_PRIVILEGE, unwritable
from stowline.telemetry import logs

T = TypeVar("T")
AWAY = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
"""Faults of the database, not of the request: the same work may be tried again."""
LOCK_SPACE = 0x53544F57
MIGRATION_LOCK, FLEET_LOCK, RELAY_LOCK = -1, -2, -3
VOYAGE_LOCKS = 256
"""Voyages share this many locks, so that no batch can fill PostgreSQL's lock table."""
BUSY_SECONDS = 30
OLDEST_SQLITE = (3, 35)
"""The first with RETURNING."""


class Database:
    def __init__(self, address: str) -> None:
        self.url = _url(address)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url) if self.is_sqlite else postgres_engine(self.url)
        self.is_migrated = False
        self.write_fault: str | None = None
        """Set when a write shows the database to be full or read-only, and cleared by `seen.try_writing`."""
        self.notifier = Notifier(self.engine)
        # SQLite's own wait for the write lock is a loop of sleeps.
        self._turn = threading.Lock() if self.is_sqlite else nullcontext()

    def __str__(self) -> str:
        return logs.masked(self.url.render_as_string(hide_password=True))

    def close(self) -> None:
        self.notifier.close()
        self.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Every query inside sees the same moment."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self, voyages: Iterable[str] = (), *, fleet: bool = False, notify: bool = True) -> Iterator[Connection]:
        """One transaction, alone with these voyages or with the whole fleet. Its end wakes whoever listens."""
        with self._noting_faults(), self._turn, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _lock(connection, voyages, fleet)
            yield connection
            if notify and not self.is_sqlite:
                connection.exec_driver_sql(f"NOTIFY {CHANNEL}")
        if notify:
            self.notifier.notify()

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except exc.DBAPIError as error:
            if unwritable(error):
                self.write_fault = cause(error)
                # A connection that was opened read-only stays so, and one to a standby stays there.
                self.engine.dispose()
            if error.orig and getattr(error.orig, "sqlstate", None) == NO_PRIVILEGE:  # It is not the request's fault.
                raise exc.OperationalError(None, None, error.orig) from None
            raise

    def insert(self, table: Table) -> sqlite.Insert | postgresql.Insert:
        """An insert that can be told what to do on a conflict."""
        return sqlite.insert(table) if self.is_sqlite else postgresql.insert(table)

    def migrate(self) -> None:
        """Bring the tables up to date. Of processes that start together, one does it while the others wait."""
        from alembic import command, config, util

        settings = config.Config()
        settings.set_main_option("script_location", "stowline.store:migrations")
        with self.writing(notify=False) as connection:
            if not self.is_sqlite:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, {MIGRATION_LOCK})")
            settings.attributes["connection"] = connection
            try:
                command.upgrade(settings, "head")
            except util.CommandError as error:
                raise InputError(f"{self} is from a later version of Stowline ({error}). Upgrade Stowline.") from None
        self.is_migrated = True


def cause(error: BaseException) -> str:
    """The driver's first line, without SQLAlchemy's copy of the statement."""
    line = logs.masked(str(getattr(error, "orig", None) or error).strip().partition("\n")[0])
    return f"{why} ({line})" if (why := unwritable(error)) else line


def chunks(items: Sequence[T], size: int = 2000) -> Iterator[Sequence[T]]:
    """A statement takes only so many parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


def _lock(connection: Connection, voyages: Iterable[str], fleet: bool) -> None:
    if is_pooled(connection):
        connection.exec_driver_sql(f"SET LOCAL {IDLE_LIMIT}")
    if fleet:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, {FLEET_LOCK})")
    # Always taken in the same order, so that two batches cannot deadlock.
    elif locks := sorted({zlib.crc32(voyage.encode()) % VOYAGE_LOCKS for voyage in voyages}):
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock_shared({LOCK_SPACE}, {FLEET_LOCK})")
        each = f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, lock) FROM unnest(CAST(:locks AS integer[])) AS lock"
        connection.execute(text(each), {"locks": locks})


def _url(address: str) -> URL:
    remedy = "Write sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME."
    try:
        url = read_url(address)
    except (exc.ArgumentError, ValueError):
        raise InputError(f"the database address is not a URL. {remedy}") from None
    logs.hide(url.password)
    scheme = url.drivername.partition("+")[0]
    if scheme in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if scheme != "sqlite":
        raise InputError(f"the database is of the kind {scheme!r}. {remedy}")
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise InputError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and Stowline needs 3.35 or later. Use a Python with a "
            "newer one, or give --database postgresql://USER:PASSWORD@HOST/NAME."
        )
    if url.database in (None, "", ":memory:"):
        raise InputError(f"the SQLite address names no file. {remedy}")
    file = Path(url.database or "").expanduser().resolve()
    if not file.parent.is_dir():
        raise InputError(f"the database's folder {file.parent} does not exist. Create it, or choose another.")
    return URL.create("sqlite", database=str(file))


def _sqlite_engine(url: URL) -> Engine:
    # The driver begins no transaction of its own: it would begin too late to read and write under one lock.
    options = {"timeout": BUSY_SECONDS, "isolation_level": None}
    engine = create_engine(url, connect_args=options, pool_size=8, max_overflow=-1, hide_parameters=True)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # This one statement does not wait its turn when two processes open a new file.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    connection.execute("PRAGMA synchronous = FULL")
