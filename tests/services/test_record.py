"""A departure is recorded as it was. Only a later report about its call changes that."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import delete

from stowline import plan
from stowline.domain.events import Refusal
from stowline.planner.amending import restore_sailed_legs
from stowline.store import retention
from stowline.store.tables import departures
from tests.builders import booking, leg, place
from tests.drawing.printed import pages
from tests.services.terminal import Terminal, registered, schedule
from tests.stability.barge import barge, tank

SHIP = barge(tank("wing"), id="V1")
PAINT = {"class": "3", "un_number": "1263"}
TRUCKS = booking("T", "truck", "A", "C", count=3, references=["AB 1", "AB 2", "AB 3"])
CALLS = [{"id": "A", "port": "XXAAA", "departure": {"fuel": 40}}, "B", "C"]
PLACES = [place("T", 45, y, unit, reference=f"AB {unit}") for unit, y in ((1, 3), (2, -3))] + [place("D", 30, 0)]
NOON = "2027-03-01T12:00:00Z"
PATH = "/v1/voyages/V1/departures"


def loading(terminal):
    """The plan has two of three trucks, and a car with paint. It is approved."""
    terminal.post(registered(SHIP, id=terminal.id))
    terminal.schedule(TRUCKS, booking("D", dangerous_goods=[PAINT]), calls=CALLS, ship=terminal.id)
    terminal.send("unit.weighed", reference="AB 1", weight=25)
    terminal.send("plan.approved", call="A", plan_version=terminal.plan(leg(*PLACES)), by="Mate", at=NOON)
    return terminal


def sailed(terminal):
    loading(terminal).send("port.departed", call="A", plan_version=1, at=NOON)
    return terminal


def record(terminal, call="A"):
    return terminal.voyages.departure(terminal.id, call).record


def weights(found):
    return {unit.reference or unit.booking: unit.weight for unit in found.units}


def test_the_record_has_the_ship_her_weights_tanks_manifest_and_approval(terminal, http):
    loading(terminal).send("tanks.sounded", call="A", tonnes={"fuel": 38, "wing": 12})
    assert "No leg from 'A' has been sailed" in http.get(f"{PATH}/A").json()["detail"]
    terminal.send("port.departed", call="A", plan_version=1, at=NOON)
    found = http.get(f"{PATH}/A").json()
    assert found["leg"]["stability"]["departure"]["displacement"] == 900 + 38 + 12 + 25 + 20 + 1.5
    assert (found["ship"], found["time"], found["source"]) == (SHIP.to_data(), NOON, "/terminal")
    assert [(unit["weight"], unit["weighed"]) for unit in found["units"]] == [(25, True), (20, False), (1.5, False)]
    assert [(each["tank"], each["tonnes"]) for each in found["tanks"] if each["sounded"]] == [
        ("fuel", 38),
        ("wing", 12),
    ]
    assert [(row["booking"], row["un_number"], row["discharge"]) for row in found["manifest"]] == [("D", "1263", "B")]
    assert (found["approval"]["by"], found["approval"]["current"], found["reconstructed"]) == ("Mate", True, False)
    assert "Its calls are A, B, C" in http.get(f"{PATH}/a%00").json()["detail"]

    terminal.report("discharged", "A", "T", 2)
    printed = pages(http.get(f"{PATH}/A/record.pdf").content)
    assert all("APPROVAL LAPSED" in page and "1 unit removed (AB 2)" in page for page in printed)
    for words in ("2 units of 26.5 t", "wing ballast 12.00 sounded", "AB 1 truck 25.00 weighed", "Not aboard: AB 2."):
        assert words in "".join(printed)


LATER = {
    "ship": lambda t: registered(SHIP, id=t.id, lightship={"weight": 990, "lcg": 25, "vcg": 3.5}, revision=2),
    "weight": lambda t: t.event("booking.updated", **TRUCKS | {"weight": 35}, revision=1),
    "order": lambda t: t.event("booking.updated", **TRUCKS | {"references": ["AB 3", "AB 1", "AB 2"]}, revision=2),
    "goods": lambda t: t.event("booking.updated", **booking("D", discharge="C"), revision=1),
    "cancelled": lambda t: t.event("booking.cancelled", id="D", revision=2),
    "fuel": lambda t: t.event("voyage.scheduled", **schedule(calls="ABC", ship=t.id), revision=2),
    "weighed at sea": lambda t: t.event("unit.weighed", reference="AB 2", weight=30, at="2027-03-01T13:00:00Z"),
    "sounded at B": lambda t: t.event("tanks.sounded", call="B", tonnes={"wing": 50}),
    "found at B": lambda t: t.event("unit.loaded", call="B", reference="AB 1", deck="main", x=10, y=3),
}


@settings(max_examples=7, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(sorted(LATER)), unique=True, min_size=3), st.integers(0, 9), st.booleans())
def test_no_other_change_reaches_the_record_even_with_a_correction(terminals, later, turn, together):
    terminal = loading(terminals())
    events = [LATER[name](terminal) for name in later]
    events.insert(turn, terminal.event("unit.loaded", call="A", reference="AB 3", deck="main", x=15, y=-3))
    events.insert(0, terminal.event("port.departed", call="A", plan_version=1, at=NOON))
    for batch in [events] if together else [[each] for each in events]:
        terminal.post(*batch)
    found = record(terminal)
    assert (found.ship.lightship, weights(found)) == (SHIP.lightship, {"AB 1": 25, "AB 2": 20, "AB 3": 20, "D": 1.5})
    assert [at.x for at in found.leg.placements] == [45, 45, 30, 15]
    assert found.leg.stability.departure.displacement == 900 + 40 + 66.5
    assert [(row.booking, row.discharge) for row in found.manifest] == [("D", "B")]
    assert [(each.type, each.changes) for each in found.corrections] == [
        ("stowline.unit.loaded", ["Also aboard: AB 3."])
    ]


def test_each_late_report_about_the_call_is_a_correction_and_a_repeat_is_none(terminal):
    sailed(terminal).book("late", weight=2)
    for type, data, says in (
        ("unit.weighed", {"reference": "AB 2", "weight": 22, "at": "2027-03-01T11:00:00Z"}, "AB 2 weighed 22 t."),
        ("unit.missed", {"booking": "D", "unit": 1}, "Not aboard: D#1."),
        ("unit.loaded", place("late", 5) | {"call": "A"}, "Also aboard: late#1."),
        ("unit.loaded", place("T", 44, 3) | {"call": "A"}, "In another place: AB 1."),
        ("tanks.sounded", {"call": "A", "tonnes": {"fuel": 30}}, "Tank fuel was sounded at 30 t."),
        ("plan.approved", {"call": "A", "withdrawn": True, "revision": 2}, "The approval is withdrawn."),
    ):
        for _ in range(2):
            terminal.send(type, **data)
        assert record(terminal).corrections[-1].changes == [says]
    found = record(terminal)
    assert (len(found.corrections), found.approval, found.manifest) == (6, None, [])
    assert found.leg.stability.departure.displacement == 900 + 30 + 25 + 22 + 2


def test_a_departure_that_is_assumed_corrected_or_taken_back_leaves_a_trace(terminal):
    loading(terminal).send("port.arrived", call="B")
    assert (record(terminal).loaded, record(terminal).time, len(record(terminal).units)) == ("assumed", None, 3)
    terminal.send("port.departed", call="A", loaded="as_reported")
    assert (record(terminal).loaded, record(terminal).units) == ("as_reported", [])
    for type, call in (("port.arrived", "B"), ("port.departed", "A")):
        terminal.send(type, call=call, withdrawn=True, revision=2)
    assert terminal.voyages.departure("V1", "A") is None
    terminal.send("port.departed", call="A", plan_version=1, revision=3)
    assert [each.changes[-1] for each in record(terminal).corrections] == [
        "The departure is reported, loaded as reported.",
        "The departure is taken back.",
        "The departure is recorded afresh.",
    ]


def test_the_record_outlives_plans_and_events_until_its_own_time_is_up(terminal, http):
    sailed(terminal).plan()
    found, store = http.get(f"{PATH}/A").content, terminal.store
    retention.prune_records(store, math.inf)
    retention.prune_events(store, math.inf)
    assert len(http.get("/v1/voyages/V1/history").json()) == 4
    terminal.send("port.arrived", call="C")
    for prune in (retention.prune_outbox, retention.prune_plans, retention.prune_events):
        prune(store, math.inf)
    retention.prune_records(store, 0)
    assert (store.plans.get("V1", 1), http.get("/v1/voyages/V1/history").json()) == (None, [])
    assert http.get(f"{PATH}/A").content == found
    retention.prune_records(store, math.inf)
    assert ("no longer kept" in http.get(f"{PATH}/A").json()["detail"], store.departures.unrecorded()) == (True, [])


def test_a_lacking_record_is_reconstructed_from_the_first_state_after_she_left(terminal):
    sailed(terminal).plan()
    terminal.post(LATER["ship"](terminal), LATER["weight"](terminal))
    terminal.report("discharged", "A", "D")
    terminal.plan()
    with terminal.store.database.writing() as connection:
        connection.execute(delete(departures))
    assert terminal.store.departures.unrecorded() == [("V1", "A")]
    found = record(terminal)
    assert (found.reconstructed, found.ship, weights(found)) == (True, SHIP, {"AB 1": 25, "AB 2": 20})


def test_a_plan_shows_a_leg_that_is_over_as_recorded_and_the_leg_under_way_as_now_known(terminal):
    def displacement():
        state = terminal.state
        found = plan(state.ship, state.voyage, work_limit=10)
        restore_sailed_legs(found, state)
        assert found.legs[0].approval == record(terminal).approval
        return found.legs[0].stability.departure.displacement

    sailed(terminal).post(LATER["ship"](terminal))
    assert displacement() == 990 + 40 + 46.5
    terminal.send("port.arrived", call="B")
    assert displacement() == 900 + 40 + 46.5


def test_the_drawing_the_print_and_the_weights_of_a_leg_that_is_over_are_as_recorded(terminal, http):
    sailed(terminal).send("port.departed", call="B", loaded="as_reported")
    terminal.send("booking.updated", **TRUCKS | {"weight": 33, "revision": 5})
    terminal.plan(leg(*PLACES), leg(*PLACES[:2]))
    svg, pdf, csv = (http.get(f"/v1/voyages/V1/{file}?leg=1") for file in ("drawing.svg", "drawing.pdf", "weights.csv"))
    assert ("46 of 500 t" in svg.text, "46 of 500 t" in pages(pdf.content)[1], "46.5" in csv.text) == (True,) * 3


def test_an_approval_needs_its_plan_leg_and_officer_and_follows_its_plates(terminal):
    loading(terminal)
    for data, says in (
        ({"call": "A", "plan_version": 9, "by": "Mate"}, "no plan version 9"),
        ({"call": "C", "plan_version": 1, "by": "Mate"}, "no leg from 'C' to approve"),
        ({"call": "A", "plan_version": 1, "by": " "}, "who approved it"),
    ):
        with pytest.raises(Refusal, match=says):
            terminal.send("plan.approved", **data, revision=2)
    terminal.post(LATER["order"](terminal))
    (approved,) = terminal.voyage.instructions.approvals
    assert [(at.reference, at.unit) for at in approved.placements[:2]] == [("AB 1", 2), ("AB 2", 3)]
    copy = Terminal(terminal.store, "V2")
    copy.send("voyage.scheduled", **terminal.voyage.to_data())
    assert copy.voyage.instructions.approvals == [approved]
    assert terminal.store.fleet.revisions("V1").approvals == {"A": 1}
