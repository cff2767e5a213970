"""Read a plan back into a stow for today's problem, and say what differs between two plans."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, zip_longest
from operator import attrgetter

import numpy as np
from shapely import STRtree, points

from stowline.domain.base import UnitKey
from stowline.domain.plan import Changes, Leg, Levels, Placement, Plan, UnitRef
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Hold, Problem, Stowed, footprint

SAME_PLACE = 0.002
"""Metres. Plans are rounded to the millimetre, so a unit that differs by no more has not moved."""
_KEY, _STAND = attrgetter("booking", "unit"), attrgetter("booking", "unit", "deck", "x", "y", "heading")
Passage = dict[int, Placement]
"""A unit's placement on each leg."""


def passages(plan: Plan) -> dict[UnitKey, Passage]:
    found: dict[UnitKey, Passage] = defaultdict(dict)
    for index, leg in enumerate(plan.legs):
        for placement in leg.placements:
            found[placement.key][index] = placement
    return found


def same_place(a: Placement | Stowed, b: Placement | Stowed) -> bool:
    return a.deck == b.deck and math.hypot(a.x - b.x, a.y - b.y) <= SAME_PLACE and abs(a.heading - b.heading) < 0.01


def changes(previous: Plan | None, plan: Plan) -> Changes:
    """A unit has moved if it stands elsewhere on a leg that it has in both plans."""
    before, after = _differing(previous.legs if previous else [], plan.legs)
    moved = [key for key, passage in after.items() if key in before and _moved(before[key], passage)]
    return Changes(
        added=_refs([key for key in after if key not in before]),
        moved=_refs(moved),
        removed=_refs([key for key in before if key not in after]),
    )


def _differing(*plans: list[Leg]) -> list[dict[UnitKey, Passage]]:
    """For each of two plans, the passages of the units that do not stand exactly alike in both."""
    keys: set[UnitKey] = set()
    for old, new in zip_longest(*plans, fillvalue=Leg()):
        keys.update(
            row[:2] for row in set(map(_STAND, old.placements)).symmetric_difference(map(_STAND, new.placements))
        )
    found: list[dict[UnitKey, Passage]] = [defaultdict(dict), defaultdict(dict)]
    for own, legs in zip(found, plans if keys else (), strict=False):
        for index, leg in enumerate(legs):
            for at in compress(leg.placements, map(keys.__contains__, map(_KEY, leg.placements))):
                own[at.key][index] = at
    return found


def _moved(before: Passage, after: Passage) -> bool:
    pairs = [(before[leg], after[leg]) for leg in after if leg in before] or [(before[min(before)], after[min(after)])]
    return not all(same_place(a, b) for a, b in pairs)


def _refs(keys: list[UnitKey]) -> list[UnitRef]:
    return [UnitRef.model_construct(booking=booking, unit=unit) for booking, unit in sorted(keys)]


def levels_of(problem: Problem, plan: Plan) -> list[Levels]:
    legs = [leg.panels for leg in plan.legs[: problem.legs]]
    return [given | held for given, held in zip(legs + [{}] * (problem.legs - len(legs)), problem.held, strict=True)]


def places_in(problem: Problem, plan: Plan, *, any_shifts: bool = False) -> list[Stowed]:
    """Where a plan has the problem's units. One whose calls have changed is given its old place for the new legs.

    Its shifts count if the rules allow them, or with `any_shifts`: those dig out a unit that was shut in.
    """
    lots = {(lot.booking, unit): index for index, lot in enumerate(problem.lots) for unit in lot.units}
    decks = {deck.id for deck in problem.ship.decks}
    aboard = {unit.lot: unit for unit in problem.aboard + problem.arriving}
    shifts: dict[UnitKey, set[int]] = defaultdict(set)
    for call, leg in enumerate(plan.legs if any_shifts or problem.voyage.rules.may_shift else []):
        for unit in leg.shifted:
            shifts[unit.key].add(call)
    places = []
    for key, passage in passages(plan).items():
        if key in lots and all(placement.deck in decks for placement in passage.values()):
            whole = aboard.get(lots[key]) or _as_planned(problem, lots[key], passage)
            calls = frozenset(shifts[key] & set(range(whole.first + 1, whole.end)))
            places += _split(problem, replace(whole, shifted=calls) if calls else whole, passage)
    return places


def with_marks_exchanged(problem: Problem, plan: Plan, places: list[Stowed]) -> list[Stowed]:
    """A unit on whose mark another was loaded takes a mark that was left free that way, if a like unit had it."""
    loaded = [unit for unit in problem.aboard if unit.first == problem.sailed < len(plan.legs)]
    if not loaded:
        return places
    taken = STRtree([footprint(unit, problem.lots[unit.lot].cargo, body=True) for unit in loaded])

    def is_taken(marks: Sequence[Placement | Stowed]) -> set[int]:
        hits = taken.query(points(np.reshape([(mark.x, mark.y) for mark in marks], (-1, 2))), "within")
        return {m for m, n in hits.T.tolist() if marks[m].deck == loaded[n].deck}

    keys = {(problem.lots[unit.lot].booking, unit.unit) for unit in loaded}
    marks = [mark for mark in plan.legs[problem.sailed].placements if mark.key in keys]
    in_use, places = is_taken(marks), list(places)
    free = [mark for m, mark in enumerate(marks) if m not in in_use]
    for i in sorted(is_taken(places) if free else ()):
        unit, lot = places[i], problem.lots[places[i].lot]
        alike = [mark for mark in free if _takes_place_of(lot.cargo, problem.cargo[mark.booking])]
        if alike and lot.hold == Hold.FREE and lot.pin is None and unit.first == problem.sailed:
            mark = min(alike, key=lambda mark: abs(problem.cargo[mark.booking].weight - lot.cargo.weight))
            places[i] = replace(unit, deck=mark.deck, x=mark.x, y=mark.y, heading=mark.heading, facing=mark.facing)
            free.remove(mark)
    return places


def _takes_place_of(cargo: Cargo, other: Cargo) -> bool:
    fits = cargo.slot_length <= other.slot_length + SAME_PLACE and cargo.slot_width <= other.slot_width + SAME_PLACE
    return cargo.discharge == other.discharge and (fits or cargo.booking.category == other.booking.category)


def _as_planned(problem: Problem, lot: int, passage: Passage) -> Stowed:
    cargo = problem.lots[lot].cargo
    at = passage.get(cargo.load) or passage[min(passage)]
    return Stowed(lot, at.deck, at.x, at.y, cargo.load, cargo.discharge, at.heading, at.facing, unit=at.unit)


def _split(problem: Problem, whole: Stowed, passage: Passage) -> list[Stowed]:
    """A unit's places, if the rules let it have more than one."""
    places = [whole]
    if problem.voyage.rules.continuing_cargo == "relocate" and problem.lots[whole.lot].hold != Hold.PINNED:
        for call in sorted(whole.shifted):
            last, at = places[-1], passage.get(call)
            if at and call - 1 in passage and not same_place(at, passage[call - 1]):
                places[-1] = replace(last, end=call, shifted=frozenset(c for c in last.shifted if c < call))
                later = frozenset(c for c in last.shifted if c > call)
                places.append(
                    Stowed(last.lot, at.deck, at.x, at.y, call, last.end, at.heading, at.facing, later, at.unit)
                )
    return places
