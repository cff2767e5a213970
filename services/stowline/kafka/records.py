"""What crosses the adapter."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Record:
    """A record as it was read. A `value` of None is a tombstone."""

    topic: str
    partition: int
    offset: int
    key: bytes | None
    value: bytes | None
    headers: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    key: str | None
    value: bytes
    headers: dict[str, str] = field(default_factory=dict)


class TooLarge(Exception):
    """The broker will never take this message, so sending it again is of no use."""

    def __init__(self, message: Message) -> None:
        super().__init__(
            f"a message of {len(message.value):,} bytes with the key {message.key!r} is too large for "
            f"{message.topic}; raise the topic's max.message.bytes, or set STOWLINE_KAFKA_COMPRESSION if it is none"
        )
        self.message = message


def read_headers(headers: Iterable[tuple[str, bytes | None]]) -> dict[str, str]:
    """Kafka allows null and binary header values, and other systems send both."""
    return {name.lower(): value.decode(errors="replace") for name, value in headers if value is not None}
