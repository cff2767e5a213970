"""Print pip constraints: the versions that are `installed`, or the `lowest` that pyproject.toml allows."""

from __future__ import annotations

import re
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path

# Intel Macs need an older numba, and the llvmlite and numpy that go with it.
NUMBA = ("llvmlite", "numba", "numpy")
ELSEWHERE = "; sys_platform != 'darwin' or platform_machine != 'x86_64'"


def installed() -> list[str]:
    found = {each.name: each.version for each in distributions() if each.name not in ("stowline", "pip", "setuptools")}
    return [f"{name}=={found[name]}{ELSEWHERE * (name in NUMBA)}" for name in sorted(found, key=str.lower)]


def lowest() -> list[str]:
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
    bounds = (re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", line) for line in project["dependencies"])
    return [f"{bound[1]}=={bound[2]}" for bound in bounds if bound]


if __name__ == "__main__":
    print(*{"installed": installed, "lowest": lowest}[sys.argv[1]](), sep="\n")
