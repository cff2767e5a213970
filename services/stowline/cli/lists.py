"""Print each call's discharge and load lists."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from stowline.cli.check import FAULTS, line, read_files
from stowline.cli.output import require_writable, write
from stowline.domain.base import InputError
from stowline.domain.plan import Plan
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.sheets.export import to_csv, to_xlsx
from stowline.sheets.lists import work_table
from stowline.stowage.api import work_lists
from stowline.stowage.checker import check, replay, work_warnings

FORMATS = ("csv", "xlsx", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name in ("ship", "voyage", "plan"):
        parser.add_argument(name, metavar=name.upper(), help=f"the {name}, as JSON")
    parser.add_argument("--call", metavar="ID", help="only this call")
    parser.add_argument("--format", choices=FORMATS, help="default: the output's ending, or csv. json has the routes")
    parser.add_argument("--output", "-o", metavar="FILE", help="default: standard output")


def run(args: argparse.Namespace) -> int:
    require_writable(args.output)
    ship, voyage, plan = read_files(args)
    work = work_lists(ship, voyage, plan)
    faults = check(ship, voyage, plan) or replay(ship, voyage, plan, work)
    if args.call is not None:
        calls = [call.call for call in work]
        if args.call not in calls:
            raise InputError(f"--call is {args.call!r}; the calls still to be worked are {', '.join(calls)}.")
        work = [work[calls.index(args.call)]]
    ending = Path(args.output or "").suffix.lower().removeprefix(".")
    write(args.output, _render(voyage, plan, work, args.format or (ending if ending in FORMATS else "csv")))
    for fault in faults:
        print(line("fault", fault), file=sys.stderr)
    for warning in work_warnings(ship, voyage, plan, work):
        print(line("warning", warning), file=sys.stderr)
    return FAULTS if faults else 0


def _render(voyage: Voyage, plan: Plan, work: list[CallWork], form: str) -> bytes:
    if form == "json":
        return f"[{','.join(call.to_json() for call in work)}]\n".encode()
    return (to_xlsx if form == "xlsx" else to_csv)(work_table(voyage, work, plan))
