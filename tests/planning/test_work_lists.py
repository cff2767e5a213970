from stowline import work_lists
from stowline.stowage.checker import replay
from tests.builders import (
    booking,
    deck,
    hoistable_ship,
    leg,
    place,
    plan_of,
    ramp,
    ship,
    voyage,
)
from tests.planning.support import amended, carried, planned

LANE = ship([deck(width=3)], [ramp(width=3)])
TRUCKS = booking("trucks", "truck", count=3)


def test_the_deepest_unit_loads_first_and_leaves_last():
    sailing = voyage(TRUCKS)
    first, last = work_lists(LANE, sailing, planned(LANE, sailing))
    assert [move.x for move in first.load.moves] == [25, 15, 5]
    assert [(move.x, move.metres, move.ramp) for move in last.discharge.moves] == [(x, x, "stern") for x in (5, 15, 25)]


def test_a_route_names_each_deck_and_ramp_on_the_way():
    vessel, sailing = hoistable_ship(), voyage(booking())
    by_hand = plan_of(leg(place(x=25, deck="upper"), panels={"P1": 2.0, "P2": 2.0}))
    (move,) = work_lists(vessel, sailing, by_hand)[0].load.moves
    assert [(stretch.deck, stretch.ramp) for stretch in move.route] == [("main", "stern"), ("upper", "up")]
    assert move.route[-1].points[-1] == (25, 0)


def test_a_panel_is_lowered_only_after_tall_cargo_has_passed_under_it():
    vessel = hoistable_ship(levels=(2.0,))
    sailing = voyage(booking("truck", "truck"), booking("car"))
    by_hand = plan_of(leg(place("truck", 25), place("car", 15, deck="upper"), panels={"P1": 2.0}))
    first, last = work = work_lists(vessel, sailing, by_hand)
    assert [move.booking for move in first.load.moves] == ["truck", "car"]
    assert [(move.panel, move.level, move.before) for move in first.load.panel_moves] == [("P1", 2.0, 1)]
    assert [(move.panel, move.level, move.before) for move in last.discharge.panel_moves] == [("P1", None, 1)]
    assert replay(vessel, sailing, by_hand, work) == []


def test_two_units_that_block_each_other_at_a_narrow_ramp_are_not_both_planned():
    vessel, sailing = ship([deck(length=10)], [ramp(width=2.6)]), voyage(TRUCKS)
    abreast = plan_of(leg(place("trucks", 5, -1.5), place("trucks", 5, 1.5, unit=2)))
    assert len(work_lists(vessel, sailing, abreast)[0].load.stuck) == 1
    assert carried(planned(vessel, sailing))["trucks"] == 1


def test_the_lists_start_at_the_call_that_the_ship_has_reached():
    sailing = voyage(booking("off"), booking("on", load="B", discharge="C"), calls="ABC")
    result = planned(LANE, sailing)
    arrived = amended(sailing, actuals={"legs": [result.legs[0].to_data()], "arrived": True})
    here, _ = work_lists(LANE, arrived, result)
    assert (here.call, here.discharge.moves[0].booking, here.load.moves[0].booking) == ("B", "off", "on")


def test_a_unit_that_the_crew_shut_in_is_dug_out_and_the_rest_are_put_back():
    vessel = ship([deck(width=2)], [ramp(width=2)])
    sailed = leg(place("due", 27.5), place("stays", 22.5))
    sailing = voyage(booking("due"), booking("stays", discharge="C"), calls="ABC", actuals={"legs": [sailed]})
    at_b = work_lists(vessel, sailing, planned(vessel, sailing))[0]
    assert [move.booking for move in at_b.discharge.moves] == ["stays", "due"]
    assert [(move.booking, move.x) for move in at_b.load.moves] == [("stays", 22.5)]
