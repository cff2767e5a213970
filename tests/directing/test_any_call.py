"""Whatever tugs take of what is offered, on any small ship, every plan is valid and every way is clear."""

import random

from hypothesis import given, settings

from stowline.domain.voyage import Working
from tests.strategies import WORK, seeds, small_case


def work_a_call(quay, rng):
    cargo, under_way = quay.state.voyage.cargo(), []
    due = [
        (name, n)
        for name, each in cargo.items()
        if each.booking.load == quay.call
        for n in range(1, each.booking.count + 1)
    ]
    on_the_road = [unit for unit in rng.sample(due, len(due)) if rng.random() < 0.9]
    is_open = True
    while on_the_road or is_open or under_way or quay.offer.moves:
        if quay.offer.moves and len(under_way) < 3 and rng.random() < 0.7:
            under_way.append(job := rng.choice(quay.offer.moves))
            assert quay.in_the_way_of(job) == []
            quay.start(job, by=f"tug {quay.revision}")
        elif under_way and rng.random() < 0.1:
            quay.tell("unit.started", under_way.pop().key, withdrawn=True)
        elif under_way and rng.random() < 0.7:
            quay.finish(under_way.pop(0))
        elif on_the_road:
            unit, on_the_road = on_the_road[0], on_the_road[1:]
            weight = {"weight": round(cargo[unit[0]].weight * rng.uniform(0.8, 1.2), 2)} if rng.random() < 0.3 else {}
            quay.tell("unit.gated", unit, solve=False, **weight).gate(*on_the_road[:2])
            on_the_road = on_the_road[2:]
        elif is_open:
            quay.tell("gate.closed")
            is_open = False
        assert {job.key for job in quay.offer.under_way} == {job.key for job in under_way}
        assert bool(quay.offer.moves) != bool(quay.offer.waiting)
        assert quay.found.plan.solve.units_dropped == 0
    assert quay.offer.waiting.code in ("done", "unsafe", "stuck")


@settings(max_examples=4)
@given(seeds)
def test_a_whole_voyage_is_worked_from_its_offers(port, seed):
    ship, voyage = small_case(seed)
    for call in voyage.calls:
        call.work = Working(tugs=3, gate=True)
    quay, rng = port(ship, voyage, work_limit=WORK), random.Random(seed)
    for leg in range(len(voyage.calls) - 1):
        work_a_call(quay, rng)
        planned = quay.places(leg)
        is_done = quay.offer.waiting.code == "done"
        assert not is_done or quay.depart().places(leg) == planned
        if not is_done:
            return
    work_a_call(quay, rng)
    assert quay.standing() == [] or quay.offer.waiting.code == "stuck"
