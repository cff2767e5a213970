"""Solve the whole model in another process, since building it and SCIP's presolve both overrun a time limit."""

from __future__ import annotations

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from stowline.stowage.paper.outcome import Outcome
from stowline.stowage.problem import Problem, Stow

POLL = 0.05
"""Seconds between two looks at the time limit, and at whether the caller wants to stop."""
log = logging.getLogger(__name__)


def solve_whole(
    problem: Problem,
    start: Stow | None,
    *,
    seconds: float | None,
    seed: int = 0,
    on_stow: Callable[[Stow], None] | None = None,
    nodes: int | None = None,
    should_stop: Callable[[], bool] | None = None,
    evenly_spaced: bool = False,
) -> Outcome:
    """The best stow found, which is `start` itself if none is better. `on_stow` is called with each better one.

    With no start and nothing found, there is no stow, unless it is proved best to load nothing.
    """
    deadline = None if seconds is None else time.monotonic() + seconds
    settings: dict[str, Any] = {"randomization/randomseedshift": seed % 2**31, "limits/totalnodes": nodes or -1}
    # Not `multiprocessing`, which would run the caller's script again.
    command = [sys.executable, "-P", "-m", "stowline.stowage.paper.worker"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    outcomes: SimpleQueue[Outcome | None] = SimpleQueue()
    task = pickle.dumps((problem, start, settings, evenly_spaced))
    threading.Thread(target=_converse, args=(worker, task, outcomes), daemon=True).start()
    best = Outcome(start)
    try:
        while (deadline is None or time.monotonic() < deadline) and not (should_stop and should_stop()):
            with suppress(Empty):
                if (outcome := outcomes.get(timeout=POLL)) is None:
                    if worker.wait():
                        log.warning("the whole model's process ended with status %s", worker.returncode)
                    break
                best = Outcome(outcome.stow or best.stow, outcome.proved, outcome.start_accepted)
                if outcome.stow and on_stow:
                    on_stow(outcome.stow)
    finally:
        worker.kill()
    if best.stow is None and best.proved:
        return Outcome(Stow(list(problem.aboard), [dict(levels) for levels in problem.held]), proved=True)
    return best


def _converse(worker: subprocess.Popen[bytes], task: bytes, outcomes: SimpleQueue[Outcome | None]) -> None:
    """Its standard input stays open, so that it notices if this process dies."""
    pipes: tuple[IO[bytes], IO[bytes]] = worker.stdin, worker.stdout  # type: ignore[assignment]
    with suppress(EOFError, OSError, pickle.UnpicklingError), worker:
        pipes[0].write(task)
        pipes[0].flush()
        while True:
            outcomes.put(pickle.load(pipes[1]))
    outcomes.put(None)
