"""The plan of the search: race several starts, anneal the best, and polish it with SCIP on patches.

Panel levels and walkways shape a whole stow, and small steps cannot change them. So they are raced: each trial asks the
master problem under other assumptions, and the field is cut as the budget is spent.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from stowline.stowage.search.kernel.state import LAX, NEARBY, WHOLE_DECK
from stowline.stowage.search.panels import vary_levels
from stowline.stowage.search.patches import polish
from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.worker import FROZEN, WARM, Candidate, Worker


@dataclass(frozen=True, slots=True)
class Stage:
    until: float
    """Share of the budget."""
    field: int
    """How many candidates go into it."""
    hot: float
    cold: float
    """Temperatures, in typical fares."""
    strict: int


RACE_UNTIL = 0.3
TRIAL_STEPS_PER_UNIT = 3
MOST_STYLES, STYLED_UNITS = 12, 10_000
"""A deck that is filled badly at first stays shut off, so each is filled in several styles: fewer on a large ship."""
STAGES = (Stage(0.5, 4, 0.15, 0.04, LAX), Stage(0.74, 2, 0.1, 0.03, LAX), Stage(0.94, 1, 0.04, 0.005, NEARBY))
POLISH_UNTIL = 0.985
TOLERABLE_LOSS = 0.002
"""If mending the order of work costs a greater share of the fares, every step is checked for an order from then on."""


def improve(team: Team, opening: Candidate, after_stage: Callable[[], None]) -> None:
    if not team.budget.has_time_for(0):
        return
    team.share_out_budget()
    # Shifts slow the search and gain little until the stow has its shape, unless contracts or limits need them.
    team.allow_shifts(team.missing() > 0 or team.best.score.mended < 0)
    field, strict = team.each(partial(_race, team, opening)), LAX
    for stage in STAGES:
        after_stage()
        if team.satisfied(team.best.score):
            break
        if stage is STAGES[1]:
            team.allow_shifts(True)
        # The best so far stays in the field: it may be a previous plan that is hard to beat.
        field = ranked([team.best, *(candidate for candidate in field if candidate is not team.best)])
        field = team.each(partial(_stage, team, stage, field[: stage.field], max(stage.strict, strict)))
        if any(candidate.lost > TOLERABLE_LOSS * team.start.tables.typical_fare * team.units for candidate in field):
            strict = NEARBY
    after_stage()
    if not team.satisfied(team.best.score) or team.start.levels is not None:
        team.each(partial(_finish, team))


def _race(team: Team, opening: Candidate, n: int, worker: Worker) -> list[Candidate]:
    found: list[Candidate] = []
    styles, steps = max(2, min(MOST_STYLES, STYLED_UNITS // max(team.units, 1))), TRIAL_STEPS_PER_UNIT * team.units
    while worker.pace.progress() < RACE_UNTIL and not team.satisfied((found or [team.best])[-1].score):
        if n == 0 and not found:
            worker.resume(opening)
        else:
            afresh = team.start.levels is None or len(found) % 2 == 1
            worker.build(_new_guide(team, worker, found), afresh=afresh, styles=styles)
            worker.balance(LAX, steps)
        worker.anneal(*WARM, steps, until=RACE_UNTIL + 0.05)
        found.append(team.note(worker.settle(team.units // 2)))
    return found


def _new_guide(team: Team, worker: Worker, found: list[Candidate]) -> Guide:
    """The master problem cannot see that panels bar tall cargo's way, so half the trials vary the best levels."""
    if len(found) >= 2 and len(found) % 2 == 0:
        best, tried = ranked([team.best, *found])[0].layout.levels, {c.layout.levels.tobytes() for c in found}
        for _ in range(10):
            levels = vary_levels(team.start.tables, best, team.start.choices, worker.searcher.rng)
            if levels.tobytes() not in tried:
                return worker.consult(levels, usual=False)
    return worker.consult(None, usual=False)


def _stage(team: Team, stage: Stage, field: list[Candidate], strict: int, n: int, worker: Worker) -> list[Candidate]:
    own = field[n :: len(team.workers)] or field[:1]
    found = []
    for turn, candidate in enumerate(own):
        now = worker.pace.progress()
        if now < stage.until:
            worker.resume(candidate)
            worker.anneal_until(stage.hot, stage.cold, now + (stage.until - now) / (len(own) - turn), strict)
            found.append(team.note(worker.settle(team.units // 2)))
    return found


def _finish(team: Team, _: int, worker: Worker) -> list[Candidate]:
    worker.resume(team.best)
    polish(worker, team.starts, POLISH_UNTIL)
    worker.anneal_until(FROZEN, FROZEN, 1.0, WHOLE_DECK)
    return [worker.settle(0)]
