"""The order of a discharge, on calls whose waits are given by hand."""

from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.voyage import Working
from stowline.domain.work import Move, Stretch
from stowline.stowage.work.clock import Clock
from stowline.stowage.work.cycling import quickest_turns
from stowline.stowage.work.steps import Step
from tests.builders import booking, ship, voyage


def clock_of(jobs, waits):
    """A job is D or L, and then its deck."""
    route = [Stretch(deck="main", ramp="stern", points=[(0, 0), (20, 0)])]
    common = {"booking": "B1", "x": 20, "y": 0, "ramp": "stern", "route": route, "metres": 45}
    kinds = {"D": "discharge", "L": "load"}
    steps = [Step(kinds[kind], Move(unit=n, deck=deck, **common)) for n, (kind, deck) in enumerate(jobs)]
    return Clock(ship(), voyage(booking()).cargo(), Working(tugs=1, following_seconds=0), steps, waits)


def test_a_deck_that_is_soon_open_is_cleared_before_one_with_a_longer_chain():
    """Deck b's three loads wait for one discharge. After it, each lets the tug take a unit of deck a ashore."""
    jobs = ["Da"] * 5 + ["Db", "Lb", "Lb", "Lb"]
    clock = clock_of(jobs, [[], [0], [1], [2], [3], [], [5], [5], [5]])
    by_chain = clock.seconds(range(9))
    clock.turns = quickest_turns(clock)
    assert clock.best_first([0, 5]) == [5, 0]
    # Two more trips are laden both ways, and each saves 120 s. But the tug now ends ashore, 75 s from its last load.
    assert by_chain - clock.seconds(range(9)) == 2 * 120 - 75


@given(st.lists(st.sampled_from(["Da", "Db", "Dc", "La", "Lb", "Lc"]), max_size=14).map(sorted), st.data())
def test_the_chosen_order_is_never_slower_and_puts_no_discharge_before_one_that_it_waits_for(jobs, data):
    waits = [sorted(data.draw(st.sets(st.sampled_from(range(n)), max_size=2))) if n else [] for n in range(len(jobs))]
    clock, everything = clock_of(jobs, waits), range(len(jobs))
    by_chain = clock.seconds(everything)
    clock.turns = quickest_turns(clock)
    assert clock.seconds(everything) <= by_chain
    assert all(clock.rank(first) < clock.rank(n) for n in everything if jobs[n][0] == "D" for first in waits[n])
