import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st

from stowline.stowage.checker.shapes import Floor
from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, ramp, rectangle, ship, voyage
from tests.checker.verdicts import faults, judged

LANE = ship([deck(width=2)], [ramp(width=2)])
SHIFTED = [{"booking": "stays", "unit": 1}]


def two_trades(first="car", **fields):
    return voyage(booking("leaves", first), booking("stays", "car", "A", "C"), calls="ABC", **fields)


def test_cargo_that_stays_may_not_box_in_cargo_that_leaves():
    assert faults(LANE, two_trades(), leg(place("leaves", 5), place("stays", 15)), leg(place("stays", 15))) == []
    [fault] = judged(LANE, two_trades(), leg(place("leaves", 15), place("stays", 5)), leg(place("stays", 5))).faults
    assert (fault.code, fault.booking, fault.call) == ("access", "leaves", "B")


def test_cargo_that_stays_may_not_bar_the_way_in():
    sailing = voyage(booking("stays", "car", "A", "C"), booking("late", "car", "B", "C"), calls="ABC")
    stays = place("stays", 5)
    assert faults(LANE, sailing, leg(stays), leg(stays, place("late", 15))) == [("access", "late")]


@pytest.mark.parametrize(("clearance", "sound"), [(0, True), (0.75, True), (0.8, False)])
def test_a_moving_body_keeps_its_clearance_beside_cargo_that_stays(clearance, sound):
    # The parked body reaches y = -0.25, which leaves 2.25 m for a body of 1.5 m.
    stays, sailing = place("stays", 10, -1), two_trades(rules={"drive_clearance": clearance})
    found = faults(ship([deck(width=4)]), sailing, leg(place("leaves", 25), stays), leg(stays))
    assert found == ([] if sound else [("access", "leaves")])


def test_an_angled_unit_blocks_by_its_true_shape_and_is_reached_at_any_point_of_its_slot():
    def legs(y):
        return leg(place("leaves", 25), stays := place("stays", 10, y, heading=10)), leg(stays)

    assert faults(ship([deck(width=5)]), two_trades(), *legs(-1)) == []
    assert faults(ship([deck(width=5)]), two_trades(), *legs(0)) == [("access", "leaves")]
    bow = ship([deck(outline=[[0, -3], [20, -3], [30, 1.8], [30, 4.1], [27.7, 3], [0, 3]])])
    assert faults(bow, voyage(booking()), leg(place(x=27, y=1.5, heading=25.6))) == []


@pytest.mark.parametrize("limit", [{"width": 2.4}, {"clear_height": 4.05}, {"max_weight": 19}])
def test_a_ramp_must_take_the_unit(limit):
    sailing = voyage(booking("B1"), booking("T", "truck"))
    assert faults(ship(ramps=[ramp(**limit)]), sailing, leg(place("B1"), place("T", 20))) == [("access", "T")] * 2


@pytest.mark.parametrize(
    ("kind", "fields", "sound"),
    [
        ("obstacle", {}, False),
        ("keep_clear", {}, True),
        ("limit", {"clear_height": 1.55}, False),
        ("limit", {"max_pressure": 0.1}, True),
    ],
)
def test_only_obstacles_and_low_areas_bar_the_way(kind, fields, sound):
    hull = ship([deck(areas=[area(kind, 10, -3, 11, 1.6, **fields)])])
    assert (faults(hull, voyage(booking()), leg(place(x=25))) == []) == sound


def test_a_quay_ramp_serves_only_the_calls_that_list_it():
    hull = ship([deck(width=2)], [ramp(width=2), ramp("bow", end(x=30, facing="aft"), width=2)])
    legs = leg(place("leaves", 15), place("stays", 5)), leg(place("stays", 5))
    assert faults(hull, two_trades(), *legs) == []
    calls = ["A", {"id": "B", "port": "XXBBB", "ramps": ["stern"]}, "C"]
    sailing = voyage(booking("leaves"), booking("stays", "car", "A", "C"), calls=calls)
    assert faults(hull, sailing, *legs) == [("access", "leaves")]


@pytest.mark.parametrize("backwards", [False, True])
def test_a_ramp_works_both_ways_but_not_while_cargo_stays_where_it_sweeps(backwards):
    ends = [end("lower", 10), end("main", 10, 2, "aft")][:: -1 if backwards else 1]
    hatch = ramp("hatch", *ends, width=2, sweeps={"deck": "main", "outline": rectangle(10, 1, 20, 3)})
    hull = ship([deck(), deck("lower", elevation=0.5, clear_height=2)], [ramp(), hatch])

    def legs(y):
        return leg(place("leaves", 20, deck="lower"), stays := place("stays", 15, y)), leg(stays)

    assert faults(hull, two_trades(), *legs(0)) == []
    assert faults(hull, two_trades(), *legs(2)) == [("access", "leaves")]


def test_a_unit_crosses_only_panels_at_its_own_level():
    hull, car = hoistable_ship((2.0, 2.5)), place(x=25, deck="upper")
    assert faults(hull, voyage(booking()), leg(car, panels={"P1": 2.5, "P2": 2.5})) == []
    assert faults(hull, voyage(booking()), leg(car, panels={"P1": 2.0, "P2": 2.5})) == [("access", "B1")] * 2


def test_a_lowered_panel_is_in_the_way_only_while_cargo_stays_on_it():
    truck, car, low = place("leaves", 25), place("stays", 15, deck="upper"), {"P1": 2.0}
    together = voyage(booking("leaves", "truck"), booking("stays"))
    assert faults(hoistable_ship(), together, leg(truck, car, panels=low)) == []
    found = faults(hoistable_ship(), two_trades("truck"), leg(truck, car, panels=low), leg(car, panels=low))
    assert found == [("access", "leaves")]


@pytest.mark.parametrize(
    ("rules", "x", "shifted", "expected"),
    [
        ({}, 5, SHIFTED, ["shifting"]),
        ({"access": "penalty"}, 5, SHIFTED, []),
        ({"access": "penalty"}, 5, [], ["access"]),
        ({"access": "penalty"}, 25, SHIFTED, ["continuing_cargo"]),
        ({"continuing_cargo": "relocate"}, 25, SHIFTED, []),
        ({"continuing_cargo": "relocate"}, 25, [], ["continuing_cargo", "access"]),
    ],
)
def test_continuing_cargo_is_shifted_only_as_the_rules_allow(rules, x, shifted, expected):
    legs = leg(place("leaves", 15), place("stays", 5)), leg(place("stays", x), shifted=shifted)
    assert [code for code, _ in faults(LANE, two_trades(rules=rules), *legs)] == expected


def test_continuing_cargo_keeps_the_way_it_faces_and_its_panel():
    sailing, car = two_trades(), place("stays", 15, deck="upper")
    assert faults(LANE, sailing, leg(place("stays")), leg(place("stays", facing="aft"))) == [
        ("continuing_cargo", "stays")
    ]
    legs = leg(car, panels={"P1": 2.0}), leg(car, panels={"P1": 2.5})
    assert faults(hoistable_ship((2.0, 2.5)), sailing, *legs) == [("panel", "stays")]


@given(st.lists(st.tuples(st.floats(2, 9), st.floats(1, 3)), min_size=10, max_size=25))
def test_of_many_sizes_exactly_those_that_fit_a_dog_leg_get_through(sizes):
    # A unit must pass a gap of 2.2 m, and then move sideways between two walls that are 6 m apart.
    assume(all(abs(length - 6) > 0.01 and abs(width - 2.2) > 0.01 for length, width in sizes))
    walls = [area("obstacle", 12, -5, 13, 2.8), area("obstacle", 19, -1, 20, 5)]
    hull = ship([deck(length=300, width=10, areas=walls)], [ramp(width=10)], {"max_trim_moment": 1e6})
    sailing = voyage(*(booking(f"B{n}", length=length, width=width) for n, (length, width) in enumerate(sizes)))
    found = faults(
        hull, sailing, leg(*(place(f"B{n}", 40 + 10 * n, 4.7 - size[1] / 2) for n, size in enumerate(sizes)))
    )
    assert set(found) == {("access", f"B{n}") for n, (length, width) in enumerate(sizes) if length > 6 or width > 2.2}


@given(st.lists(st.integers(20, 100), min_size=5, max_size=60), st.floats(0.2, 3), st.floats(0.2, 2))
def test_a_centre_is_free_exactly_where_the_rectangle_lies_on_the_floor(radii, dx, dy):
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    floor = shapely.Polygon(np.c_[np.cos(angles), np.sin(angles)] * np.c_[radii] / 10).difference(
        shapely.box(0, 0, 1, 0.1)
    )
    x, y = np.random.default_rng(0).uniform(-8, 8, (2, 400))
    free = shapely.intersects_xy(Floor(floor).centres(dx, dy), x, y)
    assert (free == shapely.covers(floor, shapely.box(x - dx, y - dy, x + dx, y + dy))).all()


@pytest.mark.parametrize(("gap", "sound"), [(1.51, True), (1.49, False)])
def test_a_traced_outline_is_judged_as_exactly_as_a_plain_one(gap, sound):
    side = [[x / 4, 3 + 0.03 * (x % 2)] for x in range(121)]
    hull = ship([deck(outline=[[0, -3], *side, [30, -3]], areas=[area("obstacle", 10, -3, 11, 3 - gap)])])
    assert (faults(hull, voyage(booking()), leg(place(x=25))) == []) == sound
