"""The kernel's geometry, run as plain Python, and the compiled kernel's running sums."""

import math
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


@settings(max_examples=40)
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
    y0 = across * (shift + 2 * half_width - 300) - half_width
    in_band = shapely.intersection(bodies, shapely.box(-1e6, y0, 1e6, y0 + 300))
    aft, _, fore, _ = shapely.total_bounds(in_band)
    change = SimpleNamespace(
        x=0, to_x=length, to_y=shift, aft_radius=radii[0], fore_radius=radii[1], sin=math.sin(angle)
    )
    least, greatest = extent(change, 0.0, astern, ahead, half_width, y0, y0 + 300)
    assert least <= aft + 1
    assert fore - 1 <= greatest
    assert greatest - least <= length + astern + ahead + 2 * half_width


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
