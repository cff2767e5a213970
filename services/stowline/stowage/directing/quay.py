"""What the reports so far have made of a plan's marks: which are taken, which are open, and which units are to hand."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stowline.domain.base import UnitKey
from stowline.domain.plan import Placement
from stowline.domain.progress import Progress, progress
from stowline.domain.voyage import Actuals
from stowline.stowage.directing.marks import Mark, Marks
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.work.fitting import fits
from stowline.stowage.work.record import Work

Holders = dict[Mark, UnitKey | None]
"""For each mark that is filled at the next call, the unit that has it."""


class MarksDoNotServe(Exception):
    """Only a search can answer the reports."""


def stands_on(at: Placement, mark: Placement) -> bool:
    return at.stands_as(mark) and at.facing == mark.facing


class Quay:
    def __init__(self, problem: Problem, work: Work) -> None:
        """Raises MarksDoNotServe."""
        self.problem, self.work, self.routes = problem, work, work.routes
        self.marks = Marks.of(problem, work.routes)
        self.actuals = problem.voyage.actuals or Actuals()
        self.working = problem.voyage.calls[problem.sailed].work
        self.progress = progress(problem.voyage, problem.cargo) or Progress()
        self.missed = {report.key for report in self.actuals.units if report.missed}
        self.lots: dict[UnitKey, Lot] = {
            (lot.booking, unit): lot
            for lot in problem.lots
            if lot.hold != Hold.ABOARD and lot.cargo.load == problem.sailed
            for unit in lot.units
        }
        """The units that are still to load at the next call."""
        self._yard = {unit.key for unit in self.actuals.yard or []}
        self.holders: Holders = {mark: work.takers.get(mark, mark) for mark in self.marks.load_steps}
        self.given_up = set(work.progressed.given_up)
        self.taken: dict[Mark, Placement] = {}
        """Each with the report of the unit that is on it, or on its way."""
        self._open_to: dict[int, NDArray[np.bool_]] = {}
        self._take_marks()
        first = self.marks.first_places
        self.off_marks = {mark: at for mark, at in self.taken.items() if not stands_on(at, first[mark])}
        """Those of `taken` whose units are not exactly on them."""

    @property
    def is_alongside(self) -> bool:
        """At her first call, work that has begun shows that she is there."""
        return self.actuals.arrived or bool(self.taken)

    def is_here(self, unit: UnitKey) -> bool:
        return unit in self._yard or not (self.working and self.working.gate)

    def is_unapproved(self, unit: UnitKey) -> bool:
        """It would be aboard on a leg that was approved without it."""
        approved = self.problem.approved_leg(self.lots[unit].cargo)
        return approved is not None and unit not in self._approved[approved.call]

    @cached_property
    def _approved(self) -> dict[str, set[UnitKey]]:
        return {leg.call: {at.key for at in leg.placements} for leg in self.problem.approved.values()}

    @cached_property
    def unstarted(self) -> set[int]:
        """The next call's steps that are still in its lists, those of empty marks and of panels too."""
        found = set()
        for n, (kind, move, _) in enumerate(self.routes.steps[0]):
            key = move and (move.booking, move.unit)
            if not (
                key in self.progress.off if kind == "discharge" else key in self.taken or key in self.progress.back
            ):
                found.add(n)
        return found

    @cached_property
    def passed(self) -> set[int]:
        """The steps that a job which has started should have waited for. An empty mark among them is shut in."""
        waits, found = self.marks.clock.waits, set[int]()
        for n in reversed(range(len(waits))):
            if n in found or n not in self.unstarted:
                found.update(waits[n])
        return found

    @cached_property
    def open_marks(self) -> list[Mark]:
        """Those that a unit may still be given."""
        steps = ((mark, n) for mark, n in self.marks.load_steps.items() if mark not in self.given_up)
        return [mark for mark, n in steps if n in self.unstarted and (self.holders[mark] or n not in self.passed)]

    def jobs_left(self, holders: Mapping[Mark, UnitKey | None]) -> dict[int, UnitKey]:
        """By step, the unit of each job at the next call that is not started."""
        moves = ((n, self.routes.steps[0][n].move) for n in sorted(self.unstarted))
        return {n: unit for n, move in moves if move and (unit := holders.get(move.key, move.key))}

    def blockers(self, holders: Mapping[Mark, UnitKey | None]) -> list[int]:
        """For each step, a bit for each job that must start before it."""
        left, found = self.jobs_left(holders), list[int]()
        for own in self.marks.clock.waits:
            bits = 0
            for first in own:
                bits |= found[first] | (first in left) << first
            found.append(bits)
        return found

    def _take_marks(self) -> None:
        origin, holders, cargo = self.routes.origin, self.holders, self.problem.cargo
        reports = {at.key: at for at in self.actuals.taken}
        if not (
            reports.keys() >= {*origin.taken}
            and self.progress.off >= {*origin.off}
            and self.progress.back >= {*origin.back}
        ):
            raise MarksDoNotServe("a job that the routes take as done was taken back")
        held = {unit: mark for mark, unit in holders.items() if unit}
        for unit, at in reports.items():
            own = held.get(unit, unit if unit in self.marks.first_places and unit not in holders else None)
            mark = self.marks.under(at, own or unit)
            may_swap = self.working and mark in holders and (own is None or own in holders)
            if mark is None or mark in self.taken or not (mark == own or may_swap):
                raise MarksDoNotServe("a unit stands on no mark that it may take")
            if mark != unit and not (
                fits(cargo[unit[0]], cargo[mark[0]]) and cargo[unit[0]].discharge == cargo[mark[0]].discharge
            ):
                raise MarksDoNotServe("a unit has taken a mark of another size or port")
            self.taken[mark] = at
            if mark != own:
                # The unit that had this mark is offered the one that is left over.
                other, holders[mark] = holders[mark], unit
                held.pop(other or unit, None)
                if own:
                    holders[own] = other
                    held |= {other: own} if other else {}
        if not self.given_up.isdisjoint(self.taken):
            raise MarksDoNotServe("a unit stands on a mark that was given up")
        for mark, holder in holders.items() if self.working else ():
            if holder and mark not in self.taken and not self.may_take(holder, mark):
                holders[mark] = None

    def may_take(self, unit: UnitKey, mark: Mark) -> bool:
        return unit in self.lots and bool(self.open_to(unit)[self.marks.index[mark]])

    def open_to(self, unit: UnitKey) -> NDArray[np.bool_]:
        lot = self.lots[unit]
        if id(lot) not in self._open_to:
            self._open_to[id(lot)] = self.marks.open_to(lot)
        return self._open_to[id(lot)]
