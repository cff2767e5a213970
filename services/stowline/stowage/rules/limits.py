"""A leg's weight and stability limits as linear rows, which the search and the SCIP models share."""

from __future__ import annotations

from dataclasses import replace

from stowline.domain.ship import Deck
from stowline.stowage.problem import Problem
from stowline.stowage.rules.linear_limit import Limit
from stowline.stowage.rules.table_limits import greatest_gm_by_tables, likely_load, table_limits
from stowline.stowage.rules.totals import Totals, level_under, totals, weighed_lots

__all__ = ["Limit", "Totals", "deck_weight", "level_under", "linear_limits", "totals"]


def linear_limits(problem: Problem, near: list[Totals] | None = None) -> list[Limit]:
    """The rows of every open leg. `near` has, for each leg of the voyage, the Totals to linearise about."""
    found = [row for leg in problem.open_legs for rule in RULES for row in rule(problem, leg)]
    tables = table_limits(problem, near) if problem.ship.hydrostatics else []
    margin = weight_margin(problem, found + tables, near)
    stiff = [row for leg in problem.open_legs for row in greatest_gm(problem, leg)]
    stiff += greatest_gm_by_tables(problem, near) if problem.ship.hydrostatics else []
    return sorted(found + stiff, key=lambda row: row.leg) + tables + margin


def weight_margin(problem: Problem, limits: list[Limit], near: list[Totals] | None) -> list[Limit]:
    """The limits again, with every unit that has not been weighed heavier by the margin.

    A row cannot tell units apart. So all are made heavier, and those weighed are allowed for as they stand in `near`.
    """
    if not (share := (problem.voyage.rules.weight_margin or 0) / 100):
        return []
    weighed, found = set(weighed_lots(problem)), []
    for leg in problem.open_legs:
        if not _unweighed(problem, leg, weighed):
            continue
        known = (near[leg].known if near else None) or _likely_known(problem, leg, weighed)
        for row in limits:
            # More weight never makes her too light, and one lot of ballast is paid for once.
            if row.leg == leg and row.price == float("inf") and (row.weight > 0 or row.code != "displacement"):
                found.append(replace(row, code="margin", most=(row.most + share * row.load(known)) / (1 + share)))
    return found


def _unweighed(problem: Problem, leg: int, weighed: set[int]) -> bool:
    lots = enumerate(problem.lots)
    return any(lot.cargo.load <= leg < lot.cargo.discharge for index, lot in lots if index not in weighed)


def _likely_known(problem: Problem, leg: int, weighed: set[int]) -> Totals:
    aboard = [unit for unit in problem.aboard if unit.lot in weighed and unit.end > leg]
    known = totals(problem, aboard, problem.held[leg])
    ashore = weighed - {unit.lot for unit in problem.aboard}
    more = likely_load(replace(problem, lots=[problem.lots[index] for index in sorted(ashore)]), leg)
    return replace(known, weight=known.weight + more.weight, x=known.x + more.x, z=known.z + more.z)


def deck_weight(problem: Problem, deck: Deck, leg: int) -> float:
    """Equation 8: the tonnes that a deck may carry. Under a weight margin, only weighed units aboard go without it."""
    if not (share := (problem.voyage.rules.weight_margin or 0) / 100):
        return deck.max_weight
    if not _unweighed(problem, leg, weighed := set(weighed_lots(problem))):
        return deck.max_weight
    here = [unit.lot for unit in problem.aboard if unit.deck == deck.id and unit.end > leg and unit.lot in weighed]
    known = min(sum(problem.lots[lot].cargo.weight for lot in here), deck.max_weight)
    return (deck.max_weight + share * known) / (1 + share)


def cargo_weight(problem: Problem, leg: int) -> list[Limit]:
    return [Limit("cargo_weight", leg, problem.ship.max_cargo_weight, weight=1)]


def roll(problem: Problem, leg: int) -> list[Limit]:
    """Equations 13 and 18."""
    return [Limit("roll", leg, problem.ship.stability.max_roll_moment, y=side) for side in (1, -1)]


def trim(problem: Problem, leg: int) -> list[Limit]:
    """Equations 14 and 19."""
    most, lcg = problem.ship.stability.max_trim_moment, problem.ship.lightship.lcg
    return [Limit("trim", leg, most, weight=-end * lcg, x=end) for end in (1, -1)]


def least_gm(problem: Problem, leg: int) -> list[Limit]:
    """Equations 15 and 20 to 22. Where the ship has hydrostatics, `table_limits` has her GM instead."""
    if problem.ship.hydrostatics:
        return []
    highest = problem.ship.stability.km - problem.ship.stability.min_gm
    weight, moment = _empty_ship(problem)
    return [Limit("gm", leg, highest * weight - moment, weight=-highest, z=1)]


RULES = (cargo_weight, roll, trim, least_gm)
"""Those that more weight can break, so the weight margin covers them."""


def greatest_gm(problem: Problem, leg: int) -> list[Limit]:
    """Equations 16 and 23. A ship that is too stiff with the cargo aboard may stay so, but get no stiffer."""
    if problem.ship.hydrostatics:
        return []
    lowest = problem.ship.stability.km - problem.ship.stability.max_gm
    weight, moment = _empty_ship(problem)
    if aboard := [unit for unit in problem.aboard if unit.end > leg]:
        loaded = totals(problem, aboard, problem.held[leg])
        lowest = min(lowest, (moment + loaded.z) / (weight + loaded.weight))
    return [Limit("gm", leg, moment - lowest * weight, weight=lowest, z=-1)]


def _empty_ship(problem: Problem) -> tuple[float, float]:
    """Its weight with the panels, and its moment about the keel without them."""
    ship = problem.ship
    panels = sum(panel.weight for deck in ship.decks for panel in deck.panels)
    return ship.lightship.weight + panels, ship.lightship.weight * ship.lightship.vcg
