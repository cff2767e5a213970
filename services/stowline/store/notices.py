"""What senders are told of events that were accepted and have no effect: those that wait, and those that lost."""

from __future__ import annotations

from collections.abc import Collection

from sqlalchemy import Connection

from stowline.domain.events import EventNotice
from stowline.domain.facts import Rank
from stowline.store import outbox
from stowline.store.records import Outranked, Waiting

Name = tuple[str, str]
"""An event's source and id."""
Wait = tuple[Name, str]
"""An event, and the text of the thing that waits: a schedule's bookings wait one by one."""


class Notices:
    """Gathered over a batch, so that a wait which ends within it is never told."""

    def __init__(self) -> None:
        self._began: dict[Wait, Waiting] = {}
        self._ended: dict[Wait, Waiting] = {}
        self._outranked: dict[Name, Outranked] = {}

    def began(self, thing: str, waiting: Waiting) -> None:
        self._began[(waiting.source, waiting.id), thing] = waiting

    def ended(self, thing: str, waiting: Waiting) -> None:
        wait = (waiting.source, waiting.id), thing
        if not self._began.pop(wait, None):
            self._ended[wait] = waiting

    def outranked(self, voyage: str | None, type: str, rank: Rank, winner: Rank) -> None:
        if rank == winner:  # A copy, after its id was forgotten.
            return
        rival = f"event {winner.id!r} of {winner.source!r}"
        cause = f"{rival} has revision {winner.revision}" + " too, and wins the tie" * (
            winner.revision == rank.revision
        )
        detail = f"its revision is {rank.revision}, and {cause}. To replace that, send revision {winner.revision + 1}."
        names = {"source": rank.source, "id": rank.id, "type": type, "voyage": voyage}
        self._outranked[rank.source, rank.id] = Outranked(**names, revision=winner.revision, detail=detail)

    def waiting_of(self, events: Collection[Name]) -> list[Waiting]:
        return [waiting for (event, _), waiting in self._began.items() if event in events]

    def outranked_of(self, events: Collection[Name]) -> list[Outranked]:
        return [outranked for event, outranked in self._outranked.items() if event in events]

    def post(self, connection: Connection, refused: Collection[Name]) -> None:
        """The rejection of an event, or its being outranked, also says that it waits no longer."""
        for wait, waiting in self._ended.items():
            if wait not in self._began and wait[0] not in refused and wait[0] not in self._outranked:
                _post(connection, "event.resumed", waiting)
        for wait, waiting in self._began.items():
            if wait not in self._ended or self._ended[wait].detail != waiting.detail:
                _post(connection, "event.waiting", waiting)
        for outranked in self._outranked.values():
            _post(connection, "event.outranked", outranked)


def _post(connection: Connection, type: str, about: Waiting | Outranked) -> None:
    names = {"event_source": about.source, "event_id": about.id, "event_type": about.type}
    outbox.post(connection, type, "", about.voyage, EventNotice(voyage=about.voyage, detail=about.detail, **names))
