import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.cli.summary import summary
from stowline.domain.base import InputError
from stowline.stowage.checker import assess, check
from stowline.stowage.problem import pose
from stowline.stowage.rules.ballast import add_ballast
from tests.builders import booking, leg, place, plan_of, voyage
from tests.planning.support import planned
from tests.stability.barge import FUEL, barge, tank

PEAKS = barge(tank("fore", lcg=48), tank("middle"), tank("port", tcg=4))
AFT = booking("T", "truck", weight=100, pressure=1)
"""At x 5 it needs 19.02 t in the fore tank."""


def sounded(call="A", **tonnes):
    return {"soundings": [{"call": call, "tonnes": tonnes}]}


def ballasted(sailing, *legs, hull=PEAKS):
    plan = plan_of(*legs)
    plan.ballast_cost = add_ballast(pose(hull, sailing), plan.legs)
    assert check(hull, sailing, plan) == []
    return plan


def calls(*supplies):
    """Supplies on leaving A, on arriving at B, on leaving B and on arriving at C."""
    out, back, on, last = supplies
    return [
        {"id": "A", "port": "A", "departure": out},
        {"id": "B", "port": "B", "arrival": back, "departure": on},
        {"id": "C", "port": "C", "arrival": last},
    ]


def warnings(hull, sailing, plan, code):
    return [warning for warning in assess(hull, sailing, plan).warnings if warning.code == code]


def test_an_empty_ship_lists_by_her_own_centre_of_gravity():
    hull = barge(lightship={"weight": 1000, "lcg": 25, "vcg": 3, "tcg": -0.05})
    heel = assess(hull, voyage(), plan_of(leg())).stability[0].departure.heel
    assert heel == pytest.approx(-math.degrees(math.atan(0.05 / (1 + 100 / 24 - 3))), abs=1e-3)


def test_passengers_arrive_as_they_left_but_a_departure_gives_its_own():
    sailing = voyage(calls=calls({"passengers": 300}, {"fuel": 5}, {"fuel": 50}, {"fuel": 9}))
    assert [end.passengers for n in (0, 1) for end in sailing.supplies(n)] == [300, 300, 0, 0]
    sailing = voyage(calls=calls({"passengers": 300}, {"fuel": 5}, None, {"fuel": 1}))
    assert [end.passengers for end in sailing.supplies(1)] == [300, 300]


def test_no_fuel_and_passengers_lost_at_sea_are_warned_of():
    hull, empty = barge(passengers={"lcg": 25, "vcg": 8}), plan_of(leg(), leg())
    assert "no fuel is given" in warnings(hull, voyage(calls="ABC"), empty, "supplies")[0].detail
    assert not warnings(hull, voyage(calls=calls({"fuel": 9}, None, None, None)), empty, "supplies")
    assert not warnings(barge(tanks=[]), voyage(calls="ABC"), empty, "supplies")
    lost = voyage(calls=calls({"fuel": 9, "passengers": 30}, {"fuel": 8, "passengers": 0}, None, None))
    assert [w.detail for w in warnings(hull, lost, empty, "supplies")] == ["30 passengers leave A, and 0 arrive."]


def test_a_sounded_fuel_tank_outranks_the_figure_given_and_is_drawn_down_by_the_legs_use():
    hull = barge(tanks=[FUEL, FUEL | {"id": "day"}])
    sailing = voyage(calls=calls({"fuel": 100}, {"fuel": 70}, None, None), actuals=sounded(fuel=10))
    found = assess(hull, sailing, plan_of(leg(), leg()))
    assert (found.stability[0].departure.displacement, found.stability[0].arrival.displacement) == (960, 930)
    assert [(w.value, w.limit) for w in found.warnings if w.code == "supplies"] == [(60, 100)]


def test_the_pump_order_starts_from_the_sounding_and_pumping_is_priced():
    plan = ballasted(voyage(AFT, rules={"pump_cost": 3}, actuals=sounded(fore=10)), leg(place("T", 5)))
    assert plan.legs[0].pump == {"fore": pytest.approx(9.02, abs=0.05)}
    assert plan.ballast_cost == pytest.approx(19.02 + 3 * 9.02, abs=0.2)


@pytest.mark.parametrize(
    ("tonnes", "route", "rules", "pump"),
    [
        ({"middle": 80}, "AB", {}, {}),
        ({"middle": 80}, "AB", {"pump_cost": 0.5}, {"middle": -80}),
        ({"middle": 80}, "ABCD", {}, {"middle": -80}),
        ({"middle": 80}, "ABCD", {"pump_cost": 5}, {}),
        ({"middle": 103}, "AB", {}, {"middle": -3}),
    ],
)
def test_ballast_that_nobody_planned_is_pumped_out_if_that_is_cheaper(tonnes, route, rules, pump):
    plan = ballasted(voyage(calls=route, rules=rules, actuals=sounded(**tonnes)), *[leg() for _ in route[1:]])
    assert plan.legs[0].pump == pump


def test_ballast_that_lists_her_is_pumped_out_whatever_it_costs():
    plan = ballasted(voyage(rules={"pump_cost": 1000}, actuals=sounded(port=100)), leg())
    assert -100 <= plan.legs[0].pump["port"] < -75


def test_ballast_is_kept_over_a_leg_between_two_that_need_it():
    later = booking("U", "truck", "C", "D", weight=100, pressure=1)
    sailing = voyage(AFT, later, calls="ABCD")
    plan = ballasted(sailing, leg(place("T", 5)), leg(), leg(place("U", 5)))
    assert [list(each.pump) for each in plan.legs] == [["fore"], [], []]


@pytest.mark.parametrize(("soundings", "held"), [({"middle": 0}, 0), ({"middle": 103}, 103), ({"fore": 0}, 20)])
def test_she_sails_as_sounded_and_else_as_planned_and_the_next_pump_order_starts_from_that(soundings, held):
    sailed = leg(ballast={"middle": 20}, pump={"middle": 20})
    sailing = voyage(calls="ABC", rules={"pump_cost": 0}, actuals=sounded(**soundings) | {"legs": [sailed]})
    plan = ballasted(sailing, sailed, leg())
    assert (plan.legs[0].ballast.get("middle", 0), plan.legs[1].pump.get("middle", 0)) == (held, -held)
    assert plan.legs[0].pump == ({} if "middle" in soundings else {"middle": 20})
    assert assess(PEAKS, sailing, plan).stability[0].departure.displacement == 900 + held
    assert "She left A with no sounding of" in warnings(PEAKS, sailing, plan, "ballast")[0].detail
    plan.legs[0].ballast = {"middle": 21}
    assert [fault.code for fault in check(PEAKS, sailing, plan)] == ["history"]


def test_a_leg_that_she_sailed_to_no_plan_has_the_ballast_that_she_arrived_with():
    sailing = voyage(calls="ABC", actuals=sounded(middle=30) | {"legs": [leg(), leg()]})
    assert [each.ballast for each in ballasted(sailing, leg(), leg()).legs] == [{"middle": 30}] * 2


@pytest.mark.parametrize(
    ("sailed", "port", "remedy"),
    [(leg(place("T", 5), ballast={"fore": 20}, pump={"fore": 20}), 0, "19.0 t into fore"), (leg(), 60, "out of port")],
)
def test_she_is_unsafe_if_she_sails_with_the_wrong_ballast_and_is_told_what_to_pump(sailed, port, remedy):
    found = planned(PEAKS, voyage(AFT, actuals=sounded(fore=0, middle=0, port=port) | {"legs": [sailed]}))
    assert (found.status, found.legs[0].ballast, found.legs[0].pump) == ("unsafe", {"port": 60} if port else {}, {})
    assert remedy in found.violations[0].suggestion
    assert not any("depends on" in warning.detail for warning in found.warnings)


def test_a_plan_that_depends_on_ballast_says_so_first_and_whether_it_was_sounded():
    aboard = {"loaded": [place("T", 4.9)]}
    found = planned(PEAKS, sailing := voyage(AFT, actuals=aboard))
    assert (found.warnings[0].code, found.legs[0].ballast_sounded) == ("ballast", False)
    assert "without it, the limit on trim would break. That has not been sounded" in found.warnings[0].detail
    assert "into fore" in found.warnings[0].suggestion
    assert "depends on" in summary(sailing, found, changed=False).splitlines()[1]
    found = planned(PEAKS, voyage(AFT, actuals=aboard | sounded(fore=20)))
    assert (found.legs[0].pump, found.legs[0].ballast_sounded) == ({}, True)
    assert found.warnings[0].detail.endswith("That was sounded at A.")


@settings(max_examples=15)
@given(st.dictionaries(st.sampled_from(["fore", "middle", "port"]), st.floats(0, 100)), st.floats(0.1, 50))
def test_ballast_less_pump_is_what_was_sounded_and_a_wrong_order_is_caught(tonnes, error):
    sailing = voyage(AFT, actuals=sounded(**tonnes))
    plan = ballasted(sailing, leg(place("T", 5)))
    first = plan.legs[0]
    for name in ("fore", "middle", "port"):
        assert first.ballast.get(name, 0) - first.pump.get(name, 0) == pytest.approx(tonnes.get(name, 0), abs=0.011)
    first.pump["fore"] = first.pump.get("fore", 0) + error
    assert [fault.code for fault in check(PEAKS, sailing, plan)] == ["ballast"]


def test_ballast_may_not_be_called_sounded_if_it_was_not():
    claim = plan_of(leg(ballast={"middle": 50}, ballast_sounded=True))
    assert [fault.code for fault in check(PEAKS, voyage(), claim)] == ["ballast"]
    assert check(PEAKS, voyage(actuals=sounded(middle=50)), claim) == []


@pytest.mark.parametrize(
    ("actuals", "words"),
    [(sounded(midle=1), "Did you mean 'middle'"), (sounded(fore=900), "holds 100 t"), (sounded("Z", fore=1), "'Z'")],
)
def test_a_sounding_that_cannot_be_true_is_refused(actuals, words):
    with pytest.raises(InputError, match=words):
        check(PEAKS, voyage(actuals=actuals), plan_of(leg()))
