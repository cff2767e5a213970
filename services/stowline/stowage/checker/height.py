"""Rule 3: a unit and the clearance over it fit under whatever is overhead, where it stands and along its way."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from stowline.domain.voyage import Rules
from stowline.stowage.checker.shapes import SLACK, Array

Metres = TypeVar("Metres", float, Array)


def height_needed(height: Metres, rules: Rules) -> Metres:
    return height + rules.overhead_clearance


def too_tall(needed: float | Array, clear_height: float | Array | None) -> Any:
    """A truth value, or an array of them. None is no limit, as under a stowed panel."""
    return needed > (np.inf if clear_height is None else clear_height) + SLACK


def height_class(needed: Array, clear_heights: Array) -> Array:
    """For each unit, how many of these it is too tall for. Units of one class pass under the same things."""
    return too_tall(needed[:, None], clear_heights).sum(axis=1)
