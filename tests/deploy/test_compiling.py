"""A copy of the package without its compiled search. Its compiler waits to be let go, and gives the real result."""

import os
import shutil
import tempfile

import pytest

from stowline.domain.base import InputError
from stowline.stowage.search.kernel import native
from tests.production.terminal import QUICK, Service, variables
from tests.production.traffic import booked, registered, scheduled
from tests.servers import ROOT

COMPILER = """

def _compile():
    import time

    with open("compilers", "a") as notes:
        print(os.getpid(), file=notes)
    while not os.path.exists("go"):
        time.sleep(0.02)
    return Path({real!r}).read_bytes()
"""


def test_two_services_compile_once_before_they_are_ready_with_no_home_to_write_in(tmp_path):
    package = tmp_path / "path" / "stowline"
    shutil.copytree(ROOT / "services" / "stowline", package, ignore=shutil.ignore_patterns("*.o"))
    with (package / "stowage/search/kernel/build.py").open("a") as build:
        build.write(COMPILER.format(real=str(native.prepare())))
    (tmp_path / "home").write_text("Not even root can make a folder in a file.")
    env = {"PYTHONPATH": str(package.parent), "XDG_CACHE_HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    env |= variables(**QUICK, database=f"sqlite:///{tmp_path}/stowline.db")
    planner, board = (Service(tmp_path, names, env).start() for names in (("planner",), ("voyages", "board")))
    try:
        for service in (planner, board):
            service.wait_for_line("Compiling the search once")
            service.wait_until(lambda service=service: service.status("/healthz") == 200, "it listened")
            assert service.http.get("/readyz").json()["problems"]["search"].startswith("compiling")
        board.post([registered(), scheduled("V1"), booked("V1", count=2)])
        planner.wait_until((tmp_path / "compilers").exists, "it compiled")
        assert planner.workers() == []
        (tmp_path / "go").touch()
        board.wait_ready().wait_until(lambda: board.status("/v1/voyages/V1/plan") == 200, "a plan")
        assert planner.wait_ready().metric("solve_failures_total") == 0
    finally:
        (tmp_path / "go").touch()
        planner.stop()
        board.stop()
    assert len((tmp_path / "compilers").read_text().split()) == 1
    assert list(package.rglob("*.o")) == []


def test_a_temporary_folder_that_others_can_write_in_is_no_cache(tmp_path, monkeypatch):
    (tmp_path / "home").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    os.chmod(native.writable_cache(), 0o777)
    with pytest.raises(InputError, match="Set XDG_CACHE_HOME"):
        native.writable_cache()
