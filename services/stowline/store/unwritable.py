"""Tell a database that is full or read-only from one that cannot be reached."""

from __future__ import annotations

import sqlite3

FULL = "The database is full"
READ_ONLY = "The database is read-only"
DISK = "The database cannot write to its disk, which is full, over a limit or failing"
_SQLITE = {
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    # SQLite reports a quota, or a limit on a file's size, as one of these.
    sqlite3.SQLITE_IOERR_WRITE: DISK,
    sqlite3.SQLITE_IOERR_FSYNC: DISK,
    sqlite3.SQLITE_IOERR_SHMSIZE: DISK,
}
NO_PRIVILEGE = "42501"
_POSTGRES = {"53100": FULL, "25006": READ_ONLY, NO_PRIVILEGE: READ_ONLY + " for this account", "58030": DISK}


def unwritable(error: BaseException) -> str | None:
    """The cause in plain words, if the error is of this kind."""
    original = getattr(error, "orig", None)
    if code := getattr(original, "sqlite_errorcode", None):
        return _SQLITE.get(code) or _SQLITE.get(code & 0xFF)
    # PostgreSQL has no code of its own for a quota or a limit on a file's size.
    is_at_limit = str(original).startswith("could not extend file")
    return _POSTGRES.get(getattr(original, "sqlstate", "")) or (DISK if is_at_limit else None)
