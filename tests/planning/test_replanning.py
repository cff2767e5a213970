"""Plans that start from an earlier one, and from what has happened."""

import pytest

from tests.builders import (
    booking,
    deck,
    end,
    example,
    hoistable_deck,
    hoistable_ship,
    leg,
    place,
    plan_of,
    ramp,
    rectangle,
    ship,
    voyage,
)
from tests.planning.support import amended, carried, places, planned, reasons, with_booking


def keys(refs):
    return [ref.key for ref in refs]


@pytest.fixture(scope="module")
def ropax():
    vessel, sailing = example("ropax-3leg")
    return vessel, sailing, planned(vessel, sailing, 12000)


def test_a_new_booking_moves_nothing_if_there_is_room():
    sailing = voyage(booking("trucks", "truck", count=2))
    before = planned(ship(), sailing)
    after = planned(ship(), with_booking(sailing, booking("car")), previous=before, repair_only=True)
    assert (keys(after.changes.added), after.changes.moved, after.changes.removed) == ([("car", 1)], [], [])


def test_a_cancelled_units_place_goes_to_cargo_ashore():
    sailing = voyage(booking("cars", count=20), booking("truck", "truck", contracted=True))
    before = planned(ship(), sailing)
    after = planned(ship(), with_booking(sailing, booking("truck", "truck", cancelled=True)), previous=before)
    assert (keys(after.changes.removed), carried(after)) == ([("truck", 1)], {"cars": 18})


def test_a_unit_is_displaced_only_for_more_than_the_move_price():
    sailing = voyage(booking("cars", count=18))
    before, better = planned(ship(), sailing), with_booking(sailing, booking("better", revenue=130))
    assert carried(planned(ship(), better, previous=before, move_price=20))["better"] == 1
    assert carried(planned(ship(), better, previous=before, move_price=40))["better"] == 0


def test_a_way_is_cleared_for_a_late_contracted_truck_that_stays_through_a_call(ropax):
    vessel, sailing, before = ropax
    late = booking("late", "trailer", "GRPIR", "GRJMK", contracted=True)
    after = planned(vessel, with_booking(sailing, late), 20000, previous=before, repair_only=True)
    assert carried(after)["late"] == 1
    assert len(after.changes.moved) <= 0.05 * carried(before).total()


@pytest.mark.parametrize("category", ["car", "van", "trailer"])
def test_a_late_contracted_unit_takes_the_place_of_an_optional_one_like_it(ropax, category):
    vessel, sailing, before = ropax
    like = next(b for b in sailing.bookings if b.category == category and not b.contracted and carried(before)[b.id])
    late = like.to_data() | {"id": "late", "count": 1, "contracted": True}
    after = planned(vessel, with_booking(sailing, late), 20000, previous=before, repair_only=True)
    assert carried(after)["late"] == 1
    assert after.revenue >= before.revenue
    assert len(after.changes.moved + after.changes.removed) <= 0.02 * carried(before).total()


@pytest.mark.parametrize("exact", [False, True])
def test_scip_takes_the_repaired_previous_plan_as_its_start(exact):
    sailing = voyage(booking("cars", count=30), booking("trucks", "truck", count=3))
    before = planned(ship(), sailing)
    after = planned(ship(), with_booking(sailing, booking("trucks", "truck", count=1)), previous=before, exact=exact)
    assert (after.solve.starts_accepted > 0, after.solve.starts_rejected) == (True, 0)


def test_panels_are_lowered_when_bookings_outgrow_the_previous_plan():
    before = planned(hoistable_ship(), voyage(booking("cars", count=2)))
    after = planned(hoistable_ship(), voyage(booking("cars", count=30)), previous=before)
    assert carried(after)["cars"] == 30


def test_cargo_aboard_keeps_its_place_on_every_later_leg(ropax):
    vessel, sailing, before = ropax
    arrived = amended(sailing, actuals={"legs": [before.legs[0].to_data()], "arrived": True})
    for previous in (before, None):
        after = planned(vessel, arrived, 3000, previous=previous)
        aboard = places(before, 0).keys() & places(before, 1).keys()
        assert after.legs[0].placements == before.legs[0].placements
        assert {key: places(after, 1)[key] for key in aboard} == {key: places(before, 0)[key] for key in aboard}


def test_an_arrival_alone_changes_nothing(ropax):
    vessel, sailing, before = ropax
    arrived = amended(sailing, actuals={"legs": [before.legs[0].to_data()], "arrived": True})
    after = planned(vessel, arrived, previous=before, repair_only=True, move_price=1e4)
    assert (after.changes.moved, after.changes.removed) == ([], [])


def test_a_unit_aboard_stays_when_cancelled_and_one_that_missed_its_call_is_not_loaded():
    bookings = booking("aboard", discharge="C", cancelled=True), booking("missed", discharge="C", contracted=True)
    result = planned(ship(), voyage(*bookings, calls="ABC", actuals={"legs": [leg(place("aboard", x=27.5))]}))
    assert (places(result, 1), reasons(result)) == ({("aboard", 1): ("main", 27.5, 0)}, {"missed": "not_loaded"})
    assert result.status == "optimal"


def test_a_finished_voyage_is_its_history():
    result = planned(ship(), voyage(booking(), actuals={"legs": [leg(place())], "arrived": True}))
    assert (result.revenue, places(result)) == (100, {("B1", 1): ("main", 2.5, 0)})


def test_a_unit_loaded_near_the_ramp_is_in_the_way_of_the_rest():
    loaded = [place("trucks", 15, y, unit) for unit, y in ((1, -1.5), (2, 1.5))]
    result = planned(ship(), voyage(booking("trucks", "truck", count=6), actuals={"loaded": loaded}))
    assert carried(result)["trucks"] == 4


def test_a_trailer_that_is_heavier_than_booked_is_balanced_by_cargo_still_to_load():
    actuals = {"loaded": [place("heavy", 25, 1.5)], "units": [{"booking": "heavy", "unit": 1, "weight": 26}]}
    sailing = voyage(booking("heavy", "truck"), booking("other", "truck"), actuals=actuals)
    result = planned(ship(stability={"max_roll_moment": 10}), sailing)
    assert (result.status, carried(result).total()) == ("optimal", 2)


def test_what_nothing_mends_is_unsafe_and_names_the_unit():
    actuals = {"loaded": [place("heavy", 25, 1.5)], "units": [{"booking": "heavy", "unit": 1, "weight": 26}]}
    result = planned(ship([deck(max_weight=22)]), voyage(booking("heavy", "truck"), booking("car"), actuals=actuals))
    (violation,) = result.violations
    assert (result.status, violation.code, violation.booking) == ("unsafe", "deck_weight", "heavy")
    assert violation.suggestion


def test_a_unit_parked_a_little_off_costs_a_full_deck_no_cargo():
    sailing = voyage(booking("cars", count=18))
    before = planned(ship(), sailing)
    deepest = max(before.legs[0].placements, key=lambda p: p.x)
    parked = deepest.to_data() | {"x": deepest.x - 0.1}
    assert carried(planned(ship(), amended(sailing, actuals={"loaded": [parked]}), previous=before))["cars"] == 18


def test_the_neighbour_of_a_unit_parked_off_its_place_keeps_its_mark():
    loaded = [place("cars", 27.4, 2)]
    before = planned(ship(), voyage(booking("cars", count=2), instructions={"pins": [place("cars", 22.5, 2, 2)]}))
    after = planned(ship(), voyage(booking("cars", count=2), actuals={"loaded": loaded}), previous=before)
    assert places(after)["cars", 2] == ("main", 22.5, 2)


def test_contracted_cargo_that_was_ashore_already_does_not_make_a_repair_long():
    sailing = voyage(booking("trucks", "truck", count=20, contracted=True))
    before, steps = planned(ship(), sailing), []
    assert before.status == "incomplete"
    later = with_booking(sailing, booking("car"))
    after = planned(ship(), later, 10**7, previous=before, repair_only=True, should_stop=lambda: bool(steps.append(1)))
    assert carried(after)["trucks"] == carried(before)["trucks"]
    assert len(steps) < 1000, "the search asks whether to stop after every few steps"


def test_a_panel_is_stowed_for_a_late_contracted_truck():
    sailing = voyage(booking("cars", count=99))
    before = planned(hoistable_ship(), sailing)
    late = with_booking(sailing, booking("late", "truck", count=3, contracted=True))
    after = planned(hoistable_ship(), late, 20000, previous=before, repair_only=True)
    assert carried(after)["late"] == 3
    assert sum(map(bool, after.legs[0].panels.values())) < sum(map(bool, before.legs[0].panels.values()))


def test_a_gap_between_two_full_stretches_of_cargo_aboard_is_a_walkway():
    """The bodies run from 10.2 to 19.9 and from 20.7 to 30.4: no one strip of 0.6 m is within 9.75 m of both ends."""
    loaded = [place("trucks", x, 1.5, unit) for unit, x in ((1, 15.05), (2, 25.55))]
    sailing = voyage(
        booking("trucks", "truck", count=2),
        booking("cars", count=3),
        rules={"fire": {"walkway_every": 9.75}},
        actuals={"loaded": loaded},
    )
    result = planned(ship([deck(length=31)]), sailing)
    assert (result.status, carried(result)["cars"]) == ("optimal", 3)
    for walkway in result.legs[0].walkways:
        assert not any(abs(walkway.x + 0.3 - truck["x"]) < 0.3 + 4.85 - 0.005 for truck in loaded)


@pytest.mark.parametrize(("height", "planned_at", "level"), [(1.5, None, 2.5), (2.5, None, 2.0), (1.5, 2.0, 2.0)])
def test_a_panel_under_a_reported_unit_is_down_though_nobody_gave_its_level(height, planned_at, level):
    car = place(x=15, deck="upper")
    previous = planned_at and plan_of(leg(car, panels={"P1": planned_at}))
    sailing = voyage(booking(height=height), actuals={"loaded": [car]})
    result = planned(hoistable_ship((2.0, 2.5)), sailing, previous=previous)
    assert (result.status, result.legs[0].panels["P1"]) == ("optimal", level)


def test_a_car_whose_clearance_overhangs_the_next_panel_does_not_hold_it_down():
    """The truck loads under that panel while it is stowed, and parks beyond it."""
    halves = [
        {"id": name, "outline": rectangle(10, y, 30, y + 3), "weight": 5, "levels": [2.0]}
        for name, y in (("port", 0), ("starboard", -3))
    ]
    up = ramp("up", to=end("upper", 10), start=end("main", 5, facing="aft"))
    vessel = ship([deck(length=40), hoistable_deck(panels=halves)], [ramp(), up])
    parked, rest = place("cars", 27.5, 0.9, deck="upper"), [place("cars", 27.5, -2, 2, "upper"), place("truck", 35)]
    before = plan_of(leg(parked, *rest, panels={"port": 2.0, "starboard": 2.0}))
    sailing = voyage(
        booking("cars", count=2), booking("truck", "truck"), actuals={"loaded": [parked]}, rules={"driving": "sliding"}
    )
    after = planned(vessel, sailing, previous=before, repair_only=True)
    assert (after.changes.moved, after.changes.removed) == ([], [])


def test_a_panel_with_no_levels_stays_stowed_and_a_unit_reported_on_it_is_unsafe():
    vessel = hoistable_ship(levels=())
    assert planned(vessel, voyage(booking())).status == "optimal"
    result = planned(vessel, voyage(booking(), actuals={"loaded": [place(x=15, deck="upper")]}))
    assert (result.status, [violation.code for violation in result.violations]) == ("unsafe", ["panel"])


def test_a_watcher_hears_that_a_contract_does_not_fit_before_the_search_is_over():
    full = voyage(booking("trucks", "truck", count=6, contracted=True))
    late, seen = with_booking(full, booking("late", "truck", contracted=True)), []
    options = {"previous": planned(ship(), full), "repair_only": True, "should_stop": lambda: bool(seen)}
    after = planned(ship(), late, 10**9, on_plan=seen.append, **options)
    assert [each.status for each in (seen[0], after)] == ["incomplete", "incomplete"]
    assert after.changes.moved == []


def test_a_unit_that_takes_the_mark_of_a_like_one_leaves_it_its_own():
    sailing = voyage(booking("cars", count=18))
    before = planned(ship(), sailing)
    deepest, *_, nearest = sorted(before.legs[0].placements, key=lambda p: -p.x)
    parked = deepest.to_data() | {"unit": nearest.unit}
    after = planned(ship(), amended(sailing, actuals={"loaded": [parked]}), previous=before, repair_only=True)
    swapped = {deepest.key: places(before)[nearest.key], nearest.key: places(before)[deepest.key]}
    assert places(after) == places(before) | swapped
