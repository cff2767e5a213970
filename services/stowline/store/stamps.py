"""Small values that change whenever something stored does, so that what was made from it can be kept until then."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Hashable
from typing import Literal

from sqlalchemy import select

from stowline.store.database import Database
from stowline.store.tables import departures, plans, ships, voyages

Source = Literal["ship", "state", "plan", "records"]


def stamps(
    database: Database, name: str, version: int | None, sources: Collection[Source]
) -> dict[Source, Hashable] | None:
    """Of a ship or a voyage, or None if one of them is not stored. A plan's stamp is its version."""
    latest = select(voyages.c.plan_version).where(voyages.c.id == name).scalar_subquery()
    queries = {
        "ship": select(ships.c.digest).where(ships.c.id == name),
        "state": select(voyages.c.state_version).where(voyages.c.id == name),
        "plan": select(plans.c.version).where(plans.c.voyage == name, plans.c.version == (version or latest)),
    }
    with database.reading() as connection:
        found: dict[Source, Hashable] = {each: connection.scalar(queries[each]) for each in sources if each in queries}
        if "records" in sources:
            query = select(departures.c.withdrawn, departures.c.data).filter_by(voyage=name).order_by(departures.c.call)
            rows = connection.execute(query)
            found["records"] = tuple((withdrawn, hashlib.sha256(data or b"").digest()) for withdrawn, data in rows)
    return None if None in found.values() else found
