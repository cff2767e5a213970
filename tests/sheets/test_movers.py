"""Who moves a unit, and how far it may go astern."""

import pytest

from stowline.sheets.export import to_csv
from stowline.sheets.lists import booking_table
from stowline.sheets.words.vocabulary import load
from tests.sheets.writing import CATEGORIES, booked, reading, refusal, sailing, trailers

TOWED = sailing(categories=[CATEGORIES[0] | {"tug_room": 3}])


def movers(file, against=TOWED):
    return [one.get("moved_by") for one in booked(file, against).values()]


@pytest.mark.parametrize("language", load("headers"))
def test_each_language_has_its_headers_and_its_words(language):
    terms = load("headers")[language]
    with_driver, without = terms["accompanied"].split(", "), terms["unaccompanied"].split(", ")
    for header in with_driver:
        assert movers(trailers(header, "yes", "no", "")) == ["driver", "tug", None], header
    for header in without:
        assert movers(trailers(header, "yes", "no", "")) == ["tug", "driver", None], header
    for header in terms["mover"].split(", "):
        found = movers(trailers(header, *with_driver, *without))
        assert found == ["driver"] * len(with_driver) + ["tug"] * len(without), header
    for header in terms["astern"].split(", "):
        assert booked(trailers(f"Max {header} (m)", "12")) == {"T1": {"max_astern": 12}}, header


@pytest.mark.parametrize(
    ("columns", "rows", "expected"),
    [
        ("Begleitet", ("ja", "nein", "x"), ["driver", "tug", "driver"]),
        ("Accompanied / Unaccompanied", ("A", "U", "Unacc."), ["driver", "tug", "tug"]),
        ("Accompanied (Y/N);Tug room", ("N;0", "N;2", "TRUE;"), ["stevedore", "tug", "driver"]),
        ("moved_by", ("Driver", "tugmaster", "stevedore"), ["driver", "tug", "stevedore"]),
        ("Moved by;Accompanied", ("stevedore;no", ";no"), ["stevedore", "tug"]),
        ("Driver;Drivers", ("A. Smith;2",), [None]),
    ],
)
def test_the_usual_forms(columns, rows, expected):
    assert movers(trailers(columns, *rows)) == expected


def test_an_unaccompanied_unit_without_tug_room_is_moved_by_a_stevedore():
    assert movers(trailers("Unaccompanied", "yes"), sailing()) == ["stevedore"]


@pytest.mark.parametrize(
    ("columns", "row", "cause"),
    [
        ("Moved by", "yes", "Write driver, tug or stevedore"),
        ("Accompanied", "perhaps", "neither yes nor no"),
        ("Moved by;Accompanied", "tug;yes", "contradicts"),
        ("Max astern", "-3", "astern"),
    ],
)
def test_what_is_unclear_is_refused(columns, row, cause):
    assert cause in refusal(trailers(columns, row))


def test_an_exported_list_reads_back_with_a_limit_of_nothing():
    before = sailing({"id": "K", "moved_by": "driver", "max_astern": 0})
    (after,) = reading(to_csv(booking_table(before))).bookings
    assert (after.moved_by, after.max_astern) == ("driver", 0)
