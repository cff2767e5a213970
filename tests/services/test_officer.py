import pytest

from stowline.domain.events import Refusal
from tests.builders import booking, place, rectangle

AREA = {"id": "spill", "deck": "main", "outline": rectangle(20, -3, 30, 3)}
SPOT = place("B1", 25, 0)


@pytest.fixture
def terminal(terminal):
    terminal.schedule(booking("B1", count=2), booking("B2", "truck"))
    return terminal


def pinned(terminal):
    told = terminal.voyage.instructions
    return [(pin.key, pin.deck, pin.x) for pin in told.pins] if told else []


@pytest.mark.parametrize(
    ("do", "data", "undo", "names", "field", "value"),
    [
        ("unit.pinned", SPOT, "unit.unpinned", {"booking": "B1", "unit": 1}, "pins", [SPOT]),
        ("area.closed", AREA, "area.opened", {"id": "spill"}, "closed_areas", [AREA]),
        ("ramp.closed", {"ramp": "up"}, "ramp.opened", {"ramp": "up"}, "closed_ramps", ["up"]),
        ("panel.held", {"panel": "P1", "level": 2}, "panel.released", {"panel": "P1"}, "held_panels", {"P1": 2}),
        ("panel.held", {"panel": "P1"}, "panel.released", {"panel": "P1"}, "held_panels", {"P1": None}),
    ],
)
def test_an_instruction_stands_until_it_is_undone(terminal, do, data, undo, names, field, value):
    terminal.send(do, **data)
    assert terminal.voyage.instructions.model_dump(mode="json", exclude_defaults=True) == {field: value}
    terminal.send(undo, **names)
    terminal.send(do, **data)
    assert terminal.voyage.instructions is None
    terminal.send(do, **data, revision=2)
    assert terminal.voyage.instructions is not None


@pytest.mark.parametrize(
    ("type", "data", "words"),
    [
        ("unit.pinned", {"booking": "B2", "unit": 1, "deck": "upper"}, "B2#1"),
        ("unit.pinned", place("B1", 50), "B1#1"),
        ("unit.pinned", place("B1", unit=3), "the booking has 2 units"),
        ("unit.pinned", place(deck="roof"), "deck 'roof'"),
        ("area.closed", AREA | {"deck": "roof"}, "deck 'roof'"),
        ("ramp.closed", {"ramp": "bow"}, "ramp 'bow'"),
        ("panel.held", {"panel": "P1", "level": 2.5}, "no level 2.5"),
    ],
)
def test_an_impossible_instruction_is_refused_with_its_cause(terminal, type, data, words):
    with pytest.raises(Refusal, match=words):
        terminal.send(type, **data)
    assert (terminal.voyage.instructions, terminal.voyage.state_version) == (None, 1)


def test_a_refused_pin_leaves_the_earlier_ones_standing(terminal):
    terminal.send("unit.pinned", **SPOT)
    clashing, outside = SPOT | {"unit": 2}, SPOT | {"x": 50, "revision": 2}
    terminal.produce(terminal.event("unit.pinned", **clashing), terminal.event("unit.pinned", **outside))
    assert (pinned(terminal), terminal.voyage.state_version) == ([(("B1", 1), "main", 25)], 2)
    assert [each.code for each in terminal.rejected()] == ["impossible_pin"] * 2


@pytest.mark.parametrize(
    "upset",
    [
        lambda terminal: terminal.send("area.closed", **AREA),
        lambda terminal: terminal.book("B1", height=6),
        lambda terminal: terminal.report("loaded", "A", "B2", deck="main", x=25, y=0),
    ],
    ids=["its area is closed", "its unit grows", "its place is taken"],
)
def test_a_pin_is_rejected_later_when(terminal, upset):
    terminal.report("loaded", "A", unit=2, deck="main", x=27.5, y=2)
    terminal.send("unit.pinned", event_id="the pin", **SPOT)
    upset(terminal)
    (told,) = (each["data"] for each in terminal.published("rejected"))
    assert (pinned(terminal), told["code"], told["event_id"]) == ([], "impossible_pin", "the pin")


def test_a_pin_that_waited_for_its_booking_is_judged_when_that_comes(terminal):
    terminal.send("unit.pinned", booking="B3", unit=1, deck="upper")
    terminal.book("B3", "truck")
    assert (pinned(terminal), [each.code for each in terminal.rejected()]) == ([], ["impossible_pin"])


def test_a_schedules_own_pins_are_judged_too(terminal):
    with pytest.raises(Refusal, match="the pin of booking 'B1': unit: 0"):
        terminal.schedule(booking(), instructions={"pins": [SPOT | {"unit": 0}]}, revision=2)
    terminal.schedule(booking(count=2), instructions={"pins": [SPOT, SPOT | {"unit": 2}]}, revision=2)
    assert (len(pinned(terminal)), [each.code for each in terminal.rejected()]) == (1, ["impossible_pin"])


def test_a_pin_lapses_quietly_once_its_unit_is_aboard(terminal):
    terminal.send("unit.pinned", **SPOT)
    terminal.report("loaded", "A", deck="main", x=25.2, y=0)
    assert (pinned(terminal), terminal.rejected()) == ([], [])


def test_revisions_tell_an_editor_what_to_send_next(terminal):
    terminal.book("B1", revision=4)
    terminal.send("booking.cancelled", id="B1", revision=6)
    terminal.book("B7", "unknown", revision=3)
    terminal.send("unit.unpinned", booking="B2", unit=1, revision=2)
    revisions = terminal.store.fleet.revisions("V1")
    assert (revisions.schedule, revisions.bookings, revisions.pins) == (1, {"B1": 6, "B7": 3}, {"B2": {"1": 2}})


@pytest.mark.parametrize("outline", [rectangle(200, -3, 240, 3), rectangle(30, -3, 35, 3), rectangle(5, 4, 9, 8)])
def test_an_area_must_cover_some_of_its_deck(terminal, outline):
    with pytest.raises(Refusal, match="wholly off deck 'main', which lies within x 0 to 30 m and y -3 to 3 m"):
        terminal.send("area.closed", **AREA | {"outline": outline})
    terminal.send("area.closed", **AREA | {"outline": rectangle(29, -9, 35, 9)})
    assert len(terminal.voyage.instructions.closed_areas) == 1
