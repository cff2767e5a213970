"""Faults in the middle of a solve. The first budget is so long that an overbooked voyage's search never ends."""

import time

import pytest

from tests.production.faults import gone, stopped_cleanly, terminate
from tests.production.traffic import booked, event, example, registered, scheduled
from tests.servers import wait_for


@pytest.fixture(scope="module")
def _solving(lasting_terminal):
    terminal = lasting_terminal(first_budget=3600, workers=2)
    terminal.start("voyages", "board")
    terminal.start("planner")
    terminal.wait_ready()
    terminal.send([registered(), *example("ropax-2leg", "long")])
    terminal.settle("long")
    return terminal


@pytest.fixture
def solving(_solving):
    if not _solving.running("planner"):
        _solving.start("planner").wait_ready()
    _solving.settle("long")
    return _solving


def searching(terminal):
    """The planner and the worker that search, once every other worker has come to rest."""

    def the_only_busy_one():
        workers = [(planner, worker) for planner in terminal.running("planner") for worker in planner.workers()]
        before = [worker.cpu_times().user for _, worker in workers]
        time.sleep(0.5)
        busy = [pair for pair, used in zip(workers, before, strict=True) if pair[1].cpu_times().user > used]
        # After a failure, the busy one may be a new worker that is only warming up.
        summary = terminal.board.get("/v1/voyages/long/summary")
        return busy[0] if len(busy) == 1 and summary["planning"] and "failure" not in summary else None

    return wait_for(the_only_busy_one, "a search")


def change(terminal):
    """Sends one more unit of a booking, and returns the state that it changes."""
    voyage = terminal.board.get("/v1/voyages/long")
    booking = next(booking for booking in voyage["bookings"] if not booking.get("contracted"))
    more = {"voyage": "long", "revision": voyage["state_version"] + 1, "count": booking["count"] + 1}
    terminal.send([event("booking.updated", booking | more)])
    return voyage["state_version"]


def assert_answered(terminal, earlier_state):
    plan = terminal.settle("long")["long"]
    assert plan["state_version"] > earlier_state
    assert terminal.faults(plan) == []
    assert terminal.fallen_versions() == {}


def test_a_killed_worker_is_counted_and_replaced(solving):
    planner, worker = searching(solving)
    worker.kill()
    wait_for(lambda: planner.metric("solve_failures_total", cause="crash") == 1, "the crash to be counted")
    logged = {"level": "error", "message": "solve failed: the worker died with status -9", "voyage": "long"}
    wait_for(lambda: any(logged.items() <= line.items() for line in planner.lines()), "the crash to be logged")
    assert_answered(solving, change(solving))
    wait_for(lambda: len(planner.workers()) == 2, "a new worker")


def test_a_hung_solve_leaves_the_last_plan_standing_and_holds_up_no_other_voyage(solving):
    planner, worker = searching(solving)
    worker.suspend()
    solving.send([scheduled("other"), booked("other", count=3)])
    assert solving.settle("other")["other"]["revenue"] == 300
    assert solving.faults(solving.board.get("/v1/voyages/long/plan")) == []

    assert_answered(solving, change(solving))
    wait_for(lambda: planner.metric("solve_failures_total", cause="timeout") == 1, "the hang to be counted")
    assert gone([worker])


def test_a_rebalance_and_a_killed_planner_during_a_solve_lose_no_change(solving):
    first, _ = searching(solving)
    assignments = first.log().count("partitions assigned")
    solving.start("planner")
    first.wait_until(lambda: first.log().count("partitions assigned") > assignments, "the rebalance")
    assert_answered(solving, change(solving))

    planner, worker = searching(solving)
    planner.stop()
    assert_answered(solving, change(solving))
    assert gone([worker])


def test_sigterm_during_a_solve_ends_cleanly_within_ten_seconds(solving):
    planner, _ = searching(solving)
    workers, errors = planner.workers(), planner.log().count('"error"')
    terminate(planner)
    assert stopped_cleanly(planner)
    assert gone(workers)
    assert planner.log().count('"error"') == errors


def test_a_solve_that_runs_out_of_memory_is_shown_and_the_last_plan_stands(_solving):
    terminal = _solving
    terminate(*terminal.running("planner"))
    starved = terminal.start("planner", worker_memory=20, workers=1)
    standing = terminal.board.get("/v1/voyages/long/plan")
    change(terminal)
    wait_for(lambda: "memory" in terminal.board.get("/v1/voyages/long/summary").get("failure", ""), "the failure")
    wait_for(lambda: terminal.board.metric("oldest_unanswered_change_seconds") > 0, "the change to age")
    assert starved.wait_ready().metric("solve_failures_total", cause="memory") >= 1
    assert terminal.board.get("/v1/voyages/long/plan") == standing
