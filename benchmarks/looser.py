"""What the rules that allow shifting earn, against the strictest in the same time."""

from statistics import mean

from benchmarks.cases import load
from stowline import plan

VOYAGES = ("ropax-2leg", "ropax-3leg", "freighter-3leg-fire")
SEEDS = range(3)
LOOSER = {"`penalty`": {"access": "penalty"}, "`relocate`": {"continuing_cargo": "relocate"}}
SHIFT_COST = 20


def looser():
    yield "voyage", "`fixed` and `clear`", *LOOSER
    for name in VOYAGES:
        strict, *others = (_revenues(name, rules) for rules in ({}, *LOOSER.values()))
        yield f"`{name}`", *(_shares(revenues, mean(strict)) for revenues in (strict, *others))


def _revenues(name, rules):
    ship, voyage = load(name)
    voyage.rules = voyage.rules.model_copy(update=rules | {"shift_cost": SHIFT_COST})
    return [plan(ship, voyage, seed=seed).revenue for seed in SEEDS]


def _shares(revenues, base):
    return f"{mean(revenues) / base:.3f} ({min(revenues) / base:.3f} to {max(revenues) / base:.3f})"
