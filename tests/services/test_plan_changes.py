import json
import pickle

from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.plan_changes import plan_changed
from stowline.planner.packing import dumps
from tests.builders import booking, leg, place, plan_of, ship, voyage
from tests.services.running import running
from tests.services.terminal import Terminal, registered

PLACES = st.builds(
    place, st.sampled_from("AB"), st.integers(1, 2), unit=st.integers(1, 3), facing=st.sampled_from(["fore", "aft"])
)
LEGS = st.builds(
    lambda places, level: leg(*places, panels={"P1": level}),
    st.lists(PLACES, unique_by=lambda at: (at["booking"], at["unit"])),
    st.sampled_from([None, 2.0]),
)
PLANS = st.builds(lambda legs, revenue: plan_of(*legs, revenue=revenue), st.lists(LEGS, max_size=3), st.integers(0, 9))


def keyed(units):
    return {(unit["booking"], unit["unit"]): unit for unit in units}


def comparable(plan):
    return plan | {"legs": [each | {"placements": keyed(each["placements"])} for each in plan["legs"]]}


def applied(plan, changes):
    """As the integration guide tells a reader to."""
    legs = []
    for number, changed in enumerate(changes["legs"]):
        places = keyed(plan["legs"][number]["placements"]) if number < len(plan["legs"]) else {}
        for key in keyed(changed.pop("removed")):
            del places[key]
        assert not any(places.get(key) == at for key, at in keyed(changed["placements"]).items())
        legs.append(changed | {"placements": places | keyed(changed["placements"])})
    assert changes.pop("since") == plan.get("version", 0)
    return changes | {"legs": legs}


@given(PLANS, PLANS)
def test_the_changes_lead_to_the_whole_plan_and_repeat_no_placement(old, new):
    assert applied(old.to_data(), json.loads(plan_changed(old, new).to_json())) == comparable(new.to_data())


def test_changes_come_by_event_and_by_route(tmp_path):
    with running(tmp_path, services=["voyages", "board"]) as client:
        terminal = Terminal(client.services.store)
        terminal.post(registered())
        terminal.schedule(booking(count=3))
        terminal.plan(leg(place(), place(unit=2, x=10)))
        terminal.plan(leg(place(), place(unit=3, x=10)))
        terminal.plan(leg(place(), place(unit=3, x=15)))
        first, second, third = (client.get(f"/v1/voyages/V1/plan?version={n}").json() for n in (1, 2, 3))
        events = terminal.published("plan_changes")
        assert [event["id"] for event in events] == ["V1/2", "V1/3"]
        assert applied(first, events[0]["data"]) == comparable(second)
        for since, held in ((0, {"legs": []}), (1, first), (3, third)):
            assert applied(held, client.get(f"/v1/voyages/V1/plan/changes?since={since}").json()) == comparable(third)
        missing = client.get("/v1/voyages/V1/plan/changes?since=4")
        assert (missing.status_code, "The latest is 3" in missing.text) == (404, True)
        assert client.get("/v1/voyages/V1/plan/changes").status_code == 422


@given(PLANS, PLANS)
def test_plans_pass_to_and_from_a_worker_unchanged(old, new):
    unit = {"booking": "B", "unit": 1}
    reports = {"loaded": [place("A")], "yard": [unit], "units": [unit | {"weight": 2}]}
    sailed = voyage(booking("A"), booking("B"), calls="ABCDE", actuals={"legs": old.to_data()["legs"]} | reports)
    rebooked = sailed.model_copy(update={"bookings": sailed.bookings[::-1]})
    sent = old, new, sailed, rebooked, ship()
    received = pickle.loads(dumps(sent))
    assert [each.to_json() for each in received] == [each.to_json() for each in sent]
    assert plan_changed(*received[:2]).to_json() == plan_changed(old, new).to_json()
