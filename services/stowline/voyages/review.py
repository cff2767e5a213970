"""Look a whole voyage over at the end of a batch, and bring its header up to date."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.domain.facts import OF_BOOKING, OF_UNIT
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Instructions, Voyage
from stowline.store.facts import VoyageFacts
from stowline.store.records import Passage
from stowline.store.waiting import Aside
from stowline.voyages import riding, statements
from stowline.voyages.fold import Folded
from stowline.voyages.pins import PinReview

_TYPES = {kind: type for type, (kind, _) in reversed(statements.SUBJECTS.items())}


@dataclass(frozen=True)
class Reviewed:
    refused: list[tuple[Event, Refusal]]
    """The pins that are impossible, and now withdrawn."""
    aside: list[Aside]
    handed_over: list[Event]
    """For the voyages that cargo rides into."""


def review(facts: VoyageFacts, ship: Ship, pins: PinReview, fold: Callable[[], Folded]) -> Reviewed:
    refused = []
    folded = fold()
    while impossible := pins.impossible(ship, folded.voyage):
        for fact, cause in impossible:
            pins.withdraw(fact)
            refused.append((Event.from_text(fact.event or ""), Refusal("impossible_pin", cause)))
        folded = fold()
    pins.replaced.clear()
    voyage, header = folded.voyage, facts.header
    note_totals(facts, voyage)
    note_progress(facts, folded)
    pinned = {fact.thing[1] for fact in facts.all() if fact.thing[0] == "pin" and fact.data}
    aside = {fact.thing[1] for fact, _ in folded.aside if fact.thing[0] in (*OF_BOOKING, *OF_UNIT)}
    header.watched_bookings = sorted(pinned | aside | {booking.id for booking in voyage.bookings if booking.onward})
    header.watched_decks = sorted(
        {pin.deck for pin in (voyage.instructions or Instructions()).pins if pin.x is not None}
    )
    notes = [Aside(f.thing, f.rank, _TYPES.get(f.thing[0], "voyage.scheduled"), why) for f, why in folded.aside]
    return Reviewed(refused, notes, riding.hand_over(ship, voyage, facts.state_version, header))


def note_totals(facts: VoyageFacts, voyage: Voyage) -> None:
    facts.header.bookings = len(voyage.bookings)
    facts.header.units = sum(booking.count for booking in voyage.bookings if not booking.cancelled)


def note_progress(facts: VoyageFacts, folded: Folded) -> None:
    actuals, calls = folded.voyage.actuals or Actuals(), folded.calls
    sailed = len(actuals.legs)
    finished = actuals.arrived and sailed == len(calls) - 1
    facts.header.sailed = [call.id for call in calls[:sailed]]
    facts.passage = Passage(
        calls=calls,
        next_call=None if finished else calls[sailed],
        arrived=actuals.arrived,
        finished=finished,
        cancelled=folded.voyage.cancelled,
    )
    facts.is_over = finished or bool(folded.voyage.cancelled and not actuals.legs and not actuals.loaded)
