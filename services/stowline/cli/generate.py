"""Write a random cargo list."""

from __future__ import annotations

import argparse
from pathlib import Path

from stowline.cli.output import require_writable, write
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.stowage.paper.generate import VEHICLES, Recipe, generate, paper_fire_rules

EXAMPLE_SHIP = Path(__file__).parent.parent / "examples" / "ropax.ship.json"


def add_ship(parser: argparse.ArgumentParser) -> None:
    about = "the ship, as JSON (default: the example passenger ship)"
    parser.add_argument("ship", metavar="SHIP", nargs="?", default=EXAMPLE_SHIP, help=about)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, Recipe()
    add_ship(parser)
    add("--legs", metavar="N", type=int, default=usual.legs, help="default: %(default)s")
    add("--route", choices=["passenger", "freight"], default=usual.route, help="mostly cars (default) or trailers")
    about = "floor booked on the fullest leg, as a multiple of the ship's (default: %(default)s)"
    add("--demand", metavar="TIMES", type=float, default=usual.demand, help=about)
    about = "of the ship's floor that is sold under contract (default: %(default)s)"
    add("--contracted", metavar="SHARE", type=float, default=usual.contracted, help=about)
    add("--categories", metavar="N", type=int, help=f"exactly this many categories, up to {len(VEHICLES)}")
    add("--mean-ceu", metavar="CEU", type=float, help="scale the categories to this mean slot; a CEU is 7.4 m²")
    add("--bookings", metavar="N", type=int, help="this many one-unit bookings, each with its own length and weight")
    add("--fire", action="store_true", help="turn the paper's three fire rules on")
    add("--seed", metavar="N", type=int, default=0)
    add("--output", "-o", metavar="VOYAGE", help="where the voyage goes (default: standard output)")


def run(args: argparse.Namespace) -> int:
    recipe = Recipe(args.legs, args.route, args.demand, args.contracted, args.categories, args.mean_ceu, args.bookings)
    require_writable(args.output)
    ship = read(Ship, args.ship)
    voyage = generate(ship, recipe, args.seed, paper_fire_rules(ship) if args.fire else None)
    if write(args.output, voyage.model_dump_json(exclude_defaults=True, indent=1).encode() + b"\n"):
        units = sum(booking.count for booking in voyage.bookings)
        print(f"{args.output}: {len(voyage.calls)} calls, {len(voyage.bookings):,} bookings, {units:,} units")
    return 0
