"""The way into the library: plan a voyage, quote a booking, count the room, and list the work at each call."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from stowline.domain.base import InputError
from stowline.domain.naming import require_known
from stowline.domain.plan import Plan
from stowline.domain.quote import Quote, QuotedStow, Room
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Voyage
from stowline.domain.work import CallWork, PackedWork
from stowline.stowage import holding
from stowline.stowage.checker import misstatements
from stowline.stowage.directing.following import follow
from stowline.stowage.directing.solution import Solution
from stowline.stowage.problem import pose
from stowline.stowage.problem.previous import changes
from stowline.stowage.results.directions import described
from stowline.stowage.results.lists import lists_for
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from stowline.stowage.selling import keeping
from stowline.stowage.selling.capacity import Capacity
from stowline.stowage.selling.quoting import Enquiry
from stowline.stowage.selling.trials import Effort
from stowline.stowage.solving import MOVE_PRICE, Options
from stowline.stowage.work.record import Work

__all__ = [
    "MOVE_PRICE",
    "Options",
    "Solution",
    "Work",
    "capacity",
    "changes",
    "kept_lists",
    "plan",
    "quote",
    "solve",
    "work_lists",
]
QUOTE_SECONDS = 5.0
"""About as long as a clerk can keep a customer waiting on the telephone."""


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
    on_solution = (lambda found: on_plan(found.plan)) if on_plan else None
    options = Options(
        time_limit, previous, exact, seed, work_limit, move_price, repair_only, on_solution, should_stop, threads,
        fixed_walkways=walkway_spacing == "fixed",
    )  # fmt: skip
    return solve(ship, voyage, options).plan


def solve(
    ship: Ship,
    voyage: Voyage,
    options: Options,
    work: Work | None = None,
    quoted: Sequence[tuple[str, QuotedStow]] = (),
) -> Solution:
    """As `plan`, with the plan's lists and its offer of jobs. `work` has the lists of `options.previous`.

    A repair keeps those lists and the marks for as long as they serve, and then needs no search. It also starts
    from each stow in `quoted`, which comes with the id of the booking that has followed its quote.
    """
    began = time.monotonic()
    require_consistent(ship, voyage)
    problem = pose(ship, voyage, previous := options.previous)
    problem.move_price = options.move_price or MOVE_PRICE  # Moves are free only in a voyage's first seconds.
    last = Solution(previous, work, options.offer) if previous and work and options.repair_only else None
    found = last and follow(problem, last, previous, timed=options.work_limit is None)
    if found and not misstatements(ship, voyage, found.plan):
        assert found.plan.solve is not None
        found.plan.solve.seconds = found.plan.solve.first_plan_seconds = round(time.monotonic() - began, 3)
        return found
    if watcher := options.on_solution:
        options = replace(options, on_solution=lambda found: watcher(_truthful(ship, voyage, found)))
    if quoted and previous and options.repair_only:
        return _truthful(ship, voyage, keeping.solve(problem, options, quoted, began))
    return _truthful(ship, voyage, holding.solve(problem, options, began))


def _truthful(ship: Ship, voyage: Voyage, found: Solution) -> Solution:
    """The checker passed the plan as a draft. Here it judges what has been written into it since."""
    if faults := misstatements(ship, voyage, found.plan):
        raise RuntimeError(f"voyage {voyage.id}: the checker refuses the finished plan: {faults[0].detail}")
    return found


def quote(
    ship: Ship,
    voyage: Voyage,
    plan: Plan,
    booking: Booking,
    *,
    time_limit: float = QUOTE_SECONDS,
    work_limit: int | None = None,
    move_price: float = MOVE_PRICE,
    on_stow: Callable[[QuotedStow], object] | None = None,
) -> Quote:
    """Can we still take this booking, and at what fare does it pay?

    It goes before all optional cargo, and after all contracted cargo. If a repair finds too little room, the
    ship is rearranged for up to `time_limit` seconds. `on_stow` is given the stow that was found, for `solve`.

    A booking that the voyage has already is quoted as its replacement. Nothing that is passed in is changed.
    """
    answer, stow = Enquiry(ship, voyage, plan, booking, Effort(time_limit, work_limit, move_price)).answer()
    if stow and on_stow:
        on_stow(stow)
    return answer


def capacity(
    ship: Ship,
    voyage: Voyage,
    plan: Plan,
    category: str,
    *,
    thorough: bool = False,
    time_limit: float = QUOTE_SECONDS,
    work_limit: int | None = None,
    move_price: float = MOVE_PRICE,
) -> list[Room]:
    """For each two calls that are still open, how many more of a category fit, and the next one's least fare.

    It counts the gaps of the plan as it stands. With `thorough`, it also rearranges the ship within `time_limit`.
    """
    require_consistent(ship, voyage)
    try:
        require_known("room is asked for", "category", category, [each.id for each in voyage.categories])
    except ValueError as error:
        raise InputError(f"{error}.") from None
    effort = Effort(time_limit, work_limit, move_price)
    plan = effort.brought_up_to_date(pose(ship, voyage, plan), plan)
    return Capacity(ship, voyage, plan, category, effort).rooms(thorough=thorough)


def work_lists(ship: Ship, voyage: Voyage, plan: Plan) -> list[CallWork]:
    """The discharge and load lists of each call that the ship has not yet left."""
    require_consistent(ship, voyage)
    return described(ship, voyage, plan, lists_for(encode(pose(ship, voyage, plan), Parameters()), plan))


def kept_lists(ship: Ship, voyage: Voyage, plan: Plan, work: PackedWork) -> list[CallWork]:
    """The lists that the checker replayed for a solution's plan. No route is searched for."""
    return described(ship, voyage, plan, Work.unpack(work).lists(ship, voyage.cargo()))
