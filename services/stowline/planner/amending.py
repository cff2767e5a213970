"""What the planner does to a plan on its way to the library, and on its way back."""

from __future__ import annotations

from functools import cache

from stowline.domain.base import UnitKey
from stowline.domain.plan import Plan
from stowline.domain.references import Spellings, numbered, renumbered, renumbering
from stowline.domain.voyage import Voyage
from stowline.store.records import State


def carried_over(plan: Plan, voyage: Voyage) -> Plan:
    """The plan, with each place under the number that its unit's reference has now."""
    lists = {booking.id: booking.references or [] for booking in voyage.bookings}
    places = [place for leg in plan.legs for place in leg.placements if place.reference]
    changed = {at.booking for at in places if lists.get(at.booking, [])[at.unit - 1 : at.unit] != [at.reference]}
    numbers = cache(lambda booking: numbered(lists.get(booking)))
    spellings = cache(lambda booking: Spellings(numbers(booking)))

    def find(key: UnitKey, reference: str) -> UnitKey | None:
        return (key[0], numbers(key[0])[own]) if (own := spellings(key[0]).of(reference)) else None

    moves = renumbering((place for place in places if place.booking in changed), find)
    return plan.model_copy(update={"legs": [renumbered(leg, moves) for leg in plan.legs]}) if moves else plan


def add_findings(plan: Plan, state: State) -> None:
    """The library sees only the voyage, and so nothing of the events that the voyage could not take."""
    plan.warnings = [*plan.warnings, *state.warnings]
    if state.violations:
        plan.status, plan.violations = "unsafe", [*state.violations, *plan.violations]
