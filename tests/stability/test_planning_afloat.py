from pathlib import Path

import pytest

from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.api import plan
from stowline.stowage.checker import check
from stowline.stowage.results.manifest import manifest
from tests.builders import booking, place, voyage
from tests.stability.barge import TABLE, barge, tank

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
    assert (mended.status, mended.legs[0].stability.departure.heel) == ("optimal", pytest.approx(2, abs=0.01))
    assert mended.ballast_cost == 2 * mended.legs[0].ballast["starboard"] > 0
    unsafe = planned(barge(), trucks(1, actuals=aboard))
    assert (unsafe.status, {violation.code for violation in unsafe.violations}) == ("unsafe", {"heel"})


def test_the_planner_trims_the_ship_with_cargo_rather_than_pay_for_ballast():
    # 50 t of fuel aft make 1000 t m, which two trucks at the bow take out.
    calls = [{"id": "A", "port": "XXAAA", "departure": {"fuel": 50}}, "B"]
    found = planned(barge(tank("fore peak", lcg=48), stability={"max_trim": 0.1}), trucks(2, calls=calls))
    assert (found.revenue, found.legs[0].ballast, found.ballast_cost) == (800, {}, 0)


def test_the_documented_example_is_planned_whole_with_its_dangerous_goods():
    hull = read(Ship, DOCUMENTED / "freighter-tables.ship.json")
    sailing = read(Voyage, DOCUMENTED / "freighter-tables.voyage.json")
    found = planned(hull, sailing)
    assert found.status in ("optimal", "feasible")
    assert [row.on_deck for row in manifest(hull, sailing, found) if row.booking == "peroxide"] == [True, True]
