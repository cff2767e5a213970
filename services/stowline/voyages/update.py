"""One voyage while a batch is taken. Most events touch one fact; only a few have the whole voyage looked over."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection

from stowline.domain import inputs
from stowline.domain.base import InputError
from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.domain.explaining import explain
from stowline.domain.facts import OF_BOOKING, OF_UNIT, Fact, Thing
from stowline.domain.plan import Place
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.store.facts import VoyageFacts
from stowline.store.history import About
from stowline.store.plans import VoyagePlans
from stowline.store.store import Store
from stowline.store.waiting import CORRECTION
from stowline.voyages import riding, statements
from stowline.voyages.fold import Folded, fold
from stowline.voyages.from_plans import FromPlans
from stowline.voyages.pins import PinReview
from stowline.voyages.recording import Recorder
from stowline.voyages.references import References
from stowline.voyages.review import Reviewed, note_progress, note_totals, review
from stowline.voyages.validation import (
    PROGRESS,
    SCHEDULE,
    Wait,
    booked,
    require_decks,
    require_un_numbers,
    units_of,
    validate,
)


class Unfoldable(Exception):
    """The facts make no valid voyage, so the whole transaction must be undone."""


@dataclass
class Taken:
    thing: Thing
    lost_to: Fact | None = None
    provides: Sequence[str] | None = field(default_factory=list)
    """What waiting events may now have. None is anything."""


class VoyageUpdate:
    def __init__(self, store: Store, connection: Connection, voyage: str, ships: Callable[[str], Ship | None]) -> None:
        self.facts = facts = VoyageFacts(store.database, connection, voyage)
        self.recorder = Recorder(store, connection, facts, lambda: (self.ship, self._fold().voyage))
        self._ships = ships
        self._references = References(facts)
        self._from_plans = FromPlans(facts, self._references, VoyagePlans(store.plans, connection, voyage))
        self._pins = PinReview(facts)
        self._to_review = False
        self._folded: tuple[int, Ship, Folded] | None = None

    @property
    def folded(self) -> Folded | None:
        """The voyage as it stands, if the batch has happened to work that out."""
        last = self._folded
        return last[2] if last and last[0] == self.facts.puts and last[1] is self.ship else None

    @property
    def ship(self) -> Ship:
        ship = self._ships(self.facts.header.ship)
        assert ship is not None
        return ship

    def take(self, event: Event) -> Taken:
        """Raises Wait or Refusal, and has then changed nothing."""
        if not (self.facts.is_scheduled or isinstance(event.data, inputs.VoyageScheduled)):
            raise Wait(SCHEDULE, f"waits for the voyage {self.facts.voyage!r}.")
        if (
            isinstance(event.data, inputs.UnitLoaded | inputs.PortDeparted | inputs.PlanApproved)
            and not event.data.withdrawn
        ):
            earlier = self.facts.get(*statements.thing_of(event))
            if event.data.plan_version and not (earlier and earlier.rank >= statements.rank_of(event)):
                self._from_plans.require(event.data.plan_version)
        event, sailed = self._in_full(event), self.facts.header.sailed
        self.recorder.before(event)
        taken = self._take(event)
        if not taken.lost_to or self.facts.header.sailed != sailed:
            self.recorder.after(event, sailed)
        return taken

    def about(self, thing: Thing) -> About:
        if thing[0] in OF_UNIT:
            return About(thing[1], thing[2], self._references.of(thing[1:3]))
        return About(thing[1]) if thing[0] in OF_BOOKING else About()

    def _take(self, event: Event) -> Taken:
        if isinstance(event.data, inputs.VoyageScheduled):
            schedule = riding.without_onward_call(event.data)
            return self._schedule(replace(event, data=schedule), schedule)
        data, thing = event.data, statements.thing_of(event)
        earlier = self.facts.get(*thing)
        if earlier and earlier.rank >= statements.rank_of(event):
            if isinstance(data, inputs.BookingUpdated) and data.references:
                self._references.listing(data.id)
                return Taken(thing, earlier, self._follow_references(event, data.id, data.references))
            return Taken(thing, earlier)
        validate(data, self.facts, self.ship)
        if isinstance(data, inputs.BookingUpdated | inputs.BookingCancelled | inputs.CargoCarried):
            return self._booking(event, data.id)
        if isinstance(data, inputs.PortArrived | inputs.PortDeparted):
            return self._port(event, data)
        if isinstance(data, inputs.VoyageCancelled):
            return self._cancel(event)
        if isinstance(data, inputs.PlanApproved):
            return self._approval(event, data)
        if isinstance(data, inputs.DemandExpected):
            return self._demand(event)
        if isinstance(data, inputs.TanksSounded):
            return self._soundings(event, data)
        if isinstance(data, inputs.UnitGated | inputs.UnitStarted):
            return self._yard(event, data, earlier)
        if isinstance(data, inputs.OfUnit) and thing[0] != "pin":
            return self._report(event, data, earlier)
        return self._instruction(event, earlier)

    def require_decks(self, ship: Ship, remedy: str) -> None:
        """Refuse another ship, or a new description of this one, that lacks a deck on which cargo was loaded."""
        if {deck.id for deck in self.ship.decks} - {deck.id for deck in ship.decks}:
            require_decks(self._fold().voyage, ship, remedy)

    def ship_changed(self, event: Event) -> None:
        self._changed(event, review=True)

    def review(self) -> Reviewed | None:
        """Look over the whole voyage, if an event has asked for that since the last review."""
        if not self._to_review:
            return None
        self._to_review = False
        return review(self.facts, self.ship, self._pins, self._fold)

    def _in_full(self, event: Event) -> Event:
        data = event.data
        if isinstance(data, inputs.OfUnit) and (key := self._references.find(data)) != (data.booking, data.unit):
            data = data.model_copy(update={"booking": key[0], "unit": key[1]})
        elif isinstance(data, inputs.BookingUpdated):
            data = riding.as_booked(data, self.facts.header.rotation)
        return event if data is event.data else replace(event, data=data)

    def _changed(self, event: Event, review: bool = False, keeps_offer: bool = False) -> None:
        self.facts.state_version += 1
        if not keeps_offer:
            self.facts.header.offers_from = self.facts.state_version
        self.facts.cause = event
        self._to_review |= review
        self._pins.doubts_all |= review

    def _compare(self, event: Event, before: Folded | None) -> None:
        """Count the event as a change if the whole voyage now differs from `before`."""
        after = self._fold()
        note_totals(self.facts, after.voyage)
        note_progress(self.facts, after)
        if before is None or not after.says_the_same(before):
            self.facts.moved |= before is not None and _footing(before.voyage) != _footing(after.voyage)
            self._changed(event, review=True)

    def _put(self, fact: Fact) -> bool:
        """Keep the fact if it outranks the last. True if it also says something else."""
        earlier = self.facts.get(*fact.thing)
        if earlier and earlier.rank >= fact.rank:
            return False
        self.facts.put(fact.thing, fact)
        return fact.data != (earlier and earlier.data)

    def _put_all(self, facts: list[Fact]) -> list[Fact]:
        return [fact for fact in facts if self._put(fact)]

    def _winner(self, event: Event, *things: Thing) -> Fact | None:
        """Of the facts about these, one that outranks the event."""
        rivals = (self.facts.get(*thing) for thing in things)
        return next((rival for rival in rivals if rival and rival.rank > statements.rank_of(event)), None)

    def _schedule(self, event: Event, schedule: inputs.VoyageScheduled) -> Taken:
        if not (ship := self._ships(schedule.ship)):
            raise Wait(f"ship {schedule.ship}", f"waits for the ship {schedule.ship!r}.")
        for booking in schedule.bookings:
            require_un_numbers(booking, self.facts)
        try:
            require_consistent(ship, schedule)
            stated = list(statements.scheduled(event, schedule, ship))
        except InputError as error:
            raise Refusal("inconsistent", str(error)) from None
        if self.facts.is_scheduled and not self._winner(event, ("schedule",)):
            self.require_decks(ship, "Keep the ship, or cancel the voyage and schedule another")
        header, calls = self.facts.header, [call.id for call in schedule.calls]
        before = self._fold() if self.facts.is_scheduled else None
        referenced = self._references.bookings()
        news = self._put_all(stated)
        latest, listed = self.facts.get("schedule"), self.facts.get("list")
        assert latest is not None
        header.ship, header.rotation = latest.data["ship"], latest.data["calls"]
        header.listed_by = list(listed.rank) if listed else []
        is_new_rotation = _add(header.rotations, calls)
        for fact in news:
            if fact.thing[0] in ("arrival", "departure"):
                _add(header.arrived if fact.thing[0] == "arrival" else header.departed, fact.thing[1])
        lists = dict.fromkeys(referenced) | {booking.id: booking.references for booking in schedule.bookings}
        followed = [self._references.follow(name, given) for name, given in lists.items()]
        if any([*followed, *map(self._references.follow_rebooked, lists)]):
            self._pins.replaced.clear()
        self._compare(event, before)
        self._to_review |= bool(news)
        provides: list[str] | None = None if news or is_new_rotation or any(lists.values()) else []
        return Taken(("schedule",), self._winner(event, ("schedule",), ("cancelled",)), provides)

    def _cancel(self, event: Event) -> Taken:
        before, fact = self._fold(), statements.stated(event)
        self._put(fact)
        self._compare(event, before)
        return Taken(fact.thing, self._winner(event, ("schedule",)))

    def _booking(self, event: Event, name: str) -> Taken:
        header, before = self.facts.header, booked(self.facts, name)
        self._references.listing(name)
        is_carried = isinstance(event.data, inputs.CargoCarried)
        facts = statements.carried(event, self.facts.get("carried", name)) if is_carried else [statements.stated(event)]
        is_news = bool(self._put_all(facts))
        after, version = booked(self.facts, name), self.facts.state_version
        provides = self._follow_references(event, name, None)
        header.bookings += (after is not None) - (before is not None)
        header.units += units_of(after) - units_of(before)
        if (is_carried and is_news) or (after and after != before):
            self.facts.state_version = version
            self._changed(event, review=is_carried or name in header.watched_bookings or self._is_unusual(after or {}))
        # A report that was rejected as wrong for this booking may only have come before its change.
        if before and after and any(before[field] != after[field] for field in ("load", "discharge", "category")):
            provides = [*provides, CORRECTION]
        rivals = [] if is_carried else [("booking", name), ("cancellation", name)]
        return Taken(facts[0].thing, self._winner(event, *rivals), [*provides, *[f"booking {name}"] * (before is None)])

    def _is_unusual(self, booking: dict[str, Any]) -> bool:
        calls = self.facts.header.rotation
        fits = booking["load"] in calls and booking["discharge"] in calls[calls.index(booking["load"]) :]
        return not fits or "onward" in booking

    def _follow_references(self, event: Event, name: str, outranked: list[str] | None) -> list[str]:
        """Keep each unit's facts with its reference. Returns the references that waiting events can now find."""
        if self._references.follow(name, outranked) | self._references.follow_rebooked(name):
            self._pins.replaced.clear()
            self.facts.moved = True
            self._changed(event, review=True)
        return self._references.listing(name).awaited()

    def _port(self, event: Event, data: inputs.PortArrived | inputs.PortDeparted) -> Taken:
        header, is_departure = self.facts.header, isinstance(data, inputs.PortDeparted)
        fact = statements.stated(event)
        if isinstance(data, inputs.PortDeparted) and not data.withdrawn:
            fact = self._from_plans.departure(event, data)
        before = self._fold()
        # Even if it is withdrawn: what is taken must not depend on whether the event or its withdrawal came first.
        _add(header.departed if is_departure else header.arrived, data.call)
        self._put(fact)
        if data.withdrawn:
            self._turn_back(fact, before)
        else:
            calls = next(calls for calls in (header.rotation, *header.rotations) if data.call in calls)
            earlier = calls[: calls.index(data.call)]
            self._from_plans.assume_departures([call for call in earlier if call not in header.sailed], fact.rank)
        self._compare(event, before)
        return Taken(fact.thing, provides=[PROGRESS])

    def _turn_back(self, withdrawal: Fact, before: Folded) -> None:
        """Undo what followed from an arrival or departure that has been withdrawn.

        Departures that were assumed only because of it are dropped. If a later report shows that the ship must have
        left a call all the same, that departure is assumed.
        """
        facts, left = self.facts, set()
        for calls in facts.header.rotations:
            for index, call in enumerate(calls):
                if any((fact := facts.get(kind, call)) and fact.data for kind in ("arrival", "departure")):
                    left |= set(calls[:index])
        for fact in facts.all():
            if fact.thing[0] == "assumed" and fact.thing[1] not in left:
                facts.put(fact.thing, None)
        kind, call = withdrawal.thing
        if kind == "departure" and call in left and not facts.get("assumed", call):
            self._from_plans.assume_departures([call], withdrawal.rank)

    def _approval(self, event: Event, data: inputs.PlanApproved) -> Taken:
        fact = statements.stated(event) if data.withdrawn else self._from_plans.approval(event, data)
        if self._put(fact):
            self._changed(event)
        return Taken(fact.thing)

    def _demand(self, event: Event) -> Taken:
        if self._put(fact := statements.stated(event)):
            self._changed(event, keeps_offer=True)
        return Taken(fact.thing)

    def _soundings(self, event: Event, data: inputs.TanksSounded) -> Taken:
        facts = statements.soundings(event, data)
        if self._put_all(facts) or self.facts.get("unsounded", data.call):
            self._changed(event, review=True)
        rivals = [("unsounded", data.call), *(fact.thing for fact in facts)]
        return Taken(statements.thing_of(event), self._winner(event, *rivals))

    def _instruction(self, event: Event, earlier: Fact | None) -> Taken:
        fact = statements.stated(event)
        if self._put(fact):
            self._changed(event, review=fact.thing[0] != "pin")
            if fact.thing[0] == "pin":
                self._to_review = True
                self._pins.replaced.setdefault(fact.thing, []).append(earlier)
        return Taken(fact.thing)

    def _yard(self, event: Event, data: inputs.UnitGated | inputs.UnitStarted, earlier: Fact | None) -> Taken:
        """Store a gate or start report.

        Its rank is compared with other reports', so even a repeat can change the voyage.
        """
        fact, header = statements.timed(statements.stated(event)), self.facts.header
        if isinstance(data, inputs.UnitStarted) and not data.withdrawn:
            fact, self.facts.moved = self._from_plans.start(event, data, self.ship), True
        self._put(fact)
        is_gated = isinstance(data, inputs.UnitGated)
        is_first_there = not is_gated and _add(header.worked, data.call)
        is_astray = data.key[1] > units_of(booked(self.facts, data.key[0])) if is_gated else self._is_astray(data)
        doubt = is_first_there or is_astray or earlier is not None or data.key[0] in header.watched_bookings
        # Only the whole voyage shows whether a mark is taken twice.
        self._changed(
            event, doubt or "mark" in (fact.data or {}), is_gated and not (doubt or "weight" in (fact.data or {}))
        )
        return Taken(fact.thing)

    def _report(self, event: Event, data: inputs.OfUnit, earlier: Fact | None) -> Taken:
        fact, header = statements.stated(event), self.facts.header
        kind, booking, unit, *call = fact.thing
        if isinstance(data, inputs.UnitLoaded) and not data.withdrawn:
            fact = self._from_plans.load(event, data, self.ship)
            if earlier and earlier.data and earlier.data["place"] == fact.data["place"] and not fact.plan_version:
                fact = replace(fact, data=fact.data | {"level": earlier.data["level"]})
        if isinstance(data, inputs.UnitDischarged) and fact.data and data.shifted is None and self._shifts(data):
            fact.data["shifted"] = True
        rival = self.facts.get("load" if kind == "discharge" else "discharge", booking, unit, *call) if call else None
        overtakes = rival is not None and earlier is not None and earlier.rank[:2] <= rival.rank[:2]
        # A no-show and a load of the same unit are weighed by their ranks, so saying the same again may be news.
        is_disputed = kind == "missed" or (kind == "load" and bool(self.facts.get("missed", booking, unit)))
        # So are a weighing and a weight from the gate.
        is_disputed |= kind == "weight" and bool(self.facts.get("gated", booking, unit, self._load_call(booking)))
        if self._put(fact) or overtakes or is_disputed or kind == "discharge":
            is_first_there = bool(call) and _add(header.worked, call[0])
            is_near_a_pin = kind == "load" and fact.data and fact.data["place"]["deck"] in header.watched_decks
            doubt = fact.data is None or kind == "missed" or booking in header.watched_bookings
            review = bool(is_first_there or is_near_a_pin or doubt or self._is_astray(data))
            self._changed(event, review, keeps_offer=earlier is None and self._ends_its_job(fact))
        listing = self._references.listing(booking) if rival and rival.data and fact.data else None
        if rival and listing and call == [listing.load]:
            stands = fact.rank[:2] > rival.rank[:2] or (kind == "discharge" and fact.rank[:2] == rival.rank[:2])
            return Taken(fact.thing, None if stands else rival)
        return Taken(fact.thing)

    def _load_call(self, booking: str) -> str:
        return self._references.listing(booking).load

    def _shifts(self, data: inputs.UnitDischarged) -> bool:
        call = self.facts.get("call", data.call)
        return bool(call and "work" in call.data["call"]) and self._from_plans.is_shifted(data)

    def _ends_its_job(self, report: Fact) -> bool:
        """The unit is off, or on its mark, as its start said that it would be."""
        start = self.facts.get("start", *report.thing[1:]) if report.thing[0] in ("load", "discharge") else None
        if not (start and start.data and report.data):
            return False
        place = report.data.get("place")
        return start.data.get("mark") == (place and {name: place[name] for name in Place.model_fields})

    def _is_astray(self, data: inputs.OfUnit) -> bool:
        """The unit is not booked, or the ship is not there."""
        header, (booking, unit) = self.facts.header, data.key
        reached = [*header.sailed, *[call for call in header.rotation if call not in header.sailed][:1]]
        is_elsewhere = isinstance(data, inputs.OfCall) and data.call not in reached
        return is_elsewhere or unit > units_of(booked(self.facts, booking))

    def _fold(self) -> Folded:
        try:
            self._folded = self.facts.puts, (ship := self.ship), fold(self.facts.voyage, ship, self.facts.all())
            return self._folded[2]
        except ValidationError as error:
            raise Unfoldable(f"voyage {self.facts.voyage!r} would not be valid: {explain(error, Voyage, {})}") from None


def _footing(voyage: Voyage) -> tuple[Any, ...]:
    """When this changes, no plan for an earlier state may be published."""
    return voyage.ship, voyage.cancelled, voyage.actuals


def _add(items: list[Any], item: object) -> bool:
    """True if it is new."""
    if is_new := item not in items:
        items.append(item)
    return is_new
