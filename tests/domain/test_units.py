import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.stowage.checker import check
from tests.builders import TRUCK, booking, leg, place, plan_of, ship, voyage


@given(st.floats(5, 100), st.sampled_from(["booked", "weighed"]))
def test_a_categorys_pressure_grows_with_the_units_weight(weight, how):
    fields = {"categories": [TRUCK | {"pressure": 1}]}
    if how == "weighed":
        fields["actuals"] = {"units": [{"booking": "T", "unit": 1, "weight": weight}]}
    sailing = voyage(booking("T", "truck", weight=weight if how == "booked" else None), **fields)
    assert [fault.code for fault in check(ship(), sailing, plan_of(leg(place("T", 15))))] == ["pressure"] * (
        weight > 60 + 1e-6
    )


def test_a_bookings_own_pressure_is_for_its_own_weight():
    sailing = voyage(booking("T", "truck", weight=60, pressure=1), categories=[TRUCK | {"pressure": 2}])
    assert sailing.cargo()["T"].pressure == 1


def test_an_axle_lies_within_its_unit():
    with pytest.raises(InputError, match=r"axle is 12 m, and the unit only 9\.7 m long"):
        voyage(categories=[TRUCK | {"axle": 12}])
    with pytest.raises(InputError, match="booking 'T': axle is 8 m"):
        voyage(booking("T", "truck", length=7, axle=8))
    assert voyage(booking("T", "truck", length=5), categories=[TRUCK | {"axle": 6}]).cargo()["T"].axle == 5


@pytest.mark.parametrize(("second", "words"), [({"number": 0, "x": 9}, "number"), ({"number": 9, "x": -1}, "x")])
def test_frames_rise(second, words):
    with pytest.raises(InputError, match=f"by rising {words}"):
        ship(frames=[{"number": 0, "x": 0}, second])


def test_cargo_follows_every_change_to_a_voyage_that_was_asked_before():
    sailing = voyage(booking("T", "truck", tags=["a"]), booking("U", "truck"), calls="ABC")
    (first, _), truck = sailing.bookings, sailing.categories[1]
    for change in (
        lambda: setattr(first, "weight", 7),
        lambda: first.tags.append("b"),
        lambda: setattr(first, "discharge", "C"),
        lambda: setattr(truck, "length", 8),
        lambda: truck.tags.append("c"),
        lambda: setattr(sailing.rules, "weight_margin", 5),
        lambda: sailing.calls.insert(0, sailing.calls[0].model_copy(update={"id": "Z"})),
    ):
        before = sailing.cargo()
        change()
        assert before != sailing.cargo() == sailing.model_validate(sailing.to_data()).cargo()
