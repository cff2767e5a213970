"""A programme that every valid plan satisfies: it shares the cargo out over the decks, and gives it no places."""

from __future__ import annotations

from collections import defaultdict

from shapely import Polygon

from stowline.domain.ship import Deck
from stowline.stowage.linear import Programme, Terms
from stowline.stowage.milp.bound.floor_rows import FloorRows, Lowered, Share
from stowline.stowage.milp.bound.groups import Grounds, Group, grouped
from stowline.stowage.milp.bound.measures import MOST_HEADING, shortest_extent
from stowline.stowage.problem import Problem
from stowline.stowage.rules.limits import Limit, cargo_weight, greatest_gm, least_gm, roll, totals, trim
from stowline.stowage.rules.parking import Ground, Parking
from stowline.stowage.rules.refusals import levels_of, most_headroom

WHOLE_UP_TO = 60
"""With no more counts than this to choose, units are counted whole."""


class Relaxation:
    """With `strict` off it leaves out the rules that more cargo can mend, so that it always has a solution."""

    def __init__(self, problem: Problem, *, strict: bool) -> None:
        self.problem, self.ship, self.strict = problem, problem.ship, strict
        self.parking = Parking(problem)
        self.programme = Programme()
        grounds = Grounds(problem, self.parking)
        groups = [(group, grounds.of(group)) for group in grouped(problem, self.parking)]
        self.whole = sum(len(group.units) + len(where) for group, where in groups) <= WHOLE_UP_TO
        self.relocates = problem.voyage.rules.continuing_cargo == "relocate"
        self.fixed = [] if self.relocates else problem.aboard
        self.lowered = self._panels()
        self.shares: dict[str, list[Share]] = defaultdict(list)
        for group, where in groups:
            if where:
                self._share_out(group, where)
        for deck in self.ship.decks:
            FloorRows(self.programme, self.parking, deck, self.lowered).add(self.shares[deck.id])
            for leg in problem.open_legs:
                self.deck_weight(deck, leg)
                self.headroom(deck, leg)
        self.weight_and_stability()

    def _panels(self) -> Lowered:
        lowered: Lowered = {}
        for leg in self.problem.open_legs:
            # Cargo that relocates frees the panel under it.
            held = self.problem.instructions.held_panels if self.relocates else self.problem.held[leg]
            for panel in (panel for deck in self.ship.decks for panel in deck.panels):
                for level in panel.levels:
                    on = float(held.get(panel.id) == level)
                    low, high = (
                        (on, on) if panel.id in held and not (self.relocates and self.problem.aboard) else (0, 1)
                    )
                    lowered[panel.id, level, leg] = self.programme.variable(low=low, high=high, whole=self.whole)
                self.programme.at_most({lowered[panel.id, level, leg]: 1.0 for level in panel.levels}, 1)
        return lowered

    def _share_out(self, group: Group, grounds: list[Ground]) -> None:
        """The floor and the weight of the group's units that go are those of its shares."""
        programme, (smallest, largest) = self.programme, group.areas
        carried = {
            programme.variable(low=n * (group.aboard and self.strict), high=n, gain=unit[2], whole=self.whole): unit
            for unit, n in group.units.items()
        }
        most = group.units.total() * largest / smallest
        weights = [weight * smallest / area for area, weight, _ in group.units]
        lightest, heaviest = min(weights), max(weights)
        for legs in [range(leg, leg + 1) for leg in group.legs] if self.relocates else [group.legs]:
            floor = {variable: -area / smallest for variable, (area, _, _) in carried.items()}
            tonnes = {variable: -weight for variable, (_, weight, _) in carried.items()}
            for ground in grounds:
                count = programme.variable(high=most, whole=self.whole and smallest == largest)
                weight = {count: lightest}
                if heaviest > lightest:
                    more = programme.variable(high=most * (heaviest - lightest), whole=False)
                    programme.at_most({more: 1.0, count: lightest - heaviest}, 0)
                    weight[more] = 1.0
                floor[count] = 1.0
                tonnes |= weight
                self.shares[ground.deck].append(Share(group, ground, legs, count, smallest, weight))
            programme.equal(floor)
            if heaviest > lightest:
                programme.equal(tonnes)

    def deck_weight(self, deck: Deck, leg: int) -> None:
        terms = {v: t for share in self.shares[deck.id] if leg in share.legs for v, t in share.weight.items()}
        aboard = sum(self.problem.lots[u.lot].cargo.weight for u in self.fixed if u.deck == deck.id and u.end > leg)
        self.programme.at_most(terms, max(deck.max_weight - aboard, 0.0) + 1e-3)

    def headroom(self, deck: Deck, leg: int) -> None:
        least = self.problem.fire.min_average_headroom
        if least is None or not self.strict or not self.problem.fire_deck(deck):
            return
        mean = most_headroom(self.parking.ship, deck) - least + 1e-6
        terms = {}
        for share in self.shares[deck.id]:
            if leg in share.legs:
                over = share.group.height - mean
                terms[share.count] = min(over, over * share.area / share.group.areas[1])
        aboard = [self.problem.lots[u.lot].cargo for u in self.fixed if u.deck == deck.id and u.end > leg]
        self.programme.at_most(terms, sum(mean - cargo.height for cargo in aboard))

    def weight_and_stability(self) -> None:
        """Each row takes every unit at the place on its deck that suits that row best."""
        bounds = {deck.id: Polygon(deck.outline).bounds for deck in self.ship.decks}
        aboard = {
            leg: totals(self.problem, [unit for unit in self.fixed if unit.end > leg], self.problem.held[leg])
            for leg in self.problem.open_legs
        }
        known: dict[tuple[float, ...], list[tuple[Share, float]]] = {}
        for limit in self._limits():
            if (key := (limit.weight, limit.x, limit.y, limit.z)) not in known:
                known[key] = [pair for deck in self.ship.decks for pair in self._arms(limit, deck, bounds[deck.id])]
            terms = {v: t * arm for s, arm in known[key] if limit.leg in s.legs for v, t in s.weight.items()}
            panels, stowed = self._panel_moments(limit)
            most = _allowance(limit, self.ship.lightship.weight + self.ship.max_cargo_weight)
            most -= limit.excess(aboard[limit.leg]) + stowed
            if limit.code == "cargo_weight":
                most = max(most, 0.0)
            if most < 0 or any(value > 0 for value in (terms | panels).values()):
                self.programme.at_most(terms | panels, most)

    def _limits(self) -> list[Limit]:
        """Without the rows from the ship's tables, which only approximate them."""
        rules = [cargo_weight, roll, trim, least_gm] if self.strict else [cargo_weight]
        if self.strict and not self.problem.aboard:  # Cargo aboard may excuse a stiff ship.
            rules.append(greatest_gm)
        return [row for leg in self.problem.open_legs for rule in rules for row in rule(self.problem, leg)]

    def _arms(self, limit: Limit, deck: Deck, bounds: tuple[float, ...]) -> list[tuple[Share, float]]:
        """The least that a tonne of each of the deck's shares adds to the row."""
        x0, y0, x1, y1 = bounds
        floors = [self.ship.floor(deck, level) for level in levels_of(deck) or [0.0]]
        arms = []
        for share in self.shares[deck.id]:
            group = share.group
            inset = shortest_extent(group.length, group.width, MOST_HEADING) / 2 - group.offset
            beside = shortest_extent(group.width, group.length, MOST_HEADING) / 2
            x = min(limit.x * (x0 + inset), limit.x * (x1 - inset))
            y = min(limit.y * (y0 + beside), limit.y * (y1 - beside))
            z = min(limit.z * (floors[0] + group.vcg[0]), limit.z * (floors[-1] + group.vcg[1]))
            arms.append((share, limit.weight + x + y + z))
        return arms

    def _panel_moments(self, limit: Limit) -> tuple[Terms, float]:
        """What lowering each panel adds to the row, and what stowing those that are held does."""
        terms, stowed = {}, 0.0
        for deck in self.ship.decks if limit.z else []:
            for panel in deck.panels:
                arm, top = limit.z * panel.weight, self.ship.floor(deck)
                stowed += arm * (top - self.ship.floor(deck, self.problem.held[limit.leg].get(panel.id)))
                for level in panel.levels:
                    terms[self.lowered[panel.id, level, limit.leg]] = arm * (self.ship.floor(deck, level) - top)
        return terms, stowed


def _allowance(limit: Limit, displacement: float) -> float:
    """By how much the rounded figures of a valid plan may exceed a row."""
    return 1e-4 * displacement * abs(limit.z) + abs(limit.x) + abs(limit.y) + 1e-3
