"""Print the dangerous goods manifest."""

from __future__ import annotations

import argparse
import json
import sys

from stowline.cli.check import add_arguments, line, read_files
from stowline.sheets.export import Table, Value
from stowline.sheets.fal7 import fal7_table, omissions
from stowline.stowage.checker import review
from stowline.stowage.results.manifest import CAUTION, manifest

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> int:
    ship, voyage, plan = read_files(args)
    rows = manifest(ship, voyage, plan)
    if args.json:
        print(json.dumps([row.to_data() for row in rows], indent=2))
    else:
        version = "" if plan.version is None else f", plan version {plan.version}"
        print(f"Dangerous goods manifest: {ship.name or ship.id}, voyage {voyage.id}{version}\n")
        lines = [_printed(fal7_table(rows)), "", *omissions(rows), CAUTION]
        print("\n".join(lines) if rows else "No dangerous goods are carried.")
    found = review(ship, voyage, plan)
    for kind, findings in (("fault", found.faults), ("violation", found.violations), ("warning", found.warnings)):
        for finding in findings:
            if finding.code in ("segregation", "dangerous_goods"):
                print(line(kind, finding), file=sys.stderr)
    return 0


def _printed(table: Table) -> str:
    rows = [table.header, *([_cell(value) for value in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _cell(value: Value) -> str:
    return "-" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
