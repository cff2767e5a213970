"""At a directed call an approval holds the marks, whichever units take them."""

from tests.builders import booking, deck, ramp, ship
from tests.directing.port import directed

LANE = ship([deck(width=3)], [ramp(width=3)])
"""Three trucks, one behind another."""


def approved(port, **fields):
    quay = port(LANE, directed(booking("T", "truck", count=3, **fields), gate=True))
    return quay.tell("plan.approved", plan_version=quay.found.plan.version, by="Mate")


def test_a_call_that_is_worked_out_of_turn_sails_approved(port):
    quay = approved(port, contracted=True)
    marks = quay.places()
    for unit in sorted(marks, key=lambda unit: marks[unit][1]):
        quay.gate(unit).work_all()
        assert (quay.method, quay.found.plan.legs[0].approval.current) in {("assignment", True), ("marks", True)}
    assert quay.places() != marks
    quay.tell("port.departed", loaded="as_reported")
    assert quay.voyages.departure(quay.id, "A").record.approval.current


def test_a_better_fare_gets_only_a_mark_that_is_spare(port):
    quay = approved(port)
    marks = set(quay.places().values())
    quay.gate(("T", 1), ("T", 2), ("T", 3)).book("rich", "truck", revenue=9000)
    quay.solve().gate(("rich", 1))
    assert ("rich", 1) not in quay.places()
    quay.tell("unit.missed", ("T", 2))
    assert (("rich", 1) in quay.places(), set(quay.places().values())) == (True, marks)
    assert quay.found.plan.legs[0].approval.current
    quay.tell("unit.missed", ("T", 3))
    assert "2 units removed (T#2, T#3)" in quay.found.plan.legs[0].approval.detail
