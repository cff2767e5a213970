"""What is in the tanks: what was sounded outranks what was planned or given. Legs count from 0 here."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from stowline.domain.plan import Leg
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

Tonnes = dict[str, float]
"""By tank id."""
SAME = 0.5
"""Tonnes by which a sounding may differ from the plan and still confirm it."""


def ballast_before(ship: Ship, voyage: Voyage, legs: Sequence[Leg], leg: int) -> Tonnes:
    """At a leg's first call, before any pumping: as last sounded or planned. She starts with empty tanks."""
    sailed = len(voyage.actuals.legs) if voyage.actuals else 0
    arrives = {} if not leg else ballast_sailed(ship, voyage, leg - 1) if leg <= sailed else legs[leg - 1].ballast
    return arrives | _sounded(ship, voyage, leg)


def ballast_sailed(ship: Ship, voyage: Voyage, leg: int) -> Tonnes:
    """On a leg that she has sailed: as last sounded at its first call, and as planned in the other tanks."""
    assert voyage.actuals is not None
    sailed = voyage.actuals.legs[leg]
    # If no plan gave her any ballast or pump order, the tanks are as she arrived.
    planned = sailed.ballast if sailed.ballast or sailed.pump is not None else ballast_before(ship, voyage, [], leg)
    return {tank: t for tank, t in _of_ballast_tanks(ship, planned | voyage.sounded(leg)).items() if t}


def pump_order(before: Tonnes, ballast: Tonnes) -> Tonnes:
    changes = {tank: round(ballast.get(tank, 0) - before.get(tank, 0), 2) for tank in before | ballast}
    return {tank: change for tank, change in changes.items() if change}


def unconfirmed(ship: Ship, voyage: Voyage, leg: int, ballast: Tonnes, pump: Tonnes) -> list[str]:
    """The tanks, of those that hold ballast or are pumped, that no sounding at the call shows as planned."""
    sounded = _sounded(ship, voyage, leg)
    used = [tank for tank in ballast | pump if ballast.get(tank) or pump.get(tank)]
    return [tank for tank in used if tank not in sounded or abs(sounded[tank] - ballast.get(tank, 0)) > SAME]


def consumables(ship: Ship, voyage: Voyage, leg: int, contents: Literal["fuel", "water"]) -> tuple[Tonnes, Tonnes]:
    """On departure and arrival. What is given fills the tanks evenly.

    A tank that was sounded at the call leaves as sounded, and then all are drawn down by what the leg is said to use.
    """
    tanks = {tank.id: tank.capacity for tank in ship.tanks if not tank.ballast and tank.contents == contents}
    given = [getattr(supplies, contents) for supplies in voyage.supplies(leg)]
    out, back = ({tank: t * capacity / sum(tanks.values()) for tank, capacity in tanks.items()} for t in given)
    if sounded := {tank: tonnes for tank, tonnes in voyage.sounded(leg).items() if tank in tanks}:
        out |= sounded
        used = max(given[0] - given[1], 0) / (sum(out.values()) or 1)
        back = {tank: tonnes * max(1 - used, 0) for tank, tonnes in out.items()}
    return out, back


def _sounded(ship: Ship, voyage: Voyage, call: int) -> Tonnes:
    return _of_ballast_tanks(ship, voyage.sounded(call))


def _of_ballast_tanks(ship: Ship, tonnes: Tonnes) -> Tonnes:
    tanks = {tank.id for tank in ship.tanks if tank.ballast}
    return {tank: held for tank, held in tonnes.items() if tank in tanks}
