import json
import sys
from datetime import UTC, datetime
from itertools import count
from urllib.parse import quote

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from stowline.domain.event_schemas import schema_name
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.planner.settings import Settings
from stowline.stowage.checker import check
from tests import builders
from tests.builders import CAR, booking
from tests.servers import wait_for
from tests.services.generated import generate
from tests.services.running import running
from tests.services.terminal import Terminal, event, registered, schedule

TRACE = "a" * 32
EXAMPLES = settings().max_examples // 10
"""For each route."""


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    """With the real solver, and the ship that takes 18 cars."""
    planner = Settings(workers=1, first_budget=3, improve_budget=0)
    with running(tmp_path_factory.mktemp("http"), planner=planner) as client:
        post(client, registered(builders.ship(name="Tiny")))
        yield client


def post(http, *events, **headers):
    answer = http.post("/v1/events", json=list(events), headers=headers)
    assert answer.status_code == 202, answer.text
    return answer.json()


def path(voyage):
    return f"/v1/voyages/{quote(voyage, safe='')}"


def planned(http, voyage):
    wait_for(lambda: not http.get(f"{path(voyage)}/summary").json()["planning"], f"a plan of {voyage}")
    return http.get(f"{path(voyage)}/plan").json()


def sail(http, voyage, *bookings, **fields):
    post(http, event("voyage.scheduled", schedule(*bookings, id=voyage, **fields)))
    return planned(http, voyage)


def test_bookings_and_arrivals_alone_give_valid_plans_that_leave_cargo_aboard_in_place(http):
    name = "2026/14 <é>?"
    first = sail(http, name, booking("B1", discharge="C", count=4), calls="ABC")
    late = event("booking.updated", booking("B2", "truck", "B", "C", voyage=name, revision=1))
    arrival = event("port.arrived", {"voyage": name, "call": "B"})
    answer = post(http, late, arrival, traceparent=f"00-{TRACE}-{'b' * 16}-01")
    assert answer == {"accepted": 2, "state_version": 3, "waiting": [], "outranked": []}
    plan = planned(http, name)
    ship, voyage = Ship(**http.get("/v1/ships/tiny").json()), Voyage(**http.get(path(name)).json())
    assert check(ship, voyage, Plan(**plan)) == []
    assert (plan["state_version"], plan["legs"][0]["placements"]) == (3, first["legs"][0]["placements"])
    assert http.get(f"{path(name)}/plan", params={"version": first["version"]}).json() == first
    assert "actuals" not in http.get(path(name), params={"plan_version": first["version"]}).json()
    assert http.get(f"{path(name)}/plans").json()[-1]["revenue"] == plan["revenue"] == 800
    published = [each for each in Terminal(http.services.store).published("plans") if each["subject"] == name][-1]
    assert (published["id"], published["data"]) == (f"{name}/{plan['version']}", plan)
    assert TRACE in published["traceparent"]


def test_a_quote_says_what_would_make_room_and_changes_nothing(http):
    plan = sail(http, "full", booking(count=18), calls="AB")
    answer = http.post("/v1/voyages/full/quote", json=booking("new", "truck")).json()
    assert (answer["fit"], answer["plan_version"]) == (1, plan["version"])
    assert answer["least_fare"] == 110 * len(answer["displaced"]) + 10 * answer["moved"] > 0
    assert http.get("/v1/voyages/full").json()["state_version"] == 1
    refused = http.post("/v1/voyages/full/quote", json=booking("new", "lorry"))
    assert (refused.status_code, "category 'lorry'" in refused.json()["detail"]) == (422, True)


def test_a_quote_drops_the_spaces_round_ids_as_an_event_does(http):
    sail(http, "padded", booking("B1"), calls="AB")
    plain, padded = (
        http.post("/v1/voyages/padded/quote", json=booking(f"{pad}B2{pad}", f"car{pad}", f"{pad}A", f"B{pad}")).json()
        for pad in ("", " ")
    )
    assert (padded["booking"], padded["fit"]) == ("B2", 1) == (plain["booking"], plain["fit"])


def test_a_plan_has_work_lists_and_a_manifest(http):
    sail(http, "paint", booking(count=2), booking("B2", dangerous_goods=[{"class": "3"}]), calls="AB")
    work = http.get("/v1/voyages/paint/work").json()
    assert [(len(call["load"]["moves"]), len(call["discharge"]["moves"])) for call in work] == [(3, 0), (0, 3)]
    assert [(row["booking"], row["class"]) for row in http.get("/v1/voyages/paint/manifest").json()] == [("B2", "3")]


def test_the_fleet_has_trouble_first(http):
    sail(http, "a calm one", booking())
    sail(http, "overbooked", booking(count=19, contracted=True))
    first = http.get("/v1/voyages").json()[0]
    assert (first["id"], first["ship_name"], first["trouble"]) == ("overbooked", "Tiny", ["incomplete"])
    assert (first["next_call"]["id"], first["plan"]["status"]) == ("A", "incomplete")
    assert http.get("/v1/ships").json() == [{"id": "tiny", "name": "Tiny"}]


def test_the_stream_tells_of_each_new_plan(http):
    version = sail(http, "watched", booking())["version"]
    with http.stream("GET", "/v1/stream", params={"voyage": "watched"}) as stream:
        news = (json.loads(line[6:]) for line in stream.iter_lines() if line.startswith("data: "))
        assert next(news)["plan"]["version"] == version
        post(http, event("booking.cancelled", {"voyage": "watched", "id": "B1", "revision": 1}))
        assert next(each for each in news if each["plan"]["state_version"] == 2)["plan"]["units"] == 0


def test_an_operator_lists_what_waits_or_was_rejected_and_sends_it_again(http):
    terminal = Terminal(http.services.store, "mended")
    sail(http, "mended", booking(height=6))
    waits = post(http, terminal.event("booking.updated", **booking("B2", "van"), revision=1))["waiting"]
    assert waits[0]["id"] == http.get("/v1/events/waiting", params={"voyage": "mended"}).json()[0]["id"]
    terminal.produce(terminal.event("unit.pinned", booking="B1", unit=1, deck="main"))
    (rejected,) = http.get("/v1/events/rejected", params={"voyage": "mended"}).json()
    resend = f"/v1/events/rejected/{rejected['number']}/resend"
    assert http.post(resend).json()["code"] == rejected["code"] == "impossible_pin"
    post(http, event("voyage.scheduled", schedule(booking(), id="mended", categories=[CAR], revision=2)))
    assert [http.post(resend).status_code for _ in range(2)] == [202, 404]
    assert len(http.get("/v1/voyages/mended").json()["instructions"]["pins"]) == 1


@pytest.mark.parametrize(
    ("method", "route", "body", "status", "words"),
    [
        ("GET", "/v1/voyages/nowhere/plan", None, 404, "no voyage 'nowhere'"),
        ("GET", "/v1/voyages/%00", None, 404, "no voyage"),
        ("GET", "/v1/ships/nowhere", None, 404, "no ship"),
        ("GET", "/v1/voyages/V/plan?version=first", None, 422, "version is 'first'"),
        ("POST", "/v1/events", b"{", 422, "not JSON"),
        ("POST", "/v1/events", json.dumps(registered(max_cargo_weight=-1)).encode(), 422, "max_cargo_weight: -1"),
        ("DELETE", "/v1/events", None, 405, "Not Allowed"),
    ],
    ids=range(7),
)
def test_a_bad_request_gets_a_sentence(http, method, route, body, status, words):
    answer = http.request(method, route, content=body)
    assert (answer.status_code, set(answer.json())) == (status, {"code", "detail"})
    assert words in answer.json()["detail"]


def test_the_probes_answer(http):
    wait_for(lambda: http.get("/readyz").json() == {"ready": True}, "readiness")
    assert http.get("/healthz").status_code == 200
    assert "stowline_events_total" in http.get("/metrics").text


def test_every_answer_is_as_the_openapi_document_says(http):
    sail(http, "fuzzed", booking(), calls="AB")
    schema = schemathesis.openapi.from_dict(http.get("/openapi.json").json()).exclude(path="/v1/stream")
    conformance = [checks.status_code_conformance, checks.content_type_conformance, checks.response_schema_conformance]
    statuses = set()

    @given(data=st.data())
    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    def exercise(operation, data):
        case = data.draw(operation.as_strategy(data.draw(st.sampled_from(schemathesis.GenerationMode))))
        if "id" in (case.path_parameters or {}) and data.draw(st.integers(0, 3)) < 3:
            case.path_parameters["id"] = "tiny" if "/ships/" in case.path else "fuzzed"
        answer = case.call_and_validate(str(http.base_url), checks=[not_a_server_error, *conformance], timeout=120)
        statuses.add(answer.status_code)

    for operation in schema.get_all_operations():
        exercise(operation.ok())
    assert {200, 404, 422} <= statuses


def test_a_generated_client_plays_a_voyage(http, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, *generate(http.get("/openapi.json").json(), tmp_path)])
    from stowline_client import Client, models
    from stowline_client.api.drawings_and_spreadsheets import leg_svg
    from stowline_client.api.events import post_events
    from stowline_client.api.voyages import get_plan, get_voyage, get_work, post_quote

    client, name, numbers = Client(str(http.base_url), raise_on_unexpected_status=True), "generated/1", count()
    client.set_httpx_client(http)

    def made(type, data):
        kind = getattr(models, schema_name(type))
        return kind("1.0", str(next(numbers)), "/generated", f"stowline.{type}", data, datetime.now(UTC))

    def send(body):
        answer = post_events.sync(client=client, body=body)
        assert isinstance(answer, models.Accepted), answer
        assert answer.waiting == answer.outranked == []

    def scheduled(**fields):
        calls = [models.Call(call, f"XX{call * 3}") for call in "AB"]
        data = models.VoyageScheduled(name, "built", calls, categories=[models.Category(**CAR)], **fields)
        return made("voyage.scheduled", data)

    ship = models.ShipRegistered.from_dict(builders.ship(id="built").to_data())
    send([made("ship.registered", ship), scheduled(bookings=[models.Booking(**booking(count=2))])])
    send(made("booking.updated", models.BookingUpdated(**booking("B2"), voyage=name, revision=1)))
    send(scheduled(revision=2))
    assert [(each.id, each.count) for each in get_voyage.sync(name, client=client).bookings] == [("B1", 2), ("B2", 1)]

    planned(http, name)
    plan = get_plan.sync(name, client=client)
    assert (plan.revenue, len(get_work.sync(name, client=client)[0].load.moves)) == (300, 3)
    assert post_quote.sync(name, client=client, body=models.Booking(**booking("B3"))).fit == 1
    assert b"<svg" in leg_svg.sync_detailed(name, client=client).content
    report = models.UnitLoaded(voyage=name, call="A", booking="B1", unit=1, plan_version=plan.version)
    departure = models.PortDeparted(voyage=name, call="A", loaded=models.PortDepartedLoaded.AS_REPORTED)
    send([made("unit.loaded", report), made("port.departed", departure)])
    (sailed,) = get_voyage.sync(name, client=client).actuals.legs
    assert [(at.booking, at.unit) for at in sailed.placements] == [("B1", 1)]
