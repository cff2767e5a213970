"""What each event states, and of which thing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from typing import Any

from stowline.domain.base import Model
from stowline.domain.cloudevents import Event
from stowline.domain.fact_data import DepartureData, LoadData
from stowline.domain.facts import Fact, Kind, Rank, Thing
from stowline.domain.inputs import CargoCarried, OfUnit, TanksSounded, UnitPinned, VoyageScheduled
from stowline.domain.plan import Leg, Placement
from stowline.domain.reading import parse
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Instructions, Started
from stowline.voyages.panels import Panels

SUBJECTS: dict[str, tuple[Kind, tuple[str, ...]]] = {
    "voyage.scheduled": ("schedule", ()),
    "voyage.cancelled": ("cancelled", ()),
    "booking.updated": ("booking", ("id",)),
    "booking.cancelled": ("cancellation", ("id",)),
    "demand.expected": ("expected", ()),
    "cargo.carried": ("carried", ("id",)),
    "port.arrived": ("arrival", ("call",)),
    "port.departed": ("departure", ("call",)),
    "plan.approved": ("approval", ("call",)),
    "tanks.sounded": ("sounding", ("call",)),
    "gate.closed": ("gate", ("call",)),
    "unit.gated": ("gated", ("booking", "unit", "call")),
    "unit.started": ("start", ("booking", "unit", "call")),
    "unit.missed": ("missed", ("booking", "unit")),
    "unit.weighed": ("weight", ("booking", "unit")),
    "unit.loaded": ("load", ("booking", "unit", "call")),
    "unit.discharged": ("discharge", ("booking", "unit", "call")),
    "unit.pinned": ("pin", ("booking", "unit")),
    "unit.unpinned": ("pin", ("booking", "unit")),
    "area.closed": ("area", ("id",)),
    "area.opened": ("area", ("id",)),
    "ramp.closed": ("ramp", ("ramp",)),
    "ramp.opened": ("ramp", ("ramp",)),
    "panel.held": ("panel", ("panel",)),
    "panel.released": ("panel", ("panel",)),
}
"""By type of event: the kind of thing that it is about, and the fields that name the thing."""
UNDOING = {"unit.unpinned", "area.opened", "ramp.opened", "panel.released"}
_CANCELLING = {"voyage.cancelled", "booking.cancelled", "unit.discharged", *UNDOING}


def thing_of(event: Event) -> Thing:
    kind, fields = SUBJECTS[event.type]
    tanks = sorted(event.data.tonnes) if isinstance(event.data, TanksSounded) else []
    kind = "unsounded" if kind == "sounding" and not tanks and vars(event.data)["withdrawn"] else kind
    return (kind, *(getattr(event.data, name) for name in fields), *tanks)


def rank_of(event: Event) -> Rank:
    time = event.time.astimezone(UTC).isoformat(timespec="microseconds") if event.time else ""
    undoes = event.type in _CANCELLING or any(vars(event.data).get(name) for name in ("cancelled", "withdrawn"))
    return Rank(True, event.data.revision, time, undoes, event.source, event.id)


def stated(event: Event) -> Fact:
    """The fact that an event states, for an event that needs no plan to be understood."""
    data = None if event.type in UNDOING or vars(event.data).get("withdrawn") else content(event.data)
    return Fact(thing_of(event), rank_of(event), data, event=event.to_text() if event.type == "unit.pinned" else None)


def content(data: Model) -> dict[str, Any]:
    said = data.model_dump(mode="json", exclude_none=True, exclude={"voyage", "revision", "reference", "withdrawn"})
    return said | naming(data)


def naming(data: Model) -> dict[str, Any]:
    """Notes that the event named the unit by its reference, which shows that somebody has read that plate."""
    return {"by_reference": True} if isinstance(data, OfUnit) and data.reference else {}


def timed(fact: Fact) -> Fact:
    """Add the event's time to the fact's data, so that the same report with a later time counts as a change."""
    return replace(fact, data=fact.data and fact.data | {"time": fact.rank.time})


def soundings(event: Event, data: TanksSounded) -> list[Fact]:
    """Each tank is a thing of its own, since they are sounded one by one."""
    rank, tanks = rank_of(event), data.tonnes.items()
    if (thing := thing_of(event))[0] == "unsounded":
        return [Fact(thing, rank, list(rank))]
    return [Fact(("sounding", data.call, tank), rank, None if data.withdrawn else held) for tank, held in tanks]


def carried(event: Event, earlier: Fact | None) -> list[Fact]:
    """A booking that no longer rides on is remembered, since a departure may have it aboard."""
    fact, data = stated(event), event.data
    assert isinstance(data, CargoCarried)
    if data.withdrawn or not data.category:
        return [replace(fact, data=earlier and earlier.data and earlier.data | {"withdrawn": True})]
    return [fact, Fact(("category", data.category.id), fact.rank._replace(own=False), data.category.to_data())]


def load(placement: Placement, level: float | None) -> LoadData:
    return {"place": placement.model_dump(exclude={"reference"}), "level": level}


def start(job: Started, level: float | None) -> dict[str, Any]:
    return job.model_dump(mode="json", exclude_none=True) | {"level": level}


def departure(legs: list[Leg], call: str, as_planned: bool = True) -> DepartureData | None:
    """The leg from this call, copied so that the fact outlives the plan. None if the plan has no such leg."""
    index = next((index for index, leg in enumerate(legs) if leg.from_ == call), None)
    if index is None:
        return None
    figures = {"stability", "decks", "walkways", "margin", "approval"}
    leg = legs[index].model_dump(mode="json", exclude_none=True, exclude=figures)
    arriving = [list(unit.key) for unit in legs[index - 1].placements] if index else []
    return {"as_planned": as_planned, "leg": leg, "arriving": arriving}


def scheduled(event: Event, schedule: VoyageScheduled, ship: Ship) -> Iterator[Fact]:
    """A schedule's parts are things of their own, since cargo aboard may need one that a later schedule leaves out."""
    rank, calls = rank_of(event), [call.id for call in schedule.calls]
    frame = schedule.model_dump(mode="json", exclude_none=True, include={"ship", "rules", "meta", "cancelled"})
    yield Fact(("schedule",), rank, frame | {"calls": calls, "categories": [each.id for each in schedule.categories]})
    for call in schedule.calls:
        yield Fact(("call", call.id), rank, {"call": call.to_data(), "rotation": calls})
    for category in schedule.categories:
        yield Fact(("category", category.id), rank, category.to_data())
    if "bookings" in schedule.model_fields_set:
        yield Fact(("list",), rank, [booking.id for booking in schedule.bookings])
        yield from (Fact(("listed", booking.id), rank, booking.to_data()) for booking in schedule.bookings)
    given = rank._replace(own=False)
    if schedule.expected is not None:
        yield Fact(("expected",), given, {"expected": [row.to_data() for row in schedule.expected]})
    for thing, data in _instructions(schedule.instructions or Instructions()):
        yield Fact(thing, given, data, event=_as_pin(event, data).to_text() if thing[0] == "pin" else None)
    if schedule.actuals:
        yield from (Fact(thing, given, data) for thing, data in _actuals(schedule, schedule.actuals, ship))


def _instructions(told: Instructions) -> Iterator[tuple[Thing, Any]]:
    yield from ((("pin", *pin.key), pin.to_data()) for pin in told.pins)
    yield from ((("area", area.id), area.to_data()) for area in told.closed_areas)
    yield from ((("ramp", ramp), {"ramp": ramp}) for ramp in told.closed_ramps)
    yield from ((("approval", approved.call), approved.to_data()) for approved in told.approvals or [])
    for panel, level in told.held_panels.items():
        yield ("panel", panel), {"panel": panel} | ({} if level is None else {"level": level})


def _as_pin(event: Event, pin: dict[str, Any]) -> Event:
    """A schedule's pin is rejected by itself, if it proves impossible."""
    data = parse(UnitPinned, pin | {"voyage": event.voyage}, f"the pin of booking {pin['booking']!r}")
    return replace(event, id=f"{event.id[:700]}/{data.booking}/{data.unit}", type="unit.pinned", data=data)


def _actuals(schedule: VoyageScheduled, actuals: Actuals, ship: Ship) -> Iterator[tuple[Thing, Any]]:
    calls = [call.id for call in schedule.calls]
    legs = [leg.model_copy(update={"from_": call}) for leg, call in zip(actuals.legs, calls, strict=False)]
    yield from ((("departure", call), departure(legs, call)) for call in calls[: len(legs)])
    here, panels = calls[len(legs)], Panels(ship)
    if actuals.arrived:
        yield ("arrival", here), {"call": here}
    for placement in actuals.loaded:
        yield ("load", *placement.key, here), load(placement, panels.level_at(placement, actuals.panels))
    yield from _progress(schedule, actuals, here, panels)
    for sounding in actuals.soundings or []:
        yield from ((("sounding", sounding.call, tank), held) for tank, held in sounding.tonnes.items())
    for report in actuals.units:
        unit = {"booking": report.booking, "unit": report.unit}
        if report.weight is not None:
            yield ("weight", *report.key), unit | {"weight": report.weight}
        if report.missed:
            yield ("missed", *report.key), unit
        if report.discharge is not None:
            yield ("discharge", *report.key, report.discharge), unit | {"call": report.discharge}


def _progress(schedule: VoyageScheduled, actuals: Actuals, here: str, panels: Panels) -> Iterator[tuple[Thing, Any]]:
    bookings = {booking.id: booking for booking in schedule.bookings}
    yield from ((("gate", call), {"call": call}) for call in actuals.closed_gates or [])
    yield from ((("gated", *unit.key, bookings[unit.booking].load), unit.to_data()) for unit in actuals.yard or [])
    for job in actuals.started or []:
        yield (
            ("start", *job.key, here),
            start(job, panels.level_at(at, actuals.panels) if (at := job.placement) else None),
        )
    landed = {report.key for report in actuals.units if report.discharge}
    back = {unit.key for unit in actuals.returned or []}
    for unit in actuals.discharged or []:
        shifted = unit.key not in landed and bookings[unit.booking].discharge != here
        yield ("discharge", *unit.key, here), unit.to_data() | {"call": here} | ({"shifted": True} if shifted else {})
    back -= {at.key for at in actuals.loaded}
    for at in actuals.legs[-1].placements if back and actuals.legs else []:
        if at.key in back:
            yield ("load", *at.key, here), load(at, panels.level_at(at, actuals.legs[-1].panels))
