"""Write a leg's weights and centres of gravity, for the ship's loading computer."""

from __future__ import annotations

import argparse
import sys
from typing import get_args

from stowline.cli.check import FAULTS, line, read_files
from stowline.cli.output import require_writable, write
from stowline.drawing.sheet import current_leg
from stowline.sheets.export import to_csv, to_xlsx
from stowline.sheets.weights import Rows, weights_table
from stowline.stowage.checker import check


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name in ("ship", "voyage", "plan"):
        parser.add_argument(name, metavar=name.upper(), help=f"the {name}, as JSON")
    parser.add_argument("--leg", type=int, metavar="N", help="from 1. Default: the current leg")
    parser.add_argument("--rows", choices=get_args(Rows), default="all", help="only the units, or only the decks' sums")
    parser.add_argument("--output", "-o", metavar="FILE", help="CSV, or XLSX by its ending. Default: standard output")


def run(args: argparse.Namespace) -> int:
    require_writable(args.output)
    ship, voyage, plan = read_files(args)
    table = weights_table(ship, voyage, plan, current_leg(voyage) if args.leg is None else args.leg, args.rows)
    write(args.output, (to_xlsx if (args.output or "").lower().endswith(".xlsx") else to_csv)(table))
    for fault in (faults := check(ship, voyage, plan)):
        print(line("fault", fault), file=sys.stderr)
    return FAULTS if faults else 0
