"""A process that runs one task at a time. A solver may hang or eat all memory, so its parent sets the limits."""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, Literal

import psutil

from stowline.planner.packing import dumps

Cause = Literal["timeout", "memory", "crash", "error"]
TASKS_BEFORE_RENEWAL = 1000
"""Then the worker is replaced, in case the solver leaks. That is rare enough for its start to delay few reports."""
IDLE_MEMORY_SHARE = 0.6
"""Of its limit. A worker that holds more between tasks might run out during the next, and is replaced."""
STOP_SECONDS = 10.0
"""For a task to end once it is told to."""
CHECK_SECONDS = 0.1
"""How often a running task's time and memory are looked at."""


class TaskFailed(Exception):
    def __init__(self, cause: Cause, detail: str, trace: str | None = None) -> None:
        super().__init__(detail)
        self.cause = cause
        self.trace = trace


def python_running(module: str) -> tuple[list[str], dict[str, str]]:
    """A command and its variables. It has our import path, and never the current folder unless that is on it."""
    return [sys.executable, "-P", "-m", module], os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}


class Worker:
    def __init__(self, module: str, memory_mib: int) -> None:
        """`module` has `warm_up`, run at once, and the tasks: functions of a `child.Channel` and their arguments."""
        command, env = python_running("stowline.planner.child")
        self._process = subprocess.Popen([*command, module], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env)
        self._usage = psutil.Process(self._process.pid)
        self._memory_mib = memory_mib
        self._outgoing: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._incoming: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._tasks = 0
        self._stop_by = float("inf")
        self.born = time.monotonic()
        self.ships: set[str] = set()
        """Those whose geometry it has worked out."""
        # Either end of a pipe can block for ever on a frozen process.
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    @property
    def is_fit(self) -> bool:
        """A worker is replaced before leaks in the solver can add up."""
        young = self._process.poll() is None and self._tasks < TASKS_BEFORE_RENEWAL
        return young and (not self._tasks or self._memory() < IDLE_MEMORY_SHARE * self._memory_mib)

    def start(self, task: str, *arguments: Any) -> None:
        self._tasks += 1
        self._stop_by = float("inf")
        self._outgoing.put((task, arguments))

    def results(self, seconds: float) -> Iterator[Any]:
        """What the task sends, until it ends. A task that passes a limit is killed."""
        deadline = time.monotonic() + seconds
        while True:
            try:
                kind, value = self._incoming.get(timeout=CHECK_SECONDS)
            except queue.Empty:
                self._enforce_limits(deadline, seconds)
                continue
            if kind == "result":
                yield value
            elif kind == "done":
                return
            else:
                raise self._failure(kind, value)

    def stop(self, *, unwanted: bool = False) -> None:
        """Ask the task to end early, and if its result is `unwanted`, without one."""
        self._stop_by = min(self._stop_by, time.monotonic() + STOP_SECONDS)
        self._outgoing.put(("stop", (unwanted,)))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outgoing.put(None)

    def _enforce_limits(self, deadline: float, seconds: float) -> None:
        if (used := self._memory()) > self._memory_mib:
            failure = TaskFailed(
                "memory", f"the worker used {used:,.0f} MiB of memory; the limit is {self._memory_mib:,}"
            )
        elif time.monotonic() > deadline:
            failure = TaskFailed("timeout", f"the worker timed out: it had not finished after {seconds:.3g} s")
        elif time.monotonic() > self._stop_by:
            failure = TaskFailed("timeout", f"the worker timed out: it did not stop within {STOP_SECONDS:g} s")
        else:
            return
        self.kill()
        raise failure

    def _failure(self, kind: str, value: Any) -> TaskFailed:
        if kind == "error":
            return TaskFailed("error", *value)
        self.kill()
        if kind == "memory":
            return TaskFailed("memory", "the worker ran out of memory")
        return TaskFailed("crash", f"the worker died with status {self._process.returncode}")

    def _memory(self) -> float:
        try:
            return float(self._usage.memory_info().rss) / 2**20
        except psutil.Error:
            return 0.0

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (message := self._outgoing.get()) is not None:
                pipe.write(dumps(message))
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError), pipe:
                while True:
                    self._incoming.put(pickle.load(pipe))
        finally:
            self._incoming.put(("gone", None))
