"""Whether an event can be taken yet. It is judged against all that was ever known, so that order does not matter."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import shapely

from stowline.domain import input_limits, inputs
from stowline.domain.dangerous import un_digits
from stowline.domain.events import Refusal
from stowline.domain.facts import OF_BOOKING, Header, Thing
from stowline.domain.inputs import OfCall, OfUnit, Revised
from stowline.domain.naming import listed, nearest, require_known
from stowline.domain.ship import Ship
from stowline.domain.unit_checks import require_likely_unit
from stowline.domain.voyage import Actuals, Booking, Category, Expected, Voyage
from stowline.domain.voyage_checks import (
    require_sound_booking,
    require_sound_soundings,
    require_sound_trade,
)
from stowline.store.facts import VoyageFacts
from stowline.voyages.bookings import in_force

SCHEDULE, PROGRESS = "schedule", "progress"


class Wait(Exception):
    """The event names something that is not known yet."""

    def __init__(self, awaits: str, detail: str) -> None:
        super().__init__(detail)
        self.awaits = awaits


def things_read(data: Revised, calls: list[str]) -> list[Thing]:
    """The facts that judging this event may look at, to be fetched together."""
    booking = data.id if isinstance(data, inputs.BookingUpdated | inputs.BookingCancelled) else None
    booking = data.booking if isinstance(data, OfUnit) else booking
    things: list[Thing] = [(kind, booking) for kind in OF_BOOKING if booking]
    if isinstance(data, inputs.BookingUpdated):
        things.append(("category", data.category))
    if isinstance(data, OfUnit) and isinstance(data, OfCall):
        things += [(kind, data.booking, data.unit, data.call) for kind in ("load", "discharge", "start")]
        things += [("missed", data.booking, data.unit), ("call", data.call)]
    elif isinstance(data, inputs.UnitWeighed):
        things += [("gated", data.booking, data.unit, call) for call in calls[:-1]]
    return things


def validate(data: Revised, facts: VoyageFacts, ship: Ship) -> None:
    """Raises Wait or Refusal."""
    if isinstance(data, inputs.BookingUpdated):
        require_un_numbers(data, facts)
    _require_names(data, facts)
    try:
        _require_parts(data, ship)
        if isinstance(data, inputs.BookingUpdated):
            _require_sound(data, facts)
        elif isinstance(data, inputs.DemandExpected):
            for row in data.expected:
                require_sound_trade("an expected booking", row, _calls_for(row, facts), [row.category])
        elif isinstance(data, inputs.Report) and data.withdrawn:
            return
        elif isinstance(data, inputs.AreaClosed):
            _require_on_its_deck(data, ship)
        elif isinstance(data, inputs.UnitWeighed):
            _require_likely(data, facts)
        elif isinstance(data, inputs.UnitGated):
            _require_its_yard(data, facts)
        elif isinstance(data, inputs.UnitStarted):
            _require_possible_job(data, facts, ship)
        elif isinstance(data, inputs.UnitLoaded):
            _require_a_leg_from(data, facts)
    except ValueError as error:
        raise Refusal("inconsistent", f"{error}.") from None
    if isinstance(data, inputs.BookingUpdated):
        _require_within_limits(data, facts)
    if isinstance(data, inputs.OfPlace | inputs.UnitDischarged) and not _has_reached(facts.header, data.call):
        raise Wait(PROGRESS, f"waits for the ship to reach call {data.call!r}.")


def booked(facts: VoyageFacts, booking: str) -> dict[str, Any] | None:
    """The booking as it stands, unless a later list has withdrawn it."""
    given, carried = facts.get("listed", booking), facts.get("carried", booking)
    given = given if given and list(given.rank) == facts.header.listed_by else None
    if carried and carried.data and not carried.data.get("withdrawn"):
        given = replace(carried, data=carried.data["booking"])
    return in_force(facts.get("booking", booking), given, facts.get("cancellation", booking))


def ever_booked(facts: VoyageFacts, booking: str) -> dict[str, Any] | None:
    """The booking as it last stood."""
    if data := booked(facts, booking):
        return data
    given, carried = facts.get("listed", booking), facts.get("carried", booking)
    return given.data if given else carried.data["booking"] if carried and carried.data else None


def require_decks(voyage: Voyage, ship: Ship, remedy: str) -> None:
    """A voyage can show cargo only on a deck that its ship has."""
    actuals, decks = voyage.actuals or Actuals(), {deck.id for deck in ship.decks}
    lists = [actuals.taken, *(leg.placements for leg in actuals.legs)]
    if lost := {f"{at.booking}#{at.unit}": at.deck for places in lists for at in places if at.deck not in decks}:
        where = f"deck {listed(sorted(set(lost.values())))}, which ship {ship.id!r} would not have"
        raise Refusal("cargo_aboard", f"voyage {voyage.id!r} has loaded {listed(lost)} on {where}. {remedy}.")


def require_un_numbers(booking: Booking, facts: VoyageFacts) -> None:
    """Refuse a malformed UN number, unless the booking is already stored with it: that must stay editable."""
    for given in (goods.un_number for goods in booking.dangerous_goods):
        if given and not un_digits(given):
            stored = (ever_booked(facts, booking.id) or {}).get("dangerous_goods", [])
            if all(goods.get("un_number") != given for goods in stored):
                remedy = "Give its four digits, such as 1203, or leave it out"
                raise Refusal("invalid_data", f"booking {booking.id!r}: {given!r} is not a UN number. {remedy}.")


def units_of(booking: dict[str, Any] | None) -> int:
    return booking["count"] if booking and not booking["cancelled"] else 0


def _require_names(data: Revised, facts: VoyageFacts) -> None:
    calls = {call for rotation in facts.header.rotations for call in rotation}
    rows = data.expected if isinstance(data, inputs.DemandExpected) else []
    for cargo in (data,) if isinstance(data, inputs.BookingUpdated) else rows:
        _await_call(cargo.load, calls)
        _await_call(cargo.discharge, calls)
        if not facts.get("category", cargo.category):
            raise Wait(SCHEDULE, f"waits for a schedule with the category {cargo.category!r}.")
    if isinstance(data, OfCall):
        _await_call(data.call, calls)
    booking = (
        data.id if isinstance(data, inputs.BookingCancelled) else data.booking if isinstance(data, OfUnit) else None
    )
    if booking and not ever_booked(facts, booking):
        raise Wait(f"booking {booking}", f"waits for the booking {booking!r}.")


def _await_call(call: str, known: Collection[str]) -> None:
    if call not in known:
        guess = f" Did you mean {near!r}?" if (near := nearest(call, sorted(known))) else ""
        raise Wait(SCHEDULE, f"waits for a schedule with the call {call!r}.{guess}")


def _has_reached(header: Header, call: str) -> bool:
    """Whether the ship has reached the call, or is bound for it.

    A report from a later call may be a typing mistake, so it must not move the ship there.
    """
    for calls in header.rotations:
        if call in calls:
            index = calls.index(call)
            if not index or {*header.arrived} & {*calls[index:]} or {*header.departed} & {*calls[index - 1 :]}:
                return True
    return False


def _require_parts(data: Revised, ship: Ship) -> None:
    """Refuse an event that names a deck, tank, ramp or panel that the ship lacks. An undoing always passes."""
    if isinstance(data, inputs.OfPlace | inputs.AreaClosed) and data.deck is not None:
        require_known("the event names", "deck", data.deck, [deck.id for deck in ship.decks])
    elif isinstance(data, inputs.TanksSounded) and not data.withdrawn:
        require_sound_soundings(ship, data.tonnes)
    elif isinstance(data, inputs.RampClosed):
        require_known("the event closes", "ramp", data.ramp, [ramp.id for ramp in ship.ramps])
    elif isinstance(data, inputs.PanelHeld):
        levels = {panel.id: panel.levels for deck in ship.decks for panel in deck.panels}
        require_known("the event holds", "panel", data.panel, levels)
        if data.level not in (None, *levels[data.panel]):
            raise ValueError(f"panel {data.panel!r} has no level {data.level:g}. Give one of {levels[data.panel]}")


def _require_on_its_deck(area: inputs.AreaClosed, ship: Ship) -> None:
    floor, closed = shapely.Polygon(ship.deck(area.deck).outline), shapely.Polygon(area.outline)
    if not floor.intersects(closed) or floor.touches(closed):
        at, span = ("x {0:g} to {2:g} m and y {1:g} to {3:g} m".format(*shape.bounds) for shape in (closed, floor))
        raise ValueError(
            f"area {area.id!r}, at {at}, is wholly off deck {area.deck!r}, which lies within {span}. "
            "Give an area that covers some of the deck"
        )


def _require_sound(booking: inputs.BookingUpdated, facts: VoyageFacts) -> None:
    category = facts.get("category", booking.category)
    assert category is not None
    categories = {booking.category: Category.model_construct(**category.data)}
    require_sound_booking(booking, _calls_for(booking, facts), categories)


def _calls_for(cargo: Booking | Expected, facts: VoyageFacts) -> dict[str, int]:
    """The calls in order, from the present schedule or else from any that has both of the cargo's calls."""
    ends = {cargo.load, cargo.discharge}
    fitting = [calls for calls in (facts.header.rotation, *facts.header.rotations) if ends <= {*calls}]
    ordered = [calls for calls in fitting if calls.index(cargo.load) < calls.index(cargo.discharge)]
    calls = (*ordered, *fitting, [cargo.load, cargo.discharge])[0]
    return {call: index for index, call in enumerate(calls)}


def _require_a_leg_from(data: inputs.OfPlace, facts: VoyageFacts) -> None:
    if all(data.call not in calls[:-1] for calls in facts.header.rotations):
        raise ValueError(f"{data.booking}#{data.unit} is loaded at {data.call!r}, where the voyage ends")


def _require_its_yard(data: inputs.UnitGated, facts: VoyageFacts) -> None:
    if (booking := ever_booked(facts, data.key[0])) and booking["load"] != data.call:
        raise ValueError(
            f"{data.booking}#{data.unit} is gated at {data.call!r}, but is booked to load at {booking['load']!r}. "
            "Correct the call, or the booking"
        )
    if data.weight is not None:
        _require_likely(data, facts)


def _require_possible_job(data: inputs.UnitStarted, facts: VoyageFacts, ship: Ship) -> None:
    booking, name = ever_booked(facts, data.key[0]), f"{data.booking}#{data.unit}"
    assert booking is not None
    rotations = [calls for calls in facts.header.rotations if {data.call, booking["load"]} <= {*calls}]
    since = [calls.index(data.call) - calls.index(booking["load"]) for calls in rotations]
    if since and max(since) < 0:
        raise ValueError(f"{name} is started at {data.call!r}, but loads only at {booking['load']!r}. Correct the call")
    if data.deck is None:
        if booking["load"] == data.call:
            raise ValueError(f"{name} loads at {data.call!r}, so its start needs a mark. Give deck, x and y")
        return
    _require_a_leg_from(data, facts)
    if booking["discharge"] == data.call:
        raise ValueError(f"{name} goes ashore at {data.call!r}, so its start takes no mark. Leave out deck, x and y")
    if not shapely.intersects_xy(shapely.Polygon(ship.deck(data.deck).outline), data.x, data.y):
        where = f"x {data.x:g}, y {data.y:g}, which is not on deck {data.deck!r}"
        raise ValueError(f"{name} is started for a mark at {where}. Give the mark of the job that was offered")


def _require_likely(weighed: inputs.UnitWeighed | inputs.UnitGated, facts: VoyageFacts) -> None:
    booking = ever_booked(facts, weighed.key[0])
    category = facts.get("category", booking["category"]) if booking else None
    assert booking is not None and category is not None and weighed.weight is not None
    size = category.data | booking
    require_likely_unit(
        size["length"], size["width"], size["height"], weighed.weight, f"{weighed.booking}#{weighed.unit}: "
    )


def _require_within_limits(booking: inputs.BookingUpdated, facts: VoyageFacts) -> None:
    before = booked(facts, booking.id)
    if before is None and facts.header.bookings >= input_limits.BOOKINGS:
        raise Refusal("over_limit", f"the voyage has {input_limits.BOOKINGS:,} bookings, which is the limit.")
    units = facts.header.units - units_of(before) + (0 if booking.cancelled else booking.count)
    if units > input_limits.UNITS:
        limit = f"the limit is {input_limits.UNITS:,}. Check the counts"
        raise Refusal("over_limit", f"booking {booking.id!r} would bring the voyage to {units:,} units; {limit}.")
