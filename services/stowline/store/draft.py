"""Work a long transaction out on a snapshot, and take the write lock only to store the result."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any, TypeVar, cast

from sqlalchemy import Connection, Result, ScalarResult
from sqlalchemy.sql.util import find_tables

from stowline.store.database import Database

T = TypeVar("T")
ATTEMPTS = 2
MANY_ROWS = 100


class NeedsLock(Exception):
    """The work reads what it has written, which a draft cannot show it."""


class Draft:
    """Stands in for a connection. It remembers what was read, and holds back what is written."""

    def __init__(self, snapshot: Connection) -> None:
        self._snapshot = snapshot
        self._reads: list[tuple[str, Any, list[tuple[Any, ...]]]] = []
        self._writes: list[tuple[Any, Any]] = []
        self._written: set[object] = set()

    def execute(self, statement: Any, parameters: Any = None) -> Any:
        if not statement.is_dml:
            return self._read(statement, parameters)
        if len(statement.exported_columns):  # It has RETURNING.
            raise NeedsLock
        self._written.add(statement.table.name)
        is_many = isinstance(parameters, list) and len(parameters) >= MANY_ROWS
        self._writes.append(self._for_driver(statement, parameters) if is_many else (statement, parameters))
        return None

    def scalar(self, statement: Any, parameters: Any = None) -> Any:
        return self.execute(statement, parameters).scalar()

    def scalars(self, statement: Any, parameters: Any = None) -> ScalarResult[Any]:
        return cast(ScalarResult[Any], self.execute(statement, parameters).scalars())

    def still_holds(self, connection: Connection) -> bool:
        """Every query gives what it gave, so the work would come out the same if it were done now."""
        return all(connection.exec_driver_sql(sql, values).all() == rows for sql, values, rows in self._reads)

    def write(self, connection: Connection) -> None:
        for statement, parameters in self._writes:
            (connection.exec_driver_sql if isinstance(statement, str) else connection.execute)(statement, parameters)

    def _read(self, statement: Any, parameters: Any) -> Result[Any]:
        if self._written and self._written & {table.name for table in find_tables(statement, check_columns=True)}:
            raise NeedsLock
        result = self._snapshot.execute(statement, parameters)
        sql, (values,), frozen = result.context.statement, result.context.parameters, result.freeze()
        self._reads.append((sql, values, list(map(tuple, frozen()))))
        return frozen()

    def _for_driver(self, statement: Any, rows: Sequence[dict[str, Any]]) -> tuple[Any, Any]:
        """SQLAlchemy takes longer over each row than the database does, so that part is done before the lock."""
        compiled = statement.compile(dialect=self._snapshot.dialect, column_keys=list(rows[0]))
        if compiled.params.keys() != rows[0].keys():
            return statement, rows
        return str(compiled), list(map(itemgetter(*compiled.positiontup), rows)) if compiled.positional else rows


def drafted(database: Database, voyages: Collection[str], fleet: bool, work: Callable[[Connection], T]) -> T:
    """Has the same result as running `work` inside `database.writing`, but holds the lock for less time.

    If others keep changing what `work` reads, it is run under the lock after all. So `work` may run more than once, and
    must change nothing but the database.
    """
    with suppress(NeedsLock):
        for _ in range(ATTEMPTS):
            with database.reading() as snapshot:
                draft = Draft(snapshot)
                outcome = work(cast(Connection, draft))
            with database.writing(voyages, fleet=fleet) as connection:
                if draft.still_holds(connection):
                    draft.write(connection)
                    return outcome
            del draft, outcome
    with database.writing(voyages, fleet=fleet) as connection:
        return work(connection)
