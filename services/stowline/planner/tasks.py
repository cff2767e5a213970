"""What a worker runs. Only workers import this, and with it the solver."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.resources import files

from stowline.domain.base import InputError
from stowline.domain.plan import Plan
from stowline.domain.quote import Quote, QuotedStow
from stowline.domain.ship import Ship
from stowline.domain.voyage import Booking, Voyage
from stowline.planner.child import Channel
from stowline.planner.job import Answer, Job
from stowline.stowage import api
from stowline.stowage.objective import pays

PAUSE_SECONDS = 1.0
"""Between two improvements. Each plan is a message to every reader."""
QUIET_SECONDS = 0.3
"""Before an improvement. Meanwhile the last plan goes out, and in a burst the next change comes."""
IMPROVEMENT_NICENESS = 10
"""Enough for a tug's report to get most of a core that it shares with an improvement."""


class Answers:
    """Sends the first plan for the voyage's state, and then only plans that gain more than their moves cost."""

    def __init__(self, channel: Channel, job: Job, move_price: float) -> None:
        self._channel = channel
        self._job = job
        self._move_price = move_price
        self._last = job.previous
        self._answered = job.previous is not None and not job.repair_only
        self._next_at = time.monotonic() + PAUSE_SECONDS

    def on_the_way(self, found: api.Solution) -> None:
        if not self._answered or time.monotonic() >= self._next_at:
            self.consider(found)

    def consider(self, found: api.Solution) -> None:
        plan = found.plan
        if self._last is not self._job.previous:  # The library gives those against that one.
            plan = plan.model_copy(update={"changes": api.changes(self._last, plan)})
        if self._answered and self._last and not (self._pays(self._last, plan) or self._proves(self._last, plan)):
            return
        self._channel.send(Answer(plan, found.work.pack(), found.offer, found.may_improve))
        self._last, self._answered, self._next_at = plan, True, time.monotonic() + PAUSE_SECONDS

    def _pays(self, old: Plan, new: Plan) -> bool:
        return pays(self._job.voyage, old, new, self._move_price)

    def _proves(self, old: Plan, new: Plan) -> bool:
        """Whether the new plan is the first to be `optimal`. While moves are free, that alone is worth publishing."""
        return not self._move_price and (old.status, new.status) == ("feasible", "optimal")


def warm_up() -> None:
    """Load all that a solve needs before anyone waits for one."""
    import_module("pyscipopt")
    import_module("networkx")
    examples = files("stowline") / "examples"
    ship = Ship.model_validate_json((examples / "ropax.ship.json").read_bytes())
    voyage = Voyage.model_validate_json((examples / "ropax-1leg.voyage.json").read_bytes())
    voyage.bookings = [voyage.bookings[0].model_copy(update={"count": 1})]
    api.plan(ship, voyage, work_limit=10)
    # The collector would go through every module again and again, at a tenth of a repair's time.
    gc.freeze()
    gc.set_threshold(50_000)


class Unwanted(Exception):
    """Ends a search at once. Checking its last plan would take a core from the solve that has replaced it."""


def solve(channel: Channel, job: Job) -> None:
    is_improvement = job.previous is not None and not job.repair_only
    if is_improvement and channel.stop.wait(QUIET_SECONDS):
        return
    # A priority cannot be raised again, so it is lowered on a thread that ends with the task.
    with suppress(Unwanted), ThreadPoolExecutor(1, initializer=_lower_priority if is_improvement else None) as thread:
        thread.submit(_solve, channel, job).result()


def _lower_priority() -> None:
    """Changes that wait for an answer get the cores first. Only Linux gives a thread a priority of its own."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(IMPROVEMENT_NICENESS)


def _solve(channel: Channel, job: Job) -> None:
    def should_stop() -> bool:
        if channel.unwanted:
            raise Unwanted
        return channel.stop.is_set()

    move_price = _or_usual(job.move_price)
    answers = Answers(channel, job, move_price)
    options = api.Options(
        time_limit=job.seconds,
        previous=job.previous,
        # Each search differs from the last, since the state or the plan has moved on.
        seed=(job.voyage.state_version or 0) + (job.previous.version or 0) if job.previous else 0,
        move_price=move_price,
        repair_only=job.repair_only,
        on_solution=answers.on_the_way,
        should_stop=should_stop,
        offer=job.offer,
    )
    best = api.solve(job.ship, job.voyage, options, job.work and api.Work.unpack(job.work), job.quoted)
    answers.consider(best)
    channel.send(best.plan.solve)


def quote(channel: Channel, price: float | None, ship: Ship, voyage: Voyage, plan: Plan, booking: Booking) -> None:
    """Sends the quote, and the stow that it found or None."""

    def ask() -> tuple[Quote, QuotedStow | None]:
        stows: list[QuotedStow] = []
        found = api.quote(ship, voyage, plan, booking, move_price=_or_usual(price), on_stow=stows.append)
        return found, next(iter(stows), None)

    _answer_the_desk(channel, ask)


def capacity(
    channel: Channel, price: float | None, ship: Ship, voyage: Voyage, plan: Plan, category: str, thorough: bool
) -> None:
    ask = partial(api.capacity, ship, voyage, plan, category, thorough=thorough, move_price=_or_usual(price))
    _answer_the_desk(channel, ask)


def _answer_the_desk(channel: Channel, ask: Callable[[], object]) -> None:
    """Sends the answer, or as text why there can be none."""
    try:
        with ThreadPoolExecutor(1, initializer=_lower_priority) as thread:
            channel.send(thread.submit(ask).result())
    except InputError as error:
        channel.send(str(error))


def _or_usual(move_price: float | None) -> float:
    return api.MOVE_PRICE if move_price is None else move_price
