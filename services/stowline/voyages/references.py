"""Find a unit by its reference, and keep its reports with that reference when a booking's list changes.

Facts name a unit by its number, so they are renumbered with the list. A reference that leaves the list keeps a number,
if need be beyond the booking's count: its unit may be aboard, or come back.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

from stowline.domain.base import UnitKey
from stowline.domain.events import Refusal
from stowline.domain.facts import OF_BOOKING, OF_UNIT, Fact, Rank
from stowline.domain.inputs import OfUnit
from stowline.domain.naming import listed, nearest
from stowline.domain.references import Moves, Spellings, in_latin, numbered, plain, with_exchanges
from stowline.store.facts import VoyageFacts
from stowline.voyages.validation import Wait, booked, ever_booked

_NO_EVENT = Rank(False, 0, "", False, "", "")


@dataclass(frozen=True)
class Listing:
    """A booking's unit numbers, by plain reference."""

    load: str = ""
    count: int = 0
    is_live: bool = False
    current: dict[str, int] = field(default_factory=dict)
    former: dict[str, int] = field(default_factory=dict)

    def has(self, reference: str) -> bool:
        """Whether the booking has or had the reference in exactly these letters, and not in look-alikes."""
        return reference in self.current or reference in self.former

    def spelt(self, reference: str) -> str:
        if self.has(reference):
            return reference
        return self._spellings[0].of(reference) or self._spellings[1].of(reference) or reference

    @cached_property
    def _spellings(self) -> tuple[Spellings, Spellings]:
        return Spellings(self.current), Spellings(self.former)

    def number(self, reference: str) -> int:
        own = self.spelt(reference)
        return self.current.get(own) or self.former.get(own, 0)

    def books(self, reference: str) -> bool:
        return self.is_live and 0 < self.current.get(self.spelt(reference), 0) <= self.count

    def awaited(self) -> list[str]:
        """The names under which events about the booking's units may be waiting.

        An event that an earlier release stored waits under the plain form of its reference, so both forms are given.
        """
        own = (*self.current, *self.former)
        return [_awaited(each) for each in dict.fromkeys((*own, *map(in_latin, own)))]


def _awaited(reference: str) -> str:
    return f"reference {reference}"


class References:
    def __init__(self, facts: VoyageFacts) -> None:
        self._facts = facts
        self._listings: dict[str, Listing] = {}
        self._holders: defaultdict[str, set[str]] | None = None

    def listing(self, booking: str) -> Listing:
        """The booking's listing, as it was when it was first asked for, or at its last `follow`."""
        if booking not in self._listings:
            data, former = ever_booked(self._facts, booking), self._facts.get("former", booking)
            live = booked(self._facts, booking)
            self._listings[booking] = Listing()
            if data:
                lists = numbered(data.get("references")), former.data if former else {}
                self._listings[booking] = Listing(
                    data["load"], data["count"], bool(live and not live["cancelled"]), *lists
                )
        return self._listings[booking]

    def bookings(self) -> list[str]:
        """Those with references, each with its listing read."""
        return sorted(set().union(*self._by_reference().values()))

    def of(self, key: UnitKey) -> str | None:
        """The unit's plain reference."""
        data = ever_booked(self._facts, key[0])
        reference = plain("".join(((data and data.get("references")) or [])[key[1] - 1 : key[1]]))
        return reference if reference and self.listing(key[0]).number(reference) == key[1] else None

    def find(self, event: OfUnit) -> UnitKey:
        """The unit that an event is about. Raises Wait or Refusal."""
        if event.reference is None:
            live = booked(self._facts, event.key[0])
            reference = None if live and not live["cancelled"] else self.of(event.key)
            return (reference and self.now(event.key, reference)) or event.key
        reference, call = plain(event.reference), getattr(event, "call", None)
        names = [event.booking] if event.booking else self._holding(reference)
        if not (units := {unit for name in names if (unit := self.now((name, 0), reference))}):
            raise self._unknown(event.reference, event.booking)
        ranks = {unit: self._likelihood(unit[0], reference, call) for unit in units}
        best = sorted(unit for unit in units if ranks[unit] == max(ranks.values()))
        if len(best) > 1:
            bookings = listed([booking for booking, _ in best])
            raise Refusal("inconsistent", f"the reference {event.reference!r} is on {bookings}. Give `booking` too.")
        return best[0]

    def now(self, key: UnitKey, reference: str) -> UnitKey | None:
        """The present key of the unit that had this reference in this booking. It may have moved to another booking."""
        own = self.listing(key[0])
        if not own.number(reference):
            return None
        names = [key[0]] if own.books(reference) else self._by_reference()[in_latin(reference)]
        same = [name for name in names if (other := self.listing(name)).books(reference) and other.load == own.load]
        same = self._closest(same, reference)
        name = same[0] if len(same) == 1 else key[0]
        return name, self.listing(name).number(reference)

    def follow(self, booking: str, outranked: Sequence[str] | None = None) -> bool:
        """Renumber the booking's facts after an event has changed its list. Returns True if any fact was renumbered.

        The booking's listing must have been read before the event. `outranked` is the list of an event that lost: its
        references become known too, as they would be if that event had come first.
        """
        before = self._listings.pop(booking, Listing())
        after = self.listing(booking)
        moves, former = self._relisted(booking, before, after)
        known = Spellings({*after.current, *former})
        for reference, number in numbered(outranked).items():
            if not known.of(reference):
                taken = {*after.current.values(), *former.values()}
                former[reference] = next(self._free(booking, after, taken)) if number in taken else number
        if former != after.former:
            self._facts.put(("former", booking), Fact(("former", booking), _NO_EVENT, former) if former else None)
            self._listings[booking] = after = replace(after, former=former)
        for reference in (*after.current, *former) if self._holders is not None else ():
            self._by_reference()[in_latin(reference)].add(booking)
        return renumber(self._facts, moves)

    def follow_rebooked(self, booking: str) -> bool:
        """Move the facts of its units that one booking has dropped and another has taken."""
        listing, moves = self.listing(booking), {}
        for reference in (*listing.current, *listing.former):
            for name in self._by_reference()[in_latin(reference)]:
                key = name, self.listing(name).number(reference)
                if (now := self.now(key, reference)) and now != key:
                    moves[key] = now
        return renumber(self._facts, moves)

    def _relisted(self, booking: str, before: Listing, after: Listing) -> tuple[Moves, dict[str, int]]:
        old, named = before.former | before.current, {number: each for each, number in after.current.items()}
        # The same plate in another alphabet is the same unit.
        fresh = Spellings(after.current.keys() - old.keys())
        respelt = {new: each for each in old if each not in after.current and (new := fresh.of(each))}
        old |= {new: old.pop(was) for new, was in respelt.items()}
        numbers = {old[each]: number for each, number in after.current.items() if old.get(each, number) != number}
        gone = {each: number for each, number in old.items() if each not in after.current}
        former = {each: number for each, number in gone.items() if number not in named}
        if displaced := {each: number for each, number in gone.items() if number in named}:
            corrected = _aboard_by_number(self._facts, booking) - set(numbers.values())
            free = self._free(booking, after, {*named, *former.values()}, set(old.values()))
            for each, number in displaced.items():
                # If the unit is aboard, and no report has named its reference, the new reference is a corrected plate.
                # Otherwise it is another vehicle, and the old one gets a number of its own.
                if number not in corrected:
                    numbers[number] = former[each] = next(free)
        moves = with_exchanges({(booking, was): (booking, now) for was, now in numbers.items()})
        return moves, former

    def _free(self, booking: str, after: Listing, taken: set[int], given_up: set[int] | None = None) -> Iterator[int]:
        reported = {unit for fact in self._facts.all() for name, unit in _units_in(fact) if name == booking}
        taken = taken | (reported - (given_up or set()))
        return (number for number in count(after.count + 1) if number not in taken)

    def _by_reference(self) -> defaultdict[str, set[str]]:
        """The bookings that have or had each reference, by its Latin form."""
        if self._holders is None:
            self._holders = defaultdict(set)
            for name in {fact.thing[1] for fact in self._facts.of_kinds(OF_BOOKING)}:
                listing = self.listing(name)
                for reference in (*listing.current, *listing.former):
                    self._holders[in_latin(reference)].add(name)
        return self._holders

    def _holding(self, reference: str) -> list[str]:
        return self._closest(sorted(self._by_reference().get(in_latin(reference), [])), reference)

    def _closest(self, names: list[str], reference: str) -> list[str]:
        return [name for name in names if self.listing(name).has(reference)] or names

    def _likelihood(self, booking: str, reference: str, call: str | None) -> tuple[bool, bool, int]:
        """A vehicle may make two trips on one voyage. A report is about the one at its call, or else the next."""
        listing, header = self.listing(booking), self._facts.header
        calls = [each for each in header.rotation if each not in header.sailed]
        soon = -calls.index(listing.load) if listing.load in calls else -len(calls)
        return listing.books(reference), listing.load == call, soon

    def _unknown(self, given: str, booking: str | None) -> Exception:
        reference = in_latin(given)
        lists = [ever_booked(self._facts, name) for name in ([booking] if booking else self.bookings())]
        known = [each for data in lists if data for each in data.get("references") or []]
        if sum(in_latin(each) == reference for each in known) > 1:
            return Refusal("inconsistent", f"several units have the reference {given!r}. Give booking and unit.")
        guess = f" Did you mean {near!r}?" if (near := nearest(given, known, cutoff=0.75)) else ""
        whose = f"booking {booking!r} to list" if booking else "a booking with"
        return Wait(_awaited(reference), f"waits for {whose} the reference {given!r}.{guess}")


def renumber(facts: VoyageFacts, moves: Moves) -> bool:
    """Move facts to their units' new keys. If two facts end up about one thing, the one with the higher rank stays."""
    touched = [fact for fact in facts.all() if not moves.keys().isdisjoint(_units_in(fact))] if moves else []
    for fact in touched:
        facts.put(fact.thing, None)
    for fact in touched:
        moved = _renumbered(fact, moves)
        if not (rival := facts.get(*moved.thing)) or rival.rank < moved.rank:
            facts.put(moved.thing, moved)
    return bool(touched)


def _units_in(fact: Fact) -> list[UnitKey]:
    if fact.thing[0] in OF_UNIT:
        return [fact.thing[1:3]]
    if fact.thing[0] in ("departure", "assumed") and fact.data and "leg" in fact.data:
        return [*map(_key, fact.data["leg"]["placements"]), *map(tuple, fact.data["arriving"])]
    return []


def _aboard_by_number(facts: VoyageFacts, booking: str) -> set[int]:
    """The booking's units that are aboard, and that no report has named by reference."""
    stated = [(fact, unit) for fact in facts.all() if fact.data for name, unit in _units_in(fact) if name == booking]
    aboard = {unit for fact, unit in stated if fact.thing[0] == "load" or fact.data.get("as_planned")}
    return aboard - {unit for fact, unit in stated if fact.data.get("by_reference")}


def _renumbered(fact: Fact, moves: Moves) -> Fact:
    kind, data = fact.thing[0], fact.data
    if kind in OF_UNIT:
        thing = (kind, *moves[fact.thing[1:3]], *fact.thing[3:])
        if data:
            data = data | {"place": _renamed(data["place"], moves)} if kind == "load" else _renamed(data, moves)
        return replace(fact, thing=thing, data=data)
    there = set(_units_in(fact))
    moves = {was: now for was, now in moves.items() if now in moves or now not in there}
    leg = {name: [_renamed(unit, moves) for unit in data["leg"][name]] for name in ("placements", "shifted")}
    arriving = [list(moves.get(tuple(unit), unit)) for unit in data["arriving"]]
    return replace(fact, data=data | {"leg": data["leg"] | leg, "arriving": arriving})


def _key(unit: dict[str, Any]) -> UnitKey:
    return unit["booking"], unit["unit"]


def _renamed(unit: dict[str, Any], moves: Moves) -> dict[str, Any]:
    booking, number = moves.get(_key(unit), _key(unit))
    return unit | {"booking": booking, "unit": number}
