"""Rules 4 and 5: weights, moments and GM."""

from __future__ import annotations

from typing import Any

import numpy as np

from stowline.domain.plan import Stability
from stowline.stowage.checker.case import Case, about, culprit
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units

TONNES = 1e-3
TONNE_METRES = 1.0
METRES = 1e-4


def stability(case: Case, leg: int) -> Stability:
    units = case.legs[leg]
    vcg = vcg_with(case, leg, units)
    return Stability(
        gm=round(case.ship.stability.km - vcg, 4),
        vcg=round(vcg, 4),
        roll_moment=round(roll_moments(units).sum(), 1) + 0.0,
        trim_moment=round(trim_moments(case, units).sum(), 1) + 0.0,
    )


def loads(case: Case, leg: int) -> None:
    """Where the ship has hydrostatics, `afloat` judges her GM instead."""
    for rule in RULES if case.ship.hydrostatics else (*RULES, least_gm, greatest_gm):
        rule(case, leg)


def deck_weights(case: Case, leg: int) -> None:
    for space, units in case.decks(leg):
        total, most = units.weight.sum(), space.deck.max_weight
        if total > most + TONNES:
            detail = f"Deck {space.id} carries {total:.1f} t; the limit is {most:g} t"
            blame = _blame(units, units.weight, most + TONNES, "Move {} to another deck, or ashore")
            case.breach(code="deck_weight", leg=leg, detail=detail, value=total, limit=most, **blame)


def cargo_weight(case: Case, leg: int) -> None:
    units, most = case.legs[leg], case.ship.max_cargo_weight
    if (total := units.weight.sum()) > most + TONNES:
        detail = f"The cargo weighs {total:.1f} t; the limit is {most:g} t"
        blame = _blame(units, units.weight, most + TONNES, "Land {}")
        case.breach(code="cargo_weight", leg=leg, detail=detail, value=total, limit=most, **blame)


def roll(case: Case, leg: int) -> None:
    _moment(
        case,
        leg,
        "roll",
        roll_moments(case.legs[leg]),
        case.ship.stability.max_roll_moment,
        ("to port", "to starboard"),
    )


def trim(case: Case, leg: int) -> None:
    _moment(
        case, leg, "trim", trim_moments(case, case.legs[leg]), case.ship.stability.max_trim_moment, ("forward", "aft")
    )


def _moment(case: Case, leg: int, code: str, moments: Array, most: float, directions: tuple[str, str]) -> None:
    if abs(total := moments.sum()) > most + TONNE_METRES:
        toward, back = directions if total > 0 else directions[::-1]
        detail = f"The {code} moment is {abs(total):,.0f} t m {toward}; the limit is {most:,g} t m"
        blame = _blame(case.legs[leg], moments * np.sign(total), most + TONNE_METRES, f"Move {{}} {back}, or ashore")
        case.breach(code=code, leg=leg, detail=detail, value=abs(total), limit=most, **blame)


def least_gm(case: Case, leg: int) -> None:
    units, limits = case.legs[leg], case.ship.stability
    if (gm := limits.km - vcg_with(case, leg, units)) < limits.min_gm - METRES:
        highest = limits.km - limits.min_gm + METRES
        weight, moment = empty_ship(case, leg)
        shares = units.weight * (units.floor + units.vcg - highest)
        blame = _blame(units, shares, highest * weight - moment, "Move {} to a lower deck, or ashore")
        if blame["remedy"] and not (shares[units.aboard] > 0).any():
            blame["remedy"] = "Load heavy cargo low down, or check the lightship's vcg and the ship's km"
        detail = f"GM is {gm:.3f} m; the least is {limits.min_gm:g} m"
        case.breach(code="gm", leg=leg, detail=detail, value=gm, limit=limits.min_gm, **blame)


def greatest_gm(case: Case, leg: int) -> None:
    units, limits = case.legs[leg], case.ship.stability
    vcg = vcg_with(case, leg, units)
    if (gm := limits.km - vcg) <= limits.max_gm + METRES:
        return
    figures: dict[str, Any] = {"value": gm, "limit": limits.max_gm}
    detail = f"The ship is too stiff: GM is {gm:.3f} m, and above {limits.max_gm:.3f} m she rolls too fast"
    already = limits.km - vcg_with(case, leg, units[units.aboard])
    if units.aboard.any() and gm <= already + METRES:
        case.warn("gm", leg, detail, **figures)
    elif not units.aboard.any() and already > limits.max_gm + METRES:
        case.breach("Load more weight high up, or check roll_radius and min_roll_period", "gm", leg, detail, **figures)
    else:
        named = culprit(units, units.weight * (vcg - units.floor - units.vcg))
        case.fault("gm", leg, detail, **about(units, named), **figures)


RULES = (deck_weights, cargo_weight, roll, trim)


def _blame(units: Units, shares: Array, most: float, remedy: str) -> dict[str, Any]:
    """For a sum of `shares` that is over `most`: the unit to name, and a remedy if cargo aboard alone is over."""
    if shares[units.aboard].sum() <= most:
        return {"remedy": None} | about(units, culprit(units, shares))
    worst = np.flatnonzero(units.aboard & (shares > 0))
    worst = worst[np.argsort(-shares[worst], kind="stable")]
    worst = worst[: np.searchsorted(np.cumsum(shares[worst]), shares.sum() - most) + 1]
    return {"remedy": remedy.format(units.names(worst))} | about(units, worst[0] if len(worst) else None)


def roll_moments(units: Units) -> Array:
    return units.weight * units.y


def trim_moments(case: Case, units: Units) -> Array:
    return units.weight * (units.centre_of_gravity - case.ship.lightship.lcg)


def empty_ship(case: Case, leg: int) -> tuple[float, float]:
    """Her weight and its moment about the keel, with the panels where they hang."""
    ship, levels = case.ship, case.levels(leg)
    masses = [(ship.lightship.weight, ship.lightship.vcg)]
    masses += [(panel.weight, ship.floor(deck, levels.get(panel.id))) for deck in ship.decks for panel in deck.panels]
    return sum(weight for weight, _ in masses), sum(weight * height for weight, height in masses)


def vcg_with(case: Case, leg: int, units: Units) -> float:
    weight, moment = empty_ship(case, leg)
    return float((moment + units.weight @ (units.floor + units.vcg)) / (weight + units.weight.sum()))
