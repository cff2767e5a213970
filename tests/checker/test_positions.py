"""Lanes, places and lane metres. The deck is 30 by 6 m, a car's slot 5 by 2 m and a truck's 10 by 3 m."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.domain.work import CallWork
from stowline.stowage.checker import positions, with_positions
from tests.builders import area, booking, deck, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.checker.verdicts import judged

SAILING = voyage(booking("C", count=99), booking("T", "truck", count=9))
PAINTED = ship([deck(lanes=[{"y": -1.5, "width": 3}, {"y": 1.5, "width": 3}])])


def numbered(spots):
    return [place(name, x, y, unit) for unit, (name, x, y) in enumerate(spots, 1)]


def found(*placements, hull=None):
    at = positions(hull or ship(), SAILING, plan_of(leg(*placements)).legs[0])
    return [at[each["booking"], each["unit"]] for each in placements]


def lanes(*spots, hull=None):
    return [(at.lane, at.place) for at in found(*numbered(spots), hull=hull)]


def test_a_position_reads_as_a_foreman_speaks():
    units = place("C", 27.5, -2), place("C", 22.5, -2, 2, facing="aft"), place("C", 10, 1, 3, heading=-20)
    assert [at.words for at in found(*units)] == [
        "deck main, lane 3, first from forward, nose forward",
        "deck main, lane 3, second from forward, nose aft",
        "deck main, lane 1, first from forward, nose forward, turned 20° right",
    ]


def test_far_places_are_given_in_figures():
    file = numbered(("C", 197.5 - 5 * n, 2) for n in range(23))
    said = [at.words.split()[4] for at in found(*file, hull=ship([deck(length=200)]))]
    assert said[9:13] + said[20:] == ["tenth", "11th", "12th", "13th", "21st", "22nd", "23rd"]


def test_the_frame_is_the_one_at_the_nose_whatever_the_spacing():
    hull = ship(frames=[{"number": 0, "x": 5}, {"number": 20, "x": 15}, {"number": 30, "x": 25}])
    units = (
        place("C", 7.65),
        place("C", 2.35, unit=2, facing="aft"),
        place("C", 17.65, unit=3),
        place("C", 27.5, unit=4),
    )
    assert [at.frame for at in found(*units, hull=hull)] == [10, -10, 25, 35]
    assert found(units[1], hull=hull)[0].words.endswith("nose aft at frame -10")


def test_painted_lanes_count_from_port_and_a_unit_may_stand_off_them():
    assert lanes(("T", 25, -1.5), ("C", 17, -1.4), ("C", 10, 0.3), hull=PAINTED) == [(2, 1), (2, 2), (1, None)]
    assert found(place("C", 10, 0.3), hull=PAINTED)[0].words == "deck main, 1.2 m to starboard of lane 1, nose forward"


def test_lanes_may_differ_fore_and_aft():
    trucks, cars = [("T", 25, 1.5), ("T", 25, -1.5)], [("C", 5, 2), ("C", 5, 0), ("C", 5, -2)]
    assert lanes(*trucks, *cars) == [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1)]


def test_a_lane_keeps_its_number_when_those_to_port_of_it_are_empty():
    assert lanes(("C", 25, -2)) == [(3, 1)]
    assert lanes(("C", 25, 2), ("C", 25, -2)) == [(1, 1), (3, 1)]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.floats(-0.15, 0.15), min_size=36, max_size=36))
def test_parking_a_little_off_changes_no_lane_or_place(off):
    marks = [("C", 27.5 - 5 * row, 2 - 2 * lane) for lane in range(3) for row in range(6)]
    parked = [(name, x + dx, y + dy) for (name, x, y), dx, dy in zip(marks, off[:18], off[18:], strict=True)]
    assert lanes(*parked) == [(lane, row) for lane in (1, 2, 3) for row in range(1, 7)]


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(3, 57), st.floats(-9, 9)), min_size=2, max_size=40))
def test_in_any_stow_lanes_rise_to_starboard_and_no_two_units_share_a_position(spots):
    kept = []
    for x, y in spots:
        if all(abs(x - other[1]) >= 5 or abs(y - other[2]) >= 2 for other in kept):
            kept.append(("C", x, y))
    said = lanes(*kept, hull=ship([deck(length=60, width=20)]))
    assert len(set(said)) == len(kept)
    for (_, x, y), (lane, _) in zip(kept, said, strict=True):
        assert all(lane < other for (_, u, v), (other, _) in zip(kept, said, strict=True) if abs(x - u) < 4.7 and v < y)


def test_a_move_has_the_position_of_the_leg_that_it_joins_or_leaves():
    sailing = voyage(booking("near"), booking("on", discharge="C"), calls="ABC")
    stays = place("on", 10, 2, facing="aft")
    move = {"booking": "on", "unit": 1, "deck": "main", "x": 10, "y": 2, "ramp": "stern", "route": [], "metres": 0}
    work = [CallWork(call="A", load={"moves": [move]}), CallWork(call="C", discharge={"moves": [move]})]
    on, off = with_positions(ship(), sailing, plan_of(leg(place("near", 20, 2), stays), leg(stays)), work)
    assert on.to_data()["load"]["moves"][0]["position"] == "deck main, lane 1, second from forward, nose aft"
    assert [(m.lane, m.place, m.facing) for m in on.load.moves + off.discharge.moves] == [(1, 2, "aft"), (1, 1, "aft")]


@pytest.mark.parametrize(
    ("hull", "spots", "used", "free"),
    [
        (PAINTED, [], 0, 60),
        (PAINTED, [("T", 25, 1.5)], 10, 50),
        (PAINTED, [("C", 27.5, 1.5)], 5, 55),
        (PAINTED, [("T", 15, 0)], 10, 40),
        (ship(), [("C", 27.5, 2)], 5, 85),
        (ship(), [("T", x, y) for x in (5, 15, 25) for y in (1.5, -1.5)], 60, 0),
        (ship(), [("T", 25, 1.5), ("T", 12, 1.5)], 20, 37),
        (ship([deck(width=8)]), [("T", 25, 2.5)], 10, 50),
        (ship([deck(areas=[area("keep_clear", 0, -3, 10, 3)])]), [("T", 25, 1.5)], 10, 30),
    ],
)
def test_lane_metres_are_free_only_where_a_unit_could_stand(hull, spots, used, free):
    (use,) = judged(hull, SAILING, leg(*numbered(spots))).decks[0]
    assert (use.lane_metres_used, use.lane_metres_free) == (used, free)


@pytest.mark.parametrize(("panels", "free"), [({}, 0), ({"P1": 2.0}, 30), ({"P1": 2.0, "P2": 2.0}, 60)])
def test_a_stowed_panel_has_no_lane_metres(panels, free):
    assert judged(hoistable_ship(), voyage(booking()), leg(panels=panels)).decks[0][1].lane_metres_free == free
