"""The process that solves a whole voyage. It reads one task from standard input and writes each outcome as it comes."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

from stowline.stowage.paper.outcome import Outcome
from stowline.stowage.paper.whole_model import TooLargeError, whole_model
from stowline.stowage.problem import Problem, Stow


def solve(
    problem: Problem, start: Stow | None, settings: dict[str, Any], evenly_spaced: bool, send: Callable[[Outcome], None]
) -> None:
    try:
        model = whole_model(problem, start, evenly_spaced=evenly_spaced)
    except TooLargeError:
        return
    programme = model.programme
    best = programme.gained(programme.start)
    accepted = None

    def on_start(taken: bool) -> None:
        nonlocal accepted, best
        accepted = None if start is None else taken
        best = best if taken else -float("inf")
        send(Outcome(None, start_accepted=accepted))

    def on_better(values: list[float]) -> None:
        nonlocal best
        if (gained := programme.gained(values)) > best + 1e-4:
            best = gained
            send(Outcome(model.stow(values), start_accepted=accepted))

    solved = programme.solve(settings, warm=True, on_start=on_start, on_better=on_better)
    if solved.values is not None:
        on_better(solved.values)
    send(Outcome(None, solved.proved, accepted))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a library prints must not get in among the outcomes.
    out = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    task = pickle.load(sys.stdin.buffer)
    # On Windows, a native library that looks at standard input as it loads waits for any read of that to end.
    parent = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    threading.Thread(target=_end_with_parent, args=(parent,), daemon=True).start()

    def send(outcome: Outcome) -> None:
        pickle.dump(outcome, out)
        out.flush()

    problem, start, settings, evenly_spaced = task
    solve(problem, start, settings, evenly_spaced, send)
    os._exit(0)


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    main()
