"""Plan a voyage."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Literal

from stowline.domain.plan import Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.previous import changes
from stowline.stowage.problem import pose
from stowline.stowage.solving import MOVE_PRICE, Options, Run

__all__ = ["MOVE_PRICE", "changes", "plan"]


def plan(
    ship: Ship,
    voyage: Voyage,
    *,
    time_limit: float = 10.0,
    previous: Plan | None = None,
    exact: bool = False,
    seed: int = 0,
    work_limit: int | None = None,
    move_price: float = MOVE_PRICE,
    repair_only: bool = False,
    on_plan: Callable[[Plan], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int = 2,
    walkway_spacing: Literal["free", "fixed"] = "free",
) -> Plan:
    """The best plan found in `time_limit` seconds. The checker has passed it.

    `work_limit` counts search steps instead of seconds, and then the same seed gives the same plan. With `previous`, a
    planned unit is moved only if that earns more than `move_price`, and `repair_only` asks for the smallest repair.
    `on_plan` is given the first plan and some better ones. When `should_stop` says so, the best so far is returned.
    """
    began = time.monotonic()
    options = Options(
        time_limit, previous, exact, seed, work_limit, move_price, repair_only, on_plan, should_stop, threads,
        fixed_walkways=walkway_spacing == "fixed",
    )  # fmt: skip
    require_consistent(ship, voyage)
    return Run(pose(ship, voyage, previous), options, began).solve()
