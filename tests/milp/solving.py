"""Solve the whole model in this process, and judge a stow with the checker."""

from stowline.domain.plan import Plan
from stowline.stowage.checker import assess
from stowline.stowage.paper.whole_model import whole_model
from stowline.stowage.problem import assemble, pose
from tests.builders import deck

MIDDLE = [[0, -7], [10, -7], [10, -4.5], [30, 0], [10, 4.5], [10, 7], [0, 7]]
BOW = deck(
    outline=[[0, -7], [10, -7], [30, -2.5], [30, 2.5], [10, 7], [0, 7]],
    areas=[{"id": "middle", "kind": "keep_clear", "outline": MIDDLE}],
)
"""A bow that narrows, where cargo may park only in a strip along each side."""


def written(problem, stow):
    return Plan(legs=assemble.legs_of(problem, assemble.deal(problem, stow, set())))


def faults(problem, stow):
    found = assess(problem.ship, problem.voyage, written(problem, stow))
    return [f"{fault.code}: {fault.detail}" for fault in found.faults + found.violations]


def revenue(problem, stow):
    return assemble.revenue(problem, written(problem, stow).legs)


def best(ship, voyage, start=None):
    """The problem and its proved optimum, which the checker has passed."""
    problem = pose(ship, voyage)
    model = whole_model(problem, start)
    solved = model.programme.solve({}, warm=True, quick=True)
    assert solved.proved and solved.start_accepted
    stow = model.stow(solved.values)
    assert faults(problem, stow) == []
    return problem, stow


def earns(ship, voyage):
    return revenue(*best(ship, voyage))
