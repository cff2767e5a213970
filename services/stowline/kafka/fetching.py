"""A consumer that skips no record, and in which one partition's fault holds up no other."""

from __future__ import annotations

import asyncio
import logging
import time
from dataclasses import dataclass
from typing import Any

from aiokafka import ConsumerRecord, TopicPartition
from aiokafka.errors import ConsumerStoppedError

from stowline.kafka.faults import describe
from stowline.kafka.internals import BaseConsumer, tolerate_header_names
from stowline.kafka.settings import ANSWER_SECONDS

log = logging.getLogger(__name__)

RETRY_SECONDS = 1.0
"""A partition rests this long after a fault, and counts as well once it has gone as long again without one."""
_NO_PARTITION = TopicPartition("", 0)


@dataclass
class Fault:
    why: str
    retry_at: float
    is_retried: bool = False


class Consumer(BaseConsumer):
    """aiokafka's own `getmany` moves past the records of one partition, and drops them if the next one raises."""

    def __init__(self, **options: Any) -> None:
        tolerate_header_names()
        super().__init__(**options)
        self.faults: dict[TopicPartition, Fault] = {}
        self._next: dict[TopicPartition, int] = {}

    async def getmany(self, *, timeout_ms: int, max_records: int) -> dict[TopicPartition, list[ConsumerRecord]]:
        """What has been fetched. It does not wait: FastStream does, after an empty answer."""
        await super().getmany(_NO_PARTITION)  # Raises the group's faults, and shows the group that we live.
        await self._retry()
        found = {}
        for part in self.fetched():
            try:
                # After a fault, singly: the records before one that cannot be read must not fail with it.
                taken = await super().getmany(part, max_records=1 if part in self.faults else max_records)
            except ConsumerStoppedError:
                raise
            except Exception as error:
                self._rest(part, error)
                continue
            if records := taken.get(part):
                found[part], self._next[part] = records, records[-1].offset + 1
                if not (max_records := max_records - len(records)):
                    break
        return found

    async def unseen_topics(self) -> set[str]:
        """Those that do not exist, or that this account may not see. Asking also brings one back that has returned."""
        if not await self.refresh_metadata():
            raise ConnectionError("no broker answers")
        return {topic for topic in self.subscription() if not self.partitions_for_topic(topic)}

    def _rest(self, part: TopicPartition, error: Exception) -> None:
        if part not in self.faults:
            log.warning("a partition cannot be read: %s", describe(error), extra=part._asdict())
        self.faults[part] = Fault(f"partition {part.partition}: {describe(error)}", time.monotonic() + RETRY_SECONDS)
        if part in self.assignment():
            self.pause(part)

    async def _retry(self) -> None:
        for part, fault in list(self.faults.items()):
            late = time.monotonic() - fault.retry_at
            if part not in self.assignment():
                del self.faults[part]
            elif not fault.is_retried and late > 0:
                try:
                    await self._rewind(part)
                except Exception as error:
                    self._rest(part, error)
                else:
                    fault.retry_at, fault.is_retried = time.monotonic(), True
            elif fault.is_retried and late > RETRY_SECONDS and part not in self.fetched():
                del self.faults[part]

    async def _rewind(self, part: TopicPartition) -> None:
        """To the first record that was not handed on, wherever the fault has left the position."""
        async with asyncio.timeout(ANSWER_SECONDS):
            offset = self._next.get(part) or await self.committed(part)
            self.seek(part, offset or (await self.beginning_offsets([part]))[part])
        self.resume(part)
