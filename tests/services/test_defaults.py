"""A generated client sends each published default, and an empty list or map for one that may not be null."""

import pytest

from stowline.domain.event_schemas import input_event_schemas, schema_name
from stowline.domain.events import Refusal
from stowline.domain.plan import Plan
from stowline.domain.work import Move
from tests import builders
from tests.builders import booking
from tests.services.terminal import Terminal, registered, schedule

SCHEMAS = input_event_schemas("")
UNIT = {"booking": "B1", "unit": 1}
PLACE = {"deck": "main", "x": 5, "y": 0}
CALLS = [{"id": "A", "port": "XXAAA", "work": {"tugs": 1}}, "B", "C"]
GOODS = booking("B3", dangerous_goods=[{"class": "9"}])
VOYAGE = [
    ("voyage.scheduled", schedule(booking(count=3), GOODS, calls=CALLS, rules={"fire": {}})),
    ("voyage.scheduled", schedule(calls=CALLS, instructions={}, actuals={}, revision=2)),
    ("booking.updated", booking("B2") | {"revision": 1}),
    ("booking.cancelled", {"id": "B2", "revision": 2}),
    ("area.closed", {"id": "wet", "deck": "main", "outline": builders.rectangle(25, -3, 30, 3)}),
    ("unit.pinned", UNIT | PLACE),
    ("panel.held", {"panel": "P1"}),
    ("port.arrived", {"call": "A"}),
    ("tanks.sounded", {"call": "A"}),
    ("unit.gated", UNIT | {"call": "A"}),
    ("unit.started", UNIT | PLACE | {"call": "A", "facing": "aft"}),
    ("unit.loaded", UNIT | PLACE | {"call": "A"}),
    ("port.departed", {"call": "A", "loaded": "as_reported"}),
    ("unit.discharged", UNIT | {"call": "B"}),
]


def filled(value, schema):
    for option in schema.get("anyOf", ()):
        value = filled(value, option)
    if "$ref" in schema:
        return filled(value, SCHEMAS[schema["$ref"]])
    if isinstance(value, list) and "items" in schema:
        return [filled(item, schema["items"]) for item in value]
    if not isinstance(value, dict) or "properties" not in schema:
        return value
    fields = schema["properties"].items()
    empty = {name: field.get("default", {"array": [], "object": {}}.get(field.get("type"))) for name, field in fields}
    return empty | {name: filled(value[name], field) for name, field in fields if name in value}


def outcome(terminal, event):
    try:
        terminal.post(event)
    except Refusal as refusal:
        return refusal.code
    return terminal.voyage.to_data() | {"id": None}


def test_an_event_means_the_same_with_every_default_filled_in(store):
    bare, full = Terminal(store, "bare"), Terminal(store, "full")
    ship = registered()
    bare.post(ship)
    before = store.ships.get("tiny")
    full.post(filled(registered(revision=2), SCHEMAS["ShipRegisteredEvent"]))
    assert store.ships.get("tiny") == before
    refused = []
    for type, data in VOYAGE:
        meant = outcome(bare, bare.event(type, **data))
        assert outcome(full, filled(full.event(type, **data), SCHEMAS[schema_name(type)])) == meant, type
        refused += [type] * isinstance(meant, str)
    assert (refused, sorted(full.bookings)) == (["tanks.sounded"], ["B1", "B2", "B3"])


@pytest.mark.parametrize(("model", "field"), [(Plan, "revenue"), (Move, "facing")])
def test_what_the_checker_judges_only_if_it_is_given_has_no_default(model, field):
    assert "default" not in model.model_json_schema()["properties"][field]
