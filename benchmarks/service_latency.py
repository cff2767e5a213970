"""From an event sent to Kafka to its plan read from Kafka, by a plain client's own clock."""

import asyncio
import json
import random
import time
from dataclasses import dataclass

import numpy
import psycopg
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from tests.production.traffic import as_record, event, example
from tests.servers import wait_for

DEFAULTS = {"first_budget": 10, "improve_budget": 5, "workers": 2}


@dataclass
class Change:
    event: dict
    state_version: int
    sent_at: float = 0.0
    seconds: float | None = None
    plan: dict | None = None

    @property
    def voyage(self):
        return self.event["data"]["voyage"]


class Bookings:
    """Adds, enlarges, reduces and cancels bookings. Each event raises the state by one."""

    def __init__(self, terminal, voyages):
        self._random = random.Random(1)
        states = {voyage: terminal.board.get(f"/v1/voyages/{voyage}") for voyage in voyages}
        self.versions = {voyage: state["state_version"] for voyage, state in states.items()}
        self._bookings = {voyage: {b["id"]: b for b in state["bookings"]} for voyage, state in states.items()}

    def change(self, kinds=("add", "enlarge", "reduce", "cancel")):
        voyage = self._random.choice(list(self._bookings))
        held = self._bookings[voyage]
        booking, kind = self._random.choice(list(held.values())), self._random.choice(kinds)
        if kind == "cancel" or (kind == "reduce" and booking["count"] == 1):
            return self.next(voyage, "booking.cancelled", {"id": held.pop(booking["id"])["id"]})
        if kind == "add":
            booking = booking | {"id": f"late-{self.versions[voyage]}", "count": 1, "contracted": True}
        else:
            booking = booking | {"count": booking["count"] + (1 if kind == "enlarge" else -1)}
        held[booking["id"]] = booking
        return self.next(voyage, "booking.updated", booking)

    def next(self, voyage, type, data):
        self.versions[voyage] += 1
        return Change(event(type, data | {"voyage": voyage, "revision": self.versions[voyage]}), self.versions[voyage])


def play(terminal, changes, interval=0.0):
    return asyncio.run(_play(terminal, changes, interval))


async def _play(terminal, changes, interval):
    """Changes go out by the clock, answered or not, so that a slow answer cannot hide the ones behind it."""
    servers = terminal.broker.address
    reader = AIOKafkaConsumer(terminal.topics.plans, bootstrap_servers=servers, fetch_max_wait_ms=20)

    async def read():
        while not all(change.plan for change in changes):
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
        for change in changes:
            await asyncio.sleep(interval)
            change.sent_at = time.perf_counter()
            await writer.send(**as_record(terminal.topics, change.event))
        await asyncio.wait_for(reading, 300)
    return changes


def rest(terminal, voyages):
    terminal.settle(*voyages, seconds=600)
    wait_for(lambda: not any(s["planning"] for s in terminal.board.get("/v1/voyages")), "the planner to rest", 600)


def spread(values, form):
    return ", ".join(form.format(value) for value in numpy.percentile(values, [50, 95, 100]))


def fleet(terminal):
    """50 copies of ropax-3leg, each service in its own process, default settings but a first budget of 1 s."""
    for name in ("voyages", "planner", "board"):
        terminal.start(name, **DEFAULTS | {"first_budget": 1})
    terminal.wait_ready()
    voyages = [f"V{number}" for number in range(50)]
    terminal.send([sent for voyage in voyages for sent in example("ropax-3leg", voyage)])
    rest(terminal, voyages)
    bookings = Bookings(terminal, voyages)
    for rate in (1, 3, 10):
        changes = play(terminal, [bookings.change() for _ in range(30 * rate)], interval=1 / rate)
        yield (
            f"event to plan at {rate} a second: median, 95%, slowest",
            spread([c.seconds for c in changes], "{:.2f} s"),
        )
    with psycopg.connect(terminal.database) as connection:
        sizes = "SELECT (pg_total_relation_size('plans') + pg_total_relation_size('states')) / count(*) FROM plans"
        yield "bytes in the database for each plan", f"{connection.execute(sizes).fetchone()[0]:,}"
    yield "bytes of a plan as JSON", f"{len(json.dumps(changes[-1].plan, separators=(',', ':'))):,}"
    for service in terminal.services:
        yield f"memory of {service.names[0]}", f"{service.metric('process_resident_memory_bytes') / 2**20:.0f} MiB"
    workers = terminal.running("planner")[0].workers()
    yield "memory of the largest worker", f"{max(worker.memory_info().rss for worker in workers) / 2**20:.0f} MiB"
