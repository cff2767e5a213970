"""The relay's way to Kafka."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import asdict

from stowline.kafka.client import Kafka
from stowline.kafka.faults import describe, is_denial
from stowline.kafka.records import Message, TooLarge
from stowline.store.outbox import Outgoing
from stowline.telemetry.health import Health

log = logging.getLogger(__name__)


class Publisher:
    def __init__(self, kafka: Kafka, health: Health) -> None:
        self._kafka = kafka
        topics = kafka.settings.topics
        self._names: dict[str, str] = asdict(topics)
        self._access = {name: health.topic(name, "write", optional=name in topics.optional) for name in topics.outputs}

    async def send(self, events: Sequence[Outgoing]) -> list[Outgoing]:
        """Returns the events that are too large.

        The adapter names only one such, so the batch is then sent one by one.
        """
        try:
            await self._kafka.send([self._message(event) for event in events])
        except TooLarge as error:
            if len(events) > 1:
                return [refused for event in events for refused in await self.send([event])]
            log.error("%s", error, extra={"voyage": events[0].key})
            return list(events)
        return []

    def report(self, topic: str, error: Exception | None) -> None:
        access = self._access[self._names[topic]]
        if error is None:
            access.clear()
        else:
            access.fail(describe(error), within=0.0 if is_denial(error) else self._kafka.settings.stall_after)

    def _message(self, event: Outgoing) -> Message:
        headers = {"content-type": "application/cloudevents+json"}
        headers |= {"traceparent": event.traceparent} if event.traceparent else {}
        return Message(self._names[event.topic], event.key, event.value, headers)
