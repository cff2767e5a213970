"""Send a seeded day of events, each twice and shuffled, while things fail and tugs work a directed call."""

import argparse
import logging
import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from tests.plain_client import ODD_HEADERS
from tests.production.directing import DirectedCall
from tests.production.faults import away, post_until_accepted, terminate
from tests.production.terminal import SERVICES, Service, on_new_servers, variables
from tests.production.traffic import Traffic, as_record, observed

BATCH = 50
BATCHES_FOR_EACH_FAULT = 8
DIRECTED_UNITS = 40


class Soak:
    def __init__(self, terminal, seed):
        self.terminal = terminal
        self.random = random.Random(seed)
        self.counts = Counter()
        self.slowest_stop = 0.0
        self.unclean_stops = 0

    def run(self, deliveries):
        faults = [self.sigkill] * 5 + [
            self.sigterm,
            self.kill_worker,
            self.hang_worker,
            self.lose_broker,
            self.lose_database,
            self.odd_headers,
        ]
        # A short soak too meets every fault.
        share = BATCH * max(min(BATCHES_FOR_EACH_FAULT, len(deliveries) // BATCH // len(faults)), 1)
        for turn, start in enumerate(range(0, len(deliveries), share)):
            if turn % len(faults) == 0:
                self.random.shuffle(faults)
            batches = [deliveries[at : at + BATCH] for at in range(start, min(start + share, len(deliveries)), BATCH)]
            self.deliver(batches[:-1], "Kafka", "Kafka", "HTTP")
            faults[turn % len(faults)](batches[-1:])
            print(f"\r{min(start + share, len(deliveries)):,} of {len(deliveries):,} sent", end="", file=sys.stderr)
        print(file=sys.stderr)

    def deliver(self, batches, *ways):
        for batch in batches:
            way = self.random.choice(ways)
            self.terminal.send(batch) if way == "Kafka" else post_until_accepted(self.terminal, batch)
            self.counts[f"deliveries by {way}"] += len(batch)
            time.sleep(self.random.uniform(0, 0.2))

    def any_service(self, *names):
        return self.random.choice(self.terminal.running(self.random.choice(names)))

    def sigkill(self, batches):
        """Each restart of a consumer is also a rebalance, while its peer works."""
        service = self.any_service(*SERVICES)
        self.deliver(batches, "Kafka")
        service.stop()
        service.start()
        self.counts[f"SIGKILL of {service.names[0]}"] += 1

    def sigterm(self, batches):
        service = self.any_service(*SERVICES).wait_ready()
        self.deliver(batches, "Kafka")
        (status,), seconds = terminate(service)
        service.start()
        self.counts["SIGTERM"] += 1
        self.unclean_stops += status != 0 or seconds > 10
        self.slowest_stop = max(self.slowest_stop, seconds)

    def kill_worker(self, batches):
        self._to_a_worker(batches, psutil.Process.kill, "SIGKILL of a solver worker")

    def hang_worker(self, batches):
        self._to_a_worker(batches, psutil.Process.suspend, "hung solver worker")

    def _to_a_worker(self, batches, harm, name):
        planner = self.any_service("planner").wait_ready()
        self.deliver(batches, "Kafka")
        with suppress(psutil.NoSuchProcess):
            harm(planner.wait_until(planner.workers, "it had a worker")[0])
            self.counts[name] += 1

    def odd_headers(self, batches):
        for batch in batches:
            records = [as_record(self.terminal.topics, event) for event in batch]
            for record in self.random.sample(records, min(3, len(records))):
                record["headers"] = ODD_HEADERS
                self.counts["header names that are not UTF-8"] += 1
            self.terminal.produce(records)
            self.counts["deliveries by Kafka"] += len(batch)

    def lose_broker(self, batches):
        with away(self.terminal.broker):
            self.deliver(batches, "HTTP")
            time.sleep(self.random.uniform(0, 3))
        self.counts["broker killed"] += 1

    def lose_database(self, batches):
        self.terminal.wait_ready()
        with away(self.terminal.postgres):
            self.deliver(batches, "Kafka")
            time.sleep(self.random.uniform(0, 3))
        self.counts["database killed"] += 1


def clean_replay(folder, traffic):
    """Each event once and in order, into one undisturbed process on SQLite."""
    service = Service(folder, ("voyages", "board"), variables(database=f"sqlite:///{folder}/clean.db")).start()
    try:
        service.wait_ready()
        for start in range(0, len(traffic.events), 500):
            service.post(traffic.events[start : start + 500])
        return {voyage: service.get(f"/v1/voyages/{voyage}") for voyage in traffic.voyages}
    finally:
        service.stop()


def differences(found, clean, path):
    if isinstance(found, list) and isinstance(clean, list):
        found, clean = dict(enumerate(found)), dict(enumerate(clean))
    if isinstance(found, dict) and isinstance(clean, dict):
        for key in found | clean:
            yield from differences(found.get(key), clean.get(key), f"{path}.{key}")
    elif found != clean:
        yield f"{path} is {found}, and {clean} in the clean replay"


def breaches(terminal, traffic):
    terminal.wait_ready()
    last = terminal.settle(*traffic.voyages, seconds=600)
    clean = clean_replay(terminal.folder, traffic)
    ended = {voyage: terminal.board.get(f"/v1/voyages/{voyage}") for voyage in traffic.voyages}
    unlike = {v: list(differences(ended[v] | {"state_version": 0}, clean[v] | {"state_version": 0}, v)) for v in ended}
    for line in (line for lines in unlike.values() for line in lines[:10]):
        print(line)
    return {
        "voyages unlike the clean replay": sum(map(bool, unlike.values())),
        "voyages unlike the sender's own record": sum(observed(ended[v]) != traffic.expected(v) for v in ended),
        "events lost": terminal.never_stored(traffic.events),
        "events still waiting": len(terminal.board.get("/v1/events/waiting")),
        "events rejected": len(terminal.records(terminal.topics.rejected)),
        "voyages whose version fell on the topic": len(terminal.fallen_versions()),
        "last plans that the checker faults": sum(bool(terminal.faults(plan)) for plan in last.values()),
        "processes that ended by themselves": sum(not service.running for service in terminal.services),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--events", type=int, default=10_000)
    parser.add_argument("--voyages", type=int, default=20)
    args = parser.parse_args()
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # the sender meets the same outages
    traffic, started = Traffic(args.seed, args.voyages, args.events), time.monotonic()
    with on_new_servers(solve_timeout=15) as terminal:
        for name in SERVICES * 2:
            terminal.start(name)
        terminal.wait_ready()
        soak = Soak(terminal, args.seed)
        call = DirectedCall(terminal, DIRECTED_UNITS, pause=args.events / 10_000 * 4)
        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(call.work)
            soak.run(traffic.twice_and_shuffled())
            working.result()
        soak.counts["jobs of the directed call"] = len(call.jobs)
        found = (
            breaches(terminal, traffic) | call.breaches() | {"SIGTERMs that were slow or unclean": soak.unclean_stops}
        )
        versions = [(plan["voyage"], plan["version"]) for plans in terminal.plans().values() for plan in plans]
        if any(found.values()):
            print(terminal.logs(), file=sys.stderr)
    report = {"events": len(traffic.events), **dict(sorted(soak.counts.items()))}
    report |= {"plans on the topic": len(versions), "of them sent twice": len(versions) - len(set(versions))}
    for name, count in (report | found).items():
        print(f"{count:>8,}  {name}")
    print(f"Seed {args.seed}, {time.monotonic() - started:.0f} s. The slowest SIGTERM took {soak.slowest_stop:.1f} s.")
    return int(any(found.values()))


if __name__ == "__main__":
    sys.exit(main())
