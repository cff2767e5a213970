"""The solver and the checker share their hydrostatics, so those are held against a hull that is floated directly.

She is wall-sided, 60 m long, and tapers from a breadth of 14 m aft to 8 m forward. Her true waterline is found from
the volume and the centre of the water that she displaces, with none of the formulas for trim and heel.
"""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.stowage.checker import assess
from tests.builders import booking, leg, place, plan_of, voyage
from tests.stability.barge import barge

X = np.repeat((np.arange(600) + 0.5) / 10, 100)
BREADTH = 14 - X / 10
Y = BREADTH * np.tile((np.arange(100) + 0.5) / 100 - 0.5, 600)
AREA = BREADTH / 1000
LCF = 60 * (14 + 2 * 8) / (3 * 22)
INERTIA_ACROSS = 60 * (14**2 + 8**2) * 22 / 48
INERTIA_ALONG = 60**3 * (14**2 + 4 * 14 * 8 + 8**2) / (36 * 22)
TABLE = [
    {"displacement": 660 * t, "draught": t, "km": t / 2 + INERTIA_ACROSS / (660 * t), "lcb": LCF, "lcf": LCF}
    | {"mct": INERTIA_ALONG / 6000}
    for t in np.linspace(1.5, 2.5, 21).tolist()
]
BLOCKS = [{"aft": x, "fore": x + 2, "tonnes": [[0, 0], [3, 6 * (14 - (x + 1) / 10)]]} for x in range(0, 60, 2)]
HULL = barge(
    tanks=[],
    hydrostatics=TABLE,
    lightship={"weight": 1200, "lcg": 28, "vcg": 3},
    perpendiculars={"aft": 0, "fore": 60},
    strength={
        "lightship": [{"aft": 0, "fore": 56, "weight": 1200}],
        "buoyancy": BLOCKS,
        "limits": [{"x": x, "shear": 1e4, "hogging": 1e5, "sagging": 1e5} for x in (15, 30, 45)],
    },
)


def floated(weight, x, y, z):
    """The depth of each column of water, and the slopes of the waterline, with the buoyancy under her weight."""
    along = across = 0.0
    for _ in range(60):
        depth = weight / 660 + along * (X - LCF) + across * Y
        lcb, tcb, kb = ((AREA * depth) @ arm / weight for arm in (X, Y, depth / 2))
        along += (x + (z - kb) * along - lcb) * weight / INERTIA_ALONG
        across += (y + (z - kb) * across - tcb) * weight / INERTIA_ACROSS
    return depth, along, across


@given(st.floats(20, 100), st.floats(6, 44), st.floats(-1, 1))
def test_she_floats_and_bends_as_the_water_that_she_displaces_says(weight, x, y):
    sailing = voyage(booking("T", "truck", length=10, weight=weight))
    found = assess(HULL, sailing, plan_of(leg(place("T", x, y)))).stability[0].departure
    total = 1200 + weight
    depth, along, across = floated(total, (33600 + weight * x) / total, weight * y / total, (3600 + weight * 6) / total)
    assert found.heel == pytest.approx(math.degrees(math.atan(across)), rel=0.01, abs=1e-3)
    assert found.trim == pytest.approx(-60 * along, rel=0.025, abs=1e-3)
    ends = [total / 660 + along * (end - LCF) for end in (0, 60)]
    assert [found.draught_aft, found.draught_fore] == pytest.approx(ends, abs=0.012)
    truck = np.linspace(x - 4.995, x + 4.995, 1000)
    for station in found.strength:
        aft = np.maximum(station.x - X, 0)
        shear = 1200 * station.x / 56 + weight * (truck < station.x).mean() - (AREA * depth) @ (aft > 0)
        moment = 600 * station.x**2 / 56 + weight * np.maximum(station.x - truck, 0).mean() - (AREA * depth) @ aft
        assert (station.shear, station.moment) == (pytest.approx(shear, abs=2), pytest.approx(moment, abs=45))
