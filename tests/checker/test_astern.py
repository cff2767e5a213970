"""Rule 13, as the checker and the lists state it, and units that are stuck."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline import plan, work_lists
from stowline.domain.work import CallWork
from stowline.stowage.checker import replay, work_warnings
from stowline.stowage.results.directions import described
from tests.builders import area, booking, deck, end, leg, place, plan_of, ramp, ship, voyage
from tests.checker.test_steering import drive, move, place_after, stretch

WIDE = ship([deck(length=60, width=30)], frames=[{"number": 0, "x": 0}, {"number": 120, "x": 60}])
QUARTER = 2 * math.pi, 90
TURN_AND_BACK = drive((20, 0), QUARTER, QUARTER, (-4, 0))


def there_and_back(poses, **car):
    """Car C is loaded along the poses at A, and driven off along them at B."""
    at, fields = place_after(poses), car.pop("voyage", {})
    moves = {"moves": [move(at, stretch(poses))]}
    work = [CallWork(call="A", load=moves), CallWork(call="B", discharge=moves)]
    return WIDE, voyage(booking("C", **car), **fields), plan_of(leg(at)), work


def test_a_move_beyond_max_astern_is_a_fault_and_a_ramp_counts_for_25_metres():
    straight = drive((10, 0))
    assert replay(*there_and_back(straight, max_astern=35)) == []
    (fault,) = replay(*there_and_back(straight, max_astern=34))
    assert (fault.code, fault.booking, fault.unit, fault.value, fault.limit) == ("astern", "C", 1, 35, 34)
    assert fault.detail == "Discharge at B: C#1 goes 35.0 m astern, and its max_astern is 34 m."


@pytest.mark.parametrize("held", ["aboard", "pinned"])
def test_it_is_a_warning_for_a_place_that_the_plan_did_not_choose(held):
    at = place_after(drive((10, 0)))
    fields = {"actuals": {"legs": [leg(at)]}} if held == "aboard" else {"instructions": {"pins": [at]}}
    vessel, sailing, stow, work = there_and_back(drive((10, 0)), max_astern=0, voyage=fields)
    work = work[held == "aboard" :]
    assert replay(vessel, sailing, stow, work) == []
    assert [(found.code, found.value) for found in work_warnings(vessel, sailing, stow, work)] == [("astern", 35)]


def test_the_lists_say_where_to_turn_and_how_far_to_back():
    on, off = described(*there_and_back(TURN_AND_BACK))
    (load,) = on.load.moves
    assert load.directions == "Drive in forwards. Turn round at frame 50, and back 4 m into lane 4."
    assert (load.astern, load.awkward, on.load.astern, on.load.awkward) == (4, False, 4, 0)
    assert [(at.deck, at.frame) for at in load.turns] == [("main", 50)]
    # Driven from its end, the same way is astern wherever it was ahead.
    (leaving,) = off.discharge.moves
    assert (leaving.astern, leaving.awkward) == (pytest.approx(25 + 20 + 8 * math.sqrt(2), abs=0.05), True)
    assert leaving.directions.endswith("Back off the ship.")


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(-6, 6), st.sampled_from([0, 0.1, -0.2])), max_size=4), st.booleans())
def test_the_checker_and_the_lists_measure_alike(steps, backs_in):
    gear = -1 if backs_in else 1
    arcs = [(run, math.degrees(run * bend)) for run, bend in steps]
    case = there_and_back(drive((28 * gear, 0), *arcs, start=(2.35, 0, 180 * backs_in)), max_astern=0)
    on, off = described(*case)
    judged = {fault.call: fault.value for fault in replay(*case) if fault.code == "astern"}
    assert [judged.get(call, 0) for call in "AB"] == pytest.approx([on.load.astern, off.discharge.astern], abs=0.07)


def test_a_plan_has_the_totals_of_its_lists_by_who_moves():
    sailing = voyage(booking("C", count=2, moved_by="driver"), booking("T", "truck", tug_room=1))
    result = plan(ship(), sailing, work_limit=200, threads=1)
    on, off = work_lists(ship(), sailing, result)
    totals = {(row.call, row.kind, row.moved_by): row for row in result.reversing}
    assert {key: row.moves for key, row in totals.items()} == {
        (call, kind, who): moves
        for call, kind in (("A", "load"), ("B", "discharge"))
        for who, moves in (("driver", 2), ("tug", 1))
    }
    # The hold is too narrow to turn in, so each unit backs over the ramp once.
    assert sum(row.awkward for row in result.reversing) == on.load.awkward + off.discharge.awkward == 3
    assert sum(row.astern for row in result.reversing) == pytest.approx(on.load.astern + off.discharge.astern, abs=0.3)


CARAVAN = booking("K", length=11, width=2.3, turning_radius=6, moved_by="driver", max_astern=0)


def test_a_caravan_is_not_sent_into_a_dead_end():
    result = plan(ship([deck(length=60, width=6.2)]), voyage(CARAVAN), work_limit=100, threads=1)
    (left,) = result.left_behind
    assert (result.legs[0].placements, left.reason) == ([], "no_access")
    assert left.detail == (
        "It may go 0 m astern, and the way on or off deck main takes at least 25 m astern, since it cannot turn round:"
        " that needs 18.1 m across, and deck main is 6.2 m wide."
    )


def test_a_second_door_is_no_dead_end():
    through = ship([deck(length=60, width=6.2)], [ramp(), ramp("bow", end(x=60, facing="aft"))])
    calls = [{"id": call, "port": "XXXXX", "ramps": [door]} for call, door in (("A", "stern"), ("B", "bow"))]
    result = plan(through, voyage(CARAVAN | {"revenue": 0}, calls=calls), work_limit=100, threads=1)
    assert {left.reason for left in result.left_behind} <= {"not_worth_it"}


def warned_stuck(vessel, sailing):
    """The causes, by unit. Every unit that the lists call stuck has one."""
    result = plan(vessel, sailing, work_limit=60, threads=1)
    said = {
        (unit.booking, unit.unit): found.detail
        for found in result.warnings
        if found.code in ("access", "stuck")
        for unit in found.units or [found]
    }
    stuck = {u.key for call in work_lists(vessel, sailing, result) for u in call.discharge.stuck + call.load.stuck}
    assert stuck <= said.keys()
    return {key: said[key] for key in stuck}


def test_a_unit_reported_partly_outside_the_deck_is_warned_of():
    sailing = voyage(booking("C"), actuals={"legs": [leg(place("C", 20, 3))]})
    assert "partly outside the deck" in warned_stuck(ship(), sailing)["C", 1]


SPOTS = st.tuples(st.floats(-1, 31), st.floats(-3.5, 3.5), st.sampled_from([0, 0, 20, 80]), st.sampled_from("BC"))


@settings(max_examples=30)
@given(st.lists(SPOTS, min_size=1, max_size=5), st.sampled_from(["loaded", "sailed", "pinned"]), st.floats(1.2, 6))
def test_no_unit_is_stuck_without_a_warning(spots, state, door):
    places = [place(f"U{n}", x, y, heading=heading) for n, (x, y, heading, _) in enumerate(spots)]
    fields = {
        "loaded": {"actuals": {"loaded": places}},
        "sailed": {"actuals": {"legs": [leg(*places)]}},
        "pinned": {"instructions": {"pins": places}},
    }[state]
    bookings = [booking(f"U{n}", discharge=spot[3]) for n, spot in enumerate(spots)]
    vessel = ship([deck(areas=[area("obstacle", 12, 1, 14, 3)])], [ramp(width=door)])
    warned_stuck(vessel, voyage(*bookings, booking("more", load="B", discharge="C", count=2), calls="ABC", **fields))
