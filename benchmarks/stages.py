"""What each stage of the search earns, and the rules that allow shifting."""

import time
from statistics import mean

from benchmarks.cases import load
from stowline.stowage.problem import pose
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import Options, Run
from tests.planning.support import amended, units_per_file

VOYAGES = ("ropax-2leg-fire", "ropax-3leg", "freighter-3leg-fire")
SECONDS, SHIFT_COST = 10, 20
VARIANTS = {
    "another seed": {"seed": 1},
    "the first plan alone": {"should_stop": lambda: True},
    "no race": {"parameters": Parameters(race_until=0)},
    "SCIP's lanes in no start": {"parameters": Parameters(advise_lanes=0)},
    "SCIP's lanes in every start": {"parameters": Parameters(advise_lanes=1)},
    "`relocate`": {"rules": {"continuing_cargo": "relocate", "shift_cost": SHIFT_COST}},
}


def stages():
    yield "with", *(f"`{name}`" for name in VOYAGES), "units a file"
    usual = [_solve(name) for name in VOYAGES]
    for variant, options in {"the defaults": None, **VARIANTS}.items():
        found = [_solve(name, **options) for name in VOYAGES] if options else usual
        shares = (f"{revenue / base:.3f}" for (revenue, _), (base, _) in zip(found, usual, strict=True))
        yield variant, *shares, f"{mean(files for _, files in found):.1f}"


def _solve(name, rules=None, **options):
    ship, voyage = load(name)
    voyage = amended(voyage, rules=voyage.rules.to_data() | (rules or {}))
    result = Run(pose(ship, voyage), Options(SECONDS, **options), time.monotonic()).solve()
    return result.revenue, units_per_file(voyage, result)
