from hypothesis import given, settings
from hypothesis import strategies as st

from stowline import check, plan
from stowline.domain.voyage import Actuals
from stowline.stowage.checker import assess
from tests.builders import booking, voyage
from tests.stability.barge import barge, girder, tank

TANKS = [tank("fore", 40, 47, length=6), tank("aft", 40, 3), tank("port", 30, tcg=4, free_surface_moment=20)]


@settings(max_examples=8)
@given(
    limits=st.tuples(st.floats(15, 80), st.floats(100, 600), st.floats(100, 600)),
    weights=st.lists(st.floats(5, 60), min_size=3, max_size=3),
    sounded=st.dictionaries(st.sampled_from(["fore", "aft", "port", "fuel"]), st.floats(0, 30)),
    margin=st.sampled_from([None, 8]),
)
def test_any_plan_keeps_strength_and_margin_and_pumps_from_what_was_sounded(limits, weights, sounded, margin):
    hull = barge(*TANKS, strength=girder(*limits))
    trades = zip(("AB", "AC", "BC"), weights, strict=True)
    sailing = voyage(
        *(booking(calls, "truck", *calls, count=2, weight=weight) for calls, weight in trades),
        calls="ABC",
        rules={"weight_margin": margin},
        actuals={
            "soundings": [{"call": "A", "tonnes": sounded}],
            "units": [{"booking": "AC", "unit": 1, "weight": 30}],
        },
    )
    found = plan(hull, sailing, work_limit=400, threads=1)
    assert check(hull, sailing, found) == []
    if found.status == "unsafe":
        empty = sailing.model_copy(update={"bookings": [], "actuals": Actuals(soundings=sailing.actuals.soundings)})
        assert plan(hull, empty, work_limit=1, threads=1).status == "unsafe"
    held = sounded
    for number, (leg, left) in enumerate(zip(found.legs, assess(hull, sailing, found).margins, strict=True), 1):
        # No cargo is aboard yet, so only the tanks can break a limit. The plan must name that limit and that leg.
        broken = {violation.code for violation in found.violations if violation.leg == number}
        is_strong = all(
            abs(station.shear) < limits[0] + 0.1 and -limits[2] - 0.1 < station.moment < limits[1] + 0.1
            for station in leg.stability.departure.strength
        )
        assert is_strong or "strength" in broken
        assert all(
            abs(held.get(t.id, 0) + leg.pump.get(t.id, 0) - leg.ballast.get(t.id, 0)) < 0.011 for t in hull.tanks[1:]
        )
        assert broken or left.heavier_by is None or left.heavier_by > (margin or 0) - 0.2
        held = leg.ballast
