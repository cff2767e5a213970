"""The manual's make targets, in a copy whose .venv is the one that runs the tests. CI itself runs `lint` and `test`."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tomllib

import pytest

from tests.servers import ROOT, free_port, require, wait_for

MAKE = ["--silent", "--old-file=.venv/.runtime", "--old-file=.venv/.development", f"PYTHON={sys.executable}"]


@pytest.fixture
def checkout(tmp_path):
    for name in ("Makefile", "pyproject.toml", "services", "tests", "benchmarks"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / ".venv").symlink_to(sys.prefix)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    return tmp_path


def make(folder, *words):
    done = subprocess.run([require("make"), *MAKE, *words], cwd=folder, stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout


@pytest.mark.parametrize("target", ["demo", "bench", "soak"])
def test_a_long_target_starts_its_program_with_the_arguments(checkout, target):
    assert "usage:" in make(checkout, target, "ARGS=--help")


def test_make_schemas_writes_every_schema(checkout):
    make(checkout, "schemas")
    assert sorted(os.listdir(checkout / "schemas")) == sorted(os.listdir(ROOT / "schemas"))


def test_every_dependency_gets_a_pin_and_a_lowest_version(checkout):
    def names(lines):
        return {re.match(r"[\w.-]+", line)[0].lower().replace("_", "-") for line in lines}

    needed = names(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    make(checkout, "constraints")
    assert needed <= names((checkout / "constraints.txt").read_text().splitlines())
    lowest = subprocess.check_output([sys.executable, "scripts/versions.py", "lowest"], cwd=checkout, text=True)
    assert names(lowest.splitlines()) == needed


def test_make_kafka_runs_a_broker_until_it_is_stopped(checkout):
    require("java", "default-jre-headless")
    subprocess.run([sys.executable, ROOT / "scripts" / "broker.py", "--fetch-only"], check=True)
    (cache := checkout / ".cache" / "kafka").mkdir(parents=True)
    for jars in (ROOT / ".cache" / "kafka").glob("jars-*"):
        (cache / jars.name).symlink_to(jars)
    port = free_port()

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [require("make"), *MAKE, "kafka", f"KAFKA_PORT={port}"]
    with subprocess.Popen(command, cwd=checkout, start_new_session=True) as process:
        try:
            wait_for(listens, "the broker")
        finally:
            os.killpg(process.pid, signal.SIGTERM)
    wait_for(lambda: not listens(), "the broker's end")
    assert (cache / f"data-{port}").is_dir()
