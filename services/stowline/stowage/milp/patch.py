"""Improve a stow by solving the model on a patch of one deck, with everything else held."""

from __future__ import annotations

import math
import random
import time
from collections import Counter, defaultdict
from dataclasses import replace

from shapely import Polygon

from stowline.domain.ship import Deck
from stowline.stowage.milp import grids
from stowline.stowage.milp.grids import Side
from stowline.stowage.milp.model import build
from stowline.stowage.milp.offer import Kind, Offer
from stowline.stowage.milp.outcome import Outcome
from stowline.stowage.milp.positions import Patch, Positions
from stowline.stowage.problem import Hold, Lot, Problem, Stow, Stowed
from stowline.stowage.rules.parking import Parking

MOST_FREED = 12
MOST_KINDS = 5
"""Of the units that are freed. Each size and trade brings cells and routes of its own."""
MOST_NEW_LOTS = 3
MOST_CHOICES = 200
"""With more, SCIP spends a patch's time on its first node."""


def has_slanted_side(problem: Problem) -> bool:
    """Whether angled cells could be of any use."""
    return bool(_slanted_sides(problem))


def improve_patch(
    problem: Problem,
    stow: Stow,
    rng: random.Random,
    *,
    seconds: float | None = None,
    nodes: int | None = None,
    move_price: float = 0.0,
    angled: bool = False,
    evenly_spaced: bool = False,
) -> Outcome:
    """A better stow, or else `stow` itself. `seconds` includes building the model."""
    began = time.monotonic()
    ashore = _ashore(problem, stow)
    if (patch := _pick(problem, stow, ashore, rng, angled)) is None:
        return Outcome(stow)
    offer = _offer(problem, stow, patch, ashore, rng, alone=move_price > 0)
    if offer is None:
        return Outcome(stow)
    model = build(problem, offer, patch_deck=patch.deck.id, move_price=move_price, evenly_spaced=evenly_spaced)
    settings = {"limits/totalnodes": nodes or -1, "randomization/randomseedshift": rng.randrange(2**20)}
    limit = {} if seconds is None else {"limits/time": max(began + seconds - time.monotonic(), seconds / 3)}
    programme = model.programme
    solved = programme.solve(settings | limit, quick=True, warm=True)
    if solved.values is None or programme.gained(solved.values) <= programme.gained(programme.start) + 1e-3:
        return Outcome(stow, solved.proved, solved.start_accepted)
    return Outcome(model.stow(solved.values), solved.proved, solved.start_accepted)


def _slanted_sides(problem: Problem) -> list[tuple[Deck, Side]]:
    decks = [deck for deck in problem.ship.decks if not deck.lanes]
    shortest = min((lot.cargo.slot_length for lot in problem.lots), default=math.inf)
    return [(d, side) for d in decks for side in grids.slanted_sides(Polygon(d.outline)) if side.length >= shortest / 2]


def _ashore(problem: Problem, stow: Stow) -> dict[int, int]:
    """By lot, the units that are left and worth having."""
    carried = Counter(unit.lot for unit in stow.units if unit.first == problem.lots[unit.lot].cargo.load)
    return {
        index: left
        for index, lot in enumerate(problem.lots)
        if lot.hold == Hold.FREE
        and (lot.must_go or lot.cargo.revenue > 0)
        and (left := len(lot.units) - carried[index])
    }


def _pick(problem: Problem, stow: Stow, ashore: dict[int, int], rng: random.Random, angled: bool) -> Patch | None:
    """A few slots long and a few wide, by the size of the unit nearest to a random point."""
    side = None
    if not ashore or (angled and not _slanted_sides(problem)):
        return None
    if angled:
        sides = _slanted_sides(problem)
        ((deck, side),) = rng.choices(sides, [side.length for _, side in sides])
        share = rng.random()
        x, y = side.x0 + share * (side.x1 - side.x0), side.y0 + share * (side.y1 - side.y0)
    else:
        (deck,) = rng.choices(problem.ship.decks, [Polygon(deck.outline).area for deck in problem.ship.decks])
        x0, y0, x1, y1 = Polygon(deck.outline).bounds
        x, y = rng.uniform(x0, x1), rng.uniform(y0, y1)
    near = min((u for u in stow.units if u.deck == deck.id), key=lambda u: math.hypot(u.x - x, u.y - y), default=None)
    cargo = problem.lots[rng.choice(list(ashore)) if near is None else near.lot].cargo
    rows = rng.uniform(1.5, 4)
    dx, dy = cargo.slot_length * rng.uniform(0.6, 1) * MOST_FREED / rows / 2, cargo.slot_width * rows / 2
    dy *= 2 if angled else 1
    return Patch(deck, (x - dx, y - dy, x + dx, y + dy), side)


def _offer(
    problem: Problem, stow: Stow, patch: Patch, ashore: dict[int, int], rng: random.Random, *, alone: bool
) -> Offer | None:
    freed = _freed(problem, stow, patch, rng)
    panels = [panel.id for deck in problem.ship.decks for panel in deck.panels]
    levels = [{panel: leg.get(panel) for panel in panels} for leg in stow.levels]
    gone = set(map(id, freed))
    held = [unit for unit in stow.units if id(unit) not in gone]
    offer = Offer(replace(problem, held=levels), held, levels, shifts=False)
    new = _promising(offer.parking, patch.deck, ashore, freed, rng)
    if not new:
        return None
    counts = Counter(unit.lot for unit in freed)
    for lot in dict.fromkeys([*counts, *new]):
        offer.add_units(lot, counts[lot] + min(ashore.get(lot, 0), 4 * MOST_FREED), alone=alone)
    offer.add_start(freed)
    alike: dict[tuple[int, range], list[Kind]] = defaultdict(list)
    for kind in offer.kinds:
        alike[kind.size, kind.legs].append(kind)
    finder = Positions(offer, patch, freed, rng)
    wanted = [(kinds, finder.cells(kinds[0], MOST_CHOICES // len(alike))) for kinds in alike.values()]
    share = min(MOST_CHOICES / max(sum(len(kinds) * len(cells) for kinds, cells in wanted), 1), 1.0)
    for kinds, cells in wanted:
        offer.add_cells(kinds, patch.deck.id, cells[: math.ceil(share * len(cells))])
    return offer if offer.stays else None


def _freed(problem: Problem, stow: Stow, patch: Patch, rng: random.Random) -> list[Stowed]:
    """The nearest to its middle, of the trades that share some one leg. Units that relocate or shift are held."""
    x0, y0, x1, y1 = patch.bounds
    inside = [
        unit
        for unit in stow.units
        if unit.deck == patch.deck.id and x0 <= unit.x <= x1 and y0 <= unit.y <= y1 and _is_free(problem, unit)
    ]
    inside.sort(key=lambda u: max(abs(u.x - (x0 + x1) / 2) / (x1 - x0), abs(u.y - (y0 + y1) / 2) / (y1 - y0)))
    leg = rng.choice([leg for unit in inside for leg in range(unit.first, unit.end)] or [0])
    inside = [unit for unit in inside if unit.first <= leg < unit.end]
    lots = list(dict.fromkeys(unit.lot for unit in inside))[:MOST_KINDS]
    return [unit for unit in inside if unit.lot in lots][:MOST_FREED]


def _is_free(problem: Problem, unit: Stowed) -> bool:
    lot = problem.lots[unit.lot]
    return (
        lot.hold == Hold.FREE and not unit.shifted and (unit.first, unit.end) == (lot.cargo.load, lot.cargo.discharge)
    )


def _promising(
    parking: Parking, deck: Deck, ashore: dict[int, int], freed: list[Stowed], rng: random.Random
) -> list[int]:
    """Lots that must go, then those that pay most for their floor, with some chance, and of different sizes."""
    lots = parking.problem.lots
    trades = {(unit.first, unit.end) for unit in freed}

    def promise(lot: Lot) -> tuple[bool, float]:
        cargo = lot.cargo
        # A unit of a trade that is here already is likelier to have a way in and out.
        familiar = 2.0 if (cargo.load, cargo.discharge) in trades else 1.0
        rate = cargo.revenue / cargo.slot_area / (cargo.discharge - cargo.load)
        return lot.must_go and rng.random() < 0.7, rate * familiar * rng.lognormvariate(0, 0.35)

    found: dict[tuple[int, ...], int] = {}
    for index in sorted(ashore, key=lambda index: promise(lots[index]), reverse=True)[: 40 * MOST_NEW_LOTS]:
        cargo, pin = lots[index].cargo, lots[index].pin
        key = (round(cargo.slot_length), round(cargo.slot_width), cargo.load, cargo.discharge)
        if key not in found and (not pin or pin.deck == deck.id) and parking.ground(deck, cargo):
            found[key] = index
            if len(found) == MOST_NEW_LOTS:
                break
    return list(found.values())
