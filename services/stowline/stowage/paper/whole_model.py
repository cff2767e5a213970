"""The paper's model of a whole voyage: every kind of cargo is offered a grid on every deck."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from shapely import Geometry

from stowline.domain.ship import Deck
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import flush_rows, painted_rows
from stowline.stowage.paper import grids
from stowline.stowage.paper.grids import Cell
from stowline.stowage.paper.model import build
from stowline.stowage.paper.offer import Kind, Offer
from stowline.stowage.paper.variables import Variables
from stowline.stowage.problem import Hold, Problem, Stow

FINE_UP_TO = 1_500
"""A model that stays within this many choices is offered staggered grids too."""
MOST_CHOICES = 1_000_000
"""About 4 GB. SCIP would not get through presolve."""
RELOCATE_ABOARD_UP_TO = 40
"""With more units aboard, each may be shifted but is offered no other cell."""


class TooLargeError(Exception):
    pass


def whole_model(problem: Problem, start: Stow | None, *, evenly_spaced: bool = False) -> Variables:
    """With no start it begins from what is aboard."""
    start = start or Stow(list(problem.aboard), problem.held)
    offer = _offer(problem, start, fine=False)
    if _choices(offer) <= FINE_UP_TO / 4 and _choices(fine := _offer(problem, start, fine=True)) <= FINE_UP_TO:
        offer = fine
    return build(problem, offer, evenly_spaced=evenly_spaced)


def binaries(problem: Problem) -> int:
    """How many choices of a kind and a cell the plain grids give, without building the rows."""
    return _choices(_offer(problem, Stow(list(problem.aboard), problem.held), fine=False))


def _choices(offer: Offer) -> int:
    return sum(len(kind.stays) for kind in offer.kinds)


def _offer(problem: Problem, start: Stow, *, fine: bool) -> Offer:
    """Cargo aboard is held in its place, unless the rules let it be shifted."""
    rules = problem.voyage.rules
    free = {index for index, lot in enumerate(problem.lots) if lot.hold != Hold.ABOARD or rules.may_shift}
    offer = Offer(problem, [unit for unit in start.units if unit.lot not in free], start.levels, shifts=rules.may_shift)
    for index in sorted(free):
        offer.add_units(index, len(problem.lots[index].units))
    offer.add_start([unit for unit in start.units if unit.lot in free])
    for unit in problem.pinned():
        kind = offer.kind_of[unit.lot]
        slot = Table(problem, [unit]).shapes(np.array([0]))[0]
        if any(floor.covers(slot) for floor in offer.parking.floors(problem.ship.deck(unit.deck), kind.cargo)):
            offer.add_cells([kind], unit.deck, [Cell(unit.x, unit.y, unit.heading, unit.facing)])
    relocates = rules.continuing_cargo == "relocate" and len(problem.aboard) <= RELOCATE_ABOARD_UP_TO
    sizes: dict[int, list[Kind]] = defaultdict(list)
    for kind in offer.kinds:
        if kind.hold == Hold.FREE or (kind.hold == Hold.ABOARD and relocates):
            sizes[kind.size].append(kind)
    others = [kinds[0].cargo for kinds in sizes.values()] if fine else []
    for kinds in sizes.values():
        for deck in problem.ship.decks:
            for floor in offer.parking.floors(deck, kinds[0].cargo):
                offer.add_cells(kinds, deck.id, _cells(offer, deck, floor, kinds[0].cargo, others))
        if _choices(offer) > MOST_CHOICES:
            raise TooLargeError
    return offer


def _cells(offer: Offer, deck: Deck, floor: Geometry, cargo: Cargo, others: list[Cargo]) -> Iterator[Cell]:
    """A regular grid between the evenly spaced walkways, one beside the cargo aboard, and cells along slanted sides.

    Given `others`, rows and cells are staggered so that this size can stand next to any of those.
    """
    problem = offer.problem
    rows = grids.regular_rows(deck, floor, cargo)
    walkways = grids.strips(grids.fixed_walkways(problem, deck), problem.fire.walkway_width)
    aboard = offer.held.slots[offer.held.on(deck.id)]
    pinned = Table(problem, [unit for unit in problem.pinned() if unit.deck == deck.id]).slots
    yield from grids.regular_grid(floor, cargo, rows, walkways)
    if len(fixed := np.concatenate([aboard, pinned])):
        yield from grids.regular_grid(floor, cargo, rows, np.concatenate([walkways, fixed]))
    if others:
        x0, y0, x1, y1 = floor.bounds
        along = grids.sums((other.slot_length for other in others), x1 - x0, 6)
        across = grids.sums((other.slot_width for other in others), y1 - y0, 6)
        if not painted_rows(deck, cargo):
            rows += [y0 + cargo.slot_width / 2 + offset for offset in across]
            rows += flush_rows(floor, cargo.slot_width).tolist()
        yield from grids.regular_grid(floor, cargo, rows, walkways, from_aft=along, from_fore=[0.0])
    if not painted_rows(deck, cargo):
        for side in grids.slanted_sides(floor):
            yield from grids.irregular_grid(floor, cargo, side)
