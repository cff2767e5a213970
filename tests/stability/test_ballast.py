import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.stowage.checker import check
from stowline.stowage.hydrostatics import Hull, Mass
from stowline.stowage.problem import pose
from stowline.stowage.rules.ballast import Pumping, add_ballast, ballast_for
from stowline.stowage.rules.limits import Totals, linear_limits
from tests.builders import booking, leg, place, plan_of, voyage
from tests.stability.barge import barge, tank

TANKS = [
    tank("port", 60, tcg=4, free_surface_moment=10),
    tank("starboard", 60, tcg=-4, free_surface_moment=10),
    tank("fore peak", 40, lcg=48, vcg=1.5),
    tank("aft peak", 40, lcg=2, vcg=1.5),
]
cargoes = st.builds(
    lambda w, x, y, z: Totals(w, w * x, w * y, w * z),
    st.floats(10, 250),
    st.floats(12, 38),
    st.floats(-2, 2),
    st.floats(4.5, 7),
)


def cargo(weight, x=25, y=0, z=6):
    return Totals(weight, weight * x, weight * y, weight * z)


def propose(problem, leg, totals):
    return ballast_for(problem, Hull(problem.ship), leg, totals, Pumping())[0]


def breaches(hull, totals, ballast):
    afloat = Hull(hull)
    load = Mass(totals.weight, totals.x, totals.y, totals.z) + afloat.ballast(ballast)
    return [breach for state in afloat.states(voyage(), 0) for breach in afloat.breaches(state, load)]


def test_a_ship_within_her_limits_takes_no_ballast():
    assert propose(pose(barge(*TANKS), voyage()), 0, cargo(100)) == {}


def test_trim_is_made_good_from_the_tank_with_the_longest_lever():
    # 100 t at 20 m aft make 2000 t m, and 0.75 m of trim allows 1562.5. The rest is 19.02 t at 23 m forward.
    ballast = propose(pose(barge(*TANKS, tank("forward", lcg=35)), voyage()), 0, cargo(100, x=5))
    assert ballast == {"fore peak": pytest.approx(19.02, abs=0.05)}


def test_a_tank_is_pressed_up_where_its_free_surface_would_undo_its_help():
    hull = barge(tank("bottom", 100, vcg=0, free_surface_moment=800), gm_curve=[{"draught": 2, "min_gm": 1.875}])
    assert breaches(hull, cargo(100), {})
    assert propose(pose(hull, voyage()), 0, cargo(100)) == {"bottom": pytest.approx(98, abs=0.05)}


@given(cargoes)
def test_proposed_ballast_keeps_the_true_limits_and_none_of_it_is_spare(totals):
    hull = barge(*TANKS, max_draught=2.6)
    ballast = propose(pose(hull, voyage()), 0, totals)
    if breaches(hull, totals, ballast):
        coarse = [
            {side: 60 * a / 4, end: 10 * b}
            for side in ("port", "starboard")
            for end in ("fore peak", "aft peak")
            for a in range(5)
            for b in range(5)
        ]
        assert all(breaches(hull, totals, other) for other in coarse)
    else:
        for name, tonnes in ballast.items():
            assert tonnes < 1 or breaches(hull, totals, ballast | {name: tonnes - 1})


@given(cargoes)
def test_the_rows_about_a_stow_admit_it_only_if_ballast_can_make_it_good(totals):
    hull = barge(*TANKS, max_draught=2.6)
    problem = pose(hull, voyage())
    admitted = all(row.excess(totals) <= 0 for row in linear_limits(problem, [totals]) if row.price == math.inf)
    assert not admitted or not breaches(hull, totals, propose(problem, 0, totals))


def test_the_rows_allow_what_ballast_makes_good_and_charge_for_that_ballast():
    problem, trimmed = pose(barge(*TANKS), voyage(rules={"ballast_cost": 2, "pump_cost": 1})), cargo(100, x=5)
    broken = [row for row in linear_limits(problem, [trimmed]) if row.excess(trimmed) > 0]
    assert sum(row.price * row.excess(trimmed) for row in broken) == pytest.approx(3 * 19.02, rel=0.03)
    assert all(row.excess(cargo(100)) < 0 for row in linear_limits(problem))


def test_ballast_and_pumping_are_priced():
    hull, at = barge(*TANKS), place("T", 25, 3)
    sailing = voyage(booking("T", "truck", weight=60), actuals={"loaded": [at]}, rules={"ballast_cost": 2})
    plan = plan_of(leg(at))
    assert {fault.code for fault in check(hull, sailing, plan)} == {"heel", "status"}
    cost = add_ballast(pose(hull, sailing), plan.legs)
    assert check(hull, sailing, plan) == []
    assert cost == pytest.approx((2 + 2) * plan.legs[0].ballast["starboard"])


@settings(max_examples=20)
@given(cargoes, st.sampled_from([0, 0.5, 1.2]), st.sampled_from([2.1, 2.6]))
def test_ballast_brings_her_within_the_target_if_any_can_and_gives_up_no_limit_for_it(totals, target, deepest):
    hull = barge(*TANKS, max_draught=deepest, stability={"target_heel": target})
    problem, afloat = pose(hull, voyage()), Hull(hull)

    def off(ballast):
        return afloat.off_upright(afloat.states(voyage(), 0)[0], totals.mass(afloat) + afloat.ballast(ballast))

    least, (aimed, is_sound) = (
        propose(problem, 0, totals),
        ballast_for(problem, afloat, 0, totals, Pumping(), upright=True),
    )
    assert is_sound == (not breaches(hull, totals, aimed)) == (not breaches(hull, totals, least))
    others = [least | {side: tonnes} for side in ("port", "starboard") for tonnes in range(0, 61, 3)]
    assert all(off(aimed) <= off(other) + 0.02 for other in others if not breaches(hull, totals, other))


def test_a_tank_on_the_centre_line_is_not_filled_for_the_target():
    problem = pose(barge(tank("bottom")), voyage())
    assert ballast_for(problem, Hull(problem.ship), 0, cargo(50, y=1), Pumping(), upright=True) == ({}, True)


def test_a_tank_takes_fewer_tonnes_of_river_water():
    hull, river = barge(tank("starboard", 41, tcg=-4)), {"id": "A", "port": "A", "water_density": 1.0}
    assert propose(pose(hull, voyage()), 0, cargo(100, y=4)) == {"starboard": 41}
    assert propose(pose(hull, voyage(calls=[river, "B"])), 0, cargo(100, y=4)) == {"starboard": 40}
