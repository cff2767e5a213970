"""The order in which tugs should take a call's jobs, and how long they will need."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from stowline.domain.jobs import JobKind
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo, Working
from stowline.domain.work import Move
from stowline.stowage.work.reversing import STANDSTILL, runs
from stowline.stowage.work.steps import KINDS, Step
from stowline.stowage.work.waits import Waits

Rank = tuple[int, int, int]
"""The least comes first. It ends with its step."""


class Clock:
    """Of one call. Steps go by their index, and times are in seconds."""

    def __init__(
        self, ship: Ship, cargo: Mapping[str, Cargo], working: Working, steps: Sequence[Step], waits: Waits
    ) -> None:
        import networkx as nx  # It is slow to import, and only a directed call needs it.

        self.working, self.steps, self.waits = working, steps, waits
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(range(len(steps)))
        self.graph.add_edges_from((first, n) for n, own in enumerate(waits) for first in own)
        self.then = [list(self.graph.succ[n]) for n in range(len(steps))]
        """For each step, those that wait for it."""
        self._laden = [
            laden_seconds(ship, cargo[move.booking], working, kind, move) if move else 0.0 for kind, move, _ in steps
        ]
        self.chain = [0] * len(steps)
        """The most jobs that wait for a step, one behind another. The longest chain is best begun first."""
        for n in reversed(list(nx.topological_sort(self.graph))):
            self.chain[n] = bool(steps[n].move) + max((self.chain[later] for later in self.then[n]), default=0)
        self.turns = [0] * len(steps)
        """Steps rank by these before all else. See `cycling`."""

    def rank(self, step: int) -> Rank:
        return self.turns[step], -self.chain[step], step

    def best_first(self, ready: Iterable[int], loading: Collection[str] = ()) -> list[int]:
        """First come the decks where a tug can leave one unit and take another. Tugs are `loading` on some already."""
        jobs = [(n, self.steps[n].kind, move.deck) for n in ready if (move := self.steps[n].move)]
        decks = {kind: {deck for _, own, deck in jobs if own == kind} for kind in KINDS}
        both = _both(decks["discharge"], [*decks["load"], *loading])
        return [n for n, _, deck in sorted(jobs, key=lambda job: (job[2] not in both, self.rank(job[0])))]

    def seconds(self, left: Collection[int], under_way: Sequence[tuple[int | None, float]] = ()) -> float:
        """Play the jobs that are left. A job under way comes as its step, if known, and the seconds since it began."""
        tugs: list[tuple[float, int, int | None]] = []
        cleared: dict[int, float] = {}
        for tug, (step, since) in enumerate(under_way):
            cleared[step or 0], done = (0.0, 0.0) if step is None else self._drive(step, -since, None, -math.inf)
            tugs.append((max(done, 0.0), tug, self._aboard_after(step)))
        end = max((tug[0] for tug in tugs), default=0.0)
        tugs += [(0.0, tug, None) for tug in range(len(tugs), self.working.tugs)]
        tugs = heapq.nsmallest(self.working.tugs, tugs)
        queue = _Queue(self, left, cleared)
        while queue.has_jobs():
            now, tug, aboard = heapq.heappop(tugs)
            step, earliest = queue.take(None if aboard is None else self.steps[aboard].move)
            clear, done = self._drive(step, now, aboard, earliest)
            queue.finish(step, clear)
            heapq.heappush(tugs, (done, tug, self._aboard_after(step)))
            end = max(end, done)
        return end

    def _aboard_after(self, step: int | None) -> int | None:
        return step if step is not None and self.steps[step].kind == "load" else None

    def _drive(self, step: int, now: float, aboard: int | None, earliest: float) -> tuple[float, float]:
        loaded = None if aboard is None else self.steps[aboard].move
        return job_times(self.working, self.steps[step], self._laden[step], now, loaded, earliest)


def _both(discharging: Iterable[str], loading: Iterable[str]) -> set[str]:
    return set(discharging).intersection(loading)


def job_times(
    clock: Working, step: Step, laden: float, now: float, loaded: Move | None, earliest: float
) -> tuple[float, float]:
    """When a job's place is filled or clear, and when its tug is free. The tug is aboard if it has just `loaded`."""
    move, back = step.move, loaded.metres / clock.speed if loaded else 0.0
    assert move is not None
    if step.kind == "load":
        fetched = now + (back + clock.yard_seconds if loaded else 0.0) + clock.hitch_seconds
        clear = max(earliest, fetched + clock.yard_seconds + laden + clock.hitch_seconds)
        return clear, clear
    if loaded and loaded.deck == move.deck:
        there = math.hypot(move.x - loaded.x, move.y - loaded.y) / clock.speed
    else:
        there = (back if loaded else clock.yard_seconds) + move.metres / clock.speed
    clear = max(earliest, now + there + clock.hitch_seconds)
    return clear, clear + laden + clock.yard_seconds + clock.hitch_seconds


class _Queue:
    """The jobs that may start, as the clock plays a call."""

    def __init__(self, clock: Clock, left: Collection[int], cleared: Mapping[int, float]) -> None:
        self._clock, self._left, self._cleared = clock, left, cleared
        self._blocked = [len(own) for own in clock.waits]
        self._earliest = [-math.inf] * len(clock.waits)
        self._ready: dict[JobKind, dict[str, list[Rank]]] = {kind: {} for kind in KINDS}
        """By kind and deck. None of these heaps is empty."""
        self._release([n for n, count in enumerate(self._blocked) if not count])

    def has_jobs(self) -> bool:
        return any(self._ready.values())

    def take(self, loaded: Move | None) -> tuple[int, float]:
        """The best job for a tug on the quay, or one that has just `loaded`, and when it may end at its place."""
        discharges, loads = self._ready["discharge"], self._ready["load"]
        heaps, both = (discharges or loads) if loaded else (loads or discharges), _both(discharges, loads)
        both |= _both(discharges, [loaded.deck]) if loaded else set()
        *_, deck = min([(deck not in both, heap[0], deck) for deck, heap in heaps.items()])
        step = heapq.heappop(heaps[deck])[-1]
        if not heaps[deck]:
            del heaps[deck]
        return step, self._earliest[step]

    def finish(self, step: int, clear: float) -> None:
        self._release(self._passed(step, clear + self._clock.working.following_seconds))

    def _release(self, steps: list[int]) -> None:
        while steps:
            kind, move, _ = self._clock.steps[step := steps.pop()]
            if move and step in self._left:
                heapq.heappush(self._ready[kind].setdefault(move.deck, []), self._clock.rank(step))
            else:
                cleared = self._cleared.get(step, -math.inf) + self._clock.working.following_seconds
                steps += self._passed(step, max(self._earliest[step], cleared))

    def _passed(self, step: int, earliest: float) -> list[int]:
        """The steps that now wait for no other."""
        for later in (waiting := self._clock.then[step]):
            self._earliest[later] = max(self._earliest[later], earliest)
            self._blocked[later] -= 1
        return [later for later in waiting if not self._blocked[later]]


def laden_seconds(ship: Ship, cargo: Cargo, clock: Working, kind: JobKind, move: Move) -> float:
    """The seconds between the quay and the unit's place."""
    inward = (metres for stretch in move.route for metres in runs(ship, stretch))
    driven = [metres if kind == "load" else -metres for metres in inward if abs(metres) > STANDSTILL]
    if not move.is_steered:
        return sum(map(abs, driven)) / clock.speed
    astern, reversals = clock.astern_speed or clock.speed / 2, sum(a * b < 0 for a, b in pairwise(driven))
    return sum(run / (clock.speed if run > 0 else -astern) for run in driven) + reversals * clock.reversal_seconds
