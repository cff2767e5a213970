"""The kernel is safe only if its boxes cover all that they stand for."""

import math

import shapely
from hypothesis import given
from hypothesis import strategies as st

from stowline.stowage.geometry.boxes import STAIR, cover, outside


def union(boxes):
    return shapely.union_all(shapely.box(*(boxes / 1000).T))


@given(st.lists(st.floats(2, 12), min_size=4, max_size=40))
def test_boxes_cover_a_shape_and_stay_within_a_stair_of_it(radii):
    turns = [2 * math.pi * n / len(radii) for n in range(len(radii))]
    shape = shapely.Polygon([(r * math.cos(a), r * math.sin(a)) for r, a in zip(radii, turns, strict=True)])
    covered = union(cover(shape))
    assert covered.buffer(0.001).covers(shape)
    assert shape.buffer(STAIR + 0.005).covers(covered)


def test_an_upright_outline_with_a_hole_loses_no_floor():
    floor = shapely.box(0, 0, 30, 6).difference(shapely.box(10.05, 1.03, 12, 2.71))
    assert outside(floor, floor).tolist() == [[10050, 1030, 12000, 2710]]
