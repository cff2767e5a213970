import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.segregation_tables import CLASSES
from stowline.stowage.checker import assess
from tests.builders import booking, deck, leg, place, plan_of, ship, voyage
from tests.planning.support import carried, planned, reasons
from tests.stability.barge import barge

OPEN = ship([deck(weather=True)])
FERRY = barge(passengers={"lcg": 25, "vcg": 8})


def unit(*goods, id="D", calls="AB", **fields):
    entries = [{"class": kind, "un_number": number, "subsidiary": more} for kind, number, *more in goods]
    return booking(id, "car", *calls, dangerous_goods=entries, **fields)


def with_passengers(*counts):
    calls = [{"id": id, "port": id, "departure": {"passengers": n}} for id, n in zip("ABC", counts, strict=False)]
    return [*calls, "ABC"[len(counts)]]


FORBIDDEN = [
    (ship(passenger_ship=True), "AB", [("1.4G", "0336")], "on a passenger ship"),
    (ship(passenger_ship=True), "AB", [("1.4", "0012")], "only 1.4S"),
    (FERRY, with_passengers(13), [("1.1D", "0081")], "13 sail from A to B"),
    (OPEN, "AB", [("3", "1203"), ("5.1", "1942")], "separated from class 5.1 (UN 1942)"),
    (OPEN, "AB", [("2.2", None), ("3", None)], "may not share a unit"),
    (OPEN, "AB", [("9", "UN 0335")], "UN 0335 is declared as class 9"),
    (OPEN, "AB", [("4.1", "335")], "below 1000"),
    (ship(), "AB", [("5.2", "3105")], "only on a weather deck"),
    (ship(), "AB", [("2.3", "1053", "2.1")], "class 2.3 with the subsidiary hazard 2.1 may go only on a weather deck"),
    (ship(), "AB", [("4.3", "1183", "3", "8")], "class 4.3 with the subsidiary hazard 3"),
]


@pytest.mark.parametrize(("hull", "calls", "goods", "words"), FORBIDDEN)
@pytest.mark.parametrize("pinned", [False, True])
def test_forbidden_goods_stay_ashore_with_the_rule(hull, calls, goods, words, pinned):
    told = {"pins": [place("D", 12)] * pinned}
    found = planned(hull, voyage(unit(*goods, contracted=True), booking(), calls=calls, instructions=told), 300)
    assert (found.status, reasons(found), carried(found)) == ("incomplete", {"D": "dangerous_goods"}, {"B1": 1})
    assert words in found.left_behind[0].detail


@pytest.mark.parametrize(("hull", "calls", "goods", "words"), FORBIDDEN)
def test_forbidden_goods_that_are_aboard_make_the_plan_unsafe(hull, calls, goods, words):
    found = planned(hull, voyage(unit(*goods), calls=calls, actuals={"loaded": [place("D", 12)]}), 300)
    assert (found.status, [violation.code for violation in found.violations]) == ("unsafe", ["dangerous_goods"])
    assert words in found.violations[0].detail


@pytest.mark.parametrize(
    ("hull", "calls", "goods"),
    [
        (ship(passenger_ship=True), "AB", [("1.4S", "0012"), ("1.4S", "0014")]),
        (FERRY, with_passengers(12), [("1.1D", "0081")]),
        (OPEN, "AB", [("5.2", "3105")]),
        (OPEN, "AB", [("5.1", "2014", "8")]),
        (OPEN, "AB", [("5.1", "2014", "8"), ("5.1", "UN2014", "8")]),
        (OPEN, "AB", [("3", "1203"), ("8", "1789")]),
    ],
)
def test_goods_just_within_the_rules_are_carried(hull, calls, goods):
    assert carried(planned(hull, voyage(unit(*goods), calls=calls), 300)) == {"D": 1}


def test_explosives_sail_only_on_the_legs_without_passengers():
    booked = [unit(("1.1D", "0081"), id=calls, calls=calls) for calls in ("AB", "BC", "AC")]
    assert carried(planned(FERRY, voyage(*booked, calls=with_passengers(0, 300)), 300)) == {"AB": 1}


def test_two_loads_of_1_4s_share_a_hold_and_other_explosives_do_not():
    for other, count in (("1.4S", 2), ("1.4G", 1)):
        sailing = voyage(unit(("1.4S", "0012")), unit((other, "0014"), id="E"))
        assert carried(planned(ship(), sailing, 300)).total() == count


@given(st.sampled_from([*CLASSES, "1.4S"]), st.integers(1, 3600), st.integers(0, 30), st.booleans())
def test_the_checker_faults_a_substance_exactly_when_a_rule_forbids_it(kind, number, passengers, weather):
    hull = FERRY.model_copy(update={"decks": [FERRY.decks[0].model_copy(update={"weather": weather})]})
    sailing = voyage(unit((kind, f"{number:04}")), calls=with_passengers(passengers))
    explosive = kind[0] == "1"
    forbidden = (
        (explosive and kind != "1.4S" and passengers > 12)
        or (number < 1000 and not explosive)
        or (kind == "5.2" and not weather)
    )
    faults = assess(hull, sailing, plan_of(leg(place("D", 25)))).faults
    assert {(fault.code, fault.booking) for fault in faults} == ({("dangerous_goods", "D")} if forbidden else set())


def liner(weather):
    data = FERRY.to_data()
    data["decks"][0]["weather"] = weather
    return type(FERRY).model_validate(data)


@pytest.mark.parametrize(
    ("passengers", "on_deck", "under_deck"), [(25, "ABCDE", "ABE"), (26, "ABC", "A")], ids=["cargo ship", "passengers"]
)
@pytest.mark.parametrize("weather", [True, False])
def test_a_stowage_category_says_on_which_decks_and_with_how_many_passengers(passengers, on_deck, under_deck, weather):
    goods = {name: [{"class": "9", "stowage_category": name}] for name in "ABCDE"}
    bookings = [booking(name, discharge="C", dangerous_goods=entries) for name, entries in goods.items()]
    sailing, allowed = voyage(*bookings, calls=with_passengers(0, passengers)), on_deck if weather else under_deck
    found = planned(liner(weather), sailing, 200)
    assert "".join(sorted(carried(found))) == allowed
    assert all(left.reason == "dangerous_goods" and "stowage category" in left.detail for left in found.left_behind)
    everything = leg(*(place(name, 5 + 6 * n) for n, name in enumerate("ABCDE")))
    faults = assess(liner(weather), sailing, plan_of(everything, everything)).faults
    assert {fault.booking for fault in faults if fault.code == "dangerous_goods"} == set("ABCDE") - set(allowed)


@pytest.mark.parametrize(
    ("goods", "passengers", "warned"),
    [
        ({"class": "2.3"}, 26, True),
        ({"class": "5.2"}, 26, True),
        ({"class": "2.3"}, 25, False),
        ({"class": "2.3", "stowage_category": "B"}, 26, False),
        ({"class": "3"}, 26, False),
    ],
)
def test_goods_that_are_often_forbidden_among_passengers_are_warned_of_without_a_category(goods, passengers, warned):
    sailing = voyage(booking(dangerous_goods=[goods]), calls=with_passengers(passengers))
    warnings = assess(liner(True), sailing, plan_of(leg(place(x=20)))).warnings
    assert ("dangerous_goods" in [warning.code for warning in warnings]) == warned
