"""What a plan must say of events that the voyage does not show. The planner sees only the voyage."""

from __future__ import annotations

from collections.abc import Mapping

from stowline.domain.base import UnitKey
from stowline.domain.facts import OF_BOOKING, OF_UNIT, Fact, Kind
from stowline.domain.plan import Finding
from stowline.domain.voyage import Booking
from stowline.voyages.bookings import Standing
from stowline.voyages.index import FactIndex

SHOWN = 5
"""Bookings, besides contracted ones that are set aside. More would drown the plan's own warnings."""
_UNPLACED: tuple[Kind, ...] = ("weight", "missed", "discharge", "gated")


def is_booked(key: UnitKey, bookings: Mapping[str, Booking]) -> bool:
    return key[0] in bookings and key[1] <= bookings[key[0]].count


def note_units(facts: FactIndex, bookings: Mapping[str, Booking], boarded: set[UnitKey]) -> None:
    """Of reports about units that no booking has, and of no-shows that are aboard."""
    loads = {(booking, unit): fact for (booking, unit, _), fact in facts.of("load").items()}
    former = {(name, unit) for name, fact in facts.of("former").items() for unit in fact.data.values()}
    for fact in (fact for kind in _UNPLACED for fact in facts.of(kind).values()):
        kind, key = fact.thing[0], fact.thing[1:3]
        if kind == "missed" and key in boarded and key in loads and fact.rank[:3] > loads[key].rank[:3]:
            facts.set_aside(fact, "it is reported missed, but also loaded. If it is ashore, send unit.discharged.")
        # That a unit is ashore is no news once it is off the list, or if it only takes back a slip.
        is_news = kind in ("weight", "gated") or not (key in former or key in loads)
        if is_news and key[0] in bookings and not (key in boarded or is_booked(key, bookings)):
            facts.set_aside(fact, f"{_counted(bookings[key[0]])}, and no unit {key[1]}.")
    for name, unit in sorted(key for key in boarded if not is_booked(key, bookings)):
        facts.warn(f"{name}#{unit} has been loaded, though {_counted(bookings[name])}.", name, unit)


def _counted(booking: Booking) -> str:
    return f"booking {booking.id!r} has {booking.count} unit{'s' * (booking.count != 1)}"


def note_lost_calls(facts: FactIndex, loaded: list[Standing]) -> None:
    for each in loaded:
        if each.lost_call:
            lost = f"booking {each.booking.id!r} was loaded for {each.lost_call!r}, which is no longer a call"
            facts.warn(f"{lost}. It stays aboard to {each.booking.discharge!r}.", each.booking.id)


def warnings(facts: FactIndex) -> list[Finding]:
    """One for each booking and code, which counts the rest."""
    groups: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in (*(_set_aside(*each) for each in facts.aside), *facts.warnings):
        groups.setdefault((finding.code, finding.booking), []).append(finding)
    contracted = {
        fact.thing[1] for fact, _ in facts.aside if fact.thing[0] in OF_BOOKING and fact.data.get("contracted")
    }
    firsts = [_counting(group) for group in groups.values()]
    others = [finding for finding in firsts if finding.booking not in contracted]
    found = [finding for finding in firsts if finding.booking in contracted] + others[:SHOWN]
    if rest := others[SHOWN:]:
        names = ", ".join(finding.booking or "the schedule" for finding in rest[:20]) + ", ..." * (len(rest) > 20)
        found.append(Finding(code="set_aside", detail=f"There are {len(rest)} more like these: {names}."))
    return found


def unplaced(lost: Mapping[UnitKey, str], leg: int) -> list[Finding]:
    """A violation for each unit that is aboard on a deck that the ship's description lacks."""
    remedy = "This plan lacks it. Register the ship with that deck, or report where the unit stands"
    return [
        Finding(
            code="outline",
            leg=leg,
            booking=booking,
            unit=unit,
            detail=f"{booking}#{unit} is aboard on deck {deck!r}, which the ship no longer has. {remedy}.",
        )
        for (booking, unit), deck in lost.items()
    ]


def _set_aside(fact: Fact, why: str) -> Finding:
    kind, *names = fact.thing
    booking, unit = (names[0] if kind in (*OF_BOOKING, *OF_UNIT) else None), (names[1] if kind in OF_UNIT else None)
    what = f"A report of {booking}#{unit} is set aside" if unit else "Set aside"
    what = "Contracted cargo is not planned" if kind in OF_BOOKING and fact.data.get("contracted") else what
    return Finding(code="set_aside", detail=f"{what}: {why}", booking=booking, unit=unit)


def _counting(group: list[Finding]) -> Finding:
    first = group[0]
    more = f" The same goes for {len(group) - 1} more." if group[1:] else ""
    return first.model_copy(update={"detail": first.detail[0].upper() + first.detail[1:] + more})
