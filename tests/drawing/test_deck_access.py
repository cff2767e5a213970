from pathlib import Path

import pytest

from stowline.cli.main import main
from stowline.drawing.deck_access import deck_access
from tests.builders import EXAMPLES, area, deck, end, hoistable_ship, ramp, ship


def two_decks(*ramps, main=(), upper=()):
    return ship([deck(areas=list(main)), deck("upper", elevation=9, areas=list(upper))], [ramp(), *ramps])


def up(**fields):
    return ramp("up", to=end("upper", 20), start=end("main", 15, facing="aft"), **fields)


def test_the_tightest_ramp_on_the_best_way_limits_a_deck():
    low, light = up(clear_height=2.5, max_weight=40), up(clear_height=4, max_weight=5) | {"id": "other"}
    _, upper = deck_access(two_decks(low, light))
    assert (upper.cause, upper.height, upper.weight) == (None, 4, 40)


def test_a_hoistable_deck_is_reached_with_its_panels_at_their_lowest():
    assert deck_access(hoistable_ship(levels=(2.0, 3.0)))[1].height == 2.8


@pytest.mark.parametrize(
    ("ramps", "areas", "cause"),
    [
        ([], {}, "no ramp leads to it"),
        ([up(width=1.2)], {}, "a small car is 1.5 m wide, and ramp 'up' takes 1.2 m"),
        ([up(clear_height=1.2)], {}, "1.5 m high, and ramp 'up' takes 1.2 m"),
        ([up(max_weight=0)], {}, "0.8 t, and ramp 'up' takes 0 t"),
        ([up(max_axle_load=0.3)], {}, "ramp 'up' takes 0.3 t on an axle"),
        ([up()], {"upper": [area("obstacle", 20, -3, 26, 3)]}, "no free floor forward of its sill at [20, 0]"),
        ([up()], {"main": [area("obstacle", 8, -3, 9, 2)]}, "from deck 'main', where no cargo gets to it"),
    ],
)
def test_a_deck_that_cargo_cannot_reach_is_named_with_the_cause(ramps, areas, cause):
    main_deck, upper = deck_access(two_decks(*ramps, **areas))
    assert main_deck.cause is None
    assert cause in upper.cause


def test_floor_behind_a_wall_is_measured():
    (walled,) = deck_access(ship([deck(areas=[area("obstacle", 19, -3, 20, 3)])]))
    assert sum(part.area for part in walled.cut_off) == pytest.approx(60, abs=0.1)


def test_drawing_a_ship_alone_names_the_deck(tmp_path, capsys):
    (tmp_path / "ship.json").write_text(two_decks().to_json())
    assert main(["draw", str(tmp_path / "ship.json"), "-o", str(tmp_path / "ship.svg")]) == 0
    assert "Deck upper: cargo cannot reach it: no ramp leads to it." in capsys.readouterr().out
    assert "CARGO CANNOT REACH THIS DECK" in (tmp_path / "ship.svg").read_text()


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.ship.json")), ids=lambda file: file.name)
def test_every_deck_of_an_example_ship_is_reached(file, tmp_path, capsys):
    assert main(["draw", str(file), "-o", str(tmp_path / "ship.pdf")]) == 0
    assert "cannot" not in capsys.readouterr().out
    assert (tmp_path / "ship.pdf").read_bytes().startswith(b"%PDF")


def test_the_ship_in_the_guide_gives_the_report_that_the_guide_shows(tmp_path, capsys, monkeypatch):
    guide = (Path(__file__).parents[2] / "docs" / "describing-a-ship.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    Path("ferry.ship.json").write_text(guide.partition("```json")[2].partition("```")[0])
    assert main(["draw", "ferry.ship.json"]) == 0
    assert f"```\n{capsys.readouterr().out}```" in guide
