from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import booking, deck, end, ramp, ship, voyage
from tests.planning.support import carried, planned, with_booking

SHIP = ship()


def standby(name, minute, **fields):
    return booking(name, "truck", queued=f"2027-03-01T08:{minute:02}:00Z", **fields)


@settings(max_examples=8)
@given(st.permutations(range(9)), st.integers(0, 5))
def test_the_queue_holds_through_a_cancellation_and_a_new_contract(minutes, firm):
    queue = [standby(f"S{minute}", minute, weight=15 + n) for n, minute in enumerate(minutes)]
    sailing = voyage(booking("firm", "truck", count=firm, contracted=True), *queue)
    plan = planned(SHIP, sailing, 200)
    assert set(carried(plan)) - {"firm"} == {f"S{n}" for n in range(6 - firm)}

    sailing = with_booking(sailing, standby("S0", 0, cancelled=True))
    plan = planned(SHIP, sailing, 200, previous=plan, repair_only=True)
    assert set(carried(plan)) - {"firm"} == {f"S{n}" for n in range(1, 7 - firm)}

    sailing = with_booking(sailing, booking("late", "truck", contracted=True))
    plan = planned(SHIP, sailing, 200, previous=plan, repair_only=True)
    assert set(carried(plan)) - {"firm", "late"} == {f"S{n}" for n in range(1, 6 - firm)}


def test_a_better_fare_goes_before_the_queue():
    plan = planned(SHIP, voyage(standby("early", 0, count=6), standby("rich", 30, revenue=450)), 300)
    assert carried(plan) == {"early": 5, "rich": 1}


def test_one_that_the_ship_cannot_take_does_not_hold_up_the_queue():
    queue = standby("heavy", 0, weight=45), standby("last", 9, count=6), standby("next", 1)
    assert carried(planned(ship(max_cargo_weight=125), voyage(*queue), 600)) == {"next": 1, "last": 5}


def test_a_unit_that_is_too_heavy_for_the_last_ones_deck_changes_places_with_a_third():
    top = deck("top", length=10, width=3, elevation=9, max_pressure=0.9)
    ramps = [ramp(width=3), ramp("upper", to=end("top"), width=3)]
    vessel, cargo = ship([deck(length=10, width=3), top], ramps), [booking("firm", "truck", contracted=True)]
    pins = {"pins": [{"booking": "last", "unit": 1, "deck": "top"}]}
    before = planned(vessel, voyage(*cargo, standby("last", 9), instructions=pins), 200)
    sailing = voyage(*cargo, standby("last", 9), standby("heavy", 0, weight=30))
    after = planned(vessel, sailing, 200, previous=before, repair_only=True)
    assert {at.booking: at.deck for at in after.legs[0].placements} == {"heavy": "main", "firm": "top"}


def test_the_fare_that_a_reason_names_wins_the_place():
    sailing = voyage(booking("T", "truck", count=6), booking("cheap", "truck", revenue=300))
    before = planned(SHIP, sailing, 300)
    assert before.left_behind[0].detail.endswith("At a fare of 410, it would sail in place of T.")
    raised = with_booking(sailing, booking("cheap", "truck", revenue=410))
    assert carried(planned(SHIP, raised, 2000, previous=before)) == {"T": 5, "cheap": 1}


def test_a_reason_names_the_contract_whose_cancellation_would_make_room():
    firm = booking("B17", "truck", count=2, contracted=True), booking("cars", count=12, contracted=True)
    (left,) = planned(SHIP, voyage(*firm, booking("T", "truck", count=3)), 1500).left_behind
    assert (left.reason, left.count) == ("no_space", 3)
    assert left.detail.endswith("2 more fit if B17 is cancelled.")
