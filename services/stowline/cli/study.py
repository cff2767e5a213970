"""Repeat the paper's studies of fire rules and solving time."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from rich.console import Console
from rich.progress import track

from stowline.cli import study_report as report
from stowline.cli.generate import add_ship
from stowline.cli.output import require_writable, write
from stowline.domain.base import InputError
from stowline.domain.reading import parse, read
from stowline.domain.ship import Ship
from stowline.domain.voyage import FireRules
from stowline.stowage.paper.costs import FireResult, Spacing, TimeResult, fire_study, fire_variants, time_study
from stowline.stowage.paper.generate import paper_fire_rules

Result = TypeVar("Result", FireResult, TimeResult)
SPACINGS: dict[str, list[Spacing]] = {"fixed": ["fixed"], "free": ["free"], "both": ["fixed", "free"]}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    studies = parser.add_subparsers(dest="study", required=True, metavar="STUDY")
    fire = studies.add_parser("fire", help="the revenue that each fire rule costs (section 5.1)")
    timing = studies.add_parser("time", help="solving time against categories, legs and unit size (section 5.2)")
    for study in (fire, timing):
        add_ship(study)
        add = study.add_argument
        add("--samples", metavar="N", type=int, default=20, help="random cargo lists (default: %(default)s)")
        add("--work-limit", metavar="STEPS", type=int, default=20_000, help="for each plan (default: %(default)s)")
        add("--seed", metavar="N", type=int, default=0, help="of the first list; the others follow it")
        add("--output", "-o", metavar="FOLDER", default=".", help="for the CSV and the plot (default: this one)")
    add = fire.add_argument
    add("--legs", metavar="N", type=int, default=2, help="default: %(default)s")
    add("--walkways", choices=SPACINGS, default="both", help="evenly spaced as in the paper, placed freely, or both")
    add("--walkway-every", metavar="METRES", type=float, help="default: 20")
    add("--headroom", metavar="METRES", type=float, help="the least average (default: half the main deck's height)")
    about = "CPU time for each solve of the whole model (default: %(default)s)"
    timing.add_argument("--whole-limit", metavar="SECONDS", type=float, default=10.0, help=about)


def run(args: argparse.Namespace) -> int:
    for name in ("samples", "work_limit", "whole_limit"):
        if not 0 < (value := getattr(args, name, 1)) < math.inf:
            raise InputError(f"--{name.replace('_', '-')} is {value:g}; give a number above 0.")
    ship, seeds = read(Ship, args.ship), range(args.seed, args.seed + args.samples)
    table_file, plot_file = _files(Path(args.output), args.study)
    if args.study == "fire":
        variants = fire_variants(_fire_rules(ship, args), SPACINGS[args.walkways])
        study = fire_study(ship, variants, seeds, args.legs, args.work_limit)
        losses = _gather(study, len(seeds) * len(variants), table_file)
        table, plot = report.fire_table(losses), report.fire_plot(losses)
    else:
        times = _gather(time_study(ship, seeds, args.work_limit, args.whole_limit), len(seeds), table_file)
        table, plot = report.time_table(times), report.time_plot(times)
    write(plot_file, report.as_png(plot))
    Console(width=110).print(table)
    print(f"Wrote {table_file} and {plot_file}")
    return 0


def _files(folder: Path, study: str) -> tuple[str, str]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot use {folder} as a folder: {error.strerror}.") from None
    files = str(folder / f"study-{study}.csv"), str(folder / f"study-{study}.png")
    for file in files:
        require_writable(file)
    return files


def _fire_rules(ship: Ship, args: argparse.Namespace) -> FireRules:
    given = {"walkway_every": args.walkway_every, "min_average_headroom": args.headroom}
    rules = paper_fire_rules(ship).to_data() | {name: value for name, value in given.items() if value is not None}
    return parse(FireRules, rules, "the fire rules")


def _gather(study: Iterator[Result], total: int, file: str) -> list[Result]:
    """The file is written after each solve, so that an interrupted study loses nothing."""
    results: list[Result] = []
    for result in track(study, "Solving", total=total, console=Console(stderr=True)):
        results.append(result)
        write(file, report.as_csv(results))
    return results
