"""Whether a leg is still as the officer approved it, and if not, what differs. Legs count from 0 here."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC
from itertools import chain, product

from stowline.domain.base import UnitKey
from stowline.domain.plan import Approval, Finding, Leg, Placement, UnitRef
from stowline.domain.voyage import ApprovedLeg, Booking, Voyage

ON_THE_MARK = 0.5
"""Metres within which a unit stands on a mark."""
ASKEW = 5.0
"""Degrees by which it may stand askew there."""
NAMED = 4
"""Units of each kind of difference that a sentence names."""


def approved_legs(voyage: Voyage) -> dict[int, ApprovedLeg]:
    calls = {call.id: index for index, call in enumerate(voyage.calls[:-1])}
    approvals = (voyage.instructions and voyage.instructions.approvals) or []
    return {calls[approved.call]: approved for approved in approvals if approved.call in calls}


def hazards(booking: Booking) -> list[str]:
    return sorted({name for goods in booking.dangerous_goods for name in (goods.class_, *goods.subsidiary)})


def approval_of(voyage: Voyage, index: int, leg: Leg, violations: Iterable[Finding] = ()) -> Approval | None:
    """`violations` are those of the whole plan."""
    if not (approved := approved_legs(voyage).get(index)):
        return None
    before, now = ({at.key: at for at in each.placements} for each in (approved, leg))
    marks = _marks_taken(voyage, index, approved, now)
    bookings = {booking.id: hazards(booking) for booking in voyage.bookings if booking.dangerous_goods}
    redeclared = [
        now[key]
        for key, mark in marks.items()
        if key[0] in bookings and bookings[key[0]] != approved.dangerous_goods.get(mark.booking)
    ]
    units: dict[str, list[Placement]] = {}
    if not len(before) == len(marks) == len(now):
        units["added"] = [at for key, at in now.items() if key not in before]
        units["moved"] = [at for key, at in now.items() if key in before and key not in marks]
        units["removed"] = [at for key, at in before.items() if key not in now]
    differences = [f"{_counted(places)} {what} ({names(places)})" for what, places in units.items() if places]
    differences += [f"other dangerous goods in {names(redeclared)}"] * bool(redeclared)
    differences += _other_differences(voyage, index, approved, leg, violations)
    heavier = round(sum(use.weight for use in leg.decks) - approved.weight, 1) if leg.decks and approved.weight else 0
    return Approval(
        plan_version=approved.plan_version,
        by=approved.by,
        time=approved.time,
        current=not differences,
        detail=_in_words(approved, differences, heavier),
        heavier_by=heavier or None,
        **{what: [UnitRef(booking=at.booking, unit=at.unit) for at in own] for what, own in units.items() if own},
    )


def lapse_warnings(legs: Sequence[Leg], sailed: int) -> list[Finding]:
    remedy = "Look the leg over, and approve it again."
    return [
        Finding(code="approval", leg=number, call=leg.from_, detail=leg.approval.detail, suggestion=remedy)
        for number, leg in enumerate(legs[sailed:], sailed + 1)
        if leg.approval and not leg.approval.current
    ]


def names(places: Sequence[Placement]) -> str:
    named = ", ".join(at.reference or f"{at.booking}#{at.unit}" for at in places[:NAMED])
    return named + f" and {len(places) - NAMED:,} more" * (len(places) > NAMED)


def _marks_taken(
    voyage: Voyage, index: int, approved: ApprovedLeg, now: dict[UnitKey, Placement]
) -> dict[UnitKey, Placement]:
    """Each unit's approved mark. At a directed call that is any for its port, and otherwise only its own."""
    found = {mark.key: mark for mark in approved.placements if (at := now.get(mark.key)) and _is_on(at, mark)}
    if voyage.calls[index].work is None:
        return found
    ports = {booking.id: booking.discharge for booking in voyage.bookings}
    free: defaultdict[tuple[int, int], list[Placement]] = defaultdict(list)
    for mark in approved.placements:
        if mark.key not in found:
            free[round(mark.x), round(mark.y)].append(mark)
    for key in sorted(now.keys() - found.keys()):
        at, port = now[key], ports.get(key[0])
        cells = (free[round(at.x) + dx, round(at.y) + dy] for dx, dy in product((0, -1, 1), repeat=2))
        for mark in chain.from_iterable(cells):
            if _is_on(at, mark) and ports.get(mark.booking, port) == port:
                found[key] = mark
                free[round(mark.x), round(mark.y)].remove(mark)
                break
    return found


def _is_on(at: Placement, mark: Placement) -> bool:
    is_near = math.hypot(at.x - mark.x, at.y - mark.y) <= ON_THE_MARK and abs(at.heading - mark.heading) <= ASKEW
    return is_near and (at.deck, at.facing) == (mark.deck, mark.facing)


def _other_differences(
    voyage: Voyage, index: int, approved: ApprovedLeg, leg: Leg, violations: Iterable[Finding]
) -> list[str]:
    panels = [name for name in approved.panels | leg.panels if approved.panels.get(name) != leg.panels.get(name)]
    broken = {found.code for found in violations if found.leg == index + 1}.difference(approved.violations)
    to = voyage.calls[index + 1].id
    found = {
        f"panel{'s' * (len(panels) > 1)} {', '.join(panels)} moved": panels,
        f"the leg is now unsafe ({', '.join(sorted(broken))})": broken,
        f"the ship is now {voyage.ship}": approved.ship not in (None, voyage.ship),
        f"the leg now ends at {to}": approved.to not in (None, to),
    }
    return [words for words, holds in found.items() if holds]


def _counted(places: Sequence[Placement]) -> str:
    return f"{len(places):,} unit{'s' * (len(places) != 1)}"


def _in_words(approved: ApprovedLeg, differences: list[str], heavier: float) -> str:
    when = f"{approved.time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    weight = f" The cargo is {abs(heavier):,.1f} t {'heavier' if heavier > 0 else 'lighter'} than approved." * bool(
        heavier
    )
    if not differences:
        return f"Approved by {approved.by} at {when}, as plan version {approved.plan_version}.{weight}"
    approval = f"The approval of plan version {approved.plan_version} by {approved.by} at {when}"
    return f"{approval} has lapsed: {'; '.join(differences)}.{weight}"
