import asyncio
import logging
import random

import pytest
from aiokafka.admin import NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from stowline.kafka.client import Kafka
from stowline.kafka.records import Message, TooLarge
from tests.plain_client import administering, read_all

pytestmark = pytest.mark.anyio


async def test_topics_are_created_with_their_partitions_and_only_plans_and_jobs_are_compacted(kafka_settings):
    topics = kafka_settings.topics
    names = [*topics.inputs, *topics.outputs]
    racers = [Kafka(kafka_settings) for _ in range(3)]
    await asyncio.gather(*(kafka.start() for kafka in racers))
    await asyncio.gather(*(kafka.stop() for kafka in racers))
    async with administering(kafka_settings.servers) as admin:
        described = await admin.describe_topics(names)
        wanted = [ConfigResource(ConfigResourceType.TOPIC, name, {"cleanup.policy": ""}) for name in names]
        (configs,) = await admin.describe_configs(wanted)
    assert [len(topic["partitions"]) for topic in described] == [2] * len(names)
    compacted = {name for _, _, _, name, entries in configs.resources if entries[0][1] == "compact"}
    assert compacted == {topics.plans, topics.jobs}


async def test_an_operators_uncompacted_plans_topic_is_used_with_a_warning(kafka_settings, caplog):
    async with administering(kafka_settings.servers) as admin:
        await admin.create_topics([NewTopic(kafka_settings.topics.plans, 1, 1)])
        while kafka_settings.topics.plans not in await admin.list_topics():
            await asyncio.sleep(0.05)
    with caplog.at_level(logging.WARNING):
        async with Kafka(kafka_settings):
            assert "cleanup.policy to compact" in caplog.text


async def test_a_message_that_can_never_pass_is_named_and_the_others_arrive_in_order(kafka_settings):
    topic = kafka_settings.topics.metrics
    noise = Message(topic, "V1", random.Random(1).randbytes(1_200_000))
    several_megabytes = Message(topic, "V1", b'{"deck": "main"}' * 400_000)
    first, last = (Message(topic, "V1", value, {"traceparent": "é"}) for value in (b"first", b"last"))
    async with Kafka(kafka_settings) as kafka:
        with pytest.raises(TooLarge, match=r"1,200,000 bytes.*max\.message\.bytes") as refusal:
            await kafka.send([first, noise, several_megabytes, last])
    records = await read_all(kafka_settings.servers, topic)
    assert refusal.value.message is noise
    assert [record.value for record in records] == [b"first", several_megabytes.value, b"last"]
    assert list(records[0].headers) == [("traceparent", "é".encode())]


async def test_a_send_that_was_given_up_never_arrives_after_a_newer_one(broker, kafka_settings):
    topic = kafka_settings.topics.plans
    async with Kafka(kafka_settings) as stale, Kafka(kafka_settings) as other:
        await other.send([Message(topic, "V1", b"1")])
        await stale.send([Message(topic, "V1", b"2")])
        broker.stop()
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(stale.send([Message(topic, "V1", b"3")]), 0.5)
        await asyncio.to_thread(broker.start)
        await other.send([Message(topic, "V1", b"4")])
        await stale.send([Message(topic, "V1", b"5")])
    assert [record.value for record in await read_all(kafka_settings.servers, topic)] == [b"1", b"2", b"4", b"5"]
