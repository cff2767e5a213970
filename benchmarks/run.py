"""Measure the planner, and write the tables into docs/benchmark.md: python -m benchmarks.run [PART ...]"""

import argparse
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.cases import SECONDS
from benchmarks.changes import replan, scaling
from benchmarks.quay import quay
from benchmarks.revenue import revenue
from benchmarks.reversing import reversing
from benchmarks.sale import sale
from benchmarks.service_port_day import port_day
from benchmarks.stages import longer, rows, stages, steps

PAGE = Path(__file__).parent.parent / "docs" / "benchmark.md"
PLOT = PAGE.with_suffix(".png")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="a table's name, as the page's comments give it")
    about = "only this voyage, in the first part; the page is then left as it is"
    parser.add_argument("--voyage", action="append", choices=SECONDS, metavar="NAME", help=about)
    parser.add_argument("--print-only", action="store_true", help="leave the page and the plot as they are")
    args = parser.parse_args()
    names, keep = args.voyage or list(SECONDS), not (args.voyage or args.print_only)
    parts = {
        "revenue": lambda: revenue(names, PLOT if keep else None),
        "reversing": reversing,
        "stages": stages,
        "longer": longer,
        "rows": rows,
        "steps": steps,
        "replan": replan,
        "port-day": port_day,
        "quay": quay,
        "sale": sale,
        "scaling": scaling,
    }
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(parts)}")
    for name in args.parts or parts:
        print(name, flush=True)
        text = markdown(*parts[name]())
        print(f"\n{text}\n", flush=True)
        if keep and name != "steps":
            PAGE.write_text(filled(filled(PAGE.read_text(), name, text), "machine", machine()))


def markdown(header, *rows):
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


def filled(page, part, text):
    """The page with new text between the part's two comments."""
    marked = re.compile(rf"<!-- {part} -->.*<!-- /{part} -->", re.DOTALL)
    if not marked.search(page):
        raise SystemExit(f"{PAGE} has no place for the table: add <!-- {part} --> and <!-- /{part} -->.")
    return marked.sub(lambda _: f"<!-- {part} -->\n{text}\n<!-- /{part} -->", page)


def machine():
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.machine()
    software = f"Python {platform.python_version()} and PySCIPOpt {version('pyscipopt')}"
    return f"On {os.cpu_count()} cores of {processor}, with {software}."


if __name__ == "__main__":
    main()
