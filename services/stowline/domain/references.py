"""A unit is known by its reference, whatever number its booking's list gives it now."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Placement, UnitRef
from stowline.domain.voyage import Booking, Voyage

Moves = Mapping[UnitKey, UnitKey]
"""From what a unit was called to what it is called now."""
U = TypeVar("U", bound=UnitRef)
_IGNORED = re.compile(r"[\s\-\u2010-\u2015\u2212]")
LOOK_ALIKE = {
    "Greek": dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX", strict=True)),  # noqa: RUF001
    "Cyrillic": dict(zip("АВЕІЈКМНОРСЅТУХ", "ABEIJKMHOPCSTYX", strict=True)),  # noqa: RUF001
}
"""The capitals that look like Latin ones. Plates are made of these, so that they can be read abroad."""
_LATIN = str.maketrans({own.lower(): twin.lower() for script in LOOK_ALIKE.values() for own, twin in script.items()})
_AWAITED = {"", "?", "??", "???", "0", "x", "xxx", "na", "n/a", "none", "tba", "tbc", "tbd", "tbn", "unknown"}


def plain(reference: str) -> str:
    """Case, spaces and dashes do not count."""
    return _IGNORED.sub("", reference).casefold()


def in_latin(reference: str) -> str:
    """Plain, and as it is typed on a Latin keyboard. Only the plain form is stored."""
    text = plain(reference)
    return text if text.isascii() else text.translate(_LATIN)


class Spellings:
    """Finds a plain reference among some that are known: as it is, or else as the only one that looks like it."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known
        self._by_looks: dict[str, str | None] = {}

    def of(self, reference: str) -> str | None:
        if reference in self._known:
            return reference
        for each in () if self._by_looks else self._known:
            looks = in_latin(each)
            self._by_looks[looks] = None if looks in self._by_looks else each
        return self._by_looks.get(in_latin(reference))


class Twice(NamedTuple):
    """A reference that a booking has, and an `earlier` one too, on a `leg` (from 0) that they share."""

    reference: str
    earlier: str
    booking: str
    unit: int
    leg: int


def booked_twice(voyage: Voyage) -> Iterator[Twice]:
    """One vehicle cannot be two units. A stand-in such as "TBA" is no vehicle."""
    calls = {call.id: at for at, call in enumerate(voyage.calls)}
    holders: dict[str, dict[int, str]] = {}
    for booking in (booking for booking in voyage.bookings if booking.references and not booking.cancelled):
        legs = range(calls[booking.load], calls[booking.discharge])
        for unit, reference in enumerate((booking.references or [])[: booking.count], 1):
            if (looks := in_latin(reference)) not in _AWAITED:
                by_leg = holders.setdefault(looks, {})
                if shared := [leg for leg in legs if by_leg.setdefault(leg, booking.id) != booking.id]:
                    yield Twice(reference, by_leg[shared[0]], booking.id, unit, shared[0])


def numbered(references: Sequence[str] | None) -> dict[str, int]:
    """Unit numbers by plain reference. One that is blank or repeated, such as "TBA", tells no unit from another."""
    names = [plain(reference) for reference in references or []]
    counts = Counter(names)
    return {name: number for number, name in enumerate(names, 1) if name and counts[name] == 1}


def renumbering(places: Iterable[Placement], find: Callable[[UnitKey, str], UnitKey | None]) -> Moves:
    """The new key of each of a plan's units whose number or booking has changed.

    `find` is given a unit's old key and its plain reference, and returns its key now.
    """
    references = {place.key: place.reference for place in places}
    sources = {}
    for key, reference in references.items():
        if reference and (now := find(key, plain(reference))) and (now[0] == key[0] or now not in references):
            sources[now] = key
    return with_exchanges({key: now for now, key in sources.items() if key != now})


def with_exchanges(moves: Moves) -> Moves:
    """Complete the moves, so that no two units get one number.

    If unit 1 becomes unit 2, and the old unit 2 has no move of its own, the old unit 2 becomes unit 1.
    """
    taken, found = set(moves.values()), dict(moves)
    given_up: dict[str, list[UnitKey]] = {}
    for key in sorted(moves.keys() - taken, reverse=True):
        given_up.setdefault(key[0], []).append(key)
    for key in sorted(taken - moves.keys()):
        if given_up.get(key[0]):
            found[key] = given_up[key[0]].pop()
    return found


def renumbered(leg: Leg, moves: Moves) -> Leg:
    def renamed(unit: U) -> U:
        now = moves.get(unit.key)
        return unit.model_copy(update={"booking": now[0], "unit": now[1]}) if now else unit

    parts = {"placements": list(map(renamed, leg.placements)), "shifted": list(map(renamed, leg.shifted))}
    return leg.model_copy(update=parts)


def by_todays_lists(places: Iterable[Placement], bookings: Iterable[Booking]) -> Moves:
    """The numbers that their references have now, for places that were planned under earlier lists."""
    lists = {booking.id: booking.references or [] for booking in bookings}
    named = [place for place in places if place.reference]
    changed = {at.booking for at in named if lists.get(at.booking, [])[at.unit - 1 : at.unit] != [at.reference]}
    numbers = cache(lambda booking: numbered(lists.get(booking)))
    spellings = cache(lambda booking: Spellings(numbers(booking)))

    def find(key: UnitKey, reference: str) -> UnitKey | None:
        return (key[0], numbers(key[0])[own]) if (own := spellings(key[0]).of(reference)) else None

    return renumbering((place for place in named if place.booking in changed), find)
