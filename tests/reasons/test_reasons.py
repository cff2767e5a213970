import pytest

from stowline.stowage.problem import Stow, Stowed, pose
from stowline.stowage.results.reasons import left_behind
from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, ramp, rectangle, ship, voyage
from tests.milp.solving import best

TRUCK = booking("T", "truck")
TRUCKS = booking("T", "truck", count=9)
FILE = deck(length=10, width=2)


def reasons(vessel, sailing):
    """Against the best stow there is."""
    return [(left.booking, left.count, left.reason, left.detail) for left in left_behind(*best(vessel, sailing))]


def why(vessel, *bookings, **fields):
    ((_, _, reason, detail),) = reasons(vessel, voyage(*bookings, **fields))
    return f"{reason}: {detail}"


def two_decks(lower=None, **limits):
    up = ramp("up", to=end("top"), start=end("main", 30, facing="aft"), **limits)
    return ship([deck(**(lower or {"max_pressure": 0.1})), deck("top", elevation=4)], [ramp(), up])


def test_nothing_is_listed_when_everything_is_carried_or_cancelled():
    assert reasons(ship(), voyage(TRUCK, booking(cancelled=True))) == []


@pytest.mark.parametrize(
    ("vessel", "sentence"),
    [
        (ship(ramps=[ramp(clear_height=3)]), "too_high: 4 m high; the stern ramp takes 2.9 m."),
        (ship(ramps=[ramp(width=2)]), "too_large: 2.5 m wide; the stern ramp takes 2 m."),
        (ship(ramps=[ramp(max_weight=12)]), "too_heavy: 20 t; the stern ramp takes 12 t."),
        (ship([deck(clear_height=3.5)]), "too_high: 4 m high; deck main takes 3.4 m."),
        (ship([deck(max_pressure=0.5)]), "too_heavy: It presses 0.82 t/m² on the floor; deck main takes 0.5 t/m²."),
        (ship([deck(max_weight=15)]), "too_heavy: 20 t; deck main takes 15 t."),
        (ship(max_cargo_weight=15), "too_heavy: 20 t; the ship takes 15 t of cargo."),
        (
            ship([deck(length=9)]),
            "too_large: Its slot is 10 by 3 m; the longest place that wide, on deck main, is 9 m.",
        ),
        (two_decks(max_weight=4), "too_heavy: 20 t; the up ramp takes 4 t, on the way to deck top."),
        (two_decks({"clear_height": 2}), "too_high: 4 m high; deck main takes 1.9 m, on the way to deck top."),
        (ship(ramps=[]), "no_access: No quay ramp can be used at A."),
    ],
)
def test_a_unit_that_the_empty_ship_refuses_is_told_the_limit(vessel, sentence):
    assert why(vessel, TRUCK) == sentence


def test_the_deck_that_came_nearest_gives_the_reason():
    vessel = two_decks({"clear_height": 4.5, "max_pressure": 0.1})
    assert why(vessel, TRUCK | {"height": 5.5}) == "too_high: 5.5 m high; deck top takes 4.9 m."


@pytest.mark.parametrize(
    ("limit", "reason", "figures"),
    [
        (area("limit", 5, -3, 30, 3, clear_height=3), "too_high", "takes 2.9 m"),
        (area("limit", 5, -3, 30, 3, max_pressure=0.5), "too_heavy", "takes 0.5 t/m²"),
        (area("designated", 5, -3, 30, 3, exclusive=True, **{"for": ["reefer"]}), "no_space", "kept for reefer"),
        (area("obstacle", 5, -3, 6, 1), "no_access", "9.7 by 2.5 m"),
    ],
)
def test_an_area_that_leaves_it_no_place_is_named(limit, reason, figures):
    found = why(ship([deck(areas=[limit])]), TRUCK)
    assert found.startswith(reason) and figures in found


def test_a_closed_ramp_or_area_is_named():
    assert "no_access: It fits on deck top, but no ramp leads there at A without the up ramp" in why(
        two_decks(), TRUCK, instructions={"closed_ramps": ["up"]}
    )
    spill = {"closed_areas": [{"id": "spill", "deck": "main", "outline": rectangle(5, -3, 30, 3)}]}
    assert "spill, which is closed" in why(ship(), TRUCK, instructions=spill)


def test_a_full_deck_is_no_space():
    assert reasons(ship(), voyage(TRUCKS)) == [
        (
            "T",
            3,
            "no_space",
            "No place of 10 by 3 m is free from A to B on deck main; cargo takes 100% of the floor there.",
        )
    ]


def test_floor_under_lowered_panels_is_no_space_for_a_truck():
    assert why(hoistable_ship(), booking(count=30, contracted=True), TRUCK).startswith("no_space")


def test_weight_limits_are_given_with_what_is_aboard():
    assert why(ship(max_cargo_weight=65), TRUCKS) == (
        "weight_limit: 20 t; the ship carries 60 t from A to B, and her limit is 65 t."
    )
    assert why(ship([deck(max_weight=45)]), TRUCKS) == (
        "weight_limit: 20 t; deck main carries 40 t from A to B, and its limit is 45 t."
    )


def test_stability_gives_the_figure_that_one_more_would_bring():
    assert "GM would be 1.407 m against at least 1.5" in why(
        ship([deck(elevation=10)], stability={"min_gm": 1.5}), TRUCKS
    )
    found = why(ship(stability={"max_roll_moment": 1}), TRUCKS | {"count": 5})
    assert found.startswith("stability") and "roll moment would be 30 t m against 1" in found


def test_contracted_cargo_is_told_the_limit_that_binds_and_not_that_optional_cargo_took_the_room():
    vessel = ship([deck(elevation=10)], stability={"min_gm": 1.41})
    feathers = booking(count=8, weight=0.01, height=0.5)
    ((_, count, reason, _),) = reasons(vessel, voyage(TRUCKS | {"contracted": True}, feathers))
    assert (count, reason) == (6, "stability")


@pytest.mark.parametrize(
    ("fire", "cargo", "figures"),
    [
        ({"walkway_every": 8}, TRUCK, "10 m long; deck main needs a walkway every 8 m"),
        ({"min_average_headroom": 2}, TRUCK, "would be 1 m, and the fire rules need 2 m"),
        ({"designated": ["reefer"]}, TRUCK | {"tags": ["reefer"]}, "an area for reefer cargo"),
        ({"walkway_every": 10}, TRUCKS | {"count": 5}, "walkway that must cross every 10 m"),
    ],
)
def test_a_fire_rule_is_named(fire, cargo, figures):
    problem = pose(ship(), voyage(cargo, rules={"fire": fire}))
    parked = [Stowed(0, "main", x, y, 0, 1) for x in (5, 25) for y in (-1.5, 1.5)] if cargo.get("count") else []
    (left,) = left_behind(problem, Stow(parked, [{}]))
    assert left.reason == "fire_rule" and figures in left.detail


def test_full_designated_areas_are_a_fire_rule_while_there_is_room_elsewhere():
    vessel = ship([deck(areas=[area("designated", 0, 0, 10, 3, **{"for": ["reefer"]})])])
    found = why(vessel, TRUCKS | {"tags": ["reefer"]}, rules={"fire": {"designated": ["reefer"]}})
    assert found.startswith("fire_rule") and "no place of 10 by 3 m is free in one" in found


def test_dangerous_goods_are_told_the_deck_or_the_distance():
    flammable = TRUCK | {"dangerous_goods": [{"class": "3"}]}
    assert "deck main is not approved for class 3" in why(ship([deck(dangerous_classes=["9"])]), flammable)
    oxidiser = booking("O", "truck", dangerous_goods=[{"class": "5.1"}], contracted=True)
    found = why(ship([deck(length=20)]), flammable, oxidiser)
    assert found.startswith("dangerous_goods: Class 3 must keep 6 m fore-and-aft or 3 m athwartships from class 5.1")


def test_a_trade_that_would_block_another_has_no_space_or_does_not_pay_for_the_shift():
    cargo = booking("early", "car", "A", "C", revenue=150), booking("late", "car", "B", "D")
    assert why(ship([FILE]), *cargo, calls="ABCD").startswith("no_space")
    found = why(ship([FILE]), *cargo, calls="ABCD", rules={"access": "penalty", "shift_cost": 500})
    assert found.startswith("not_worth_it") and "at 500 a unit" in found


def test_a_fare_that_does_not_cover_its_cost_is_not_worth_it():
    assert why(ship(), booking(revenue=-5)) == "not_worth_it: Its fare is -5, so it earns nothing."
    found = why(ship([deck(width=2)]), booking(count=6), rules={"route_cost": 3})
    assert found.startswith("not_worth_it: Its fare is 100; driving it")


def test_units_that_missed_their_call_are_not_loaded_and_those_that_sailed_are_carried():
    sailed = {"legs": [leg(place(unit=1), place(x=7.5, unit=7))]}
    assert reasons(ship(), voyage(booking(count=3), calls="ABC", actuals=sailed)) == [
        ("B1", 2, "not_loaded", "Booked to load at A, which the ship has left.")
    ]


def test_a_weighed_unit_has_its_own_reason():
    weighed = {"units": [{"booking": "T", "unit": 2, "weight": 40}]}
    found = reasons(ship(ramps=[ramp(max_weight=30)]), voyage(TRUCKS, actuals=weighed))
    assert sorted((count, reason) for _, count, reason, _ in found) == [(1, "too_heavy"), (2, "no_space")]


def test_a_pin_whose_place_is_taken_says_so():
    pin = {"pins": [{"booking": "T", "unit": 1, "deck": "main", "x": 6, "y": 0}]}
    loaded = {"arrived": True, "loaded": [place(x=8)]}
    assert "pinned to x 6, y 0 on deck main" in why(ship(), booking(), TRUCK, instructions=pin, actuals=loaded)


def against_an_empty_ship(sailing):
    return [(left.count, left.reason, left.detail) for left in left_behind(pose(ship(), sailing), Stow([], [{}]))]


def test_a_missed_unit_and_a_cancelled_voyage_are_not_loaded():
    missed = {"units": [{"booking": "T", "unit": unit, "missed": True} for unit in (2, 99)]}
    assert against_an_empty_ship(voyage(TRUCKS, actuals=missed, cancelled=True)) == [
        (1, "not_loaded", "Reported as not coming to load at A."),
        (8, "not_loaded", "The voyage is cancelled."),
    ]
    found = against_an_empty_ship(voyage(TRUCKS, actuals=missed))
    assert [entry[:2] for entry in found] == [(1, "not_loaded"), (8, "no_space")]


@pytest.mark.parametrize(("driving", "words"), [("sliding", "is free on deck"), ("steered", "no way to steer")])
def test_free_floor_is_called_a_place_only_if_units_may_slide(driving, words):
    [(_, _, detail)] = against_an_empty_ship(voyage(TRUCK, rules={"driving": driving}))
    assert words in detail
