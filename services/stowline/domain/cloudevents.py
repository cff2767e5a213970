"""Read CloudEvents 1.0 in binary or structured mode, from HTTP and from Kafka alike."""

from __future__ import annotations

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any, Literal
from urllib.parse import unquote

from pydantic import ConfigDict, Field

from stowline.domain.allowance import Allowance
from stowline.domain.base import InputError, Model
from stowline.domain.connect import unwrapped
from stowline.domain.events import INPUTS, PREFIX, Code, Origin, Refusal
from stowline.domain.explaining import shown
from stowline.domain.fields import Moment
from stowline.domain.inputs import OfVoyage, Revised, VoyageScheduled
from stowline.domain.naming import nearest
from stowline.domain.reading import decode_json, parse

BATCH = 25_000
"""Events in one request: room for the longest cargo list."""
VOYAGES, LISTED = 5_000, 60_000
"""Voyages in one request, and bookings in its schedules. Each is held in memory until all are stored."""
Attribute = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f\x7f]*$")]
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_WIDE_TEXT = re.compile(rb"(?:\0[\s!-~]){4}|(?:\0\0\xfe\xff)?(?:\0\0\0[\s!-~]){2}")
_REQUIRED = ("specversion", "id", "source", "type")


class Envelope(Model):
    """The attributes that Stowline reads. Extensions are allowed."""

    model_config = ConfigDict(extra="ignore")

    specversion: Literal["1.0"]
    id: Attribute
    source: Attribute
    type: Attribute
    time: Moment | None = None


@dataclass(frozen=True)
class Event:
    source: str
    id: str
    type: str
    """Without the prefix."""
    data: Revised
    time: datetime | None = None
    traceparent: str | None = None
    origin: Origin | None = None

    @cached_property
    def key(self) -> str:
        """The same for every copy of this event."""
        return hashlib.sha256(f"{self.source}\n{self.id}".encode()).hexdigest()[:32]

    @property
    def voyage(self) -> str | None:
        if isinstance(self.data, VoyageScheduled):
            return self.data.id
        return self.data.voyage if isinstance(self.data, OfVoyage) else None

    def structured(self) -> dict[str, Any]:
        optional = {"time": self.time and self.time.isoformat(), "traceparent": self.traceparent}
        return {
            "specversion": "1.0",
            "id": self.id,
            "source": self.source,
            "type": PREFIX + self.type,
            **{name: value for name, value in optional.items() if value},
            "data": self.data.model_dump(mode="json", exclude_unset=True),
        }

    def to_text(self) -> str:
        return json.dumps([self.structured(), self.origin and self.origin.to_data()])

    @staticmethod
    def from_text(text: str) -> Event:
        structured, origin = json.loads(text)
        return replace(read_event(structured), origin=origin and Origin(**origin))


def read_request(body: bytes, headers: Mapping[str, str]) -> list[Event]:
    """One event or an array of them. Header names are in lower case."""
    attributes = {name: _header_value(name, value) for name, value in _attributes(headers, "ce-").items()}
    allowance = Allowance()
    content = _unwrapped(_json(body, "the body", allowance), "the body", allowance)
    if isinstance(content, list) and not attributes:
        return read_events(content, headers, allowance)
    return [read_event(attributes | {"data": content} if attributes else content, headers, allowance=allowance)]


def read_record(value: bytes | None, headers: Mapping[str, str], origin: Origin) -> Event:
    if value is None:
        raise Refusal("tombstone", "the record is a tombstone: it has no value. To cancel, send booking.cancelled.")
    attributes = _attributes(headers, "ce_")
    allowance = Allowance()
    content = _json(_unframed(value), "the record", allowance)
    event = read_event(attributes | {"data": content} if attributes else content, headers, allowance=allowance)
    return replace(event, origin=origin)


def read_events(
    batch: list[Any], headers: Mapping[str, str] | None = None, allowance: Allowance | None = None
) -> list[Event]:
    if len(batch) > BATCH:
        raise Refusal("over_limit", f"the array has {len(batch):,} events; the limit is {BATCH:,}. Send it in parts.")
    events = [read_event(item, headers, f"event [{index}]", allowance) for index, item in enumerate(batch)]
    if (named := len({event.voyage for event in events} - {None})) > VOYAGES:
        raise Refusal("over_limit", f"the array names {named:,} voyages; the limit is {VOYAGES:,}. Send it in parts.")
    if (
        listed := sum(len(event.data.bookings) for event in events if isinstance(event.data, VoyageScheduled))
    ) > LISTED:
        raise Refusal("over_limit", f"the schedules list {listed:,} bookings; the limit is {LISTED:,}. Send fewer.")
    return events


def read_event(
    structured: Any,
    headers: Mapping[str, str] | None = None,
    name: str = "the event",
    allowance: Allowance | None = None,
) -> Event:
    allowance = allowance or Allowance()
    structured = _unwrapped(structured, name, allowance)
    if not isinstance(structured, dict) or not any(attribute in structured for attribute in ("specversion", "type")):
        raise Refusal(
            "not_an_event",
            f"{name} is {shown(structured)} that is no CloudEvent. Send an object with {', '.join(_REQUIRED)} and "
            "data, or give the first four as ce headers.",
        )
    envelope: Envelope = _parse(Envelope, structured, name, "not_an_event")
    kind = _kind(envelope.type, name)
    name = f"{name} ({kind}, id {shown(envelope.id)})"
    content = _unwrapped(_data(structured, name, allowance), name, allowance)
    data = _parse(INPUTS[kind].data, content, name, "invalid_data", allowance.is_large)
    trace = structured.get("traceparent") or (headers or {}).get("traceparent")
    return Event(envelope.source, envelope.id, kind, data, envelope.time, trace if isinstance(trace, str) else None)


def _attributes(headers: Mapping[str, str], prefix: str) -> dict[str, str]:
    """The attributes of a binary event, and nothing for a structured one."""
    found = {name.removeprefix(prefix): value for name, value in headers.items() if name.startswith(prefix)}
    structured = headers.get("content-type", "").lower().startswith("application/cloudevents")
    return found if found.keys() & _REQUIRED and not structured else {}


def _header_value(name: str, value: str) -> str:
    """As the HTTP binding has it: a quoted string is unquoted, and then percent-decoded once."""
    if _QUOTED.fullmatch(value):
        value = re.sub(r"\\(.)", r"\1", value[1:-1])
    try:
        return unquote(value, errors="strict")
    except UnicodeDecodeError:
        detail = f"the header ce-{name} is {shown(value)}, whose %-escapes are not UTF-8. Write a percent sign as %25."
        raise Refusal("unreadable", detail) from None


def _unframed(value: bytes) -> bytes:
    """A Schema Registry's serializer puts a zero byte and a four-byte id first. UTF-16 has zero bytes further on."""
    if value[:1] != b"\0" or _WIDE_TEXT.match(value):
        return value
    if not re.match(rb"\s*[{\[]", value[5:]):
        raise Refusal(
            "unreadable",
            "the record starts with a zero byte, as a Schema Registry's do, but no JSON follows the id. "
            "Use the JSON Schema serializer, not Avro's or Protobuf's.",
        )
    return value[5:]


def _unwrapped(content: Any, name: str, allowance: Allowance) -> Any:
    return unwrapped(content, name, lambda text: _json(text, name, allowance))


def _kind(given: str, name: str) -> str:
    known = [PREFIX + kind for kind in INPUTS]
    if given not in known:
        guess = nearest(given, known, cutoff=0)
        raise Refusal("unknown_type", f"{name}: {shown(given)} is not a type of input. The nearest is {guess!r}.")
    return given.removeprefix(PREFIX)


def _data(structured: dict[str, Any], name: str, allowance: Allowance) -> Any:
    if structured.get("data") is not None:
        return structured["data"]
    if structured.get("data_base64") is None:
        raise Refusal("not_an_event", f"{name}: data is required.")
    try:
        content = base64.b64decode(structured["data_base64"], validate=True)
    except (TypeError, ValueError):
        raise Refusal("unreadable", f"{name}: data_base64 is not base64. Send the JSON itself as data.") from None
    return _json(content, name, allowance)


def _json(content: bytes, name: str, allowance: Allowance) -> Any:
    allowance.take(content, name)
    try:
        return decode_json(content, name)
    except InputError as error:
        raise Refusal("unreadable", str(error)) from None


def _parse(model: type[Model], data: Any, name: str, code: Code, briefly: bool = False) -> Any:
    try:
        return parse(model, data, name, briefly=briefly)
    except InputError as error:
        raise Refusal(code, str(error)) from None
