"""No voyage keeps a small one from its plan. The workers are real, and their solves follow a script."""

import os
import pickle
import subprocess
import sys

import psutil
import pytest

from stowline.planner import service
from stowline.planner.worker import Worker
from stowline.store import leases
from stowline.store.store import Store
from tests.servers import wait_for
from tests.services.terminal import Terminal, registered
from tests.services.test_planner import Harbour


@pytest.fixture
def harbour(tmp_path):
    store = Store(f"sqlite:///{tmp_path}/stowline.db")
    store.database.migrate()
    harbour = Harbour(Terminal(store), tmp_path)
    harbour.terminal.post(registered())
    yield harbour
    for planner in harbour.planners:
        planner.stop(60)
    store.database.close()


def test_large_voyages_never_take_the_last_worker(harbour, monkeypatch):
    monkeypatch.setattr(leases, "LARGE", 30)
    monkeypatch.setattr(service, "STUCK_SECONDS", 3600)
    for name in ("huge1", "huge2", "huge3"):
        harbour.voyage(name, listed=[f"B{n}" for n in range(40)], first="gate")
    harbour.start(workers=2, improve_budget=0)
    harbour.working_on(1)
    harbour.voyage("small", leaves=9)
    harbour.answered("small")
    assert harbour.jobs("voyage") == [("huge1",), ("small",)]
    (harbour.folder / f"open {harbour.jobs('state')[0][0]}").touch()
    for name in ("huge1", "huge2", "huge3"):
        harbour.answered(name)


def test_when_every_worker_is_stuck_a_spare_answers_and_then_ends(harbour, monkeypatch):
    monkeypatch.setattr(service, "STUCK_SECONDS", 0.1)
    monkeypatch.setattr(service, "SPARE_SECONDS", 1.0)
    for name in ("slow1", "slow2"):
        harbour.voyage(name, first="gate")
    harbour.start(workers=2, improve_budget=0)
    harbour.working_on(2)
    harbour.voyage("small")
    harbour.answered("small")
    *stuck, spare = (pid for (pid,) in harbour.jobs("pid"))
    wait_for(lambda: not psutil.pid_exists(spare), "the spare to end")
    assert all(map(psutil.pid_exists, stuck))


def warm_up():
    """This module is also the tasks of the next test's worker."""


def read_standard_input(channel):
    channel.send(os.read(0, 1))


def test_a_library_in_a_worker_finds_standard_input_free():
    """On Windows, one that loads while a thread reads there waits for that read."""
    worker = Worker("tests.production.test_turns", 4096)
    try:
        worker.start("read_standard_input")
        assert list(worker.results(60)) == [b""]
    finally:
        worker.kill()


def test_a_library_in_scips_worker_finds_standard_input_free_and_the_worker_ends_with_its_parent():
    script = """
import os, time
from stowline.stowage.paper import worker
worker.solve = lambda *task: (task[-1](os.read(0, 1)), time.sleep(600))
worker.main()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            process.stdin.write(pickle.dumps((None,) * 4))
            process.stdin.flush()
            assert pickle.load(process.stdout) == b""
            process.stdin.close()
            assert process.wait(60) == 1
        finally:
            process.kill()
