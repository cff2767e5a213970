"""Decks whose best stow can be counted by hand."""

import pytest

from tests.builders import area, booking, deck, end, ramp, ship, voyage
from tests.planning.support import carried, planned, units_per_file

SLIDING = {"driving": "sliding"}
FOOT = 0.3048


def wide_ship(length, width, **fields):
    limits = {"max_roll_moment": 1e5, "max_trim_moment": 1e6, "min_gm": 0.1}
    return ship([deck(length=length, width=width, **fields)], [ramp(width=min(width, 100))], limits)


@pytest.mark.parametrize(
    ("spare", "centre", "trucks"), [(0.45, 0, 12), (0.1, 0.37, 12), (0.03, -2.9, 12), (0.03, -1.11, 11)]
)
def test_a_door_barely_wider_than_a_truck_opens_the_hold_behind_it(spare, centre, trucks):
    """A door that straddles two lanes costs one place: the first truck behind it would block the second."""
    half = (2.5 + spare) / 2
    walls = [area("obstacle", 20, -4.5, 20.4, centre - half), area("obstacle", 20, centre + half, 20.4, 4.5)]
    sailing = voyage(booking("trucks", "truck", count=20), rules=SLIDING)
    assert carried(planned(wide_ship(40.4, 9, areas=walls), sailing, 8000))["trucks"] == trucks


@pytest.mark.parametrize("rules", [SLIDING, {}], ids=["sliding", "steered"])
@pytest.mark.parametrize(("feet", "in_line"), [(44, 6), (53, 4), (20, 9)])
def test_an_exact_fit_in_feet_loses_nothing_to_rounding(feet, in_line, rules):
    size = {"length": feet * FOOT, "width": 8.5 * FOOT, "weight": 10, "side_clearance": 0, "end_clearance": 0}
    sailing = voyage(booking("flats", "truck", count=30, **size), rules=rules)
    assert carried(planned(wide_ship(in_line * feet * FOOT, 17 * FOOT), sailing))["flats"] == 2 * in_line


def test_all_of_a_hundred_painted_lanes_are_used():
    vessel = wide_ship(5, 150, lanes=[{"y": 1.5 * n - 74.25, "width": 1.5} for n in range(100)])
    cars = booking("cars", count=120, width=1.2, side_clearance=0.15)
    assert carried(planned(vessel, voyage(cars, rules=SLIDING)))["cars"] == 100


def test_a_half_empty_deck_is_stowed_in_files():
    result = planned(wide_ship(100, 18), voyage(booking("cars", count=40), booking("trucks", "truck", count=8)))
    assert carried(result) == {"cars": 40, "trucks": 8}
    assert units_per_file(voyage(booking("cars"), booking("trucks", "truck")), result) >= 5


def test_floor_that_only_sliding_reaches_stays_empty_when_steered():
    """The ramp leads up a lane one truck wide. Beside its end is a bay exactly one slot long."""
    vessel = ship([deck(areas=[area("obstacle", 0, 0, 20, 3)])], [ramp(width=3, to=end(y=-1.5))])
    trucks = booking("trucks", "truck", count=9)
    assert carried(planned(vessel, voyage(trucks, rules=SLIDING)))["trucks"] == 4
    assert carried(planned(vessel, voyage(trucks)))["trucks"] == 3
