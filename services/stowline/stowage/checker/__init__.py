"""Judge a plan from geometry alone. Nothing here is shared with the solver's grids and routes."""

from stowline.stowage.checker.replaying import replay
from stowline.stowage.checker.verdict import Assessment, assess, check, review

__all__ = ["Assessment", "assess", "check", "replay", "review"]
