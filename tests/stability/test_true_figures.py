import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.drawing.gauges import gauges
from stowline.stowage.checker import assess, check
from tests.builders import booking, leg, place, plan_of, ship, voyage
from tests.stability.barge import TABLE, barge, girder, tank


def calls(departure=None, arrival=None, **second):
    return [
        {"id": "A", "port": "XXAAA", "departure": departure},
        {"id": "B", "port": "XXBBB", "arrival": arrival} | second,
    ]


def truck(weight, **fields):
    return voyage(booking("T", "truck", weight=weight), **fields)


def codes(findings):
    return sorted({finding.code for finding in findings})


def test_a_box_barge_floats_as_worked_out_by_hand():
    # 900 t at (25, 0, 3), a truck of 50 t at (35, 1, 6) and 50 t of fuel at (5, 0, 1) make 1000 t, so T = 2 m.
    sailing = truck(50, calls=calls({"fuel": 50}, {"fuel": 0}))
    found = assess(barge(), sailing, plan_of(leg(place("T", 35, 1))))
    out = found.stability[0].departure
    assert (out.displacement, out.draught) == (1000, 2)
    assert out.vcg == pytest.approx(3.05)  # (2700 + 300 + 50) / 1000
    assert out.free_surface == pytest.approx(0.05)
    assert out.gm == pytest.approx(2.0667, abs=1e-4)  # 1 + 100 / 24 - 3.05 - 0.05
    assert out.trim == pytest.approx(0.24)  # (50 x 20 - 50 x 10) / 2083.3, by the stern
    assert (out.draught_aft, out.draught_fore) == pytest.approx((2.12, 1.88))
    assert out.heel == pytest.approx(1.386, abs=1e-3)  # atan(50 / (1000 x 2.0667)), to port
    # With the fuel burnt she is 950 t, three fifths of the way from the row of 1.75 m to that of 2 m.
    back = found.stability[0].arrival
    assert (back.displacement, back.draught, back.free_surface, back.trim) == pytest.approx((950, 1.9, 0, -0.24))
    assert back.gm == pytest.approx(0.4 * 5.6369 + 0.6 * 5.1667 - 3000 / 950, abs=1e-3)
    assert not found.faults


def test_a_leg_has_one_gm_which_is_the_lesser_of_its_two_ends():
    hull, sailing = barge(), truck(50, calls=calls({"fuel": 50}, {"fuel": 0}))
    plan = plan_of(leg(place("T", 35, 1)))
    plan.legs[0].stability = figures = assess(hull, sailing, plan).stability[0]
    assert (figures.gm, figures.vcg) == pytest.approx((2.0667, 3.05), abs=1e-4)
    assert [gauge.shown for gauge in gauges(hull, plan.legs[0])["Stability"] if "GM" in gauge.name] == ["2.07 m"]
    figures.gm = 5 - 3000 / 950
    assert codes(check(hull, sailing, plan)) == ["figures"]


@given(st.floats(0.99, 1.03), st.floats(0.99, 1.03))
@settings(max_examples=10)
def test_in_other_water_she_floats_as_if_her_tables_were_made_for_it(hers, there):
    k, plan, strength = there / hers, plan_of(leg(place("T", 35, 1))), girder()
    remade = [row | {"displacement": k * row["displacement"], "mct": k * row["mct"]} for row in TABLE]
    found = assess(barge(water_density=hers, strength=strength), truck(50, calls=calls(water_density=there)), plan)
    same = assess(barge(water_density=there, hydrostatics=remade, strength=strength), truck(50), plan)
    assert found.stability[0].arrival == same.stability[0].arrival
    assert (found.stability[0].departure.draught, found.stability[0].arrival.draught) == pytest.approx(
        (1.9, 1.9 / k), abs=1e-4
    )


def test_she_trims_about_her_centre_of_flotation():
    hull = barge(hydrostatics=[row | {"lcf": 20} for row in TABLE], perpendiculars={"aft": -10, "fore": 50})
    out = assess(hull, truck(100), plan_of(leg(place("T", 15)))).stability[0].departure
    assert (out.trim, out.draught_aft, out.draught_fore) == pytest.approx((0.48, 2.24, 1.76))


def test_stores_passengers_and_water_count_where_the_ship_says():
    water = {"id": "fresh", "capacity": 40, "lcg": 25, "vcg": 2, "contents": "water"}
    hull = barge(water, stores={"lcg": 25, "vcg": 5}, passengers={"lcg": 25, "tcg": 1, "vcg": 10})
    sailing = voyage(calls=calls({"water": 20, "stores": 50, "passengers": 400}))
    figures = assess(hull, sailing, plan_of(leg())).stability[0]
    assert (figures.departure.displacement, figures.departure.vcg) == pytest.approx((1000, 3.29))
    assert figures.departure.heel == pytest.approx(math.degrees(math.atan(30 / 1876.7)), abs=1e-3)
    assert figures.arrival == figures.departure


@pytest.mark.parametrize(("tonnes", "correction"), [(0, 0), (50, 190 / 950), (97, 190 / 997), (100, 0)])
def test_only_a_slack_ballast_tank_has_a_free_surface(tonnes, correction):
    found = assess(barge(tank("B", free_surface_moment=190)), voyage(), plan_of(leg(ballast={"B": tonnes})))
    assert found.stability[0].departure.free_surface == pytest.approx(correction, abs=1e-4)


def test_booked_weights_pass_and_weighed_ones_fail():
    hull = barge(gm_curve=[{"draught": 1.5, "min_gm": 2.0}, {"draught": 2.5, "min_gm": 2.2}])
    at = place("T", 25)
    assert check(hull, truck(50), plan_of(leg(at))) == []
    weighed = {"units": [{"booking": "T", "unit": 1, "weight": 70}]}
    assert codes(check(hull, truck(50, actuals=weighed), plan_of(leg(at)))) == ["gm"]
    found = assess(hull, truck(50, actuals=weighed | {"loaded": [at]}), plan_of(leg(at)))
    assert found.faults == []
    assert [(v.code, v.booking, v.call) for v in found.violations] == [("gm", "T", "A"), ("gm", "T", "B")]
    assert (found.violations[0].value, found.violations[0].limit) == pytest.approx((2.063, 2.088), abs=1e-3)
    assert "T#1" in found.violations[0].suggestion


def test_a_draught_limit_binds_the_deeper_end_at_its_own_call():
    sailing = truck(70, calls=calls(max_draught=2.0))
    assert check(barge(), sailing, plan_of(leg(place("T", 25)))) == []
    [fault] = check(barge(), sailing, plan_of(leg(place("T", 15))))
    assert (fault.code, fault.call, fault.booking, fault.value) == ("draught", "B", "T", pytest.approx(2.108))


@pytest.mark.parametrize(("x", "y", "code", "words"), [(25, 3, "heel", "to port"), (45, 0, "trim", "by the head")])
def test_heel_and_trim_have_limits(x, y, code, words):
    faults = check(barge(stability={"max_trim": 0.4}), truck(60), plan_of(leg(place("T", x, y))))
    assert codes(faults) == [code]
    assert words in faults[0].detail


@pytest.mark.parametrize(
    ("rows", "kind", "limit"), [(slice(0, 3), "faults", 1000), (slice(3, None), "violations", 1125)]
)
def test_a_displacement_outside_the_table_is_an_error_and_has_no_figures(rows, kind, limit):
    sailing = voyage(booking("T", "truck", weight=60, count=2))
    found = assess(barge(hydrostatics=TABLE[rows]), sailing, plan_of(leg(place("T", 20), place("T", 30, unit=2))))
    assert {(f.code, f.value, f.limit) for f in getattr(found, kind)} == {("displacement", 1020, limit)}
    assert (found.stability[0].departure, found.stability[0].arrival) == (None, None)


def test_a_list_that_the_plans_own_ballast_causes_is_its_fault():
    found = assess(barge(tank("P", tcg=4)), voyage(), plan_of(leg(ballast={"P": 100})))
    assert (codes(found.faults), found.violations) == (["heel"], [])


@pytest.mark.parametrize("ballast", [{"B": 101}, {"B": -1}, {"fuel": 1}, {"nowhere": 1}])
def test_ballast_goes_only_in_ballast_tanks_and_no_more_than_they_hold(ballast):
    assert codes(check(barge(tank("B")), voyage(), plan_of(leg(ballast=ballast)))) == ["ballast"]


def test_a_stated_condition_must_be_the_true_one():
    figures = assess(barge(), voyage(), plan_of(leg())).stability[0].to_data()
    assert check(barge(), voyage(), plan_of(leg(stability=figures))) == []
    figures["arrival"]["draught_aft"] += 0.1
    assert codes(check(barge(), voyage(), plan_of(leg(stability=figures)))) == ["figures"]


@pytest.mark.parametrize(
    ("hull", "supplies", "words"),
    [(ship, {"fuel": 1}, "no hydrostatics"), (barge, {"fuel": 61}, "hold 60 t"), (barge, {"stores": 1}, "no centre")],
)
def test_supplies_that_cannot_be_placed_are_refused_rather_than_ignored(hull, supplies, words):
    with pytest.raises(InputError, match=words):
        check(hull(), voyage(calls=calls(supplies)), plan_of(leg()))
