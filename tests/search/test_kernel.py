"""The kernel's geometry, run as plain Python, and the compiled kernel's running sums."""

import math
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity

from stowline.stowage.problem import pose
from stowline.stowage.search.kernel.state import RUNS, Command
from stowline.stowage.search.kernel.sweeps import cut_runs, extent, start_runs
from stowline.stowage.search.kernel.turning import _sweep
from stowline.stowage.solving import Options, Run
from tests.strategies import seeds, small_case


def lane_change(first, second, angle, straight):
    """The axle's poses on an arc to port, a straight, and an arc back."""
    turns = np.linspace(0, angle, 120)
    poses = [(first * math.sin(a), first * (1 - math.cos(a)), a) for a in turns]
    x, y = poses[-1][0] + straight * math.cos(angle), poses[-1][1] + straight * math.sin(angle)
    poses += [(px, py, angle) for px, py in np.linspace(poses[-1][:2], (x, y), 60)]
    sin, cos = math.sin(angle), math.cos(angle)
    return poses + [(x + second * (sin - math.sin(a)), y + second * (math.cos(a) - cos), a) for a in turns[::-1]]


@settings(max_examples=100)
@given(
    radii=st.tuples(*[st.integers(4000, 15_000)] * 2),
    angle=st.floats(0.1, 0.7),
    straight=st.integers(0, 5000),
    overhangs=st.tuples(*[st.integers(800, 11_000)] * 2),
    across=st.floats(0, 1),
)
def test_the_extent_of_a_lane_change_is_what_a_driven_body_sweeps(radii, angle, straight, overhangs, across):
    (astern, ahead), half_width, poses = overhangs, 1250, lane_change(*radii, angle, straight)
    body, axle = shapely.box(-astern, -half_width, ahead, half_width), (astern - ahead) / 2
    bodies = [affinity.translate(affinity.rotate(body, a, (0, 0), True), x + axle, y) for x, y, a in poses]
    length, shift, _ = poses[-1]
    _, low, _, high = shapely.total_bounds(bodies)
    y0 = low - 290 + across * (high - low + 280)
    in_band = shapely.intersection(bodies, shapely.box(-1e6, y0, 1e6, y0 + 300))
    aft, _, fore, _ = shapely.total_bounds(in_band)
    change = SimpleNamespace(
        x=0, to_x=length, to_y=shift, aft_radius=radii[0], fore_radius=radii[1], sin=math.sin(angle)
    )
    least, greatest = extent(change, 0.0, astern, ahead, half_width, y0, y0 + 300)
    assert least <= aft + 1
    assert fore - 1 <= greatest
    assert greatest - least <= length + astern + ahead + 2 * half_width


@settings(max_examples=60)
@given(
    radius=st.integers(1300, 8000),
    cosines=st.lists(st.floats(-1, 1), min_size=2, max_size=2),
    overhangs=st.tuples(*[st.integers(800, 11_000)] * 2),
)
def test_the_box_of_a_u_turn_is_what_a_driven_body_sweeps(radius, cosines, overhangs):
    (lead, trail), (second, first) = overhangs, sorted(cosines)
    change = SimpleNamespace(aft_radius=radius, first_cos=first, second_cos=second)
    gain = _sweep(change, lead, trail, 1250, 0)
    headings = np.unique([*np.linspace(0, math.pi, 721), math.acos(first), math.acos(second)])
    gear = [-1 if second < math.cos((a + b) / 2) < first else 1 for a, b in pairwise(headings)]
    x = np.cumsum([0, *(radius * np.diff(np.sin(headings)) * gear)])
    y = np.cumsum([0, *(-radius * np.diff(np.cos(headings)) * gear)])
    corners = np.array([complex(along, beside) for along in (lead, -trail) for beside in (-1250, 1250)])
    swept = (x + 1j * y)[:, None] + np.exp(1j * headings)[:, None] * corners
    box = swept.real.min(), swept.imag.min(), swept.real.max(), swept.imag.max()
    assert (change.x0, change.y0, change.x1, change.y1, gain) == pytest.approx((*box, x[-1]), abs=2)


@given(st.lists(st.tuples(st.integers(-5, 45), st.integers(1, 12)), max_size=6))
def test_runs_keep_exactly_the_points_that_no_cut_covers(cuts):
    runs = SimpleNamespace(count=0, low=[0] * RUNS, high=[0] * RUNS)
    start_runs(runs, 0, 40)
    for start, length in cuts:
        cut_runs(runs, start, start + length)
    for point in np.arange(-1, 42, 0.5):
        kept = any(runs.low[i] <= point <= runs.high[i] for i in range(runs.count))
        assert kept == (0 <= point <= 40 and not any(start < point < start + length for start, length in cuts))


@settings(max_examples=20)
@given(seeds)
def test_the_sums_kept_through_edits_and_undos_equal_a_fresh_count(seed):
    run = Run(pose(*small_case(seed)), Options(work_limit=100, seed=seed, threads=1), 0.0)
    run.solve()
    searcher = run.team.lead.searcher
    run.team.lead.resume(run.team.best)
    searcher.anneal(500, 0.2)
    searcher.run(Command.KEEP)
    kept = searcher.score
    searcher.resume(searcher.layout())
    assert searcher.score.earned == pytest.approx(kept.earned, abs=0.01)
    assert searcher.score.sound == pytest.approx(kept.sound, abs=0.001)
