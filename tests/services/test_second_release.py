"""A database at migration 0002 carries on in the middle of a call, which can then be directed.

The ship is at B, the second of three calls. One of two trucks was reported off there, and three are to load.
"""

import json
import math
from pathlib import Path

import pytest

from stowline import Plan, Ship, Voyage, check
from stowline.store import retention
from tests.services.releases import reconstructed, upgraded
from tests.services.terminal import event

FOLDER = Path(__file__).parent / "second_release"
ANSWERS = json.loads((FOLDER / "answers.json").read_text())
PATH = "/v1/voyages/V2"


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_call_carries_on_from_the_second_release(request, database, tmp_path):
    with upgraded(FOLDER, "0002", database, request, tmp_path) as client:
        voyage, old = client.get(PATH).json(), ANSWERS["voyage"]
        assert voyage == old | {"actuals": old["actuals"] | {"discharged": [{"booking": "off", "unit": 1}]}}
        assert [client.get(f"{PATH}/{name}").json() for name in ("plan", "plans")] == [
            ANSWERS["plan"],
            ANSWERS["plans"],
        ]
        assert [len(client.get(f"{PATH}/work").json()[0][kind]["moves"]) for kind in ("discharge", "load")] == [2, 3]
        assert len(client.get("/v1/events/waiting?voyage=V2").json()) == 1
        record = reconstructed(client, PATH, ANSWERS["plan"])

        schedule = {name: old[name] for name in ("id", "ship", "categories")} | {"revision": 2}
        schedule["calls"] = [call | {"work": {"tugs": 2}} for call in old["calls"]]
        client.post("/v1/events", json=event("voyage.scheduled", schedule, "directed")).raise_for_status()
        job = client.post(f"{PATH}/next", json={"by": "tug 1", "from": "ship"}).raise_for_status().json()["move"]
        assert (job["kind"], job["reference"]) == ("discharge", "CD 2")
        plan = Plan.model_validate(client.get(f"{PATH}/plan").json())
        answered = Voyage.model_validate(client.get(f"{PATH}?plan_version={plan.version}").json())
        assert check(Ship.model_validate(client.get("/v1/ships/tiny").json()), answered, plan) == []
        assert plan.legs[0].placements == Plan.model_validate(ANSWERS["plan"]).legs[0].placements

        approval = {"voyage": "V2", "call": "B", "plan_version": plan.version, "by": "Mate"}
        arrival = event("port.arrived", {"voyage": "V2", "call": "C"}, "arrived")
        client.post("/v1/events", json=[event("plan.approved", approval, "approved"), arrival]).raise_for_status()
        assert client.get(f"{PATH}/departures/B").raise_for_status().json()["approval"]["by"] == "Mate"
        history = client.get(f"{PATH}/history?booking={job['booking']}&unit={job['unit']}&limit=1").json()
        assert [each["type"] for each in history] == ["stowline.unit.started"]
        retention.prune_events(client.services.store, math.inf)
        assert (client.get(f"{PATH}/history").json(), client.get(f"{PATH}/departures/A").json()) == ([], record)
        retention.prune_records(client.services.store, math.inf)
        assert client.get(f"{PATH}/departures/A").status_code == 404
