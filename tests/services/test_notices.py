"""Nothing passes in silence."""

import pytest

from stowline.domain.events import Refusal
from tests.builders import booking, deck, ship
from tests.services.terminal import Terminal, event, registered, schedule


@pytest.fixture
def terminal(terminal):
    terminal.schedule(booking(count=2, contracted=True), revision=2)
    return terminal


def notices(terminal):
    return [(each["type"].rpartition(".")[2], each["data"]["event_id"]) for each in terminal.published("notices")]


UNIT = {"booking": "B1", "unit": 1}
LOAD = UNIT | {"call": "A", "deck": "main", "x": 5, "y": 0}


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("unit.weighed", UNIT | {"weight": 2.0}), ("unit.weighed", UNIT | {"weight": 3.0})),
        (("booking.updated", booking()), ("booking.updated", booking(count=5))),
        (("booking.updated", booking()), ("booking.cancelled", {"id": "B1"})),
        (("booking.cancelled", {"id": "B1"}), ("booking.updated", booking())),
        (("unit.discharged", UNIT | {"call": "A"}), ("unit.loaded", LOAD)),
        (("unit.loaded", LOAD), ("unit.discharged", UNIT | {"call": "A"})),
        (("port.arrived", {"call": "B", "withdrawn": True}), ("port.arrived", {"call": "B"})),
        (("voyage.scheduled", schedule()), ("voyage.cancelled", {})),
        (("voyage.scheduled", schedule()), ("voyage.scheduled", schedule(calls="AB"))),
    ],
    ids=lambda each: each[0],
)
def test_an_event_that_loses_is_told_so(terminal, winner, loser):
    assert terminal.send(winner[0], **winner[1], revision=5).outranked == []
    (told,) = terminal.send(loser[0], **loser[1], revision=4, event_id="late").outranked
    assert (told.id, told.revision, "send revision 6" in told.detail) == ("late", 5, True)
    assert notices(terminal) == [("outranked", "late")]


def test_a_ship_that_loses_is_told_so_but_a_copy_is_not(terminal):
    late = registered(revision=0)
    assert [each.id for each in terminal.post(late).outranked] == [late["id"]]
    assert terminal.post(late).outranked == []


def test_a_wait_is_told_when_it_begins_and_when_it_ends(terminal):
    terminal.produce(terminal.event("unit.weighed", booking="B2", unit=1, weight=2.0, event_id="early"))
    assert notices(terminal) == [("waiting", "early")]
    terminal.schedule(calls="ABC", revision=3)
    assert notices(terminal) == []
    terminal.book("B2")
    assert notices(terminal) == [("resumed", "early")]
    weighed = terminal.event("unit.weighed", booking="B3", unit=1, weight=2.0)
    terminal.produce(weighed, terminal.event("booking.updated", **booking("B3"), revision=1))
    assert notices(terminal) == []


@pytest.mark.parametrize(
    ("type", "data"), [("weighed", {"weight": 2.0}), ("missed", {}), ("discharged", {"call": "A"})]
)
def test_unit_99_of_2_waits_for_its_booking_to_grow(terminal, type, data):
    (waiting,) = terminal.send(f"unit.{type}", booking="B1", unit=99, event_id="99", **data).waiting
    assert (waiting.detail, notices(terminal)) == ("booking 'B1' has 2 units, and no unit 99.", [("waiting", "99")])
    assert ([(each.booking, each.unit) for each in terminal.state.warnings], terminal.actuals.units) == (
        [("B1", 99)],
        [],
    )
    terminal.book(count=99)
    assert (terminal.waiting(), terminal.warnings(), notices(terminal)) == ([], [], [("resumed", "99")])


def test_unit_99_of_2_is_aboard_if_it_is_reported_so_with_a_warning(terminal):
    terminal.send("unit.loaded", **LOAD | {"unit": 99})
    assert terminal.warnings() == ["B1#99 has been loaded, though booking 'B1' has 2 units."]


def test_a_dropped_call_is_told_for_each_contract_and_for_a_few_other_bookings(terminal):
    terminal.post(*(terminal.event("booking.updated", **booking(f"A{n}"), revision=1) for n in range(8)))
    terminal.schedule(calls="ACD", revision=3)
    assert [each.booking for each in terminal.state.warnings] == ["B1", "A0", "A1", "A2", "A3", "A4", None]
    assert terminal.warnings()[0].startswith("Contracted cargo is not planned: booking 'B1' discharges at call 'B'")
    assert terminal.warnings()[-1] == "There are 3 more like these: A5, A6, A7."


def test_cargo_aboard_for_a_dropped_call_is_told_where_it_goes(terminal):
    terminal.send("unit.loaded", **LOAD)
    terminal.send("port.departed", call="A", loaded="as_reported")
    terminal.schedule(calls="ACD", revision=3)
    assert terminal.warnings() == [
        "Booking 'B1' was loaded for 'B', which is no longer a call. It stays aboard to 'C'."
    ]


def test_spaces_round_any_id_are_dropped(terminal):
    terminal.post(event("ship.registered", ship().to_data() | {"id": "b ", "decks": [deck(" main")]}))
    padded = booking(" B1", "car ", "A ", "\u00a0B", meta={"id": " kept "})
    terminal.post(event("voyage.scheduled", schedule(padded, id="V2 ", ship=" b", calls=["A", "B "])))
    terminal.post(event("unit.loaded", LOAD | {"voyage": " V2", "booking": "B1\t", "call": " A", "deck": "main "}))
    other = Terminal(terminal.store, "V2")
    assert (other.voyage.ship, other.bookings["B1"].meta, other.actuals.loaded[0].key) == (
        "b",
        {"id": " kept "},
        ("B1", 1),
    )
    with pytest.raises(Refusal, match="id: is empty"):
        terminal.book("  ")
