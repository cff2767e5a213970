"""Send a ship, a voyage and a booking to Stowline through Kafka: python producer.py [HOST:PORT] [TOPIC_PREFIX]"""

import asyncio
import json
import sys

from aiokafka import AIOKafkaProducer

SHIP = {
    "id": "ferry",
    "max_cargo_weight": 300,
    "lightship": {"weight": 900, "lcg": 20, "vcg": 4},
    "stability": {"max_roll_moment": 200, "max_trim_moment": 1500, "km": 6, "roll_radius": 10},
    "decks": [
        {
            "id": "main",
            "outline": [[0, -5], [40, -5], [40, 5], [0, 5]],
            "elevation": 3,
            "clear_height": 5,
            "max_weight": 300,
            "max_pressure": 3,
        }
    ],
    "ramps": [{"id": "stern", "width": 8, "to": {"deck": "main", "x": 0, "y": 0, "facing": "fore"}}],
}
VOYAGE = {
    "id": "F101",
    "ship": "ferry",
    "calls": [{"id": "tallinn", "port": "EETLL"}, {"id": "helsinki", "port": "FIHEL"}],
    "categories": [{"id": "trailer", "length": 13.6, "width": 2.6, "height": 4, "weight": 25, "revenue": 600}],
}
BOOKING = {"voyage": "F101", "id": "B1", "category": "trailer", "load": "tallinn", "discharge": "helsinki", "count": 4}


async def main(servers="127.0.0.1:9092", prefix="stowline"):
    async with AIOKafkaProducer(bootstrap_servers=servers, enable_idempotence=True) as producer:

        async def send(topic, key, kind, data, revision=1):
            event = {
                "specversion": "1.0",
                "source": "example-terminal",
                # Made from the thing and its revision, so that a retry is the same event.
                "id": f"{kind}/{key}/{data['id']}/{revision}",
                "type": f"stowline.{kind}",
                "data": data | {"revision": revision},
            }
            await producer.send_and_wait(f"{prefix}.{topic}", json.dumps(event).encode(), key=key.encode())

        await send("schedule", "ferry", "ship.registered", SHIP)
        await send("schedule", "F101", "voyage.scheduled", VOYAGE)
        await send("bookings", "F101", "booking.updated", BOOKING)


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
