"""Compile the kernel with numba to an object file.

numba takes about a minute over it, and a plan is due in seconds. So the package's build does it once, and `native`
loads the result without importing numba at all.
"""

from __future__ import annotations

import hashlib
import inspect
import os
import platform
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
SYMBOL = "stowline_kernel"


def object_name() -> str:
    """It names the source and the machine, so that an object file is never used with others."""
    source = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.py")) if path.stem != "native")
    return f"kernel-{sys.platform}-{platform.machine()}-{hashlib.sha256(source).hexdigest()[:16]}.o"


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    # Not this machine's own processor: a wheel or an image may run on another.
    cpu = "x86-64-v2" if platform.machine().lower() in ("x86_64", "amd64") else ""
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(cpu=cpu, opt=3, jit=True)


def build(folder: Path = FOLDER) -> Path:
    """The object file in a folder, compiled unless it is there. Those of other sources are removed."""
    path = folder / object_name()
    if not path.exists():
        code = _compile()
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.part")
        partial.write_bytes(code)
        partial.replace(path)
    for other in FOLDER.glob("kernel-*.o") if folder == FOLDER else []:
        if other != path:
            other.unlink(missing_ok=True)
    return path


def _compile() -> bytes:
    # numba would optimise each function again in every caller. One pass over the whole, below, is enough.
    os.environ["NUMBA_OPT"] = "0"
    import llvmlite.binding as llvm
    import numba
    from numba.extending import register_jitable

    from stowline.stowage.search.kernel.entry import run
    from stowline.stowage.search.kernel.state import WORLD

    options: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
    for path in FOLDER.glob("*.py"):
        if path.stem not in ("__init__", "build", "native", "state"):
            module = import_module(f"{__package__}.{path.stem}")
            for _, function in inspect.getmembers(module, inspect.isfunction):
                if function.__module__ == module.__name__:
                    register_jitable(**options)(function)
    compiled = numba.cfunc(numba.int64(numba.from_dtype(WORLD)), **options)(run)
    code = llvm.parse_assembly(compiled.inspect_llvm())
    # The C wrapper reports errors through numba's runtime. What it wraps returns a status, and needs none of it.
    inner = compiled.native_name.removeprefix("cfunc.")
    for function in code.functions:
        if function.name == inner:
            function.name, function.linkage = SYMBOL, "external"
        elif not function.is_declaration:
            function.linkage = "internal"
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(3))
    passes.getModulePassManager().run(code, passes)
    return bytes(machine.emit_object(code))
