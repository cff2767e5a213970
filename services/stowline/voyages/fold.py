"""The voyage as it stands, from its facts alone. The facts do not depend on the order of the events, so nor does it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from stowline.domain.base import InputError, UnitKey
from stowline.domain.facts import Fact
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Booking, Call, Category, ClosedArea, Instructions, Pin, Rules, Voyage
from stowline.voyages.actuals import Sailing
from stowline.voyages.bookings import bookings
from stowline.voyages.index import FactIndex
from stowline.voyages.rotation import call_for, position, rotation


@dataclass(frozen=True)
class Folded:
    voyage: Voyage
    aside: list[tuple[Fact, str]]
    """The facts that the present schedule or ship cannot take, each with the cause."""


def fold(voyage_id: str, ship: Ship, stored: Iterable[Fact]) -> Folded:
    facts = FactIndex(stored)
    calls = rotation(facts)
    where = position(facts, calls)
    categories = {name: Category.model_validate(fact.data) for name, fact in facts.of("category").items()}
    standing = bookings(facts, calls, where.sailed, categories)
    everything = Voyage.model_construct(
        id=voyage_id,
        ship=ship.id,
        calls=_calls(ship, facts, calls),
        categories=list(categories.values()),
        bookings=[each.booking for each in standing],
        rules=_rules(ship, facts),
        meta=facts.schedule.data.get("meta"),
    )
    actuals = Sailing(ship, everything, facts, where).actuals()
    boarded = _boarded(actuals)
    needed = {booking for booking, _ in boarded}
    kept = {each.booking.id: each.booking for each in standing if not each.spare or each.booking.id in needed}
    if actuals:
        actuals.units = [report for report in actuals.units if report.booking in kept]
    used = [*facts.schedule.data["categories"], *sorted({booking.category for booking in kept.values()})]
    parts = {
        "categories": [categories[name] for name in dict.fromkeys(used)],
        "bookings": list(kept.values()),
        "instructions": _instructions(ship, facts, _pins(facts, kept, boarded, calls[where.sailed :])),
        "actuals": None if actuals == Actuals() else actuals,
    }
    return Folded(Voyage(**dict(everything) | parts), facts.aside)


def _boarded(actuals: Actuals | None) -> set[UnitKey]:
    lists = [actuals.loaded, *(leg.placements for leg in actuals.legs)] if actuals else []
    return {place.key for places in lists for place in places}


def _calls(ship: Ship, facts: FactIndex, names: list[str]) -> list[Call]:
    """Without supplies that the ship can no longer take."""
    calls = [call_for(ship, facts, name) for name in names]
    for call in calls:
        try:
            require_consistent(ship, Voyage.model_construct(id=call.id, ship=ship.id, calls=[call]))
        except InputError as error:
            facts.set_aside(facts.of("call")[call.id], str(error).partition(": ")[2])
            call.arrival = call.departure = call.max_draught = None
    return calls


def _rules(ship: Ship, facts: FactIndex) -> Rules:
    rules = Rules.model_validate(facts.schedule.data["rules"])
    if rules.fire and (lost := set(rules.fire.decks or []) - {deck.id for deck in ship.decks}):
        why = f"the fire rules name deck {min(lost)!r}, which the ship no longer has. They apply to every fixed deck."
        facts.set_aside(facts.schedule, why)
        rules.fire.decks = None
    return rules


def _pins(facts: FactIndex, booked: dict[str, Booking], boarded: set[UnitKey], remaining: list[str]) -> list[Pin]:
    """A pin lapses once its unit is aboard, or is no longer to be loaded."""
    return [
        Pin.model_validate(fact.data)
        for (name, unit), fact in facts.of("pin").items()
        if (booking := booked.get(name))
        and not booking.cancelled
        and unit <= booking.count
        and booking.load in remaining
        and (name, unit) not in boarded
    ]


def _instructions(ship: Ship, facts: FactIndex, pins: list[Pin]) -> Instructions | None:
    """Those about a part that the ship no longer has are void."""
    decks, ramps = {deck.id for deck in ship.decks}, {ramp.id for ramp in ship.ramps}
    levels = {panel.id: [None, *panel.levels] for deck in ship.decks for panel in deck.panels}
    held = {panel: fact.data.get("level") for panel, fact in facts.of("panel").items()}
    told = Instructions(
        pins=[pin for pin in pins if pin.deck in decks],
        closed_areas=[ClosedArea(**fact.data) for fact in facts.of("area").values() if fact.data["deck"] in decks],
        closed_ramps=[ramp for ramp in facts.of("ramp") if ramp in ramps],
        held_panels={panel: level for panel, level in held.items() if level in levels.get(panel, [])},
    )
    return None if told == Instructions() else told
