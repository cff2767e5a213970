"""Which jobs are offered, why none is, and how long the rest will take."""

from datetime import UTC, datetime

import pytest

from tests.builders import booking, deck, hoistable_ship, leg, place, ramp, ship
from tests.directing.port import directed

LANE = ship([deck(width=3)], [ramp(width=3)])
TRUCKS = booking("trucks", "truck", count=3, contracted=True)
NOON = "2027-03-01T12:00:00Z"


def arriving(*placements, **fields):
    return {"legs": [leg(*placements, **fields)], "arrived": True}


def two_lanes_for_a_turnaround():
    aboard = [
        place("off", x, y, unit=n) for n, (x, y) in enumerate(((x, y) for x in (5, 15, 25) for y in (-1.5, 1.5)), 1)
    ]
    cargo = booking("off", "truck", count=6), booking("on", "truck", "B", "C", count=6)
    return directed(*cargo, calls="ABC", actuals=arriving(*aboard))


def test_no_job_is_offered_before_the_ship_is_there(port):
    assert port(LANE, directed(TRUCKS), arrive=False).offer.waiting.code == "ship"


def test_a_job_may_follow_one_that_is_only_started(port):
    quay = port(LANE, directed(TRUCKS))
    assert [job.x for job in quay.offer.moves] == [25]
    quay.start(quay.offer.moves[0], by="tug 1")
    assert [job.x for job in quay.offer.moves] == [15]
    assert [(job.by, job.x, job.route[-1].points[-1]) for job in quay.offer.under_way] == [("tug 1", 25, (25, 0))]
    assert [move.x for move in quay.lists()[0].load.moves] == [15, 5]


def test_loading_begins_as_soon_as_one_lane_is_free(port):
    quay = port(ship(), two_lanes_for_a_turnaround())
    for _ in range(3):
        assert {job.kind for job in quay.offer.moves} == {"discharge"}
        quay.start(next(job for job in quay.offer.moves if job.y > 0), by=f"tug {quay.revision}")
    assert [(job.kind, job.y) for job in quay.offer.for_a_tug_on("quay").moves] == [("load", 1.5), ("discharge", -1.5)]
    assert quay.offer.for_a_tug_on("ship").moves[0].kind == "discharge"


def test_a_search_in_the_middle_of_a_turnaround_keeps_the_ways_clear(port):
    quay = port(ship(), two_lanes_for_a_turnaround())
    for _ in range(4):
        job = next(job for job in quay.offer.moves if job.y > 0)
        quay.start(job, solve=False).finish(job)
    quay.start(job := quay.offer.for_a_tug_on("ship").moves[0], by="tug 9")
    quay.book("on", "truck", "B", "C", count=6, revenue=450)
    assert quay.solve().method == "repair"
    assert [(each.by, each.route) for each in quay.offer.under_way] == [("tug 9", job.route)]
    assert [each.kind for each in quay.finish(job).work_all()].count("discharge") == 2
    assert (quay.offer.waiting.code, quay.offer.done, len(quay.standing())) == ("done", 12, 6)


def test_a_load_reported_on_a_units_place_shows_that_unit_to_be_gone(port):
    quay = port(ship(), two_lanes_for_a_turnaround())
    quay.tell("unit.loaded", ("on", 1), deck="main", x=25, y=1.5)
    assert (25, 1.5) not in [(move.x, move.y) for move in quay.lists()[0].discharge.moves]


def test_a_shifted_unit_is_driven_off_and_put_back(port):
    cargo = booking("due"), booking("stays", discharge="C")
    sailing = directed(*cargo, calls="ABC", actuals=arriving(place("due", 27.5), place("stays", 22.5)))
    quay = port(ship([deck(width=2)], [ramp(width=2)]), sailing)
    job = quay.offer.moves[0]
    quay.start(job).finish(job).book("due", revenue=7)
    jobs = [job, *quay.solve().work_all()]
    assert [(job.kind, job.booking) for job in jobs] == [
        ("discharge", "stays"),
        ("discharge", "due"),
        ("load", "stays"),
    ]
    assert quay.depart().places(1) == {("stays", 1): ("main", 22.5, 0)}


def test_a_panel_is_lowered_only_once_the_job_under_it_is_done(port):
    pins = [place("truck", 25), place("car", 15, deck="upper")]
    sailing = directed(booking("truck", "truck"), booking("car"), instructions={"pins": pins})
    quay = port(hoistable_ship(), sailing)
    (truck,) = quay.offer.moves
    assert (quay.start(truck).offer.moves, quay.offer.waiting.code) == ([], "jobs")
    (car,) = quay.finish(truck).offer.moves
    assert [(panel.panel, panel.level) for panel in car.panel_moves] == [("P1", 2.0)]


def test_no_load_is_offered_while_the_plan_is_unsafe(port):
    quay = port(LANE, directed(TRUCKS))
    job = quay.offer.moves[0]
    quay.finish(job).tell("unit.weighed", job.key, weight=90)
    assert (quay.offer.moves, quay.offer.waiting.code) == ([], "unsafe")
    assert "presses" in quay.offer.waiting.detail
    assert len(quay.tell("unit.weighed", job.key, withdrawn=True).offer.moves) == 1


def test_no_job_is_offered_that_would_roll_her_too_far(port):
    """Each truck gives 30 t m, and the limit is 40."""
    quay = port(ship(stability={"max_roll_moment": 40}), directed(booking("trucks", "truck", count=6)))
    sides = [job.y for job in quay.work_all(lambda moves: max(moves, key=lambda each: each.y))]
    assert sides == [1.5, -1.5] * 3


@pytest.mark.parametrize(
    ("speeds", "seconds"), [({}, 150 + (25 + 20.15) / 3), ({"speed": 1, "hitch_seconds": 0}, 60 + 25 + 20.15)]
)
def test_the_minutes_follow_the_terminals_clock(port, speeds, seconds):
    """Hitch, yard, the ramp's 25 m, 20.15 m nose first, and unhitch."""
    call = {"id": "A", "work": {"tugs": 1} | speeds}
    quay = port(LANE, directed(booking("T", "truck"), calls=[call, "B"], instructions={"pins": [place("T", 25)]}))
    assert quay.offer.minutes == quay.lists()[0].minutes == round(seconds / 60, 1)


def test_more_tugs_are_quicker_until_they_follow_each_other(port):
    minutes = [port(LANE, directed(TRUCKS, tugs=tugs)).offer.minutes for tugs in (1, 3, 6)]
    assert minutes[0] > minutes[1] == minutes[2]


@pytest.mark.parametrize(("etd", "late"), [("2027-03-01T12:05:00Z", True), ("2027-03-01T13:00:00Z", False)])
def test_work_that_runs_past_the_etd_is_warned_of(port, etd, late):
    quay = port(LANE, directed(TRUCKS, tugs=1, calls=[{"id": "A", "etd": etd}, "B"]), arrive=False)
    quay.tell("port.arrived", at=NOON)
    minutes = (quay.offer.finish - datetime(2027, 3, 1, 12, tzinfo=UTC)).total_seconds() / 60
    assert minutes == pytest.approx(quay.offer.minutes, abs=0.02)
    assert (quay.offer.late, [warning.code for warning in quay.found.plan.warnings]) == (late, ["etd"] * late)
