"""No-shows, a cancelled voyage, digging out, and how many warnings a loading gives."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.domain.plan import Finding
from stowline.domain.voyage import Pin
from stowline.domain.work import CallWork
from stowline.stowage.checker import check, grouped, steering_warnings
from stowline.stowage.checker.pins import refusal
from tests.builders import booking, deck, leg, place, plan_of, ramp, ship, voyage
from tests.checker.verdicts import faults, judged, named

ONE_LANE = ship([deck(width=2)], [ramp(width=2)])
THREE_LANES = ship([deck(lanes=[{"y": y, "width": 2} for y in (-2, 0, 2)])])
MISSED = {"units": [{"booking": "B1", "unit": 1, "missed": True}]}


def codes(sailing, *left, **fields):
    ashore = [{"booking": "B1", "count": count, "reason": reason} for count, reason in left]
    return [fault.code for fault in check(ship(), sailing, plan_of(leg(), left_behind=ashore, **fields))]


def test_a_missed_unit_is_not_carried_unless_it_is_reported_loaded():
    assert faults(ship(), voyage(booking(), actuals=MISSED), leg(place())) == [("booking", "B1")]
    assert faults(ship(), voyage(booking(), actuals=MISSED | {"loaded": [place()]}), leg(place())) == []


def test_a_missed_unit_is_not_loaded_and_makes_no_plan_incomplete():
    one, two = (voyage(booking(contracted=True, count=count), actuals=MISSED) for count in (1, 2))
    assert codes(one, (1, "not_loaded"), status="feasible") == []
    assert codes(one, (1, "not_loaded"), status="incomplete") == ["status"]
    assert codes(one, (1, "no_space"), status="feasible") == ["left_behind"]
    assert codes(two, (1, "not_loaded"), (1, "no_space"), status="feasible") == ["contracted"]


def test_nothing_more_is_placed_or_owed_on_a_cancelled_voyage():
    sailing = voyage(booking(contracted=True), cancelled=True)
    assert faults(ship(), sailing, leg(place())) == [("booking", "B1")]
    assert codes(sailing, (1, "not_loaded"), status="feasible", cancelled=True) == []
    assert codes(sailing, (1, "not_loaded"), status="incomplete", cancelled=True) == ["status"]
    assert codes(sailing, (1, "not_loaded"), status="feasible") == ["status"]
    assert codes(voyage(booking()), (1, "no_space"), status="feasible", cancelled=True) == ["status"]
    assert faults(ship(), voyage(booking(), cancelled=True, actuals={"loaded": [place()]}), leg(place())) == []


@pytest.mark.parametrize(("fields", "word"), [({"actuals": MISSED}, "missed"), ({"cancelled": True}, "cancelled")])
def test_the_pin_of_a_unit_that_will_not_come_is_refused_and_not_warned_of(fields, word):
    assert word in refusal(ship(), voyage(booking(), **fields), Pin(**place()))
    assert judged(ship(), voyage(booking(), instructions={"pins": [place()]}, **fields), leg()).warnings == []


def test_cargo_aboard_is_shifted_under_any_rules_but_only_where_it_shuts_a_unit_in():
    def shifting(near, far, aboard):
        units = {"near": place("near", near), "far": place("far", far)}
        bookings = booking("near"), booking("far", discharge="C")
        sailing = voyage(*bookings, calls="ABC", actuals={"loaded": [units[name] for name in aboard]})
        second = leg(units["far"], shifted=[{"booking": "far", "unit": 1}])
        return judged(ONE_LANE, sailing, leg(*units.values()), second)

    dug_out = shifting(25, 10, ["near", "far"])
    assert dug_out.faults == []
    assert [warning.detail for warning in dug_out.warnings] == ["Cargo aboard shuts in near#1 at B: shift far#1."]
    assert named(shifting(10, 25, ["near", "far"]).faults) == [("shifting", "far")]
    assert named(shifting(25, 10, ["near"]).faults) == [("shifting", "far")]


def test_cargo_aboard_on_a_deck_that_the_ship_no_longer_has_is_refused_by_name():
    with pytest.raises(InputError, match="'main'"):
        judged(
            ship([deck("3")], [ramp(to={"deck": "3", "x": 0, "y": 0, "facing": "fore"})]),
            voyage(booking(), actuals={"loaded": [place()]}),
            leg(),
        )


def full_deck(offsets):
    marks = [(27.5 - 5 * row, y) for y in (-2, 0, 2) for row in range(6)]
    units = [
        place("B1", x + dx, y + dy, n + 1) for n, ((x, y), (dx, dy)) in enumerate(zip(marks, offsets, strict=True))
    ]
    return judged(THREE_LANES, voyage(booking(count=18), actuals={"loaded": units}), leg(*units))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(-0.15, 0.15), st.floats(-0.15, 0.15)), min_size=18, max_size=18))
def test_parking_within_15_cm_of_the_mark_is_no_breach_and_needs_no_warning(offsets):
    found = full_deck(offsets)
    assert (found.faults, found.violations, found.warnings) == ([], [], [])


def test_units_further_off_share_a_warning_that_leads_with_the_worst_and_lists_them_all():
    lane, clearance = full_deck([(0, 0.2)] * 17 + [(0, 0.24)]).warnings
    assert lane.detail.startswith("B1#18 (deck main, x 2.50, y 2.24) is 0.24 m off")
    assert lane.detail.endswith("Likewise B1#1, B1#2, B1#3, B1#4, B1#5 and 12 more.")
    assert (len(lane.units), [unit.unit for unit in clearance.units]) == (18, [13, 14, 15, 16, 17, 18])


def test_the_commonest_warnings_are_folded_until_ten_are_left():
    def many(code, count):
        return [Finding(code=code, leg=1, detail=f"{code} {n}.", booking=code, unit=n) for n in range(count)]

    few = many("ballast", 1) + many("pin", 4) + many("area", 5)
    assert grouped(few) == few
    folded = grouped(few + many("access", 2))
    assert [warning.code for warning in folded] == ["ballast", *["pin"] * 4, "area", "access", "access"]
    assert grouped(folded) == folded


def test_moves_with_no_steered_way_share_one_warning():
    def move(unit, poses):
        route = [{"deck": "main", "ramp": "stern", "points": [(2.35, 0)], "poses": poses}]
        return place(unit=unit) | {"ramp": "stern", "route": route, "metres": 0}

    moves = {"moves": [move(1, [(2.35, 0, 0)]), move(2, []), move(3, [])]}
    work = [CallWork(call="A", load=moves), CallWork(call="B", discharge=moves)]
    (warning,) = steering_warnings(voyage(), work)
    assert (warning.code, warning.leg, [unit.unit for unit in warning.units]) == ("steering", 1, [2, 3])
    assert steering_warnings(voyage(rules={"driving": "sliding"}), work) == []
