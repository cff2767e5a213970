"""What the planner does to a plan on its way to the library, and on its way back."""

from __future__ import annotations

from stowline.domain.plan import Plan
from stowline.domain.references import by_todays_lists, renumbered
from stowline.domain.voyage import Actuals, Voyage
from stowline.store.records import State


def carried_over(plan: Plan, voyage: Voyage) -> Plan:
    """The plan, with each place under the number that its unit's reference has now."""
    moves = by_todays_lists((place for leg in plan.legs for place in leg.placements), voyage.bookings)
    return plan.model_copy(update={"legs": [renumbered(leg, moves) for leg in plan.legs]}) if moves else plan


def add_findings(plan: Plan, state: State) -> None:
    """Add the findings about events that the voyage could not take. The library sees only the voyage, and not those."""
    plan.warnings = [*plan.warnings, *state.warnings]
    if state.violations:
        plan.status, plan.violations = "unsafe", [*state.violations, *plan.violations]


def restore_sailed_legs(plan: Plan, state: State) -> None:
    """Show each leg that has ended with the figures that were recorded at its departure.

    The library works figures out from today's ship and bookings, which is right only for the leg under way.
    """
    actuals = state.voyage.actuals or Actuals()
    for index, leg in enumerate(plan.legs[: len(actuals.legs)]):
        if recorded := state.recorded.get(leg.from_ or ""):
            leg.approval = recorded.approval
            if actuals.arrived or index + 1 < len(actuals.legs):
                leg.stability, leg.decks = recorded.stability, recorded.decks
