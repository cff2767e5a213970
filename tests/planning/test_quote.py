import pytest

from stowline import Booking, InputError, quote
from tests.builders import booking, ship, voyage
from tests.planning.support import planned


def ask(sailing, **fields):
    return quote(ship(), sailing, planned(ship(), sailing), Booking(**booking("new", **fields)), work_limit=4000)


def test_a_booking_that_fits_as_it_is_displaces_nothing():
    answer = ask(voyage(booking(count=2)), count=3)
    assert (answer.fit, answer.displaced, answer.least_fare) == (3, [], 0)


def test_the_least_fare_is_that_of_the_cargo_displaced():
    answer = ask(voyage(booking("trucks", "truck", count=6)), category="truck", revenue=1)
    assert (answer.fit, [unit.booking for unit in answer.displaced], answer.least_fare) == (1, ["trucks"], 400)


def test_contracted_cargo_is_never_displaced():
    answer = ask(voyage(booking("trucks", "truck", count=5, contracted=True)), category="truck", count=4)
    assert (answer.asked, answer.fit, answer.displaced, answer.left_behind[0].count) == (4, 1, [], 3)


def test_a_unit_that_cannot_go_has_a_reason_and_no_fare():
    answer = ask(voyage(), category="truck", height=6.4)
    assert (answer.fit, answer.least_fare, answer.left_behind[0].reason) == (0, None, "too_high")


def test_an_unknown_category_is_named():
    with pytest.raises(InputError, match="trukc"):
        ask(voyage(), category="trukc")
