"""A unit that parks a little off its mark may stand in the next slot. That mark is then given up, with no search."""

from __future__ import annotations

from stowline.domain.base import UnitKey
from stowline.domain.plan import Finding
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.quay import Holders, Quay
from stowline.stowage.search.params import DIRECTING


def crowded_marks(quay: Quay, takers: dict[Mark, UnitKey | None], faults: list[Finding]) -> set[Mark]:
    """The marks to give up, because a unit that is parked off its own mark overlaps them.

    There are none if the search should answer instead. It may find their units other places, and on all but the largest
    ships it is quick enough to wait for.
    """
    marks = {unit: mark for mark, unit in takers.items()}
    found = {marks.get(unit := (fault.booking or "", fault.unit or 0), unit) for fault in faults}
    is_slow = sum(map(len, quay.routes.steps)) >= DIRECTING.slow_search
    is_crowding = quay.off_marks and all(fault.code == "overlap" for fault in faults)
    is_few = len(found) <= DIRECTING.crowded and found.isdisjoint(quay.taken)
    return found if is_slow and is_crowding and is_few and found <= quay.routes.steps_of_mark.keys() else set()


def without_marks(quay: Quay, holders: Holders, lost: set[Mark]) -> Holders:
    """A unit that must go takes the mark of the optional unit that pays least, and among those the last in the list."""
    found = holders | dict.fromkeys(lost & holders.keys())
    for unit in (holders.get(mark) for mark in sorted(lost)):
        if unit and unit in quay.lots and quay.lots[unit].must_go:
            held = ((mark, quay.lots.get(own)) for mark in reversed(quay.open_marks) if (own := found[mark]))
            optional = [(mark, lot) for mark, lot in held if lot and not lot.must_go and quay.may_take(unit, mark)]
            if optional:
                found[min(optional, key=lambda each: (each[1].cargo.revenue, -each[1].cargo.turn))[0]] = unit
    return found
