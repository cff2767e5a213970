"""The stows that the latest quotes found, for the planner that gets the booking. It may be another process."""

from __future__ import annotations

import json
import time
import zlib
from hashlib import blake2b

from sqlalchemy import delete, select

from stowline.domain.plan import Plan
from stowline.domain.quote import QuotedStow, shape
from stowline.domain.voyage import Booking, Voyage
from stowline.store.database import Database
from stowline.store.tables import quotes

KEPT = 8
"""Stows that are kept for each voyage. Of several quotes for like bookings, only the last is kept."""
MOST_TRIED = 2
"""Stows that are tried for one plan. Each costs a repair."""


class QuotedStows:
    def __init__(self, database: Database) -> None:
        self._database = database

    def put(self, voyage: Voyage, asked: Booking, stow: QuotedStow) -> None:
        """`voyage` is as it was quoted against."""
        key = {"voyage": voyage.id, "shape": _shape(asked)}
        known = [_digest(each.to_json()) for each in _of_trade(voyage, key["shape"])]
        data = zlib.compress(stow.plan.to_json().encode(), 1)
        row = {"booking": stow.booking, "known": json.dumps(known), "quoted_at": time.time(), "data": data}
        row["least_fare"] = stow.least_fare
        insert = self._database.insert(quotes).values(key | row)
        mine = quotes.c.voyage == voyage.id
        newest = select(quotes.c.shape).where(mine).order_by(quotes.c.quoted_at.desc()).limit(KEPT).correlate(None)
        with self._database.writing(notify=False) as connection:
            connection.execute(insert.on_conflict_do_update(index_elements=list(key), set_=row))
            connection.execute(delete(quotes).where(mine, quotes.c.shape.not_in(newest)))

    def followed(self, voyage: Voyage) -> list[tuple[str, QuotedStow]]:
        """Each stow for which a like booking has been made or changed since, with the id of that booking."""
        listed = select(*quotes.c["shape", "booking", "known", "least_fare"]).where(quotes.c.voyage == voyage.id)
        found: list[tuple[str, QuotedStow]] = []
        with self._database.reading() as connection:
            for row in connection.execute(listed.order_by(quotes.c.quoted_at.desc())).all():
                known = set(json.loads(row.known))
                fresh = (each for each in _of_trade(voyage, row.shape) if _digest(each.to_json()) not in known)
                names = [each.id for each in fresh if _shape(each) == row.shape]
                data = select(quotes.c.data).filter_by(voyage=voyage.id, shape=row.shape)
                if names and len(found) < MOST_TRIED and (packed := connection.scalar(data)):
                    stow = QuotedStow(row.booking, Plan.model_validate_json(zlib.decompress(packed)), row.least_fare)
                    found.append((row.booking if row.booking in names else names[0], stow))
        return found

    def forget(self, voyage: Voyage, bookings: list[str], before: float) -> None:
        """The stows for these bookings, which a plan has now answered, unless they were quoted again since."""
        shapes = [_shape(each) for each in voyage.bookings if each.id in bookings]
        used = quotes.c.voyage == voyage.id, quotes.c.shape.in_(shapes), quotes.c.quoted_at < before
        with self._database.writing(notify=False) as connection:
            connection.execute(delete(quotes).where(*used))


def _digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=8).hexdigest()


def _shape(booking: Booking) -> str:
    """It starts with the trade, so that most bookings are told apart without being written out."""
    return json.dumps([booking.category, booking.load, booking.discharge, _digest(shape(booking))], ensure_ascii=False)


def _of_trade(voyage: Voyage, key: str) -> list[Booking]:
    trade = json.loads(key)[:3]
    return [b for b in voyage.bookings if not b.cancelled and [b.category, b.load, b.discharge] == trade]
