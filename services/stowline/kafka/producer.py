"""Send messages so that each is acknowledged, in order, and none arrives after its sender has given up."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator, Sequence
from itertools import groupby

from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaTimeoutError, MessageSizeTooLargeError

from stowline.kafka.connecting import client_options
from stowline.kafka.internals import abort
from stowline.kafka.records import Message, TooLarge
from stowline.kafka.settings import KafkaSettings

BATCH_BYTES = 64 * 2**10
# aiokafka holds this limit against a message before compression; the broker holds its own against it after.
MAX_REQUEST_BYTES = 64 * 2**20


class Producer:
    def __init__(self, settings: KafkaSettings) -> None:
        self._settings = settings
        self._client: AIOKafkaProducer | None = None
        self._turn = asyncio.Lock()

    async def send(self, messages: Sequence[Message]) -> None:
        refused = []
        async with self._turn:
            for run in _runs(messages):
                try:
                    await self._send_or_abandon(run)
                except MessageSizeTooLargeError:
                    if run[1:]:
                        raise
                    refused += run
        if refused:
            raise TooLarge(refused[0])

    async def _send_or_abandon(self, messages: list[Message]) -> None:
        seconds = self._settings.send_timeout
        try:
            async with asyncio.timeout(seconds):
                await self._deliver(messages)
        except BaseException as error:
            # An idempotent client retries for ever. Left alive, it could deliver this plan after another
            # relay's newer one. A refused batch also leaves a gap in its sequence numbers.
            await self.close()
            if isinstance(error, TimeoutError):
                raise KafkaTimeoutError(f"{self._settings.servers} did not acknowledge within {seconds:g} s") from None
            raise

    async def _deliver(self, messages: list[Message]) -> None:
        client = await self.connect()
        receipts = [
            await client.send(
                message.topic,
                message.value,
                key=None if message.key is None else message.key.encode(),
                headers=[(name, value.encode()) for name, value in message.headers.items()],
            )
            for message in messages
        ]
        await asyncio.gather(*receipts)

    async def connect(self) -> AIOKafkaProducer:
        if self._client is None:
            self._client = AIOKafkaProducer(
                enable_idempotence=True,
                acks="all",
                compression_type=None if self._settings.compression == "none" else self._settings.compression,
                max_batch_size=BATCH_BYTES,
                max_request_size=MAX_REQUEST_BYTES,
                **client_options(self._settings),
            )
            await self._client.start()
        return self._client

    async def close(self) -> None:
        """Drop whatever is unacknowledged: its sender was never told that it went."""
        client, self._client = self._client, None
        if client is not None:
            await abort(client)


def _runs(messages: Sequence[Message]) -> Iterator[list[Message]]:
    """Small messages go together. A large one goes alone, so that its refusal takes no other with it."""
    for large, run in groupby(messages, key=lambda message: len(message.value) > BATCH_BYTES):
        if large:
            yield from ([message] for message in run)
        else:
            yield list(run)
