"""Open a database that an earlier release wrote."""

import sqlite3
from contextlib import closing, contextmanager

from alembic import command, config
from sqlalchemy import MetaData, create_engine, insert, select, text

from stowline.planner.settings import Settings
from stowline.store.database import Database
from tests.servers import wait_for
from tests.services.running import running


def copy_to_postgres(source, target, migration):
    database, tables, settings = Database(target), MetaData(), config.Config()
    settings.set_main_option("script_location", "stowline.store:migrations")
    engine = create_engine(source)
    with engine.connect() as rows, database.engine.begin() as connection:
        settings.attributes["connection"] = connection
        command.upgrade(settings, migration)
        tables.reflect(rows)
        for table in tables.sorted_tables:
            if table.name != "alembic_version" and (found := rows.execute(select(table)).mappings().all()):
                connection.execute(insert(table), found)
        for table in ("waiting", "outbox"):
            connection.execute(text(f"SELECT setval('{table}_number_seq', (SELECT max(number) FROM {table}))"))
    engine.dispose()
    database.close()
    return target


def reconstructed(client, path, plan, index=0):
    """The record of a leg that sailed under that release. It is made unasked, and has what `plan` showed then."""
    wait_for(lambda: not client.services.store.departures.unrecorded(), "the records")
    leg = plan["legs"][index]
    record = client.get(f"{path}/departures/{leg['from'].strip()}").raise_for_status().json()
    assert (record["reconstructed"], record["leg"]["placements"]) == (True, leg["placements"])
    for moment in ("roll_moment", "trim_moment"):
        assert record["leg"]["stability"][moment] == leg["stability"][moment]
    return record


@contextmanager
def upgraded(folder, migration, kind, request, tmp_path):
    """Gives a client of today's services on that database. `kind` is "sqlite" or "postgresql"."""
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript((folder / "database.sql").read_text())
    url = f"sqlite:///{tmp_path}/old.db"
    if kind == "postgresql":
        url = copy_to_postgres(url, request.getfixturevalue("postgres_url"), migration)
    with running(tmp_path, database=url, planner=Settings(workers=1, first_budget=0.2, improve_budget=0)) as client:
        yield client
