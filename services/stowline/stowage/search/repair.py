"""The smallest repair of a previous plan. It goes further only for what the change has broken."""

from __future__ import annotations

import itertools

import numpy as np

from stowline.stowage.search.encoding.arrays import Rows
from stowline.stowage.search.encoding.items import Layout, in_order
from stowline.stowage.search.kernel.records import ITEMS
from stowline.stowage.search.panels import STOWED
from stowline.stowage.search.team import Team
from stowline.stowage.search.worker import Candidate, Worker

ROUNDS_FOR_EACH_PANEL = 3


def repair(team: Team) -> bool:
    """Go on from the opening. False if only a new search can mend the plan."""
    drastic: list[Candidate] = []
    for turn in itertools.count(1):
        if _is_mended(team) or team.lead.pace.progress() >= team.params.repair_until:
            break
        team.refine(team.params.repair_steps, team.params.warm)
        if turn % ROUNDS_FOR_EACH_PANEL == 0 and not _is_mended(team):
            found = _stow_a_panel(team, 2 * turn // ROUNDS_FOR_EACH_PANEL)
            # These mend it, but disturb more units than one contracted unit is allowed to outweigh.
            drastic += [c for c in found if team.start.encoding.musts_ashore(c.layout.items).sum() < team.missing()]
            if drastic and turn > ROUNDS_FOR_EACH_PANEL:
                break
    if not _is_mended(team):
        team.set(focus=team.params.focus, move_budget=ITEMS)
        team.rescore(drastic)
    return _is_mended(team)


def _is_mended(team: Team) -> bool:
    """What the previous plan had not mended either would make every answer slow. It is left to an improvement."""
    start = team.start
    return team.missing() <= start.owed and (team.best.score.mended == 0 or start.unsafe)


def _stow_a_panel(team: Team, tried: int) -> list[Candidate]:
    """Tall cargo may have no floor left but under panels. Those nearest to the quay ramp are tried."""
    best, options = team.best, _with_a_panel_stowed(team)[:tried]

    def work(n: int, worker: Worker) -> list[Candidate]:
        found = []
        for levels in options[n :: len(team.workers)]:
            worker.resume(best)
            worker.searcher.set_marks(team.start.marks_at(levels))
            worker.searcher.admit(Layout(in_order(best.layout.items), levels, best.layout.walkways))
            worker.insert()
            worker.anneal(*team.params.warm, team.params.repair_steps)
            found.append(worker.settle())
        return found

    return team.each(work)


def _with_a_panel_stowed(team: Team) -> list[Rows]:
    encoding, levels = team.start.encoding, team.best.layout.levels
    kinds, decks = encoding.arrays["kinds"][encoding.musts_ashore(team.best.layout.items) > 0], encoding.arrays["decks"]
    options = []
    for p, (d, _, shape) in enumerate(encoding.decks.panels):
        host, changed = decks["host"][d], levels.copy()
        for leg in encoding.problem.open_legs:
            barred = (kinds["legs"] >> leg) & (kinds["decks"] >> host) & (kinds["needs"] > levels[leg, p])
            if barred.any() and STOWED in team.start.choices[leg, p]:
                changed[leg, p] = STOWED
        if not np.array_equal(changed, levels):
            # The panel at the hoistable deck's own ramp comes last, since it leads to all the others.
            ramp, quay = (abs(shape.centroid.y - decks["entry_y"][deck] / 1000) for deck in (d, host))
            along = abs(shape.centroid.x - decks["entry_x"][host] / 1000)
            options.append((decks["distance"][host] + along + quay - ramp, p, changed))
    return [changed for _, _, changed in sorted(options)]
