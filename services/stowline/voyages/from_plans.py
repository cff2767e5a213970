"""The facts of reports that lean on a plan: an approval, a departure, and a unit started or loaded."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

from stowline.domain import inputs
from stowline.domain.approval import hazards
from stowline.domain.base import UnitKey
from stowline.domain.cloudevents import Event
from stowline.domain.events import Refusal
from stowline.domain.fact_data import DepartureData
from stowline.domain.facts import Fact, Rank
from stowline.domain.plan import Leg, Place, Placement, Plan
from stowline.domain.references import in_latin, plain, renumbered, renumbering
from stowline.domain.ship import Ship
from stowline.domain.voyage import ApprovedLeg, Started
from stowline.store.facts import VoyageFacts
from stowline.store.plans import VoyagePlans
from stowline.voyages import statements
from stowline.voyages.panels import Panels
from stowline.voyages.references import References

ON_THE_MARK = 1.0
"""Metres within which a unit is taken to have parked on a mark, its own or another's."""


@dataclass
class Marks:
    """The places of one leg of one plan."""

    leg: Leg

    def of(self, key: UnitKey, reference: str | None) -> Placement | None:
        """The unit's mark.

        It is found by reference if possible, since the booking's list may have changed since the plan.
        """
        mark = self._by_unit.get(key)
        if reference is None or (mark and plain(mark.reference or "") == reference):
            return mark
        alike = [at for at in self.leg.placements if at.reference and in_latin(at.reference) == in_latin(reference)]
        same = sorted(alike, key=lambda at: plain(at.reference or "") != reference)
        return next((at for at in same if at.booking == key[0]), mark or next(iter(same), None))

    def under(self, place: Placement, own: Placement | None) -> Placement | None:
        def distance(mark: Placement) -> float:
            return math.hypot(mark.x - place.x, mark.y - place.y) if mark.deck == place.deck else math.inf

        near = (mark for marks in ([own] if own else [], self.leg.placements) for mark in marks)
        return next((mark for mark in near if distance(mark) < ON_THE_MARK), None)

    @cached_property
    def _by_unit(self) -> dict[UnitKey, Placement]:
        return {place.key: place for place in self.leg.placements}


class FromPlans:
    def __init__(self, facts: VoyageFacts, references: References, plans: VoyagePlans) -> None:
        self._facts = facts
        self._references = references
        self._plans, self._planned = plans.plan, plans.planned
        self._marks: dict[tuple[int, str], Marks] = {}

    def require(self, version: int) -> Plan:
        if plan := self._plans(version):
            return plan
        latest = self._facts.plan_version
        known = (
            "It is no longer kept" if version < latest else f"The latest is {latest}" if latest else "There is none yet"
        )
        raise Refusal("unknown_plan", f"voyage {self._facts.voyage!r} has no plan version {version}. {known}.")

    def approval(self, event: Event, data: inputs.PlanApproved) -> Fact:
        """The leg is copied, so that its marks are held after the plan has gone."""
        seen = self._planned(data.plan_version)
        assert seen is not None
        index = next((index for index, leg in enumerate(seen.plan.legs) if leg.from_ == data.call), None)
        if index is None:
            raise Refusal("unknown_plan", f"plan version {data.plan_version} has no leg from {data.call!r} to approve.")
        leg = seen.plan.legs[index]
        aboard = {at.booking for at in leg.placements}
        dangerous = (booking for booking in seen.voyage.bookings if booking.dangerous_goods and booking.id in aboard)
        approved = ApprovedLeg(
            **data.model_dump(include={"call", "plan_version", "by"}),
            **{name: getattr(leg, name) for name in ("placements", "panels", "walkways", "to")},
            time=event.time or datetime.now(UTC),
            ship=seen.ship.id,
            weight=round(sum(use.weight for use in leg.decks), 3),
            dangerous_goods={booking.id: hazards(booking) for booking in dangerous},
            violations=sorted({found.code for found in seen.plan.violations if found.leg == index + 1}),
        )
        return Fact(statements.thing_of(event), statements.rank_of(event), approved.to_data(), data.plan_version)

    def departure(self, event: Event, data: inputs.PortDeparted) -> Fact:
        as_planned, said = data.loaded == "as_planned", DepartureData(as_planned=False)
        if data.plan_version and (plan := self.require(data.plan_version)):
            leg = statements.departure(self._legs(plan), data.call, as_planned)
            if leg is None and as_planned and plan.legs[-1].to != data.call:
                raise Refusal("unknown_plan", f"plan version {data.plan_version} has no leg from {data.call!r}.")
            said = leg or said
        elif (latest := self._marks_from(self._facts.plan_version, data.call).leg).pump is not None:
            # Only reported cargo is aboard, but a tank that was not sounded is still taken as planned.
            tanks = Leg(from_=data.call, ballast=latest.ballast, pump=latest.pump)
            said = statements.departure([tanks], data.call, as_planned=False) or said
        return Fact(statements.thing_of(event), statements.rank_of(event), said, data.plan_version)

    def assume_departures(self, calls: list[str], rank: Rank) -> None:
        """Assume that the ship left each of these calls loaded as the latest plan says."""
        version = self._facts.plan_version
        legs = self._legs(latest) if calls and (latest := self._plans(version)) else []
        for call in calls:
            thing, leg = ("assumed", call), statements.departure(legs, call)
            self._facts.put(thing, Fact(thing, rank, leg, version) if leg else None)

    def load(self, event: Event, data: inputs.UnitLoaded, ship: Ship) -> Fact:
        said = {**statements.load(*self._place(data, data.plan_version, ship)), **statements.naming(data)}
        return Fact(statements.thing_of(event), statements.rank_of(event), said, data.plan_version)

    def start(self, event: Event, data: inputs.UnitStarted, ship: Ship) -> Fact:
        job, level = Started(booking=data.key[0], unit=data.key[1], by=data.by, time=event.time), None
        if data.deck is not None:
            place, level = self._place(data, None, ship)
            job.mark = Place(**place.model_dump(include=set(Place.model_fields)))
        said = statements.start(job, level) | statements.naming(data)
        return Fact(statements.thing_of(event), statements.rank_of(event), said)

    def is_shifted(self, data: inputs.UnitDischarged) -> bool:
        """By the latest plan."""
        return any(unit.key == data.key for unit in self._marks_from(self._facts.plan_version, data.call).leg.shifted)

    def _place(self, data: inputs.OfPlace, version: int | None, ship: Ship) -> tuple[Placement, float | None]:
        """With the level of the panel under it. What the report leaves out is as the plan has it."""
        version = version or self._facts.plan_version
        marks = self._marks_from(version, data.call)
        given = data.model_dump(include=set(Placement.model_fields), exclude_none=True)
        own = marks.of(data.key, self._references.of(data.key)) if data.deck is None or not data.facing else None
        if data.deck is None:
            if not own:
                where = f"{data.booking}#{data.unit} on the leg from {data.call!r}"
                raise Refusal("unknown_plan", f"plan version {version} has no place for {where}. Give deck, x and y.")
            given = dict(own) | given
        place = Placement(**given)
        if "facing" not in given and (mark := marks.under(place, own) or own):
            place.facing = mark.facing
        levels = marks.leg.panels
        return place, Panels(ship).level_at(place, levels) if any(levels.values()) else None

    def _marks_from(self, version: int, call: str) -> Marks:
        if (version, call) not in self._marks:
            legs = plan.legs if (plan := self._plans(version)) else []
            self._marks[version, call] = Marks(next((leg for leg in legs if leg.from_ == call), Leg()))
        return self._marks[version, call]

    def _legs(self, plan: Plan) -> list[Leg]:
        """With their units numbered as they are now."""

        def find(key: UnitKey, reference: str) -> UnitKey | None:
            """The unit's key now. None if it left the list before it loaded, so that its replacement gets its mark."""
            if not (now := self._references.now(key, reference)):
                return None
            listing = self._references.listing(now[0])
            is_listed = listing.spelt(reference) in listing.current
            return now if is_listed or self._facts.get("load", *now, listing.load) else None

        places = [place for leg in plan.legs for place in leg.placements]
        if any(place.reference for place in places):
            self._references.bookings()  # One query for them all.
        moves = renumbering(places, find)
        return [renumbered(leg, moves) for leg in plan.legs] if moves else plan.legs
