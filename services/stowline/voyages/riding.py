"""Cargo that rides from one voyage into the ship's next.

Its own voyage gets one more call, so that it is continuing cargo at the last. An event tells the next voyage.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any, TypeVar

from stowline.domain import input_limits
from stowline.domain.base import UnitKey
from stowline.domain.cloudevents import Event
from stowline.domain.fact_data import CarriedData, ModelData
from stowline.domain.facts import Fact, Header, Thing
from stowline.domain.inputs import CargoCarried, VoyageScheduled
from stowline.domain.plan import Placement
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Booking, Call, Voyage
from stowline.voyages import statements
from stowline.voyages.index import FactIndex
from stowline.voyages.panels import Panels

ONWARD = Call(id="onward", port="onward")
SOURCE = "/stowline/voyages"
B = TypeVar("B", bound=Booking)


def without_onward_call(schedule: VoyageScheduled) -> VoyageScheduled:
    """A voyage as the service gave it may be sent back as its schedule."""
    *calls, last = schedule.calls
    if (last.id, last.port) != (ONWARD.id, ONWARD.port) or len(calls) < 2:
        return schedule
    parts: dict[str, Any] = {"calls": calls}
    if schedule.bookings:
        parts["bookings"] = [as_booked(booking, [call.id for call in calls]) for booking in schedule.bookings]
    return schedule.model_copy(update=parts)


def as_booked(booking: B, calls: list[str]) -> B:
    is_extended = booking.discharge == ONWARD.id and ONWARD.id not in calls
    return booking.model_copy(update={"discharge": calls[-1]}) if is_extended else booking


def riders(voyage: str, bookings: list[Booking], calls: list[str], facts: FactIndex) -> list[Booking]:
    found = []
    for booking in bookings:
        if not booking.onward:
            continue
        if booking.discharge == calls[-1] and booking.onward.voyage != voyage and ONWARD.id not in calls:
            found.append(booking)
        elif not booking.cancelled:
            remedy = f"To ride on, it must discharge at the last call, {calls[-1]!r}, and name another voyage"
            facts.warn(f"booking {booking.id!r} goes ashore at {booking.discharge!r}. {remedy}.", booking.id)
    return found


def hand_over(ship: Ship, voyage: Voyage, state_version: int, header: Header) -> list[Event]:
    """An event for each booking of which the next voyage has not had this news. The header notes what was sent."""
    news = {json.dumps([data["voyage"], data["id"]]): data for data in _carried(ship, voyage)}
    events = []
    for name in sorted({*news, *header.handed_over}):
        to, booking = json.loads(name)
        data = news.get(name) or {"voyage": to, "id": booking, "withdrawn": True}
        digest = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
        if header.handed_over.get(name) != digest:
            header.handed_over[name] = digest
            carried = CargoCarried.model_validate(data | {"revision": state_version})
            events.append(Event(SOURCE, f"{to}/{booking}/{state_version}", "cargo.carried", carried))
    return events


def _carried(ship: Ship, voyage: Voyage) -> Iterator[dict[str, Any]]:
    """Contracted units that are still to load have their space kept, and get their places as they come aboard."""
    actuals, categories = voyage.actuals or Actuals(), {category.id: category for category in voyage.categories}
    reports = {report.key: report for report in actuals.units}
    to_come = [] if voyage.cancelled else [call.id for call in voyage.calls[len(actuals.legs) :]]
    last = actuals.legs[-1] if actuals.legs else None
    levels = (last.panels if last else {}) | actuals.panels
    places: dict[UnitKey, Placement] = {at.key: at for at in (*(last.placements if last else []), *actuals.loaded)}
    panels = Panels(ship)
    for booking in voyage.bookings:
        if not booking.onward or booking.discharge != ONWARD.id:
            continue
        is_due = booking.contracted and not booking.cancelled and booking.load in to_come
        units: list[dict[str, Any]] = []
        for number in range(1, max([booking.count, *(unit for name, unit in places if name == booking.id)]) + 1):
            report, at = reports.get((booking.id, number)), places.get((booking.id, number))
            is_off = report and (report.missed or report.discharge)
            if not is_off and (at or (is_due and number <= booking.count)):
                unit = {"unit": number, "weight": report and report.weight}
                place = at and at.model_dump(exclude={"booking", "unit", "reference"})
                units.append(unit | {"place": place, "level": at and panels.level_at(at, levels)})
        if units:
            name, category = _prefixed(voyage.id, booking.id), _prefixed(voyage.id, booking.category)
            trip = {"id": name, "category": category, "load": ONWARD.id, "discharge": booking.onward.call}
            # Its fare was earned on the voyage that loaded it.
            terms = {"count": units[-1]["unit"], "revenue": 0, "contracted": True, "cancelled": False, "onward": None}
            yield {
                "voyage": booking.onward.voyage,
                "id": name,
                "ship": ship.id,
                "booking": booking.to_data() | trip | terms,
                "category": categories[booking.category].to_data() | {"id": category},
                "units": units,
            }


def _prefixed(voyage: str, name: str) -> str:
    """The next voyage may use the same id for something else."""
    whole = f"{voyage.strip()}/{name.strip()}"
    short = f"{whole[: input_limits.TEXT - 9]}~{hashlib.sha256(whole.encode()).hexdigest()[:8]}"
    return whole if len(whole) <= input_limits.TEXT else short


def take_over(facts: FactIndex, ship: Ship, calls: list[str]) -> None:
    """Add what the last voyage handed over, as a booking that is loaded at the first call. Real events outrank it."""
    for name, fact in facts.of("carried").items():
        booking: ModelData = fact.data["booking"] | {"id": name, "load": calls[0]}
        is_aboard = not fact.data.get("withdrawn")
        if is_aboard and fact.data["ship"] != ship.id:
            facts.set_aside(fact, f"booking {name!r} rides on ship {fact.data['ship']!r}, but this is {ship.id!r}.")
            is_aboard = False
        if booking["discharge"] not in calls[1:]:
            if is_aboard and name not in facts.of("booking"):
                lost = (
                    f"booking {name!r} rides on to {booking['discharge']!r}, which is not a later call of this voyage"
                )
                facts.warn(f"{lost}. It stays aboard to {calls[-1]!r}.", name)
            booking["discharge"] = calls[-1]
        # A listed booking that is not on the list appears only if a departure has it aboard.
        stated = [(("booking" if is_aboard else "listed", name), booking)]
        for thing, data in (*stated, *(_units(name, booking["count"], fact, calls[0]) if is_aboard else ())):
            facts.add(Fact(thing, fact.rank._replace(own=False), data, fact.plan_version, fact.event))


def _units(name: str, count: int, fact: Fact[CarriedData], call: str) -> Iterator[tuple[Thing, Any]]:
    units = {unit["unit"]: unit for unit in fact.data["units"]}
    for number in range(1, count + 1):
        unit, names = units.get(number), {"booking": name, "unit": number}
        if unit is None:
            yield ("missed", name, number), names
        if unit and "weight" in unit:
            yield ("weight", name, number), names | {"weight": unit["weight"]}
        if unit and "place" in unit:
            yield ("load", name, number, call), statements.load(Placement(**names, **unit["place"]), unit.get("level"))
