import pytest

from stowline.domain.events import Refusal
from tests.builders import CAR


def row(category="car", load="A", discharge="B", count=2.5, **fields):
    return {"category": category, "load": load, "discharge": discharge, "count": count} | fields


def expected(terminal):
    return [each.to_data() for each in terminal.voyage.expected or []]


def test_an_event_replaces_the_list_and_outranks_the_schedules(terminal):
    terminal.schedule(expected=[row()])
    assert expected(terminal) == [row()]
    terminal.send("demand.expected", expected=[row("truck", revenue=900)], revision=2)
    terminal.schedule(expected=[row()], revision=5)
    assert terminal.send("demand.expected", expected=[], revision=1).outranked
    assert expected(terminal) == [row("truck", revenue=900)]
    assert terminal.store.fleet.revisions(terminal.id).expected == 2


def test_it_waits_for_a_call_and_a_row_is_void_while_the_schedule_lacks_its_category(terminal):
    terminal.schedule(calls="AB")
    assert terminal.send("demand.expected", expected=[row(), row("truck", discharge="C")]).waiting
    terminal.schedule(calls="ABC", revision=2)
    assert len(expected(terminal)) == 2
    terminal.schedule(calls="ABC", categories=[CAR], revision=3)
    assert expected(terminal) == [row()]


def test_a_row_that_runs_against_the_calls_is_refused(terminal):
    terminal.schedule()
    with pytest.raises(Refusal, match="discharges at 'A' before it loads at 'C'"):
        terminal.send("demand.expected", expected=[row(load="C", discharge="A")])
