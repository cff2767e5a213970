"""Judge a plan from geometry alone. Nothing here is shared with the solver's grids and routes."""

from stowline.stowage.checker.grouping import grouped
from stowline.stowage.checker.positions import Position, positions, with_positions
from stowline.stowage.checker.replaying import replay, review_work, steering_warnings, work_warnings
from stowline.stowage.checker.verdict import Assessment, assess, check, review

__all__ = [
    "Assessment",
    "Position",
    "assess",
    "check",
    "grouped",
    "positions",
    "replay",
    "review",
    "review_work",
    "steering_warnings",
    "with_positions",
    "work_warnings",
]
