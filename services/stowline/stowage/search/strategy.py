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
    # The best so far stays in the field: it may be a previous plan that is hard to beat.
    params, stow, leader = team.params, team.best, None
    for until in (params.explore_share * params.race_until, params.race_until):
        trials = team.each(partial(_try_starts, team, opening, until, leader))
        stow = leader = max([stow, *trials], key=lambda trial: trial.promise(params.trial_order))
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


def _try_starts(
    team: Team, opening: Candidate, until: float, leader: Candidate | None, n: int, worker: Worker
) -> list[Candidate]:
    """With no `leader`, each start has its own panel levels, and the first is the opening itself."""
    params = team.params
    found: list[Candidate] = []
    styles = max(2, min(params.most_styles, params.styled_units // max(team.units, 1)))
    while worker.pace.progress() < until and not team.meets_goal((found or [team.best])[-1]):
        if n == 0 and not found and not leader:
            worker.resume(opening)
        else:
            afresh = team.start.levels is None or len(found) % 2 == 1
            careful = team.missing() > 0 and len(found) % 2 == n % 2
            worker.build(_new_guide(team, worker, leader), afresh=afresh, styles=styles, confined_first=careful)
            worker.balance()
        worker.anneal(*params.warm, params.trial_steps_per_unit * team.units, until=params.race_until + 0.05)
        found.append(worker.settle())
    return found


def _new_guide(team: Team, worker: Worker, leader: Candidate | None) -> Guide:
    """The master problem cannot see that panels bar tall cargo's way, so some starts vary the leader's levels."""
    rng, params = worker.searcher.rng, team.params
    lanes = rng.random() < params.advise_lanes
    if leader is None:
        return worker.consult(None, usual=False, lanes=lanes)
    levels, draw = leader.layout.levels, rng.random()
    if draw < params.keep_guide:
        return leader.guide
    if draw < params.keep_guide + params.vary_levels:
        levels = vary_levels(team.start.encoding, levels, team.start.choices, rng)
    return worker.consult(levels, usual=False, lanes=lanes)
