"""One member of a consumer group: hand over each batch until it is taken, and only then commit."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from aiokafka import ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError
from faststream import AckPolicy, StreamMessage
from faststream.kafka import KafkaBroker

from stowline.kafka.faults import ask_directly, describe, pauses
from stowline.kafka.fetching import Consumer
from stowline.kafka.records import Record, read_headers
from stowline.kafka.settings import ANSWER_SECONDS, KafkaSettings
from stowline.telemetry import metrics
from stowline.telemetry.health import Health

log = logging.getLogger(__name__)

Handler = Callable[[list[Record]], Awaitable[None]]
BATCH_RECORDS = 500
UNSEEN = "it does not exist, or this account has no right to it"


class Subscription(ConsumerRebalanceListener):
    def __init__(
        self, settings: KafkaSettings, health: Health, name: str, topics: Sequence[str], handler: Handler
    ) -> None:
        self._settings = settings
        self._name = name
        self._topics = tuple(topics)
        self._handler = handler
        self._pulse = health.watch(f"{name} consumer", settings.stall_after)
        self._access = {topic: health.topic(topic, "read") for topic in topics}
        self._follow = {topic: health.topic(topic, "follow", optional=True) for topic in topics}
        self._held_at: dict[TopicPartition, int] = {}
        self._retries = metrics.RETRIES.labels(name)
        self._subscriber: Any = None
        self._assigned: set[TopicPartition] | None = None
        self._in_hand: dict[TopicPartition, int] = {}
        self._uncommitted: dict[TopicPartition, int] = {}

    @property
    def _consumer(self) -> Consumer:
        return self._subscriber.consumer

    def attach(self, broker: KafkaBroker) -> None:
        session_ms = int(self._settings.session_timeout * 1000)
        self._subscriber = broker.subscriber(
            *self._topics,
            group_id=f"{self._settings.prefix}.{self._name}",
            listener=self,
            ack_policy=AckPolicy.MANUAL,
            auto_offset_reset="earliest",
            isolation_level="read_committed",
            batch=True,
            max_records=BATCH_RECORDS,
            # Both add to an event's latency: FastStream sleeps for the first after an empty poll, and aiokafka
            # asks nothing more of a broker until the second has passed.
            batch_timeout_ms=15,
            fetch_max_wait_ms=100,
            session_timeout_ms=session_ms,
            heartbeat_interval_ms=min(1000, session_ms // 8),
            parser=_parse,
            decoder=_decode,
            no_reply=True,
        )
        self._subscriber(self._take)

    def on_partitions_revoked(self, revoked: Iterable[TopicPartition]) -> None:
        self._assigned = None
        self._uncommitted.clear()

    def on_partitions_assigned(self, assigned: Iterable[TopicPartition]) -> None:
        self._assigned = set(assigned)
        self._pulse.beat()
        log.info("partitions assigned", extra={"group": self._name, "partitions": len(self._assigned)})

    async def _take(self, batch: tuple[ConsumerRecord, ...]) -> None:
        records = [Record(r.topic, r.partition, r.offset, r.key, r.value, read_headers(r.headers)) for r in batch]
        self._in_hand = {TopicPartition(r.topic, r.partition): r.offset for r in reversed(records)}
        await self._hand_over(records)
        self._in_hand = {}
        self._pulse.beat()
        self._uncommitted |= {TopicPartition(r.topic, r.partition): r.offset + 1 for r in records}
        await self._commit()

    async def _hand_over(self, records: list[Record]) -> None:
        """Call the handler until it succeeds. If this raised, FastStream would swallow the fault and skip the batch."""
        for attempt, pause in enumerate(pauses()):
            try:
                await self._handler(list(records))
                return
            except Exception as error:
                self._pulse.fail(type(error).__name__)
                self._retries.inc()
                where = {"group": self._name, "topic": records[0].topic, "offset": records[0].offset}
                log.warning("batch will be retried: %s", describe(error), extra=where, exc_info=attempt == 0)
            await asyncio.sleep(pause)

    async def _commit(self) -> None:
        """Names its offsets, since a bare commit would cover records that are fetched and not yet handled."""
        offsets = {part: offset for part, offset in self._uncommitted.items() if part in self._readable()}
        if not offsets:
            return
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                await self._consumer.commit(offsets)
        except (KafkaError, TimeoutError) as error:
            log.warning("offsets not committed, records may repeat: %s", describe(error), extra={"group": self._name})
        else:
            self._uncommitted = {part: at for part, at in self._uncommitted.items() if offsets.get(part) != at}

    def _readable(self) -> set[TopicPartition]:
        return {part for part in self._assigned or () if part not in self._consumer.faults}

    async def watch(self, refused: dict[str, str]) -> None:
        """Report lag, and count an idle member as well only while the broker confirms that nothing is left to read.

        `refused` has the reason for each topic that the broker would not create.
        """
        while True:
            try:
                async with asyncio.timeout(ANSWER_SECONDS):
                    unread = await self._report_lag(await self._report_access(refused))
            except Exception as error:
                why = None
                with suppress(Exception):  # Such as a certificate's file that is being replaced. The watch must go on.
                    why = await ask_directly(self._settings)
                self._pulse.fail(why.text if why else describe(error))
            else:
                behind = any(not self._access[topic].problem() for topic in unread)
                if self._assigned is not None and not self._in_hand and not behind:
                    self._pulse.beat()
                    await self._commit()
            await asyncio.sleep(min(2.0, self._settings.stall_after / 5))

    async def _report_access(self, refused: dict[str, str]) -> set[str]:
        """Returns the topics that the broker does not show."""
        unseen = await self._consumer.unseen_topics()
        faults = {part.topic: fault.why for part, fault in self._consumer.faults.items()}
        for topic, access in self._access.items():
            if why := refused.get(topic, UNSEEN) if topic in unseen else faults.get(topic):
                access.fail(why)
            else:
                access.clear()
        return unseen

    async def _report_lag(self, unseen: set[str]) -> set[str]:
        """Returns the topics with records that could be read now."""
        lag, unread, held_at = dict.fromkeys(self._topics, 0), set(), {}
        parts = [part for part in self._assigned or () if part.topic not in unseen]
        for part, readable in (await self._consumer.end_offsets(parts)).items():
            position = await self._consumer.position(part)
            position = self._in_hand.get(part, position)
            # `end_offsets` stops at the first record of an open transaction, though others have written after it.
            end = max(readable, self._consumer.highwater(part) or 0)
            lag[part.topic] += max(0, end - position)
            if position < readable:
                unread.add(part.topic)
            if readable < end:
                held_at[part] = readable
        for topic, records in lag.items():
            metrics.LAG.labels(self._name, topic).set(records)
        self._report_transactions(held_at)
        return unread

    def _report_transactions(self, held_at: dict[TopicPartition, int]) -> None:
        """A busy producer nearly always has a transaction open, so only one that stays at its offset is named."""
        stuck = {part.topic: (part.partition, at) for part, at in held_at.items() if self._held_at.get(part) == at}
        self._held_at = held_at
        for topic, follow in self._follow.items():
            if topic in stuck:
                why = "partition {} waits at offset {} for a producer to end its open transaction"
                follow.fail(why.format(*stuck[topic]), within=self._settings.stall_after)
            else:
                follow.clear()


async def _parse(batch: Any) -> StreamMessage[Any]:
    """FastStream's own parser raises on a null or binary header, and the whole batch is then skipped."""
    return StreamMessage(raw_message=batch, body=b"")


async def _decode(message: StreamMessage[Any]) -> Any:
    return message.raw_message
