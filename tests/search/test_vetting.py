"""What the solver gets wrong is counted and logged, and never published."""

from dataclasses import replace

import pytest

from stowline import check
from stowline.domain.plan import LeftBehind
from stowline.stowage import api
from stowline.stowage.problem import Stow, Stowed, pose
from stowline.stowage.results import completing
from stowline.stowage.results.vetting import Vetter
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from tests.builders import booking, hoistable_ship, ship, voyage

SAILING = voyage(booking("cars", count=2))


def vetted(bound, *xs):
    vetter = Vetter(encode(pose(ship(), SAILING), Parameters()), None, bound, lambda: None)
    return vetter, vetter.plan(Stow([Stowed(0, "main", x, 0, 0, 1) for x in xs], [{}]), [])


def test_a_unit_that_the_checker_faults_is_dropped_counted_and_logged(caplog):
    vetter, plan = vetted(200, 10, 29)
    assert [at.x for at in plan.legs[0].placements] == [10]
    assert check(ship(), SAILING, plan) == []
    assert (vetter.units_dropped, vetter.bound_exceeded) == (1, False)
    assert "leaves 1 units ashore" in caplog.text


def test_a_bound_below_a_valid_plan_is_counted_and_logged(caplog):
    vetter, plan = vetted(150, 10, 20)
    assert (vetter.units_dropped, vetter.bound_exceeded, plan.bound) == (0, True, 200)
    assert "more than its bound" in caplog.text


@pytest.mark.parametrize(
    ("stands", "held", "lowered"),
    [
        (("main", 25), {}, set()),
        (("upper", 15), {}, {"P1"}),
        (("upper", 25), {}, {"P1", "P2"}),
        (("main", 25), {"P1": 2}, {"P1"}),
    ],
)
def test_a_panel_is_lowered_only_if_it_is_held_or_cargo_stands_on_it_or_crosses_it(stands, held, lowered):
    hull, sailing = hoistable_ship(), voyage(booking(discharge="C"), calls="ABC", instructions={"held_panels": held})
    vetter = Vetter(encode(pose(hull, sailing), Parameters()), None, 200, lambda: None)
    plan = vetter.plan(Stow([Stowed(0, *stands, 0, 0, 2)], [{"P1": 2.0, "P2": 2.0}] * 2), [])
    assert [{panel for panel, level in leg.panels.items() if level} for leg in plan.legs] == [lowered] * 2
    assert {move.panel for call in vetter.lists for move in call.load.panel_moves} == lowered
    assert (check(hull, sailing, plan), len(plan.legs[0].placements)) == ([], 1)


def test_a_shift_that_the_checker_forbids_is_taken_out_and_costs_no_cargo():
    sailed = {"legs": [{"placements": [{"booking": "stays", "unit": 1, "deck": "main", "x": 27.5, "y": 0}]}]}
    sailing = voyage(
        booking("stays", discharge="C"), booking("joins", load="B", discharge="C"), calls="ABC", actuals=sailed
    )
    problem = pose(ship(), sailing)
    units = [replace(problem.aboard[0], shifted=frozenset({1})), Stowed(1, "main", 10, 0, 1, 2)]
    vetter = Vetter(encode(problem, Parameters()), None, 200, lambda: None)
    plan = vetter.plan(Stow(units, [{}, {}]), [])
    assert (len(plan.legs[1].placements), plan.legs[1].shifted, vetter.units_dropped) == (2, [], 0)


@pytest.mark.parametrize("watched", [False, True])
@pytest.mark.parametrize(
    ("writer", "false", "words"),
    [
        ("revenue", 150, "The revenue is given as 150.00, and the units carried earn 200.00"),
        ("_status", "incomplete", "The status is incomplete, but no contracted cargo"),
    ],
)
def test_a_plan_that_misstates_its_revenue_or_status_reaches_nobody(monkeypatch, watched, writer, false, words):
    monkeypatch.setattr(completing, writer, lambda *_: false)
    seen = []
    with pytest.raises(RuntimeError, match=words):
        api.plan(ship(), SAILING, work_limit=20, threads=1, on_plan=seen.append if watched else None)
    assert seen == []


def test_a_plan_that_follows_the_last_and_misstates_itself_gives_way_to_the_search():
    first = api.solve(ship(), SAILING, api.Options(work_limit=20, threads=1))
    options = api.Options(work_limit=20, threads=1, previous=first.plan, repair_only=True)
    assert api.solve(ship(), SAILING, options, first.work).plan.solve.method == "marks"
    first.plan.left_behind = [LeftBehind(booking="cars", count=1, reason="no_space", detail="Untrue")]
    found = api.solve(ship(), SAILING, options, first.work).plan
    assert (found.solve.method, check(ship(), SAILING, found)) == ("repair", [])
