"""An approved leg keeps its marks, and says what differs once they have had to change."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline import check, quote
from stowline.domain.approval import approval_of, hazards
from stowline.domain.voyage import Booking
from tests.builders import booking, deck, hoistable_ship, rectangle, ship, voyage
from tests.planning.support import amended, carried, places, planned, with_booking

SHIP = ship()
PAINT = {"class": "3", "un_number": "1263"}


def approved(sailing, result, index=0, **instructions):
    leg = result.legs[index]
    approval = leg.model_dump(include={"placements", "panels", "walkways", "to"}) | {
        "call": leg.from_,
        "plan_version": 3,
        "by": "Mate",
        "time": "2027-03-01T17:00:00+01:00",
        "weight": sum(use.weight for use in leg.decks),
        "dangerous_goods": {each.id: hazards(each) for each in sailing.bookings},
    }
    return amended(sailing, instructions={"approvals": [approval]} | instructions)


@cache
def trucks(count):
    """With the leg approved, and the plan that says so. The deck takes six."""
    sailing = voyage(booking("T", "truck", count=count))
    first = planned(SHIP, sailing, 300)
    sailing = approved(sailing, first)
    return sailing, planned(SHIP, sailing, 300, previous=first, repair_only=True)


def told(sailing, **instructions):
    return amended(sailing, instructions=sailing.instructions.to_data() | instructions)


@pytest.mark.parametrize("count", [4, 6], ids=["with free floor", "full"])
@pytest.mark.parametrize("how", ["repair", "improvement", "cold", "exact"])
def test_no_fare_changes_an_approved_leg(count, how):
    sailing, before = trucks(count)
    options = {"previous": None if how == "cold" else before, "repair_only": how == "repair", "exact": how == "exact"}
    richer = with_booking(sailing, booking("rich", "truck", revenue=1e6))
    after = planned(SHIP, richer, 300, move_price=0, **options)
    assert (places(after), after.status) == (places(before), "feasible")
    assert after.legs[0].approval.detail == "Approved by Mate at 2027-03-01 16:00 UTC, as plan version 3."
    assert after.left_behind[0].detail.endswith("The leg from A is approved, so its marks do not change for a fare.")


@pytest.mark.parametrize(("count", "removed"), [(4, 0), (6, 1)])
def test_a_contract_moves_no_more_than_it_must_and_what_is_left_is_still_held(count, removed):
    sailing, before = trucks(count)
    sailing = with_booking(sailing, booking("owed", "truck", contracted=True, references=["AB 123"]))
    sailing = with_booking(sailing, booking("rich", "truck", revenue=1e6))
    after = planned(SHIP, sailing, 300, previous=before, repair_only=True)
    approval = after.legs[0].approval
    assert (approval.current, approval.moved, len(approval.removed or [])) == (False, None, removed)
    assert "has lapsed: 1 unit added (AB 123)" in approval.detail
    assert (after.warnings[0].code, after.warnings[0].detail) == ("approval", approval.detail)
    assert places(planned(SHIP, sailing, 300, previous=after, move_price=0)) == places(after)


@pytest.mark.parametrize("repair_only", [True, False])
def test_a_contract_that_cannot_be_carried_moves_nothing(repair_only):
    sailing, before = trucks(6)
    sailing = with_booking(sailing, booking("tall", "truck", height=6, contracted=True))
    after = planned(SHIP, sailing, 300, previous=before, repair_only=repair_only)
    assert (places(after), after.status, after.legs[0].approval.current) == (places(before), "incomplete", True)


def test_a_closure_a_pin_and_a_weight_each_take_only_the_marks_that_they_must():
    sailing, before = trucks(4)
    last = min(before.legs[0].placements, key=lambda at: at.x)
    spill = {
        "id": "oil",
        "deck": "main",
        "drivable": True,
        "outline": rectangle(last.x, last.y, last.x + 1, last.y + 1),
    }
    pin = {"booking": "T", "unit": last.unit, "deck": "main", "x": last.x - 6, "y": last.y}
    heavy = {"units": [{"booking": "T", "unit": last.unit, "weight": 80}]}
    for changed in (told(sailing, closed_areas=[spill]), told(sailing, pins=[pin]), amended(sailing, actuals=heavy)):
        after = planned(SHIP, changed, 300, previous=before, repair_only=True)
        approval = after.legs[0].approval
        assert [unit.key for unit in (approval.moved or []) + (approval.removed or [])] == [last.key]
        assert len(places(before).items() - places(after).items()) == 1


def test_a_weight_within_the_limits_keeps_the_approval_and_is_told():
    sailing, before = trucks(4)
    weighed = amended(sailing, actuals={"units": [{"booking": "T", "unit": 1, "weight": 24.5}]})
    approval = planned(SHIP, weighed, 300, previous=before, repair_only=True).legs[0].approval
    assert (approval.current, approval.heavier_by) == (True, 4.5)
    assert approval.detail.endswith("The cargo is 4.5 t heavier than approved.")


def test_standby_cargo_takes_the_mark_of_a_no_show_and_no_other():
    sailing, before = trucks(4)
    sailing = with_booking(sailing, booking("standby", "truck", count=2))
    sailing = amended(sailing, actuals={"units": [{"booking": "T", "unit": 2, "missed": True}]})
    after = planned(SHIP, sailing, 300, previous=before, repair_only=True)
    assert (set(places(after).values()), carried(after)["standby"]) == (set(places(before).values()), 1)
    assert "1 unit added (standby#1); 1 unit removed (T#2)" in after.legs[0].approval.detail


def test_the_marks_that_were_approved_come_back_if_a_later_plan_had_left_them():
    sailing, before = trucks(6)
    richer = with_booking(sailing, booking("rich", "truck", revenue=5000))
    overtaking = planned(SHIP, amended(richer, instructions=None), 300, previous=before)
    after = planned(SHIP, richer, 300, previous=overtaking, repair_only=True)
    assert (carried(overtaking)["rich"], places(after), after.legs[0].approval.current) == (1, places(before), True)
    assert [unit.booking for unit in after.changes.removed] == ["rich"]


@pytest.mark.parametrize(
    ("rules", "fare"),
    [
        ({}, {"contracted": True, "revenue": 1}),
        ({"continuing_cargo": "relocate"}, {"revenue": 5000}),
        ({"access": "penalty"}, {"revenue": 5000}),
    ],
    ids=["contract", "relocate", "penalty"],
)
def test_a_later_leg_is_still_planned_round_the_approved_cargo(rules, fare):
    cargo = booking("through", "truck", "A", "C", count=2, revenue=300), booking("later", "truck", "B", "C", count=4)
    sailing = voyage(*cargo, calls="ABC", rules=rules)
    before = planned(SHIP, sailing, 300)
    sailing = with_booking(approved(sailing, before), booking("new", "truck", "B", "C", **fare))
    after = planned(SHIP, sailing, 300, previous=before)
    assert (places(after), after.legs[0].approval.current, after.legs[1].approval) == (places(before), True, None)
    assert carried(after) == {"through": 2, "later": 3, "new": 1}


def test_a_quote_promises_a_place_on_an_approved_leg_only_to_a_contract():
    sailing, before = trucks(4)
    asked = (Booking(**booking("asked", "truck", contracted=contracted)) for contracted in (False, True))
    optional, contract = (quote(SHIP, sailing, before, each, work_limit=300) for each in asked)
    assert (optional.fit, contract.fit, contract.displaced) == (0, 1, [])
    assert "is approved" in optional.left_behind[0].detail


def test_panels_are_held_with_the_marks():
    vessel, sailing = hoistable_ship(), voyage(booking(count=22), booking("later", "truck", "B", "C"), calls="ABC")
    before = planned(vessel, sailing, 300)
    after = planned(vessel, with_booking(approved(sailing, before), booking("rich", "truck", revenue=1e5)), 300)
    assert any(before.legs[0].panels.values())
    assert (places(after), after.legs[0].panels) == (places(before), before.legs[0].panels)


def test_new_dangerous_goods_another_ship_and_a_violation_each_end_the_approval():
    sailing, before = trucks(4)
    declared = with_booking(sailing, booking("T", "truck", count=4, dangerous_goods=[PAINT]))
    assert "other dangerous goods in T#1, " in approval_of(declared, 0, before.legs[0]).detail
    loaded = {"loaded": [at.to_data() for at in before.legs[0].placements]}
    weak = planned(ship([deck(max_weight=70)]), amended(sailing, actuals=loaded), 300, previous=before)
    assert weak.legs[0].approval.detail.endswith("has lapsed: the leg is now unsafe (deck_weight).")
    hers = sailing.instructions.approvals[0].to_data() | {"ship": "another"}
    other = planned(SHIP, with_booking(told(sailing, approvals=[hers]), booking("more", "truck")), 300, previous=before)
    assert (carried(other)["more"], "the ship is now tiny" in other.legs[0].approval.detail) == (1, True)


def test_the_checker_faults_a_changed_leg_that_is_shown_as_approved():
    sailing, before = trucks(4)
    forged = before.model_copy(deep=True)
    forged.legs[0].placements[0].facing = {"fore": "aft", "aft": "fore"}[forged.legs[0].placements[0].facing]
    assert "approval" in [fault.code for fault in check(SHIP, sailing, forged)]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.permutations(range(6)), st.lists(st.sampled_from([0, 0.3, -0.45, 0.8]), min_size=6, max_size=6), st.booleans()
)
def test_units_may_exchange_marks_only_at_a_directed_call(order, off, is_directed):
    sailing, before = trucks(6)
    calls = [call.to_data() | ({"work": {"tugs": 2}} if is_directed else {}) for call in sailing.calls]
    marks = before.legs[0].placements
    now = [
        marks[m].model_copy(update={"unit": at.unit, "x": marks[m].x + d})
        for at, m, d in zip(marks, order, off, strict=True)
    ]
    approval = approval_of(amended(sailing, calls=calls), 0, before.legs[0].model_copy(update={"placements": now}))
    astray = {at.key for n, at in enumerate(marks) if off[n] > 0.5 or (order[n] != n and not is_directed)}
    assert (approval.current, {unit.key for unit in approval.moved or []}) == (not astray, astray)
