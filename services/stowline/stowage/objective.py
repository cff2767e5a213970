"""Which of two plans is better. The library, the planner service and quotes all ask here."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from stowline.domain.plan import Plan
from stowline.domain.voyage import Instructions, Voyage

CENT = 0.005
"""Money that differs by less is the same, once rounded to the cent."""


class Worth(NamedTuple):
    """Greater is better. Safety comes first, then contracts, and then money."""

    safety: int
    """Less 1 for each violation."""
    duty: int
    """Less 1 for each unit that must go and is left ashore."""
    money: float


def net(plan: Plan) -> float:
    """The revenue, less the costs of routes, ballast and own drivers' awkward moves."""
    return plan.revenue - plan.handling_cost - (plan.ballast_cost or 0.0) - (plan.awkward_cost or 0.0)


def disturbed(plan: Plan) -> int:
    """The units of the previous plan that are moved or left ashore. Each costs the move price."""
    return len(plan.changes.moved) + len(plan.changes.removed)


def worth(voyage: Voyage, plan: Plan, move_price: float, also_must_go: Collection[str] = ()) -> Worth:
    """Contracted and pinned bookings must go, and so must those that are named."""
    must = {booking.id for booking in voyage.bookings if booking.contracted}
    must.update(also_must_go, (pin.booking for pin in (voyage.instructions or Instructions()).pins))
    owed = sum(left.count for left in plan.left_behind if left.booking in must and left.reason != "not_loaded")
    faults = max(len(plan.violations), plan.status == "unsafe")
    return Worth(-faults, -owed, net(plan) - move_price * disturbed(plan))


def pays(voyage: Voyage, old: Plan, new: Plan, move_price: float) -> bool:
    """Whether a plan is worth publishing in place of another. `new.changes` is against `old`."""
    before = worth(voyage, old, 0.0)
    return worth(voyage, new, move_price) > before._replace(money=before.money + CENT)
