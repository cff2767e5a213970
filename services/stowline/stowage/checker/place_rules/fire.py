"""Rule 6: walkways, average headroom and designated areas."""

from __future__ import annotations

import numpy as np
import shapely

from stowline.stowage.checker.case import Case, about, culprit
from stowline.stowage.checker.layout import Space
from stowline.stowage.checker.units import Units


def fire_rules(case: Case, leg: int) -> None:
    for space, units in case.decks(leg):
        designated_areas(case, leg, space, units)
        if space.deck.above is None if case.fire.decks is None else space.id in case.fire.decks:
            walkways(case, leg, space, units)
            average_headroom(case, leg, space, units)


def designated_areas(case: Case, leg: int, space: Space, units: Units) -> None:
    for tag in dict.fromkeys(case.fire.designated):
        astray = np.flatnonzero([tag in cargo.tags for cargo in units.cargo])
        for area, shape in zip(space.deck.areas, space.areas, strict=True):
            if tag in area.for_ and len(astray):
                astray = astray[~shapely.covers(shape, units.claim[astray])]
        for index in astray.tolist():
            what = f"is {tag} cargo, and not wholly inside an area for it"
            case.misplaced("designated_area", leg, units, index, what, f"into an area for {tag} cargo")


def walkways(case: Case, leg: int, space: Space, units: Units) -> None:
    every, width = case.fire.walkway_every, case.fire.walkway_width
    if every is None:
        return
    for aft, fore in _unbroken(units, every, width):
        block = units[(units.bounds[:, 0] >= aft) & (units.bounds[:, 2] <= fore)]
        detail = f"Deck {space.id} has no walkway from x {aft:.1f} to {fore:.1f}; one is due every {every:g} m"
        aboard = block[block.aboard]
        if already := _unbroken(aboard, every, width):
            due = already[0][0] + every
            across = np.flatnonzero((aboard.bounds[:, 0] < due + width) & (aboard.bounds[:, 2] > due))
            remedy = f"Move or land {aboard.names(across)}, to free {width:g} m across the deck at x {due:.1f}"
            named = about(aboard, across[0])
        else:
            remedy, named = None, about(block, culprit(block, 1 / (1 + abs(block.x - aft - every))))
        case.breach(remedy, "walkway", leg, detail, **named, value=fore - aft, limit=every)


def _unbroken(units: Units, every: float, width: float) -> list[tuple[float, float]]:
    """The stretches of cargo that run too far without a walkway."""
    if not len(units):
        return []
    aft, _, fore, _ = units.bounds[np.argsort(units.bounds[:, 0])].T
    foremost = np.maximum.accumulate(fore)
    gaps = np.flatnonzero(aft[1:] - foremost[:-1] >= width)
    blocks = zip(aft[np.r_[0, gaps + 1]].tolist(), foremost[np.r_[gaps, -1]].tolist(), strict=True)
    return [(start, end) for start, end in blocks if end - start > every]


def average_headroom(case: Case, leg: int, space: Space, units: Units) -> None:
    least, headroom = case.fire.min_average_headroom, units.headroom - units.height
    if least is None or headroom.mean() >= least - 1e-6:
        return
    remedy, named = None, culprit(units, least - headroom)
    if units.aboard.any() and headroom[units.aboard].mean() < least - 1e-6:
        tallest = np.flatnonzero(units.aboard)[np.argsort(headroom[units.aboard], kind="stable")]
        enough = (
            np.searchsorted(np.cumsum(np.maximum(least - headroom[tallest], 0)), (least - headroom).sum() - 1e-6) + 1
        )
        remedy, named = f"Move {units.names(tallest[:enough])} to another deck, or load lower cargo here", tallest[0]
    detail = f"Deck {space.id} has {headroom.mean():.2f} m of headroom on average; the least is {least:g} m"
    case.breach(remedy, "headroom", leg, detail, **about(units, named), value=headroom.mean(), limit=least)
