"""The kernel's arrays have fixed lengths. No booking may stop a voyage's planning by passing one."""

from itertools import combinations

import pytest

from stowline import InputError, plan
from stowline.domain import segregation
from stowline.stowage.problem import pose
from stowline.stowage.search.encoding.arrays import encode
from stowline.stowage.search.encoding.constraints import separations
from stowline.stowage.search.kernel import records
from stowline.stowage.search.params import Parameters
from tests.builders import area, booking, deck, end, ramp, ship, voyage
from tests.planning.support import carried, planned

CLASSES = ["1.4S", "2.1", "2.2", "2.3", "3", "4.1", "4.2", "4.3", "5.1", "6.1", "8", "9"]


def mixes():
    found = [mix for size in (1, 2) for mix in combinations(CLASSES, size)]
    return [
        booking(f"D{n}{closed}", dangerous_goods=[{"class": name} for name in mix], closed=closed)
        for n, mix in enumerate(found)
        for closed in (True, False)
    ]


def test_a_voyage_may_have_hundreds_of_mixes_of_dangerous_goods():
    result = planned(ship([deck(length=120, width=12, weather=True)]), voyage(*mixes(), booking(contracted=True)), 500)
    assert carried(result)["B1"] == 1
    assert len(carried(result)) > 20


def test_the_kernels_table_of_separations_is_the_rules_own():
    encoding = encode(pose(ship(), voyage(*mixes()[::3])), Parameters())
    table, bookings = separations(encoding), [cargo.booking for cargo in encoding.sorting.hazards]
    for (h, one), (g, other) in combinations(enumerate(bookings, 1), 2):
        level = segregation.level(one, other)
        assert table[h, g] == table[g, h] == (level and 3 * level + (not one.closed) + (not other.closed))


def low_beams(count):
    beams = [area("limit", 25, -3 + n / 20, 26, -2.95 + n / 20, clear_height=2 + n / 50) for n in range(count)]
    heights = [booking(f"H{n}", height=1.91 + n / 50, revenue=200 - n) for n in range(count)]
    return ship([deck(areas=beams)]), heights


def test_a_voyage_may_have_a_hundred_groups_of_heights():
    vessel, heights = low_beams(100)
    assert len(carried(planned(vessel, voyage(*heights), 300))) >= 12


@pytest.mark.parametrize(("capacity", "most"), [("VEHICLES", 3), ("KINDS", 4)])
def test_what_is_beyond_a_capacity_stays_ashore_with_the_reason_and_contracts_come_first(monkeypatch, capacity, most):
    monkeypatch.setattr(records, capacity, most)
    vessel, heights = low_beams(5)
    result = planned(vessel, voyage(*heights[:4], heights[4] | {"contracted": True}), 300)
    assert set(carried(result)) == {"H0", "H1", "H4"}
    assert [left.booking for left in result.left_behind if "the planner takes 3" in left.detail] == ["H2", "H3"]


def test_ramps_beyond_the_kernels_are_refused_and_not_dropped():
    doors = [ramp(), ramp("side", end("top"))]
    inside = [ramp(f"R{n}", end("top", 20, facing="aft"), end("main", 25)) for n in range(40)]
    calls = [{"id": name, "port": f"XX{name * 3}", "ramps": [own]} for name, own in (("A", "stern"), ("B", "side"))]
    vessel = ship([deck(), deck("top", elevation=9)], doors + inside)
    with pytest.raises(InputError, match="uses 82 ramps, and the planner takes 60"):
        plan(vessel, voyage(booking(), calls=calls), work_limit=1)
