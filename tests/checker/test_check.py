import json

import pytest

from stowline.cli.main import main
from stowline.stowage.checker import assess, check
from tests.builders import booking, deck, leg, place, plan_of, ship, voyage
from tests.checker.verdicts import faults, named

SAILING = voyage(booking("B1", count=2), booking("T", "truck", contracted=True))
CARGO = leg(place("B1"), place("T", 20))
ONE_CAR_LEFT = [{"booking": "B1", "count": 1, "reason": "no_space"}]
TRUE = {"status": "feasible", "revenue": 500, "bound": 600, "left_behind": ONE_CAR_LEFT}


def codes(*args):
    return [fault.code for fault in check(*args)]


def test_a_planners_own_plan_needs_only_its_placements():
    assert codes(ship(), SAILING, plan_of(CARGO)) == []


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ({}, []),
        ({"revenue": 501}, ["revenue"]),
        ({"bound": 400}, ["bound"]),
        ({"status": "optimal"}, ["status"]),
        ({"status": "optimal", "bound": None}, ["status"]),
        ({"status": "optimal", "bound": 500}, []),
        ({"status": "incomplete"}, ["status"]),
        ({"status": "unsafe"}, ["status"]),
        ({"left_behind": []}, ["left_behind"]),
        ({"legs": [CARGO | {"stability": {"gm": 2.5}}]}, ["figures"]),
        ({"legs": [CARGO | {"from": "B", "to": "A"}]}, ["figures"]),
    ],
)
def test_what_a_plan_says_of_itself_must_be_true(claim, expected):
    assert codes(ship(), SAILING, plan_of(CARGO, **TRUE | claim)) == expected


def test_contracted_cargo_is_left_ashore_only_by_a_plan_that_says_so():
    left = [*ONE_CAR_LEFT, {"booking": "T", "count": 1, "reason": "no_space"}]
    short = leg(place("B1"))
    assert codes(ship(), SAILING, plan_of(short)) == ["contracted"]
    assert assess(ship(), SAILING, plan_of(short)).faults == []
    assert codes(ship(), SAILING, plan_of(short, status="incomplete", revenue=100, left_behind=left)) == []


def test_each_shift_costs_revenue():
    sailing = voyage(booking("B1", "car", "A", "C"), calls="ABC", rules={"access": "penalty", "shift_cost": 30})
    legs = leg(place()), leg(place(), shifted=[{"booking": "B1", "unit": 1}])
    assert codes(ship(), sailing, plan_of(*legs, revenue=70)) == []
    assert codes(ship(), sailing, plan_of(*legs, revenue=100)) == ["revenue"]


@pytest.mark.parametrize("status", [None, "feasible", "optimal", "incomplete", "unsafe"])
@pytest.mark.parametrize("declared", [[], [{"code": "deck_weight", "leg": 1}]])
def test_an_unsafe_plan_passes_only_if_it_says_so_and_says_why(status, declared):
    sailing = voyage(booking("T", "truck"), actuals={"loaded": [place("T", 20)]})
    plan = plan_of(leg(place("T", 20)), status=status, violations=declared, revenue=400, bound=400)
    assert (codes(ship([deck(max_weight=10)]), sailing, plan) == []) == bool(status == "unsafe" and declared)


def test_a_plan_cannot_excuse_its_own_breach_by_declaring_it():
    plan = plan_of(CARGO, **TRUE | {"status": "unsafe", "violations": [{"code": "deck_weight", "leg": 1}]})
    assert "deck_weight" in codes(ship([deck(max_weight=10)]), SAILING, plan)


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        ([], ("legs", None)),
        ([leg(), leg()], ("legs", None)),
        ([leg(place("ghost"))], ("booking", "ghost")),
        ([leg(place(deck="9"))], ("deck", "B1")),
        ([leg(place(), place(x=10))], ("booking", "B1")),
        ([leg(place(unit=3))], ("booking", "B1")),
        ([leg(place(unit=-(10**30)))], ("booking", "B1")),
    ],
)
def test_a_malformed_plan_gets_a_fault_and_no_crash(legs, expected):
    assert faults(ship(), SAILING, *legs) == [expected]
    assert expected in named(check(ship(), SAILING, plan_of(*legs)))


def test_a_unit_is_aboard_for_its_whole_passage_or_not_at_all():
    sailing = voyage(booking("B1", "car", "A", "C"), booking("gone", cancelled=True), calls="ABC")
    assert faults(ship(), sailing, leg(place()), leg()) == [("booking", "B1")]
    assert faults(ship(), sailing, leg(place("gone")), leg()) == [("booking", "gone")]


def test_a_heap_of_units_on_one_spot_gives_one_fault_each():
    heap = leg(*(place(x=15, unit=n + 1) for n in range(600)))
    assert faults(ship(), voyage(booking(count=600, weight=0.01)), heap) == [("overlap", "B1")] * 599


def test_a_ship_that_is_changed_between_checks_is_judged_as_she_now_is():
    hull = ship()
    assert codes(hull, SAILING, plan_of(CARGO)) == []
    hull.decks[0].outline = [(0, -3), (22, -3), (22, 3), (0, 3)]
    assert "outline" in codes(hull, SAILING, plan_of(CARGO))
    assert codes(ship(), SAILING, plan_of(CARGO)) == []


@pytest.fixture
def run_check(tmp_path, capsys):
    def run(plan, *flags):
        sailing = json.dumps(SAILING.to_data() | {"rules": {"driving": "sliding"}})
        files = {"ship": ship([deck(max_weight=21)]).to_json(), "voyage": sailing, "plan": json.dumps(plan)}
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return main(["check", *(str(tmp_path / name) for name in files), *flags]), *capsys.readouterr()

    return run


def test_the_command_exits_0_for_a_sound_plan_1_for_faults_and_2_for_bad_input(run_check):
    assert run_check({"legs": [leg(place("T", 20))]})[:2] == (
        0,
        "The plan is sound: 0 faults, 0 violations, 0 warnings.\n",
    )
    status, out, _ = run_check({"legs": [CARGO]})
    assert status == 1
    assert "fault deck_weight, leg 1: Deck main carries 21.5 t; the limit is 21 t. [B1#1, value 21.5, limit 21]" in out
    status, out, error = run_check({"legs": [leg(place(x="aft"))]})
    assert (status, out) == (2, "")
    assert "legs[0].placements[0].x: is 'aft'" in error


def test_the_command_gives_each_fault_as_json(run_check):
    status, out, _ = run_check({"legs": [CARGO]}, "--json")
    report = json.loads(out)
    assert (status, report["valid"], report["violations"], report["warnings"]) == (1, False, [], [])
    expected = {"code": "deck_weight", "leg": 1, "booking": "B1", "unit": 1, "value": 21.5, "limit": 21}
    assert expected.items() <= report["faults"][0].items()


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"height": 4.95}, "height"),
        ({"weight": 80}, "pressure"),
        ({"side_clearance": 1.9}, "outline"),
        ({"tags": []}, "area"),
    ],
)
def test_a_deck_that_was_sound_is_judged_again_when_its_cargo_changes_in_place(change, code):
    kept = {"id": "plugs", "kind": "designated", "for": ["reefer"], "exclusive": True}
    hull, plan = ship([deck(areas=[kept | {"outline": deck()["outline"]}])]), plan_of(leg(place("T", 20)))
    assert codes(hull, voyage(booking("T", "truck", tags=["reefer"])), plan) == []
    for _ in range(2):
        assert code in codes(hull, voyage(booking("T", "truck", **{"tags": ["reefer"]} | change)), plan)


@pytest.mark.parametrize(
    ("first", "second", "warned"),
    [
        ("AB 123", {"references": ["x1", "ab-123"], "count": 2}, True),
        ("NKB 4471", {"references": ["ΝΚΒ 4471"], "load": "B", "discharge": "C"}, True),  # noqa: RUF001
        ("AB 123", {"references": ["AB 123"], "load": "C", "discharge": "D"}, False),
        ("AB 123", {"references": ["AB 123"], "cancelled": True}, False),
        ("AB 123", {"references": ["x1", "AB 123"]}, False),
        ("TBA", {"references": ["TBA"]}, False),
    ],
)
def test_one_reference_under_two_live_bookings_that_share_a_leg_is_a_warning(first, second, warned):
    sailing = voyage(booking("B1", discharge="C", references=[first]), booking("B2") | second, calls="ABCD")
    warnings = assess(ship(), sailing, plan_of(leg(), leg(), leg())).warnings
    assert named(warnings) == [("reference", "B2")] * warned
