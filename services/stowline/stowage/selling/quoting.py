"""A quote: the best plan with a booking, against the best plan without it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

from stowline.domain.base import UnitKey
from stowline.domain.plan import Plan, UnitRef
from stowline.domain.quote import Costs, Quote, QuotedStow
from stowline.domain.reading import parse, require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Voyage
from stowline.stowage.objective import Worth, disturbed, worth
from stowline.stowage.problem import Hold, Lot, Problem, Stow, pose
from stowline.stowage.problem.previous import changes, levels_of, places_in
from stowline.stowage.results.lists import lists_for
from stowline.stowage.results.reasons import left_behind
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.selling.floor import Floor
from stowline.stowage.selling.prices import BidPrices
from stowline.stowage.selling.trials import (
    Effort,
    against,
    carried,
    counted,
    may_rearrange,
    on_standby,
    only,
    owed,
    planners_price,
    with_bookings,
    with_lots,
)
from stowline.stowage.work.reversing import reversing

FEW = 4
"""So few units get a shorter search for room, since the desk asks for them one after another."""
FEW_SHARE = 0.4
"""Of the time limit, for that shorter search."""
MOST_AWKWARD = 0.8
"""Of a fare. Beyond this hardly any fare would pay, and awkward moves are priced at the category's fare instead."""


class Enquiry:
    def __init__(self, ship: Ship, voyage: Voyage, plan: Plan, booking: Booking, effort: Effort) -> None:
        self._voyage, self._plan, self._booking = voyage, plan, booking
        usual = next((each.revenue for each in voyage.categories if each.id == booking.category), 0.0)
        # The answer must not depend on the fare that the customer offers.
        asked = booking.model_copy(update={"contracted": False, "cancelled": False, "revenue": max(usual, 1.0)})
        trial = parse(Voyage, dict(with_bookings(voyage, asked)), "the quote")
        require_consistent(ship, trial)
        self._problem = problem = pose(ship, trial, plan)
        self._bare = pose(ship, with_bookings(trial, asked.model_copy(update={"cancelled": True})), plan)
        self._effort = replace(effort, move_price=planners_price(self._bare, effort.move_price))
        # Only a contract gets a place on an approved leg.
        self._is_heard = booking.contracted or not problem.approved_leg(problem.cargo[booking.id])
        self._own = [i for i, lot in enumerate(problem.lots) if lot.booking == booking.id and lot.hold != Hold.ABOARD]
        self._units = [(booking.id, n) for i in self._own for n in problem.lots[i].units]
        self._others = {(lot.booking, n) for lot in self._bare.lots for n in lot.units}

    def answer(self) -> tuple[Quote, QuotedStow | None]:
        """The quote, and the stow that it found. There is no stow if an ordinary repair would find one as good."""
        booking, problem = self._booking, self._problem
        found = self._best_with()
        without = self._best_without(found)
        aboard, otherwise = carried(found), carried(without)
        planned = carried(self._as_it_is if booking.count else self._plan)
        displaced = sorted((otherwise & planned & self._others) - aboard)
        gained = sorted((aboard & self._others) - otherwise - planned)
        costs = self._costs(found, without, displaced, gained)
        stow = Stow(places_in(problem, found, any_shifts=True), levels_of(problem, found))
        fit, lost = counted(aboard)[booking.id], max(costs.total, 0.0)
        quote = Quote(
            booking=booking.id,
            asked=booking.count,
            fit=fit,
            displaced=_refs(displaced),
            gained=_refs(gained),
            moved=sum(unit.booking != booking.id for unit in changes(self._plan, found).moved) if fit else 0,
            costs=costs,
            lost_revenue=round(lost, 2),
            least_fare=math.ceil(round(100 * lost / fit, 6)) / 100 if fit else None,
            left_behind=[left for left in left_behind(self._with(booking.count), stow) if left.booking == booking.id]
            if fit < booking.count
            else [],
            replaces=self._replaces,
            plan_version=self._plan.version,
            state_version=self._voyage.state_version,
        )
        is_tight = quote.moved or displaced or fit < booking.count or found.left_behind
        return quote, QuotedStow(booking.id, found, quote.least_fare or 0.0) if self._fit(found) and is_tight else None

    @cached_property
    def _replaces(self) -> int | None:
        live = (each for each in self._voyage.bookings if each.id == self._booking.id and not each.cancelled)
        return next((each.count for each in live), None)

    def _best_with(self) -> Plan:
        """The booking goes after all contracted cargo, and before all optional cargo."""
        effort, plan, wanted = self._effort, self._plan, len(self._units)
        if wanted > FEW:
            wanted = self._at_most
        found = effort.repair(self._with(wanted), plan)
        if self._fit(found) and owed(self._bare, found) and owed(self._bare, found) > owed(self._bare, self._as_it_is):
            found = self._as_it_is  # The search cannot tell a contract from a quote, and has traded one for several.
        if not self._is_heard:
            return found
        share = FEW_SHARE if wanted <= FEW else 1.0
        if self._fit(found) < wanted and self._fit(found) < self._at_most:
            return self._rearranged(found, self._firm(found), share)
        is_roomy = not self._has_standby(plan) and may_rearrange(self._problem)
        if is_roomy and self._fit(found) and (kept := carried(plan)) - carried(found) - self._own_units(plan):
            return self._rearranged(found, kept, share)
        return found

    def _rearranged(self, found: Plan, kept: set[UnitKey], share: float) -> Plan:
        """The better of `found`, and what a search for room beside the kept units leads to."""
        room = set(self._units[: self._at_most])

        def beside(lot: Lot) -> Lot:
            return replace(only(lot, room), asked=False) if lot.booking == self._booking.id else only(lot, kept)

        packed = self._effort.search(problem := with_lots(self._problem, beside), found, share)
        if owed(problem, packed) or not self._fit(packed) or self._fit(packed) < self._fit(found):
            return found
        # The other cargo gets what is left.
        filled = self._effort.repair(self._with_units(carried(packed)), packed)
        return max(found, filled, key=lambda each: (self._worth(each)[:2], self._fit(each), self._worth(each)))

    def _best_without(self, found: Plan) -> Plan:
        """The best plan without the booking.

        It may start from `found`, so that gains which the search made on its way are not credited to the booking.
        """
        moved = changes(self._plan, found)
        disturbs = any(unit.booking != self._booking.id for unit in (*moved.added, *moved.moved, *moved.removed))
        if not self._booking.count:
            return self._plan
        if not (disturbs or self._has_standby(found)):
            return self._as_it_is
        if not self._fit(found):
            return found
        return max(self._as_it_is, self._effort.repair(self._bare, found), key=self._worth)

    @cached_property
    def _as_it_is(self) -> Plan:
        return self._effort.brought_up_to_date(self._bare, self._plan)

    def _costs(self, found: Plan, without: Plan, displaced: list[UnitKey], gained: list[UnitKey]) -> Costs:
        if not self._fit(found):
            return Costs()
        lots, cargo, aboard = self._problem.lots, self._problem.cargo, carried(found)
        compared = displaced, gained, carried(without) & self._others, aboard & self._others
        lost, won, before, after = (math.fsum(cargo[booking].revenue for booking, _ in units) for units in compared)
        fares = before - after
        sold = {i: sum((lots[i].booking, n) in aboard for n in lots[i].units) for i in self._own}
        optional = {i for i, lot in enumerate(lots) if lot.hold != Hold.ABOARD and not lot.must_go and i not in sold}
        now, otherwise = (disturbed(against(self._plan, each, self._others)) for each in (found, without))
        moves = self._effort.move_price * (now - otherwise)
        handling = self._worth(without).money - self._worth(found).money - fares - moves
        expected = BidPrices(self._problem).beyond(fares, sold, aboard, optional)
        # An own driver's awkward move costs a share of the very fare that is being worked out.
        if 0 < (share := self._awkward_share(found)) <= MOST_AWKWARD * (fit := self._fit(found)):
            handling -= share * cargo[self._booking.id].revenue
            handling += share * max(fares + handling + moves + expected, 0.0) / (fit - share)
        parts = {"displaced": lost, "gained": -won, "standby": fares - lost + won}
        parts |= {"handling": handling, "moves": moves, "expected": expected}
        return Costs(**{name: round(part, 2) + 0.0 for name, part in parts.items()})

    def _awkward_share(self, found: Plan) -> float:
        """How many of its own fares the booking's awkward moves cost."""
        problem, name = self._problem, self._booking.id
        if not found.awkward_cost or problem.cargo[name].moved_by != "driver":
            return 0.0
        fares = {other: replace(cargo, revenue=other == name) for other, cargo in problem.cargo.items()}
        lists = lists_for(encode(problem, Parameters()), found)
        return reversing(problem.ship, fares, lists)[1] * problem.voyage.rules.awkward_share

    def _worth(self, plan: Plan) -> Worth:
        """The plan's worth, with moves counted from the published plan, and without the quoted booking's own fares."""
        found = worth(self._problem.voyage, against(self._plan, plan, self._others), self._effort.move_price)
        return found._replace(money=found.money - self._fit(plan) * self._problem.cargo[self._booking.id].revenue)

    @cached_property
    def _at_most(self) -> int:
        """No plan has more of the booking beside the contracts."""
        lots, firm = self._problem.lots, self._firm(self._plan)
        counts = {
            i: sum((lot.booking, n) in firm for n in lot.units) for i, lot in enumerate(lots) if i not in self._own
        }
        floor = Floor(self._problem)
        return sum(floor.most(index, counts) for index in self._own)

    def _firm(self, plan: Plan) -> set[UnitKey]:
        """The contracted and pinned units that have a place in the plan."""
        must = {(lot.booking, n) for lot in self._bare.lots if lot.must_go for n in lot.units}
        return must & carried(plan)

    def _with(self, count: int) -> Problem:
        return self._with_units(set(self._units[:count]))

    def _with_units(self, units: set[UnitKey]) -> Problem:
        name = self._booking.id
        return with_lots(
            self._problem, lambda lot: replace(only(lot, units), asked=self._is_heard) if lot.booking == name else lot
        )

    def _own_units(self, plan: Plan) -> set[UnitKey]:
        return {unit for unit in carried(plan) if unit[0] == self._booking.id}

    def _fit(self, plan: Plan) -> int:
        """Of the units that are still to load."""
        return len(carried(plan).intersection(self._units))

    def _has_standby(self, plan: Plan) -> bool:
        return bool(on_standby(plan) - {self._booking.id})


def _refs(units: list[UnitKey]) -> list[UnitRef]:
    return [UnitRef(booking=booking, unit=n) for booking, n in units]
