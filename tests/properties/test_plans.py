"""What holds for every plan, on small ships and voyages in every mode."""

from collections import Counter

from hypothesis import given, settings

from stowline.stowage.api import plan, work_lists
from stowline.stowage.checker import check, replay
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import pose
from tests.strategies import WORK, case_under_way, seeds, small_case


def require_sound(ship, voyage, planned):
    assert check(ship, voyage, planned) == []
    boxed_in = {(warning.booking, warning.unit) for warning in planned.warnings if warning.code == "access"}
    work = work_lists(ship, voyage, planned)
    # Bodies that are reported inside each other, or inside the hull, have no way out.
    if any(call.discharge.stuck for call in work) or any(found.code == "overlap" for found in planned.violations):
        reported = [*voyage.actuals.loaded, *(at for leg in voyage.actuals.legs for at in leg.placements)]
        boxed_in |= {at.key for at in reported}
    out_of_order = replay(ship, voyage, planned, work)
    assert [fault for fault in out_of_order if (fault.booking, fault.unit) not in boxed_in] == []
    assert planned.status == "unsafe" or planned.revenue <= bound(pose(ship, voyage)) + 0.005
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
def test_so_is_every_plan_of_a_voyage_under_way(seed):
    ship, voyage, before = case_under_way(seed)
    options = [{}, {"previous": before}, {"previous": before, "repair_only": True}][seed % 3]
    require_sound(ship, voyage, plan(ship, voyage, work_limit=WORK, seed=seed, threads=1, **options))
