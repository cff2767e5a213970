"""Rule 14 in the lists, and in the checker."""

import math
from itertools import accumulate

import pytest

from stowline import work_lists
from stowline.stowage.checker import assess, replay, review_work
from stowline.stowage.problem import pose
from stowline.stowage.work.levelling import Scales
from stowline.stowage.work.steps import steps_of
from tests.builders import booking, deck, leg, place, plan_of, ramp, ship, voyage
from tests.directing.port import directed
from tests.planning.support import planned
from tests.stability.barge import barge

LANES = [(x, y) for y in (3, -2.8) for x in (45, 35, 25, 15, 5)]
SAILING = voyage(booking("trucks", "truck", count=10))
BY_HAND = plan_of(leg(*(place("trucks", x, y, unit=n) for n, (x, y) in enumerate(LANES, 1))))


def long_ship(max_roll_moment):
    limits = {"max_roll_moment": max_roll_moment, "max_trim_moment": 1e5}
    return ship([deck(length=50, width=10)], [ramp(width=10)], limits)


def rolls(work):
    moves = [
        (move, sign) for call in work for each, sign in ((call.discharge, -1), (call.load, 1)) for move in each.moves
    ]
    return list(accumulate(20 * move.y * sign for move, sign in moves))


def heel_warnings(vessel, work):
    return review_work(assess(vessel, SAILING, BY_HAND).case, work)[1]


def test_lanes_are_loaded_one_by_one_where_the_limit_allows_it():
    assert max(map(abs, rolls(work_lists(long_ship(1000), SAILING, BY_HAND)))) == 300


def test_the_lists_change_sides_before_the_limit_and_can_still_be_driven():
    work = work_lists(vessel := long_ship(140), SAILING, BY_HAND)
    assert max(map(abs, rolls(work))) <= 140
    assert (replay(vessel, SAILING, BY_HAND, work), heel_warnings(vessel, work)) == ([], [])


def test_the_checker_warns_of_lists_that_roll_her_too_far():
    lane_by_lane = work_lists(long_ship(1000), SAILING, BY_HAND)
    found = heel_warnings(long_ship(140), lane_by_lane)
    assert [(each.code, each.call, each.value, each.limit) for each in found] == [
        ("work_heel", c, 300, 140) for c in "AB"
    ]


def test_with_hydrostatics_her_heel_decides():
    """One lane aboard: 1,000 t with KM 5.167 m and KG 3.3 m, so 300 t m heel her by atan(300 / 1,866.7)."""
    lane_by_lane = work_lists(long_ship(1000), SAILING, BY_HAND)
    assert heel_warnings(barge(), lane_by_lane)[0].value == pytest.approx(9.13, abs=0.01)
    assert heel_warnings(barge(stability={"max_work_heel": 10}), lane_by_lane) == []
    assert heel_warnings(barge(), work_lists(barge(), SAILING, BY_HAND)) == []


def test_the_roll_that_is_allowed_follows_her_stiffness_at_each_turn():
    """Each share is the checker's heel against its limit, though she is much more tender once both lanes are full."""
    hull, steps = barge(stability={"max_work_heel": 10}), steps_of(work_lists(long_ship(1000), SAILING, BY_HAND)[0])
    units = {n: step.move.key for n, step in enumerate(steps)}
    roll = Scales(pose(hull, SAILING), BY_HAND.legs).roll(0, steps, units)
    assert roll.peak(range(10)) == pytest.approx(300 / 1866.7 / math.tan(math.radians(10)), abs=0.001)


def test_units_change_marks_to_keep_her_within_the_target_heel(port):
    """Two trucks to a side. Those planned for port turn out heavier, which would list her 1.2 degrees."""
    hull = barge(decks=[deck(length=20, width=6, elevation=4)], perpendiculars={"aft": 0, "fore": 50}, tanks=[])
    quay = port(hull, directed(booking("trucks", "truck", count=4, contracted=True), gate=True))
    for unit, (_, _, y) in quay.places().items():
        quay.tell("unit.gated", unit, solve=False, weight=26 if y > 0 else 12)
    assert quay.solve().method == "assignment"
    assert quay.found.plan.legs[0].stability.departure.heel == 0


def test_a_plan_says_so_when_no_order_keeps_her_upright():
    """Either of two trucks abreast gives 30 t m by itself."""
    vessel = ship([deck(length=10)], stability={"max_roll_moment": 10})
    result = planned(vessel, voyage(booking("trucks", "truck", count=2, contracted=True)))
    assert [(warning.code, warning.call) for warning in result.warnings] == [("work_heel", "A"), ("work_heel", "B")]
