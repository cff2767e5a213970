"""A reason, and the figures in its sentence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from stowline.domain.plan import Reason
from stowline.domain.ship import Deck, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.problem import Problem
from stowline.stowage.rules.refusals import figure


class Why(NamedTuple):
    reason: Reason
    detail: str


class Refusal(NamedTuple):
    """By one deck or ramp. The one that came nearest to taking the unit has the greatest rank, and gives the reason."""

    rank: tuple[float, float]
    why: Why


def refusal(stage: float, reason: Reason, detail: str, limit: float = 0.0) -> Refusal:
    return Refusal((stage, limit), Why(reason, detail))


def slot(cargo: Cargo) -> str:
    return f"{figure(cargo.slot_length)} by {figure(cargo.slot_width)} m"


def named(ramp: Ramp) -> str:
    return f"the {ramp.id} ramp" if ramp.id.isalpha() and "ramp" not in ramp.id.lower() else f"ramp {ramp.id}"


def listed(decks: Sequence[Deck]) -> str:
    ids = [deck.id for deck in decks]
    return f"deck {ids[0]}" if len(ids) == 1 else f"decks {', '.join(ids[:-1])} and {ids[-1]}"


def passage(problem: Problem, first: int, end: int) -> str:
    return f"from {problem.voyage.calls[first].id} to {problem.voyage.calls[end].id}"
