"""Compile the search kernel into the wheel, so that the first plan after installing keeps its time limit."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, str(Path(self.root, "services")))
        from stowline.stowage.search.kernel.build import build

        build_data["artifacts"].append(f"/{build().relative_to(self.root).as_posix()}")
