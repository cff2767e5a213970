"""Print the dangerous goods manifest."""

from __future__ import annotations

import argparse
import json
import sys

from stowline.cli.check import add_arguments, line, read_files
from stowline.stowage.checker import review
from stowline.stowage.results.manifest import CAUTION, ManifestRow, manifest

__all__ = ["add_arguments", "run"]
HEADINGS = ["Unit", "Reference", "UN", "Class", "Kind", "Tonnes", "From", "To", "Deck", "Stowed", "x", "y"]


def run(args: argparse.Namespace) -> int:
    ship, voyage, plan = read_files(args)
    rows = manifest(ship, voyage, plan)
    if args.json:
        print(json.dumps([row.to_data() for row in rows], indent=2))
    else:
        version = "" if plan.version is None else f", plan version {plan.version}"
        print(f"Dangerous goods manifest: {ship.name or ship.id}, voyage {voyage.id}{version}\n")
        print(f"{_table([HEADINGS, *map(_cells, rows)])}\n\n{CAUTION}" if rows else "No dangerous goods are carried.")
    found = review(ship, voyage, plan)
    for kind, findings in (("fault", found.faults), ("violation", found.violations), ("warning", found.warnings)):
        for finding in findings:
            if finding.code in ("segregation", "dangerous_goods"):
                print(line(kind, finding), file=sys.stderr)
    return 0


def _cells(row: ManifestRow) -> list[str]:
    return [
        f"{row.booking}#{row.unit}",
        row.reference or "-",
        row.un_number or "-",
        row.class_ + (f" ({', '.join(row.subsidiary)})" if row.subsidiary else ""),
        "closed" if row.closed else "open",
        f"{row.weight:.1f}",
        row.load,
        row.discharge,
        row.deck,
        "on deck" if row.on_deck else "under deck",
        f"{row.x:.1f}",
        f"{row.y:.1f}",
    ]


def _table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
