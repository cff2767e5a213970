"""Create the topics before any client names them: the broker would make each with one partition, uncompacted."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from aiokafka import errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from stowline.kafka.connecting import client_options
from stowline.kafka.faults import describe
from stowline.kafka.settings import KafkaSettings

log = logging.getLogger(__name__)

LARGE = {"max.message.bytes": str(8 * 2**20)}
COMPACTED = {"cleanup.policy": "compact"}
REPLICAS = 3
_SIZE_SETTINGS = ("offsets.topic.replication.factor", "default.replication.factor", "min.insync.replicas")
"""A cluster with fewer brokers than one of these asks for is not all up."""
_DENIALS = (errors.TopicAuthorizationFailedError, errors.ClusterAuthorizationFailedError)
_SETTING = "STOWLINE_KAFKA_REPLICATION"


async def create_topics(settings: KafkaSettings, names: Iterable[str]) -> dict[str, str]:
    """Topics that exist are left as their operator made them. Gives the reason for each that a policy refuses."""
    admin = AIOKafkaAdminClient(**client_options(settings))
    try:
        await admin.start()
        found = {topic["topic"]: topic["partitions"] for topic in await admin.describe_topics()}
        existing = {name: found.get(name) for name in names}
        missing = [name for name in existing if name not in found]
        replication = settings.replication or await _usual_replication(admin, settings, must_know=bool(missing))
        refused = await _create(admin, settings, missing, replication) if missing else {}
        for name, partitions in existing.items():
            if partitions and (has := min(len(each["replicas"]) for each in partitions)) < replication:
                log.warning(
                    f"a topic has too few replicas; add some with kafka-reassign-partitions.sh, or lower {_SETTING}",
                    extra={"topic": name, "replicas": has, "wanted": replication},
                )
        if settings.topics.plans in found:
            await _warn_unless_compacted(admin, settings.topics.plans)
        return refused
    finally:
        await admin.close()


@contextmanager
def blaming(refused: dict[str, str], topics: list[str]) -> Iterator[None]:
    """Wrap a send. If it fails for want of a topic that a policy refused, raise the broker's reason instead."""
    try:
        yield
    except (errors.KafkaTimeoutError, errors.UnknownTopicOrPartitionError):
        if why := next((refused[topic] for topic in topics if topic in refused), None):
            raise errors.PolicyViolationError(why) from None
        raise
    for topic in topics:
        refused.pop(topic, None)


async def _usual_replication(admin: AIOKafkaAdminClient, settings: KafkaSettings, *, must_know: bool) -> int:
    """The replicas that suit the size that the cluster is meant to have.

    The brokers that are up may be the first of more.
    """
    brokers = (await admin.describe_cluster())["brokers"]
    if not brokers:
        raise errors.BrokerNotAvailableError("the cluster is starting")
    if max(len(brokers), len(set(settings.addresses()))) >= REPLICAS:
        return REPLICAS
    sizes = await _configs(admin, ConfigResourceType.BROKER, str(brokers[0]["node_id"]), *_SIZE_SETTINGS)
    if must_know and not sizes:
        # This raises until the cluster has had enough brokers for its own topic of offsets.
        with suppress(errors.GroupAuthorizationFailedError):
            await admin.find_coordinator(f"{settings.prefix}.voyages")
        brokers = (await admin.describe_cluster())["brokers"]
    return min(REPLICAS, max([len(brokers), *(int(size) for size in sizes if size.isdecimal())]))


async def _create(
    admin: AIOKafkaAdminClient, settings: KafkaSettings, names: list[str], replication: int
) -> dict[str, str]:
    topics = settings.topics
    configs = {topics.plans: LARGE | COMPACTED, topics.plan_changes: LARGE, topics.jobs: COMPACTED}
    answer = await admin.create_topics(
        [NewTopic(name, settings.partitions, replication, topic_configs=configs.get(name)) for name in names]
    )
    created, refused = [], {}
    for name, code, *said in answer.topic_errors:
        fault = errors.for_code(code)
        reason = " ".join(filter(None, said)).rstrip(".") or "it gave no reason"
        if fault is errors.NoError:
            created.append(name)
        elif fault in _DENIALS:
            log.info("a topic can be neither seen nor created", extra={"topic": name, "cause": fault.message})
        elif fault is errors.PolicyViolationError:
            refused[name] = (
                f"the broker's policy refuses to create {name}: {reason}; "
                f"create it yourself, or change STOWLINE_KAFKA_PARTITIONS or {_SETTING}"
            )
            log.warning("%s", refused[name], extra={"topic": name})
        elif fault is errors.InvalidReplicationFactorError:
            raise fault(f"{name} is to have {replication} replicas: {reason}; start more brokers, or lower {_SETTING}")
        elif fault is not errors.TopicAlreadyExistsError:
            raise fault(f"{name} cannot be created: {reason}")
    if created and not settings.replication and replication < REPLICAS:
        log.warning(
            f"topics were created with fewer than {REPLICAS} replicas, to suit a small cluster; {_SETTING} chooses",
            extra={"topics": created, "replicas": replication},
        )
    return refused


async def _warn_unless_compacted(admin: AIOKafkaAdminClient, topic: str) -> None:
    for policy in await _configs(admin, ConfigResourceType.TOPIC, topic, "cleanup.policy"):
        if "delete" in policy:
            log.warning(
                "the plans topic will delete a voyage's last plan when it ages; set its cleanup.policy to compact",
                extra={"topic": topic, "policy": policy},
            )


async def _configs(admin: AIOKafkaAdminClient, kind: ConfigResourceType, name: str, *keys: str) -> list[str]:
    """The values of these settings. There are none if the account or the broker does not allow the request."""
    try:
        (answer,) = await admin.describe_configs([ConfigResource(kind, name, dict.fromkeys(keys, ""))])
    except (errors.KafkaError, NotImplementedError) as error:
        log.info("the broker does not describe its settings: %s", describe(error))
        return []
    return [value for *_, entries in answer.resources for key, value, *_ in entries if key in keys and value]
