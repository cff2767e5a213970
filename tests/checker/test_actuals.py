import pytest

from tests.builders import area, booking, deck, hoistable_ship, leg, place, ramp, rectangle, ship, voyage
from tests.checker.verdicts import faults, judged, named

LANE = ship([deck(width=2)], [ramp(width=2)])


def loaded(*placements, bookings=None, **fields):
    bookings = bookings or [booking("B1"), booking("B2"), booking("T", "truck")]
    return voyage(*bookings, actuals={"loaded": list(placements)}, **fields)


def weighed(name, weight):
    return {"booking": name, "unit": 1, "weight": weight}


def test_sailed_legs_and_reported_units_stand_as_they_are():
    assert faults(ship(), loaded(place()), leg(place(x=10))) == [("history", "B1")]
    sailing = voyage(booking(), calls="ABC", actuals={"legs": [leg(place())], "arrived": True})
    assert faults(ship(), sailing, leg(place()), leg()) == []
    assert faults(ship(), sailing, leg(place(x=10)), leg()) == [("history", "B1")]
    assert faults(hoistable_ship(), sailing, leg(place(), panels={"P1": 2.0}), leg()) == [("history", None)]


@pytest.mark.parametrize(("arrived", "expected"), [(False, [("outline", "B1")]), (True, [])])
def test_the_rules_apply_to_the_leg_under_way_but_not_to_one_that_is_over(arrived, expected):
    astray = leg(place(y=2.5))
    sailing = voyage(booking(), calls="ABC", actuals={"legs": [astray], "arrived": arrived})
    found = judged(ship(), sailing, astray, leg())
    assert (named(found.violations), found.faults) == (expected, [])


def test_a_reported_unit_is_in_the_way_of_whatever_loads_after_it():
    assert faults(LANE, loaded(place()), leg(place(), place("B2", 15))) == [("access", "B2")]


@pytest.mark.parametrize("change", [{"cancelled": True}, {"count": 0}])
def test_a_unit_aboard_stays_to_its_call_whatever_becomes_of_its_booking(change):
    sailing = voyage(booking("B1", "car", "A", "C", **change), calls="ABC", actuals={"legs": [leg(place())]})
    assert faults(ship(), sailing, leg(place()), leg(place())) == []
    assert faults(ship(), sailing, leg(place()), leg()) == [("booking", "B1")]


def test_a_unit_that_left_early_is_gone_and_one_that_missed_its_call_cannot_join():
    actuals = {"legs": [leg(place())], "arrived": True, "units": [{"booking": "B1", "unit": 1, "discharge": "B"}]}
    sailing = voyage(booking("B1", "car", "A", "C", count=2), calls="ABC", actuals=actuals)
    assert faults(ship(), sailing, leg(place()), leg()) == []
    assert faults(ship(), sailing, leg(place()), leg(place())) == [("booking", "B1")]
    assert faults(ship(), sailing, leg(place()), leg(place(unit=2))) == [("booking", "B1")]


def test_units_aboard_that_are_short_of_clearance_or_off_their_lanes_are_only_warned_of():
    cars = place("B1", 10), place("B2", 10, 1.6)
    found = judged(ship([deck(lanes=[{"y": 0, "width": 2}])]), loaded(*cars), leg(*cars))
    assert (found.faults, found.violations) == ([], [])
    assert named(found.warnings) == [("lane", "B2"), ("clearance", "B1")]


def test_a_unit_aboard_may_stand_at_any_heading():
    across = place(x=10, heading=90)
    found = judged(ship(), loaded(across), leg(across))
    assert (found.faults, found.violations) == ([], [])


def test_bodies_aboard_that_overlap_are_a_violation_but_a_planned_overlap_is_a_fault():
    cars = place("B1", 20), place("B2", 20, 1.4)
    found = judged(ship(), loaded(*cars), leg(place("T", 12.7), *cars))
    assert (named(found.violations), named(found.faults)) == ([("overlap", "B2")], [("overlap", "T")])
    assert "B2#1" in found.violations[0].suggestion


def test_units_aboard_in_each_others_way_are_a_warning_unless_the_plan_adds_the_blocker():
    bookings = [booking("leaves"), booking("stays", "car", "A", "C")]
    deep, shallow = place("leaves", 15), place("stays", 5)
    found = judged(LANE, loaded(deep, shallow, bookings=bookings, calls="ABC"), leg(deep, shallow), leg(shallow))
    assert (found.faults, named(found.warnings)) == ([], [("access", "leaves")])
    assert faults(LANE, loaded(deep, bookings=bookings, calls="ABC"), leg(deep, shallow), leg(shallow)) == [
        ("access", "leaves")
    ]


def test_a_list_from_cargo_aboard_is_a_violation_only_until_more_cargo_mends_it():
    hull, port = ship(stability={"max_roll_moment": 32}), place("T", 25, 1.5)
    sailing = voyage(
        booking("T", "truck"), booking("U", "truck"), actuals={"loaded": [port], "units": [weighed("T", 26)]}
    )
    [violation] = judged(hull, sailing, leg(port)).violations
    assert (violation.code, violation.booking, violation.value, violation.limit) == ("roll", "T", 39, 32)
    assert violation.suggestion == "Move T#1 to starboard, or ashore."
    mended = judged(hull, sailing, leg(port, place("U", 25, -1.5)))
    assert (mended.violations, mended.faults) == ([], [])


def test_the_suggestion_names_as_few_units_as_bring_a_deck_within_its_limit():
    cargo = place("B1", 15), place("T", 25), place("B2", 5)
    [violation] = judged(ship([deck(max_weight=2)]), loaded(*cargo), leg(*cargo)).violations
    assert violation.suggestion == "Move T#1, B1#1 to another deck, or ashore."


@pytest.mark.parametrize(
    ("fire", "code"), [({"walkway_every": 12}, "walkway"), ({"min_average_headroom": 2.5}, "headroom")]
)
def test_a_fire_rule_broken_by_cargo_aboard_is_a_violation(fire, code):
    cargo = place("T", 25), place("B1", 17.5)
    found = judged(ship(), loaded(*cargo, rules={"fire": fire}), leg(*cargo))
    assert (found.faults, named(found.violations)) == ([], [(code, "T")])


def test_a_ship_too_stiff_with_cargo_aboard_is_a_warning_but_may_get_no_stiffer():
    hull, truck = ship([deck(elevation=0)], stability={"roll_radius": 8.5}), place("T", 25)
    found = judged(hull, loaded(truck), leg(truck))
    assert (found.faults, found.violations, named(found.warnings)) == ([], [], [("gm", None)])
    assert faults(hull, loaded(truck), leg(truck, place())) == [("gm", "B1")]


def test_a_panel_that_the_plan_lowers_onto_cargo_aboard_is_its_own_fault():
    found = judged(hoistable_ship(), loaded(truck := place("T", 25)), leg(truck, panels={"P2": 2.0}))
    assert (named(found.faults), found.violations) == ([("height", None)], [])


def test_a_panel_under_a_reported_unit_keeps_its_reported_level():
    car = place(x=15, deck="upper")
    sailing = voyage(booking(), actuals={"loaded": [car], "panels": {"P1": 2.5}})
    assert faults(hoistable_ship((2.0, 2.5)), sailing, leg(car, panels={"P1": 2.5})) == []
    assert faults(hoistable_ship((2.0, 2.5)), sailing, leg(car, panels={"P1": 2.0})) == [("history", None)]


def test_a_pinned_unit_goes_where_it_is_pinned():
    sailing = voyage(booking(), instructions={"pins": [place(x=10)]})
    assert faults(ship(), sailing, leg(place(x=10))) == []
    assert faults(ship(), sailing, leg(place(x=11))) == [("pin", "B1")]
    assert named(judged(ship(), sailing, leg()).warnings) == [("pin", "B1")]
    to_a_deck = voyage(booking(), instructions={"pins": [{"booking": "B1", "unit": 1, "deck": "upper"}]})
    assert faults(hoistable_ship(), to_a_deck, leg(place())) == [("pin", "B1")]


@pytest.mark.parametrize(("drivable", "x", "codes"), [(True, 12, {"area"}), (True, 25, set()), (False, 25, {"access"})])
def test_a_closed_area_takes_no_cargo_and_no_traffic_unless_it_is_drivable(drivable, x, codes):
    closed = {"id": "spill", "deck": "main", "outline": rectangle(10, -3, 14, 3), "drivable": drivable}
    sailing = voyage(booking(), instructions={"closed_areas": [closed]})
    assert {code for code, _ in faults(ship(), sailing, leg(place(x=x)))} == codes


def test_closures_bind_cargo_to_load_and_only_warn_of_cargo_aboard():
    closed = {"id": "spill", "deck": "main", "outline": area("obstacle", 20, -3, 30, 3)["outline"]}
    sailing = loaded(car := place(x=25), instructions={"closed_ramps": ["stern"], "closed_areas": [closed]})
    found = judged(ship(), sailing, leg(car, place("B2")))
    assert (set(named(found.faults)), named(found.warnings)) == ({("access", "B2")}, [("area", "B1"), ("access", "B1")])


def test_a_held_panel_stays_where_it_is_held():
    sailing = voyage(instructions={"held_panels": {"P1": 2.0, "P2": None}})
    assert faults(hoistable_ship(), sailing, leg(panels={"P1": 2.0})) == []
    assert faults(hoistable_ship(), sailing, leg(panels={"P2": 2.0})) == [("panel", None)] * 2


def test_a_held_panel_yields_to_taller_cargo_that_is_aboard_under_it():
    sailing = loaded(truck := place("T", 25), instructions={"held_panels": {"P2": 2.0}})
    found = judged(hoistable_ship(), sailing, leg(truck))
    assert (found.faults, found.violations, named(found.warnings)) == ([], [], [("panel", None)])
