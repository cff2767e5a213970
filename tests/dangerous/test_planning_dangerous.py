import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.stowage.api import plan
from stowline.stowage.checker import check
from tests.builders import booking, deck, end, ramp, ship, voyage


def truck(name, kind, **fields):
    return booking(name, "truck", dangerous_goods=[{"class": kind}], **fields)


def planned(hull, sailing):
    found = plan(hull, sailing, work_limit=1000, threads=1)
    assert check(hull, sailing, found) == []
    assert found.solve.units_dropped == 0
    return found


def test_ordinary_cargo_fills_the_gap_between_goods_that_must_be_parted():
    sailing = voyage(
        truck("fuel", "3", contracted=True), truck("oxidiser", "5.1", contracted=True), booking("T", "truck")
    )
    found = planned(ship([deck(width=3)], [ramp(width=3)]), sailing)
    assert [at.booking for at in sorted(found.legs[0].placements, key=lambda at: at.x)][1] == "T"
    assert found.revenue == 1200


@pytest.mark.parametrize(("closed", "units"), [(True, 2), (False, 1)])
def test_open_units_keep_further_apart_than_closed_ones(closed, units):
    # The lane leaves at most 10.3 m between the two bodies.
    sailing = voyage(truck("fuel", "3", closed=closed), truck("oxidiser", "5.1", closed=closed))
    assert len(planned(ship([deck(width=3)], [ramp(width=3)]), sailing).legs[0].placements) == units


def test_goods_that_no_distance_can_part_do_not_sail_together():
    found = planned(ship(), voyage(truck("fuel", "3", contracted=True), truck("waste", "6.2")))
    assert [(left.booking, left.reason) for left in found.left_behind] == [("waste", "dangerous_goods")]


@settings(max_examples=15)
@given(
    st.lists(st.tuples(st.sampled_from(["2.2", "3", "5.1", "6.2", "1.4"]), st.booleans()), min_size=2, max_size=6),
    st.booleans(),
)
def test_any_mix_of_classes_gets_a_sound_plan_that_carries_some(goods, barrier):
    upper = deck("top", 50, elevation=9, weather=True, resists_fire_and_liquid=barrier)
    hull = ship([deck(length=50), upper], [ramp(), ramp("top", end("top"))])
    sailing = voyage(*(truck(f"B{n}", kind, closed=closed) for n, (kind, closed) in enumerate(goods)))
    assert planned(hull, sailing).revenue >= 400
