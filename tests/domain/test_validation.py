import math

import pytest

from stowline.domain import input_limits
from stowline.domain.base import InputError
from stowline.domain.reading import require_consistent
from stowline.stowage.checker import check
from tests.builders import (
    CAR,
    EXAMPLES,
    area,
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
    ship,
    voyage,
)
from tests.stability.barge import FUEL, TABLE


def refusal(build, *args, **fields):
    with pytest.raises(InputError) as error:
        build(*args, **fields)
    return str(error.value)


def call(name, **fields):
    return {"id": name, "port": "SEGOT"} | fields


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"wieght": 2}, "bookings[0].wieght (id 'B1'): unknown field. The nearest known one is 'weight'"),
        ({"customer": "x"}, "Your own data goes in `meta`"),
        ({"weight": math.nan}, "weight (id 'B1'): NaN is not a number"),
        ({"revenue": math.inf}, "infinity is not allowed"),
        ({"length": -4}, "-4 is negative"),
        ({"weight": 0}, "0 must be more than 0"),
        ({"weight": 1500}, "looks like kilograms: give tonnes, 1.5"),
        ({"weight": 900}, "looks like kilograms. Give tonnes: 0.9"),
        ({"length": 460}, "looks like centimetres: give metres, 4.6"),
        ({"width": 180}, "looks like centimetres: give metres, 1.8"),
        ({"length": 4600}, "looks like millimetres: give metres, 4.6"),
        ({"weight": "1,5"}, "is '1,5', and must be a number"),
        ({"weight": True}, "is true, and must be a number"),
        ({"count": 1.5}, "must be a whole number"),
        ({"count": 100_001}, "must be at most 100,000"),
        ({"contracted": "no"}, "must be true or false"),
        ({"id": ""}, "is empty"),
        ({"id": "a\nb"}, "control character"),
        ({"id": "x" * 201}, "201 characters; the limit is 200"),
        ({"category": "cra"}, "category 'cra', which does not exist. Did you mean 'car'?"),
        ({"load": "Z"}, "loads at call 'Z', which does not exist"),
        ({"load": "B", "discharge": "A"}, "discharges at 'A' before it loads at 'B'"),
        ({"load": "B"}, "load and discharge are both 'B'"),
    ],
)
def test_a_bad_booking_is_refused_with_the_item_the_value_and_the_remedy(fields, words):
    assert words in refusal(voyage, booking(**fields))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"bookings": [booking(), booking()]}, "the booking id 'B1' is repeated"),
        ({"categories": [CAR, CAR]}, "the category id 'car' is repeated"),
        ({"calls": "ABA"}, "the call id 'A' is repeated"),
        ({"calls": "A"}, "has 1 entry; the least is 2"),
        ({"calls": [call(str(n)) for n in range(33)]}, "has 33 entries; the limit is 32"),
        ({"calls": [call("A", eta="2027-01-02T10:00", etd="2027-01-02T10:30+01:00"), "B"]}, "is before eta"),
        ({"calls": [call("A", eta="02.01.2027"), "B"]}, "is not a date and time"),
        (
            {"bookings": [booking(name, count=60_000) for name in "ab"]},
            "120,000 units are booked; the limit is 100,000",
        ),
        ({"bookings": [{}] * 20_001}, "the limit is 20,000"),
        ({"rules": {"access": "free"}}, "'free' is not one of 'clear' or 'penalty'"),
        ({"actuals": {"legs": [leg(), leg()]}}, "actuals has 2 legs, but the voyage only 1"),
        ({"actuals": {"loaded": [place("B9")]}}, "booking 'B9', which does not exist"),
        ({"actuals": {"loaded": [place(), place(x=9)]}}, "the unit 'B1#1' is repeated"),
        ({"instructions": {"pins": [place(y=None)]}}, "only one of x and y"),
    ],
)
def test_a_bad_voyage_is_refused_with_its_cause(fields, words):
    assert words in refusal(voyage, booking(), **fields)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"decks": [deck(outline=[[0, 0], [9, 9], [9, 0], [0, 9]])]}, "crosses or touches itself at [4.5, 4.5]"),
        ({"decks": [deck(outline=[[0, 0], [1, 1], [2, 2]])]}, "encloses no area"),
        (
            {"decks": [deck(outline=[[0, 0], [1, 0, 2], [1, 1]])]},
            "outline[1] (id 'main'): has 3 entries; the limit is 2",
        ),
        ({"decks": [deck(outline=[[0, 0]] * 5001)]}, "the limit is 5,000"),
        ({"decks": [deck(length=3000)]}, "looks like centimetres: give metres, 30"),
        ({"decks": [deck(), deck()]}, "the deck id 'main' is repeated"),
        ({"decks": [deck(clear_height=None)]}, "this fixed deck lacks clear_height"),
        ({"decks": [deck(), hoistable_deck(elevation=5)]}, "this hoistable deck cannot have elevation"),
        ({"decks": [deck(), hoistable_deck(above="9")]}, "hangs above deck '9', which does not exist"),
        ({"decks": [deck(), hoistable_deck(above="upper")]}, "which is hoistable too"),
        ({"decks": [deck(), hoistable_deck(levels=[8.0])]}, "leaves at most 4.8 m"),
        ({"decks": [deck(), hoistable_deck(), hoistable_deck("top")]}, "the panel id 'P1' is repeated"),
        ({"decks": [deck(areas=[area("limit", 0, 0, 1, 1)])]}, "limits nothing"),
        ({"decks": [deck(areas=[area("designated", 0, 0, 1, 1)])]}, "needs `for`"),
        ({"ramps": [ramp(to=end("9"))]}, "ramp 'stern' leads nowhere: it ends on deck '9'"),
        ({"ramps": [ramp(to=end(x=50))]}, "leads nowhere: its sill at [50, 0] is 20.0 m outside"),
        ({"ramps": [ramp(from_=end())]}, "The nearest known one is 'from'"),
        ({"lightship": {"weight": 6_400_000, "lcg": 15, "vcg": 4}}, "looks like kilograms: give tonnes, 6400"),
        ({"tanks": [FUEL]}, "tanks cannot be applied without hydrostatics"),
        ({"hydrostatics": TABLE[::-1]}, "List the rows by rising displacement"),
        ({"hydrostatics": [row | {"lcb": -2} for row in TABLE]}, "not from amidships"),
    ],
)
def test_a_bad_ship_is_refused_with_its_cause(fields, words):
    assert words in refusal(ship, **fields)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"ship": "other"}, "is for ship 'other', but the ship given is 'tiny'"),
        ({"calls": [call("A", ramps=["side"]), "B"]}, "call 'A' uses ramp 'side', which does not exist"),
        ({"rules": {"fire": {"decks": ["9"]}}}, "rules.fire.decks names deck '9'"),
        ({"actuals": {"loaded": [place(deck="9")]}}, "on deck '9', which does not exist"),
        ({"instructions": {"closed_ramps": ["bow"]}}, "ramp 'bow', which does not exist"),
        ({"instructions": {"held_panels": {"P1": 3}}}, "panel 'P1' has no level 3"),
    ],
)
def test_a_voyage_names_only_what_its_ship_has(fields, words):
    assert words in refusal(require_consistent, hoistable_ship(), voyage(booking(), **fields))


def test_a_file_with_many_faults_shows_the_first_ten_and_counts_the_rest():
    message = refusal(voyage, *(booking(f"B{n}", weight=-1) for n in range(500)))
    assert (message.count("is negative"), message.splitlines()[-1]) == (10, "  and 490 more")


def test_odd_but_sane_input_is_accepted():
    closed_ring = [[0, -1], [0, 1], [6, 1], [6, -1], [0, -1]]
    hull = ship([deck(outline=closed_ring, max_weight=1e9)], stability={"max_roll_moment": 0})
    tight = booking(side_clearance=0, end_clearance=0, revenue=-5, references=[""])
    sailing = voyage(tight, booking("none", count=0, revenue=0), calls=[call("A"), call("B")])
    assert check(hull, sailing, plan_of(leg(place(x=2.35)))) == []


def test_the_greatest_cargo_list_is_accepted():
    sailing = voyage(*(booking(f"B{n}", count=5) for n in range(input_limits.BOOKINGS)))
    assert sum(entry.count for entry in sailing.bookings) == input_limits.UNITS


@pytest.mark.parametrize(
    "name", sorted(path.name.removesuffix(".voyage.json") for path in EXAMPLES.glob("*.voyage.json"))
)
def test_every_example_fits_its_ship_and_survives_being_written(name):
    hull, sailing = example(name)
    require_consistent(hull, sailing)
    assert (ship(**hull.to_data()), voyage(**sailing.to_data())) == (hull, sailing)
