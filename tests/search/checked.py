"""Plan seeded voyages in the checked build of the kernel. `python -m tests.search.checked FIRST END` tries more."""

import os
import sys

os.environ["STOWLINE_CHECKED_KERNEL"] = "1"

from stowline import plan, work_lists
from stowline.stowage.problem import pose
from stowline.stowage.search.kernel.state import Command
from stowline.stowage.solving import Options, Run
from tests.builders import booking, example, ship, voyage
from tests.strategies import case_under_way, small_case


def plan_seeds(seeds):
    for seed in seeds:
        print("seed", seed, flush=True)
        vessel, sailing = small_case(seed)
        work_lists(vessel, sailing, plan(vessel, sailing, work_limit=400, seed=seed))
        vessel, sailing, previous = case_under_way(seed)
        plan(vessel, sailing, work_limit=200, seed=seed, previous=previous, repair_only=seed % 2 == 0)


def failure(spoil):
    """What the kernel says of its next step, once `spoil` has changed its memory."""
    run = Run(pose(ship(), voyage(booking(count=30))), Options(work_limit=50, threads=1), 0.0)
    run.solve()
    run.team.lead.resume(run.team.best)
    spoil(run.team.lead.searcher.world)
    try:
        run.team.lead.searcher.run(Command.KEEP)
    except RuntimeError as error:
        return str(error)
    return "nothing"


def miscount(world):
    world["sums"]["value"] += 1


def overrun(world):
    world["now"]["items"]["lot"][0, 0] = 1 << 20


if __name__ == "__main__":
    plan_seeds(range(int(sys.argv[1]), int(sys.argv[2])))
    for name in sys.argv[3:]:
        plan(*example(name), work_limit=150)
    print("miscount:", failure(miscount))
    print("overrun:", failure(overrun))
