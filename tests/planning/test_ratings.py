"""Axle loads and ramp gradients, in the solver, the checker and the reasons."""

import random

import pytest
from hypothesis import given, settings

from stowline import check, plan, work_lists
from stowline.domain.reading import parse
from stowline.domain.ship import Ship
from stowline.stowage.checker import replay
from tests.builders import TRUCK, area, booking, deck, end, leg, place, ramp, ship, voyage
from tests.checker.verdicts import faults, judged, named
from tests.planning.support import amended, carried, places, planned
from tests.properties.test_plans import require_sound
from tests.strategies import WORK, seeds, small_case

LIGHT, HEAVY = booking("light", "truck"), booking("heavy", "truck", axle_load=12)
LOW = booking("heavy", "truck", max_gradient=5)
HATCH = area("limit", 12, -3, 14, 3, id="hatch", max_axle_load=10)
ROAD = area("keep_clear", 0, -3, 15, 3)


def upstairs(inside=None, **main):
    """Nothing parks on the main deck, so all cargo crosses it and takes the inside ramp."""
    below = deck(areas=[area("keep_clear", 0, -3, 30, 3)], **main)
    up = ramp("up", to=end("upper"), start=end("main", 25, facing="aft"), **inside or {})
    return ship([below, deck("upper", elevation=9)], [ramp(), up])


def tide(*gradients):
    return [{"id": id, "port": id, "ramp_gradients": given} for id, given in zip("ABC", gradients, strict=False)]


REFUSED = [
    (ship([deck(max_axle_load=10)]), HEAVY, "AB", "too_heavy", "12 t on one axle; deck main takes 10 t on an axle"),
    (ship(ramps=[ramp(max_axle_load=10)]), HEAVY, "AB", "too_heavy", "the stern ramp takes 10 t on an axle"),
    (ship([deck(areas=[HATCH, ROAD])]), HEAVY, "AB", "no_access", "area hatch on deck main takes 10 t on an axle"),
    (ship([deck(areas=[area("limit", 8, -3, 30, 3, max_axle_load=10)])]), HEAVY, "AB", "too_heavy", "clear of limit"),
    (upstairs(max_axle_load=10), HEAVY, "AB", "too_heavy", "deck main takes 10 t on an axle, on the way to deck upper"),
    (upstairs({"max_axle_load": 10}), HEAVY, "AB", "too_heavy", "the up ramp takes 10 t on an axle, on the way"),
    (upstairs({"gradient": 8}), LOW, "AB", "no_access", "It can climb 5° at most; the up ramp is 8° steep"),
    (ship(), LOW, tide({"stern": 7}, None), "no_access", "the stern ramp at A is 7° steep"),
    (ship(), LOW, tide(None, {"stern": 7}), "no_access", "the stern ramp at B is 7° steep"),
]


@pytest.mark.parametrize(("vessel", "unfit", "calls", "reason", "words"), REFUSED)
def test_a_unit_beyond_a_rating_stays_ashore_with_the_figures(vessel, unfit, calls, reason, words):
    found = planned(vessel, voyage(LIGHT, unfit, calls=calls), 200)
    (left,) = found.left_behind
    assert (carried(found), left.reason) == ({"light": 1}, reason)
    assert words in left.detail


@pytest.mark.parametrize(("vessel", "unfit", "calls"), [case[:3] for case in REFUSED])
def test_the_checker_faults_its_place_or_its_way_and_its_route(vessel, unfit, calls):
    fit, sailing = voyage(booking("heavy", "truck"), calls=calls), voyage(unfit, calls=calls)
    found = planned(vessel, fit, 200)
    assert {(f.code, f.booking) for f in check(vessel, sailing, found)} & {("pressure", "heavy"), ("access", "heavy")}
    assert {fault.booking for fault in replay(vessel, sailing, found, work_lists(vessel, fit, found))} == {"heavy"}


def test_a_unit_exactly_at_each_rating_goes():
    vessel = ship([deck(max_axle_load=12)], [ramp(max_axle_load=12, gradient=5)])
    assert carried(planned(vessel, voyage(HEAVY | {"max_gradient": 5}), 200)) == {"heavy": 1}


def test_a_heavy_unit_drives_round_a_weak_hatch():
    hatch = area("limit", 10, -4.5, 20, 0.5, max_axle_load=10)
    vessel = ship([deck(length=50, width=9, areas=[hatch, area("keep_clear", 0, -4.5, 39, 4.5)])], [ramp(width=9)])
    sailing = voyage(HEAVY)
    (move,) = work_lists(vessel, sailing, planned(vessel, sailing, 300))[0].load.moves
    assert move.route[0].points[0][1] >= 0.5 + TRUCK["width"] / 2 - 0.01


def test_the_tide_replaces_the_ramps_own_gradient_and_counts_only_where_the_unit_moves():
    sailing = voyage(LOW | {"discharge": "C"}, calls=tide({"stern": 3}, {"stern": 9}, {"stern": 5}))
    assert carried(planned(ship(ramps=[ramp(gradient=8)]), sailing, 200)) == {"heavy": 1}


def test_a_low_unit_boards_by_one_ramp_and_leaves_by_the_other():
    vessel = ship(ramps=[ramp(), ramp("bow", to=end(x=30, facing="aft"))])
    sailing = voyage(LOW, calls=tide({"bow": 9}, {"stern": 9}))
    first, last = work_lists(vessel, sailing, planned(vessel, sailing, 200))
    assert (first.load.moves[0].ramp, last.discharge.moves[0].ramp) == ("stern", "bow")


def test_a_categorys_axle_load_grows_with_the_weight_as_booked_and_as_weighed():
    vessel, kinds = ship([deck(max_axle_load=9)]), [TRUCK | {"axle_load": 8}]
    at = leg(place(x=10))
    assert faults(vessel, voyage(booking("B1", "truck", weight=22), categories=kinds), at) == []
    assert faults(vessel, voyage(booking("B1", "truck", weight=23), categories=kinds), at)[0] == ("pressure", "B1")
    actuals = {"loaded": [place(x=10)], "units": [{"booking": "B1", "unit": 1, "weight": 25}]}
    (found,) = judged(vessel, voyage(booking("B1", "truck"), categories=kinds, actuals=actuals), at).violations
    assert (named([found]), found.value, found.limit) == ([("pressure", "B1")], 10, 9)


def test_low_water_moves_a_planned_unit_ashore():
    sailing = voyage(LIGHT, LOW)
    before = planned(ship(), sailing, 200)
    after = planned(ship(), amended(sailing, calls=tide({"stern": 7}, None)), 200, previous=before, repair_only=True)
    assert (len(places(before)), list(places(after))) == (2, [("light", 1)])


@settings(max_examples=15)
@given(seeds)
def test_plans_on_ships_with_any_ratings_are_sound(seed):
    vessel, sailing = (each.to_data() for each in small_case(seed, plain=True))
    rng = random.Random(seed)
    limits = [each for part in vessel["decks"] for each in part["areas"] if each["kind"] == "limit"]
    for part in (*vessel["decks"], *vessel["ramps"], *limits, *limits):
        part["max_axle_load"] = rng.choice([None, None, None, 1, 9])
    for call in sailing["calls"]:
        call["ramp_gradients"] = {each["id"]: rng.choice([3, 3, 7]) for each in vessel["ramps"]}
    for each in sailing["bookings"]:
        each["max_gradient"] = rng.choice([None, 5])
    vessel, sailing = parse(Ship, vessel, "ship"), amended(voyage(), **sailing)
    require_sound(vessel, sailing, plan(vessel, sailing, work_limit=WORK, seed=seed, threads=1))
