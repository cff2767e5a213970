"""Streams of events for the tiny ship, careless ones too: re-schedules, corrections, and reports that clash."""

from hypothesis import strategies as st

from tests.builders import CAR, TRUCK, booking, rectangle
from tests.services.terminal import schedule

NAMES = st.sampled_from(["B1", "B2", "B3"])
CALLS = st.sampled_from("ABCD")
PLATES = st.sampled_from(["AB 1", "cd-2"])
ONWARD = {"voyage": "the next", "call": "B"}
UNITS = {"booking": NAMES | st.just("B1 "), "unit": st.integers(1, 2)}
TIMES = st.sampled_from([None, "2026-05-01T10:00:00Z", "2026-05-01T11:00:00Z"])
RULES = st.sampled_from([{}, {}, {"continuing_cargo": "relocate", "shift_cost": 5}, {"access": "penalty"}])
EXPECTED = st.sampled_from(
    [{"category": kind, "load": "A", "discharge": off, "count": 1.5} for kind in ("car", "truck") for off in "BD"]
)
WORK = {"tugs": 2, "gate": True}
FIRST = schedule(
    booking("B1", discharge="D", count=2), booking("B2", "truck", "A", "C"), booking("B3", "car", "B", "D")
)


def _bookings(names, calls="ABCD", categories=("car", "truck")):
    ends = st.sampled_from([(on, off) for index, on in enumerate(calls) for off in calls[index + 1 :]])
    return st.builds(
        lambda name, category, ends, count, contracted: booking(
            name, category, *ends, count=count, contracted=contracted
        ),
        *(names, st.sampled_from(categories), ends, st.integers(1, 3), st.booleans()),
    )


@st.composite
def _schedules(draw):
    calls = draw(st.sampled_from(["ABCD", "ABCD", "ACD", "BCD", "ABC", "ACBD", "ABXCD"]))
    categories = draw(st.sampled_from([[CAR, TRUCK], [CAR], [CAR | {"height": 2.2}, TRUCK]]))
    listed = _bookings(NAMES, calls, [category["id"] for category in categories])
    bookings = draw(st.none() | st.lists(listed, max_size=3, unique_by=lambda each: each["id"]))
    work = draw(st.sampled_from([None, WORK]))
    calls = [{"id": call, "port": f"XX{call * 3}", "work": work} for call in calls]
    return schedule(calls=calls, categories=categories, bookings=bookings, rules=draw(RULES))


def _plated(references, onward):
    return booking("B4", discharge="D", count=2, references=references, onward=onward)


def _of(**fields):
    return st.fixed_dictionaries(fields)


SLIP = st.sampled_from([None, None, None, True])
PLACE = {"deck": st.sampled_from(["main", "upper"]), "x": st.sampled_from([15, 25]), "y": st.sampled_from([-1.5, 1.5])}
DATA = [
    ("voyage.scheduled", _schedules()),
    ("booking.updated", _bookings(NAMES)),
    ("booking.updated", _bookings(NAMES, "ACBX")),
    ("booking.cancelled", _of(id=NAMES)),
    ("port.arrived", _of(call=CALLS)),
    ("port.departed", _of(call=CALLS, loaded=st.just("as_reported"))),
    ("port.departed", _of(call=st.sampled_from("ABC"), plan_version=st.just(1))),
    ("unit.weighed", _of(**UNITS, weight=st.sampled_from([2.0, 30.0]))),
    ("unit.loaded", _of(**UNITS, **PLACE, call=st.sampled_from("AABC"))),
    ("unit.loaded", _of(**UNITS, call=st.sampled_from("AABC"), plan_version=st.just(1))),
    ("unit.discharged", _of(**UNITS, call=CALLS)),
    ("unit.missed", _of(**UNITS, withdrawn=st.sampled_from([None, None, True]))),
    ("unit.loaded", _of(**UNITS, call=st.sampled_from("AB"), withdrawn=st.just(True))),
    ("port.arrived", _of(call=CALLS, withdrawn=st.just(True))),
    ("port.departed", _of(call=CALLS, withdrawn=st.just(True))),
    ("voyage.cancelled", _of()),
    ("unit.weighed", _of(reference=PLATES, weight=st.just(2.5))),
    ("unit.loaded", _of(reference=PLATES, **PLACE, call=st.just("A"))),
    ("unit.missed", _of(reference=PLATES)),
    ("booking.updated", st.builds(_plated, st.permutations(["AB 1", "CD 2"]), st.sampled_from([None, ONWARD]))),
    ("unit.gated", _of(**UNITS, call=st.sampled_from("AAB"), weight=st.sampled_from([None, 3.0]), withdrawn=SLIP)),
    ("demand.expected", _of(expected=st.lists(EXPECTED, max_size=2))),
    ("gate.closed", _of(call=st.sampled_from("AB"), withdrawn=SLIP)),
    ("unit.started", _of(**UNITS, **PLACE, call=st.sampled_from("AAB"), by=st.just("tug 1"), withdrawn=SLIP)),
    ("unit.started", _of(**UNITS, call=st.sampled_from("BCD"), withdrawn=SLIP)),
    ("unit.discharged", _of(**UNITS, call=CALLS, shifted=st.just(True), withdrawn=SLIP)),
]
INSTRUCTIONS = [
    ("area.closed", st.just({"id": "spill", "deck": "main", "outline": rectangle(20, 0, 30, 3), "drivable": True})),
    ("area.opened", st.just({"id": "spill"})),
    ("ramp.closed", st.just({"ramp": "up"})),
    ("panel.held", _of(panel=st.just("P2"), level=st.sampled_from([None, 2.0]))),
    ("panel.released", st.just({"panel": "P2"})),
]
PINS = [("unit.pinned", _of(**UNITS, **PLACE)), ("unit.unpinned", _of(**UNITS))]


def streams(kinds):
    """Each event is its type, its data, its revision and its time."""
    events = st.one_of([st.tuples(st.just(type), data, st.integers(1, 3), TIMES) for type, data in kinds])
    return st.lists(events, min_size=6, max_size=20)


def addressed(terminal, stream):
    """Their ids rise along the stream."""
    return [terminal.event(type, at, **data, revision=revision) for type, data, revision, at in stream]
