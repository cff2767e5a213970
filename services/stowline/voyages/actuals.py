"""What has happened: the ship is taken through her calls, with each departure and each report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any

from stowline.domain.base import UnitKey
from stowline.domain.facts import Fact, Kind
from stowline.domain.plan import Leg, Levels, Place, Placement, UnitRef
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Started, UnitReport, Voyage
from stowline.voyages.index import FactIndex
from stowline.voyages.jobs import on_free_marks, under_way
from stowline.voyages.panels import Panels
from stowline.voyages.rotation import Position
from stowline.voyages.yard import Yard

Places = dict[UnitKey, Placement]
Reports = dict[UnitKey, Fact]


@dataclass
class Worked:
    """The plan that the crew worked to at a call. It is empty if there was none."""

    as_planned: bool = False
    leg: Leg = field(default_factory=Leg)
    places: Places = field(default_factory=dict)
    arriving: set[UnitKey] = field(default_factory=set)


class Sailing:
    def __init__(self, ship: Ship, voyage: Voyage, facts: FactIndex, position: Position) -> None:
        """`voyage` has every booking that a report may name."""
        self._facts = facts
        self._position = position
        self._rules = voyage.rules
        self._calls = [call.id for call in voyage.calls]
        self._cargo = voyage.cargo()
        self._decks = {deck.id for deck in ship.decks}
        self._panels = Panels(ship)
        self._loads, self._discharges = self._by_call("load"), self._by_call("discharge")
        self._starts = self._by_call("start")
        self._work = voyage.calls[position.sailed].work
        self._yard = Yard(facts, voyage.calls, {booking.id: booking for booking in voyage.bookings})
        self._last_word = {fact.thing[1:3]: fact for fact in sorted(self._landings(), key=lambda fact: fact.rank)}
        self._legs: list[Leg] = []
        self._aboard: Places = {}
        self._left_at: dict[UnitKey, int] = {}
        self._missed = self._yard.missed()
        self._on_lost_decks: dict[UnitKey, str] = {}

    def actuals(self) -> Actuals:
        for index in range(self._position.sailed):
            self._depart(index)
        found = self._at_next_call()
        boarded = {at.key for at in (*found.taken, *(at for leg in self._legs for at in leg.placements))}
        found.units = self._units(found)
        to_come = self._calls[self._position.sailed :]
        gated = (key for key, fact in self._yard.gated.items() if fact.thing[3] in to_come)
        found.yard = _named(key for key in gated if key not in boarded and key not in self._missed)
        found.closed_gates, found.time = self._yard.closed_gates or None, self._time()
        return found

    def unplaced(self, actuals: Actuals) -> dict[UnitKey, str]:
        """The units that are aboard, but not in `actuals` because the ship has lost their decks. Each has its deck."""
        placed = {*self._aboard, *self._left_at, *(place.key for place in actuals.loaded), *self._last_word}
        lost = {key: deck for key, deck in self._on_lost_decks.items() if key not in placed}
        return {key: deck for key, deck in lost.items() if self._cargo[key[0]].discharge >= self._position.sailed}

    def _depart(self, index: int) -> None:
        worked, reported = self._worked(index), self._reported(index)
        staying = {
            key: place for key, place in self._aboard.items() if key in reported or self._stays(key, index, worked)
        }
        self._left_at |= dict.fromkeys(self._aboard.keys() - staying.keys(), index)
        planned = self._planned(index, worked, staying)
        places = {key: place for key in worked.places if (place := planned.get(key) or staying.get(key))}
        places |= {key: place for key, place in staying.items() if key not in places} | reported
        shifted = {key for key in staying if key in planned or not places[key].stands_as(staying[key])}
        unmoved = [place for key, place in staying.items() if key not in shifted]
        levels = self._panels.carrying(planned.values(), self._cargo, worked.leg.panels) | self._levels_under(unmoved)
        self._lower_under(reported, index, levels, worked.leg.panels)
        self._board(places)
        self._legs.append(
            Leg(
                from_=self._calls[index],
                to=self._calls[index + 1],
                panels=self._all_levels(worked.leg.panels, places, levels),
                placements=list(places.values()),
                shifted=[UnitRef(booking=booking, unit=unit) for booking, unit in places if (booking, unit) in shifted],
                ballast=worked.leg.ballast,
                pump=worked.leg.pump,
            )
        )
        self._aboard = places
        for key, start in self._starts[index].items():
            if "mark" in start.data and key not in places and key not in self._discharges[index]:
                why = f"its load was started at {self._calls[index]!r}, and the ship left without a report of it"
                self._facts.set_aside(start, f"{why}. Report it loaded, or withdraw the start.")

    def _worked(self, index: int) -> Worked:
        call = self._calls[index]
        fact = self._facts.of("departure").get(call) or self._facts.of("assumed").get(call)
        if fact is None or "leg" not in fact.data:
            return Worked()
        leg = fact.read(_leg)
        places = {place.key: place for place in leg.placements if place.deck in self._decks}
        if len(places) < len(leg.placements):
            self._facts.set_aside(fact, f"cargo sailed from {call!r} on a deck that the ship no longer has.")
            lost = {at.key: at.deck for at in leg.placements if at.key not in places and fact.data["as_planned"]}
            self._on_lost_decks |= {key: deck for key, deck in lost.items() if not self._never_came(key, index)}
        return Worked(fact.data["as_planned"], leg, places, set(map(tuple, fact.data["arriving"])))

    def _stays(self, key: UnitKey, index: int, worked: Worked) -> bool:
        """Whether the unit stays aboard through this call.

        The plan that the crew worked to decides before the booking does, since the booking may have changed since.
        """
        if self._is_reported_off(key, index) and not (worked.as_planned and self._is_shifted(key, index)):
            return False
        return key in worked.places if key in worked.arriving else self._cargo[key[0]].discharge > index

    def _planned(self, index: int, worked: Worked, staying: Places) -> Places:
        """The units that were driven to their places in the plan: those that it loads, and those that it shifts."""
        if not worked.as_planned:
            return {}
        shifted = {unit.key for unit in worked.leg.shifted} & staying.keys()
        kept_off = worked.arriving | self._aboard.keys()
        return {
            key: place
            for key, place in worked.places.items()
            if key in shifted or not (key in kept_off or self._never_came(key, index))
        }

    def _never_came(self, key: UnitKey, index: int) -> bool:
        return key in self._missed or key in self._discharges[index]

    def _reported(self, index: int) -> Places:
        """The units that were reported loaded at this call, and not taken off again there."""
        found = {}
        for key, load in self._loads[index].items():
            off = self._discharges[index].get(key)
            # A unit that is shifted goes off and then on, so there the later word decides.
            if off and (off.rank > load.rank if key in self._aboard else off.rank[:2] >= load.rank[:2]):
                continue
            place = load.read(_placement, self._reference(key))
            if place.deck in self._decks:
                found[key] = place
            else:
                self._facts.set_aside(load, f"the unit stands on deck {place.deck!r}, which the ship no longer has.")
                self._on_lost_decks[key] = place.deck
        return found

    def _reference(self, key: UnitKey) -> str | None:
        booking, former = self._cargo[key[0]].booking, self._facts.of("former").get(key[0])
        if key[1] <= len(booking.references or []):
            return (booking.references or [])[key[1] - 1] or None
        numbers = former.data if former and key[1] > booking.count else {}
        return next((reference.upper() for reference, number in numbers.items() if number == key[1]), None)

    def _landings(self) -> list[Fact]:
        """The reports of a discharge, but for those that take back a load or are half of a shift."""
        return [
            fact
            for index, reports in list(self._discharges.items())
            for key, fact in reports.items()
            if key not in self._loads[index] and index != self._cargo[key[0]].load
        ]

    def _is_reported_off(self, key: UnitKey, index: int) -> bool:
        """Whether the unit went ashore at this call.

        It leaves only once, so a newer report of a later call overrides this.
        """
        off, last = self._discharges[index].get(key), self._last_word.get(key)
        return off is not None and not (last and last.rank > off.rank and last.thing[3] in self._calls[index + 1 :])

    def _is_shifted(self, key: UnitKey, index: int) -> bool:
        return bool(self._discharges[index][key].data.get("shifted")) and self._cargo[key[0]].discharge > index

    def _board(self, places: Places) -> None:
        """Note that these units are aboard.

        If one has boarded before, that was a mistake, and its earlier stay is removed.
        """
        again = places.keys() & self._left_at.keys()
        for leg in self._legs if again else []:
            leg.placements = [place for place in leg.placements if place.key not in again]
            leg.shifted = [unit for unit in leg.shifted if unit.key not in again]
        for key in again:
            del self._left_at[key]

    def _at_next_call(self) -> Actuals:
        index = self._position.sailed
        reported = {} if self._position.is_last else self._reported(index)
        for load in self._loads[index].values() if self._position.is_last else ():
            self._facts.set_aside(load, f"as now scheduled, the voyage ends at call {self._calls[index]!r}.")
        off = [key for key in self._aboard if key not in reported and self._is_reported_off(key, index)]
        self._left_at |= {key: index for key in off if not self._is_shifted(key, index)}
        back = [key for key in self._aboard if key in reported and key in self._discharges[index]]
        loaded = {key: place for key, place in reported.items() if not place.stands_as(self._aboard.get(key))}
        if self._rules.continuing_cargo == "fixed":
            self._correct({key: loaded.pop(key) for key in list(loaded) if key in self._aboard}, index)
        self._board(loaded)
        unmoved = [
            place
            for key, place in self._aboard.items()
            if key not in loaded and key not in self._left_at and self._cargo[key[0]].discharge > index
        ]
        jobs = self._under_way(reported.keys(), [*loaded.values(), *(at for at in unmoved if at.key not in off)])
        found = Actuals(legs=self._legs, arrived=self._position.arrived, loaded=list(loaded.values()))
        found.started, found.discharged, found.returned = jobs or None, _named([*off, *back]), _named(back)
        taken = {at.key: at for at in found.taken}
        levels = self._levels_under(unmoved) if taken else {}
        self._lower_under(taken, index, levels, {})
        found.panels = self._panels.carrying(taken.values(), self._cargo, levels)
        return found

    def _under_way(self, loaded: Collection[UnitKey], standing: list[Placement]) -> list[Started]:
        index, jobs = self._position.sailed, []
        starts, discharges = self._starts[index], self._discharges[index]
        for fact, job in under_way(self._facts, starts, loaded=loaded, discharges=discharges, arrived=self._aboard):
            if why := job.mark and self._why_not_to_load(job, job.mark):
                self._facts.set_aside(fact, f"its load is started, but {why}.")
            else:
                jobs.append((fact, job))
        return on_free_marks(self._facts, jobs, standing, self._cargo)

    def _why_not_to_load(self, job: Started, mark: Place) -> str | None:
        cargo, index, stands = self._cargo[job.booking], self._position.sailed, self._aboard.get(job.key)
        if mark.deck not in self._decks:
            return f"the ship no longer has deck {mark.deck!r}"
        if job.key in self._left_at or not cargo.load <= index < cargo.discharge:
            return "it is not booked for the leg from this call"
        if stands and self._rules.continuing_cargo == "fixed" and not stands.stands_as(job.placement):
            return "it is continuing cargo, which must go back to its own place"
        return None

    def _time(self) -> datetime | None:
        call = self._calls[self._position.sailed]
        gated = (fact for fact in self._yard.gated.values() if fact.thing[3] == call)
        arrival = self._facts.of("arrival").get(call)
        reports = [*gated, *self._starts[self._position.sailed].values(), *filter(None, [arrival])]
        latest = max((fact.rank.time for fact in reports), default="")
        return datetime.fromisoformat(latest) if latest and self._work and self._position.arrived else None

    def _correct(self, places: Places, index: int) -> None:
        """Continuing cargo may not move, so a report of another place must say where it has been standing."""
        if places:
            self._aboard |= places
            leg = self._legs[-1]
            leg.placements = list(self._aboard.values())
            levels: Levels = {panel: level for panel, level in leg.panels.items() if level is not None}
            self._lower_under(places, index, levels, {})
            leg.panels |= levels

    def _units(self, actuals: Actuals) -> list[UnitReport]:
        index = self._position.sailed
        # What is still aboard past its call is landed at the first chance.
        earliest = dict.fromkeys(self._aboard, index) | {at.key: index + 1 for at in actuals.taken}
        leaves = {key: max(call, self._cargo[key[0]].discharge) for key, call in earliest.items()} | self._left_at
        off = {key: self._calls[call] for key, call in leaves.items() if call != self._cargo[key[0]].discharge}
        weights = self._yard.weights()
        missed = {key: True for key in self._missed if key not in leaves}
        return [
            UnitReport(
                booking=key[0], unit=key[1], weight=weights.get(key), discharge=off.get(key), missed=missed.get(key)
            )
            for key in sorted({*off, *weights, *missed})
        ]

    def _levels_under(self, places: list[Placement]) -> Levels:
        return self._panels.carrying(places, self._cargo, self._legs[-1].panels) if self._legs else {}

    def _lower_under(self, places: Places, index: int, levels: Levels, planned: Levels) -> None:
        """Give a level to the panels under these units.

        The tallest unit goes first, since its level suits the others.
        """
        for key, place in sorted(places.items(), key=lambda item: -self._cargo[item[0][0]].height):
            load = self._loads[index].get(key) or self._starts[index][key]
            hint = (None if load.plan_version else self._panels.level_at(place, planned)) or load.data["level"]
            self._panels.lower_under(place, self._cargo[key[0]], self._rules.overhead_clearance, hint, levels)

    def _all_levels(self, planned: Levels, places: Places, carrying: Levels) -> Levels:
        """An empty panel is as planned, unless cargo stands where it would hang."""
        empty = {panel: level for panel, level in planned.items() if panel not in carrying}
        for place in places.values() if any(empty.values()) else []:
            cargo = self._cargo[place.booking]
            empty |= dict.fromkeys(self._panels.too_low_for(place, cargo, self._rules.overhead_clearance, empty))
        wanted = empty | carrying
        return {
            panel: wanted.get(panel) if wanted.get(panel) in levels else None
            for panel, levels in self._panels.levels.items()
        }

    def _by_call(self, kind: Kind) -> defaultdict[int, Reports]:
        found: defaultdict[int, Reports] = defaultdict(dict)
        reached = self._calls[: self._position.sailed + 1]
        for (booking, unit, call), fact in self._facts.of(kind).items():
            if call in reached:
                found[reached.index(call)][booking, unit] = fact
            elif fact.rank.own:
                self._facts.set_aside(fact, f"as now scheduled, the ship has not reached call {call!r}.")
        return found


def _named(keys: Iterable[UnitKey]) -> list[UnitRef] | None:
    return list(map(_name, sorted(keys))) or None


@lru_cache(10_000)
def _name(key: UnitKey) -> UnitRef:
    return UnitRef.model_construct(booking=key[0], unit=key[1])


def _leg(departure: dict[str, Any]) -> Leg:
    return Leg.model_validate(departure["leg"])


def _placement(load: dict[str, Any], reference: str | None) -> Placement:
    return Placement(**load["place"], reference=reference)
