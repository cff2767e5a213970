"""Events come without spaces round their ids. An id that the first release stored with them is given them back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from stowline.domain.cloudevents import Event
from stowline.domain.ids import as_stored, ids_in, respelt, twins
from stowline.domain.inputs import AS_STORED
from stowline.domain.ship import Ship
from stowline.store.cache import Cache
from stowline.store.facts import VoyageFacts

Padded = dict[str, list[str]]
"""By kind of thing, the stored ids that need care: see `ids.twins`."""
_KINDS = {"listed": "booking", **{kind: kind for kind in ("booking", "call", "category", "area")}}
_of_ships: Cache[tuple[Ship, Padded]] = Cache(128)


def padded_in_voyage(facts: VoyageFacts) -> Padded:
    """No more can be stored, so a voyage is searched only once."""
    if facts.header.padded is None:
        things = [fact.thing for fact in facts.all()]
        facts.header.padded = _padded((_KINDS[thing[0]], thing[1]) for thing in things if thing[0] in _KINDS)
    return facts.header.padded


def padded_in_ship(ship: Ship) -> Padded:
    # The entry holds the ship, so that no other can come to have her address.
    return _of_ships.get(id(ship), lambda: (ship, _padded(ids_in(ship.to_data(), "ship"))))[1]


def with_stored_ids(event: Event, *sources: Padded) -> Event:
    if not any(any(source.values()) for source in sources):
        return event
    stored: defaultdict[str, list[str]] = defaultdict(list)
    for kind, names in (item for source in sources for item in source.items()):
        stored[kind] += names
    model = type(event.data)
    data = respelt(event.data.as_sent(), model.ID_NAMES, lambda kind, name: as_stored(name, stored[kind]))
    return replace(event, data=model.model_validate(data, context=AS_STORED))


def _padded(ids: Iterable[tuple[str, str]]) -> Padded:
    by_kind: defaultdict[str, set[str]] = defaultdict(set)
    for kind, name in ids:
        by_kind[kind].add(name)
    return {kind: found for kind, names in by_kind.items() if (found := twins(names))}
