"""A ship as a drawing gives her, and a list as a terminal keeps it: `python -m benchmarks.hard_case FOLDER`.

Outlines have hundreds of corners and wander by a few centimetres. Decks have round casings and pillars in them, and
end aft in two narrow arms. The only quay ramp lands amidships. Each of the 1,500 bookings is of one unit.
"""

import math
import random
import sys
from itertools import pairwise
from pathlib import Path

from stowline.domain.reading import parse
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.paper.generate import Recipe, generate

HALF_BREADTH = 11.8
WANDER = 0.03


def traced(corners, rng):
    """With a corner about every 80 cm."""
    points = []
    for (x0, y0), (x1, y1) in pairwise([*corners, corners[0]]):
        steps = max(round(math.hypot(x1 - x0, y1 - y0) / 0.8), 1)
        points += [(x0 + (x1 - x0) * n / steps, y0 + (y1 - y0) * n / steps) for n in range(steps)]
    return [[round(value + rng.uniform(-WANDER, WANDER), 3) for value in point] for point in points]


def outline(aft, shoulder, stem, half, arms, rng):
    """A curved bow, and aft an arm along each side. `arms` is their length and their two widths."""
    bow = [(shoulder + (stem - shoulder) * n / 16, 2.5 + (half - 2.5) * (1 - (n / 16) ** 2)) for n in range(17)]
    length, port, starboard = arms
    notch = [(aft, half - port), (aft + length, half - port), (aft + length, starboard - half), (aft, starboard - half)]
    return traced([(aft, -half), *((x, -y) for x, y in bow), *reversed(bow), (aft, half), *notch], rng)


def hole(name, x, y, length, width):
    turn = [2 * math.pi * n / 24 for n in range(24)]
    corners = [[round(x + length / 2 * math.cos(a), 3), round(y + width / 2 * math.sin(a), 3)] for a in turn]
    return {"id": name, "kind": "obstacle", "outline": corners}


def well(name, aft, fore, y):
    corners = [[aft, y - 2.1], [fore, y - 2.1], [fore, y + 2.1], [aft, y + 2.1]]
    return {"id": name, "kind": "obstacle", "outline": corners}


def ramp(name, foot, head, y, clear_height, max_weight):
    """`foot` and `head` are each a deck and an x. The ramp rises or falls from the first to the second."""
    up_is_fore = head[1] > foot[1]
    return {
        "id": name,
        "width": 4.0,
        "clear_height": clear_height,
        "max_weight": max_weight,
        "from": {"deck": foot[0], "x": foot[1], "y": y, "facing": "aft" if up_is_fore else "fore"},
        "to": {"deck": head[0], "x": head[1], "y": y, "facing": "fore" if up_is_fore else "aft"},
    }


def hard_ship():
    rng = random.Random(1)
    holes = [hole("funnel casing", 46, 0.4, 12, 4.5), hole("stair tower", 128, -0.6, 6, 3.6)]
    holes += [hole(f"pillar {x}", x, 0.0, 0.7, 0.7) for x in (64, 78, 104, 116, 142)]
    up, down, top = well("ramp 2-3", 108, 138, 9.0), well("ramp 2-1", 52, 72, -6.0), well("ramp 3-4", 58, 80, -9.0)
    decks = [
        ("1", 3.0, 2.6, 500, 0.5, outline(30, 112, 150, 8.6, (10, 2.9, 2.6), rng), [down]),
        ("2", 6.2, 5.2, 3000, 3.0, outline(0, 140, 178, HALF_BREADTH, (26, 6.6, 3.5), rng), [up, down]),
        ("3", 12.0, 4.8, 2000, 1.5, outline(0, 146, 182, HALF_BREADTH, (26, 3.4, 6.4), rng), [up, top]),
        ("4", 17.4, 2.8, 700, 0.4, outline(14, 140, 170, HALF_BREADTH, (16, 2.8, 5.2), rng), [top]),
    ]
    names = ("id", "elevation", "clear_height", "max_weight", "max_pressure", "outline", "areas")
    side_door = {"deck": "2", "x": 88, "y": -8.0, "facing": "fore"}
    data = {
        "id": "traced",
        "name": "185 m Ro-Ro, traced from drawings, with a side ramp amidships",
        "max_cargo_weight": 5200,
        "lightship": {"weight": 11000, "lcg": 86.0, "vcg": 10.4},
        "stability": {"max_roll_moment": 2000, "max_trim_moment": 35000, "km": 13.0, "roll_radius": 10.4},
        "decks": [dict(zip(names, (*deck[:-1], holes + deck[-1]), strict=True)) for deck in decks],
        "ramps": [
            {"id": "side", "width": 6.5, "clear_height": 5.0, "max_weight": 90, "to": side_door},
            ramp("2-1", ("2", 72), ("1", 52), -6.0, 2.6, 5),
            ramp("2-3", ("2", 108), ("3", 138), 9.0, 4.8, 45),
            ramp("3-4", ("3", 80), ("4", 58), -9.0, 2.8, 4),
        ],
    }
    return parse(Ship, data, "the hard case")


def hard_case() -> tuple[Ship, Voyage]:
    ship = hard_ship()
    voyage = generate(ship, Recipe(legs=3, categories=12, bookings=1500), seed=2)
    return ship, voyage.model_copy(update={"id": "traced-3leg"})


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
    folder.mkdir(parents=True, exist_ok=True)
    for name, model in zip(("traced.ship.json", "traced-3leg.voyage.json"), hard_case(), strict=True):
        (folder / name).write_text(model.to_json())
