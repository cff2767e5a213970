"""Tables as real booklets print them, and as people type them in."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.board.pasted_tables import read_table
from stowline.board.ship_faults import ship_faults
from stowline.domain.base import InputError
from stowline.stowage.checker import assess, mistyped_rows
from tests.builders import booking, example, leg, place, plan_of, voyage
from tests.stability.barge import MCT, TABLE, barge, girder


def box(draughts):
    return [TABLE[0] | {"displacement": 500 * t, "draught": t, "km": round(t / 2 + 100 / 12 / t, 2)} for t in draughts]


def changed(table, row, **figures):
    return [each | figures if n == row else each for n, each in enumerate(table)]


def test_a_mistyped_row_is_a_warning_in_the_plan_and_in_the_editor():
    hull = barge(hydrostatics=changed(TABLE, 2, km=6.17))
    [warning] = [w for w in assess(hull, voyage(), plan_of(leg())).warnings if w.code == "hydrostatics"]
    assert (warning.leg, warning.value, warning.limit) == (1, 6.17, pytest.approx(5.17, abs=0.02))
    assert "KM as 6.17 at a draught of 2 m (row 3)" in warning.detail
    assert [fault.place for fault in ship_faults(hull)] == [["hydrostatics", 2, "km"]]


@settings(max_examples=40)
@given(st.integers(0, 6), st.sampled_from(["km", "mct", "lcb", "lcf"]), st.sampled_from([0.7, 0.85, 1.15, 1.4]))
def test_a_slip_in_any_row_of_a_ships_table_is_found_and_no_other_row_is_blamed(row, column, factor):
    ship = FREIGHTER.model_copy()
    ship.hydrostatics = [each.model_copy() for each in ship.hydrostatics]
    setattr(ship.hydrostatics[row], column, factor * getattr(ship.hydrostatics[row], column))
    is_slight_at_an_end = row in (0, 6) and 0.8 < factor < 1.2
    assert [odd[:2] for odd in mistyped_rows(ship)] in [[(row, column)], *[[]] * is_slight_at_an_end]


FREIGHTER = example("freighter-1leg")[0]


def test_two_slips_are_both_found():
    table = changed(changed(box([1.5 + n / 10 for n in range(16)]), 4, displacement=990), 9, lcb=22)
    assert [odd[:2] for odd in mistyped_rows(barge(hydrostatics=table))] == [(4, "displacement"), (9, "lcb")]


@given(st.lists(st.integers(1, 24), min_size=2, max_size=9, unique=True), st.floats(0, 6))
@settings(max_examples=40)
def test_a_true_table_has_no_warning_however_coarse_even_where_a_transom_enters_the_water(quarters, transom):
    table = box([n / 4 for n in sorted(quarters)])
    wet = [max(row["draught"] - transom, 0) for row in table]
    table = [row | {"mct": MCT * (1 + 0.02 * d), "lcf": 25 - 0.15 * d} for row, d in zip(table, wet, strict=True)]
    assert mistyped_rows(barge(hydrostatics=table)) == []


def test_a_table_may_start_at_the_keel_but_km_is_in_metres():
    keel = TABLE[0] | {"displacement": 4, "draught": 0, "km": 1282}
    hull = barge(hydrostatics=[keel, *box([0.01, 0.02]), *TABLE], strength=girder())
    assert mistyped_rows(hull) == []
    with pytest.raises(InputError, match=r"km is 5166.67; the limit is 150"):
        barge(hydrostatics=changed(TABLE, 2, km=1000 * TABLE[2]["km"]))


def test_rounded_buoyancy_in_many_blocks_gives_the_same_curves():
    def moments(strength):
        found = assess(barge(strength=strength), voyage(booking("T", "truck", weight=60)), plan_of(leg(place("T", 20))))
        return [station.moment for station in found.stability[0].departure.strength]

    fine = girder(blocks=800)
    for block in fine["buoyancy"]:
        block["tonnes"] = [[-0.1, 0], [0, -0.01], [1, 0.62], [2, 1.25], [3, 1.88], [4, 2.5], [5, 2.49]]
    fine["lightship"] = [{"aft": b["aft"], "fore": b["fore"], "weight": 1.12} for b in fine["buoyancy"]]
    assert moments(fine) == pytest.approx(moments(girder()), abs=1)
    fine["buoyancy"][3]["tonnes"][4][1] = 0.18
    with pytest.raises(InputError, match=r"\[3, 0.18\] after \[2, 1.25\]"):
        barge(strength=fine)


def test_the_editor_takes_a_long_table_of_buoyancy_and_converts_it_to_her_water():
    rows = [f"{n / 10}\t{(n + 1) / 10}\t{t}\t{t * 1.025:.4f}" for n in range(600) for t in range(4)]
    pasted = read_table("buoyancy", "\n".join(["Aft\tFore\tDraught\tBuoyancy (sea water)", *rows]), None, "decks", 1.0)
    assert (len(pasted.rows), pasted.rows[-1]["tonnes"][-1]) == (600, [3, 3])
    assert "multiplied by 0.9756" in pasted.notes[0]
