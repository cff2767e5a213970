"""Section 2.2. Designated areas need no rows: cargo is offered no cell outside its own."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from stowline.domain.ship import Deck
from stowline.stowage.geometry.runs import Floats, Ints
from stowline.stowage.paper.grids import fixed_walkways
from stowline.stowage.paper.variables import Variables

MOST_ENDS = 48
"""If cells end at no more places than this, a walkway may follow any of them."""


def average_headroom(model: Variables) -> None:
    """Equation 17."""
    least, stays, held = model.problem.fire.min_average_headroom, model.stays, model.held
    if least is None:
        return
    short = stays.height + least - stays.floors(model.level)[1]
    held_short = held.height + least - held.floors(model.held_level)[1]
    for deck in filter(model.problem.fire_deck, model.problem.ship.decks):
        for leg in model.problem.open_legs:
            here = np.flatnonzero(model.live & stays.on(deck.id) & stays.during(leg)).tolist()
            if terms := {model.taken[stay]: float(short[stay]) for stay in here}:
                model.at_most_or_no_worse(terms, 1e-7 - float(held_short[held.on(deck.id) & held.during(leg)].sum()))


def walkways(model: Variables, *, evenly_spaced: bool = False) -> None:
    """A free strip across the deck starts within `walkway_every` of the aft end of every slot."""
    for deck in model.problem.ship.decks:
        if even := fixed_walkways(model.problem, deck):
            for leg in model.problem.open_legs:
                here = np.flatnonzero(model.live & model.stays.on(deck.id) & model.stays.during(leg))
                if len(here):
                    _walkways(model, deck, leg, here, even, evenly_spaced)


def _walkways(model: Variables, deck: Deck, leg: int, here: Ints, even: list[float], evenly_spaced: bool) -> None:
    fire, programme = model.problem.fire, model.programme
    every, width = fire.walkway_every or 0.0, fire.walkway_width
    cells = model.stays.claims[here][:, ::2]
    held = model.held.claims[model.held.on(deck.id) & model.held.during(leg)][:, ::2]
    in_start = np.concatenate([held, cells[model.in_start[here]]])
    ends = np.unique(cells[:, 1])
    free = [] if evenly_spaced else [in_start[:, 0] - width, ends if len(ends) <= MOST_ENDS else ends[:0]]
    starts = np.unique(np.concatenate([in_start[:, 1], *free]))
    starts = starts[~_covered(starts, width, in_start).any(axis=1) | (np.isin(starts, ends) & bool(free))]
    starts = np.unique(np.concatenate([starts, even]))
    starts = starts[~_covered(starts, width, held).any(axis=1)]
    strips: list[int | None] = []
    for covering in _covered(starts, width, cells):
        stays = here[covering]
        strips.append(programme.variable(start=not model.in_start[stays].any()) if len(stays) else None)
        for terms in model.rivals(stays.tolist()):
            programme.at_most(terms | {strips[-1] or 0: 1.0}, 1)

    def within_reach(aft: Floats) -> list[tuple[int, int]]:
        reach = np.searchsorted(starts, aft + every + 1e-9, side="right")
        return list(zip(np.searchsorted(starts, aft).tolist(), reach.tolist(), strict=True))

    needing: dict[tuple[int, int], list[int]] = defaultdict(list)
    for stay, reach in zip(here.tolist(), within_reach(cells[:, 0]), strict=True):
        needing[reach].append(stay)
    for (first, end), needy in needing.items():
        if None not in strips[first:end]:
            one_of = {strip or 0: -1.0 for strip in strips[first:end]}
            for terms in model.rivals(needy):
                model.at_most_or_no_worse(terms | one_of, 0)
    for first, end in dict.fromkeys(within_reach(held[:, 0])):
        if first < end and None not in strips[first:end]:
            model.at_most_or_no_worse({strip or 0: -1.0 for strip in strips[first:end]}, -1)


def _covered(starts: Floats, width: float, slots: Floats) -> np.ndarray:
    """By strip and slot, whether the slot lies on the strip."""
    return (slots[:, 0] < starts[:, None] + width - 1e-9) & (slots[:, 1] > starts[:, None] + 1e-9)
