import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from stowline.stowage.checker import assess, check
from tests.builders import area, booking, deck, end, leg, place, plan_of, ramp, ship, voyage
from tests.planning.support import carried, planned
from tests.stability.barge import TABLE, barge, girder, tank

ROW = [place("T", x, unit=n) for n, x in enumerate((5, 15, 25), 1)]


def weighed(*weights):
    return {"units": [{"booking": "T", "unit": n, "weight": weight} for n, weight in enumerate(weights, 1)]}


def trucks(count=3, **fields):
    return voyage(booking("T", "truck", count=count), **fields)


def test_only_units_that_were_not_weighed_can_turn_out_heavier():
    hull, plan = ship(max_cargo_weight=75), plan_of(leg(*ROW))
    [margin] = assess(hull, trucks(), plan).margins
    assert (margin.code, margin.used, margin.unweighed, margin.heavier_by) == ("cargo_weight", 80, 3, 25)
    [margin] = assess(hull, trucks(actuals=weighed(25, 20)), plan).margins
    assert (margin.unweighed, margin.heavier_by, margin.breaks) == (1, 50, "cargo_weight")
    [margin] = assess(hull, trucks(actuals=weighed(20, 20, 20)), plan).margins
    assert (margin.heavier_by, margin.detail[-28:]) == (None, "Every unit has been weighed.")


def test_the_margin_on_gm_is_as_worked_by_hand():
    # GM is 1.9 m at a VCG of 4.1 m: (4000 + 5 w) / (1000 + w) = 4.1 gives w = 111.1 t, and 60 t are booked.
    [margin] = assess(ship(stability={"min_gm": 1.9}), trucks(), plan_of(leg(*ROW))).margins
    assert (margin.code, margin.breaks, margin.heavier_by) == ("gm", "gm", 85.1)


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.floats(5, 40), st.floats(-1.5, 1.5)), min_size=4, max_size=4),
    st.sampled_from([{}, {"max_draught": 2.2}, {"strength": girder(sagging=250)}, {"max_cargo_weight": 150}]),
)
def test_nothing_breaks_within_the_margin_and_something_does_just_beyond(units, limits):
    hull = barge(**limits)
    plan = plan_of(leg(*(place(f"T{n}", 10 + 10 * n, y) for n, (_, y) in enumerate(units))))

    def heavier(per_cent):
        weights = [weight * (1 + per_cent / 100 * (n > 0)) for n, (weight, _) in enumerate(units)]
        booked = [booking(f"T{n}", "truck", weight=weight) for n, weight in enumerate(weights)]
        return voyage(*booked, actuals={"units": [{"booking": "T0", "unit": 1, "weight": weights[0]}]})

    found = assess(hull, heavier(0), plan)
    [margin] = found.margins
    assume(not found.faults and margin.heavier_by is not None)
    assert check(hull, heavier(margin.heavier_by - 0.01), plan) == []
    assert margin.breaks in {fault.code for fault in check(hull, heavier(margin.heavier_by + 0.5), plan)}
    if margin.heavier_by < 95:
        sailing = heavier(0)
        for more, codes in ((0, set()), (1, {"margin"})):
            sailing.rules.weight_margin = margin.heavier_by + more
            assert {fault.code for fault in check(hull, sailing, plan)} == codes


@pytest.mark.parametrize("limit", [{"max_cargo_weight": 100}, {"decks": [deck(max_weight=100)]}])
@pytest.mark.parametrize(("actuals", "taken"), [(None, 4), (weighed(20, 20, 20, 20, 20), 5)])
def test_the_planner_keeps_the_margin_on_units_that_were_not_weighed(limit, actuals, taken):
    found = planned(ship(**limit), trucks(5, rules={"weight_margin": 10}, actuals=actuals))
    assert carried(found) == {"T": taken}
    assert [left.reason for left in found.left_behind] == ["weight_limit"] * (5 - taken)


HATCH = {"kind": "limit", "aft": 1, "starboard": -3, "fore": 3, "port": 3}
CLEAR = area("keep_clear", 0, -3, 12, 3)


@pytest.mark.parametrize(
    ("limits", "code", "words"),
    [
        ({"decks": [deck(max_pressure=22 / 9.7 / 2.5)]}, "pressure", "pressure limit of deck main"),
        (
            {"decks": [deck(areas=[area("limit", 0, -3, 30, 3, max_axle_load=11)])]},
            "pressure",
            "axle load limit of area",
        ),
        ({"ramps": [ramp(max_weight=22)]}, "access", "weight limit of ramp stern"),
        ({"ramps": [ramp(max_axle_load=11)]}, "access", "axle load limit of ramp stern"),
        ({"decks": [deck(areas=[CLEAR, area(**HATCH, max_axle_load=11)])]}, "access", "axle load limit of area"),
    ],
)
def test_the_floor_under_a_unit_and_all_that_it_drives_over_count_in_the_margin(limits, code, words):
    # Each limit is 10% over what a truck of 20 t asks of it.
    hull = ship(**limits)
    found = planned(hull, trucks(1, rules={"weight_margin": 10}), 100)
    margin = found.legs[0].margin
    assert (margin.heavier_by, margin.breaks, margin.used) == (10, code, 90.9)
    assert words in margin.detail
    wider = trucks(1, rules={"weight_margin": 11})
    assert {fault.code for fault in check(hull, wider, found)} == {"margin"}
    [left] = planned(hull, wider, 100).left_behind
    assert left.reason in ("too_heavy", "no_access")
    assert carried(planned(hull, trucks(1, rules={"weight_margin": 11}, actuals=weighed(21.9)), 100)) == {"T": 1}


def test_the_margin_is_that_of_the_ramp_in_the_lists_and_the_rules_can_ask_for_a_stronger_one():
    bow = ramp("bow", to=end(x=30, facing="aft"), max_weight=40)
    hull = ship(decks=[deck(areas=[area("keep_clear", 10.5, -3, 30, 3)])], ramps=[ramp(max_weight=22), bow])
    for rules, heavier_by in (({}, 10), ({"weight_margin": 15}, 100)):
        assert planned(hull, trucks(1, rules=rules), 100).legs[0].margin.heavier_by == heavier_by


def test_a_unit_aboard_still_gets_off_by_a_ramp_that_leaves_too_little_margin():
    aboard = trucks(1, rules={"weight_margin": 11}, actuals={"loaded": [place("T", 25)]})
    found = planned(ship(ramps=[ramp(max_weight=22)]), aboard, 100)
    assert (found.status, [w.code for w in found.warnings], found.legs[0].margin.heavier_by) == (
        "optimal",
        ["margin"],
        10,
    )


def test_ballast_is_taken_for_the_margin_too():
    # 120 t at 6 m need (2700 + 720 - 3.331 x 1020) / (3.331 - 0.5) = 7.9 t at 0.5 m, and the 100 t booked need none.
    tender = {"hydrostatics": [row | {"km": 5} for row in TABLE], "gm_curve": [{"draught": 2, "min_gm": 1.669}]}
    found = planned(barge(tank("bottom"), **tender), trucks(5, rules={"weight_margin": 20}))
    assert (carried(found), found.legs[0].ballast) == ({"T": 5}, {"bottom": pytest.approx(7.9, abs=0.1)})


def test_cargo_aboard_that_leaves_too_little_margin_is_a_warning():
    found = planned(ship(max_cargo_weight=62), trucks(rules={"weight_margin": 10}, actuals={"loaded": ROW}))
    assert (found.status, [warning.code for warning in found.warnings]) == ("optimal", ["margin"])


@pytest.mark.parametrize(
    ("weights", "count", "warned"),
    [((24, 25, 23), 4, True), ((20, 21, 20), 4, False), ((30,), 4, False), ((24, 25, 23), 3, False)],
)
def test_weighed_units_well_over_their_declared_weights_cast_doubt_on_the_rest(weights, count, warned):
    plan = plan_of(leg(*(place("T", 5 + 10 * (n % 3), 1.5 - 3 * (n // 3), n + 1) for n in range(count))))
    found = assess(ship(), trucks(count, actuals=weighed(*weights)), plan).warnings
    assert ["20% over" in warning.detail for warning in found if warning.code == "declared_weights"] == [True] * warned
