import pytest

from stowline.domain.work import CallWork
from stowline.stowage.checker import replay
from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, plan_of, ramp, rectangle, ship, voyage

CARS = voyage(booking("deep"), booking("near"))
DEEP, NEAR = place("deep", 25), place("near", 10)


def move(at, *points, before=(), through="stern"):
    """Straight in from the stern, unless points are given."""
    start = (4.85 if at["booking"] == "T" else 2.35, at["y"])
    last = {"deck": at["deck"], "ramp": through, "points": points or [start, (at["x"], at["y"])]}
    place_only = {name: at[name] for name in ("booking", "unit", "deck", "x", "y")}
    return place_only | {"ramp": "stern", "route": [*before, last], "metres": 0}


def details(hull, sailing, legs, **calls):
    work = [CallWork(call=call, **lists) for call, lists in calls.items()]
    return [fault.detail for fault in replay(hull, sailing, plan_of(*legs), work)]


def there_and_back(hull, sailing, cargo, *moves, panels=None, load=None, discharge=None):
    lists = {
        "A": {"load": {"moves": moves} | (load or {})},
        "B": {"discharge": {"moves": moves[::-1]} | (discharge or {})},
    }
    return details(hull, sailing, [leg(*cargo, panels=panels)], **lists)


def test_the_deepest_unit_boards_first_and_leaves_last():
    assert there_and_back(ship(), CARS, [DEEP, NEAR], move(DEEP), move(NEAR)) == []
    assert there_and_back(ship(), CARS, [DEEP, NEAR], move(NEAR), move(DEEP)) == [
        "Loading at A: deep#1 is blocked by near#1 on deck main.",
        "Discharge at B: deep#1 is blocked by near#1 on deck main.",
    ]


def test_a_route_may_pass_a_parked_unit_on_a_slant_but_not_cut_its_corner():
    def round_it(turn):
        return move(DEEP, (2.35, 2), (turn, 2), (25, 0))

    assert there_and_back(ship(), CARS, [DEEP, NEAR], move(NEAR), round_it(13)) == []
    assert "blocked by near#1" in there_and_back(ship(), CARS, [DEEP, NEAR], move(NEAR), round_it(10))[0]


@pytest.mark.parametrize(("discharge", "blocked"), [("B", False), ("C", True)])
def test_the_driving_clearance_is_kept_only_from_cargo_that_stays(discharge, blocked):
    sailing = voyage(booking("deep"), booking("near", discharge=discharge), calls="ABC", rules={"drive_clearance": 0.6})
    deep = place("deep", 25, 2)
    off = {"discharge": {"moves": [move(deep), *[move(NEAR)] * (not blocked)]}}
    last = {"discharge": {"moves": [move(NEAR)] * blocked}}
    found = details(
        ship(),
        sailing,
        [leg(deep, NEAR), leg(*[NEAR] * blocked)],
        A={"load": {"moves": [move(NEAR), move(deep)]}},
        B=off,
        C=last,
    )
    assert found == ["Discharge at B: deep#1 is blocked by near#1 on deck main."] * blocked


@pytest.mark.parametrize(
    ("hull", "route", "words"),
    [
        (ship(), [(2.35, 0), (10, 2.5), (25, 0)], "meets the edge"),
        (ship([deck(areas=[area("obstacle", 10, -1, 11, 0)])]), [], "an obstacle"),
        (ship([deck(areas=[area("limit", 10, -3, 11, 3, clear_height=1.5)])]), [], "too low"),
        (ship(), [(10, 0), (25, 0)], "does not pass from the quay"),
        (ship(ramps=[ramp(width=3)]), [(2.35, 1), (25, 0)], "does not pass from the quay"),
        (ship(), [(2.35, 0), (24, 0)], "does not end at its place"),
        (ship(ramps=[ramp(max_weight=1)]), [], "too heavy for ramp stern"),
    ],
)
def test_a_route_runs_from_a_ramp_to_the_place_and_touches_nothing(hull, route, words):
    found = there_and_back(hull, CARS, [DEEP], move(DEEP, *route))
    assert len(found) == 2
    assert words in found[0]


def test_a_closed_ramp_is_not_used():
    sailing = voyage(booking("deep"), instructions={"closed_ramps": ["stern"]})
    assert "not in service" in there_and_back(ship(), sailing, [DEEP], move(DEEP))[0]


def test_an_angled_unit_is_driven_to_any_point_of_its_slot():
    angled = place("deep", 25, heading=20)
    assert there_and_back(ship(), CARS, [angled], move(angled, (2.35, 0), (23.5, 0))) == []
    assert there_and_back(ship(), CARS, [angled], move(angled, (2.35, 0), (21, 0))) != []


def test_every_unit_that_must_move_is_listed_once():
    assert there_and_back(ship(), CARS, [DEEP, NEAR], move(DEEP))[0] == "Loading at A: near#1 is not listed."
    assert "listed twice" in there_and_back(ship(), CARS, [DEEP], move(DEEP), move(DEEP))[0]
    assert len(details(ship(), CARS, [leg(DEEP)])) == 2


def test_a_unit_with_no_turn_is_a_fault_unless_it_is_aboard_already():
    stuck = {"stuck": [{"booking": "deep", "unit": 1}]}
    assert "no turn" in there_and_back(ship(), CARS, [DEEP], load=stuck, discharge=stuck)[0]
    aboard = voyage(booking("deep"), actuals={"loaded": [DEEP]})
    assert there_and_back(ship(), aboard, [DEEP], discharge=stuck) == []


def test_a_hatch_cover_takes_cargo_only_after_the_deck_below_is_loaded():
    hatch = ramp(
        "hatch",
        end("lower", 10),
        end("main", 10, 2, "aft"),
        2,
        sweeps={"deck": "main", "outline": rectangle(10, 1, 20, 3)},
    )
    hull = ship([deck(), deck("lower", elevation=0.5, clear_height=2)], [ramp(), hatch])
    below, on_it = place("deep", 25, deck="lower"), place("near", 15, 2)
    approach = {"deck": "main", "ramp": "stern", "points": [(2.35, 2), (7.65, 2)]}
    down = move(below, (12.35, 0), (25, 0), before=[approach], through="hatch")
    assert there_and_back(hull, CARS, [below, on_it], down, move(on_it)) == []
    assert "near#1 stands where it sweeps" in there_and_back(hull, CARS, [below, on_it], move(on_it), down)[0]


@pytest.mark.parametrize(
    ("lowered", "stowed", "words"),
    [
        (1, 1, None),
        (0, 1, "Loading at A: T#1 meets"),
        (2, 1, "Loading at A: panel P1 moves while deep#1 stands on it"),
        (1, 0, "Discharge at B: panel P1 moves while deep#1 stands on it"),
        (1, 2, "Discharge at B: T#1 meets"),
    ],
)
def test_a_panel_is_lowered_after_tall_cargo_has_passed_and_before_it_is_loaded(lowered, stowed, words):
    truck, car = place("T", 25), place("deep", 15, deck="upper")
    approach = {"deck": "main", "ramp": "stern", "points": [(2.35, 0), (2.65, 0)]}
    moves = move(truck), move(car, (12.35, 0), (15, 0), before=[approach], through="up")
    lists = {
        "load": {"panel_moves": [{"panel": "P1", "level": 2.0, "before": lowered}]},
        "discharge": {"panel_moves": [{"panel": "P1", "before": stowed}]},
    }
    sailing = voyage(booking("T", "truck"), booking("deep"))
    found = there_and_back(hoistable_ship(), sailing, [truck, car], *moves, panels={"P1": 2.0}, **lists)
    assert found == [] if words is None else found[0].startswith(words)


def test_a_panel_is_not_lowered_onto_tall_cargo_and_ends_at_the_next_legs_level():
    truck, lowering = place("T", 25), {"panel_moves": [{"panel": "P2", "level": 2.0, "before": 1}]}
    assert there_and_back(hoistable_ship(), voyage(booking("T", "truck")), [truck], move(truck), load=lowering) == [
        "Loading at A: panel P2 moves while T#1 stands under it.",
        "Panel P2 is not at the next leg's level when loading ends.",
    ]
