"""Who may take which mark, by how far its ways go astern."""

import pytest

from tests.directing.test_assignment import LANE, trucks


def test_a_unit_takes_only_a_mark_whose_ways_keep_its_max_astern(port):
    """In one lane with one door, the ways to the three marks go 25, 35 and 45 m astern."""
    quay = port(LANE, trucks({}, {}, {"max_astern": 30, "length": 9}, {"contracted": False}))
    quay.tell("unit.missed", ("T0", 1)).gate(("T2", 1), ("T1", 1), ("T3", 1))
    jobs = quay.work_all()
    assert quay.found.plan.solve.method in ("assignment", "marks")
    assert [(job.booking, job.directions is not None) for job in jobs][-1] == ("T2", True)


@pytest.mark.parametrize("movers", [("driver", "tug"), ("tug", "driver")])
def test_an_awkward_mark_of_a_tug_goes_to_another_tug_rather_than_to_an_own_driver(port, movers):
    units = ({"moved_by": who} for who in ("tug", *movers))
    quay = port(LANE, trucks(*units))
    quay.tell("unit.pinned", ("T0", 1), deck="main", x=25, y=0)
    quay.send("unit.unpinned", booking="T0", unit=1, revision=99)
    assert quay.solve().places()["T0", 1] == ("main", 25, 0)
    (job,) = quay.gate(("T1", 1), ("T2", 1)).offer.moves
    assert (quay.method, job.x, job.booking) == ("assignment", 25, f"T{1 + movers.index('tug')}")
