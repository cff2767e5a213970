"""Stowage planning for Ro-Ro ships.

ship, voyage = read(Ship, "ship.json"), read(Voyage, "voyage.json")
result = plan(ship, voyage, time_limit=10)
faults = check(ship, voyage, result)
"""

from __future__ import annotations

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from stowline.former import Finder

if TYPE_CHECKING:
    from stowline.domain.base import InputError
    from stowline.domain.plan import Plan
    from stowline.domain.reading import read
    from stowline.domain.ship import Ship
    from stowline.domain.voyage import Booking, Voyage
    from stowline.stowage.api import capacity, plan, quote, work_lists
    from stowline.stowage.checker import check

__all__ = [
    "Booking",
    "InputError",
    "Plan",
    "Ship",
    "Voyage",
    "capacity",
    "check",
    "plan",
    "quote",
    "read",
    "work_lists",
]

sys.meta_path.insert(0, Finder)

# Imported on first use: each command and service needs only some of them, and the package's build needs none.
_HOMES = {
    "Booking": "domain.voyage",
    "InputError": "domain.base",
    "Plan": "domain.plan",
    "Ship": "domain.ship",
    "Voyage": "domain.voyage",
    "capacity": "stowage.api",
    "check": "stowage.checker",
    "plan": "stowage.api",
    "quote": "stowage.api",
    "read": "domain.reading",
    "work_lists": "stowage.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'stowline' has no attribute {name!r}")
    return getattr(import_module(f"stowline.{_HOMES[name]}"), name)
