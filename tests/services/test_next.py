"""GET and POST /next, with the real planner."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from stowline.board import backend, job_routes
from stowline.planner.settings import Settings
from tests import builders
from tests.directing.port import Port, directed
from tests.servers import wait_for
from tests.services.running import running
from tests.services.terminal import event, registered


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    with running(tmp_path_factory.mktemp("next"), planner=Settings(1, first_budget=0.3, improve_budget=0.1)) as client:
        client.post("/v1/events", json=registered(builders.ship())).raise_for_status()
        yield client


class Call:
    def __init__(self, http, sailing):
        self.http, self.id, self.path = http, sailing.id, f"/v1/voyages/{sailing.id}"
        http.post("/v1/events", json=event("voyage.scheduled", sailing.to_data())).raise_for_status()
        self.tell("port.arrived", call="A")

    def tell(self, type, **data):
        self.http.post("/v1/events", json=event(type, data | {"voyage": self.id})).raise_for_status()
        wait_for(lambda: not self.get("/summary")["planning"], "the planner to rest")
        return self.get("/plan")

    def get(self, route):
        return self.http.get(self.path + route).raise_for_status().json()

    def take(self, by, **more):
        return self.http.post(f"{self.path}/next", json={"by": by} | more).raise_for_status().json()


def trucks(name, count=6, **fields):
    return directed(builders.booking("T", "truck", count=count, contracted=True), id=name, **fields)


def test_tugs_that_ask_at_once_get_a_unit_and_a_mark_each_and_the_same_again(http):
    call = Call(http, trucks("at once"))
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(call.take, ["tug 0", "tug 0", *(f"tug {n}" for n in range(1, 7))]))
    jobs = {(move["by"], move["unit"], move["x"], move["y"]) for answer in answers if (move := answer["move"])}
    assert (
        len(jobs)
        == len({job[0] for job in jobs})
        == len({job[1] for job in jobs})
        == len({job[2:] for job in jobs})
        == 6
    )
    assert {answer["waiting"]["code"] for answer in answers if answer["move"] is None} == {"jobs"}
    by, unit, *_ = min(jobs)
    again = call.take(by)["move"]
    assert (again["unit"], bool(again["route"])) == (unit, True)


def test_a_job_that_is_handed_back_can_be_started_again(http):
    call = Call(http, trucks("back", 1))
    call.take("tug 1")
    call.tell("unit.started", call="A", booking="T", unit=1, withdrawn=True, revision=7)
    assert call.take("tug 2")["move"]["by"] == call.get("")["actuals"]["started"][0]["by"] == "tug 2"


def test_a_driver_may_ask_for_his_own_unit(http):
    call = Call(http, trucks("own", 2))
    assert call.take("Ann", booking="T", unit=(unit := call.get("/next")["moves"][-1]["unit"]))["move"]["unit"] == unit
    assert "under way already, with Ann" in call.take("Bo", booking="T", unit=unit)["waiting"]["detail"]


def test_a_call_that_is_not_directed_says_so(http):
    call = Call(http, builders.voyage(builders.booking(), id="plain"))
    assert (call.get("/next")["moves"], call.take("tug")["waiting"]["code"]) == ([], "not_directed")
    assert "minutes" not in call.get("/work")[0]


@pytest.mark.parametrize(
    ("body", "words"),
    [({}, "by"), ({"by": " "}, "blank"), ({"by": "t", "from": "sea"}, "quay"), ({"by": "t", "unit": 1}, "Give both")],
)
def test_a_wrong_request_is_told_what_is_wrong(http, body, words):
    answer = http.post("/v1/voyages/any/next", json=body)
    assert (answer.status_code, words in answer.json()["detail"]) == (422, True)


def test_the_lists_are_served_without_a_search_for_routes_and_the_metrics_count_the_work(http, monkeypatch):
    monkeypatch.delattr(backend, "work_lists")
    call, before = Call(http, trucks("kept", gate=True)), counted(http)
    call.tell("unit.gated", call="A", booking="T", unit=1)
    call.tell("unit.gated", call="A", booking="T", unit=2)
    job = call.take("tug")["move"]
    plan = call.tell("unit.loaded", **{name: job[name] for name in ("call", "booking", "unit", "deck", "x", "y")})
    (work, _), figures = call.get("/work"), call.get("/plans")[-1]
    assert (len(work["load"]["moves"]), work["minutes"]) == (5, call.get("/next")["minutes"])
    assert (figures["version"], figures["method"], figures["starts_accepted"]) == (plan["version"], "assignment", 1)
    assert counted(http)["stowline_jobs_total"] == before["stowline_jobs_total"] + 1
    wait_for(lambda: counted(http)["stowline_work_minutes_left"] >= work["minutes"], "the gauge")


def counted(http):
    lines = (line.rpartition(" ") for line in http.get("/metrics").text.splitlines() if line[0] != "#")
    return {name: float(value) for name, _, value in lines}


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (("ramp.closed", {"ramp": "stern"}), ("ramp.opened", {"ramp": "stern"})),
        (
            ("unit.weighed", {"booking": "T", "unit": 1, "weight": 90}),
            ("unit.weighed", {"booking": "T", "unit": 1, "weight": 19}),
        ),
        (("unit.pinned", builders.place("T", 12, 0)), ("unit.unpinned", {"booking": "T", "unit": 1})),
    ],
    ids=["closure", "weight", "pin"],
)
def test_taking_back_a_slip_brings_back_the_marks(http, wrong, right):
    # All of it fits with ease, so that no later search can find a better plan and rightly keep that.
    call = Call(http, builders.voyage(builders.booking("T", "truck", count=2), builders.booking(count=6), id=wrong[0]))
    before = call.get("/plan")["legs"][0]["placements"]
    assert call.tell(wrong[0], **wrong[1])["legs"][0]["placements"] != before
    after = call.tell(right[0], **right[1], revision=2)["legs"][0]["placements"]
    assert sorted(map(str, after)) == sorted(map(str, before))


def test_no_job_is_offered_or_started_from_a_plan_that_a_report_has_overtaken(tmp_path, monkeypatch):
    monkeypatch.setattr(job_routes, "LOOK_SECONDS", 0)
    monkeypatch.setattr(job_routes, "START_SECONDS", 0)
    with running(tmp_path, services=["voyages", "board"]) as client:
        quay = Port(client.services.store, "V1", builders.ship(), trucks("V1", gate=True)).gate(("T", 1), ("T", 2))
        quay.tell("unit.gated", ("T", 3), solve=False)
        assert len(client.get("/v1/voyages/V1/next").json()["moves"]) == 2
        quay.tell("ramp.closed", ramp="stern", solve=False)
        offer = client.get("/v1/voyages/V1/next").json()
        assert (offer["moves"], offer["waiting"]["code"]) == ([], "planner")
        assert client.post("/v1/voyages/V1/next", json={"by": "tug"}).status_code == 503
