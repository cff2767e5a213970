"""What would bring a unit aboard a full ship: a better fare, or a cancellation. Only like units are looked at."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import takewhile
from operator import attrgetter, le

from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Hold, Lot, Problem
from stowline.stowage.rules.refusals import figure

_NEEDS = attrgetter(
    "slot_length", "slot_width", "height", "weight", "pressure", "axle_load", "turning_radius", "tug_room"
)


class Remedies:
    def __init__(self, problem: Problem, carried: Counter[int]) -> None:
        """`carried` counts units by lot."""
        self._problem, self._lots, self._carried = problem, problem.lots, carried
        self._margin = max(problem.move_price, 0.01)
        self._kinds: dict[Hashable, list[int]] = defaultdict(list)
        # Once the crew works to the marks, no fare moves them.
        for index in [] if problem.is_loading else sorted(carried, key=self._claim):
            lot = self._lots[index]
            if lot.hold == Hold.FREE and lot.pin is None and not problem.approved_leg(lot.cargo):
                self._kinds[_kind(lot.cargo), lot.must_go].append(index)

    def rivals(self, cargo: Cargo, fare: float = math.inf) -> Iterator[int]:
        """The optional lots whose places it could have, and would win at this fare. The weakest claim comes first."""
        below = fare - self._margin + 1e-6
        cheaper = takewhile(lambda i: self._lots[i].cargo.revenue < below, self._kinds.get((_kind(cargo), False), []))
        return (index for index in cheaper if _stands_in(cargo, self._lots[index].cargo))

    def sentence(self, lot: Lot, left: int) -> str:
        """With its leading full stop, or empty. `left` of the lot's units are ashore."""
        if lot.pin:
            return ""
        if not lot.must_go and (index := next(self.rivals(lot.cargo), None)) is not None:
            rival, which = self._lots[index], "it" if left == 1 else "one"
            fare = math.ceil(rival.cargo.revenue + self._margin)
            hint = f". At a fare of {figure(fare)}, {which} would sail in place of {rival.booking}"
            return hint if fare > lot.cargo.revenue else ""
        firm = self._kinds.get((_kind(lot.cargo), True), [])
        if (index := next((i for i in firm if _stands_in(lot.cargo, self._lots[i].cargo)), None)) is None:
            return ""
        count = min(self._carried[index], left)
        return f". {count} more {'fits' if count == 1 else 'fit'} if {self._lots[index].booking} is cancelled"

    def _claim(self, index: int) -> tuple[float, float]:
        return self._lots[index].cargo.revenue, -self._lots[index].cargo.turn


def _kind(cargo: Cargo) -> Hashable:
    return cargo.booking.category, cargo.load, cargo.discharge, cargo.tags, cargo.moved_by


def _stands_in(cargo: Cargo, other: Cargo) -> bool:
    """Whether `cargo` could take the place of `other`, because it needs no more of that place or of the way there."""
    if cargo.booking.dangerous_goods or cargo.booking.id == other.booking.id:
        return False
    is_as_able = cargo.max_astern >= other.max_astern and cargo.max_gradient >= other.max_gradient
    return is_as_able and all(map(le, _NEEDS(cargo), _NEEDS(other)))
