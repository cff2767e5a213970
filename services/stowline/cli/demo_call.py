"""The demo's directed call: six tugs load a freight ship while half of her trailers are still on the road."""

from __future__ import annotations

import random
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import httpx

from stowline.cli.demo_scenes import SOURCE, Json
from stowline.cli.tugs import Tugs, arrivals
from stowline.domain.events import new_event
from stowline.domain.jobs import Job, Side
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage, Working

VOYAGE, CALL = "GOT-IMM", "gothenburg"
WORK = Working(tugs=6, gate=True)
TRAILER = {"id": "trailer", "length": 13.6, "width": 2.55, "height": 4.0, "weight": 27, "revenue": 640, "tug_room": 3}
SECONDS_FOR_EACH_TRAILER = 45
"""Over so long the late ones come in."""
LINES = 8


def voyage(ship: Json, trailers: int) -> Json:
    rng, now = random.Random(1), datetime.now(UTC).replace(microsecond=0)
    first = {"id": CALL, "port": "SEGOT", "eta": now.isoformat(), "etd": (now + timedelta(hours=4)).isoformat()}
    trip = {"category": "trailer", "load": CALL, "discharge": "immingham", "contracted": True}
    return {
        "id": VOYAGE,
        "ship": ship["id"],
        "calls": [first | {"work": WORK.to_data()}, {"id": "immingham", "port": "GBIMM"}],
        "categories": [TRAILER],
        "bookings": [
            trip
            | {
                "id": f"T{n}",
                "weight": round(rng.uniform(9, 34), 1),
                "references": [f"TRL {rng.randrange(9000) + 1000}-{n}"],
            }
            for n in range(1, trailers + 1)
        ],
    }


class DirectedCall:
    def __init__(
        self, http: httpx.Client, ship: Json, trailers: int, say: Callable[[str], None], wait: Callable[[float], None]
    ) -> None:
        """`wait` is given each stretch of the call's own seconds."""
        self._http, self._say, self._wait = http, say, wait
        self._ship, self._voyage = ship, voyage(ship, trailers)
        self._second, self._done, self._reports = 0.0, 0, list[Json]()

    def opening(self) -> list[Json]:
        events = [("ship.registered", self._ship), ("voyage.scheduled", self._voyage)]
        return [new_event(*each, SOURCE) for each in (*events, ("port.arrived", {"voyage": VOYAGE, "call": CALL}))]

    def play(self) -> None:
        sailing = Voyage.model_validate(self._voyage)
        units = [(booking.id, 1) for booking in sailing.bookings]
        gated = arrivals(units, 0.5, SECONDS_FOR_EACH_TRAILER * len(units), seed=1)
        foreseen = self._get("/next")["minutes"]
        self._say(f"  If every trailer were here, the work would take {foreseen:.0f} minutes.")
        minutes = Tugs(Ship.model_validate(self._ship), sailing, WORK, self._ask, self._tell).play(gated)
        self._send()
        self._get("/next")
        (leg,) = self._get("/plan")["legs"]
        roll = abs(leg["stability"]["roll_moment"]) / self._ship["stability"]["max_roll_moment"]
        self._say(
            f"  Done in {minutes:.0f} minutes: {len(leg['placements'])} trailers are aboard, and "
            f"{len(units) - len(gated)} never came. Her roll moment is {roll:.0%} of its limit."
        )

    def _ask(self, second: float, tug: str, side: Side) -> Job | None:
        self._pass_to(second)
        self._send()
        answer = self._http.post(f"/v1/voyages/{VOYAGE}/next", json={"by": tug, "from": side}).raise_for_status()
        return Job.model_validate(move) if (move := answer.json()["move"]) else None

    def _tell(self, second: float, type: str, data: dict[str, Any]) -> None:
        self._pass_to(second)
        self._reports.append(new_event(type, data | {"voyage": VOYAGE, "call": CALL}, SOURCE))
        if type == "gate.closed":
            self._say(f"  {second / 60:>3.0f} min  The gate closes.")
        self._done += type == "unit.loaded"
        if type == "unit.loaded" and self._done % max(len(self._voyage["bookings"]) // LINES, 1) == 0:
            self._send()
            offer = self._get("/next")
            counts = f"{offer['done']} aboard, {len(offer['under_way'])} under way, {offer['yard']} in the yard"
            self._say(f"  {second / 60:>3.0f} min  {counts}, {offer['on_the_road']} on the road")

    def _pass_to(self, second: float) -> None:
        self._wait(second - self._second)
        self._second = second

    def _send(self) -> None:
        if self._reports:
            self._http.post("/v1/events", json=self._reports).raise_for_status()
            self._reports = []

    def _get(self, route: str) -> Any:
        return self._http.get(f"/v1/voyages/{VOYAGE}{route}").raise_for_status().json()
