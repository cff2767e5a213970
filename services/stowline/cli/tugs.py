"""Tugs that work a call by the clock, for the demo and the benchmark. They ask for jobs, and report as drivers do."""

from __future__ import annotations

import heapq
import itertools
import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from stowline.domain.base import UnitKey
from stowline.domain.jobs import Job, Side
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage, Working
from stowline.stowage.work.clock import job_times, laden_seconds
from stowline.stowage.work.steps import Step
from stowline.stowage.work.waits import find_waits

Ask = Callable[[float, str, Side], Job | None]
"""From the second, the tug's name and where it is, to the job that it has started."""
Tell = Callable[[float, str, dict[str, Any]], None]
"""Takes the second, an event's type, and its data but for the voyage and the call."""


def arrivals(units: list[UnitKey], late: float, seconds: float, seed: int) -> dict[UnitKey, float]:
    """When each unit comes in. A share of them is `late` by up to `seconds`, and a tenth of those never comes."""
    rng, found = random.Random(seed), dict[UnitKey, float]()
    for unit in units:
        is_late, comes, at = rng.random() < late, rng.random() < 0.9, rng.uniform(1, seconds)
        found |= {unit: at * is_late} if comes or not is_late else {}
    return found


@dataclass
class Tugs:
    ship: Ship
    voyage: Voyage
    working: Working
    ask: Ask
    tell: Tell
    jobs: list[Job] = field(default_factory=list)
    """In the order of their starts."""

    def play(self, gated: Mapping[UnitKey, float]) -> float:
        """The minutes until the last job is done. The gate closes once the last of `gated` has come."""
        self._cargo, self._turns = self.voyage.cargo(), itertools.count()
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._clearing: list[tuple[Job, float]] = []
        self._idle: list[str] = []
        self._now = self._end = 0.0
        for (booking, unit), second in gated.items():
            self._report(second, "unit.gated", {"booking": booking, "unit": unit})
        self._report(max(gated.values(), default=0.0), "gate.closed", {})
        for number in range(1, self.working.tugs + 1):
            self._ask_at(0.0, f"tug {number}", None)
        while self._agenda:
            self._now, _, happen = heapq.heappop(self._agenda)
            happen()
        return self._end / 60

    def _report(self, second: float, type: str, data: dict[str, Any]) -> None:
        def happen() -> None:
            self.tell(second, type, data)
            while self._idle:
                self._ask_at(second, self._idle.pop(), None)

        heapq.heappush(self._agenda, (second, next(self._turns), happen))

    def _ask_at(self, second: float, tug: str, loaded: Job | None) -> None:
        heapq.heappush(self._agenda, (second, next(self._turns), lambda: self._work(tug, loaded)))

    def _work(self, tug: str, loaded: Job | None) -> None:
        clock, now = self.working, self._now
        if (job := self.ask(now, tug, "ship" if loaded else "quay")) is None:
            if loaded:
                self._ask_at(now + loaded.metres / clock.speed + clock.yard_seconds, tug, None)
            else:
                self._idle.append(tug)
            return
        laden = laden_seconds(self.ship, self._cargo[job.booking], clock, job.kind, job)
        clear, done = job_times(clock, Step(job.kind, job), laden, now, loaded, self._earliest(job))
        self._clearing.append((job, clear + clock.following_seconds))
        self.jobs.append(job)
        self._end = max(self._end, done)
        fields = {"deck", "x", "y", "heading", "facing"} if job.kind == "load" else {"shifted"}
        self._report(
            done,
            f"unit.{'loaded' if job.kind == 'load' else 'discharged'}",
            job.model_dump(include={"booking", "unit", *fields}),
        )
        self._ask_at(done, tug, job if job.kind == "load" else None)

    def _earliest(self, job: Job) -> float:
        """A job ends at its place only after those that it follows have ended at theirs."""
        self._clearing = [(other, second) for other, second in self._clearing if second > self._now]
        steps = [Step(each.kind, each) for each in (*(other for other, _ in self._clearing), job)]
        return max((self._clearing[n][1] for n in find_waits(self.ship, self._cargo, steps)[-1]), default=-math.inf)
