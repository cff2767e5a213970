import asyncio
import logging
from dataclasses import replace

import pytest
from aiokafka import errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from stowline.kafka import topics as creating
from stowline.kafka.client import Kafka
from stowline.kafka.topics import blaming, create_topics
from stowline.telemetry.health import Health
from tests.plain_client import administering, eventually
from tests.servers import free_port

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


async def existing(servers, settings):
    async with administering(servers) as admin:
        return [name for name in await admin.list_topics() if name.startswith(settings.prefix)]


@pytest.mark.parametrize("sign", ["setting", "addresses", "the broker's settings"])
async def test_no_topic_is_created_while_a_cluster_of_three_has_one_broker_up(
    broker, kafka_settings, monkeypatch, sign
):
    if sign == "setting":
        kafka_settings = replace(kafka_settings, replication=3)
    elif sign == "addresses":
        kafka_settings = replace(
            kafka_settings, servers=f"{broker.address},127.0.0.1:{free_port()},127.0.0.1:{free_port()}"
        )
    else:
        # The one replication factor that this broker leaves at Kafka's default of three.
        monkeypatch.setattr(creating, "_SIZE_SETTINGS", ("share.coordinator.state.topic.replication.factor",))
    health = Health()
    starting = asyncio.create_task(Kafka(kafka_settings, health).start())
    await eventually(lambda: "to have 3 replicas" in health.problems()["kafka"])
    assert starting.cancel()
    assert "lower STOWLINE_KAFKA_REPLICATION" in health.problems()["kafka"]
    assert await existing(broker.address, kafka_settings) == []


async def test_fewer_replicas_are_named_when_a_topic_is_created_and_when_more_are_wanted(kafka_settings, caplog):
    topic = kafka_settings.topics.metrics

    async def warnings(**settings):
        caplog.clear()
        await create_topics(replace(kafka_settings, **settings), [topic])
        return [(each.replicas, vars(each).get("wanted")) for each in caplog.records if "replicas" in vars(each)]

    assert await warnings() == [(1, None)]
    await eventually(lambda: existing(kafka_settings.servers, kafka_settings))
    assert (await warnings(), await warnings(replication=3)) == ([], [(1, 3)])


async def test_a_service_without_describe_configs_gets_its_topics(kafka_settings, monkeypatch):
    async def unknown(*_):
        raise errors.IncompatibleBrokerVersion

    async with Kafka(kafka_settings):
        pass
    monkeypatch.setattr(AIOKafkaAdminClient, "describe_configs", unknown)
    added = f"{kafka_settings.prefix}.added"
    async with Kafka(replace(kafka_settings, topics=replace(kafka_settings.topics, jobs=added))):
        assert await eventually(lambda: existing(kafka_settings.servers, replace(kafka_settings, prefix=added)))


async def test_the_reason_of_the_brokers_policy_is_logged_and_given_for_a_send_that_fails(kafka_settings, caplog):
    """Kafka's own policy allows one request 10,000 partitions."""
    names = list(kafka_settings.topics.inputs)
    refused = await create_topics(replace(kafka_settings, partitions=9999), names)
    assert list(refused) == names
    assert "number of partitions" in refused[names[0]] in caplog.text
    with pytest.raises(errors.PolicyViolationError, match="number of partitions"), blaming(refused, names[:1]):
        raise errors.KafkaTimeoutError
