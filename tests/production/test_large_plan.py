import asyncio
import json

from aiokafka.admin import NewTopic

from tests.plain_client import administering
from tests.production.traffic import example
from tests.servers import wait_for

DEFAULT_LIMIT = 1_048_588


async def create_with_default_limits(settings):
    async with administering(settings.servers) as admin:
        await admin.create_topics([NewTopic(settings.topics.plans, 1, 1, topic_configs={"cleanup.policy": "compact"})])


def test_a_car_carriers_plan_passes_a_broker_with_default_limits_to_a_plain_client(terminal):
    asyncio.run(create_with_default_limits(terminal.kafka))
    service = terminal.start(first_budget=300).wait_ready()
    terminal.send(example("carrier-5leg", "carrier"))

    def large_records():
        if service.metric("plans_total"):
            return [record for record in terminal.records(terminal.topics.plans) if len(record.value) > DEFAULT_LIMIT]

    plan = json.loads(wait_for(large_records, terminal.logs, seconds=300)[0].value)["data"]
    assert plan == service.get("/v1/voyages/carrier/plan", version=plan["version"])
