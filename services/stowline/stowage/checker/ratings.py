"""Rule 4: what a floor or a ramp is rated for, against what one unit puts on it. A new limit is one more row."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from stowline.domain.ship import Area, Deck, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.checker.shapes import SLACK, Array

Part = Deck | Area | Ramp


class Rating(NamedTuple):
    limit: str
    """The field of a deck, an area or a ramp."""
    load: str
    """The field of the cargo."""
    unit: str
    standing: bool
    crossing: bool
    """These two say whether it binds on the floor where a unit stands, and on the floor along its way."""
    on_ramp: str = ""
    """What a unit is that a ramp refuses by this."""
    sign: int = 1
    """-1 where the unit's figure is the limit. Both are then negated, so that more is always worse."""
    name: str = ""
    """Given if the unit's figure rises with its weight, so that the limit counts in the room for error."""


RATINGS = (
    Rating("max_pressure", "pressure", "t/m²", standing=True, crossing=False, name="pressure"),
    Rating(
        "max_axle_load",
        "axle_load",
        "t on an axle",
        standing=True,
        crossing=True,
        on_ramp="too heavy on an axle",
        name="axle load",
    ),
    Rating("max_weight", "weight", "t", standing=False, crossing=False, on_ramp="too heavy", name="weight"),
    Rating("gradient", "max_gradient", "°", standing=False, crossing=False, on_ramp="built too low", sign=-1),
)
STANDING = np.array([rating.standing for rating in RATINGS])
CROSSING = np.array([rating.crossing for rating in RATINGS])
NO_LOADS = (-np.inf,) * len(RATINGS)


def loads_of(cargo: Cargo) -> list[float]:
    """A figure for each rating."""
    return [rating.sign * getattr(cargo, rating.load) for rating in RATINGS]


def limits_of(parts: Iterable[Part], binding: Array | bool = True) -> Array:
    """A row for each part, with a figure for each rating. It is infinite where there is none, or it does not bind."""
    given = [[getattr(part, rating.limit, None) for rating in RATINGS] for part in parts]
    limits = np.array(given, dtype=float).reshape(-1, len(RATINGS)) * [rating.sign for rating in RATINGS]
    return np.where(binding & ~np.isnan(limits), limits, np.inf)


def exceeds(loads: Array | Sequence[float], limits: Array) -> Array:
    """For each rating. One of the two may have several rows."""
    return np.asarray(loads) > limits + SLACK


def overloaded(loads: Array | Sequence[float], limits: Array) -> Array:
    """For each row, whether any rating is exceeded."""
    return np.asarray(exceeds(loads, limits).any(axis=1))


def load_class(loads: Array, limits: Array) -> Array:
    """A number for each row of loads. Units of one number exceed the same limits."""
    found = np.zeros(len(loads), dtype=int)
    for own, steps in zip(loads.T, map(np.unique, limits.T + SLACK), strict=True):
        found = found * (len(steps) + 1) + np.searchsorted(steps, own)
    return np.unique(found, return_inverse=True)[1]
