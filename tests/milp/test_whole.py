import os
import subprocess
import sys
from itertools import combinations

import pytest

from stowline.stowage.paper.whole import solve_whole
from stowline.stowage.paper.whole_model import whole_model
from stowline.stowage.problem import Stow, Stowed, pose
from tests.builders import booking, deck, example, ship, voyage
from tests.milp.solving import BOW, best, earns, faults, revenue


def on_deck(*places, lot=0):
    return Stow([Stowed(lot, "main", x, y, 0, 1) for x, y in places], [{}])


def by_brute_force(vessel, sailing, cells):
    """The most that any units in any of the cells earn, of all such stows that the checker passes."""
    problem = pose(vessel, sailing)
    options = [
        Stowed(index, "main", x, y, lot.cargo.load, lot.cargo.discharge)
        for index, lot in enumerate(problem.lots)
        for x, y in cells[lot.cargo.booking.category]
    ]
    stows = [
        Stow(list(units), problem.held)
        for size in range(len(problem.lots) + 1)
        for units in combinations(options, size)
        if len({unit.lot for unit in units}) == size
    ]
    stows.sort(key=lambda stow: -sum(problem.lots[unit.lot].cargo.revenue for unit in stow.units))
    return next(revenue(problem, stow) for stow in stows if not faults(problem, stow))


@pytest.mark.parametrize(
    ("trades", "limits"),
    [
        (["AB", "AB", "AB", "AB"], {}),
        (["AC", "BD", "AB", "CD"], {}),
        (["AD", "BC", "AC", "BD"], {}),
        (["BD", "AC", "BC", "AB"], {"max_cargo_weight": 21}),
        (["AC", "AB", "BC", "AC"], {"stability": {"max_trim_moment": 25}}),
    ],
)
def test_the_optimum_of_a_tiny_case_is_that_of_brute_force(trades, limits):
    fares = zip(("car", "car", "car", "truck"), (110, 130, 170, 290), trades, strict=True)
    sailing = voyage(*(booking(str(fare), kind, *trade, revenue=fare) for kind, fare, trade in fares), calls="ABCD")
    vessel = ship([deck(length=15, width=3)], **limits)
    cells = {"car": [(2.5, 0), (7.5, 0), (12.5, 0)], "truck": [(5, 0), (10, 0)]}
    assert earns(vessel, sailing) == by_brute_force(vessel, sailing, cells)


def test_scip_takes_a_start_that_is_off_the_grid_and_improves_on_it():
    problem = pose(ship([deck(length=20, width=2.5)]), voyage(booking(count=9)))
    seen = []
    outcome = solve_whole(problem, on_deck((3.21, 0.123), (14.5, -0.2)), seconds=120, on_stow=seen.append)
    assert (outcome.start_accepted, outcome.proved) == (True, True)
    assert revenue(problem, outcome.stow) == 400
    assert faults(problem, outcome.stow) == []
    assert seen[-1] is outcome.stow


def test_the_start_is_scips_first_solution():
    problem = pose(ship(), voyage(booking(count=99)))
    start = on_deck((3.21, 0.123), (14.5, -0.2))
    model = whole_model(problem, start)
    solved = model.programme.solve({"limits/solutions": 1}, warm=True)
    assert model.stow(solved.values).units == start.units


def test_a_start_that_breaks_a_rule_is_not_taken():
    problem = pose(ship([deck(length=10, width=2)]), voyage(booking(count=9)))
    outcome = solve_whole(problem, on_deck((2.5, 0), (4, 0)), seconds=120)
    assert outcome.start_accepted is False
    assert faults(problem, outcome.stow) == []


def test_the_start_stands_when_time_runs_out_first():
    problem = pose(*example("carrier-5leg"))
    start = Stow([], problem.held)
    outcome = solve_whole(problem, start, seconds=0.2)
    assert outcome.stow is start
    assert not outcome.proved


def test_a_script_with_no_main_guard_can_solve(tmp_path, request):
    script = tmp_path / "script.py"
    script.write_text(
        "from stowline.stowage.paper.whole import solve_whole\n"
        "from stowline.stowage.problem import pose\n"
        "from tests.builders import booking, ship, voyage\n"
        "print(len(solve_whole(pose(ship(), voyage(booking(count=2))), None, seconds=120).stow.units))\n"
    )
    environment = os.environ | {"PYTHONPATH": str(request.config.rootpath)}
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (run.stdout, run.stderr) == ("2\n", "")


def test_cells_angled_along_a_narrowing_bow_carry_more(monkeypatch):
    vessel, sailing = ship([BOW]), voyage(booking(count=99))
    _, stow = best(vessel, sailing)
    monkeypatch.setattr("stowline.stowage.paper.grids.slanted_sides", lambda floor: [])
    _, straight = best(vessel, sailing)
    assert any(unit.heading for unit in stow.units)
    assert len(stow.units) > len(straight.units)
