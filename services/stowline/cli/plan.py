"""Plan a voyage from files."""

from __future__ import annotations

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from stowline.cli.cargo_lists import ListReader, MappingFolder, add_mapping_arguments, describe
from stowline.cli.output import require_writable, write
from stowline.cli.summary import summary
from stowline.domain.base import InputError
from stowline.domain.plan import Plan
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.api import MOVE_PRICE, plan

NOT_ALL_WELL = 3
OUTSIDE_PLANNING = 0.25
"""Seconds for starting Python, writing the plan and ending."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ship", metavar="SHIP", help="the ship, as JSON")
    add("voyage", metavar="VOYAGE", help="the voyage, as JSON")
    add("--bookings", metavar="FILE", help="a cargo list (CSV, XLSX, XLS or ODS), added to the voyage's bookings")
    add("--time-limit", metavar="SECONDS", type=float, default=10.0, help="for the whole command (default: 10)")
    add("--work-limit", metavar="STEPS", type=int, help="count steps instead of seconds: same seed, same plan")
    add("--previous", metavar="PLAN", help="an earlier plan to start from")
    add("--move-price", metavar="PRICE", type=float, default=MOVE_PRICE, help="what moving a planned unit must earn")
    add("--repair", action="store_true", help="with --previous: the smallest repair, at once")
    add("--exact", action="store_true", help="solve the paper's whole model in SCIP; for tiny voyages")
    add("--seed", metavar="N", type=int, default=0)
    add("--output", "-o", metavar="PLAN", help="where the plan goes (default: standard output)")
    add("--dry-run", action="store_true", help="with --bookings: show how the list is read, and make no plan")
    add_mapping_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if not 0 < args.time_limit < math.inf:
        raise InputError(f"--time-limit is {args.time_limit:g}; give a number of seconds above 0.")
    if args.repair and not args.previous:
        raise InputError("--repair needs the plan to repair: add --previous PLAN.")
    lists = ListReader(args, MappingFolder())
    if (args.dry_run or lists.is_given) and not args.bookings:
        raise InputError("--dry-run and a mapping are about a cargo list: add --bookings FILE.")
    require_writable(args.output)
    ship, voyage = read(Ship, args.ship), read(Voyage, args.voyage)
    voyage = _with_cargo_list(voyage, args.bookings, lists) if args.bookings else voyage
    if args.dry_run:
        return 0
    previous = read(Plan, args.previous) if args.previous else None
    with _progress(None if args.work_limit else args.time_limit, args.started) as on_plan:
        result = plan(
            ship,
            voyage,
            time_limit=max(0.01, args.time_limit - OUTSIDE_PLANNING - (time.monotonic() - args.started)),
            previous=previous,
            exact=args.exact,
            seed=args.seed,
            work_limit=args.work_limit,
            move_price=args.move_price,
            repair_only=args.repair,
            on_plan=on_plan,
        )
    to_file = write(args.output, result.to_json().encode() + b"\n")
    print(summary(voyage, result, changed=previous is not None), file=sys.stdout if to_file else sys.stderr)
    return NOT_ALL_WELL if result.status in ("incomplete", "unsafe") else 0


def _with_cargo_list(voyage: Voyage, file: str, lists: ListReader) -> Voyage:
    # Slow to import, and seldom needed.
    from stowline.sheets.cargo_list import with_bookings
    from stowline.sheets.preview import preview
    from stowline.sheets.update import compare

    try:
        data = Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}.") from None
    found = lists.read(data, file, voyage)
    result = with_bookings(voyage, found.bookings)
    if lists.args.dry_run:
        print(describe(preview(found, voyage, compare(voyage, found.bookings))))
    lists.save(found)
    return result


@contextmanager
def _progress(seconds: float | None, started: float) -> Iterator[Callable[[Plan], None] | None]:
    """On a terminal, a line with the time gone and the best plan so far."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    latest = ["looking for a first plan"]

    def line() -> Table:
        gone, grid = time.monotonic() - started, Table.grid(padding=(0, 2))
        grid.add_row(ProgressBar(total=seconds, completed=gone, width=24), f"{gone:4.1f} s", latest[0])
        return grid

    def note(found: Plan) -> None:
        latest[0] = f"revenue {found.revenue:,.0f}, gap {found.gap or 0:.1%}, {found.status}"

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield note
