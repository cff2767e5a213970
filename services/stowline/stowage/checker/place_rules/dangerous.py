"""Dangerous goods: what may not sail, approved decks and areas, and segregation."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations_with_replacement

import numpy as np

from stowline.domain import segregation
from stowline.stowage.checker.case import Case, about
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units


def dangerous_goods(case: Case, leg: int) -> None:
    units = case.legs[leg]
    units = units[np.flatnonzero([bool(cargo.booking.dangerous_goods) for cargo in units.cargo])]
    if len(units):
        approved_places(case, leg, units)
        segregated(case, leg, units)
        forbidden_goods(case, leg, units)


def approved_places(case: Case, leg: int, dangerous: Units) -> None:
    passengers = case.voyage.passengers(leg)
    for space in case.layout.spaces:
        units = dangerous.on(space.index)
        causes = list(enumerate(segregation.refusal(space.deck, cargo.booking, passengers) for cargo in units.cargo))
        for which, index in units.touching(space.areas).T.tolist():
            area = space.deck.areas[which]
            if barred := segregation.not_among(area.dangerous_classes, units.cargo[index].booking):
                causes.append((index, f"area {area.id!r} is not approved for class {' or '.join(barred)}"))
        for index, cause in causes:
            if cause:
                case.misplaced(
                    "dangerous_goods", leg, units, index, f"may not stand there: {cause}", "to an approved place"
                )


def segregated(case: Case, leg: int, units: Units) -> None:
    alike = defaultdict(list)
    for index, cargo in enumerate(units.cargo):
        alike[segregation.hazard(cargo.booking), units.deck[index]].append(index)
    # A pair is reported under the unit that is easier to do without.
    optional = np.array([not cargo.booking.contracted for cargo in units.cargo])
    rank = np.arange(len(units)) + len(units) * (optional + 2 * ~units.aboard)
    for first, second in combinations_with_replacement(map(np.array, alike.values()), 2):
        sides = [(units.cargo[i].booking, case.ship.decks[units.deck[i]]) for i in (first[0], second[0])]
        if needed := segregation.separation(case.ship, *sides[0], *sides[1]):
            for named, others in [(first, second)] + [(second, first)] * (first is not second):
                for index in named:
                    _keeps_apart(case, leg, units, index, others[rank[others] < rank[index]], needed)


def _keeps_apart(case: Case, leg: int, units: Units, index: int, others: Array, needed: tuple[float, float]) -> None:
    own, theirs = units.body_corners[index], units.body_corners[others]
    gaps = np.maximum(theirs.min(axis=1) - own.max(axis=0), own.min(axis=0) - theirs.max(axis=1)).clip(0)
    if not len(near := np.flatnonzero((gaps < needed).all(axis=1))):
        return
    closest = near[np.argmin(gaps[near].sum(axis=1))]
    mine, other = units.cargo[index].booking, units.cargo[others[closest]].booking
    distances = [
        f"{far:g} m {direction}"
        for far, direction in zip(needed, ("fore-and-aft", "athwartships"), strict=True)
        if far < math.inf
    ]
    rule = f"It needs {' or '.join(distances)}" if distances else "No distance is enough between these decks"
    what = (
        f"is class {'/'.join(segregation.classes(mine))}, and must be "
        f"{segregation.LEVEL_NAMES[segregation.level(mine, other)]} class {'/'.join(segregation.classes(other))} in "
        f"{units.names(others[near])}. {rule}, and has {gaps[closest][0]:.1f} m and {gaps[closest][1]:.1f} m"
    )
    figures = {"value": gaps[closest][0], "limit": needed[0] if distances else None}
    case.misplaced("segregation", leg, units, index, what, "further off", **figures)


def forbidden_goods(case: Case, leg: int, units: Units) -> None:
    bookings = {cargo.booking.id: cargo.booking for cargo in units.cargo}
    rules = {id: segregation.forbidden(case.ship, case.voyage, b, range(leg, leg + 1)) for id, b in bookings.items()}
    for index, cargo in enumerate(units.cargo):
        if rule := rules[cargo.booking.id]:
            remedy = f"Land {units.name(index)}, or correct its declaration" if units.aboard[index] else None
            case.breach(
                remedy, "dangerous_goods", leg, f"{units.name(index)} may not sail: {rule}", **about(units, index)
            )
        elif doubt := segregation.category_unknown(case.voyage, cargo.booking, range(leg, leg + 1)):
            case.warn("dangerous_goods", leg, f"{units.name(index)}: {doubt}", **about(units, index))
