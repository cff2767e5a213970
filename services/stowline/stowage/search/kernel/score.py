"""What a layout is worth, and how far it is over the weight, stability and headroom limits.

The search may pass through layouts that are over a limit, at a price that rises for as long as it stays over. Only
the best layout by `better` is ever handed back.
"""

from __future__ import annotations

from stowline.stowage.search.kernel.ledger import copy_layout
from stowline.stowage.search.kernel.state import Record, World

SLACK = 1e-6
TONNES_PER_METRE_OF_HEADROOM = 4.0
LEAST_PRESSURE = 0.3
"""Of a typical tonne's fare."""


def excess(w: World, limit: Record) -> float:
    leg = limit.leg
    load = limit.weight * w.totals[leg, 0] + limit.x * w.totals[leg, 1]
    return load + limit.y * w.totals[leg, 2] + limit.z * w.totals[leg, 3] - limit.most


def energy(w: World) -> float:
    """Fill in `w.score`, and return its value less the price of its breaches."""
    score = w.score
    score.breach = score.given = 0.0
    score.value = w.value - max(0, w.home_count - w.homes_kept - w.move_budget) * w.must_worth / 100
    penalty = 0.0
    for i in range(w.limit_count):
        limit = w.limits[i]
        over = excess(w, limit)
        if over > SLACK and limit.price >= 0:
            score.value -= over * limit.price
        elif over > SLACK:
            penalty += _breach(score, over / limit.scale, limit.given) * limit.pressure
    for d in range(w.deck_count):
        for leg in range(w.first_call, w.call_count - 1 if w.decks[d].min_headroom > 0 else 0):
            if w.room[leg, d] < -SLACK:
                over = -w.room[leg, d] * TONNES_PER_METRE_OF_HEADROOM
                penalty += _breach(score, over, w.room_given[leg, d]) * w.room_pressure[leg, d]
    return score.value - penalty


def _breach(score: Record, tonnes: float, given: int) -> float:
    # The constant makes even the slightest breach worth mending.
    if given:
        score.given += tonnes + 0.1
    else:
        score.breach += tonnes + 0.1
    return tonnes + 0.1


def note_given(w: World) -> None:
    """Mark the limits that the layout, which holds only cargo aboard, breaks."""
    for i in range(w.limit_count):
        w.limits[i].given = excess(w, w.limits[i]) > SLACK
    for leg in range(w.call_count):
        for d in range(w.deck_count):
            w.room_given[leg, d] = w.room[leg, d] < -SLACK


def press(w: World) -> None:
    """Raise the price of each limit that is broken now, and ease the others."""
    for i in range(w.limit_count):
        limit = w.limits[i]
        limit.pressure = _pressed(w, limit.pressure, excess(w, limit) > SLACK, limit.given)
    for leg in range(w.first_call, w.call_count - 1):
        for d in range(w.deck_count):
            broken = w.room[leg, d] < -SLACK
            w.room_pressure[leg, d] = _pressed(w, w.room_pressure[leg, d], broken, w.room_given[leg, d])


def _pressed(w: World, pressure: float, broken: bool, given: int) -> float:
    # A limit that may be past mending must never be worth breaking another for.
    most = w.must_worth * (20.0 if given else 2e4)
    return min(most, max(LEAST_PRESSURE * w.tonne_worth, pressure * (1.25 if broken else 0.97)))


def better(score: Record, than: Record) -> bool:
    if abs(score.breach - than.breach) > SLACK:
        return score.breach < than.breach
    if abs(score.given - than.given) > SLACK:
        return score.given < than.given
    return score.value > than.value + 1e-4


def keep(w: World) -> None:
    """Make the layout the best one. `energy` has scored it."""
    w.best_score = w.score
    copy_layout(w, w.now, w.best)
