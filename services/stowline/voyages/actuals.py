"""What has happened: the ship is taken through her calls, with each departure and each report."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from stowline.domain.base import UnitKey
from stowline.domain.facts import Fact, Kind
from stowline.domain.plan import Leg, Levels, Placement, UnitRef
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, UnitReport, Voyage
from stowline.voyages.index import FactIndex
from stowline.voyages.panels import Panels
from stowline.voyages.rotation import Position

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
        self._last_word = {fact.thing[1:3]: fact for fact in sorted(self._landings(), key=lambda fact: fact.rank)}
        self._legs: list[Leg] = []
        self._aboard: Places = {}
        self._left_at: dict[UnitKey, int] = {}
        self._missed: Reports = facts.of("missed")
        self._on_lost_decks: dict[UnitKey, str] = {}

    def actuals(self) -> Actuals:
        for index in range(self._position.sailed):
            self._depart(index)
        loaded, panels = self._at_next_call()
        units = self._units(loaded)
        arrived = self._position.arrived
        return Actuals(legs=self._legs, arrived=arrived, loaded=list(loaded.values()), panels=panels, units=units)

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
        shifted = {key for key in staying if key in planned or not _same(places[key], staying[key])}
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

    def _worked(self, index: int) -> Worked:
        call = self._calls[index]
        fact = self._facts.of("departure").get(call) or self._facts.of("assumed").get(call)
        if fact is None or "leg" not in fact.data:
            return Worked()
        leg = Leg.model_validate(fact.data["leg"])
        places = {place.key: place for place in leg.placements if place.deck in self._decks}
        if len(places) < len(leg.placements):
            self._facts.set_aside(fact, f"cargo sailed from {call!r} on a deck that the ship no longer has.")
            lost = {at.key: at.deck for at in leg.placements if at.key not in places and fact.data["as_planned"]}
            self._on_lost_decks |= {key: deck for key, deck in lost.items() if not self._never_came(key, index)}
        return Worked(fact.data["as_planned"], leg, places, set(map(tuple, fact.data["arriving"])))

    def _stays(self, key: UnitKey, index: int, worked: Worked) -> bool:
        """The crew's plan outranks the booking, which may have changed since the ship left."""
        if self._is_reported_off(key, index):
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
            place = Placement(**load.data["place"], reference=self._reference(key))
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
        """A unit leaves once, so a report that it left at a later call may correct this one."""
        off, last = self._discharges[index].get(key), self._last_word.get(key)
        return off is not None and not (last and last.rank > off.rank and last.thing[3] in self._calls[index + 1 :])

    def _board(self, places: Places) -> None:
        """A unit has one stay aboard. If it boards again, the earlier stay was a mistake."""
        again = places.keys() & self._left_at.keys()
        for leg in self._legs if again else []:
            leg.placements = [place for place in leg.placements if place.key not in again]
            leg.shifted = [unit for unit in leg.shifted if unit.key not in again]
        for key in again:
            del self._left_at[key]

    def _at_next_call(self) -> tuple[Places, Levels]:
        index = self._position.sailed
        reported = {} if self._position.is_last else self._reported(index)
        for load in self._loads[index].values() if self._position.is_last else ():
            self._facts.set_aside(load, f"as now scheduled, the voyage ends at call {self._calls[index]!r}.")
        off = [key for key in self._aboard if key not in reported and self._is_reported_off(key, index)]
        self._left_at |= dict.fromkeys(off, index)
        loaded = {key: place for key, place in reported.items() if not _same(place, self._aboard.get(key))}
        if self._rules.continuing_cargo == "fixed":
            self._correct({key: loaded.pop(key) for key in list(loaded) if key in self._aboard}, index)
        self._board(loaded)
        unmoved = [
            place
            for key, place in self._aboard.items()
            if key not in loaded and key not in self._left_at and self._cargo[key[0]].discharge > index
        ]
        levels = self._levels_under(unmoved) if loaded else {}
        self._lower_under(loaded, index, levels, {})
        return loaded, self._panels.carrying(loaded.values(), self._cargo, levels)

    def _correct(self, places: Places, index: int) -> None:
        """Continuing cargo may not move, so a report of another place must say where it has been standing."""
        if places:
            self._aboard |= places
            leg = self._legs[-1]
            leg.placements = list(self._aboard.values())
            levels: Levels = {panel: level for panel, level in leg.panels.items() if level is not None}
            self._lower_under(places, index, levels, {})
            leg.panels |= levels

    def _units(self, loaded: Places) -> list[UnitReport]:
        index = self._position.sailed
        # What is still aboard past its call is landed at the first chance.
        earliest = dict.fromkeys(self._aboard, index) | dict.fromkeys(loaded, index + 1)
        leaves = {key: max(call, self._cargo[key[0]].discharge) for key, call in earliest.items()} | self._left_at
        off = {key: self._calls[call] for key, call in leaves.items() if call != self._cargo[key[0]].discharge}
        weights = {key: fact.data["weight"] for key, fact in self._facts.of("weight").items()}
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
        """The tallest first, since a level that suits it suits the others."""
        for key, place in sorted(places.items(), key=lambda item: -self._cargo[item[0][0]].height):
            load = self._loads[index][key]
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


def _same(place: Placement, other: Placement | None) -> bool:
    if other is None or place.deck != other.deck:
        return False
    return max(abs(place.x - other.x), abs(place.y - other.y), abs(place.heading - other.heading)) < 0.001
