"""A person's own plan, through the commands."""

import json

import pytest

from stowline.cli.main import main
from tests.builders import area, booking, deck, leg, place, ship, voyage

# A bay to port, 20 cm longer than a car: it can be slid into, but not driven into.
BAY = ship([deck(areas=[area("obstacle", 0, 1, 14.9, 3), area("obstacle", 20.1, 1, 30, 3)])])


@pytest.fixture
def files(tmp_path):
    plan = {"legs": [leg(place("bay", 17.5, 2), place("lane", 27.5, -2, facing="aft"))]}
    texts = {
        "ship": BAY.to_json(),
        "voyage": voyage(booking("bay"), booking("lane")).to_json(),
        "plan": json.dumps(plan),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    return [str(tmp_path / name) for name in texts]


def test_a_unit_that_can_only_slide_is_a_warning_and_no_fault(files, capsys):
    assert main(["check", *files, "--json"]) == 0
    (warning,) = json.loads(capsys.readouterr().out)["warnings"]
    assert (warning["code"], warning["units"]) == ("steering", [{"booking": "bay", "unit": 1}])


def test_its_lists_are_whole_and_say_where_each_unit_stands(files, tmp_path, capsys):
    assert main(["lists", *files, "-o", str(tmp_path / "lists.json")]) == 0
    assert "warning steering, leg 1: bay#1 has no steered way" in capsys.readouterr().err
    moves = json.loads((tmp_path / "lists.json").read_text())[0]["load"]["moves"]
    assert {move["booking"]: (move["position"], bool(move["route"][0]["poses"])) for move in moves} == {
        "bay": ("deck main, lane 1, first from forward, nose forward", False),
        "lane": ("deck main, lane 3, first from forward, nose aft", True),
    }
