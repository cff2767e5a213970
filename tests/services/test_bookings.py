import base64
from itertools import permutations

import pytest

from stowline.domain import input_limits
from stowline.domain.events import Refusal
from stowline.voyages import update
from tests.builders import CAR, booking, ship
from tests.services.terminal import Terminal, registered, schedule

EARLY, LATE = "2026-05-01T11:00:00+02:00", "2026-05-01T10:00:00Z"


def updated(terminal, revision, at=None, event_id=None, **fields):
    return terminal.event("booking.updated", at, event_id, **booking(**fields), revision=revision)


def cancelled(terminal, revision, at=None, event_id=None):
    return terminal.event("booking.cancelled", at, event_id, id="B1", revision=revision)


@pytest.mark.parametrize(
    ("make", "count", "is_cancelled"),
    [
        (lambda t: [updated(t, 2, EARLY, count=2), updated(t, 1, LATE)], 2, False),
        (lambda t: [updated(t, 1, LATE, count=2), updated(t, 1, EARLY), updated(t, 1)], 2, False),
        (lambda t: [updated(t, 1, LATE, count=2), cancelled(t, 1, EARLY)], 2, False),
        (lambda t: [cancelled(t, 1, LATE), updated(t, 1, LATE)], 1, True),
        (lambda t: [updated(t, 1, cancelled=True), updated(t, 1, count=2)], 1, True),
        (lambda t: [updated(t, 1, count=2) | {"source": "/z"}, updated(t, 1)], 2, False),
        (lambda t: [updated(t, 1), updated(t, 1, count=2)], 2, False),
        (lambda t: [updated(t, 1), updated(t, 2, count=2), cancelled(t, 3)], 2, True),
        (lambda t: [updated(t, 1), cancelled(t, 2), updated(t, 3)], 1, False),
        (lambda t: [updated(t, 1), updated(t, 2, count=2, category="unknown")], 1, False),
    ],
    ids=[
        "the highest revision",
        "then the later time",
        "the later time before a cancellation",
        "then a cancellation",
        "an update that cancels is one",
        "then the greater source",
        "then the greater id",
        "a cancellation keeps the latest details",
        "a later update books it again",
        "an event that waits displaces nothing",
    ],
)
def test_in_any_order_the_winner_is(terminal, make, count, is_cancelled):
    for number, order in enumerate(permutations(range(len(make(terminal))))):
        other = Terminal(terminal.store, f"V{number}")
        other.schedule()
        events = make(other)
        for index in order:
            other.post(events[index])
        assert (other.bookings["B1"].count, other.bookings["B1"].cancelled) == (count, is_cancelled)


def test_the_state_version_rises_only_with_a_change(terminal):
    first = updated(terminal, 2)
    assert terminal.schedule(booking("B2"), revision=2).state_version == 1
    assert terminal.post(first, updated(terminal, 1, id="B3")).state_version == 3
    unchanged = [
        first,
        first | {"data": first["data"] | {"count": 5, "revision": 9}},
        updated(terminal, 1, count=7),
        updated(terminal, 3),
        updated(terminal, 1, id="B2"),
        updated(terminal, 1, id="B4", category="unknown"),
        terminal.event("voyage.scheduled", **schedule(booking("B9"), calls="ABXCD", revision=1)),
        terminal.event("voyage.scheduled", **schedule(booking("B2"), revision=3)),
        registered(revision=2),
    ]
    before = terminal.voyage
    assert terminal.post(*unchanged).accepted == len(unchanged)
    assert terminal.voyage == before
    assert terminal.post(registered(ship(), revision=3), cancelled(terminal, 4)).state_version == 5


def test_a_list_replaces_the_list_before_and_a_bookings_own_events_outrank_it(terminal):
    terminal.schedule(booking("B1"), booking("B2"), booking("B3"), booking("B4"))
    terminal.book("B2", count=2)
    terminal.send("booking.cancelled", id="B3", revision=1)
    terminal.schedule(booking("B2", count=9), booking("B3"), booking("B5"), revision=7)
    standing = {name: (each.count, each.cancelled) for name, each in terminal.bookings.items()}
    assert standing == {"B2": (2, False), "B3": (1, True), "B5": (1, False)}
    terminal.schedule(bookings=[], revision=8)
    assert list(terminal.bookings) == ["B2"]


def test_a_schedule_without_bookings_keeps_the_list_even_if_that_comes_later(terminal):
    terminal.schedule(revision=2, rules={"shift_cost": 5})
    terminal.schedule(booking("B1"), revision=1)
    assert (list(terminal.bookings), terminal.voyage.rules.shift_cost) == (["B1"], 5)


def test_an_event_waits_visibly_for_each_thing_that_it_names(store):
    terminal = Terminal(store)
    terminal.send("unit.weighed", booking="B1", unit=1, weight=2.5)
    assert terminal.book("B1", "van", "A", "E").state_version is None
    assert terminal.waiting() == ["waits for the voyage 'V1'."] * 2
    assert [each.detail for each in terminal.schedule().waiting] == ["waits for the ship 'tiny'."]
    terminal.post(registered())
    assert terminal.waiting() == ["waits for the booking 'B1'.", "waits for a schedule with the call 'E'."]
    terminal.schedule(calls="ABE", revision=2)
    assert terminal.waiting()[-1] == "waits for a schedule with the category 'van'."
    terminal.schedule(calls="ABE", categories=[CAR | {"id": "van"}], revision=3)
    assert (terminal.waiting(), terminal.actuals.units[0].weight) == ([], 2.5)


def test_a_corrected_event_ends_the_wait_of_the_mistaken_one(terminal):
    terminal.schedule()
    terminal.book("B1", "carr")
    terminal.book("B1", "car", revision=2)
    assert terminal.waiting() == []


def test_a_booking_keeps_its_category_when_a_schedule_drops_it(terminal):
    terminal.schedule()
    terminal.book("B1", "truck")
    terminal.schedule(categories=[CAR], revision=2)
    assert [category.id for category in terminal.voyage.categories] == ["car", "truck"]
    assert list(terminal.bookings) == ["B1"]


def test_a_booking_for_a_dropped_call_is_set_aside_until_it_is_mended(terminal):
    terminal.schedule(booking("B1", discharge="B"))
    terminal.schedule(calls="ACD", revision=2)
    assert terminal.bookings == {}
    assert "discharges at call 'B'" in terminal.waiting()[0]
    terminal.book("B1", discharge="C")
    assert (list(terminal.bookings), terminal.waiting()) == (["B1"], [])


def test_a_request_is_all_or_nothing(terminal):
    terminal.schedule()
    good, bad = updated(terminal, 1), updated(terminal, 1, id="B2", load="C", discharge="A")
    with pytest.raises(Refusal, match="discharges at 'A' before it loads at 'C'"):
        terminal.post(good, bad)
    assert (terminal.bookings, terminal.rejected(), terminal.waiting()) == ({}, [], [])
    assert terminal.post(good).state_version == 2


def test_a_bad_record_is_rejected_and_the_next_is_taken(terminal):
    terminal.schedule()
    huge = b"x" * 70_000
    terminal.produce(None, huge, updated(terminal, 1, id="B2", load="C", discharge="A"), updated(terminal, 1))
    assert list(terminal.bookings) == ["B1"]
    told = [each["data"] for each in terminal.published("rejected")]
    assert [(each["code"], each["topic"]) for each in told] == [
        ("tombstone", "in"),
        ("unreadable", "in"),
        ("inconsistent", "in"),
    ]
    assert (base64.b64decode(told[1]["record"]), told[1]["truncated"]) == (huge[:65_536], True)


def test_an_event_that_is_found_wrong_after_its_wait_is_rejected_then(terminal):
    terminal.book("B1", load="C", discharge="A")
    terminal.schedule()
    assert [(each.code, each.voyage) for each in terminal.rejected()] == [("inconsistent", "V1")]
    assert terminal.waiting() == []


def test_a_booking_that_overtakes_the_schedule_that_reverses_its_calls_still_counts(terminal):
    terminal.schedule()
    terminal.produce(updated(terminal, 1, load="C", discharge="B"))
    terminal.schedule(calls="ACBD", revision=2)
    assert list(terminal.bookings) == ["B1"]


def test_a_fault_of_ours_on_one_record_blocks_no_other(terminal, monkeypatch):
    take = update.VoyageUpdate.take
    monkeypatch.setattr(update.VoyageUpdate, "take", lambda self, e: 1 / 0 if e.id == "poison" else take(self, e))
    terminal.schedule()
    terminal.produce(*(updated(terminal, 1, event_id=name, id=name) for name in ("one", "poison", "two")))
    assert list(terminal.bookings) == ["one", "two"]
    assert [each.code for each in terminal.rejected()] == ["internal"]


def test_a_voyage_takes_only_so_many_bookings_units_and_waiting_events(terminal, monkeypatch):
    monkeypatch.setattr(input_limits, "BOOKINGS", 2)
    terminal.schedule(booking("B1", count=60_000))
    with pytest.raises(Refusal, match="120,000 units; the limit is 100,000"):
        terminal.book("B2", count=60_000)
    terminal.send("booking.cancelled", id="B1", revision=1)
    terminal.book("B2", count=60_000)
    with pytest.raises(Refusal, match="2 bookings, which is the limit"):
        terminal.book("B3")
    with pytest.raises(Refusal, match="120,000 units"):
        terminal.schedule(booking("B4", count=60_000), revision=2)
    strict = Terminal(terminal.store, "V2", max_waiting=1)
    strict.book("B1")
    with pytest.raises(Refusal, match="1 events wait already"):
        strict.book("B2")


def test_a_weight_in_kilograms_is_named_as_such(terminal):
    terminal.schedule(booking())
    with pytest.raises(Refusal, match=r"looks like kilograms. Give tonnes: 0.95"):
        terminal.send("unit.weighed", booking="B1", unit=1, weight=950)


def test_text_that_is_no_un_number_is_refused_unless_the_booking_was_stored_with_it(terminal, monkeypatch):
    def goods(number):
        return {"dangerous_goods": [{"class": "3", "un_number": number}]}

    terminal.schedule(booking(**goods("UN 1203")))
    with pytest.raises(Refusal, match="booking 'B1': 'banana' is not a UN number"):
        terminal.book(**goods("banana"))
    with pytest.raises(Refusal, match="booking 'B2': '12030' is not a UN number"):
        terminal.schedule(booking("B2", **goods("12030")), revision=2)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr("stowline.voyages.validation.un_digits", str)
        terminal.book(**goods("banana"))
    terminal.book(count=2, revision=2, **goods("banana"))
    assert terminal.bookings["B1"].count == 2
