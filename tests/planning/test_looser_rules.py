"""Shifting, handling costs and angled cells."""

import pytest

from tests.builders import booking, deck, ramp, ship, voyage
from tests.planning.support import amended, carried, places, planned

LANE = ship([deck(length=20, width=3)], [ramp(width=3)])
CROSSING = booking("first", "truck", "A", "C", revenue=500), booking("second", "truck", "B", "D")


@pytest.mark.parametrize("rules", [{"access": "penalty"}, {"continuing_cargo": "relocate"}])
def test_a_shift_is_made_only_if_it_pays(rules):
    cheap = planned(LANE, voyage(*CROSSING, calls="ABCD", rules=rules | {"shift_cost": 50}))
    dear = planned(LANE, voyage(*CROSSING, calls="ABCD", rules=rules | {"shift_cost": 450}))
    assert (cheap.revenue, sum(len(leg.shifted) for leg in cheap.legs)) == (850, 1)
    assert (dear.revenue, sum(len(leg.shifted) for leg in dear.legs)) == (500, 0)


def test_a_free_shift_is_not_made_for_nothing():
    sailing = voyage(booking("cars", discharge="C", count=30), calls="ABC", rules={"access": "penalty"})
    assert [leg.shifted for leg in planned(ship(), sailing).legs] == [[], []]


def two_holds(**rules):
    """Two trucks' room. The first leg's reefer needs the fore place, and the second leg's tanker the aft one."""
    areas = [
        {"id": tag, "kind": "designated", "for": [tag], "outline": [[x, -1.5], [x + 10, -1.5], [x + 10, 1.5], [x, 1.5]]}
        for tag, x in (("tanker", 0), ("reefer", 10))
    ]
    bookings = [
        booking("through", "truck", "A", "C"),
        booking("reefer", "truck", "A", "B", tags=["reefer"]),
        booking("tanker", "truck", "B", "C", tags=["tanker"]),
    ]
    rules |= {"shift_cost": 50, "fire": {"designated": ["reefer", "tanker"]}}
    return ship([deck(length=20, width=3, areas=areas)], [ramp(width=3)]), voyage(*bookings, calls="ABC", rules=rules)


def test_relocating_earns_more_than_shifting_back_to_the_same_place():
    assert planned(*two_holds(access="penalty")).revenue == 800
    result = planned(*two_holds(continuing_cargo="relocate"), 20000)
    assert result.revenue == 1150
    assert [places(result, leg)["through", 1][1] for leg in (0, 1)] == [5, 15]


@pytest.mark.parametrize("from_previous", [True, False])
def test_cargo_aboard_is_still_relocated_after_the_ship_arrives(from_previous):
    vessel, sailing = two_holds(continuing_cargo="relocate")
    before = planned(vessel, sailing, 20000)
    arrived = amended(sailing, actuals={"legs": [before.legs[0].to_data()], "arrived": True})
    assert planned(vessel, arrived, 20000, previous=before if from_previous else None).revenue == 1150


def test_a_route_cost_keeps_cargo_near_the_ramp():
    result = planned(LANE, voyage(booking("truck", "truck"), rules={"access": "penalty", "route_cost": 1}))
    assert places(result)["truck", 1][1] == 5
    # 5 m on and 5 m off, for a slot of 30 m2.
    assert result.handling_cost == pytest.approx(2 * 5 * 30 / 7.4, abs=0.01)


def test_cargo_that_costs_more_to_drive_than_it_pays_stays_ashore():
    sailing = voyage(booking("trucks", "truck", count=2), rules={"access": "penalty", "route_cost": 5})
    assert carried(planned(LANE, sailing))["trucks"] == 1
