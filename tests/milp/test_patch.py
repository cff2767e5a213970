import random

import pytest

from stowline.stowage.milp.patch import has_slanted_side, improve_patch
from stowline.stowage.problem import Stow, Stowed, pose
from tests.builders import booking, deck, example, place, ship, voyage
from tests.milp.solving import BOW, faults, revenue

FILE = ship([deck(length=15, width=2)])


def improved(problem, stow, patches=8, seed=0, **options):
    rng = random.Random(seed)
    for _ in range(patches):
        outcome = improve_patch(problem, stow, rng, nodes=20, **options)
        assert outcome.start_accepted is not False
        stow = outcome.stow
    assert faults(problem, stow) == []
    return stow


def loose(*xs):
    return Stow([Stowed(0, "main", x, 0, 0, 1, unit=n) for n, x in enumerate(xs, 1)], [{}])


def test_a_patch_closes_up_loose_units_to_take_another():
    problem = pose(FILE, voyage(booking(count=9)))
    assert revenue(problem, improved(problem, loose(4.1, 10.7))) == 300


def test_units_are_not_moved_for_less_than_the_price():
    problem = pose(FILE, voyage(booking(count=9)))
    start = loose(4.1, 10.7)
    assert improved(problem, start, move_price=60) is start
    assert len(improved(problem, start, move_price=40).units) == 3


def test_a_contracted_unit_displaces_one_that_pays_more():
    problem = pose(FILE, voyage(booking(count=3), booking("must", revenue=1, contracted=True)))
    stow = improved(problem, loose(2.5, 7.5, 12.5))
    assert revenue(problem, stow) == 201
    assert sum(unit.unit is not None for unit in stow.units) == 2


def test_cargo_aboard_is_not_moved_to_make_room():
    loaded = {"arrived": True, "loaded": [place(x=11, y=0)]}
    problem = pose(FILE, voyage(booking(count=9), actuals=loaded))
    stow = improved(problem, Stow(list(problem.aboard), [{}]))
    assert len(stow.units) == 2
    assert problem.aboard[0] in stow.units


def test_a_patch_leaves_a_way_for_cargo_that_it_holds():
    cargo = booking("short", "car", "A", "B"), booking("through", "car", "A", "C", count=9)
    pin = {"pins": [{"booking": "short", "unit": 1, "deck": "main", "x": 7.5, "y": 0}]}
    problem = pose(FILE, voyage(*cargo, calls="ABC", instructions=pin))
    stow = improved(problem, Stow(problem.pinned(), [{}, {}]))
    assert sorted(unit.x for unit in stow.units) == [7.5, 12.5]


def test_angled_patches_carry_more_along_a_narrowing_bow():
    problem = pose(ship([BOW]), voyage(booking(count=99)))
    straight = improved(problem, Stow([], [{}]))
    assert len(improved(problem, straight, angled=True).units) > len(straight.units)
    assert has_slanted_side(problem)
    assert not has_slanted_side(pose(FILE, voyage(booking())))


@pytest.mark.parametrize("name", ["ropax-2leg-fire", "freighter-3leg-fire"])
def test_the_same_seed_and_nodes_give_the_same_stow(name):
    problem = pose(*example(name))
    first, second = (improved(problem, Stow([], problem.held), patches=4) for _ in range(2))
    assert first.units
    assert first == second
