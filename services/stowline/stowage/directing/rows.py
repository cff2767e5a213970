"""The limits that an assignment must keep on every leg, as rows over its pairs of a unit and a mark.

Units that are aboard or started have fixed locations, so they count only in what is left of each limit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg
from stowline.domain.voyage import Cargo
from stowline.stowage.directing.marks import Mark
from stowline.stowage.girder import Floats
from stowline.stowage.hydrostatics import Hull
from stowline.stowage.milp.assignment import Pairs, Row
from stowline.stowage.problem import Problem, reported_cargo
from stowline.stowage.rules.limits import Limit, Totals, deck_weight, linear_limits
from stowline.stowage.rules.table_limits import upright_limits
from stowline.stowage.rules.totals import added_up, panel_moment, weighed_units
from stowline.stowage.search.params import DIRECTING


class _Stow(NamedTuple):
    """Units in places, as columns."""

    x: Floats
    y: Floats
    ahead: Floats
    """1 for a nose forward, and -1 for a nose aft."""
    floor: Floats
    headroom: Floats
    deck: Floats
    weight: Floats
    length: Floats
    height: Floats
    lcg: Floats
    vcg: Floats

    @property
    def loads(self) -> Floats:
        """Four rows: each unit's weight and its three moments."""
        along = self.x + (self.lcg - self.length / 2) * self.ahead
        return self.weight * np.stack([np.ones(len(along)), along, self.y, self.floor + self.vcg])


_PLACE = 6
_FIGURES = attrgetter(*_Stow._fields[_PLACE:])


class Rows:
    """`legs` are all of the voyage's, as the assignment's start has them."""

    def __init__(self, problem: Problem, legs: Sequence[Leg]) -> None:
        self._problem, self._legs = problem, legs
        self._reported, weighed = reported_cargo(problem.voyage, problem.cargo), weighed_units(problem)
        self._stows = {leg: self._stow(legs[leg]) for leg in problem.open_legs}
        self._totals = [Totals()] * problem.legs
        for leg, stow in self._stows.items():
            known = np.array([at.key in weighed for at in legs[leg].placements], dtype=float)
            self._totals[leg] = added_up(
                problem, stow.loads, stow.length, known, panel_moment(problem.ship, legs[leg].panels)
            )
        self._aims: list[Limit] = []
        if problem.ship.hydrostatics:
            side = max(abs(y) for deck in problem.ship.decks for _, y in deck.outline)
            self._aims = upright_limits(problem, self._totals, DIRECTING.heel / side)
        self._limits = linear_limits(problem, self._totals) + self._aims

    def over(
        self, pairs: Pairs, units: list[UnitKey], marks: list[Mark], places: Sequence[Leg], *, is_vetted: bool
    ) -> list[Row]:
        """`places` has every mark of the open legs. A start that `is_vetted` has passed the checker with these weights.

        A row from the ship's tables is a little stricter than the tables, so such a start may stay over it.
        """
        figures, found = self._figures(units)[:, pairs.unit], []
        for leg, marked in zip(self._problem.open_legs, places, strict=True):
            own = {at.key: at for at in marked.placements}
            aboard = np.array([mark in own for mark in marks])
            if aboard.any():
                here = Leg.model_construct(
                    panels=self._legs[leg].panels, placements=[own[m] for m in marks if m in own]
                )
                columns = np.zeros((_PLACE, len(marks)))
                columns[:, aboard] = self._places(here)
                stow = _Stow(*columns[:, pairs.mark], *figures)
                for adds, now, most, price in self._of_leg(leg, stow):
                    adds = adds * aboard[pairs.mark]
                    most = max(most, now) if is_vetted and price == math.inf else most
                    found.append(Row(adds, most - now + float(adds @ pairs.start) + 1e-7, price))
        return found

    def roll(self) -> float:
        """The moment by which she is furthest from upright on any leg, or 0 if that is not worth mending."""
        beyond = [(over, aim.y) for aim in self._aims if (over := aim.excess(self._totals[aim.leg])) > 0]
        if beyond:
            return math.copysign(*max(beyond))
        roll = max((self._totals[leg].y - self._upright(leg) for leg in self._stows), key=abs, default=0.0)
        return roll * (abs(roll) > DIRECTING.rolls[0][0] * self._problem.ship.stability.max_roll_moment)

    def _of_leg(self, leg: int, pairs: _Stow) -> Iterator[tuple[Floats, float, float, float]]:
        """For each limit: what each pair adds, what the start comes to, the most, and the price of more."""
        problem, stow, loads = self._problem, self._stows[leg], pairs.loads
        for limit in (*(each for each in self._limits if each.leg == leg), *self._preferences(leg)):
            yield limit.each(loads, pairs.length), limit.load(self._totals[leg]), limit.most, limit.price
        for index, deck in enumerate(problem.ship.decks):
            here, there = stow.deck == index, pairs.deck == index
            yield pairs.weight * there, float(stow.weight @ here), deck_weight(problem, deck, leg), math.inf
            if (least := problem.fire.min_average_headroom) and problem.fire_deck(deck):
                short = float((least - stow.headroom + stow.height) @ here)
                yield (least - pairs.headroom + pairs.height) * there, short, 0.0, math.inf
        if leg > problem.sailed:
            # Rule 14 at a later call starts from the cargo that stays aboard through it.
            arriving = {at.key for at in self._legs[leg - 1].placements}
            staying = float(stow.loads[2] @ np.array([at.key in arriving for at in self._legs[leg].placements], bool))
            most, (share, price) = problem.ship.stability.max_roll_moment or 1.0, DIRECTING.rolls[-1]
            yield from ((side * loads[2], side * staying, share * most, price / most) for side in (1, -1))

    def _preferences(self, leg: int) -> Iterator[Limit]:
        ship, upright = self._problem.ship, self._upright(leg)
        roll, trim = ship.stability.max_roll_moment or 1.0, ship.stability.max_trim_moment or 1.0
        for side in (1, -1):
            for share, price in DIRECTING.rolls:
                yield Limit("roll", leg, share * roll + side * upright, y=side, price=price / roll)
            share, price = DIRECTING.trim
            yield Limit("trim", leg, share * trim, weight=-side * ship.lightship.lcg, x=side, price=price / trim)

    def _upright(self, leg: int) -> float:
        """The cargo's roll moment that would make good the ship's own."""
        ship = self._problem.ship
        return -Hull(ship).states(self._problem.voyage, leg)[0].mass.y if ship.hydrostatics else 0.0

    def _stow(self, leg: Leg) -> _Stow:
        return _Stow(*self._places(leg), *self._figures([(at.booking, at.unit) for at in leg.placements]))

    def _figures(self, units: list[UnitKey]) -> Floats:
        cargo: list[Cargo] = [self._reported.get(unit) or self._problem.cargo[unit[0]] for unit in units]
        return np.reshape(list(map(_FIGURES, cargo)), (-1, len(_Stow._fields) - _PLACE)).T

    def _places(self, leg: Leg) -> Floats:
        ship = self._problem.ship
        decks = {deck.id: (ship.floor(deck), ship.headroom(deck), index) for index, deck in enumerate(ship.decks)}
        rows = [(at.x, at.y, 1 if at.facing == "fore" else -1, *decks[at.deck]) for at in leg.placements]
        found: NDArray[np.float64] = np.array(rows, dtype=float).reshape(-1, _PLACE).T
        for index, deck in enumerate(ship.decks):
            for panel in deck.panels:
                if level := leg.panels.get(panel.id):
                    on_it = (found[5] == index) & shapely.intersects_xy(shapely.Polygon(panel.outline), *found[:2])
                    found[3, on_it], found[4, on_it] = ship.floor(deck, level), ship.headroom(deck, level)
        return found
