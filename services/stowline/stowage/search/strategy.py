"""The plan of the search: race several starts, and anneal the best.

Panel levels, lanes and walkways shape a whole stow, and small steps cannot change them. So they are raced: each trial
asks SCIP under other assumptions, and the field is cut as the budget is spent.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from stowline.stowage.search.panels import vary_levels
from stowline.stowage.search.params import Stage
from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.worker import Candidate, Worker


def improve(team: Team, opening: Candidate, after_stage: Callable[[], None]) -> None:
    if not team.budget.has_time_for(0):
        return
    team.share_out_budget()
    # Shifts slow the search and gain little until the stow has its shape, unless contracts or limits need them.
    team.allow_shifts(team.missing() > 0 or team.best.score.mended < 0)
    field = team.each(partial(_race, team, opening))
    for n, stage in enumerate(team.params.stages):
        after_stage()
        if team.meets_goal(team.best):
            break
        if n == 1:
            team.allow_shifts(True)
        # The best so far stays in the field: it may be a previous plan that is hard to beat.
        field = [team.best, *(candidate for candidate in field if candidate is not team.best)]
        field = ranked(field) if n else sorted(field, key=partial(_promise, team.params.trial_order), reverse=True)
        field = team.each(partial(_stage, team, stage, field[: stage.field]))
    if team.meets_goal(team.best) and team.params.file_price and team.start.levels is None:
        heat = team.params.warm[1], team.params.frozen
        team.set(least_value=team.goal.ceiling)
        team.refine(team.params.tidying_steps_per_unit * team.units, heat, until=1.0, to_goal=False)


def _promise(order: float, trial: Candidate) -> tuple[float, float, float]:
    score = trial.score
    return score.sound, score.mended, score.earned + order * (score.value - score.earned)


def _race(team: Team, opening: Candidate, n: int, worker: Worker) -> list[Candidate]:
    params = team.params
    found: list[Candidate] = []
    styles = max(2, min(params.most_styles, params.styled_units // max(team.units, 1)))
    while worker.pace.progress() < params.race_until and not team.meets_goal((found or [team.best])[-1]):
        if n == 0 and not found:
            worker.resume(opening)
        else:
            afresh = team.start.levels is None or len(found) % 2 == 1
            worker.build(_new_guide(team, worker, found), afresh=afresh, styles=styles)
            worker.balance()
        worker.anneal(*params.warm, params.trial_steps_per_unit * team.units, until=params.race_until + 0.05)
        found.append(worker.settle())
    return found


def _new_guide(team: Team, worker: Worker, found: list[Candidate]) -> Guide:
    """The master problem cannot see that panels bar tall cargo's way, so half the trials vary the best levels."""
    rng = worker.searcher.rng
    lanes = rng.random() < team.params.advise_lanes
    if len(found) >= 2 and len(found) % 2 == 0:
        best, tried = ranked([team.best, *found])[0].layout.levels, {c.layout.levels.tobytes() for c in found}
        for _ in range(10):
            levels = vary_levels(team.start.encoding, best, team.start.choices, rng)
            if levels.tobytes() not in tried:
                return worker.consult(levels, usual=False, lanes=lanes)
    return worker.consult(None, usual=False, lanes=lanes)


def _stage(team: Team, stage: Stage, field: list[Candidate], n: int, worker: Worker) -> list[Candidate]:
    own = field[n :: len(team.workers)] or field[:1]
    found = []
    for turn, candidate in enumerate(own):
        now = worker.pace.progress()
        if now < stage.until:
            worker.resume(candidate)
            worker.anneal_until(stage.hot, stage.cold, now + (stage.until - now) / (len(own) - turn))
            found.append(worker.settle())
    return found
