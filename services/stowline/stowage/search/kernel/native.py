"""Find the compiled kernel, load it, and call it. A call releases the GIL, so threads search in parallel."""

from __future__ import annotations

import ctypes
import logging
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from stowline.stowage.search.kernel.build import FOLDER, SYMBOL, build, object_name, target_machine

COMPILING = (
    "This copy of Stowline was built for another machine, or edited since. Compiling the search once: "
    "it takes a minute or two, outside any time limit."
)
_loading = threading.Lock()


def call(address: int) -> None:
    """Run the kernel on the WORLD record at an address."""
    with _loading:
        function, _ = _load()
    result, error = ctypes.c_int64(), ctypes.c_void_p()
    if status := function(ctypes.byref(result), ctypes.byref(error), address):
        raise RuntimeError(f"the search kernel failed with status {status}: {_cause(error)}")


def _cause(error: ctypes.c_void_p) -> str:
    """numba points at a pickled exception and its length. The pickle is a constant of our own object file."""
    if not error.value:
        return "no cause is given"
    length = ctypes.c_int32.from_address(error.value + ctypes.sizeof(error)).value
    kind, arguments, *place = pickle.loads(ctypes.string_at(ctypes.c_void_p.from_address(error.value), length))
    return f"{kind.__name__}: {' '.join(map(str, arguments or ()))} {place[0] or ''}".strip()


@cache
def _load() -> tuple[Callable[..., int], Any]:
    """The entry point, and the engine that owns its code."""
    import llvmlite.binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(str(prepare()))
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
    return signature(engine.get_function_address(SYMBOL)), engine


def find() -> Path | None:
    """The object file for this source and this machine, in the package or in a cache."""
    name = object_name()
    return next((folder / name for folder in (FOLDER, *_caches()) if os.access(folder / name, os.R_OK)), None)


def prepare() -> Path:
    """The object file, compiled if there is none. Of processes that start together, one compiles and the rest wait."""
    if found := find():
        return found
    from filelock import FileLock

    folder = writable_cache()
    logging.getLogger(__name__).warning(COMPILING)
    with FileLock(folder / f"{object_name()}.lock"):
        return build(folder)


def writable_cache() -> Path:
    from stowline.domain.base import InputError

    for folder in _caches():
        with suppress(OSError):
            folder.mkdir(0o700, parents=True, exist_ok=True)
            if folder in _caches():  # Another user may have made it first.
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    raise InputError(
        "the search must be compiled for this machine, and neither the user's cache nor the folder for temporary "
        "files can be written. Set XDG_CACHE_HOME to a folder that can."
    )


def _caches() -> Iterator[Path]:
    with suppress(RuntimeError):  # A container's user may have no home.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "stowline")
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else None
        folder = Path(tempfile.gettempdir(), f"stowline-cache-{user or 0}")
        # What is found there is run, so nobody else may be able to put it there. On Windows, it is the user's own.
        status = folder.lstat() if os.path.lexists(folder) else None
        if status is None or user is None or (status.st_uid == user and not status.st_mode & 0o022):
            yield folder


if __name__ == "__main__":
    logging.disable()  # The service that started this process has said why.
    prepare()
