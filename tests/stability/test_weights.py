"""The export for the ship's loading computer."""

import csv
import io

import pytest

from stowline.cli.main import main
from stowline.domain.base import InputError
from stowline.sheets.weights import weights_table
from stowline.stowage.checker import assess
from tests.builders import booking, hoistable_ship, leg, place, plan_of, voyage

SHIP = hoistable_ship()
SAILING = voyage(
    booking("=T", "truck", lcg=3.85, references=["AB 12"]),
    booking("C", count=2),
    calls="ABC",
    actuals={"units": [{"booking": "C", "unit": 2, "weight": 2.5}]},
)
CARS = [place("C", 27, 2 - 2 * n, n, "upper") for n in (1, 2)]
PLAN = plan_of(leg(place("=T", 5, -1.5, facing="aft"), *CARS, panels={"P1": 2, "P2": 2}), leg())


def test_each_unit_has_its_weight_and_centre_and_the_sums_are_those_of_the_plans_stability():
    rows = weights_table(SHIP, SAILING, PLAN, 1).rows
    # The truck faces aft, so its centre of gravity is a metre forward of its middle. The panels' floor is at 5.2 m.
    assert rows[0] == ["unit", "main", "=T", 1, "AB 12", "truck", 1, 20, 6, -1.5, 5, 0.15, 9.85, 0, "A", "B"]
    assert rows[2][6:14] == [1, 2.5, 27, -2, 5.95, 24.65, 29.35, 1]
    assert [row[:2] + row[6:11] for row in rows[3:]] == [
        ["deck", "main", 1, 20, 6, -1.5, 5],
        ["deck", "upper", 2, 4, 27, -1.25, 5.95],
        ["total", None, 3, 24, 9.5, -1.458, 5.158],
    ]
    figures = assess(SHIP, SAILING, PLAN).stability[0]
    assert (figures.roll_moment, figures.trim_moment) == pytest.approx((24 * -1.458, 24 * (9.5 - 15)), abs=0.05)
    assert [weights_table(SHIP, SAILING, PLAN, 1, only).rows for only in ("units", "decks")] == [rows[:3], rows[3:5]]
    assert [row[:1] + row[6:9] for row in weights_table(SHIP, SAILING, PLAN, 2).rows] == [["total", 0, 0, None]]


def test_a_plan_with_a_unit_of_unknown_weight_is_refused():
    with pytest.raises(InputError, match="X#1 is of a booking that the voyage does not have"):
        weights_table(SHIP, SAILING, plan_of(leg(place("X")), leg()), 1)


def test_the_command_writes_csv_in_which_text_stays_text(tmp_path, capsys):
    files = []
    for name, model in (("ship", SHIP), ("voyage", SAILING), ("plan", plan_of(leg(place("=T", 15, -1.5)), leg()))):
        (tmp_path / name).write_text(model.model_dump_json(exclude_unset=True))
        files.append(str(tmp_path / name))
    assert main(["weights", *files, "--rows", "units"]) == 0
    [row] = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (row["Booking"], row["LCG (m)"], row["TCG (m)"]) == ("'=T", "14.0", "-1.5")
    assert main(["weights", *files, "--leg", "3"]) == 2
    assert "legs 1 to 2" in capsys.readouterr().err
