"""How a ship floats, from her own tables, at small angles of trim and heel."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from stowline.domain.hydrostatics import Centre, Supplies
from stowline.domain.plan import Condition
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

PRESSED_UP = 0.98
"""A ballast tank this full has no free surface."""
USUAL_TRIM = 0.015
"""Of the length between perpendiculars: the greatest trim, if the ship gives none."""
TOLERANCE = 5e-4
"""Metres or degrees."""


@dataclass(frozen=True, slots=True)
class Mass:
    """Tonnes, their moments (t m) about x = 0, y = 0 and the keel, and the moment of their free surfaces."""

    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    slack: float = 0.0

    def __add__(self, more: Mass) -> Mass:
        return Mass(
            self.weight + more.weight, self.x + more.x, self.y + more.y, self.z + more.z, self.slack + more.slack
        )


def mass_at(centre: Centre, tonnes: float, slack: float = 0.0) -> Mass:
    return Mass(tonnes, tonnes * centre.lcg, tonnes * centre.tcg, tonnes * centre.vcg, slack)


class Waterline(NamedTuple):
    draught: float
    km: float
    lcb: float
    lcf: float
    mct: float
    min_gm: float


class State(NamedTuple):
    """One end of a leg. `mass` is all but cargo, ballast and the panels' moment about the keel."""

    name: str
    call: str
    mass: Mass
    max_draught: float | None


class Breach(NamedTuple):
    """`side` tells the two ways of breaking one rule apart: port or stern or too much is 1."""

    code: str
    side: int
    value: float
    limit: float


class Hull:
    """A ship that has hydrostatics."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        rows = [(r.displacement, r.draught, r.km, r.lcb, r.lcf, r.mct) for r in ship.hydrostatics or []]
        self._table = np.array(rows).T
        self._curve = np.array([(row.draught, row.min_gm) for row in ship.gm_curve or []] or [(0.0, 0.0)]).T
        self.lightest, self.heaviest = rows[0][0], rows[-1][0]
        self.aft, self.fore = ship.ends
        self.max_trim = ship.stability.max_trim or USUAL_TRIM * (self.fore - self.aft)
        self.tanks = {tank.id: tank for tank in ship.tanks if tank.ballast}
        light = ship.lightship
        self._light = mass_at(Centre(lcg=light.lcg, vcg=light.vcg), light.weight)
        for panel in (panel for deck in ship.decks for panel in deck.panels):
            middle = Polygon(panel.outline).centroid
            self._light += Mass(panel.weight, panel.weight * middle.x, panel.weight * middle.y)

    def waterline(self, displacement: float) -> Waterline:
        if not self.lightest <= displacement <= self.heaviest:
            raise ValueError(
                f"{displacement:g} t is outside the hydrostatics, {self.lightest:g} to {self.heaviest:g} t"
            )
        draught, km, lcb, lcf, mct = (float(np.interp(displacement, self._table[0], c)) for c in self._table[1:])
        return Waterline(
            draught, km, lcb, lcf, mct, max(self.ship.stability.min_gm, float(np.interp(draught, *self._curve)))
        )

    def heaviest_at(self, draught: float | None) -> float:
        """The greatest displacement that is in the table and no deeper than that."""
        return self.heaviest if draught is None else float(np.interp(draught, self._table[1], self._table[0]))

    def states(self, voyage: Voyage, leg: int) -> tuple[State, State]:
        def state(name: str, moment: int) -> State:
            call = voyage.calls[moment // 2]
            supplies = voyage.supplies(leg)[1 - moment % 2]
            deepest = min(filter(None, (self.ship.max_draught, call.max_draught)), default=None)
            return State(name, call.id, self._light + self._supplies(supplies), deepest)

        return state("departure", 2 * leg + 1), state("arrival", 2 * leg + 2)

    def ballast(self, tonnes: dict[str, float]) -> Mass:
        found = Mass()
        for name, held in tonnes.items():
            tank = self.tanks[name]
            found += mass_at(tank, held, tank.free_surface_moment * (0 < held < PRESSED_UP * tank.capacity))
        return found

    def condition(self, state: State, load: Mass) -> Condition | None:
        """`load` is cargo, ballast and the panels' moment about the keel. None if the table does not reach."""
        total = state.mass + load
        if not self.lightest <= total.weight <= self.heaviest:
            return None
        line, length = self.waterline(total.weight), self.fore - self.aft
        trim = (total.weight * line.lcb - total.x) / (100 * line.mct)
        gm = line.km - (total.z + total.slack) / total.weight
        figures = {
            "displacement": total.weight,
            "draught": line.draught,
            "draught_fore": line.draught - trim * (self.fore - line.lcf) / length,
            "draught_aft": line.draught + trim * (line.lcf - self.aft) / length,
            "trim": trim,
            "heel": math.degrees(math.atan2(total.y, total.weight * max(gm, 0.0))),
            "vcg": total.z / total.weight,
            "gm": gm,
            "free_surface": total.slack / total.weight,
            "min_gm": line.min_gm,
            "max_trim": self.max_trim,
            "max_heel": self.ship.stability.max_heel,
        }
        return Condition(max_draught=state.max_draught, **{name: round(v, 4) + 0.0 for name, v in figures.items()})

    def breaches(self, state: State, load: Mass) -> list[Breach]:
        if (now := self.condition(state, load)) is None:
            weight = state.mass.weight + load.weight
            side, limit = (1, self.heaviest) if weight > self.heaviest else (-1, self.lightest)
            return [Breach("displacement", side, weight, limit)]
        found = [Breach("trim", 1 if now.trim > 0 else -1, abs(now.trim), now.max_trim)]
        # Without a positive GM she has no angle of heel to speak of.
        found += [Breach("heel", 1 if now.heel > 0 else -1, abs(now.heel), now.max_heel)] * (now.gm > 0)
        if now.max_draught is not None:
            found.append(Breach("draught", 1, max(now.draught_aft, now.draught_fore), now.max_draught))
        found = [breach for breach in found if breach.value > breach.limit + TOLERANCE]
        return found + [Breach("gm", -1, now.gm, now.min_gm)] * (now.gm < now.min_gm - TOLERANCE or now.gm <= 0)

    def _supplies(self, supplies: Supplies) -> Mass:
        """Fuel and water fill their tanks evenly, and those tanks are always slack because they are in use."""
        ship, found = self.ship, Mass()
        for contents, tonnes in (("fuel", supplies.fuel), ("water", supplies.water)):
            tanks = [tank for tank in ship.tanks if not tank.ballast and tank.contents == contents and tonnes]
            room = sum(tank.capacity for tank in tanks)
            found = sum(
                (mass_at(tank, tonnes * tank.capacity / room, tank.free_surface_moment) for tank in tanks), found
            )
        if ship.stores:
            found += mass_at(ship.stores, supplies.stores)
        if ship.passengers:
            found += mass_at(ship.passengers, (supplies.passengers or 0) * ship.passengers.weight)
        return found
