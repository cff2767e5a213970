"""The smallest repair of a previous plan. It goes further only for what the change has broken."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stowline.stowage.search.encoding.arrays import Rows
from stowline.stowage.search.kernel.records import ITEMS
from stowline.stowage.search.panels import STOWED, count_cut_off
from stowline.stowage.search.team import Team
from stowline.stowage.search.worker import Candidate, Worker


def repair(team: Team, if_stalled: Callable[[], object]) -> bool:
    """Go on from the opening. False if only a new search can mend the plan.

    `if_stalled` is called once the quick ways have failed, so that nobody waits for the slow ones.
    """
    drastic: list[Candidate] = []
    for turn in itertools.count():
        if _is_mended(team) or (turn and team.lead.pace.progress() >= team.params.repair_until):
            break
        if turn == 1 and team.best.score.mended == 0:
            if_stalled()
        if team.missing() > team.start.owed:
            found = _make_space(team, turn)
            # These mend it, but disturb more units than one contracted unit is allowed to outweigh.
            drastic += [c for c in found if team.start.encoding.musts_ashore(c.layout.items).sum() < team.missing()]
        if not _is_mended(team) and (turn or team.best.score.mended < 0):
            team.refine(team.params.repair_steps, team.params.warm)
    if not _is_mended(team):
        team.set(focus=team.params.focus, move_budget=ITEMS)
        team.rescore(drastic)
    return _is_mended(team)


def _is_mended(team: Team) -> bool:
    """What the previous plan had not mended either would make every answer slow. It is left to an improvement."""
    start = team.start
    return team.missing() <= start.owed and (team.best.score.mended == 0 or start.unsafe)


def _make_space(team: Team, turn: int) -> list[Candidate]:
    """Tall cargo may have no floor left but under panels. So one try stows some: one more with each turn."""
    best, params, stowed = team.best, team.params, None
    for _ in range(turn + 1):
        more = _with_a_panel_stowed(team, best.layout.levels if stowed is None else stowed)
        stowed = stowed if more is None else more
    tries = [None, stowed]

    def work(n: int, worker: Worker) -> list[Candidate]:
        found = []
        for levels in tries[n :: len(team.workers)]:
            worker.resume(best)
            if levels is not None:
                worker.searcher.set_marks(team.start.marks_at(levels))
                worker.searcher.admit(replace(best.layout.in_order(), levels=levels))
            worker.insert()
            worker.anneal(params.frozen, params.frozen, params.repair_steps // 2)
            found.append(worker.settle())
        return found

    return team.each(work)


def _with_a_panel_stowed(team: Team, levels: Rows) -> Rows | None:
    """The one nearest to the quay that leads to no others."""
    encoding = team.start.encoding
    kinds, decks = encoding.arrays["kinds"][encoding.musts_ashore(team.best.layout.items) > 0], encoding.arrays["decks"]
    options = []
    for p, (d, _, shape) in enumerate(encoding.decks.panels):
        host, changed = decks["host"][d], levels.copy()
        for leg in encoding.problem.open_legs:
            barred = (kinds["legs"] >> leg) & (kinds["decks"] >> host) & (kinds["needs"] > levels[leg, p])
            if barred.any() and STOWED in team.start.choices[leg, p]:
                changed[leg, p] = STOWED
        if not np.array_equal(changed, levels):
            ramp, quay = (abs(shape.centroid.y - decks["entry_y"][deck] / 1000) for deck in (d, host))
            along = abs(shape.centroid.x - decks["entry_x"][host] / 1000)
            distance = decks["distance"][host] + along + quay - ramp
            options.append((count_cut_off(encoding, d, changed), distance, p, changed))
    return min(options)[-1] if options else None
