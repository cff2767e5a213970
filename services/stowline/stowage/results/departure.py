"""The record of a departure: all that is needed to show the ship as she left, and the figures that follow from it."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from stowline.domain.approval import approval_of
from stowline.domain.base import Model
from stowline.domain.events import StoredEvent
from stowline.domain.fields import Moment
from stowline.domain.plan import Approval, Finding, Leg, Plan, UnitRef
from stowline.domain.ship import Ship
from stowline.domain.tanks import consumables
from stowline.domain.voyage import Actuals, Instructions, Voyage
from stowline.stowage.checker import assess_legs
from stowline.stowage.problem import Problem, reported_cargo
from stowline.stowage.results.manifest import ManifestRow, manifest
from stowline.stowage.rules.ballast import add_ballast


class UnitAboard(UnitRef):
    reference: str | None = None
    category: str
    weight: float
    weighed: bool
    """False: the weight is as booked."""
    load: str
    discharge: str


class TankAsSailed(Model):
    tank: str
    contents: str
    tonnes: float
    sounded: bool
    """False: the tonnes are as planned, or as the schedule gave them."""


class Correction(StoredEvent):
    """A report about the call that came after its record was made."""

    changes: list[str] = Field(description="What it changed. Of reports that came together, the last has them all.")


class Leaving(Model):
    """How a departure became known."""

    time: Moment | None = Field(default=None, description="Absent if that is not known.")
    source: str | None = None
    loaded: Literal["as_planned", "as_reported", "assumed"]
    """`assumed`: she was reported further on, and this departure was not."""
    plan_version: int | None = None
    reconstructed: bool = Field(description="It was put together afterwards, from what was still stored.")
    recorded_at: Moment
    corrections: list[Correction] = []


class Departure(Leaving):
    voyage: str
    call: str
    leg: Leg
    approval: Approval | None = None
    manifest: list[ManifestRow]
    units: list[UnitAboard]
    tanks: list[TankAsSailed]
    violations: list[Finding]
    warnings: list[Finding]
    ship: Ship
    state: Voyage = Field(description="The voyage as it was, with only the bookings of this leg.")

    @property
    def number(self) -> int:
        """Of its leg, from 1."""
        return len((self.state.actuals or Actuals()).legs)

    def as_plan(self) -> Plan:
        """For drawing. The other legs have only this one's cargo."""
        plan = _plan_of(self.state)
        plan.legs[self.number - 1] = self.leg
        plan.violations, plan.warnings = self.violations, self.warnings
        return plan


def on_leaving(voyage: Voyage, call: str) -> Voyage:
    """What a record keeps of a voyage that has left this call."""
    actuals, calls = voyage.actuals or Actuals(), [each.id for each in voyage.calls]
    left = calls[: calls.index(call) + 1]
    aboard = {at.booking for at in actuals.legs[len(left) - 1].placements}
    bookings = [b for b in voyage.bookings if b.id in aboard or (b.load in left and b.discharge not in left)]
    kept = {booking.id for booking in bookings}
    legs = [
        leg.model_copy(
            update={name: [at for at in getattr(leg, name) if at.booking in kept] for name in ("placements", "shifted")}
        )
        for leg in actuals.legs[: len(left)]
    ]
    soundings = [sounding for sounding in actuals.soundings or [] if sounding.call in left]
    approvals = [each for each in (voyage.instructions or Instructions()).approvals or [] if each.call == call]
    then = Actuals(
        legs=legs, units=[unit for unit in actuals.units if unit.booking in kept], soundings=soundings or None
    )
    instructions = Instructions(approvals=approvals) if approvals else None
    return voyage.model_copy(update={"bookings": bookings, "actuals": then, "instructions": instructions})


def departure(ship: Ship, state: Voyage, leaving: Leaving) -> Departure:
    """`state` is from `on_leaving`."""
    plan, index = _plan_of(state), len((state.actuals or Actuals()).legs) - 1
    add_ballast(Problem(ship, state, index + 1, state.cargo()), plan.legs[: index + 1])
    found, leg, calls = assess_legs(ship, state, plan), plan.legs[index], [call.id for call in state.calls]
    leg.stability, leg.decks = found.stability[index], found.decks[index]
    violations, warnings = ([f for f in own if f.leg == index + 1] for own in (found.violations, found.warnings))
    leg.approval = approval_of(state, index, leg, violations)
    return Departure(
        **{name: getattr(leaving, name) for name in Leaving.model_fields},
        voyage=state.id,
        call=calls[index],
        leg=leg,
        approval=leg.approval,
        manifest=[
            row for row in manifest(ship, state, plan) if calls.index(row.load) <= index < calls.index(row.discharge)
        ],
        units=_units(state, leg),
        tanks=_tanks(ship, state, index, leg),
        violations=violations,
        warnings=warnings,
        ship=ship,
        state=state,
    )


def _plan_of(state: Voyage) -> Plan:
    """Nothing more is loaded, and what is aboard stays to its call."""
    legs, booked = [leg.model_copy() for leg in (state.actuals or Actuals()).legs], state.cargo()
    last, reported = legs[-1], reported_cargo(state, booked)
    for index in range(len(legs), len(state.calls) - 1):
        staying = [at for at in last.placements if reported.get(at.key, booked[at.booking]).discharge > index]
        legs.append(Leg(placements=staying, panels=last.panels))
    for leg, start, end in zip(legs, state.calls, state.calls[1:], strict=False):
        leg.from_, leg.to = start.id, end.id
    return Plan(voyage=state.id, legs=legs)


def _units(state: Voyage, leg: Leg) -> list[UnitAboard]:
    booked = state.cargo()
    reported = reported_cargo(state, booked)
    weighed = {report.key for report in (state.actuals or Actuals()).units if report.weight}
    return [
        UnitAboard(
            **at.model_dump(include={"booking", "unit", "reference"}),
            category=cargo.booking.category,
            weight=cargo.weight,
            weighed=at.key in weighed,
            load=cargo.booking.load,
            discharge=state.calls[cargo.discharge].id,
        )
        for at in leg.placements
        for cargo in [reported.get(at.key, booked[at.booking])]
    ]


def _tanks(ship: Ship, state: Voyage, index: int, leg: Leg) -> list[TankAsSailed]:
    held = leg.ballast | consumables(ship, state, index, "fuel")[0] | consumables(ship, state, index, "water")[0]
    return [
        TankAsSailed(
            tank=tank.id,
            contents="ballast" if tank.ballast else tank.contents,
            tonnes=round(held.get(tank.id, 0.0), 2),
            sounded=tank.id in state.sounded(index),
        )
        for tank in ship.tanks
    ]
