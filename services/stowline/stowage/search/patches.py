"""Hand the stow to SCIP as a start, a patch of deck at a time, and keep what it improves."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field

from stowline.stowage.problem.assemble import deal
from stowline.stowage.search.encoding.items import to_stow
from stowline.stowage.search.worker import Worker

PATCH_SECONDS = 0.15
PATCH_NODES = 20
PATCH_STEPS = 1000
"""What a patch counts for when the budget is steps."""


@dataclass(slots=True)
class Starts:
    """How many starts SCIP took, and how many it refused."""

    accepted: int = 0
    rejected: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def count(self, accepted: bool | None) -> None:
        with self._lock:
            self.accepted += accepted is True
            self.rejected += accepted is False


def polish(worker: Worker, starts: Starts, until: float) -> None:
    """The search cannot angle a unit, so along a slanted side most patches offer angled cells."""
    from stowline.stowage.milp.patch import has_slanted_side, improve_patch  # Slow to import: after the first plan.

    searcher, start, pace = worker.searcher, worker.start, worker.pace
    problem, slanted = start.tables.problem, has_slanted_side(start.tables.problem)
    tried = 0
    while pace.progress() < until or (tried < 3 and pace.budget.has_time_for(PATCH_SECONDS * 2)):
        before = worker.candidate()
        outcome = improve_patch(
            problem,
            stow := deal(problem, to_stow(start.tables, before.layout, start.homes), set()),
            searcher.rng,
            seconds=None if pace.budget.deadline is None else PATCH_SECONDS,
            nodes=PATCH_NODES,
            move_price=float(searcher.world["move_price"]),
            angled=slanted and searcher.rng.random() < 0.7,
            evenly_spaced=start.fixed_walkways,
        )
        starts.count(outcome.start_accepted)
        pace.steps += PATCH_STEPS
        tried += 1
        if outcome.stow is not None and outcome.stow is not stow:
            searcher.admit(start.adopt(searcher, outcome.stow, before.layout.walkways))
            worker.mend()
            if searcher.score <= before.score:
                worker.resume(before)
