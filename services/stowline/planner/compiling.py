"""Compile the search in a process of its own, which can be ended at once and gives its memory back."""

from __future__ import annotations

import asyncio
import logging
from subprocess import DEVNULL, PIPE

from stowline.planner.worker import python_running
from stowline.stowage.search.kernel import native

log = logging.getLogger(__name__)


async def compile_search() -> None:
    log.warning(native.COMPILING, extra={"cache": str(native.writable_cache())})
    command, env = python_running(native.__name__)
    process = await asyncio.create_subprocess_exec(*command, env=env, stdin=DEVNULL, stdout=DEVNULL, stderr=PIPE)
    try:
        _, errors = await process.communicate()
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    if process.returncode:
        raise RuntimeError(f"compiling ended with status {process.returncode}: {errors.decode(errors='replace')}")
    log.info("the search is compiled")
