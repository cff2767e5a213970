"""Draw a ship, or a plan, as SVG or as the crew's PDF."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path

from stowline.cli.check import read_files
from stowline.cli.output import require_writable, write
from stowline.domain.base import InputError
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.drawing.pdf import plan_pdf, ship_pdf
from stowline.drawing.reach import reach
from stowline.drawing.sheet import current_leg, leg_sheet, require_drawable, ship_sheet
from stowline.drawing.svg import to_svg
from stowline.stowage.checker import check

FORMATS = ("svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ship", metavar="SHIP", help="the ship, as JSON; alone, it is drawn empty and its ways checked")
    for name in ("voyage", "plan"):
        parser.add_argument(name, metavar=name.upper(), nargs="?", help=f"the {name}, as JSON")
    parser.add_argument("-o", "--output", metavar="FILE", help="FILE.svg or FILE.pdf (default: named after the id)")
    parser.add_argument("--format", choices=FORMATS, help="if the output's name does not say; - is standard output")
    parser.add_argument(
        "--leg", type=int, metavar="N", help="from 1 (default: the current leg; in a PDF, all from it on)"
    )


def run(args: argparse.Namespace) -> int:
    if args.voyage and not args.plan:
        raise InputError("a voyage is drawn with its plan. Make one with `stowline plan`, and give SHIP VOYAGE PLAN.")
    if args.leg is not None and not args.plan:
        raise InputError("--leg needs a plan. Give SHIP VOYAGE PLAN.")
    suffix = Path(args.output or "-").suffix.lower().removeprefix(".")
    if not args.format and suffix not in ("", *FORMATS):
        raise InputError(f"cannot draw {args.output}: the formats are SVG and PDF. End the name in .svg or .pdf.")
    require_writable(args.output)
    kind = args.format or suffix or "svg"
    name, drawing = _plan(args, kind) if args.plan else _ship(args, kind)
    output = args.output or re.sub(r"[^\w-]+", "_", name) + f".{kind}"
    if write(output, drawing):
        print(f"Wrote {output}.")
    return 0


def _ship(args: argparse.Namespace, kind: str) -> tuple[str, bytes]:
    ship = read(Ship, args.ship)
    report = sys.stderr if args.output == "-" else sys.stdout
    for deck in reach(ship):
        says = f"cargo cannot reach it: {deck.cause}" if deck.cause else deck.summary
        print(f"Deck {deck.deck}: {says}.", file=report)
    return ship.id, ship_pdf(ship) if kind == "pdf" else to_svg(ship_sheet(ship))


def _plan(args: argparse.Namespace, kind: str) -> tuple[str, bytes]:
    ship, voyage, plan = read_files(args)
    leg = current_leg(voyage) if args.leg is None else args.leg
    require_drawable(ship, voyage, plan, leg)
    if faults := check(ship, voyage, plan):
        # It is drawn, to see what is wrong, but paper must not repeat the status that it claims.
        print(f"The plan has {len(faults)} fault{'s' * (len(faults) > 1)}; see `stowline check`.", file=sys.stderr)
        plan = plan.model_copy(update={"status": None, "violations": faults + plan.violations})
    if kind == "svg":
        return f"{voyage.id}-leg{leg}", to_svg(leg_sheet(ship, voyage, plan, leg))
    from stowline.stowage.api import work_lists  # loads the solver, which only the lists need

    name = voyage.id if args.leg is None else f"{voyage.id}-leg{leg}"
    return name, plan_pdf(ship, voyage, plan, [] if faults else work_lists(ship, voyage, plan), args.leg)
