"""Whether a voyage's parts agree with each other and with its ship. Each check raises ValueError."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from stowline.domain import input_limits as most
from stowline.domain.fields import require_distinct
from stowline.domain.naming import require_known
from stowline.domain.plan import Levels, UnitRef
from stowline.domain.ship import Ship
from stowline.domain.unit_checks import require_axle_within, require_likely_unit
from stowline.domain.voyage_parts import Actuals, Booking, Category, Expected, Instructions, UncheckedVoyage

OVERFULL = 1.05
"""Of a tank's capacity, the most that a sounding may show: its contents may be denser than the capacity assumes."""


def require_sound_voyage(voyage: UncheckedVoyage) -> None:
    require_distinct("the call id", (call.id for call in voyage.calls))
    require_distinct("the category id", (category.id for category in voyage.categories))
    require_distinct("the booking id", (booking.id for booking in voyage.bookings))
    calls = {call.id: index for index, call in enumerate(voyage.calls)}
    categories = {category.id: category for category in voyage.categories}
    for booking in voyage.bookings:
        require_sound_booking(booking, calls, categories)
    for row in voyage.expected or []:
        require_sound_trade("an expected booking", row, calls, categories)
    if (units := sum(booking.count for booking in voyage.bookings if not booking.cancelled)) > most.UNITS:
        raise ValueError(f"{units:,} units are booked; the limit is {most.UNITS:,}. Check the counts")
    bookings = {booking.id for booking in voyage.bookings}
    if voyage.instructions:
        _instructions(voyage.instructions, list(calls), bookings)
    if voyage.actuals:
        _actuals(voyage.actuals, list(calls), bookings)


def require_sound_trade(
    item: str, cargo: Booking | Expected, calls: dict[str, int], categories: Collection[str]
) -> None:
    """`calls` gives each call's place in the sailing order."""
    require_known(f"{item} is of", "category", cargo.category, categories)
    require_known(f"{item} loads at", "call", cargo.load, calls)
    require_known(f"{item} discharges at", "call", cargo.discharge, calls)
    if calls[cargo.discharge] < calls[cargo.load]:
        raise ValueError(
            f"{item} discharges at {cargo.discharge!r} before it loads at {cargo.load!r}. "
            f"Swap them, or correct the order of the calls: {', '.join(calls)}"
        )


def require_sound_booking(booking: Booking, calls: dict[str, int], categories: dict[str, Category]) -> None:
    item = f"booking {booking.id!r}"
    require_sound_trade(item, booking, calls, categories)
    usual = categories[booking.category]
    size = booking.length or usual.length, booking.width or usual.width, booking.height or usual.height
    require_likely_unit(*size, booking.weight or usual.weight, f"{item}: ")
    require_axle_within(booking.axle, size[0], f"{item}: ")


def _instructions(instructions: Instructions, calls: list[str], bookings: Collection[str]) -> None:
    require_distinct("the approval of the leg from", (approved.call for approved in instructions.approvals or []))
    for approved in instructions.approvals or []:
        require_known("the approved leg is from", "call", approved.call, calls)
        require_distinct("the approved unit", (f"{at.booking}#{at.unit}" for at in approved.placements))
    require_distinct("the pin of unit", (f"{pin.booking}#{pin.unit}" for pin in instructions.pins))
    require_distinct("the closed area id", (area.id for area in instructions.closed_areas))
    for pin in instructions.pins:
        require_known("a pin names", "booking", pin.booking, bookings)


def _actuals(actuals: Actuals, calls: list[str], bookings: Collection[str]) -> None:
    if len(actuals.legs) >= len(calls):
        raise ValueError(f"actuals has {len(actuals.legs)} legs, but the voyage only {len(calls) - 1}. Add the calls")
    if actuals.taken and len(actuals.legs) == len(calls) - 1:
        raise ValueError("actuals.loaded has units, but no leg is left for them. Put them in the leg that they sailed")
    names = "loaded", "units", "yard", "started", "discharged", "returned"
    lists: dict[str, Sequence[UnitRef]] = {f"actuals.{name}": getattr(actuals, name) or [] for name in names}
    lists["actuals.loaded and actuals.started"] = actuals.taken
    lists |= {f"actuals.legs[{index}]": leg.placements for index, leg in enumerate(actuals.legs)}
    for name, units in lists.items():
        require_distinct(f"{name}: the unit", (f"{unit.booking}#{unit.unit}" for unit in units))
        for booking in dict.fromkeys(unit.booking for unit in units):
            require_known(f"{name} names", "booking", booking, bookings)
    for report in actuals.units:
        if report.discharge is not None:
            require_known(f"actuals.units: {report.booking}#{report.unit} left at", "call", report.discharge, calls)
    for call in actuals.closed_gates or []:
        require_known("the gate is closed at", "call", call, calls)
    require_distinct("actuals.soundings: the call", (sounding.call for sounding in actuals.soundings or []))
    for sounding in actuals.soundings or []:
        require_known("tanks were sounded at", "call", sounding.call, calls)


def require_sound_soundings(ship: Ship, tonnes: Mapping[str, float]) -> None:
    tanks = {tank.id: tank.capacity for tank in ship.tanks}
    for name, held in tonnes.items():
        require_known("a sounding names", "tank", name, tanks)
        if held > tanks[name] * OVERFULL:
            raise ValueError(
                f"tank {name!r} is sounded at {held:g} t, and holds {tanks[name]:g} t. Give tonnes, or correct its "
                "capacity"
            )


def require_voyage_of(ship: Ship, voyage: UncheckedVoyage) -> None:
    if voyage.ship != ship.id:
        raise ValueError(f"it is for ship {voyage.ship!r}, but the ship given is {ship.id!r}. Give the right ship")
    decks, ramps = [deck.id for deck in ship.decks], [ramp.id for ramp in ship.ramps]
    for call in voyage.calls:
        for ramp in call.ramps or []:
            require_known(f"call {call.id!r} uses", "ramp", ramp, ramps)
        for ramp in call.ramp_gradients or {}:
            require_known(f"call {call.id!r} gives the gradient of", "ramp", ramp, ramps)
    for deck in (voyage.rules.fire.decks or []) if voyage.rules.fire else []:
        require_known("rules.fire.decks names", "deck", deck, decks)
    if told := voyage.instructions:
        for deck in [pin.deck for pin in told.pins] + [area.deck for area in told.closed_areas]:
            require_known("instructions name", "deck", deck, decks)
        for ramp in told.closed_ramps:
            require_known("instructions close", "ramp", ramp, ramps)
        _levels("instructions.held_panels", told.held_panels, ship)
    if actuals := voyage.actuals:
        for deck in {p.deck for leg in actuals.legs for p in leg.placements} | {p.deck for p in actuals.taken}:
            require_known("actuals place a unit on", "deck", deck, decks)
        for levels in (actuals.panels, *(leg.panels for leg in actuals.legs)):
            _levels("actuals", levels, ship)
        for sounding in actuals.soundings or []:
            require_sound_soundings(ship, sounding.tonnes)
    _supplies(ship, voyage)


def _levels(item: str, levels: Levels, ship: Ship) -> None:
    panels = {panel.id: panel.levels for deck in ship.decks for panel in deck.panels}
    for panel, level in levels.items():
        require_known(f"{item} names", "panel", panel, panels)
        if level is not None and level not in panels[panel]:
            raise ValueError(f"{item}: panel {panel!r} has no level {level:g}. Give one of {panels[panel]}, or null")


def _supplies(ship: Ship, voyage: UncheckedVoyage) -> None:
    for call in voyage.calls:
        if not ship.hydrostatics and (call.arrival or call.departure or call.max_draught):
            raise ValueError(
                f"call {call.id!r} gives supplies or a draught limit, which cannot be applied because ship "
                f"{ship.id!r} has no hydrostatics. Add that table, or leave them out"
            )
        for supplies in filter(None, (call.arrival, call.departure)):
            for contents, tonnes in (("fuel", supplies.fuel), ("water", supplies.water)):
                if tonnes > (capacity := ship.capacity_for(contents)) + 1e-6:
                    raise ValueError(
                        f"call {call.id!r} has {tonnes:g} t of {contents}, but the ship's {contents} tanks hold "
                        f"{capacity:g} t. Correct the figure, or add a tank whose contents is {contents!r}"
                    )
            for load in ("stores", "passengers"):
                if getattr(supplies, load) and getattr(ship, load) is None:
                    raise ValueError(
                        f"call {call.id!r} has {load}, but the ship gives no centre for them. Add `{load}`"
                    )
