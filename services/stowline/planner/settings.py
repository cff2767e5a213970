"""How the planner spends its time. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    workers: int = 2
    first_budget: float = 10.0
    improve_budget: float = 5.0
    move_price: float | None = None
    """None means the library's default."""
    solve_timeout: float = 60.0
    worker_memory: int = 4096
    """MiB."""
    tasks: str = "stowline.planner.tasks"
    """The module that the workers run."""
