"""Rule 12. A car is 4.7 by 1.5 m, with its axle 1.175 m behind its centre and a turning radius of 3.76 m."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.domain.work import CallWork
from stowline.stowage.checker import replay
from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, plan_of, ramp, ship, voyage

LEAD = 1.175
WIDE = ship([deck(length=60, width=30)])


def drive(*steps, start=(2.35, 0, 0)):
    """Poses after each step: metres that the axle runs, and degrees that it turns meanwhile."""
    x, y, heading = start[0], start[1], math.radians(start[2])
    x, y, poses = x - LEAD * math.cos(heading), y - LEAD * math.sin(heading), [start]
    for run, degrees in steps:
        turn = math.radians(degrees)
        chord = run * np.sinc(turn / math.tau)
        x, y = x + chord * math.cos(heading + turn / 2), y + chord * math.sin(heading + turn / 2)
        heading += turn
        centre = x + LEAD * math.cos(heading), y + LEAD * math.sin(heading)
        poses.append((round(centre[0], 4), round(centre[1], 4), round(math.degrees(heading), 3)))
    return poses


def lane_change(radius=4, degrees=45, way=1):
    run = way * radius * math.radians(abs(degrees))
    return (run, degrees), (run, -degrees)


def stretch(poses, deck="main", ramp="stern"):
    return {"deck": deck, "ramp": ramp, "points": [pose[:2] for pose in poses], "poses": poses}


def place_after(poses, **fields):
    x, y, heading = poses[-1]
    facing = "fore" if abs(math.remainder(heading, 360)) <= 90 else "aft"
    return place("C", x, y, **{"heading": math.remainder(heading, 180), "facing": facing} | fields)


def move(at, *route):
    where = {name: at[name] for name in ("booking", "unit", "deck", "x", "y", "facing") if name in at}
    return where | {"ramp": "stern", "route": route, "metres": 0}


def discharge(*route, hull=WIDE, at=None, others=(), car=None, rules=None, panels=None):
    """The faults of driving car C off at B, past cars that stay."""
    at = at or place_after(route[-1]["poses"], deck=route[-1]["deck"])
    sailing = voyage(booking("C", **car or {}), booking("S", discharge="C", count=9), calls="ABC", rules=rules)
    plan = plan_of(leg(at, *others, panels=panels), leg(*others))
    work = [CallWork(call="B", discharge={"moves": [move(at, *route)]})]
    faults = replay(hull, sailing, plan, work, calls=["B"])
    return [fault.detail.removeprefix("Discharge at B: C#1 ") for fault in faults if fault.code == "order"]


@pytest.mark.parametrize(
    "poses",
    [
        drive(),
        drive((20, 0)),
        drive((3, 0), *lane_change(), (10, 0)),
        drive((-3, 0), *lane_change(way=-1), start=(2.35, 0, 180)),
        drive((10, 0), (4 * math.pi / 2, 90), (-4 * math.pi / 2, 90)),
        drive((20, 0), start=(2.84, 2.25, 0.4)),
    ],
)
def test_lines_and_arcs_ahead_or_astern_are_a_way(poses):
    assert discharge(stretch(poses)) == []


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        ([(2.35, 0, 0), (10, 0, 0), (10, 0.05, 0)], "slides 0.05 m sideways"),
        ([(2.35, 0, 0), (20, 1, 0)], "slides 1.00 m sideways"),
        (drive((3, 0), *lane_change(radius=3.6)), "turns on less than its radius of 3.76 m"),
        (drive((9, 0), (0, 20)), "turns on less than"),
        (drive(*[(9, 0), (-1, 0)] * 3), "changes between ahead and astern 5 times (the limit is 4)"),
        (drive((20, 0), start=(2.9, 0, 0)), "does not pass from the quay through ramp stern"),
        (drive((20, 0), start=(2.35, 2.3, 0)), "does not pass from the quay through ramp stern"),
        (drive((20, 0), start=(2.5, 0, 0.6)), "does not pass from the quay through ramp stern"),
        (drive((56, 0)), "meets the edge"),
    ],
)
def test_what_no_driver_can_do_is_a_fault(poses, words):
    (found,) = discharge(stretch(poses))
    assert words in found


def test_the_way_ends_at_the_place_and_faces_as_the_plan_says():
    way = stretch(drive((20, 0)))
    assert discharge(way, at=place("C", 22.38)) == ["has a route that does not end at its place."]
    assert discharge(way, at=place("C", 22.35, facing="aft")) == [
        "has a route that does not end facing as the plan says."
    ]


def test_the_limits_of_steering_are_the_units_and_the_voyages_own():
    tight, shunting = stretch(drive((3, 0), *lane_change(radius=2))), stretch(drive((9, 0), (-1, 0)))
    assert discharge(tight, car={"turning_radius": 2}) == []
    assert "slides" in discharge(stretch(drive((3, 0), (4, 20))), car={"axle": 2})[0]
    assert "1 times" in discharge(shunting, rules={"max_reversals": 0})[0]


def test_a_move_without_poses_slides_and_so_does_any_move_under_sliding():
    sideways, at = stretch([(2.35, 0, 0), (10, 0, 0), (10, 5, 0)]), place("C", 10, 5)
    assert discharge(sideways | {"poses": []}, at=at) == []
    assert discharge(sideways, rules={"driving": "sliding"}) == []


@pytest.mark.parametrize(("gap", "blocked"), [(-0.009, False), (-0.018, True)])
def test_a_body_may_graze_another_by_a_centimetre_only(gap, blocked):
    found = discharge(stretch(drive((30, 0))), others=[place("S", 15, 1.5 + gap)])
    assert found == ["is blocked by S#1 on deck main."] * blocked


@pytest.mark.parametrize(("beyond", "blocked"), [(0, False), (-0.03, True)])
def test_the_nose_swings_wide_of_both_ends_of_a_turn(beyond, blocked):
    """The axle turns about (11.175, 4), and the outer corner of the nose is 3.525 m ahead and 4.75 m out."""
    x = 11.175 + math.hypot(3.525, 4.75) + beyond
    hull = ship([deck(length=60, width=30, areas=[area("obstacle", x, 3, x + 1, 5)])])
    way = stretch(drive((10, 0), (4 * math.radians(160), 160)))
    assert len(discharge(way, hull=hull)) == blocked
    assert len(discharge(way, others=[place("S", x + 2.35, 4)])) == blocked


def test_the_driving_clearance_is_kept_beside_cargo_that_stays():
    way, beside = stretch(drive((30, 0))), [place("S", 15, 2)]
    assert discharge(way, others=beside, rules={"drive_clearance": 0.5}) == []
    assert "blocked by S#1" in discharge(way, others=beside, rules={"drive_clearance": 0.53})[0]


def test_units_that_share_a_way_are_each_judged_at_their_own_turn():
    deep, near = (drive((3, 0), *lane_change(), (run, 0)) for run in (20, 10))
    ways = {1: deep, 2: near}
    units = {unit: place_after(poses, unit=unit) for unit, poses in ways.items()}

    def load(*order):
        work = [CallWork(call="A", load={"moves": [move(units[unit], stretch(ways[unit])) for unit in order]})]
        plan = plan_of(leg(*units.values()))
        return [fault.detail for fault in replay(WIDE, voyage(booking("C", count=2)), plan, work, calls=["A"])]

    assert load(1, 2) == []
    assert load(2, 1) == ["Loading at A: C#1 is blocked by C#2 on deck main."]


def test_a_unit_aboard_that_has_no_turn_stays_in_the_way():
    poses = drive((30, 0))
    units = [place_after(poses), place("C", 15, unit=2)]
    sailing = voyage(booking("C", count=2), actuals={"legs": [leg(*units)]})
    work = {"moves": [move(units[0], stretch(poses))], "stuck": [{"booking": "C", "unit": 2}]}
    (fault,) = replay(WIDE, sailing, plan_of(leg(*units)), [CallWork(call="B", discharge=work)])
    assert "C#1 is blocked by C#2" in fault.detail


@pytest.mark.parametrize(
    ("poses", "others", "thing"),
    [
        (drive((52.3, 0)), [], None),
        (drive((52.4, 0)), [], "the deck's edge or an obstacle"),
        (drive((20, 0)), [place("S", 30.05)], None),
        (drive((20, 0)), [place("S", 30)], "S#1"),
        (drive(start=(2.35, 2, 180)), [], None),
        (drive((-4, 0), *lane_change(degrees=60, way=-1), (10, 0), start=(2.35, 0, 180)), [], "the deck's edge"),
    ],
)
def test_a_tug_needs_room_ahead_of_the_nose_and_may_stand_on_a_ramp(poses, others, thing):
    found = discharge(stretch(poses), others=others, car={"tug_room": 3})
    assert len(found) == bool(thing)
    assert not thing or f"needs 3 m ahead of its nose for a tug, and {thing}" in found[0]


def test_a_unit_leaves_a_ramp_the_way_round_that_it_entered():
    approach, panels = stretch(drive((0.3, 0))), {"P1": 2.0}
    for start, found in (((12.35, 0, 0), []), ((12.35, 0, 180), ["turns round on ramp up."])):
        assert discharge(approach, stretch([start], "upper", "up"), hull=hoistable_ship(), panels=panels) == found
    past = stretch(drive((1, 0))), stretch([(12.35, 0, 0)], "upper", "up")
    assert "from deck main through ramp up" in discharge(*past, hull=hoistable_ship(), panels=panels)[0]


def test_a_ramp_works_both_ways_within_its_limits():
    def down(**limits):
        lower = deck("lower", elevation=0.5, clear_height=2)
        hull = ship([deck(), lower], [ramp(), ramp("up", end("main", 10, 0, "aft"), end("lower", 20), **limits)])
        return discharge(stretch(drive((5.3, 0))), stretch([(22.35, 0, 0)], "lower", "up"), hull=hull)

    assert down() == []
    assert down(max_weight=1) == ["is too heavy for ramp up."]
    assert down(clear_height=1.55) == ["is too wide or high for ramp up."]


def test_heights_and_panels_count_along_the_way():
    way, hull = stretch(drive((24, 0))), hoistable_ship(levels=(1.55, 2.0))
    assert discharge(way, hull=hull, panels={"P1": 2.0}) == []
    assert "too low" in discharge(way, hull=hull, panels={"P1": 1.55})[0]
    route = stretch(drive((0.3, 0))), stretch(drive((12, 0), start=(12.35, 0, 0)), "upper", "up")
    assert discharge(*route, hull=hull, panels={"P1": 2.0, "P2": 2.0}) == []
    assert "another level" in discharge(*route, hull=hull, panels={"P1": 1.55, "P2": 2.0})[0]


@pytest.mark.parametrize("names", [{"deck": "nowhere"}, {"ramp": "nowhere"}])
def test_a_route_through_what_the_ship_does_not_have_is_a_fault(names):
    poses = drive((20, 0))
    assert "does not pass" in discharge(stretch(poses) | names, at=place_after(poses))[0]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.floats(-8, 8), st.floats(-0.26, 0.26)), min_size=1, max_size=3),
    st.tuples(st.floats(-6, 6), st.floats(-5, 5), st.floats(-30, 30)),
)
def test_contact_agrees_with_bodies_drawn_every_few_millimetres(arcs, other):
    steps = [(run, math.degrees(run * curvature)) for run, curvature in arcs]
    fine = drive((30, 0), *[(run / 1000, turn / 1000) for run, turn in steps for _ in range(1000)])[1:]
    x, y, heading = fine[len(fine) // 2][0] + other[0], fine[len(fine) // 2][1] + other[1], other[2]

    def bodies(poses, less):
        x, y, turn = np.array(poses).T[:, :, None] * np.array([1, 1, math.pi / 180])[:, None, None]
        corners = np.array([1, 1, -1, -1]) * (2.35 - less) + 1j * np.array([1, -1, -1, 1]) * (0.75 - less)
        points = x + 1j * y + corners * np.exp(1j * turn)
        return shapely.polygons(np.stack([points.real, points.imag], axis=-1))

    way = [*fine, *drive((30, 0))]
    way += [(along, 0, 0) for along in range(3, 32)]
    parked = bodies([(x, y, heading)], 0)[0]
    hull = ship([deck(length=80, width=80)])
    found = discharge(stretch(drive((30, 0), *steps)), hull=hull, others=[place("S", x, y, heading=heading)])
    if found:
        assert found == ["is blocked by S#1 on deck main."]
        assert shapely.intersects(parked, bodies(way, 0)).any()
    else:
        assert not shapely.intersects(parked, bodies(way, 0.016)).any()


def test_a_deck_that_passed_is_judged_anew_when_its_turns_or_a_neighbour_change():
    far, near = (place("C", x, unit=unit) for unit, x in ((1, 22.35), (2, 12.35)))

    def loading(*turns, beside=3):
        staying = place("S", 6, beside)
        sailing = voyage(booking("C", count=2, load="B", discharge="C"), booking("S", discharge="C"), calls="ABC")
        work = [CallWork(call="B", load={"moves": [move(at, stretch(drive((at["x"] - 2.35, 0)))) for at in turns]})]
        faults = replay(WIDE, sailing, plan_of(leg(staying), leg(staying, far, near)), work, calls=["B"])
        return [fault.detail.removeprefix("Loading at B: ") for fault in faults]

    assert loading(far, near) == []
    assert loading(near, far) == ["C#1 is blocked by C#2 on deck main."]
    assert loading(far, near, beside=1) == [f"C#{unit} is blocked by S#1 on deck main." for unit in (1, 2)]
    assert loading(far, near) == []
