"""Create the topics before any client names them: the broker would make each with one partition, uncompacted."""

from __future__ import annotations

import logging
from collections.abc import Iterable

from aiokafka import errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from stowline.kafka.settings import KafkaSettings

log = logging.getLogger(__name__)

LARGE = {"max.message.bytes": str(8 * 2**20)}
COMPACTED = {"cleanup.policy": "compact"}
_REFUSALS = (errors.TopicAuthorizationFailedError, errors.ClusterAuthorizationFailedError, errors.PolicyViolationError)


async def create_topics(settings: KafkaSettings, names: Iterable[str]) -> None:
    """Topics that exist are left as their operator made them. One that is refused shows when it is needed."""
    admin = AIOKafkaAdminClient(
        bootstrap_servers=settings.bootstrap_servers, client_id=settings.prefix, **settings.security()
    )
    try:
        await admin.start()
        existing = set(await admin.list_topics())
        if missing := [name for name in names if name not in existing]:
            await _create(admin, settings, missing)
        if settings.topics.plans in existing:
            await _warn_unless_compacted(admin, settings.topics.plans)
    finally:
        await admin.close()


async def _create(admin: AIOKafkaAdminClient, settings: KafkaSettings, names: list[str]) -> None:
    replication = settings.replication or min(3, len((await admin.describe_cluster())["brokers"]))
    topics = settings.topics
    configs = {topics.plans: LARGE | COMPACTED, topics.plan_changes: LARGE, topics.jobs: COMPACTED}
    answer = await admin.create_topics(
        [NewTopic(name, settings.partitions, replication, topic_configs=configs.get(name)) for name in names]
    )
    for name, code, *reason in answer.topic_errors:
        fault = errors.for_code(code)
        if fault in _REFUSALS:
            log.info("a topic can be neither seen nor created", extra={"topic": name, "cause": fault.message})
        elif fault not in (errors.NoError, errors.TopicAlreadyExistsError):
            raise fault(name, *reason)


async def _warn_unless_compacted(admin: AIOKafkaAdminClient, topic: str) -> None:
    (answer,) = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, topic, {"cleanup.policy": ""})])
    for _, _, _, _, entries in answer.resources:
        for _, policy, *_ in entries:
            if "delete" in policy:
                log.warning(
                    "the plans topic will delete a voyage's last plan when it ages; set its cleanup.policy to compact",
                    extra={"topic": topic, "policy": policy},
                )
