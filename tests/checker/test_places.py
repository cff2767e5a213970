import pytest

from tests.builders import area, booking, deck, hoistable_ship, leg, place, ship, voyage
from tests.checker.verdicts import faults, judged, named

CAR = voyage(booking("B1"))
TWO_CARS = voyage(booking("B1"), booking("B2"))
TRUCK = voyage(booking("T", "truck"))


def with_area(kind, **fields):
    return ship([deck(areas=[area(kind, 20, -3, 30, 3, **fields)])])


def test_a_deck_filled_bumper_to_bumper_is_sound():
    cars = [place("B1", 2.5 + 5 * (n // 3), 2 * (n % 3) - 2, unit=n + 1) for n in range(18)]
    found = judged(ship(), voyage(booking(count=18)), leg(*cars))
    assert (found.faults, found.violations, found.warnings) == ([], [], [])
    [[use]] = found.decks
    assert (use.units, use.weight, use.floor_used, use.floor_area) == (18, 27, 180, 180)


@pytest.mark.parametrize(("y", "expected"), [(2.0, []), (2.0015, []), (2.003, [("outline", "B1")])])
def test_a_slot_stays_inside_its_deck_to_two_millimetres(y, expected):
    assert faults(ship(), CAR, leg(place(y=y))) == expected


@pytest.mark.parametrize(("x", "expected"), [(7.5, []), (7.497, []), (7.49, [("overlap", "B2")])])
def test_slots_may_touch_but_not_overlap(x, expected):
    assert faults(ship(), TWO_CARS, leg(place("B1"), place("B2", x))) == expected


def test_angled_slots_overlap_by_their_shape_and_not_their_bounds():
    wide, first = ship([deck(width=12)]), place("B1", 10, -1.2, heading=25)
    assert faults(wide, TWO_CARS, leg(first, place("B2", 10, 1.2, heading=25))) == []
    assert faults(wide, TWO_CARS, leg(first, place("B2", 10, 0.9, heading=25))) == [("overlap", "B2")]


def test_no_unit_is_planned_at_more_than_thirty_degrees():
    assert faults(ship(), CAR, leg(place(x=10, heading=-30))) == []
    assert faults(ship(), CAR, leg(place(x=10, heading=-31))) == [("heading", "B1")]


@pytest.mark.parametrize(
    ("kind", "fields", "code"),
    [
        ("obstacle", {}, "area"),
        ("keep_clear", {}, "area"),
        ("designated", {"for": ["reefer"], "exclusive": True}, "area"),
        ("limit", {"clear_height": 1.55}, "height"),
        ("limit", {"max_pressure": 0.2}, "pressure"),
    ],
)
def test_an_area_binds_every_slot_that_touches_it(kind, fields, code):
    assert faults(with_area(kind, **fields), CAR, leg(place(x=17.5))) == []
    assert faults(with_area(kind, **fields), CAR, leg(place(x=17.6))) == [(code, "B1")]


def test_an_exclusive_area_takes_its_own_cargo_and_a_shared_one_takes_any():
    reefer, sockets = voyage(booking(tags=["reefer"])), {"for": ["reefer"]}
    assert faults(with_area("designated", **sockets, exclusive=True), reefer, leg(place(x=25))) == []
    assert faults(with_area("designated", **sockets), CAR, leg(place(x=25))) == []


def test_a_unit_stands_on_a_lane_that_is_wide_enough_if_there_is_one():
    painted = ship([deck(lanes=[{"y": -2, "width": 1.4}, {"y": 1, "width": 2}])])
    assert faults(painted, CAR, leg(place(y=1))) == []
    assert faults(painted, CAR, leg(place(y=-2))) == [("lane", "B1")]
    assert faults(painted, TRUCK, leg(place("T", 5, 0.3))) == []


def test_height_counts_the_overhead_clearance():
    assert faults(ship([deck(clear_height=4.1)]), TRUCK, leg(place("T", 5))) == []
    fault = judged(ship([deck(clear_height=4.05)]), TRUCK, leg(place("T", 5))).faults[0]
    assert (fault.code, fault.leg, fault.unit, fault.deck, fault.value, fault.limit) == (
        "height",
        1,
        1,
        "main",
        4.1,
        4.05,
    )


def test_a_lowered_panel_limits_the_height_beneath_it():
    assert faults(hoistable_ship(), TRUCK, leg(place("T", 15), panels={"P2": 2.0})) == []
    assert faults(hoistable_ship(), TRUCK, leg(place("T", 15.1), panels={"P2": 2.0})) == [("height", "T")]


@pytest.mark.parametrize(("second", "sound"), [(2.0, True), (2.5, False), (None, False)])
def test_all_panels_under_a_slot_are_lowered_to_one_level(second, sound):
    found = faults(hoistable_ship((2.0, 2.5)), CAR, leg(place(x=20, deck="upper"), panels={"P1": 2.0, "P2": second}))
    assert found[:1] == ([] if sound else [("panel", "B1")])


@pytest.mark.parametrize("panels", [{"P1": 2.2}, {"P9": 2.0}])
def test_a_panel_hangs_only_at_one_of_its_levels(panels):
    assert faults(hoistable_ship(), CAR, leg(panels=panels)) == [("panel", None)]


def test_pressure_rises_with_the_weight_as_weighed():
    weak, weighed = ship([deck(max_pressure=0.25)]), {"units": [{"booking": "B1", "unit": 1, "weight": 2}]}
    assert faults(weak, CAR, leg(place())) == []
    assert faults(weak, voyage(booking(), actuals=weighed), leg(place())) == [("pressure", "B1")]


def test_the_figures_count_the_lightship_the_panels_and_the_cargo():
    sailing = voyage(booking("T", "truck", lcg=6.85), booking("B1"))
    cargo = place("T", 5, 1, facing="aft"), place("B1", 15, -2, deck="upper")
    [figures] = judged(hoistable_ship(), sailing, leg(*cargo, panels={"P1": 2.0})).stability
    vcg = (1000 * 4 + 5 * 5.2 + 5 * 8 + 20 * 5 + 1.5 * 5.95) / 1031.5
    assert (figures.vcg, figures.gm) == pytest.approx((vcg, 6 - vcg), abs=1e-4)
    assert (figures.roll_moment, figures.trim_moment) == (20 - 3, 20 * (3 - 15))


@pytest.mark.parametrize(
    ("code", "hull"),
    [
        ("deck_weight", ship([deck(max_weight=21)])),
        ("cargo_weight", ship(max_cargo_weight=21)),
        ("roll", ship(stability={"max_roll_moment": 20})),
        ("trim", ship(stability={"max_trim_moment": 150})),
        ("gm", ship(stability={"min_gm": 1.99})),
    ],
)
def test_a_total_over_its_limit_names_the_unit_that_adds_most(code, hull):
    sailing, car = voyage(booking("B1"), booking("T", "truck")), place("B1", 15, -2)
    assert faults(hull, sailing, leg(car)) == []
    assert faults(hull, sailing, leg(car, place("T", 5, 1.5))) == [(code, "T")]


@pytest.mark.parametrize(
    ("code", "limit", "x", "y"),
    [("roll", 25, 15, 1.5), ("roll", 25, 15, -1.5), ("trim", 150, 25, 0), ("trim", 150, 5, 0)],
)
def test_a_moment_is_limited_in_both_directions(code, limit, x, y):
    assert faults(ship(stability={f"max_{code}_moment": limit}), TRUCK, leg(place("T", x, y))) == [(code, "T")]


def test_optional_cargo_is_named_before_contracted():
    sailing = voyage(booking("B1"), booking("T", "truck", contracted=True))
    assert faults(ship(max_cargo_weight=21), sailing, leg(place("B1", 15), place("T", 5))) == [("cargo_weight", "B1")]


def test_an_empty_ship_that_is_too_stiff_is_unsafe_until_cargo_mends_it():
    stiff = ship(stability={"roll_radius": 8.44})
    assert named(judged(stiff, TRUCK, leg()).violations) == [("gm", None)]
    assert judged(stiff, TRUCK, leg(place("T", 5))).violations == []


def test_cargo_that_makes_the_ship_too_stiff_is_the_plans_fault():
    assert faults(ship([deck(elevation=0)], stability={"roll_radius": 8.5}), TRUCK, leg(place("T", 5))) == [("gm", "T")]


@pytest.mark.parametrize(("gap", "sound"), [(0.6, True), (0.5, False)])
def test_a_walkway_is_a_strip_free_across_the_whole_deck(gap, sound):
    sailing = voyage(booking(count=3), rules={"fire": {"walkway_every": 10}})
    cars = place(x=2.5, y=-2), place(x=7.5, y=2, unit=2), place(x=12.5 + gap, unit=3)
    assert faults(ship(), sailing, leg(*cars)) == ([] if sound else [("walkway", "B1")])


def test_headroom_is_averaged_over_the_units_of_the_listed_decks():
    def sailing(**more):
        return voyage(booking("B1"), booking("T", "truck"), rules={"fire": {"min_average_headroom": 2.25} | more})

    assert faults(ship(), sailing(), leg(place("T", 5), place("B1", 15))) == []
    assert faults(ship(), sailing(), leg(place("T", 5))) == [("headroom", "T")]
    assert faults(ship(), sailing(min_average_headroom=2.3), leg(place("T", 5), place("B1", 15))) == [("headroom", "T")]
    assert faults(ship(), sailing(decks=[]), leg(place("T", 5))) == []


def test_high_risk_cargo_lies_wholly_inside_one_area_for_it():
    hull = ship([deck(areas=[area("designated", x, -3, x + 10, 3, **{"for": ["electric"]}) for x in (10, 20)])])
    sailing = voyage(booking(tags=["electric"]), rules={"fire": {"designated": ["electric"]}})
    assert faults(hull, sailing, leg(place(x=17.5))) == []
    assert faults(hull, sailing, leg(place(x=20))) == [("designated_area", "B1")]
