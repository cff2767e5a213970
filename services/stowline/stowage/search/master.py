"""The rows of the master problem: how much of each kind each deck and leg takes, under the panels' levels.

It knows floor by area and lane metres alone, so its answer is advice. Its duals say what a square metre or a tonne is
worth on each deck and leg, and the refill ranks cargo by them.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from stowline.stowage.geometry.boxes import mm
from stowline.stowage.milp.master import Mix, Row
from stowline.stowage.problem import CEU
from stowline.stowage.rules.limits import Limit, totals
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.encoding.kinds import Bars
from stowline.stowage.search.panels import Choices
from stowline.stowage.search.searcher import Guide


@dataclass(frozen=True, slots=True)
class Tier:
    """The mean of some of a kind's units."""

    kind: int
    units: int
    fare: float
    area: float
    length: float
    weight: float
    height: float
    vcg: float


@dataclass(frozen=True, slots=True)
class Column:
    tier: Tier
    deck: int
    level: int


class Master:
    def __init__(self, encoding: Encoding, limits: list[Limit], choices: Choices, fill: float, sorting: float) -> None:
        """`fill` is the share of a floor that slots are expected to cover, and `sorting` scales the sorting price."""
        self.encoding, self.choices, self.fill, self.sorting = encoding, choices, fill, sorting
        self.problem, self.kinds = encoding.problem, encoding.sorting.kinds
        self.needs = encoding.arrays["kinds"]["needs"].tolist()
        self.widths = encoding.arrays["kinds"]["width"].tolist()
        self.held = self.problem.aboard + self.problem.pinned()
        self.columns = [Column(tier, d, level) for tier in _tiers(encoding) for d, level in self._places(tier.kind)]
        self.aboard: dict[tuple[int, int], list[tuple[int, Column]]] = defaultdict(list)
        for c, column in enumerate(self.columns):
            cargo = self.kinds[column.tier.kind].cargo
            for leg in range(cargo.load, cargo.discharge):
                self.aboard[leg, column.deck].append((c, column))
        self.rows: list[Row] = []
        for leg in self.problem.open_legs:
            for d in range(len(encoding.decks.floors)):
                for rule in (self._floor, self._barred_areas, self._under_panels, self._ways, self._deck_loads):
                    rule(leg, d)
            self._stability(leg, [limit for limit in limits if limit.leg == leg])
        self.mix = self._mix()

    def _mix(self) -> Mix:
        typical, legs = self.encoding.typical_fare, self.problem.legs
        dear = 20 * max((column.tier.fare / column.tier.area for column in self.columns), default=1.0) + typical
        worths, supplies, unsorted = [], defaultdict(list), self._unsorted()
        for c, column in enumerate(self.columns):
            must = self.kinds[column.tier.kind].must * dear * column.tier.area * legs
            worths.append(max(column.tier.fare, typical * 0.01) + must - self._handling(column) - unsorted[c])
            supplies[column.tier].append(c)
        return Mix(worths, [(own, tier.units) for tier, own in supplies.items()], self.rows, dear * 100 * legs)

    def _levels(self, d: int) -> list[int]:
        panels = self.encoding.decks.floors[d].deck.panels
        return sorted({mm(level) for panel in panels for level in panel.levels}) if panels else [0]

    def _places(self, k: int) -> list[tuple[int, int]]:
        clear = self.encoding.arrays["decks"]["clear"]
        return [(d, v) for d in self.kinds[k].bars for v in self._levels(d) if self.needs[k] <= clear[d] - v]

    def _usable(self, d: int, shape: shapely.Geometry | None = None) -> float:
        floor, deck = self.encoding.decks.floors[d].parking, self.encoding.arrays["decks"][d]
        every = deck["walkway_every"]
        share = every / (every + 2 * deck["walkway_width"]) if every else 1.0
        return float((floor if shape is None else floor.intersection(shape)).area * self.fill * share)

    def held_on(self, leg: int, d: int) -> list[Any]:
        deck = self.encoding.decks.floors[d].deck.id
        return [self.problem.lots[u.lot].cargo for u in self.held if u.deck == deck and u.first <= leg < u.end]

    def held_anywhere_on(self, d: int) -> list[Any]:
        return [self.problem.lots[u.lot].cargo for u in self.held if u.deck == self.encoding.decks.floors[d].deck.id]

    def _floor(self, leg: int, d: int) -> None:
        taken = sum(cargo.slot_area for cargo in self.held_on(leg, d))
        crowding = [(share, price * self.encoding.typical_fare / 10) for share, price in self.encoding.params.crowding]
        for level in self._levels(d):
            columns = [(c, column.tier.area) for c, column in self.aboard[leg, d] if column.level == level]
            if level == 0:
                self.rows.append(Row("floor", max(0.0, self._usable(d) - taken), columns, steps=crowding))
                continue
            own = self.encoding.decks.panels_of(d)
            panels = [((leg, p, level), -self._usable(d, self.encoding.decks.panels[p][2])) for p in own]
            held = any(self.choices[leg, p] == [level] for p in own)
            self.rows.append(Row("floor", -taken if held else 0.0, columns, list(panels)))

    def _barred_areas(self, leg: int, d: int) -> None:
        floor = self.encoding.decks.floors[d]
        barred = [(c, column, self.kinds[column.tier.kind].bars[d]) for c, column in self.aboard[leg, d]]
        for bars in dict.fromkeys(own for _, _, own in barred if own != Bars()):
            left = floor.parking.difference(shapely.union_all([floor.areas[i][1] for i in bars.areas]))
            for tag in bars.tags:
                left = left.intersection(shapely.union_all([s for area, s in floor.areas if tag in area.for_]))
            columns = [(c, column.tier.area) for c, column, own in barred if own.covers(bars)]
            self.rows.append(Row("floor", self._usable(d, left), columns))

    def _under_panels(self, leg: int, d: int) -> None:
        """Cargo too tall for a level shares the floor that is not under panels so low."""
        over = self.encoding.decks.panels_over(d)
        levels = sorted({level for p in over for level in self.choices[leg, p] if level})
        shaded = {p: self._usable(d, self.encoding.decks.panels[p][2]) for p in over}
        for top in levels:
            columns = [(c, k.tier.area) for c, k in self.aboard[leg, d] if self.needs[k.tier.kind] > top]
            panels = [((leg, p, level), shaded[p]) for p in over for level in levels if level <= top]
            taken = sum(cargo.slot_area for cargo in self.held_on(leg, d) if mm(self.problem.needs(cargo.height)) > top)
            self.rows.append(Row("floor", max(0.0, self._usable(d) - taken), columns, list(panels)))

    def _ways(self, leg: int, d: int) -> None:
        """Cargo that stays through the leg's first call leaves a way to each ramp onward."""
        decks, deck = self.encoding.decks, self.encoding.arrays["decks"][d]
        aisles = 0.0
        for link in (decks.links[r] for r in decks.floors[d].exits):
            if link.near:
                run = abs(link.near.x - deck["entry_x"] / 1000) + abs(link.near.y - deck["entry_y"] / 1000)
                aisles += self.encoding.params.aisle_width * (run + 10)
        columns = [(c, k.tier.area) for c, k in self.aboard[leg, d] if self.kinds[k.tier.kind].cargo.load < leg]
        if aisles and columns:
            taken = sum(cargo.slot_area for cargo in self.held_on(leg, d) if cargo.load < leg)
            self.rows.append(Row("floor", max(self._usable(d) / 2, self._usable(d) - aisles) - taken, columns))

    def _deck_loads(self, leg: int, d: int) -> None:
        deck, held, here = self.encoding.arrays["decks"][d], self.held_on(leg, d), self.aboard[leg, d]
        spare = deck["max_weight"] - sum(cargo.weight for cargo in held)
        self.rows.append(Row("tonne", max(0.0, spare), [(c, column.tier.weight) for c, column in here]))
        if deck["min_headroom"]:
            tallest = deck["clear"] / 1000 - deck["min_headroom"]
            columns = [(c, column.tier.height + column.level / 1000 - tallest) for c, column in here]
            self.rows.append(Row("other", sum(tallest - cargo.height for cargo in held), columns))

    def _stability(self, leg: int, limits: list[Limit]) -> None:
        """Roll and trim hang on places, which the search chooses."""
        encoding, decks = self.encoding, self.encoding.arrays["decks"]
        given = totals(self.problem, [u for u in self.held if u.first <= leg < u.end], self.problem.held[leg])
        floors = decks["floor"].tolist()
        for limit in (
            limit for limit in limits if not (limit.x or limit.y) and limit.station is None and limit.price == np.inf
        ):
            columns = [
                (c, k.tier.weight * (limit.weight + limit.z * (floors[d] + k.level / 1000 + k.tier.vcg)))
                for d in range(len(decks))
                for c, k in self.aboard[leg, d]
            ]
            panels = [
                ((leg, p, level), limit.z * panel.weight * (floors[d] + (level - decks["ceiling"][d]) / 1000))
                for p, (d, panel, _) in enumerate(encoding.decks.panels)
                for level in self.choices[leg, p]
                if level and panel.id not in self.problem.held[leg]
            ]
            self.rows.append(Row("tonne", -limit.excess(given), columns, list(panels)))

    def _unsorted(self) -> list[float]:
        """Decks by distance from the quay and trades by port are laid side by side. A column pays for its offset."""
        decks = self.encoding.arrays["decks"]
        trades: dict[tuple[int, int], float] = defaultdict(float)
        for tier in dict.fromkeys(column.tier for column in self.columns):
            cargo = self.kinds[tier.kind].cargo
            trades[cargo.discharge, -cargo.load] += tier.units * tier.area
        order = np.argsort(decks["distance"], kind="stable")
        deck_at = dict(zip(order.tolist(), _middles(decks["share"][order]), strict=True))
        trade_at = dict(zip(sorted(trades), _middles(np.array([trades[t] for t in sorted(trades)])), strict=True))
        price = self.encoding.params.sorting_price * self.sorting * (len(trades) - 1)
        cargoes = (self.kinds[column.tier.kind].cargo for column in self.columns)
        offsets = (deck_at[k.deck] - trade_at[c.discharge, -c.load] for k, c in zip(self.columns, cargoes, strict=True))
        return [price * abs(k.tier.fare) * offset**2 for k, offset in zip(self.columns, offsets, strict=True)]

    def _handling(self, column: Column) -> float:
        metres = self.encoding.arrays["decks"]["distance"][column.deck] + 30
        return float(self.problem.voyage.rules.route_cost * 2 * metres * column.tier.area / CEU)

    def guide(self, levels: Rows, amounts: list[float], duals: list[float]) -> Guide:
        costs = {sort: np.zeros(len(self.columns)) for sort in ("floor", "tonne", "other")}
        for row, dual in zip(self.rows, duals, strict=True):
            for c, share in row.columns if dual else []:
                # A row that only its slack satisfies has the slack's price, which says nothing about cargo.
                costs[row.sort][c] += min(dual, self.encoding.typical_fare) * share
        shape = len(self.kinds), len(self.encoding.decks.floors)
        quota, toll, tonne = np.zeros(shape), np.zeros(shape), np.zeros(shape)
        price, rent = np.full(shape, np.inf), np.full(shape[0], np.inf)
        surplus: dict[Tier, float] = defaultdict(float)
        for c, column in enumerate(self.columns):
            tier, at = column.tier, (column.tier.kind, column.deck)
            quota[at] += amounts[c]
            cargo = self.kinds[tier.kind].cargo
            least = 0.15 * self.encoding.typical_fare * tier.area / 10 * (cargo.discharge - cargo.load)
            if max(least, costs["floor"][c]) < price[at]:
                price[at], toll[at] = max(least, costs["floor"][c]), costs["tonne"][c] + costs["other"][c]
                tonne[at] = costs["tonne"][c] / tier.weight
            surplus[tier] = max(surplus[tier], tier.fare - sum(cost[c] for cost in costs.values()))
        for tier, gain in surplus.items():
            rent[tier.kind] = min(rent[tier.kind], gain)
        # Rounding the running sum keeps each kind's total.
        quota = np.diff(np.floor(np.cumsum(quota, axis=1) + 0.5), axis=1, prepend=0)
        return Guide(levels, quota, np.nan_to_num(price, posinf=1e12), toll, tonne, np.nan_to_num(rent, posinf=0))


def _middles(sizes: Rows) -> list[float]:
    """Of parts laid end to end, from 0 to 1."""
    return list((np.cumsum(sizes) - sizes / 2) / max(sizes.sum(), 1e-9))


def _tiers(encoding: Encoding) -> list[Tier]:
    """A kind of many lots is split at its median fare, and then at the median weight."""
    tiers, lots = [], encoding.arrays["lots"]
    splits = ("fare", "weight") if len(encoding.sorting.kinds) < 120 else ("fare",)
    for k, (start, end) in enumerate(encoding.arrays["kinds"]["lots"].tolist()):
        groups = [lots[start:end]] if end > start else []
        for name in splits if end - start > 3 else ():
            groups = [half for group in groups for half in np.array_split(np.sort(group, order=name), 2)]
        for own in groups:
            units, area = own["units"], own["length"] * (own["width"] / 1e6)
            means = (own["fare"], area, own["length"] / 1000, own["weight"], own["height"], own["vcg"])
            tiers.append(Tier(k, int(units.sum()), *(float(values @ units / units.sum()) for values in means)))
    return tiers
