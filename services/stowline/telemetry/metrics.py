"""Every Prometheus metric. Labels come from small fixed sets, never from a voyage or a sender."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from stowline.domain.plan import Plan, SolveReport

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
STATUSES = ("optimal", "feasible", "incomplete", "unsafe")
REGISTRY = CollectorRegistry()
ProcessCollector(namespace="stowline", registry=REGISTRY)

_SECONDS = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300)
_TELLING_UNITS = 10
"""A repair that keeps fewer units is not counted: on so small a plan, one late truck may rightly move most of them."""
_SHARES = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1)


def _counter(name: str, meaning: str, label: str | None = None, values: tuple[str, ...] = ()) -> Counter:
    counter = Counter(f"stowline_{name}", meaning, [label] if label else [], registry=REGISTRY)
    # A series that first appears at 1 shows no increase, so an alert would miss the first case.
    for value in values:
        counter.labels(value)
    return counter


def _gauge(name: str, meaning: str, *labels: str) -> Gauge:
    return Gauge(f"stowline_{name}", meaning, labels, registry=REGISTRY)


def _histogram(name: str, meaning: str, buckets: tuple[float, ...]) -> Histogram:
    return Histogram(f"stowline_{name}", meaning, buckets=buckets, registry=REGISTRY)


EVENTS = _counter("events", "Input events taken.", "outcome", ("stored", "duplicate"))
REJECTIONS = _counter("rejections", "Input refused, by cause.", "code")
_INTAKE = {"events": EVENTS, "rejections": REJECTIONS}
PLANS = _counter("plans", "Plans published.", "status", STATUSES)
STALE_PLANS = _counter("stale_plans", "Plans dropped because another planner had published first.")
WARM_STARTS = _counter("warm_starts", "Starts handed to SCIP.", "outcome", ("accepted", "rejected"))
REPLANS = _counter("replans", "Re-plans, by whether the previous plan was of use.", "previous", ("used", "unused"))
UNITS_DROPPED = _counter("units_dropped", "Units that the search placed and the checker faulted.")
BOUND_EXCEEDED = _counter("bound_exceeded", "Solves whose plan earned more than their bound.")
SOLVE_FAILURES = _counter(
    "solve_failures", "Solves that ended without a plan.", "cause", ("timeout", "memory", "crash", "error")
)
ASSIGNMENT_STARTS = _counter(
    "assignment_starts", "Earlier assignments of units to marks handed to SCIP.", "outcome", ("accepted", "rejected")
)
FALLBACKS = _counter("assignment_fallbacks", "Plans that kept the last assignment, since SCIP was late or failed.")
JOBS = _counter("jobs", "Jobs done at directed calls.")
HEAVY_REQUESTS = _counter(
    "heavy_requests", "Prints, lists, uploads and ship checks.", "outcome", ("made", "shared", "refused", "failed")
)
RETRIES = _counter("consumer_retries", "Batches handed over again after a passing fault.", "group")

SOLVE_SECONDS = _histogram("solve_seconds", "Time spent on each published plan.", _SECONDS)
EVENT_TO_PLAN_SECONDS = _histogram("event_to_plan_seconds", "From a stored change to its first plan.", _SECONDS)
GAP = _histogram("plan_gap_ratio", "Share of the bound that a published plan does not earn.", _SHARES)

READY = _gauge("ready", "1 while this part of the process makes progress.", "part")
SERVICE = _gauge("service", "1 for each service that this process runs.", "service")
TOPIC_BLOCKED = _gauge("topic_blocked", "1 while a topic cannot be read, or written.", "topic", "operation")
LAG = _gauge("consumer_lag_records", "Records not yet handled, on this process's partitions.", "group", "topic")
HEAVY_QUEUE = _gauge("heavy_queue", "Heavy requests that are under way or waiting.", "kind")
OLDEST_UNANSWERED = _gauge("oldest_unanswered_change_seconds", "Age of the oldest change that no plan answers.")
WAITING_EVENTS = _gauge("waiting_events", "Events that name something not yet known.")
OUTBOX = _gauge("outbox_messages", "Messages stored and not yet sent.")
YARD_UNITS = _gauge("yard_units", "Units in the yards of the directed calls that ships are at or bound for.")
MINUTES_LEFT = _gauge("work_minutes_left", "The longest that a directed call under way should still take.")
LATE_CALLS = _gauge("late_calls", "Directed calls whose work should end after their etd.")
VOYAGES = _gauge("voyages", "Voyages by the status of their latest plan.", "status")


def record_plan(
    *, status: str, solve_seconds: float, event_to_plan_seconds: float | None = None, gap: float | None = None
) -> None:
    PLANS.labels(status).inc()
    SOLVE_SECONDS.observe(solve_seconds)
    if event_to_plan_seconds is not None:
        EVENT_TO_PLAN_SECONDS.observe(event_to_plan_seconds)
    if gap is not None:
        GAP.observe(gap)


def record_solve(report: SolveReport) -> None:
    for counter in (WARM_STARTS, *[ASSIGNMENT_STARTS] * (report.method in ("assignment", "marks"))):
        counter.labels("accepted").inc(report.starts_accepted)
        counter.labels("rejected").inc(report.starts_rejected)
    FALLBACKS.inc(bool(report.fell_back))
    UNITS_DROPPED.inc(report.units_dropped)
    BOUND_EXCEEDED.inc(report.bound_exceeded)


def record_repair(plan: Plan) -> None:
    """A repair that moves most of the units it keeps has in effect started from nothing, whatever the cause."""
    kept = len({place.key for leg in plan.legs for place in leg.placements}) - len(plan.changes.added)
    if kept >= _TELLING_UNITS:
        REPLANS.labels("unused" if len(plan.changes.moved) > kept / 2 else "used").inc()


def record_backlog(
    *,
    oldest_unanswered_seconds: float,
    waiting_events: int,
    outbox: int,
    voyages_by_status: Mapping[str, int],
    yard_units: int = 0,
    minutes_left: float = 0.0,
    late_calls: int = 0,
) -> None:
    """Figures of the whole store. Every process reports the same ones, so queries take their `max`."""
    OLDEST_UNANSWERED.set(oldest_unanswered_seconds)
    WAITING_EVENTS.set(waiting_events)
    OUTBOX.set(outbox)
    YARD_UNITS.set(yard_units)
    MINUTES_LEFT.set(minutes_left)
    LATE_CALLS.set(late_calls)
    for status in STATUSES:
        VOYAGES.labels(status).set(voyages_by_status.get(status, 0))


def take_intake_counts() -> list[tuple[str, str, float]]:
    """In a worker: what it has counted since it was last asked, by counter and label, for `add_intake_counts`."""
    counts = [
        (name, *sample.labels.values(), sample.value)
        for name, counter in _INTAKE.items()
        for family in counter.collect()
        for sample in family.samples
        if sample.name.endswith("_total") and sample.value
    ]
    for counter in _INTAKE.values():
        counter.clear()
    return cast(list[tuple[str, str, float]], counts)


def add_intake_counts(counts: list[tuple[str, str, float]]) -> None:
    for name, label, count in counts:
        _INTAKE[name].labels(label).inc(count)


def render() -> bytes:
    return generate_latest(REGISTRY)
