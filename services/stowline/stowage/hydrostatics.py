"""How a ship floats, from her own tables, at small angles of trim and heel."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from stowline.domain.hydrostatics import Centre, Supplies, Tank
from stowline.domain.plan import Condition, Station
from stowline.domain.ship import Ship
from stowline.domain.tanks import consumables
from stowline.domain.voyage import Voyage
from stowline.stowage.girder import Floats, Girder, aft_of
from stowline.stowage.waterlines import Waterlines

PRESSED_UP = 0.98
"""A ballast tank this full has no free surface."""
USUAL_TRIM = 0.015
"""Of the length between perpendiculars: the greatest trim, if the ship gives none."""
TOLERANCE = 5e-4
"""Metres or degrees."""
NEAR_TARGET = 0.01
"""Degrees beyond `target_heel` that are not worth another turn of the pumps."""
STRENGTH_TOLERANCE = 1e-4
"""Of a limit."""
SHEAR, HOGGING, SAGGING = 2, 1, -1
"""The sides of a breach of strength. Shear has either sign."""


@dataclass(frozen=True, slots=True)
class Mass:
    """Tonnes, their moments (t m) about x = 0, y = 0 and the keel, and the moment of their free surfaces."""

    weight: float = 0.0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    slack: float = 0.0
    aft: Floats | float = field(default=0.0, compare=False)
    """For a ship with strength tables, its tonnes aft of each station and their moment about it: see `girder`."""

    def __add__(self, more: Mass) -> Mass:
        moments = self.x + more.x, self.y + more.y, self.z + more.z
        return Mass(self.weight + more.weight, *moments, self.slack + more.slack, self.aft + more.aft)

    def __mul__(self, k: float) -> Mass:
        return Mass(k * self.weight, k * self.x, k * self.y, k * self.z, k * self.slack, k * self.aft)


class State(NamedTuple):
    """One end of a leg. `mass` is all but cargo, ballast and the panels' moment about the keel."""

    name: str
    call: str
    mass: Mass
    max_draught: float | None
    table: Waterlines
    """For the water at that call."""

    def gm(self, load: Mass) -> float:
        """Corrected for free surfaces. `load` is cargo, ballast and the panels' moment about the keel."""
        total = self.mass + load
        return self.table.at(total.weight).km - (total.z + total.slack) / total.weight

    def stiffness(self, ballast: Mass, weight: Floats, z: Floats) -> Floats:
        """Displacement times GM, with each of some loads: a roll moment over this is the tangent of her heel."""
        alone = self.mass + ballast
        displacement = alone.weight + weight
        return displacement * self.table.km(displacement) - (alone.z + alone.slack + z)


class Breach(NamedTuple):
    """`side` tells the two ways of breaking one rule apart: port or stern or too much is 1."""

    code: str
    side: int
    value: float
    limit: float
    station: int | None = None
    """An index of the ship's strength limits."""

    @property
    def kind(self) -> tuple[str, int, int | None]:
        return self.code, self.side, self.station

    @property
    def size(self) -> float:
        """Metres or degrees, or a share of a strength limit."""
        return abs(self.value - self.limit) / (1 if self.station is None else self.limit)


class Hull:
    """A ship that has hydrostatics. With `curves`, her strength is worked from end to end and not only at stations."""

    def __init__(self, ship: Ship, *, curves: bool = False) -> None:
        self.ship = ship
        self._tables: dict[float, Waterlines] = {}
        self._slopes: dict[tuple[float, Mass], tuple[Floats, Floats]] = {}
        self.aft, self.fore = ship.ends
        self.max_trim = ship.stability.max_trim or USUAL_TRIM * (self.fore - self.aft)
        self.tanks = {tank.id: tank for tank in ship.tanks if tank.ballast}
        self.girder = Girder(ship, ship.strength, curves=curves) if ship.strength else None
        self.tonne_in = {tank.id: self._at(tank, tank.length) for tank in ship.tanks}
        light, blocks = ship.lightship, self.girder.lightship if self.girder else 0.0
        self._light = Mass(1, light.lcg, light.tcg, light.vcg) * light.weight + Mass(aft=blocks)
        for panel in (panel for deck in ship.decks for panel in deck.panels):
            shape = Polygon(panel.outline)
            middle, length = shape.centroid, shape.bounds[2] - shape.bounds[0]
            self._light += Mass(1, middle.x, middle.y, aft=self.spread(1, middle.x, length)) * panel.weight

    def spread(self, tonnes: float, centre: float, length: float) -> Floats | float:
        """`Mass.aft` of tonnes that lie evenly over a length."""
        return tonnes * aft_of(self.girder.stations, centre, length) if self.girder else 0.0

    def _at(self, centre: Centre, length: float | None = None) -> Mass:
        return Mass(1, centre.lcg, centre.tcg, centre.vcg, aft=self.spread(1, centre.lcg, length or 0.0))

    def table(self, density: float | None = None) -> Waterlines:
        """By default, for the water that her booklet assumes."""
        density = density or self.ship.water_density
        if density not in self._tables:
            self._tables[density] = Waterlines(self.ship, density)
        return self._tables[density]

    def states(self, voyage: Voyage, leg: int) -> tuple[State, State]:
        fuel, water = consumables(self.ship, voyage, leg, "fuel"), consumables(self.ship, voyage, leg, "water")

        def state(name: str, end: int) -> State:
            call = voyage.calls[leg + end]
            deepest = min(filter(None, (self.ship.max_draught, call.max_draught)), default=None)
            supplies = self._supplies(voyage.supplies(leg)[end], fuel[end] | water[end])
            return State(name, call.id, self._light + supplies, deepest, self.table(call.water_density))

        return state("departure", 0), state("arrival", 1)

    def ballast(self, tonnes: dict[str, float]) -> Mass:
        tanks = [(self.tanks[name], held) for name, held in tonnes.items()]
        return sum((self._in(tank, held, 0 < held < PRESSED_UP * tank.capacity) for tank, held in tanks), Mass())

    def _in(self, tank: Tank, tonnes: float, slack: bool) -> Mass:
        return self.tonne_in[tank.id] * tonnes + Mass(slack=tank.free_surface_moment * slack)

    def buoyancy(self, table: Waterlines, weight: float, moment: float) -> Floats:
        """As `Mass.aft`, at a displacement in the table and its moment about x = 0."""
        if self.girder is None:
            return np.zeros((2, 0))
        line = table.at(weight)
        slope = (moment - weight * line.lcb) / (100 * line.mct * (self.fore - self.aft))
        return self.girder.buoyancy(weight, moment, line.draught - slope * line.lcf, slope)

    def at_same_trim(self, table: Waterlines, total: Mass, weight: float) -> float:
        """The moment about x = 0 that gives another displacement her trim, or the greatest trim if hers is more."""
        now, then = table.at(total.weight), table.at(weight)
        trim = (total.weight * now.lcb - total.x) / (100 * now.mct)
        return weight * then.lcb - 100 * then.mct * min(max(trim, -self.max_trim), self.max_trim)

    def buoyancy_slopes(self, table: Waterlines, total: Mass) -> tuple[Floats, Floats]:
        """How `buoyancy` changes with each tonne of displacement, and with each t m of its moment."""
        if (key := (table.density, total)) in self._slopes:
            return self._slopes[key]
        weight = table.within(total.weight)
        moment, line = self.at_same_trim(table, total, weight), table.at(weight)
        low, high, turn = table.within(0.995 * weight), table.within(1.005 * weight), line.mct
        ahead, astern = (self.buoyancy(table, weight, moment + more) for more in (turn, -turn))
        lighter, heavier = (self.buoyancy(table, w, moment + (w - weight) * line.lcf) for w in (low, high))
        per_moment = (ahead - astern) / (2 * turn)
        self._slopes[key] = (heavier - lighter) / (high - low) - line.lcf * per_moment, per_moment
        return self._slopes[key]

    def strength(self, state: State, load: Mass) -> list[Station]:
        """At the stations, and then at the points of the curves. There are none outside the table."""
        total = state.mass + load
        if self.girder is None or not state.table.reaches(total.weight):
            return []
        forces = (total.aft - self.buoyancy(state.table, total.weight, total.x)).round(2) + 0.0
        found = zip(self.girder.stations.round(3).tolist(), *forces.tolist(), strict=True)
        stations = [Station(x=x, shear=shear, moment=moment) for x, shear, moment in found]
        for station, most in zip(stations, self.girder.limits, strict=False):
            station.x = most.x
            station.max_shear, station.max_hogging, station.max_sagging = most.shear, most.hogging, most.sagging
        return stations

    def condition(self, state: State, load: Mass) -> Condition | None:
        """`load` is cargo, ballast and the panels' moment about the keel. None if the table does not reach."""
        total = state.mass + load
        if not state.table.reaches(total.weight):
            return None
        line, length = state.table.at(total.weight), self.fore - self.aft
        trim = (total.weight * line.lcb - total.x) / (100 * line.mct)
        gm = state.gm(load)
        figures = {
            "water_density": state.table.density,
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

    def limits(self, state: State, load: Mass) -> list[Breach]:
        """Every limit with the figure that it bounds, broken or not. Outside the table, only the displacement."""
        total, table = state.mass + load, state.table
        side, end = (1, table.heaviest) if total.weight >= table.lightest else (-1, table.lightest)
        found = [Breach("displacement", side, total.weight, end)]
        if (now := self.condition(state, load)) is None:
            return found
        found.append(Breach("trim", 1 if now.trim > 0 else -1, abs(now.trim), now.max_trim))
        # Without a positive GM she has no angle of heel to speak of.
        found += [Breach("heel", 1 if now.heel > 0 else -1, abs(now.heel), now.max_heel)] * (now.gm > 0)
        if now.max_draught is not None:
            found.append(Breach("draught", 1, max(now.draught_aft, now.draught_fore), now.max_draught))
        found.append(Breach("gm", -1, now.gm, now.min_gm))
        if self.girder:
            shear, moment = (total.aft - self.buoyancy(table, total.weight, total.x)).tolist()
            for at, most in enumerate(self.girder.limits):
                bending = (HOGGING, most.hogging) if moment[at] > 0 else (SAGGING, most.sagging)
                found.append(Breach("strength", bending[0], abs(moment[at]), bending[1], at))
                found.append(Breach("strength", SHEAR if shear[at] > 0 else -SHEAR, abs(shear[at]), most.shear, at))
        return found

    def breaches(self, state: State, load: Mass) -> list[Breach]:
        return [limit for limit in self.limits(state, load) if _broken(limit)]

    def off_upright(self, state: State, load: Mass) -> float:
        """The degrees by which her heel is beyond `target_heel`. Without a positive GM she has no angle of heel."""
        now = self.condition(state, load)
        return max(abs(now.heel) - self.ship.stability.target_heel, 0.0) if now and now.gm > 0 else 0.0

    def _supplies(self, supplies: Supplies, tanks: dict[str, float]) -> Mass:
        """Tanks of fuel and water are always slack, because they are in use."""
        ship = self.ship
        found = sum((self._in(tank, tanks[tank.id], slack=True) for tank in ship.tanks if tanks.get(tank.id)), Mass())
        if ship.stores:
            found += self._at(ship.stores) * supplies.stores
        if ship.passengers:
            found += self._at(ship.passengers) * ((supplies.passengers or 0) * ship.passengers.weight)
        return found


def _broken(limit: Breach) -> bool:
    if limit.code == "displacement":
        return limit.side * (limit.value - limit.limit) > 0
    if limit.code == "gm":
        return limit.value < limit.limit - TOLERANCE or limit.value <= 0
    return limit.value > limit.limit + (TOLERANCE if limit.station is None else STRENGTH_TOLERANCE * limit.limit)
