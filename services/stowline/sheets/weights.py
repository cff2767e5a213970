"""A leg's cargo as the ship's loading computer takes it: weights and centres of gravity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from stowline.domain.base import InputError
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.sheets.export import Table, Value
from stowline.stowage.checker import UnitWeight, unit_weights

Rows = Literal["all", "units", "decks"]
HEADER = ["Row", "Deck", "Booking", "Unit", "Reference", "Category", "Count", "Weight (t)", "LCG (m)", "TCG (m)"]
HEADER += ["VCG (m)", "Aft end (m)", "Fore end (m)", "Weighed", "Load", "Discharge"]


def weights_table(ship: Ship, voyage: Voyage, plan: Plan, leg: int, rows: Rows = "all") -> Table:
    """Of a leg, counted from 1: each unit, then each deck that has cargo, and then the total."""
    if not 1 <= leg <= len(plan.legs):
        raise InputError(f"the leg is {leg}, and the plan has legs 1 to {len(plan.legs)}. Give one of those.")
    units = unit_weights(ship, voyage, plan, leg - 1)
    decks = {deck.id: here for deck in ship.decks if (here := [unit for unit in units if unit.at.deck == deck.id])}
    lines: list[list[Value]] = []
    if rows != "decks":
        lines += [_unit(unit) for here in decks.values() for unit in sorted(here, key=lambda unit: unit.lcg)]
    if rows != "units":
        lines += [_sum("deck", deck, here) for deck, here in decks.items()]
    if rows == "all":
        lines.append(_sum("total", None, units))
    return Table(f"Weights on leg {leg}", HEADER, lines)


def _unit(unit: UnitWeight) -> list[Value]:
    at, booking = unit.at, unit.cargo.booking
    names = at.deck, at.booking, at.unit, at.reference or booking.reference_of(at.unit), booking.category
    return ["unit", *names, *_figures([unit]), booking.load, booking.discharge]


def _sum(kind: str, deck: str | None, units: Sequence[UnitWeight]) -> list[Value]:
    return [kind, deck, None, None, None, None, *_figures(units), None, None]


def _figures(units: Sequence[UnitWeight]) -> list[Value]:
    if not units:
        return [0, 0, None, None, None, None, None, 0]
    weight = sum(unit.cargo.weight for unit in units)
    centre = [sum(unit.cargo.weight * getattr(unit, axis) for unit in units) / weight for axis in ("lcg", "tcg", "vcg")]
    ends = min(u.at.x - u.cargo.length / 2 for u in units), max(u.at.x + u.cargo.length / 2 for u in units)
    figures = (round(figure, 3) + 0.0 for figure in (weight, *centre, *ends))
    return [len(units), *figures, sum(unit.is_weighed for unit in units)]
