import csv
import io
import json
import os
import subprocess
import sys

import pytest

from stowline.cli.main import main
from tests.builders import booking, ship, voyage

QUICK = ["--work-limit", "1000"]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*bookings):
        (tmp_path / "ship.json").write_text(ship().to_json())
        (tmp_path / "voyage.json").write_text(voyage(*bookings).to_json())
        return ["ship.json", "voyage.json"]

    return write


def test_the_plan_goes_to_standard_output_and_the_summary_beside_it(files, capsys):
    assert main(["plan", *files(booking(count=20)), *QUICK]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["revenue"] == 1800
    assert "18 units, revenue 1,800" in printed.err
    assert "Left ashore: 2 no space" in printed.err


def test_an_incomplete_plan_is_written_and_the_status_is_3(files):
    given = files(booking(count=20, contracted=True))
    assert main(["plan", *given, *QUICK, "--output", "plan.json"]) == 3
    assert main(["check", *given, "plan.json"]) == 0


def test_a_previous_plan_is_repaired(files, capsys):
    main(["plan", *files(booking(count=2)), *QUICK, "-o", "plan.json"])
    assert (
        main(["plan", *files(booking(count=3)), *QUICK, "--previous", "plan.json", "--repair", "-o", "plan.json"]) == 0
    )
    assert "Changes: 1 added, 0 moved, 0 removed." in capsys.readouterr().out


def test_a_cargo_list_adds_its_bookings(files, tmp_path, capsys):
    (tmp_path / "list.csv").write_text("Booking;Category;From;To;Count\nL1;truck;A;B;2\n")
    assert main(["plan", *files(booking()), *QUICK, "--bookings", "list.csv"]) == 0
    assert json.loads(capsys.readouterr().out)["revenue"] == 900


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--time-limit", "-1"], "--time-limit is -1"),
        (["--repair"], "add --previous"),
        (["--output", "nowhere/plan.json"], "cannot write nowhere/plan.json"),
        (["--bookings", "none.csv"], "cannot read none.csv"),
        (["--previous", "none.json"], "none.json"),
    ],
)
def test_bad_usage_is_explained_with_status_2(files, capsys, words, message):
    assert main(["plan", *files(), *words]) == 2
    assert message in capsys.readouterr().err


def test_lists_gives_one_calls_work_as_csv(files, capsys):
    given = files(booking(count=2))
    main(["plan", *given, *QUICK, "-o", "plan.json"])
    capsys.readouterr()
    assert main(["lists", *given, "plan.json", "--call", "B"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out.lstrip("\ufeff"))))
    assert [(row["Call"], row["No"], row["Booking"]) for row in rows] == [("B", "1", "B1"), ("B", "2", "B1")]
    assert main(["lists", *given, "plan.json", "--call", "Z"]) == 2


def test_quote_says_how_many_fit(files, tmp_path, capsys):
    given = files(booking())
    main(["plan", *given, *QUICK, "-o", "plan.json"])
    (tmp_path / "new.json").write_text(json.dumps(booking("new", count=2)))
    assert main(["quote", *given, "plan.json", "new.json", "--time-limit", "60"]) == 0
    assert "new: 2 of 2 fit." in capsys.readouterr().out


def test_a_reader_that_closes_the_pipe_causes_no_traceback(files):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "stowline", "plan", *files(booking()), *QUICK]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def test_a_name_that_the_console_cannot_show_is_escaped(files):
    arguments = ["plan", *files(booking("Ωmega", height=9, contracted=True)), *QUICK, "-o", "plan.json"]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-m", "stowline", *arguments], capture_output=True, env=env)
    assert (done.returncode, done.stderr) == (3, b"")
    assert rb"\u03a9mega" in done.stdout
