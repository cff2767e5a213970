"""The paper's two studies (section 5), on random cargo lists. Each yields a row of figures for every solve."""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stowline.domain.ship import Ship
from stowline.domain.voyage import FireRules, Voyage
from stowline.stowage.api import plan
from stowline.stowage.paper.generate import VEHICLES, Recipe, generate
from stowline.stowage.paper.whole_model import TooLargeError, binaries, whole_model
from stowline.stowage.problem import Problem, pose
from stowline.stowage.problem.assemble import deal, legs_of, revenue

Spacing = Literal["fixed", "free"]
CATEGORIES, LEGS, MEAN_CEU = (2, len(VEHICLES)), (1, 5), (0.24, 3.3)
"""The ranges of section 5.2."""
BINARIES_PER_SECOND = 10_000
"""A larger whole model is not tried: building and presolving it would take all of its time."""


@dataclass(frozen=True, slots=True)
class Variant:
    name: str
    fire: FireRules | None
    spacing: Spacing = "free"


@dataclass(frozen=True, slots=True)
class FireResult:
    seed: int
    rules: str
    revenue: float
    loss_percent: float
    """Against the same cargo list with no fire rule."""


@dataclass(frozen=True, slots=True)
class TimeResult:
    """Seconds are of CPU time."""

    seed: int
    categories: int
    legs: int
    mean_ceu: float
    units: int
    binaries: int | None
    whole_seconds: float | None
    whole_proved: bool
    whole_revenue: float
    first_plan_seconds: float
    default_seconds: float
    default_revenue: float


def fire_variants(fire: FireRules, spacings: Sequence[Spacing]) -> list[Variant]:
    """No rule first, then each alone, then all together."""
    walkways = FireRules(decks=fire.decks, walkway_every=fire.walkway_every, walkway_width=fire.walkway_width)
    return [
        Variant("none", None),
        Variant("headroom", FireRules(decks=fire.decks, min_average_headroom=fire.min_average_headroom)),
        Variant("designated areas", FireRules(designated=fire.designated)),
        *(Variant(f"walkways, {spacing}", walkways, spacing) for spacing in spacings),
        *(Variant(f"all, {spacing} walkways", fire, spacing) for spacing in spacings),
    ]


def fire_study(ship: Ship, variants: list[Variant], seeds: range, legs: int, work_limit: int) -> Iterator[FireResult]:
    """Section 5.1. No cargo is contracted, so that every plan of a list competes on revenue alone."""
    for seed in seeds:
        reference = None
        for variant in variants:
            voyage = _sliding(generate(ship, Recipe(legs=legs, contracted=0), seed, variant.fire))
            earned = plan(ship, voyage, work_limit=work_limit, seed=seed, walkway_spacing=variant.spacing).revenue
            reference = earned if reference is None else reference
            yield FireResult(seed, variant.name, earned, round(100 * (1 - earned / reference), 2) if reference else 0.0)


def time_study(ship: Ship, seeds: range, work_limit: int, whole_limit: float) -> Iterator[TimeResult]:
    """Section 5.2: the paper's whole model from cold, beside the default method."""
    for seed in seeds:
        rng = random.Random(seed)
        categories, legs, mean_ceu = rng.randint(*CATEGORIES), rng.randint(*LEGS), round(rng.uniform(*MEAN_CEU), 2)
        voyage = _sliding(
            generate(ship, Recipe(legs=legs, contracted=0, categories=categories, mean_ceu=mean_ceu), seed)
        )
        units = sum(booking.count for booking in voyage.bookings)
        whole, default = _whole(pose(ship, voyage), whole_limit), _default(ship, voyage, seed, work_limit)
        yield TimeResult(seed, categories, legs, mean_ceu, units, *whole, *default)


def _sliding(voyage: Voyage) -> Voyage:
    """As the paper assumes."""
    return voyage.model_copy(update={"rules": voyage.rules.model_copy(update={"driving": "sliding"})})


def _whole(problem: Problem, limit: float) -> tuple[int | None, float | None, bool, float]:
    try:
        count = binaries(problem)
    except TooLargeError:
        return None, None, False, 0.0
    if count > BINARIES_PER_SECOND * limit:
        return count, None, False, 0.0
    began = time.process_time()
    model = whole_model(problem, None)
    left = max(limit - (time.process_time() - began), 0.0)
    solved = model.programme.solve({"limits/time": left, "timing/clocktype": 1})
    seconds = round(time.process_time() - began, 2)
    if solved.values is None:
        return count, seconds, False, 0.0
    legs = legs_of(problem, deal(problem, model.stow(solved.values), set()))
    return count, seconds, solved.proved, round(revenue(problem, legs), 2)


def _default(ship: Ship, voyage: Voyage, seed: int, work_limit: int) -> tuple[float, float, float]:
    began, moments = time.process_time(), list[float]()
    best = plan(ship, voyage, work_limit=work_limit, seed=seed, on_plan=lambda _: moments.append(time.process_time()))
    moments.append(time.process_time())
    return round(moments[0] - began, 2), round(moments[-1] - began, 2), best.revenue


def effects(results: list[TimeResult], figure: str) -> list[float] | None:
    """By least squares, what one more category, leg and CEU each add to a figure. None if too few results tell."""
    known = [result for result in results if getattr(result, figure) is not None]
    causes = np.array([(result.categories, result.legs, result.mean_ceu, 1.0) for result in known]).reshape(-1, 4)
    if len(known) <= 4 or np.linalg.matrix_rank(causes) < 4:
        return None
    return np.linalg.lstsq(causes, [getattr(result, figure) for result in known])[0][:3].tolist()
