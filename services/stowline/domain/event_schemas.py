"""JSON Schemas of whole events, attributes and data together."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import create_model
from pydantic.json_schema import models_json_schema

from stowline.domain.cloudevents import Envelope
from stowline.domain.events import INPUTS, PREFIX, EventType

COMPONENTS = "#/components/schemas/"


def schema_name(type: str) -> str:
    """Such as BookingUpdatedEvent."""
    return type.title().replace(".", "") + "Event"


def event_schemas(types: Mapping[str, EventType], home: str = COMPONENTS) -> dict[str, Any]:
    """By name: one for each type, and all that they refer to. `home` is where the document will keep them."""
    models = [_model(type, kind) for type, kind in types.items()]
    _, found = models_json_schema([(model, "validation") for model in models], ref_template=home + "{model}")
    return dict(found["$defs"])


def input_event_schemas(home: str = COMPONENTS) -> dict[str, Any]:
    return event_schemas(INPUTS, home) | {"InputEvent": {"oneOf": [{"$ref": home + schema_name(t)} for t in INPUTS]}}


def _model(type: str, kind: EventType) -> Any:
    fields: dict[str, Any] = {"type": Literal[PREFIX + type], "data": kind.data}
    return create_model(
        schema_name(type), __base__=Envelope, __doc__=f"{PREFIX}{type}, as a structured CloudEvent.", **fields
    )
