"""One solve, and the rule for which of its plans are worth publishing."""

from __future__ import annotations

from dataclasses import dataclass

from stowline.domain.jobs import Offer
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import PackedWork

CENT = 0.005


@dataclass(frozen=True)
class Job:
    ship: Ship
    voyage: Voyage
    previous: Plan | None
    seconds: float
    move_price: float | None
    """None is the library's own."""
    repair_only: bool = False
    work: PackedWork | None = None
    offer: Offer | None = None
    """Those of `previous`."""


@dataclass(frozen=True)
class Answer:
    """What a worker sends for each plan."""

    plan: Plan
    work: PackedWork | None = None
    offer: Offer | None = None
    may_improve: bool = True


def pays(voyage: Voyage, old: Plan, new: Plan, move_price: float) -> bool:
    """Safety and contracts come before money. `new.changes` is against `old`."""
    if (before := _duties(voyage, old)) != (after := _duties(voyage, new)):
        return after < before
    return _net(new) - _net(old) > move_price * len(new.changes.moved) + CENT


def _duties(voyage: Voyage, plan: Plan) -> tuple[bool, int]:
    """Whether it is unsafe, and the contracted units that it leaves ashore."""
    contracted = {booking.id for booking in voyage.bookings if booking.contracted}
    return plan.status == "unsafe", sum(left.count for left in plan.left_behind if left.booking in contracted)


def _net(plan: Plan) -> float:
    return plan.revenue - plan.handling_cost - (plan.ballast_cost or 0.0)
