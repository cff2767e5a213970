"""One voyage while a batch is taken. Most events touch one fact; only a few have the whole voyage looked over."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from pydantic import ValidationError

from stowline.domain import events
from stowline.domain.base import InputError
from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.domain.explaining import explain
from stowline.domain.facts import Fact, Thing
from stowline.domain.plan import Placement, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Instructions, Pin, Voyage
from stowline.store.facts import VoyageFacts
from stowline.store.records import Passage
from stowline.store.waiting import Aside
from stowline.stowage.checker import pins
from stowline.voyages import statements
from stowline.voyages.fold import Folded, fold
from stowline.voyages.panels import Panels
from stowline.voyages.validation import PROGRESS, SCHEDULE, Wait, booked, units_of, validate

ANYTHING = ""
_TYPES = {kind: type for type, (kind, _) in reversed(statements.SUBJECTS.items())}


class Unfoldable(Exception):
    """The facts make no valid voyage, so the whole transaction must be undone."""


class VoyageUpdate:
    def __init__(
        self, facts: VoyageFacts, ships: Callable[[str], Ship | None], plans: Callable[[int], Plan | None]
    ) -> None:
        self.facts = facts
        self._ships = ships
        self._plans = plans
        self._to_review = False
        self._pins_in_doubt = False
        self._pins_replaced: dict[Thing, list[Fact | None]] = {}
        self._places: dict[tuple[int, str], dict[tuple[str, int], Placement]] = {}

    @property
    def ship(self) -> Ship:
        ship = self._ships(self.facts.header.ship)
        assert ship is not None
        return ship

    def take(self, event: Event) -> str | None:
        """Returns what waiting events may now have. Raises Wait or Refusal, and has then changed nothing."""
        data = event.data
        if isinstance(data, events.VoyageScheduled):
            return self._schedule(event, data)
        if not self.facts.is_scheduled:
            raise Wait(SCHEDULE, f"waits for the voyage {self.facts.voyage!r}.")
        earlier = self.facts.get(*statements.thing_of(event))
        if earlier and earlier.rank >= statements.rank_of(event):
            return None
        if isinstance(data, events.UnitLoaded | events.PortDeparted) and data.plan_version:
            self._plan(data.plan_version)
        validate(data, self.facts, self.ship)
        if isinstance(data, events.BookingUpdated | events.BookingCancelled):
            return self._booking(event, data.id)
        if isinstance(data, events.PortArrived | events.PortDeparted):
            return self._port(event, data)
        fact = self._load(event, data) if isinstance(data, events.UnitLoaded) else statements.stated(event)
        self._report(event, fact, earlier)
        return None

    def ship_changed(self, event: Event) -> None:
        self._changed(event, review=True)

    def _changed(self, event: Event, review: bool = False) -> None:
        self.facts.state_version += 1
        self.facts.cause = event
        self._to_review |= review
        self._pins_in_doubt |= review

    def _put(self, fact: Fact) -> bool:
        """Keep the fact if it outranks the last. True if it also says something else."""
        earlier = self.facts.get(*fact.thing)
        if earlier and earlier.rank >= fact.rank:
            return False
        self.facts.put(fact.thing, fact)
        return fact.data != (earlier and earlier.data)

    def _schedule(self, event: Event, schedule: events.VoyageScheduled) -> str | None:
        if not (ship := self._ships(schedule.ship)):
            raise Wait(f"ship {schedule.ship}", f"waits for the ship {schedule.ship!r}.")
        try:
            require_consistent(ship, schedule)
            stated = list(statements.scheduled(event, schedule, ship))
        except InputError as error:
            raise Refusal("inconsistent", str(error)) from None
        header, calls = self.facts.header, [call.id for call in schedule.calls]
        before = self._fold().voyage if self.facts.is_scheduled else None
        news = [fact for fact in stated if self._put(fact)]
        latest, listed = self.facts.get("schedule"), self.facts.get("list")
        assert latest is not None
        header.ship, header.rotation = latest.data["ship"], latest.data["calls"]
        header.listed_by = list(listed.rank) if listed else []
        is_new_rotation = _add(header.rotations, calls)
        for fact in news:
            if fact.thing[0] in ("arrival", "departure"):
                _add(header.arrived if fact.thing[0] == "arrival" else header.departed, fact.thing[1])
        after = self._fold().voyage
        self._count(after)
        if after != before:
            self.facts.moved |= before is not None and (before.ship, before.actuals) != (after.ship, after.actuals)
            self._changed(event, review=True)
        self._to_review |= bool(news)
        return ANYTHING if news or is_new_rotation else None

    def _booking(self, event: Event, name: str) -> str | None:
        header, before = self.facts.header, booked(self.facts, name)
        self._put(statements.stated(event))
        after = booked(self.facts, name)
        if after == before or after is None:
            return None
        header.bookings += before is None
        header.units += units_of(after) - units_of(before)
        calls = header.rotation
        fits = after["load"] in calls and after["discharge"] in calls[calls.index(after["load"]) :]
        self._changed(event, review=name in header.watched_bookings or not fits)
        return f"booking {name}" if before is None else None

    def _port(self, event: Event, data: events.PortArrived | events.PortDeparted) -> str | None:
        header = self.facts.header
        fact = self._departure(event, data) if isinstance(data, events.PortDeparted) else statements.stated(event)
        before = self._fold().voyage
        if not self._put(fact):
            return None
        _add(header.departed if isinstance(data, events.PortDeparted) else header.arrived, data.call)
        self._assume_departures(fact, data.call)
        after = self._fold().voyage
        self._note_progress(after)
        if after != before:
            self.facts.moved = True
            self._changed(event, review=True)
        return PROGRESS

    def _departure(self, event: Event, data: events.PortDeparted) -> Fact:
        as_planned, said = data.loaded == "as_planned", {"as_planned": False}
        if data.plan_version and (plan := self._plan(data.plan_version)):
            leg = statements.departure(plan.legs, data.call, as_planned)
            if leg is None and as_planned and plan.legs[-1].to != data.call:
                raise Refusal("unknown_plan", f"plan version {data.plan_version} has no leg from {data.call!r}.")
            said = leg or said
        return Fact(statements.thing_of(event), statements.rank_of(event), said, data.plan_version)

    def _assume_departures(self, fact: Fact, call: str) -> None:
        """Each earlier call that the ship was not known to have left is taken as the latest plan has it."""
        header = self.facts.header
        calls = next(calls for calls in (header.rotation, *header.rotations) if call in calls)
        latest = self._plans(self.facts.plan_version)
        for earlier in calls[: calls.index(call)]:
            if earlier not in header.sailed:
                leg = latest and statements.departure(latest.legs, earlier)
                thing = ("assumed", earlier)
                self.facts.put(thing, Fact(thing, fact.rank, leg, self.facts.plan_version) if leg else None)

    def _load(self, event: Event, data: events.UnitLoaded) -> Fact:
        version = data.plan_version or self.facts.plan_version
        plan = self._plans(version)
        leg = next((leg for leg in plan.legs if leg.from_ == data.call), None) if plan else None
        given = data.model_dump(include=set(Placement.model_fields), exclude_none=True)
        if data.deck is None:
            if (version, data.call) not in self._places:
                self._places[version, data.call] = {place.key: place for place in leg.placements} if leg else {}
            if not (planned := self._places[version, data.call].get((data.booking, data.unit))):
                where = f"{data.booking}#{data.unit} on the leg from {data.call!r}"
                raise Refusal("unknown_plan", f"plan version {version} has no place for {where}. Give deck, x and y.")
            given = dict(planned) | given
        place = Placement(**given)
        level = Panels(self.ship).level_at(place, leg.panels) if leg and any(leg.panels.values()) else None
        return Fact(
            statements.thing_of(event), statements.rank_of(event), statements.load(place, level), data.plan_version
        )

    def _plan(self, version: int) -> Plan:
        if plan := self._plans(version):
            return plan
        latest = self.facts.plan_version
        known = (
            "It is no longer kept" if version < latest else f"The latest is {latest}" if latest else "There is none yet"
        )
        raise Refusal("unknown_plan", f"voyage {self.facts.voyage!r} has no plan version {version}. {known}.")

    def _report(self, event: Event, fact: Fact, earlier: Fact | None) -> None:
        """Of a unit, or an instruction of the officer's."""
        kind, *names = fact.thing
        header = self.facts.header
        if kind == "load" and earlier and earlier.data["place"] == fact.data["place"] and not fact.plan_version:
            fact = replace(fact, data=earlier.data)
        rival = (
            self.facts.get("load" if kind == "discharge" else "discharge", *names)
            if kind in ("load", "discharge")
            else None
        )
        overtakes = rival is not None and earlier is not None and earlier.rank[:2] <= rival.rank[:2]
        if not self._put(fact) and not overtakes and kind != "discharge":
            return
        if kind == "pin":
            self._changed(event)
            self._to_review = True
            self._pins_replaced.setdefault(fact.thing, []).append(earlier)
        elif kind in ("area", "ramp", "panel"):
            self._changed(event, review=True)
        else:
            is_first_there = kind != "weight" and _add(header.worked, names[2])
            is_near_a_pin = kind == "load" and fact.data["place"]["deck"] in header.watched_decks
            self._changed(event, review=is_first_there or is_near_a_pin or names[0] in header.watched_bookings)

    def review(self) -> tuple[list[tuple[Event, Refusal]], list[Aside]] | None:
        """If the batch calls for it: the pins that are impossible, now withdrawn, and what the fold sets aside."""
        if not self._to_review:
            return None
        refused = []
        folded = self._fold()
        while impossible := self._impossible_pins(folded.voyage):
            for fact, cause in impossible:
                self._withdraw(fact)
                refused.append((Event.from_text(fact.event or ""), Refusal("impossible_pin", cause)))
            folded = self._fold()
        voyage, header = folded.voyage, self.facts.header
        self._count(voyage)
        self._note_progress(voyage)
        pinned = [fact.data for fact in self.facts.all() if fact.thing[0] == "pin" and fact.data]
        aside = {fact.thing[1] for fact, _ in folded.aside if fact.thing[0] in ("booking", "listed")}
        header.watched_bookings = sorted({pin["booking"] for pin in pinned} | aside)
        header.watched_decks = sorted({pin.deck for pin in _pins(voyage) if pin.x is not None})
        notes = [Aside(f.thing, f.rank, _TYPES.get(f.thing[0], "voyage.scheduled"), why) for f, why in folded.aside]
        return refused, notes

    def _impossible_pins(self, voyage: Voyage) -> list[tuple[Fact, str]]:
        """Where two pins clash, the one that was there first stands."""
        standing = {("pin", *pin.key): pin for pin in _pins(voyage)}
        new = [thing for thing, earlier in self._pins_replaced.items() if earlier]
        good: list[Pin] = []
        impossible = []
        for thing in [*(thing for thing in standing if thing not in new), *new]:
            if not (fact := self.facts.get(*thing)) or fact.data is None:
                continue
            pin = standing.get(thing) or Pin(**fact.data)
            told = (voyage.instructions or Instructions()).model_copy(update={"pins": good})
            doubted = self._pins_in_doubt or thing in new
            if doubted and (cause := pins.refusal(self.ship, voyage.model_copy(update={"instructions": told}), pin)):
                impossible.append((fact, cause))
            else:
                good.append(pin)
        return impossible

    def _withdraw(self, pin: Fact) -> None:
        """A pin of this batch was never in force, so the one before it comes back."""
        earlier = self._pins_replaced.get(pin.thing)
        self.facts.state_version -= bool(earlier)
        self.facts.put(pin.thing, earlier.pop() if earlier else None)

    def _fold(self) -> Folded:
        try:
            return fold(self.facts.voyage, self.ship, self.facts.all())
        except ValidationError as error:
            raise Unfoldable(f"voyage {self.facts.voyage!r} would not be valid: {explain(error, Voyage, {})}") from None

    def _count(self, voyage: Voyage) -> None:
        self.facts.header.bookings = len(voyage.bookings)
        self.facts.header.units = sum(booking.count for booking in voyage.bookings if not booking.cancelled)

    def _note_progress(self, voyage: Voyage) -> None:
        actuals = voyage.actuals or Actuals()
        sailed = len(actuals.legs)
        finished = actuals.arrived and sailed == len(voyage.calls) - 1
        self.facts.header.sailed = [call.id for call in voyage.calls[:sailed]]
        ahead = None if finished else voyage.calls[sailed]
        self.facts.passage = Passage(calls=voyage.calls, next_call=ahead, arrived=actuals.arrived, finished=finished)


def _pins(voyage: Voyage) -> list[Pin]:
    return voyage.instructions.pins if voyage.instructions else []


def _add(items: list, item: object) -> bool:
    """True if it is new."""
    if is_new := item not in items:
        items.append(item)
    return is_new
