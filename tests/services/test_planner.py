import io
import json
from dataclasses import fields, replace

import psutil
import pytest

from stowline.domain.plan import Changes, UnitRef
from stowline.planner import solve, tasks, worker
from stowline.planner.child import Channel
from stowline.planner.job import Job, pays
from stowline.planner.service import Planner
from stowline.planner.settings import Settings
from stowline.planner.turns import Turns
from stowline.store.leases import Owed
from stowline.stowage import api
from stowline.telemetry.health import Health
from tests import builders
from tests.builders import booking, leg, place, plan_of
from tests.servers import wait_for
from tests.services.terminal import Terminal


class Harbour:
    """A real planner and real worker processes, whose solves follow a script."""

    def __init__(self, terminal, folder):
        self.terminal, self.folder, self.planners = terminal, folder, []

    def start(self, **settings):
        settings = Settings(**{"tasks": "tests.services.scripted_solver", "first_budget": 1e-6} | settings)
        self.planners.append(Planner(self.terminal.store, self.terminal.voyages.state, settings, Health().watch("p")))
        self.planners[-1].start()

    def voyage(self, name="V1", leaves=1, revision=1, listed=("listed",), **script):
        terminal = Terminal(self.terminal.store, name)
        calls = [{"id": "A", "port": "XXAAA", "etd": f"2030-01-{leaves:02}T08:00:00Z"}, "B"]
        terminal.schedule(
            *map(booking, listed), calls=calls, meta={"folder": str(self.folder), **script}, revision=revision
        )
        return terminal

    def jobs(self, *names):
        lines = (self.folder / "jobs").read_text().splitlines() if (self.folder / "jobs").exists() else []
        return [tuple(json.loads(line)[name] for name in names) for line in lines]

    def until(self, holds, voyage="V1"):
        def summary():
            return self.terminal.store.fleet.summaries(voyage)[0]

        return wait_for(lambda: holds(found := summary()) and found, lambda: f"{summary()} {self.jobs('kind')}")

    def answered(self, voyage="V1"):
        return self.until(lambda found: found.plan and found.plan.state_version == found.state_version, voyage)

    def settled(self, voyage="V1"):
        return self.until(lambda found: not found.planning, voyage)

    def working_on(self, count):
        wait_for(lambda: len(self.jobs("kind")) >= count, f"job {count}")


@pytest.fixture
def harbour(terminal, tmp_path):
    harbour = Harbour(terminal, tmp_path)
    yield harbour
    for planner in harbour.planners:
        planner.stop(60)
    assert not [pid for (pid,) in harbour.jobs("pid") if psutil.pid_exists(pid)]


def test_a_change_gets_the_smallest_repair_and_then_an_improvement_at_the_move_price(harbour):
    terminal = harbour.voyage()
    harbour.start(move_price=25, improve_budget=3)
    harbour.settled()
    terminal.book("B1")
    assert harbour.settled().plan.version == 2
    assert harbour.jobs("kind", "price") == [("first", 0), ("repair", 25), ("improve", 25)]
    assert harbour.jobs("seconds")[-1] == (3,)
    measured = [each["data"] for each in terminal.published("metrics")]
    assert [(each["version"], each["state_version"]) for each in measured] == [(1, 1), (2, 2)]


def test_improvements_go_on_for_as_long_as_they_gain_much(harbour):
    terminal = harbour.voyage(improve="gain")
    harbour.start()
    harbour.settled()
    terminal.book("B1")
    harbour.settled()
    assert [row.revenue for row in terminal.store.plans.history("V1")] == [1000, 1000, 1100, 1200, 1201]


@pytest.mark.parametrize("unwanted", [False, True])
def test_a_stopped_search_sends_its_plan_unless_that_is_unwanted(unwanted):
    pipe = io.BytesIO()
    line = Channel(pipe)
    line.unwanted = unwanted
    line.stop.set()
    tasks.solve(line, Job(builders.ship(), builders.voyage(booking()), None, 3600, 0.0))
    assert bool(pipe.getvalue()) != unwanted


def test_a_change_interrupts_the_first_search_which_then_goes_on_with_free_moves(harbour):
    terminal = harbour.voyage(first="search", improve="search")
    harbour.start(first_budget=3600, move_price=25)
    harbour.answered()
    terminal.book("B1")
    harbour.working_on(3)
    assert harbour.jobs("kind", "price") == [("first", 0), ("repair", 0), ("improve", 0)]
    assert 3000 < harbour.jobs("seconds")[-1][0] < 3600


def test_the_first_budget_waits_for_the_first_cargo(harbour):
    terminal = harbour.voyage(listed=())
    harbour.start(workers=1)
    harbour.settled()
    harbour.planners[0].stop(60)
    harbour.start(workers=1, first_budget=3600, move_price=25)
    terminal.book("B1")
    harbour.settled()
    assert harbour.jobs("kind", "price")[-1] == ("improve", 0)


def test_a_burst_is_one_solve_and_a_plan_is_published_though_more_has_changed(harbour):
    terminal = harbour.voyage(first="gate", repair="gate")
    harbour.start(improve_budget=0)
    harbour.working_on(1)
    for number in range(5):
        terminal.book(f"B{number}")
    (harbour.folder / "open 1").touch()
    harbour.working_on(2)
    terminal.book("B9")
    for state in (6, 7):
        (harbour.folder / f"open {state}").touch()
    harbour.settled()
    assert [row.state_version for row in terminal.store.plans.history("V1")] == [1, 6, 7]


def test_the_soonest_departure_goes_first_and_searches_give_way_to_first_plans(harbour):
    for name, leaves in (("late", 9), ("soon", 1), ("next", 5)):
        harbour.voyage(name, leaves, first="search", improve="search")
    harbour.start(workers=1, first_budget=3600)
    harbour.working_on(4)
    expected = [("soon", "first", 0), ("next", "first", 0), ("late", "first", 0), ("soon", "improve", 0)]
    assert harbour.jobs("voyage", "kind", "price") == expected


def test_busy_voyages_do_not_shut_out_one_that_leaves_later():
    def owed(name, leaves, since):
        given = {"id": name, "departs_at": leaves, "owed_since": since, "state_version": 2, "planned_state": 1}
        return Owed(**{field.name: 0 for field in fields(Owed)} | given)

    turns, served = Turns(), []
    for now in range(101, 106):
        first = turns.ranked([owed("quiet", 9, 100), owed("busy", 1, now - 0.5)], now)[0]
        turns.serve(first, now)
        served.append(first.id)
    assert served[:3] == ["busy", "busy", "quiet"]


@pytest.mark.parametrize(
    ("acts", "words"), [("crash", "died with status 3"), ("raise", "no such luck"), ("eat", "the limit is 200")]
)
def test_a_failed_solve_is_visible_and_the_last_good_plan_stands(harbour, acts, words):
    terminal = harbour.voyage(repair=acts)
    harbour.start(worker_memory=200, workers=1)
    harbour.answered()
    terminal.book("B1")
    failed = harbour.until(lambda found: found.failure)
    assert (words in failed.failure, failed.trouble, failed.plan.version) == (True, ["failed"], 1)
    harbour.voyage(revision=2)
    assert harbour.settled().trouble == []


def test_a_solve_that_hangs_holds_up_no_other_voyage_and_is_killed_in_the_end(harbour, monkeypatch):
    harbour.voyage("stuck", first="hang")
    harbour.start()
    harbour.working_on(1)
    harbour.voyage("fine", leaves=9)
    harbour.answered("fine")
    harbour.planners[0].stop(60)
    monkeypatch.setattr(solve, "LONGEST_RETRY_SECONDS", 0)
    harbour.start(solve_timeout=0.1, workers=1)
    assert "timed out" in harbour.until(lambda found: found.failure, "stuck").failure


def test_an_improvement_that_keeps_failing_is_given_up(harbour, monkeypatch):
    monkeypatch.setattr(solve, "LONGEST_RETRY_SECONDS", 0)
    terminal = harbour.voyage(improve="raise")
    harbour.start(workers=1)
    harbour.settled()
    terminal.book("B1")
    assert harbour.settled().trouble == ["failed"]
    assert harbour.jobs("kind").count(("improve",)) == solve.IMPROVEMENT_TRIES


def test_a_worker_is_replaced_after_so_many_tasks(harbour, monkeypatch):
    monkeypatch.setattr(worker, "TASKS_BEFORE_RENEWAL", 2)
    for name in ("V1", "V2", "V3"):
        harbour.voyage(name)
    harbour.start(workers=1)
    harbour.working_on(3)
    first, second, third = harbour.jobs("pid")
    assert first == second != third


def candidate(revenue, moved=0, ashore=0, status="feasible", **costs):
    left = [{"booking": "B1", "count": ashore, "reason": "no_space"}] if ashore else []
    plan = plan_of(leg(), revenue=revenue, status=status, left_behind=left, **costs)
    plan.changes = Changes(moved=[UnitRef(booking="B1", unit=unit) for unit in range(moved)])
    return plan


@pytest.mark.parametrize(
    ("old", "new", "is_published"),
    [
        (candidate(100), candidate(131, moved=3), True),
        (candidate(100), candidate(130, moved=3), False),
        (candidate(100), candidate(100), False),
        (candidate(100), candidate(131, moved=3, handling_cost=1, ballast_cost=1), False),
        (candidate(100, ashore=1), candidate(50, moved=9), True),
        (candidate(100), candidate(900, ashore=1), False),
        (candidate(100, status="unsafe"), candidate(50, moved=9, ashore=1), True),
    ],
)
def test_an_improvement_must_earn_more_than_its_moves_cost_unless_it_mends_a_fault(old, new, is_published):
    assert pays(builders.voyage(booking(contracted=True)), old, new, move_price=10) == is_published


def test_changes_are_against_the_plan_last_published():
    class Channel(list):
        send = list.append

    vessel, sailing = builders.ship(), builders.voyage(booking())
    found = api.solve(vessel, sailing, api.Options(work_limit=10))

    def at(x, revenue):
        return replace(found, plan=plan_of(leg(place(x=x)), revenue=revenue, status="feasible"))

    line = Channel()
    answers = tasks.Answers(line, Job(vessel, sailing, at(5, 100).plan, 1, 10, repair_only=True), 10)
    answers.on_the_way(at(5, 90))
    answers.consider(at(10, 95))
    answers.consider(at(10, 120))
    answers.consider(at(10, 121))
    assert [(each.plan.revenue, len(each.plan.changes.moved)) for each in line] == [(90, 0), (120, 1), (121, 0)]
