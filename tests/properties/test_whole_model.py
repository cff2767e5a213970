from hypothesis import given, settings

from stowline.stowage.checker import assess
from stowline.stowage.milp.bound import bound
from stowline.stowage.paper.whole_model import whole_model
from stowline.stowage.problem import pose
from tests.milp.solving import revenue, written
from tests.strategies import seeds, small_case


@settings(max_examples=12)
@given(seeds)
def test_the_whole_models_stow_passes_the_checker_and_is_within_the_bound(seed):
    ship, voyage = small_case(seed)
    problem = pose(ship, voyage)
    model = whole_model(problem, None)
    solved = model.programme.solve({"limits/totalnodes": 1, "limits/bestsol": 4}, quick=True, warm=True)
    stow = model.stow(solved.values)
    found = assess(ship, voyage, written(problem, stow))
    assert (solved.start_accepted, found.faults) == (True, [])
    assert found.violations or revenue(problem, stow) <= bound(problem) + 0.005
