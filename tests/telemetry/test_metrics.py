import pytest

from stowline.domain.plan import Changes, Leg, Placement, Plan, SolveReport, UnitRef
from stowline.telemetry import metrics


def value(name, **labels):
    return metrics.REGISTRY.get_sample_value(f"stowline_{name}_total", labels)


@pytest.mark.parametrize(
    ("units", "added", "moved", "counted"),
    [(40, 0, 20, "used"), (40, 0, 21, "unused"), (40, 20, 11, "unused"), (40, 35, 5, None)],
)
def test_a_repair_that_moves_most_of_what_it_keeps_has_not_used_the_previous_plan(units, added, moved, counted):
    places = [Placement(booking="B", unit=n + 1, deck="main", x=n, y=0) for n in range(units)]
    named = [UnitRef(booking="B", unit=place.unit) for place in places]
    plan = Plan(legs=[Leg(placements=places)] * 2, changes=Changes(added=named[:added], moved=named[-moved:]))
    before = {use: value("replans", previous=use) for use in ("used", "unused")}
    metrics.record_repair(plan)
    assert [use for use in before if value("replans", previous=use) > before[use]] == [counted] * bool(counted)


def test_dropped_units_and_a_wrong_bound_are_counted():
    dropped, exceeded = value("units_dropped"), value("bound_exceeded")
    metrics.record_solve(SolveReport(units_dropped=3, bound_exceeded=True))
    metrics.record_solve(SolveReport())
    assert (value("units_dropped") - dropped, value("bound_exceeded") - exceeded) == (3, 1)
