"""How far through its budget a search is. The budget is seconds, or steps if the result must be repeatable."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from stowline.stowage.search.searcher import Score

SLICE = 0.005
"""Seconds of kernel work between two looks at the clock."""


@dataclass(slots=True)
class Budget:
    deadline: float | None
    """By `time.monotonic`. None: only steps count."""
    steps: int
    """For each thread."""
    should_stop: Callable[[], bool]
    began: float = field(default_factory=time.monotonic)

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else self.deadline - time.monotonic()

    def has_time_for(self, seconds: float) -> bool:
        left = self.seconds_left()
        return not self.should_stop() and (left is None or left > seconds)


@dataclass(slots=True)
class Goal:
    """The earnings at which nothing is left to gain."""

    shared: bool
    """Whether all threads stop once one has met it. When only steps count, its luck must not cut their work short."""
    ceiling: float = math.inf
    reached: bool = False

    def is_reached_by(self, score: Score) -> bool:
        return score.sound == score.mended == 0 and score.earned >= self.ceiling

    def is_met(self, score: Score) -> bool:
        if self.is_reached_by(score):
            self.reached = True
        return self.is_reached_by(score) or (self.shared and self.reached)


@dataclass(slots=True)
class Pace:
    """One thread's progress, from 0 to 1."""

    budget: Budget
    steps: int = 0
    stride: int = 50

    def progress(self) -> float:
        budget = self.budget
        if budget.should_stop():
            return 1.0
        timed = 0.0
        if budget.deadline is not None:
            timed = (time.monotonic() - budget.began) / max(1e-9, budget.deadline - budget.began)
        return max(timed, self.steps / budget.steps)

    def take(self, work: Callable[[int], object], until: float) -> None:
        """Do one slice of work, which ends soon after progress reaches `until` if not before."""
        if self.budget.deadline is None:
            self.stride = min(self.budget.steps // 200 + 20, math.ceil(until * self.budget.steps) - self.steps + 1)
        steps, began = self.stride, time.monotonic()
        work(steps)
        self.steps += steps
        if self.budget.deadline is not None:
            fit = steps * SLICE / max(time.monotonic() - began, 1e-6)
            self.stride = int(max(5, min(fit, 2 * self.stride, self.budget.steps // 200 + 20)))
