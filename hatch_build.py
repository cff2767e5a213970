"""Compile the search kernel into the wheel, so that the first plan after installing keeps its time limit."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, str(Path(self.root, "services")))
        from stowline.stowage.search.kernel import build, native

        if (compiled := native.find()) and compiled.parent != build.FOLDER:
            shutil.copy(compiled, build.FOLDER)
        build_data["artifacts"].append(f"/{build.build().relative_to(self.root).as_posix()}")
        # The object file suits any Python, but one system and one kind of processor.
        platform = next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
