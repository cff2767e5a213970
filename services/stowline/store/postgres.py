"""Connect to PostgreSQL: directly, to the primary among several hosts, or through a pooler such as PgBouncer."""

from __future__ import annotations

import re
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, make_url

OPTIONS = {
    "connect_timeout": 4,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
    "application_name": "stowline",
    "client_encoding": "utf8",
}
# A process that freezes or loses its network must not keep its locks.
IDLE_LIMIT = "idle_in_transaction_session_timeout = 60000"
_SESSION = f"SET {IDLE_LIMIT}; SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5"
_SEVERAL_HOSTS = re.compile(r"(postgres[\w+]*://(?:[^:/]*(?::[^@]*)?@)?+)([^/?]*,[^/?]*)(.*)")
_HOST = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?")


def read_url(address: str) -> URL:
    """As SQLAlchemy reads it, and with libpq's HOST:PORT,HOST:PORT too."""
    if not (several := _SEVERAL_HOSTS.fullmatch(address)):
        return make_url(address)
    start, listed, rest = several.groups()
    hosts = [match for host in listed.split(",") if (match := _HOST.fullmatch(host.strip()))]
    if len(hosts) <= listed.count(","):
        raise ValueError("a host is not HOST:PORT")
    names, ports = [host[1] or host[2] for host in hosts], [host[3] or "5432" for host in hosts]
    return make_url(start + rest).update_query_dict({"host": ",".join(names), "port": ",".join(ports)})


def postgres_engine(url: URL) -> Engine:
    hosts = url.query.get("host", "")
    options = OPTIONS | ({"target_session_attrs": "read-write"} if "," in hosts or isinstance(hosts, tuple) else {})
    engine = create_engine(
        url,
        connect_args={name: value for name, value in options.items() if name not in url.query},
        pool_pre_ping=True,
        pool_size=6,
        max_overflow=6,
        pool_timeout=10,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, record: Any) -> None:
        # A pooler tells its client an invented process id, which differs from the server's real one.
        (process,) = connection.execute("SELECT pg_backend_pid()").fetchone()
        record.info["pooled"] = process != connection.info.backend_pid
        if record.info["pooled"]:
            connection.prepare_threshold = None
        elif "options" not in url.query:
            connection.execute(_SESSION)
        connection.commit()

    return engine


def is_pooled(connection: Any) -> bool:
    """Behind a pooler, no setting, prepared statement, session lock or LISTEN lasts beyond a transaction."""
    return bool(connection.info.get("pooled"))
