import asyncio
import random

import pytest

from stowline.kafka.client import Kafka
from stowline.kafka.producer import Producer
from stowline.kafka.records import Message, TooLarge
from stowline.kafka.settings import KafkaSettings
from tests.plain_client import read_all

pytestmark = pytest.mark.anyio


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


@pytest.mark.parametrize(("name", "code"), [("none", 0), ("gzip", 1), ("snappy", 2), ("lz4", 3), ("ZSTD", 4)])
async def test_messages_reach_the_brokers_log_in_the_codec_that_is_set(broker, kafka_env, name, code):
    settings = KafkaSettings.from_env(broker.address, kafka_env | {"STOWLINE_KAFKA_COMPRESSION": name})
    producer, topic = Producer(settings), settings.topics.metrics
    await producer.send([Message(topic, "V1", b"plan" * 100)])
    await producer.close()
    (log,) = (broker.folder / "log").glob(f"{topic}-0/*.log")
    assert log.read_bytes()[22] & 7 == code  # The low bits of the batch's attributes.
