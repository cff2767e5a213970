import math

import pytest

from stowline.cli.main import main
from stowline.domain.base import InputError
from stowline.domain.work import CallWork
from stowline.drawing import palette
from stowline.drawing.figure import Shape
from stowline.drawing.ways import move_sheet, swept_floor
from tests.builders import booking, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.checker.test_astern import TURN_AND_BACK, there_and_back
from tests.checker.test_steering import drive, move, stretch
from tests.drawing.printed import pages

SAILING = voyage(booking("C", count=3, references=["AB 1", "CD 2", "EF 3"]))
CAR = SAILING.cargo()["C"]
CARS = [place("C", x, unit=unit) for unit, x in enumerate((27, 21, 15), 1)]


def test_a_straight_run_sweeps_a_strip_and_a_full_circle_a_ring():
    assert swept_floor(drive((10, 0)), CAR).area == pytest.approx(14.7 * 1.5, rel=0.003)
    circle = drive(*[(2 * math.pi, 90)] * 4)
    outer, inner = math.hypot(3.525, 4.75), 3.25
    assert swept_floor(circle, CAR).area == pytest.approx(math.pi * (outer**2 - inner**2), rel=0.01)


@pytest.mark.parametrize(("kind", "title"), [("load", "Load C#2 at XXAAA A, turn 2"), ("discharge", "Discharge C#2")])
def test_a_move_is_drawn_among_the_units_and_panels_of_its_turn(kind, title):
    moves = [move(at, stretch(drive((at["x"] - 2.35, 0)))) for at in CARS]
    load = {"moves": moves, "panel_moves": [{"panel": "P1", "level": 2, "before": 2}]}
    work = [CallWork(call="A", load=load), CallWork(call="B", discharge={"moves": moves[::-1]})]
    sheet = move_sheet(hoistable_ship(), SAILING, plan_of(leg(*CARS, panels={"P1": 2})), work, kind, ("C", 2))
    (figure,) = sheet.decks
    paints = {item.paint: item for item in figure.under if isinstance(item, Shape)}
    assert sheet.title.startswith(title)
    assert [unit.unit for unit in figure.units] == [1, 2]
    assert max(x for x, _ in paints[palette.WAY].paths[0]) == pytest.approx(23.35, abs=0.01)
    assert (palette.PANEL_OVERHEAD in paints) == (kind == "discharge")
    with pytest.raises(InputError, match=f"C#9 is in no {kind} list"):
        move_sheet(ship(), SAILING, plan_of(leg(*CARS)), work, kind, ("C", 9))


def test_a_way_shows_where_it_is_driven_astern_and_where_it_turns():
    case = there_and_back(TURN_AND_BACK)
    sheet = move_sheet(*case, "load", ("C", 1))
    marks = {item.paint: item.paths for item in sheet.decks[0].over if isinstance(item, Shape)}
    assert marks[palette.ASTERN] == [[(20, -8), (24, -8)]]
    assert len(marks[palette.TURN]) == 1
    assert "Turn round at frame 50, and back 4 m" in sheet.subtitle
    assert {"astern", "turns round"} < {key.name for key in sheet.key}


def test_the_command_finds_the_unit_by_its_number_or_its_plate(tmp_path, capsys):
    files = [tmp_path / f"{name}.json" for name in ("ship", "voyage", "plan")]
    for file, model in zip(files, (ship(), SAILING, plan_of(leg(*CARS), revenue=300)), strict=True):
        file.write_text(model.to_json())
    draw = ["draw", *map(str, files), "-o"]
    assert main([*draw, str(tmp_path / "way.svg"), "--load", "C#2"]) == 0
    assert "Load CD 2 at" in (tmp_path / "way.svg").read_text()
    assert main([*draw, str(tmp_path / "way.pdf"), "--discharge", "cd-2"]) == 0
    drawn, said = pages((tmp_path / "way.pdf").read_bytes())
    assert ("floor swept" in drawn, "Back off the ship." in said) == (True, True)
    assert main([*draw, str(tmp_path / "way.svg"), "--load", "nobody"]) == 2
    assert "no unit 'nobody'" in capsys.readouterr().err
