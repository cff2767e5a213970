"""Load the compiled kernel, and call it. A call releases the GIL, so threads search in parallel."""

from __future__ import annotations

import ctypes
import logging
import os
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from stowline.stowage.search.kernel.build import FOLDER, SYMBOL, build, object_name, target_machine

_loading = threading.Lock()


def call(address: int) -> None:
    """Run the kernel on the WORLD record at an address."""
    with _loading:
        function, _ = _load()
    result, error = ctypes.c_int64(), ctypes.c_void_p()
    if status := function(ctypes.byref(result), ctypes.byref(error), address):
        raise RuntimeError(f"the search kernel failed with status {status}")


@cache
def _load() -> tuple[Callable[..., int], Any]:
    """The entry point, and the engine that owns its code."""
    import llvmlite.binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(str(_object_file()))
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
    return signature(engine.get_function_address(SYMBOL)), engine


def _object_file() -> Path:
    name = object_name()
    cached = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "stowline")
    for folder in (FOLDER, cached):
        if (folder / name).exists():
            return folder / name
    logging.getLogger(__name__).warning(
        "This copy of Stowline was built for another machine, or edited since. Compiling the search once: "
        "it takes about a minute, outside the time limit."
    )
    return build(FOLDER if os.access(FOLDER, os.W_OK) else cached)
