"""Be one tug at every directed call, on Kafka alone: python tug.py [HOST:PORT] [TOPIC_PREFIX] [NAME] [SECONDS_A_JOB]"""

import asyncio
import contextlib
import json
import sys
import time
from datetime import UTC, datetime

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer


async def main(servers="127.0.0.1:9092", prefix="stowline", name="tug 1", seconds="2"):
    offers = AIOKafkaConsumer(f"{prefix}.jobs", bootstrap_servers=servers, auto_offset_reset="earliest")
    async with offers, AIOKafkaProducer(bootstrap_servers=servers, enable_idempotence=True) as producer:

        async def report(kind, voyage, job, **more):
            fields = ["call", "booking", "unit"] + (["deck", "x", "y", "facing"] if job["kind"] == "load" else [])
            # The clock makes a revision that outranks this unit's earlier reports, such as a job handed back.
            data = {field: job[field] for field in fields} | {"voyage": voyage, "revision": time.time_ns() // 10**6}
            event = {
                "specversion": "1.0",
                "source": name,
                "id": f"{kind}/{voyage}/{data['revision']}",
                "time": datetime.now(UTC).isoformat(),
                "type": f"stowline.{kind}",
                "data": data | more,
            }
            await producer.send_and_wait(f"{prefix}.port-calls", json.dumps(event).encode(), key=voyage.encode())

        asked, finished = {}, set()
        while True:
            # Only a voyage's newest offer counts, so all that has come in meanwhile is read first.
            batches = await offers.getmany(timeout_ms=1000)
            news = [json.loads(record.value)["data"] for records in batches.values() for record in records]
            for voyage, offer in {each["voyage"]: each for each in news}.items():
                mine = [job for job in offer["under_way"] if job.get("by") == name]
                if mine and (turn := (voyage, mine[0]["time"])) not in finished:
                    # Another tug may have taken the same job, so this one drives only once an offer names it.
                    job = mine[0]
                    print(f"{voyage}: {job['kind']} {job['booking']}#{job['unit']}, {job['position']}", flush=True)
                    await asyncio.sleep(float(seconds))
                    await report("unit.loaded" if job["kind"] == "load" else "unit.discharged", voyage, job)
                    finished.add(turn)
                elif not mine and offer["moves"] and not still_open(asked.get(voyage), offer):
                    asked[voyage] = offer["moves"][0]
                    await report("unit.started", voyage, asked[voyage], by=name)


def still_open(job, offer):
    """A job that was asked for and is still offered shows that this offer is older than the asking."""
    unit = job and (job["kind"], job["booking"], job["unit"])
    return any((each["kind"], each["booking"], each["unit"]) == unit for each in offer["moves"])


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(main(*sys.argv[1:]))
