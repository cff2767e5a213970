import pytest

from stowline.domain.voyage import Pin
from stowline.stowage.checker.pins import refusal
from tests.builders import area, booking, deck, hoistable_ship, leg, place, ramp, ship, voyage

BOOKINGS = booking("B1", count=2), booking("T", "truck"), booking("gone", cancelled=True)
LANE = ship([deck(width=2)], [ramp(width=2)])


def refused(hull, pin, **fields):
    return refusal(hull, voyage(*BOOKINGS, **fields), Pin(**pin))


def to_deck(name, deck="main"):
    return {"booking": name, "unit": 1, "deck": deck}


@pytest.mark.parametrize(
    ("hull", "pin"),
    [
        (ship(), place(x=27.5, y=2)),
        (ship(), to_deck("T")),
        (LANE, to_deck("B1")),
        (ship([deck(lanes=[{"y": 1.2, "width": 3}])]), to_deck("T")),
        (ship([deck(areas=[area("keep_clear", 0, -3, 20, 3)])]), to_deck("T")),
        (hoistable_ship((2.0, 4.0)), place(x=25, deck="upper")),
        (hoistable_ship(), to_deck("B1", "upper")),
        (ship(stability={"max_roll_moment": 1}), place("T", 20, 1.5)),
    ],
)
def test_a_pin_that_some_plan_can_obey_is_accepted(hull, pin):
    assert refused(hull, pin) is None


@pytest.mark.parametrize(
    ("hull", "pin", "words"),
    [
        (ship(), place("B9"), "booking 'B9', which does not exist"),
        (ship(), place(deck="mian"), "Did you mean 'main'?"),
        (ship(), place(unit=3), "the booking has 2 units"),
        (ship(), place("gone"), "cancelled"),
        (ship(), place(x=29), "not inside its deck"),
        (ship(), place(x=10, heading=45), "the limit is 30"),
        (ship([deck(areas=[area("obstacle", 10, -1, 11, 1)])]), place(x=10), "an obstacle"),
        (ship([deck(clear_height=3)]), to_deck("T"), "needs 4.10 m of height, and the deck head leaves 3.00 m"),
        (ship([deck(max_weight=15)]), to_deck("T"), "the limit is 15 t"),
        (ship(ramps=[ramp(max_weight=10)]), place("T", 20), "has no way from the quay"),
        (LANE, to_deck("T"), "no free place for a slot of 10 by 3 m"),
        (hoistable_ship(), to_deck("T", "upper"), "needs 4.10 m of height"),
    ],
)
def test_an_impossible_pin_is_refused_with_its_cause(hull, pin, words):
    assert words in refused(hull, pin)


def test_a_pin_yields_to_cargo_aboard():
    actuals = {"loaded": [place(x=10)]}
    assert "has been loaded already" in refused(LANE, place(x=20), actuals=actuals)
    assert "overlaps B1#1" in refused(LANE, place(x=8, unit=2), actuals=actuals)
    assert "has no way" in refused(LANE, place(x=20, unit=2), actuals=actuals)
    assert refused(LANE, to_deck("B1") | {"unit": 2}, actuals=actuals) is None
    assert "the ship has left" in refused(LANE, place(), actuals={"legs": [leg()]})


def test_a_pin_yields_to_other_instructions_but_replaces_its_own():
    told = {"pins": [place(x=10)], "held_panels": {"P2": 2.0, "P1": None}}
    assert refused(hoistable_ship(), place(x=11), instructions=told) is None
    assert "overlaps B1#1" in refused(hoistable_ship(), place(x=11, unit=2), instructions=told)
    assert "panel P2 leaves 2.00 m" in refused(hoistable_ship(), place("T", 25), instructions=told)
    assert "not on panels that are lowered" in refused(hoistable_ship(), place(x=15, deck="upper"), instructions=told)


@pytest.mark.parametrize(("access", "accepted"), [("clear", False), ("penalty", True)])
def test_a_pin_may_box_in_another_only_if_cargo_may_be_shifted(access, accepted):
    bookings = booking("leaves"), booking("stays", "car", "A", "C")
    sailing = voyage(*bookings, calls="ABC", rules={"access": access}, instructions={"pins": [place("leaves", 20)]})
    assert (refusal(LANE, sailing, Pin(**place("stays", 5))) is None) == accepted
