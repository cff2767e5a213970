"""Turn pydantic's errors into messages that give the item, the value, the limit and the remedy."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from stowline.domain.naming import nearest

Place = Sequence[str | int]
Fault = Mapping[str, Any]
SHOWN = 10
WEIGHTS = {"weight", "displacement", "capacity", "fuel", "water", "stores"}
LENGTHS = re.compile(r"length|width|height|clearance|cg$|^lc[bf]$|^[xy]$|outline|elevation|thick|level|draught|km|room")
KINDS = {
    "float": "a number, with a decimal point and without quotes or a unit",
    "int": "a whole number",
    "string": "text in quotes",
    "bool": "true or false",
    "list": "a list",
    "tuple": "a pair [x, y]",
    "dict": "an object",
    "model": "an object",
    "datetime": "a date and time like 2026-05-01T14:30:00Z",
}


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> str:
    """One line for each fault in `data`, which `model` refused."""
    # A misspelt field is also a missing one, and its name is the better clue.
    faults = sorted(error.errors(include_url=False), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = [f"{path(fault['loc'], data)}: {_cause(fault, model)}".removeprefix(": ") for fault in faults[:SHOWN]]
    return "\n".join(lines + [f"and {len(faults) - SHOWN:,} more"] * (len(faults) > SHOWN))


def path(place: Place, data: Any) -> str:
    """Such as `bookings[3].weight (id 'B7')`."""
    text, name = "", None
    for step in place:
        text += f"[{step}]" if isinstance(step, int) else f".{shown(step)[1:-1]}"
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, int) and isinstance(data, dict) and isinstance(data.get("id"), str):
            name = data["id"]
    return text.removeprefix(".") + (f" (id {shown(name)})" if name else "")


def shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value) if isinstance(value, bool | None) else repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def fields_at(model: type[BaseModel], place: Place) -> list[str]:
    """The names of the fields of the object at that place."""
    for step in place:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if step in fields:
            model = _model_in(fields[str(step)].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _cause(fault: Fault, model: type[BaseModel]) -> str:
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if kind == "value_error":
        return f"{context['error']}."
    if kind == "extra_forbidden":
        known = fields_at(model, fault["loc"][:-1])
        own = " Your own data goes in `meta`." if "meta" in known else ""
        return f"unknown field. The nearest known one is {nearest(fault['loc'][-1], known, cutoff=0)!r}.{own}"
    if kind == "missing":
        return "is required."
    if kind == "finite_number":
        return f"{not_finite(float(value))}."
    if kind.startswith(("greater_than", "less_than")):
        return _out_of_range(fault)
    if kind in ("too_long", "too_short"):
        bound = f"limit is {context['max_length']:,}" if kind == "too_long" else f"least is {context['min_length']}"
        return f"has {len(value):,} {'entry' if len(value) == 1 else 'entries'}; the {bound}."
    return _wrong_form(fault)


def not_finite(value: float) -> str:
    cause = "NaN is not a number" if value != value else "infinity is not allowed"
    return f"{cause}. Give a finite figure, or leave the field out"


def _wrong_form(fault: Fault) -> str:
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if kind == "literal_error":
        return f"{shown(value)} is not one of {context['expected']}."
    if kind == "string_too_short":
        return "is empty. Give it a value."
    if kind == "string_too_long":
        return f"{shown(value)} has {len(value):,} characters; the limit is {context['max_length']}."
    if kind == "string_pattern_mismatch" and not value.isprintable():
        return f"{shown(value)} has a control character, such as a tab or a line break. Remove it."
    if kind.endswith(("_type", "_parsing", "_from_float")) and (wanted := KINDS.get(kind.partition("_")[0])):
        return f"is {shown(value)}, and must be {wanted}."
    return f"{shown(value)}: {fault['msg']}."


def _out_of_range(fault: Fault) -> str:
    value, ((relation, limit),) = fault["input"], fault["ctx"].items()
    words = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}[relation]
    rule = f"must be {words} {limit:,.10g}"
    if value < 0 <= limit:
        return f"{shown(value)} is negative; it {rule}."
    field = next((step for step in reversed(fault["loc"]) if isinstance(step, str)), "")
    return f"{shown(value)} {rule}.{_other_unit(field, value, abs(limit))}"


def _other_unit(field: str, value: float, limit: float) -> str:
    if not limit < abs(value) <= 1000 * limit:
        return ""
    if field in WEIGHTS:
        return f" It looks like kilograms: give tonnes, {value / 1000:g}."
    if not LENGTHS.search(field):
        return ""
    if abs(value) > 30 * limit:
        return f" It looks like millimetres: give metres, {value / 1000:g}."
    return f" It looks like centimetres: give metres, {value / 100:g} (or {value / 1000:g} if it is millimetres)."
