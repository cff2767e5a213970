"""Work out the voyage as it stands from its facts. They do not depend on the order of the events, so nor does it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from stowline.domain.base import InputError, UnitKey
from stowline.domain.facts import Fact
from stowline.domain.hydrostatics import Sounding
from stowline.domain.naming import require_known
from stowline.domain.plan import Finding, Leg
from stowline.domain.reading import require_consistent
from stowline.domain.references import by_todays_lists, renumbered
from stowline.domain.ship import Ship
from stowline.domain.voyage import (
    Actuals,
    ApprovedLeg,
    Booking,
    Call,
    Category,
    ClosedArea,
    Expected,
    Instructions,
    Pin,
    Rules,
    Voyage,
)
from stowline.domain.voyage_checks import require_sound_soundings
from stowline.voyages import findings, riding
from stowline.voyages.actuals import Sailing
from stowline.voyages.bookings import bookings
from stowline.voyages.index import FactIndex
from stowline.voyages.pins import pin_of
from stowline.voyages.rotation import call_for, position, rotation


@dataclass(frozen=True)
class Folded:
    voyage: Voyage
    calls: list[Call]
    """Those that the ship makes: without the one that cargo rides on to."""
    aside: list[tuple[Fact, str]]
    """The facts that the present schedule or ship cannot take, each with the cause."""
    warnings: list[Finding]
    violations: list[Finding]

    def says_the_same(self, other: Folded) -> bool:
        return (self.voyage, self.warnings, self.violations) == (other.voyage, other.warnings, other.violations)


def fold(voyage_id: str, ship: Ship, stored: Iterable[Fact]) -> Folded:
    facts = FactIndex(stored)
    calls = rotation(facts)
    riding.take_over(facts, ship, calls)
    where = position(facts, calls)
    categories = {name: Category.model_validate(fact.data) for name, fact in facts.of("category").items()}
    standing = bookings(facts, calls, where.sailed, categories)
    riders = riding.riders(voyage_id, [each.booking for each in standing], calls, facts)
    for booking in riders:
        booking.discharge = riding.ONWARD.id
    made = _calls(ship, facts, calls)
    everything = Voyage.model_construct(
        id=voyage_id,
        ship=ship.id,
        calls=[*made, riding.ONWARD] if riders else made,
        categories=list(categories.values()),
        bookings=[each.booking for each in standing],
        rules=_rules(ship, facts),
        cancelled=_is_cancelled(facts) or None,
        meta=facts.schedule.data.get("meta"),
    )
    sailing = Sailing(ship, everything, facts, where)
    actuals = sailing.actuals()
    actuals.soundings = _soundings(ship, facts, calls)
    boarded = _boarded(actuals)
    needed = {booking for booking, _ in boarded}
    kept = {each.booking.id: each.booking for each in standing if not each.spare or each.booking.id in needed}
    findings.note_units(facts, kept, boarded)
    findings.note_lost_calls(facts, [each for each in standing if each.booking.id in needed])
    actuals.units = [each for each in actuals.units if each.key in boarded or findings.is_booked(each.key, kept)]
    actuals.yard = [each for each in actuals.yard or [] if findings.is_booked(each.key, kept)] or None
    if not any(booking.id in needed or not booking.cancelled for booking in riders):
        everything.calls = made
        for booking in riders:
            booking.discharge = calls[-1]
    missed = {report.key for report in actuals.units if report.missed}
    used = [*facts.schedule.data["categories"], *sorted({booking.category for booking in kept.values()})]
    pins = _pins(facts, kept, boarded | missed, calls[where.sailed :])
    parts = {
        "categories": [categories[name] for name in dict.fromkeys(used)],
        "bookings": list(kept.values()),
        "expected": _expected(facts, calls, used),
        "instructions": _instructions(ship, facts, pins, _approvals(facts, kept, calls)),
        "actuals": None if actuals == Actuals() else actuals,
    }
    violations = findings.unplaced(sailing.unplaced(actuals), min(where.sailed + 1, len(calls) - 1))
    return Folded(Voyage(**dict(everything) | parts), made, facts.aside, findings.warnings(facts), violations)


def _is_cancelled(facts: FactIndex) -> bool:
    cancellation = facts.of("cancelled").get(())
    return bool(facts.schedule.data.get("cancelled") or (cancellation and cancellation.rank > facts.schedule.rank))


def _expected(facts: FactIndex, calls: list[str], categories: list[str]) -> list[Expected] | None:
    """A row is void while the schedule lacks its category or its calls."""
    fact = facts.of("expected").get(())
    rows = [row for row in (fact.read(_rows) if fact else []) if row.category in categories and row.load in calls]
    return [row for row in rows if row.discharge in calls[calls.index(row.load) + 1 :]] or None


def _rows(data: dict[str, Any]) -> list[Expected]:
    return [Expected.model_validate(row) for row in data["expected"]]


def _soundings(ship: Ship, facts: FactIndex, calls: list[str]) -> list[Sounding] | None:
    found: dict[str, dict[str, float]] = {call: {} for call in calls}
    for (call, tank), fact in facts.of("sounding").items():
        if (withdrawal := facts.of("unsounded").get(call)) and withdrawal.rank > fact.rank:
            continue
        try:
            require_known("tanks were sounded at", "call", call, calls)
            require_sound_soundings(ship, {tank: fact.data})
        except ValueError as error:
            facts.set_aside(fact, f"{error}.")
        else:
            found[call][tank] = fact.data
    return [Sounding(call=call, tonnes=tonnes) for call, tonnes in found.items() if tonnes] or None


def _boarded(actuals: Actuals) -> set[UnitKey]:
    lists = [actuals.taken, *(leg.placements for leg in actuals.legs)]
    return {place.key for places in lists for place in places}


def _calls(ship: Ship, facts: FactIndex, names: list[str]) -> list[Call]:
    """Each with as much of its supplies as the ship can still take."""
    calls = [call_for(ship, facts, name) for name in names]
    for call in calls:
        try:
            require_consistent(ship, Voyage.model_construct(id=call.id, ship=ship.id, calls=[call]))
        except InputError as error:
            meanwhile = " Until then, the plan counts as much as she can take." if ship.hydrostatics else ""
            facts.set_aside(facts.of("call")[call.id], str(error).partition(": ")[2] + meanwhile)
            _trim_supplies(ship, call)
    return calls


def _trim_supplies(ship: Ship, call: Call) -> None:
    if not ship.hydrostatics:
        call.arrival = call.departure = call.max_draught = None
    for supplies in filter(None, (call.arrival, call.departure)):
        supplies.fuel = min(supplies.fuel, ship.capacity_for("fuel"))
        supplies.water = min(supplies.water, ship.capacity_for("water"))
        supplies.stores = supplies.stores if ship.stores else 0.0
        supplies.passengers = supplies.passengers if ship.passengers else None


def _rules(ship: Ship, facts: FactIndex) -> Rules:
    rules = Rules.model_validate(facts.schedule.data["rules"])
    if rules.fire and (lost := set(rules.fire.decks or []) - {deck.id for deck in ship.decks}):
        why = f"the fire rules name deck {min(lost)!r}, which the ship no longer has. They apply to every fixed deck."
        facts.set_aside(facts.schedule, why)
        rules.fire.decks = None
    return rules


def _pins(facts: FactIndex, booked: dict[str, Booking], settled: set[UnitKey], remaining: list[str]) -> list[Pin]:
    """A pin lapses once its unit is aboard, or is no longer to be loaded."""
    return [
        pin_of(fact)
        for (name, unit), fact in facts.of("pin").items()
        if (booking := booked.get(name))
        and not booking.cancelled
        and unit <= booking.count
        and booking.load in remaining
        and (name, unit) not in settled
    ]


def _approvals(facts: FactIndex, booked: dict[str, Booking], calls: list[str]) -> list[ApprovedLeg]:
    found = [
        fact.read(ApprovedLeg.model_validate).model_copy()
        for call in calls[:-1]
        if (fact := facts.of("approval").get(call))
    ]
    for approved in found:
        if moves := by_todays_lists(approved.placements, booked.values()):
            approved.placements = renumbered(Leg(placements=approved.placements), moves).placements
    return found


def _instructions(ship: Ship, facts: FactIndex, pins: list[Pin], approvals: list[ApprovedLeg]) -> Instructions | None:
    """The officer's instructions, without those about a deck, ramp or panel that the ship no longer has."""
    decks, ramps = {deck.id for deck in ship.decks}, {ramp.id for ramp in ship.ramps}
    levels = {panel.id: [None, *panel.levels] for deck in ship.decks for panel in deck.panels}
    held = {panel: fact.data.get("level") for panel, fact in facts.of("panel").items()}
    told = Instructions(
        pins=[pin for pin in pins if pin.deck in decks],
        closed_areas=[ClosedArea(**fact.data) for fact in facts.of("area").values() if fact.data["deck"] in decks],
        closed_ramps=[ramp for ramp in facts.of("ramp") if ramp in ramps],
        held_panels={panel: level for panel, level in held.items() if level in levels.get(panel, [])},
        approvals=approvals or None,
    )
    return None if told == Instructions() else told
