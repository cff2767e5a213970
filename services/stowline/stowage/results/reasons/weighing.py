"""The limits on weights, moments and mean height, with one more unit aboard."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from stowline.domain.plan import Levels, Reason
from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import Floats
from stowline.stowage.results.reasons.wording import Refusal, Why, figure, passage, refusal
from stowline.stowage.rules.limits import Limit, Totals, greatest_gm, least_gm, linear_limits, roll, totals, trim
from stowline.stowage.rules.parking import levels_of


class Weighing:
    def __init__(self, table: Table, level: Floats, levels: list[Levels]) -> None:
        self.problem, self.ship = problem, ship = table.problem, table.problem.ship
        loads, room = table.loads(level), table.floors(level)[1] - table.height
        self.totals: list[Totals] = []
        self.on_deck: list[list[list[float]]] = []
        """By leg and deck: the units, their weight, and the sum of the room over them."""
        for leg in range(problem.legs):
            aboard = table.during(leg)
            weight, x, y, z = loads[:, aboard].sum(axis=1).tolist()
            self.totals.append(Totals(weight, x, y, z + totals(problem, [], levels[leg]).z))
            sums = [np.bincount(table.deck, aboard * each, len(ship.decks)) for each in (1, table.weight, room)]
            self.on_deck.append(np.transpose(sums).tolist())
        self.decks = table.decks
        self._rows: dict[tuple[int, int], tuple[list[Limit], Floats, Floats]] = {}

    def over_cargo_weight(self, cargo: Cargo) -> Why | None:
        leg = max(range(cargo.load, cargo.discharge), key=lambda leg: self.totals[leg].weight)
        aboard, most = self.totals[leg].weight, self.ship.max_cargo_weight
        if aboard + cargo.weight <= most + 1e-6:
            return None
        carries = f"the ship carries {figure(aboard)} t {passage(self.problem, leg, leg + 1)}"
        return Why("weight_limit", f"{figure(cargo.weight)} t; {carries}, and her limit is {figure(most)} t")

    def over_deck_limits(self, deck: Deck, cargo: Cargo) -> Refusal | None:
        least = self.problem.fire.min_average_headroom if self.problem.fire_deck(deck) else None
        for leg in range(cargo.load, cargo.discharge):
            units, weight, room = self.on_deck[leg][self.decks[deck.id]]
            if weight + cargo.weight > deck.max_weight + 1e-6:
                carries = f"deck {deck.id} carries {figure(weight)} t {passage(self.problem, leg, leg + 1)}"
                detail = f"{figure(cargo.weight)} t; {carries}, and its limit is {figure(deck.max_weight)} t"
                return refusal(3, "weight_limit", detail, deck.max_weight - weight)
            if least is not None:
                own = self.ship.headroom(deck, min(levels_of(deck), default=None)) - cargo.height
                if (mean := (room + own) / (units + 1)) < least - 1e-6:
                    falls = f"the average headroom on deck {deck.id} would be {math.floor(mean * 100) / 100:g} m"
                    detail = f"{figure(cargo.height)} m high; {falls}, and the fire rules need {figure(least)} m"
                    return refusal(2, "fire_rule", detail, mean)
        return None

    def over_stability(self, deck: Deck, level: float, cargo: Cargo, x: Floats, y: Floats) -> Why | None:
        """If it breaks a limit at every one of the places, the limit that it breaks at the best."""
        limits, arms, room = self._limits(cargo.load, cargo.discharge)
        z = np.full(len(x), self.ship.floor(deck, level) + cargo.vcg)
        adds = cargo.weight * np.array([np.ones(len(x)), x + cargo.lcg - cargo.length / 2, y, z])
        excess = arms @ adds - room[:, None]
        broken = excess > 1e-6
        if not broken.any(axis=0).all():
            return None
        row = int(broken.sum(axis=1).argmax())
        place = int(np.where(broken[row], excess[row], np.inf).argmin())
        limit, before = limits[row], self.totals[limits[row].leg]
        after = Totals(*(np.array([before.weight, before.x, before.y, before.z]) + adds[:, place]).tolist())
        where = f"{figure(cargo.weight)} t; at the best free place on deck {deck.id}"
        reason: Reason = "weight_limit" if limit.code in ("draught", "displacement") else "stability"
        return Why(reason, f"{where}, {self._breach(limit, after)} {passage(self.problem, limit.leg, limit.leg + 1)}")

    @cached_property
    def _all(self) -> list[Limit]:
        return [row for row in linear_limits(self.problem, self.totals) if math.isinf(row.price)]

    def _limits(self, first: int, end: int) -> tuple[list[Limit], Floats, Floats]:
        """The rows of these legs, their coefficients, and what is left of each. One that is broken may get no worse."""
        if (first, end) not in self._rows:
            limits = [row for row in self._all if first <= row.leg < end]
            arms = np.array([(row.weight, row.x, row.y, row.z) for row in limits])
            self._rows[first, end] = (
                limits,
                arms,
                np.array([max(-row.excess(self.totals[row.leg]), 0) for row in limits]),
            )
        return self._rows[first, end]

    def _breach(self, limit: Limit, after: Totals) -> str:
        ship, stability = self.ship, self.ship.stability
        if limit in roll(self.problem, limit.leg):
            return f"the roll moment would be {abs(after.y):,.0f} t m against {figure(stability.max_roll_moment)}"
        if limit in trim(self.problem, limit.leg):
            moment = abs(after.x - after.weight * ship.lightship.lcg)
            return f"the trim moment would be {moment:,.0f} t m against {figure(stability.max_trim_moment)}"
        weight = ship.lightship.weight + sum(panel.weight for deck in ship.decks for panel in deck.panels)
        gm = stability.km - (ship.lightship.weight * ship.lightship.vcg + after.z) / (weight + after.weight)
        if limit in least_gm(self.problem, limit.leg):
            return f"GM would be {gm:.3f} m against at least {figure(stability.min_gm)}"
        if limit in greatest_gm(self.problem, limit.leg):
            return f"GM would be {gm:.3f} m against at most {stability.max_gm:.3f}"
        what = "GM" if limit.code == "gm" else limit.code
        return f"with {figure(after.weight)} t of cargo the ship's tables would put her {what} past its limit"
