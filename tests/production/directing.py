"""Tugs that work a directed call through whichever board answers, and keep on through any failure."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx

from tests import builders
from tests.directing.port import directed
from tests.production.faults import post_until_accepted
from tests.production.traffic import event, registered
from tests.servers import wait_for

SHIP = builders.ship(
    [builders.deck(length=60, width=8)],
    [builders.ramp(width=8)],
    id="quay",
    lightship={"weight": 1000, "lcg": 30, "vcg": 4},
)


class DirectedCall:
    """The last unit never comes, and the others are gated one by one."""

    def __init__(self, terminal, units, pause=0.0, name="directed"):
        self.terminal, self.units, self.pause, self.name, self.jobs = terminal, units, pause, name, []
        sailing = directed(builders.booking(count=units, contracted=True), gate=True, id=name, ship=SHIP.id)
        post_until_accepted(terminal, [registered(SHIP.to_data()), event("voyage.scheduled", sailing.to_data())])
        self.tell("port.arrived")

    def tell(self, type, **data):
        post_until_accepted(self.terminal, [event(type, {"voyage": self.name, "call": "A"} | data)])

    def work(self, tugs=3):
        with ThreadPoolExecutor(tugs) as pool:
            driving = [pool.submit(self._drive, f"tug {number}") for number in range(tugs)]
            for unit in range(self.units - 1, 0, -1):
                self.tell("unit.gated", booking="B1", unit=unit)
                time.sleep(self.pause)
            self.tell("gate.closed")
            for tug in driving:
                tug.result()

    def take(self, tug):
        def answered():
            for board in self.terminal.running("board")[:: 1 if int(tug[-1]) % 2 else -1]:
                with suppress(httpx.TransportError):
                    answer = board.http.post(f"/v1/voyages/{self.name}/next", json={"by": tug})
                    assert answer.status_code in (200, 503), answer.text
                    if answer.status_code == 200:
                        return answer.json()

        return wait_for(answered, lambda: f"a board to give {tug} an answer\n{self.terminal.logs()}", 300)

    def _drive(self, tug):
        while (answer := self.take(tug)).get("waiting", {}).get("code") != "done":
            if job := answer["move"]:
                self.jobs.append(job)
                self.tell(
                    "unit.loaded", **{name: job[name] for name in ("booking", "unit", "deck", "x", "y", "facing")}
                )
            time.sleep(self.pause if job else 0.1)

    def breaches(self):
        plan = self.terminal.settle(self.name)[self.name]
        units, marks = Counter(job["unit"] for job in self.jobs), Counter((job["x"], job["y"]) for job in self.jobs)
        aboard = {at["unit"] for at in plan["legs"][0]["placements"]}
        return {
            "units or marks of the directed call that were given twice": sum(
                n > 1 for n in (*units.values(), *marks.values())
            ),
            "gated units that are not aboard": len(set(range(1, self.units)) - (aboard & units.keys())),
            "faults in the directed call's last plan": len(self.terminal.faults(plan)) + (plan["status"] == "unsafe"),
        }
