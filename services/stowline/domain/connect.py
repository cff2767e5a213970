"""Take a value out of the `schema` and `payload` that Kafka Connect's JsonConverter puts round it."""

from __future__ import annotations

import base64
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from stowline.domain.events import Refusal
from stowline.domain.explaining import shown

Decode = Callable[[bytes], Any]
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICKS_A_SECOND = {
    "org.apache.kafka.connect.data.Timestamp": 10**3,
    "io.debezium.time.Timestamp": 10**3,
    "io.debezium.time.MicroTimestamp": 10**6,
    "io.debezium.time.NanoTimestamp": 10**9,
}
_DECIMAL = "org.apache.kafka.connect.data.Decimal"
_JSON = "io.debezium.data.Json"


class _Schema:
    """What Stowline needs of a Connect schema. A part that is missing or malformed says nothing."""

    def __init__(self, given: Any) -> None:
        self.given: dict[str, Any] = given if isinstance(given, dict) else {}
        self.name = str(self.given.get("name"))

    @cached_property
    def fields(self) -> dict[str, _Schema]:
        listed = self.given.get("fields")
        return {str(each.given.get("field")): each for each in map(_Schema, listed)} if type(listed) is list else {}

    @cached_property
    def members(self) -> _Schema:
        """Of an array or a map."""
        return _Schema(self.given.get("items") or self.given.get("values"))


def unwrapped(content: Any, name: str, decode: Decode) -> Any:
    """Anything else is returned as it is. `decode` reads JSON that the payload holds as text."""
    if not isinstance(content, dict) or content.keys() != {"schema", "payload"}:
        return content
    schema, payload = _Schema(content["schema"]), content["payload"]
    if payload is None:
        raise Refusal("tombstone", f"{name} is a tombstone: its payload is null. To cancel, send booking.cancelled.")
    if isinstance(payload, str):
        schema.name = _JSON
    return _plain(payload, schema, f"{name}: payload", decode)


def _plain(value: Any, schema: _Schema, place: str, decode: Decode) -> Any:
    """With times and decimals as Stowline takes them. Only the schema tells what their digits mean."""
    if not schema.given and schema.name != _JSON:
        return value
    if isinstance(value, list):
        return [_plain(item, schema.members, f"{place}[{index}]", decode) for index, item in enumerate(value)]
    if isinstance(value, dict):
        return {
            key: _plain(item, schema.fields.get(key, schema.members), f"{place}.{shown(key)[1:-1]}", decode)
            for key, item in value.items()
        }
    try:
        if type(value) is int and schema.name in _TICKS_A_SECOND:
            return (_EPOCH + timedelta(microseconds=value * 10**6 // _TICKS_A_SECOND[schema.name])).isoformat()
        if isinstance(value, str) and schema.name == _DECIMAL:
            return _decimal(value, int(schema.given["parameters"]["scale"]))
        if not (isinstance(value, str) and schema.name == _JSON):
            return value
        text = base64.b64decode(value, validate=True) if schema.given.get("type") == "bytes" else value.encode()
    except (ValueError, OverflowError, LookupError, TypeError):
        detail = f"{place} is {shown(value)}, which is no {schema.name.rpartition('.')[2]} as its schema describes one."
        raise Refusal("unreadable", f"{detail} Check the connector's value.converter.") from None
    return decode(text)


def _decimal(text: str, scale: int) -> float:
    digits = base64.b64decode(text, validate=True)
    if not 0 < len(digits) <= 64 or abs(scale) > 100:
        raise ValueError
    unscaled = int.from_bytes(digits, signed=True)
    return unscaled / 10**scale if scale > 0 else unscaled * 10**-scale
