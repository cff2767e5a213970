"""No two slots on the same floor, and room on and under the panels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from stowline.domain.ship import Deck
from stowline.stowage.geometry.runs import Floats, Ints
from stowline.stowage.paper.variables import Variables


def no_overlap(model: Variables) -> None:
    """Equation 2, as one row for all the cells over a point, which is far tighter than one for each pair."""
    stays = model.stays
    rows: dict[tuple[int, ...], None] = {}
    for deck in model.problem.ship.decks:
        here = model.live & stays.on(deck.id)
        for leg in model.problem.open_legs:
            straight = np.flatnonzero(here & stays.during(leg) & (stays.heading == 0))
            rows |= dict.fromkeys(tuple(straight[clique].tolist()) for clique in _cliques(stays.claims[straight]))
        _angled_overlaps(model, np.flatnonzero(here))
    actual = set(np.flatnonzero(stays.actual).tolist())
    for row in rows:
        # Two units that are aboard may overlap, whatever the plan says.
        for lot in sorted({stays.units[stay].lot for stay in actual.intersection(row)}) or [-1]:
            members = [stay for stay in row if stay not in actual or stays.units[stay].lot == lot]
            model.programme.at_most(model.any_of(members), 1)


def _cliques(boxes: Floats) -> Iterator[Ints]:
    """Sets of boxes over one point, so that any two that overlap are together in one."""
    ys = _busiest(boxes[:, 1], boxes[:, 3])
    for y, onward in zip(ys, [*ys[1:], np.inf], strict=False):
        row = np.flatnonzero((boxes[:, 1] <= y) & (y < boxes[:, 3]))
        aft, fore, last_row = boxes[row, 0], boxes[row, 2], boxes[row, 3] <= onward
        xs = _busiest(aft, fore)[:, None]
        over = (aft <= xs) & (xs < fore)
        # A set whose boxes all reach the next row is part of a set there.
        for members in over[(over & last_row).any(axis=1) & (over.sum(axis=1) > 1)]:
            yield row[members]


def _busiest(starts: Floats, ends: Floats) -> Floats:
    """The starts of intervals after which one ends before another starts."""
    points = np.unique(starts)
    return points[np.unique(np.searchsorted(points, ends) - 1)]


def _angled_overlaps(model: Variables, here: Ints) -> None:
    stays = model.stays
    angled = stays.heading[here] != 0
    if not angled.any():
        return
    shapes = stays.shapes(here)
    one, other = shapely.STRtree(shapes).query(shapes[angled], predicate="intersects")
    one, other = here[angled][one], here[other]
    exempt = stays.actual[one] & stays.actual[other] & (stays.lot[one] != stays.lot[other])
    once = (one < other) | (stays.heading[other] == 0)
    keep_apart(model, one[once & ~exempt], other[once & ~exempt])


def keep_apart(model: Variables, one: Ints, other: Ints) -> None:
    """Of each pair of stays, at most one is taken if they share a leg."""
    stays = model.stays
    shared = np.maximum(np.maximum(stays.first[one], stays.first[other]), model.problem.sailed)
    meet = shared < np.minimum(stays.end[one], stays.end[other])
    against: dict[tuple[int, int], list[int]] = defaultdict(list)
    for stay, leg, rival in zip(one[meet].tolist(), shared[meet].tolist(), other[meet].tolist(), strict=True):
        against[stay, leg].append(rival)
    for (stay, _), rivals in against.items():
        for terms in model.rivals(rivals):
            model.programme.at_most(terms | {model.taken[stay]: 1.0}, 1)


def one_level(model: Variables) -> None:
    """A panel is stowed, or at one of its levels."""
    levels: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for (panel, _, leg), variable in model.lowered.items():
        levels[panel, leg][variable] = 1.0
    for terms in levels.values():
        model.programme.at_most(terms, 1)


def height_on_panels(model: Variables) -> None:
    """Equation 11: a cell on panels is offered at each level that leaves it room, and needs them all at that level."""
    for deck in _hoistable(model):
        unit, panel = model.stays.touching(deck, deck.id)
        for (name, level, leg), lowered in model.lowered.items():
            on_it = unit[(panel == _index(deck, name)) & (model.level[unit] == level)]
            for terms in model.rivals(on_it[(model.live & model.stays.during(leg))[on_it]].tolist()):
                model.programme.at_most(terms | {lowered: -1.0}, 0)


def height_under_panels(model: Variables) -> None:
    """Equation 12: no panel comes down so far that it touches what stands under it."""
    parking = model.parking
    for deck in _hoistable(model):
        for table in (model.held, model.stays):
            unit, panel = table.touching(deck, deck.above or "")
            for leg in model.problem.open_legs:
                for index, each in enumerate(deck.panels):
                    too_low: dict[tuple[int, ...], list[int]] = defaultdict(list)
                    under = unit[(panel == index) & table.during(leg)[unit]]
                    for i in under.tolist() if each.id not in model.problem.held[leg] else []:
                        levels = (z for z in each.levels if not parking.clears(z, table.cargo(i)))
                        too_low[tuple(model.lowered[each.id, z, leg] for z in levels)].append(i)
                    for lowered, units in too_low.items():
                        _stay_up(model, lowered, units if table is model.stays else None)


def _stay_up(model: Variables, lowered: tuple[int, ...], stays: list[int] | None) -> None:
    """None stands for cargo that is held."""
    if stays is None:
        model.programme.at_most(dict.fromkeys(lowered, 1.0), 0)
    elif lowered:
        for terms in model.rivals([stay for stay in stays if model.live[stay]]):
            model.programme.at_most(terms | dict.fromkeys(lowered, 1.0), 1)


def _hoistable(model: Variables) -> list[Deck]:
    """Where panels are held, cells that their levels rule out are not offered at all."""
    return [deck for deck in model.problem.ship.decks if deck.panels] if model.lowered else []


def _index(deck: Deck, panel: str) -> int:
    return next((index for index, each in enumerate(deck.panels) if each.id == panel), -1)
