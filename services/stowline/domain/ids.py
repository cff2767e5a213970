"""Spaces round an id are dropped from new events. The models keep ids as given, so stored ones stay as they are."""

from __future__ import annotations

from typing import Any

NAMING = frozenset({"id", "voyage", "ship", "port", "call", "booking", "category", "load", "discharge"}) | frozenset(
    {"deck", "decks", "above", "ramp", "ramps", "closed_ramps", "panel", "area", "from", "to"}
)
"""The fields whose text, or list of texts, is an id."""
KEYED = frozenset({"panels", "held_panels", "tonnes", "ballast", "pump"})
"""The fields that, as an object, have ids for keys."""


def trimmed(data: Any, field: str = "") -> Any:
    """A copy of decoded JSON with no spaces round its ids. `meta` is untouched, and so are keys that would collide."""
    if isinstance(data, str):
        return data.strip() if field in NAMING else data
    if isinstance(data, list):
        return [trimmed(item, field if isinstance(item, str) else "") for item in data]
    if not isinstance(data, dict) or field == "meta":
        return data
    if field in KEYED:
        keyed = {key.strip(): value for key, value in data.items()}
        return keyed if len(keyed) == len(data) else data
    return {name: trimmed(value, name) for name, value in data.items()}
