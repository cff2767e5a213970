"""Prints, lists and uploads wait in a queue of their own, and each is made once."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import psutil
import pytest

from stowline.board import heavy_queue, pages
from stowline.board.heavy_queue import PLACES, Answer, HeavyQueue
from stowline.planner.settings import Settings
from stowline.telemetry import metrics
from tests.servers import wait_for
from tests.services.running import running
from tests.services.terminal import event, registered, schedule

VOYAGE = "/v1/voyages/V1"
ROWS = "Booking,Type,From,To\nB9,car,A,B\n"


def metric(name, **labels):
    return metrics.REGISTRY.get_sample_value(f"stowline_{name}", labels) or 0


def book(http, name):
    booking = {"voyage": "V1", "id": name, "revision": 1, "category": "car", "load": "A", "discharge": "B"}
    state = http.post("/v1/events", json=event("booking.updated", booking)).json()["state_version"]

    def is_settled():
        summary = http.get(f"{VOYAGE}/summary").json()
        return not summary["planning"] and summary.get("plan", {}).get("state_version") == state

    wait_for(is_settled, "the plan")
    return http.get(f"{VOYAGE}/plan").json()["version"]


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    with running(tmp_path_factory.mktemp("heavy"), planner=Settings(1, first_budget=0.1, improve_budget=0)) as http:
        http.post("/v1/events", json=[registered(), event("voyage.scheduled", schedule())]).raise_for_status()
        yield http


@pytest.fixture
def printer(monkeypatch):
    """Holds each print until `go` is set."""

    def plan_pdf(ship, voyage, plan, work, leg):
        plan_pdf.made.append(plan.version)
        assert plan_pdf.go.wait(60)
        return b"%PDF" + bytes(5000) + str(plan.version).encode()

    plan_pdf.made, plan_pdf.go = [], Event()
    monkeypatch.setattr(pages, "plan_pdf", plan_pdf)
    yield plan_pdf
    plan_pdf.go.set()


def test_a_print_is_made_once_for_each_plan_and_holds_up_no_event_or_view(board, printer):
    version, shared = book(board, "first"), metric("heavy_requests_total", outcome="shared")
    with ThreadPoolExecutor(42) as pool:
        asked = [pool.submit(board.get, f"{VOYAGE}/drawing.pdf" + f"?version={version}" * (n % 2)) for n in range(42)]
        wait_for(lambda: metric("heavy_requests_total", outcome="shared") == shared + 41, "all to wait")
        later = book(board, "second")
        assert board.get(f"{VOYAGE}/work").status_code == 200
        printer.go.set()
    (paper,) = {each.result().content for each in asked}
    assert board.get(f"{VOYAGE}/drawing.pdf?version={version}", headers={"Accept-Encoding": ""}).content == paper
    assert board.get(f"{VOYAGE}/drawing.pdf").content != paper
    assert printer.made == [version, later]


def test_a_request_beyond_the_queue_is_refused_at_once_and_changes_nothing(board, printer):
    book(board, "third")
    before, refused = board.get(VOYAGE).json(), metric("heavy_requests_total", outcome="refused")
    with ThreadPoolExecutor(PLACES["file"]) as pool:
        asked = [pool.submit(board.get, f"{VOYAGE}/drawing.pdf?copy={n}") for n in range(PLACES["file"])]
        wait_for(lambda: metric("heavy_queue", kind="file") == PLACES["file"], "the queue to fill")
        files = (
            "drawing.svg",
            "lists.xlsx",
            "manifest.csv",
            "weights.csv",
            "cargo-list.csv",
            "departures/A/record.pdf",
        )
        posts = (f"{VOYAGE}/cargo-list", f"{VOYAGE}/cargo-list/preview", "/v1/setup/ship-review", "/v1/setup/ship-file")
        answers = [board.get(f"{VOYAGE}/{name}") for name in files] + [board.post(to, content=ROWS) for to in posts]
        printer.go.set()
    assert {(each.status_code, each.json()["code"], each.headers["Retry-After"]) for each in answers} == {
        (503, "busy", "2")
    }
    assert metric("heavy_requests_total", outcome="refused") == refused + len(answers)
    assert {each.result().status_code for each in asked} == {200}
    assert board.get(VOYAGE).json() == before
    assert metric("heavy_queue", kind="file") == 0


def test_the_answers_that_are_kept_have_a_limit_and_the_longest_unused_goes(monkeypatch):
    monkeypatch.setattr(heavy_queue, "KEPT_BYTES", 250)
    made = []

    async def work(name):
        made.append(name)
        return Answer(404 if name == "x" else 200, {}, bytes(100))

    async def ask():
        queue = HeavyQueue({"file": work})
        for name in "abacabxx":
            await queue.answer("file", name, lambda name=name: asyncio.sleep(0, name))

    asyncio.run(ask())
    assert "".join(made) == "abcbxx"


@pytest.mark.parametrize("route", ["ship-review", "ship-file?name=ship.json"])
def test_a_ship_gets_the_allowance_of_an_event(board, route):
    answer = board.post(f"/v1/setup/{route}", content='{"decks": [' + "{}," * 100_001 + "{}]}")
    assert (answer.status_code, answer.json()["code"]) == (422, "over_limit")


def test_a_worker_process_takes_an_upload_and_is_replaced_when_it_dies(terminal, tmp_path):
    def workers():
        return [each for each in psutil.Process().children() if "stowline.cli.board_workers" in each.cmdline()]

    terminal.post(event("voyage.scheduled", schedule()))
    with running(tmp_path, services=("board",), board_workers=1, write_tokens=("w",)) as http:
        assert http.post(f"{VOYAGE}/cargo-list", content=ROWS).status_code == 401
        http.headers["Authorization"], stored = "Bearer w", metric("events_total", outcome="stored")
        assert http.post(f"{VOYAGE}/cargo-list", content=ROWS).json()["added"] == ["B9"]
        assert metric("events_total", outcome="stored") == stored + 1
        (worker,) = workers()
        worker.kill()
        wait_for(lambda: http.get(f"{VOYAGE}/cargo-list.csv").status_code == 200, "a new worker")
        assert "B9" in http.get(f"{VOYAGE}/cargo-list.csv").text
        assert http.get("/v1/voyages/none/drawing.pdf").json()["detail"] == "There is no voyage 'none'."
    assert workers() == []
