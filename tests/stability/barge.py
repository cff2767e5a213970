"""A box barge, 50 m by 10 m, in fresh water, whose figures can be worked out by hand.

At draught T she displaces 500 T tonnes, KM is T / 2 + 10² / (12 T), and both centres are amidships at x = 25.
The moment to change trim is taken as displacement x BML / (100 L) = 10 x 50³ / 12 / 5000 = 20.83 t m a centimetre.
"""

from tests.builders import deck, ramp, ship

MCT = 10 * 50**3 / 12 / 5000
TABLE = [
    {"displacement": 500 * t, "draught": t, "km": t / 2 + 100 / (12 * t), "lcb": 25, "lcf": 25, "mct": MCT}
    for t in (1.5, 1.75, 2, 2.25, 2.5, 2.75, 3)
]
FUEL = {"id": "fuel", "capacity": 60, "lcg": 5, "vcg": 1, "free_surface_moment": 50}


def tank(id, capacity=100, lcg=25, tcg=0, vcg=0.5, **fields):
    return {"id": id, "capacity": capacity, "lcg": lcg, "tcg": tcg, "vcg": vcg, "ballast": True} | fields


def barge(*tanks, stability=None, **fields):
    """She weighs 900 t, at 3 m above the keel, and her deck is 4 m above it."""
    wide = {"km": 5, "roll_radius": 20, "max_roll_moment": 5000, "max_trim_moment": 50000}
    own = {"lightship": {"weight": 900, "lcg": 25, "vcg": 3}, "hydrostatics": TABLE, "tanks": [FUEL, *tanks]}
    own["decks"] = [deck(length=50, width=10, elevation=4)]
    return ship(ramps=[ramp(width=10)], stability=wide | (stability or {}), **own | fields)


def girder(shear=1e5, hogging=1e5, sagging=1e5, blocks=10):
    """Her strength tables, with stations at x 10, 25 and 40."""
    ends = [{"aft": 50 * n / blocks, "fore": 50 * (n + 1) / blocks} for n in range(blocks)]
    return {
        "lightship": [{"aft": 0, "fore": 50, "weight": 900}],
        "buoyancy": [block | {"tonnes": [[0, 0], [4, 2000 / blocks]]} for block in ends],
        "limits": [{"x": x, "shear": shear, "hogging": hogging, "sagging": sagging} for x in (10, 25, 40)],
    }
