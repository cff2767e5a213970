"""The tiny ship takes six trucks. So many bookings are expected that each place is sure to sell."""

import pytest

from stowline import Booking, InputError, capacity, quote
from tests.builders import booking, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.planning.support import planned

SHIP = ship()


def coming(load, discharge, count, revenue, category="truck"):
    return {"category": category, "load": load, "discharge": discharge, "count": count, "revenue": revenue}


def least_fare(sailing, *names, vessel=SHIP, **fields):
    asked = Booking(**booking("new", *names, **fields))
    return quote(vessel, sailing, planned(vessel, sailing, 300), asked, work_limit=300).least_fare


def rooms(sailing, category="truck", vessel=SHIP, before=None):
    found = capacity(vessel, sailing, before or planned(vessel, sailing, 400), category)
    return {room.load + room.discharge: (room.fit, room.least_fare) for room in found}


def test_a_booking_pays_for_each_leg_that_it_takes_from_expected_ones():
    sailing = voyage(calls="ABCD", expected=[coming("A", "B", 40, 900), coming("B", "C", 40, 500)])
    fares = [least_fare(sailing, "truck", *trade) for trade in ("AB", "BC", "AC", "CD")]
    assert fares == pytest.approx([900, 500, 1400, 0], rel=0.01)
    assert rooms(sailing)["AC"] == (6, pytest.approx(1400, rel=0.01))


def test_the_price_rises_as_the_last_places_go():
    sailings = (
        voyage(booking("T", "truck", count=n, contracted=True), expected=[coming("A", "B", 2, 1000)]) for n in (0, 3, 5)
    )
    # The chances that at least six, three and one of two expected bookings come.
    assert [least_fare(sailing, "truck") for sailing in sailings] == pytest.approx([17, 323, 865], abs=35)


def test_a_large_booking_pays_the_mean_of_the_places_that_it_takes():
    sailing = voyage(expected=[coming("A", "B", 2, 1000)])
    assert least_fare(sailing, "truck", count=6) == pytest.approx(2000 / 6, rel=0.03)


def test_space_is_not_paid_for_twice_when_it_also_displaces_cargo():
    sailing = voyage(booking("T", "truck", count=6), expected=[coming("A", "B", 40, 900)])
    assert least_fare(sailing, "truck") == pytest.approx(910, rel=0.01)


def test_a_car_pays_nothing_for_floor_that_no_expected_truck_could_use():
    low = hoistable_ship().model_copy(deep=True)
    low.decks[0].clear_height, low.decks[1].panels[0].levels, low.decks[1].panels[1].levels = 7, [4.5], [4.5]
    sailing = voyage(expected=[coming("A", "B", 40, 900)])
    assert least_fare(sailing, "car", vessel=low) == 0
    assert least_fare(sailing, "car") == pytest.approx(300, rel=0.01)


def test_demand_at_a_call_that_she_has_left_holds_nothing():
    sailing = voyage(calls="ABC", actuals={"legs": [leg()]}, expected=[coming("A", "C", 40, 900)])
    assert rooms(sailing) == {"BC": (6, 0)}


def test_room_is_counted_for_each_pair_of_calls():
    sailing = voyage(booking("first", "truck", count=3), booking("through", "truck", "A", "C"), calls="ABC")
    assert {trade: fit for trade, (fit, _) in rooms(sailing).items()} == {"AB": 2, "AC": 2, "BC": 5}


def test_a_full_ship_has_the_fare_that_wins_a_place_unless_all_is_contracted():
    assert rooms(voyage(booking("T", "truck", count=6))) == {"AB": (0, 410)}
    assert rooms(voyage(booking("T", "truck", count=6, contracted=True))) == {"AB": (0, None)}


def test_room_that_a_like_unit_waits_for_has_its_fare():
    before = plan_of(leg(), left_behind=[{"booking": "T", "count": 1, "reason": "no_space"}])
    assert rooms(voyage(booking("T", "truck", revenue=350)), before=before) == {"AB": (6, 350)}


def test_room_ends_at_a_weight_limit_and_behind_loaded_cargo():
    assert rooms(voyage(), vessel=ship(max_cargo_weight=65))["AB"][0] == 3
    across = [place("T", 15, y, n) for n, y in enumerate((-1.5, 1.5), 1)]
    loading = voyage(booking("T", "truck", count=2), actuals={"arrived": True, "loaded": across})
    assert rooms(loading, before=plan_of(leg(*across)))["AB"][0] == 2


def test_room_counts_panels_that_are_still_stowed():
    assert rooms(voyage(), "car", hoistable_ship())["AB"][0] > 18


def test_room_for_an_unknown_category_is_refused():
    with pytest.raises(InputError, match="trukc"):
        rooms(voyage(), "trukc")
