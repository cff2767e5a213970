"""A voyage's events, newest first and in pages."""

import pytest

from stowline.domain.events import Refusal
from tests.builders import booking
from tests.services.terminal import event, registered

PATH = "/v1/voyages/V1/history"


def told(http, **query):
    return [
        (each["type"].removeprefix("stowline."), each["data"].get("weight"))
        for each in http.get(PATH, params=query).json()
    ]


def test_each_event_that_was_taken_is_there_once_with_its_source(terminal, http):
    assert http.get(PATH).status_code == 404
    weighing = {"voyage": "V1", "booking": "B1", "unit": 1}
    early = event(
        "unit.weighed", weighing | {"weight": 2, "revision": 2}, time="2027-03-01T12:00:00+01:00", source="/w"
    )
    terminal.post(early)
    terminal.schedule(booking())
    terminal.post(
        early, event("unit.weighed", weighing | {"weight": 3}, source="/desk"), registered(name="New", revision=2)
    )
    with pytest.raises(Refusal):
        terminal.post(terminal.event("ramp.closed", ramp="up"), terminal.event("ramp.closed", ramp="none"))
    terminal.produce(terminal.event("unit.pinned", booking="B1", unit=1, deck="main", x=500, y=0))
    ship, lost, won, scheduled = http.get(PATH).json()
    assert (ship["data"]["name"], scheduled["data"]["bookings"]) == ("New", [booking()])
    assert (lost["source"], lost["outranked"], lost["time"]) == ("/desk", True, lost["received_at"])
    assert (won["source"], won["time"], won["data"], "outranked" in won) == ("/w", early["time"], early["data"], False)


def test_the_pages_join_up_while_more_events_come(terminal, http):
    terminal.schedule(booking())
    terminal.post(*(terminal.event("unit.weighed", booking="B1", unit=1, weight=n, revision=n) for n in range(1, 6)))
    found, query = [], "?limit=2&booking=B1"
    while query:
        page = http.get(PATH + query)
        found, query = (
            [*found, [each["data"].get("weight") for each in page.json()]],
            page.links.get("next", {}).get("url"),
        )
        terminal.send("unit.missed", booking="B1", unit=1)
    assert found == [[5, 4], [3, 2], [1, None]]
    assert [http.get(PATH + query).status_code for query in ("?limit=0", "?before=x", "?unit=1")] == [422] * 3


def test_a_units_history_follows_its_plate(terminal, http):
    terminal.schedule(booking(count=2, references=["AB 1", "AB 2"]), booking("other"))
    for weight, name in enumerate(
        ({"booking": "B1", "unit": 1}, {"reference": "ab-2"}, {"booking": "other", "unit": 1}), 1
    ):
        terminal.send("unit.weighed", **name, weight=weight)
    terminal.book(count=2, references=["AB 2", "AB 1"])
    assert told(http, booking="B1", unit=1) == [
        ("booking.updated", None),
        ("unit.weighed", 2),
        ("voyage.scheduled", None),
    ]
    assert [weight for _, weight in told(http, booking=" B1")] == [None, 2, 1, None]
    assert http.get(PATH, params={"booking": "other"}).json()[-1]["data"]["bookings"] == [booking("other")]
