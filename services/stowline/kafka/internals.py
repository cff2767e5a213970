"""All that Stowline takes from aiokafka's private parts. tests/kafka/test_internals.py fails when they change."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from typing import Any

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition, conn
from aiokafka.consumer import fetcher
from aiokafka.errors import CorruptRecordException, SaslAuthenticationFailed, TopicAuthorizationFailedError
from aiokafka.record.default_records import _DefaultRecordBatchPy
from aiokafka.record.memory_records import MemoryRecords

from stowline.kafka.settings import ANSWER_SECONDS

_LENGTH_AT, _BODY_AT = 8, 12
"""A batch starts with its offset, and the length of the rest."""


class BaseConsumer(AIOKafkaConsumer):
    def fetched(self) -> list[TopicPartition]:
        """The partitions with records, or a fault, that `getmany` has yet to hand on."""
        return list(self._fetcher._records)

    async def refresh_metadata(self) -> bool:
        """Whether any broker answered."""
        return bool(await self._client.force_metadata_update())

    async def _wait_topics(self) -> None:
        """aiokafka would not start without every one of them."""
        with suppress(TimeoutError):
            async with asyncio.timeout(ANSWER_SECONDS):
                for topic in self.subscription():
                    with suppress(TopicAuthorizationFailedError):
                        await self._client._wait_on_metadata(topic)


async def abort(producer: AIOKafkaProducer) -> None:
    """aiokafka has no public way to stop without flushing, and a flush waits for a lost broker for ever."""
    sender = producer._sender.sender_task
    while sender is not None and not sender.done():
        # The first cancellation makes it wait for its requests under way; the next ones cancel those.
        sender.cancel()
        await asyncio.wait([sender], timeout=0.01)
    producer._closed = True
    await producer.client.close()


def notice_refused_tokens() -> None:
    """A broker refuses a token with a challenge (RFC 7628), which aiokafka takes for success. For the whole process."""
    conn.OAuthAuthenticator = _TokenSignIn


class _TokenSignIn(conn.OAuthAuthenticator):  # type: ignore[misc]
    async def step(self, payload: bytes | None) -> Any:
        if payload:
            self._sasl_oauth_token_provider.forget()
            raise SaslAuthenticationFailed(payload[:200].decode(errors="replace"))
        return await super().step(payload)


def tolerate_header_names() -> None:
    """The broker takes a header's name that is not UTF-8, and aiokafka raises on it. For the whole process."""
    fetcher.MemoryRecords = _Batches


class _Batches:
    """What one fetch brought from one partition."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0
        self._batches = MemoryRecords(data)
        self.has_next, self.size_in_bytes = self._batches.has_next, self._batches.size_in_bytes

    def next_batch(self) -> Any:
        start = self._at
        self._at += _BODY_AT + int.from_bytes(self._data[start + _LENGTH_AT : start + _BODY_AT])
        raw = self._data[start : self._at]
        trial = self._batches.next_batch()
        try:
            # Going through a batch uses it up. The compiled reader does that twice in less time than the other once.
            for _ in trial if trial.validate_crc() else ():
                pass
        except (UnicodeDecodeError, CorruptRecordException):
            return _TolerantBatch(raw)
        return MemoryRecords(raw).next_batch()


class _TolerantBatch(_DefaultRecordBatchPy):  # type: ignore[misc]
    def _maybe_uncompress(self) -> None:
        super()._maybe_uncompress()
        if not isinstance(self._buffer, _TolerantBytes):  # type: ignore[has-type]
            self._buffer = _TolerantBytes(self._buffer)  # type: ignore[has-type]


class _TolerantBytes(bytearray):
    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return _TolerantBytes(found) if isinstance(index, slice) else found

    def decode(self, encoding: str = "utf-8", errors: str = "replace") -> str:
        return super().decode(encoding, errors)
