"""All threads anneal one stow. In each round they share out its decks and the cargo ashore, and then join their work.

Threads that each anneal a copy would throw all but one of the results away.
"""

from __future__ import annotations

import random
from dataclasses import replace
from functools import partial

import numpy as np

from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.encoding.items import Layout, joined, picked
from stowline.stowage.search.kernel.records import NONE
from stowline.stowage.search.searcher import Part
from stowline.stowage.search.team import Team, ranked
from stowline.stowage.search.worker import Candidate, Worker


def anneal_together(team: Team, stow: Candidate, hot: float, cold: float, until: float) -> Candidate:
    """Cool from `hot` to `cold` until progress reaches `until`. Returns the best stow that any round ended with."""
    encoding, pace = team.start.encoding, team.lead.pace
    if not 1 < len(team.workers) <= np.count_nonzero(encoding.arrays["decks"]["share"]):
        return ranked(team.each(partial(_alone, stow, hot, cold, until)))[0]
    began, best = pace.progress(), stow
    while (now := pace.progress()) < until and not team.meets_goal(best):
        parts = _share_out(encoding, stow.layout, len(team.workers), team.lead.searcher.rng)
        heat = hot * (cold / hot) ** ((now - began) / (until - began))
        found = team.on_all(partial(_round, stow, parts, heat, min(until, now + _round_share(team))))
        whole = _joined(encoding, [own.layout for own in found], parts)
        stow = _judged(team.lead, replace(stow, layout=whole))
        if len(stow.layout.items) < len(whole.items):
            # One thread has closed a passage that another began to use.
            stow = ranked([stow, *(_judged(team.lead, own) for own in found)])[0]
        best = ranked([best, stow])[0]
    if best.score.sound < 0:
        team.lead.resume(best)
        best = team.lead.settle()
    team.keep([best])
    return best


def _alone(stow: Candidate, hot: float, cold: float, until: float, _: int, worker: Worker) -> list[Candidate]:
    worker.resume(stow)
    worker.anneal_until(hot, cold, until)
    return [worker.settle()]


def _round_share(team: Team) -> float:
    """Of the budget. Joining takes a time that grows with the stow, and no thread searches meanwhile."""
    budget, params = team.budget, team.params
    share = params.round_steps_per_unit * team.units / budget.steps
    if budget.deadline is None:
        return share
    return max(share, params.round_seconds_per_unit * team.units / max(budget.deadline - budget.began, 1e-3))


def _judged(worker: Worker, stow: Candidate) -> Candidate:
    worker.resume(stow)
    return worker.candidate()


def _round(stow: Candidate, parts: list[Part], heat: float, until: float, n: int, worker: Worker) -> list[Candidate]:
    worker.resume(stow)
    worker.searcher.share(parts[n])
    try:
        while worker.pace.progress() < until:
            worker.pace.take(partial(worker.searcher.anneal, heat=heat), until)
        return [replace(stow, layout=worker.searcher.layout("now"))]
    finally:
        worker.searcher.share(None)


def _share_out(encoding: Encoding, layout: Layout, count: int, rng: random.Random) -> list[Part]:
    """Decks of about equal floor. Each unit ashore goes to a thread that has a deck for it."""
    floors, lots, kinds = encoding.arrays["decks"]["share"], encoding.arrays["lots"], encoding.arrays["kinds"]
    masks, floor = [0] * count, [0.0] * count
    for d in sorted(range(len(floors)), key=lambda d: -floors[d] * rng.uniform(0.2, 1)):
        n = floor.index(min(floor))
        masks[n], floor[n] = masks[n] | 1 << d, floor[n] + floors[d]
    hazards, own = rng.randrange(count), kinds[lots["kind"]]
    takes = np.array(
        [(own["decks"] & mask != 0) & ((own["hazard"] == 0) | (n == hazards)) for n, mask in enumerate(masks)]
    )
    odds = (takes + 1e-9) / (takes + 1e-9).sum(axis=0)
    ashore = lots["units"] - np.bincount(layout.items["lot"][layout.items["tail"] == 0], minlength=len(lots))
    given = np.random.default_rng(rng.getrandbits(32)).multinomial(ashore.clip(0), odds.T).T
    return [Part(n, count, mask, given.sum(axis=0) - given[n], n == hazards) for n, mask in enumerate(masks)]


def _joined(encoding: Encoding, layouts: list[Layout], parts: list[Part]) -> Layout:
    """Each deck as its own thread left it, with the passages over it."""
    crossed = encoding.arrays["links"]["near"]["deck"].clip(0)
    items: list[Rows] = []
    passages: list[Rows] = []
    first, walkways = 0, list(layouts[0].walkways)
    for layout, part in zip(layouts, parts, strict=True):
        is_own = np.array([part.decks >> d & 1 for d in range(len(walkways))], bool)
        items.append(picked(layout.items, is_own[layout.items["deck"]]))
        items[-1]["way"][items[-1]["way"] != NONE] += first
        passages.append(layout.passages[is_own[crossed[layout.passages[:, 0] % len(crossed)]]] + (0, first))
        walkways = [own if is_own[d] else walkways[d] for d, own in enumerate(layout.walkways)]
        first += len(layout.ways)
    ways = joined([layout.ways for layout in layouts])
    return Layout(joined(items), layouts[0].levels, walkways, ways, np.concatenate(passages))
