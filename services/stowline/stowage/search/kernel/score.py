"""What a stow is worth, and how far it is over the weight, stability and headroom limits.

The search may pass through stows that are over a limit, at a price that rises for as long as it stays over. Only
the best stow by `better` is ever handed back.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.edits import copy_stow
from stowline.stowage.search.kernel.records import NONE, Item, Limit, Score
from stowline.stowage.search.kernel.state import DRIVERS, EVERYONE, World
from stowline.stowage.search.kernel.tidiness import blocks_too_many, files_too_many

SLACK = 1e-6
TONNES_PER_METRE_OF_HEADROOM = 4.0
FURTHEST_ROLL = 4.0
"""Times `roll_price`: the most that a roll costs, so that a narrow limit cannot empty the ship."""


def excess(w: World, limit: Limit) -> float:
    leg, totals = limit.leg, w.sums.totals
    load = (
        limit.weight * totals[leg, 0] + limit.x * totals[leg, 1] + limit.y * totals[leg, 2] + limit.z * totals[leg, 3]
    )
    if limit.station != NONE:
        load += limit.aft_weight * w.sums.aft_of[leg, limit.station, 0]
        load += limit.aft_moment * w.sums.aft_of[leg, limit.station, 1]
    return load - limit.most + limit.withheld


def burden(w: World, it: Item) -> float:
    """The tonnes by which an item adds to the limits that are broken, for its fare."""
    total, lot = 0.0, w.cargo.lots[it.lot]
    for i in range(w.rules.limit_count):
        limit = w.rules.limits[i]
        if has(it.legs, limit.leg) and limit.price < 0 and excess(w, limit) > SLACK:
            lever = limit.weight + limit.x * it.lcg + limit.y * (it.y0 + it.y1) / 2000 + limit.z * it.z
            total += lot.weight * lever / limit.scale
    return total / max(lot.fare, 1e-3 * w.cargo.tonne_worth)


def energy(w: World) -> float:
    """Fill in `w.score`, and return its value less the price of its breaches."""
    score = w.score
    score.breach = score.given = 0.0
    score.tidiness = w.sums.tidiness.value - w.tuning.short_file_price * files_too_many(w)
    score.tidiness -= w.tuning.scatter_price * blocks_too_many(w)
    score.tidiness -= w.sums.awkward[1] * int(w.task.spared >= DRIVERS)
    score.tidiness -= w.sums.awkward[0] * int(w.task.spared == EVERYONE)
    for leg in range(w.rules.first_call, w.rules.call_count - 1):
        score.tidiness -= _roll_price(w, w.sums.totals[leg, 2]) + _roll_price(w, w.sums.staying_roll[leg])
    score.value = w.sums.value + score.tidiness - w.cargo.must_worth * int(w.sums.value < w.task.least_value)
    score.value -= max(0, w.marks.mark_count - w.marks.kept - w.marks.move_budget) * w.cargo.must_worth / 100
    penalty = 0.0
    for i in range(w.rules.limit_count):
        limit = w.rules.limits[i]
        over = excess(w, limit)
        if over > SLACK and limit.price >= 0:
            score.value -= over * limit.price
        elif over > SLACK:
            penalty += _breach(score, over / limit.scale, limit.given) * limit.penalty
    for d in range(w.ship.deck_count):
        for leg in range(w.rules.first_call, w.rules.call_count - 1 if w.ship.decks[d].min_headroom > 0 else 0):
            if w.sums.headroom[leg, d] < -SLACK:
                over = -w.sums.headroom[leg, d] * TONNES_PER_METRE_OF_HEADROOM
                penalty += _breach(score, over, w.sums.headroom_given[leg, d]) * w.sums.headroom_penalty[leg, d]
    return score.value - penalty


def _roll_price(w: World, moment: float) -> float:
    """Rule 14. A list that begins or ends near the limit on roll has no order that stays within it."""
    over = (abs(moment) / (w.rules.max_roll + SLACK) - w.tuning.easy_roll) / (1 - w.tuning.easy_roll)
    return w.tuning.roll_price * min(max(over, 0.0), FURTHEST_ROLL)


def _breach(score: Score, tonnes: float, given: int) -> float:
    # The constant makes even the slightest breach worth mending.
    if given:
        score.given += tonnes + 0.1
    else:
        score.breach += tonnes + 0.1
    return tonnes + 0.1


def note_given(w: World) -> None:
    """Mark the limits that the stow, which holds only cargo aboard, breaks."""
    for i in range(w.rules.limit_count):
        w.rules.limits[i].given = excess(w, w.rules.limits[i]) > SLACK
    for leg in range(w.rules.call_count):
        for d in range(w.ship.deck_count):
            w.sums.headroom_given[leg, d] = w.sums.headroom[leg, d] < -SLACK


def adjust_penalties(w: World) -> None:
    """Raise the price of each limit that is broken now, and ease the others."""
    for i in range(w.rules.limit_count):
        limit = w.rules.limits[i]
        limit.penalty = _adjusted(w, limit.penalty, excess(w, limit) > SLACK, limit.given)
    for leg in range(w.rules.first_call, w.rules.call_count - 1):
        for d in range(w.ship.deck_count):
            broken = w.sums.headroom[leg, d] < -SLACK
            w.sums.headroom_penalty[leg, d] = _adjusted(
                w, w.sums.headroom_penalty[leg, d], broken, w.sums.headroom_given[leg, d]
            )


def _adjusted(w: World, penalty: float, broken: bool, given: int) -> float:
    # A limit that may be past mending must never be worth breaking another for.
    most = w.cargo.must_worth * (20.0 if given else 2e4)
    penalty *= w.tuning.penalty_rise if broken else w.tuning.penalty_fall
    return min(most, max(w.tuning.least_penalty * w.cargo.tonne_worth, penalty))


def better(score: Score, than: Score) -> bool:
    if abs(score.breach - than.breach) > SLACK:
        return score.breach < than.breach
    if abs(score.given - than.given) > SLACK:
        return score.given < than.given
    return score.value > than.value + 1e-4


def keep(w: World) -> None:
    """Make the stow the best one. `energy` has scored it."""
    w.best_score = w.score
    copy_stow(w, w.now, w.best)
