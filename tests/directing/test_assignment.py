"""Units are given to marks as they arrive, within every rule."""

import time

import numpy as np
import pytest

from stowline.stowage.linear import Programme
from stowline.stowage.milp import assignment
from tests.builders import TRUCK, area, booking, deck, ramp, ship
from tests.directing.port import directed

LANE = ship([deck(width=3)], [ramp(width=3)])
"""Three trucks, one behind another."""
DEEPEST = ("main", 25, 0)


def trucks(*fields, **voyage):
    return directed(
        *(booking(f"T{n}", "truck", **{"contracted": True} | own) for n, own in enumerate(fields)), gate=True, **voyage
    )


def last_of(quay):
    return min(quay.places().items(), key=lambda item: item[1][1])[0]


def test_the_unit_that_comes_first_takes_the_deepest_mark_without_a_search(port):
    quay = port(LANE, trucks({}, {}, {}))
    assert (quay.offer.moves, quay.offer.waiting.code, quay.offer.on_the_road) == ([], "units", 3)
    first, marks = last_of(quay), set(quay.places().values())
    report = quay.gate(first).found.plan.solve
    assert [(job.key, job.x) for job in quay.offer.moves] == [(first, 25)]
    assert (report.method, report.starts_accepted, report.starts_rejected) == ("assignment", 1, 0)
    assert set(quay.places().values()) == marks


def test_a_unit_that_is_started_keeps_its_mark_whatever_comes_later(port):
    quay = port(LANE, trucks({"contracted": False}, {}, {}, {"contracted": False, "revenue": 9000})).gate(("T0", 1))
    (job,) = quay.offer.moves
    quay.start(job).gate(("T3", 1), ("T1", 1), ("T2", 1))
    assert (quay.places()["T0", 1], ("T3", 1) in quay.places()) == (DEEPEST, False)


def test_a_shorter_unit_takes_a_longer_ones_mark_and_routes(port):
    quay = port(LANE, trucks({}, {}, {}, {"length": 7.7, "axle": 1.5, "contracted": False}))
    (job,) = quay.tell("unit.missed", ("T0", 1)).gate(("T3", 1)).offer.moves
    assert (quay.method, job.key) == ("assignment", ("T3", 1))
    assert [x for x, _ in job.route[0].points] == [3.85, 25]


@pytest.mark.parametrize(
    ("vessel", "unfit", "rules"),
    [
        (
            ship([deck(width=3, areas=[area("limit", 20.5, -1.5, 30, 1.5, max_pressure=1)])], [ramp(width=3)]),
            {"weight": 30},
            {},
        ),
        (
            ship([deck(width=3, areas=[area("limit", 20.5, -1.5, 30, 1.5, clear_height=4.2)])], [ramp(width=3)]),
            {"height": 4.5},
            {},
        ),
        (
            ship([deck(width=3, areas=[area("designated", 0, -1.5, 10, 1.5, **{"for": ["reefer"]})])], [ramp(width=3)]),
            {"tags": ["reefer"]},
            {"fire": {"designated": ["reefer"]}},
        ),
        (LANE, {"dangerous_goods": [{"class": "3"}]}, {}),
    ],
    ids=["pressure", "height", "designated area", "dangerous goods"],
)
def test_a_unit_is_not_given_a_mark_where_it_would_break_a_rule(port, vessel, unfit, rules):
    quay = port(vessel, trucks(unfit, {}, {}, rules=rules))
    before = quay.places()["T0", 1]
    quay.gate(("T0", 1))
    assert bool(quay.offer.moves) == (before == DEEPEST)
    assert (quay.places()["T0", 1] == DEEPEST) == (before == DEEPEST)
    assert not quay.found.plan.solve.fell_back


def test_a_unit_for_a_nearer_port_is_not_put_behind_cargo_that_stays(port):
    quay = port(LANE, trucks({"discharge": "C"}, {}, {}, calls="ABC")).gate(("T1", 1), ("T2", 1))
    assert (quay.offer.moves, [unit.key for unit in quay.offer.waiting.units]) == ([], [("T0", 1)])


def test_a_pinned_unit_keeps_its_place_though_it_is_late(port):
    pin = {"booking": "T0", "unit": 1, "deck": "main", "x": 25, "y": 0}
    quay = port(LANE, trucks({}, {}, {}, instructions={"pins": [pin]})).gate(("T1", 1))
    assert (quay.offer.moves, quay.places()["T0", 1]) == ([], DEEPEST)


def test_an_exchange_that_would_break_the_trim_is_not_made(port):
    """With 30 t at x = 25 the trim moment is at least 300 - 100, and the limit is 150."""
    vessel = ship([deck(width=3)], [ramp(width=3)], {"max_trim_moment": 150})
    quay = port(vessel, trucks({"weight": 30}, {"weight": 10}, {"weight": 10})).gate(("T0", 1))
    assert (quay.offer.moves, quay.method, quay.found.plan.solve.fell_back) == ([], "assignment", None)


def test_weights_from_the_gate_are_balanced(port):
    quay = port(ship(stability={"max_roll_moment": 100}), trucks(*[{}] * 6))
    port_side = [unit for unit, (_, _, y) in quay.places().items() if y > 0]
    for unit in port_side[:2]:
        quay.tell("unit.gated", unit, weight=35, solve=False)
    assert quay.solve().found.plan.legs[0].stability.roll_moment == 0
    assert quay.method == "assignment"


def test_standby_takes_a_no_shows_mark_only_once_the_gate_has_closed(port):
    quay = port(LANE, trucks({}, {}, {}, {"contracted": False})).gate(("T0", 1), ("T1", 1), ("T3", 1))
    assert len(quay.work_all()) == 2
    assert [unit.key for unit in quay.offer.waiting.units] == [("T2", 1)]
    assert [job.key for job in quay.tell("gate.closed").work_all()] == [("T3", 1)]
    assert [(left.booking, left.reason) for left in quay.found.plan.left_behind] == [("T2", "not_loaded")]


def test_standby_in_the_yard_gets_a_mark_in_its_turn_whenever_it_came(port):
    standby = [{"contracted": False, "queued": f"2027-03-01T0{hour}:00:00Z"} for hour in (9, 7, 8)]
    quay = port(LANE, trucks({}, {}, *standby)).gate(("T0", 1), ("T1", 1), ("T2", 1))
    for unit in ("T4", "T3"):
        assert {booking for booking, _ in quay.gate((unit, 1)).places()} == {"T0", "T1", unit}


def test_an_optional_unit_on_the_road_yields_its_mark_to_one_in_the_yard(port):
    optional = {"contracted": False}
    quay = port(LANE, trucks(optional, optional, optional, optional | {"revenue": 50})).gate(("T3", 1))
    assert [(job.key, job.x) for job in quay.offer.moves] == [(("T3", 1), 25)]


@pytest.mark.parametrize(("fare", "offered"), [(100, [("T0", 1)]), (900, [])])
def test_optional_units_of_another_size_hold_up_the_work_only_if_they_pay_more(port, fare, offered):
    cars, truck = booking("cars", discharge="C", count=2, revenue=fare), booking("T0", "truck", contracted=True)
    quay = port(ship([deck(length=20, width=3)], [ramp(width=3)]), directed(cars, truck, calls="ABC", gate=True))
    assert [job.key for job in quay.gate(("T0", 1)).offer.moves] == offered


def test_a_late_contract_that_no_mark_takes_goes_to_the_search(port):
    quay = port(LANE, trucks({}, {})).tell("gate.closed")
    quay.send("booking.updated", **booking("T2", "truck", contracted=True), revision=1)
    assert quay.solve().gate(("T2", 1)).method == "repair"
    assert [job.key for job in quay.offer.moves] == [("T2", 1)]


def test_when_scip_fails_the_units_keep_their_marks_and_that_is_counted(port, monkeypatch):
    quay = port(LANE, trucks({}, {}, {}))
    before, deepest = quay.places(), next(unit for unit, at in quay.places().items() if at == DEEPEST)
    monkeypatch.setattr(Programme, "solve", lambda *_, **__: 1 / 0)
    quay.gate(deepest)
    assert (quay.found.plan.solve.fell_back, quay.places(), quay.offer.moves[0].key) == (True, before, deepest)


def test_scip_is_not_waited_for_when_it_overruns(monkeypatch):
    monkeypatch.setattr(Programme, "solve", lambda *_, **__: time.sleep(600))
    pairs = assignment.Pairs(np.zeros(1, int), np.zeros(1, int), np.ones(1), np.ones(1, bool))
    assert assignment.assign(pairs, [], {}, 0.01) == (None, None)


def test_a_start_that_a_new_weight_has_spoilt_is_counted_as_rejected(port):
    vessel = ship([deck(width=3)], [ramp(width=3)], {"max_trim_moment": 150})
    quay = port(vessel, trucks({}, {}, {}))
    report = quay.tell("unit.gated", last_of(quay), weight=TRUCK["weight"] + 18).found.plan.solve
    assert (report.method, report.starts_accepted, report.starts_rejected) == ("assignment", 0, 1)
    assert quay.found.plan.legs[0].stability.trim_moment == 0


@pytest.mark.parametrize(
    ("vessel", "unfit"),
    [
        (
            ship([deck(width=3, areas=[area("limit", 11, -1.5, 12, 1.5, max_axle_load=10)])], [ramp(width=3)]),
            {"weight": 24},
        ),
        (ship([deck(width=3)], [ramp(width=3, gradient=7)]), {"max_gradient": 5}),
    ],
)
def test_a_unit_takes_no_mark_whose_way_it_may_not_drive(port, vessel, unfit):
    quay = port(vessel, trucks({}, {}, {}, unfit | {"contracted": False}))
    assert quay.tell("unit.missed", ("T0", 1)).gate(("T3", 1)).places().get(("T3", 1), ("", 0))[1] <= 5


def test_a_job_has_the_lashings_of_the_unit_that_takes_the_mark(port):
    table = [{"up_to": 20, "lashings": 4}, {"up_to": 40, "lashings": 8}]
    quay = port(ship([deck(width=3)], [ramp(width=3)], lashing=table), trucks({}, {}, {}))
    (job,) = quay.tell("unit.gated", ("T1", 1), weight=25).offer.moves
    assert (job.key, job.lashings, quay.lists()[0].load.lashings) == (("T1", 1), 8, {"main": 16})
