"""Print each voyage's latest plan, and then each new one: python consumer.py [HOST:PORT] [TOPIC_PREFIX]"""

import asyncio
import contextlib
import json
import sys

from aiokafka import AIOKafkaConsumer


async def main(servers="127.0.0.1:9092", prefix="stowline"):
    versions = {}
    # The topic is compacted, so reading it from the start is how a new reader catches up.
    async with AIOKafkaConsumer(f"{prefix}.plans", bootstrap_servers=servers, auto_offset_reset="earliest") as consumer:
        async for record in consumer:
            plan = json.loads(record.value)["data"]
            voyage, version = plan["voyage"], plan["version"]
            if version <= versions.get(voyage, 0):
                continue  # a plan can be delivered twice
            versions[voyage] = version
            units = len(plan["legs"][0]["placements"])
            print(f"{voyage} v{version}: {plan['status']}, {units} units, revenue {plan['revenue']:,.0f}", flush=True)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(main(*sys.argv[1:]))
