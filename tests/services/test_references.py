import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.events import Refusal
from stowline.domain.references import plain
from stowline.planner.amending import carried_over
from tests.builders import booking, leg, place
from tests.services.terminal import schedule

PLATES = ["AB 123", "CD 456", "EF 789"]
MARKS = [place(unit=unit, x=5 * unit, reference=plate) for unit, plate in enumerate(PLATES, 1)]


@pytest.fixture
def terminal(terminal):
    terminal.schedule(booking(discharge="D", count=3, references=PLATES))
    terminal.plan(leg(*MARKS), leg(*MARKS), leg(*MARKS))
    return terminal


def relist(terminal, *references, name="B1", revision=1):
    return terminal.book(name, discharge="D", count=len(references), references=list(references), revision=revision)


def weights(terminal):
    return {each.key: each.weight for each in terminal.actuals.units}


def loaded(terminal):
    return {at.key: at.x for at in terminal.actuals.loaded}


@pytest.mark.parametrize("spelling", ["CD 456", "cd-456", " Cd456", "CD\u2013456", "CD\u00a0456"])
def test_every_event_about_a_unit_takes_its_reference(terminal, spelling):
    terminal.send("unit.pinned", reference=spelling, deck="main")
    assert [pin.key for pin in terminal.voyage.instructions.pins] == [("B1", 2)]
    terminal.send("unit.unpinned", reference=spelling, revision=2)
    terminal.send("unit.missed", reference=spelling)
    assert (terminal.voyage.instructions, terminal.actuals.units[0].key) == (None, ("B1", 2))
    terminal.send("unit.weighed", reference=spelling, weight=2.0)
    terminal.send("unit.loaded", reference=spelling, call="A", plan_version=1)
    assert (weights(terminal), loaded(terminal)) == ({("B1", 2): 2.0}, {("B1", 2): 10})
    assert terminal.send("unit.weighed", booking="B1", unit=2, weight=3.0, revision=0).outranked
    terminal.send("unit.discharged", reference=spelling, call="A")
    assert (loaded(terminal), terminal.store.fleet.revisions("V1").units) == ({}, {"B1": {"2": 1}})


GREEK, CYRILLIC = "ΝΚΒ 4471", "СА 1234 ВХ"  # noqa: RUF001


@pytest.mark.parametrize(("listed", "typed"), [(GREEK, "nkb-4471"), ("NKB 4471", GREEK), (CYRILLIC, "CA1234BX")])
@pytest.mark.parametrize("waits", [False, True])
def test_a_plate_answers_to_the_letters_that_look_like_it(terminal, listed, typed, waits):
    steps = [
        lambda: relist(terminal, "XY 1", listed, name="B2"),
        lambda: terminal.send("unit.weighed", reference=typed, weight=2.0),
    ]
    for step in steps[::-1] if waits else steps:
        step()
    assert (terminal.waiting(), weights(terminal)) == ([], {("B2", 2): 2.0})


def test_a_report_that_an_earlier_release_held_under_its_greek_letters_is_released(terminal, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("stowline.voyages.references.in_latin", plain)
        assert terminal.send("unit.weighed", reference=GREEK, weight=2.0).waiting
    relist(terminal, GREEK, name="B2")
    assert (terminal.waiting(), weights(terminal)) == ([], {("B2", 1): 2.0})


@pytest.mark.parametrize("other", ["B1", "B2"])
def test_two_units_whose_plates_only_look_alike_each_answer_to_their_own(terminal, other):
    relist(terminal, GREEK, "NKB 4471" if other == "B1" else "XY 1")
    relist(terminal, "XY 2", "NKB 4471" if other == "B2" else "XY 3", name="B2")
    terminal.send("unit.weighed", reference=GREEK, weight=2.0)
    terminal.send("unit.weighed", reference="NKB 4471", weight=3.0)
    assert weights(terminal) == {("B1", 1): 2.0, (other, 2): 3.0}


def test_a_unit_aboard_is_the_same_unit_when_its_plate_is_listed_in_another_alphabet(terminal):
    relist(terminal, GREEK, "XY 1")
    terminal.send("unit.loaded", reference=GREEK, call="A", deck="main", x=5, y=0)
    relist(terminal, "XY 1", "NKB 4471", revision=2)
    assert (loaded(terminal), terminal.warnings()) == ({("B1", 2): 5}, [])


def test_an_unknown_reference_waits_for_its_booking(terminal):
    (waiting,) = terminal.send("unit.weighed", reference="CD 465", weight=2.0).waiting
    assert waiting.detail == "waits for a booking with the reference 'CD 465'. Did you mean 'CD 456'?"
    relist(terminal, "cd465", name="B2")
    assert (terminal.waiting(), weights(terminal)) == ([], {("B2", 1): 2.0})


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ({}, "Give booking and unit, or reference"),
        ({"reference": " - "}, "is blank"),
        ({"reference": "TBA"}, "several units have"),
        ({"reference": "AB 123"}, "is on 'B1', 'B2'. Give `booking` too"),
    ],
)
def test_a_report_that_could_be_of_any_unit_is_refused(terminal, names, words):
    relist(terminal, "TBA", "TBA", "AB 123", name="B2")
    with pytest.raises(Refusal, match=words):
        terminal.send("unit.weighed", weight=2.0, **names)
    terminal.send("unit.weighed", weight=2.0, booking="B2", reference="AB 123")
    assert weights(terminal) == {("B2", 3): 2.0}


def test_a_vehicle_that_makes_two_trips_is_reported_for_the_next(terminal):
    terminal.book("B1", count=3, references=PLATES)
    terminal.book("B2", load="C", discharge="D", references=["AB 123"])
    terminal.send("unit.weighed", reference="AB 123", weight=2.0)
    terminal.send("port.arrived", call="C")
    terminal.send("unit.weighed", reference="AB 123", weight=3.0)
    assert (weights(terminal)["B1", 1], weights(terminal)["B2", 1]) == (2.0, 3.0)


def test_a_unit_that_is_cut_from_the_list_stays_aboard_and_is_still_known(terminal):
    terminal.report("loaded", "A", plan_version=1)
    relist(terminal, "EF 789")
    ((key, x),) = loaded(terminal).items()
    assert (key[1] > 1, x, terminal.actuals.loaded[0].reference) == (True, 5, "AB123")
    assert "has been loaded, though booking 'B1' has 1 unit" in terminal.warnings()[0]
    terminal.send("unit.discharged", reference="AB 123", call="A")
    assert (loaded(terminal), terminal.warnings()) == ({}, [])


@pytest.mark.parametrize("departs_first", [True, False])
def test_a_departure_and_a_plan_keep_each_place_with_its_reference(terminal, departs_first):
    if departs_first:
        terminal.send("port.departed", call="A", plan_version=1)
    relist(terminal, *reversed(PLATES))
    terminal.send("port.departed", call="A", plan_version=1)
    held = carried_over(terminal.store.plans.get("V1", 1), terminal.voyage)
    for sailed in (terminal.actuals.legs[0], held.legs[0]):
        assert {at.unit: at.x for at in sailed.placements} == {3: 5, 2: 10, 1: 15}


def test_a_unit_takes_its_own_mark_in_a_plan_from_before_the_list_changed(terminal):
    relist(terminal, "EF 789", "XY 1")
    terminal.send("unit.loaded", reference="EF 789", call="A", plan_version=1)
    terminal.send("unit.loaded", reference="XY 1", call="A", plan_version=1)
    assert loaded(terminal) == {("B1", 1): 15, ("B1", 2): 10}


@pytest.mark.parametrize(("names", "unit"), [({"booking": "B1", "unit": 1}, 1), ({"reference": "AB 123"}, 4)])
def test_a_new_reference_corrects_that_of_a_unit_aboard_unless_it_was_read_there(terminal, names, unit):
    terminal.send("unit.loaded", call="A", plan_version=1, **names)
    relist(terminal, "AB 128", *PLATES[1:])
    assert loaded(terminal) == {("B1", unit): 5}


def test_a_substitute_does_not_inherit_a_weight(terminal):
    terminal.send("unit.weighed", booking="B1", unit=1, weight=2.0)
    relist(terminal, "XY 1", *PLATES[1:])
    assert weights(terminal) == {}
    relist(terminal, "XY 1", "AB 123", revision=2)
    assert weights(terminal) == {("B1", 2): 2.0}


@pytest.mark.parametrize("cancels_first", [True, False])
def test_reports_follow_a_unit_that_is_booked_afresh(terminal, cancels_first):
    terminal.send("unit.weighed", reference="CD 456", weight=2.0)
    terminal.report("loaded", "A", unit=2, plan_version=1)
    steps = [
        lambda: terminal.send("booking.cancelled", id="B1", revision=1),
        lambda: relist(terminal, "CD 456", name="B2"),
    ]
    for step in steps if cancels_first else reversed(steps):
        step()
    assert (weights(terminal), loaded(terminal)) == ({("B2", 1): 2.0}, {("B2", 1): 10})


LISTS = st.lists(st.lists(st.sampled_from("ABCDE"), min_size=1, unique=True), min_size=2, max_size=4)


@given(LISTS, st.booleans(), st.randoms(use_true_random=True))
def test_however_the_list_changes_each_reference_keeps_its_weight_and_its_place(terminals, lists, by_schedule, random):
    terminal = terminals()
    terminal.schedule(revision=0)
    figures = {plate: 1.0 + "ABCDE".index(plate) for plates in lists for plate in plates}
    events = []
    for revision, plates in enumerate(lists, 1):
        listed = booking(count=len(plates), references=plates)
        type, data = ("voyage.scheduled", schedule(listed)) if by_schedule else ("booking.updated", listed)
        events.append(terminal.event(type, **data, revision=revision))
    for plate, figure in figures.items():
        events.append(terminal.event("unit.weighed", reference=plate, weight=figure))
        events.append(terminal.event("unit.loaded", reference=plate, call="A", deck="main", x=5 * figure, y=0))
    random.shuffle(events)
    for part in (events[:3], events[3:6], events[6:]):
        terminal.produce(*part)
    found = {at.reference: (at.x / 5, weights(terminal)[at.key]) for at in terminal.actuals.loaded}
    assert found == {plate: (figure, figure) for plate, figure in figures.items()}
    assert [at.reference for at in terminal.actuals.loaded[: len(lists[-1])]] == lists[-1]
