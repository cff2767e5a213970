"""What each part of the search earns, what more time would, and what the rules that allow shifting do."""

import random
import time
from statistics import mean

from benchmarks.cases import SECONDS as OWN_SECONDS
from benchmarks.cases import load
from stowline.stowage.problem import pose
from stowline.stowage.search.kernel.state import Trait
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import Options, Run
from tests.planning.support import amended, units_per_file

VOYAGES = ("ropax-2leg-fire", "ropax-3leg", "freighter-3leg-fire")
SECONDS, SHIFT_COST = 10, 20
VARIANTS = {
    "another seed": {"seed": 1},
    "the first plan alone": {"should_stop": lambda: True},
    "only the first start": {"parameters": Parameters(race_until=0)},
    "trades free to cross": {"parameters": Parameters(crossing_price=0)},
    "`relocate`": {"rules": {"continuing_cargo": "relocate", "shift_cost": SHIFT_COST}},
}


def stages():
    yield from _compared(VARIANTS)


def longer():
    yield from _compared({f"{10 * SECONDS} s": {"time_limit": 10 * SECONDS}})


def rows():
    """A car carrier's desk books a row for each model, no larger or heavier than its category."""
    (ship, voyage), rng, split = load(name := "carrier-5leg"), random.Random(0), []
    least = {"length": 0.97, "width": 0.98, "height": 0.95, "weight": 0.8}
    for cargo in voyage.cargo().values():
        for first in range(0, cargo.booking.count, 35):
            sizes = {field: round(getattr(cargo, field) * rng.uniform(share, 1), 3) for field, share in least.items()}
            own = {"id": f"R{len(split)}", "count": min(35, cargo.booking.count - first)}
            split.append(cargo.booking.to_data() | sizes | own)
    voyages = voyage, amended(voyage, bookings=split)
    earned = [_run(ship, each, time_limit=OWN_SECONDS[name]).solve().plan.revenue for each in voyages]
    yield "rows", "revenue"
    for each, revenue in zip(voyages, earned, strict=True):
        yield str(len(each.bookings)), f"{revenue / earned[0]:.3f}"


def steps():
    """What the annealing's steps did, by trait. A step has several traits."""
    run = _run(*load("ropax-3leg"))
    run.solve()
    tally = sum(worker.searcher.tally() for worker in run.team.workers)
    yield "trait", "tried", "ways checked", "kept", "gain for 1,000 tries"
    for trait, (tried, checked, kept, gain) in zip(Trait, tally, strict=True):
        if tried:
            shares = f"{checked / tried:.1%}", f"{kept / tried:.1%}"
            yield trait.name.lower().replace("_", " "), f"{tried:,.0f}", *shares, f"{1000 * gain / tried:,.0f}"


def _compared(variants):
    yield "with", *(f"`{name}`" for name in VOYAGES), "units a file"
    usual = [_solve(name) for name in VOYAGES]
    for variant, options in {"the defaults": None, **variants}.items():
        found = [_solve(name, **options) for name in VOYAGES] if options else usual
        shares = (f"{revenue / base:.3f}" for (revenue, _), (base, _) in zip(found, usual, strict=True))
        yield variant, *shares, f"{mean(files for _, files in found):.1f}"


def _solve(name, rules=None, **options):
    ship, voyage = load(name)
    voyage = amended(voyage, rules=voyage.rules.to_data() | (rules or {}))
    result = _run(ship, voyage, **options).solve().plan
    return result.revenue, units_per_file(voyage, result)


def _run(ship, voyage, time_limit=SECONDS, **options):
    return Run(pose(ship, voyage), Options(time_limit, **options), time.monotonic())
