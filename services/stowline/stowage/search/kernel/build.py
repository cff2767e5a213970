"""Compile the kernel with numba to an object file.

numba takes about a minute over it, and a plan is due in seconds. So the package's build does it once, and `native`
loads the result without importing numba at all.
"""

from __future__ import annotations

import dis
import hashlib
import os
import platform
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, get_type_hints

from stowline.stowage.search.kernel.structs import dtype

FOLDER = Path(__file__).parent
SYMBOL = "stowline_kernel"
CHECKED = os.environ.get("STOWLINE_CHECKED_KERNEL") == "1"
"""The checked build tests every index of an array, and holds the invariants in `audit`. It is far slower."""
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "boundscheck": CHECKED}


def object_name() -> str:
    """It names the source and the machine, so that an object file is never used with others."""
    source = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.py")) if path.stem != "native")
    digest = hashlib.sha256(source).hexdigest()[:16]
    return f"{'checked' if CHECKED else 'kernel'}-{sys.platform}-{platform.machine()}-{digest}.o"


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    # Not this machine's own processor: a wheel or an image may run on another.
    cpu = "x86-64-v2" if platform.machine().lower() in ("x86_64", "amd64") else ""
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=cpu, opt=0 if CHECKED else 3, jit=True
    )


def build(folder: Path = FOLDER) -> Path:
    """The object file in a folder, compiled unless it is there. Those of other sources are removed."""
    path = folder / object_name()
    if not path.exists():
        code = _compile()
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.part")
        partial.write_bytes(code)
        partial.replace(path)
    for other in FOLDER.glob("kernel-*.o") if folder == FOLDER and not CHECKED else []:
        if other != path:
            other.unlink(missing_ok=True)
    return path


def _compile() -> bytes:
    # numba would optimise each function again in every caller. One pass over the whole, below, is enough.
    os.environ["NUMBA_OPT"] = "0"
    import llvmlite.binding as llvm
    import numba
    from numba.core.types import Record
    from numba.extending import lower_cast

    from stowline.stowage.search.kernel.entry import run

    # An Item may be passed as the Box that it begins with. numba types that, calls it experimental, and cannot cast it.
    lower_cast(Record, Record)(
        lambda context, builder, _, to, value: builder.bitcast(value, context.get_value_type(to))
    )
    with warnings.catch_warnings(), _linking_deferred() as libraries:
        warnings.simplefilter("ignore", numba.NumbaExperimentalFeatureWarning)
        compiled = numba.cfunc(numba.int64(*_argument_types(run)), **OPTIONS)(_linked(run))
    code = llvm.parse_assembly(libraries[0].get_llvm_str())
    for library in libraries[1:]:
        code.link_in(llvm.parse_assembly(library.get_llvm_str()))
    # The C wrapper reports errors through numba's runtime. What it wraps returns a status, and needs none of it.
    inner = compiled.native_name.removeprefix("cfunc.")
    for function in code.functions:
        if function.name == inner:
            function.name, function.linkage = SYMBOL, "external"
        elif not function.is_declaration:
            function.linkage = "internal"
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(1 if CHECKED else 3))
    passes.getModulePassManager().run(code, passes)
    return bytes(machine.emit_object(code))


@contextmanager
def _linking_deferred() -> Iterator[list[Any]]:
    """Gives numba's code for each function. numba would copy every callee into it, which takes half of the time."""
    from unittest import mock

    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    libraries: list[Any] = []

    class Unlinked(JITCodeLibrary):
        def add_linking_library(self, library: Any) -> None:
            library._ensure_finalized()

        def _verify_declare_only_symbols(self) -> None:
            libraries.append(self)

    with mock.patch.object(JITCPUCodegen, "_library_class", Unlinked):
        yield libraries


def _argument_types(function: Any) -> tuple[Any, ...]:
    return tuple(_numba_type(hint) for name, hint in get_type_hints(function).items() if name != "return")


@cache
def _numba_type(hint: type) -> Any:
    import numba

    return {int: numba.int64, float: numba.float64, bool: numba.boolean}.get(hint) or numba.from_dtype(dtype(hint))


def _linked(function: Any) -> Any:
    """A copy of a function that calls the compiled forms of the kernel's others."""
    names = function.__globals__ | {"CHECKED": CHECKED}
    used = [step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL"]
    called = {name: names[name] for name in used if isinstance(names.get(name), FunctionType)}
    return FunctionType(function.__code__, names | {name: _compiled(other) for name, other in called.items()})


@cache
def _compiled(function: Any) -> Any:
    """Once, for the types in its annotations. numba would otherwise compile it for each mix of integer widths."""
    import numba

    options: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(_argument_types(function), **options)(_linked(function))
