"""Roll cargo that is ashore to another voyage: what would move, and the events that move it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from pydantic import Field

from stowline.domain import input_limits as most
from stowline.domain.base import Model
from stowline.domain.plan import Plan
from stowline.domain.quote import open_calls
from stowline.domain.references import booked_twice
from stowline.domain.voyage import Actuals, Booking, Category, Voyage
from stowline.store.records import Revisions

Change = tuple[str, dict[str, Any]]
"""An event's type and data."""
_FIGURES = [name for name in Category.model_fields if name != "id"]


class Rolled(Model):
    booking: str
    units: list[int] = Field(description="Those that are ashore.")
    references: list[str] = []
    new_id: str | None = Field(default=None, description="On the other voyage. Absent if it cannot go there.")
    load: str | None = None
    discharge: str | None = None
    cause: str | None = Field(default=None, description="Why it cannot.")


@dataclass
class Sailing:
    voyage: Voyage
    revisions: Revisions


@dataclass
class Changes:
    forward: list[Change] = field(default_factory=list)
    back: list[Change] = field(default_factory=list)

    def add(self, type: str, revision: int, about: dict[str, Any], new: dict[str, Any], old: dict[str, Any]) -> None:
        self.forward.append((type, about | new | {"revision": revision + 1}))
        self.back.append((type, about | old | {"revision": revision + 2}))


def ashore(voyage: Voyage, plan: Plan) -> dict[str, list[int]]:
    """By booking, the units that have no place in the plan and have not been rolled already."""
    carried = {at.key for leg in plan.legs for at in leg.placements}
    found = {
        each.id: [n for n in range(1, each.count + 1) if (each.id, n) not in carried and n not in (each.rolled or ())]
        for each in voyage.bookings
        if not each.cancelled
    }
    return {name: units for name, units in found.items() if units}


class Roll:
    def __init__(self, source: Sailing, target: Sailing, plan: Plan) -> None:
        self._source, self._target = source, target
        self._old = {each.id: each for each in source.voyage.bookings}
        self._taken = {each.id for each in target.voyage.bookings} | target.revisions.bookings.keys()
        self._new: dict[str, Booking] = {}
        self.rows = [self._row(self._old[name], units) for name, units in ashore(source.voyage, plan).items()]
        self._refuse_plates_that_are_there()

    def changes(self, bookings: Collection[str]) -> Changes:
        """For rows that have no `cause`."""
        changes, source, target = Changes(), self._source, self._target
        weighed = source.voyage.weighed()
        for row in (row for row in self.rows if row.booking in bookings):
            self._take_off(self._old[row.booking], row.units, changes)
            new = self._new[row.booking]
            changes.add("booking.updated", 0, {"voyage": target.voyage.id} | new.to_data(), {}, {"cancelled": True})
            for now, was in enumerate(row.units, 1):
                if weight := weighed.get((row.booking, was)):
                    unit = {"voyage": target.voyage.id, "booking": new.id, "unit": now}
                    changes.add("unit.weighed", 0, unit, {"weight": weight}, {"withdrawn": True})
        return changes

    def _take_off(self, old: Booking, units: list[int], changes: Changes) -> None:
        """The units that stay keep their numbers, so those between them can only be reported as not coming."""
        voyage, revisions, left = self._source.voyage, self._source.revisions, old.count - len(units)
        new: dict[str, Any] = {"cancelled": True}
        if left and units[0] > left:
            new = {"count": left, "references": old.references and old.references[:left]}
        elif left:
            new = {"rolled": sorted([*(old.rolled or []), *units])}
            missed = {unit.key for unit in (voyage.actuals or Actuals()).units if unit.missed}
            for n in (n for n in units if (old.id, n) not in missed):
                unit = {"voyage": voyage.id, "booking": old.id, "unit": n}
                changes.add(
                    "unit.missed", revisions.units.get(old.id, {}).get(str(n), 0), unit, {}, {"withdrawn": True}
                )
        changes.add(
            "booking.updated", revisions.bookings.get(old.id, 0), {"voyage": voyage.id} | old.to_data(), new, {}
        )

    def _row(self, old: Booking, units: list[int]) -> Rolled:
        plates = [old.reference_of(n) or "" for n in units]
        row = Rolled(booking=old.id, units=units, references=[plate for plate in plates if plate])
        source, target = self._source.voyage, self._target.voyage
        ports = {call.id: call.port for call in source.calls}
        own, theirs = (next((c for c in v.categories if c.id == old.category), None) for v in (source, target))
        calls = self._calls(ports[old.load], ports[old.discharge])
        if old.onward:
            row.cause = "It rides on into a later voyage. Book it anew."
        elif not calls:
            row.cause = f"{target.id} takes no more cargo from {ports[old.load]} to {ports[old.discharge]}."
        elif not (own and theirs):
            row.cause = f"{target.id} has no category {old.category}. Add it to that schedule."
        else:
            # It is the same vehicle at the same fare, whatever the other voyage's category says.
            differing = (n for n in _FIGURES if getattr(old, n) is None and getattr(own, n) != getattr(theirs, n))
            row.new_id, (row.load, row.discharge) = self._free_id(old.id), calls
            self._new[old.id] = old.model_copy(
                update={name: getattr(own, name) for name in differing}
                | {"id": row.new_id, "load": row.load, "discharge": row.discharge, "count": len(units), "rolled": None}
                | {"references": row.references or None}
            )
        return row

    def _calls(self, load: str, discharge: str) -> tuple[str, str] | None:
        """The first passage between these ports that is still open, without a second call at the first."""
        voyage, start = self._target.voyage, None
        is_open = set(open_calls(voyage))
        for call in voyage.calls:
            if start and call.port == discharge:
                return start, call.id
            start = call.id if call.port == load and call.id in is_open else start
        return None

    def _free_id(self, name: str) -> str:
        suffixes = (f" ({self._source.voyage.id[:40]}{f', {n}' * (n > 1)})" for n in count(1))
        others = (name[: most.TEXT - len(suffix)] + suffix for suffix in suffixes)
        found = name if name not in self._taken else next(each for each in others if each not in self._taken)
        self._taken.add(found)
        return found

    def _refuse_plates_that_are_there(self) -> None:
        target, rows = self._target.voyage, {row.new_id: row for row in self.rows if row.new_id}
        for twice in booked_twice(target.model_copy(update={"bookings": [*target.bookings, *self._new.values()]})):
            if (row := rows.get(twice.booking)) and twice.earlier not in rows:
                row.new_id, row.cause = None, f"{twice.reference} is on {target.id} already, under {twice.earlier}."
