import pytest

from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import pose
from tests.builders import (
    area,
    booking,
    deck,
    end,
    example,
    hoistable_ship,
    leg,
    place,
    ramp,
    rectangle,
    ship,
    voyage,
)

CARS = booking("cars", "car", count=99)
TRUCKS = booking("trucks", "truck", count=99)


def most(vessel, *bookings, **fields):
    return bound(pose(vessel, voyage(*bookings, **fields)))


def test_when_everything_fits_the_bound_is_the_sum_of_the_fares_that_pay():
    assert most(ship(), booking(count=3, revenue=99.5), booking("loss", revenue=-50)) == 298.5


def test_a_lightly_booked_example_is_bounded_by_its_fares():
    vessel, sailing = example("ropax-3leg-light")
    assert bound(pose(vessel, sailing)) == sum(c.revenue * c.booking.count for c in sailing.cargo().values())


def test_a_full_deck_is_counted_in_whole_units():
    assert most(ship([deck(length=31)]), CARS) == 18 * 100


def test_floor_is_used_again_on_the_next_leg():
    later = booking("later", "car", "B", "C", count=99)
    assert most(ship(), CARS, later, calls="ABC") == 2 * 18 * 100


def test_what_is_left_beside_a_single_file_is_no_use():
    assert most(ship([deck(length=31, width=3.4)]), TRUCKS) == 3 * 400


def test_an_arm_too_narrow_for_any_slot_is_no_use():
    outline = [[0, -3], [30, -3], [30, -0.5], [90, -0.5], [90, 0.5], [30, 0.5], [30, 3], [0, 3]]
    assert most(ship([deck(outline=outline)]), CARS) == 18 * 100


@pytest.mark.parametrize(
    "half",
    [
        area("obstacle", 10, -3, 30, 3),
        area("keep_clear", 10, -3, 30, 3),
        area("limit", 10, -3, 30, 3, clear_height=3),
        area("limit", 10, -3, 30, 3, max_pressure=0.5),
        area("designated", 10, -3, 30, 3, exclusive=True, **{"for": ["reefer"]}),
    ],
)
def test_floor_that_bars_a_unit_is_not_counted_for_it(half):
    assert most(ship([deck(areas=[half])]), TRUCKS) == 2 * 400


@pytest.mark.parametrize("limit", [{"width": 2}, {"clear_height": 3}, {"max_weight": 10}])
def test_cargo_that_no_ramp_takes_earns_nothing(limit):
    assert most(ship(ramps=[ramp(**limit)]), TRUCKS, booking(count=2)) == 200


def test_cargo_needs_a_ramp_at_its_discharge_call_too():
    assert most(ship(), CARS, calls=["A", {"id": "B", "port": "XXBBB", "ramps": []}]) == 0


def test_weight_limits_bind():
    assert most(ship(max_cargo_weight=65), TRUCKS) == 3 * 400
    assert most(ship([deck(max_weight=45)]), TRUCKS) == 2 * 400


def test_the_least_gm_limits_cargo_that_stands_high():
    # Three trucks, 12 m above the keel, leave a GM of 6 - (4000 + 60 * 12) / 1060 = 1.55 m.
    assert most(ship([deck(elevation=10)], stability={"min_gm": 1.5}), TRUCKS) == 3 * 400


def test_a_panel_gives_floor_to_cars_only_by_taking_it_from_trucks():
    assert most(hoistable_ship(), CARS) == 30 * 100
    assert most(hoistable_ship(), CARS, TRUCKS | {"revenue": 1000}) == 6 * 1000


def test_painted_lanes_limit_how_many_stand_abreast():
    lanes = [{"y": -2, "width": 2}, {"y": 2, "width": 2}]
    assert most(ship([deck(lanes=lanes)]), CARS) == 12 * 100


def test_designated_cargo_has_only_its_areas():
    sockets = area("designated", 0, 0, 20, 3, **{"for": ["reefer"]})
    rules = {"fire": {"designated": ["reefer"]}}
    assert most(ship([deck(areas=[sockets])]), TRUCKS | {"tags": ["reefer"]}, rules=rules) == 2 * 400


def test_walkways_take_floor():
    assert most(ship(), CARS, rules={"fire": {"walkway_every": 10, "walkway_width": 2.5}}) == 15 * 100


def test_average_headroom_needs_a_car_for_each_truck():
    rules = {"fire": {"min_average_headroom": 2.25}}
    assert most(ship(), TRUCKS, booking(count=2), rules=rules) == 2 * 400 + 2 * 100


def test_dangerous_goods_count_only_on_decks_that_allow_them():
    flammable = TRUCKS | {"dangerous_goods": [{"class": "3"}]}
    assert most(ship([deck(dangerous_classes=["9"])]), flammable) == 0


def test_a_deck_behind_one_that_is_too_low_is_out_of_reach():
    decks = [deck(clear_height=2), deck("top", elevation=6)]
    up = ramp("up", to=end("top"), start=end("main", 30, facing="aft"))
    assert most(ship(decks, [ramp(), up]), TRUCKS) == 0


def test_fares_of_cargo_that_has_sailed_count_and_cargo_aboard_takes_floor():
    tight = {"side_clearance": 0, "end_clearance": 0, "length": 10, "width": 3}
    through = booking("through", "truck", "A", "C", **tight)
    sailed = leg(place("through", 25, 1.5), place("short", 2.5, 0))
    later = booking("later", "car", "B", "C", count=99)
    found = most(ship(), through, booking("short"), later, calls="ABC", actuals={"legs": [sailed]})
    assert found == 400 + 100 + 15 * 100


def test_a_ship_that_no_cargo_can_mend_still_has_a_bound():
    assert most(ship(stability={"min_gm": 2.5}), booking(count=2)) == 200


def test_a_slot_that_fits_only_at_an_angle_is_counted():
    # 5 m by 1 m measures 4.83 m fore-and-aft at 30 degrees.
    short = deck(outline=rectangle(0, -3, 4.9, 3))
    assert most(ship([short]), booking(length=4.7, width=0.5)) == 100
