"""A database that answers, and stores nothing."""

import psycopg
import pytest
from sqlalchemy import event as hooks
from sqlalchemy import exc

from stowline.cli import wiring
from stowline.store import seen
from stowline.store.database import AWAY, cause
from stowline.store.store import Store
from stowline.store.unwritable import unwritable
from tests.servers import wait_for
from tests.services.running import running
from tests.services.terminal import Terminal, event, registered, schedule


@pytest.mark.parametrize(
    ("setting", "words"),
    [("max_page_count = 1", "The database is full"), ("query_only = true", "The database is read-only")],
)
def test_a_full_or_read_only_database_is_named_until_it_stores_again(tmp_path, monkeypatch, caplog, setting, words):
    def limit(connection, *_):
        connection.execute(f"PRAGMA {setting}")

    monkeypatch.setattr(wiring, "TRIAL_WRITE_SECONDS", 0.05)
    events = [registered(), event("voyage.scheduled", schedule(meta={"note": "x" * 9000}))]
    with running(tmp_path, services=("board",)) as http:
        engine = http.services.store.database.engine
        hooks.listen(engine, "checkout", limit)
        if "read-only" in words:  # In a full one, a small event may still fit.
            wait_for(lambda: http.get("/readyz").status_code == 503, "readiness to end, with nothing posted")
        refusal = http.post("/v1/events", json=events)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "2")
        assert refusal.json()["detail"].startswith(words)
        assert http.get("/readyz").json()["problems"]["storage"].startswith(words)
        assert http.get("/v1/voyages").json() == []
        assert f"nothing can be stored: {words}" in caplog.text
        setting = "query_only = false" if "read-only" in words else "max_page_count = 1000000"
        wait_for(lambda: http.get("/readyz").status_code == 200, "readiness to return")
        assert http.post("/v1/events", json=events).status_code == 202


def test_postgresqls_refusals_are_named_and_reject_no_record(postgres_url):
    store = Store(postgres_url)
    store.database.migrate()
    refuse = "CREATE OR REPLACE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE {}; END'"
    with psycopg.connect(postgres_url, autocommit=True) as operator:
        for condition, words in (("disk_full", "is full"), ("insufficient_privilege", "read-only for this account")):
            operator.execute(refuse.format(condition))
            operator.execute("CREATE TRIGGER refuse BEFORE INSERT ON seen EXECUTE FUNCTION refuse()")
            with pytest.raises(AWAY) as fault:
                Terminal(store).produce(registered())
            assert words in cause(fault.value)
            assert words in store.database.write_fault
            operator.execute("DROP TRIGGER refuse ON seen")
            seen.try_writing(store.database)
            assert store.database.write_fault is None
        assert operator.execute("SELECT count(*) FROM seen UNION SELECT count(*) FROM rejections").fetchall() == [(0,)]
    store.database.close()


def test_a_database_that_is_away_is_not_called_full():
    assert unwritable(exc.OperationalError(None, None, psycopg.errors.AdminShutdown())) is None
