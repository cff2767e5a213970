"""What a worker is asked to solve, and what it answers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from stowline.domain.jobs import Offer
from stowline.domain.plan import Plan
from stowline.domain.quote import QuotedStow
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import PackedWork
from stowline.stowage.objective import pays

__all__ = ["Answer", "Job", "pays"]


@dataclass(frozen=True)
class Job:
    ship: Ship
    voyage: Voyage
    previous: Plan | None
    seconds: float
    move_price: float | None
    """None means the library's default."""
    repair_only: bool = False
    work: PackedWork | None = None
    offer: Offer | None = None
    """Those of `previous`."""
    quoted: Sequence[tuple[str, QuotedStow]] = ()
    """See `api.solve`."""


@dataclass(frozen=True)
class Answer:
    """What a worker sends for each plan."""

    plan: Plan
    work: PackedWork | None = None
    offer: Offer | None = None
    may_improve: bool = True
