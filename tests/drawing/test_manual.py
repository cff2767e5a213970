import re
import shlex

from stowline.cli.main import main
from tests.builders import booking, deck, leg, place, plan_of, ship, voyage
from tests.drawing.printed import pages
from tests.servers import ROOT


def run_the_commands_of(page, folder, *models):
    for name, model in zip(("ship", "voyage", "plan"), models, strict=True):
        (folder / f"{name}.json").write_text(model.to_json())
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return [main(shlex.split(line)) for line in re.findall(r"^(?:\$ )?stowline (.*)$", text, re.MULTILINE)], text


def test_the_boards_page_draws_a_leg_a_move_and_the_crews_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cars = leg(*(place("B12", x, unit=unit) for unit, x in enumerate((27, 21, 15), 1)))
    sailing = voyage(booking("B12", count=3, discharge="C"), calls="ABC")
    assert run_the_commands_of("board.md", tmp_path, ship(), sailing, plan_of(cars, cars, revenue=300))[0] == [0, 0, 0]
    assert "Leg 2" in (tmp_path / "leg2.svg").read_text(encoding="utf-8")
    assert "Load B12#3" in (tmp_path / "way.svg").read_text(encoding="utf-8")
    assert any("LOAD 3 units" in page for page in pages((tmp_path / "crew.pdf").read_bytes()))


def test_the_rules_page_shows_what_check_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hull, sailing = ship([deck(max_weight=21)]), voyage(booking(category="truck", weight=21.5))
    statuses, text = run_the_commands_of("rules.md", tmp_path, hull, sailing, plan_of(leg(place(x=15)), revenue=400))
    assert statuses == [1]
    assert capsys.readouterr().out.splitlines()[0] in text
