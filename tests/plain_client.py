"""Kafka as another system sees it: aiokafka with its defaults, and nothing of Stowline's."""

import asyncio
import time
from contextlib import asynccontextmanager, contextmanager, nullcontext
from unittest import mock

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.protocol.admin import CreateAclsRequest, DeleteAclsRequest
from aiokafka.record.default_records import _DefaultRecordBatchBuilderPy

ACL_CODES = {"topic": 2, "group": 3, "literal": 3, "read": 3, "write": 4, "describe": 8, "allow": 3}


class RawName(bytes):
    """A header's name in any bytes, as clients in C and Go can send it."""

    def encode(self, *_):
        return bytes(self)


ODD_HEADERS = [(RawName(b"caf\xe9\xff"), b"1"), ("after", b"2")]


@contextmanager
def any_header_names():
    """aiokafka's builder in Python takes a RawName, and its compiled one does not."""
    with (
        mock.patch("aiokafka.producer.producer.DefaultRecordBatchBuilder", _DefaultRecordBatchBuilderPy),
        mock.patch("aiokafka.producer.message_accumulator.DefaultRecordBatchBuilder", _DefaultRecordBatchBuilderPy),
    ):
        yield


async def produce(servers, records, **options):
    """Each record is the keyword arguments of `send`."""
    is_odd = any(isinstance(name, RawName) for record in records for name, _ in record.get("headers", ()))
    with any_header_names() if is_odd else nullcontext():
        async with AIOKafkaProducer(bootstrap_servers=servers, **options) as producer:
            await asyncio.gather(*[await producer.send(**record) for record in records])


@asynccontextmanager
async def administering(servers):
    admin = AIOKafkaAdminClient(bootstrap_servers=servers)
    try:
        await admin.start()
        yield admin
    finally:
        await admin.close()


async def set_rights(servers, user, operation, *, topics=(), groups=(), allowed=True):
    """What `kafka-acls.sh --add`, or `--remove`, does."""
    request = CreateAclsRequest if allowed else DeleteAclsRequest
    async with administering(servers) as admin:
        for kind, name in [("topic", name) for name in topics] + [("group", name) for name in groups]:
            words = kind, name, "literal", f"User:{user}", "*", operation, "allow"
            answer = await admin._send_request(request(*(ACL_CODES.get(word, word) for word in words)))
            assert [entry["error_code"] for entry in list(answer.to_object().values())[-1]] == [0], answer


async def _partitions(admin, topics):
    described = await admin.describe_topics(list(topics))
    return [TopicPartition(t["topic"], p["partition"]) for t in described for p in t["partitions"]]


async def read_all(servers, topic):
    """Everything that the topic holds now, in order within each partition."""
    async with administering(servers) as admin:
        partitions = await _partitions(admin, [topic])
    async with AIOKafkaConsumer(
        bootstrap_servers=servers, auto_offset_reset="earliest", fetch_max_wait_ms=20
    ) as reader:
        reader.assign(partitions)
        records = []
        for partition, end in (await reader.end_offsets(partitions)).items():
            while await reader.position(partition) < end:
                records += (await reader.getmany(partition, timeout_ms=100)).get(partition, [])
        return records


async def uncommitted(servers, group, topics):
    """How many records of these topics the group has yet to commit."""
    async with administering(servers) as admin:
        partitions = await _partitions(admin, topics)
        committed = await admin.list_consumer_group_offsets(group, partitions=partitions)
    async with AIOKafkaConsumer(bootstrap_servers=servers) as reader:
        ends = await reader.end_offsets(partitions)
    # A broker that has just restarted answers with no offsets until it has loaded the group.
    offsets = {partition: max(0, position.offset) for partition, position in committed.items()}
    return sum(end - offsets.get(partition, 0) for partition, end in ends.items())


async def eventually(probe, seconds=90.0):
    deadline = time.monotonic() + seconds
    while not (result := await found if asyncio.iscoroutine(found := probe()) else found):
        assert time.monotonic() < deadline, f"still not so after {seconds:g} s"
        await asyncio.sleep(0.05)
    return result
