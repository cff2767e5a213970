"""Readiness from progress: each loop says when it last did its job, since a live connection proves nothing."""

from __future__ import annotations

import time
from collections.abc import Callable

from stowline.telemetry import logs, metrics


class Pulse:
    """One loop's sign of life. It is unwell before its first beat, and once `within` seconds pass without one."""

    def __init__(self, within: float, clock: Callable[[], float]) -> None:
        self._within = within
        self._clock = clock
        self._last: float | None = None
        self._fault: str | None = None

    def beat(self) -> None:
        self._last = self._clock()
        self._fault = None

    def fail(self, why: str) -> None:
        """Note the cause. One fault does not end readiness; a run of them does."""
        self._fault = logs.masked(why)

    def problem(self) -> str | None:
        if self._last is None:
            return self._fault or "starting"
        silence = self._clock() - self._last
        if silence <= self._within:
            return None
        return f"no progress for {silence:.0f} s" + (f": {self._fault}" if self._fault else "")


class Health:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._pulses: dict[str, Pulse] = {}

    def watch(self, name: str, within: float = 30.0) -> Pulse:
        pulse = self._pulses[name] = Pulse(within, self._clock)
        metrics.READY.labels(part=name).set_function(lambda: pulse.problem() is None)
        return pulse

    def problems(self) -> dict[str, str]:
        """Why each unwell part is so. Empty means ready."""
        return {name: why for name, pulse in list(self._pulses.items()) if (why := pulse.problem())}
