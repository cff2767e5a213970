"""What the solver gets wrong is counted and logged, and never published."""

from stowline import check
from stowline.stowage.problem import Stow, Stowed, pose
from stowline.stowage.results.vetting import Vetter
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.params import Parameters
from tests.builders import booking, ship, voyage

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
