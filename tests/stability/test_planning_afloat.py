import math
from pathlib import Path

import pytest

from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.api import plan
from stowline.stowage.checker import check
from stowline.stowage.results.manifest import manifest
from tests.builders import booking, deck, leg, place, plan_of, voyage
from tests.stability.barge import FUEL, TABLE, barge, tank

DOCUMENTED = Path(__file__).parents[2] / "docs" / "examples"


def planned(hull, sailing):
    found = plan(hull, sailing, work_limit=2000, threads=1)
    assert check(hull, sailing, found) == []
    return found


def trucks(count, **fields):
    return voyage(booking("T", "truck", weight=25, count=count), **fields)


def test_the_planner_loads_down_to_a_ports_draught_limit_and_no_further():
    # 2.07 m is 1035 t, which leaves 135 t for cargo.
    found = planned(barge(), trucks(10, calls=["A", {"id": "B", "port": "XXBBB", "max_draught": 2.07}]))
    assert len(found.legs[0].placements) == 5
    assert found.legs[0].stability.arrival.draught == pytest.approx(2.05)


def test_ballast_lets_the_ship_carry_what_her_gm_curve_would_forbid():
    # With a KM of 5 m at any draught, GM is 1.7 m with four trucks, 1.634 m with five and 1.571 m with six.
    # Six trucks and 36.21 t at 0.5 m make (2700 + 900 + 18.1) / 1086.21 = 3.331 m of VCG, and so a GM of 1.669 m.
    tender = {"hydrostatics": [row | {"km": 5} for row in TABLE], "gm_curve": [{"draught": 2, "min_gm": 1.669}]}
    assert len(planned(barge(**tender), trucks(6)).legs[0].placements) == 4
    found = planned(barge(tank("bottom"), **tender), trucks(6))
    assert (len(found.legs[0].placements), found.legs[0].ballast) == (6, {"bottom": pytest.approx(36.2, abs=0.1)})


def test_a_list_from_cargo_aboard_is_mended_with_ballast_and_is_unsafe_without():
    aboard = {"loaded": [place("T", 25, 3.5)], "units": [{"booking": "T", "unit": 1, "weight": 50}]}
    mended = planned(barge(tank("starboard", tcg=-4)), trucks(1, actuals=aboard))
    assert (mended.status, mended.legs[0].stability.departure.heel) == ("optimal", pytest.approx(0.5, abs=0.01))
    assert mended.ballast_cost == 2 * mended.legs[0].ballast["starboard"] > 0
    unsafe = planned(barge(), trucks(1, actuals=aboard))
    assert (unsafe.status, {violation.code for violation in unsafe.violations}) == ("unsafe", {"heel"})


def test_the_planner_trims_the_ship_with_cargo_rather_than_pay_for_ballast():
    # 50 t of fuel aft make 1000 t m, which two trucks at the bow take out.
    calls = [{"id": "A", "port": "XXAAA", "departure": {"fuel": 50}}, "B"]
    found = planned(barge(tank("fore peak", lcg=48), stability={"max_trim": 0.1}), trucks(2, calls=calls))
    assert (found.revenue, found.legs[0].ballast, found.ballast_cost) == (800, {}, 0)


def lopsided(**fields):
    """By herself she lists 2 degrees to port."""
    return barge(lightship={"weight": 900, "lcg": 25, "vcg": 3, "tcg": 0.09}, **fields)


@pytest.mark.parametrize("tanks", [[], [tank("starboard", tcg=-4)]])
def test_she_is_brought_upright_by_stowage_before_any_ballast(tanks):
    found = planned(lopsided(tanks=tanks), trucks(4))
    assert (found.revenue, found.legs[0].ballast, found.warnings) == (1600, {}, [])
    assert abs(found.legs[0].stability.departure.heel) <= 0.5


def test_no_unit_stays_ashore_for_the_target_and_missing_it_is_a_warning():
    lane = barge().decks[0].to_data() | {"lanes": [{"y": 2, "width": 3}]}
    found = planned(barge(decks=[lane], tanks=[]), voyage(booking("T", "truck", weight=25, revenue=1)))
    assert (found.status, found.revenue, [w.code for w in found.warnings]) == ("optimal", 1, ["target_heel"])
    assert "1.31 degrees to port" in found.warnings[0].detail


@pytest.mark.parametrize("low", [FUEL | {"lcg": 25, "free_surface_moment": 0}, tank("bottom", vcg=1)])
def test_a_ship_that_only_her_tanks_make_stable_is_safe(low):
    hull = barge(tanks=[low], lightship={"weight": 900, "lcg": 25, "vcg": 5.25}, stability={"max_heel": 10})
    calls = [{"id": "A", "port": "A", "departure": {"fuel": 0 if low.get("ballast") else 60}}, "B"]
    found = planned(hull, voyage(booking("C"), calls=calls))
    assert (found.status, found.revenue) == ("optimal", 100)
    assert found.legs[0].stability.gm >= 0.1495


def test_cargo_does_not_make_her_too_stiff_by_her_tables():
    # The roll period allows a GM of 2.1 m. She has 2 m empty, 2.05 m with one truck low down and 2.105 m with two.
    period = 2 * math.pi * 20 / math.sqrt(2.1 * 9.81)
    low = {"hydrostatics": [row | {"km": 5} for row in TABLE], "decks": [deck(length=50, width=10, elevation=0)]}
    hull = barge(tanks=[], stability={"min_roll_period": period, "km": 3.5}, **low)
    sailing = voyage(booking("T", "truck", weight=26, vcg=1, count=3))
    found = planned(hull, sailing)
    assert (len(found.legs[0].placements), found.solve.units_dropped) == (1, 0)
    assert "too stiff" in found.left_behind[0].detail
    two = plan_of(leg(place("T", 15), place("T", 35, unit=2)))
    assert {fault.code for fault in check(hull, sailing, two)} == {"gm"}


def test_the_planner_loads_less_for_a_river_port():
    # 2.07 m is 1035 t at sea and 1009.8 t in fresh water.
    river = {"id": "B", "port": "XXBBB", "max_draught": 2.07, "water_density": 1.0}
    assert len(planned(barge(), trucks(10, calls=["A", river])).legs[0].placements) == 4


def test_the_documented_example_is_planned_whole_with_its_dangerous_goods():
    hull = read(Ship, DOCUMENTED / "freighter-tables.ship.json")
    sailing = read(Voyage, DOCUMENTED / "freighter-tables.voyage.json")
    found = planned(hull, sailing)
    assert found.status in ("optimal", "feasible")
    assert [row.on_deck for row in manifest(hull, sailing, found) if row.booking == "peroxide"] == [True, True]
