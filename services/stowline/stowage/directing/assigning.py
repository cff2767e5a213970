"""Give units to marks with SCIP, starting from the assignment that the last plan had.

A whole call would be 50,000 pairs of a unit and a mark. So one solve frees only the marks that matter now: the next
ones to be filled, the empty ones, and some that could be exchanged with those. Each report moves that window on.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from operator import itemgetter
from statistics import median

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.quay import Holders, Quay
from stowline.stowage.directing.rows import Rows
from stowline.stowage.milp.assignment import Pairs, assign
from stowline.stowage.search.params import DIRECTING


@dataclass(slots=True)
class Assignment:
    holders: Holders | None
    """None if SCIP was late or failed."""
    starts: list[bool] = field(default_factory=list)
    """For each solve, whether SCIP accepted its start."""


def assignment(quay: Quay, legs_with: Callable[[Holders], list[Leg]], *, is_vetted: bool, timed: bool) -> Assignment:
    """`is_vetted` says that the checker has passed the quay's own holders. Unless `timed`, only SCIP's nodes count."""
    found, holders = Assignment(quay.holders), quay.holders
    settings = {"limits/totalnodes": DIRECTING.nodes, "limits/absgap": DIRECTING.same_mark}
    for _ in range(DIRECTING.rounds if quay.open_marks else 0):
        rows = Rows(quay.problem, legs_with(holders))
        window = _Window(quay, holders, rows.roll())
        if not len((pairs := window.pairs()).gain):
            break
        limits = rows.over(pairs, window.units, window.marks, quay.routes.origin.legs, is_vetted=is_vetted)
        chosen, accepted = assign(pairs, limits, settings, DIRECTING.seconds if timed else None)
        found.starts += [] if accepted is None else [accepted]
        if chosen is None:
            found.holders = None if holders is quay.holders else holders
            break
        given = {window.marks[m]: window.units[u] for u, m in zip(pairs.unit[chosen], pairs.mark[chosen], strict=True)}
        found.holders = holders = holders | dict.fromkeys(window.marks) | given
        if window.is_whole or np.array_equal(chosen, pairs.start):
            break
    return found


def without_absent_optional_units(quay: Quay, holders: Holders) -> Holders:
    """An optional unit that has not come gives up its mark when nothing else holds up the loading.

    The marks are then lost for good, so they must earn less than the units that are waiting in the yard.
    """
    steps, blockers = quay.marks.load_steps, quay.blockers(holders)
    held = [(mark, unit) for mark in quay.open_marks if (unit := holders[mark])]
    here = [(blockers[steps[mark]], quay.lots[unit]) for mark, unit in held if quay.is_here(unit)]
    absent = {mark: quay.lots[unit] for mark, unit in held if not (quay.is_here(unit) or quay.lots[unit].must_go)}
    bits = sum(1 << steps[mark] for mark in absent)
    if not quay.is_alongside or not (behind := [own for own, _ in here if not own & ~bits]):
        return holders
    fewest = min(behind, key=int.bit_count)
    lost = [mark for mark in absent if fewest >> steps[mark] & 1]
    pays = sum(absent[mark].cargo.revenue for mark in lost) <= sum(lot.cargo.revenue for _, lot in here)
    return holders | dict.fromkeys(lost) if pays else holders


class _Window:
    """The marks and the units of one solve."""

    def __init__(self, quay: Quay, holders: Holders, roll: float) -> None:
        self._quay, self._holders = quay, holders
        steps, self._clock = quay.marks.load_steps, quay.marks.clock
        blockers = quay.blockers(holders)
        self._ready = {mark for mark in quay.open_marks if not blockers[steps[mark]]}
        self._in_turn = sorted(
            quay.open_marks, key=lambda mark: (mark not in self._ready, self._clock.rank(steps[mark]))
        )
        self._next = set(self._in_turn[: DIRECTING.next_marks])
        self._typical = median([lot.cargo.revenue for lot in quay.lots.values() if lot.cargo.revenue > 0] or [1.0])
        self._freed = dict.fromkeys(self._in_turn[: DIRECTING.next_marks])
        # Work goes on at any mark whose way is open, if a unit that is here can be found for it.
        stalled = [mark for mark in self._in_turn if mark in self._ready and not self._has_its_unit(mark)]
        self._free(stalled, DIRECTING.spare)
        for mark in [mark for mark in self._freed if not self._has_its_unit(mark)]:
            self._free(self._partners(mark), DIRECTING.partners)
        unmarked = self._unmarked()
        empty = [mark for mark in self._in_turn if not holders[mark] and any(quay.may_take(u, mark) for u in unmarked)]
        self.is_whole = max(len(empty), len(unmarked) * bool(empty)) <= DIRECTING.spare
        self._free(empty, DIRECTING.spare)
        spare = sorted(unmarked, key=lambda unit: not any(quay.may_take(unit, mark) for mark in empty))[
            : DIRECTING.spare
        ]
        for unit in spare:
            self._free(self._within_reach(unit), DIRECTING.partners if quay.lots[unit].must_go else 1)
        for side in (1, -1):
            self._free(self._balancing(side * roll, heavy=side > 0), DIRECTING.balancing_marks)
        self.marks = list(self._freed)
        self.units = [holder for mark in self.marks if (holder := holders[mark])] + spare

    def pairs(self) -> Pairs:
        quay, columns = self._quay, [self._quay.marks.index[mark] for mark in self.marks]
        allowed = np.array([quay.open_to(unit)[columns] for unit in self.units], dtype=bool).reshape(-1, len(columns))
        start = np.array([[self._holders[mark] == unit for mark in self.marks] for unit in self.units], dtype=bool)
        start = start.reshape(allowed.shape)
        here, worth = (
            np.array([figure(unit) for unit in self.units])[:, None] for figure in (quay.is_here, self._worth)
        )
        gain = worth + here * np.array([self._earliness(mark) for mark in self.marks]) + DIRECTING.same_mark * start
        # Who drives may decide where a unit stands, but not which of two optional units sails.
        lots, has_room = [quay.lots[unit] for unit in self.units], len(self.units) <= len(self.marks)
        drives = np.array([lot.cargo.moved_by == "driver" and (has_room or lot.must_go) for lot in lots], dtype=bool)
        if drives.any():
            gain = gain - DIRECTING.awkward_mark * np.outer(drives, quay.marks.not_for_drivers[columns])
        unit, mark = np.nonzero(allowed)
        return Pairs(unit, mark, gain[allowed], start[allowed])

    def _free(self, marks: Iterable[Mark], most: int) -> None:
        self._freed |= dict.fromkeys(list(islice((mark for mark in marks if mark not in self._freed), most)))

    def _has_its_unit(self, mark: Mark) -> bool:
        return (unit := self._holders[mark]) is not None and self._quay.is_here(unit)

    def _partners(self, mark: Mark) -> Iterable[Mark]:
        """Marks late in the work whose units are in the yard, and could take this mark instead.

        The marks that this mark's own unit could take in exchange come first.
        """
        quay, absent = self._quay, self._holders[mark]
        late = (each for each in reversed(self._in_turn) if each not in self._freed and self._has_its_unit(each))
        found = [each for each in late if quay.may_take(self._holders[each] or each, mark)]
        return sorted(found, key=lambda each: absent is not None and not quay.may_take(absent, each))

    def _unmarked(self) -> list[UnitKey]:
        """The units that have a claim to a mark and have none, the best claim first."""
        quay, marked = self._quay, set(self._holders.values())
        claims = (unit for unit, lot in quay.lots.items() if unit not in marked and (lot.must_go or quay.is_here(unit)))
        return sorted(
            (u for u in claims if self._worth(u) > 0 and quay.open_to(u).any()), key=self._worth, reverse=True
        )

    def _within_reach(self, unit: UnitKey) -> Iterable[Mark]:
        """The marks that a unit could win from one that is worth less."""
        worth = self._worth(unit)
        cheaper = takewhile(lambda held: held[0] < worth, self._by_worth)
        return (mark for _, mark in cheaper if self._quay.may_take(unit, mark))

    @cached_property
    def _by_worth(self) -> list[tuple[float, Mark]]:
        held = ((self._worth(unit), mark) for mark in reversed(self._in_turn) if (unit := self._holders[mark]))
        return sorted(held, key=itemgetter(0))

    def _balancing(self, roll: float, *, heavy: bool) -> list[Mark]:
        """The marks with which an exchange would do most against this roll.

        They lie far out on the side that she leans to, and have the heaviest units, or without `heavy`, the lightest.
        """
        quay = self._quay
        weights = {
            mark: quay.lots[unit].cargo.weight if (unit := self._holders[mark]) else 0.0 for mark in self._in_turn
        }
        if not roll:
            return []
        # Only like units can change places, so a weight counts against those of the marks of its size.
        sizes: dict[float, list[float]] = {}
        for mark, weight in weights.items():
            sizes.setdefault(quay.problem.cargo[mark[0]].slot_area, []).append(weight)
        usual = {size: median(own) for size, own in sizes.items()}

        def good(mark: Mark) -> float:
            off = (weights[mark] - usual[quay.problem.cargo[mark[0]].slot_area]) * (1 if heavy else -1)
            return max(off, 0.0) * quay.marks.first_places[mark].y * (1 if roll > 0 else -1)

        return sorted(weights, key=good, reverse=True)

    def _worth(self, unit: UnitKey) -> float:
        lot, is_here = self._quay.lots[unit], self._quay.is_here(unit)
        if lot.must_go:
            return DIRECTING.contract * (1 + 2 * (lot.pin is not None)) + is_here * DIRECTING.fare
        if not is_here or lot.cargo.revenue < 0:
            return DIRECTING.keeps_a_mark * (lot.cargo.revenue >= 0)
        fare = min(lot.cargo.revenue / self._typical, DIRECTING.contract / DIRECTING.fare / 2)
        fare += DIRECTING.turn * self._ahead.get(unit, 0)
        if self._quay.is_unapproved(unit):
            # It may fill a mark that is spare, but no fare wins it that of an approved unit in the yard.
            return DIRECTING.keeps_a_mark * (1 + fare / (1 + fare))
        return 2 * DIRECTING.keeps_a_mark + DIRECTING.fare * fare

    @cached_property
    def _ahead(self) -> dict[UnitKey, int]:
        """A score for each queued unit in the yard. The earlier its place in the queue, the higher it is."""
        quay, marked = self._quay, set(self._holders.values())
        queues: dict[Hashable, list[UnitKey]] = defaultdict(list)
        for unit, lot in quay.lots.items():
            if lot.cargo.booking.queued and not lot.must_go and quay.is_here(unit):
                queues[lot.cargo.size_and_calls, lot.cargo.revenue].append(unit)
        found, most = {}, DIRECTING.turns
        for queue in queues.values():
            marks, turns = len(marked.intersection(queue)), sorted(quay.lots[unit].cargo.turn for unit in queue)
            for unit in queue if marks < len(queue) else ():
                found[unit] = most + min(max(marks - bisect_left(turns, quay.lots[unit].cargo.turn), -most), most)
        return found

    def _earliness(self, mark: Mark) -> float:
        chain = self._clock.chain
        share = chain[self._quay.marks.load_steps[mark]] / chain[self._quay.marks.load_steps[self._in_turn[0]]]
        turn = DIRECTING.ready_mark if mark in self._ready else DIRECTING.next_mark * (mark in self._next)
        return turn + DIRECTING.early_mark * min(share, 1.0)
