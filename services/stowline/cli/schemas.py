"""Write the schemas: `python -m stowline.cli.schemas FOLDER`."""

from __future__ import annotations

import json
import sys
from importlib.metadata import version
from inspect import getdoc
from pathlib import Path
from typing import Any

from stowline.board.access import Access
from stowline.board.app import create_app
from stowline.domain.event_schemas import COMPONENTS, event_schemas, input_event_schemas, schema_name
from stowline.domain.events import INPUTS, OUTPUTS, PREFIX
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.kafka.settings import Topics

DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def documents() -> dict[str, str]:
    """By file name."""
    found = {f"{m.__name__.lower()}.schema.json": DIALECT | m.model_json_schema() for m in (Ship, Voyage, Plan)}
    found["input-event.schema.json"] = DIALECT | {
        "$ref": "#/$defs/InputEvent",
        "$defs": input_event_schemas("#/$defs/"),
    }
    outputs = [{"$ref": f"#/$defs/{schema_name(type)}"} for type in OUTPUTS]
    found["output-event.schema.json"] = DIALECT | {"oneOf": outputs, "$defs": event_schemas(OUTPUTS, "#/$defs/")}
    found["asyncapi.json"] = _asyncapi()
    found["openapi.json"] = create_app(None, Access()).openapi()
    return {name: json.dumps(document, indent=1, ensure_ascii=False) + "\n" for name, document in found.items()}


def _asyncapi() -> dict[str, Any]:
    """FastStream's own would show only raw bytes, since the consumer validates each record itself."""
    types = INPUTS | OUTPUTS
    channels: dict[str, Any] = {}
    operations = {}
    for type, kind in types.items():
        channel = channels.setdefault(kind.topic, {"address": getattr(Topics(), kind.topic), "messages": {}})
        channel["messages"][type] = {
            "name": PREFIX + type,
            "summary": (getdoc(kind.data) or "").partition("\n")[0] if kind.data is not Plan else "A plan, whole.",
            "payload": {"$ref": COMPONENTS + schema_name(type)},
        }
        action = "receive" if type in INPUTS else "send"
        operations[f"{action}_{kind.topic}"] = {"action": action, "channel": {"$ref": f"#/channels/{kind.topic}"}}
    for name in ("plans", "jobs"):
        channels[name]["bindings"] = {"kafka": {"topicConfiguration": {"cleanup.policy": ["compact"]}}}
    about = "CloudEvents 1.0, keyed by the voyage's id. Input may also be in binary mode. Topic names are defaults."
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Stowline", "version": version("stowline"), "description": about},
        "defaultContentType": "application/cloudevents+json",
        "servers": {"local": {"host": "127.0.0.1:9092", "protocol": "kafka"}},
        "channels": channels,
        "operations": operations,
        "components": {"schemas": event_schemas(types)},
    }


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, text in documents().items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "schemas"))
