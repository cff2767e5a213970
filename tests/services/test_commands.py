import argparse
import json
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
import pytest

from stowline.cli import schemas, serve_settings
from stowline.domain.base import InputError
from stowline.domain.events import INPUTS, OUTPUTS, Code
from stowline.store.store import Store
from tests.servers import Server, wait_for
from tests.services.terminal import event, registered, schedule

ROOT = Path(__file__).parents[2]
STOWLINE = [sys.executable, "-m", "stowline"]


def settings_of(monkeypatch, *words, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(f"STOWLINE_{name}", value)
    parser = argparse.ArgumentParser()
    serve_settings.add_arguments(parser)
    return serve_settings.read_settings(parser.parse_args(words))


def test_a_flag_outranks_its_variable_and_a_secret_may_come_from_a_file(monkeypatch, tmp_path):
    (tmp_path / "token").write_text("first-secret, second-secret\n")
    variables = {
        "WORKERS": "3",
        "MOVE_PRICE": "7.5",
        "PORT": "tcp://stowline:80",
        "READ_TOKEN_FILE": f"{tmp_path}/token",
    }
    settings = settings_of(monkeypatch, "planner", "--workers", "5", **variables)
    assert (settings.services, settings.planner.workers, settings.planner.move_price) == (("planner",), 5, 7.5)
    assert (settings.host, settings.port, settings.read_tokens) == (
        "127.0.0.1",
        None,
        ("first-secret", "second-secret"),
    )
    assert "secret" not in repr(settings)


@pytest.mark.parametrize(
    ("words", "variables", "cause"),
    [
        (["bored"], {}, "no service 'bored'"),
        (["--port", "70000"], {}, "--port is '70000'; give a whole number from 0 to 65,535"),
        ([], {"FIRST_BUDGET": "nan"}, "STOWLINE_FIRST_BUDGET is 'nan'"),
        (["--host", "0.0.0.0"], {}, "--no-auth"),
        (["--host", "0.0.0.0"], {"WRITE_TOKEN": "only-this-one"}, "STOWLINE_READ_TOKEN"),
        ([], {"READ_TOKEN": "one-for-both", "WRITE_TOKEN": "one-for-both"}, "are the same"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, words, variables, cause):
    with pytest.raises(InputError, match=cause):
        settings_of(monkeypatch, *words, **variables)


def test_another_address_is_allowed_with_both_tokens_or_on_request(monkeypatch):
    assert settings_of(monkeypatch, "--host", "0.0.0.0", "--no-auth").no_auth
    assert not settings_of(
        monkeypatch, "--host", "::", READ_TOKEN="token-to-read", WRITE_TOKEN="token-to-write"
    ).is_local


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("stowline.db", "not a URL"),
        ("mysql://x", "'mysql'"),
        ("sqlite://", "no file"),
        ("sqlite:////no/such/x", "folder"),
    ],
)
def test_a_bad_database_address_is_named(address, cause):
    with pytest.raises(InputError, match=cause):
        Store(address)


def test_a_port_that_is_taken_ends_the_command_with_a_sentence(database_url):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*STOWLINE, "serve", "voyages", "--database", database_url, "--port", str(taken.getsockname()[1])]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, "cannot listen on" in ended.stderr, "Traceback" in ended.stderr) == (2, True, False)


def test_separate_processes_share_a_database_and_end_cleanly_with_their_workers(tmp_path, database_url):
    board, planner = Server(tmp_path / "board.log"), Server(tmp_path / "planner.log")
    try:
        board.launch([*STOWLINE, "serve", "board", "--port", "0", "--database", database_url])
        planner.launch([*STOWLINE, "serve", "planner", "--workers", "1", "--database", database_url])
        board.wait_for_line("listening")
        with httpx.Client(base_url=re.search(r"http://[\d.:]+", board.log())[0], trust_env=False, timeout=60) as http:
            http.post("/v1/events", json=[registered(), event("voyage.scheduled", schedule())]).raise_for_status()
            planner.wait_until(lambda: http.get("/v1/voyages/V1/plan").is_success, "a plan")
            workers = psutil.Process(planner.process.pid).children()
            with http.stream("GET", "/v1/stream"):
                for server in (board, planner):
                    server.process.terminate()
                assert [server.process.wait(60) for server in (board, planner)] == [0, 0]
        wait_for(lambda: not any(worker.is_running() for worker in workers), "the workers to end")
        assert {json.loads(line)["level"] for line in (board.log() + planner.log()).splitlines()} == {"info"}
    finally:
        board.stop()
        planner.stop()


def test_the_demo_plays_its_voyage_and_ends_by_itself(tmp_path):
    command = [*STOWLINE, "demo", "--budget", "0.2", "--trailers", "8"]
    ended = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL, cwd=tmp_path, timeout=600)
    assert (ended.returncode, ended.stderr, list(tmp_path.iterdir())) == (0, "", [])
    assert len(re.findall(r"plan +\d+ +(feasible|optimal).*\(after", ended.stdout)) == 11
    scenes = (
        "http://127.0.0.1:",
        "The gate closes",
        "8 trailers are aboard",
        "is cancelled",
        "contracted truck",
        "takes its mark",
        "not come",
        "withdrawn",
        "Summary",
    )
    assert [words for words in scenes if words not in ended.stdout] == []


def test_the_schemas_are_current():
    kept = {file.name: file.read_text(encoding="utf-8") for file in (ROOT / "schemas").glob("*.json")}
    stale = [name for name, text in schemas.documents().items() if kept.pop(name, None) != text]
    assert (stale, list(kept)) == ([], []), "run `make schemas`"


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("events.md", [*INPUTS, *OUTPUTS, *Code.__args__]),
        ("services.md", [f"--{name.replace('_', '-')}" for name in serve_settings.OPTIONS]),
        ("http.md", list(json.loads((ROOT / "schemas/openapi.json").read_text(encoding="utf-8"))["paths"])),
    ],
)
def test_the_manual_names_every_event_flag_and_route(page, names):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert [name for name in names if name.removeprefix("/v1/voyages/{id}").partition(".{")[0] not in text] == []
