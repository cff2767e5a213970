"""A process's whole connection to Kafka."""

from __future__ import annotations

import asyncio
import logging
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from aiokafka.errors import KafkaError
from faststream.kafka import KafkaBroker

from stowline.kafka.connecting import client_options
from stowline.kafka.consumer import Handler, Subscription
from stowline.kafka.faults import pauses, raise_if_misconfigured
from stowline.kafka.fetching import Consumer
from stowline.kafka.producer import Producer
from stowline.kafka.records import Message
from stowline.kafka.settings import KafkaSettings
from stowline.kafka.topics import blaming, create_topics
from stowline.telemetry.health import Health

log = logging.getLogger(__name__)

STOP_SECONDS = 3.5


class Kafka:
    def __init__(self, settings: KafkaSettings, health: Health | None = None) -> None:
        self.settings = settings
        self._health = health or Health()
        self._started = self._health.watch("kafka", within=float("inf"))
        self._has_topics = asyncio.Event()
        self._refused: dict[str, str] = {}
        # One for each topic, since a send that fails takes its client with it.
        self._producers: dict[str, Producer] = defaultdict(partial(Producer, settings))
        self._subscriptions: list[Subscription] = []
        self._broker: KafkaBroker | None = None
        self._watchers: list[asyncio.Task[None]] = []

    def subscribe(self, name: str, topics: Sequence[str], handler: Handler) -> None:
        """Join the group `name` at `start`. A batch is handed over again for as long as the handler raises."""
        self._subscriptions.append(Subscription(self.settings, self._health, name, topics, handler))

    async def start(self) -> None:
        """Wait for the broker, however long. Raises InputError for what waiting will not mend."""
        for pause in pauses():
            try:
                await self._connect()
                break
            except (KafkaError, OSError) as error:
                await self._leave_groups()
                why = await raise_if_misconfigured(self.settings, error)
                self._started.fail(why)
                log.warning("waiting for Kafka: %s", why, extra={"servers": self.settings.servers})
            await asyncio.sleep(pause)
        self._watchers = [
            asyncio.create_task(subscription.watch(self._refused)) for subscription in self._subscriptions
        ]
        self._started.beat()

    async def _connect(self) -> None:
        self._refused = await create_topics(
            self.settings, (*self.settings.topics.inputs, *self.settings.topics.outputs)
        )
        self._has_topics.set()
        self._broker = KafkaBroker(
            self.settings.bootstrap_servers,
            consumer_only=True,
            apply_types=False,
            logger=None,
            graceful_timeout=STOP_SECONDS / 2,
        )
        for subscription in self._subscriptions:
            subscription.attach(self._broker)
        await self._broker.connect()
        config: Any = self._broker.config.broker_config
        config.builder = partial(Consumer, **client_options(self.settings))
        await self._broker.start()

    async def send(self, messages: Sequence[Message]) -> None:
        """Send to one topic, and return once all the messages are acknowledged.

        Raises TooLarge for a message that the broker will never take. The other messages have then been sent.
        """
        async with asyncio.timeout(self.settings.send_timeout):
            await self._has_topics.wait()
        with blaming(self._refused, [messages[0].topic]):
            await self._producers[messages[0].topic].send(messages)

    async def stop(self) -> None:
        for watcher in self._watchers:
            watcher.cancel()
        for producer in list(self._producers.values()):
            await producer.close()
        await self._leave_groups()

    async def _leave_groups(self) -> None:
        """Leaving hands the partitions on at once. With the broker gone it would never end, so it has a limit."""
        broker, self._broker = self._broker, None
        if broker is None:
            return
        leaving = [asyncio.create_task(subscriber.stop()) for subscriber in broker.subscribers]
        if leaving:
            await asyncio.wait(leaving, timeout=STOP_SECONDS)
        for task in leaving:
            if task.cancel() or task.cancelled() or task.exception():
                log.warning("left a consumer group without notice; its partitions move after the session timeout")

    async def __aenter__(self) -> Kafka:
        try:
            await self.start()
        except BaseException:
            await self.stop()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()
