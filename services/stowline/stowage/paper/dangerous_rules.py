"""Distances between dangerous goods. They are offered no cell on a deck or an area that refuses them."""

from __future__ import annotations

from collections import defaultdict
from itertools import product

import numpy as np

from stowline.domain.segregation import Hazard, hazard, separation
from stowline.stowage.geometry.footprints import TOUCHING, Table
from stowline.stowage.geometry.runs import Ints
from stowline.stowage.paper.space_rules import keep_apart
from stowline.stowage.paper.variables import Variables


def segregation(model: Variables) -> None:
    stays, held = model.stays, model.held
    offered = _dangerous(stays)
    for own, others in product(offered, _dangerous(held) if offered else []):
        one, other = _too_near(stays, own, held, others)
        meet = (stays.first[one] < held.end[other]) & (held.first[other] < stays.end[one])
        model.forbid(np.unique(one[meet & ~model.in_start[one]]))
    for own, others in product(offered, repeat=2):
        one, other = _too_near(stays, own[model.live[own]], stays, others[model.live[others]])
        # What the start has is either sound, or aboard and past mending.
        needed = (one < other) & ~(model.in_start[one] & model.in_start[other])
        keep_apart(model, one[needed], other[needed])


def _dangerous(table: Table) -> list[Ints]:
    """Its dangerous units, in groups of one hazard on one deck."""
    hazards = {lot: hazard(table.problem.lots[lot].cargo.booking) for lot in np.unique(table.lot).tolist()}
    groups: dict[tuple[Hazard | None, str], list[int]] = defaultdict(list)
    for i in np.flatnonzero(np.isin(table.lot, [lot for lot, found in hazards.items() if found])).tolist():
        groups[hazards[table.units[i].lot], table.units[i].deck].append(i)
    return [np.array(group) for group in groups.values()]


def _too_near(table: Table, own: Ints, other_table: Table, others: Ints) -> tuple[Ints, Ints]:
    ship = table.problem.ship
    if not len(own) or not len(others):
        return own[:0], others[:0]
    first = table.cargo(own[0]).booking, ship.decks[table.deck[own[0]]]
    second = other_table.cargo(others[0]).booking, ship.decks[other_table.deck[others[0]]]
    if (needed := separation(ship, *first, *second)) is None:
        return own[:0], others[:0]
    a, b = table.bodies[own, None], other_table.bodies[None, others]
    gaps = np.maximum(a[..., :2] - b[..., 2:], b[..., :2] - a[..., 2:])
    one, other = np.nonzero((gaps + TOUCHING < needed).all(axis=-1))
    return own[one], others[other]
