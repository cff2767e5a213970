"""A database and plans that the first release wrote carry on in mid-voyage.

The ship is loading at B, the second of four calls. That release kept the spaces round ids, and some here have them.
"""

import json
from pathlib import Path

import pytest

from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.checker import check
from tests.builders import booking
from tests.servers import wait_for
from tests.services.releases import reconstructed, upgraded
from tests.services.terminal import event

FOLDER = Path(__file__).parent / "first_release"
ANSWERS = json.loads((FOLDER / "answers.json").read_text())
PATH = "/v1/voyages/V1"


@pytest.fixture(params=["sqlite", "postgresql"])
def client(request, tmp_path):
    with upgraded(FOLDER, "0001", request.param, request, tmp_path) as client:
        yield client


def tell(client, type, **data):
    """Gives the plan that answers it, which the checker has passed."""
    answer = client.post("/v1/events", json=event(type, {"voyage": "V1"} | data)).raise_for_status().json()
    assert (answer["waiting"], answer["outranked"]) == ([], [])
    wait_for(lambda: client.get(f"{PATH}/plan").json()["state_version"] >= answer["state_version"], "a plan")
    ship, voyage, plan = (client.get(path).json() for path in ("/v1/ships/tiny", PATH, f"{PATH}/plan"))
    assert check(Ship.model_validate(ship), Voyage.model_validate(voyage), Plan.model_validate(plan)) == []
    return plan


def places(plan, leg):
    return {
        at.get("reference") or at["booking"] + str(at["unit"]): (at["x"], at["y"])
        for at in plan["legs"][leg]["placements"]
    }


def test_a_voyage_carries_on_from_the_first_release(client):
    old = ANSWERS["plan"]
    for path in (PATH, f"{PATH}%20"):
        assert Voyage.model_validate(client.get(path).json()) == Voyage.model_validate(ANSWERS["voyage"])
        assert client.get(f"{path}/plan").json() == old
    assert client.get(f"{PATH}/work").status_code == 200
    assert [each["id"] for each in client.get("/v1/events/waiting?voyage=V1").json()] == ["e6"]
    record = reconstructed(client, PATH, old)

    tell(client, "unit.loaded", call="B", booking="joining", unit=2, plan_version=old["version"])
    tell(client, "booking.updated", **booking("late", load="C", discharge="D"), revision=1)
    tell(client, "booking.cancelled", id="twin ", revision=2)
    relisted = booking("through", discharge="D", count=2, contracted=True, references=["CD 456", "AB 123"])
    plan = tell(client, "booking.updated", **relisted, revision=1)
    assert [places(plan, leg) for leg in (0, 1)] == [places(old, leg) for leg in (0, 1)]
    assert client.get(f"{PATH}/plan/changes?since={old['version']}").json()["legs"][2]["removed"] == [
        {"booking": "twin ", "unit": 1}
    ]

    tell(client, "port.departed", call="B", plan_version=old["version"])
    tell(client, "unit.missed", booking="twin", unit=1)
    plan = tell(client, "port.arrived", call="D")
    assert sorted(places(plan, 2)) == ["AB 123", "CD 456", "joining 1", "joining 2", "late1"]
    voyage = client.get(PATH).json()
    weights = {
        (each["booking"], each["unit"]): each["weight"] for each in voyage["actuals"]["units"] if "weight" in each
    }
    assert (voyage["id"], weights) == ("V1 ", {("late", 1): 2.2, ("through", 1): 1.9})

    ship = client.get("/v1/ships/tiny").json()
    client.post("/v1/events", json=event("ship.registered", ship | {"name": "Renamed", "revision": 2}))
    assert client.get("/v1/ships/tiny").json() == ship | {"name": "Renamed"}
    assert client.get(f"{PATH}/departures/A").json() == record
    assert [client.get(f"{PATH}/departures/{call}").json()["reconstructed"] for call in "BC"] == [False, False]
