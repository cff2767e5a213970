"""Bring the best stow within `target_heel` by moving cargo. It comes after the search, and gives up no fare."""

from __future__ import annotations

import math
from collections.abc import Callable

from stowline.stowage.rules.limits import Totals, linear_limits
from stowline.stowage.rules.table_limits import upright_limits
from stowline.stowage.search.team import Team


def right(team: Team, totals: Callable[[], list[Totals]], may_lose: float, has_time: Callable[[], bool]) -> None:
    """`totals` gives those of the team's best stow. Moves of planned units may cost `may_lose` in all."""
    encoding, params = team.start.encoding, team.params
    world = team.lead.searcher.world
    half_breadth = max(abs(y) for deck in encoding.problem.ship.decks for _, y in deck.outline)
    price = params.righting_price * encoding.scalars["tonne_worth"] / half_breadth
    rows = upright_limits(encoding.problem, totals(), price)

    def leaning() -> float:
        now = totals()
        return sum(max(row.excess(now[row.leg]), 0) for row in rows)

    if not (before := leaning()):
        return
    team.relimit(limits := linear_limits(encoding.problem, totals()))
    team.lead.resume(team.best)
    team.set(least_value=float(world["sums"]["value"]) - may_lose - 1e-3)
    team.relimit([*limits, *rows])
    idle = 0
    for _ in range(params.righting_rounds):
        team.refine(max(params.opening_steps, 2 * team.units), params.righting_heat, to_goal=False)
        idle, before = (idle + 1) * ((after := leaning()) >= before), after
        if not after or idle >= params.righting_patience or not has_time():
            break
    team.set(least_value=-math.inf)
    team.relimit(limits)
