"""Draw a ship, or a plan, as SVG or as the crew's PDF."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path

from stowline.cli.check import read_files
from stowline.cli.output import require_writable, write
from stowline.domain.base import InputError, UnitKey
from stowline.domain.plan import Plan
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.drawing.deck_access import deck_access
from stowline.drawing.deck_page import page_extents
from stowline.drawing.pdf import plan_pdf, sheet_pdf, ship_pdf
from stowline.drawing.sheet import current_leg, leg_sheet, plan_name, require_drawable, ship_sheet
from stowline.drawing.svg import to_svg
from stowline.drawing.ways import Work, move_sheet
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
    move = parser.add_mutually_exclusive_group()
    for work, on_or_off in (("load", "on"), ("discharge", "off")):
        move.add_argument(
            f"--{work}",
            metavar="UNIT",
            help=f"the floor that a unit sweeps on its way {on_or_off}: BOOKING#N, or its reference",
        )


def run(args: argparse.Namespace) -> int:
    if args.voyage and not args.plan:
        raise InputError("a voyage is drawn with its plan. Make one with `stowline plan`, and give SHIP VOYAGE PLAN.")
    for flag in ("leg", "load", "discharge"):
        if getattr(args, flag) is not None and not args.plan:
            raise InputError(f"--{flag} needs a plan. Give SHIP VOYAGE PLAN.")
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
    for deck in deck_access(ship):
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
    one_move = args.load is not None or args.discharge is not None
    if kind == "svg" and not one_move:
        return f"{voyage.id}-leg{leg}", to_svg(leg_sheet(ship, voyage, plan, leg))
    from stowline.stowage.api import work_lists  # loads the solver, which only the lists need

    if one_move:
        if faults:
            raise InputError("a plan with faults has no lists, and so no move to draw. Mend it first.")
        return _move(args, kind, ship, voyage, plan, work_lists(ship, voyage, plan))
    name = voyage.id if args.leg is None else f"{voyage.id}-leg{leg}"
    return name, plan_pdf(ship, voyage, plan, [] if faults else work_lists(ship, voyage, plan), args.leg)


def _move(
    args: argparse.Namespace, kind: str, ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork]
) -> tuple[str, bytes]:
    operation: Work = "discharge" if args.load is None else "load"
    unit = _unit(voyage, getattr(args, operation))
    sheet = move_sheet(
        ship, voyage, plan, work, operation, unit, args.leg, page_extents(ship) if kind == "pdf" else None
    )
    drawing = sheet_pdf(ship, sheet, plan_name(plan), sheet.subtitle) if kind == "pdf" else to_svg(sheet)
    return f"{voyage.id}-{operation}-{unit[0]}-{unit[1]}", drawing


def _unit(voyage: Voyage, name: str) -> UnitKey:
    """A booking's id alone stands for its first unit."""
    bookings, (booking, _, number) = [booking.id for booking in voyage.bookings], name.rpartition("#")
    if name in bookings:
        return name, 1
    if booking in bookings and re.fullmatch(r"[0-9]{1,9}", number):
        return booking, int(number)
    for each in voyage.bookings:
        for unit, reference in enumerate(each.references or [], 1):
            if _plain(reference) == _plain(name):
                return each.id, unit
    raise InputError(f"the voyage has no unit {name!r}. Give BOOKING#N, or a reference, as `stowline lists` has them.")


def _plain(reference: str) -> str:
    return re.sub(r"[\s-]", "", reference).casefold()
