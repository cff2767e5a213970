import pytest

from stowline.domain.events import Refusal
from stowline.planner.amending import add_findings
from tests.builders import booking, leg, place, plan_of, ship
from tests.services.terminal import Terminal, registered, schedule
from tests.stability.barge import barge, tank

THROUGH, SHORT, JOINING = place("B1", 27.5, 2), place("B2", 2.5, 2), place("B3", 7.5, -2)
STOWED = {"P1": None, "P2": None}


@pytest.fixture
def terminal(terminal):
    """B1 goes from A to D, B2 from A to B, and B3 from B to C. Plan 1 carries one unit of each."""
    terminal.schedule(booking("B1", discharge="D", count=2), booking("B2"), booking("B3", load="B", discharge="C"))
    terminal.plan(leg(THROUGH, SHORT), leg(THROUGH, JOINING), leg(THROUGH))
    return terminal


def depart(terminal, call, **fields):
    return terminal.send("port.departed", call=call, **fields or {"plan_version": 1})


def landings(terminal):
    return {report.booking: report.discharge for report in terminal.actuals.units}


def test_an_arrival_takes_every_earlier_departure_as_the_latest_plan_had_it(terminal):
    terminal.send("port.arrived", call="C")
    assert (terminal.aboard(), terminal.actuals.arrived) == ([["B1#1", "B2#1"], ["B1#1", "B3#1"]], True)
    assert [(each.from_, each.to, each.panels) for each in terminal.actuals.legs] == [
        ("A", "B", STOWED),
        ("B", "C", STOWED),
    ]


def test_an_assumed_departure_does_not_follow_later_plans_or_a_late_arrival(terminal):
    version = terminal.send("port.arrived", call="C").state_version
    terminal.plan(leg(), leg())
    assert terminal.send("port.arrived", call="B").state_version == version
    assert terminal.aboard() == [["B1#1", "B2#1"], ["B1#1", "B3#1"]]


def test_a_reported_departure_corrects_an_assumed_one(terminal):
    terminal.plan(leg(SHORT), leg(JOINING))
    terminal.send("port.arrived", call="B")
    assert terminal.aboard() == [["B2#1"]]
    depart(terminal, "A")
    assert (terminal.aboard(), terminal.actuals.arrived) == ([["B1#1", "B2#1"]], True)
    depart(terminal, "A", loaded="as_reported", revision=2)
    assert terminal.aboard() == [[]]


def test_a_ship_that_sails_before_any_plan_carries_only_what_was_reported(terminal):
    other = Terminal(terminal.store, "V2")
    other.schedule(booking(count=2))
    other.report("loaded", "A", unit=2, deck="main", x=5, y=0)
    other.send("port.arrived", call="B")
    assert other.aboard() == [["B1#2"]]


def test_a_departure_puts_the_leg_under_way_until_the_next_arrival(terminal):
    depart(terminal, "B")
    assert (len(terminal.actuals.legs), terminal.actuals.arrived) == (2, False)
    terminal.send("port.arrived", call="D")
    assert terminal.store.fleet.summaries("V1")[0].finished


def test_reports_override_the_plan_that_the_crew_worked_to(terminal):
    depart(terminal, "A")
    terminal.report("loaded", "A", deck="main", x=26, y=1.5, heading=4)
    terminal.report("loaded", "A", unit=2, deck="main", x=20, y=0)
    terminal.report("discharged", "A", "B2")
    places = [(at.key, at.x, at.heading) for at in terminal.actuals.legs[0].placements]
    assert places == [(("B1", 1), 26, 4), (("B1", 2), 20, 0)]


def test_as_reported_carries_reported_units_and_continuing_cargo(terminal):
    terminal.report("loaded", "A", plan_version=1)
    assert [(at.x, at.y) for at in terminal.actuals.loaded] == [(27.5, 2)]
    depart(terminal, "A", loaded="as_reported")
    depart(terminal, "B", loaded="as_reported", plan_version=1)
    assert (terminal.aboard(), terminal.actuals.loaded) == ([["B1#1"], ["B1#1"]], [])


@pytest.mark.parametrize(("loaded", "discharged", "is_aboard"), [(1, 1, False), (1, 2, False), (2, 1, True)])
def test_a_discharge_at_the_load_call_takes_back_a_load_of_no_higher_revision(terminal, loaded, discharged, is_aboard):
    terminal.report("discharged", "A", revision=discharged, at="2026-05-01T08:00:00Z")
    terminal.report("loaded", "A", plan_version=1, revision=loaded, at="2026-05-01T09:00:00Z")
    assert (bool(terminal.actuals.loaded), terminal.actuals.units) == (is_aboard, [])


def test_loading_a_unit_again_at_the_same_place_is_a_change(terminal):
    terminal.report("loaded", "A", plan_version=1)
    before = terminal.report("discharged", "A").state_version
    assert terminal.report("loaded", "A", plan_version=1, revision=2).state_version == before + 1
    assert terminal.report("loaded", "A", plan_version=1, revision=3).state_version == before + 1


def test_a_unit_that_leaves_early_is_off_every_later_leg(terminal):
    depart(terminal, "A")
    terminal.report("discharged", "B")
    terminal.report("discharged", "B", "B2")
    assert (landings(terminal), terminal.actuals.arrived) == ({"B1": "B"}, True)
    depart(terminal, "B")
    assert terminal.aboard()[1] == ["B3#1"]
    terminal.report("discharged", "C", revision=2)
    assert (landings(terminal), terminal.aboard()[1]) == ({"B1": "C"}, ["B1#1", "B3#1"])


def test_a_report_from_further_on_waits_for_the_ship(terminal):
    terminal.report("loaded", "B", "B3", plan_version=1)
    assert (terminal.waiting(), terminal.voyage.actuals) == (["waits for the ship to reach call 'B'."], None)
    terminal.send("port.arrived", call="B")
    assert (terminal.waiting(), [at.booking for at in terminal.actuals.loaded]) == ([], ["B3"])


@pytest.mark.parametrize(
    ("type", "data", "words"),
    [
        ("port.departed", {"call": "A", "plan_version": 9}, "no plan version 9. The latest is 1"),
        ("unit.loaded", {"call": "A", "booking": "B9", "unit": 1, "plan_version": 9}, "no plan version 9"),
        ("unit.loaded", {"call": "A", "booking": "B1", "unit": 2, "plan_version": 1}, "no place for B1#2"),
        ("unit.loaded", place(deck="mian") | {"call": "A"}, "Did you mean 'main'"),
        ("unit.loaded", place() | {"call": "D"}, "where the voyage ends"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(terminal, type, data, words):
    with pytest.raises(Refusal, match=words):
        terminal.send(type, **data)


def test_cargo_aboard_outlasts_its_cancellation_and_its_place_on_the_list(terminal):
    depart(terminal, "A")
    terminal.send("booking.cancelled", id="B2", revision=1)
    terminal.schedule(bookings=[], categories=[], revision=2)
    assert {name: each.cancelled for name, each in terminal.bookings.items()} == {"B1": True, "B2": True}
    assert terminal.aboard() == [["B1#1", "B2#1"]]


def test_cargo_aboard_follows_a_new_discharge_call_but_sailed_legs_stand(terminal):
    depart(terminal, "B")
    terminal.book("B3", load="B", discharge="D")
    terminal.book("B2", discharge="D")
    terminal.book("B1", discharge="B")
    assert terminal.aboard() == [["B1#1", "B2#1"], ["B1#1", "B3#1"]]
    assert landings(terminal) == {"B1": "C", "B2": "B"}


def test_cargo_aboard_for_a_dropped_call_goes_on_to_the_next(terminal):
    depart(terminal, "A")
    terminal.schedule(calls="ACD", revision=2)
    assert (terminal.bookings["B2"].discharge, terminal.actuals.legs[0].to) == ("C", "C")
    assert "B3" not in terminal.bookings


@pytest.mark.parametrize("remaining", ["CD", "BCD"])
def test_a_schedule_of_only_the_remaining_calls_keeps_those_that_were_made(terminal, remaining):
    terminal.send("port.arrived", call="C")
    before = terminal.voyage
    terminal.schedule(calls=remaining, revision=2)
    assert terminal.voyage == before


def test_a_new_place_for_continuing_cargo_is_a_correction_unless_it_may_relocate(terminal):
    depart(terminal, "A")
    terminal.report("loaded", "B", deck="main", x=20, y=0)
    assert (terminal.actuals.legs[0].placements[0].x, terminal.actuals.loaded) == (20, [])
    terminal.schedule(rules={"continuing_cargo": "relocate"}, revision=2)
    assert (terminal.actuals.legs[0].placements[0].x, terminal.actuals.loaded[0].x) == (27.5, 20)
    depart(terminal, "B")
    assert [unit.key for unit in terminal.actuals.legs[1].shifted] == [("B1", 1)]


def test_the_panel_under_a_reported_unit_is_at_its_planned_level(terminal):
    terminal.plan(leg(place("B1", 15, deck="upper"), panels={"P1": 2.0, "P2": 2.0}))
    terminal.report("loaded", "A", plan_version=2)
    terminal.report("loaded", "A", unit=2, deck="upper", x=25, y=1)
    assert terminal.actuals.panels == {"P1": 2.0, "P2": 2.0}
    depart(terminal, "B", loaded="as_reported")
    assert terminal.actuals.legs[1].panels == {"P1": 2.0, "P2": 2.0}


def test_with_no_plan_to_go_by_a_panel_is_as_high_as_its_cargo_allows(terminal):
    terminal.report("loaded", "A", deck="upper", x=15, y=0)
    assert terminal.actuals.panels == {"P1": 3.0}
    terminal.book("B2", height=2.5)
    terminal.report("loaded", "A", "B2", deck="upper", x=20, y=2)
    assert terminal.actuals.panels == {"P1": 2.0, "P2": 2.0}


def test_an_empty_panel_is_stowed_if_a_tall_unit_is_reported_beneath_it(terminal):
    terminal.plan(leg(panels={"P1": 2.0, "P2": 2.0}))
    terminal.book("B2", "truck")
    terminal.report("loaded", "A", "B2", deck="main", x=25, y=0)
    depart(terminal, "A", plan_version=2)
    assert terminal.actuals.legs[0].panels == {"P1": 2.0, "P2": None}


@pytest.mark.parametrize("has_sailed", [False, True])
def test_the_ship_cannot_lose_a_deck_that_has_cargo_on_it(terminal, has_sailed):
    terminal.report("loaded", "A", deck="upper", x=15, y=0)
    terminal.post(registered(ship(id="other")))
    if has_sailed:
        depart(terminal, "A")
    before = terminal.voyage
    moved = terminal.event("voyage.scheduled", **schedule(ship="other", revision=2))
    for change in (registered(ship(), revision=2), moved):
        with pytest.raises(Refusal, match="has loaded 'B1#1' on deck 'upper'"):
            terminal.post(change)
        terminal.produce(change)
    assert (terminal.voyage, [each.code for each in terminal.rejected()]) == (before, ["cargo_aboard"] * 2)
    terminal.send("port.arrived", call="D")
    terminal.post(registered(ship(), revision=2))


def test_cargo_that_sails_to_a_plan_for_a_lost_deck_makes_the_plan_unsafe_until_it_is_found(terminal):
    terminal.plan(leg(place("B1", 15, deck="upper"), panels={"P1": 2.0}))
    terminal.post(registered(ship(), revision=2))
    depart(terminal, "A", plan_version=2)
    plan = plan_of(leg(), status="optimal")
    add_findings(plan, terminal.state)
    assert (plan.status, [(each.booking, each.unit) for each in plan.violations]) == ("unsafe", [("B1", 1)])
    terminal.report("loaded", "A", deck="main", x=15, y=0)
    assert (terminal.state.violations, terminal.aboard()) == ([], [["B1#1"]])


def test_a_wrong_arrival_is_withdrawn_with_the_departures_that_it_implied(terminal):
    before = terminal.voyage
    terminal.send("port.arrived", call="D")
    terminal.send("port.arrived", call="D", withdrawn=True, revision=2)
    assert terminal.voyage == before.model_copy(update={"state_version": 3})
    assert not terminal.store.fleet.summaries("V1")[0].finished
    terminal.plan(leg(SHORT))
    terminal.send("port.arrived", call="B")
    assert terminal.aboard() == [["B2#1"]]


def test_a_withdrawn_departure_lets_loading_go_on_and_keeps_its_reports(terminal):
    terminal.report("loaded", "A", plan_version=1)
    depart(terminal, "A")
    terminal.report("loaded", "B", "B3", plan_version=1)
    depart(terminal, "A", withdrawn=True, revision=2)
    assert (terminal.aboard(), [at.key for at in terminal.actuals.loaded]) == ([], [("B1", 1)])
    assert terminal.waiting() == ["as now scheduled, the ship has not reached call 'B'."]


def test_a_withdrawn_departure_is_assumed_if_the_ship_is_known_to_be_further_on(terminal):
    depart(terminal, "A")
    terminal.send("port.arrived", call="B")
    depart(terminal, "A", withdrawn=True, revision=2)
    assert terminal.aboard() == [["B1#1", "B2#1"]]


def test_a_withdrawn_report_was_never_made(terminal):
    terminal.report("loaded", "A", deck="main", x=20, y=0)
    terminal.report("discharged", "A", "B2")
    terminal.send("unit.weighed", booking="B1", unit=1, weight=2.0)
    terminal.report("loaded", "A", withdrawn=True, revision=2)
    terminal.report("discharged", "A", "B2", withdrawn=True, revision=2)
    terminal.send("unit.weighed", booking="B1", unit=1, withdrawn=True, revision=2)
    assert terminal.voyage.actuals is None
    depart(terminal, "A")
    assert [(at.booking, at.x) for at in terminal.actuals.legs[0].placements] == [("B1", 27.5), ("B2", 2.5)]


def test_a_no_show_does_not_sail_as_planned_unless_it_is_loaded_after_all(terminal):
    terminal.send("unit.missed", booking="B1", unit=1)
    terminal.send("unit.missed", booking="B2", unit=1)
    assert [each.key for each in terminal.actuals.units if each.missed] == [("B1", 1), ("B2", 1)]
    terminal.report("loaded", "A", "B2", plan_version=1)
    depart(terminal, "A")
    assert (terminal.aboard(), [each.key for each in terminal.actuals.units]) == ([["B2#1"]], [("B1", 1)])
    assert terminal.waiting() == []
    (doubt,) = terminal.send("unit.missed", booking="B2", unit=1, revision=2).waiting
    assert ("also loaded" in doubt.detail, terminal.aboard()) == (True, [["B2#1"]])


def test_a_reported_unit_faces_as_the_mark_that_it_took(terminal):
    terminal.plan(leg(THROUGH | {"facing": "aft"}, SHORT))
    terminal.report("loaded", "A", plan_version=2)
    terminal.report("loaded", "A", "B2", deck="main", x=27.4, y=2.1)
    terminal.report("loaded", "A", unit=2, deck="main", x=15, y=0)
    assert [at.facing for at in terminal.actuals.loaded] == ["aft", "fore", "aft"]
    for revision, given, facing in ((2, {}, "aft"), (3, {"facing": "fore"}, "fore")):
        terminal.report("loaded", "A", deck="main", x=10, y=0, revision=revision, **given)
        assert terminal.actuals.loaded[0].facing == facing


def test_soundings_are_merged_tank_by_tank(terminal):
    terminal.post(registered(barge(tank("port"), tank("starboard")), revision=2))
    terminal.send("tanks.sounded", call="A", tonnes={"port": 20.0}, revision=2)
    assert terminal.send("tanks.sounded", call="A", tonnes={"port": 10.0, "starboard": 5.0}).outranked
    assert terminal.voyage.sounded(0) == {"port": 20.0, "starboard": 5.0}
    with pytest.raises(Refusal, match="tank 'bilge', which does not exist"):
        terminal.send("tanks.sounded", call="A", tonnes={"bilge": 1.0})
    terminal.post(registered(barge(tank("port")), revision=3))
    assert (terminal.voyage.sounded(0), len(terminal.waiting())) == ({"port": 20.0}, 1)


def test_a_departure_that_names_no_plan_takes_the_ballast_of_the_latest(terminal):
    terminal.post(registered(barge(tank("port")), revision=2))
    terminal.plan(leg(THROUGH, ballast={"port": 20}, pump={"port": 20}))
    depart(terminal, "A", loaded="as_reported")
    assert [(each.ballast, each.placements) for each in terminal.actuals.legs] == [({"port": 20}, [])]


def test_a_cancelled_voyage_comes_back_with_a_higher_revision(terminal):
    terminal.send("voyage.cancelled", revision=2)
    assert terminal.voyage.cancelled and terminal.store.fleet.summaries("V1")[0].cancelled
    assert terminal.schedule(revision=1).outranked and terminal.voyage.cancelled
    assert terminal.store.fleet.revisions("V1").schedule == 2
    terminal.schedule(revision=3)
    assert (terminal.voyage.cancelled, len(terminal.bookings)) == (None, 3)


def test_a_voyage_file_can_start_the_service_in_mid_voyage(terminal):
    terminal.send("unit.weighed", booking="B1", unit=1, weight=2.0)
    terminal.send("ramp.closed", ramp="up")
    terminal.send("port.arrived", call="B")
    terminal.report("discharged", "B")
    terminal.report("loaded", "B", "B3", deck="upper", x=15, y=0)
    other = Terminal(terminal.store, "V2")
    other.send("voyage.scheduled", **terminal.voyage.to_data())
    assert other.voyage == terminal.voyage.model_copy(update={"id": "V2", "state_version": 1})
    other.report("discharged", "B", "B3")
    assert other.actuals.loaded == []
