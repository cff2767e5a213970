"""What holds for every plan, on small ships and voyages in every mode."""

from collections import Counter

from hypothesis import example, given, settings

from stowline.domain.voyage import Actuals
from stowline.stowage.api import plan, work_lists
from stowline.stowage.checker import check, replay
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import pose
from tests.strategies import WORK, case_under_way, seeds, small_case

STUCK = ("access", "stuck")


def is_excused(fault, voyage, planned):
    """Only of a unit that the crew has parked. The plan must warn that it is stuck, or that the one in its way is."""
    actuals, unit = voyage.actuals or Actuals(), (fault.booking, fault.unit)
    parked = {at.key for at in actuals.loaded} | {at.key for leg in actuals.legs for at in leg.placements}
    stuck = parked & {(warning.booking, warning.unit) for warning in planned.warnings if warning.code in STUCK}
    return unit in stuck or (unit in parked and any(f"blocked by {name}#{n} " in fault.detail for name, n in stuck))


def require_sound(ship, voyage, planned):
    assert check(ship, voyage, planned) == []
    out_of_order = replay(ship, voyage, planned, work_lists(ship, voyage, planned))
    assert [fault for fault in out_of_order if not is_excused(fault, voyage, planned)] == []
    assert planned.revenue <= bound(pose(ship, voyage)) + 0.005
    assert (planned.solve.starts_rejected, planned.solve.units_dropped, planned.solve.bound_exceeded) == (0, 0, False)
    carried = {at.key for leg in planned.legs for at in leg.placements}
    accounted = Counter(booking for booking, unit in carried if unit <= voyage.cargo()[booking].booking.count)
    for left in planned.left_behind:
        accounted[left.booking] += left.count
    booked = {booking.id: booking.count for booking in voyage.bookings if not booking.cancelled}
    assert {booking: accounted[booking] for booking in booked} == booked


@settings(max_examples=40)
@given(seeds)
def test_every_plan_passes_the_checker_can_be_worked_and_is_within_the_bound(seed):
    ship, voyage = small_case(seed)
    require_sound(ship, voyage, plan(ship, voyage, work_limit=WORK, seed=seed, threads=1))


@settings(max_examples=25)
@given(seeds)
@example(67)  # A unit aboard stands at an angle, and `drive_clearance` holds at its ends too.
@example(68)
def test_so_is_every_plan_of_a_voyage_under_way(seed):
    ship, voyage, before = case_under_way(seed)
    options = [{}, {"previous": before}, {"previous": before, "repair_only": True}][seed % 3]
    require_sound(ship, voyage, plan(ship, voyage, work_limit=WORK, seed=seed, threads=1, **options))
