"""A valid stow, soon: with every contracted unit, unless that is hard. Its few steps ignore the clock."""

from __future__ import annotations

from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.worker import Candidate, Worker


def open_cold(team: Team) -> Candidate:
    """Returns the stow with the master problem's mix, which has more promise than one that loaded contracts first."""
    params, guide = team.params, team.lead.consult(None, usual=True, lanes=team.params.advise_lanes > 0)
    contracts = any(kind.must for kind in team.start.encoding.sorting.kinds)
    steps = min(team.units // 2, params.opening_steps)

    def work(n: int, worker: Worker) -> list[Candidate]:
        if n == 1 and contracts:
            worker.build(worker.consult(guide.levels, usual=True), afresh=True, contracted_first=True)
        else:
            worker.build(guide, afresh=True)
        worker.balance(until=0.0)
        worker.anneal(*params.warm, steps)
        return [worker.settle()]

    team.allow_shifts(False)
    found = team.on_all(work)
    team.allow_shifts(True)
    team.best = ranked(found)[0]
    for turn in range(params.opening_rounds):
        if team.best.score.sound == 0 and not team.missing():
            break
        if turn and team.lead.pace.progress() >= params.opening_until:
            break
        team.refine(steps, params.warm)
    _make_sound(team, guide)
    return found[0]


def open_warm(team: Team, *, insert: bool) -> Candidate:
    """What is still valid of the previous plan, with what fits into its gaps, and if `insert`, what must go."""
    params, guide = team.params, team.lead.consult(team.start.levels, usual=True)

    def work(_: int, worker: Worker) -> list[Candidate]:
        worker.build(guide, afresh=False)
        if insert:
            worker.insert()
        if insert or worker.searcher.missing <= team.start.owed:
            worker.anneal(params.frozen, params.frozen, params.repair_steps)
        return [worker.settle()]

    team.best = ranked(team.on_all(work))[0]
    for _ in range(params.opening_rounds):
        if team.best.score.sound < 0:
            team.refine(params.opening_steps, (params.frozen, params.frozen))
    _make_sound(team, guide)
    return team.best


def _make_sound(team: Team, guide: Guide) -> None:
    """The last resort is to load nothing more."""
    if team.best.score.sound < 0:
        team.start.begin(team.lead.searcher, team.start.least_levels(), guide.quota, afresh=True)
        team.keep([team.lead.settle()])
