"""A large batch is read and checked before the write lock is taken, and comes out as it would under the lock."""

import pytest
from hypothesis import given, settings
from sqlalchemy import event as hooks

from stowline.board import cargo_list_routes
from stowline.domain.events import Refusal
from stowline.store import draft
from stowline.store.store import Store
from stowline.voyages import service
from stowline.voyages.intake import Intake
from tests.builders import booking
from tests.services.streams import DATA, FIRST, INSTRUCTIONS, PINS, addressed, streams
from tests.services.terminal import Terminal, event, registered, schedule

MANY = service.LARGE


@pytest.fixture(params=["sqlite", "postgresql"])
def terminal(request, database_url):
    store = Store(database_url if request.param == "sqlite" else request.getfixturevalue("postgres_url"))
    store.database.migrate()
    terminal = Terminal(store)
    terminal.post(registered(), event("voyage.scheduled", schedule()), event("voyage.scheduled", schedule(id="V2")))
    yield terminal
    store.database.close()


def meanwhile(monkeypatch, action):
    """Gives a list that says, for each time that a large batch was worked out, whether that was under the lock."""
    take, locked = Intake.take, []

    def interrupted(self, events):
        take(self, events)
        if sum(map(service._size, events)) >= MANY:
            locked.append(not isinstance(self._connection, draft.Draft))
            if not locked[-1]:
                action(len(locked))

    monkeypatch.setattr(Intake, "take", interrupted)
    return locked


def bookings(terminal):
    return [terminal.event("booking.updated", **booking(f"B{n}"), revision=1) for n in range(MANY)]


def test_another_voyage_takes_events_while_a_batch_or_a_schedule_is_checked(terminal, monkeypatch):
    other = Terminal(terminal.store, "V2")
    locked = meanwhile(monkeypatch, lambda turn: (other.book(f"C{turn}"), turn == 1 and terminal.plan()))
    terminal.send("unit.weighed", booking="B7", unit=1, weight=2.0)
    assert terminal.post(*bookings(terminal)).state_version == terminal.voyage.state_version
    assert (len(terminal.bookings), terminal.actuals.units[0].weight, terminal.waiting()) == (MANY, 2.0, [])
    listed = schedule(*[booking(f"B{n}") for n in range(MANY)], id="V3", ship="new")
    terminal.post(registered(id="new"), event("voyage.scheduled", listed))
    assert len(Terminal(terminal.store, "V3").bookings) == MANY
    assert locked == [False, False]


def test_a_change_to_the_same_voyage_meanwhile_is_not_lost(terminal, monkeypatch):
    locked = meanwhile(monkeypatch, lambda turn: terminal.book(f"B{turn}", revision=2, count=5))
    terminal.post(*bookings(terminal))
    assert locked == [False] * draft.ATTEMPTS + [True]
    assert [terminal.bookings[f"B{n}"].count for n in range(4)] == [1, 5, 5, 1]
    assert terminal.store.fleet.summaries("V1")[0].state_version == 1 + MANY


def test_a_large_batch_with_one_bad_event_takes_no_lock(terminal):
    bad = terminal.event("booking.updated", **booking("bad", load="B", discharge="A"), revision=1)
    hooks.listen(terminal.store.database.engine, "commit", lambda _: pytest.fail("it has written"))
    with pytest.raises(Refusal, match="bad"):
        terminal.post(*bookings(terminal), bad)


@settings(max_examples=settings().max_examples // 2)
@given(streams(DATA + INSTRUCTIONS + PINS))
def test_a_draft_stores_what_a_transaction_would(terminals, stream):
    def outcome(large):
        terminal = terminals()
        events = addressed(terminal, [*stream[:2], ("voyage.scheduled", FIRST, 0, None), *stream[2:]])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(service, "LARGE", large)
            patch.setattr(draft, "MANY_ROWS", 1)
            for start in range(0, len(events), 4):
                terminal.produce(*events[start : start + 4])
        assert "internal" not in {each.code for each in terminal.rejected()}
        return terminal.voyage.model_dump(exclude={"id"}), len(terminal.waiting())

    assert outcome(0) == outcome(MANY)


@pytest.mark.parametrize("terminal", ["sqlite"], indirect=True)
@pytest.mark.parametrize("by", ["booking", "schedule"])
def test_an_upload_keeps_a_change_that_comes_after_the_list_was_read(terminal, http, monkeypatch, by):
    terminal.schedule(booking("B1"), revision=2)
    drained, changes = cargo_list_routes._drained, [by]

    def late(*arguments):
        if changes and changes.pop() == "booking":
            terminal.book("B1", contracted=True)
        elif not terminal.bookings["B1"].contracted:
            terminal.schedule(booking("B1", contracted=True), revision=3)
        return drained(*arguments)

    monkeypatch.setattr(cargo_list_routes, "_drained", late)
    assert http.post("/v1/voyages/V1/cargo-list", content="Booking,Type,From,To,Qty\nB1,car,A,B,3\n").is_success
    assert (terminal.bookings["B1"].count, terminal.bookings["B1"].contracted) == (3, True)
