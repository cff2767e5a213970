"""The plan works round what the officer has laid down."""

from tests.builders import booking, deck, end, hoistable_ship, place, ramp, rectangle, ship, voyage
from tests.planning.support import carried, places, planned, reasons

CARS = booking("cars", count=30)


def test_a_pinned_unit_stands_at_its_place_whatever_it_pays():
    sailing = voyage(CARS, booking("pinned", revenue=1), instructions={"pins": [place("pinned", 12.5, 2)]})
    result = planned(ship(), sailing)
    assert (places(result)["pinned", 1], carried(result)["cars"]) == (("main", 12.5, 2), 17)


def test_a_pin_moves_a_planned_unit():
    before = planned(ship(), voyage(booking()))
    after = planned(ship(), voyage(booking(), instructions={"pins": [place(x=12.25, y=0.5)]}), previous=before)
    assert (places(after), len(after.changes.moved)) == ({("B1", 1): ("main", 12.25, 0.5)}, 1)


def test_a_pin_on_a_hoistable_deck_lowers_the_panels_that_lead_to_it():
    result = planned(hoistable_ship(), voyage(booking(), instructions={"pins": [place(x=25, deck="upper")]}))
    assert (places(result), result.legs[0].panels) == ({("B1", 1): ("upper", 25, 0)}, {"P1": 2.0, "P2": 2.0})


def test_a_unit_pinned_to_a_deck_goes_there():
    pins = [{"booking": "B1", "unit": 2, "deck": "upper"}]
    result = planned(hoistable_ship(), voyage(booking(count=2), instructions={"pins": pins}))
    assert places(result)["B1", 2][0] == "upper"


def test_a_closed_area_takes_no_cargo_and_shuts_off_what_is_behind_it_unless_drivable():
    closed = {"id": "repair", "deck": "main", "outline": rectangle(10, -3, 20, 3)}
    for drivable, cars in ((False, 6), (True, 12)):
        sailing = voyage(CARS, instructions={"closed_areas": [closed | {"drivable": drivable}]})
        assert carried(planned(ship(), sailing))["cars"] == cars


def test_a_closed_ramp_shuts_its_deck():
    vessel = ship([deck(), deck("top", elevation=9)], [ramp(), ramp("up", end("top"), end(x=30, facing="aft"))])
    result = planned(vessel, voyage(CARS, instructions={"closed_ramps": ["up"]}))
    assert {on for on, _, _ in places(result).values()} == {"main"}
    assert reasons(planned(vessel, voyage(CARS, instructions={"closed_ramps": ["stern"]}))) == {"cars": "no_access"}


def test_a_held_panel_keeps_its_level():
    trucks = booking("trucks", "truck", count=6)
    lowered = planned(hoistable_ship(), voyage(trucks, instructions={"held_panels": {"P2": 2.0}}))
    stowed = planned(hoistable_ship(), voyage(CARS, instructions={"held_panels": {"P2": None}}))
    assert (lowered.legs[0].panels["P2"], carried(lowered)["trucks"]) == (2.0, 4)
    assert (stowed.legs[0].panels["P2"], carried(stowed)["cars"]) == (None, 24)
