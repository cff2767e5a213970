"""What a solve returns."""

from __future__ import annotations

from dataclasses import dataclass

from stowline.stowage.problem import Stow


@dataclass(frozen=True, slots=True)
class Outcome:
    stow: Stow | None
    proved: bool = False
    """No better stow uses these cells and routes. One off the grid may exist."""
    start_accepted: bool | None = None
    """Whether SCIP found the start feasible and took it. None if it was given none, or time ran out first."""
