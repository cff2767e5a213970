"""Times and whole numbers, as other programs write them."""

from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.domain.inputs import UnitLoaded
from stowline.domain.reading import parse
from stowline.domain.ship import Frame
from stowline.domain.voyage import Call


def eta(text):
    return parse(Call, {"id": "A", "port": "FIHEL", "eta": text}, "the call").eta


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2027-03-01 14:00:00+02", "2027-03-01T14:00:00+02:00"),  # PostgreSQL
        ("2027-03-01 14:00:00.1234567 -03:30", "2027-03-01T14:00:00.123456-03:30"),  # SQL Server
        ("2027-03-01 14:00:00 UTC", "2027-03-01T14:00:00+00:00"),  # BigQuery, Ruby
        ("2027-03-01 14:00:00 +0200 EET", "2027-03-01T14:00:00+02:00"),  # Go
        ("2027-03-01T14:00+02:00[Europe/Helsinki]", "2027-03-01T14:00:00+02:00"),  # Java
        ("20270301T140000Z", "2027-03-01T14:00:00+00:00"),
        ("20270301t1400-0500", "2027-03-01T14:00:00-05:00"),
        ("2027-03-01T14:00:00,5Z", "2027-03-01T14:00:00.500000+00:00"),
        ("2027-02-28T24:00Z", "2027-03-01T00:00:00+00:00"),
        ("2016-12-31T23:59:60Z", "2016-12-31T23:59:59.999999+00:00"),
        ("2027-03-01 14:00", "2027-03-01T14:00:00+00:00"),
        ("2027-03-01", "2027-03-01T00:00:00+00:00"),
    ],
)
def test_a_time_is_read_as_its_writer_meant_it(text, meant):
    assert eta(text).isoformat() == meant


@pytest.mark.parametrize(
    "text",
    [
        *(1803909600, "1803909600000", "20270301", "01/03/2027 14:00", "2027-02-30 14:00+02", "9999-12-31T24:00"),
        *("2027-03-01 14:00 CST", "2027-03-01T14:00[Europe/Helsinki]", "2027-03-01 02:00 PM", "2027-03-01T24:30"),
    ],
)
def test_a_time_that_is_impossible_or_could_mean_two_moments_is_refused(text):
    with pytest.raises(InputError, match=r"eta: .*date and time"):
        eta(text)


ZONES = st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters)))
FORMS = ["%Y-%m-%dT%H:%M:%S.%f%z", "%Y%m%dT%H%M%S,%f%z", "%Y-%m-%d %H:%M:%S.%f000 %z"]


@given(st.datetimes(datetime(1900, 1, 1), datetime(3000, 1, 1), timezones=ZONES), st.sampled_from(FORMS))
def test_any_moment_comes_back_from_any_form(moment, form):
    assert eta(moment.strftime(form)).isoformat() == moment.isoformat()


def loaded(**fields):
    return parse(UnitLoaded, {"voyage": "V", "call": "A", "booking": "B", "unit": 1, "plan_version": 1} | fields, "it")


def test_a_whole_number_may_have_a_decimal_point():
    assert (
        loaded(revision=2.0, unit=3.0, plan_version=1e1).to_json()
        == loaded(revision=2, unit=3, plan_version=10).to_json()
    )
    assert parse(Frame, {"number": -4.0, "x": 0}, "it").number == -4


@pytest.mark.parametrize(("revision", "cause"), [(1.5, "whole"), (True, "whole"), ("1", "whole"), (2.0**53, "exact")])
def test_a_revision_that_is_not_exactly_whole_is_refused(revision, cause):
    with pytest.raises(InputError, match=f"revision: .*{cause}"):
        loaded(revision=revision)
