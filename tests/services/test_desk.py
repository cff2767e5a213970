"""The desk's routes, on running services. The tiny ship takes six trucks."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from stowline.domain.quote import QuotedStow
from stowline.domain.voyage import Booking
from stowline.planner import quotes
from stowline.planner.settings import Settings
from stowline.store import retention
from stowline.store.store import Store
from tests.builders import CAR, TRUCK, booking, leg, place, plan_of, ship, voyage
from tests.services.running import running
from tests.services.terminal import event, registered
from tests.services.test_http import planned, post, sail

QUEUED = "2027-03-01T08:00:00Z"


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with running(tmp_path_factory.mktemp("desk"), planner=Settings(1, 1.0, 0.3)) as client:
        post(client, registered(ship()))
        yield client


def live(desk, name):
    return {each["id"]: each for each in desk.get(f"/v1/voyages/{name}").json()["bookings"] if not each["cancelled"]}


def roll(desk, source, to, **more):
    version = planned(desk, source)["version"]
    return desk.post(f"/v1/voyages/{source}/roll", json={"to": to, "plan_version": version} | more)


def test_a_booking_at_its_least_fare_sails_from_the_quoted_stow(desk):
    sail(desk, "kept", booking(count=18), calls="AB")
    answer = desk.post("/v1/voyages/kept/quote", json=booking("enquiry", "truck")).json()
    sold = booking("T", "truck", revenue=answer["least_fare"], voyage="kept", revision=1)
    post(desk, event("booking.updated", sold))
    plan = planned(desk, "kept")
    assert [(left["booking"], left["count"]) for left in plan["left_behind"]] == [("B1", len(answer["displaced"]))]
    assert desk.services.store.quotes.followed(voyage(booking("other", "truck"), id="kept")) == []


def test_room_and_quotes_answer_the_latest_state(desk):
    sail(desk, "room", booking("T", "truck", count=2), calls="AB")
    expected = [{"category": "truck", "load": "A", "discharge": "B", "count": 40, "revenue": 900}]
    more = event("booking.updated", booking("U", "truck", count=3, contracted=True, voyage="room", revision=1))
    state = post(desk, more, event("demand.expected", {"voyage": "room", "expected": expected}))["state_version"]
    answer = desk.post("/v1/voyages/room/quote", json=booking("new", "truck", count=9)).json()
    assert (answer["fit"], answer["state_version"]) == (3, state)
    (room,) = desk.get("/v1/voyages/room/capacity?category=truck").json()
    assert (room["fit"], round(room["least_fare"])) == (1, 900)
    assert [each["category"] for each in desk.get("/v1/voyages/room/capacity").json()] == ["car", "truck"]
    assert "'truck'" in desk.get("/v1/voyages/room/capacity?category=trukc").json()["detail"]


def test_a_roll_takes_plates_weights_fares_and_turns_and_is_undone_whole(desk):
    plates = [f"AB {n}" for n in range(1, 8)]
    cargo = booking("T", "truck", count=7, references=plates, queued=QUEUED), booking("tall", "truck", height=9)
    sail(desk, "r1", *cargo, calls="AB", actuals={"units": [{"booking": "tall", "unit": 1, "weight": 31}]})
    calls = [{"id": "one", "port": "XXAAA"}, {"id": "two", "port": "XXBBB"}]
    sail(desk, "r2", booking("T", "car", "one", "two"), calls=calls, categories=[CAR, TRUCK | {"revenue": 999}])
    before = live(desk, "r1"), live(desk, "r2")

    done = roll(desk, "r1", "r2").raise_for_status().json()
    assert {name: each["references"] for name, each in live(desk, "r1").items()} == {"T": plates[:6]}
    moved = live(desk, "r2")["T (r1)"]
    assert [moved[name] for name in ("count", "references", "queued", "revenue", "load")] == [
        1,
        ["AB 7"],
        QUEUED,
        400,
        "one",
    ]
    assert desk.get("/v1/voyages/r2").json()["actuals"]["units"] == [{"booking": "tall", "unit": 1, "weight": 31}]

    desk.post("/v1/voyages/r1/roll/undo", json=done["undo"]).raise_for_status()
    assert (live(desk, "r1"), live(desk, "r2")) == before
    assert desk.post("/v1/voyages/r1/roll/undo", json=done["undo"]).status_code == 409


def test_a_cargo_list_keeps_a_bookings_place_in_the_queue(desk):
    sail(desk, "listed", booking(queued=QUEUED), calls="AB")
    desk.post("/v1/voyages/listed/cargo-list", content="Booking;Type;Qty\nB1;car;2\n").raise_for_status()
    assert [(each["count"], each["queued"]) for each in live(desk, "listed").values()] == [(2, QUEUED)]


def test_a_unit_that_she_sailed_without_is_rolled_only_once(desk):
    sailed = {"legs": [leg(place(unit=1), place(x=7.5, unit=3))]}
    version = sail(desk, "s1", booking(count=3), calls="AB", actuals=sailed)["version"]
    sail(desk, "s2", calls="AB")
    assert [row["units"] for row in roll(desk, "s1", "s2").json()["rolled"]] == [[2]]
    assert planned(desk, "s1")["revenue"] == 200
    again = desk.post("/v1/voyages/s1/roll", json={"to": "s2", "plan_version": version})
    assert (again.status_code, roll(desk, "s1", "s2").json()["rolled"], list(live(desk, "s2"))) == (409, [], ["B1"])


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"calls": "AB"}, "takes no more cargo from XXAAA to XXCCC"),
        ({"categories": [CAR]}, "has no category truck"),
        ({"bookings": [booking("hand", references=["ab-1"])]}, "AB 1 is on"),
    ],
)
def test_if_one_booking_cannot_be_rolled_none_is(desk, other, cause):
    source, to = (f"{end} {next(iter(other))}" for end in ("from", "to"))
    sail(desk, source, booking(height=9), booking("T", "truck", "A", "C", height=9, references=["AB 1"]), calls="ABC")
    sail(desk, to, **{"calls": "ABC"} | other)
    refused = roll(desk, source, to)
    assert (refused.status_code, cause in refused.json()["detail"], len(live(desk, source))) == (422, True, 2)
    assert [row["new_id"] for row in roll(desk, source, to, bookings=["B1"]).json()["rolled"]] == ["B1"]


def test_a_forecast_is_the_mean_of_her_sailed_voyages_less_what_is_booked(desk):
    post(desk, registered(ship(id="regular")))
    for name, cheap in (("f1", 4), ("f2", 2)):
        cargo = booking(count=cheap), booking("dear", revenue=250), booking("gone", count=9, cancelled=True)
        sail(desk, name, *cargo, calls="AB", ship="regular", actuals={"legs": [leg()]})
    sail(desk, "unsold", calls="AB", ship="regular")
    sail(desk, "f3", booking(), calls="AB", ship="regular")
    found = desk.get("/v1/voyages/f3/forecast").json()
    assert sorted(found["voyages"]) == ["f1", "f2"]
    assert [(row["count"], row["revenue"]) for row in found["expected"]] == [(2, 100), (1, 250)]


@pytest.mark.parametrize("database", ["database_url", "postgres_url"])
def test_a_stow_is_offered_only_for_a_like_booking_that_follows_its_quote(request, database):
    store = Store(request.getfixturevalue(database))
    store.database.migrate()
    old, stow = booking("old", "truck"), QuotedStow("enquiry", plan_of(leg(place("enquiry"))), 12.5)
    for length in range(5, 14):
        store.quotes.put(voyage(old), Booking(**booking("enquiry", "truck", length=length)), stow)
    store.quotes.put(voyage(old), Booking(**old), stow)
    assert store.quotes.followed(voyage(old, booking("car"), booking("oldest", "truck", length=5))) == []
    later = voyage(old, booking("new", "truck", count=2, revenue=1))
    assert store.quotes.followed(later) == [("new", stow)]
    retention.prune_plans(store, float("inf"))
    assert store.quotes.followed(later) == []
    store.database.close()


def test_a_desk_that_asks_too_fast_is_refused_at_once(store):
    desk, busy = quotes.Quotes(store, Settings()), threading.Event()
    desk._thread.submit(busy.wait)
    with ThreadPoolExecutor(quotes.QUEUE + 1) as clerks:
        asked = [clerks.submit(desk.quote, None, None) for _ in range(quotes.QUEUE + 1)]
        refusal = next(as_completed(asked)).exception()
        desk.close()
        busy.set()
    assert (type(refusal), str(refusal)) == (TimeoutError, "8 other questions are waiting. Ask again in a few seconds")
