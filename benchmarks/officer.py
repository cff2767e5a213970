"""What segregation and strength tables cost, what a price on ballast saves, and how long checks and reasons take.

python benchmarks/officer.py dangerous | ballast | strength | checker | reasons
"""

import argparse
import time
from itertools import product
from pathlib import Path
from unittest import mock

import stowline
from stowline.domain.plan import Plan
from stowline.domain.reading import parse, read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.api import plan, work_lists
from stowline.stowage.checker import check, replay
from stowline.stowage.results import vetting
from stowline.stowage.results.reasons import gaps, left_behind

EXAMPLES = Path(stowline.__file__).parent / "examples"
TABLES = Path(__file__).parents[1] / "docs" / "examples"
STEPS = 30_000


def example(name: str) -> tuple[Ship, Voyage]:
    voyage = read(Voyage, EXAMPLES / f"{name}.voyage.json")
    return read(Ship, EXAMPLES / f"{voyage.ship}.ship.json"), voyage


def sound_plan(ship: Ship, voyage: Voyage, **options) -> Plan:
    found = plan(ship, voyage, **options)
    if found.status not in ("optimal", "feasible") or check(ship, voyage, found):
        raise SystemExit(f"voyage {voyage.id}: the plan is {found.status}, or has faults")
    return found


def dangerous(seeds: range) -> None:
    """The first 16 trailers of freighter-1leg become contracted, and of classes 3 and 5.1 in turn."""
    ship, plain = example("freighter-1leg")
    data = plain.to_data()
    trailers = [booking for booking in data["bookings"] if booking["category"] == "trailer" and booking["count"] == 1]
    for index, booking in enumerate(trailers[:16]):
        booking |= {"contracted": True, "dangerous_goods": [{"class": ("3", "5.1")[index % 2]}]}
    for seed in seeds:
        without, with_goods = (sound_plan(ship, v, seed=seed).revenue for v in (plain, parse(Voyage, data, "voyage")))
        print(f"seed {seed}: {with_goods:,.0f} of {without:,.0f} = {with_goods / without:.3f}")


def ballast(seeds: range) -> None:
    """The example's own list, which all fits, and freighter-1leg's, which does not."""
    ship = read(Ship, TABLES / "freighter-tables.ship.json")
    own = read(Voyage, TABLES / "freighter-tables.voyage.json")
    full = example("freighter-1leg")[1]
    overbooked = own.model_copy(update={"categories": full.categories, "bookings": full.bookings})
    for name, voyage in (("all fits", own), ("overbooked", overbooked)):
        for cost in (0, 1):
            voyage.rules.ballast_cost = cost
            plans = [sound_plan(ship, voyage, seed=seed, work_limit=STEPS) for seed in seeds]
            tonnes = [sum(found.legs[0].ballast.values()) for found in plans]
            revenue = sum(found.revenue for found in plans) / len(plans)
            print(
                f"{name}, ballast_cost {cost}: mean revenue {revenue:,.0f}, "
                f"mean ballast {sum(tonnes) / len(tonnes):.0f} t ({min(tonnes):.0f} to {max(tonnes):.0f})"
            )


def strength(seeds: range) -> None:
    """The example freighter's strength limits do not bind. Each search has the same number of steps."""
    for name in ("freighter-1leg", "freighter-3leg-fire"):
        ship, voyage = example(name)
        ships = {
            "no tables": ship.model_copy(update={"strength": None, "hydrostatics": None}),
            "hydrostatics": ship.model_copy(update={"strength": None}),
            "and strength": ship,
        }
        plan(ship, voyage, work_limit=100)
        totals = {label: [0.0, 0.0] for label in ships}
        for seed, (label, each) in product(seeds, ships.items()):
            began = time.process_time()
            totals[label][0] += sound_plan(each, voyage, seed=seed, work_limit=STEPS).revenue
            totals[label][1] += time.process_time() - began
        revenue, seconds = totals["no tables"]
        for label, (earned, took) in list(totals.items())[1:]:
            print(f"{name}, {label}: {earned / revenue:.4f} of the revenue in {took / seconds:.3f} of the CPU time")


def reasons(seeds: range) -> None:
    """The least CPU time to explain what a plan leaves ashore: for a new stow, and for one that was seen before."""
    for name in ("ropax-3leg", "freighter-3leg-fire", "carrier-5leg"):
        with mock.patch.object(vetting, "left_behind", wraps=left_behind) as explaining:
            found = plan(*example(name), work_limit=STEPS // 5)
        new, again = [], []
        for _ in seeds:
            gaps._gaps_among.cache_clear()
            new.append(timed(left_behind, *explaining.call_args.args))
            again.append(timed(left_behind, *explaining.call_args.args))
        print(f"{name}: {len(found.left_behind):,} reasons in {min(new):.3f} s, and again in {min(again):.3f} s")


def checker(seeds: range) -> None:
    """The least CPU time of as many runs as there are seeds. The ship's geometry is cached by then."""
    for name, seconds in (("ropax-3leg", 2), ("freighter-3leg-fire", 2), ("carrier-5leg", 15)):
        ship, voyage = example(name)
        found = plan(ship, voyage, time_limit=seconds)
        work = work_lists(ship, voyage, found)
        checking = min(timed(check, ship, voyage, found) for _ in seeds)
        replaying = min(timed(replay, ship, voyage, found, work) for _ in seeds)
        units = len({at.key for leg in found.legs for at in leg.placements})
        print(f"{name}: {units:,} units, check {checking:.3f} s, replay {replaying:.3f} s")


def timed(function, *args) -> float:
    began = time.process_time()
    function(*args)
    return time.process_time() - began


if __name__ == "__main__":
    studies = {study.__name__: study for study in (dangerous, ballast, strength, checker, reasons)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    studies[arguments.study](range(arguments.seeds))
