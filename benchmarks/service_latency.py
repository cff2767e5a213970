"""From a booking sent to Kafka to its plan read from Kafka, by a plain client's own clock."""

import asyncio
import json
import random
import time
from dataclasses import dataclass

import numpy
import psycopg
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

import stowline
from tests.production.traffic import as_record, event, example
from tests.servers import wait_for

DEFAULTS = {"first_budget": 10, "improve_budget": 5, "workers": 2}


@dataclass
class Change:
    voyage: str
    booking: str
    state_version: int
    sent_at: float
    contracted: bool
    seconds: float | None = None
    plan: dict | None = None


class Desk:
    """A booking desk that adds, enlarges, reduces and cancels bookings. Each event raises the state by one."""

    def __init__(self, terminal, voyages):
        self._random = random.Random(1)
        states = {voyage: terminal.board.get(f"/v1/voyages/{voyage}") for voyage in voyages}
        self.versions = {voyage: state["state_version"] for voyage, state in states.items()}
        self._books = {voyage: {b["id"]: b for b in state["bookings"]} for voyage, state in states.items()}

    def change(self):
        voyage = self._random.choice(list(self._books))
        self.versions[voyage] += 1
        book, stamp = self._books[voyage], {"voyage": voyage, "revision": self.versions[voyage]}
        booking = self._random.choice(list(book.values()))
        kind = self._random.choice(["add", "enlarge", "reduce", "cancel"])
        if kind == "cancel" or (kind == "reduce" and booking["count"] == 1):
            return event("booking.cancelled", {"id": book.pop(booking["id"])["id"]} | stamp)
        if kind == "add":
            booking = booking | {"id": f"late-{self.versions[voyage]}", "count": 1, "contracted": True}
        else:
            booking = booking | {"count": booking["count"] + (1 if kind == "enlarge" else -1)}
        book[booking["id"]] = booking
        return event("booking.updated", booking | stamp)


async def _play(terminal, desk, count, interval):
    """Changes go out by the clock, answered or not, so that a slow answer cannot hide the ones behind it."""
    changes, servers = [], terminal.broker.address
    reader = AIOKafkaConsumer(terminal.topics.plans, bootstrap_servers=servers, fetch_max_wait_ms=20)

    async def read():
        while sum(change.plan is not None for change in changes) < count:
            plan = json.loads((await reader.getone()).value)["data"]
            for change in changes:
                if (
                    not change.plan
                    and change.voyage == plan["voyage"]
                    and change.state_version <= plan["state_version"]
                ):
                    change.seconds, change.plan = time.perf_counter() - change.sent_at, plan

    async with reader, AIOKafkaProducer(bootstrap_servers=servers) as writer:
        await reader.seek_to_end()
        reading = asyncio.create_task(read())
        for _ in range(count):
            await asyncio.sleep(interval)
            sent = desk.change()
            voyage = sent["data"]["voyage"]
            contracted = sent["data"].get("contracted", False)
            changes.append(Change(voyage, sent["data"]["id"], desk.versions[voyage], time.perf_counter(), contracted))
            await writer.send(**as_record(terminal.topics, sent))
        await asyncio.wait_for(reading, 300)
    return changes


def _rest(terminal, voyages):
    terminal.settle(*voyages, seconds=600)
    wait_for(lambda: not any(s["planning"] for s in terminal.board.get("/v1/voyages")), "the planner to rest", 600)


def _spread(values, form):
    return ", ".join(form.format(value) for value in numpy.percentile(values, [50, 95, 100]))


def _share_of_others(change, fate):
    plan = change.plan
    others = {
        (p["booking"], p["unit"]) for leg in plan["legs"] for p in leg["placements"] if p["booking"] != change.booking
    }
    return sum(unit["booking"] != change.booking for unit in plan["changes"][fate]) / len(others)


def replan(terminal):
    """30 changes to ropax-3leg, 3 s apart, with default settings."""
    board = terminal.start(**DEFAULTS).wait_ready()
    terminal.send(example("ropax-3leg", "V"))
    _rest(terminal, ["V"])
    changes = asyncio.run(_play(terminal, Desk(terminal, ["V"]), count=30, interval=3))
    yield "event to plan: median, 95%, slowest", _spread([c.seconds for c in changes], "{:.2f} s")
    yield "of which solving", _spread([c.plan["solve"]["seconds"] for c in changes], "{:.2f} s")
    yield "answered within 1 s", f"{sum(c.seconds <= 1 for c in changes)} of {len(changes)}"
    for name, contracted in (("new or changed contracts", True), ("the other changes", False)):
        own = [c.seconds for c in changes if c.contracted == contracted]
        yield f"  of {name}", f"{sum(seconds <= 1 for seconds in own)} of {len(own)}"
    for fate in ("moved", "removed"):
        yield f"other units {fate}: median, 95%, most", _spread([_share_of_others(c, fate) for c in changes], "{:.1%}")
    _rest(terminal, ["V"])
    ship, voyage = board.get("/v1/ships/ropax"), board.get("/v1/voyages/V")
    cold = stowline.plan(stowline.Ship.model_validate(ship), stowline.Voyage.model_validate(voyage), time_limit=10)
    yield (
        "revenue at the end, of a cold 10 s solve's",
        f"{board.get('/v1/voyages/V/plan')['revenue'] / cold.revenue:.3f}",
    )


def fleet(terminal):
    """50 copies of ropax-3leg, each service in its own process, default settings but a first budget of 1 s."""
    for name in ("voyages", "planner", "board"):
        terminal.start(name, **DEFAULTS | {"first_budget": 1})
    terminal.wait_ready()
    voyages = [f"V{number}" for number in range(50)]
    terminal.send([sent for voyage in voyages for sent in example("ropax-3leg", voyage)])
    _rest(terminal, voyages)
    desk = Desk(terminal, voyages)
    for rate in (1, 3, 10):
        changes = asyncio.run(_play(terminal, desk, count=30 * rate, interval=1 / rate))
        yield (
            f"event to plan at {rate} a second: median, 95%, slowest",
            _spread([c.seconds for c in changes], "{:.2f} s"),
        )
    with psycopg.connect(terminal.database) as connection:
        sizes = "SELECT (pg_total_relation_size('plans') + pg_total_relation_size('states')) / count(*) FROM plans"
        yield "bytes in the database for each plan", f"{connection.execute(sizes).fetchone()[0]:,}"
    yield "bytes of a plan as JSON", f"{len(json.dumps(changes[-1].plan, separators=(',', ':'))):,}"
    for service in terminal.services:
        yield f"memory of {service.names[0]}", f"{service.metric('process_resident_memory_bytes') / 2**20:.0f} MiB"
    workers = terminal.running("planner")[0].workers()
    yield "memory of the largest worker", f"{max(worker.memory_info().rss for worker in workers) / 2**20:.0f} MiB"
