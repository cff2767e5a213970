"""Stowline seen from outside: separate `stowline serve` processes on a real broker and a real database."""

import asyncio
import json
import os
import re
import sys
import tempfile
from collections import defaultdict
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg
from prometheus_client.parser import text_string_to_metric_families

from stowline import Plan, Ship, Voyage, check
from stowline.kafka.client import Kafka
from stowline.kafka.settings import KafkaSettings
from tests import plain_client
from tests.production.traffic import as_record, observed
from tests.servers import ROOT, Broker, Postgres, Server, free_port, wait_for

QUICK = {"first_budget": 0.2, "improve_budget": 0, "workers": 1}
SERVICES = ("voyages", "planner", "board")


def variables(**settings):
    return {f"STOWLINE_{name.upper()}": str(value) for name, value in settings.items()}


def code_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


class Service(Server):
    def __init__(self, folder, names, env):
        self.names, self.env, self.port = names, env, free_port()
        super().__init__(folder / f"{'-'.join(names) or 'all'}-{self.port}.log")
        token = env.get("STOWLINE_WRITE_TOKEN")
        self.http = httpx.Client(
            base_url=f"http://127.0.0.1:{self.port}",
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=60,
            trust_env=False,
            verify=False,  # plain HTTP: loading the authorities would only take time
        )

    def start(self):
        command = [sys.executable, "-m", "stowline", "serve", *self.names, "--port", str(self.port)]
        self.launch(command, env=os.environ | self.env, cwd=self.log_file.parent)
        return self

    def status(self, path):
        with suppress(httpx.TransportError):
            return self.http.get(path).status_code

    def wait_ready(self):
        self.wait_until(lambda: self.status("/readyz") == 200, "it was ready")
        return self

    def get(self, path, **params):
        return self.http.get(path, params=params).raise_for_status().json()

    def post(self, events):
        answer = self.http.post("/v1/events", json=events)
        assert answer.status_code == 202, answer.text
        return answer.json()

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.http.get("/metrics").raise_for_status().text)
        samples = [sample for family in families for sample in family.samples if sample.name == f"stowline_{name}"]
        return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

    def lines(self):
        return [json.loads(line) for line in self.log().splitlines()]

    def workers(self):
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                if "stowline.planner.child" in child.cmdline():
                    found.append(child)
        return found


class Terminal:
    """One installation: its own topics and database, and the processes that were started on them."""

    def __init__(self, folder, broker, postgres, **settings):
        self.folder, self.broker, self.postgres = folder, broker, postgres
        self.database = postgres.fresh_database()
        self.env = broker.fresh_environment() | variables(kafka=broker.address, database=self.database, **settings)
        self.kafka = KafkaSettings.from_env(broker.address, self.env)
        self.topics = self.kafka.topics
        self.services = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for service in self.services:
            service.stop()
            service.http.close()

    def start(self, *names, **settings):
        self.services.append(Service(self.folder, names, variables(**QUICK) | self.env | variables(**settings)).start())
        return self.services[-1]

    def wait_ready(self):
        for service in self.services:
            if service.running:
                service.wait_ready()

    def running(self, name):
        return [service for service in self.services if service.running and name in (service.names or SERVICES)]

    @property
    def board(self):
        return self.running("board")[0]

    def relay(self):
        """The process that holds the outbox's lock, found as the runbook says."""
        (query,) = code_in("runbook.md", "sql")
        with psycopg.connect(self.database) as connection:
            ports = {port for _, port in connection.execute(query)}
        for service in self.services:
            if service.running and ports & {
                c.laddr.port for c in psutil.Process(service.process.pid).net_connections()
            }:
                return service

    def create_topics(self):
        async def connect():
            async with Kafka(KafkaSettings.from_env(self.broker.address, self.env)):
                pass

        asyncio.run(connect())

    def send(self, events):
        self.produce([as_record(self.topics, event) for event in events])

    def produce(self, records):
        asyncio.run(plain_client.produce(self.broker.address, records, enable_idempotence=True))

    def records(self, topic):
        return asyncio.run(plain_client.read_all(self.broker.address, topic))

    def uncommitted(self):
        group = f"{self.kafka.prefix}.voyages"
        return asyncio.run(plain_client.uncommitted(self.broker.address, group, self.topics.inputs))

    def plans(self):
        """Each voyage's plans, in the order of the topic."""
        found = defaultdict(list)
        for record in self.records(self.topics.plans):
            found[record.key.decode()].append(json.loads(record.value)["data"])
        return found

    def settle(self, *voyages, seconds=120):
        """Wait until all that was sent is committed and the topic's last plans answer it. Returns those plans."""
        wait_for(lambda: self.uncommitted() == 0, lambda: f"the offsets to be committed\n{self.logs()}", seconds)

        def answered():
            summaries = {summary["id"]: summary for summary in self.board.get("/v1/voyages")}
            states = {voyage: summaries.get(voyage, {}).get("state_version", -1) for voyage in voyages}
            if any(summaries.get(v, {}).get("plan", {}).get("state_version") != states[v] for v in voyages):
                return None
            plans = self.plans()
            if all(plans[voyage] and plans[voyage][-1]["state_version"] == states[voyage] for voyage in voyages):
                return {voyage: plans[voyage][-1] for voyage in voyages}

        return wait_for(answered, lambda: f"plans that answer {voyages}\n{self.logs()}", seconds)

    def faults(self, plan):
        """What the checker finds in a plan, against the voyage as that plan answered it."""
        voyage = self.board.get(f"/v1/voyages/{plan['voyage']}", plan_version=plan["version"])
        ship = self.board.get(f"/v1/ships/{voyage['ship']}")
        return check(Ship.model_validate(ship), Voyage.model_validate(voyage), Plan.model_validate(plan))

    def fallen_versions(self):
        versions = {voyage: [plan["version"] for plan in plans] for voyage, plans in self.plans().items()}
        return {voyage: order for voyage, order in versions.items() if order != sorted(order)}

    def never_stored(self, events):
        """How many of these events the store did not have, found by sending them all once more."""
        before = self.board.metric("events_total", outcome="duplicate")
        for start in range(0, len(events), 500):
            self.board.post(events[start : start + 500])
        return len(events) - round(self.board.metric("events_total", outcome="duplicate") - before)

    def assert_nothing_lost(self, traffic):
        self.wait_ready()
        plans = self.settle(*traffic.voyages)
        for voyage in traffic.voyages:
            assert observed(self.board.get(f"/v1/voyages/{voyage}")) == traffic.expected(voyage)
            assert self.faults(plans[voyage]) == []
        assert self.never_stored(traffic.events) == 0
        assert self.fallen_versions() == {}

    def logs(self):
        return "\n".join(f"--- {service.log_file.name}\n{service.log()[-2500:]}" for service in self.services)


@contextmanager
def on_new_servers(**settings):
    """For the soak and the benchmarks: production's twelve partitions, and a database that flushes each commit."""
    with tempfile.TemporaryDirectory(prefix="stowline-") as name, ExitStack() as stack:
        broker, postgres = Broker(Path(name)), Postgres(durable=True)
        stack.callback(broker.stop)
        stack.callback(postgres.remove)
        yield stack.enter_context(Terminal(Path(name), broker.up(), postgres.up(), kafka_partitions=12, **settings))
