"""The voyage behind "Load an example": a little overbooked, with a plate on every unit."""

from __future__ import annotations

import json
import random
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from importlib.resources import files
from itertools import count
from typing import Any

from stowline.domain.base import Model
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.sheets.words.ports import port_name

SHIP = "Example freighter"
PORTS = ("SEGOT", "GBIMM", "BEZEE")
CARGO = (
    # Load and discharge call, category, units, and whether they are contracted.
    (0, 1, "trailer", 64, True),
    (0, 1, "reefer", 12, True),
    (0, 1, "artic", 14, False),
    (0, 1, "van", 12, False),
    (0, 2, "trailer", 58, True),
    (0, 2, "trailer", 100, False),
    (0, 2, "roll trailer", 14, False),
    (0, 2, "rigid truck", 10, False),
    (0, 2, "car", 30, False),
    (1, 2, "trailer", 60, True),
    (1, 2, "artic", 18, False),
)
FITTINGS = {
    "id": SHIP,
    "name": SHIP,
    "tanks": [
        {"id": "fuel", "capacity": 600, "lcg": 60, "vcg": 2.6, "free_surface_moment": 500},
        *(
            {"id": name, "capacity": 300, "lcg": x, "tcg": y, "vcg": 4, "free_surface_moment": 150, "ballast": True}
            for name, x, y in (
                ("fore peak", 178, 0),
                ("aft peak", 8, 0),
                ("port heeling", 94, 11),
                ("starboard heeling", 94, -11),
            )
        ),
    ],
    "passengers": {"lcg": 160, "vcg": 30},
}
"""Invented, so that there is something to sound and to pump."""
MAX_HEEL = 2
"""Degrees. With her heeling tanks she need not sail with a list."""
LETTERS = "ABCDEFGHJKLMNPRSTUWXYZ"


class Example(Model):
    ship: Ship | None = None
    """None if she is registered already, and perhaps edited since."""
    voyage: Voyage


def example(taken: Collection[str], registered: Callable[[str], Ship | None], now: datetime) -> Example:
    """The voyage has a name that is not `taken`, and the ship is at her first call."""
    folder = files("stowline") / "examples"
    known = registered(SHIP)
    freighter = json.loads((folder / "freighter.ship.json").read_bytes()) | FITTINGS
    freighter["stability"]["max_heel"] = MAX_HEEL
    ship = known or Ship.model_validate(freighter)
    usual = Voyage.model_validate_json((folder / "freighter-3leg-fire.voyage.json").read_bytes())
    voyage = {
        "id": next(name for number in count(1) if (name := f"Example {number}") not in taken),
        "ship": SHIP,
        "calls": [_call(ship, index, now) for index in range(len(PORTS))],
        "categories": usual.categories,
        "bookings": _bookings(),
    }
    return Example(ship=None if known else ship, voyage=Voyage.model_validate(voyage))


def _call(ship: Ship, index: int, now: datetime) -> dict[str, Any]:
    port, arrival = PORTS[index], now.replace(minute=0, second=0, microsecond=0) + timedelta(hours=32 * index)
    call: dict[str, Any] = {"id": port, "port": port, "names": [port_name(port) or port], "eta": arrival}
    if index + 1 < len(PORTS):
        call["etd"] = arrival + timedelta(hours=6)
        if fuel := ship.capacity_for("fuel"):
            call["departure"] = {
                "fuel": round(fuel * (0.7 - 0.1 * index)),
                "passengers": 12 if ship.passengers else None,
            }
    return call


def _bookings() -> list[dict[str, Any]]:
    chance, numbers = random.Random(0), count(101)
    return [
        {
            "id": f"B{number}",
            "category": category,
            "load": PORTS[load],
            "discharge": PORTS[discharge],
            "count": units,
            "contracted": contracted,
            "references": [f"{''.join(chance.choices(LETTERS, k=3))} {next(numbers)}" for _ in range(units)],
        }
        for number, (load, discharge, category, units, contracted) in enumerate(CARGO, 1)
    ]
