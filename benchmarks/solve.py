"""One cold solve in a process of its own, so that start-up counts and peak memory is its own."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WRITING = 0.25
"""Seconds kept back, as `stowline plan` keeps them, for writing the plan and ending."""


def cold(method, ship, voyage, seconds):
    """`method` is "default", "first" (stop at the first plan) or "whole". Times count from the process's launch."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "ship.json"), Path(folder, "voyage.json")
        for file, model in zip(files, (ship, voyage), strict=True):
            file.write_text(model.to_json())
        command = [sys.executable, "-m", "benchmarks.solve", method, *files, str(seconds), str(time.time())]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def _default(ship, voyage, seconds, launched, first_only):
    from stowline import check, plan

    trace = []
    best = plan(
        ship,
        voyage,
        time_limit=max(launched + seconds - WRITING - time.time(), 0.01),
        on_plan=lambda found: trace.append((time.time() - launched, found.revenue)),
        should_stop=lambda: first_only and bool(trace),
    )
    trace.append((time.time() - launched, best.revenue))
    megabytes = _peak_megabytes()
    if faults := check(ship, voyage, best):
        sys.exit(f"{voyage.id}: the plan is not valid: {faults[0].detail}")
    from tests.planning.support import units_per_file

    units = len({at.key for leg in best.legs for at in leg.placements})
    figures = {"bound": best.bound, "units": units, "in_a_file": units_per_file(voyage, best)}
    return {"trace": trace, "megabytes": megabytes} | figures


def _whole(ship, voyage, seconds, launched):
    """A stow counts as a plan once it has all the contracted cargo."""
    from stowline.domain.plan import Plan
    from stowline.stowage.checker import assess
    from stowline.stowage.paper.whole import solve_whole
    from stowline.stowage.problem import pose
    from stowline.stowage.problem.assemble import deal, legs_of, revenue

    problem, found = pose(ship, voyage), []
    left = launched + seconds - time.time()
    outcome = solve_whole(problem, None, seconds=left, on_stow=lambda s: found.append((time.time() - launched, s)))
    contracted = sum(len(lot.units) for lot in problem.lots if lot.must_go)
    trace, legs = [], None
    for moment, stow in found:
        if sum(problem.lots[unit.lot].must_go for unit in stow.units) == contracted:
            legs = legs_of(problem, deal(problem, stow, set()))
            trace.append((moment, revenue(problem, legs)))
    if legs and (faults := assess(ship, voyage, Plan(legs=legs)).faults):
        sys.exit(f"{voyage.id}: the whole model's plan is not valid: {faults[0].detail}")
    return {"trace": trace, "proved": outcome.proved}


def _peak_megabytes():
    """Linux's `ru_maxrss` starts at the parent's, so its own high-water mark is read where there is one."""
    if (status := Path("/proc/self/status")).exists():
        return next(int(line.split()[1]) for line in status.read_text().splitlines() if line.startswith("VmHWM")) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(method, ship_file, voyage_file, seconds, launched):
    from stowline.domain.reading import read
    from stowline.domain.ship import Ship
    from stowline.domain.voyage import Voyage

    task = read(Ship, ship_file), read(Voyage, voyage_file), float(seconds), float(launched)
    print(json.dumps(_whole(*task) if method == "whole" else _default(*task, first_only=method == "first")))


if __name__ == "__main__":
    main(*sys.argv[1:])
