"""What the gate's and the tugs' reports make of a voyage."""

import pytest

from stowline.domain.events import Refusal
from tests.builders import booking, leg, place
from tests.services.terminal import Terminal, registered
from tests.stability.barge import barge, tank

GATED = [{"id": call, "port": "XXXXX", "work": {"tugs": 2, "gate": True}} for call in "ABC"]
MARK = {"deck": "main", "x": 25, "y": 0}
EARLY, LATE = "2027-03-01T10:00:00Z", "2027-03-01T11:00:00Z"


@pytest.fixture
def terminal(terminal):
    terminal.schedule(
        booking(count=3), booking("B2", load="B", discharge="C"), booking("on", discharge="C"), calls=GATED
    )
    return terminal


def keys(units):
    return [(unit.booking, unit.unit) for unit in units or []]


def missed(terminal):
    return [report.key for report in terminal.actuals.units if report.missed]


def test_a_closed_gate_shuts_out_those_that_have_not_come_until_they_are_gated_or_it_opens_again(terminal):
    terminal.report("gated", "A")
    terminal.report("started", "A", "on", **MARK)
    terminal.send("gate.closed", call="A")
    assert (keys(terminal.actuals.yard), missed(terminal)) == ([("B1", 1)], [("B1", 2), ("B1", 3)])
    terminal.report("gated", "A", unit=3)
    assert missed(terminal) == [("B1", 2)]
    terminal.send("gate.closed", call="A", withdrawn=True, revision=2)
    assert missed(terminal) == []


def test_a_gate_shuts_nobody_out_at_a_call_that_does_not_use_it(terminal):
    terminal.schedule(booking(), calls="ABC", revision=2)
    terminal.send("gate.closed", call="A")
    assert missed(terminal) == []


def test_the_yard_of_a_later_call_fills_before_the_ship_is_there(terminal):
    assert terminal.report("gated", "B", "B2").waiting == []
    assert keys(terminal.actuals.yard) == [("B2", 1)]


def test_a_unit_that_was_given_up_and_then_comes_is_no_longer_missed(terminal):
    terminal.send("unit.missed", booking="B1", unit=1, at=EARLY)
    terminal.report("gated", "A", at=LATE)
    assert (missed(terminal), keys(terminal.actuals.yard)) == ([], [("B1", 1)])


@pytest.mark.parametrize(("weighed_at", "weight"), [(EARLY, 2.0), (LATE, 1.8), (None, 1.8)])
def test_of_a_weighing_and_the_gates_weight_the_later_counts(terminal, weighed_at, weight):
    terminal.report("gated", "A", weight=2.0, at="2027-03-01T10:30:00Z")
    terminal.send("unit.weighed", booking="B1", unit=1, weight=1.8, at=weighed_at)
    assert [report.weight for report in terminal.actuals.units] == [weight]


def test_a_job_is_under_way_until_it_is_reported_done_and_again_if_that_is_withdrawn(terminal):
    terminal.report("started", "A", by="tug 1", **MARK)
    assert [(job.by, job.mark.x) for job in terminal.actuals.started] == [("tug 1", 25)]
    terminal.report("loaded", "A", **MARK)
    assert terminal.actuals.started is None
    terminal.report("loaded", "A", withdrawn=True, revision=2)
    assert keys(terminal.actuals.started) == [("B1", 1)]
    terminal.report("started", "A", withdrawn=True, revision=2)
    assert terminal.voyage.actuals is None


def test_of_two_starts_for_one_mark_the_first_stands_whichever_arrives_first(terminal):
    terminal.report("started", "A", unit=2, at=LATE, **MARK)
    terminal.report("started", "A", unit=3, at=EARLY, **MARK)
    assert keys(terminal.actuals.started) == [("B1", 3)]
    assert "its mark is taken by B1#3" in terminal.waiting()[0]


def test_a_report_about_an_unknown_unit_waits_for_its_booking(terminal):
    assert len(terminal.report("gated", "A", "new").waiting) == 1
    terminal.book("new")
    assert (terminal.waiting(), keys(terminal.actuals.yard)) == ([], [("new", 1)])


@pytest.mark.parametrize(
    ("what", "call", "name", "fields", "words"),
    [
        ("gated", "B", "B1", {}, "is booked to load at 'A'"),
        ("gated", "A", "B1", {"weight": 1500}, "looks like kilograms"),
        ("started", "A", "B1", {}, "its start needs a mark"),
        ("started", "A", "B1", {"deck": "main"}, "mark lacks x, y"),
        ("started", "A", "B1", MARK | {"x": 999}, "is not on deck 'main'"),
        ("started", "A", "B2", MARK, "loads only at 'B'"),
        ("started", "B", "B1", MARK, "its start takes no mark"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused_with_its_cause(terminal, what, call, name, fields, words):
    with pytest.raises(Refusal, match=words):
        terminal.report(what, call, name, **fields)


def test_a_load_that_was_started_and_never_reported_is_not_taken_as_aboard_in_silence(terminal):
    terminal.report("started", "A", **MARK)
    terminal.send("port.departed", call="A", loaded="as_reported")
    assert terminal.aboard() == [[]]
    assert "the ship left without a report of it" in terminal.warnings()[0]


def test_a_unit_that_the_plan_shifts_is_not_landed_by_its_discharge(terminal):
    through = place("on", 25)
    terminal.plan(leg(through), leg(through, shifted=[{"booking": "on", "unit": 1}]))
    terminal.send("port.departed", call="A", plan_version=1)
    terminal.report("discharged", "B", "on")
    assert (keys(terminal.actuals.discharged), terminal.actuals.units) == ([("on", 1)], [])
    terminal.report("loaded", "B", "on", revision=2, **MARK)
    assert keys(terminal.actuals.returned) == [("on", 1)]


def test_a_voyage_in_the_middle_of_a_call_can_be_sent_as_a_schedule(terminal):
    terminal.plan(
        leg(place("on", 25), place(), place(x=10, unit=2)), leg(place("on", 25), shifted=[{"booking": "on", "unit": 1}])
    )
    terminal.send("port.departed", call="A", plan_version=1)
    terminal.report("discharged", "B")
    terminal.report("discharged", "B", "on")
    terminal.report("started", "B", unit=2, by="tug 1")
    terminal.report("gated", "B", "B2")
    terminal.send("gate.closed", call="B")
    copy = Terminal(terminal.store, terminal.id + " again")
    copy.send("voyage.scheduled", **terminal.voyage.to_data())
    assert copy.actuals == terminal.actuals


@pytest.mark.parametrize(("named", "left"), [({"tonnes": {"port": 0}}, {"starboard": 7}), ({}, {})])
def test_a_sounding_is_withdrawn_for_the_tanks_named_or_else_for_all(terminal, named, left):
    terminal.post(registered(barge(tank("port"), tank("starboard"), id=terminal.id)))
    terminal.schedule(calls="AB", ship=terminal.id, revision=2)
    terminal.send("tanks.sounded", call="A", tonnes={"port": 5, "starboard": 7})
    terminal.send("tanks.sounded", call="A", withdrawn=True, revision=2, **named)
    assert terminal.voyage.sounded(0) == left


def test_a_report_that_overtakes_the_change_of_its_booking_is_taken_after_all(terminal):
    terminal.schedule(booking("B1", "car", "B", "C"))
    terminal.produce(terminal.event("unit.gated", call="A", booking="B1", unit=1))
    assert [each.code for each in terminal.rejected()] == ["inconsistent"]
    terminal.book("B1", "car", "A", "C")
    assert [unit.key for unit in terminal.actuals.yard] == [("B1", 1)]
