"""A valid stow, soon: with every contracted unit, unless that is hard. Its few steps ignore the clock."""

from __future__ import annotations

from stowline.stowage.search.kernel.state import LAX, NEARBY
from stowline.stowage.search.searcher import Guide
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.worker import FROZEN, WARM, Candidate, Worker

STEPS, WARM_STEPS = 400, 600
ROUNDS, UNTIL = 12, 0.5
"""How long to go on while a contracted unit is ashore: in rounds, and as a share of the budget."""


def open_cold(team: Team) -> Candidate:
    """Returns the stow with the master problem's mix, which has more promise than one that loaded contracts first."""
    guide = team.lead.consult(None, usual=True)
    contracts = any(kind.must for kind in team.start.tables.sorting.kinds)

    def work(n: int, worker: Worker) -> list[Candidate]:
        worker.build(guide, afresh=True, contracted_first=n == 1 and contracts)
        worker.balance(LAX, 2 * max(team.units, STEPS))
        worker.mend()
        worker.anneal(*WARM, min(team.units // 2, STEPS), strict=NEARBY)
        return [worker.settle(team.units // 8)]

    team.allow_shifts(False)
    found = team.on_all(work)
    team.allow_shifts(True)
    team.best = ranked(found)[0]
    for turn in range(ROUNDS):
        if (team.best.score.sound == 0 and not team.missing()) or (turn and team.lead.pace.progress() >= UNTIL):
            break
        team.refine(min(team.units // 2, STEPS), WARM)
    _make_sound(team, guide)
    return found[0]


def open_warm(team: Team) -> Candidate:
    """What is still valid of the previous plan, with what fits into its gaps, and then what must go."""
    guide = team.lead.consult(team.start.levels, usual=True)

    def work(_: int, worker: Worker) -> list[Candidate]:
        worker.build(guide, afresh=False)
        worker.mend()
        worker.insert()
        worker.anneal(FROZEN, FROZEN, WARM_STEPS, strict=NEARBY)
        return [worker.settle(team.units // 8)]

    team.best = ranked(team.on_all(work))[0]
    for _ in range(ROUNDS):
        if team.best.score.sound < 0:
            team.refine(STEPS, (FROZEN, FROZEN))
    _make_sound(team, guide)
    return team.best


def _make_sound(team: Team, guide: Guide) -> None:
    """The last resort is to load nothing more."""
    if team.best.score.sound < 0:
        team.start.begin(team.lead.searcher, team.start.least_levels(), guide.quota, afresh=True)
        team.keep([team.lead.settle(0)])
    team.note(team.best)
