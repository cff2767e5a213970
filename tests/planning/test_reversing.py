"""Rule 13 in the planner: who drives, which way round they park, and how far they go astern."""

from itertools import pairwise

import pytest

from stowline import plan, work_lists
from tests.builders import area, booking, deck, end, example, ramp, ship, voyage
from tests.planning.support import amended, carried, planned, reasons

CARAVAN = {"length": 11, "width": 2.3, "turning_radius": 6, "moved_by": "driver"}


def moves(vessel, sailing, result, kind):
    return [move for call in work_lists(vessel, sailing, result) for move in getattr(call, kind).moves]


def astern(result):
    return sum(row.astern for row in result.reversing)


def awkward_share(result, moved_by, kind=None):
    rows = [row for row in result.reversing if row.moved_by == moved_by and kind in (None, row.kind)]
    return sum(row.awkward for row in rows) / sum(row.moves for row in rows)


def calls_by(*ramps):
    return [{"id": name, "port": f"XX{name * 3}", "ramps": [own]} for name, own in zip("ABC", ramps, strict=False)]


@pytest.mark.parametrize("mover", [{}, {"moved_by": "driver"}, {"tug_room": 3}])
@pytest.mark.parametrize("door", [12, 7])
def test_nothing_goes_astern_on_a_ship_with_a_door_at_each_end(mover, door):
    doors = [ramp(width=door), ramp("bow", end(x=70, facing="aft"), width=door)]
    vessel = ship([deck(length=70, width=12)], doors)
    bookings = [
        booking(f"{category} from {load}", category, load, discharge, count=count, **mover)
        for load, discharge in ("AB", "BC")
        for category, count in (("car", 14), ("truck", 3))
    ]
    result = planned(vessel, voyage(*bookings, calls=calls_by("stern", "bow", "stern")))
    assert not result.left_behind
    assert [{at.facing for at in leg.placements} for leg in result.legs] == [{"fore"}, {"aft"}]
    # A tug that pulls its trailer in needs room to drive off ahead, so it may have to back the last metres.
    assert not any(row.astern for row in result.reversing if (row.moved_by, row.kind) != ("tug", "load"))


def test_a_caravan_that_cannot_back_drives_round():
    result = planned(
        ship([deck(length=80, width=24)], [ramp(width=24)]), voyage(booking(count=4, max_astern=0, **CARAVAN))
    )
    assert carried(result) == {"B1": 4}
    assert astern(result) == 0


def test_it_drives_round_a_casing_too():
    casing = area("obstacle", 12, -2, 45, 2)
    vessel = ship([deck(length=75, width=26, areas=[casing])], [ramp(width=26)])
    result = planned(vessel, voyage(booking(count=6, max_astern=0, **CARAVAN)))
    assert carried(result) == {"B1": 6}
    assert astern(result) == 0


def test_a_unit_is_not_sent_where_it_would_have_to_back_too_far():
    result = planned(ship(), voyage(booking(count=2, max_astern=5, **CARAVAN), booking("B2", count=2)))
    assert carried(result) == {"B2": 2}
    assert reasons(result) == {"B1": "no_access"}


def test_a_limit_of_38_m_lets_a_car_back_off_the_ramp_from_the_three_nearest_rows():
    vessel, sailing = ship([deck(length=40, width=4)], [ramp(width=4)]), voyage(booking(count=16, max_astern=38))
    result = planned(vessel, sailing)
    assert carried(result) == {"B1": 6}
    assert max(move.astern for kind in ("load", "discharge") for move in moves(vessel, sailing, result, kind)) <= 38


def test_in_a_hold_too_narrow_for_a_u_turn_drivers_turn_in_three_points_just_short_of_their_places():
    vessel = ship([deck(length=80, width=8)], [ramp(width=8)])
    sailing = voyage(booking(count=64, moved_by="driver"))
    result = planned(vessel, sailing, 3000)
    assert carried(result)["B1"] >= 58
    assert awkward_share(result, "driver") <= 0.2


def test_a_higher_price_on_awkward_moves_gives_up_cargo_for_fewer_of_them():
    vessel = ship([deck(length=40, width=12)], [ramp(width=12)])
    free, dear = (
        planned(vessel, voyage(booking(count=60, moved_by="driver"), rules={"awkward_price": price}), 3000)
        for price in (0, 5)
    )
    assert (carried(free), free.awkward_cost) == ({"B1": 48}, None)
    assert awkward_share(dear, "driver") < awkward_share(free, "driver") / 3
    assert 30 <= carried(dear)["B1"] < 48


def test_a_full_ferry_with_one_door_spares_most_drivers_and_its_files_face_one_way():
    vessel, sailing = example("ropax-1leg")
    result = planned(vessel, sailing, 12_000)
    assert awkward_share(result, "driver") <= 0.17
    assert result.awkward_cost > 0
    places = sorted(result.legs[0].placements, key=lambda at: (at.deck, round(at.y, 1), at.x))
    pairs = [(a, b) for a, b in pairwise(places) if a.deck == b.deck and abs(a.y - b.y) < 0.05 and b.x - a.x < 6]
    assert sum(a.facing != b.facing for a, b in pairs) <= 0.05 * len(pairs)


def test_tugs_pull_their_trailers_out():
    vessel, sailing = example("freighter-1leg")
    assert awkward_share(planned(vessel, sailing, 4000), "tug", "discharge") <= 0.17


def test_a_tug_may_stand_on_a_ramp_that_no_later_call_uses():
    doors = [ramp(width=3), ramp("bow", end(x=21, facing="aft"), width=3)]
    vessel = ship([deck(length=21, width=3)], doors)
    pins = [{"booking": "B1", "unit": 1, "deck": "main", "x": 5.5, "y": 0, "facing": "aft"}]
    sailing = voyage(booking("B1", "truck", tug_room=4), calls=calls_by("stern", "bow"), instructions={"pins": pins})
    before = planned(vessel, sailing)
    after = plan(vessel, amended(sailing, actuals={"legs": [before.legs[0].to_data()]}), work_limit=100)
    assert (carried(before), before.warnings, after.warnings) == ({"B1": 1}, [], [])
