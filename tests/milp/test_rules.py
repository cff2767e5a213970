"""Each rule of the whole model, on a ship whose optimum can be worked out by hand."""

import pytest

from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, ramp, rectangle, ship, voyage
from tests.milp.solving import best, earns, revenue

CARS = booking("cars", "car", count=99)
TRUCKS = booking("trucks", "truck", count=99)
FILE = deck(length=10, width=2)
"""Two cars, one behind the other."""
CROSSING = booking("early", "car", "A", "C", revenue=150), booking("late", "car", "B", "D", revenue=140)


def test_slots_do_not_overlap():
    assert earns(ship(), voyage(CARS)) == 18 * 100


def test_sizes_share_a_lane_bumper_to_bumper():
    assert earns(ship([deck(length=25, width=3)]), voyage(CARS, TRUCKS)) == 2 * 400 + 100


def test_contracted_cargo_goes_before_cargo_that_pays_more():
    cheap = booking("cheap", "car", revenue=1, contracted=True)
    assert earns(ship([FILE]), voyage(CARS, cheap)) == 101


def test_as_much_contracted_cargo_goes_as_fits():
    assert earns(ship([FILE]), voyage(CARS | {"contracted": True})) == 200


def test_cargo_that_loses_money_stays_ashore():
    assert earns(ship(), voyage(booking(revenue=-5), booking("B2"))) == 100


def test_deck_and_cargo_weights_hold():
    assert earns(ship([deck(max_weight=45)]), voyage(TRUCKS)) == 2 * 400
    assert earns(ship(max_cargo_weight=65), voyage(TRUCKS)) == 3 * 400


@pytest.mark.parametrize("limit", [{"clear_height": 3}, {"max_pressure": 0.5}])
def test_a_limit_area_keeps_out_what_exceeds_it(limit):
    assert earns(ship([deck(areas=[area("limit", 20, -3, 30, 3, **limit)])]), voyage(TRUCKS)) == 4 * 400


def test_roll_takes_trucks_in_pairs():
    assert earns(ship(stability={"max_roll_moment": 1}), voyage(TRUCKS | {"count": 5})) == 4 * 400


def test_trim_keeps_weight_near_the_middle():
    long = ship([deck(length=50, width=3)], stability={"max_trim_moment": 10})
    assert earns(long, voyage(TRUCKS)) == 3 * 400


def test_the_least_gm_limits_cargo_that_stands_high():
    assert earns(ship([deck(elevation=10)], stability={"min_gm": 1.5}), voyage(TRUCKS)) == 3 * 400


def test_a_ship_that_is_too_stiff_empty_takes_cargo_even_at_a_loss():
    # The limit is a GM of 1.9 m, and one truck high up brings 2 m down to 1.84 m.
    stiff = ship([deck(elevation=10)], stability={"roll_radius": 8.245})
    assert earns(stiff, voyage(TRUCKS | {"revenue": -10})) == -10


def test_panels_come_down_for_cars_and_stay_up_for_trucks():
    assert earns(hoistable_ship(), voyage(CARS)) == 30 * 100
    assert earns(hoistable_ship(), voyage(CARS, TRUCKS | {"revenue": 1000})) == 6 * 1000


def test_a_panel_behind_one_that_is_held_up_is_out_of_reach():
    assert earns(hoistable_ship(), voyage(CARS, instructions={"held_panels": {"P1": None}})) == 18 * 100


def test_units_stand_on_painted_lanes():
    lanes = [{"y": -1.7, "width": 2.6}, {"y": 1.7, "width": 2.6}]
    _, stow = best(ship([deck(lanes=lanes)]), voyage(CARS))
    assert (len(stow.units), {unit.y for unit in stow.units}) == (12, {-1.7, 1.7})


def test_walkways_cross_the_deck():
    assert earns(ship(), voyage(CARS, rules={"fire": {"walkway_every": 10}})) == 15 * 100


def test_average_headroom_needs_a_car_for_each_truck():
    rules = {"fire": {"min_average_headroom": 2.25}}
    assert earns(ship(), voyage(TRUCKS, booking(count=2), rules=rules)) == 2 * 400 + 2 * 100


def test_designated_cargo_keeps_to_its_area():
    sockets = ship([deck(areas=[area("designated", 5, 0, 25, 3, **{"for": ["reefer"]})])])
    assert earns(sockets, voyage(TRUCKS | {"tags": ["reefer"]}, rules={"fire": {"designated": ["reefer"]}})) == 800


def test_dangerous_goods_keep_their_distance():
    flammable = booking("flammable", "truck", count=6, dangerous_goods=[{"class": "3"}])
    oxidiser = booking("oxidiser", "truck", dangerous_goods=[{"class": "5.1"}], contracted=True)
    assert earns(ship(), voyage(flammable, oxidiser)) == 3 * 400


def test_trades_that_cross_cannot_share_a_dead_end_lane():
    assert earns(ship([FILE]), voyage(*CROSSING, calls="ABCD")) == 150


def test_trades_that_cross_share_a_lane_with_a_ramp_at_each_end():
    ramps = [ramp(), ramp("bow", to=end(x=10, facing="aft"))]
    assert earns(ship([FILE], ramps), voyage(*CROSSING, calls="ABCD")) == 290


@pytest.mark.parametrize("rules", [{"access": "penalty"}, {"continuing_cargo": "relocate"}])
def test_a_shift_is_made_if_it_pays(rules):
    assert earns(ship([FILE]), voyage(*CROSSING, calls="ABCD", rules=rules | {"shift_cost": 30})) == 260
    assert earns(ship([FILE]), voyage(*CROSSING, calls="ABCD", rules=rules | {"shift_cost": 200})) == 150


def test_relocating_earns_more_than_shifting_back_to_the_same_place():
    # The bow ramp serves only the last calls, and the heavy car may not park aft.
    weak_aft = area("limit", 0, -1, 5, 1, max_pressure=0.3)
    low_fore = area("limit", 5, -1, 10, 1, clear_height=2)
    vessel = ship([FILE | {"areas": [weak_aft, low_fore]}])
    cargo = booking("through", "car", "A", "C"), booking("tall", height=3), booking("heavy", "car", "B", "C", weight=4)
    earned = {
        mode: earns(vessel, voyage(*cargo, calls="ABC", rules={"shift_cost": 10, **rules}))
        for mode, rules in {"back": {"access": "penalty"}, "anywhere": {"continuing_cargo": "relocate"}}.items()
    }
    assert earned == {"back": 200, "anywhere": 290}


def test_a_route_cost_parks_cargo_near_the_ramp_and_leaves_what_does_not_cover_it():
    problem, stow = best(ship([deck(width=2)]), voyage(CARS, rules={"route_cost": 3}))
    assert sorted(unit.x for unit in stow.units) == [2.5, 7.5, 12.5]
    assert revenue(problem, stow) == 300


def test_cargo_stays_off_a_hatch_that_is_needed():
    hatch = {"deck": "main", "outline": rectangle(5, -1, 10, 1)}
    down = ramp("down", to=end("hold"), start=end("main", 5, facing="aft"), sweeps=hatch)
    vessel = ship([FILE, deck("hold", 10, 2, elevation=0, clear_height=2)], [ramp(), down])
    vans = booking("vans", "car", "A", "C", height=3, revenue=150)
    assert earns(vessel, voyage(vans, CARS, calls="ABC")) == 400


def test_cargo_aboard_stays_where_it_was_reported_and_blocks_what_is_behind_it():
    sailed = {"legs": [leg(place("through", 12.6, 0.1))], "arrived": True}
    cargo = booking("through", "car", "A", "C"), booking("later", "car", "B", "C", count=9)
    _, stow = best(ship([deck(width=2.2)]), voyage(*cargo, calls="ABC", actuals=sailed))
    assert len(stow.units) == 3
    assert [(unit.x, unit.y) for unit in stow.units if unit.first == 0] == [(12.6, 0.1)]


def test_cargo_aboard_is_shifted_if_the_rules_allow_it():
    sailed = {"legs": [leg(place("through", 2.5, 0))], "arrived": True}
    cargo = booking("through", "car", "A", "C"), booking("later", "car", "B", "C")
    rules = {"access": "penalty", "shift_cost": 10}
    assert earns(ship([FILE]), voyage(*cargo, calls="ABC", actuals=sailed, rules=rules)) == 190


def test_units_reported_loaded_are_in_the_way_of_what_loads_after_them():
    loaded = {"arrived": True, "loaded": [place("cars", 12.5, 0)]}
    assert earns(ship([deck(width=2)]), voyage(CARS, actuals=loaded)) == 300


def test_the_officers_instructions_bind():
    instructions = {
        "pins": [{"booking": "trucks", "unit": 1, "deck": "main", "x": 6, "y": 0.5}],
        "closed_areas": [{"id": "spill", "deck": "main", "outline": rectangle(21, -3, 30, 3)}],
    }
    _, stow = best(ship(), voyage(TRUCKS, instructions=instructions))
    assert len(stow.units) == 3
    assert (6, 0.5) in [(unit.x, unit.y) for unit in stow.units]
