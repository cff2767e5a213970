"""Judge a plan from geometry alone. Nothing here is shared with the solver's grids and routes."""

from stowline.stowage.checker.grouping import grouped
from stowline.stowage.checker.positions import Position, positions, with_positions
from stowline.stowage.checker.verdict import Assessment, assess, assess_legs, check, misstatements, review
from stowline.stowage.checker.weight_rules.mistyped import mistyped_rows
from stowline.stowage.checker.weight_rules.tanks import pump_words
from stowline.stowage.checker.weight_rules.weights import UnitWeight, unit_weights
from stowline.stowage.checker.work_rules.replaying import replay, review_work, steering_warnings, work_warnings
from stowline.stowage.checker.work_rules.stuck import stuck_warnings, without_cleared

__all__ = [
    "Assessment",
    "Position",
    "UnitWeight",
    "assess",
    "assess_legs",
    "check",
    "grouped",
    "misstatements",
    "mistyped_rows",
    "positions",
    "pump_words",
    "replay",
    "review",
    "review_work",
    "steering_warnings",
    "stuck_warnings",
    "unit_weights",
    "with_positions",
    "without_cleared",
    "work_warnings",
]
