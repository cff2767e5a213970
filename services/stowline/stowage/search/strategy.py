"""The plan of the search: try several starts, and have all threads anneal the best.

Panel levels, lanes and walkways shape a whole stow, and small steps cannot change them. So each trial asks SCIP under
other assumptions, and is annealed just long enough to be judged.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from stowline.stowage.search.kernel.state import EVERYONE
from stowline.stowage.search.panels import vary_levels
from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.together import anneal_together
from stowline.stowage.search.worker import Candidate, Worker


def improve(team: Team, opening: Candidate, after_stage: Callable[[], None]) -> None:
    if not team.budget.has_time_for(0):
        return
    team.share_out_budget()
    # Shifts slow the search and gain little until the stow has its shape, unless contracts or limits need them.
    team.allow_shifts(team.missing() > 0 or team.best.score.mended < 0)
    trials = team.each(partial(_try_starts, team, opening))
    # The best so far stays in the field: it may be a previous plan that is hard to beat.
    stow = max([team.best, *trials], key=partial(_promise, team.params.trial_order))
    drivers = int(team.start.encoding.scalars["spared"])
    for stage in team.params.stages:
        after_stage()
        if team.meets_goal(team.best):
            break
        if stage.shifts:
            team.allow_shifts(True)
        if stage.spares_drivers or _is_settled(team, stow):
            stow = team.spare(drivers, ranked([team.best, stow])[0])
        stow = anneal_together(team, stow, stage.hot, stage.cold, stage.until)
    team.spare(drivers, team.best)
    if team.meets_goal(team.best) and team.params.file_price and team.start.levels is None:
        heat = team.params.warm[1], team.params.frozen
        team.set(least_value=team.goal.ceiling)
        if team.start.encoding.arrays["kinds"]["one_way"].any():
            team.spare(EVERYONE, team.best)
        team.refine(team.params.tidying_steps_per_unit * team.units, heat, until=1.0, to_goal=False)
    team.face()


def _is_settled(team: Team, stow: Candidate) -> bool:
    """Whether it is mostly a previous plan. Steps that ignore drivers would only spoil what that has won for them."""
    marked = stow.layout.items["mark"] >= 0
    return bool(marked.any() and marked.mean() >= team.params.settled_share)


def _promise(order: float, trial: Candidate) -> tuple[float, float, float]:
    score = trial.score
    return score.sound, score.mended, score.earned + order * (score.value - score.earned)


def _try_starts(team: Team, opening: Candidate, n: int, worker: Worker) -> list[Candidate]:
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
