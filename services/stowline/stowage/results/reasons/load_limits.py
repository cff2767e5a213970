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
from stowline.stowage.results.reasons.wording import Refusal, Why, passage, refusal
from stowline.stowage.rules.limits import Limit, Totals, deck_weight, greatest_gm, least_gm, linear_limits, roll, trim
from stowline.stowage.rules.refusals import figure, levels_of
from stowline.stowage.rules.totals import added_up, panel_moment, weighed_lots


class LoadLimits:
    def __init__(self, table: Table, level: Floats, levels: list[Levels]) -> None:
        self.problem, self.ship = problem, ship = table.problem, table.problem.ship
        loads, headroom = table.loads(level), table.floors(level)[1] - table.height
        weighed = np.isin(table.lot, weighed_lots(problem)).astype(float)
        self.totals: list[Totals] = []
        self.on_deck: list[list[list[float]]] = []
        """By leg and deck: the units, their weight, and the sum of the headroom over them."""
        for leg in range(problem.legs):
            aboard = table.during(leg)
            panels = panel_moment(ship, levels[leg])
            self.totals.append(added_up(problem, loads[:, aboard], table.length[aboard], weighed[aboard], panels))
            sums = [np.bincount(table.deck, aboard * each, len(ship.decks)) for each in (1, table.weight, headroom)]
            self.on_deck.append(np.transpose(sums).tolist())
        self.decks = table.decks
        self._most: dict[tuple[int, str], float] = {}
        self._rows: dict[tuple[int, int], tuple[list[Limit], Floats]] = {}

    def over_cargo_weight(self, cargo: Cargo) -> Why | None:
        leg = max(range(cargo.load, cargo.discharge), key=lambda leg: self.totals[leg].weight)
        aboard, most = self.totals[leg].weight, self.ship.max_cargo_weight
        carries = f"the ship carries {figure(aboard)} t {passage(self.problem, leg, leg + 1)}"
        detail = f"{figure(cargo.weight)} t; {carries}, and her limit is {figure(most)} t"
        if aboard + cargo.weight > most + 1e-6:
            return Why("weight_limit", detail)
        if margin := self.problem.voyage.rules.weight_margin:
            # The first of these rows is that of the cargo weight.
            rows = [r for r in self._limits(leg, leg + 1)[0] if r.code == "margin"][:1]
            if any(aboard + cargo.weight > row.most + 1e-6 for row in rows):
                return Why("weight_limit", f"{detail}, with {margin:g}% kept in hand on units that were not weighed")
        return None

    def over_deck_limits(self, deck: Deck, cargo: Cargo) -> Refusal | None:
        least = self.problem.fire.min_average_headroom if self.problem.fire_deck(deck) else None
        for leg in range(cargo.load, cargo.discharge):
            units, weight, headroom = self.on_deck[leg][self.decks[deck.id]]
            if (leg, deck.id) not in self._most:
                self._most[leg, deck.id] = deck_weight(self.problem, deck, leg)
            if weight + cargo.weight > (most := self._most[leg, deck.id]) + 1e-6:
                carries = f"deck {deck.id} carries {figure(weight)} t {passage(self.problem, leg, leg + 1)}"
                detail = f"{figure(cargo.weight)} t; {carries}, and its limit is {figure(most)} t"
                detail += " with the margin for unweighed units" * (most < deck.max_weight)
                return refusal(3, "weight_limit", detail, most - weight)
            if least is not None:
                own = self.ship.headroom(deck, min(levels_of(deck), default=None)) - cargo.height
                if (mean := (headroom + own) / (units + 1)) < least - 1e-6:
                    falls = f"the average headroom on deck {deck.id} would be {math.floor(mean * 100) / 100:g} m"
                    detail = f"{figure(cargo.height)} m high; {falls}, and the fire rules need {figure(least)} m"
                    return refusal(2, "fire_rule", detail, mean)
        return None

    def over_stability(self, deck: Deck, level: float, cargo: Cargo, x: Floats, y: Floats) -> Why | None:
        """If it breaks a limit at every one of the places, the limit that it breaks at the best."""
        limits, spare = self._limits(cargo.load, cargo.discharge)
        z = np.full(len(x), self.ship.floor(deck, level) + cargo.vcg)
        adds = cargo.weight * np.array([np.ones(len(x)), x + cargo.lcg - cargo.length / 2, y, z])
        length = np.full(len(x), cargo.length)
        excess = np.array([row.each(adds, length) for row in limits]) - spare[:, None]
        broken = excess > 1e-6
        if not broken.any(axis=0).all():
            return None
        # The margin is the reason only where no limit itself breaks everywhere.
        row = int((broken.sum(axis=1) - 0.5 * np.array([row.code == "margin" for row in limits])).argmax())
        place = int(np.where(broken[row], excess[row], np.inf).argmin())
        limit, before = limits[row], self.totals[limits[row].leg]
        after = Totals(*(np.array([before.weight, before.x, before.y, before.z]) + adds[:, place]).tolist())
        where = f"{figure(cargo.weight)} t; at the best free place on deck {deck.id}"
        by_weight = limit.code in ("draught", "displacement") or not (limit.x or limit.y or limit.z or limit.station)
        reason: Reason = "weight_limit" if by_weight else "stability"
        return Why(reason, f"{where}, {self._breach(limit, after)} {passage(self.problem, limit.leg, limit.leg + 1)}")

    @cached_property
    def _all(self) -> list[Limit]:
        return [row for row in linear_limits(self.problem, self.totals) if math.isinf(row.price)]

    def _limits(self, first: int, end: int) -> tuple[list[Limit], Floats]:
        """The rows of these legs, and what is left of each. One that is broken may get no worse."""
        if (first, end) not in self._rows:
            limits = [row for row in self._all if first <= row.leg < end]
            left = np.array([max(-row.excess(self.totals[row.leg]), 0) for row in limits])
            self._rows[first, end] = limits, left
        return self._rows[first, end]

    def _breach(self, limit: Limit, after: Totals) -> str:
        ship, stability = self.ship, self.ship.stability
        if limit.code == "margin":
            return f"a limit would break if unweighed units were {self.problem.voyage.rules.weight_margin:g}% heavier"
        if limit.station is not None:
            force = (
                "shear force" if limit.aft_weight else "hogging moment" if limit.aft_moment > 0 else "sagging moment"
            )
            return f"the {force} at x {figure(limit.station)} would pass its limit"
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
        if limit.code == "gm" and limit.z < 0:
            return f"with {figure(after.weight)} t of cargo the ship's tables would make her too stiff"
        what = "GM" if limit.code == "gm" else limit.code
        return f"with {figure(after.weight)} t of cargo the ship's tables would put her {what} past its limit"
