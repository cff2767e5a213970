"""Three calls of the freight ship, each worked twice in one run: by its printed lists, and by asking for the next job.

The services run on Kafka and PostgreSQL. Reports go in by HTTP, and the tugs take their jobs from GET /next.
"""

import logging
import random
import time
from itertools import accumulate

import numpy

from benchmarks.service_latency import DEFAULTS, rest
from stowline import Ship, Voyage
from stowline.cli.tugs import Tugs, arrivals
from stowline.domain.jobs import Job
from stowline.domain.voyage import Working
from tests import builders
from tests.production.terminal import on_new_servers
from tests.production.traffic import event, registered

WORK = Working(tugs=6, gate=True)
LATE_SECONDS = 3 * 3600
PATIENCE_SECONDS = 60
TOWED = {"length": 13.6, "width": 2.55, "height": 4.0, "end_clearance": 0.25, "tug_room": 3}
CATEGORIES = [
    TOWED | {"id": "trailer", "weight": 27, "revenue": 640},
    TOWED | {"id": "reefer", "width": 2.6, "weight": 30, "revenue": 790, "tags": ["reefer"]},
    TOWED | {"id": "roll trailer", "length": 12.3, "width": 2.5, "height": 3.9, "weight": 58, "revenue": 900},
]
# The contracted units of each trade, the call that is played, the share that is late, and the units on standby.
DAYS = {
    "a turnaround": ({"AB": 220, "BC": 220}, "B", 0.0, 0),
    "half on the road": ({"AB": 240}, "A", 0.5, 50),
    "half on the road, for two ports": ({"AB": 110, "AC": 100, "BC": 100}, "A", 0.5, 0),
}
HEADER = (
    "call",
    "minutes",
    "of the list's",
    "foreseen",
    "of hindsight's revenue",
    "roll at departure",
    "worst roll",
    "the list's worst roll",
    "report to offer: median, 95%",
    "starts accepted",
    "fallbacks",
)


def quay():
    """The whole table, for benchmarks.run."""
    logging.getLogger("aiokafka").setLevel(logging.ERROR)
    yield HEADER
    ship = builders.example("freighter-1leg")[0]
    with on_new_servers() as terminal:
        terminal.start(**DEFAULTS).wait_ready().post([registered(ship.to_data())])
        for seed, (name, day) in enumerate(DAYS.items()):
            row = name, *_row(terminal, ship, seed, *day)
            print(*row, sep=" | ", flush=True)
            yield row


def _row(terminal, ship, seed, trades, call, late, standby):
    bookings = _bookings(random.Random(seed), trades, standby)
    due = [each for each in bookings if each["load"] == call]
    gated = arrivals([(each["id"], 1) for each in due if each["contracted"]], late, LATE_SECONDS, seed)
    gated |= {(each["id"], 1): 0.0 for each in due if not each["contracted"]}
    coming = [each for each in bookings if each["load"] != call or (each["id"], 1) in gated]
    listed = ByTheList(terminal, ship, f"listed {seed}", coming, call)
    by_list = listed.play(gated)
    live = Directed(terminal, ship, f"directed {seed}", bookings, call)
    minutes = live.play(gated)
    plan, measured = live.depart()
    limit = ship.stability.max_roll_moment
    leg = next(leg for leg in plan["legs"] if leg["from"] == call)
    assert not terminal.faults(plan) and plan["status"] in ("optimal", "feasible")
    solves = [row for row in measured if row.get("method") in ("assignment", "marks")]
    accepted, rejected = (sum(row[name] for row in solves) for name in ("starts_accepted", "starts_rejected"))
    return (
        f"{minutes:.0f}",
        f"{minutes / by_list:.2f}",
        f"{live.foreseen:.0f}",
        f"{plan['revenue'] / listed.plan['revenue']:.3f}",
        f"{abs(leg['stability']['roll_moment']) / limit:.0%}",
        f"{live.worst_roll() / limit:.0%}",
        f"{listed.worst_roll() / limit:.0%}",
        ", ".join(f"{seconds:.2f} s" for seconds in numpy.percentile(live.waits, [50, 95])),
        f"{accepted} of {accepted + rejected}",
        f"{sum(bool(row.get('fell_back')) for row in measured)}",
    )


def _bookings(rng, trades, standby):
    trips = [(trade, True) for trade, count in trades.items() for _ in range(count)] + [("AB", False)] * standby
    found = []
    for number, ((load, discharge), contracted) in enumerate(trips):
        (category,) = rng.choices(CATEGORIES, (17, 2, 1))
        weight = round(category["weight"] * rng.uniform(0.4, 1.25), 1)
        found.append(
            builders.booking(f"B{number}", category["id"], load, discharge, weight=weight, contracted=contracted)
        )
    return found


class Alongside:
    """A voyage that has been brought to the call."""

    work = None

    def __init__(self, terminal, ship: Ship, name, bookings, call):
        self.terminal, self.board, self.ship, self.name, self.call = terminal, terminal.board, ship, name, call
        names = sorted({each[end] for each in bookings for end in ("load", "discharge")})
        calls = [{"id": each, "port": f"XX{each * 3}", "work": self.work if each == call else None} for each in names]
        rules = {"fire": {"decks": [], "designated": ["reefer"]}}
        data = {"id": name, "ship": ship.id, "calls": calls, "categories": CATEGORIES, "bookings": bookings}
        self.voyage = Voyage.model_validate(data | {"rules": rules})
        self.board.post([event("voyage.scheduled", self.voyage.to_data())])
        rest(terminal, [name])
        self.board.post([event("port.arrived", {"voyage": name, "call": call})])
        rest(terminal, [name])
        self.plan, self.lists = self.get("/plan"), self.get("/work")[0]

    def get(self, route):
        return self.board.get(f"/v1/voyages/{self.name}{route}")

    def play(self, gated):
        self.tugs = Tugs(self.ship, self.voyage, WORK, self.ask, self.tell)
        return self.tugs.play(gated)

    def worst_roll(self):
        cargo = self.voyage.cargo()
        arrived = [at for leg in self.plan["legs"] if leg["to"] == self.call for at in leg["placements"]]
        moments = (cargo[job.booking].weight * job.y * (1 if job.kind == "load" else -1) for job in self.tugs.jobs)
        return max(map(abs, accumulate(moments, initial=sum(cargo[at["booking"]].weight * at["y"] for at in arrived))))


class ByTheList(Alongside):
    """Each move waits for its own unit. The plan knew who would come."""

    def play(self, gated):
        self.yard = set()
        self.moves = [
            Job(**move, kind=kind, call=self.call)
            for kind in ("discharge", "load")
            for move in self.lists[kind]["moves"]
        ]
        return super().play(gated)

    def tell(self, second, type, data):
        self.yard |= {(data["booking"], data["unit"])} if type == "unit.gated" else set()

    def ask(self, second, tug, side):
        is_here = self.moves and (self.moves[0].kind == "discharge" or self.moves[0].key in self.yard)
        return self.moves.pop(0) if is_here else None


class Directed(Alongside):
    work = WORK.to_data()

    def play(self, gated):
        self.foreseen, self.reports, self.waits = self.lists["minutes"], [], []
        return super().play(gated)

    def tell(self, second, type, data):
        self.reports.append(event(type, data | {"voyage": self.name, "call": self.call}))

    def ask(self, second, tug, side):
        """The time runs from sending the reports so far, the last start among them, to holding their offer."""
        began, wanted = time.perf_counter(), 0
        if self.reports:
            wanted = self.board.http.post("/v1/events", json=self.reports).raise_for_status().json()["state_version"]
        while (offer := self.get(f"/next?from={side}"))["state_version"] < wanted:
            assert time.perf_counter() - began < PATIENCE_SECONDS, offer
        self.waits += [time.perf_counter() - began] * bool(self.reports)
        self.reports = []
        if not offer["moves"]:
            return None
        job = Job.model_validate(offer["moves"][0])
        mark = {"deck", "x", "y", "heading", "facing"} if job.kind == "load" else set()
        self.tell(second, "unit.started", job.model_dump(include={"booking", "unit", *mark}) | {"by": tug})
        return job

    def depart(self):
        """The plan that she sails with, and the figures of all before it."""
        self.tell(0, "port.departed", {"loaded": "as_reported"})
        self.board.post(self.reports)
        rest(self.terminal, [self.name])
        return self.get("/plan"), self.get("/plans")
