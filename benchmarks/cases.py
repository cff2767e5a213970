"""The voyages that are measured."""

from pathlib import Path

import stowline
from benchmarks.hard_case import hard_case
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

EXAMPLES = Path(stowline.__file__).parent / "examples"
HARD = "traced-3leg"
SECONDS = {
    "ropax-1leg": 10,
    "ropax-2leg": 10,
    "ropax-2leg-fire": 10,
    "ropax-3leg": 10,
    "ropax-3leg-light": 10,
    "ropax-5leg-fire": 30,
    "double-ender-2leg": 10,
    "freighter-1leg": 10,
    "freighter-3leg-fire": 10,
    "carrier-5leg": 60,
    HARD: 30,
}


def load(name):
    if name == HARD:
        return hard_case()
    voyage = read(Voyage, EXAMPLES / f"{name}.voyage.json")
    return read(Ship, EXAMPLES / f"{voyage.ship}.ship.json"), voyage
