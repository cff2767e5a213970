"""Carry what a late report has changed in a voyage over into a record, and nothing else that has changed since."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from itertools import count

from stowline.domain.approval import names
from stowline.domain.base import UnitKey
from stowline.domain.hydrostatics import Sounding
from stowline.domain.plan import Leg, Placement, UnitRef
from stowline.domain.references import plain
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Instructions, UnitReport, Voyage


class _Sailed:
    """The last leg of a voyage from `on_leaving`. A unit is known by its reference, since its number may change."""

    def __init__(self, state: Voyage) -> None:
        self.state, self.actuals = state, state.actuals or Actuals()
        self.leg: Leg = self.actuals.legs[-1]
        repeats = Counter(plain(at.reference or "") for at in self.leg.placements)
        self.places: dict[Hashable, Placement] = {
            name if (name := plain(at.reference or "")) and repeats[name] == 1 else at.key: at
            for at in self.leg.placements
        }
        self.weights = {report.key: report.weight for report in self.actuals.units}
        self.tanks = state.sounded(len(self.actuals.legs) - 1)
        self.approvals = state.instructions and state.instructions.approvals


def corrected(ship: Ship, recorded: Voyage, before: Voyage, after: Voyage) -> tuple[Voyage, list[str]]:
    """The recorded state with what differs between the other two, and that in sentences."""
    record, old, new = _Sailed(recorded.model_copy(deep=True)), _Sailed(before), _Sailed(after)
    changes = [*_units(ship, record, old, new), *_tanks(ship, record, old, new)]
    if old.leg.panels != new.leg.panels:
        levels = {panel.id: panel.levels for deck in ship.decks for panel in deck.panels}
        moved = {name: level for name, level in new.leg.panels.items() if level != old.leg.panels.get(name)}
        record.leg.panels |= {name: at for name, at in moved.items() if name in levels and at in (None, *levels[name])}
        changes += [f"Panel {name} was {'stowed' if at is None else f'at {at:g} m'}." for name, at in moved.items()]
    if old.approvals != new.approvals:
        record.state.instructions = new.state.instructions and Instructions(approvals=new.approvals)
        changes.append(
            f"The leg is approved by {new.approvals[0].by}." if new.approvals else "The approval is withdrawn."
        )
    return record.state, changes


def _units(ship: Ship, record: _Sailed, old: _Sailed, new: _Sailed) -> list[str]:
    found: dict[str, list[Placement]] = {"Not aboard": [], "Also aboard": [], "In another place": []}
    decks, shifted, weighed = {deck.id for deck in ship.decks}, {unit.key for unit in new.leg.shifted}, []
    # A plate that was corrected since names the same unit.
    aliases = {at.key: name for name, at in record.places.items() if name not in old.places}
    for name in old.places | new.places:
        was, now = old.places.get(name), new.places.get(name)
        own = name if name in record.places or was is None else aliases.get(was.key, name)
        if now is None:
            found["Not aboard"] += filter(None, [record.places.pop(own, None)])
            continue
        if now.deck in decks and not (was and now.stands_as(was) and now.facing == was.facing):
            known = record.places.get(own)
            key = known.key if known else _boarded(record, new.state, now)
            record.places[own] = now.model_copy(update={"booking": key[0], "unit": key[1]})
            record.leg.shifted += [UnitRef(booking=key[0], unit=key[1])] * (now.key in shifted)
            found["In another place" if known else "Also aboard"].append(now)
        weight = new.weights.get(now.key)
        if (at := record.places.get(own)) and weight != (
            old.weights.get(was.key) if was else record.weights.get(at.key)
        ):
            _weigh(record.actuals, at.key, weight)
            weighed.append(f"{names([now])} {f'weighed {weight:g} t' if weight else 'was not weighed'}.")
    record.leg.placements = list(record.places.values())
    aboard = {at.key for at in record.leg.placements}
    record.leg.shifted = list({unit.key: unit for unit in record.leg.shifted if unit.key in aboard}.values())
    return [f"{what}: {names(places)}." for what, places in found.items() if places] + weighed


def _boarded(record: _Sailed, now: Voyage, at: Placement) -> UnitKey:
    """What the record calls a unit that it lacked. It gets the unit's booking, unless it has that as it was."""
    state = record.state
    if all(booking.id != at.booking for booking in state.bookings):
        booking = next(each for each in now.bookings if each.id == at.booking)
        later = [call.id for call in state.calls[len(record.actuals.legs) :]]
        discharge = booking.discharge if booking.discharge in later else later[-1]
        state.bookings.append(booking.model_copy(update={"load": record.leg.from_, "discharge": discharge}))
        known = {category.id for category in state.categories}
        state.categories += [each for each in now.categories if each.id == booking.category and each.id not in known]
    taken = {place.key for place in record.places.values()}
    key = next((at.booking, unit) for unit in count(at.unit) if (at.booking, unit) not in taken)
    for report in record.actuals.units:
        if report.key == key:
            report.missed = report.discharge = None
    return key


def _weigh(actuals: Actuals, key: UnitKey, weight: float | None) -> None:
    if not (report := next((each for each in actuals.units if each.key == key), None)):
        actuals.units.append(report := UnitReport(booking=key[0], unit=key[1]))
    report.weight = weight


def _tanks(ship: Ship, record: _Sailed, old: _Sailed, new: _Sailed) -> list[str]:
    changes, capacities = [], {tank.id: tank.capacity for tank in ship.tanks}
    if (old.leg.ballast, old.leg.pump) != (new.leg.ballast, new.leg.pump):
        record.leg.ballast = {tank: tonnes for tank, tonnes in new.leg.ballast.items() if tank in capacities}
        record.leg.pump = new.leg.pump
        changes.append("The ballast that was planned is another.")
    tanks = dict(record.tanks)
    for tank in (tank for tank in capacities if old.tanks.get(tank) != new.tanks.get(tank)):
        if tank in new.tanks:
            tanks[tank] = min(new.tanks[tank], capacities[tank])
            changes.append(f"Tank {tank} was sounded at {new.tanks[tank]:,g} t.")
        elif tanks.pop(tank, None) is not None:
            changes.append(f"Tank {tank} was not sounded.")
    call = record.state.calls[len(record.actuals.legs) - 1].id
    earlier = [sounding for sounding in record.actuals.soundings or [] if sounding.call != call]
    record.actuals.soundings = earlier + [Sounding(call=call, tonnes=tanks)] * bool(tanks) or None
    return changes
