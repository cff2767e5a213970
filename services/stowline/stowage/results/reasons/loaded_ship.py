"""What keeps a unit ashore that the empty ship could take: the limit that one more would break."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator

import numpy as np

from stowline.domain import segregation
from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import GIVE, Floats, Mask
from stowline.stowage.problem import CEU, Lot, Stow
from stowline.stowage.results.reasons.empty_ship import EmptyShip
from stowline.stowage.results.reasons.free_floor import FreeFloor
from stowline.stowage.results.reasons.gaps import Gaps
from stowline.stowage.results.reasons.load_limits import LoadLimits
from stowline.stowage.results.reasons.wording import Refusal, Why, listed, passage, refusal, slot
from stowline.stowage.rules.refusals import figure

PLACE_FOUND = 7
"""The stage of a unit that has a place within every limit."""


class LoadedShip:
    def __init__(self, empty: EmptyShip, stow: Stow, what: str) -> None:
        """`what` names the stow's cargo in sentences."""
        self.empty, self.parking, self.problem, self.what = empty, empty.parking, empty.problem, what
        self.table = table = Table(self.problem, stow.units)
        self.level = table.levels(stow.levels)
        self.free_floor = FreeFloor(self.parking, table, stow.levels)
        self.limits = LoadLimits(table, self.level, stow.levels)
        self.dangerous = [i for i, unit in enumerate(stow.units) if table.cargo(i).booking.dangerous_goods]
        self._crossed: dict[Hashable, bool] = {}

    def why(self, lot: Lot, decks: list[Deck]) -> Why:
        cargo = lot.cargo
        if why := self.limits.over_cargo_weight(cargo):
            return why
        whole_deck = [self.limits.over_deck_limits(deck, cargo) for deck in decks]
        if all(whole_deck):
            return max(filter(None, whole_deck)).why
        refusals = []
        for deck, limit in zip(decks, whole_deck, strict=True):
            for level, free in self.free_floor.gaps(deck, lot):
                refusals.append(limit or next(self._at_places(deck, level, free, cargo)))
                if refusals[-1].rank[0] == PLACE_FOUND:
                    return refusals[-1].why
        return max(refusals).why if refusals else self._no_space(lot, decks)

    def _no_space(self, lot: Lot, decks: list[Deck]) -> Why:
        cargo, when = lot.cargo, passage(self.problem, lot.cargo.load, lot.cargo.discharge)
        if (pin := lot.pin) and pin.x is not None and pin.y is not None:
            place = f"x {figure(pin.x)}, y {figure(pin.y)} on deck {pin.deck}"
            return Why("no_space", f"It is pinned to {place}, which is not free for a slot of {slot(cargo)} {when}")
        tags = " and ".join(sorted(cargo.tags.intersection(self.problem.fire.designated)))
        if tags and any(self.free_floor.outside_its_areas(deck, cargo) for deck in decks):
            detail = f"It must stand in an area for {tags} cargo, and no place of {slot(cargo)} is free in one {when}"
            return Why("fire_rule", detail)
        share = self.free_floor.share_taken(decks, cargo)
        taken = f"{self.what} takes {share:.0%} of the floor there"
        return Why("no_space", f"No place of {slot(cargo)} is free {when} on {listed(decks)}; {taken}")

    def _at_places(self, deck: Deck, level: float, free: Gaps, cargo: Cargo) -> Iterator[Refusal]:
        x, y = free.places(cargo.slot_length)
        free_there = f"The floor that is free for it on deck {deck.id}"
        if not (fine := self.free_floor.leaves_walkways(deck, cargo, x)).any():
            every = figure(self.problem.fire.walkway_every or 0)
            yield refusal(1, "fire_rule", f"{free_there} is needed for the walkway that must cross every {every} m")
        for other in self.dangerous if cargo.booking.dangerous_goods else []:
            apart, sentence = self._apart(deck, cargo, x, y, other)
            if not (fine := fine & apart).any():
                yield refusal(4, "dangerous_goods", sentence)
        if why := self.limits.over_stability(deck, level, cargo, x[fine], y[fine]):
            yield Refusal((5, 0), why)
        yield Refusal((PLACE_FOUND, 0), self._passed_over(deck, free, cargo, x[fine], y[fine]))

    def _apart(self, deck: Deck, cargo: Cargo, x: Floats, y: Floats, i: int) -> tuple[Mask, str]:
        table, ship = self.table, self.problem.ship
        other, its_deck = table.cargo(i).booking, ship.decks[table.deck[i]]
        needed = segregation.separation(ship, cargo.booking, deck, other, its_deck)
        if needed is None or table.end[i] <= cargo.load or cargo.discharge <= table.first[i]:
            return np.ones(len(x), dtype=bool), ""
        x0, y0, x1, y1 = table.bodies[i]
        along, across = np.maximum(x0 - x, x - x1) - cargo.length / 2, np.maximum(y0 - y, y - y1) - cargo.width / 2
        own, its = ("/".join(segregation.classes(booking)) for booking in (cargo.booking, other))
        ways = zip(needed, ("fore-and-aft", "athwartships"), strict=True)
        distance = " or ".join(f"{figure(metres)} m {way}" for metres, way in ways if metres < math.inf)
        theirs = f"class {its} ({other.id}, deck {its_deck.id})"
        sentence = f"Class {own} must keep {distance} from {theirs}, and no free place on deck {deck.id} is that far"
        sentence = sentence if distance else f"Class {own} on deck {deck.id} may not share a leg with {theirs}"
        return (along + 2 * GIVE >= needed[0]) | (across + 2 * GIVE >= needed[1]), sentence

    def _passed_over(self, deck: Deck, free: Gaps, cargo: Cargo, x: Floats, y: Floats) -> Why:
        """There is floor for it within every limit, so what remains is the way there and its cost."""
        rules, fare = self.problem.voyage.rules, figure(cargo.revenue)
        place = f"A place of {slot(cargo)} is free on deck {deck.id}"
        if rules.driving == "steered":
            place = f"Floor of {slot(cargo)} is left on deck {deck.id}"
        optional = not cargo.booking.contracted
        if optional and self.problem.approved_leg(cargo):
            return Why("no_space", f"{place}, but has no mark")
        if optional and rules.route_cost and (cost := self._least_driving(cargo, x, y)) >= cargo.revenue:
            return Why("not_worth_it", f"Its fare is {fare}; driving it to a free place costs {figure(cost)} or more")
        if not self._others_cross(cargo):
            if not self.empty.has_way(free, deck, cargo):
                return Why("no_space", f"{place}, but no way from the quay to it is wide and high enough")
            if rules.driving == "steered":
                # Only a sliding way has been looked for, so it is not known that the unit could be driven there.
                costs = optional and (rules.route_cost or self.problem.ship.tanks)
                fee = f" for less than its fare of {fare}" if costs else ""
                fee += f" with at most {figure(cargo.max_astern)} m astern" if cargo.max_astern < math.inf else ""
                return Why("no_space", f"{place}, but the search found no way to steer the unit into it{fee}")
            if optional and (rules.route_cost or self.problem.ship.tanks):
                return Why("not_worth_it", f"{place}, but its fare of {fare} does not cover the driving and ballast")
            return Why("no_space", f"{place}, but the search ended before it had fitted the unit in")
        if optional and rules.may_shift and rules.shift_cost:
            shifts = f"shifting other cargo at {figure(rules.shift_cost)} a unit"
            return Why("not_worth_it", f"{place}, but its fare of {fare} does not pay for {shifts}")
        when = passage(self.problem, cargo.load, cargo.discharge)
        return Why(
            "no_space", f"{place}, but {when} it would be boxed in there, or block other cargo's way to the quay"
        )

    def _least_driving(self, cargo: Cargo, x: Floats, y: Floats) -> float:
        sills = [ramp.to for ramp in self.problem.ship.ramps if ramp.from_ is None]
        metres = min(float(np.hypot(x - sill.x, y - sill.y).min()) for sill in sills) - cargo.length / 2
        return 2 * max(metres, 0.0) * self.problem.voyage.rules.route_cost * cargo.slot_area / CEU

    def _others_cross(self, cargo: Cargo) -> bool:
        """Whether any unit stays through a call at which this one moves, or moves while this one stays."""
        table, trade = self.table, (cargo.load, cargo.discharge)
        if trade not in self._crossed:
            stays = table.standing(cargo.load, loading=True) | table.standing(cargo.discharge, loading=False)
            calls = range(cargo.load + 1, cargo.discharge)
            moves = any(table.moving(call, loading=way).any() for call in calls for way in (True, False))
            self._crossed[trade] = bool(stays.any()) or moves
        return self._crossed[trade]
