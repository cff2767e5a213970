"""A tiny ship and voyage that can be checked by hand.

The ship has one deck, 30 m by 6 m, with a stern ramp as wide as the deck. A car's slot is 5 m by 2 m and a truck's
10 m by 3 m, so the deck takes 18 cars or 6 trucks. Weight and stability limits are wide until a test narrows them.
Every builder takes any field of its model as a keyword. The parts are plain dicts.

    ship(decks=[deck(length=20)]), voyage(booking("B1", "car", count=3), booking("B2", "truck", "A", "C"), calls="ABC")
"""

from pathlib import Path

import stowline
from stowline.domain.plan import Plan
from stowline.domain.reading import parse, read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage

EXAMPLES = Path(stowline.__file__).parent / "examples"
CAR = {"id": "car", "length": 4.7, "width": 1.5, "height": 1.5, "weight": 1.5, "revenue": 100}
TRUCK = {"id": "truck", "length": 9.7, "width": 2.5, "height": 4.0, "weight": 20, "revenue": 400}
STABILITY = {"max_roll_moment": 1000, "max_trim_moment": 5000, "km": 6, "roll_radius": 10}


def rectangle(aft, starboard, fore, port):
    return [[aft, starboard], [fore, starboard], [fore, port], [aft, port]]


def deck(id="main", length=30, width=6, **fields):
    floor = {"outline": rectangle(0, -width / 2, length, width / 2), "max_weight": 500, "max_pressure": 3}
    return {"id": id, "elevation": 3, "clear_height": 5} | floor | fields


def hoistable_deck(id="upper", above="main", levels=(2.0,), **fields):
    """Over the forward 20 m of the default deck: panel P1 from x = 10, and P2 from x = 20. See `hoistable_ship`."""
    panels = [
        {"id": name, "outline": rectangle(x, -3, x + 10, 3), "weight": 5, "levels": list(levels)}
        for name, x in (("P1", 10), ("P2", 20))
    ]
    floor = {"outline": rectangle(10, -3, 30, 3), "max_weight": 100, "max_pressure": 0.5}
    return {"id": id, "above": above, "thickness": 0.2, "panels": panels} | floor | fields


def area(kind, aft, starboard, fore, port, **fields):
    return {
        "id": f"{kind} at {aft}, {starboard}",
        "kind": kind,
        "outline": rectangle(aft, starboard, fore, port),
    } | fields


def end(deck="main", x=0, y=0, facing="fore"):
    return {"deck": deck, "x": x, "y": y, "facing": facing}


def ramp(id="stern", to=None, start=None, width=6, **fields):
    """`start` is the ramp's `from` end; without it, it is a quay ramp."""
    return {"id": id, "width": width, "to": to or end(), "from": start} | fields


def ship(decks=None, ramps=None, stability=None, **fields):
    """The empty ship has a GM of 2 m. `stability` overrides single limits."""
    data = {
        "id": "tiny",
        "max_cargo_weight": 1000,
        "lightship": {"weight": 1000, "lcg": 15, "vcg": 4},
        "stability": STABILITY | (stability or {}),
        "decks": decks or [deck()],
        "ramps": [ramp()] if ramps is None else ramps,
    }
    return parse(Ship, data | fields, "ship")


def hoistable_ship(levels=(2.0,), **fields):
    """The default deck and `hoistable_deck`, which is reached by a ramp from x = 5 on the main deck."""
    up = ramp("up", to=end("upper", 10), start=end("main", 5, facing="aft"))
    return ship([deck(), hoistable_deck(levels=levels)], [ramp(), up], **fields)


def booking(id="B1", category="car", load="A", discharge="B", **fields):
    return {"id": id, "category": category, "load": load, "discharge": discharge} | fields


def voyage(*bookings, calls="AB", **fields):
    """`calls` has a letter or a dict for each call."""
    data = {
        "id": "V1",
        "ship": "tiny",
        "calls": [{"id": call, "port": f"XX{call * 3}"} if isinstance(call, str) else call for call in calls],
        "categories": [CAR, TRUCK],
        "bookings": list(bookings),
    }
    return parse(Voyage, data | fields, "voyage")


def place(booking="B1", x=2.5, y=0, unit=1, deck="main", **fields):
    return {"booking": booking, "unit": unit, "deck": deck, "x": x, "y": y} | fields


def leg(*placements, **fields):
    return {"placements": list(placements)} | fields


def plan_of(*legs, **fields):
    """A plan made by hand, with no status unless one is given."""
    return parse(Plan, {"legs": list(legs)} | fields, "plan")


def example(name):
    """The ship and the voyage of an example, such as "ropax-2leg"."""
    sailing = read(Voyage, EXAMPLES / f"{name}.voyage.json")
    return read(Ship, EXAMPLES / f"{sailing.ship}.ship.json"), sailing
