"""Each rule on a case that can be worked by hand. The plain deck takes 18 cars or 6 trucks."""

import pytest

from stowline import InputError, plan
from tests.builders import area, booking, deck, end, example, hoistable_ship, ramp, ship, voyage
from tests.planning.support import carried, places, planned, reasons

CARS = booking("cars", count=30)
TRUCKS = booking("trucks", "truck", count=9)


def test_a_deck_is_filled_to_the_last_slot():
    result = planned(ship(), voyage(CARS))
    assert (carried(result)["cars"], result.revenue, result.bound, result.status) == (18, 1800, 1800, "optimal")


def test_the_cargo_that_pays_most_for_its_floor_goes():
    assert carried(planned(ship(), voyage(CARS, TRUCKS))) == {"trucks": 6}


def test_contracted_cargo_goes_before_cargo_that_pays_more():
    cars = booking("cars", count=6, contracted=True, revenue=1)
    assert carried(planned(ship(), voyage(cars, TRUCKS))) == {"cars": 6, "trucks": 4}


def test_as_much_contracted_cargo_as_fits_goes_and_the_plan_is_incomplete():
    result = planned(ship(), voyage(TRUCKS | {"contracted": True}))
    assert (carried(result)["trucks"], result.status, reasons(result)) == (6, "incomplete", {"trucks": "no_space"})


def test_a_voyage_with_no_bookings_has_an_empty_optimal_plan():
    result = planned(hoistable_ship(), voyage(calls="ABC"))
    assert (result.status, [leg.placements for leg in result.legs]) == ("optimal", [[], []])


def test_a_unit_that_pays_nothing_goes_and_one_that_costs_money_stays():
    result = planned(ship(), voyage(booking("free", revenue=0), booking("dear", revenue=-5)))
    assert (carried(result), reasons(result)) == ({"free": 1}, {"dear": "not_worth_it"})


@pytest.mark.parametrize(
    ("vessel", "trucks"),
    [
        pytest.param(ship([deck(max_weight=65)]), 3, id="deck weight"),
        pytest.param(ship(max_cargo_weight=45), 2, id="cargo weight"),
        pytest.param(ship([deck(max_pressure=0.5)]), 0, id="pressure"),
        pytest.param(ship([deck(clear_height=4.05)]), 0, id="height"),
        pytest.param(ship(ramps=[ramp(clear_height=4)]), 0, id="a low ramp"),
        pytest.param(ship(ramps=[ramp(max_weight=19)]), 0, id="a weak ramp"),
        pytest.param(ship([deck(areas=[area("limit", 20, -3, 30, 3, clear_height=3)])]), 4, id="a low area"),
        pytest.param(ship([deck(areas=[area("limit", 10, -3, 12, 3, clear_height=3)])]), 2, id="a low way"),
        pytest.param(ship([deck(areas=[area("keep_clear", 10, -3, 20, 3)])]), 4, id="an area to keep clear"),
        pytest.param(ship([deck(areas=[area("obstacle", 10, -3, 20, 3)])]), 2, id="a bulkhead"),
        # Each truck's centre is 1 m above the empty ship's: 60 t make 0.0566 m of it, and 80 t make 0.074 m.
        pytest.param(ship(stability={"min_gm": 1.935}), 3, id="least GM"),
    ],
)
def test_a_limit_leaves_trucks_ashore(vessel, trucks):
    assert carried(planned(vessel, voyage(TRUCKS)))["trucks"] == trucks


def test_a_ship_is_not_loaded_too_stiff():
    # The greatest GM is 2.012 m. Each truck's centre is 0.5 m under the empty ship's, and adds about 0.01 m.
    vessel = ship(stability={"roll_radius": 8.485})
    assert carried(planned(vessel, voyage(TRUCKS | {"vcg": 0.5})))["trucks"] == 1


def test_roll_and_trim_are_balanced():
    vessel = ship(stability={"max_roll_moment": 1, "max_trim_moment": 1})
    result = planned(vessel, voyage(booking("trucks", "truck", count=2)))
    assert carried(result)["trucks"] == 2


@pytest.mark.parametrize("barred", [(-3, 0), (0, 3)], ids=["cargo to port", "cargo to starboard"])
def test_the_roll_moment_binds_to_either_side(barred):
    # Each truck stands 1.5 m off the centre line, and adds 30 t m.
    vessel = ship([deck(areas=[area("keep_clear", 0, barred[0], 30, barred[1])])], stability={"max_roll_moment": 75})
    assert carried(planned(vessel, voyage(TRUCKS), 300))["trucks"] == 2


@pytest.mark.parametrize(("clearance", "cars"), [(0.1, 30), (0.2, 18)])
def test_a_unit_under_a_panel_needs_the_overhead_clearance(clearance, cars):
    sailing = voyage(CARS, rules={"overhead_clearance": clearance})
    assert carried(planned(hoistable_ship(levels=(1.65,)), sailing))["cars"] == cars


@pytest.mark.parametrize(("clearance", "trucks"), [(0.3, 6), (0.8, 5)])
def test_a_truck_is_not_parked_where_it_must_pass_too_close_to_one_that_stays(clearance, trucks):
    # Bodies that stand abreast are 0.5 m apart, and three that stay cannot fill whole rows of two.
    through = booking("through", "truck", "A", "C", count=3, contracted=True)
    sailing = voyage(through, TRUCKS, calls="ABC", rules={"drive_clearance": clearance})
    assert carried(planned(ship(), sailing, 300)).total() == trucks


def test_an_empty_ship_that_breaks_a_limit_is_unsafe():
    result = planned(ship(stability={"min_gm": 2.5}), voyage(CARS))
    assert (result.status, {violation.code for violation in result.violations}) == ("unsafe", {"gm"})


def test_cargo_that_mends_the_empty_ship_makes_it_safe():
    result = planned(ship(stability={"min_gm": 2.03}), voyage(TRUCKS | {"vcg": 0.5}))
    assert (result.status, carried(result)["trucks"]) == ("optimal", 6)


def test_panels_are_lowered_for_cars_and_stowed_for_trucks():
    result = planned(hoistable_ship(), voyage(CARS, TRUCKS | {"load": "B", "discharge": "C"}, calls="ABC"))
    assert carried(result) == {"cars": 30, "trucks": 6}
    assert [leg.panels for leg in result.legs] == [{"P1": 2.0, "P2": 2.0}, {"P1": None, "P2": None}]


def test_continuing_cargo_stands_deepest_and_keeps_its_place():
    through, short = booking("through", "truck", "A", "C", count=2), booking("short", "truck")
    result = planned(ship([deck(width=3)], [ramp(width=3)]), voyage(through, short, calls="ABC"))
    assert sorted(x for _, x, _ in places(result, 1).values()) == [15, 25]
    assert places(result, 1).items() <= places(result, 0).items()


def test_crossing_trades_do_not_share_a_dead_end_lane():
    first, second = booking("first", "truck", "A", "C", revenue=500), booking("second", "truck", "B", "D")
    lane = ship([deck(width=3)], [ramp(width=3)])
    assert carried(planned(lane, voyage(first, second, calls="ABCD"))) == {"first": 1}
    assert carried(planned(ship(), voyage(first, second, calls="ABCD"))) == {"first": 1, "second": 1}


def test_a_call_uses_only_its_own_quay_ramps():
    split = deck(areas=[area("obstacle", 10, -3, 20, 3)])
    vessel = ship([split], [ramp(), ramp("bow", end(x=30, facing="aft"))])
    calls = ["A", {"id": "B", "port": "XXBBB", "ramps": ["bow"]}]
    assert carried(planned(vessel, voyage(TRUCKS)))["trucks"] == 4
    assert {x for _, x, _ in places(planned(vessel, voyage(TRUCKS, calls=calls))).values()} == {25}


def test_cargo_crosses_between_two_decks_that_each_have_a_quay_ramp():
    ramps = [ramp(), ramp("high", end("upper")), ramp("inner", end("upper", 30, facing="aft"), end(x=30, facing="aft"))]
    calls = [{"id": "A", "port": "XXAAA", "ramps": ["stern"]}, {"id": "B", "port": "XXBBB", "ramps": ["high"]}]
    result = planned(ship([deck(), deck("upper", elevation=9)], ramps), voyage(CARS | {"count": 36}, calls=calls))
    assert carried(result)["cars"] == 36


def test_walkways_go_where_they_cost_least():
    vessel, rules = ship([deck(length=31.2)]), {"fire": {"walkway_every": 14}}
    assert carried(planned(vessel, voyage(TRUCKS, rules=rules)))["trucks"] == 6
    assert carried(planned(vessel, voyage(TRUCKS, rules=rules), walkway_spacing="fixed"))["trucks"] == 4


def test_low_cargo_makes_up_the_average_headroom():
    result = planned(ship(), voyage(CARS, TRUCKS, rules={"fire": {"min_average_headroom": 2.5}}))
    assert carried(result) == {"cars": 6, "trucks": 4}


def test_high_risk_cargo_lies_inside_one_designated_area():
    sockets = [area("designated", x, -3, x + 7, 3, **{"for": ["electric"]}) for x in (0, 7)]
    sailing = voyage(CARS | {"tags": ["electric"], "count": 9}, rules={"fire": {"designated": ["electric"]}})
    assert carried(planned(ship([deck(areas=sockets)]), sailing))["cars"] == 6


def test_units_stand_on_painted_lanes():
    result = planned(ship([deck(lanes=[{"y": -1.5, "width": 3}, {"y": 1.5, "width": 3}])]), voyage(CARS))
    assert (carried(result)["cars"], {y for _, _, y in places(result).values()}) == (12, {-1.5, 1.5})


def test_references_are_carried_into_the_plan():
    result = planned(ship(), voyage(booking(count=2, references=["ΨΩΔ-1", "=2+2"])))
    assert {p.unit: p.reference for p in result.legs[0].placements} == {1: "ΨΩΔ-1", 2: "=2+2"}


def test_the_same_seed_and_work_give_the_same_plan():
    vessel, sailing = example("ropax-2leg-fire")
    first, again, other = (plan(vessel, sailing, work_limit=2000, seed=seed) for seed in (1, 1, 2))
    assert first.legs == again.legs != other.legs


def test_a_lightly_booked_voyage_is_all_loaded_and_the_search_stops_by_itself():
    result = planned(*example("ropax-3leg-light"), work_limit=None, time_limit=3600)
    assert (result.status, result.left_behind, result.gap) == ("optimal", [], 0)


def test_a_watcher_gets_a_checked_first_plan_and_can_stop_the_search():
    vessel, sailing = example("ropax-1leg")
    seen = []
    result = planned(vessel, sailing, None, time_limit=3600, on_plan=seen.append, should_stop=lambda: bool(seen))
    assert result.revenue >= seen[0].revenue > 0


@pytest.mark.parametrize(
    "option", [{"time_limit": 0}, {"work_limit": -1}, {"move_price": float("nan")}, {"threads": 0}]
)
def test_a_senseless_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option)).replace("_", " ")):
        plan(ship(), voyage(), **option)


def test_no_walkway_is_needless():
    vessel, sailing = example("freighter-3leg-fire")
    fire = sailing.rules.fire
    walkways = plan(vessel, sailing, work_limit=1).legs[0].walkways
    for name in fire.decks:
        ends = [x for x, _ in vessel.deck(name).outline]
        xs = [min(ends) - fire.walkway_width, *(w.x for w in walkways if w.deck == name), max(ends)]
        assert min(fore - aft for aft, fore in zip(xs, xs[2:], strict=False)) > fire.walkway_every


def test_contracted_reefers_get_sockets_on_the_deck_of_the_through_cargo_when_those_below_run_out():
    vessel, _ = example("freighter-1leg")
    towed = {"length": 13.6, "height": 4.0, "weight": 25, "revenue": 600, "end_clearance": 0.25, "tug_room": 3}
    categories = [towed | {"id": "trailer", "width": 2.55}, towed | {"id": "reefer", "width": 2.6, "tags": ["reefer"]}]
    trades = (("A", "B", 98, 17), ("A", "C", 91, 9), ("B", "C", 91, 9))
    bookings = [
        booking(f"{name} {load}{to}", name, load, to, count=count, contracted=True)
        for load, to, *counts in trades
        for name, count in zip(("trailer", "reefer"), counts, strict=True)
    ]
    rules = {"fire": {"decks": [], "designated": ["reefer"]}}
    sailing = voyage(*bookings, calls="ABC", ship=vessel.id, categories=categories, rules=rules)
    assert planned(vessel, sailing, 300).left_behind == []
