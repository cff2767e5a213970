"""Cargo that rides from one voyage into the ship's next."""

import pytest

from stowline.stowage.api import plan, work_lists
from stowline.stowage.checker import check
from tests.builders import booking, deck, leg, place, ramp, ship
from tests.services.terminal import Terminal, registered

RIDER = booking(
    "R", discharge="C", count=2, contracted=True, references=["AB 1", "CD 2"], onward={"voyage": "V2", "call": "A"}
)
MARKS = [place("R", 27.5, 2, facing="aft"), place("R", 27.5, 0, unit=2)]


@pytest.fixture
def voyages(terminal):
    """V1 sails A, B, C, and V2 goes on from there to A and B."""
    following = Terminal(terminal.store, "V2")
    terminal.schedule(RIDER, calls="ABC")
    terminal.plan(leg(*MARKS), leg(*MARKS), leg(*MARKS))
    following.schedule(calls="CAB", categories=[])
    return terminal, following


def aboard(terminal):
    return [(at.key, at.x, at.y, at.facing) for at in terminal.actuals.loaded]


def test_its_space_is_kept_on_the_next_voyage_and_then_its_place(voyages):
    first, following = voyages
    carried = following.bookings["V1/R"]
    assert (carried.load, carried.discharge, carried.count, carried.contracted, carried.revenue) == (
        "C",
        "A",
        2,
        True,
        0,
    )
    assert aboard(following) == []
    first.send("unit.weighed", reference="AB 1", weight=2.0)
    first.send("unit.missed", reference="CD 2")
    first.send("port.departed", call="A", plan_version=1)
    assert aboard(following) == [(("V1/R", 1), 27.5, 2, "aft")]
    assert (following.bookings["V1/R"].count, following.actuals.units[0].weight) == (1, 2.0)
    first.send("port.arrived", call="C")
    summary = first.store.fleet.summaries("V1")[0]
    assert (summary.finished, [call.id for call in summary.calls]) == (True, ["A", "B", "C"])
    following.send("port.departed", call="C", loaded="as_reported")
    assert (following.aboard(), following.waiting(), following.warnings()) == ([["V1/R#1"]], [], [])


@pytest.mark.parametrize("where", [0, 1], ids=["on its own voyage", "on the next"])
def test_a_unit_that_leaves_early_does_not_ride_on(voyages, where):
    voyages[0].send("port.arrived", call="C")
    voyages[where].send("unit.discharged", reference="ab1", call="C")
    assert [at.key for at in voyages[1].actuals.loaded] == [("V1/R", 2)]


def test_a_booking_that_no_longer_rides_leaves_the_next_voyage_unless_it_has_sailed_on_it(voyages):
    first, following = voyages
    first.book("R", discharge="C")
    assert (following.bookings, [call.id for call in first.voyage.calls]) == ({}, ["A", "B", "C"])
    first.send("booking.updated", **RIDER, revision=2)
    following.plan(leg(place("V1/R")))
    following.send("port.departed", call="C", plan_version=1)
    first.send("booking.cancelled", id="R", revision=3)
    assert (following.aboard(), following.bookings["V1/R"].cancelled) == ([["V1/R#1"]], True)


def test_the_news_waits_for_a_voyage_that_is_not_scheduled_yet(terminal):
    following = Terminal(terminal.store, "V2")
    terminal.schedule(RIDER, calls="ABC")
    for unit, mark in enumerate(MARKS, 1):
        terminal.send("unit.loaded", **mark | {"call": "A", "unit": unit})
    assert following.waiting() == ["waits for the voyage 'V2'."]
    following.schedule(calls="CXB")
    assert (len(aboard(following)), following.bookings["V1/R"].discharge) == (2, "B")
    assert "rides on to 'A', which is not a later call" in following.warnings()[0]


def test_cargo_does_not_ride_onto_another_ship_or_from_a_call_before_the_last(voyages):
    first, following = voyages
    first.post(registered(ship(id="other")))
    following.schedule(calls="CAB", ship="other", revision=2)
    assert (following.bookings, following.waiting()) == (
        {},
        ["booking 'V1/R' rides on ship 'tiny', but this is 'other'."],
    )
    first.send("booking.updated", **RIDER | {"discharge": "B"}, revision=1)
    assert first.warnings()[0].startswith("Booking 'R' goes ashore at 'B'")


def test_either_voyage_can_be_sent_back_as_the_service_gave_it(voyages):
    voyages[0].send("port.departed", call="A", plan_version=1)
    for terminal in voyages:
        before = terminal.voyage
        terminal.send("voyage.scheduled", **before.to_data(), revision=2)
        assert terminal.voyage == before
    voyages[0].send("booking.updated", **voyages[0].bookings["R"].to_data(), revision=1)
    assert (voyages[0].waiting(), len(aboard(voyages[1]))) == ([], 2)


def test_it_is_stowed_behind_the_cargo_for_the_last_call_and_stays_in_its_place(terminal):
    terminal.post(registered(ship([deck(length=10.5, width=2.2)], [ramp(width=2.2)]), revision=2))
    following = Terminal(terminal.store, "V2")
    terminal.schedule(RIDER | {"count": 1}, booking("local", discharge="C"), calls="ABC")
    following.schedule(booking("new", load="C", discharge="A", count=2), calls="CAB")
    state = terminal.state
    first = plan(state.ship, state.voyage, work_limit=200, threads=1)
    (last_call,) = (work for work in work_lists(state.ship, state.voyage, first) if work.call == "C")
    assert [move.booking for move in last_call.discharge.moves] == ["local"]
    terminal.publish(first)
    terminal.send("port.arrived", call="C")
    state = following.state
    second = plan(state.ship, state.voyage, work_limit=200, threads=1)
    before, after = ({at.booking: at.x for at in each.legs[0].placements} for each in (first, second))
    assert (after["V1/R"], "new" in after, check(state.ship, state.voyage, second)) == (before["R"], True, [])
