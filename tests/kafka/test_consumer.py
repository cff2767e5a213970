import asyncio
from dataclasses import replace

import pytest
from aiokafka import AIOKafkaProducer
from aiokafka.consumer.fetcher import PartitionRecords

from stowline.kafka.client import Kafka
from stowline.telemetry import metrics
from stowline.telemetry.health import Health
from tests.plain_client import eventually, produce, uncommitted

pytestmark = pytest.mark.anyio


class Member:
    def __init__(self, settings):
        self.settings = settings
        self.health = Health()
        self.kafka = Kafka(settings, self.health)
        self.kafka.subscribe("test", [settings.topics.bookings], self.take)
        self.records = []
        self.offers = 0
        self.broken = False
        self.unblocked = asyncio.Event()
        self.unblocked.set()

    async def take(self, records):
        self.offers += 1
        await self.unblocked.wait()
        if self.broken:
            raise ConnectionError("the database is away")
        self.records += records

    def values(self):
        return [record.value for record in self.records]

    async def send(self, *values, **record):
        await produce(
            self.settings.servers, [{"topic": self.settings.topics.bookings, "value": v, **record} for v in values]
        )

    async def uncommitted(self):
        return await uncommitted(self.settings.servers, f"{self.settings.prefix}.test", [self.settings.topics.bookings])

    async def all_committed(self):
        return await self.uncommitted() == 0


async def test_tombstones_and_odd_headers_reach_the_handler(kafka_settings):
    member = Member(kafka_settings)
    async with member.kafka:
        await member.send(None, b"\xff\xfe", key=b"V1", headers=[("CE_ID", b"7"), ("null", None), ("raw", b"\xff")])
        await eventually(lambda: len(member.records) == 2)
    assert [(r.offset, r.key, r.value) for r in member.records] == [(0, b"V1", None), (1, b"V1", b"\xff\xfe")]
    assert member.records[0].headers == {"ce_id": "7", "raw": "\ufffd"}


async def test_records_sent_before_the_first_start_are_read_in_any_codec(kafka_settings):
    member = Member(kafka_settings)
    codecs = ["gzip", "snappy", "lz4", "zstd"]
    for codec in codecs:
        record = {"topic": kafka_settings.topics.bookings, "key": b"V1", "value": codec.encode() * 100}
        await produce(kafka_settings.servers, [record], compression_type=codec)
    async with member.kafka:
        await eventually(lambda: len(member.records) == 4)
    assert member.values() == [codec.encode() * 100 for codec in codecs]


async def test_a_senders_aborted_transaction_is_not_read(kafka_settings):
    member = Member(kafka_settings)
    sender = AIOKafkaProducer(bootstrap_servers=kafka_settings.servers, transactional_id=kafka_settings.prefix)
    async with member.kafka, sender:
        for value, end in ((b"withdrawn", sender.abort_transaction), (b"meant", sender.commit_transaction)):
            await sender.begin_transaction()
            await sender.send_and_wait(kafka_settings.topics.bookings, value, key=b"V1")
            await end()
        await eventually(member.values)
    assert member.values() == [b"meant"]


async def test_records_behind_an_open_transaction_count_as_lag_and_leave_the_member_ready(kafka_settings):
    member, topic = Member(replace(kafka_settings, stall_after=1.0)), kafka_settings.topics.bookings
    sender = AIOKafkaProducer(bootstrap_servers=kafka_settings.servers, transactional_id=kafka_settings.prefix)

    def lag():
        return metrics.REGISTRY.get_sample_value("stowline_consumer_lag_records", {"group": "test", "topic": topic})

    async with member.kafka, sender:
        async with sender.transaction():
            await sender.send_and_wait(topic, b"slow", partition=1)
            await member.send(b"1", b"2", partition=1)
            warnings = await eventually(lambda: member.health.readiness()[1].get("warnings"))
            assert "partition 1 waits at offset 0" in warnings[f"follow {topic}"]
            await eventually(lambda: lag() == 3 and not member.health.problems())
        await eventually(lambda: lag() == 0 and member.health.readiness()[1] == {"ready": True})
    assert member.values() == [b"slow", b"1", b"2"]


async def test_a_batch_is_offered_again_and_committed_only_once_it_is_taken(kafka_settings):
    member = Member(kafka_settings)
    member.broken = True
    async with member.kafka:
        await member.send(b"1", b"2", b"3", key=b"V1")
        await eventually(lambda: member.offers >= 3)
        assert await member.uncommitted() == 3
        member.broken = False
        await eventually(member.all_committed)
    assert member.values() == [b"1", b"2", b"3"]


async def test_a_hung_handler_ends_readiness_and_its_batch_goes_to_the_next_member(kafka_settings):
    hung = Member(replace(kafka_settings, stall_after=0.5))
    hung.unblocked.clear()
    labels = {"group": "test", "topic": kafka_settings.topics.bookings}
    async with hung.kafka:
        await eventually(lambda: not hung.health.problems())
        await hung.send(b"1", b"2", key=b"V1")
        await eventually(lambda: metrics.REGISTRY.get_sample_value("stowline_consumer_lag_records", labels) == 2)
        await eventually(lambda: "no progress" in hung.health.problems().get("test consumer", ""))
    successor = Member(kafka_settings)
    async with successor.kafka:
        await eventually(successor.all_committed)
    assert successor.values() == [b"1", b"2"]


async def test_whatever_the_client_raises_no_record_is_passed_and_other_partitions_go_on(kafka_settings, monkeypatch):
    decode, unreadable = PartitionRecords._consumer_record, {b"1c"}

    def failing(self, part, record):
        if record.value in unreadable:
            raise ZeroDivisionError
        return decode(self, part, record)

    monkeypatch.setattr(PartitionRecords, "_consumer_record", failing)
    async with Kafka(kafka_settings):
        pass
    member, name = Member(kafka_settings), f"read {kafka_settings.topics.bookings}"
    await member.send(b"0a", b"0b", partition=0)
    await member.send(b"1a", b"1b", b"1c", b"1d", partition=1)
    async with member.kafka:
        await eventually(lambda: "partition 1: ZeroDivisionError" in member.health.problems().get(name, ""))
        await member.send(b"0c", partition=0)
        await eventually(lambda: len(member.records) == 5)
        assert await member.uncommitted() >= 2
        unreadable.clear()
        await eventually(member.all_committed)
        await eventually(lambda: not member.health.problems())
    assert sorted(member.values()) == [b"0a", b"0b", b"0c", b"1a", b"1b", b"1c", b"1d"]
