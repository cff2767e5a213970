"""The solver and the checker share their tables of segregation, so each cell of 49 CFR 176.83 is stated again here,
in another form: by class, the classes that it is kept from at each level."""

import math
from itertools import product

import pytest

from stowline.domain.segregation import level, separation
from stowline.domain.segregation_tables import CLASSES
from stowline.domain.voyage import Booking
from tests.builders import booking, deck, end, ramp, ship

MASS = {1: "", 2: "2.2 2.3 6.1 7", 3: "", 4: "2.1 3 4.1 4.2 4.3 5.1 5.2 6.2 8"}
FIRE = {2: "2.2 2.3 6.1 7 8", 3: "4.1 4.2", 4: "2.1 3 4.3 5.1 5.2 6.2"}
KEPT_FROM = {
    **dict.fromkeys(("1.1", "1.2", "1.5"), MASS),
    **dict.fromkeys(("1.3", "1.6"), FIRE),
    "1.4": {1: "2.2 2.3", 2: "2.1 3 4.1 4.2 4.3 5.1 5.2 7 8", 4: "6.2"},
    "2.1": {1: "4.1 8", 2: "3 4.2 4.3 5.1 5.2 7", 4: "6.2"},
    "2.2": {1: "3 4.2 5.2 7", 2: "6.2"},
    "2.3": {1: "7", 2: "3 4.2 5.2 6.2"},
    "3": {2: "4.2 4.3 5.1 5.2 7", 3: "6.2"},
    "4.1": {1: "4.2 5.1 8", 2: "5.2 7", 3: "6.2"},
    "4.2": {1: "4.3 6.1 8", 2: "5.1 5.2 7", 3: "6.2"},
    "4.3": {1: "8", 2: "5.1 5.2 6.2 7"},
    "5.1": {1: "6.1 7", 2: "5.2 8", 3: "6.2"},
    "5.2": {1: "6.1", 2: "7 8", 3: "6.2"},
    "6.1": {1: "6.2"},
    "6.2": {3: "7 8"},
    "7": {2: "8"},
    "8": {},
    "9": {},
}
"""Each pair stands once, under the lower class."""
PAIRS = {1: ("2.2", "3"), 2: ("3", "5.1"), 3: ("6.2", "8"), 4: ("2.1", "6.2")}
NO = math.inf


def of(kind, closed=True):
    return Booking(**booking(dangerous_goods=[{"class": kind}], closed=closed))


def test_every_pair_of_classes_has_its_level():
    assert set(KEPT_FROM) == set(CLASSES)
    for one, other in product(CLASSES, repeat=2):
        low, high = sorted((one, other))
        expected = next((n for n, kinds in KEPT_FROM[low].items() if high in kinds.split()), 0)
        assert level(of(one), of(other)) == (4 if high.startswith("1") else expected), (one, other)


@pytest.mark.parametrize(
    ("needed", "weather", "barriers", "cells"),
    [
        (1, True, 0, [None, None, (3, 3)]),
        (1, False, 0, [None, None, (3, 3)]),
        (2, True, 0, [(6, 3), (6, 3), (6, 6)]),
        (2, False, 0, [(6, 3), (6, 6), (12, 12)]),
        (3, True, 0, [(12, 12), (24, 24), (36, NO)]),
        (3, False, 0, [(NO, NO)] * 3),
        (3, False, 1, [(24, 24), (24, 24), (NO, NO)]),
        (3, False, 2, [(24, 24), (24, 24), None]),
        (4, True, 0, [(36, NO), (36, NO), (48, NO)]),
        (4, False, 1, [(NO, NO)] * 3),
        (4, False, 2, [(36, NO), (NO, NO), (NO, NO)]),
    ],
)
def test_every_distance_with_none_one_and_both_of_the_units_open(needed, weather, barriers, cells):
    decks = [deck(n, elevation=6 * int(n), resists_fire_and_liquid=True, weather=weather) for n in "012"]
    hull = ship(decks, [ramp(to=end("0"))])
    first, second = PAIRS[needed]
    for opened, expected in enumerate(cells):
        pair = of(first, opened < 1), hull.decks[0], of(second, opened < 2), hull.decks[barriers]
        assert separation(hull, *pair) == expected
