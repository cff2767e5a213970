"""Spaces round an id are dropped from events. The models keep ids as given, so stored ones stay as they are."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from stowline.domain.voyage import Voyage

Spell = Callable[[str, str], str]
"""From the kind of thing that an id names, and the id, to the id as it is to be written."""

_NAMING = {
    **{kind: kind for kind in ("voyage", "ship", "port", "call", "booking", "category", "deck", "ramp", "panel")},
    **dict.fromkeys(("load", "discharge", "from", "to", "closed_gates"), "call"),
    **dict.fromkeys(("above", "decks"), "deck"),
    **dict.fromkeys(("ramps", "closed_ramps"), "ramp"),
    **dict.fromkeys(("panels", "held_panels"), "panel"),
    **dict.fromkeys(("areas", "closed_areas"), "area"),
    **dict.fromkeys(("tanks", "tonnes", "ballast", "pump"), "tank"),
    "calls": "call",
    "categories": "category",
    "bookings": "booking",
}
"""By field, the kind of thing that it names or holds."""
_KEYED = {"panels", "held_panels", "tonnes", "ballast", "pump"}
"""The fields that, as an object, have ids for keys."""


def respelt(data: Any, kind: str, spell: Spell) -> Any:
    """A copy of decoded JSON with each id as `spell` has it. `kind` is what its own `id` names. `meta` is untouched."""
    if isinstance(data, str):
        return spell(kind, data) if kind else data
    if isinstance(data, list):
        return [respelt(item, kind, spell) for item in data]
    if not isinstance(data, dict):
        return data
    found = dict(data)
    for name, value in data.items():
        if name in _KEYED and isinstance(value, dict):
            keyed = {spell(_NAMING[name], key): item for key, item in value.items()}
            # Keys that would collide are left for the checks to refuse.
            found[name] = keyed if len(keyed) == len(value) else value
        elif name != "meta" and (name == "id" or name in _NAMING or isinstance(value, dict | list)):
            found[name] = respelt(value, kind if name == "id" else _NAMING.get(name, ""), spell)
    return found


def ids_in(data: Any, kind: str) -> set[tuple[str, str]]:
    """Each with its kind."""
    found: set[tuple[str, str]] = set()

    def note(kind: str, name: str) -> str:
        found.add((kind, name))
        return name

    respelt(data, kind, note)
    return found


def is_padded(name: str) -> bool:
    return name != name.strip()


def as_stored(name: str, stored: Collection[str]) -> str:
    """The stored id that is this one but for its spaces, or else this one without them. An exact match comes first."""
    bare = name.strip()
    return name if name in stored else min((each for each in stored if each.strip() == bare), key=len, default=bare)


def booking_as_stored(data: Any, voyage: Voyage) -> Any:
    """A booking's JSON with its ids as an event's would be taken."""
    stored = {
        "booking": [booking.id for booking in voyage.bookings],
        "call": [call.id for call in voyage.calls],
        "category": [category.id for category in voyage.categories],
    }
    return respelt(data, "booking", lambda kind, name: as_stored(name, stored.get(kind, ())))


def twins(ids: Collection[str]) -> list[str]:
    """Those with spaces round them, and any that is the same without: all that `as_stored` needs."""
    bare = {name.strip() for name in ids if is_padded(name)}
    return sorted({name for name in ids if name.strip() in bare})
