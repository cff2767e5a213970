"""Write a stow out as a plan's legs."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Placement, UnitRef
from stowline.stowage.problem import Problem, Stow, Stowed


def deal(problem: Problem, stow: Stow, planned: set[UnitKey]) -> Stow:
    """Number the units that have no number yet. Those in `planned` go first: they move, rather than stay ashore."""
    taken = {(unit.lot, unit.unit) for unit in stow.units}
    twins = {unit.twin: unit.unit for unit in stow.units if unit.twin and unit.unit is not None}
    spare: dict[int, list[int]] = {}
    dealt = []
    for unit in sorted(stow.units, key=lambda unit: (unit.lot, unit.first, unit.deck, unit.y, unit.x)):
        number = unit.unit if unit.unit is not None else twins.get(unit.twin)
        if number is None:
            lot = problem.lots[unit.lot]
            if unit.lot not in spare:
                free = (n for n in lot.units if (unit.lot, n) not in taken)
                spare[unit.lot] = sorted(free, key=lambda n: ((lot.booking, n) in planned, -n))
            number = spare[unit.lot].pop()
        if unit.twin:
            twins[unit.twin] = number
        dealt.append(replace(unit, unit=number))
    return Stow(sorted(dealt, key=lambda unit: (unit.lot, unit.unit, unit.first)), stow.levels)


def legs_of(problem: Problem, stow: Stow) -> list[Leg]:
    """The sailed legs as they were, and then the open ones. The stow's units are dealt."""
    placements: dict[int, list[Placement]] = defaultdict(list)
    shifted: dict[int, list[UnitRef]] = defaultdict(list)
    seen = set()
    for unit in stow.units:
        placement = _placement(problem, unit)
        for leg in range(unit.first, unit.end):
            placements[leg].append(placement)
        for call in unit.shifted | ({unit.first} if placement.key in seen else set()):
            shifted[call].append(UnitRef(booking=placement.booking, unit=placement.unit))
        seen.add(placement.key)
    sailed = problem.voyage.actuals.legs if problem.voyage.actuals else []
    legs = [leg.model_copy() for leg in sailed]
    for leg in problem.open_legs:
        legs.append(Leg.model_construct(panels=stow.levels[leg], placements=placements[leg], shifted=shifted[leg]))
    for index, written in enumerate(legs):
        written.from_, written.to = problem.voyage.calls[index].id, problem.voyage.calls[index + 1].id
    return legs


def _placement(problem: Problem, unit: Stowed) -> Placement:
    booking, number = problem.lots[unit.lot].cargo.booking, unit.unit or 0
    return Placement.model_construct(
        booking=booking.id,
        unit=number,
        deck=unit.deck,
        x=unit.x,
        y=unit.y,
        heading=unit.heading,
        facing=unit.facing,
        reference=booking.reference_of(number),
    )


def revenue(problem: Problem, legs: list[Leg]) -> float:
    carried = {placement.key for leg in legs for placement in leg.placements}
    fares = sum(problem.cargo[booking].revenue for booking, _ in sorted(carried))
    return fares - problem.voyage.rules.shift_cost * sum(len(leg.shifted) for leg in legs)
