"""Beams that can be worked by hand. The barge is 50 m long, and her own weight lies as evenly as her buoyancy."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.domain.ship import Deck
from stowline.stowage.checker import assess, check
from stowline.stowage.hydrostatics import Hull
from stowline.stowage.problem import pose
from stowline.stowage.rules.ballast import add_ballast
from stowline.stowage.rules.limits import linear_limits
from stowline.stowage.rules.totals import leg_totals
from tests.builders import booking, example, hoistable_deck, leg, place, plan_of, rectangle, voyage
from tests.planning.support import carried, planned, reasons
from tests.stability.barge import barge, girder, tank

loads = st.lists(st.tuples(st.floats(5, 60), st.floats(6, 44), st.floats(2, 8)), min_size=1, max_size=3)
"""Each truck's weight, x and lcg."""


def trucks(*units, **fields):
    """Side by side, each 10 m long."""
    booked = [
        booking(f"T{n}", "truck", length=10, weight=weight, lcg=lcg, pressure=1)
        for n, (weight, _, lcg) in enumerate(units)
    ]
    places = [place(f"T{n}", x, (0, 3.2, -3.2)[n]) for n, (_, x, _) in enumerate(units)]
    return voyage(*booked, **fields), plan_of(leg(*places))


def forces(hull, sailing, plan, end="departure"):
    stations = getattr(assess(hull, sailing, plan).stability[0], end).strength
    return [station.shear for station in stations], [station.moment for station in stations]


def test_a_load_amidships_sags_her():
    # 100 t over the middle 10 m make 2 t of buoyancy a metre: W (L - l) / 8 amidships, and 2 x 10² / 2 at the quarters.
    shear, moment = forces(barge(strength=girder()), *trucks((100, 25, 5)))
    assert shear == pytest.approx([-20, 0, 20], abs=0.01)
    assert moment == pytest.approx([-100, -500, -100], abs=0.01)


def test_loads_at_the_ends_hog_her():
    # At x 10: 50 x 5 - 2 x 10² / 2. Amidships: 50 x 20 - 2 x 25² / 2.
    shear, moment = forces(barge(strength=girder()), *trucks((50, 5, 5), (50, 45, 5)))
    assert shear == pytest.approx([30, 0, -30], abs=0.01)
    assert moment == pytest.approx([150, 375, 150], abs=0.01)


@pytest.mark.parametrize("blocks", [1, 10, 50])
def test_trim_moves_the_buoyancy_towards_the_load(blocks):
    # 100 t at x 15 are borne by 2 + 0.096 (25 - x) t a metre, since 1000 t m over 50³ / 12 is 0.096.
    # Aft of amidships that is 50 + 30 t, with a moment of 625 + 500 t m, against 100 t and 1000 t m.
    shear, moment = forces(barge(strength=girder(blocks=blocks)), *trucks((100, 15, 5)))
    assert (shear[1], moment[1]) == (pytest.approx(20, abs=0.35), pytest.approx(-125, abs=0.2))


def test_a_units_weight_lies_about_its_centre_of_gravity():
    hull = barge(strength=girder())
    assert forces(hull, *trucks((100, 22, 8))) == forces(hull, *trucks((100, 25, 5)))


def test_tanks_and_panels_bend_her_too():
    sailing = voyage()
    for length, amidships in ((None, -625), (10, -500)):
        hull = barge(tank("middle", length=length), strength=girder())
        assert forces(hull, sailing, plan_of(leg(ballast={"middle": 100})))[1][1] == pytest.approx(amidships, abs=0.01)
    floor = rectangle(20, -3, 30, 3)
    upper = hoistable_deck(outline=floor, panels=[{"id": "P", "outline": floor, "weight": 100, "levels": [2]}])
    hull = barge(strength=girder())
    hull.decks.append(Deck(**upper))
    assert forces(hull, sailing, plan_of(leg()))[1][1] == pytest.approx(-500, abs=0.01)


def test_fuel_that_is_burnt_no_longer_bends_her():
    # 50 t at x 5 have 1000 t m about amidships, and their buoyancy 312.5 + 500.
    calls = [{"id": "A", "port": "A", "departure": {"fuel": 50}}, {"id": "B", "port": "B", "arrival": {"fuel": 0}}]
    ends = [
        forces(barge(strength=girder()), voyage(calls=calls), plan_of(leg()), end) for end in ("departure", "arrival")
    ]
    assert [moment[1] for _, moment in ends] == pytest.approx([187.5, 0], abs=0.2)


@given(loads, st.floats(0, 100), st.floats(0.96, 1.04), st.integers(1, 12))
def test_both_curves_close_at_the_ends_even_if_the_tables_disagree_a_little(units, ballast, error, blocks):
    tables = girder(blocks=blocks) | {"lightship": [{"aft": 1, "fore": 50, "weight": 900 * error}]}
    hull = barge(tank("peak", lcg=47, length=6), strength=tables)
    sailing, plan = trucks(*((weight, min(max(x, 8), 42), lcg) for weight, x, lcg in units))
    plan.legs[0].ballast = {"peak": ballast}
    curves = assess(hull, sailing, plan).stability[0].departure.curves
    assert (curves[0], curves[-1]) == ((0, 0, 0), (50, 0, 0))


def test_the_curves_close_on_a_real_hull_and_the_example_is_within_its_limits():
    hull, sailing = example("freighter-1leg")
    found = planned(hull, sailing, 500, threads=1).legs[0].stability.departure
    assert found.curves[0][1:] == found.curves[-1][1:] == (0, 0)
    assert all(0.2 * station.max_hogging < station.moment < 0.95 * station.max_hogging for station in found.strength)


@settings(max_examples=25)
@given(loads, st.sampled_from(["shear", "hogging", "sagging"]))
def test_a_limit_just_below_the_true_figure_is_caught_and_one_just_above_is_not(units, limit):
    sailing, plan = trucks(*units)
    shear, moment = forces(barge(strength=girder()), sailing, plan)
    worst = {"shear": max(map(abs, shear)), "hogging": max(moment), "sagging": -min(moment)}[limit]
    assume(worst > 5)

    def faults(share):
        found = check(barge(strength=girder(**{limit: share * worst})), sailing, plan)
        return [fault for fault in found if fault.code == "strength"]

    assert faults(1.01) == []
    assert faults(0.99)[0].booking in {each.id for each in sailing.bookings}


@given(loads, loads)
def test_the_searchs_rows_give_the_true_forces_even_for_another_load(near, units):
    hull = barge(strength=girder(0.01, 0.01, 0.01), stability={"max_trim": 5})
    (first, guess), (sailing, plan) = trucks(*near), trucks(*units)
    problem = pose(hull, sailing)
    rows = linear_limits(problem, [leg_totals(pose(hull, first), guess.legs[0])])
    shear, moment = forces(hull, sailing, plan)
    true = dict(zip((10, 25, 40), zip(shear, moment, strict=True), strict=True))
    load = leg_totals(problem, plan.legs[0])
    excess = {(row.station, row.aft_weight, row.aft_moment): row.excess(load) for row in rows if row.station}
    for x, (force, bending) in true.items():
        for by_weight, by_moment in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            right = by_weight * force + by_moment * bending
            # A row may be left out only if no load could break it.
            assert excess.get((x, by_weight, by_moment), min(right, 0)) == pytest.approx(right, abs=1.5)


def test_limits_that_no_load_could_reach_make_no_rows():
    sailing = voyage(booking("T", "truck", count=2))
    rows = linear_limits(pose(barge(strength=girder(sagging=200)), sailing))
    assert [(row.station, row.aft_moment) for row in rows if row.station] == [(25, -1)]


def test_ballast_at_the_ends_takes_out_a_sag():
    # A tonne at either end hogs her by 25 / 2 - 50 / 8 = 6.25 t m, so 16 t take out 100 t m.
    hull = barge(tank("aft", lcg=0), tank("fore", lcg=50), strength=girder(sagging=400))
    sailing, plan = trucks((100, 25, 5))
    assert {fault.code for fault in check(hull, sailing, plan)} == {"strength"}
    add_ballast(pose(hull, sailing), plan.legs)
    assert sum(plan.legs[0].ballast.values()) == pytest.approx(16, abs=0.1)
    assert check(hull, sailing, plan) == []


def test_cargo_aboard_that_overstresses_her_makes_the_plan_unsafe():
    sailing, _ = trucks((100, 25, 5), actuals={"loaded": [place("T0", 25)]})
    found = planned(barge(strength=girder(sagging=400)), sailing)
    assert (found.status, {violation.code for violation in found.violations}) == ("unsafe", {"strength"})
    assert "at x 25 she sags by 500 t m" in found.violations[0].detail


def test_a_pinned_unit_that_would_overstress_her_stays_ashore():
    sailing, _ = trucks((100, 25, 5), instructions={"pins": [place("T0", 25)]})
    found = planned(barge(strength=girder(sagging=400)), sailing)
    assert reasons(found) == {"T0": "stability"}
    assert "sagging moment at x 25" in found.left_behind[0].detail


def test_the_whole_model_spreads_a_load_that_would_bend_her():
    # On its grid, only a truck at each end and two amidships keep within these.
    hull = barge(strength=girder(hogging=100, sagging=150))
    found = planned(hull, voyage(booking("T", "truck", weight=50, count=4)), exact=True, threads=1)
    assert carried(found) == {"T": 4}


def test_stated_forces_must_be_the_true_ones():
    hull, (sailing, plan) = barge(strength=girder()), trucks((100, 25, 5))
    plan.legs[0].stability = assess(hull, sailing, plan).stability[0]
    assert check(hull, sailing, plan) == []
    plan.legs[0].stability.arrival.strength[1].moment = -450
    assert [fault.code for fault in check(hull, sailing, plan)] == ["figures"]


def test_rows_are_finite_for_a_load_beyond_the_hydrostatics():
    hull, (sailing, plan) = barge(strength=girder(1, 1, 1)), trucks((500, 25, 5), (500, 30, 5))
    problem = pose(hull, sailing)
    load = leg_totals(problem, plan.legs[0])
    assert all(math.isfinite(row.excess(load)) for row in linear_limits(problem, [load]))
    assert Hull(hull).strength(Hull(hull).states(sailing, 0)[0], load.mass(Hull(hull))) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"lightship": [{"aft": 0, "fore": 50, "weight": 700}]}, "adds up to 700 t"),
        ({"lightship": [{"aft": -25, "fore": 25, "weight": 900}]}, "centre at x 0.0"),
        ({"lightship": [{"aft": 50, "fore": 0, "weight": 900}]}, "x runs forward"),
        ({"buoyancy": girder()["buoyancy"][:5]}, "adds up to 375 t"),
        ({"buoyancy": [{"aft": 0, "fore": 50, "tonnes": [[3, 1500], [0, 0]]}]}, "rising draught"),
        ({"limits": girder()["limits"] * 2}, "repeated"),
        ({"limits": [girder()["limits"][0] | {"x": -10}]}, "run from 0 to 50"),
        ({"limits": [girder()["limits"][0] | {"sagging": -10}]}, "sagging"),
    ],
)
def test_tables_that_would_give_false_curves_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        barge(strength=girder() | change)


def test_the_search_spreads_a_load_that_would_sag_her():
    hull, sailing = barge(strength=girder(hogging=100, sagging=150)), voyage(booking("T", "truck", weight=50, count=4))
    found = planned(hull, sailing, 5000)
    assert carried(found) == {"T": 4}
    xs = [at.x for at in found.legs[0].placements]
    assert max(xs) - min(xs) > 25
