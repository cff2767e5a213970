"""A leg's margin for error: the limit that is nearest, and how much heavier unweighed units could be."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stowline.domain.plan import Margin
from stowline.domain.work import CallWork
from stowline.stowage.checker.case import Case, about, culprit
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.weight_rules import loads
from stowline.stowage.checker.weight_rules.afloat import Afloat
from stowline.stowage.checker.weight_rules.unit_margins import Bound, RouteLimits, floor_bounds, ways_keep_margin
from stowline.stowage.hydrostatics import Breach, Hull, Mass, State

STEPS, HALVINGS = 4, 12
"""The tables are not linear, so their first breach is sought in even steps, and then by halving."""
FURTHEST = 10.0
"""No more than this many times their weight is added to the units."""
SHORT = 5e-4
"""By this share of their weight, units may fall short of the margin: limits have their tolerances."""
OVERWEIGHT, LEAST_WEIGHED = 0.05, 3
"""So many weighed units, over their declared weights by this share in all, are a pattern."""


class Room(NamedTuple):
    """A leg's bounds, and for each of its units whether it is still to be weighed."""

    bounds: list[Bound]
    unweighed: Array


def rooms(case: Case) -> list[Room | None]:
    """For each leg that is not over. It also judges `rules.weight_margin`, and the weights that were declared."""
    declared_weights(case)
    if wanted := (case.rules.weight_margin or 0) / 100:
        for call in range(case.sailed, len(case.calls)):
            ways_keep_margin(case, call, wanted - SHORT / 10)
    hull = Hull(case.ship) if case.ship.hydrostatics else None
    return [_of_leg(case, hull, leg) if leg >= case.under_way else None for leg in range(len(case.legs))]


def margins(case: Case, found: list[Room | None], work: list[CallWork]) -> list[Margin | None]:
    """The routes of `work` tell which ramps and floor each unit meets on its way."""
    on_routes = RouteLimits(case, work)
    return [
        room and _in_words(room.bounds + on_routes.bounds(leg, room.unweighed), room.unweighed)
        for leg, room in enumerate(found)
    ]


def declared_weights(case: Case) -> None:
    declared = sum(case.booked[booking].weight for booking, _ in case.weighed)
    found = sum(cargo.weight for cargo in case.weighed.values())
    rest = any(_unweighed(case, leg).any() for leg in range(case.under_way, len(case.legs)))
    if rest and len(case.weighed) >= LEAST_WEIGHED and (over := found / declared - 1) > OVERWEIGHT:
        detail = (
            f"The {len(case.weighed)} units that were weighed are {over:.0%} over their declared weights "
            f"({found:,.1f} t against {declared:,.1f} t), and the rest probably are too"
        )
        remedy = f"Weigh the rest, or set the rules' weight margin to {min(math.ceil(100 * over - 1e-6), 100)}%."
        case.warn("declared_weights", case.under_way, detail, value=found, limit=declared, suggestion=remedy)


def _unweighed(case: Case, leg: int) -> Array:
    return ~case.among(case.legs[leg], set(case.weighed))


def _of_leg(case: Case, hull: Hull | None, leg: int) -> Room:
    afloat, unweighed = Afloat(case, hull, leg) if hull else None, _unweighed(case, leg)
    bounds = _bounds(case, afloat, leg, np.ones(len(unweighed), dtype=bool)) + floor_bounds(case, leg, unweighed)
    if unweighed.any():
        _keeps_margin(case, afloat, leg, bounds)
    return Room(bounds, unweighed)


def _in_words(bounds: list[Bound], unweighed: Array) -> Margin:
    nearest, first = max(bounds, key=lambda bound: bound.used), min(bounds, key=lambda bound: bound.heavier)
    margin = Margin(code=nearest.code, used=round(100 * nearest.used, 1), unweighed=int(unweighed.sum()))
    margin.detail = f"Nearest to breaking is {nearest.name}, at {margin.used:g}%."
    if not margin.unweighed:
        margin.detail += " Every unit has been weighed." * bool(len(unweighed))
        return margin
    those = f"The {margin.unweighed} units that have" if margin.unweighed > 1 else "The unit that has"
    if first.heavier > FURTHEST:
        margin.detail += f" {those} not been weighed could be over {FURTHEST:g} times as heavy."
        return margin
    breaking = "it" if first.name == nearest.name else first.name
    margin.heavier_by, margin.breaks = math.floor(1000 * first.heavier + 0.05) / 10, first.code
    margin.detail += f" {those} not been weighed could be {margin.heavier_by:g}% heavier before {breaking} breaks."
    return margin


def _keeps_margin(case: Case, afloat: Afloat | None, leg: int, bounds: list[Bound]) -> None:
    """Where cargo aboard leaves too little by itself, the plan can only say so."""
    wanted, units = (case.rules.weight_margin or 0) / 100, case.legs[leg]
    if not (short := [bound for bound in bounds if bound.heavier < wanted - SHORT]):
        return
    already = {bound.name for bound in _bounds(case, afloat, leg, units.aboard) if bound.heavier < wanted - SHORT}
    for bound in short:
        detail = (
            f"Units that have not been weighed could be only {bound.heavier:.1%} heavier before {bound.name} breaks; "
            f"the rules ask for {wanted:.1%}"
        )
        figures = {"value": 100 * bound.heavier, "limit": 100 * wanted}
        if bound.name in already or (named := culprit(units, bound.adds)) is None:
            case.warn("margin", leg, detail, **figures)
        else:
            case.fault("margin", leg, detail, **about(units, named), **figures)


def _bounds(case: Case, afloat: Afloat | None, leg: int, counted: Array) -> list[Bound]:
    growing = counted & _unweighed(case, leg)
    found = list(_simple(case, leg, counted, growing))
    if afloat:
        # Past both the first simple limit and the margin that is asked for, a breach would change nothing.
        furthest = max(min(*(bound.heavier for bound in found), FURTHEST), (case.rules.weight_margin or 0) / 100)
        load, more = afloat.cargo(counted) + afloat.panels + afloat.ballast, afloat.cargo(growing)
        found += [bound for state in afloat.states for bound in _by_tables(afloat, state, load, more, furthest)]
    return found


def _simple(case: Case, leg: int, counted: Array, growing: Array) -> Iterator[Bound]:
    units, ship, limits = case.legs[leg], case.ship, case.ship.stability

    def bound(code: str, name: str, adds: Array, most: float, used: float | None = None) -> Bound:
        now, more = float(adds @ counted), float(adds @ growing)
        heavier = 0.0 if now > most + loads.TONNES else max(most - now, 0) / more if more > 0 else math.inf
        return Bound(code, name, _share(now, most) if used is None else used, heavier, adds)

    yield bound("cargo_weight", "the limit on cargo weight", units.weight, ship.max_cargo_weight)
    for space, _ in case.decks(leg):
        here = units.weight * (units.deck == space.index)
        yield bound("deck_weight", f"the weight limit of deck {space.id}", here, space.deck.max_weight)
    for side in (1, -1):
        yield bound("roll", "the limit on roll moment", side * loads.roll_moments(units), limits.max_roll_moment)
        yield bound("trim", "the limit on trim moment", side * loads.trim_moments(case, units), limits.max_trim_moment)
    if ship.hydrostatics:
        return
    highest, (weight, moment) = limits.km - limits.min_gm, loads.empty_ship(case, leg)
    used = _share(limits.min_gm, limits.km - loads.vcg_with(case, leg, units[counted]))
    yield bound(
        "gm", "the least GM", units.weight * (units.floor + units.vcg - highest), highest * weight - moment, used
    )


def _by_tables(afloat: Afloat, state: State, load: Mass, more: Mass, furthest: float) -> Iterator[Bound]:
    def breaches(share: float) -> list[Breach]:
        return afloat.hull.breaches(state, load + more * share)

    def bound(limit: Breach, used: float, heavier: float) -> Bound:
        name = f"{afloat.limit_name(limit)} on {state.name}"
        return Bound(limit.code, name, used, heavier, afloat.shares(state, limit))

    def used(limit: Breach) -> float:
        return _share(limit.limit, limit.value) if limit.code == "gm" else _share(limit.value, limit.limit)

    # A ship floats at most of her greatest draught when empty, so only the part that a load adds is counted.
    light = afloat.hull.ship.lightship.weight
    empty = {"displacement": light, "draught": state.table.at(light).draught}
    limits = afloat.hull.limits(state, load)
    nets = [b._replace(value=b.value - empty.get(b.code, 0), limit=b.limit - empty.get(b.code, 0)) for b in limits]
    nearest = max(nets, key=used)
    yield bound(nearest, used(nearest), math.inf)
    low = 0.0
    for high in np.linspace(0, furthest, STEPS + 1 if more.weight else 1).tolist():
        if found := breaches(high):
            for _ in range(HALVINGS if high else 0):
                if nearer := breaches(middle := (low + high) / 2):
                    high, found = middle, nearer
                else:
                    low = middle
            yield bound(found[0], 0.0, low)
            return
        low = high


def _share(value: float, most: float) -> float:
    return min(max(value, 0) / most, 9.99) if most > 0 else 9.99 if value > most + 1e-6 else 0.0
