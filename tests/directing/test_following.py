"""At a call that is not directed, a report keeps the last plan's routes where it can."""

from dataclasses import replace

import pytest

from stowline.stowage import api
from stowline.stowage.directing import crowding
from tests.builders import area, booking, deck, leg, place, plan_of, ramp, ship, voyage
from tests.directing.port import directed

WIDE = ship([deck(length=40, width=9)], [ramp(width=9)])
CARS = voyage(booking("cars", discharge="C", count=12), calls="ABC")


def first_move(quay):
    return quay.lists()[0].load.moves[0]


def test_a_unit_loaded_on_its_mark_only_leaves_the_list(port):
    quay = port(WIDE, CARS)
    before, digest, move = quay.lists(), quay.found.work.routes.digest, first_move(quay)
    quay.tell("unit.loaded", move.key, plan_version=1)
    assert (quay.method, quay.found.work.routes.digest, quay.offer) == ("marks", digest, None)
    assert (quay.lists()[0].load.moves, quay.lists()[1:]) == (before[0].load.moves[1:], before[1:])


def test_a_unit_parked_off_its_mark_gets_a_new_way_out_and_the_others_keep_theirs(port):
    quay = port(WIDE, CARS)
    before, move = quay.lists()[-1].discharge.moves, first_move(quay)
    quay.tell("unit.loaded", move.key, deck="main", x=move.x - 0.1, y=move.y + 0.1)
    changed = [new for old, new in zip(before, quay.lists()[-1].discharge.moves, strict=True) if old.route != new.route]
    assert quay.method == "marks"
    assert [(new.key, new.route[-1].points[-1]) for new in changed] == [(move.key, (move.x - 0.1, move.y + 0.1))]


def test_a_unit_far_off_its_mark_and_a_load_taken_back_go_to_the_search(port):
    quay = port(WIDE, CARS)
    move = first_move(quay)
    assert quay.tell("unit.loaded", move.key, deck="main", x=move.x - 2, y=move.y).method == "repair"
    assert quay.tell("unit.loaded", move.key, withdrawn=True).method == "repair"


def test_a_unit_that_shuts_in_another_units_mark_goes_to_the_search(port):
    quay = port(ship([deck(width=3)], [ramp(width=3)]), voyage(booking("trucks", "truck", count=3)))
    quay.tell("unit.loaded", quay.lists()[0].load.moves[1].key, plan_version=1)
    assert (quay.method, sorted(x for _, x, _ in quay.places().values())) == ("repair", [5, 15])


def test_a_unit_that_is_weighed_too_heavy_for_its_way_loses_its_mark(port):
    hatch, road = area("limit", 12, -3, 14, 3, max_axle_load=10), area("keep_clear", 0, -3, 15, 3)
    quay = port(ship([deck(areas=[hatch, road])]), voyage(booking("trucks", "truck", count=2)))
    assert list(quay.tell("unit.weighed", ("trucks", 1), weight=21).places()) == [("trucks", 2)]


@pytest.fixture
def slow_search(monkeypatch):
    monkeypatch.setattr(crowding, "DIRECTING", replace(crowding.DIRECTING, slow_search=0))


def crowd(quay):
    """The first unit parks 10 cm further aft than its clearance allows. Gives the unit whose slot it is in."""
    move = first_move(quay)
    (behind,) = (unit for unit, (_, x, y) in quay.places().items() if (x, y) == (move.x - 5, move.y))
    return behind, lambda: quay.tell(
        "unit.loaded", move.key, deck="main", x=move.x - 0.25, y=move.y, facing=move.facing
    )


LANE = ship([deck(length=20, width=2)], [ramp(width=2)])


@pytest.mark.parametrize("make", [voyage, directed])
def test_on_a_large_ship_a_crowded_mark_is_given_up_without_a_search(port, slow_search, make):
    quay = port(LANE, make(booking("cars", count=4)))
    (behind, park), before = crowd(quay), quay.places()
    assert (park().method, len(quay.places()), quay.found.may_improve) == (
        "assignment" if quay.offer else "marks",
        3,
        True,
    )
    move = first_move(quay)
    quay.tell("unit.loaded", move.key, deck="main", x=move.x, y=move.y, facing=move.facing)
    assert quay.method != "repair"
    assert before[behind] not in quay.places().values()


def test_a_contracted_unit_whose_mark_is_crowded_takes_the_cheapest_optional_one(port, slow_search):
    fares = {"first": 400, "firm": 300, "cheap": 100, "dear": 200}
    sailing = voyage(*(booking(name, revenue=fare, contracted=name == "firm") for name, fare in fares.items()))
    marks = dict(zip(fares, (17.5, 12.5, 7.5, 2.5), strict=True))
    quay = port(LANE, sailing)
    by_hand = plan_of(leg(*(place(name, x) for name, x in marks.items())))
    quay.found = api.solve(quay.ship, quay.state.voyage, api.Options(work_limit=50, previous=by_hand, repair_only=True))
    quay.found.plan.version = 1
    crowd(quay)[1]()
    assert (quay.method, {unit[0]: x for unit, (_, x, _) in quay.places().items()}) == (
        "marks",
        {"first": 17.25, "firm": 7.5, "dear": 2.5},
    )


def test_on_a_small_ship_the_search_answers_a_crowded_mark(port):
    assert crowd(port(LANE, voyage(booking("cars", count=4))))[1]().method == "repair"
