"""List every fault of a plan."""

from __future__ import annotations

import argparse
import json

from stowline.domain.plan import Finding, Plan
from stowline.domain.reading import read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.checker import grouped, review, work_warnings

FAULTS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name in ("ship", "voyage", "plan"):
        parser.add_argument(name, metavar=name.upper(), help=f"the {name}, as JSON")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def read_files(args: argparse.Namespace) -> tuple[Ship, Voyage, Plan]:
    return read(Ship, args.ship), read(Voyage, args.voyage), read(Plan, args.plan)


def run(args: argparse.Namespace) -> int:
    ship, voyage, plan = read_files(args)
    found = review(ship, voyage, plan)
    violations = [violation for violation in found.violations if violation not in found.faults]
    warnings = found.warnings if found.faults else grouped(found.warnings + _of_the_lists(ship, voyage, plan))
    lists = {"fault": found.faults, "violation": violations, "warning": warnings}
    if args.json:
        report = {f"{kind}s": [finding.to_data() for finding in findings] for kind, findings in lists.items()}
        print(json.dumps({"valid": not found.faults, "status": plan.status} | report, indent=2))
    else:
        for kind, findings in lists.items():
            for finding in findings:
                print(line(kind, finding))
        counts = ", ".join(f"{len(findings)} {kind}{'s' * (len(findings) != 1)}" for kind, findings in lists.items())
        print(f"{_verdict(plan, found.faults)}: {counts}.")
    return FAULTS if found.faults else 0


def _of_the_lists(ship: Ship, voyage: Voyage, plan: Plan) -> list[Finding]:
    """A plan holds no routes, so they are searched for as for its lists."""
    from stowline.stowage.api import work_lists  # loads the solver

    return work_warnings(ship, voyage, plan, work_lists(ship, voyage, plan))


def line(kind: str, finding: Finding) -> str:
    where = f", leg {finding.leg}" if finding.leg else ""
    facts = [f"{finding.booking}#{finding.unit}"] * (finding.unit is not None)
    facts += [f"{name} {value:.10g}" for name in ("value", "limit") if (value := getattr(finding, name)) is not None]
    figures = f" [{', '.join(facts)}]" if facts else ""
    return f"{kind} {finding.code}{where}: {finding.detail}{figures} {finding.suggestion or ''}".rstrip()


def _verdict(plan: Plan, faults: list[Finding]) -> str:
    if faults:
        return "The plan is not sound"
    return (
        f"The plan is {plan.status.upper()}, and says so"
        if plan.status in ("unsafe", "incomplete")
        else "The plan is sound"
    )
