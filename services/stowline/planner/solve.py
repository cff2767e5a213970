"""One solve of one voyage, on a thread of the parent: read the state, run a worker, publish what it finds."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from stowline.domain.jobs import Offer
from stowline.domain.plan import Plan, SolveReport
from stowline.planner.amending import add_findings, carried_over, restore_sailed_legs
from stowline.planner.figures import measure
from stowline.planner.job import Answer, Job
from stowline.planner.settings import Settings
from stowline.planner.worker import TaskFailed, Worker
from stowline.store.database import AWAY, cause
from stowline.store.leases import Owed
from stowline.store.plans import Publication
from stowline.store.records import State
from stowline.store.store import Store
from stowline.stowage.api import changes
from stowline.telemetry import logs, metrics, tracing

log = logging.getLogger(__name__)

REPAIR_SECONDS = 5.0
"""A repair ends as soon as it has a plan. This bounds only a hard one."""
WORTHWHILE_SHARE = 0.25
"""Of the first budget. A smaller remainder is not worth a search of its own."""
WORTHWHILE_GAIN = 0.003
"""Of the revenue. An improvement after a change that gains more is followed by another."""
QUAY_PAUSE_SECONDS = 2.0
"""While tugs work, an improvement waits for a lull so long. Otherwise each would start only to be overtaken."""
LONGEST_RETRY_SECONDS = 60.0
"""The wait after a failure doubles up to this, so a crew has a plan within about a minute of the cause being mended."""
IMPROVEMENT_TRIES = 3
"""After so many failures the crew keeps the plan that it has. A repair is never given up."""


@dataclass(frozen=True)
class Context:
    """What every solve of a planner works with."""

    name: str
    store: Store
    read_state: Callable[[str], State | None]
    settings: Settings


class Purpose(Enum):
    """Why the solve was started. It does not change."""

    FIRST_PLAN = auto()
    REPAIR = auto()
    """The voyage has changed since its latest plan."""
    IMPROVEMENT = auto()
    """The latest plan suits the voyage as it stands, and a better one is sought."""


class Stage(Enum):
    """How far the solve has come. It goes through these in order, and may skip the two in the middle."""

    READING = auto()
    SEARCHING = auto()
    """The worker has the task, and each plan that it finds is published."""
    CLOSING = auto()
    """The worker is free again, and what is still owed is being stored."""
    ENDED = auto()


class Order(Enum):
    """What the planner's own thread has asked of the solve."""

    GO_ON = auto()
    STOP = auto()
    """What the search has found is published, and the rest of its budget is still owed."""
    ABANDON = auto()
    """The voyage has changed, and another solve takes it over at once."""


class Solve:
    def __init__(self, context: Context, owed: Owed, worker: Worker) -> None:
        self._context = context
        self.owed = owed
        self.worker = worker
        self.state_version = owed.state_version
        self.purpose, self.stage, self.order = _purpose(owed), Stage.READING, Order.GO_ON
        self.stopped_at: float | None = None
        """When it was first told to stop or to abandon."""
        self._version = owed.plan_version
        self._opening_ends = owed.opening_ends
        self._skipped: Plan | None = None
        """The latest plan, if the solve starts from an earlier one."""
        self._is_optimal = False
        self._is_blank = True
        self._improving_on = 0.0
        """The revenue of the plan, if this is an improvement at the move price."""
        self._gained = 0.0
        self._may_improve = bool(owed.search_owed)
        self._offer: Offer | None = None
        self._guard = threading.Lock()

    @property
    def answered(self) -> bool:
        """The state has a plan, so whatever more the solve does may be interrupted."""
        return self.purpose is Purpose.IMPROVEMENT or self._version > self.owed.plan_version

    @property
    def abandoned(self) -> bool:
        return self.order is Order.ABANDON

    @property
    def ended(self) -> bool:
        return self.stage is Stage.ENDED

    def interrupt(self) -> None:
        self._halt(Order.STOP)

    def abandon(self) -> None:
        self._halt(Order.ABANDON)

    def _halt(self, order: Order) -> None:
        with self._guard:
            if not self.abandoned:
                self.order = order
            if self.stopped_at is None:
                self.stopped_at = time.monotonic()
                if self.stage is Stage.SEARCHING:
                    self.worker.stop(unwanted=self.abandoned)

    def run(self, at_end: Callable[[], None]) -> None:
        with logs.context(voyage=self.owed.id, event_id=self.owed.event_id, traceparent=self.owed.traceparent):
            try:
                self._run_or_fail()
            except AWAY as error:  # The work is still owed, and is found again once the database is back.
                log.warning("solve given up: %s", cause(error))
            finally:
                self.stage = Stage.ENDED
                at_end()

    def _run_or_fail(self) -> None:
        try:
            self._run()
        except AWAY:
            raise
        except TaskFailed as failure:
            self._fail(failure)
        except Exception as error:
            log.exception("the planner failed")
            self._fail(TaskFailed("error", f"{type(error).__name__}: {error}"))
        finally:
            if self.stage is Stage.SEARCHING:  # It is in the middle of a task that nobody will read.
                self.worker.kill()

    def _run(self) -> None:
        read_at = time.time()
        state = self._context.read_state(self.owed.id)
        assert state is not None
        self.state_version = state.voyage.state_version or 0
        overtaken = self.answered and self.state_version > self.owed.state_version
        if not overtaken and (job := self._job(state)):
            overtaken = self._work(job, state, read_at)
            if job.quoted and self.answered:
                self._context.store.quotes.forget(state.voyage, [name for name, _ in job.quoted], read_at)
        if not self.abandoned:
            self._finish(overtaken)

    def _job(self, state: State) -> Job | None:
        settings, ship, voyage = self._context.settings, state.ship, state.voyage
        if not self._version:
            return Job(ship, voyage, None, settings.first_budget, 0.0)
        previous, self._offer = self._previous(state), self._context.store.offers.last(self.owed.id)
        self._is_blank = previous is None or _is_blank(previous)
        if voyage.actuals and voyage.actuals.taken and self._opening_left():
            # The crew works to the marks now, so no move is free any more.
            self._set_opening(ends=time.time())
        opening = self._opening_left()
        price = 0.0 if opening else settings.move_price
        if not self.answered:
            work = self._context.store.plans.work(self.owed.id, previous.version or 0) if previous else None
            quoted = self._context.store.quotes.followed(voyage)
            return Job(ship, voyage, previous, REPAIR_SECONDS, price, True, work, self._offer, quoted)
        if opening and self._opening_ends is None:
            self._set_opening(ends=time.time() + opening)
        seconds = opening or settings.improve_budget
        self._improving_on = previous.revenue if previous and not opening else 0.0
        return Job(ship, voyage, previous, seconds, price, offer=self._offer) if seconds else None

    def _previous(self, state: State) -> Plan | None:
        """The plan to start from.

        Once a mistaken event has been taken back, it is the plan that the crew had before it.
        """
        plans, voyage, version = self._context.store.plans, state.voyage, None
        if not (self.answered or voyage.cancelled):
            sailed = len(voyage.actuals.legs) if voyage.actuals else 0
            version = plans.last_for(self.owed.id, state) or plans.last_applying(self.owed.id, sailed)
        plan = plans.get(self.owed.id, version or self._version)
        if plan and plan.version != self._version:
            self._skipped = plans.get(self.owed.id, self._version)
        return plan and carried_over(plan, voyage)

    def _opening_left(self) -> float:
        """The seconds that are left of the first budget, during which a move costs nothing."""
        ends = self._opening_ends
        left = (self.owed.opening_left or 0.0) if ends is None else ends - time.time()
        return left if left > WORTHWHILE_SHARE * self._context.settings.first_budget else 0.0

    def _set_opening(self, ends: float | None, left: float | None = None) -> None:
        self._opening_ends = ends
        self._context.store.leases.set_opening(self._context.name, self.owed.id, ends, left)

    def _work(self, job: Job, state: State, read_at: float) -> bool:
        """True if a plan was overtaken."""
        started, overtaken = time.monotonic(), False
        with self._guard:
            if self.order is not Order.GO_ON:
                return False
            self.worker.start("solve", job)
            self.stage = Stage.SEARCHING
        try:
            for result in self.worker.results(job.seconds + self._context.settings.solve_timeout):
                self.worker.ships.add(state.ship.id)
                if isinstance(result, SolveReport):
                    metrics.record_solve(result)
                elif result and not overtaken and not self._publish(result, state, read_at, started):
                    overtaken = True
                    self.interrupt()
        except TaskFailed:
            self.stage = Stage.CLOSING
            raise
        self.stage = Stage.CLOSING
        return overtaken

    def _publish(self, answer: Answer, state: State, read_at: float, started: float) -> bool:
        # An offer that the voyage no longer has is replaced, so that no tug keeps its jobs.
        plan, offer = answer.plan, answer.offer or (self._offer and Offer())
        plan.voyage, plan.version, plan.state_version = self.owed.id, self._version + 1, self.state_version
        if self._skipped:
            plan.changes, self._skipped = changes(self._skipped, plan), None
        add_findings(plan, state)
        restore_sailed_legs(plan, state)
        now = time.time()
        waited = None if self.answered else now - (self.owed.owed_since or read_at)
        figures = measure(plan, state.voyage, time.monotonic() - started, waited)
        opening_ends = now + self._context.settings.first_budget if self._is_blank else None
        trace = tracing.child(self.owed.traceparent)
        if not self._context.store.plans.publish(
            Publication(
                state,
                plan,
                figures,
                read_at,
                not self.answered,
                trace,
                opening_ends,
                answer.work,
                offer,
                answer.may_improve,
            )
        ):
            metrics.STALE_PLANS.inc()
            return False
        if self.purpose is Purpose.REPAIR and not self.answered:
            metrics.record_repair(plan)
        self._version += 1
        if offer and self._offer and offer.call == self._offer.call:
            metrics.JOBS.inc(max(offer.done - self._offer.done, 0))
        self._offer, self._may_improve = offer, self._may_improve or answer.may_improve
        self._gained = plan.revenue / self._improving_on - 1 if self._improving_on > 0 else 0.0
        self._opening_ends = opening_ends or self._opening_ends
        self._is_optimal, self._is_blank = plan.status == "optimal", _is_blank(plan)
        metrics.record_plan(**figures.model_dump(include={"status", "solve_seconds", "event_to_plan_seconds", "gap"}))
        log.info("plan published", extra=figures.to_data() | {"traceparent": trace})
        return True

    def _finish(self, overtaken: bool) -> None:
        interrupted, is_repair = self.order is not Order.GO_ON, self.purpose is Purpose.REPAIR
        if interrupted and not overtaken and self._opening_ends is not None:
            # Another voyage needs the worker, which is no reason for this one to lose its budget.
            self._set_opening(None, self._opening_left())
        nothing_to_gain = self._is_optimal or self.owed.finished
        no_time = not (self._context.settings.improve_budget or self._opening_left())
        goes_on = (is_repair and self._may_improve) or self._gained > WORTHWHILE_GAIN
        settled = not overtaken and (nothing_to_gain or (not interrupted and (no_time or not goes_on)))
        is_working = is_repair and self._offer and self._offer.under_way and not settled
        rests = (self.state_version, QUAY_PAUSE_SECONDS) if is_working else None
        self._context.store.leases.succeed(
            self._context.name, self.owed.id, self.state_version if settled else None, rests
        )

    def _fail(self, failure: TaskFailed) -> None:
        if self.abandoned and failure.cause == "crash":
            return
        metrics.SOLVE_FAILURES.labels(failure.cause).inc()
        log.error("solve failed: %s", failure, extra={"cause": failure.cause, "exception": failure.trace})
        if not self.abandoned:
            gives_up = self.answered and self.owed.failures + 1 >= IMPROVEMENT_TRIES
            retry_in = None if gives_up else min(2.0 ** min(self.owed.failures, 10), LONGEST_RETRY_SECONDS)
            why = "".join(filter(str.isprintable, str(failure)[:500].replace("\n", " ")))
            self._context.store.leases.fail(self._context.name, self.owed.id, self.state_version, why, retry_in)


def _purpose(owed: Owed) -> Purpose:
    if not owed.is_unanswered:
        return Purpose.IMPROVEMENT
    return Purpose.REPAIR if owed.plan_version else Purpose.FIRST_PLAN


def _is_blank(plan: Plan) -> bool:
    """Nobody relies on a plan for no cargo, so the first budget starts afresh with the plan after it."""
    return not plan.left_behind and not any(leg.placements for leg in plan.legs)
