"""The room that is left for a category between each two calls, and the next unit's least fare."""

from __future__ import annotations

import math
import time
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
from shapely import Polygon

from stowline.domain.base import UnitKey
from stowline.domain.plan import Plan
from stowline.domain.quote import Room, open_calls
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Cargo, Voyage
from stowline.stowage.linear import Programme
from stowline.stowage.problem import Hold, Lot, Problem, Stow, pose
from stowline.stowage.results.reasons.empty_ship import EmptyShip
from stowline.stowage.results.reasons.remedies import Remedies
from stowline.stowage.results.reasons.wording import Why
from stowline.stowage.results.spare import Spare
from stowline.stowage.rules.parking import Parking
from stowline.stowage.selling.floor import Floor
from stowline.stowage.selling.prices import BidPrices
from stowline.stowage.selling.trials import (
    Effort,
    carried,
    may_rearrange,
    on_standby,
    only,
    owed,
    with_bookings,
    with_lots,
)
from stowline.stowage.solving import Options, Run

SMALL = 400
"""Units that she could hold, times pairs of calls. So small a ship is rearranged even for a quick answer."""
SMALL_STEPS = 400
"""Of that search. Steps and not seconds, so that a clerk who asks twice gets the same answer."""
MOST_UNITS = 10_000
"""Room is counted no further, however small the category."""


class Capacity:
    def __init__(self, ship: Ship, voyage: Voyage, plan: Plan, category: str, effort: Effort) -> None:
        self._plan, self._effort, self._aboard = plan, effort, carried(plan)
        usual = next(each for each in voyage.categories if each.id == category)
        area = (usual.length + 2 * usual.end_clearance) * (usual.width + 2 * usual.side_clearance)
        self._most = min(int(sum(Polygon(deck.outline).area for deck in ship.decks) / area) + 1, MOST_UNITS)
        calls = open_calls(voyage)
        # No id can hold a control character, so these are nobody's.
        self._probes = [
            Booking.model_construct(
                id=f"\t{load.id}\t{off.id}",
                category=category,
                load=load.id,
                discharge=off.id,
                count=self._most,
                revenue=max(usual.revenue, 1.0),
            )
            for load, off in combinations(voyage.calls, 2)
            if load.id in calls
        ]
        self._problem = pose(ship, with_bookings(voyage, *self._probes), plan)
        self._names = {probe.id for probe in self._probes}

    def rooms(self, *, thorough: bool) -> list[Room]:
        """Gaps are counted as the plan stands. With `thorough`, each pair of calls also gets a search."""
        if not self._probes:
            return []
        fits = self._in_gaps()
        is_small = self._most * len(self._probes) <= SMALL and len(self._aboard) * len(self._probes) <= SMALL
        if (thorough or is_small) and may_rearrange(self._problem):
            effort = self._effort if thorough else replace(self._effort, work_limit=SMALL_STEPS)
            fits = self._rearranged(fits, effort)
        return self._priced(fits)

    def _beside_the_plan(self, counts: dict[str, int]) -> Problem:
        """The planned units must go, and so many of each probe may."""

        def kept(lot: Lot) -> Lot:
            is_probe = lot.booking in self._names
            return replace(lot, units=lot.units[: counts.get(lot.booking, 0)]) if is_probe else only(lot, self._aboard)

        return with_lots(self._problem, kept)

    def _in_gaps(self) -> dict[str, int]:
        problem = self._beside_the_plan(dict.fromkeys(self._names, self._most))
        run = Run(problem, Options(previous=self._plan, work_limit=1, threads=1), time.monotonic())
        lots = [index for index, lot in enumerate(problem.lots) if lot.booking in self._names]
        fits = Counter[str]()
        for lot, stow in run.fillings(lots):
            name = problem.lots[lot].booking
            fits[name] = max(fits[name], _within_limits(problem, stow, lot))
        return {name: fits[name] for name in self._names}

    def _rearranged(self, fits: dict[str, int], effort: Effort) -> dict[str, int]:
        floor, lots = Floor(self._problem), self._problem.lots
        planned = dict(self._planned())
        for index in self._probe_lots():
            name = lots[index].booking
            if (most := floor.most(index, planned)) > fits[name]:
                problem = self._beside_the_plan({name: most})
                found = effort.search(problem, self._plan, 1 / len(fits))
                if not owed(problem, found) and len(found.violations) <= len(self._plan.violations):
                    fits[name] = max(fits[name], sum(booking == name for booking, _ in carried(found)))
        return fits

    def _planned(self) -> Counter[int]:
        lots = enumerate(self._problem.lots)
        return Counter(
            i for i, lot in lots if lot.hold != Hold.ABOARD for n in lot.units if (lot.booking, n) in self._aboard
        )

    def _probe_lots(self) -> list[int]:
        return [index for index, lot in enumerate(self._problem.lots) if lot.booking in self._names]

    def _priced(self, fits: dict[str, int]) -> list[Room]:
        problem, lots, planned = self._problem, self._problem.lots, self._planned()
        remedies, prices = Remedies(problem, planned), BidPrices(problem)
        empty = EmptyShip(Parking(problem), [lots[index].cargo for index in planned])
        optional = {i for i, lot in enumerate(lots) if lot.hold != Hold.ABOARD and not lot.must_go} - {
            *self._probe_lots()
        }
        roomy = {lots[i].cargo.load for i in self._probe_lots() if fits[lots[i].booking] and _legs(lots[i]) == 1}
        rooms = []
        for index in self._probe_lots():
            lot, fare, aboard, estimated = lots[index], None, self._aboard, None
            if fits[lot.booking]:
                fare = self._best_standby(lot.cargo)
            elif (rival := next(remedies.rivals(lot.cargo), None)) is not None:
                fare = max(lots[rival].cargo.revenue + self._effort.move_price, 0.0)
            elif may_rearrange(problem) and not isinstance(decks := empty.decks_for(lot), Why):
                fare = self._by_floor(lot, {deck.id for deck in decks}, roomy)
                estimated = fare is not None or None
            if fare is not None:
                fare = math.ceil(100 * (fare + prices.beyond(fare, {index: 1}, aboard, optional))) / 100
            probe = lot.cargo.booking
            rooms.append(
                Room(
                    category=probe.category,
                    load=probe.load,
                    discharge=probe.discharge,
                    fit=fits[probe.id],
                    least_fare=fare,
                    estimated=estimated,
                )
            )
        return rooms

    def _best_standby(self, cargo: Cargo) -> float:
        """The fare of a like unit that waits for the same room, or 0."""
        waiting = (self._problem.cargo[name] for name in on_standby(self._plan) if name in self._problem.cargo)
        return max([0.0, *(each.revenue for each in waiting if each.size_and_calls == cargo.size_and_calls)])

    def _by_floor(self, lot: Lot, decks: set[str], roomy: set[int]) -> float | None:
        """The fares of the cheapest optional cargo that covers its slot, on the legs that have no room for it."""
        cargo, total = lot.cargo, 0.0
        optional = {
            each.booking: each.cargo for each in self._problem.lots if each.hold == Hold.FREE and not each.must_go
        }
        legs = range(cargo.load, cargo.discharge)
        hosts = {deck.above for deck in self._problem.ship.decks}
        taken: set[UnitKey] = set()
        for leg in [leg for leg in legs if leg not in roomy] or legs:
            placed = [at for at in self._plan.legs[leg].placements if at.deck in decks and at.booking in optional]
            # Lower cargo may stand under a panel.
            here = [at.key for at in placed if at.deck not in hosts or optional[at.booking].height >= cargo.height]
            needed = cargo.slot_area - sum(optional[unit[0]].slot_area for unit in taken.intersection(here))
            for unit in sorted(set(here) - taken, key=lambda u: (optional[u[0]].revenue / optional[u[0]].slot_area, u)):
                if needed <= 0:
                    break
                taken.add(unit)
                needed -= optional[unit[0]].slot_area
                total += optional[unit[0]].revenue + self._effort.move_price
            if needed > 0:
                return None
        return max(total, 0.0)


def _legs(lot: Lot) -> int:
    return lot.cargo.discharge - lot.cargo.load


def _within_limits(problem: Problem, stow: Stow, lot: int) -> int:
    """The most of a lot's places that can be taken within the limits on weight and stability."""
    places = [at for at in stow.units if at.lot == lot]
    if not places:
        return 0
    spare = Spare(problem, Stow([at for at in stow.units if at.lot != lot], stow.levels))
    loads, most = spare.taken_by(places), spare.left.clip(0) + 1e-6
    if (loads.sum(axis=0) <= most).all():
        return len(places)
    programme = Programme()
    taken = [programme.variable(gain=1.0) for _ in places]
    for row in np.flatnonzero(loads.clip(0).sum(axis=0) > most):
        programme.at_most(dict(zip(taken, loads[:, row].tolist(), strict=True)), most[row])
    return round(sum(programme.solve({"limits/totalnodes": 1}, quick=True).values or []))
