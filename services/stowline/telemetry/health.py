"""Readiness from progress: each loop says when it last did its job, since a live connection proves nothing."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, Literal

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


class TopicAccess:
    """Whether a topic can be read, or written. It is well until a fault has lasted."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._fault: tuple[str, float] | None = None

    def fail(self, why: str, within: float = 0.0) -> None:
        """`within` is how long a fault that may pass is given to do so."""
        shows_at = self._clock() + within
        self._fault = logs.masked(why), min(shows_at, self._fault[1]) if self._fault else shows_at

    def clear(self) -> None:
        self._fault = None

    def problem(self) -> str | None:
        fault = self._fault
        return fault[0] if fault and self._clock() >= fault[1] else None


class Health:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._parts: dict[str, Callable[[], str | None]] = {}
        self._optional: dict[str, Callable[[], str | None]] = {}

    def watch(self, name: str, within: float = 30.0) -> Pulse:
        pulse = Pulse(within, self._clock)
        self.check(name, pulse.problem)
        return pulse

    def check(self, name: str, problem: Callable[[], str | None]) -> None:
        """A part that can say for itself what is wrong with it."""
        self._parts[name] = problem
        metrics.READY.labels(part=name).set_function(lambda: problem() is None)

    def topic(self, name: str, operation: Literal["read", "write", "follow"], *, optional: bool = False) -> TopicAccess:
        """An optional topic's trouble is named, and leaves the process ready."""
        access = TopicAccess(self._clock)
        (self._optional if optional else self._parts)[f"{operation} {name}"] = access.problem
        metrics.TOPIC_BLOCKED.labels(name, operation).set_function(lambda: access.problem() is not None)
        return access

    def problems(self) -> dict[str, str]:
        """Why each unwell part is so. Empty means ready."""
        return {name: why for name, problem in list(self._parts.items()) if (why := problem())}

    def readiness(self) -> tuple[int, dict[str, Any]]:
        """The status and the body of /readyz."""
        problems = self.problems()
        warnings = {name: why for name, problem in list(self._optional.items()) if (why := problem())}
        told = {name: found for name, found in (("problems", problems), ("warnings", warnings)) if found}
        return 503 if problems else 200, {"ready": not problems, **told}
