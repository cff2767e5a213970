"""The voyages that are measured."""

import json
from pathlib import Path

import stowline
from benchmarks.hard_case import hard_case
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

EXAMPLES = Path(stowline.__file__).parent / "examples"
KNOWN = json.loads((Path(__file__).parent / "best-known.json").read_text())
HARD = "traced-3leg"
SECONDS = {name: entry["seconds"] for name, entry in KNOWN.items()} | {HARD: 30}


def load(name):
    if name == HARD:
        return hard_case()
    voyage = read(Voyage, EXAMPLES / f"{name}.voyage.json")
    return read(Ship, EXAMPLES / f"{voyage.ship}.ship.json"), voyage
